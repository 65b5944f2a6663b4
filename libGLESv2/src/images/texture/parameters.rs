//! `glTexParameter*` and `glGetTexParameter*`.

use super::{Texture, TextureType};
use crate::boundary::{Input, Output};
use crate::context::Context;
use crate::error::Result;
use crate::gl::{self, Name};
use crate::images::sampler::Setting;
use crate::value::Value;
use tegula_raster::{Renderer, Swizzle};

gl_enum!(impl Swizzle {
    Red = RED,
    Green = GREEN,
    Blue = BLUE,
    Alpha = ALPHA,
    Zero = ZERO,
    One = ONE,
});

impl Texture {
    fn set_parameter(&mut self, renderer: &mut Renderer, name: u32, value: Setting) -> Result {
        let level = || {
            let level: i32 = value.scalar()?;
            u32::try_from(level).map_err(|_| error!(InvalidValue, "{} is {level}", Name(name)))
        };
        let before = (self.base_level, self.max_level, self.swizzle);
        match name {
            gl::TEXTURE_BASE_LEVEL => self.base_level = level()?,
            gl::TEXTURE_MAX_LEVEL => self.max_level = level()?,
            gl::TEXTURE_SWIZZLE_R..=gl::TEXTURE_SWIZZLE_A => {
                self.swizzle[(name - gl::TEXTURE_SWIZZLE_R) as usize] = value.choice("swizzle")?;
            }
            gl::TEXTURE_ASTC_DECODE_PRECISION_EXT => {
                return self.set_decode_mode(renderer, value.choice("decode mode")?);
            }
            _ => return self.sampler.set(name, value),
        }
        if before != (self.base_level, self.max_level, self.swizzle) {
            self.note_change();
        }
        Ok(())
    }

    fn parameter(&self, name: u32) -> Result<Value> {
        Ok(match name {
            gl::TEXTURE_BASE_LEVEL => self.base_level.into(),
            gl::TEXTURE_MAX_LEVEL => self.max_level.into(),
            gl::TEXTURE_SWIZZLE_R..=gl::TEXTURE_SWIZZLE_A => {
                self.swizzle[(name - gl::TEXTURE_SWIZZLE_R) as usize].into()
            }
            gl::TEXTURE_ASTC_DECODE_PRECISION_EXT => self.decode_mode.into(),
            gl::TEXTURE_IMMUTABLE_FORMAT => self.immutable_levels.is_some().into(),
            gl::TEXTURE_IMMUTABLE_LEVELS => self.immutable_levels.unwrap_or(0).into(),
            _ => self.sampler.get(name)?,
        })
    }
}

impl Context {
    fn set_texture_parameter(&mut self, ty: TextureType, name: u32, value: Setting) -> Result {
        self.images.units.bound(ty).lock().set_parameter(&mut self.renderer, name, value)
    }

    pub fn tex_parameteri(&mut self, ty: TextureType, name: u32, value: i32) -> Result {
        self.set_texture_parameter(ty, name, Setting::Scalar(value.into()))
    }

    pub fn tex_parameterf(&mut self, ty: TextureType, name: u32, value: f32) -> Result {
        self.set_texture_parameter(ty, name, Setting::Scalar(value.into()))
    }

    pub fn tex_parameteriv(&mut self, ty: TextureType, name: u32, values: Input<i32>) -> Result {
        self.set_texture_parameter(ty, name, Setting::Integers(values))
    }

    pub fn tex_parameterfv(&mut self, ty: TextureType, name: u32, values: Input<f32>) -> Result {
        self.set_texture_parameter(ty, name, Setting::Floats(values))
    }

    pub fn get_tex_parameteriv(&mut self, ty: TextureType, name: u32, out: Output<i32>) -> Result {
        self.images.units.bound(ty).lock().parameter(name).map(|value| value.write(&out))
    }

    pub fn get_tex_parameterfv(&mut self, ty: TextureType, name: u32, out: Output<f32>) -> Result {
        self.images.units.bound(ty).lock().parameter(name).map(|value| value.write(&out))
    }
}
