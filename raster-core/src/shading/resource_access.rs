//! The interpreter's actions that reach beyond registers: arrays, buffers and textures.

use super::code::{Action, ArrayRange, Instruction, SampleSlots, Slot};
use super::interpreter::Active;
use super::{BATCH_VECTORS, LaneSet, Machine, Resources};
use crate::sampling::{self, BoundTexture, MinifiedCounts};
use crate::simd::{I32, Mask, Simd, Vector, enter, set_bits, unroll};
use tegula_shader::ir::Buffer;

/// How many lookups one instruction made in a texture without mipmaps, in one batch.
pub(crate) struct MinifiedLookups {
    /// The address of the [`BoundTexture`], which identifies it within a draw.
    pub texture_address: usize,
    pub counts: MinifiedCounts,
}

impl Machine {
    #[inline(always)]
    pub(super) fn access_memory<S: Simd>(
        &mut self,
        instruction: &Instruction,
        resources: &Resources,
        active: &Active,
    ) {
        let Instruction { action, result, operands: [first, second, _], .. } = *instruction;
        let vectors = active.vectors_of(result);
        let stride = resources.code.private_words;
        match action {
            Action::GetElement(array) => {
                for vector in set_bits(vectors) {
                    let value = self.get_element::<S>(array, stride, first, vector);
                    self.set(result, vector, value);
                }
            }
            Action::SetElement(array) => {
                for vector in set_bits(active.vectors) {
                    let lanes = active.lanes.0[vector];
                    self.set_element::<S>(array, stride, [first, second], vector, lanes);
                }
            }
            Action::Load(buffer) => {
                for vector in set_bits(vectors) {
                    let value = self.load::<S>(resources, buffer, first, vector);
                    self.set(result, vector, value);
                }
            }
            Action::TextureSize { component } => {
                for vector in set_bits(vectors) {
                    let [slots, levels] = [first, second].map(|at| self.registers[at.at(vector)].0);
                    self.registers[result.at(vector)].0 = std::array::from_fn(|lane| {
                        resources.texture_size(slots[lane], levels[lane], component)
                    });
                }
            }
            Action::Sample(index) => {
                self.sample::<S>(&resources.code.samples[index as usize], first, resources, active);
            }
            Action::ImageSize { component } => {
                for vector in set_bits(vectors) {
                    let sizes = self
                        .vector(first, vector)
                        .0
                        .map(|slot| resources.memory.image_size(slot, component));
                    self.registers[result.at(vector)].0 = sizes;
                }
            }
            Action::StageInput => {
                for vector in set_bits(vectors) {
                    let word = self.read_by_group::<S>(
                        resources.stage_input,
                        I32(self.get(first, vector)),
                        vector,
                    );
                    self.set(result, vector, word);
                }
            }
            Action::Access(index) => enter!(
                S as storage,
                #[inline(always)]
                || {
                    self.access::<S>(
                        &resources.code.accesses[index as usize],
                        first,
                        resources,
                        active.lanes,
                    )
                },
            ),
            Action::Emit(index) => {
                let outputs = &resources.code.emits[index as usize];
                for vector in set_bits(active.vectors) {
                    self.emitter.emit(outputs, &self.registers, vector, active.lanes.0[vector]);
                }
            }
            Action::EndPrimitive => self.emitter.end_strips(&active.lanes),
            _ => unreachable!("{action:?} touches only registers"),
        }
    }

    #[inline(always)]
    fn get_element<S: Simd>(
        &self,
        array: ArrayRange,
        stride: usize,
        index: Slot,
        vector: usize,
    ) -> S {
        let elements = &self.private[array.in_vector(vector, stride)];
        if index.is_uniform() {
            let element = elements.get(self.registers[index.at(0)].0[0] as usize);
            return S::load(element.unwrap_or(&Vector::ZERO));
        }
        let index = I32(self.get::<S>(index, vector));
        let offsets = (index.shift_left(4) + I32::load(&Vector::IOTA)).shift_left(2);
        let words = I32(S::gather(bytemuck::cast_slice(elements), offsets.0));
        words.when(index.unsigned_le(I32::from_bits(array.len - 1)), 0).0
    }

    #[inline(always)]
    fn set_element<S: Simd>(
        &mut self,
        array: ArrayRange,
        stride: usize,
        [index, value]: [Slot; 2],
        vector: usize,
        lanes: u16,
    ) {
        let elements = &mut self.private[array.in_vector(vector, stride)];
        let (indices, values) =
            (&self.registers[index.at(vector)], &self.registers[value.at(vector)]);
        if !index.is_uniform() {
            for lane in set_bits(lanes.into()) {
                if let Some(element) = elements.get_mut(indices.0[lane] as usize) {
                    element.0[lane] = values.0[lane];
                }
            }
        } else if let Some(element) = elements.get_mut(indices.0[0] as usize) {
            *element =
                S::from_lane_bits(lanes).select(S::load(values), S::load(element)).to_vector();
        }
    }

