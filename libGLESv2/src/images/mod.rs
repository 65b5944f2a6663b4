//! Textures, samplers, renderbuffers and framebuffers.
//!
//! `storage.rs` pairs a raster-core image with its GL format from `format/`, and
//! `compressed_image.rs` adds the blocks of a compressed one. The objects in `texture/`,
//! `renderbuffer.rs` and `egl_image.rs` own such storage, and `framebuffer/` and `image_units.rs`
//! refer to it. `sampler.rs` has the sampling state, `pixel_store.rs` and `copy_image.rs` serve
//! transfers, and `surface_hooks.rs` calls back into EGL. `parameters.rs` answers `glGet*`, and
//! `parameter_commands.rs` declares `glTexParameter*` and `glSamplerParameter*`.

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

/// The textures, samplers and renderbuffers of a share group.
#[derive(Default)]
pub struct SharedImages {
    textures: NameTable<Texture>,
    samplers: NameTable<SamplerState>,
    renderbuffers: NameTable<Renderbuffer>,
}

/// One context's bindings of those objects, its framebuffers, and its transfer and clear state.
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

/// Returns a sized internal format that is stored as `texels`.
pub fn sized_format_of(texels: tegula_raster::Format) -> Option<u32> {
    format::InternalFormat::of_surface(texels).map(|format| format.sized)
}
