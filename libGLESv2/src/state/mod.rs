//! Fixed-function state.

use tegula_raster::{Compare, ImageLayout, MAX_COLOR_TARGETS, Rect};

gl_enum!(impl Compare {
    Never = NEVER,
    Less = LESS,
    Equal = EQUAL,
    LessEqual = LEQUAL,
    Greater = GREATER,
    NotEqual = NOTEQUAL,
    GreaterEqual = GEQUAL,
    Always = ALWAYS,
});

#[derive(Default)]
pub struct PipelineState {}

impl PipelineState {
    pub fn fit_to(&mut self, _surface: &ImageLayout) {}

    /// The scissor box, if the test is enabled.
    pub fn scissor(&self) -> Option<Rect> {
        None
    }

    pub fn discards_rasterization(&self) -> bool {
        false
    }

    pub fn color_masks(&self) -> [[bool; 4]; MAX_COLOR_TARGETS] {
        [[true; 4]; MAX_COLOR_TARGETS]
    }

    pub fn depth_mask(&self) -> bool {
        true
    }

    /// The mask of front faces, which clears use too.
    pub fn stencil_write_mask(&self) -> u8 {
        0xff
    }
}
