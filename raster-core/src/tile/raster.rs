//! Rasterizes a run of one draw's primitives into the queue, with the tests that can run early.

use super::coverage::{Coverage, CoveredBlock};
use super::depth_stencil::Fragments;
use super::queue::{BlockFragments, FragmentQueue, PrimitiveRef};
use super::tile_buffer::{BlockSamples, Plane, TileAddress, TileBuffer};
use crate::base::{Rect, TILE_BLOCKS, block_at, blocks_within};
use crate::scene::{
    DepthConstants, DepthStencilConstants, FragmentConstants, JobOutput, PIXEL_CENTER,
};
use crate::simd::{I32, Simd, enter};

pub(super) struct Rasterizer<'a, 'b> {
    pub constants: &'a FragmentConstants,
    pub tile: Rect,
    pub job: &'a JobOutput,
    pub sources: &'b mut Vec<PrimitiveRef<'a>>,
    pub queue: &'b mut FragmentQueue,
    pub buffer: &'b mut TileBuffer,
}

impl<'a> Rasterizer<'a, '_> {
    /// Takes primitives until the queue is full, and returns how many. `samples` has a bit for each
    /// sample to draw.
    #[inline(always)]
    pub fn run<S: Simd>(&mut self, entries: &[u16], samples: u16) -> usize {
        // Each kind of test gets a kernel of its own.
        macro_rules! for_each_source {
            ($name:ident, |$this:ident, $source:ident| $body:expr) => {
                enter!(
                    S as $name,
                    #[inline(always)]
                    || {
                        self.each(
                            entries,
                            #[inline(always)]
                            |$this, $source| _ = $body,
                        )
                    },
                )
            };
        }
        let tests = self.constants.early_tests.as_ref();
        if self.constants.samples.len() > 1 {
            return for_each_source!(multisample, |this, source| this
                .multisample::<S>(source, samples));
        }
        if let Some(depth) = tests.and_then(DepthStencilConstants::depth_alone) {
            return for_each_source!(depth_alone, |this, source| this
                .with_depth::<S>(source, depth));
        }
        self.buffer.depth_range = None;
        match tests {
            Some(tests) => for_each_source!(depth_stencil, |this, source| this.cover::<S>(
                source,
                #[inline(always)]
                |planes, block| tests.apply(planes, fragments(block, source, 0))
            )),
            None => for_each_source!(no_tests, |this, source| this.cover::<S>(
                source,
                #[inline(always)]
                |_, block| block.inside.bits()
            )),
        }
    }

    #[inline(always)]
    fn each(
        &mut self,
        entries: &[u16],
        mut rasterize: impl FnMut(&mut Self, PrimitiveRef<'a>),
    ) -> usize {
        for (done, &entry) in entries.iter().enumerate() {
            if !self.queue.has_room() {
                return done;
            }
            let primitive = &self.job.primitives[usize::from(entry)];
            let source = PrimitiveRef { primitive, varyings: self.job.varyings() };
            rasterize(self, source);
            self.sources.push(source);
        }
        entries.len()
    }

    /// Queues the lanes that `test` passes, and returns whether there were any.
    #[inline(always)]
    fn cover<S: Simd>(
        &mut self,
        PrimitiveRef { primitive, .. }: PrimitiveRef,
        mut test: impl FnMut(&mut [Plane], &CoveredBlock<S>) -> u16,
    ) -> bool {
        let (tile, source, is_large) = (self.tile, self.sources.len() as u32, primitive.is_large);
        let (planes, room) = (&mut self.buffer.planes[..], self.queue.room());
        let (mut count, mut killed) = (0, 0);
        Coverage { primitive, tile: &tile, sample: &PIXEL_CENTER }.for_each_block::<S>(
            #[inline(always)]
            |block| {
                let lanes = test(planes, &block);
                killed += (block.inside.bits() ^ lanes).count_ones();
                room[count % TILE_BLOCKS] =
                    BlockFragments { source, lanes, block: block.index, is_large };
                count += usize::from(lanes != 0);
            },
        );
        self.queue.commit(count);
        self.buffer.counters.fragments_killed_early += u64::from(killed);
        count > 0
    }

    /// Rasterizes with a depth test alone, the commonest case. Once a primitive that fills the tile
    /// has failed everywhere, the tile's range of depths is worth knowing: it rejects the next such
    /// primitive whole.
    #[inline(always)]
    fn with_depth<S: Simd>(&mut self, source: PrimitiveRef, constants: &DepthConstants) {
        let (tile, test) = (self.tile, constants.test::<S>());
        let coverage = Coverage { primitive: source.primitive, tile: &tile, sample: &PIXEL_CENTER };
        if let Some(range) = self.buffer.depth_range
            && source.primitive.is_large
            && coverage.fills_tile()
        {
            let [x, y] = [
                [tile.left, tile.right - 1].map(i32::cast_unsigned),
                [tile.bottom, tile.top - 1].map(i32::cast_unsigned),
            ];
            let corners = coverage.depth(
                I32(S::splat_quad([x[0], x[1], x[0], x[1]])),
                I32(S::splat_quad([y[0], y[0], y[1], y[1]])),
            );
            if test.rejects_between(corners, range) {
                return self.buffer.counters.fragments_killed_early +=
                    u64::from(tile.width() * tile.height());
            }
        }
        let plane = constants.plane(0);
        let passed = self.cover::<S>(
            source,
            #[inline(always)]
            |planes, block| {
                test.apply(
                    &mut planes[plane],
                    TileAddress::Block(block.index),
                    block.inside,
                    block.depth,
                )
                .bits()
            },
        );
        if passed {
            self.buffer.depth_range = None;
        } else if source.primitive.is_large
            && self.buffer.depth_range.is_none()
            && coverage.fills_tile()
        {
            self.buffer.depth_range = Some(test.stored_range(&self.buffer.planes[plane]));
        }
    }

    #[inline(always)]
    fn multisample<S: Simd>(&mut self, source: PrimitiveRef, samples: u16) {
        let (primitive, constants, tile) = (source.primitive, self.constants, self.tile);
        let (planes, table) = (&mut self.buffer.planes[..], &mut *self.buffer.sample_lanes);
        let depth_alone =
            constants.early_tests.as_ref().and_then(DepthStencilConstants::depth_alone);
        for (sample, position) in
            constants.samples.iter().enumerate().filter(|(sample, _)| samples >> sample & 1 != 0)
        {
            let depth = depth_alone.map(
                #[inline(always)]
                |depth| (depth.test::<S>(), depth.plane(sample)),
            );
            Coverage { primitive, tile: &tile, sample: position }.for_each_block::<S>(
                #[inline(always)]
                |block| {
                    let BlockSamples { touched, passed } = &mut table[usize::from(block.index)];
                    *touched |= block.inside.bits();
                    passed.0[sample] = match (&depth, &constants.early_tests) {
                        (Some((test, plane)), _) => test
                            .apply(
                                &mut planes[*plane],
                                TileAddress::Block(block.index),
                                block.inside,
                                block.depth,
                            )
                            .bits(),
                        (None, Some(tests)) => {
                            tests.apply(planes, fragments(&block, source, sample))
                        }
                        (None, None) => block.inside.bits(),
                    };
                },
            );
        }

        let blocks = blocks_within(&primitive.bounds(), &tile);
        let (source, is_large) = (self.sources.len() as u32, primitive.is_large);
        for row in blocks.bottom..blocks.top {
            for block in (blocks.left..blocks.right).map(|column| block_at(column, row)) {
                let BlockSamples { touched, passed } =
                    std::mem::take(&mut table[usize::from(block)]);
                let lanes = passed.any();
                self.buffer.counters.fragments_killed_early +=
                    u64::from((touched ^ lanes).count_ones());
                self.queue.push_samples(BlockFragments { source, lanes, block, is_large }, passed);
            }
        }
    }
}

#[inline(always)]
fn fragments<S: Simd>(
    block: &CoveredBlock<S>,
    PrimitiveRef { primitive, .. }: PrimitiveRef,
    sample: usize,
) -> Fragments<S> {
    let front_lanes = u16::from(primitive.is_front).wrapping_neg();
    Fragments {
        address: TileAddress::Block(block.index),
        sample,
        lanes: block.inside.bits(),
        front_lanes,
        depth: block.depth,
    }
}
