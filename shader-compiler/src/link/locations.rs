//! The locations of inputs, outputs and uniforms: GLSL ES 3.20, sections 4.4.1 to 4.4.3.

use super::matching::vertex_type;
use super::{Result, listing};
use crate::builtins::Variable;
use crate::limits::{MAX_PATCH_COMPONENTS, MAX_VARYING_COMPONENTS, MAX_VARYING_VECTORS};
use crate::module::{Global, Module};
use crate::options::Stage;
use crate::types::{Storage, Type};

/// Consecutive locations, and the variable that declares them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span<'a> {
    pub first: u32,
    pub count: u32,
    pub owner: &'a str,
}

impl Span<'_> {
    pub fn end(&self) -> u32 {
        self.first.saturating_add(self.count)
    }
}

/// Sorts them, and makes sure that none overlap.
pub(super) fn ensure_disjoint(spans: &mut [Span], what: &str) -> Result {
    spans.sort_by_key(|span| span.first);
    match spans.windows(2).find(|pair| pair[0].end() > pair[1].first) {
        Some([a, b]) => Err(format!("`{}` and `{}` share {what} {}", a.owner, b.owner, b.first)),
        _ => Ok(()),
    }
}

/// How many locations an input or output takes.
pub(super) fn count(ty: &Type) -> u32 {
    ty.sum_over_basic_types(&|basic| Type::Basic(basic).shape().map_or(1, |it| it.columns.into()))
}

/// What an input or output declares: for a block, one span a member of its first element.
pub(super) fn spans(global: &Global) -> Vec<Span<'_>> {
    let (owner, mut next) = (listing::prefix(global), global.decorations.location);
    let Some(block) = global.ty.innermost().as_struct().filter(|_| global.is_block) else {
        return Vec::from_iter(next.map(|first| Span {
            first,
            count: count(vertex_type(global)),
            owner,
        }));
    };
    let members = block.members.iter().filter_map(|member| {
        let first = member.decorations.location.or(next)?;
        let span = Span { first, count: count(&member.ty), owner: &member.name };
        next = Some(span.end());
        Some(span)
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
            .filter(|(_, it)| it.built_in.is_none_or(Variable::is_distances))
        {
            let mut declared = spans(global);
            if let Some(last) = declared.last_mut().filter(|_| global.is_block) {
                let ty = vertex_type(global);
                last.count = last.count.saturating_add(count(ty) - count(ty.innermost()));
            }
            let patch_locations =
                if global.decorations.patch { MAX_PATCH_COMPONENTS / 4 } else { 0 };
            let limit = MAX_VARYING_VECTORS + patch_locations;
            if let Some(span) = declared.iter().find(|span| span.end() > limit) {
                return Err(format!("`{}` does not fit in the {limit} locations", span.owner));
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
