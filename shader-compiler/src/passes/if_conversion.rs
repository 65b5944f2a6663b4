//! If-conversion: computes both sides of a small branch, and selects between the results.
//!
//! ```text
//! if c { a = FMul x y;  var = a }    ->    a = FMul x y;  b = var;  var = Select c a b
//! ```

use std::mem::take;

use super::definitions::operation;
use crate::ir::{Block, Expression, Op, Shader, Statement, Value, visit_blocks};

/// The highest cost of a branch that is converted, in simple operations. The lanes of a batch
/// seldom agree, so both sides mostly run anyway.
pub const MAX_COST: usize = 16;
/// The limit is lower for a condition from the preamble, since such a branch always skips one side.
const MAX_COST_IF_UNIFORM: usize = 2;
const MAX_ASSIGNMENTS: usize = 16;

/// Returns whether any branch was converted.
pub fn run(shader: &mut Shader) -> bool {
    let mut is_in_preamble = vec![false; shader.values.len()];
    for value in shader.preamble.iter().flat_map(Statement::results) {
        is_in_preamble[value.index()] = true;
    }
    let is_small = |statement: &Statement| match statement {
        Statement::If { condition, accept, reject } => {
            let limit =
                if is_in_preamble[condition.index()] { MAX_COST_IF_UNIFORM } else { MAX_COST };
            let both = accept.iter().chain(reject);
            both.clone().map(cost).sum::<Option<usize>>().is_some_and(|cost| cost <= limit)
                && both.filter(|it| matches!(it, Statement::Set(..))).count() <= MAX_ASSIGNMENTS
        }
        _ => false,
    };
    let mut changed = false;
    let mut body = take(&mut shader.body);
    visit_blocks(&mut body, &mut |block| {
        if !block.iter().any(is_small) {
            return;
        }
        changed = true;
        for statement in take(block) {
            match (is_small(&statement), statement) {
                (true, Statement::If { condition, accept, reject }) => {
                    predicate(shader, block, accept, |new, old| [condition, new, old]);
                    predicate(shader, block, reject, |new, old| [condition, old, new]);
                }
                (_, statement) => block.push(statement),
            }
        }
    });
    shader.body = body;
    changed
}

/// Returns the cost of running a statement unconditionally, or `None` if it must stay under its
/// condition.
pub fn cost(statement: &Statement) -> Option<usize> {
    use Op::*;
    match statement {
        Statement::Set(..) | Statement::Let(_, Expression::Get(_)) => Some(0),
        Statement::Let(_, Expression::Op(op, _)) => Some(match op {
            FDiv | Sqrt | InverseSqrt | Exp2 | Log2 | Sin | Cos => 5,
            IDiv | UDiv => 12,
            _ => 1,
        }),
        Statement::Let(_, Expression::Input(_) | Expression::Derivative(..)) => Some(1),
        Statement::Let(..) => Some(8),
        _ => None,
    }
}

/// Appends one side to `output`. `choose` orders the operands of the `Select` of an assignment.
fn predicate(
    shader: &mut Shader,
    output: &mut Block,
    side: Block,
    choose: impl Fn(Value, Value) -> [Value; 3],
) {
    for statement in side {
        let Statement::Set(variable, new) = statement else {
            output.push(statement);
            continue;
        };
        let (old, chosen) = (shader.new_value(), shader.new_value());
        output.extend([
            Statement::Let(old, Expression::Get(variable)),
            Statement::Let(chosen, operation(Op::Select, &choose(new, old))),
            Statement::Set(variable, chosen),
        ]);
    }
}
