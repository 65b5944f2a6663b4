//! The reverse of if-conversion: turns a selection with a costly side into a branch, which
//! [`code_sinking`](super::code_sinking) then fills.
//!
//! ```text
//! a = costly;  b = Select c a y    ->    a = costly;  if c { var = a } else { var = y };  b = var
//! ```
//!
//! `pow` with an exponent that is not constant is such a selection, whose lanes nearly always
//! agree.

use std::mem::take;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::if_conversion::{MAX_COST, cost};
use crate::ir::{Expression, Op, Shader, Statement, Value, visit, visit_blocks};

pub fn run(shader: &mut Shader) {
    let mut users = vec![0_u32; shader.values.len()];
    shader.outputs.iter().for_each(|(_, value)| users[value.index()] += 1);
    visit(&shader.body, &mut |statement| {
        distinct_operands(statement).iter().for_each(|value| users[value.index()] += 1);
    });
    let mut body = take(&mut shader.body);
    visit_blocks(&mut body, &mut |block| {
        // For each value with a single user, this holds the cost of what only that value needs.
        let mut costs = FxHashMap::default();
        for statement in take(block) {
            let Statement::Let(value, Expression::Op(op, operands)) = statement else {
                block.push(statement);
                continue;
            };
            let cost_of = |value: &Value| costs.get(value).copied().unwrap_or(0);
            let [condition, accept, reject] = operands;
            if op == Op::Select && cost_of(&accept).max(cost_of(&reject)) > MAX_COST {
                let variable = shader.new_variable();
                let [accept, reject] =
                    [accept, reject].map(|it| vec![Statement::Set(variable, it)]);
                block.push(Statement::If { condition, accept, reject });
                block.push(Statement::Let(value, Expression::Get(variable)));
                continue;
            }
            if users[value.index()] == 1 {
                let before: usize = distinct_operands(&statement).iter().map(cost_of).sum();
                costs.insert(value, before + cost(&statement).unwrap_or(0));
            }
            block.push(statement);
        }
    });
    shader.body = body;
}

fn distinct_operands(statement: &Statement) -> SmallVec<[Value; 4]> {
    let mut operands = SmallVec::new();
    statement.for_each_operand(|operand| operands.push(operand));
    operands.sort_unstable();
    operands.dedup();
    operands
}
