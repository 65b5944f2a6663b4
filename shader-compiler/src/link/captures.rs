//! Transform feedback's varyings: OpenGL ES 3.2, section 11.1.2.1.

use rustc_hash::FxHashSet;

use super::{LinkRequest, LinkedShader, Result, program_interface, resource};
use crate::ir::Output;
use crate::limits::{
    MAX_CAPTURE_BUFFERS, MAX_INTERLEAVED_CAPTURE_COMPONENTS, MAX_SEPARATE_CAPTURE_COMPONENTS,
};
use crate::lower::GlobalWord;
use crate::module::Module;
use crate::reflection::Resource;
use crate::types::layout::Layout;
use crate::types::{Storage, Type};

pub(super) fn link(linked: &mut LinkedShader, request: &LinkRequest) -> Result<Vec<Resource>> {
    if request.separate_captures && request.captures.len() > MAX_CAPTURE_BUFFERS as usize {
        return Err(format!("transform feedback has only {MAX_CAPTURE_BUFFERS} buffers"));
    }
    let mut captured = FxHashSet::default();
    let mut resources = Vec::new();
    for name in request.captures {
        let Some((resource, first)) = find(linked.module, name) else {
            return Err(format!("transform feedback names `{name}`, which is not an output"));
        };
        let words = Type::Basic(resource.ty).words() * resource.array_length.unwrap_or(1);
        let (used, limit) = match request.separate_captures {
            true => (words, MAX_SEPARATE_CAPTURE_COMPONENTS),
            false => (captured.len() as u32 + words, MAX_INTERLEAVED_CAPTURE_COMPONENTS),
        };
        if used > limit {
            return Err(format!(
                "`{name}` exceeds transform feedback's limit of {limit} components"
            ));
        }
        for word in first.word..first.word + words {
            let source = GlobalWord { word, ..first };
            linked.interface.outputs.push((Output::Capture(captured.len() as u32), source));
            if !captured.insert(source) {
                return Err(format!("transform feedback captures `{name}` twice"));
            }
        }
        resources.push(resource);
    }
    Ok(resources)
}

/// Finds the output, member or element that has this name, and its first word.
fn find(module: &Module, name: &str) -> Option<(Resource, GlobalWord)> {
    let subscripted = name.strip_suffix(']').and_then(|name| name.rsplit_once('['));
    for (global, output) in module.variables(Storage::Output) {
        let prefix = program_interface::prefix(output);
        if !name.starts_with(prefix) {
            continue;
        }
        for leaf in Layout::TIGHT.leaves(prefix, &output.ty) {
            if leaf.name == name {
                return Some((resource(&leaf, &[]), GlobalWord { global, word: leaf.offset }));
            }
            if let Some((_, index)) = subscripted.filter(|(array, _)| *array == leaf.name) {
                let index = index.parse().ok().filter(|&index| Some(index) < leaf.array_length)?;
                let word = leaf.offset + index * Type::Basic(leaf.ty).words();
                let element =
                    Resource { name: name.to_owned(), array_length: None, ..resource(&leaf, &[]) };
                return Some((element, GlobalWord { global, word }));
            }
        }
    }
    None
}
