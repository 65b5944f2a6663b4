//! The interpreter's accesses to storage buffers, shared memory and images.
//!
//! Every word is atomic, so shaders that race get some value and never undefined behaviour.

use super::code::{AccessSlots, Operation, Place, Slot};
use super::{BATCH_VECTORS, LaneSet, Machine, Resources};
use crate::simd::{I32, LANES, Simd, Vector, set_bits, unroll};
use crate::storage::BoundImage;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Release};
use tegula_shader::ir::AtomicOp;

/// The index of a word that is out of range.
const NOWHERE: i32 = -1;

/// The words that sixteen lanes address.
#[derive(Clone, Copy)]
struct Addressed<'a> {
    words: &'a [AtomicU32],
    indices: &'a Vector,
    /// Whether no other thread can reach them.
    is_private: bool,
}

impl Machine {
    /// `slot` names the buffer or the image.
    #[inline(always)]
    pub(super) fn access<S: Simd>(
        &mut self,
        access: &AccessSlots,
        slot: Slot,
        resources: &Resources,
        active: LaneSet,
    ) {
        let mut remaining = active;
        if access.operation != Operation::Load {
            remaining = remaining & self.effects;
        }
        for &result in access.results.iter().flatten() {
            for vector in set_bits(active.vectors::<S>()) {
                self.set(result, vector, S::splat(0));
            }
        }
        while let Some((slot, lanes)) = self.take_alike::<S>(slot, &mut remaining) {
            for vector in set_bits(lanes.vectors::<S>()) {
                let lanes = lanes.0[vector % BATCH_VECTORS];
                if access.place != Place::Image {
                    self.access_word::<S>(access, slot, resources, vector, lanes);
                } else if let Some(image) = resources.memory.image(slot) {
                    self.access_texel::<S>(access, image, vector, lanes);
                }
            }
        }
    }

    #[inline(always)]
    fn access_word<S: Simd>(
        &mut self,
        access: &AccessSlots,
        slot: u32,
        resources: &Resources,
        vector: usize,
        lanes: u16,
    ) {
        let is_private = access.place == Place::Shared;
        let mut index = I32(self.get::<S>(access.address[0], vector)).shift_right(2);
        let words =
            if is_private { resources.shared.words } else { resources.memory.storage(slot) };
        if is_private {
            let len = resources.shared.words_each as i32;
            index = (self.group::<S>(vector) * len + index).when(index.lt(len), NOWHERE);
        }
        let addressed = Addressed { words, indices: &index.to_vector(), is_private };
        let loaded = match access.operation {
            Operation::Load if index.eq(I32::from_bits(addressed.indices.0[0])).all() => {
                S::splat(addressed.word(0).map_or(0, |word| word.load(Acquire)))
            }
            Operation::Load => S::load(&addressed.load()),
            Operation::Store([value, ..]) => {
                return addressed.store(self.vector(value, vector), lanes);
            }
            Operation::Atomic(op, operand) => {
                S::load(&self.update(addressed, op, operand, vector, lanes))
            }
        };
        self.assign(access.results[0], vector, lanes, loaded);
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
            unroll!(word in [0, 1, 2, 3] => (first + word).when(inside, NOWHERE).to_vector());
        let word = |word: usize| Addressed {
            words: image.view.words(),
            indices: &indices[word],
            is_private: false,
        };
        match access.operation {
            Operation::Load => {
                let mut words = [I32::splat(0); 4];
                for (index, loaded) in words.iter_mut().enumerate().take(count) {
                    *loaded = I32::load(&word(index).load());
                }
                for (index, value) in info.unpack::<S>(&words).iter().enumerate() {
                    self.assign(access.results[index], vector, lanes, value.0);
                }
            }
            Operation::Store(values) => {
                let color =
                    unroll!(index in [0, 1, 2, 3] => I32(self.get::<S>(values[index], vector)));
                for (index, packed) in info.pack(&color).iter().enumerate().take(count) {
                    word(index).store(&packed.to_vector(), lanes);
                }
            }
            Operation::Atomic(op, operand) => {
                let old = self.update(word(0), op, operand, vector, lanes);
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

    /// Applies `op` in each lane in turn, and returns what each found.
    fn update(
        &self,
        at: Addressed,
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

impl Addressed<'_> {
    #[inline(always)]
    fn word(&self, lane: usize) -> Option<&AtomicU32> {
        self.words.get(self.indices.0[lane % LANES] as usize)
    }

    #[inline(always)]
    fn load(self) -> Vector {
        let mut values = Vector::ZERO;
        for lane in 0..LANES {
            if let Some(word) = self.word(lane) {
                values.0[lane] = word.load(Acquire);
            }
        }
        values
    }

    #[inline(always)]
    fn store(self, values: &Vector, lanes: u16) {
        for lane in set_bits(lanes.into()) {
            if let Some(word) = self.word(lane) {
                word.store(values.0[lane % LANES], Release);
            }
        }
    }
}
