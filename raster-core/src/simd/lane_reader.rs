//! The ordinary loads that gathers are made of. They beat the gather instructions on AMD's
//! processors, and on Intel's since the microcode against Downfall.

use super::{Simd, Vector};
use bytemuck::Pod;
use std::marker::PhantomData;

/// Reads a `T` at each lane's byte offset.
pub(super) struct LaneReader<'a, T> {
    bytes: &'a [u8],
    /// Every offset leaves room for a `T` in `bytes`.
    offsets: &'a Vector,
    value: PhantomData<T>,
}

impl<'a, T: Pod> LaneReader<'a, T> {
    /// Clamps the offsets and keeps them in `spill`. Panics if `bytes` is too short for one value.
    #[inline(always)]
    pub fn new<S: Simd>(bytes: &'a [u8], offsets: S, spill: &'a mut Vector) -> Self {
        let last = bytes.len().checked_sub(size_of::<T>()).expect("a gather needs one value");
        *spill = offsets.umin(S::splat(last.min(i32::MAX as usize) as u32)).to_vector();
        // In memory an offset costs one load; in a register, two vector instructions.
        Self { bytes, offsets: std::hint::black_box(spill), value: PhantomData }
    }

    #[inline(always)]
    pub fn read(&self, lane: usize) -> T {
        // SAFETY: `new` left room for a value after each offset, and any bits are a `T`.
        unsafe {
            self.bytes.as_ptr().add(self.offsets.0[lane] as usize).cast::<T>().read_unaligned()
        }
    }

    #[inline(always)]
    pub fn read_four(&self, first: usize, step: usize) -> [T; 4] {
        let lanes = [first, first + step, first + 2 * step, first + 3 * step];
        [self.read(lanes[0]), self.read(lanes[1]), self.read(lanes[2]), self.read(lanes[3])]
    }
}

/// Loads four rows of eight words, `stride` bytes apart. Panics if `bytes` is too short.
#[inline(always)]
pub(super) fn four_rows(bytes: &[u8], stride: u32) -> [[u32; 8]; 4] {
    assert!(3 * u64::from(stride) + 32 <= bytes.len() as u64, "the rows lie inside the bytes");
    unroll!(row in [0, 1, 2, 3] => {
        // SAFETY: the last row ends inside `bytes`.
        unsafe { bytes.as_ptr().add(row * stride as usize).cast::<[u32; 8]>().read_unaligned() }
    })
}
