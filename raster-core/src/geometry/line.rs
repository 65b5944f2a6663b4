//! Lines (ES 3.2 section 13.6).

use super::clip::mix;
use super::setup::{Facing, Footprint, Setup, WindowVertex, first_center_from};
use crate::base::{MAX_LINE_WIDTH, Rect, SUBPIXEL_BITS, SUBPIXELS};
use crate::scene::{PlaneEquations, Shape, SubpixelPoint};
use std::array::from_fn;

impl Setup<'_> {
    pub fn line(&mut self, [first, last]: [u32; 2]) {
        let Some([start, end]) = self.clip_line([first, last]) else { return };
        let direction = [end.at[0] - start.at[0], end.at[1] - start.at[1]];
        if direction == [0, 0] {
            return;
        }
        let vertices = [first, last, last];
        let width = self.constants.raster.line_width.clamp(1.0, MAX_LINE_WIDTH);
        if self.constants.is_multisampled {
            let corners = rectangle_around([start.at, end.at], width);
            return self.emit_quadrilateral(corners, planes_along(start, end, direction), vertices);
        }

        let width = width.round() as i32;
        let major = usize::from(direction[1].abs() > direction[0].abs());
        // A wide line repeats each fragment of a thin one across its width.
        let gradient = if width > 1 {
            from_fn(|axis| if axis == major { direction[axis] } else { 0 })
        } else {
            direction
        };
        self.emit(
            band([start.at, end.at], major, width),
            planes_along(start, end, gradient),
            vertices,
            Facing::Front,
        );
    }

    /// The ends of the part between the near and far planes and inside the guard band and the
    /// clip distances.
    fn clip_line(&self, vertices: [u32; 2]) -> Option<[WindowVertex; 2]> {
        let [start, end] = vertices.map(|vertex| self.positions.clip(vertex).map(f64::from));
        if !start.iter().chain(&end).all(|value| value.is_finite()) {
            return None;
        }
        let (mut enters, mut leaves) = (0.0_f64, 1.0_f64);
        let mut cut = |[from, to]: [f64; 2]| match (from < 0.0, to < 0.0) {
            (true, true) => leaves = 0.0,
            (true, false) => enters = enters.max(from / (from - to)),
            (false, true) => leaves = leaves.min(from / (from - to)),
            (false, false) => {}
        };
        for axis in 0..self.constants.clipped_axes() {
            let [low, high] = self.constants.guard_planes[axis];
            for (side, limit) in [(1.0, low), (-1.0, high)] {
                cut([start, end].map(|clip| side * (clip[axis] - f64::from(limit) * clip[3])));
            }
        }
        if self.constants.raster.clip_planes != 0 {
            let [from, to] = vertices.map(|vertex| self.positions.distances.of(vertex));
            from.into_iter().zip(to).for_each(|ends| cut(ends.into()));
        }
        let corner = |share: f64| {
            let clip = if share == 1.0 { end } else { mix(start, end, share) };
            self.constants.corner(clip, [share, 0.0])
        };
        (enters < leaves).then_some([corner(enters)?, corner(leaves)?])
    }
}

/// Planes whose values run from `start` to `end`, and stay the same at right angles to `gradient`.
fn planes_along(start: WindowVertex, end: WindowVertex, gradient: SubpixelPoint) -> PlaneEquations {
    let [x, y] = gradient.map(f64::from);
    let rate = |along: f64| {
        let per_pixel = (along * f64::from(SUBPIXELS) / (x * x + y * y)) as f32;
        from_fn(|value| (end.values[value] - start.values[value]) * per_pixel)
    };
    PlaneEquations {
        per_x: rate(x),
        per_y: rate(y),
        at_origin: start.values,
        origin: PlaneEquations::origin_at(start.at),
    }
}

fn rectangle_around([start, end]: [SubpixelPoint; 2], width: f32) -> [SubpixelPoint; 4] {
    let [x, y] = [0, 1].map(|axis| f64::from(end[axis] - start[axis]));
    let scale = f64::from(width) * f64::from(SUBPIXELS / 2) / (x * x + y * y).sqrt();
    let across = [-y, x].map(|value| (value * scale).round() as i32);
    [(start, -1), (end, -1), (end, 1), (start, 1)]
        .map(|(at, side)| from_fn(|axis| at[axis] + side * across[axis]))
}

/// The diamond-exit rule gives one fragment in each column (or row) along the major axis: the one
/// nearest the line. Diamonds matter only at the ends.
fn band([start, end]: [SubpixelPoint; 2], major: usize, width: i32) -> Footprint {
    let minor = 1 - major;
    let moved = |mut point: SubpixelPoint, by: i32| {
        point[minor] += by;
        point
    };
    let is_ascending = start[major] < end[major];
    // The boundary between the columns before and after an end; a diamond goes with what follows.
    let boundary = |end: SubpixelPoint| {
        let thin = moved(end, -(width - 1) * SUBPIXELS / 2);
        if is_in_diamond(thin) {
            (end[major] >> SUBPIXEL_BITS) + i32::from(!is_ascending)
        } else {
            first_center_from(end[major] + i32::from(!is_ascending))
        }
    };
    let half = width * SUBPIXELS / 2;
    let mut spans = [[0; 2]; 2];
    spans[major] = if is_ascending {
        [boundary(start), boundary(end)]
    } else {
        [boundary(end), boundary(start)]
    };
    spans[minor] = [
        ((start[minor].min(end[minor]) - half) >> SUBPIXEL_BITS) - 1,
        ((start[minor].max(end[minor]) + half) >> SUBPIXEL_BITS) + 2,
    ];
    let [[left, right], [bottom, top]] = spans;

    // The band lies to the left of its first edge.
    let [from, to] = if is_ascending == (major == 0) { [start, end] } else { [end, start] };
    Footprint {
        shape: Shape::Band,
        points: [moved(from, -half), moved(to, -half), moved([0, 0], 2 * half)],
        bounds: Rect { left, bottom, right, top },
        area: 0,
    }
}

/// The specification moves the line by (-e, -e^2), which decides for points on a diamond's border.
fn is_in_diamond(point: SubpixelPoint) -> bool {
    let [x, y] = point.map(|value| value.rem_euclid(SUBPIXELS) - SUBPIXELS / 2);
    let distance = x.abs() + y.abs();
    distance < SUBPIXELS / 2 || (distance == SUBPIXELS / 2 && x > 0)
}
