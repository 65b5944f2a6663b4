//! Trades exact rounding for speed, as GLSL ES 3.00 sections 4.5.1 and 5.11 allow.
//!
//! ```text
//! a = FMul x y;  b = FAdd a z              ->    b = Fma x y z
//! a = FDiv x uniform                       ->    a = FMul x (1 / uniform)
//! a = Log2 x;  b = FMul a 2.0;  Exp2 b     ->    FMul x x
//! ```
//!
//! Each decision looks only at the expression and its operands, never at their other uses, so an
//! expression gets the same bits in every program.

use std::mem::take;

use rustc_hash::FxHashMap;

use super::definitions::{Definitions, operation};
use crate::ir::Op::{self, *};
use crate::ir::{Block, Expression, Shader, Statement, Uniformity, Value};

/// More multiplications than this cost more than `Log2` and `Exp2`.
const MAX_POWER_STEPS: u32 = 8;

pub fn run(shader: &mut Shader) {
    let mut pass = Relax {
        definitions: Definitions::of(shader),
        preamble: Block::new(),
        emitted: Block::new(),
        added: FxHashMap::default(),
        quotients: FxHashMap::default(),
    };
    pass.block(&mut shader.preamble);
    pass.block(&mut shader.body);
    shader.preamble.append(&mut pass.preamble);
    shader.values.resize(pass.definitions.count(), Uniformity::Varying);
}

struct Relax {
    definitions: Definitions,
    /// Additions to the end of the preamble.
    preamble: Block,
    added: FxHashMap<Expression, Value>,
    /// Statements to go before the current one.
    emitted: Block,
    /// The divisions that became multiplications, and may now miss a whole quotient: their
    /// dividend, divisor and reciprocal.
    quotients: FxHashMap<Value, [Value; 3]>,
}

impl Relax {
    fn block(&mut self, block: &mut Block) {
        let statements = take(block);
        block.reserve(statements.len());
        for mut statement in statements {
            if let Statement::Let(value, expression) = &mut statement
                && let Expression::Op(op, operands) = *expression
                && let Some(relaxed) = self.rewrite(*value, op, operands)
            {
                *expression = relaxed;
                self.definitions.replace(*value, relaxed);
            }
            block.append(&mut self.emitted);
            statement.blocks_mut().for_each(|inner| self.block(inner));
            block.push(statement);
        }
    }

    fn rewrite(&mut self, value: Value, op: Op, operands: [Value; 3]) -> Option<Expression> {
        let [a, b, _] = operands;
        match op {
            FAdd => self
                .fuse(op, a, b)
                .or_else(|| self.translate(a, b))
                .or_else(|| self.translate(b, a)),
            FSub => self.fuse(op, a, b),
            FDiv if !self.definitions.is_in_preamble(a) => {
                let reciprocal = self.reciprocal(b)?;
                if !self.definitions.float(b).is_some_and(has_close_reciprocal) {
                    self.quotients.insert(value, [a, b, reciprocal]);
                }
                Some(operation(FMul, &[a, reciprocal]))
            }
            // 41 * (1 / 41) is less than one, which would make mod(41, 41) come out as 41.
            Floor | Ceil | Trunc | Fract | FloatToInt | FloatToUint => {
                let quotient = self.careful_quotient(*self.quotients.get(&a)?);
                Some(operation(op, &[quotient]))
            }
            Exp2 => self.power(a),
            _ => None,
        }
    }

    fn emit(&mut self, expression: Expression) -> Value {
        let value = self.definitions.add(Some(expression), false);
        self.emitted.push(Statement::Let(value, expression));
        value
    }

    fn emit_in_preamble(&mut self, expression: Expression) -> Value {
        *self.added.entry(expression).or_insert_with(|| {
            let value = self.definitions.add(Some(expression), true);
            self.preamble.push(Statement::Let(value, expression));
            value
        })
    }

    /// A product of the preamble is free already, and is fused only with another such value.
    fn fuse(&self, op: Op, a: Value, b: Value) -> Option<Expression> {
        let is_in_preamble = |value| self.definitions.is_in_preamble(value);
        let factors = |product, addend| {
            let is_worthwhile = !is_in_preamble(product) || is_in_preamble(addend);
            self.definitions.operands_of(FMul, product).filter(|_| is_worthwhile)
        };
        Some(match (op, factors(a, b), factors(b, a)) {
            (FAdd, _, Some([x, y, _])) => operation(Fma, &[x, y, a]),
            (FAdd, Some([x, y, _]), _) => operation(Fma, &[x, y, b]),
            // x * y - x * y must stay zero.
            _ if a == b => return None,
            (_, _, Some([x, y, _])) => operation(FmaNegateProduct, &[x, y, a]),
            (_, Some([x, y, _]), _) => operation(FmaNegateAddend, &[x, y, b]),
            _ => return None,
        })
    }

    /// A row of `matrix * vec4(p, 1.0)`: the translation starts the sum instead of ending it.
    fn translate(&mut self, sum: Value, translation: Value) -> Option<Expression> {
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

    fn reciprocal(&mut self, divisor: Value) -> Option<Value> {
        let constant = self.definitions.float(divisor);
        if !self.definitions.is_in_preamble(divisor)
            || constant.is_some_and(|it| !it.recip().is_normal())
        {
            return None;
        }
        let numerator = constant.map_or(1.0, f32::recip);
        let mut reciprocal = self.emit_in_preamble(Expression::Constant(numerator.to_bits()));
        if constant.is_none() {
            reciprocal = self.emit_in_preamble(operation(FDiv, &[reciprocal, divisor]));
        }
        Some(reciprocal)
    }

    /// Exact if the quotient is whole. A constant's reciprocal is split in two, for twice the bits.
    fn careful_quotient(&mut self, [dividend, divisor, reciprocal]: [Value; 3]) -> Value {
        let Some(constant) = self.definitions.float(divisor) else {
            return self.emit(operation(FDiv, &[dividend, divisor]));
        };
        let rest = (f64::from(constant).recip() - f64::from(constant.recip())) as f32;
        let rest = self.emit_in_preamble(Expression::Constant(rest.to_bits()));
        let correction = self.emit(operation(FMul, &[dividend, rest]));
        self.emit(operation(Fma, &[dividend, reciprocal, correction]))
    }

    /// `pow` with a small whole exponent, by repeated squaring.
    fn power(&mut self, product: Value) -> Option<Expression> {
        let [logarithm, exponent, _] = self.definitions.operands_of(FMul, product)?;
        let [base, ..] = self.definitions.operands_of(Log2, logarithm)?;
        let exponent = self.definitions.float(exponent)?;
        if exponent == 0.5 {
            return Some(operation(Sqrt, &[base]));
        }
        let whole = exponent as u32;
        let is_whole = whole >= 2 && whole as f32 == exponent;
        if !is_whole || whole.ilog2() + whole.count_ones() - 1 > MAX_POWER_STEPS {
            return None;
        }
        let mut result = base;
        for bit in (0..whole.ilog2()).rev() {
            result = self.emit(operation(FMul, &[result, result]));
            if whole >> bit & 1 == 1 {
                result = self.emit(operation(FMul, &[result, base]));
            }
        }
        self.definitions.expression(result)
    }
}

/// Whether the reciprocal is off by so little that every multiple of the divisor, multiplied by
/// it, rounds to the whole quotient.
fn has_close_reciprocal(divisor: f32) -> bool {
    let error = f64::from(divisor) * f64::from(divisor.recip()) - 1.0;
    error.abs() < f64::from(f32::EPSILON) / 4.0
}
