//! The built-in functions, variables and constants.
//!
//! [`functions`], [`texture`] and [`effects`] are tables whose rows give a function's availability
//! ([`features`]), its prototypes ([`prototypes`]) and its [`Definition`]. Longer definitions are
//! in [`math`], [`power`], [`geometry`], [`integer`] and [`lookups`]. [`variables`] and
//! [`constants`] list the names that start with `gl_`.

mod constants;
mod effects;
mod features;
mod functions;
mod geometry;
mod integer;
mod lookups;
mod math;
mod power;
mod prototypes;
mod texture;
mod variables;

pub use constants::CONSTANTS;
pub use effects::{Atomic, Effect, InterpolateAt};
pub use features::*;
pub use prototypes::{Direction, Overload, overloads};
pub use variables::{BuiltIn, DISTANCES, VARIABLES, VariableEntry};

use crate::builder::{Argument, Builder, Word, Words, scalar_binary};
use crate::ir::{Axis, Expression};
use crate::options::Stage;

/// One row of a table of built-in functions.
struct Function {
    availability: Availability,
    /// The prototypes, in the notation that [`prototypes`] explains.
    prototypes: &'static str,
    definition: Definition,
}

const fn function(
    availability: Availability,
    prototypes: &'static str,
    definition: Definition,
) -> Function {
    Function { availability, prototypes, definition }
}

/// Returns the names of the functions that compute from their arguments alone, and of the
/// derivatives.
#[cfg(test)]
pub fn arithmetic_names() -> std::collections::BTreeSet<&'static str> {
    let all = functions::FUNCTIONS.iter().flat_map(|function| function.prototypes.split(';'));
    all.map(|prototype| prototypes::name_of(prototype.trim())).collect()
}

/// What a built-in function computes.
#[derive(Debug)]
pub enum Definition {
    /// A function that applies to each component, as the next three do. A scalar argument stands
    /// for all components.
    Unary(fn(Word<'_>) -> Word<'_>),
    Binary(for<'b> fn(Word<'b>, Word<'b>) -> Word<'b>),
    Ternary(for<'b> fn(Word<'b>, Word<'b>, Word<'b>) -> Word<'b>),
    Operator(naga::BinaryOperator),
    /// A function of whole arguments. The values of `out` parameters follow the result.
    Whole(for<'b> fn(&[Argument<'b>]) -> Words<'b>),
    Derivative(Axis),
    /// `fwidth`, the sum of the absolute derivatives.
    Fwidth,
    Texture(lookups::LookupForm),
    Gather,
    TextureSize,
    Effect(Effect),
}

impl Definition {
    /// Applies the function, or returns `None` if it cannot be part of a constant expression.
    pub fn evaluate<'b>(&self, arguments: &[Argument<'b>]) -> Option<Words<'b>> {
        let indices = 0..arguments.iter().map(|argument| argument.words.len()).max().unwrap_or(0);
        Some(match (self, arguments) {
            (Self::Unary(apply), [a]) => indices.map(|i| apply(a.at(i))).collect(),
            (Self::Binary(apply), [a, b]) => indices.map(|i| apply(a.at(i), b.at(i))).collect(),
            (Self::Ternary(apply), [a, b, c]) => {
                indices.map(|i| apply(a.at(i), b.at(i), c.at(i))).collect()
            }
            (&Self::Operator(operator), [a, b]) => {
                let scalar = a.ty.shape()?.scalar;
                indices.map(|i| scalar_binary(operator, scalar, a.at(i), b.at(i))).collect()
            }
            (Self::Whole(apply), _) => apply(arguments),
            // GLSL ES 3.00, section 4.3.3: the derivatives of a constant are constant.
            (Self::Derivative(_) | Self::Fwidth, [a]) => a
                .words
                .iter()
                .map(|word| word.constant().map(|_| Word::ZERO))
                .collect::<Option<_>>()?,
            _ => return None,
        })
    }

    pub fn lower<'b>(
        &self,
        builder: &'b Builder,
        stage: Stage,
        arguments: &[Argument<'b>],
    ) -> Option<Words<'b>> {
        let derivative =
            |axis, word| builder.compute(Expression::Derivative(axis, builder.value(word)));
        let each = |apply: &dyn Fn(Word<'b>) -> Word<'b>| {
            Some(arguments.first()?.words.iter().copied().map(apply).collect())
        };
        match self {
            &Self::Derivative(axis) => each(&|word| derivative(axis, word)),
            Self::Fwidth => {
                each(&|word| derivative(Axis::X, word).abs() + derivative(Axis::Y, word).abs())
            }
            Self::Texture(form) => form.lower(builder, stage, arguments),
            Self::Gather => lookups::gather(builder, arguments),
            Self::TextureSize => lookups::size(builder, arguments),
            _ => self.evaluate(arguments),
        }
    }
}
