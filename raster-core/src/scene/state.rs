//! The fixed-function state of a draw. Each default is GL's initial value.

use crate::base::{MAX_COLOR_TARGETS, Rect};
use crate::resource::Compare;

/// All the fixed-function state that a draw reads.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DrawState {
    /// The mapping from normalised device coordinates to the window.
    pub viewport: Viewport,
    /// The scissor box, or `None` while the scissor test is off.
    pub scissor: Option<Rect>,
    /// The state of clipping, culling and rasterization.
    pub raster: RasterState,
    /// The state that changes a fragment's samples.
    pub coverage: CoverageState,
    /// The depth test, if it is on. Without a depth attachment there is no test.
    pub depth: Option<DepthState>,
    /// The stencil test of front faces and of back faces, if it is on. Without a stencil attachment
    /// there is no test.
    pub stencil: Option<[StencilState; 2]>,
    /// The blending and the write mask of each colour target.
    pub targets: [TargetState; MAX_COLOR_TARGETS],
    /// The constant colour of blending. The pipeline clamps it for normalised targets.
    pub blend_color: [f32; 4],
    /// An equation that replaces the blending of every target that has any.
    pub advanced_blend: Option<AdvancedBlend>,
}

/// The viewport and the depth range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewport {
    /// The left edge, in pixels.
    pub x: i32,
    /// The bottom edge, in pixels.
    pub y: i32,
    /// The width in pixels, at most [`crate::MAX_EXTENT`].
    pub width: u32,
    /// The height in pixels, at most [`crate::MAX_EXTENT`].
    pub height: u32,
    /// The window depth of the near plane.
    pub near: f32,
    /// The window depth of the far plane, which may be less than `near`.
    pub far: f32,
}

impl Default for Viewport {
    fn default() -> Self {
        Self { x: 0, y: 0, width: 0, height: 0, near: 0.0, far: 1.0 }
    }
}

/// The state of clipping, culling and rasterization.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RasterState {
    /// Whether a triangle whose corners run clockwise faces the front.
    pub front_is_clockwise: bool,
    /// Whether front-facing triangles are dropped.
    pub cull_front: bool,
    /// Whether back-facing triangles are dropped.
    pub cull_back: bool,
    /// The depth offset of triangles, if it is on.
    pub polygon_offset: Option<PolygonOffset>,
    /// The width of lines in pixels. The pipeline clamps it.
    pub line_width: f32,
    /// A bit for each clip distance that is enabled.
    pub clip_planes: u8,
    /// The direction of y in clip space (EXT_clip_control).
    pub clip_origin: ClipOrigin,
    /// The range of z in clip space (EXT_clip_control).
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
    /// y points up, as it does by default in GL.
    LowerLeft,
    /// y points down, which also reverses the winding of triangles.
    UpperLeft,
}

/// The range of z/w from the near plane to the far one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClipDepth {
    /// The near plane is at -1, as it is by default in GL.
    NegativeOneToOne,
    /// The near plane is at 0.
    ZeroToOne,
}

/// An offset that is added to the depth of every fragment of a triangle.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PolygonOffset {
    /// The multiple of the triangle's steepest depth slope.
    pub factor: f32,
    /// The multiple of the smallest difference that the depth format resolves.
    pub units: f32,
    /// The offset's bound on this side of zero. Zero and NaN bound nothing.
    pub clamp: f32,
}

/// The multisample state, which applies to multisampled framebuffers only.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct CoverageState {
    /// Whether the alpha of the first colour output decides how many samples stay covered.
    pub alpha_to_coverage: bool,
    /// The state of `glSampleCoverage`, if it is on.
    pub sample_coverage: Option<SampleCoverage>,
    /// One bit for each sample that may be covered, if the sample mask is on.
    pub sample_mask: Option<u32>,
    /// The share of a pixel's samples that must be shaded on their own.
    pub min_sample_shading: f32,
}

/// A fixed mask that keeps a share of every pixel's samples.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SampleCoverage {
    /// The share to keep, from 0 to 1.
    pub value: f32,
    /// Whether the other samples are kept instead.
    pub invert: bool,
}

/// The state of the depth test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DepthState {
    /// The comparison of a fragment's depth with the stored depth.
    pub compare: Compare,
    /// Whether a fragment that passes stores its depth.
    pub write: bool,
}

/// An update of a stored stencil value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StencilOp {
    /// The value stays.
    Keep,
    /// The value becomes zero.
    Zero,
    /// The value becomes the reference.
    Replace,
    /// The value goes up by one, and stops at 255.
    Increment,
    /// The value goes down by one, and stops at zero.
    Decrement,
    /// Every bit is flipped.
    Invert,
    /// The value goes up by one, and from 255 to zero.
    IncrementWrap,
    /// The value goes down by one, and from zero to 255.
    DecrementWrap,
}

