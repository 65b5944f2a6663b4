//! The default uniform block: its words, its locations, and the slots of its opaque types.

use rustc_hash::FxHashMap;

use super::locations::{LocationRange, ensure_disjoint};
use super::matching::{Precisions, difference, merge, same_type};
use super::{
    Declaration, LinkedShader, ResourceBases, ResourceCounter, Result, counters, resource,
};
use crate::limits::*;
use crate::lower::{Binding, atomic_counter_handle};
use crate::module::Global;
use crate::options::{Stage, Version};
use crate::reflection::{BasicType, Reflection, Uniform, UniformStorage};
use crate::types::layout::{Layout, Leaf};
use crate::types::{Storage, Type};

/// The merged declarations of one uniform from all the stages.
pub(super) struct DeclaredUniform<'a> {
    pub global: &'a Global,
    location: Option<u32>,
    pub binding: Option<u32>,
    pub offset: Option<u32>,
    pub referenced_by: Vec<Stage>,
    /// The declarations that are active.
    users: Vec<Declaration>,
}

impl DeclaredUniform<'_> {
    pub fn is_active(&self) -> bool {
        !self.users.is_empty()
    }

    fn location_count(&self) -> u32 {
        let has_location = |ty| ty != BasicType::AtomicCounter && self.global.built_in.is_none();
        self.global.ty.sum_over_basic_types(&|ty| has_location(ty).into())
    }
}

pub(super) fn link(
    shaders: &mut [LinkedShader],
    bases: ResourceBases,
    reflection: &mut Reflection,
) -> Result {
    let mut uniforms = gather(shaders)?;
    assign_locations(&mut uniforms)?;
    reflection.inactive_locations = (uniforms.iter().filter(|uniform| !uniform.is_active()))
        .filter_map(|uniform| uniform.location.map(|first| first..first + uniform.location_count()))
        .collect();
    reflection.counter_buffers = counters::buffers(&uniforms)?;
    for uniform in uniforms.iter().filter(|uniform| uniform.is_active()) {
        let binding = place(uniform, bases, reflection);
        for &Declaration { shader, global } in &uniform.users {
            shaders[shader].interface.bindings[global] = binding.clone();
        }
    }
    Ok(())
}

fn gather<'a>(shaders: &[LinkedShader<'a>]) -> Result<Vec<DeclaredUniform<'a>>> {
    let mut usage = [
        ResourceCounter::new("uniform components", MAX_UNIFORM_VECTORS * 4, u32::MAX),
        ResourceCounter::new("samplers", MAX_TEXTURES_PER_STAGE, MAX_COMBINED_TEXTURES),
        ResourceCounter::new("images", MAX_IMAGES_PER_STAGE, MAX_COMBINED_IMAGES),
        ResourceCounter::new("atomic counters", MAX_ATOMIC_COUNTERS, MAX_ATOMIC_COUNTERS),
    ];
    let counter_of = |ty| match ty {
        BasicType::Numeric { .. } => 0,
        BasicType::Sampler(_) => 1,
        BasicType::Image(_) => 2,
        BasicType::AtomicCounter => 3,
    };
    let mut all = Vec::new();
    let mut positions = FxHashMap::default();
    for (shader, &LinkedShader { module, .. }) in shaders.iter().enumerate() {
        for (index, global) in module.variables(Storage::Uniform) {
            let (name, decorations) = (&global.name, global.decorations);
            let position = *positions.entry(name).or_insert_with(|| {
                let (location, binding, offset, referenced_by, users) = Default::default();
                all.push(DeclaredUniform {
                    global,
                    location,
                    binding,
                    offset,
                    referenced_by,
                    users,
                });
                all.len() - 1
            });
            let declared = &mut all[position];
            ensure_same(global, declared.global, module.version)?;
            merge(&mut declared.location, decorations.location, "location", name)?;
            merge(&mut declared.binding, decorations.binding, "binding", name)?;
            merge(&mut declared.offset, decorations.offset, "offset", name)?;
            if !global.active {
                continue;
            }
            declared.users.push(Declaration { shader, global: index });
            declared.referenced_by.push(module.stage);
            for (kind, counter) in usage.iter_mut().enumerate() {
                let words = |ty| if counter_of(ty) == kind { Type::Basic(ty).words() } else { 0 };
                counter.add(module.stage, global.ty.sum_over_basic_types(&words))?;
            }
        }
    }
    Ok(all)
}

fn ensure_same(a: &Global, b: &Global, version: Version) -> Result {
    let name = &a.name;
    if !same_type(&a.ty, &b.ty, Precisions::Ignore) {
        return Err(format!("uniform `{name}` has different types in different shaders"));
    }
    // GLSL ES 1.00 asks for equal precision only where both shaders use the uniform.
    let matters = version > Version::Es100 || (a.referenced && b.referenced);
    if matters
        && (a.decorations.precision != b.decorations.precision
            || !same_type(&a.ty, &b.ty, Precisions::Compare))
    {
        return Err(format!("uniform `{name}` has different precisions in different shaders"));
    }
    match difference(a.decorations, b.decorations, Precisions::Ignore) {
        Some(what) => Err(format!("the shaders disagree on the {what} of `{name}`")),
        None => Ok(()),
    }
}

