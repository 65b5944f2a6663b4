//! Gathers one draw's fragments, from any number of primitives, into a batch for the shader.

use super::memory::Site;
use super::samples::MAX_SAMPLES;
use crate::geometry::{Job, Primitive};
use crate::shading::{BATCH_VECTORS, LaneSet};

const BATCH_QUADS: usize = 4 * BATCH_VECTORS;

/// A primitive, and the job that holds its varyings.
pub(super) type Source<'a> = (&'a Primitive, &'a Job);

/// Quads in the order in which they were drawn. A vector is either a whole block of one primitive,
/// which only its first quad describes, or any four quads.
pub(super) struct Batch<'a> {
    sources: [[Source<'a>; 4]; BATCH_VECTORS],
    places: [[u16; 4]; BATCH_VECTORS],
    /// One bit for each vector that is a whole block.
    blocks: u16,
    quads: usize,
    /// The lanes of each sample.
    pub covered: [LaneSet; MAX_SAMPLES],
    samples: usize,
}

impl<'a> Batch<'a> {
    #[inline(always)]
    pub fn new(samples: usize, any: Source<'a>) -> Self {
        Self {
            sources: [[any; 4]; BATCH_VECTORS],
            places: [[0; 4]; BATCH_VECTORS],
            blocks: 0,
            quads: 0,
            covered: [LaneSet::EMPTY; MAX_SAMPLES],
            samples,
        }
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        (self.blocks, self.quads) = (0, 0);
        self.covered[0] = LaneSet::EMPTY;
        self.covered[1..self.samples].fill(LaneSet::EMPTY);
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

    /// `coverage` has the block's lanes for each sample.
    #[inline(always)]
    pub fn push_block(&mut self, source: Source<'a>, block: u8, coverage: &[u16]) {
        self.close_vector();
        let vector = self.quads / 4 % BATCH_VECTORS;
        self.sources[vector][0] = source;
        self.places[vector][0] = u16::from(block) * 4;
        self.blocks |= 1 << vector;
        for (covered, &lanes) in self.covered.iter_mut().zip(coverage) {
            covered.0[vector] = lanes;
        }
        self.quads += 4;
    }

    /// Adds only the quads that have a fragment. With `keep_apart`, no vector gets a sample twice.
    #[inline(always)]
    pub fn push_quads(
        &mut self,
        source: Source<'a>,
        block: u8,
        coverage: &[u16],
        keep_apart: bool,
    ) {
        if keep_apart && self.overlaps_open_vector(block, coverage) {
            self.close_vector();
        }
        let any_sample = coverage.iter().fold(0, |all, lanes| all | lanes);
        // Which quads are covered is unpredictable, so an empty one is written and then overwritten.
        for quad in 0..4 {
            let (vector, position) = (self.quads / 4 % BATCH_VECTORS, self.quads % 4);
            self.sources[vector][position] = source;
            self.places[vector][position] = u16::from(block) * 4 + quad;
            for (covered, &lanes) in self.covered.iter_mut().zip(coverage) {
                covered.0[vector] |= (lanes >> (4 * quad) & 0xf) << (4 * position);
            }
            self.quads += usize::from(any_sample >> (4 * quad) & 0xf != 0);
        }
    }

    #[inline(always)]
    fn overlaps_open_vector(&self, block: u8, coverage: &[u16]) -> bool {
        let vector = self.quads / 4 % BATCH_VECTORS;
        let mut shared = 0;
        for (position, place) in self.places[vector].into_iter().enumerate() {
            let same_block = u16::from(place / 4 == u16::from(block)) * 0xf;
            for (covered, &lanes) in self.covered.iter().zip(coverage) {
                shared |=
                    covered.0[vector] >> (4 * position) & lanes >> (4 * (place % 4)) & same_block;
            }
        }
        shared != 0
    }

    /// Fills the open vector with uncovered copies of its first quad.
    #[inline(always)]
    pub fn close_vector(&mut self) {
        while !self.quads.is_multiple_of(4) {
            let (vector, position) = (self.quads / 4 % BATCH_VECTORS, self.quads % 4);
            self.sources[vector][position] = self.sources[vector][0];
            self.places[vector][position] = self.places[vector][0];
            self.quads += 1;
        }
    }

    #[inline(always)]
    pub fn site(&self, vector: usize) -> Site {
        let places = self.places[vector];
        if self.blocks >> vector & 1 != 0 {
            Site::Block((places[0] / 4) as u8)
        } else {
            Site::Quads(places)
        }
    }

    /// Only the first counts in a whole block.
    #[inline(always)]
    pub fn sources(&self, vector: usize) -> &[Source<'a>; 4] {
        &self.sources[vector]
    }

    /// The samples that a vector covers, each with its lanes.
    #[inline(always)]
    pub fn coverage(&self, vector: usize) -> impl Iterator<Item = (usize, u16)> {
        let lanes = self.covered[..self.samples].iter().map(move |covered| covered.0[vector]);
        lanes.enumerate().filter(|&(_, lanes)| lanes != 0)
    }

    #[inline(always)]
    pub fn front_lanes(&self, vector: usize) -> u16 {
        let is_block = self.blocks >> vector & 1 != 0;
        let is_front =
            |&quad: &usize| self.sources[vector][if is_block { 0 } else { quad }].0.is_front;
        (0..4).filter(is_front).fold(0, |lanes, quad| lanes | 0xf << (4 * quad))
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
            let pairs = *lanes | *lanes >> 2;
            *lanes = ((pairs | pairs >> 1) & 0x1111) * 0xf;
        }
        shaded
    }
}
