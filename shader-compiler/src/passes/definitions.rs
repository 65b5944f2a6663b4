//! A table of the expression that defines each value, for passes that inspect their operands.

use crate::ir::{Expression, Op, Shader, Statement, Value, visit};

/// The part of a shader in which a value is computed.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Section {
    Preamble,
    #[default]
    Body,
}

#[derive(Clone, Copy, Default)]
struct Definition {
    expression: Option<Expression>,
    section: Section,
}

#[derive(Default)]
pub struct Definitions(Vec<Definition>);

impl Definitions {
    pub fn of(shader: &Shader) -> Self {
        let mut definitions = Self(vec![Definition::default(); shader.values.len()]);
        for (block, section) in
            [(&shader.preamble, Section::Preamble), (&shader.body, Section::Body)]
        {
            visit(block, &mut |statement| {
                if let Statement::Let(value, expression) = *statement {
                    definitions.0[value.index()] =
                        Definition { expression: Some(expression), section };
                }
            });
        }
        definitions
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// Adds a value. Its expression is `None` if a statement other than `Let` defines it.
    pub fn add(&mut self, expression: Option<Expression>, section: Section) -> Value {
        self.0.push(Definition { expression, section });
        Value(self.0.len() as u32 - 1)
    }

    pub fn replace(&mut self, value: Value, expression: Expression) {
        self.0[value.index()].expression = Some(expression);
    }

    pub fn is_in_preamble(&self, value: Value) -> bool {
        self.0[value.index()].section == Section::Preamble
    }

    pub fn expression(&self, value: Value) -> Option<Expression> {
        self.0[value.index()].expression
    }

    pub fn constant(&self, value: Value) -> Option<u32> {
        match self.expression(value)? {
            Expression::Constant(bits) => Some(bits),
            _ => None,
        }
    }

    pub fn float(&self, value: Value) -> Option<f32> {
        self.constant(value).map(f32::from_bits)
    }

    pub fn op(&self, value: Value) -> Option<(Op, [Value; 3])> {
        match self.expression(value)? {
            Expression::Op(op, operands) => Some((op, operands)),
            _ => None,
        }
    }

    /// Returns the operands of the value's definition, if its operation is `op`.
    pub fn operands_of(&self, op: Op, value: Value) -> Option<[Value; 3]> {
        self.op(value).filter(|(found, _)| *found == op).map(|(_, operands)| operands)
    }
}

/// Returns the expression for `op`, with the operands past its arity filled in.
pub fn operation(op: Op, operands: &[Value]) -> Expression {
    let operands = &operands[..op.arity()];
    Expression::Op(op, std::array::from_fn(|index| *operands.get(index).unwrap_or(&operands[0])))
}
