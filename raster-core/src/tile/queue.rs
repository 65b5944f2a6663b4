//! Fragments that have passed the early tests and wait to be shaded.
//!
//! While they wait, a later opaque fragment removes those beneath it. So an opaque pixel is shaded
//! once whatever the order of the draws, for a few cycles a block. Mali calls this Forward Pixel
//! Kill.

use crate::base::TILE_BLOCKS;
use crate::scene::{FragmentConstants, Primitive, SurfaceSet};
use crate::shading::LaneSet;
use crate::simd::Quad;
use std::ops::Range;

/// The queue holds eight full layers of a tile. When it fills, hidden fragments make room before
/// any fragment is shaded.
const CAPACITY: usize = 8 * TILE_BLOCKS;

/// A primitive, with the varyings that its vertices index.
#[derive(Clone, Copy)]
pub(super) struct PrimitiveRef<'a> {
    pub primitive: &'a Primitive,
    pub varyings: &'a [Quad],
}

/// One primitive's fragments in one block.
#[derive(Clone, Copy, Default)]
pub(super) struct BlockFragments {
    /// The index of the primitive in the tile's list of sources.
    pub source: u32,
    pub lanes: u16,
    pub block: u8,
    /// A copy of [`Primitive::is_large`].
    pub is_large: bool,
}

/// Consecutive fragments of one draw.
pub(super) struct FragmentRun {
    pub draw: u32,
    /// The sample that is shaded, under per-sample shading.
    pub sample: Option<usize>,
    pub blocks: Range<usize>,
    /// Whether the run's fragments replace all that this run and the earlier ones write.
    is_opaque: bool,
}

pub(super) struct FragmentQueue {
    blocks: Box<[BlockFragments; CAPACITY]>,
    /// The samples of each of `blocks` in a multisampled tile. Otherwise the list is empty.
    samples: Vec<SampleLanes>,
    len: usize,
    pub runs: Vec<FragmentRun>,
    /// The surfaces that the runs' shaders write.
    targets: SurfaceSet,
    /// The surfaces that every opaque run replaces.
    replaced: SurfaceSet,
}

impl Default for FragmentQueue {
    fn default() -> Self {
        let (blocks, empty) = (Box::new([BlockFragments::default(); CAPACITY]), SurfaceSet::EMPTY);
        Self {
            blocks,
            samples: Vec::new(),
            len: 0,
            runs: Vec::new(),
            targets: empty,
            replaced: empty,
        }
    }
}

/// What [`FragmentQueue::remove_hidden`] found.
pub(super) struct HiddenSurfaces {
    pub hidden_fragments: u64,
    /// The number of samples that opaque fragments cover. They replace every bit of `replaced`.
    pub opaque_samples: u64,
    pub replaced: SurfaceSet,
}