    #[inline(always)]
    fn load<S: Simd>(
        &self,
        resources: &Resources,
        buffer: Buffer,
        offset: Slot,
        vector: usize,
    ) -> S {
        let first_offset = self.registers[offset.at(vector)].0[0];
        let offsets = I32(self.get::<S>(offset, vector));
        let bytes = resources.bytes(buffer);
        if offsets.eq(I32::from_bits(first_offset)).all() || bytes.len() < 4 {
            return S::splat(resources.load(buffer, first_offset));
        }
        let last = (bytes.len() - 4).min(i32::MAX as usize) as i32;
        I32(S::gather(bytes, offsets.0)).when(offsets.unsigned_le(last), 0).0
    }

    #[inline(always)]
    fn sample<S: Simd>(
        &mut self,
        slots: &SampleSlots,
        texture: Slot,
        resources: &Resources,
        active: &Active,
    ) {
        if texture.is_uniform() {
            let texture = resources.texture(self.registers[texture.at(0)].0[0]);
            return self.sample_one::<S>(slots, texture, active.vectors, &active.lanes);
        }
        enter!(
            S as divergent_textures,
            #[inline(always)]
            || self.sample_each::<S>(slots, texture, resources, active),
        );
    }

    /// Serves lanes that name different textures: samples each texture in turn, and keeps the
    /// results of its own lanes.
    #[inline(always)]
    fn sample_each<S: Simd>(
        &mut self,
        slots: &SampleSlots,
        texture: Slot,
        resources: &Resources,
        active: &Active,
    ) {
        let mut kept = [[Vector::ZERO; BATCH_VECTORS]; 4];
        let mut remaining = active.lanes;
        while let Some((slot, lanes)) = self.take_same_value::<S>(texture, &mut remaining) {
            self.sample_one::<S>(slots, resources.texture(slot), lanes.vectors::<S>(), &lanes);
            for (kept, result) in kept.iter_mut().zip(slots.results) {
                let Some(result) = result else { continue };
                for vector in set_bits(lanes.vectors::<S>()) {
                    let mask = Mask::<S>::from_bits(lanes.0[vector]);
                    let new = I32(self.get::<S>(result, vector));
                    kept[vector] = new.when(mask, I32::load(&kept[vector])).to_vector();
                }
            }
        }
        for (kept, result) in kept.iter().zip(slots.results) {
            if let Some(result) = result {
                self.registers[result.at(0)..][..BATCH_VECTORS].copy_from_slice(kept);
            }
        }
    }

    /// Takes from `remaining` the lanes in which `slot` has the same value as in the first of them.
    /// Returns that value and those lanes.
    #[inline(always)]
    pub(super) fn take_same_value<S: Simd>(
        &self,
        slot: Slot,
        remaining: &mut LaneSet,
    ) -> Option<(u32, LaneSet)> {
        let vectors = remaining.vectors::<S>();
        let leader = set_bits(vectors).next()?;
        let value = self.vector(slot, leader).0[remaining.0[leader].trailing_zeros() as usize];
        let mut lanes = *remaining;
        for vector in set_bits(if slot.is_uniform() { 0 } else { vectors }) {
            lanes.0[vector] &= self.get::<S>(slot, vector).ieq(S::splat(value)).sign_bits();
        }
        *remaining = remaining.without(lanes);
        Some((value, lanes))
    }

    #[inline(always)]
    fn sample_one<S: Simd>(
        &mut self,
        slots: &SampleSlots,
        texture: Option<&BoundTexture>,
        vectors: u32,
        lanes: &LaneSet,
    ) {
        assert!(slots.fits(&self.registers));
        self.texel_bytes += texture
            .map_or(0, |texture| texture.bytes_per_lookup(&slots.lookup.lod) * lanes.count());
        let base = self.registers.as_mut_ptr();
        // SAFETY: each slot's vectors are in bounds, as just checked, and `SampleSlots::place` has
        // checked that no result overlaps another or an operand.
        let (lookup, results) = unsafe {
            let run = |slot: Slot| {
                std::ptr::slice_from_raw_parts_mut(base.add(slot.at(0)), BATCH_VECTORS)
            };
            (
                slots.lookup.map(|slot| &*run(slot)),
                unroll!(at in [0, 1, 2, 3] => slots.results[at].map(|slot| &mut *run(slot))),
            )
        };
        if let (Some(minified), Some(texture)) = (&mut self.minified, texture) {
            let counts = sampling::count_minified::<S>(texture, &lookup, vectors, &lanes.0);
            let texture_address = std::ptr::from_ref(texture).addr();
            minified.extend(counts.map(|counts| MinifiedLookups { texture_address, counts }));
        }
        match texture {
            Some(texture) => sampling::sample::<S>(texture, &lookup, vectors, &lanes.0, results),
            None => results.into_iter().flatten().for_each(|result| result.fill(Vector::ZERO)),
        }
    }
}

impl ArrayRange {
    #[inline(always)]
    fn in_vector(self, vector: usize, stride: usize) -> std::ops::Range<usize> {
        let first = vector * stride + self.first as usize;
        first..first + self.len as usize
    }
}
