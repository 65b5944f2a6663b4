//! Triangles: culled sixteen at a time, and set up one by one if they survive.

use super::clip::OUTSIDE;
use super::primitive::Planes;
use super::setup::{Corner, SUBPIXELS, Setup, doubled_area};
use crate::simd::{I32, LANES, Mask, Quad, Simd, set_bits};
use crate::{Format, PolygonOffset, SUBPIXEL_BITS};

impl Setup<'_> {
    #[inline(always)]
    pub fn triangles<S: Simd>(&mut self, triangles: &[[u32; 3]]) {
        let window = self.positions.window();
        for (number, chunk) in triangles.chunks(LANES).enumerate() {
            let corners = [
                load_xy::<S>(window, chunk, 0),
                load_xy(window, chunk, 1),
                load_xy(window, chunk, 2),
            ];
            let (mut in_all, mut in_any) = (I32::splat(-1), I32::splat(0));
            for [x, y] in corners {
                let outcode = y.when(x.eq(OUTSIDE), 0);
                in_all &= outcode;
                in_any |= outcode;
            }
            let needs_clipping = !in_any.eq(0);
            let survivors = in_all.eq(0) & (needs_clipping | self.may_be_visible(corners));
            let needs_clipping = needs_clipping.bits();

            for lane in set_bits(u32::from(survivors.bits()) & ((1 << chunk.len()) - 1)) {
                let (index, vertices) = (number * LANES + lane, chunk[lane]);
                if needs_clipping >> lane & 1 != 0 {
                    self.counted(index, vertices[2], |setup| setup.clip_triangle(vertices));
                } else {
                    let corner =
                        |which: usize| Corner::of_vertex(window[vertices[which] as usize], which);
                    self.counted(
                        index,
                        vertices[2],
                        #[inline(always)]
                        |setup| setup.triangle([corner(0), corner(1), corner(2)], vertices),
                    );
                }
            }
        }
    }

    /// False only for triangles that surely face away or hold no sample within the bounds.
    #[inline(always)]
    fn may_be_visible<S: Simd>(&self, [a, b, c]: [[I32<S>; 2]; 3]) -> Mask<S> {
        let (bounds, reach) = (self.plan.bounds, self.plan.sample_reach());
        let mut visible = Mask::from_bits(!0);
        for (axis, [low, high]) in
            [[bounds.left, bounds.right], [bounds.bottom, bounds.top]].into_iter().enumerate()
        {
            let first = a[axis].min(b[axis]).min(c[axis]) + (SUBPIXELS / 2 - 1 - reach);
            let end = a[axis].max(b[axis]).max(c[axis]) + (SUBPIXELS / 2 + reach);
            let [first, end] =
                [first.shift_right_signed(SUBPIXEL_BITS), end.shift_right_signed(SUBPIXEL_BITS)];
            visible &= first.max(low).lt(end.min(high));
        }
        // The factors are exact and rounding keeps order, so a strict inequality is certain.
        let forward = (b[0] - a[0]).to_float() * (c[1] - a[1]).to_float();
        let backward = (c[0] - a[0]).to_float() * (b[1] - a[1]).to_float();
        if self.culls(true) {
            visible &= forward.le(backward);
        }
        if self.culls(false) {
            visible &= forward.ge(backward);
        }
        visible
    }

    #[inline(always)]
    fn is_front(&self, is_counter_clockwise: bool) -> bool {
        is_counter_clockwise != self.plan.raster.front_is_clockwise
    }

    #[inline(always)]
    fn culls(&self, is_counter_clockwise: bool) -> bool {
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

/// The window x and y of one corner of each triangle.
#[inline(always)]
fn load_xy<S: Simd>(window: &[Quad], triangles: &[[u32; 3]], corner: usize) -> [I32<S>; 2] {
    let mut quads = [[Quad::default(); 4]; 4];
    for lane in 0..LANES {
        quads[lane % 4][lane / 4] =
            window[triangles[lane.min(triangles.len() - 1)][corner] as usize];
    }
    let [a, b, c, d] = quads;
    let [x, y, ..] = S::transpose_in_quads([
        S::from_quads(a),
        S::from_quads(b),
        S::from_quads(c),
        S::from_quads(d),
    ]);
    [I32(x), I32(y)]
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
    planes.per_x[0].abs().max(planes.per_y[0].abs()) * offset.factor + resolution * offset.units
}
