//! The parameters of a texture object (ES 3.2, section 8.10).

use super::{Texture, TextureType};
use crate::error::Result;
use crate::gl::{self, Name};
use crate::images::sampler::{BorderColorType, ParameterValue};
use crate::value::Value;
use tegula_raster::Swizzle;

gl_enum!(impl Swizzle {
    Red = RED,
    Green = GREEN,
    Blue = BLUE,
    Alpha = ALPHA,
    Zero = ZERO,
    One = ONE,
});

gl_enum! {
    pub enum DepthStencilMode { Depth = DEPTH_COMPONENT, Stencil = STENCIL_INDEX }
}

impl Texture {
    pub fn set_parameter(&mut self, name: u32, value: ParameterValue) -> Result {
        self.ty.check_accepted(self.ty != TextureType::Buffer)?;
        let level = || {
            let level: i32 = value.scalar()?;
            u32::try_from(level).map_err(|_| error!(InvalidValue, "{} is {level}", Name(name)))
        };
        let shape = |of: &Self| (of.base_level, of.max_level, of.swizzle, of.depth_stencil_mode);
        let before = shape(self);
        match name {
            gl::TEXTURE_BASE_LEVEL => {
                let level = level()?;
                let exists = level == 0 || self.ty.has_mipmaps();
                ensure!(exists, InvalidOperation, "this type of texture has no level {level}");
                self.base_level = level;
            }
            gl::TEXTURE_MAX_LEVEL => self.max_level = level()?,
            gl::TEXTURE_SWIZZLE_R..=gl::TEXTURE_SWIZZLE_A => {
                self.swizzle[(name - gl::TEXTURE_SWIZZLE_R) as usize] = value.to_enum("swizzle")?;
            }
            gl::DEPTH_STENCIL_TEXTURE_MODE => {
                self.depth_stencil_mode = value.to_enum("depth-stencil mode")?;
            }
            gl::TEXTURE_ASTC_DECODE_PRECISION_EXT => {
                self.set_decode_mode(value.to_enum("decode mode")?)?;
            }
            _ => self.set_sampler_parameter(name, value)?,
        }
        if before != shape(self) {
            self.mark_changed();
        }
        Ok(())
    }

    fn set_sampler_parameter(&mut self, name: u32, value: ParameterValue) -> Result {
        let is_settable = !self.ty.is_multisampled() || name == gl::TEXTURE_SRGB_DECODE_EXT;
        ensure!(is_settable, InvalidEnum, "multisample textures have no {}", Name(name));
        let mut sampler = self.sampler;
        sampler.set(name, value)?;
        let is_allowed = self.ty != TextureType::External || sampler.suits_external_texture();
        ensure!(is_allowed, InvalidEnum, "external textures neither repeat nor have mipmaps");
        self.sampler = sampler;
        Ok(())
    }

    pub fn parameter(&self, name: u32, color: BorderColorType) -> Result<Value> {
        self.ty.check_accepted(self.ty != TextureType::Buffer)?;
        Ok(match name {
            gl::TEXTURE_BASE_LEVEL => self.base_level.into(),
            gl::TEXTURE_MAX_LEVEL => self.max_level.into(),
            gl::TEXTURE_SWIZZLE_R..=gl::TEXTURE_SWIZZLE_A => {
                self.swizzle[(name - gl::TEXTURE_SWIZZLE_R) as usize].into()
            }
            gl::DEPTH_STENCIL_TEXTURE_MODE => self.depth_stencil_mode.into(),
            gl::TEXTURE_ASTC_DECODE_PRECISION_EXT => self.decode_mode.into(),
            gl::TEXTURE_IMMUTABLE_FORMAT => self.immutable.is_some().into(),
            gl::IMAGE_FORMAT_COMPATIBILITY_TYPE => gl::IMAGE_FORMAT_COMPATIBILITY_BY_SIZE.into(),
            gl::REQUIRED_TEXTURE_IMAGE_UNITS_OES => 1.into(),
            _ => match self.immutable.unwrap_or_default().parameter(name) {
                Some(value) => value.into(),
                None => self.sampler.get(name, color)?,
            },
        })
    }
}
