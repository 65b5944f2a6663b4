//! Assigns locations to the vertex shader's inputs.

use super::{LinkedShader, Result, program_interface};
use crate::ir::{Expression, Input};
use crate::limits::MAX_VERTEX_ATTRIBUTES;
use crate::lower::Binding;
use crate::module::Global;
use crate::options::Version;
use crate::reflection::Located;
use crate::types::Storage;

/// Returns the attribute's columns and rows.
fn size(attribute: &Global) -> (u8, u8) {
    attribute.ty.shape().map_or((1, 1), |shape| (shape.columns, shape.rows))
}

/// Returns a mask of the locations that the attribute takes from `first` on, or `None` if they do
/// not all exist.
fn locations(attribute: &Global, first: u32) -> Option<u32> {
    let columns = u32::from(size(attribute).0);
    (first <= MAX_VERTEX_ATTRIBUTES - columns).then(|| ((1 << columns) - 1) << first)
}

pub(super) fn link(vertex: &mut LinkedShader, bindings: &[(String, u32)]) -> Result<Vec<Located>> {
    let bound = |attribute: &Global| {
        let binding = bindings.iter().rfind(|(name, _)| *name == attribute.name);
        attribute.decorations.location.or(binding.map(|&(_, location)| location))
    };
    let inputs = || vertex.module.variables(Storage::Input);
    if vertex.module.version > Version::Es100 {
        let counts_inactive = vertex.module.policy.checks_inactive_attribute_aliases;
        let counted = inputs().filter(|(_, input)| input.active || counts_inactive);
        ensure_no_aliases(counted.filter_map(|(_, input)| Some((input, bound(input)?))))?;
    }
    let mut attributes: Vec<(usize, &Global)> =
        inputs().filter(|(_, input)| input.active).collect();
    // Bound attributes go first, and then those that need the most consecutive locations.
    attributes.sort_by_key(|(_, input)| (bound(input).is_none(), std::cmp::Reverse(size(input).0)));

    let mut taken = 0;
    let mut located = Vec::new();
    for (index, attribute) in attributes {
        let name = &attribute.name;
        let location = match attribute.built_in {
            Some(_) => None,
            None => {
                let is_free =
                    |&first: &u32| locations(attribute, first).is_some_and(|x| x & taken == 0);
                let first = bound(attribute).or_else(|| (0..MAX_VERTEX_ATTRIBUTES).find(is_free));
                let Some((first, mask)) = first.and_then(|n| Some((n, locations(attribute, n)?)))
                else {
                    return Err(format!(
                        "attribute `{name}` does not fit in the {MAX_VERTEX_ATTRIBUTES} locations"
                    ));
                };
                taken |= mask;
                vertex.interface.bindings[index] = Binding::Inputs(words(attribute, first as u8));
                Some(first)
            }
        };
        let entries = program_interface::describe(attribute, vertex.module.stage, location);
        located.extend(entries.into_iter().map(|entry| (index, entry)));
    }
    located.sort_by_key(|&(index, _)| index);
    Ok(located.into_iter().map(|(_, attribute)| attribute).collect())
}

/// Refuses attributes that share a location. Declarations count whether they are used or not (GLSL
/// ES 3.10, section 13.46).
fn ensure_no_aliases<'a>(bound: impl Iterator<Item = (&'a Global, u32)>) -> Result {
    let mut taken = 0;
    for (attribute, first) in bound {
        let mask = locations(attribute, first).unwrap_or(0);
        if mask & taken != 0 {
            return Err(format!("attribute `{}` shares a location with another", attribute.name));
        }
        taken |= mask;
    }
    Ok(())
}

fn words(attribute: &Global, first: u8) -> Vec<Expression> {
    let (columns, rows) = size(attribute);
    let column =
        |location| (0..rows).map(move |component| Input::Attribute { location, component });
    (first..first + columns).flat_map(column).map(Expression::Input).collect()
}
