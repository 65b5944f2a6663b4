//! What the set-up of points, lines and triangles has in common.

use super::positions::Positions;
use crate::base::{Grow, Rect, SUBPIXEL_BITS, SUBPIXELS};
use crate::scene::{
    CompactEdges, GROUP_STRIDE, GUARD_BAND, PlaneEquations, Primitive, SetupConstants, Shape,
    SubpixelPoint,
};
use crate::simd::unroll;

/// Above this many pixels, a primitive is shaded in whole blocks.
const LARGE_AREA: i64 = 384;

impl SetupConstants {
    /// Projects a position that clipping has made. `weights` are those of the second and third
    /// vertex.
    pub(super) fn corner(&self, clip: [f64; 4], weights: [f64; 2]) -> Option<WindowVertex> {
        let reciprocal = 1.0 / clip[3];
        let window = |axis: usize| {
            (clip[axis] * reciprocal * f64::from(self.scale[axis]) + f64::from(self.center[axis]))
                as f32
        };
        let snap = |value: f32| {
            (value.clamp(GUARD_BAND[0], GUARD_BAND[1]) * SUBPIXELS as f32).round_ties_even() as i32
        };
        let [w, second, third] =
            [1.0, weights[0], weights[1]].map(|value| (value * reciprocal) as f32);
        (w > 0.0 && w.is_finite()).then(|| WindowVertex {
            at: [snap(window(0)), snap(window(1))],
            values: [window(2), w, second, third],
        })
    }
}

/// A snapped position, and the values of [`PlaneEquations`] there.
#[derive(Clone, Copy, Debug)]
pub(super) struct WindowVertex {
    pub at: SubpixelPoint,
    pub values: [f32; 4],
}

/// Which side of a primitive is seen. Points and lines always show their front.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Facing {
    Front,
    Back,
}

/// The shape and the extent of a primitive in the window.
pub(super) struct Footprint {
    pub shape: Shape,
    pub points: [SubpixelPoint; 3],
    pub bounds: Rect,
    /// The area in square subpixels.
    pub area: i64,
}

/// Turns one segment's vertices into primitives.
pub(super) struct Setup<'a> {
    pub constants: &'a SetupConstants,
    pub positions: &'a Positions,
    pub draw: u32,
    /// The `gl_PrimitiveID` of each primitive. The list is empty after a geometry shader.
    pub ids: &'a [u32],
    /// The layer of the primitive at hand, whose `gl_PrimitiveID` is `id`.
    pub layer: u16,
    pub id: u32,
    /// How many primitives have reached a pixel.
    pub survivors: u64,
    /// The index at which the segment's varyings start among the job's.
    pub first_quad: u32,
    /// The number of groups of four varyings that each vertex has.
    pub groups: u32,
    pub output: &'a mut Vec<Primitive>,
}

impl Setup<'_> {
    /// Calls `set_up` for primitive `index`, unless a cull distance or its layer drops it, and
    /// counts the primitive if it reaches a pixel. The layer is that of the `provoking` vertex.
    #[inline(always)]
    pub fn set_up_counted(&mut self, index: usize, provoking: u32, set_up: impl FnOnce(&mut Self)) {
        if self.positions.distances.culled_from(index) & 1 != 0 {
            return;
        }
        self.id = self.ids.get(index).copied().unwrap_or(0);
        if let Some(layer) = self.positions.layer(provoking) {
            if self.constants.layers.is_none_or(|count| layer >= count) {
                return;
            }
            self.layer = layer as u16;
        }
        let before = self.output.len();
        set_up(self);
        self.survivors += u64::from(self.output.len() > before);
    }

    /// Orders a triangle's corners and finds its bounds. Returns `None` if it has no area.
    #[inline(always)]
    pub fn triangle_footprint(&self, [a, b, c]: [SubpixelPoint; 3]) -> Option<Footprint> {
        let area = doubled_area([a, b, c]);
        let reach = self.constants.sample_reach();
        let first = |axis: usize| first_center_from(a[axis].min(b[axis]).min(c[axis]) - reach);
        let end = |axis: usize| first_center_from(a[axis].max(b[axis]).max(c[axis]) + reach + 1);
        (area != 0).then(|| Footprint {
            shape: Shape::Triangle,
            points: if area > 0 { [a, b, c] } else { [a, c, b] },
            bounds: Rect { left: first(0), bottom: first(1), right: end(0), top: end(1) },
            area: area.abs() / 2,
        })
    }

    /// Emits a multisampled point or line, which is a rectangle at any angle.
    pub fn emit_quadrilateral(
        &mut self,
        [a, b, c, d]: [SubpixelPoint; 4],
        planes: PlaneEquations,
        vertices: [u32; 3],
    ) {
        for half in [[a, b, c], [a, c, d]] {
            if let Some(footprint) = self.triangle_footprint(half) {
                self.emit(footprint, planes, vertices, Facing::Front);
            }
        }
    }

    /// The index in the job's varyings of the first group of a vertex.
    #[inline(always)]
    pub fn first_group(&self, vertex: u32) -> u32 {
        let stride = GROUP_STRIDE as u32;
        let (vector, lane) = (vertex / stride, vertex % stride);
        self.first_quad + vector * stride * self.groups + lane
    }

    /// Appends a primitive to the job's output, unless it lies outside the scissor.
    #[inline(always)]
    pub fn emit(
        &mut self,
        footprint: Footprint,
        planes: PlaneEquations,
        vertices: [u32; 3],
        facing: Facing,
    ) {
        let bounds = footprint.bounds.intersection(&self.constants.bounds);
        if bounds.is_empty() {
            return;
        }
        // Tiles test a small triangle against its edges alone, so the scissor must not cut it.
        let is_uncut_triangle = footprint.shape == Shape::Triangle && bounds == footprint.bounds;
        let compact =
            if is_uncut_triangle { CompactEdges::new(footprint.points, &bounds) } else { None };
        let (shape, points) = match compact {
            Some(edges) => (Shape::SmallTriangle, edges.0),
            None => (footprint.shape, footprint.points),
        };
        self.output.reserve_or_fault(1);
        self.output.push(Primitive {
            planes,
            points,
            bounds: [
                bounds.left as u16,
                bounds.bottom as u16,
                bounds.right as u16,
                bounds.top as u16,
            ],
            vertices: unroll!(corner in [0, 1, 2] => self.first_group(vertices[corner])),
            draw: self.draw,
            id: self.id,
            layer: self.layer,
            shape,
            is_front: facing == Facing::Front,
            is_large: footprint.area >> (2 * SUBPIXEL_BITS) > LARGE_AREA,
        });
    }
}

/// Twice a triangle's area in square subpixels, which is positive if it runs counter-clockwise.
#[inline(always)]
pub(super) fn doubled_area([a, b, c]: [SubpixelPoint; 3]) -> i64 {
    i64::from(b[0] - a[0]) * i64::from(c[1] - a[1])
        - i64::from(c[0] - a[0]) * i64::from(b[1] - a[1])
}

/// The first pixel whose centre is at or after `subpixel`.
#[inline(always)]
pub(super) fn first_center_from(subpixel: i32) -> i32 {
    (subpixel + SUBPIXELS / 2 - 1) >> SUBPIXEL_BITS
}
