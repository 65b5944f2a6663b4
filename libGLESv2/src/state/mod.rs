//! Fixed-function state: what the application set, and raster-core's form of it.
//!
//! `capability.rs`, `blend.rs`, `depth_stencil.rs`, `raster.rs` and `samples.rs` have the commands
//! that set the state, and `parameters.rs` the queries. This file derives the `DrawState` from it.

mod blend;
mod capability;
mod depth_stencil;
mod parameters;
mod raster;
mod samples;

pub use capability::Capability;

use blend::DrawBufferState;
use capability::Capabilities;
use depth_stencil::StencilFace;
use raster::{Face, Hint, ScissorBox, Winding};
use tegula_raster::{
    AdvancedBlend, ClipDepth, ClipOrigin, Compare, CoverageState, DepthState, DrawState,
    ImageLayout, MAX_COLOR_TARGETS, PolygonOffset, RasterState, Rect, SampleCoverage, Viewport,
};

/// A context's fixed-function state, with a cache of the form that draws use.
#[derive(Default)]
pub struct PipelineState {
    settings: FixedFunctionState,
    /// The derived state, which the first draw after a change builds again.
    draw_state: Option<DrawState>,
}

struct FixedFunctionState {
    enabled: Capabilities,
    viewport: Viewport,
    clip_origin: ClipOrigin,
    clip_depth: ClipDepth,
    scissor: ScissorBox,
    front_face: Winding,
    cull_face: Face,
    line_width: f32,
    polygon_offset: PolygonOffset,
    sample_coverage: SampleCoverage,
    sample_mask: u32,
    min_sample_shading: f32,
    patch_vertices: u8,
    bounding_box: [f32; 8],
    depth: DepthState,
    /// The stencil state of front faces, and then of back faces.
    stencil: [StencilFace; 2],
    targets: [DrawBufferState; MAX_COLOR_TARGETS],
    /// Whether any of the targets has a factor that reads the second colour.
    is_dual_source: bool,
    blend_color: [f32; 4],
    mipmap_hint: Hint,
    derivative_hint: Hint,
}

impl Default for FixedFunctionState {
    fn default() -> Self {
        Self {
            enabled: Capabilities::default(),
            viewport: Viewport::default(),
            clip_origin: ClipOrigin::LowerLeft,
            clip_depth: ClipDepth::NegativeOneToOne,
            scissor: ScissorBox::default(),
            front_face: Winding::Counterclockwise,
            cull_face: Face::Back,
            line_width: 1.0,
            polygon_offset: PolygonOffset::default(),
            sample_coverage: SampleCoverage { value: 1.0, invert: false },
            sample_mask: u32::MAX,
            min_sample_shading: 0.0,
            patch_vertices: 3,
            bounding_box: [-1.0, -1.0, -1.0, 1.0, 1.0, 1.0, 1.0, 1.0],
            depth: DepthState { compare: Compare::Less, write: true },
            stencil: Default::default(),
            targets: Default::default(),
            is_dual_source: false,
            blend_color: [0.0; 4],
            mipmap_hint: Hint::DontCare,
            derivative_hint: Hint::DontCare,
        }
    }
}

impl PipelineState {
    /// Drops the cached draw state and returns the settings. Every change must go through here.
    #[inline]
    fn edit(&mut self) -> &mut FixedFunctionState {
        self.draw_state = None;
        &mut self.settings
    }

    /// Returns the state for a draw. `shader_fetches` says whether its shader reads the
    /// framebuffer.
    #[inline]
    pub fn draw_state(&mut self, shader_fetches: bool) -> &DrawState {
        let min_sample_shading = if shader_fetches && self.is_enabled(Capability::FetchPerSample) {
            1.0
        } else if self.is_enabled(Capability::SampleShading) {
            self.settings.min_sample_shading
        } else {
            0.0
        };
        let state = self.draw_state.get_or_insert_with(|| self.settings.draw_state());
        state.coverage.min_sample_shading = min_sample_shading;
        state
    }

