//! The constants of clipping, projection and primitive set-up.

use crate::base::{Rect, SUBPIXELS};
use crate::format::Format;
use crate::scene::framebuffer::Layers;
use crate::scene::state::{ClipDepth, ClipOrigin, DrawState, RasterState};
use crate::scene::surfaces::Surfaces;

/// Window coordinates stay in this range, so that an edge's value changes by less than 2^30 across
/// a tile. Only what leaves it, or crosses the near or far plane, is clipped.
pub(crate) const GUARD_BAND: [f32; 2] = [-7680.0, 24064.0];

pub(crate) struct SetupConstants {
    /// The intersection of the framebuffer, the viewport and the scissor.
    pub bounds: Rect,
    /// The number of rows of tiles in a layer.
    pub tile_rows: i32,
    /// How many layers a geometry shader may choose among.
    pub layers: Option<u32>,
    /// The viewport transformation multiplies by `scale` and adds `center`.
    pub scale: [f32; 3],
    pub center: [f32; 3],
    /// The lowest and highest x/w, y/w and z/w that need no clipping.
    pub guard_planes: [[f32; 2]; 3],
    pub raster: RasterState,
    pub is_multisampled: bool,
    pub depth_format: Option<Format>,
}

impl SetupConstants {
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

    /// The number of axes whose planes clip. The planes of x and y alone keep w from being
    /// negative.
    #[inline(always)]
    pub fn clipped_axes(&self) -> usize {
        if self.raster.clamps_depth { 2 } else { 3 }
    }

    /// How far a pixel's samples can lie from its centre, in subpixels.
    #[inline(always)]
    pub fn sample_reach(&self) -> i32 {
        if self.is_multisampled { SUBPIXELS / 2 } else { 0 }
    }
}
