//! Gathers one draw's fragments, from any number of primitives, into a batch for the shader.

use super::queue::{BlockFragments, PrimitiveRef};
use super::tile_buffer::TileAddress;
use crate::base::{Rect, lanes_within};
use crate::scene::MAX_SAMPLES;
use crate::shading::{BATCH_VECTORS, LaneSet};
use crate::simd::unroll;
use std::ops::Range;

const BATCH_QUADS: usize = 4 * BATCH_VECTORS;

/// Quads in the order in which they were drawn. A vector is either a whole block of one primitive,
/// which only its first quad describes, or any four quads.
pub(super) struct FragmentBatch<'a> {
    sources: &'a [PrimitiveRef<'a>],
    /// For each quad, its index in `sources` and its place in the tile.
    owners: [u32; BATCH_QUADS],
    places: [u16; BATCH_QUADS],
    /// One bit for each vector that is a whole block.
    pub blocks: u32,
    quads: usize,
    /// For each sample, the lanes that cover it.
    pub covered: [LaneSet; MAX_SAMPLES],
    samples: usize,
}

impl<'a> FragmentBatch<'a> {
    #[inline(always)]
    pub fn new(samples: usize, sources: &'a [PrimitiveRef<'a>]) -> Self {
        Self {
            sources,
            owners: [0; _],
            places: [0; _],
            blocks: 0,
            quads: 0,
            covered: [LaneSet::EMPTY; _],
            samples,
        }
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        (self.blocks, self.quads) = (0, 0);
        self.covered[0] = LaneSet::EMPTY;
        if self.samples > 1 {
            self.covered = [LaneSet::EMPTY; _];
        }
    }

    #[inline(always)]
    pub fn vectors(&self) -> usize {
        self.quads.div_ceil(4).min(BATCH_VECTORS)
    }

    /// Whether a block's fragments are sure to fit.
    #[inline(always)]
    pub fn has_room(&self) -> bool {
        self.quads <= BATCH_QUADS - 4
    }

    /// Adds a block as one vector. `samples` has the block's lanes for each sample.
    #[inline(always)]
    pub fn push_block(&mut self, fragments: &BlockFragments, samples: &[u16]) {
        self.close_vector();
        let vector = self.quads / 4 % BATCH_VECTORS;
        self.owners[vector * 4] = fragments.source;
        self.places[vector * 4] = u16::from(fragments.block) * 4;
        self.blocks |= 1 << vector;
        for (covered, &lanes) in self.covered.iter_mut().zip(samples) {
            covered.0[vector] = lanes;
        }
        self.quads += 4;
    }

    /// Adds only the quads that have a fragment. With `keep_apart`, no vector gets a sample twice.
    #[inline(always)]
    pub fn push_quads(&mut self, fragments: &BlockFragments, samples: &[u16], keep_apart: bool) {
        if keep_apart && self.overlaps_open_vector(fragments.block, samples) {
            self.close_vector();
        }
        // Which quads are covered is unpredictable, so an empty one is written and then
        // overwritten.
        let (first, mut next) = (self.quads, self.quads);
        let mut shifts = [0; 4];
        for (quad, shift) in shifts.iter_mut().enumerate() {
            self.owners[next % BATCH_QUADS] = fragments.source;
            self.places[next % BATCH_QUADS] = u16::from(fragments.block) * 4 + quad as u16;
            *shift = 4 * (next - first / 4 * 4);
            next += usize::from(fragments.lanes >> (4 * quad) & 0xf != 0);
        }
        self.quads = next;
        for (covered, &lanes) in self.covered.iter_mut().zip(samples) {
            let moved = (0..4).fold(0, |moved, quad| {
                moved | (u32::from(lanes) >> (4 * quad) & 0xf) << shifts[quad]
            });
            covered.0[first / 4 % BATCH_VECTORS] |= moved as u16;
            covered.0[(first / 4 + 1) % BATCH_VECTORS] |= (moved >> 16) as u16;
        }
    }

    #[inline(always)]
    fn overlaps_open_vector(&self, block: u8, samples: &[u16]) -> bool {
        let vector = self.quads / 4 % BATCH_VECTORS;
        let mut shared = 0;
        for (position, place) in self.places.as_chunks::<4>().0[vector].iter().enumerate().take(3) {
            let same_block = u16::from(place / 4 == u16::from(block)) * 0xf;
            for (covered, &lanes) in self.covered.iter().zip(samples) {
                shared |=
                    covered.0[vector] >> (4 * position) & lanes >> (4 * (place % 4)) & same_block;
            }
        }
        shared != 0
    }

    /// Fills the open vector with uncovered copies of its last quad.
    #[inline(always)]
    pub fn close_vector(&mut self) {
        while !self.quads.is_multiple_of(4) {
            let (last, next) = ((self.quads - 1) % BATCH_QUADS, self.quads % BATCH_QUADS);
            (self.owners[next], self.places[next]) = (self.owners[last], self.places[last]);
            self.quads += 1;
        }
    }

    /// One bit for each vector that is not a whole block.
    #[inline(always)]
    pub fn mixed(&self) -> u32 {
        ((1 << self.vectors()) - 1) & !self.blocks
    }

    /// The index in the tile of the block that a whole-block vector holds.
    #[inline(always)]
    pub fn block(&self, vector: usize) -> u8 {
        (self.places[vector * 4 % BATCH_QUADS] / 4) as u8
    }

    #[inline(always)]
    pub fn quads(&self, vector: usize) -> [u16; 4] {
        self.places.as_chunks().0[vector % BATCH_VECTORS]
    }

    #[inline(always)]
    pub fn address(&self, vector: usize) -> TileAddress {
        if self.blocks >> vector & 1 != 0 {
            TileAddress::Block(self.block(vector))
        } else {
            TileAddress::Quads(self.quads(vector))
        }
    }

    /// The lanes of a vector whose pixels lie in the tile.
    pub fn lanes_within(&self, vector: usize, tile: &Rect) -> u16 {
        match self.address(vector) {
            TileAddress::Block(block) => lanes_within(block, tile, tile),
            TileAddress::Quads(places) => (0..).zip(places).fold(0, |lanes, (quad, place)| {
                let of_block = lanes_within((place / 4) as u8, tile, tile);
                lanes | (of_block >> (4 * (place % 4)) & 0xf) << (4 * quad)
            }),
        }
    }

    /// The primitive of each of a vector's quads.
    #[inline(always)]
    pub fn sources(&self, vector: usize) -> [PrimitiveRef<'a>; 4] {
        let step = usize::from(self.blocks >> vector & 1 == 0);
        unroll!(quad in [0, 1, 2, 3] => {
            let owner = self.owners[(vector * 4 + quad * step) % BATCH_QUADS];
            self.sources[owner as usize]
        })
    }

    /// The consecutive whole-block vectors of one primitive that start at vector `first`, and that
    /// primitive. Vector `first` must be a whole block.
    #[inline(always)]
    pub fn blocks_from(&self, first: usize) -> (Range<usize>, PrimitiveRef<'a>) {
        let owner = |vector: usize| self.owners[vector * 4 % BATCH_QUADS];
        let limit = first + (self.blocks >> first).trailing_ones() as usize;
        // Primitives come in order, so if the last is the same then all are.
        let end = if owner(limit - 1) == owner(first) {
            limit
        } else {
            (first..limit).take_while(|&vector| owner(vector) == owner(first)).count() + first
        };
        (first..end, self.sources[owner(first) as usize])
    }

    /// The samples that a vector covers, each with its lanes.
    #[inline(always)]
    pub fn coverage(&self, vector: usize) -> impl Iterator<Item = (usize, u16)> {
        let lanes = self.covered[..self.samples]
            .iter()
            .map(move |covered| covered.0[vector % BATCH_VECTORS]);
        lanes.enumerate().filter(|&(_, lanes)| lanes != 0)
    }

    #[inline(always)]
    pub fn samples(&self) -> usize {
        self.samples
    }

    #[inline(always)]
    pub fn front_lanes(&self, vector: usize) -> u16 {
        let sources = self.sources(vector);
        (0..4).fold(0, |lanes, quad| {
            lanes | (u16::from(sources[quad].primitive.is_front) * 0xf) << (4 * quad)
        })
    }

    #[inline(always)]
    pub fn fragment_lanes(&self) -> LaneSet {
        let mut lanes = self.covered[0];
        self.covered[1..self.samples].iter().for_each(|&covered| lanes |= covered);
        lanes
    }

    /// Every lane of every quad that has a fragment: the others help with derivatives.
    #[inline(always)]
    pub fn shaded_lanes(&self) -> LaneSet {
        let mut shaded = self.fragment_lanes();
        for lanes in &mut shaded.0 {
            *lanes = whole_quads(*lanes);
        }
        shaded
    }
}

/// Every lane of the quads that have any of `lanes`.
#[inline(always)]
pub(super) fn whole_quads(lanes: u16) -> u16 {
    let pairs = lanes | lanes >> 2;
    ((pairs | pairs >> 1) & 0x1111) * 0xf
}
