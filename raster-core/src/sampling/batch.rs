//! The lanes of a batch that a stage works on, and where its results go.

use crate::simd::{F32, I32, Mask, Simd, Vector, enter, set_bits, unroll};

pub const VECTORS: usize = 16;

/// One word for every lane of a batch.
pub type Batch = [Vector; VECTORS];

pub const ZEROS: Batch = [Vector::ZERO; VECTORS];

#[derive(Clone, Copy, Default)]
pub struct Selection {
    /// One bit a vector.
    pub live: u32,
    pub active: [u16; VECTORS],
}

impl Selection {
    #[inline(always)]
    pub fn insert(&mut self, index: usize, lanes: u16) {
        self.live |= u32::from(lanes != 0) << index;
        self.active[index] = lanes;
    }

    /// Returns those of `lanes` that are `kept`, and takes the rest.
    #[inline(always)]
    pub fn take_rest<S: Simd>(&mut self, index: usize, lanes: u16, kept: Mask<S>) -> u16 {
        self.insert(index, lanes & !kept.bits());
        lanes & kept.bits()
    }

    /// Each live vector's index and active lanes.
    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = (usize, u16)> {
        set_bits(self.live).map(|index| (index % VECTORS, self.active[index % VECTORS]))
    }
}

/// What a pass does with the value that it finds.
#[derive(Clone, Copy)]
pub enum Combine<'a> {
    /// Stores it, and may spoil the other lanes.
    Replace,
    /// Stores it.
    Merge,
    /// Adds it, times the lane's weight.
    Add(&'a Batch),
}

impl Combine<'_> {
    /// The lanes' share of the final result.
    #[inline(always)]
    pub fn weight<S: Simd>(self, index: usize) -> F32<S> {
        match self {
            Self::Add(weights) => F32::load(&weights[index]),
            Self::Replace | Self::Merge => F32::splat(1.0),
        }
    }
}

/// One slice for each channel of the format; empty if nothing reads that channel.
#[derive(Default)]
pub struct Output<'a> {
    pub channels: [&'a mut [Vector]; 4],
}

impl Output<'_> {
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
            Combine::Merge => update!(value, old => value.when(mask, old)),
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
