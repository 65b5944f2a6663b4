//! Clips triangles to the near and far planes, the guard band and the clip distances.
//!
//! A new corner carries the weights of the original vertices, so no varying is ever clipped.

use super::distances::{FIRST_PLANE, PLANES};
use super::setup::{Setup, WindowVertex};
use smallvec::SmallVec;
use std::array::from_fn;

/// Marks the window position of a vertex that needs clipping.
pub(super) const OUTSIDE: i32 = i32::MIN;
/// The outcode of a vertex that is not finite. Its primitives are dropped.
pub(super) const INVALID: u32 = 1 << 6;

#[derive(Clone, Copy)]
struct Vertex {
    clip: [f64; 4],
    weights: [f64; 2],
    distances: [f64; PLANES],
    /// For a vertex that clipping did not make, its corner of the triangle and its outcode.
    original: Option<(usize, u32)>,
}

type Polygon = SmallVec<[Vertex; 10]>;

impl Setup<'_> {
    #[inline(never)]
    pub fn clip_triangle(&mut self, vertices: [u32; 3]) {
        let window = vertices.map(|vertex| self.positions.window()[vertex as usize]);
        let outcodes = window.map(|[x, outcode, ..]| if x as i32 == OUTSIDE { outcode } else { 0 });
        let crossed = outcodes[0] | outcodes[1] | outcodes[2];
        if crossed & INVALID != 0 {
            return;
        }
        let original = |which: usize| Vertex {
            clip: self.positions.clip(vertices[which]).map(f64::from),
            weights: [1, 2].map(|of| f64::from(which == of)),
            distances: self.positions.distances.of(vertices[which]),
            original: Some((which, outcodes[which])),
        };
        let mut polygon: Polygon = (0..3).map(original).collect();
        for plane in (0..6).rev().filter(|plane| crossed >> plane & 1 != 0) {
            let limit = f64::from(self.constants.guard_planes[plane / 2][plane % 2]);
            let side = if plane.is_multiple_of(2) { 1.0 } else { -1.0 };
            polygon = cut(&polygon, plane, |it| side * (it.clip[plane / 2] - limit * it.clip[3]));
        }
        for plane in (0..PLANES).filter(|plane| crossed >> (FIRST_PLANE + plane) & 1 != 0) {
            polygon = cut(&polygon, FIRST_PLANE + plane, |it| it.distances[plane]);
        }

        // An original vertex keeps the position that its unclipped neighbours give it.
        let corner = |vertex: &Vertex| match vertex.original {
            Some((which, _)) => Some(WindowVertex::of_vertex(window[which], which)),
            None => self.constants.corner(vertex.clip, vertex.weights),
        };
        let corners: SmallVec<[WindowVertex; 10]> = polygon.iter().filter_map(corner).collect();
        for next in 2..corners.len() {
            self.triangle([corners[0], corners[next - 1], corners[next]], vertices);
        }
    }
}

/// The part of `polygon` inside one plane, which is numbered as the bits of an outcode.
fn cut(polygon: &[Vertex], plane: usize, distance: impl Fn(&Vertex) -> f64) -> Polygon {
    let is_inside = |vertex: &Vertex| match vertex.original {
        Some((_, outcode)) => outcode >> plane & 1 == 0,
        None => distance(vertex) >= 0.0,
    };
    let mut kept = Polygon::new();
    for (vertex, next) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        if is_inside(vertex) {
            kept.push(*vertex);
        }
        if is_inside(vertex) != is_inside(next) {
            // An edge is always cut from the inside out, so both of its triangles get the same
            // point.
            let (from, to) = if is_inside(vertex) { (vertex, next) } else { (next, vertex) };
            let share = (distance(from) / (distance(from) - distance(to))).clamp(0.0, 1.0);
            kept.push(Vertex {
                clip: mix(from.clip, to.clip, share),
                weights: mix(from.weights, to.weights, share),
                distances: mix(from.distances, to.distances, share),
                original: None,
            });
        }
    }
    kept
}

pub(super) fn mix<const N: usize>(from: [f64; N], to: [f64; N], share: f64) -> [f64; N] {
    from_fn(|index| from[index] + (to[index] - from[index]) * share)
}
