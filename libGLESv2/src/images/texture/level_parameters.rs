//! `glGetTexLevelParameter*` (ES 3.2, section 8.11.3).

use super::{ImageTarget, Texture, TextureType};
use crate::boundary::Output;
use crate::context::Context;
use crate::error::Result;
use crate::gl::{self, Name};
use crate::images::format::InternalFormat;
use crate::images::storage::Storage;
use crate::value::Value;

/// The queries of red, green, blue, alpha, depth and stencil.
const SIZES: [u32; 6] = [
    gl::TEXTURE_RED_SIZE,
    gl::TEXTURE_GREEN_SIZE,
    gl::TEXTURE_BLUE_SIZE,
    gl::TEXTURE_ALPHA_SIZE,
    gl::TEXTURE_DEPTH_SIZE,
    gl::TEXTURE_STENCIL_SIZE,
];
const TYPES: [u32; 5] = [
    gl::TEXTURE_RED_TYPE,
    gl::TEXTURE_GREEN_TYPE,
    gl::TEXTURE_BLUE_TYPE,
    gl::TEXTURE_ALPHA_TYPE,
    gl::TEXTURE_DEPTH_TYPE,
];

fn format_parameter(format: Option<InternalFormat>, name: u32) -> Option<u32> {
    let bits = format.map_or([0; 6], |format| format.bits());
    if let Some(component) = SIZES.iter().position(|&query| query == name) {
        return Some(bits[component].into());
    }
    if let Some(component) = TYPES.iter().position(|&query| query == name) {
        let format = format.filter(|_| bits[component] != 0);
        return Some(format.map_or(gl::NONE, |format| format.component_type()));
    }
    Some(match name {
        gl::TEXTURE_INTERNAL_FORMAT => format.map_or(gl::RGBA, |format| format.name),
        gl::TEXTURE_SHARED_SIZE if format.is_some_and(|format| format.sized == gl::RGB9_E5) => 5,
        gl::TEXTURE_SHARED_SIZE => 0,
        gl::TEXTURE_COMPRESSED => format.is_some_and(|format| format.compression.is_some()).into(),
        _ => return None,
    })
}

impl Texture {
    fn level_parameter(&self, face: u32, level: u32, name: u32) -> Option<Value> {
        let storage = self.image(face, level);
        let (format, extent) = match self.ty {
            TextureType::Buffer => (Some(self.buffer.format), self.buffer.extent()),
            _ => (storage.map(|found| found.format), storage.map_or([0; 3], Storage::extent)),
        };
        Some(match name {
            gl::TEXTURE_WIDTH => extent[0].into(),
            gl::TEXTURE_HEIGHT => extent[1].into(),
            gl::TEXTURE_DEPTH => extent[2].into(),
            gl::TEXTURE_SAMPLES => storage.map_or(0, Storage::samples).into(),
            gl::TEXTURE_FIXED_SAMPLE_LOCATIONS => self.has_fixed_sample_locations.into(),
            gl::TEXTURE_INTERNAL_FORMAT => format_parameter(format, name)?.into(),
            _ => match self.buffer.parameter(name) {
                Some(value) => value,
                None => format_parameter(format.filter(|_| extent != [0; 3]), name)?.into(),
            },
        })
    }
}

impl Context {
    fn level_parameter(&self, target: ImageTarget, level: u32, name: u32) -> Result<Value> {
        let ImageTarget { ty, face } = target;
        ty.check_accepted(ty != TextureType::External)?;
        ty.check_level(level)?;
        let value = self.images.units.bound(ty).lock().level_parameter(face, level, name);
        value.ok_or_else(|| error!(InvalidEnum, "{} is not a parameter of images", Name(name)))
    }

    pub fn get_tex_level_parameteriv(
        &mut self,
        target: ImageTarget,
        level: u32,
        name: u32,
        out: Output<i32>,
    ) -> Result {
        self.level_parameter(target, level, name).map(|value| value.write(&out))
    }

    pub fn get_tex_level_parameterfv(
        &mut self,
        target: ImageTarget,
        level: u32,
        name: u32,
        out: Output<f32>,
    ) -> Result {
        self.level_parameter(target, level, name).map(|value| value.write(&out))
    }
}
