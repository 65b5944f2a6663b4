//! Framebuffer objects and the default framebuffer.
//!
//! This file has the object. `bindings.rs`, `attach.rs`, `draw_buffers.rs` and `no_attachments.rs`
//! set its state, and `query.rs` and `inspection.rs` report it. `completeness.rs` turns it into the
//! render target that raster-core draws to. `clear.rs`, `blit.rs`, `read.rs` and `invalidate.rs`
//! act on its pixels. `implicit_samples.rs` and `local_storage.rs` are the extensions for tiled
//! GPUs.

mod attach;
mod bindings;
mod blit;
mod clear;
mod completeness;
mod draw_buffers;
mod implicit_samples;
mod inspection;
mod invalidate;
mod local_storage;
mod no_attachments;
mod query;
mod read;

pub use bindings::{FramebufferBindings, FramebufferTarget};
pub use clear::ClearValues;
pub use read::ColorReadback;

use super::renderbuffer::Renderbuffer;
use super::storage::Storage;
use super::texture::Texture;
use crate::error::Result;
use crate::gl::{self, Name};
use crate::object::Handle;
use completeness::CachedStatus;
use implicit_samples::ImplicitSamplesRef;
use no_attachments::DefaultParameters;
use tegula_raster::MAX_COLOR_TARGETS;

/// An attachment point, as an index: the colour attachments, then depth, then stencil.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AttachmentPoint(usize);

impl AttachmentPoint {
    pub const DEPTH: Self = Self(MAX_COLOR_TARGETS);
    pub const STENCIL: Self = Self(MAX_COLOR_TARGETS + 1);
    const COUNT: usize = MAX_COLOR_TARGETS + 2;

    pub const fn color(index: usize) -> Self {
        Self(index)
    }

    fn all() -> impl Iterator<Item = Self> {
        (0..Self::COUNT).map(Self)
    }

    /// Parses `GL_COLOR_ATTACHMENTi`, and returns `None` for any other enum.
    fn parse_color(name: u32) -> Result<Option<Self>> {
        if !(gl::COLOR_ATTACHMENT0..=gl::COLOR_ATTACHMENT31).contains(&name) {
            return Ok(None);
        }
        let index = (name - gl::COLOR_ATTACHMENT0) as usize;
        ensure!(
            index < MAX_COLOR_TARGETS,
            InvalidOperation,
            "colour attachment {index} is not below {MAX_COLOR_TARGETS}"
        );
        Ok(Some(Self(index)))
    }

    /// Parses an attachment of a framebuffer object. `GL_DEPTH_STENCIL_ATTACHMENT` gives two
    /// points, and any other name gives one point twice.
    fn parse(name: u32) -> Result<[Self; 2]> {
        Ok(match (name, Self::parse_color(name)?) {
            (_, Some(point)) => [point; 2],
            (gl::DEPTH_ATTACHMENT, _) => [Self::DEPTH; 2],
            (gl::STENCIL_ATTACHMENT, _) => [Self::STENCIL; 2],
            (gl::DEPTH_STENCIL_ATTACHMENT, _) => [Self::DEPTH, Self::STENCIL],
            _ => bail!(InvalidEnum, "{} is not an attachment of framebuffer objects", Name(name)),
        })
    }

    /// Returns the point that a valid draw buffer or read buffer selects.
    fn selected_by(buffer: u32) -> Option<Self> {
        match buffer {
            gl::NONE => None,
            gl::BACK => Some(Self(0)),
            _ => Some(Self((buffer - gl::COLOR_ATTACHMENT0) as usize)),
        }
    }
}

/// Which layers or faces of a level are attached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum AttachedLayers {
    One {
        face: u32,
        layer: u32,
    },
    /// The attachment is layered, so a geometry shader chooses the layer.
    All,
    Views {
        first: u32,
        count: u32,
    },
}

/// The level and layers of a texture that are attached to a framebuffer.
#[derive(Clone, PartialEq)]
pub struct TextureAttachment {
    pub texture: Handle<Texture>,
    level: u32,
    layers: AttachedLayers,
    /// The samples that are resolved implicitly (EXT_multisampled_render_to_texture), or zero.
    implicit_samples: u32,
    /// Whether the level's completeness depends on the other levels, as in ES 3.0. With
    /// OES_fbo_render_mipmap on ES 2.0 it does not.
    needs_mipmap: bool,
}

