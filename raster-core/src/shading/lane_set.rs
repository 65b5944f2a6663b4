//! Sets of a batch's lanes.

use super::BATCH_VECTORS;
use crate::simd::{I32, LANES, Simd, unroll};
use std::ops::{BitAnd, BitOrAssign};

/// A set of lanes, with a word for each vector and a bit for each lane.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(align(32))]
pub(crate) struct LaneSet(pub [u16; BATCH_VECTORS]);

impl LaneSet {
    pub const EMPTY: Self = Self([0; BATCH_VECTORS]);

    /// Returns the lanes below `count`.
    #[inline(always)]
    pub fn first(count: usize) -> Self {
        let mut set = Self::EMPTY;
        for (vector, lanes) in set.0.iter_mut().enumerate() {
            *lanes = ((1_u32 << count.saturating_sub(vector * LANES).min(LANES)) - 1) as u16;
        }
        set
    }

    /// Returns a bit for each vector that has a lane in the set.
    #[inline(always)]
    pub fn vectors<S: Simd>(&self) -> u32 {
        I32(S::from_u16s(self.0)).gt(0).bits().into()
    }

    #[inline(always)]
    pub fn count(&self) -> u64 {
        bytemuck::cast::<_, [u64; 4]>(self.0)
            .iter()
            .map(|lanes| u64::from(lanes.count_ones()))
            .sum()
    }

    #[inline(always)]
    pub fn without(self, other: Self) -> Self {
        self.combine(other, |ours, theirs| ours & !theirs)
    }

    #[inline(always)]
    fn combine(self, other: Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        let [ours, theirs]: [[u64; 4]; 2] = bytemuck::cast([self.0, other.0]);
        Self(bytemuck::cast(unroll!(at in [0, 1, 2, 3] => operation(ours[at], theirs[at]))))
    }
}

impl BitAnd for LaneSet {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        self.combine(other, |ours, theirs| ours & theirs)
    }
}

impl BitOrAssign for LaneSet {
    #[inline(always)]
    fn bitor_assign(&mut self, other: Self) {
        *self = self.combine(other, |ours, theirs| ours | theirs);
    }
}