/// The state of the stencil test for one facing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StencilState {
    /// The comparison of the reference with the stored value.
    pub compare: Compare,
    /// The incoming value of the comparison, which [`StencilOp::Replace`] also stores.
    pub reference: u8,
    /// The bits of both values that are compared.
    pub compare_mask: u8,
    /// The bits that an update may change.
    pub write_mask: u8,
    /// The update when the stencil test fails.
    pub on_stencil_fail: StencilOp,
    /// The update when the stencil test passes and the depth test fails.
    pub on_depth_fail: StencilOp,
    /// The update when both tests pass.
    pub on_pass: StencilOp,
}

/// The state of one colour target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TargetState {
    /// The blending, if it is on. Integer targets ignore it.
    pub blend: Option<Blend>,
    /// Whether red, green, blue and alpha are written. All are false for a draw buffer that is off.
    pub write_mask: [bool; 4],
}

impl Default for TargetState {
    fn default() -> Self {
        Self { blend: None, write_mask: [true; 4] }
    }
}

/// The blending of a fragment's colour, the source, with the stored colour, the destination.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Blend {
    /// The function for red, green and blue.
    pub color: BlendFunction,
    /// The function for alpha.
    pub alpha: BlendFunction,
}

/// A blend equation with its two factors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlendFunction {
    /// The way in which the two weighted colours combine.
    pub equation: BlendEquation,
    /// The weight of the fragment's colour.
    pub source: BlendFactor,
    /// The weight of the stored colour.
    pub destination: BlendFactor,
}

/// The way in which the weighted source and destination combine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlendEquation {
    /// The result is source + destination.
    Add,
    /// The result is source - destination.
    Subtract,
    /// The result is destination - source.
    ReverseSubtract,
    /// The result is the lesser colour, and the factors are ignored.
    Min,
    /// The result is the greater colour, and the factors are ignored.
    Max,
}

/// A weight in blending (ES 3.2 section 15.1.4).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlendFactor {
    /// Zero in every channel.
    Zero,
    /// One in every channel.
    One,
    /// The fragment's colour.
    SourceColor,
    /// One minus the fragment's colour.
    OneMinusSourceColor,
    /// The stored colour.
    DestinationColor,
    /// One minus the stored colour.
    OneMinusDestinationColor,
    /// The fragment's alpha.
    SourceAlpha,
    /// One minus the fragment's alpha.
    OneMinusSourceAlpha,
    /// The stored alpha.
    DestinationAlpha,
    /// One minus the stored alpha.
    OneMinusDestinationAlpha,
    /// The colour in [`DrawState::blend_color`].
    ConstantColor,
    /// One minus that constant colour.
    OneMinusConstantColor,
    /// The alpha in [`DrawState::blend_color`].
    ConstantAlpha,
    /// One minus that constant alpha.
    OneMinusConstantAlpha,
    /// The lesser of the fragment's alpha and one minus the stored alpha. It is one for alpha
    /// itself.
    SourceAlphaSaturate,
    /// The shader's second colour output (EXT_blend_func_extended).
    SecondColor,
    /// One minus the second colour output.
    OneMinusSecondColor,
    /// The alpha of the second colour output.
    SecondAlpha,
    /// One minus the alpha of the second colour output.
    OneMinusSecondAlpha,
}

impl BlendFactor {
    /// Whether the factor makes blending dual-source.
    pub fn reads_second_color(self) -> bool {
        use BlendFactor::*;
        matches!(self, SecondColor | OneMinusSecondColor | SecondAlpha | OneMinusSecondAlpha)
    }
}

/// An advanced blend equation, for premultiplied colours (ES 3.2 section 15.1.5).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AdvancedBlend {
    /// Multiplies the colours.
    Multiply,
    /// Multiplies the complements of the colours, and takes the complement.
    Screen,
    /// Multiplies where the destination is dark, and screens where it is light.
    Overlay,
    /// Takes the lesser of each channel.
    Darken,
    /// Takes the greater of each channel.
    Lighten,
    /// Divides the destination by the source's complement.
    ColorDodge,
    /// Divides the destination's complement by the source, and takes the complement.
    ColorBurn,
    /// Multiplies where the source is dark, and screens where it is light.
    HardLight,
    /// Darkens or lightens the destination by the source, more gently than hard light.
    SoftLight,
    /// Takes the absolute difference.
    Difference,
    /// Takes the sum, less twice the product.
    Exclusion,
    /// Takes the source's hue, and the destination's saturation and luminosity.
    HslHue,
    /// Takes the source's saturation, and the destination's hue and luminosity.
    HslSaturation,
    /// Takes the source's hue and saturation, and the destination's luminosity.
    HslColor,
    /// Takes the source's luminosity, and the destination's hue and saturation.
    HslLuminosity,
}
