//! What a geometry job hands to the tiles: primitives, their varyings, and a list of them by tile.

use super::primitive::Primitive;
use super::report::Counters;
use crate::base::Rect;
use crate::simd::{Quad, Vector};

/// The output of one geometry job: those primitives of its segments that reach a pixel.
#[derive(Default)]
pub(crate) struct JobOutput {
    pub primitives: Vec<Primitive>,
    pub bins: Bins,
    pub counters: Counters,
    /// The processor time of the job, which is zero unless the pass is inspected.
    pub cpu_time: std::time::Duration,
    pub varyings: Vec<Vector>,
}

impl JobOutput {
    /// The memory that the job's last run filled.
    pub fn bytes(&self) -> usize {
        let vectors = size_of_val(&self.primitives[..]) + size_of_val(&self.varyings[..]);
        size_of::<Self>() + vectors + self.bins.bytes()
    }

    /// The memory that is allocated beyond that.
    pub fn spare_bytes(&self) -> usize {
        (self.primitives.capacity() - self.primitives.len()) * size_of::<Primitive>()
            + (self.varyings.capacity() - self.varyings.len()) * size_of::<Vector>()
    }

    pub fn free_spare_bytes(&mut self) {
        self.primitives.shrink_to_fit();
        self.varyings.shrink_to_fit();
    }

    /// The varyings of the job's vertices, which [`Primitive::vertices`] indexes.
    #[inline(always)]
    pub fn varyings(&self) -> &[Quad] {
        bytemuck::cast_slice(&self.varyings)
    }
}

/// For each tile, the list of a job's primitives that may touch it.
#[derive(Default)]
pub(crate) struct Bins {
    /// The tiles that the job touches. Each layer's rows follow those of the one before.
    pub tiles: Rect,
    /// For each of those tiles, row by row, the start and the end of its part of `entries`.
    pub ranges: Vec<[u32; 2]>,
    pub entries: Vec<u16>,
}

impl Bins {
    /// The indices of the primitives that may touch a tile, in order.
    #[inline(always)]
    pub fn get(&self, column: i32, row: i32) -> &[u16] {
        let Rect { left, bottom, right, top } = self.tiles;
        if column < left || column >= right || row < bottom || row >= top {
            return &[];
        }
        let [start, end] = self.ranges[self.index(column, row)];
        &self.entries[start as usize..end as usize]
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.ranges[..]) + size_of_val(&self.entries[..])
    }

    #[inline(always)]
    pub fn index(&self, column: i32, row: i32) -> usize {
        let Rect { left, bottom, right, .. } = self.tiles;
        ((row - bottom) * (right - left) + column - left) as usize
    }
}
