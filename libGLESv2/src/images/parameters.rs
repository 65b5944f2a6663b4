//! The image state and limits that `glGet*` reports.

use super::format::compressed;
use super::framebuffer::{AttachmentPoint, FramebufferTarget};
use super::storage::MAX_SAMPLES;
use super::texture::{BUFFER_OFFSET_ALIGNMENT, MAX_ARRAY_LAYERS, MAX_BUFFER_TEXELS, TextureType};
use crate::context::Context;
use crate::error::Result;
use crate::gl;
use crate::object::name_of;
use crate::value::Value;
use tegula_raster::{MAX_ANISOTROPY, MAX_COLOR_TARGETS, MAX_EXTENT};
use tegula_shader::limits::{MAX_IMAGE_UNITS, MAX_VIEWS};

/// This bias is enough to go from the first level of the largest texture to its last.
const MAX_LOD_BIAS: f32 = 16.0;

impl Context {
    /// Answers `glGet*`, if `name` is part of the image state.
    pub fn image_parameter(&mut self, name: u32) -> Result<Option<Value>> {
        if let Some(&mut field) = self.images.pixel_store.field(name) {
            return Ok(Some(field.into()));
        }
        let read_format = || self.read_buffer_format().map(|format| format.preferred_read());
        Ok(match name {
            gl::IMPLEMENTATION_COLOR_READ_FORMAT => Some(read_format()?.format.into()),
            gl::IMPLEMENTATION_COLOR_READ_TYPE => Some(read_format()?.ty.into()),
            _ => limit(name)
                .or_else(|| self.object_binding(name))
                .or_else(|| self.images.clear_values.parameter(name))
                .or_else(|| self.framebuffer_parameter(name)),
        })
    }

    fn object_binding(&self, name: u32) -> Option<Value> {
        let units = &self.images.units;
        let framebuffer = |target| self.images.framebuffers.bound(target).name();
        let value = match name {
            gl::ACTIVE_TEXTURE => gl::TEXTURE0 + units.active as u32,
            gl::SAMPLER_BINDING => name_of(&units.active().sampler),
            gl::RENDERBUFFER_BINDING => name_of(&self.images.renderbuffer),
            gl::DRAW_FRAMEBUFFER_BINDING => framebuffer(FramebufferTarget::Draw),
            gl::READ_FRAMEBUFFER_BINDING => framebuffer(FramebufferTarget::Read),
            _ => {
                let (ty, _) = TextureType::ALL.into_iter().find(|&(_, query)| query == name)?;
                units.bound(ty).name()
            }
        };
        Some(value.into())
    }

    fn framebuffer_parameter(&self, name: u32) -> Option<Value> {
        let framebuffers = &self.images.framebuffers;
        if name == gl::READ_BUFFER {
            return Some(framebuffers.bound(FramebufferTarget::Read).lock().read_buffer.into());
        }
        let mut framebuffer = framebuffers.bound(FramebufferTarget::Draw).lock();
        let bits = |point, component: usize| {
            framebuffer.storage(point).map_or(0, |image| image.format.bits()[component])
        };
        Some(match name {
            gl::RED_BITS..=gl::ALPHA_BITS => {
                bits(AttachmentPoint::color(0), (name - gl::RED_BITS) as usize).into()
            }
            gl::DEPTH_BITS => bits(AttachmentPoint::DEPTH, 4).into(),
            gl::STENCIL_BITS => bits(AttachmentPoint::STENCIL, 5).into(),
            gl::SAMPLES => framebuffer.samples().into(),
            gl::SAMPLE_BUFFERS => (framebuffer.samples() != 0).into(),
            _ => (*framebuffer.draw_buffers.get(name.checked_sub(gl::DRAW_BUFFER0)? as usize)?)
                .into(),
        })
    }
}

fn limit(name: u32) -> Option<Value> {
    Some(match name {
        gl::MAX_TEXTURE_SIZE => TextureType::D2.max_size().into(),
        gl::MAX_3D_TEXTURE_SIZE => TextureType::D3.max_size().into(),
        gl::MAX_CUBE_MAP_TEXTURE_SIZE => TextureType::Cube.max_size().into(),
        gl::MAX_ARRAY_TEXTURE_LAYERS | gl::MAX_FRAMEBUFFER_LAYERS => MAX_ARRAY_LAYERS.into(),
        gl::MAX_RENDERBUFFER_SIZE | gl::MAX_FRAMEBUFFER_WIDTH | gl::MAX_FRAMEBUFFER_HEIGHT => {
            MAX_EXTENT.into()
        }
        gl::MAX_TEXTURE_LOD_BIAS => MAX_LOD_BIAS.into(),
        gl::MAX_TEXTURE_MAX_ANISOTROPY_EXT => MAX_ANISOTROPY.into(),
        gl::MAX_COLOR_ATTACHMENTS | gl::MAX_DRAW_BUFFERS => MAX_COLOR_TARGETS.into(),
        gl::MAX_SAMPLES
        | gl::MAX_COLOR_TEXTURE_SAMPLES
        | gl::MAX_DEPTH_TEXTURE_SAMPLES
        | gl::MAX_INTEGER_SAMPLES
        | gl::MAX_FRAMEBUFFER_SAMPLES => MAX_SAMPLES.into(),
        gl::MAX_TEXTURE_BUFFER_SIZE => MAX_BUFFER_TEXELS.into(),
        gl::TEXTURE_BUFFER_OFFSET_ALIGNMENT => BUFFER_OFFSET_ALIGNMENT.into(),
        gl::MAX_IMAGE_UNITS => MAX_IMAGE_UNITS.into(),
        gl::MAX_VIEWS_OVR => MAX_VIEWS.into(),
        gl::NUM_COMPRESSED_TEXTURE_FORMATS => advertised_compressed_formats().count().into(),
        gl::COMPRESSED_TEXTURE_FORMATS => advertised_compressed_formats().collect(),
        _ => return None,
    })
}

fn advertised_compressed_formats() -> impl Iterator<Item = u32> {
    compressed::all()
        .map(|format| format.name)
        .filter(|&name| !crate::active_profile().lacks_enum(name))
}
