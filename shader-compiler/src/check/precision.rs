//! The precision of operations (GLSL ES 3.10, section 4.7.3). Precision changes results only under
//! [`Options::half_precision`](crate::options::Options::half_precision), and only those of floats.
//!
//! An operation has the highest precision of its operands. Below `highp`, its operands and its
//! result are rounded to 16 bits, as is a variable whenever it is read or assigned. Constant
//! expressions, and operations of which no operand has a precision, stay at 32 bits until another
//! operation takes them.

use naga::BinaryOperator::Multiply;

use super::{Checker, Operand, Result};
use crate::builtins::{Definition, Direction};
use crate::module::{Callee, Operation};
use crate::reflection::Scalar;
use crate::types::{Precision, Type};

/// The functions that chapter 8 defines by several operations, any of which can overflow.
const FORMULAS: [&str; 11] = [
    "cross",
    "determinant",
    "distance",
    "dot",
    "faceforward",
    "inverse",
    "length",
    "mod",
    "normalize",
    "reflect",
    "refract",
];

/// Returns the highest precision among the operands. Integers keep 32 bits at any precision, so an
/// integer never narrows the float that it converts to.
pub fn highest(operands: &[Operand]) -> Option<Precision> {
    let counts = |operand: &&Operand| {
        operand.precision == Some(Precision::High) || scalar_of(&operand.ty) == Some(Scalar::Float)
    };
    operands.iter().filter(counts).filter_map(|operand| operand.precision).max()
}

/// Returns the result precision of a built-in function whose arguments do not decide it.
pub fn declared_precision(name: &str) -> Option<Precision> {
    match name {
        "unpackHalf2x16" => Some(Precision::Medium),
        // The 4x8 unpackers are declared `mediump`, but Khronos's tests expect exact results.
        "unpackSnorm4x8" | "unpackUnorm4x8" | "floatBitsToInt" | "floatBitsToUint"
        | "intBitsToFloat" | "uintBitsToFloat" | "frexp" | "ldexp" | "packHalf2x16"
        | "packSnorm2x16" | "packUnorm2x16" | "packSnorm4x8" | "packUnorm4x8"
        | "unpackSnorm2x16" | "unpackUnorm2x16" | "bitfieldReverse" | "uaddCarry"
        | "usubBorrow" | "textureSize" | "imageSize" | "imageLoad" => Some(Precision::High),
        _ if name.starts_with("atomic") || name.starts_with("imageAtomic") => Some(Precision::High),
        _ => None,
    }
}

fn scalar_of(ty: &Type) -> Option<Scalar> {
    Some(ty.innermost().shape()?.scalar)
}

impl Checker<'_> {
    fn is_half(&self, precision: Option<Precision>) -> bool {
        self.parsed.options().half_precision && precision.is_some_and(|it| it < Precision::High)
    }

    /// Rounds the operand as a variable of that precision would hold it.
    pub(super) fn rounded(
        &mut self,
        operand: Operand,
        precision: Option<Precision>,
    ) -> Result<Operand> {
        if !self.is_half(precision) || scalar_of(&operand.ty) != Some(Scalar::Float) {
            return Ok(operand.with_precision(precision));
        }
        let ty = operand.ty.clone();
        Ok(self.apply_exactly(Operation::RoundToHalf, &[operand], ty)?.with_precision(precision))
    }

    /// Makes a value the result of an operation of that precision.
    pub(super) fn result_at(
        &mut self,
        value: Operand,
        precision: Option<Precision>,
    ) -> Result<Operand> {
        match scalar_of(&value.ty) {
            None | Some(Scalar::Bool) => Ok(value.with_precision(None)),
            Some(_) if value.words().is_some() => Ok(value.with_precision(precision)),
            Some(_) => self.rounded(value, precision),
        }
    }

    /// Applies an operator or a conversion, at the precision of its operands.
    pub(super) fn apply(
        &mut self,
        operation: Operation,
        operands: &[Operand],
        result: Type,
    ) -> Result<Operand> {
        let is_matrix = |operand: &Operand| operand.ty.shape().is_some_and(|it| it.is_matrix());
        let has_steps =
            matches!(operation, Operation::Binary(Multiply)) && operands.iter().any(is_matrix);
        self.apply_at_highest(operation, has_steps, operands, result)
    }

    /// Applies a built-in function whose arguments are all values.
    pub(super) fn apply_built_in(
        &mut self,
        name: &str,
        definition: &'static Definition,
        operands: &[Operand],
        result: Type,
    ) -> Result<Operand> {
        let operation = Operation::BuiltIn(definition);
        // A lookup has the precision of its sampler, and takes its coordinates as they are.
        let sampler = operands.first().filter(|first| first.ty.contents().opaque);
        if let Some(precision) = declared_precision(name).or(sampler.and_then(|it| it.precision)) {
            let value = self.apply_exactly(operation, operands, result)?;
            return self.result_at(value, Some(precision));
        }
        self.apply_at_highest(operation, FORMULAS.contains(&name), operands, result)
    }

    fn apply_at_highest(
        &mut self,
        operation: Operation,
        has_steps: bool,
        operands: &[Operand],
        result: Type,
    ) -> Result<Operand> {
        let precision = highest(operands);
        if !self.is_half(precision) || operands.iter().all(|operand| operand.words().is_some()) {
            let value = self.apply_exactly(operation, operands, result)?;
            return self.result_at(value, precision);
        }
        let operands = operands.iter().map(|operand| self.rounded(operand.clone(), precision));
        let operands = operands.collect::<Result<Vec<_>>>()?;
        let value = if has_steps {
            let values =
                operands.iter().map(|operand| self.emit(operand)).collect::<Result<_>>()?;
            let parameters = operands.iter().map(|operand| (Direction::In, &operand.ty));
            let callee = self.declare_callee(
                None,
                parameters,
                &result,
                Callee::HalfPrecisionIntrinsic(operation),
            );
            self.emit_call(callee, values, result)
        } else {
            self.apply_exactly(operation, &operands, result)?
        };
        self.result_at(value, precision)
    }
}
