//! The inputs and outputs of a program, as the API lists them: OpenGL ES 3.2, section 7.3.1.1.

use super::locations::{self, LocationRange};
use super::matching::vertex_type;
use super::resource;
use crate::module::{Global, Module};
use crate::options::Stage;
use crate::reflection::Located;
use crate::types::layout::Layout;
use crate::types::{Storage, Type};

/// Returns the start of the names of a variable's parts. A block with an instance name goes by its
/// block name, and one without has no prefix.
pub(super) fn prefix(global: &Global) -> &str {
    match global.ty.innermost().as_struct() {
        Some(block) if global.is_block && !global.name.is_empty() => &block.name,
        _ => &global.name,
    }
}

pub(super) fn list(module: &Module, storage: Storage) -> Vec<Located> {
    let active = module.variables(storage).map(|(_, global)| global).filter(|it| it.active);
    active.flat_map(|global| describe(global, module.stage, global.decorations.location)).collect()
}

pub(super) fn describe(global: &Global, stage: Stage, location: Option<u32>) -> Vec<Located> {
    let mut entries = Vec::new();
    let mut add = |name: &str, ty: &Type, mut location: Option<u32>, is_per_patch| {
        for leaf in Layout::TIGHT.leaves(name, ty) {
            let resource = resource(&leaf, &[stage]);
            entries.push(Located { resource, location, color_index: None, is_per_patch });
            let size = locations::count(&Type::Basic(leaf.ty)) * leaf.elements();
            location = location.map(|location| location + size);
        }
    };
    match global.ty.innermost().as_struct().filter(|_| global.is_block) {
        Some(block) => {
            let dot = if global.name.is_empty() { "" } else { "." };
            let mut ranges = locations::ranges(global).into_iter();
            for member in &block.members {
                let name = format!("{}{dot}{}", prefix(global), member.name);
                let location = ranges.next().map(|LocationRange { first, .. }| first);
                add(
                    &name,
                    &member.ty,
                    location,
                    global.decorations.patch || member.decorations.patch,
                );
            }
        }
        // All vertices share the locations, so one stands for them all.
        None if global.per_vertex && !matches!(vertex_type(global), Type::Basic(_)) => {
            add(&format!("{}[0]", global.name), vertex_type(global), location, false);
        }
        None => add(&global.name, &global.ty, location, global.decorations.patch),
    }
    entries
}
