//! The viewport, the scissor box, rasterization and hints.

use super::saturate;
use crate::context::Context;
use crate::error::Result;
use crate::gl;
use crate::limits::MAX_PATCH_VERTICES;
use tegula_raster::{ClipDepth, ClipOrigin, MAX_EXTENT, PolygonOffset, Viewport};

gl_enum! {
    pub enum Face { Front = FRONT, Back = BACK, Both = FRONT_AND_BACK }
}

gl_enum! {
    pub enum Winding { Clockwise = CW, Counterclockwise = CCW }
}

gl_enum!(impl ClipOrigin { LowerLeft = LOWER_LEFT_EXT, UpperLeft = UPPER_LEFT_EXT });

gl_enum!(impl ClipDepth { NegativeOneToOne = NEGATIVE_ONE_TO_ONE_EXT, ZeroToOne = ZERO_TO_ONE_EXT });

gl_enum! {
    /// A hint is kept only for queries, since every setting gives the same pixels.
    pub enum Hint { DontCare = DONT_CARE, Fastest = FASTEST, Nicest = NICEST }
}

#[derive(Clone, Copy, Default)]
pub struct ScissorBox {
    pub x: i32,
    pub y: i32,
    pub width: u32,
    pub height: u32,
}

impl Context {
    pub fn viewport(&mut self, x: i32, y: i32, width: u32, height: u32) {
        let viewport = &mut self.state.edit().viewport;
        let (width, height) = (width.min(MAX_EXTENT), height.min(MAX_EXTENT));
        *viewport = Viewport { x, y, width, height, ..*viewport };
    }

    pub fn depth_rangef(&mut self, near: f32, far: f32) {
        let viewport = &mut self.state.edit().viewport;
        (viewport.near, viewport.far) = (saturate(near), saturate(far));
    }

    pub fn clip_control(&mut self, origin: ClipOrigin, depth: ClipDepth) {
        let settings = self.state.edit();
        (settings.clip_origin, settings.clip_depth) = (origin, depth);
    }

    pub fn scissor(&mut self, x: i32, y: i32, width: u32, height: u32) {
        self.state.edit().scissor = ScissorBox { x, y, width, height };
    }

    pub fn cull_face(&mut self, face: Face) {
        self.state.edit().cull_face = face;
    }

    pub fn front_face(&mut self, winding: Winding) {
        self.state.edit().front_face = winding;
    }

    pub fn line_width(&mut self, width: f32) -> Result {
        ensure!(width > 0.0, InvalidValue, "the width {width} is not positive");
        self.state.edit().line_width = width;
        Ok(())
    }

    pub fn polygon_offset(&mut self, factor: f32, units: f32) {
        self.polygon_offset_clamp(factor, units, 0.0);
    }

    pub fn polygon_offset_clamp(&mut self, factor: f32, units: f32, clamp: f32) {
        self.state.edit().polygon_offset = PolygonOffset { factor, units, clamp };
    }

    pub fn patch_parameteri(&mut self, name: u32, value: u32) -> Result {
        ensure!(
            name == gl::PATCH_VERTICES,
            InvalidEnum,
            "{} is not a parameter of patches",
            gl::Name(name)
        );
        let is_valid = (1..=MAX_PATCH_VERTICES).contains(&value);
        ensure!(
            is_valid,
            InvalidValue,
            "a patch has 1 to {MAX_PATCH_VERTICES} vertices, not {value}"
        );
        self.state.edit().patch_vertices = value as u8;
        Ok(())
    }

    /// Keeps the box only for queries, since primitives are binned by their own edges.
    #[expect(clippy::too_many_arguments, reason = "the signature is GL's")]
    pub fn primitive_bounding_box(
        &mut self,
        min_x: f32,
        min_y: f32,
        min_z: f32,
        min_w: f32,
        max_x: f32,
        max_y: f32,
        max_z: f32,
        max_w: f32,
    ) {
        self.state.edit().bounding_box = [min_x, min_y, min_z, min_w, max_x, max_y, max_z, max_w];
    }

    pub fn hint(&mut self, target: u32, hint: Hint) -> Result {
        match target {
            gl::GENERATE_MIPMAP_HINT => self.state.edit().mipmap_hint = hint,
            gl::FRAGMENT_SHADER_DERIVATIVE_HINT => self.state.edit().derivative_hint = hint,
            _ => bail!(InvalidEnum, "{} is not a hint", gl::Name(target)),
        }
        Ok(())
    }
}
