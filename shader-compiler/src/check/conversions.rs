//! `EXT_shader_implicit_conversions`: from `int` to `uint`, and from both to `float`.

use super::{Checker, Operand, Result};
use crate::builtins::Direction;
use crate::extension::Extension;
use crate::module::Operation;
use crate::reflection::Scalar;
use crate::types::Type;

impl Checker<'_> {
    fn widens(&self, from: Scalar, to: Scalar) -> bool {
        matches!(
            (from, to),
            (Scalar::Int, Scalar::Uint) | (Scalar::Int | Scalar::Uint, Scalar::Float)
        ) && self.parsed.is_enabled(Extension::ImplicitConversions)
    }

    fn converts(&self, from: &Type, to: &Type) -> bool {
        from.shape().zip(to.shape()).is_some_and(|(from, to)| {
            (from.columns, from.rows) == (to.columns, to.rows)
                && self.widens(from.scalar, to.scalar)
        })
    }

    /// Gives the operand the scalar type of `like`, if an implicit conversion does that.
    pub(super) fn convert_implicitly(&mut self, operand: Operand, like: &Type) -> Result<Operand> {
        match (operand.ty.shape(), like.shape()) {
            (Some(from), Some(to)) if self.widens(from.scalar, to.scalar) => self.apply(
                Operation::Convert(to.scalar),
                &[operand],
                Type::vector(to.scalar, from.rows),
            ),
            _ => Ok(operand),
        }
    }

    /// Returns which arguments need a conversion, or `None` if the parameters cannot take them.
    fn conversions(
        &self,
        parameters: &[(Direction, Type)],
        arguments: &[&Type],
    ) -> Option<Vec<bool>> {
        let converts =
            |((direction, parameter), &argument): (&(Direction, Type), &&Type)| match direction {
                _ if parameter == argument => Some(false),
                Direction::In | Direction::Constant => {
                    self.converts(argument, parameter).then_some(true)
                }
                Direction::Out => self.converts(parameter, argument).then_some(true),
                _ => None,
            };
        (parameters.len() == arguments.len())
            .then(|| parameters.iter().zip(arguments).map(converts).collect())?
    }

    /// Chooses among overloads of which none matches exactly. The best converts a strict subset of
    /// the arguments that each other one converts.
    pub(super) fn best_conversion<'p, T: Copy>(
        &self,
        overloads: impl Iterator<Item = (T, &'p [(Direction, Type)])>,
        arguments: &[&Type],
    ) -> Option<T> {
        let viable = overloads.filter_map(|(overload, parameters)| {
            Some((overload, self.conversions(parameters, arguments)?))
        });
        let viable: Vec<(T, Vec<bool>)> = viable.collect();
        let beats = |a: &[bool], b: &[bool]| a != b && a.iter().zip(b).all(|(a, b)| a <= b);
        let best =
            viable.iter().min_by_key(|(_, converted)| converted.iter().filter(|&&x| x).count())?;
        let beaten = viable.iter().filter(|other| beats(&best.1, &other.1)).count();
        (beaten + 1 == viable.len()).then_some(best.0)
    }
}
