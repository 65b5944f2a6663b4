//! Renderbuffer objects.

use super::egl_image::EglImage;
use super::format::InternalFormat;
use super::storage::{Storage, choose_implicit_samples, choose_samples, mark_changed};
use super::texture::TextureType;
use crate::boundary::{Input, Output};
use crate::context::Context;
use crate::error::Result;
use crate::gl::{self, Name};
use crate::object::{Handle, unbind};
use crate::typed_enum::GlEnum;
use std::sync::Arc;
use tegula_raster::sync::MutexGuard;
use tegula_raster::{MAX_EXTENT, SAMPLE_COUNTS};

gl_enum! {
    pub enum RenderbufferTarget { Renderbuffer = RENDERBUFFER }
}

#[derive(Debug, Default)]
pub struct Renderbuffer {
    pub storage: Option<Storage>,
    /// The samples that are resolved implicitly (EXT_multisampled_render_to_texture), or zero.
    pub implicit_samples: u32,
    /// The EGL image that the storage was made into or taken from.
    pub sibling: Option<Arc<EglImage>>,
}

impl Renderbuffer {
    pub fn define(&mut self, storage: Storage, sibling: Option<Arc<EglImage>>) {
        *self = Self { storage: Some(storage), implicit_samples: 0, sibling };
        mark_changed();
    }

    fn parameter(&self, name: u32) -> Result<u32> {
        let storage = self.storage.as_ref();
        Ok(match name {
            gl::RENDERBUFFER_WIDTH => storage.map_or(0, |storage| storage.extent()[0]),
            gl::RENDERBUFFER_HEIGHT => storage.map_or(0, |storage| storage.extent()[1]),
            gl::RENDERBUFFER_SAMPLES => {
                storage.map_or(0, Storage::samples).max(self.implicit_samples)
            }
            gl::RENDERBUFFER_INTERNAL_FORMAT => {
                storage.map_or(gl::RGBA4, |storage| storage.format.name)
            }
            gl::RENDERBUFFER_RED_SIZE..=gl::RENDERBUFFER_STENCIL_SIZE => {
                let component = (name - gl::RENDERBUFFER_RED_SIZE) as usize;
                storage.map_or(0, |storage| storage.format.bits()[component].into())
            }
            _ => bail!(InvalidEnum, "{} is not a parameter of renderbuffers", Name(name)),
        })
    }
}

impl Context {
    pub(super) fn bound_renderbuffer(&self) -> Result<&Handle<Renderbuffer>> {
        let bound = self.images.renderbuffer.as_ref();
        bound.ok_or_else(|| error!(InvalidOperation, "no renderbuffer is bound"))
    }

    pub(super) fn renderbuffer_to_define(&self) -> Result<MutexGuard<'_, Renderbuffer>> {
        let renderbuffer = self.bound_renderbuffer()?;
        self.check_renderbuffer_can_change(renderbuffer)?;
        Ok(renderbuffer.lock())
    }

    pub fn gen_renderbuffers(&mut self, count: usize, names: Output<u32>) -> Result {
        self.shared.images.renderbuffers.generate(count, names)
    }

    pub fn delete_renderbuffers(&mut self, count: usize, names: Input<u32>) -> Result {
        let table = &self.shared.images.renderbuffers;
        for deleted in table.delete_if(count, names, |it| self.check_renderbuffer_can_change(it))? {
            unbind(&mut self.images.renderbuffer, &deleted);
            self.images
                .framebuffers
                .detach_from_bound(|attached| attached.is_renderbuffer(&deleted));
        }
        Ok(())
    }

    pub fn is_renderbuffer(&mut self, name: u32) -> bool {
        self.shared.images.renderbuffers.get(name).is_some()
    }

    pub fn bind_renderbuffer(&mut self, _: RenderbufferTarget, name: u32) -> Result {
        let names = &self.shared.images.renderbuffers;
        self.images.renderbuffer = names.get_or_create(name, Renderbuffer::default)?;
        Ok(())
    }

    pub fn renderbuffer_storage(
        &mut self,
        target: RenderbufferTarget,
        format: u32,
        width: u32,
        height: u32,
    ) -> Result {
        self.renderbuffer_storage_multisample(target, 0, format, width, height)
    }

    pub fn renderbuffer_storage_multisample(
        &mut self,
        _: RenderbufferTarget,
        samples: u32,
        format: u32,
        width: u32,
        height: u32,
    ) -> Result {
        let format = InternalFormat::for_renderbuffer(format)?;
        let fits = width.max(height) <= MAX_EXTENT;
        ensure!(fits, InvalidValue, "{width}x{height} exceeds the largest size, {MAX_EXTENT}");
        let samples = choose_samples(samples)?;
        let mut renderbuffer = self.renderbuffer_to_define()?;
        renderbuffer.define(Storage::new(format, [width, height, 1], samples)?, None);
        Ok(())
    }

    pub fn renderbuffer_storage_multisample_ext(
        &mut self,
        target: RenderbufferTarget,
        samples: u32,
        format: u32,
        width: u32,
        height: u32,
    ) -> Result {
        let samples = choose_implicit_samples(samples)?;
        self.renderbuffer_storage(target, format, width, height)?;
        self.bound_renderbuffer()?.lock().implicit_samples = samples;
        mark_changed();
        Ok(())
    }

    pub fn get_renderbuffer_parameteriv(
        &mut self,
        _: RenderbufferTarget,
        name: u32,
        value: Output<i32>,
    ) -> Result {
        value.write(self.bound_renderbuffer()?.lock().parameter(name)? as i32);
        Ok(())
    }

    pub fn get_internalformativ(
        &mut self,
        target: u32,
        format: u32,
        name: u32,
        capacity: usize,
        values: Output<i32>,
    ) -> Result {
        let has_samples = target == gl::RENDERBUFFER
            || TextureType::from_gl(target).is_some_and(TextureType::is_multisampled);
        ensure!(has_samples, InvalidEnum, "{} is not a multisampled target", Name(target));
        let is_renderable =
            InternalFormat::uncompressed(format).is_some_and(|found| found.is_renderable());
        ensure!(is_renderable, InvalidEnum, "{} is not a renderable format", Name(format));
        let answer: &[u32] = match name {
            gl::NUM_SAMPLE_COUNTS => &[SAMPLE_COUNTS.len() as u32],
            gl::SAMPLES => &SAMPLE_COUNTS,
            _ => bail!(InvalidEnum, "{} is not a property of formats", Name(name)),
        };
        values.write_all(answer.iter().rev().take(capacity).map(|&value| value as i32));
        Ok(())
    }
}
