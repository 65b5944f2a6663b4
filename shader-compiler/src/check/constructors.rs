//! Constructors: GLSL ES 3.00, section 5.4.

use super::expressions::one;
use super::precision::highest;
use super::{Checker, Operand, Result, ensure};
use crate::module::Operation;
use crate::options::Version;
use crate::reflection::Scalar;
use crate::types::{Shape, Type, UNSIZED};

/// Gives the dimensions that `declared` leaves open the lengths that `actual` has.
pub fn sized_like(declared: &Type, actual: &Type) -> Type {
    match (declared, actual) {
        (Type::Array(element, length), Type::Array(actual_element, actual_length)) => {
            let length = if *length == UNSIZED { *actual_length } else { *length };
            sized_like(element, actual_element).array(length)
        }
        _ => declared.clone(),
    }
}

impl Checker<'_> {
    pub(super) fn construct(&mut self, ty: Type, arguments: &[Operand]) -> Result<Operand> {
        ensure!(ty != Type::Void && !ty.contents().opaque, "`{ty}` cannot be constructed");
        ensure!(!arguments.is_empty(), "the constructor of `{ty}` needs arguments");
        if let Some(shape) = ty.shape() {
            let constructed = self.construct_numeric(ty, shape, arguments)?;
            return self.result_at(constructed, highest(arguments));
        }
        if ty.is_array() {
            self.require(Version::Es300, "an array constructor")?;
        }
        let ty = sized_like(&ty, &arguments[0].ty.clone().array(arguments.len() as u32));
        let count =
            ty.as_struct().map_or(ty.array_length().unwrap_or(0) as usize, |s| s.members.len());
        ensure!(
            arguments.len() == count,
            "the constructor of `{ty}` takes {count} arguments, not {}",
            arguments.len()
        );
        let mut parts = Vec::with_capacity(count);
        for (index, argument) in arguments.iter().enumerate() {
            let expected = match &ty {
                Type::Struct(structure) => &structure.members[index].ty,
                Type::Array(element, _) => element,
                _ => &ty,
            };
            let argument = self.convert_implicitly(argument.clone(), expected)?;
            ensure!(
                argument.ty == *expected,
                "the constructor of `{ty}` takes `{expected}` here, not `{}`",
                argument.ty
            );
            parts.push(argument);
        }
        let constructed = self.compose(ty, &parts)?;
        self.result_at(constructed, highest(arguments))
    }

    fn construct_numeric(
        &mut self,
        ty: Type,
        shape: Shape,
        arguments: &[Operand],
    ) -> Result<Operand> {
        let needed = ty.words() as usize;
        let mut components = Vec::with_capacity(needed);
        for argument in arguments {
            let Some(given) = argument.ty.shape() else {
                return Err(format!("`{ty}` cannot be constructed from `{}`", argument.ty));
            };
            ensure!(components.len() < needed, "the constructor of `{ty}` has too many arguments");
            ensure!(
                !(shape.is_matrix() && given.is_matrix() && arguments.len() > 1),
                "a matrix that is constructed from a matrix takes no other argument"
            );
            self.split(argument.clone(), shape.scalar, &mut components)?;
        }
        let only = arguments[0].ty.shape().filter(|_| arguments.len() == 1);
        let rows = usize::from(shape.rows);
        let diagonal = |index: usize, value: Operand| {
            if index / rows == index % rows { value } else { Operand::constant(Type::FLOAT, [0]) }
        };
        let component = |index: usize| match only {
            Some(given) if given.is_scalar() && shape.is_matrix() => {
                Some(diagonal(index, components[0].clone()))
            }
            Some(given) if given.is_scalar() => Some(components[0].clone()),
            Some(given) if given.is_matrix() && shape.is_matrix() => {
                let column = components.chunks(given.rows.into()).nth(index / rows);
                let copied = column.and_then(|column| column.get(index % rows)).cloned();
                copied.or_else(|| Some(diagonal(index, one(Scalar::Float))))
            }
            _ => components.get(index).cloned(),
        };
        let Some(mut parts) = (0..needed).map(component).collect::<Option<Vec<_>>>() else {
            return Err(format!("the constructor of `{ty}` has too few components"));
        };
        if shape.is_matrix() {
            let column = Type::vector(Scalar::Float, shape.rows);
            let columns = parts.chunks(rows).map(|parts| self.compose(column.clone(), parts));
            parts = columns.collect::<Result<_>>()?;
        }
        if shape.is_scalar() { Ok(parts.swap_remove(0)) } else { self.compose(ty, &parts) }
    }

    /// Appends the components of a scalar, vector or matrix, converted to `to`.
    fn split(&mut self, operand: Operand, to: Scalar, components: &mut Vec<Operand>) -> Result {
        let scalar = Type::vector(to, 1);
        match operand.ty.element() {
            Some((_, count)) => {
                for index in 0..count {
                    let part = self.part(operand.clone(), index)?;
                    self.split(part, to, components)?;
                }
            }
            None if operand.ty == scalar => components.push(operand),
            None => {
                components.push(self.apply_exactly(Operation::Convert(to), &[operand], scalar)?)
            }
        }
        Ok(())
    }
}
