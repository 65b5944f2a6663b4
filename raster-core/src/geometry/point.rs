//! Points (ES 3.2 section 13.5).

use super::setup::{Facing, Footprint, Setup, WindowVertex, first_center_from};
use crate::base::{MAX_POINT_SIZE, Rect, SUBPIXELS};
use crate::scene::{PlaneEquations, Shape};

impl Setup<'_> {
    pub fn point(&mut self, vertex: u32) {
        let clip = self.positions.clip(vertex);
        // Only the near and far planes cull, so a large point slides out of view (section 13.5).
        let is_within = |(value, [low, high]): (&f32, [f32; 2])| {
            (low * clip[3]..=high * clip[3]).contains(value)
        };
        let is_clipped =
            || self.positions.distances.of(vertex).iter().any(|&distance| distance < 0.0);
        if !clip
            .iter()
            .zip(self.constants.guard_planes)
            .take(self.constants.clipped_axes())
            .all(is_within)
            || self.constants.raster.clip_planes != 0 && is_clipped()
        {
            return;
        }
        let Some(WindowVertex { at: [x, y], values: [depth, w, ..] }) =
            self.constants.corner(clip.map(f64::from), [0.0; 2])
        else {
            return;
        };
        let size = self.positions.point_size(vertex);
        let size = if size >= 1.0 { size.min(MAX_POINT_SIZE) } else { 1.0 };
        let planes = PlaneEquations {
            per_x: [0.0, 0.0, w / size, 0.0],
            per_y: [0.0, 0.0, 0.0, -w / size],
            at_origin: [depth, w, w / 2.0, w / 2.0],
            origin: PlaneEquations::origin_at([x, y]),
        };

        let half = (size * (SUBPIXELS / 2) as f32).round_ties_even() as i32;
        let sides = [x - half, y - half, x + half, y + half];
        if self.constants.is_multisampled {
            let [left, bottom, right, top] = sides;
            let corners = [[left, bottom], [right, bottom], [right, top], [left, top]];
            return self.emit_quadrilateral(corners, planes, [vertex; 3]);
        }
        let [left, bottom, right, top] = sides.map(first_center_from);
        let bounds = Rect { left, bottom, right, top };
        let footprint = Footprint {
            shape: Shape::Rectangle,
            points: [[0; 2]; 3],
            bounds,
            area: i64::from(2 * half).pow(2),
        };
        self.emit(footprint, planes, [vertex; 3], Facing::Front);
    }
}
