//! Textures, samplers, renderbuffers and framebuffers.

use crate::context::{Context, Surface};
use crate::error::Result;
use crate::object::Label;
use crate::value::Value;
use std::sync::Arc;
use tegula_raster::{Framebuffer, TextureBinding};
use tegula_shader::reflection::SamplerType;

/// The objects of a share group.
#[derive(Default)]
pub struct SharedImages {}

/// The state of one context.
#[derive(Default)]
pub struct ImageState {}

impl Context {
    pub fn set_default_framebuffers(&mut self, _draw: Option<Surface>, _read: Option<Surface>) {}

    /// What `glGet*` returns, if the name is of the image state.
    pub fn image_parameter(&mut self, _name: u32) -> Option<Value> {
        None
    }

    /// The draw framebuffer, with `colors[n]` as draw buffer `n` selects. Every draw asks.
    pub fn draw_target(&mut self) -> Result<Arc<Framebuffer>> {
        bail!(InvalidFramebufferOperation, "the draw framebuffer is incomplete")
    }

    /// What a sampler of this type reads from a texture unit. Every draw asks, for each sampler.
    pub fn texture_binding(&mut self, _unit: usize, _ty: SamplerType) -> Result<TextureBinding> {
        Ok(TextureBinding::Incomplete { integer: false })
    }

    /// Visits the label of a texture, sampler, renderbuffer or framebuffer, if the object exists.
    pub fn visit_image_label(&self, _kind: u32, _name: u32, _visit: &mut dyn FnMut(&Label)) {}
}
