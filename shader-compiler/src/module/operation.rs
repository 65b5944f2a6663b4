//! The operators, conversions and built-in functions that a module applies to values.

use naga::UnaryOperator as Unary;

use crate::builder::{Argument, Word, Words, binary, convert};
use crate::builtins::Definition;
use crate::reflection::Scalar;

/// An operator, conversion or built-in function, on operands of any shapes that GLSL allows.
#[derive(Clone, Copy, Debug)]
pub enum Operation {
    Unary(naga::UnaryOperator),
    Binary(naga::BinaryOperator),
    Convert(Scalar),
    /// Rounds each float to the nearest one that has 16 bits.
    RoundToHalf,
    /// `.length()` of the array that ends a storage block. The operand is a pointer.
    ArrayLength,
    BuiltIn(&'static Definition),
}

impl Operation {
    /// Applies the operation. The values of `out` parameters follow the result. Returns `None` for
    /// an operation that needs a running shader, such as a texture lookup.
    pub fn evaluate<'b>(self, arguments: &[Argument<'b>]) -> Option<Words<'b>> {
        let each = |argument: &Argument<'b>, apply: &dyn Fn(Word<'b>, Scalar) -> Word<'b>| {
            let scalar = argument.ty.shape()?.scalar;
            Some(argument.words.iter().map(|&word| apply(word, scalar)).collect())
        };
        match (self, arguments) {
            (Operation::BuiltIn(definition), _) => definition.evaluate(arguments),
            (Operation::Unary(operator), [operand]) => {
                each(operand, &|word, scalar| match (operator, scalar) {
                    (Unary::Negate, Scalar::Float) => -word,
                    (Unary::Negate, _) => Word::ZERO.isub(word),
                    _ => !word,
                })
            }
            (Operation::Convert(to), [operand]) => {
                each(operand, &|word, from| convert(word, from, to))
            }
            (Operation::RoundToHalf, [operand]) => {
                Some(operand.words.iter().copied().map(Word::round_to_half).collect())
            }
            (Operation::Binary(operator), [left, right]) => binary(operator, left, right),
            _ => None,
        }
    }
}