    /// Returns the index and the equation of each draw buffer that has advanced blending enabled.
    #[inline]
    pub fn advanced_equations(&self) -> impl Iterator<Item = (usize, AdvancedBlend)> {
        let targets = self.settings.targets.iter().enumerate();
        targets
            .filter_map(|(index, target)| Some((index, target.advanced.filter(|_| target.blends)?)))
    }

    #[inline]
    pub fn is_dual_source(&self) -> bool {
        self.settings.is_dual_source
    }

    pub fn patch_vertices(&self) -> u8 {
        self.settings.patch_vertices
    }

    pub fn uses_local_storage(&self) -> bool {
        self.is_enabled(Capability::LocalStorage)
    }

    /// Makes the viewport and the scissor box cover a surface.
    pub fn fit_to(&mut self, &ImageLayout { width, height, .. }: &ImageLayout) {
        let settings = self.edit();
        settings.viewport = Viewport { x: 0, y: 0, width, height, ..settings.viewport };
        settings.scissor = ScissorBox { x: 0, y: 0, width, height };
    }

    #[inline]
    pub fn is_enabled(&self, capability: Capability) -> bool {
        self.settings.enabled.contains(capability)
    }

    /// The scissor box, if the test is enabled.
    pub fn scissor(&self) -> Option<Rect> {
        self.settings.scissor()
    }

    pub fn discards_rasterization(&self) -> bool {
        self.is_enabled(Capability::RasterizerDiscard)
    }

    pub fn converts_srgb(&self) -> bool {
        self.is_enabled(Capability::FramebufferSrgb)
    }

    pub fn color_masks(&self) -> [[bool; 4]; MAX_COLOR_TARGETS] {
        self.settings.targets.map(|target| target.write_mask)
    }

    pub fn depth_mask(&self) -> bool {
        self.settings.depth.write
    }

    /// Returns the stencil write mask of front faces, which clears also use.
    pub fn stencil_write_mask(&self) -> u8 {
        self.settings.stencil[0].write_mask as u8
    }
}

impl FixedFunctionState {
    fn scissor(&self) -> Option<Rect> {
        let ScissorBox { x, y, width, height } = self.scissor;
        self.enabled.contains(Capability::ScissorTest).then(|| Rect::sized(x, y, width, height))
    }

    fn draw_state(&self) -> DrawState {
        let on = |capability| self.enabled.contains(capability);
        DrawState {
            viewport: self.viewport,
            scissor: self.scissor(),
            raster: RasterState {
                front_is_clockwise: self.front_face == Winding::Clockwise,
                cull_front: on(Capability::CullFace) && self.cull_face != Face::Back,
                cull_back: on(Capability::CullFace) && self.cull_face != Face::Front,
                polygon_offset: on(Capability::PolygonOffsetFill).then_some(self.polygon_offset),
                line_width: self.line_width,
                clip_planes: self.enabled.clip_planes(),
                clip_origin: self.clip_origin,
                clip_depth: self.clip_depth,
                clamps_depth: on(Capability::DepthClamp),
            },
            coverage: CoverageState {
                alpha_to_coverage: on(Capability::SampleAlphaToCoverage),
                sample_coverage: on(Capability::SampleCoverage).then_some(self.sample_coverage),
                sample_mask: on(Capability::SampleMask).then_some(self.sample_mask),
                ..CoverageState::default()
            },
            depth: on(Capability::DepthTest).then_some(self.depth),
            stencil: on(Capability::StencilTest).then(|| self.stencil.map(StencilFace::state)),
            targets: self.targets.map(DrawBufferState::state),
            blend_color: self.blend_color,
            advanced_blend: self.targets[0].advanced.filter(|_| self.targets[0].blends),
        }
    }
}

/// Clamps to the range from 0 to 1. NaN becomes 0.
fn saturate(value: f32) -> f32 {
    if value > 0.0 { value.min(1.0) } else { 0.0 }
}
