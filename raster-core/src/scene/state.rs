//! The fixed-function state of a draw. Each default is GL's initial value.

use crate::base::{MAX_COLOR_TARGETS, Rect};
use crate::resource::Compare;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DrawState {
    pub viewport: Viewport,
    pub scissor: Option<Rect>,
    pub raster: RasterState,
    pub coverage: CoverageState,
    /// Without a depth attachment there is no test.
    pub depth: Option<DepthState>,
    /// Front and back. Without a stencil attachment there is no test.
    pub stencil: Option<[StencilState; 2]>,
    pub targets: [TargetState; MAX_COLOR_TARGETS],
    /// Clamped by the pipeline for normalised targets.
    pub blend_color: [f32; 4],
    /// Replaces the blending of every target that has any.
    pub advanced_blend: Option<AdvancedBlend>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewport {
    pub x: i32,
    pub y: i32,
    /// At most [`crate::base::MAX_EXTENT`], as is the height.
    pub width: u32,
    pub height: u32,
    pub near: f32,
    pub far: f32,
}

impl Default for Viewport {
    fn default() -> Self {
        Self { x: 0, y: 0, width: 0, height: 0, near: 0.0, far: 1.0 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RasterState {
    pub front_is_clockwise: bool,
    pub cull_front: bool,
    pub cull_back: bool,
    pub polygon_offset: Option<PolygonOffset>,
    /// Clamped by the pipeline.
    pub line_width: f32,
    /// A bit for each clip distance that is enabled.
    pub clip_planes: u8,
    pub clip_origin: ClipOrigin,
    pub clip_depth: ClipDepth,
    /// Whether depths are clamped to the viewport's range, in place of near and far clipping.
    pub clamps_depth: bool,
}

impl Default for RasterState {
    fn default() -> Self {
        Self {
            front_is_clockwise: false,
            cull_front: false,
            cull_back: false,
            polygon_offset: None,
            line_width: 1.0,
            clip_planes: 0,
            clip_origin: ClipOrigin::LowerLeft,
            clip_depth: ClipDepth::NegativeOneToOne,
            clamps_depth: false,
        }
    }
}

/// The corner of the viewport where x/w and y/w are -1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClipOrigin {
    LowerLeft,
    UpperLeft,
}

/// The range of z/w from the near plane to the far one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClipDepth {
    NegativeOneToOne,
    ZeroToOne,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PolygonOffset {
    pub factor: f32,
    pub units: f32,
    /// The offset's bound on this side of zero. Zero and NaN bound nothing.
    pub clamp: f32,
}

/// Applies to multisampled framebuffers only.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct CoverageState {
    pub alpha_to_coverage: bool,
    pub sample_coverage: Option<SampleCoverage>,
    pub sample_mask: Option<u32>,
    /// The share of a pixel's samples that must be shaded on their own.
    pub min_sample_shading: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SampleCoverage {
    pub value: f32,
    pub invert: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DepthState {
    pub compare: Compare,
    pub write: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StencilOp {
    Keep,
    Zero,
    Replace,
    Increment,
    Decrement,
    Invert,
    IncrementWrap,
    DecrementWrap,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StencilState {
    pub compare: Compare,
    pub reference: u8,
    pub compare_mask: u8,
    pub write_mask: u8,
    pub on_stencil_fail: StencilOp,
    pub on_depth_fail: StencilOp,
    pub on_pass: StencilOp,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TargetState {
    /// Ignored for integer targets.
    pub blend: Option<Blend>,
    /// All false for a draw buffer that is switched off.
    pub write_mask: [bool; 4],
}

impl Default for TargetState {
    fn default() -> Self {
        Self { blend: None, write_mask: [true; 4] }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Blend {
    pub color: BlendFunction,
    pub alpha: BlendFunction,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlendFunction {
    pub equation: BlendEquation,
    pub source: BlendFactor,
    pub destination: BlendFactor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlendEquation {
    Add,
    Subtract,
    ReverseSubtract,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlendFactor {
    Zero,
    One,
    SourceColor,
    OneMinusSourceColor,
    DestinationColor,
    OneMinusDestinationColor,
    SourceAlpha,
    OneMinusSourceAlpha,
    DestinationAlpha,
    OneMinusDestinationAlpha,
    ConstantColor,
    OneMinusConstantColor,
    ConstantAlpha,
    OneMinusConstantAlpha,
    SourceAlphaSaturate,
    SecondColor,
    OneMinusSecondColor,
    SecondAlpha,
    OneMinusSecondAlpha,
}

impl BlendFactor {
    pub fn reads_second_color(self) -> bool {
        use BlendFactor::*;
        matches!(self, SecondColor | OneMinusSecondColor | SecondAlpha | OneMinusSecondAlpha)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AdvancedBlend {
    Multiply,
    Screen,
    Overlay,
    Darken,
    Lighten,
    ColorDodge,
    ColorBurn,
    HardLight,
    SoftLight,
    Difference,
    Exclusion,
    HslHue,
    HslSaturation,
    HslColor,
    HslLuminosity,
}
