//! A primitive as the tiles receive it: the pixels that it covers, and what varies across them.

use crate::base::{Rect, SUBPIXEL_BITS, SUBPIXELS};
use crate::simd::LANES;

/// A position in subpixels.
pub(crate) type SubpixelPoint = [i32; 2];

/// A point, line or triangle after set-up.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub(crate) struct Primitive {
    pub planes: PlaneEquations,

    /// The left, bottom, right and top of the pixels that the primitive may touch, inside the
    /// scissor.
    pub bounds: [u16; 4],
    /// The geometry of the primitive, whose meaning depends on `shape`.
    pub points: [SubpixelPoint; 3],
    /// Each vertex's first group in its job's varyings. The provoking vertex is last.
    pub vertices: [u32; 3],
    /// The index of the primitive's draw in the pass.
    pub draw: u32,
    /// The value of `gl_PrimitiveID`.
    pub id: u32,
    pub layer: u16,
    pub shape: Shape,
    pub is_front: bool,
    /// Whether most of the primitive's 4x4 blocks are full, so that it is best shaded by whole
    /// blocks.
    pub is_large: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// The points are three corners, counter-clockwise.
    Triangle,
    /// The points are [`CompactEdges`].
    SmallTriangle,
    /// The primitive lies between the line through the first two points, and that line moved by the
    /// third point. A line without multisampling has this shape.
    Band,
    /// The primitive fills its bounds. A point without multisampling has this shape.
    Rectangle,
}

/// Four quantities that are linear on the screen: depth, 1/w, and the weights of the second and
/// third vertex divided by w. For a point, the weights are `gl_PointCoord`.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub(crate) struct PlaneEquations {
    pub per_x: [f32; 4],
    pub per_y: [f32; 4],
    pub at_origin: [f32; 4],
    /// The origin in pixels, less a half: pixel (x, y) has its centre at `(x, y) - origin`.
    pub origin: [f32; 2],
}

impl PlaneEquations {
    #[inline(always)]
    pub fn origin_at([x, y]: SubpixelPoint) -> [f32; 2] {
        let to_pixels = |value: i32| (value - SUBPIXELS / 2) as f32 * (1.0 / SUBPIXELS as f32);
        [to_pixels(x), to_pixels(y)]
    }
}

/// A half-plane. From one pixel to the next its value changes by `per_x` or `per_y`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub per_x: i32,
    pub per_y: i32,
    constant: i64,
}

impl Edge {
    const EVERYWHERE: Self = Self { per_x: 0, per_y: 0, constant: 0 };

    /// The half-plane left of the line from `a` to `b`. A sample on the line belongs to the
    /// primitive on its right or, if the line is level, above it.
    #[inline(always)]
    fn through(a: SubpixelPoint, b: SubpixelPoint) -> Self {
        let (per_x, per_y) = (a[1] - b[1], b[0] - a[0]);
        let owns_line = (per_x > 0) | ((per_x == 0) & (per_y > 0));
        let at_a = i64::from(per_x) * i64::from(a[0]) + i64::from(per_y) * i64::from(a[1]);
        Self { per_x, per_y, constant: -at_a - i64::from(!owns_line) }
    }

    /// The edge function at a position in subpixels, which is not negative inside. The value is
    /// rounded down, so its sign is exact.
    #[inline(always)]
    pub fn at(&self, x: i32, y: i32) -> i64 {
        let linear = i64::from(self.per_x) * i64::from(x) + i64::from(self.per_y) * i64::from(y);
        (linear + self.constant) >> SUBPIXEL_BITS
    }

    /// Whether any position within `area` is inside.
    #[inline(always)]
    pub fn reaches(&self, area: &Rect) -> bool {
        let x = if self.per_x > 0 { area.right } else { area.left };
        let y = if self.per_y > 0 { area.top } else { area.bottom };
        self.at(x * SUBPIXELS, y * SUBPIXELS) >= 0
    }
}

/// The edges of a triangle so small that its values fit 32 bits and its steps 16. Each has its
/// steps in x and y as two halves, and its value at the origin; all in subpixels.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub(crate) struct CompactEdges(pub [[i32; 2]; 3]);

impl CompactEdges {
    /// The most pixels that such a triangle's bounds have on a side, and in all. Every block of the
    /// bounds is tried, which stops paying above that.
    pub const MAX_SIDE: i32 = 56;
    pub const MAX_AREA: i32 = 400;

    /// The corner of the first 4x4 block of the bounds, in pixels.
    #[inline(always)]
    pub fn origin(bounds: &Rect) -> [i32; 2] {
        [bounds.left & !3, bounds.bottom & !3]
    }

    /// Returns `None` for a triangle that is too large.
    #[inline(always)]
    pub fn new([a, b, c]: [SubpixelPoint; 3], bounds: &Rect) -> Option<Self> {
        let (width, height) = (bounds.right - bounds.left, bounds.top - bounds.bottom);
        let [x, y] = Self::origin(bounds);
        let edge = |from: SubpixelPoint, to: SubpixelPoint| {
            let moved = |point: SubpixelPoint| [point[0] - x * SUBPIXELS, point[1] - y * SUBPIXELS];
            let Edge { per_x, per_y, constant } = Edge::through(moved(from), moved(to));
            [per_x & 0xffff | per_y << 16, constant as i32]
        };
        (width.max(height) <= Self::MAX_SIDE && width * height <= Self::MAX_AREA)
            .then(|| Self([edge(a, b), edge(b, c), edge(c, a)]))
    }
}

impl Primitive {
    #[inline(always)]
    pub fn bounds(&self) -> Rect {
        let [left, bottom, right, top] = self.bounds;
        Rect { left: left.into(), bottom: bottom.into(), right: right.into(), top: top.into() }
    }

    #[inline(always)]
    pub fn compact_edges(&self) -> Option<&CompactEdges> {
        (self.shape == Shape::SmallTriangle).then(|| bytemuck::cast_ref(&self.points))
    }

    /// The half-planes that bound the primitive. A small triangle's are left out, because its
    /// bounds are enough for binning.
    #[inline(always)]
    pub fn edges(&self) -> [Edge; 3] {
        let [a, b, c] = self.points;
        match self.shape {
            Shape::Triangle => [Edge::through(a, b), Edge::through(b, c), Edge::through(c, a)],
            Shape::Band => {
                let moved = |point: SubpixelPoint| [point[0] + c[0], point[1] + c[1]];
                [Edge::through(a, b), Edge::through(moved(b), moved(a)), Edge::EVERYWHERE]
            }
            Shape::Rectangle | Shape::SmallTriangle => [Edge::EVERYWHERE; 3],
        }
    }
}

/// The number of quads between one group of a vertex's varyings and its next. Sixteen vertices keep
/// their varyings together, a group of four at a time.
pub(crate) const GROUP_STRIDE: usize = LANES;

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            ..ProptestConfig::default()
        })]

        #[test]
        fn a_sample_is_on_exactly_one_side_of_a_shared_edge(
            a in [-4..4, -4..4], b in [-4..4, -4..4], sample in [-4..4, -4..4], scale in 1..500_000,
        ) {
            prop_assume!(a != b);
            let [a, b, [x, y]] = [a, b, sample].map(|point| point.map(|value| value * scale));
            prop_assert_ne!(Edge::through(a, b).at(x, y) >= 0, Edge::through(b, a).at(x, y) >= 0);
        }
    }
}
