//! The sizes of `gl_ClipDistance` and `gl_CullDistance` (EXT_clip_cull_distance).
//!
//! Each array is declared with the greatest size. Until a redeclaration gives it another, it
//! appears to have none, and takes only constant indices. At the end it shrinks to fit those.

use std::sync::Arc;

use super::{Checker, Operand, Result, ensure};
use crate::builtins::{BuiltIn, DISTANCES};
use crate::limits::MAX_DISTANCES;
use crate::module::DistanceArray;
use crate::types::{Storage, Struct, Type, UNSIZED};

/// Returns the index of the entry in [`DISTANCES`] that has this name.
pub(super) fn find(name: &str) -> Option<usize> {
    DISTANCES.iter().position(|&(_, known)| known == name)
}

impl Checker<'_> {
    /// Redeclares a distance array before its first use. It may be a member of `gl_in` or `gl_out`.
    pub(super) fn redeclare_distances(
        &mut self,
        (which, ty): (usize, &Type),
        storage: Storage,
        instance: Option<&str>,
    ) -> Result {
        let (variable, name) = DISTANCES[which];
        let missing = || format!("`{name}` needs `#extension GL_EXT_clip_cull_distance`");
        let length = match ty {
            Type::Array(element, length) if **element == Type::FLOAT => *length,
            _ => return Err(format!("`{name}` must be an array of `float`")),
        };
        let handle = self.built_in_variable(instance.unwrap_or(name)).ok_or_else(missing)?;
        let global = &self.module.globals[handle.index()];
        ensure!(global.storage == storage, "`{name}` must keep its storage qualifier");
        ensure!(!global.referenced, "`{name}` must be redeclared before it is used");
        let declared = self.module.declared_distances(storage, variable);
        ensure!(declared.is_none(), "`{name}` already has a size");
        ensure!(length <= MAX_DISTANCES, "`{name}` can have at most {MAX_DISTANCES} elements");

        let whole = match global.ty.innermost().as_struct() {
            Some(block) => {
                let mut members = block.members.to_vec();
                members.iter_mut().find(|it| it.name == name).ok_or_else(missing)?.ty = ty.clone();
                let block = Type::Struct(Arc::new(Struct::new(block.name.clone(), members)));
                block.array(global.ty.elements())
            }
            None => ty.clone(),
        };
        if length != UNSIZED {
            self.module.naga.global_variables[handle].ty = self.naga_type(&whole);
            self.module.globals[handle.index()].ty = whole;
            self.module.distances.push(DistanceArray { storage, variable, length });
        }
        Ok(())
    }

    /// Hides the size of `operand`, if `name` is a distance array that has not been given a size.
    pub(super) fn as_declared(&self, operand: Operand, storage: Storage, name: &str) -> Operand {
        match find(name).map(|which| self.module.declared_distances(storage, DISTANCES[which].0)) {
            Some(None) => Operand { ty: Type::FLOAT.array(UNSIZED), ..operand },
            _ => operand,
        }
    }

    /// Returns which distance array this is, if it has no size. No other built-in array lacks one.
    pub(super) fn unsized_distances(&self, array: &Operand) -> Option<BuiltIn> {
        self.global_of(array.place()?)?.built_in.filter(|_| array.ty.is_unsized())
    }

    /// Lets an unsized distance array be indexed, and records the size that the index implies.
    pub(super) fn size_by_index(&mut self, array: Operand, index: &Operand) -> Result<Operand> {
        let Some(variable) = self.unsized_distances(&array) else { return Ok(array) };
        let index = index.integer().ok_or("distances need a size to be indexed at run time")?;
        if let Some(which) = DISTANCES.iter().position(|&(known, _)| known == variable) {
            let length = (index + 1).clamp(1, MAX_DISTANCES.into()) as u32;
            self.implied_distances[which] = self.implied_distances[which].max(length);
        }
        Ok(Operand { ty: Type::FLOAT.array(MAX_DISTANCES), ..array })
    }

    /// Applies the sizes that indices have implied, and checks their sum.
    pub(super) fn finish_distances(&mut self) -> Result {
        let mut total = 0;
        for ((variable, _), implied) in DISTANCES.into_iter().zip(self.implied_distances) {
            let Some((index, global)) = self.module.built_in(variable) else { continue };
            let length =
                self.module.declared_distances(global.storage, variable).unwrap_or(implied);
            self.module.globals[index].ty = Type::FLOAT.array(length.max(1));
            total += length;
        }
        ensure!(
            total <= MAX_DISTANCES,
            "there are more than {MAX_DISTANCES} clip and cull distances"
        );
        Ok(())
    }
}
