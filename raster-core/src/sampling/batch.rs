//! The lanes of a batch that a stage works on, and where its results go.

use crate::simd::{F32, I32, Mask, Simd, Vector, enter, set_bits, unroll};

pub const VECTORS: usize = 16;

/// One word for every lane of a batch.
pub type BatchWords = [Vector; VECTORS];

pub const ZEROS: BatchWords = [Vector::ZERO; VECTORS];

/// The lanes that a part of a lookup works on.
#[derive(Clone, Copy, Default)]
pub struct ActiveLanes {
    /// One bit for each vector that has an active lane.
    pub live: u32,
    pub active: [u16; VECTORS],
}

impl ActiveLanes {
    #[inline(always)]
    pub fn insert(&mut self, index: usize, lanes: u16) {
        self.live |= u32::from(lanes != 0) << index;
        self.active[index] = lanes;
    }

    /// Returns the part of `lanes` that is in `kept`, and adds the rest to this set for later.
    #[inline(always)]
    pub fn defer_unless<S: Simd>(&mut self, index: usize, lanes: u16, kept: Mask<S>) -> u16 {
        self.insert(index, lanes & !kept.bits());
        lanes & kept.bits()
    }

    /// Returns each live vector's index and active lanes.
    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = (usize, u16)> {
        set_bits(self.live).map(|index| (index % VECTORS, self.active[index % VECTORS]))
    }
}

/// What a step does with the value that it finds.
#[derive(Clone, Copy)]
pub enum Combine<'a> {
    /// Stores the value, and may overwrite the inactive lanes too.
    Replace,
    /// Stores the value in the active lanes only.
    Masked,
    /// Adds the value, times the lane's weight.
    Add(&'a BatchWords),
}

impl Combine<'_> {
    /// Returns the lanes' share of the final result.
    #[inline(always)]
    pub fn weight<S: Simd>(self, index: usize) -> F32<S> {
        match self {
            Self::Add(weights) => F32::load(&weights[index]),
            Self::Replace | Self::Masked => F32::splat(1.0),
        }
    }
}

/// The results, as a slice for each channel of the format. A slice is empty if nothing reads its
/// channel.
#[derive(Default)]
pub struct ChannelOutput<'a> {
    pub channels: [&'a mut [Vector]; 4],
}

impl ChannelOutput<'_> {
    pub fn fill<S: Simd>(&mut self, live: u32, bits: u32) {
        for channel in self.channels.iter_mut().filter(|channel| !channel.is_empty()) {
            fill::<S>(channel, live, bits);
        }
    }

    #[inline(always)]
    pub fn write<S: Simd>(
        &mut self,
        combine: Combine,
        index: usize,
        lanes: u16,
        color: [F32<S>; 4],
    ) {
        macro_rules! update {
            ($value:ident, $old:ident => $new:expr) => {
                unroll!(channel in [0, 1, 2, 3] => {
                    if let Some(slot) = self.channels[channel].get_mut(index) {
                        let ($value, $old) = (color[channel], F32::<S>::load(slot));
                        *slot = $new.to_vector();
                    }
                })
            };
        }
        let mask = Mask::from_bits(lanes);
        match combine {
            Combine::Replace => update!(value, _old => value),
            Combine::Masked => update!(value, old => value.when(mask, old)),
            Combine::Add(weights) => {
                let weight = F32::load(&weights[index]);
                update!(value, old => value.mul_add(weight, old).when(mask, old))
            }
        };
    }
}

pub fn fill<S: Simd>(vectors: &mut [Vector], live: u32, bits: u32) {
    enter!(
        S,
        #[inline(always)]
        move || {
            for index in set_bits(live) {
                vectors[index] = I32::<S>::from_bits(bits).to_vector();
            }
        },
    );
}