impl FragmentQueue {
    pub fn clear(&mut self) {
        self.samples.clear();
        self.runs.clear();
        (self.len, self.targets, self.replaced) = (0, SurfaceSet::EMPTY, SurfaceSet::EMPTY);
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether any one primitive fits.
    #[inline(always)]
    pub fn has_room(&self) -> bool {
        self.len + TILE_BLOCKS <= CAPACITY
    }

    pub fn is_half_full(&self) -> bool {
        self.len > CAPACITY / 2
    }

    /// The free entries, into which the rasterizer writes the blocks of one primitive.
    #[inline(always)]
    pub fn room(&mut self) -> &mut [BlockFragments; TILE_BLOCKS] {
        self.blocks[self.len..].first_chunk_mut().expect("there is room for a primitive")
    }

    /// Keeps the first `count` entries that were written to [`Self::room`].
    #[inline(always)]
    pub fn commit(&mut self, count: usize) {
        self.len += count;
    }

    #[inline(always)]
    pub fn push_samples(&mut self, covered: BlockFragments, samples: SampleLanes) {
        if covered.lanes != 0 {
            self.blocks[self.len] = covered;
            self.samples.push(samples);
            self.len += 1;
        }
    }

    /// The fragments, and their samples if there are several.
    #[inline(always)]
    pub fn get(&self, range: Range<usize>) -> (&[BlockFragments], &[SampleLanes]) {
        (&self.blocks[range.clone()], self.samples.get(range).unwrap_or_default())
    }

    pub fn samples_from(&self, first: usize) -> u64 {
        match self.get(first..self.len) {
            (blocks, []) => blocks.iter().map(|block| u64::from(block.lanes.count_ones())).sum(),
            (_, samples) => samples.iter().map(SampleLanes::count).sum(),
        }
    }

    /// Makes a run of the fragments from `first` on, or drops them if they need no shading.
    #[inline(always)]
    pub fn close_run(
        &mut self,
        first: usize,
        draw: u32,
        sample: Option<usize>,
        constants: &FragmentConstants,
    ) {
        if !constants.shades || first == self.len {
            self.len = first;
            return self.samples.truncate(first);
        }
        match self.runs.last_mut() {
            Some(last) if (last.draw, last.sample) == (draw, sample) => last.blocks.end = self.len,
            _ => {
                self.targets |= constants.target_surfaces;
                let is_opaque = constants.is_opaque && constants.target_surfaces == self.targets;
                if is_opaque && self.replaced == SurfaceSet::EMPTY {
                    self.replaced = self.targets;
                }
                self.runs.push(FragmentRun { draw, sample, blocks: first..self.len, is_opaque });
            }
        }
    }

    /// Takes away the lanes that later opaque fragments cover. Blocks may be left empty.
    #[inline(always)]
    pub fn remove_hidden(&mut self) -> HiddenSurfaces {
        let mut found =
            HiddenSurfaces { hidden_fragments: 0, opaque_samples: 0, replaced: self.replaced };
        if self.replaced == SurfaceSet::EMPTY {
            return found;
        }
        if self.samples.is_empty() {
            let mut opaque = [0_u16; TILE_BLOCKS];
            for run in self.runs.iter().rev() {
                let hides = u16::from(run.is_opaque).wrapping_neg();
                for BlockFragments { lanes, block, .. } in
                    self.blocks[run.blocks.clone()].iter_mut().rev()
                {
                    let opaque = &mut opaque[usize::from(*block)];
                    found.hidden_fragments += u64::from((*lanes & *opaque).count_ones());
                    *lanes &= !*opaque;
                    *opaque |= *lanes & hides;
                }
            }
            found.opaque_samples =
                opaque.as_chunks().0.iter().map(|&lanes| LaneSet(lanes).count()).sum();
            return found;
        }
        let mut opaque = [SampleLanes::default(); TILE_BLOCKS];
        for run in self.runs.iter().rev() {
            for index in run.blocks.clone().rev() {
                let (covered, samples) = (&mut self.blocks[index], &mut self.samples[index]);
                let opaque = &mut opaque[usize::from(covered.block)];
                *samples = samples.without(*opaque);
                found.hidden_fragments += u64::from((covered.lanes ^ samples.any()).count_ones());
                covered.lanes = samples.any();
                if run.is_opaque {
                    *opaque |= *samples;
                    found.opaque_samples += samples.count();
                }
            }
        }
        found
    }

    /// Drops the empty blocks.
    pub fn compact(&mut self) {
        let mut kept = 0;
        for run in &mut self.runs {
            let first = kept;
            for index in run.blocks.clone() {
                self.blocks[kept] = self.blocks[index];
                if !self.samples.is_empty() {
                    self.samples[kept] = self.samples[index];
                }
                kept += usize::from(self.blocks[kept].lanes != 0);
            }
            run.blocks = first..kept;
        }
        self.runs.retain(|run| !run.blocks.is_empty());
        self.samples.truncate(kept);
        self.len = kept;
    }
}

/// The lanes of one block, with a word for each sample where a batch has one for each vector.
pub(super) type SampleLanes = LaneSet;

impl SampleLanes {
    /// The lanes that have any sample.
    #[inline(always)]
    pub(super) fn any(&self) -> u16 {
        self.0.iter().fold(0, |any, lanes| any | lanes)
    }
}
