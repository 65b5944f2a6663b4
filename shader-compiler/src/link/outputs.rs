//! Assigns draw buffers to the fragment shader's outputs.

use super::{LinkedShader, Result, program_interface};
use crate::builtins::BuiltIn;
use crate::ir::Output;
use crate::limits::{MAX_DRAW_BUFFERS, MAX_DUAL_SOURCE_DRAW_BUFFERS};
use crate::lower::{Binding, GlobalWord};
use crate::module::{Global, Module};
use crate::reflection::{ColorSlot, Located};
use crate::types::Storage;
use rustc_hash::FxHashMap;

pub(super) fn link(
    fragment: &mut LinkedShader,
    bindings: &[(String, ColorSlot)],
) -> Result<Vec<Located>> {
    let LinkedShader { module, interface, .. } = fragment;
    let slots = place(module, bindings)?;
    let mut located = Vec::new();
    for (global, output) in module.variables(Storage::Output) {
        let slot = slots.get(&global).copied();
        let ColorSlot { location: first, index } = slot.unwrap_or_default();
        let size = output.ty.innermost().words();
        let color = |target: u32, word: u32| {
            let output = Output::Color { target: target as u8, component: (word % size) as u8 };
            (output, GlobalWord { global, word })
        };
        match output.built_in {
            Some(_) if !output.active => continue,
            Some(BuiltIn::FragDepth) => {
                interface.outputs.push((Output::Depth, GlobalWord { global, word: 0 }))
            }
            Some(BuiltIn::SampleMask) => {
                interface.outputs.push((Output::SampleMask, GlobalWord { global, word: 0 }))
            }
            Some(BuiltIn::FragColor) if module.broadcasts_color => {
                let words = 0..MAX_DRAW_BUFFERS * size;
                interface.outputs.extend(words.map(|word| color(word / size, word % size)));
            }
            built_in if index == 1 || built_in.is_some_and(BuiltIn::is_secondary_color) => {
                let second = |word| (Output::SecondColor(word as u8), GlobalWord { global, word });
                interface.outputs.extend((0..size).map(second));
            }
            _ => {
                let words = 0..output.ty.words();
                interface.outputs.extend(words.map(|word| color(first + word / size, word)));
            }
        }
        if output.decorations.fetches {
            interface.bindings[global] = Binding::FetchedColors { first_target: first };
        }
        let entries =
            program_interface::describe(output, module.stage, slot.map(|slot| slot.location));
        let color_index = slot.map(|slot| slot.index);
        located.extend(entries.into_iter().map(|entry| Located { color_index, ..entry }));
    }
    Ok(located)
}

/// Returns the slot of each output that the shader declares. It comes from the output's layout, or
/// else from the API, or else is the lowest that is free (EXT_blend_func_extended, section 14.2.3).
fn place(module: &Module, bindings: &[(String, ColorSlot)]) -> Result<FxHashMap<usize, ColorSlot>> {
    let declared = module.variables(Storage::Output).filter(|(_, it)| it.built_in.is_none());
    let mut outputs: Vec<_> =
        declared.map(|(global, output)| (global, output, chosen_slot(output, bindings))).collect();
    outputs.sort_by_key(|(.., chosen)| chosen.is_none());

    let (mut taken, mut active) = ([0; 2], [0; 2]);
    let mut slots = FxHashMap::default();
    for (global, output, chosen) in outputs {
        let name = &output.name;
        let mut candidates = (0..MAX_DRAW_BUFFERS).map(|location| ColorSlot { location, index: 0 });
        let is_free = |&slot: &_| locations(output, slot).is_some_and(|mask| mask & taken[0] == 0);
        let slot = chosen.or_else(|| candidates.find(is_free));
        let Some((slot, mask)) = slot.and_then(|slot| Some((slot, locations(output, slot)?)))
        else {
            return Err(format!("output `{name}` does not fit in the draw buffers"));
        };
        let index = slot.index as usize;
        if mask & taken[index] != 0 {
            return Err(format!("output `{name}` shares a location and an index with another"));
        }
        taken[index] |= mask;
        active[index] |= if output.active { mask } else { 0 };
        slots.insert(global, slot);
    }
    if active[1] != 0 && active[0] >> MAX_DUAL_SOURCE_DRAW_BUFFERS != 0 {
        return Err("a shader with an output of index 1 can write only location 0".into());
    }
    Ok(slots)
}

fn chosen_slot(output: &Global, bindings: &[(String, ColorSlot)]) -> Option<ColorSlot> {
    let index = output.decorations.index.unwrap_or(0);
    let declared = output.decorations.location.map(|location| ColorSlot { location, index });
    let names_it = |name: &str| {
        name == output.name
            || output.ty.is_array() && name.strip_suffix("[0]") == Some(&output.name)
    };
    declared.or_else(|| bindings.iter().rfind(|(name, _)| names_it(name)).map(|&(_, slot)| slot))
}

/// Returns a mask of the locations that the output takes from `slot` on, or `None` if they do not
/// all exist.
fn locations(output: &Global, slot: ColorSlot) -> Option<u32> {
    let count = output.ty.elements();
    let fits = slot.location.saturating_add(count) <= ColorSlot::locations(slot.index)?;
    fits.then(|| ((1 << count) - 1) << slot.location)
}
