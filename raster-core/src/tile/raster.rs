//! Finds the samples that a draw's primitives cover in one tile, and tests them early.

use super::batch::{Batch, Source};
use super::depth_stencil::Fragments;
use super::images::TileImages;
use super::memory::{Site, TileMemory};
use super::plan::FragmentPlan;
use super::samples::MAX_SAMPLES;
use super::{BLOCK_SIZE, BLOCKS_ACROSS, LANE_X, LANE_Y, TILE_BLOCKS};
use crate::geometry::Edge;
use crate::pass::{PlannedDraw, RecordedDraw};
use crate::shading::Machine;
use crate::simd::{F32, I32, Simd, Vector, set_bits};
use crate::{Rect, SUBPIXEL_BITS};
use smallvec::SmallVec;
use std::sync::atomic::Ordering;

/// The blocks that some pixels of a tile lie in.
pub(super) struct BlockRange {
    /// From the tile's corner.
    pixels: Rect,
    blocks: Rect,
}

impl BlockRange {
    #[inline(always)]
    pub fn new(area: &Rect, tile: &Rect) -> Self {
        let Rect { left, bottom, right, top } = area.intersection(tile);
        let pixels = Rect {
            left: left - tile.left,
            bottom: bottom - tile.bottom,
            right: right - tile.left,
            top: top - tile.bottom,
        };
        let block = |pixel: i32| pixel >> BLOCK_SIZE.ilog2();
        let blocks = Rect {
            left: block(pixels.left),
            bottom: block(pixels.bottom),
            right: block(pixels.right - 1) + 1,
            top: block(pixels.top - 1) + 1,
        };
        Self { pixels, blocks }
    }

    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = (i32, i32)> {
        let Rect { left, bottom, right, top } = self.blocks;
        (bottom..top).flat_map(move |row| (left..right).map(move |column| (column, row)))
    }

    /// The lanes of a block in this column that lie between the left and right sides.
    #[inline(always)]
    pub fn lanes_in_column(&self, column: i32) -> u16 {
        lanes_between(
            &[0, 0x0505, 0x0f0f, 0x5f5f, 0xffff],
            column,
            self.pixels.left,
            self.pixels.right,
        )
    }

    #[inline(always)]
    pub fn lanes_in_row(&self, row: i32) -> u16 {
        lanes_between(
            &[0, 0x0033, 0x00ff, 0x33ff, 0xffff],
            row,
            self.pixels.bottom,
            self.pixels.top,
        )
    }
}

/// `before[n]` has the lanes of a block's first `n` columns or rows.
#[inline(always)]
fn lanes_between(before: &[u16; 5], block: i32, start: i32, end: i32) -> u16 {
    let lanes_before =
        |pixel: i32| before[(pixel - block * BLOCK_SIZE).clamp(0, BLOCK_SIZE) as usize];
    lanes_before(end) & !lanes_before(start)
}

/// One draw in one tile.
pub(super) struct Rasterizer<'a> {
    pub draw: &'a RecordedDraw,
    pub plan: &'a FragmentPlan,
    pub tile: Rect,
    pub batch: Batch<'a>,
    pub memory: &'a mut TileMemory,
    pub machine: &'a mut Machine,
    pub is_bound: bool,
    pub passed_samples: u64,
    pub view: u32,
    /// The one that is drawn, where each is shaded on its own.
    pub sample: Option<usize>,
    /// For a shader that fetches: the lanes of each block that the batch holds.
    pub pending: [u16; TILE_BLOCKS],
}

impl<'a> Rasterizer<'a> {
    #[inline(always)]
    pub fn draw<'b: 'a, S: Simd>(
        draw: &'a PlannedDraw,
        images: &TileImages,
        primitives: impl Iterator<Item = Source<'b>>,
        memory: &'a mut TileMemory,
        machine: &'a mut Machine,
    ) {
        let mut primitives = primitives.peekable();
        let Some(&first) = primitives.peek() else { return };
        let (plan, draw) = (&draw.plan.fragment, &*draw.feed.draw);
        let batch = Batch::new(plan.samples.len(), first);
        let mut this = Self {
            draw,
            plan,
            tile: images.bounds,
            batch,
            memory,
            machine,
            is_bound: false,
            passed_samples: 0,
            view: images.layer,
            sample: None,
            pending: [0; _],
        };
        if plan.samples.len() == 1 {
            this.rasterize_all::<S, 1>(primitives);
        } else {
            // Samples do not affect each other, so each can have all the primitives in turn.
            let primitives: SmallVec<[Source; 16]> = primitives.collect();
            for sample in 0..if plan.per_sample { plan.samples.len() } else { 1 } {
                this.sample = plan.per_sample.then_some(sample);
                this.rasterize_all::<S, MAX_SAMPLES>(primitives.iter().copied());
            }
        }
        if let Some(occlusion) = &draw.occlusion {
            occlusion.fetch_add(this.passed_samples, Ordering::Relaxed);
        }
    }

    /// `ROOM` is one, or else at least the number of samples.
    #[inline(always)]
    fn rasterize_all<'b: 'a, S: Simd, const ROOM: usize>(
        &mut self,
        primitives: impl Iterator<Item = Source<'b>>,
    ) {
        S::enter(
            #[inline(always)]
            || {
                for source in primitives {
                    self.rasterize::<S, ROOM>(source);
                }
            },
        );
        self.shade::<S>();
    }

