//! Framebuffer configurations (section 3.4).

mod choose;

pub use choose::choose;

use crate::egl::{self, Int};
use crate::handle::Handle;
use crate::platform::{Visual, Visuals};
use tegula_raster::{Format, MAX_EXTENT, SAMPLE_COUNTS};

const COLOR_FORMATS: [Format; 3] = [Format::Rgba8Unorm, Format::Rgbx8Unorm, Format::Rgb565Unorm];
const DEPTH_STENCIL_FORMATS: [Option<Format>; 4] =
    [None, Some(Format::Depth16), Some(Format::Depth24), Some(Format::Depth24Stencil8)];
const CLIENT_APIS: Int = egl::OPENGL_ES2_BIT | egl::OPENGL_ES3_BIT;

#[derive(Clone, Copy, Debug)]
pub struct Config {
    pub handle: Handle,
    pub id: Int,
    pub color: Format,
    pub depth_stencil: Option<Format>,
    /// The number of samples, which is one without multisampling.
    pub samples: u32,
    /// `None` on a display without windows.
    pub visual: Option<Visual>,
}

/// A display's configs. Those for translucent windows come last, so that sorting puts each behind
/// its opaque twin: most programs that ask for alpha do not mean to be seen through.
pub fn list(visuals: Visuals) -> Vec<Config> {
    let opaque = COLOR_FORMATS.map(|color| (color, visuals.opaque));
    let translucent = visuals.translucent.map(|visual| (Format::Rgba8Unorm, Some(visual)));
    let mut configs = Vec::new();
    for (color, visual) in opaque.into_iter().chain(translucent) {
        for samples in [1].into_iter().chain(SAMPLE_COUNTS) {
            for depth_stencil in DEPTH_STENCIL_FORMATS {
                let (handle, id) = (Handle::unique(), configs.len() as Int + 1);
                configs.push(Config { handle, id, color, depth_stencil, samples, visual });
            }
        }
    }
    configs
}

impl Config {
    /// Whether a context of one config may render to a surface of the other (section 2.2).
    pub fn is_compatible_with(&self, other: &Self) -> bool {
        (self.color, self.depth_stencil, self.samples)
            == (other.color, other.depth_stencil, other.samples)
    }

    pub fn surface_types(&self) -> Int {
        let has_pixmaps = self.samples == 1 && self.visual.is_some_and(|visual| visual.has_pixmaps);
        let pixmap = if has_pixmaps { egl::PIXMAP_BIT } else { 0 };
        let native = self.visual.map_or(0, |_| egl::WINDOW_BIT | pixmap);
        native
            | egl::PBUFFER_BIT
            | egl::SWAP_BEHAVIOR_PRESERVED_BIT
            | egl::MULTISAMPLE_RESOLVE_BOX_BIT
    }

    /// The `EGL_TEXTURE_FORMAT` that its pbuffers may have.
    pub fn texture_format(&self) -> Int {
        match (self.samples, self.color) {
            (2.., _) => egl::NO_TEXTURE,
            (_, Format::Rgba8Unorm) => egl::TEXTURE_RGBA,
            _ => egl::TEXTURE_RGB,
        }
    }

    /// The value of an attribute of table 3.1.
    pub fn attribute(&self, name: Int) -> Option<Int> {
        let sizes = self.color.info().channels.map(|channel| Int::from(channel.bits));
        let is_multisampled = self.samples > 1;
        Some(match name {
            egl::CONFIG_ID => self.id,
            egl::BUFFER_SIZE => sizes.iter().sum(),
            egl::RED_SIZE => sizes[0],
            egl::GREEN_SIZE => sizes[1],
            egl::BLUE_SIZE => sizes[2],
            egl::ALPHA_SIZE => sizes[3],
            egl::DEPTH_SIZE => self.depth_stencil.map_or(0, Format::depth_bits).into(),
            egl::STENCIL_SIZE => self.depth_stencil.map_or(0, Format::stencil_bits).into(),
            egl::SAMPLE_BUFFERS => is_multisampled.into(),
            egl::SAMPLES if is_multisampled => self.samples as Int,
            egl::COLOR_BUFFER_TYPE => egl::RGB_BUFFER,
            egl::COLOR_COMPONENT_TYPE_EXT => egl::COLOR_COMPONENT_TYPE_FIXED_EXT,
            egl::CONFORMANT | egl::RENDERABLE_TYPE => CLIENT_APIS,
            egl::SURFACE_TYPE => self.surface_types(),
            egl::MAX_PBUFFER_WIDTH | egl::MAX_PBUFFER_HEIGHT => MAX_EXTENT as Int,
            egl::MAX_PBUFFER_PIXELS => (MAX_EXTENT * MAX_EXTENT) as Int,
            egl::MAX_SWAP_INTERVAL => 1,
            egl::NATIVE_RENDERABLE => egl::TRUE,
            egl::NATIVE_VISUAL_ID => self.visual.map_or(0, |visual| visual.id),
            egl::NATIVE_VISUAL_TYPE => self.visual.map_or(egl::NONE, |visual| visual.class),
            egl::CONFIG_CAVEAT | egl::TRANSPARENT_TYPE => egl::NONE,
            egl::BIND_TO_TEXTURE_RGB => (self.texture_format() == egl::TEXTURE_RGB).into(),
            egl::BIND_TO_TEXTURE_RGBA => (self.texture_format() == egl::TEXTURE_RGBA).into(),
            egl::SAMPLES
            | egl::LUMINANCE_SIZE
            | egl::ALPHA_MASK_SIZE
            | egl::LEVEL
            | egl::MIN_SWAP_INTERVAL
            | egl::TRANSPARENT_RED_VALUE
            | egl::TRANSPARENT_GREEN_VALUE
            | egl::TRANSPARENT_BLUE_VALUE => 0,
            _ => return None,
        })
    }
}
