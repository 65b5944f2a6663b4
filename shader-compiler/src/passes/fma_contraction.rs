//! Contracts products and sums into fused multiply-adds, and reassociates the rows of a matrix
//! transform. This trades exact rounding for speed, as GLSL ES 3.00 sections 4.5.1 and 5.11 allow.
//!
//! ```text
//! a = FMul x y;  b = FAdd a z              ->    b = Fma x y z
//! ```
//!
//! Each decision looks only at the expression and its operands, never at their other uses, so an
//! expression gets the same bits in every program. The steps of built-in functions are `Exact`
//! operations, which stay as they are.

use std::mem::take;

use super::definitions::{Definitions, Section, operation};
use crate::ir::Op::{self, *};
use crate::ir::{Block, Expression, Shader, Statement, Uniformity, Value};

pub fn run(shader: &mut Shader) {
    let mut pass = Contraction { definitions: Definitions::of(shader), emitted: Block::new() };
    pass.block(&mut shader.preamble);
    pass.block(&mut shader.body);
    shader.values.resize(pass.definitions.count(), Uniformity::Varying);
}

struct Contraction {
    definitions: Definitions,
    /// New statements to insert before the current one.
    emitted: Block,
}

impl Contraction {
    fn block(&mut self, block: &mut Block) {
        let statements = take(block);
        block.reserve(statements.len());
        for mut statement in statements {
            if let Statement::Let(value, expression) = &mut statement
                && let Expression::Op(op, operands) = *expression
                && let Some(relaxed) = self.rewrite(op, operands)
            {
                *expression = relaxed;
                self.definitions.replace(*value, relaxed);
            }
            block.append(&mut self.emitted);
            statement.blocks_mut().for_each(|inner| self.block(inner));
            block.push(statement);
        }
    }

    fn rewrite(&mut self, op: Op, operands: [Value; 3]) -> Option<Expression> {
        let [a, b, _] = operands;
        match op {
            FAdd => self
                .fuse(op, a, b)
                .or_else(|| self.reassociate_translation(a, b))
                .or_else(|| self.reassociate_translation(b, a)),
            FSub => self.fuse(op, a, b),
            _ => None,
        }
    }

    fn emit(&mut self, expression: Expression) -> Value {
        let value = self.definitions.add(Some(expression), Section::Body);
        self.emitted.push(Statement::Let(value, expression));
        value
    }

    /// Fuses a sum with a product among its operands. A product in the preamble already costs
    /// nothing, so it is fused only if the addend is in the preamble too.
    fn fuse(&self, op: Op, a: Value, b: Value) -> Option<Expression> {
        let is_in_preamble = |value| self.definitions.is_in_preamble(value);
        let factors = |product, addend| {
            let is_worthwhile = !is_in_preamble(product) || is_in_preamble(addend);
            self.definitions.operands_of(FMul, product).filter(|_| is_worthwhile)
        };
        Some(match (op, factors(a, b), factors(b, a)) {
            (FAdd, _, Some([x, y, _])) => operation(Fma, &[x, y, a]),
            (FAdd, Some([x, y, _]), _) => operation(Fma, &[x, y, b]),
            // `x * y - x * y` must stay zero, which it would not with one product fused.
            _ if a == b => return None,
            (_, _, Some([x, y, _])) => operation(FmaNegateProduct, &[x, y, a]),
            (_, Some([x, y, _]), _) => operation(FmaNegateAddend, &[x, y, b]),
            _ => return None,
        })
    }

    /// Rewrites a row of `matrix * vec4(p, 1.0)` so that the translation starts the sum instead of
    /// ending it.
    fn reassociate_translation(&mut self, sum: Value, translation: Value) -> Option<Expression> {
        let is_uniform = |value| {
            self.definitions.is_in_preamble(value) && self.definitions.constant(value).is_none()
        };
        let term = |op, value| {
            self.definitions
                .operands_of(op, value)
                .filter(|[a, b, _]| is_uniform(*a) != is_uniform(*b))
        };
        let [a, b, rest] = term(Fma, sum).filter(|_| is_uniform(translation))?;
        let second = term(Fma, rest);
        let first = term(FMul, second.map_or(rest, |[.., rest]| rest))?;
        let mut sum = translation;
        for [x, y, _] in std::iter::once(first).chain(second) {
            sum = self.emit(operation(Fma, &[x, y, sum]));
        }
        Some(operation(Fma, &[a, b, sum]))
    }
}
