//! The interpreter's accesses to storage buffers, shared memory and images.
//!
//! Every word that threads share is atomic, so shaders that race get some value and never undefined
//! behaviour.

use super::code::{AccessOperation, AccessSlots, AddressSpace, Slot};
use super::{BATCH_VECTORS, LaneSet, Machine, PerGroup, Resources};
use crate::resource::BoundImage;
use crate::simd::{I32, LANES, Simd, Vector, enter, set_bits, unroll};
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Release};
use tegula_shader::ir::AtomicOp;

/// The index of a word that is out of range.
const OUT_OF_RANGE: i32 = -1;

/// The words that sixteen lanes address.
#[derive(Clone, Copy)]
struct LaneAddresses<'a> {
    words: &'a [AtomicU32],
    indices: &'a Vector,
    /// Whether the words are out of reach of all other threads.
    is_private: bool,
}

impl Machine {
    /// Does a load, a store or an atomic operation in the `active` lanes. `slot` names the buffer
    /// or the image.
    #[inline(always)]
    pub(super) fn access<S: Simd>(
        &mut self,
        access: &AccessSlots,
        slot: Slot,
        resources: &Resources,
        active: LaneSet,
    ) {
        let mut remaining = active;
        if access.operation != AccessOperation::Load {
            remaining = remaining & self.side_effects;
        }
        if access.space == AddressSpace::SharedQuad {
            return enter!(
                S as shared_quads,
                #[inline(always)]
                || self.access_quads::<S>(access, resources.shared, &remaining),
            );
        }
        if access.space == AddressSpace::Shared && access.operation == AccessOperation::Load {
            return self.load_shared::<S>(access, resources.shared, &active);
        }
        for &result in access.results.iter().flatten() {
            for vector in set_bits(active.vectors::<S>()) {
                self.set(result, vector, S::splat(0));
            }
        }
        while let Some((slot, lanes)) = self.take_same_value::<S>(slot, &mut remaining) {
            if access.space != AddressSpace::Image {
                self.access_words::<S>(access, slot, resources, &lanes);
            } else if let Some(image) = resources.memory.image(slot) {
                for vector in set_bits(lanes.vectors::<S>()) {
                    self.access_texel::<S>(access, image, vector, lanes.0[vector % BATCH_VECTORS]);
                }
            }
        }
    }

    #[inline(always)]
    fn load_shared<S: Simd>(
        &mut self,
        access: &AccessSlots,
        shared: PerGroup<AtomicU32>,
        lanes: &LaneSet,
    ) {
        let PerGroup { words, words_each } = shared;
        // SAFETY: only this thread has the group's memory, and it stores nothing until we return.
        let words = unsafe { std::slice::from_raw_parts(words.as_ptr().cast(), words.len()) };
        let Some(result) = access.results[0] else { return };
        for vector in set_bits(lanes.vectors::<S>()) {
            let index = I32(self.get::<S>(access.address[0], vector)).shift_right(2);
            self.set(
                result,
                vector,
                self.read_by_group(PerGroup { words, words_each }, index, vector),
            );
        }
    }

    #[inline(always)]
    fn access_words<S: Simd>(
        &mut self,
        access: &AccessSlots,
        slot: u32,
        resources: &Resources,
        lanes: &LaneSet,
    ) {
        let is_private = access.space == AddressSpace::Shared;
        let words =
            if is_private { resources.shared.words } else { resources.memory.storage(slot) };
        for vector in set_bits(lanes.vectors::<S>()) {
            let lanes = lanes.0[vector % BATCH_VECTORS];
            let mut index = I32(self.get::<S>(access.address[0], vector)).shift_right(2);
            if is_private {
                let len = resources.shared.words_each as i32;
                index = (self.group::<S>(vector) * len + index).when(index.lt(len), OUT_OF_RANGE);
            }
            let at = LaneAddresses { words, indices: &index.to_vector(), is_private };
            let loaded = match access.operation {
                AccessOperation::Load => at.load::<S>(),
                AccessOperation::Store([value, ..]) => {
                    at.store::<S>(self.vector(value, vector), lanes);
                    continue;
                }
                AccessOperation::Atomic(op, operand) => {
                    S::load(&self.apply_atomic(at, op, operand, vector, lanes))
                }
            };
            self.assign(access.results[0], vector, lanes, loaded);
        }
    }

