//! The fragment shader's outputs.

use super::{Unit, listing};
use crate::builtins::Variable;
use crate::ir::Output;
use crate::limits::MAX_DRAW_BUFFERS;
use crate::lower::Source;
use crate::module::Storage;
use crate::reflection::Located;

/// The checker has made sure that the locations exist and do not overlap.
pub(super) fn link(fragment: &mut Unit) -> Vec<Located> {
    let Unit { module, interface, .. } = fragment;
    let mut located = Vec::new();
    for (global, output) in module.variables(Storage::Output) {
        let first = output.decorations.location.unwrap_or(0);
        let size = output.ty.innermost().words();
        let color = |target: u32, word: u32| {
            let output = Output::Color { target: target as u8, component: (word % size) as u8 };
            (output, Source { global, word })
        };
        match output.built_in {
            Some(_) if !output.active => continue,
            Some(Variable::FragDepth) => {
                interface.outputs.push((Output::Depth, Source { global, word: 0 }))
            }
            Some(Variable::SampleMask) => {
                interface.outputs.push((Output::SampleMask, Source { global, word: 0 }))
            }
            Some(Variable::FragColor) if module.broadcasts_color => {
                let words = 0..MAX_DRAW_BUFFERS * size;
                interface.outputs.extend(words.map(|word| color(word / size, word % size)));
            }
            _ => {
                let words = 0..output.ty.words();
                interface.outputs.extend(words.map(|word| color(first + word / size, word)));
            }
        }
        let location = output.built_in.is_none().then_some(first);
        located.extend(listing::describe(output, module.stage, location));
    }
    located
}
