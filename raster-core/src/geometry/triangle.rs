//! The set-up of one triangle.

use super::clip::OUTSIDE;
use super::primitive::Planes;
use super::setup::{Corner, SUBPIXELS, Setup, doubled_area};
use crate::format::Format;
use crate::scene::PolygonOffset;
use crate::simd::{Quad, unroll};

impl Setup<'_> {
    #[inline(always)]
    pub fn one_triangle(&mut self, index: usize, vertices: [u32; 3]) {
        let window =
            unroll!(which in [0, 1, 2] => self.positions.window()[vertices[which] as usize]);
        if window.iter().any(|position| position[0] as i32 == OUTSIDE) {
            return self.counted(index, vertices[2], |setup| setup.clip_triangle(vertices));
        }
        let corners = unroll!(which in [0, 1, 2] => Corner::of_vertex(window[which], which));
        self.counted(
            index,
            vertices[2],
            #[inline(always)]
            |setup| setup.triangle(corners, vertices),
        );
    }

    #[inline(always)]
    fn is_front(&self, is_counter_clockwise: bool) -> bool {
        is_counter_clockwise != self.plan.raster.front_is_clockwise
    }

    #[inline(always)]
    pub fn culls(&self, is_counter_clockwise: bool) -> bool {
        let raster = &self.plan.raster;
        if self.is_front(is_counter_clockwise) { raster.cull_front } else { raster.cull_back }
    }

    #[inline(always)]
    pub fn triangle(&mut self, corners: [Corner; 3], vertices: [u32; 3]) {
        let points = [corners[0].at, corners[1].at, corners[2].at];
        let area = doubled_area(points);
        let Some(outline) = self.triangle_outline(points).filter(|_| !self.culls(area > 0)) else {
            return;
        };
        let mut planes = planes_through(corners, area);
        if let Some((offset, format)) = self.plan.raster.polygon_offset.zip(self.plan.depth_format)
        {
            planes.at_origin[0] += depth_offset(offset, format, &planes, &corners);
        }
        self.emit(outline, planes, vertices, self.is_front(area > 0));
    }
}

impl Corner {
    /// The first, second or third vertex of a triangle, from its window position.
    #[inline(always)]
    pub(super) fn of_vertex([x, y, depth, reciprocal]: Quad, which: usize) -> Self {
        let w = f32::from_bits(reciprocal);
        let weight = |of: usize| if which == of { w } else { 0.0 };
        Self { at: [x as i32, y as i32], values: [f32::from_bits(depth), w, weight(1), weight(2)] }
    }
}

#[inline(always)]
fn planes_through([a, b, c]: [Corner; 3], doubled_area: i64) -> Planes {
    let scale = SUBPIXELS as f32 / doubled_area as f32;
    let side = |to: &Corner, axis: usize| (to.at[axis] - a.at[axis]) as f32 * scale;
    let (mut per_x, mut per_y) = ([0.0; 4], [0.0; 4]);
    for value in 0..4 {
        let (to_b, to_c) = (b.values[value] - a.values[value], c.values[value] - a.values[value]);
        per_x[value] = to_b * side(&c, 1) - to_c * side(&b, 1);
        per_y[value] = to_c * side(&b, 0) - to_b * side(&c, 0);
    }
    Planes { per_x, per_y, at_origin: a.values, origin: Planes::origin_at(a.at) }
}

/// ES 3.2 section 13.7.2.
fn depth_offset(
    offset: PolygonOffset,
    format: Format,
    planes: &Planes,
    corners: &[Corner; 3],
) -> f32 {
    // Two steps of the format: rounding could undo one.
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
