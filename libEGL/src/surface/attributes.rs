//! The attributes of surfaces: at creation, `eglSurfaceAttrib` and `eglQuerySurface`.

use super::{Surface, SurfaceKind};
use crate::config::Config;
use crate::egl::{self, Int};
use crate::error::{Result, fail, require};
use crate::platform::{Presentation, Size};
use tegula_raster::Format;

#[derive(Clone, Copy, Debug)]
pub struct Attributes {
    /// The size that the program asked of a pbuffer.
    pub(super) size: Size,
    pub(super) is_largest: bool,
    pub(super) swap_behavior: Int,
    pub(super) presentation: Presentation,
    pub(super) colorspace: Int,
    /// This is only reported: rendering always goes to the back buffer, which section 3.5.1 allows.
    pub(super) render_buffer: Int,
    /// This is only reported, since the default resolve filter is a box too.
    pub(super) multisample_resolve: Int,
    pub(super) texture_format: Int,
    pub(super) texture_target: Int,
    pub(super) has_mipmaps: bool,
    pub(super) mipmap_level: Int,
}

impl Attributes {
    const DEFAULT: Self = Self {
        size: [0, 0],
        is_largest: false,
        swap_behavior: egl::BUFFER_DESTROYED,
        presentation: Presentation { awaits_retrace: true, is_opaque: false },
        colorspace: egl::GL_COLORSPACE_LINEAR,
        render_buffer: egl::BACK_BUFFER,
        multisample_resolve: egl::MULTISAMPLE_RESOLVE_DEFAULT,
        texture_format: egl::NO_TEXTURE,
        texture_target: egl::NO_TEXTURE,
        has_mipmaps: false,
        mipmap_level: 0,
    };

    pub fn parse(kind: SurfaceKind, config: &Config, list: &[(Int, Int)]) -> Result<Self> {
        let mut attributes = Self::DEFAULT;
        if kind == SurfaceKind::Pixmap {
            attributes.render_buffer = egl::SINGLE_BUFFER;
        }
        list.iter().try_for_each(|&(name, value)| attributes.request(kind, name, value))?;
        require(
            (attributes.texture_format == egl::NO_TEXTURE)
                == (attributes.texture_target == egl::NO_TEXTURE),
            egl::BAD_MATCH,
            "a texture format and a texture target go together",
        )?;
        require(
            [egl::NO_TEXTURE, config.texture_format()].contains(&attributes.texture_format),
            egl::BAD_ATTRIBUTE,
            "the config cannot be bound to a texture of this format",
        )?;
        Ok(attributes)
    }

    fn request(&mut self, kind: SurfaceKind, name: Int, value: Int) -> Result<()> {
        use SurfaceKind::{Pbuffer, Window};
        match (kind, name, value) {
            (_, egl::GL_COLORSPACE, egl::GL_COLORSPACE_LINEAR | egl::GL_COLORSPACE_SRGB) => {
                self.colorspace = value;
            }
            (_, egl::VG_COLORSPACE, egl::VG_COLORSPACE_SRGB)
            | (_, egl::VG_ALPHA_FORMAT, egl::VG_ALPHA_FORMAT_NONPRE) => {}
            (_, egl::VG_COLORSPACE, egl::VG_COLORSPACE_LINEAR)
            | (_, egl::VG_ALPHA_FORMAT, egl::VG_ALPHA_FORMAT_PRE) => {
                return fail(egl::BAD_MATCH, "the config does not support this OpenVG format");
            }
            (Window, egl::RENDER_BUFFER, egl::BACK_BUFFER | egl::SINGLE_BUFFER) => {
                self.render_buffer = value;
            }
            (Window, egl::PRESENT_OPAQUE_EXT, egl::FALSE | egl::TRUE) => {
                self.presentation.is_opaque = value != 0
            }
            (Pbuffer, egl::WIDTH | egl::HEIGHT, ..0) => {
                return fail(egl::BAD_PARAMETER, "the pbuffer's size is negative");
            }
            (Pbuffer, egl::WIDTH, _) => self.size[0] = value as u32,
            (Pbuffer, egl::HEIGHT, _) => self.size[1] = value as u32,
            (Pbuffer, egl::LARGEST_PBUFFER, _) => self.is_largest = value != 0,
            (Pbuffer, egl::MIPMAP_TEXTURE, _) => self.has_mipmaps = value != 0,
            (Pbuffer, egl::TEXTURE_FORMAT, egl::NO_TEXTURE..=egl::TEXTURE_RGBA) => {
                self.texture_format = value;
            }
            (Pbuffer, egl::TEXTURE_TARGET, egl::NO_TEXTURE | egl::TEXTURE_2D) => {
                self.texture_target = value;
            }
            _ => return fail(egl::BAD_ATTRIBUTE, "not an attribute or value for such a surface"),
        }
        Ok(())
    }