impl TextureAttachment {
    fn storage(&self) -> Option<Storage> {
        let texture = self.texture.lock();
        match self.layers {
            AttachedLayers::One { face, layer } => texture.image(face, self.level)?.slice(layer, 1),
            AttachedLayers::All => texture.whole_level(self.level),
            AttachedLayers::Views { first, count } => {
                texture.image(0, self.level)?.slice(first, count)
            }
        }
    }
}

/// The object at an attachment point.
#[derive(Clone, PartialEq)]
pub enum AttachedObject {
    Texture(TextureAttachment),
    Renderbuffer(Handle<Renderbuffer>),
    Surface(Storage),
}

impl AttachedObject {
    pub fn is_texture(&self, texture: &Handle<Texture>) -> bool {
        matches!(self, Self::Texture(part) if part.texture == *texture)
    }

    pub fn is_renderbuffer(&self, renderbuffer: &Handle<Renderbuffer>) -> bool {
        matches!(self, Self::Renderbuffer(attached) if attached == renderbuffer)
    }

    /// Returns the attached layers, or `None` if their image is not defined.
    fn storage(&self) -> Option<Storage> {
        match self {
            Self::Texture(part) => part.storage(),
            Self::Renderbuffer(renderbuffer) => renderbuffer.lock().storage.clone(),
            Self::Surface(storage) => Some(storage.clone()),
        }
    }
}

/// A framebuffer object, or a default framebuffer.
pub struct Framebuffer {
    is_default: bool,
    attachments: [Option<AttachedObject>; AttachmentPoint::COUNT],
    /// Each attachment's reference to implicit samples, indexed like `attachments`.
    samples_refs: [Option<ImplicitSamplesRef>; AttachmentPoint::COUNT],
    pub draw_buffers: [u32; MAX_COLOR_TARGETS],
    pub read_buffer: u32,
    defaults: DefaultParameters,
    /// The size set by `glFramebufferPixelLocalStorageSizeEXT`. It does not limit the storage, all
    /// of which is always there.
    local_storage_bytes: u32,
    /// Whether `GL_FRAMEBUFFER_SRGB_EXT` was disabled at the last draw.
    skips_srgb: bool,
    status: CachedStatus,
}

impl Framebuffer {
    /// Makes a default framebuffer, to which EGL attaches a surface's buffers.
    fn new_default() -> Self {
        Self { is_default: true, ..Self::selecting(gl::BACK) }
    }

    fn new_object() -> Self {
        Self::selecting(gl::COLOR_ATTACHMENT0)
    }

    /// Makes a framebuffer object that has `buffer` as its read buffer and its only draw buffer.
    fn selecting(buffer: u32) -> Self {
        Self {
            is_default: false,
            attachments: Default::default(),
            samples_refs: Default::default(),
            draw_buffers: std::array::from_fn(|index| if index == 0 { buffer } else { gl::NONE }),
            read_buffer: buffer,
            defaults: DefaultParameters::default(),
            local_storage_bytes: 0,
            skips_srgb: false,
            status: CachedStatus::default(),
        }
    }

    fn attached(&self, point: AttachmentPoint) -> Option<&AttachedObject> {
        self.attachments[point.0].as_ref()
    }

    /// Replaces an attachment, and returns the old one's reference to implicit samples.
    fn attach(
        &mut self,
        point: AttachmentPoint,
        attached: Option<AttachedObject>,
    ) -> Option<ImplicitSamplesRef> {
        let samples_ref = attached.as_ref().and_then(ImplicitSamplesRef::of);
        self.attachments[point.0] = attached;
        self.status.expire();
        std::mem::replace(&mut self.samples_refs[point.0], samples_ref)
    }

    pub fn storage(&self, point: AttachmentPoint) -> Option<Storage> {
        self.attached(point)?.storage()
    }

    /// The image of the read buffer.
    fn read_storage(&self) -> Option<Storage> {
        self.storage(AttachmentPoint::selected_by(self.read_buffer)?)
    }

    /// The image of a draw buffer.
    fn draw_storage(&self, index: usize) -> Option<Storage> {
        self.storage(AttachmentPoint::selected_by(self.draw_buffers[index])?)
    }
}
