//! The locations of inputs, outputs and uniforms: GLSL ES 3.20, sections 4.4.1 to 4.4.3.

use super::matching::vertex_type;
use super::{Result, program_interface};
use crate::builtins::BuiltIn;
use crate::limits::{MAX_PATCH_COMPONENTS, MAX_VARYING_COMPONENTS, MAX_VARYING_VECTORS};
use crate::module::{Global, Module};
use crate::options::Stage;
use crate::types::{Storage, Type};

/// Consecutive locations, and the variable that declares them.
#[derive(Clone, Copy, Debug)]
pub(super) struct LocationRange<'a> {
    pub first: u32,
    pub count: u32,
    pub owner: &'a str,
}

impl LocationRange<'_> {
    pub fn end(&self) -> u32 {
        self.first.saturating_add(self.count)
    }
}

/// Sorts the ranges, and fails if any two overlap.
pub(super) fn ensure_disjoint(ranges: &mut [LocationRange], what: &str) -> Result {
    ranges.sort_by_key(|range| range.first);
    match ranges.windows(2).find(|pair| pair[0].end() > pair[1].first) {
        Some([a, b]) => Err(format!("`{}` and `{}` share {what} {}", a.owner, b.owner, b.first)),
        _ => Ok(()),
    }
}

/// Returns the number of locations that an input or output of this type takes.
pub(super) fn count(ty: &Type) -> u32 {
    ty.sum_over_basic_types(&|basic| Type::Basic(basic).shape().map_or(1, |it| it.columns.into()))
}

/// Returns the locations that an input or output declares. A block has one range for each member of
/// its first element.
pub(super) fn ranges(global: &Global) -> Vec<LocationRange<'_>> {
    let (owner, mut next) = (program_interface::prefix(global), global.decorations.location);
    let Some(block) = global.ty.innermost().as_struct().filter(|_| global.is_block) else {
        return Vec::from_iter(next.map(|first| LocationRange {
            first,
            count: count(vertex_type(global)),
            owner,
        }));
    };
    let members = block.members.iter().filter_map(|member| {
        let first = member.decorations.location.or(next)?;
        let range = LocationRange { first, count: count(&member.ty), owner: &member.name };
        next = Some(range.end());
        Some(range)
    });
    members.collect()
}

/// Checks the variables through which a stage meets its neighbours.
pub(super) fn check_interface(module: &Module) -> Result {
    let stage = module.stage.name();
    for (storage, outermost, what) in
        [(Storage::Input, Stage::Vertex, "inputs"), (Storage::Output, Stage::Fragment, "outputs")]
    {
        if module.stage == outermost {
            continue;
        }
        let mut taken = Vec::new();
        let [mut words, mut patch_words] = [0_u32; 2];
        for (_, global) in module
            .variables(storage)
            .filter(|(_, it)| it.built_in.is_none_or(BuiltIn::is_distances))
        {
            let mut declared = ranges(global);
            if let Some(last) = declared.last_mut().filter(|_| global.is_block) {
                let ty = vertex_type(global);
                last.count = last.count.saturating_add(count(ty) - count(ty.innermost()));
            }
            let patch_locations =
                if global.decorations.patch { MAX_PATCH_COMPONENTS / 4 } else { 0 };
            let limit = MAX_VARYING_VECTORS + patch_locations;
            if let Some(range) = declared.iter().find(|range| range.end() > limit) {
                return Err(format!("`{}` does not fit in the {limit} locations", range.owner));
            }
            taken.append(&mut declared);
            if global.active {
                let total = if global.decorations.patch { &mut patch_words } else { &mut words };
                *total = total.saturating_add(vertex_type(global).words());
            }
        }
        ensure_disjoint(&mut taken, "location")?;
        if words > MAX_VARYING_COMPONENTS {
            return Err(format!(
                "the {stage} shader's {what} exceed the limit of {MAX_VARYING_VECTORS} vectors"
            ));
        }
        if patch_words > MAX_PATCH_COMPONENTS {
            return Err(format!(
                "the `patch` {what} exceed the limit of {MAX_PATCH_COMPONENTS} components"
            ));
        }
    }
    Ok(())
}
