//! Finds the pixels of a tile in which a primitive covers one sample, a block at a time.

use super::{LANE_X, LANE_Y};
use crate::base::{BLOCK_SIZE, BLOCKS_ACROSS, Rect, SUBPIXEL_BITS, block_at, blocks_within};
use crate::scene::{CompactEdges, Edge, Primitive, SamplePosition};
use crate::simd::{F32, I32, Mask, Simd, Vector, unroll};

/// One block of a primitive. It may have no lane inside.
pub(super) struct CoveredBlock<S> {
    pub index: u8,
    pub inside: Mask<S>,
    pub depth: F32<S>,
}

pub(super) struct Coverage<'a> {
    pub primitive: &'a Primitive,
    pub tile: &'a Rect,
    pub sample: &'a SamplePosition,
}

impl Coverage<'_> {
    #[inline(always)]
    pub fn for_each_block<S: Simd>(&self, visit: impl FnMut(CoveredBlock<S>)) {
        match self.primitive.compact_edges() {
            Some(edges) => self.cover_small_triangle(edges, visit),
            None => self.cover_by_spans(visit),
        }
    }

    /// The depth at the sample of these pixels.
    #[inline(always)]
    pub fn depth<S: Simd>(&self, x: I32<S>, y: I32<S>) -> F32<S> {
        let (planes, [right, up]) = (&self.primitive.planes, self.sample.from_center);
        let (x, y) =
            (x.to_float() - (planes.origin[0] - right), y.to_float() - (planes.origin[1] - up));
        x.mul_add(planes.per_x[0], y.mul_add(planes.per_y[0], planes.at_origin[0]))
    }

    /// Whether the primitive covers the sample in every pixel of the tile.
    #[inline(always)]
    pub fn fills_tile(&self) -> bool {
        let Rect { left, bottom, right, top } = *self.tile;
        let holds_tile = |edge: &Edge| {
            let x = if edge.per_x > 0 { left } else { right - 1 };
            self.edge_at(edge, x, if edge.per_y > 0 { bottom } else { top - 1 }) >= 0
        };
        self.primitive.compact_edges().is_none()
            && self.primitive.bounds().contains(self.tile)
            && self.primitive.edges().iter().all(holds_tile)
    }

    /// Tries every block of a small triangle's bounds. The rows and the columns make one loop,
    /// since each loop costs a mispredicted branch.
    #[inline(always)]
    fn cover_small_triangle<S: Simd>(
        &self,
        edges: &CompactEdges,
        mut visit: impl FnMut(CoveredBlock<S>),
    ) {
        let pair = |x: i32, y: i32| x.wrapping_add(y << 16);
        let bounds = self.primitive.bounds();
        let blocks = blocks_within(&bounds, self.tile);
        let [origin_x, origin_y] = CompactEdges::origin(&bounds);
        let [sample_x, sample_y] = self.sample.subpixels;
        let to_samples =
            pair(sample_x, sample_y).wrapping_sub(pair(origin_x, origin_y) << SUBPIXEL_BITS);
        let first_block = I32::<S>::load(&LANE_X)
            + I32::load(&LANE_Y).shift_left(16)
            + pair(self.tile.left, self.tile.bottom);

        let (mut column, mut row) = (blocks.left, blocks.bottom);
        while row < blocks.top {
            let pixels = first_block + pair(column, row) * BLOCK_SIZE;
            let samples = pixels.shift_left(SUBPIXEL_BITS) + to_samples;
            let [a, b, c] = unroll!([steps, at_origin] in [edges.0[0], edges.0[1], edges.0[2]] => {
                I32(samples.0.dot_halves(S::splat(steps as u32))) + at_origin
            });
            let depth = self.depth(pixels & 0xffff, pixels.shift_right(16));
            visit(CoveredBlock { index: block_at(column, row), inside: (a | b | c).gt(-1), depth });

            let wraps = column + 1 == blocks.right;
            column = std::hint::select_unpredictable(wraps, blocks.left, column + 1);
            row += i32::from(wraps);
        }
    }

    /// Finds the span of each row of blocks with one vector, then steps along it.
    #[inline(always)]
    fn cover_by_spans<S: Simd>(&self, mut visit: impl FnMut(CoveredBlock<S>)) {
        const _: () = assert!(BLOCKS_ACROSS == crate::simd::LANES);
        let (tile, bounds, edges) = (self.tile, self.primitive.bounds(), self.primitive.edges());
        let blocks = blocks_within(&bounds, tile);
        let columns = (1_u32 << blocks.right) - (1 << blocks.left);
        let (lane_x, lane_y) = (I32::<S>::load(&LANE_X), I32::<S>::load(&LANE_Y));
        // No edge changes by 2^30 within a tile, so a value clamped to that keeps its sign.
        let at_corner = unroll!(edge in [&edges[0], &edges[1], &edges[2]] => {
            self.edge_at(edge, tile.left, tile.bottom).clamp(-(1 << 30), 1 << 30) as i32
        });
        let in_block = unroll!(e in [0, 1, 2] => {
            lane_x * edges[e].per_x + lane_y * edges[e].per_y + at_corner[e]
        });
        let innermost_of_blocks = unroll!(e in [0, 1, 2] => {
            let Edge { per_x, per_y, .. } = edges[e];
            let along_row = I32::<S>::load(&Vector::IOTA) * (per_x * BLOCK_SIZE);
            let to_innermost_pixel = (per_x.max(0) + per_y.max(0)) * (BLOCK_SIZE - 1);
            along_row + (at_corner[e] + to_innermost_pixel)
        });

        for row in blocks.bottom..blocks.top {
            let up = unroll!(e in [0, 1, 2] => row * BLOCK_SIZE * edges[e].per_y);
            let [a, b, c] = unroll!(e in [0, 1, 2] => innermost_of_blocks[e] + up[e]);
            let reached = columns & u32::from((a | b | c).gt(-1).bits());
            if reached == 0 {
                continue;
            }
            let first = reached.trailing_zeros() as i32;
            let mut values = unroll!(e in [0, 1, 2] => {
                in_block[e] + (up[e] + first * BLOCK_SIZE * edges[e].per_x)
            });
            let (mut x, y) = (
                lane_x + (tile.left + first * BLOCK_SIZE),
                lane_y + (tile.bottom + row * BLOCK_SIZE),
            );
            let in_rows = (y - bounds.bottom) | (I32::splat(bounds.top - 1) - y);
            for column in first..reached.ilog2() as i32 + 1 {
                let in_bounds = in_rows | (x - bounds.left) | (I32::splat(bounds.right - 1) - x);
                let inside = (values[0] | values[1] | values[2] | in_bounds).gt(-1);
                visit(CoveredBlock {
                    index: block_at(column, row),
                    inside,
                    depth: self.depth(x, y),
                });
                values = unroll!(e in [0, 1, 2] => values[e] + edges[e].per_x * BLOCK_SIZE);
                x += BLOCK_SIZE;
            }
        }
    }

    #[inline(always)]
    fn edge_at(&self, edge: &Edge, x: i32, y: i32) -> i64 {
        let [right, up] = self.sample.subpixels;
        edge.at((x << SUBPIXEL_BITS) + right, (y << SUBPIXEL_BITS) + up)
    }
}
