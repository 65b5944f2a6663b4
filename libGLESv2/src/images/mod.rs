//! Textures, samplers, renderbuffers and framebuffers.

#![expect(clippy::too_many_arguments, reason = "the methods have their commands' parameters")]

mod compressed_image;
mod copy_image;
mod egl_image;
mod format;
mod framebuffer;
mod image_units;
mod parameter_commands;
mod parameters;
mod pixel_store;
mod renderbuffer;
mod sampler;
mod storage;
mod surface_hooks;
mod texture;

pub use egl_image::{BoundSurface, EglImage, ExportError, set_image_resolver};
pub use surface_hooks::{SurfaceHooks, set_surface_hooks};

use crate::context::Context;
use crate::gl;
use crate::object::{Handle, Label, NameTable};
use framebuffer::{ClearValues, FramebufferBindings};
use image_units::ImageUnits;
use pixel_store::PixelStore;
use renderbuffer::Renderbuffer;
use sampler::SamplerState;
use texture::{Texture, TextureUnits};

/// The objects of a share group.
#[derive(Default)]
pub struct SharedImages {
    textures: NameTable<Texture>,
    samplers: NameTable<SamplerState>,
    renderbuffers: NameTable<Renderbuffer>,
}

/// The state of one context.
#[derive(Default)]
pub struct ImageState {
    units: TextureUnits,
    image_units: ImageUnits,
    renderbuffer: Option<Handle<Renderbuffer>>,
    framebuffers: FramebufferBindings,
    pixel_store: PixelStore,
    clear_values: ClearValues,
}

impl Context {
    /// Visits the label of a texture, sampler, renderbuffer or framebuffer, if the object exists.
    pub fn visit_image_label(&self, kind: u32, name: u32, visit: &mut dyn FnMut(&Label)) {
        let shared = &self.shared.images;
        match kind {
            gl::TEXTURE => shared.textures.get(name).map(|object| visit(object.label())),
            gl::SAMPLER => self.find_sampler(name).ok().map(|object| visit(object.label())),
            gl::RENDERBUFFER => shared.renderbuffers.get(name).map(|object| visit(object.label())),
            gl::FRAMEBUFFER => {
                self.images.framebuffers.names.get(name).map(|object| visit(object.label()))
            }
            _ => None,
        };
    }
}

/// A sized internal format whose texels are stored like this.
pub fn sized_format_of(texels: tegula_raster::Format) -> Option<u32> {
    format::InternalFormat::of_surface(texels).map(|format| format.sized)
}