    #[inline(always)]
    fn rasterize<S: Simd, const ROOM: usize>(&mut self, source: Source<'a>) {
        let (primitive, plan, tile) = (source.0, self.plan, self.tile);
        let samples = &plan.samples[..if ROOM == 1 { 1 } else { plan.samples.len().min(ROOM) }];
        let range = BlockRange::new(&primitive.bounds(), &tile);
        let edges = primitive.edges();
        let (lane_x, lane_y) = (I32::<S>::load(&LANE_X), I32::<S>::load(&LANE_Y));

        // Each edge's value at each sample of the tile's first pixel, and its change across a block.
        let mut starts = [[0; 3]; ROOM];
        for (start, sample) in starts.iter_mut().zip(samples) {
            *start = values_at(&edges, &tile, sample.subpixels);
        }
        let mut in_block = [lane_x; 3];
        for (in_block, edge) in in_block.iter_mut().zip(&edges) {
            *in_block = lane_x * edge.per_x + lane_y * edge.per_y;
        }

        let all_columns = (1_u32 << range.blocks.right) - (1 << range.blocks.left);
        let is_narrow = range.blocks.right - range.blocks.left <= 2;
        let planes = &primitive.planes;
        let sample_mask = plan.sample_mask & self.sample.map_or(!0, |sample| 1 << sample);
        let front_lanes = u16::from(primitive.is_front).wrapping_neg();
        for row in range.blocks.bottom..range.blocks.top {
            let columns = if is_narrow {
                all_columns
            } else {
                all_columns & columns_reached::<S>(&edges, &tile, row)
            };
            let row_lanes = range.lanes_in_row(row);
            let y = (lane_y + (tile.bottom + row * BLOCK_SIZE)).to_float();
            for column in set_bits(columns) {
                let column = column as i32;
                let inside = row_lanes & range.lanes_in_column(column);
                let mut coverage = [0; ROOM];
                let (mut touched, mut any) = (0, 0);
                for (sample, position) in samples.iter().enumerate() {
                    if ROOM > 1 && sample_mask >> sample & 1 == 0 {
                        continue;
                    }
                    let mut outside = I32::splat(0);
                    for (index, edge) in edges.iter().enumerate() {
                        let at_block = (column * edge.per_x + row * edge.per_y) * BLOCK_SIZE;
                        outside |= in_block[index] + (starts[sample][index] + at_block);
                    }
                    let mut lanes = inside & !outside.0.sign_bits();
                    touched |= lanes;
                    if let Some(tests) = &plan.early_tests {
                        let [mut x, mut y] =
                            [(lane_x + (tile.left + column * BLOCK_SIZE)).to_float(), y];
                        if ROOM > 1 {
                            [x, y] = [x + position.from_center[0], y + position.from_center[1]];
                        }
                        let in_row =
                            (y - planes.origin[1]).mul_add(planes.per_y[0], planes.at_origin[0]);
                        let depth: F32<S> = (x - planes.origin[0]).mul_add(planes.per_x[0], in_row);
                        let fragments = Fragments {
                            site: Site::block(column, row),
                            sample,
                            lanes,
                            front_lanes,
                            depth,
                        };
                        lanes = tests.apply(&mut self.memory.planes, fragments);
                    }
                    coverage[sample] = lanes;
                    any |= lanes;
                }
                self.memory.counters.fragments_killed_early +=
                    u64::from((touched & !any).count_ones());
                if any != 0 {
                    self.accept::<S>(
                        source,
                        (row * BLOCKS_ACROSS as i32 + column) as u8,
                        &coverage[..samples.len()],
                    );
                }
            }
        }
    }

    #[inline(always)]
    fn accept<S: Simd>(&mut self, source: Source<'a>, block: u8, coverage: &[u16]) {
        if !self.plan.counts_late {
            self.passed_samples +=
                coverage.iter().map(|lanes| u64::from(lanes.count_ones())).sum::<u64>();
        }
        if !self.plan.shades {
            return;
        }
        if !self.plan.fetches.is_empty() {
            let lanes = coverage.iter().fold(0, |all, lanes| all | lanes);
            if self.pending[usize::from(block)] & lanes != 0 {
                self.shade::<S>();
            }
            self.pending[usize::from(block)] |= lanes;
        }
        if source.0.is_large {
            self.batch.push_block(source, block, coverage);
        } else {
            self.batch.push_quads(source, block, coverage, self.plan.reads_tile);
        }
        if !self.batch.has_room() {
            self.shade::<S>();
        }
    }
}

/// No edge changes by 2^30 within a tile, so a value clamped to that keeps its sign throughout.
#[inline(always)]
fn values_at(edges: &[Edge; 3], tile: &Rect, [x, y]: [i32; 2]) -> [i32; 3] {
    let (x, y) = ((tile.left << SUBPIXEL_BITS) + x, (tile.bottom << SUBPIXEL_BITS) + y);
    let value = |edge: &Edge| edge.at(x, y).clamp(-(1 << 30), 1 << 30) as i32;
    [value(&edges[0]), value(&edges[1]), value(&edges[2])]
}

/// One bit for each block of the row that no edge rules out, judged by its innermost corner.
#[inline(always)]
fn columns_reached<S: Simd>(edges: &[Edge; 3], tile: &Rect, row: i32) -> u32 {
    let mut outside = I32::<S>::splat(0);
    for (edge, start) in edges.iter().zip(values_at(edges, tile, [0, 0])) {
        let innermost = edge.per_x.max(0) + edge.per_y.max(0) + row * edge.per_y;
        outside |=
            I32::load(&Vector::IOTA) * (edge.per_x * BLOCK_SIZE) + (start + innermost * BLOCK_SIZE);
    }
    (!outside.0.sign_bits()).into()
}
