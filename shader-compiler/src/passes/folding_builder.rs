//! Constant folding and value numbering. [`value_propagation`](super::value_propagation) emits
//! every expression through this builder, which folds constants, merges duplicates, and hoists what
//! is the same for the whole draw into the preamble.
//!
//! ```text
//! a = FAdd 1.0 2.0                 preamble { b = FMul 3.0 uniform }
//! b = FMul a uniform        ->     c = FMul x b
//! c = FMul x b;  d = FMul b x
//! ```

use rustc_hash::FxHashMap;

use super::definitions::{Definitions, Section, operation};
use super::simplify;
use crate::ir::{
    Block, Buffer, Dependence, Expression, Input, Lookup, Op, Sample, Statement, Value,
};

#[derive(Clone, Copy)]
struct ValueInfo {
    is_visible: bool,
    is_boolean: bool,
}

#[derive(Default)]
pub struct FoldingBuilder<'a> {
    pub definitions: Definitions,
    pub preamble: Block,
    /// The statements of every open block, outermost first.
    pub statements: Block,
    constants: &'a [u32],
    value_info: Vec<ValueInfo>,
    expressions: FxHashMap<Expression, Value>,
    samples: FxHashMap<(Value, Lookup<Value>), [Value; 4]>,
}

impl<'a> FoldingBuilder<'a> {
    pub fn new(constants: &'a [u32], expected_values: usize) -> Self {
        let expressions = FxHashMap::with_capacity_and_hasher(expected_values, Default::default());
        Self { constants, expressions, ..Self::default() }
    }

    /// Removes the statements from `start` on as a block, whose values then go out of scope.
    pub fn close_block(&mut self, start: usize) -> Block {
        let block = self.statements.split_off(start);
        for value in block.iter().flat_map(Statement::results) {
            self.value_info[value.index()].is_visible = false;
        }
        block
    }

    /// Returns whether the value is known to be all zeros or all ones.
    pub fn is_boolean(&self, value: Value) -> bool {
        self.value_info[value.index()].is_boolean
    }

    pub fn constant(&mut self, bits: u32) -> Value {
        self.merge(Expression::Constant(bits))
    }

    pub fn op(&mut self, op: Op, operands: &[Value]) -> Value {
        self.expression(operation(op, operands))
    }

    pub fn expression(&mut self, expression: Expression) -> Value {
        match expression {
            Expression::Op(op, operands) => {
                if let [Some(a), Some(b), Some(c)] =
                    operands.map(|it| self.definitions.constant(it))
                {
                    return self.constant(op.evaluate([a, b, c]));
                }
                let operands = simplify::order_operands(&self.definitions, op, operands);
                simplify::rewrite(self, op, operands)
                    .unwrap_or_else(|| self.merge(operation(op, &operands)))
            }
            Expression::Load { buffer: Buffer::Constants, offset }
                if let Some(offset) = self.definitions.constant(offset) =>
            {
                self.constant(self.constants.get(offset as usize / 4).copied().unwrap_or(0))
            }
            _ if expression.dependence() == Dependence::State => self.define(expression),
            _ => self.merge(expression),
        }
    }

    /// Emits a lookup, or reuses an equal one, and returns all four components.
    pub fn sample(&mut self, slot: Value, lookup: Lookup<Value>) -> [Value; 4] {
        if let Some(&results) = self.samples.get(&(slot, lookup))
            && self.value_info[results[0].index()].is_visible
        {
            return results;
        }
        let results = std::array::from_fn(|_| self.opaque_value());
        let sample = Sample { slot, lookup, results: results.map(Some) };
        self.statements.push(Statement::Sample(Box::new(sample)));
        self.samples.insert((slot, lookup), results);
        results
    }

    /// Allocates a value that a statement other than `Let` defines.
    pub fn opaque_value(&mut self) -> Value {
        self.value_info.push(ValueInfo { is_visible: true, is_boolean: false });
        self.definitions.add(None, Section::Body)
    }

    fn merge(&mut self, expression: Expression) -> Value {
        if let Some(&value) = self.expressions.get(&expression)
            && self.value_info[value.index()].is_visible
        {
            return value;
        }
        let value = self.define(expression);
        self.expressions.insert(expression, value);
        value
    }

    fn define(&mut self, expression: Expression) -> Value {
        let is_in_preamble = expression.dependence() == Dependence::Draw
            && expression.all_operands(|operand| self.definitions.is_in_preamble(operand));
        self.value_info
            .push(ValueInfo { is_visible: true, is_boolean: self.gives_boolean(expression) });
        let section = if is_in_preamble { Section::Preamble } else { Section::Body };
        let value = self.definitions.add(Some(expression), section);
        let block = if is_in_preamble { &mut self.preamble } else { &mut self.statements };
        block.push(Statement::Let(value, expression));
        value
    }

    fn gives_boolean(&self, expression: Expression) -> bool {
        use Op::*;
        match expression {
            Expression::Constant(0 | u32::MAX) | Expression::Input(Input::FrontFacing) => true,
            Expression::Op(FEq | FNe | FLt | FLe | IEq | INe | ILt | ILe | ULt | ULe, _) => true,
            Expression::Op(And | Or | Xor | Not, [a, b, _]) | Expression::Op(Select, [_, a, b]) => {
                self.is_boolean(a) && self.is_boolean(b)
            }
            _ => false,
        }
    }
}