    #[inline(always)]
    fn access_texel<S: Simd>(
        &mut self,
        access: &AccessSlots,
        image: &BoundImage,
        vector: usize,
        lanes: u16,
    ) {
        let (info, count) = (image.format.info(), image.format.words());
        let [x, y, z] =
            unroll!(axis in [0, 1, 2] => I32(self.get::<S>(access.address[axis], vector)));
        let [width, height, layers] = unroll!(axis in [0, 1, 2] => image.extent[axis] as i32);
        let inside =
            x.unsigned_le(width - 1) & y.unsigned_le(height - 1) & z.unsigned_le(layers - 1);
        let first = ((z * height + y) * width + x) * count as i32;
        let indices =
            unroll!(word in [0, 1, 2, 3] => (first + word).when(inside, OUT_OF_RANGE).to_vector());
        let word = |word: usize| LaneAddresses {
            words: image.view.words(),
            indices: &indices[word],
            is_private: false,
        };
        match access.operation {
            AccessOperation::Load => {
                let mut words = [I32::splat(0); 4];
                for (index, loaded) in words.iter_mut().enumerate().take(count) {
                    *loaded = I32(word(index).load::<S>());
                }
                for (index, value) in info.unpack::<S>(&words).iter().enumerate() {
                    self.assign(access.results[index], vector, lanes, value.0);
                }
            }
            AccessOperation::Store(values) => {
                let color =
                    unroll!(index in [0, 1, 2, 3] => I32(self.get::<S>(values[index], vector)));
                for (index, packed) in info.pack(&color).iter().enumerate().take(count) {
                    word(index).store::<S>(&packed.to_vector(), lanes);
                }
            }
            AccessOperation::Atomic(op, operand) => {
                let old = self.apply_atomic(word(0), op, operand, vector, lanes);
                self.assign(access.results[0], vector, lanes, S::load(&old));
            }
        }
    }

    #[inline(always)]
    fn assign<S: Simd>(&mut self, result: Option<Slot>, vector: usize, lanes: u16, value: S) {
        if let Some(result) = result {
            self.set(
                result,
                vector,
                S::from_lane_bits(lanes).select(value, self.get(result, vector)),
            );
        }
    }

    /// Applies `op` in each lane in turn, and returns the value that each lane found.
    fn apply_atomic(
        &self,
        at: LaneAddresses,
        op: AtomicOp<Slot>,
        operand: Slot,
        vector: usize,
        lanes: u16,
    ) -> Vector {
        let (operands, mut found) = (&self.vector(operand, vector).0, Vector::ZERO);
        let mut remaining = u32::from(lanes);
        while let Some(leader) = set_bits(remaining).next() {
            // A run of lanes on one word, as on a counter, costs one exchange.
            let index = at.indices.0[leader];
            let end =
                set_bits(remaining).find(|&lane| at.indices.0[lane] != index).unwrap_or(LANES);
            let run = remaining & ((1 << end) - 1);
            remaining -= run;
            let Some(word) = at.word(leader) else { continue };
            let mut apply_run = |mut value: u32| {
                for lane in set_bits(run) {
                    found.0[lane] = value;
                    value = op
                        .map(|expected| self.vector(expected, vector).0[lane])
                        .apply(value, operands[lane]);
                }
                value
            };
            let mut old = word.load(Acquire);
            if at.is_private {
                word.store(apply_run(old), Release);
                continue;
            }
            while let Err(newer) = word.compare_exchange_weak(old, apply_run(old), AcqRel, Acquire)
            {
                old = newer;
            }
        }
        found
    }
}

impl LaneAddresses<'_> {
    #[inline(always)]
    fn word(&self, lane: usize) -> Option<&AtomicU32> {
        self.words.get(self.indices.0[lane % LANES] as usize)
    }

    /// Visits the word of each lane if all are in range, and returns whether they are.
    #[inline(always)]
    fn try_visit_all<S: Simd>(&self, mut visit: impl FnMut(usize, &AtomicU32)) -> bool {
        let last = self.words.len().min(i32::MAX as usize) as i32 - 1;
        let is_inside = last >= 0 && I32::<S>::load(self.indices).unsigned_le(last).all();
        if is_inside {
            for lane in 0..LANES {
                // SAFETY: every index was just found to be in bounds.
                visit(lane, unsafe { self.words.get_unchecked(self.indices.0[lane] as usize) });
            }
        }
        is_inside
    }

    #[inline(always)]
    fn load<S: Simd>(self) -> S {
        let read = |lane: usize| self.word(lane).map_or(0, |word| word.load(Acquire));
        if S::load(self.indices).ieq(S::splat(self.indices.0[0])).sign_bits() == u16::MAX {
            return S::splat(read(0));
        }
        let mut values = Vector::ZERO;
        if !self.try_visit_all::<S>(
            #[inline(always)]
            |lane, word| values.0[lane] = word.load(Acquire),
        ) {
            (0..LANES).for_each(|lane| values.0[lane] = read(lane));
        }
        S::load(&values)
    }

    #[inline(always)]
    fn store<S: Simd>(self, values: &Vector, lanes: u16) {
        if lanes == u16::MAX
            && self.try_visit_all::<S>(
                #[inline(always)]
                |lane, word| word.store(values.0[lane], Release),
            )
        {
            return;
        }
        for lane in set_bits(lanes.into()) {
            if let Some(word) = self.word(lane) {
                word.store(values.0[lane % LANES], Release);
            }
        }
    }
}