    pub(super) fn color_format(&self, config: &Config) -> Result<Format> {
        match (self.colorspace, config.color) {
            (egl::GL_COLORSPACE_LINEAR, format) => Ok(format),
            (_, Format::Rgba8Unorm) => Ok(Format::Rgba8Srgb),
            (_, Format::Rgbx8Unorm) => Ok(Format::Rgbx8Srgb),
            _ => fail(egl::BAD_MATCH, "sRGB needs a config with 8-bit channels"),
        }
    }
}

impl Surface {
    /// The interval is clamped to the range of every config, 0 to 1.
    pub fn set_swap_interval(&self, interval: Int) {
        self.state.lock().attributes.presentation.awaits_retrace = interval > 0;
    }

    pub fn set_attribute(&self, name: Int, value: Int) -> Result<()> {
        let attributes = &mut self.state.lock().attributes;
        match (name, value) {
            (egl::MIPMAP_LEVEL, _) => attributes.mipmap_level = value,
            (egl::SWAP_BEHAVIOR, egl::BUFFER_PRESERVED | egl::BUFFER_DESTROYED) => {
                attributes.swap_behavior = value;
            }
            (
                egl::MULTISAMPLE_RESOLVE,
                egl::MULTISAMPLE_RESOLVE_DEFAULT | egl::MULTISAMPLE_RESOLVE_BOX,
            ) => attributes.multisample_resolve = value,
            (egl::SWAP_BEHAVIOR | egl::MULTISAMPLE_RESOLVE, _) => {
                return fail(egl::BAD_PARAMETER, "not a value of this surface attribute");
            }
            _ => return fail(egl::BAD_ATTRIBUTE, "not a surface attribute that can be set"),
        }
        Ok(())
    }

    /// An attribute of table 3.5. Those of pbuffers have no value on other surfaces.
    pub fn attribute(&self, name: Int) -> Result<Option<Int>> {
        let state = self.state.lock();
        let attributes = &state.attributes;
        let of_pbuffer = |value| Ok((self.kind == SurfaceKind::Pbuffer).then_some(value));
        Ok(Some(match name {
            egl::CONFIG_ID => self.config.id,
            egl::WIDTH => state.buffers.size()[0] as Int,
            egl::HEIGHT => state.buffers.size()[1] as Int,
            egl::GL_COLORSPACE => attributes.colorspace,
            egl::PRESENT_OPAQUE_EXT => attributes.presentation.is_opaque.into(),
            egl::RENDER_BUFFER => attributes.render_buffer,
            egl::SWAP_BEHAVIOR => attributes.swap_behavior,
            egl::MULTISAMPLE_RESOLVE => attributes.multisample_resolve,
            egl::VG_COLORSPACE => egl::VG_COLORSPACE_SRGB,
            egl::VG_ALPHA_FORMAT => egl::VG_ALPHA_FORMAT_NONPRE,
            egl::HORIZONTAL_RESOLUTION | egl::VERTICAL_RESOLUTION => egl::UNKNOWN,
            egl::PIXEL_ASPECT_RATIO => egl::UNKNOWN,
            egl::LARGEST_PBUFFER => return of_pbuffer(attributes.is_largest.into()),
            egl::TEXTURE_FORMAT => return of_pbuffer(attributes.texture_format),
            egl::TEXTURE_TARGET => return of_pbuffer(attributes.texture_target),
            egl::MIPMAP_TEXTURE => return of_pbuffer(attributes.has_mipmaps.into()),
            egl::MIPMAP_LEVEL => return of_pbuffer(attributes.mipmap_level),
            _ => return fail(egl::BAD_ATTRIBUTE, "not a surface attribute"),
        }))
    }
}
