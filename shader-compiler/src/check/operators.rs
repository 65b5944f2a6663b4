//! The types that operators take and give: GLSL ES 3.00, section 5.9.

use glsl_lang::ast::{BinaryOpData, UnaryOpData};
use naga::{BinaryOperator as Binary, UnaryOperator as Unary};

use super::{Checker, Operand, Result};
use crate::module::Operation;
use crate::options::Version;
use crate::reflection::Scalar;
use crate::types::Type;

/// A class of operators that accept the same operands.
#[derive(Clone, Copy, PartialEq)]
enum Class {
    Arithmetic,
    Integer,
    Shift,
    Relational,
    Equality,
    Logical,
}

fn describe(operator: &BinaryOpData) -> (&'static str, Binary, Class) {
    match operator {
        BinaryOpData::Add => ("+", Binary::Add, Class::Arithmetic),
        BinaryOpData::Sub => ("-", Binary::Subtract, Class::Arithmetic),
        BinaryOpData::Mult => ("*", Binary::Multiply, Class::Arithmetic),
        BinaryOpData::Div => ("/", Binary::Divide, Class::Arithmetic),
        BinaryOpData::Mod => ("%", Binary::Modulo, Class::Integer),
        BinaryOpData::BitAnd => ("&", Binary::And, Class::Integer),
        BinaryOpData::BitOr => ("|", Binary::InclusiveOr, Class::Integer),
        BinaryOpData::BitXor => ("^", Binary::ExclusiveOr, Class::Integer),
        BinaryOpData::LShift => ("<<", Binary::ShiftLeft, Class::Shift),
        BinaryOpData::RShift => (">>", Binary::ShiftRight, Class::Shift),
        BinaryOpData::Lt => ("<", Binary::Less, Class::Relational),
        BinaryOpData::Gt => (">", Binary::Greater, Class::Relational),
        BinaryOpData::Lte => ("<=", Binary::LessEqual, Class::Relational),
        BinaryOpData::Gte => (">=", Binary::GreaterEqual, Class::Relational),
        BinaryOpData::Equal => ("==", Binary::Equal, Class::Equality),
        BinaryOpData::NonEqual => ("!=", Binary::NotEqual, Class::Equality),
        BinaryOpData::And => ("&&", Binary::LogicalAnd, Class::Logical),
        BinaryOpData::Or => ("||", Binary::LogicalOr, Class::Logical),
        BinaryOpData::Xor => ("^^", Binary::NotEqual, Class::Logical),
    }
}

fn result_type(operator: Binary, class: Class, left: &Type, right: &Type) -> Option<Type> {
    if class == Class::Equality {
        return (left == right).then_some(Type::BOOL);
    }
    let (a, b) = (left.shape()?, right.shape()?);
    let numeric = a.scalar == b.scalar && a.scalar != Scalar::Bool;
    match class {
        Class::Logical => (*left == Type::BOOL && left == right).then_some(Type::BOOL),
        Class::Relational => (numeric && a.is_scalar() && b.is_scalar()).then_some(Type::BOOL),
        Class::Shift => {
            let fits = a.is_integer() && b.is_integer() && (b.is_scalar() || a.rows == b.rows);
            fits.then(|| left.clone())
        }
        _ if !numeric || (class == Class::Integer && !a.is_integer()) => None,
        _ if a.is_scalar() => Some(right.clone()),
        _ if b.is_scalar() => Some(left.clone()),
        _ if operator == Binary::Multiply && a.is_matrix() => {
            (a.columns == b.rows).then(|| Type::matrix(b.columns, a.rows))
        }
        _ if operator == Binary::Multiply && b.is_matrix() => {
            (a.rows == b.rows).then(|| Type::vector(Scalar::Float, b.columns))
        }
        _ => (left == right).then(|| left.clone()),
    }
}

impl Checker<'_> {
    pub(super) fn binary(
        &mut self,
        operator: &BinaryOpData,
        [left, right]: [Operand; 2],
    ) -> Result<Operand> {
        let (symbol, operator, class) = describe(operator);
        let operands = if class == Class::Shift {
            [left, right]
        } else {
            let left = self.convert_implicitly(left, &right.ty)?;
            let right = self.convert_implicitly(right, &left.ty)?;
            [left, right]
        };
        let [left, right] = [&operands[0].ty, &operands[1].ty];
        if matches!(class, Class::Integer | Class::Shift) {
            self.require(Version::Es300, format_args!("`{symbol}`"))?;
        }
        let Some(result) = result_type(operator, class, left, right) else {
            return Err(format!("`{symbol}` cannot take `{left}` and `{right}`"));
        };
        self.ensure_copyable(left)?;
        self.apply(Operation::Binary(operator), &operands, result)
    }

    /// Checks any unary operator except `++` and `--`.
    pub(super) fn unary(&mut self, operator: &UnaryOpData, operand: Operand) -> Result<Operand> {
        let shape = operand.ty.shape();
        let numeric = shape.is_some_and(|shape| shape.scalar != Scalar::Bool);
        let (symbol, operator, fits) = match operator {
            UnaryOpData::Not => ('!', Some(Unary::LogicalNot), operand.ty == Type::BOOL),
            UnaryOpData::Complement => {
                self.require(Version::Es300, "`~`")?;
                ('~', Some(Unary::BitwiseNot), shape.is_some_and(|shape| shape.is_integer()))
            }
            UnaryOpData::Minus => ('-', Some(Unary::Negate), numeric),
            _ => ('+', None, numeric),
        };
        let ty = operand.ty.clone();
        match operator {
            _ if !fits => Err(format!("`{symbol}` cannot take `{ty}`")),
            Some(operator) => self.apply(Operation::Unary(operator), &[operand], ty),
            None => Ok(operand),
        }
    }
}