/// Assigns locations. A declared location is reserved even if its uniform is not active, and the
/// other uniforms fill the gaps.
fn assign_locations(uniforms: &mut [DeclaredUniform]) -> Result {
    let declared = uniforms.iter().filter_map(|uniform| {
        let (first, owner) = (uniform.location?, &uniform.global.name);
        Some(LocationRange { first, count: uniform.location_count(), owner })
    });
    let mut reserved: Vec<LocationRange> = declared.collect();
    ensure_disjoint(&mut reserved, "uniform location")?;
    if let Some(range) = reserved.last().filter(|range| range.end() > MAX_UNIFORM_LOCATIONS) {
        let name = range.owner;
        return Err(format!(
            "`{name}` does not fit in the {MAX_UNIFORM_LOCATIONS} uniform locations"
        ));
    }
    let mut total: u32 = reserved.iter().map(|range| range.count).sum();
    let (mut next, mut ahead) = (0, &reserved[..]);
    for uniform in uniforms.iter_mut().filter(|it| it.is_active() && it.location.is_none()) {
        let count = uniform.location_count();
        while let [range, rest @ ..] = ahead
            && range.first < next + count
        {
            (next, ahead) = (range.end(), rest);
        }
        uniform.location = (count > 0).then_some(next);
        next += count;
        total += count;
    }
    if total > MAX_UNIFORM_LOCATIONS && !reserved.is_empty() {
        return Err(format!("the uniforms exceed the limit of {MAX_UNIFORM_LOCATIONS} locations"));
    }
    Ok(())
}

/// Allocates a uniform's words and slots. A member of an opaque type keeps a word that nothing
/// reads, so that one offset indexes both the words and the handles.
fn place(uniform: &DeclaredUniform, bases: ResourceBases, reflection: &mut Reflection) -> Binding {
    let Global { name, ty, built_in, .. } = uniform.global;
    let first_word = reflection.default_uniform_words;
    let mut handles = vec![0; if ty.contents().opaque { ty.words() as usize } else { 0 }];
    let mut location = uniform.location;
    for leaf in Layout::TIGHT.leaves(name, ty) {
        let storage = match leaf.ty {
            _ if built_in.is_some() => UniformStorage::BuiltIn,
            BasicType::Numeric { .. } => {
                reflection.default_uniform_words = first_word + ty.words();
                UniformStorage::Default { first_word: first_word + leaf.offset }
            }
            _ => {
                let handles = &mut handles[leaf.offset as usize..][..leaf.elements() as usize];
                place_opaque(uniform, &leaf, handles, bases, reflection)
            }
        };
        let resource = resource(&leaf, &uniform.referenced_by);
        reflection.uniforms.push(Uniform { resource, storage, location });
        location = location.map(|location| location + leaf.elements());
    }
    match built_in {
        Some(_) => Binding::Private,
        None => Binding::Uniform {
            first_word: bases.uniform_word + first_word,
            handles: (!handles.is_empty()).then(|| handles.into()),
        },
    }
}

fn place_opaque(
    uniform: &DeclaredUniform,
    leaf: &Leaf,
    handles: &mut [u32],
    bases: ResourceBases,
    reflection: &mut Reflection,
) -> UniformStorage {
    let mut take_slots = |ty, slots: &mut Vec<_>, bound_units: &mut Vec<u32>, base: u32| {
        let first_slot = slots.len() as u32;
        for (handle, element) in handles.iter_mut().zip(0..) {
            *handle = base + first_slot + element;
            slots.push(ty);
            bound_units.push(uniform.binding.map_or(0, |first| first + leaf.offset + element));
        }
        first_slot
    };
    let Reflection { texture_slots, texture_units, image_slots, image_units, .. } = reflection;
    match leaf.ty {
        BasicType::Sampler(ty) => UniformStorage::Texture {
            first_slot: take_slots(ty, texture_slots, texture_units, bases.texture_slot),
        },
        BasicType::Image(ty) => UniformStorage::Image {
            first_slot: take_slots(ty, image_slots, image_units, bases.image_slot),
        },
        _ => {
            let buffers = &mut reflection.counter_buffers;
            let buffer = buffers.partition_point(|it| it.binding < uniform.binding.unwrap_or(0));
            buffers[buffer].members.push(reflection.uniforms.len() as u32);
            let slot = bases.storage_slot + (reflection.storage_blocks.len() + buffer) as u32;
            let offset = uniform.offset.unwrap_or(0) + leaf.offset * 4;
            for (handle, element) in handles.iter_mut().zip(0..) {
                *handle = atomic_counter_handle(slot, offset + element * 4);
            }
            let array_stride = leaf.array_length.map_or(0, |_| 4);
            UniformStorage::Counter { buffer: buffer as u32, offset, array_stride }
        }
    }
}
