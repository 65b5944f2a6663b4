//! What the set-up of points, lines and triangles has in common.

use super::positions::{GROUP_STRIDE, Positions};
use super::primitive::{CompactEdges, Planes, Point, Primitive, Shape};
use crate::base::Grow;
use crate::base::{Rect, SUBPIXEL_BITS};
use crate::format::Format;
use crate::scene::{ClipDepth, ClipOrigin, DrawState, Layers, RasterState};
use crate::simd::unroll;
use crate::tile::Surfaces;

pub(super) const SUBPIXELS: i32 = 1 << SUBPIXEL_BITS;

/// Window coordinates stay in this range, so that an edge's value changes by less than 2^30 across
/// a tile. Only what leaves it, or crosses the near or far plane, is clipped.
pub(super) const GUARD_BAND: [f32; 2] = [-7680.0, 24064.0];

/// Above this many pixels, a primitive is shaded in whole blocks.
const LARGE_AREA: i64 = 384;

pub(crate) struct SetupPlan {
    /// Where the framebuffer, the viewport and the scissor meet.
    pub bounds: Rect,
    /// The rows of tiles in a layer.
    pub(super) tile_rows: i32,
    /// How many layers a geometry shader may choose among.
    pub(super) layers: Option<u32>,
    /// The viewport transformation.
    pub(super) scale: [f32; 3],
    pub(super) center: [f32; 3],
    /// The lowest and highest x/w, y/w and z/w that need no clipping.
    pub(super) guard_planes: [[f32; 2]; 3],
    pub(super) raster: RasterState,
    pub(super) is_multisampled: bool,
    pub(super) depth_format: Option<Format>,
}

impl SetupPlan {
    pub fn new(state: &DrawState, surfaces: &Surfaces) -> Self {
        let view = state.viewport;
        let bounds =
            Rect::sized(view.x, view.y, view.width, view.height).intersection(&surfaces.bounds);
        let half = [view.width as f32 / 2.0, view.height as f32 / 2.0];
        let (nearest, depth_scale, depth_center) = match state.raster.clip_depth {
            ClipDepth::NegativeOneToOne => {
                (-1.0, (view.far - view.near) / 2.0, (view.far + view.near) / 2.0)
            }
            ClipDepth::ZeroToOne => (0.0, view.far - view.near, view.near),
        };
        let mut scale = [half[0], half[1], depth_scale];
        let center = [view.x as f32 + half[0], view.y as f32 + half[1], depth_center];
        let guard = |axis: usize| GUARD_BAND.map(|limit| (limit - center[axis]) / half[axis]);
        let mut guard_planes = [guard(0), guard(1), [nearest, 1.0]];
        let mut raster = state.raster;
        if raster.clip_origin == ClipOrigin::UpperLeft {
            let [low, high] = guard_planes[1];
            (scale[1], guard_planes[1]) = (-scale[1], [-high, -low]);
            raster.front_is_clockwise ^= true;
        }
        Self {
            bounds: state.scissor.map_or(bounds, |scissor| scissor.intersection(&bounds)),
            tile_rows: surfaces.tile_rows() as i32,
            layers: if let Layers::Layered(count) = surfaces.layers { Some(count) } else { None },
            scale,
            center,
            guard_planes,
            raster,
            is_multisampled: surfaces.samples > 1,
            depth_format: surfaces.depth_format(),
        }
    }

    /// The axes whose planes clip. Those of x and y alone keep w from being negative.
    #[inline(always)]
    pub(super) fn clipped_axes(&self) -> usize {
        if self.raster.clamps_depth { 2 } else { 3 }
    }

    /// How far a pixel's samples can lie from its centre, in subpixels.
    #[inline(always)]
    pub(super) fn sample_reach(&self) -> i32 {
        if self.is_multisampled { SUBPIXELS / 2 } else { 0 }
    }

    /// Projects a position that clipping has made. `weights` are those of the second and third
    /// vertex.
    pub(super) fn corner(&self, clip: [f64; 4], weights: [f64; 2]) -> Option<Corner> {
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
        (w > 0.0 && w.is_finite()).then(|| Corner {
            at: [snap(window(0)), snap(window(1))],
            values: [window(2), w, second, third],
        })
    }
}

/// A snapped position, and the values of [`Planes`] there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Corner {
    pub at: Point,
    pub values: [f32; 4],
}

