//! `glEnable` and `glDisable`.

use super::blend::{DrawBufferSelection, draw_buffer_index};
use crate::context::Context;
use crate::error::Result;
use crate::gl;
use crate::typed_enum::GlEnum;
use crate::value::Value;

gl_enum! {
    pub enum Capability {
        Blend = BLEND,
        BlendAdvancedCoherent = BLEND_ADVANCED_COHERENT_KHR,
        ClipDistance0 = CLIP_DISTANCE0_EXT,
        ClipDistance1 = CLIP_DISTANCE1_EXT,
        ClipDistance2 = CLIP_DISTANCE2_EXT,
        ClipDistance3 = CLIP_DISTANCE3_EXT,
        ClipDistance4 = CLIP_DISTANCE4_EXT,
        ClipDistance5 = CLIP_DISTANCE5_EXT,
        ClipDistance6 = CLIP_DISTANCE6_EXT,
        ClipDistance7 = CLIP_DISTANCE7_EXT,
        CullFace = CULL_FACE,
        DebugOutput = DEBUG_OUTPUT,
        DebugOutputSynchronous = DEBUG_OUTPUT_SYNCHRONOUS,
        DepthClamp = DEPTH_CLAMP_EXT,
        DepthTest = DEPTH_TEST,
        Dither = DITHER,
        FetchPerSample = FETCH_PER_SAMPLE_ARM,
        FramebufferSrgb = FRAMEBUFFER_SRGB_EXT,
        LocalStorage = SHADER_PIXEL_LOCAL_STORAGE_EXT,
        PolygonOffsetFill = POLYGON_OFFSET_FILL,
        PrimitiveRestart = PRIMITIVE_RESTART_FIXED_INDEX,
        RasterizerDiscard = RASTERIZER_DISCARD,
        SampleAlphaToCoverage = SAMPLE_ALPHA_TO_COVERAGE,
        SampleCoverage = SAMPLE_COVERAGE,
        SampleMask = SAMPLE_MASK,
        SampleShading = SAMPLE_SHADING,
        ScissorTest = SCISSOR_TEST,
        StencilTest = STENCIL_TEST,
    }
}

/// The set of enabled capabilities, with one bit for each.
#[derive(Clone, Copy)]
pub struct Capabilities(u32);

impl Default for Capabilities {
    fn default() -> Self {
        let enabled =
            [Capability::BlendAdvancedCoherent, Capability::Dither, Capability::FramebufferSrgb];
        Self(enabled.into_iter().map(|capability| 1 << capability as u32).sum())
    }
}

impl Capabilities {
    #[inline]
    pub fn contains(self, capability: Capability) -> bool {
        self.0 >> capability as u32 & 1 != 0
    }

    /// Returns a mask with a bit for each enabled clip distance.
    pub fn clip_planes(self) -> u8 {
        (self.0 >> Capability::ClipDistance0 as u32) as u8
    }

    fn set(&mut self, capability: Capability, enabled: bool) {
        self.0 = self.0 & !(1 << capability as u32) | u32::from(enabled) << capability as u32;
    }
}

fn check_indexed(capability: u32) -> Result {
    ensure!(capability == gl::BLEND, InvalidEnum, "{} is not indexed", gl::Name(capability));
    Ok(())
}

impl Context {
    pub fn enable(&mut self, capability: Capability) -> Result {
        self.set_enabled(capability, true)
    }

    pub fn disable(&mut self, capability: Capability) -> Result {
        self.set_enabled(capability, false)
    }

    pub fn enablei(&mut self, capability: u32, index: u32) -> Result {
        check_indexed(capability)?;
        self.edit_targets(DrawBufferSelection::One(index), |target| target.blends = true)
    }

    pub fn disablei(&mut self, capability: u32, index: u32) -> Result {
        check_indexed(capability)?;
        self.edit_targets(DrawBufferSelection::One(index), |target| target.blends = false)
    }

    pub fn is_enabledi(&mut self, capability: u32, index: u32) -> Result<bool> {
        check_indexed(capability)?;
        Ok(self.state.settings.targets[draw_buffer_index(index)?].blends)
    }

    pub fn is_enabled(&mut self, capability: Capability) -> bool {
        match capability {
            Capability::Blend => self.state.settings.targets[0].blends,
            Capability::DebugOutput => self.debug.is_enabled,
            _ => self.state.is_enabled(capability),
        }
    }

    pub fn enabled_parameter(&mut self, name: u32) -> Option<Value> {
        Some(self.is_enabled(Capability::from_gl(name)?).into())
    }

    fn set_enabled(&mut self, capability: Capability, enabled: bool) -> Result {
        if capability == Capability::LocalStorage {
            self.switch_local_storage(enabled)?;
        }
        match capability {
            Capability::Blend => {
                self.edit_targets(DrawBufferSelection::All, |target| target.blends = enabled)?
            }
            Capability::DebugOutput => {
                self.debug.is_enabled = enabled;
                self.update_inspector();
            }
            _ => self.state.edit().enabled.set(capability, enabled),
        }
        Ok(())
    }
}
