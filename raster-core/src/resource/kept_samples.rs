//! The samples that multisampled rendering to an image of one sample keeps from pass to pass.
//!
//! Only blocks in which some pixel's samples differ are kept: the edges in a colour image, and the
//! sloping surfaces in a depth image. Every sample of any other pixel is the image's texel. A
//! second image with all the samples would be simpler, but every pass would have to store all of
//! it, since no pass knows whether another will follow.

use super::image::Aspect;
use crate::base::{Grow, Rect, lanes_within};
use crate::simd::Vector;

/// The kept samples of one tile.
#[derive(Debug, Default)]
pub(crate) struct KeptSamples {
    /// The number of samples in each pixel.
    count: usize,
    /// The blocks that have kept samples. A block may come up twice, with different lanes.
    blocks: Vec<KeptBlock>,
    /// For each of `blocks`, a vector for each word of each sample.
    vectors: Vec<Vector>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct KeptBlock {
    pub block: u8,
    /// The pixels whose colour or depth is kept.
    pub lanes: u16,
    /// The pixels whose stencil is kept.
    pub stencil_lanes: u16,
}

impl KeptSamples {
    /// The blocks and their vectors, if they were rendered with `count` samples.
    pub fn blocks(&self, count: usize) -> impl Iterator<Item = (&KeptBlock, &[Vector])> {
        let blocks = if count == self.count { &self.blocks[..] } else { &[] };
        blocks.iter().zip(self.vectors.chunks_exact(self.stride()))
    }

    /// Makes room for more blocks, in a tile that has none of another `count`.
    pub fn reserve_or_fault(&mut self, count: usize, blocks: usize, words: usize) {
        self.count = count;
        self.blocks.reserve_or_fault(blocks);
        self.vectors.reserve_or_fault(blocks * count * words);
    }

    #[inline(always)]
    pub fn push(&mut self, block: u8, lanes: u16, vectors: impl Iterator<Item = Vector>) {
        self.blocks.push(KeptBlock { block, lanes, stencil_lanes: lanes });
        self.vectors.extend(vectors);
    }

    pub fn forget_unless_count_is(&mut self, count: usize) {
        if count != self.count {
            *self = Self::default();
        }
    }

    /// Drops the samples in `area`, for which the image's texels stand from now on. `tile` is the
    /// part of the image that the tile covers. The memory stays until [`Self::free_if_empty`].
    pub fn forget(&mut self, area: &Rect, tile: &Rect, aspect: Aspect) {
        let (stride, mut kept) = (self.stride(), 0);
        let is_all = area.contains(tile) && matches!(aspect, Aspect::Color | Aspect::DepthStencil);
        for index in 0..if is_all { 0 } else { self.blocks.len() } {
            let mut block = self.blocks[index];
            let outside = !lanes_within(block.block, area, tile);
            block.lanes &= if aspect == Aspect::Stencil { !0 } else { outside };
            block.stencil_lanes &= if aspect == Aspect::Depth { !0 } else { outside };
            if block.lanes | block.stencil_lanes == 0 {
                continue;
            }
            self.blocks[kept] = block;
            if kept != index {
                self.vectors.copy_within(index * stride..(index + 1) * stride, kept * stride);
            }
            kept += 1;
        }
        self.blocks.truncate(kept);
        self.vectors.truncate(kept * stride);
    }

    pub fn free_if_empty(&mut self) {
        if self.blocks.is_empty() {
            *self = Self::default();
        }
    }

    fn stride(&self) -> usize {
        self.vectors.len().checked_div(self.blocks.len()).unwrap_or(1)
    }
}