/// Where a primitive lies.
pub(super) struct Outline {
    pub shape: Shape,
    pub points: [Point; 3],
    pub bounds: Rect,
    /// In square subpixels.
    pub area: i64,
}

/// Turns one segment's vertices into primitives.
pub(super) struct Setup<'a> {
    pub plan: &'a SetupPlan,
    pub positions: &'a Positions,
    pub draw: u32,
    /// `gl_PrimitiveID` of each primitive, if they have any.
    pub ids: &'a [u32],
    /// Of the primitive at hand.
    pub layer: u16,
    pub id: u32,
    /// How many primitives have reached a pixel.
    pub survivors: u64,
    /// Where the segment's varyings start in the job's.
    pub first_quad: u32,
    pub groups: u32,
    pub output: &'a mut Vec<Primitive>,
}

impl Setup<'_> {
    /// Sets up primitive `index`, whose layer is that of its `provoking` vertex.
    #[inline(always)]
    pub fn counted(&mut self, index: usize, provoking: u32, set_up: impl FnOnce(&mut Self)) {
        if self.positions.distances.culled_from(index) & 1 != 0 {
            return;
        }
        self.id = self.ids.get(index).copied().unwrap_or(0);
        if let Some(layer) = self.positions.layer(provoking) {
            if self.plan.layers.is_none_or(|count| layer >= count) {
                return;
            }
            self.layer = layer as u16;
        }
        let before = self.output.len();
        set_up(self);
        self.survivors += u64::from(self.output.len() > before);
    }

    /// `None` for a triangle without area.
    #[inline(always)]
    pub fn triangle_outline(&self, [a, b, c]: [Point; 3]) -> Option<Outline> {
        let area = doubled_area([a, b, c]);
        let reach = self.plan.sample_reach();
        let first = |axis: usize| first_center_from(a[axis].min(b[axis]).min(c[axis]) - reach);
        let end = |axis: usize| first_center_from(a[axis].max(b[axis]).max(c[axis]) + reach + 1);
        (area != 0).then(|| Outline {
            shape: Shape::Triangle,
            points: if area > 0 { [a, b, c] } else { [a, c, b] },
            bounds: Rect { left: first(0), bottom: first(1), right: end(0), top: end(1) },
            area: area.abs() / 2,
        })
    }

    /// Emits a multisampled point or line, which is a rectangle at any angle.
    pub fn emit_quadrilateral(
        &mut self,
        [a, b, c, d]: [Point; 4],
        planes: Planes,
        vertices: [u32; 3],
    ) {
        for half in [[a, b, c], [a, c, d]] {
            if let Some(outline) = self.triangle_outline(half) {
                self.emit(outline, planes, vertices, true);
            }
        }
    }

    #[inline(always)]
    pub fn first_group(&self, vertex: u32) -> u32 {
        let stride = GROUP_STRIDE as u32;
        self.first_quad + vertex / stride * stride * self.groups + vertex % stride
    }

    #[inline(always)]
    pub fn emit(&mut self, outline: Outline, planes: Planes, vertices: [u32; 3], is_front: bool) {
        let bounds = outline.bounds.intersection(&self.plan.bounds);
        if bounds.is_empty() {
            return;
        }
        let is_uncut_triangle = outline.shape == Shape::Triangle && bounds == outline.bounds;
        let (shape, points) =
            match is_uncut_triangle.then(|| CompactEdges::new(outline.points, &bounds)).flatten() {
                Some(edges) => (Shape::SmallTriangle, edges.0),
                None => (outline.shape, outline.points),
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
            is_front,
            is_large: outline.area >> (2 * SUBPIXEL_BITS) > LARGE_AREA,
        });
    }
}

/// Positive for a counter-clockwise triangle.
#[inline(always)]
pub(super) fn doubled_area([a, b, c]: [Point; 3]) -> i64 {
    i64::from(b[0] - a[0]) * i64::from(c[1] - a[1])
        - i64::from(c[0] - a[0]) * i64::from(b[1] - a[1])
}

/// The first pixel whose centre is at or after `subpixel`.
#[inline(always)]
pub(super) fn first_center_from(subpixel: i32) -> i32 {
    (subpixel + SUBPIXELS / 2 - 1) >> SUBPIXEL_BITS
}
