//! The default uniform block and the texture slots.

use rustc_hash::FxHashMap;

use super::matching::same_type;
use super::{Result, Unit};
use crate::Version;
use crate::layout::Layout;
use crate::limits::{MAX_COMBINED_TEXTURES, MAX_TEXTURES_PER_STAGE, MAX_UNIFORM_VECTORS};
use crate::lower::Binding;
use crate::module::{Global, Storage};
use crate::reflection::{BasicType, Reflection, Uniform, UniformStorage};

/// An active uniform that has its place.
struct Placed {
    binding: Binding,
    textures: u32,
}

pub(super) fn link(units: &mut [Unit], reflection: &mut Reflection) -> Result {
    let mut declared: FxHashMap<&str, &Global> = FxHashMap::default();
    let mut placed: FxHashMap<&str, Placed> = FxHashMap::default();
    let mut all_textures = 0;
    for Unit { module, interface } in units {
        let (mut words, mut textures) = (0, 0);
        let stage = module.stage.name();
        for (index, uniform) in module.variables(Storage::Uniform) {
            if let Some(other) = declared.insert(&uniform.name, uniform) {
                ensure_same(uniform, other, module.version)?;
            }
            if !uniform.active {
                continue;
            }
            let place = placed.entry(&uniform.name).or_insert_with(|| place(uniform, reflection));
            interface.bindings[index] = place.binding.clone();
            textures += place.textures;
            words += uniform.ty.words() - place.textures;
            if words > MAX_UNIFORM_VECTORS * 4 {
                return Err(format!(
                    "the {stage} shader's uniforms exceed the limit of {MAX_UNIFORM_VECTORS} vectors"
                ));
            }
            if textures > MAX_TEXTURES_PER_STAGE {
                return Err(format!(
                    "the {stage} shader exceeds the limit of {MAX_TEXTURES_PER_STAGE} samplers"
                ));
            }
        }
        all_textures += textures;
    }
    if all_textures > MAX_COMBINED_TEXTURES {
        return Err(format!("the program exceeds the limit of {MAX_COMBINED_TEXTURES} samplers"));
    }
    Ok(())
}

fn ensure_same(a: &Global, b: &Global, version: Version) -> Result {
    let name = &a.name;
    if !same_type(&a.ty, &b.ty, false) {
        return Err(format!("uniform `{name}` has different types in different shaders"));
    }
    // GLSL ES 1.00 asks for equal precision only where both shaders use the uniform.
    let matters = version > Version::Es100 || (a.referenced && b.referenced);
    if matters
        && (a.decorations.precision != b.decorations.precision || !same_type(&a.ty, &b.ty, true))
    {
        return Err(format!("uniform `{name}` has different precisions in different shaders"));
    }
    Ok(())
}

/// A sampler keeps a word of the variable that nothing reads, so that one offset serves both.
fn place(uniform: &Global, reflection: &mut Reflection) -> Placed {
    let first_word = reflection.default_uniform_words;
    let slots_before = reflection.texture_slots.len();
    let mut handles = vec![0; uniform.ty.words() as usize];
    for leaf in Layout::TIGHT.leaves(&uniform.name, &uniform.ty, uniform.decorations.precision) {
        let storage = match leaf.ty {
            _ if uniform.built_in.is_some() => UniformStorage::BuiltIn,
            BasicType::Sampler(sampler) => {
                let first_slot = reflection.texture_slots.len() as u32;
                for element in 0..leaf.elements() {
                    handles[(leaf.offset + element) as usize] = first_slot + element;
                    reflection.texture_slots.push(sampler);
                }
                UniformStorage::Texture { first_slot }
            }
            BasicType::Numeric { .. } => {
                reflection.default_uniform_words = first_word + uniform.ty.words();
                UniformStorage::Default { first_word: first_word + leaf.offset }
            }
        };
        reflection.uniforms.push(Uniform { resource: (&leaf).into(), storage });
    }
    let textures = (reflection.texture_slots.len() - slots_before) as u32;
    let binding = match uniform.built_in {
        Some(_) => Binding::DepthRange,
        None => Binding::Uniform { first_word, handles: (textures > 0).then(|| handles.into()) },
    };
    Placed { binding, textures }
}
