//! The scalar set-up of one triangle, for those that `triangle_simd.rs` does not take.

use super::clip::OUTSIDE;
use super::setup::{Facing, Setup, WindowVertex, doubled_area};
use crate::base::SUBPIXELS;
use crate::format::Format;
use crate::scene::{PlaneEquations, PolygonOffset};
use crate::simd::{Quad, unroll};

/// The order of a triangle's corners in the window.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Winding {
    CounterClockwise,
    Clockwise,
}

impl Setup<'_> {
    /// Sets up triangle `index` of the segment, clipping it first if a vertex needs that.
    #[inline(always)]
    pub fn scalar_triangle(&mut self, index: usize, vertices: [u32; 3]) {
        let window =
            unroll!(which in [0, 1, 2] => self.positions.window()[vertices[which] as usize]);
        if window.iter().any(|position| position[0] as i32 == OUTSIDE) {
            return self.set_up_counted(index, vertices[2], |setup| setup.clip_triangle(vertices));
        }
        let corners = unroll!(which in [0, 1, 2] => WindowVertex::of_vertex(window[which], which));
        self.set_up_counted(
            index,
            vertices[2],
            #[inline(always)]
            |setup| setup.triangle(corners, vertices),
        );
    }

    #[inline(always)]
    fn facing(&self, winding: Winding) -> Facing {
        let is_clockwise = winding == Winding::Clockwise;
        if is_clockwise == self.constants.raster.front_is_clockwise {
            Facing::Front
        } else {
            Facing::Back
        }
    }

    /// Whether face culling drops the triangles of this winding.
    #[inline(always)]
    pub fn culls(&self, winding: Winding) -> bool {
        match self.facing(winding) {
            Facing::Front => self.constants.raster.cull_front,
            Facing::Back => self.constants.raster.cull_back,
        }
    }

    /// Culls and emits a triangle that needs no more clipping.
    #[inline(always)]
    pub fn triangle(&mut self, corners: [WindowVertex; 3], vertices: [u32; 3]) {
        let points = [corners[0].at, corners[1].at, corners[2].at];
        let area = doubled_area(points);
        let winding = if area > 0 { Winding::CounterClockwise } else { Winding::Clockwise };
        let Some(footprint) = self.triangle_footprint(points) else { return };
        if self.culls(winding) {
            return;
        }
        let mut planes = planes_through(corners, area);
        if let Some((offset, format)) =
            self.constants.raster.polygon_offset.zip(self.constants.depth_format)
        {
            planes.at_origin[0] += depth_offset(offset, format, &planes, &corners);
        }
        self.emit(footprint, planes, vertices, self.facing(winding));
    }
}

impl WindowVertex {
    /// The first, second or third vertex of a triangle, from its window position.
    #[inline(always)]
    pub(super) fn of_vertex([x, y, depth, reciprocal]: Quad, which: usize) -> Self {
        let w = f32::from_bits(reciprocal);
        let weight = |of: usize| if which == of { w } else { 0.0 };
        Self { at: [x as i32, y as i32], values: [f32::from_bits(depth), w, weight(1), weight(2)] }
    }
}

/// Solves for the planes that have the corners' values, by Cramer's rule.
#[inline(always)]
fn planes_through([a, b, c]: [WindowVertex; 3], doubled_area: i64) -> PlaneEquations {
    let scale = SUBPIXELS as f32 / doubled_area as f32;
    let side = |to: &WindowVertex, axis: usize| (to.at[axis] - a.at[axis]) as f32 * scale;
    let (mut per_x, mut per_y) = ([0.0; 4], [0.0; 4]);
    for value in 0..4 {
        let to_b = b.values[value] - a.values[value];
        let to_c = c.values[value] - a.values[value];
        per_x[value] = to_b * side(&c, 1) - to_c * side(&b, 1);
        per_y[value] = to_c * side(&b, 0) - to_b * side(&c, 0);
    }
    PlaneEquations { per_x, per_y, at_origin: a.values, origin: PlaneEquations::origin_at(a.at) }
}

/// The polygon offset of a triangle (ES 3.2 section 13.7.2).
fn depth_offset(
    offset: PolygonOffset,
    format: Format,
    planes: &PlaneEquations,
    corners: &[WindowVertex; 3],
) -> f32 {
    // One unit is two steps of the format, because rounding could undo one step.
    let resolution = match format.depth_bits() {
        32 => {
            let deepest =
                corners.iter().fold(0.0, |deepest, corner| corner.values[0].abs().max(deepest));
            f32::from_bits(deepest.to_bits() & f32::INFINITY.to_bits()) * f32::EPSILON * 2.0
        }
        bits => 2.0 / (1 << bits) as f32,
    };
    let slope = planes.per_x[0].abs().max(planes.per_y[0].abs());
    let sum = slope * offset.factor + resolution * offset.units;
    match offset.clamp {
        bound if bound > 0.0 => sum.min(bound),
        bound if bound < 0.0 => sum.max(bound),
        _ => sum,
    }
}
