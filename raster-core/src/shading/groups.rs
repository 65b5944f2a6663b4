//! Lanes that belong together: those of a work group, a patch or a geometry shader's primitive.

use super::{BATCH_LANES, BATCH_VECTORS, Machine, PerGroup, Slot};
use crate::simd::{I32, LANES, Simd, Vector, unroll};
use std::sync::atomic::AtomicU32;

/// This many consecutive words can be loaded whole and then shuffled, which is quicker than a
/// gather.
const WINDOW_WORDS: usize = 64;

impl Machine {
    /// Puts every `size` lanes into a group, as if `first` lanes came before the batch. Returns
    /// each lane's index within its group.
    pub fn divide_into_groups(&mut self, first: usize, size: usize) -> [Vector; BATCH_VECTORS] {
        let mut places = [Vector::ZERO; BATCH_VECTORS];
        let (mut group, mut place) = (first / size, first % size);
        for lane in 0..BATCH_LANES {
            self.groups[lane / LANES].0[lane % LANES] = group as u32;
            places[lane / LANES].0[lane % LANES] = place as u32;
            (group, place) = if place + 1 == size { (group + 1, 0) } else { (group, place + 1) };
        }
        places
    }

    #[inline(always)]
    pub(super) fn group<S: Simd>(&self, vector: usize) -> I32<S> {
        I32::load(&self.groups[vector % BATCH_VECTORS])
    }

    /// Sets an input, if the shader reads it, to the value of each lane's group.
    #[inline(always)]
    pub fn set_by_group<S: Simd>(&mut self, slot: Option<Slot>, vector: usize, values: &[u32]) {
        if let Some(slot) = slot {
            self.set(slot, vector, self.look_up_by_group::<S>(values, 1, I32::splat(0), vector).0);
        }
    }

    /// Returns word `index` of each lane's group, or zero where that is out of range.
    #[inline(always)]
    pub(super) fn read_by_group<S: Simd>(
        &self,
        from: PerGroup<u32>,
        index: I32<S>,
        vector: usize,
    ) -> S {
        if from.words.is_empty() {
            return S::splat(0);
        }
        let words = self.look_up_by_group(from.words, from.words_each, index, vector);
        words.when(index.unsigned_le(from.words_each as i32 - 1), 0).0
    }

    #[inline(always)]
    fn look_up_by_group<S: Simd>(
        &self,
        words: &[u32],
        each: u32,
        index: I32<S>,
        vector: usize,
    ) -> I32<S> {
        let at = self.group::<S>(vector) * each as i32 + index;
        let first = at.to_vector().0[0];
        if let Some(&word) = words.get(first as usize)
            && at.eq(I32::from_bits(first)).all()
        {
            return I32::from_bits(word);
        }
        // Neighbouring lanes mostly read neighbouring scalars or vectors.
        if let Some(last_start) = words.len().checked_sub(WINDOW_WORDS) {
            let start = last_start.min(first as usize);
            let within = at - start as i32;
            if within.unsigned_le(WINDOW_WORDS as i32 - 1).all() {
                let window: &[u8; 4 * WINDOW_WORDS] =
                    bytemuck::cast_ref(&words[start..].as_chunks::<WINDOW_WORDS>().0[0]);
                let [low, high] =
                    unroll!(half in [0, 128] => I32(S::pick(&window[half..], 32, within.0)));
                return low.when(within.lt(32), high);
            }
        }
        I32(S::gather(bytemuck::cast_slice(words), at.shift_left(2).0))
    }
}

/// Returns shared memory for `groups` groups, zeroed so that nothing of earlier groups shows.
pub(crate) fn zeroed_words(
    words: &mut Vec<AtomicU32>,
    groups: usize,
    words_each: u32,
) -> PerGroup<'_, AtomicU32> {
    words.clear();
    words.resize_with(groups * words_each as usize, AtomicU32::default);
    PerGroup { words, words_each }
}
