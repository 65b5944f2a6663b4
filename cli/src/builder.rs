//! The choices for a new context.

use crate::context::Handles;
use crate::{Context, Driver, Error, ShareGroup, egl};

/// The colour buffer of the default framebuffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColorBits {
    /// Eight bits for each of red, green, blue and alpha.
    Rgba8,
    /// The same without alpha.
    Rgb8,
    /// Five bits for red and blue, and six for green.
    Rgb565,
    /// [`Self::Rgba8`] on the sRGB curve.
    Srgb8Alpha8,
}

/// Describes a [`Context`]. It starts as RGBA8 with 24 bits of depth and 8 of stencil, and without
/// a default framebuffer until it is given a [size](Self::size).
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct ContextBuilder {
    size: Option<[u32; 2]>,
    color: ColorBits,
    depth_bits: u8,
    stencil_bits: u8,
    samples: u8,
    debug: bool,
    robust: bool,
    share: Option<ShareGroup>,
}

impl Default for ContextBuilder {
    fn default() -> Self {
        Self {
            size: None,
            color: ColorBits::Rgba8,
            depth_bits: 24,
            stencil_bits: 8,
            samples: 0,
            debug: false,
            robust: false,
            share: None,
        }
    }
}

impl ContextBuilder {
    /// Gives the context a default framebuffer of this size.
    pub fn size(self, width: u32, height: u32) -> Self {
        Self { size: Some([width, height]), ..self }
    }

    /// Chooses the colour buffer.
    pub fn color(self, color: ColorBits) -> Self {
        Self { color, ..self }
    }

    /// Chooses the depth and stencil bits, as one of (0, 0), (16, 0), (24, 0) and (24, 8).
    pub fn depth_stencil(self, depth_bits: u8, stencil_bits: u8) -> Self {
        Self { depth_bits, stencil_bits, ..self }
    }

    /// 4, 8 or 16; 0 or 1 for no multisampling.
    pub fn samples(self, samples: u8) -> Self {
        Self { samples: if samples == 1 { 0 } else { samples }, ..self }
    }

    /// Makes a debug context, in which `GL_DEBUG_OUTPUT` starts enabled.
    pub fn debug(self, debug: bool) -> Self {
        Self { debug, ..self }
    }

    /// Asks for robust access and for notice of resets.
    pub fn robust(self, robust: bool) -> Self {
        Self { robust, ..self }
    }

    /// Shares objects with a `&Context`, or with its [`ShareGroup`] from another thread.
    pub fn share(self, group: impl Into<ShareGroup>) -> Self {
        Self { share: Some(group.into()), ..self }
    }

    /// Makes the context on the linked driver. It becomes current to this thread.
    pub fn build(self) -> Result<Context, Error> {
        self.build_on(Driver::linked())
    }

    /// Makes the context as [`Self::build`] does, on the driver given.
    pub fn build_on(self, driver: Driver) -> Result<Context, Error> {
        let display = driver.display()?;
        let mut handles = Handles { driver, display, surface: 0, context: 0 };
        if let Some(size) = self.size {
            let config = driver.config(display, &self.config_attributes())?;
            handles.surface =
                driver.create_pbuffer(display, config, &self.surface_attributes(size))?;
        }
        let share = self.share.map_or(0, |group| group.0);
        handles.context = driver.create_context(display, share, &self.context_attributes())?;
        Context::start(handles, self.size.unwrap_or_default())
    }

    fn config_attributes(&self) -> [[i32; 2]; 4] {
        let color_bits = match self.color {
            ColorBits::Rgba8 | ColorBits::Srgb8Alpha8 => 32,
            ColorBits::Rgb8 => 24,
            ColorBits::Rgb565 => 16,
        };
        [
            [egl::BUFFER_SIZE, color_bits],
            [egl::DEPTH_SIZE, self.depth_bits.into()],
            [egl::STENCIL_SIZE, self.stencil_bits.into()],
            [egl::SAMPLES, self.samples.into()],
        ]
    }

    fn surface_attributes(&self, size: [u32; 2]) -> [[i32; 2]; 3] {
        let [width, height] = size.map(|extent| extent.try_into().unwrap_or(i32::MAX));
        let is_srgb = self.color == ColorBits::Srgb8Alpha8;
        let colorspace = if is_srgb { egl::GL_COLORSPACE_SRGB } else { egl::GL_COLORSPACE_LINEAR };
        [[egl::WIDTH, width], [egl::HEIGHT, height], [egl::GL_COLORSPACE, colorspace]]
    }

    fn context_attributes(&self) -> [[i32; 2]; 4] {
        let reset =
            if self.robust { egl::LOSE_CONTEXT_ON_RESET } else { egl::NO_RESET_NOTIFICATION };
        [
            // The driver answers with its newest version.
            [egl::CONTEXT_MAJOR_VERSION, 3],
            [egl::CONTEXT_OPENGL_DEBUG, self.debug.into()],
            [egl::CONTEXT_OPENGL_ROBUST_ACCESS, self.robust.into()],
            [egl::CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY, reset],
        ]
    }
}
