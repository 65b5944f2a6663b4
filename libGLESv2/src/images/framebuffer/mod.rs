//! Framebuffer objects and the default framebuffer.

mod attach;
mod bindings;
mod blit;
mod clear;
mod completeness;
mod defaults;
mod implicit_samples;
mod inspection;
mod invalidate;
mod local_storage;
mod query;
mod read;
mod select;

pub use bindings::{FramebufferBindings, FramebufferTarget};
pub use clear::ClearValues;
pub use read::Snapshot;

use super::renderbuffer::Renderbuffer;
use super::storage::Storage;
use super::texture::Texture;
use crate::error::Result;
use crate::gl::{self, Name};
use crate::object::Handle;
use completeness::Status;
use defaults::Defaults;
use implicit_samples::SampleClaim;
use tegula_raster::MAX_COLOR_TARGETS;

/// An attachment point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot(usize);

impl Slot {
    pub const DEPTH: Self = Self(MAX_COLOR_TARGETS);
    pub const STENCIL: Self = Self(MAX_COLOR_TARGETS + 1);
    const COUNT: usize = MAX_COLOR_TARGETS + 2;

    pub const fn color(index: usize) -> Self {
        Self(index)
    }

    fn all() -> impl Iterator<Item = Self> {
        (0..Self::COUNT).map(Self)
    }

    /// `None` if the name is not that of a colour attachment.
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

    /// The points of a framebuffer object that a name stands for: one twice, or depth and stencil.
    fn parse(name: u32) -> Result<[Self; 2]> {
        Ok(match (name, Self::parse_color(name)?) {
            (_, Some(slot)) => [slot; 2],
            (gl::DEPTH_ATTACHMENT, _) => [Self::DEPTH; 2],
            (gl::STENCIL_ATTACHMENT, _) => [Self::STENCIL; 2],
            (gl::DEPTH_STENCIL_ATTACHMENT, _) => [Self::DEPTH, Self::STENCIL],
            _ => bail!(InvalidEnum, "{} is not an attachment of framebuffer objects", Name(name)),
        })
    }

    /// The point that a valid draw buffer or read buffer selects.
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
enum Layers {
    One {
        face: u32,
        layer: u32,
    },
    /// A geometry shader chooses among them.
    All,
    Views {
        first: u32,
        count: u32,
    },
}

#[derive(Clone, PartialEq)]
pub struct TexturePart {
    pub texture: Handle<Texture>,
    level: u32,
    layers: Layers,
    /// The samples that are resolved implicitly (EXT_multisampled_render_to_texture), or zero.
    implicit_samples: u32,
    /// ES 3.0 ties a level's use to the other levels. OES_fbo_render_mipmap on ES 2.0 does not.
    needs_mipmap: bool,
}

impl TexturePart {
    fn storage(&self) -> Option<Storage> {
        let texture = self.texture.lock();
        match self.layers {
            Layers::One { face, layer } => texture.image(face, self.level)?.slice(layer, 1),
            Layers::All => texture.whole_level(self.level),
            Layers::Views { first, count } => texture.image(0, self.level)?.slice(first, count),
        }
    }
}

#[derive(Clone, PartialEq)]
pub enum Attached {
    Texture(TexturePart),
    Renderbuffer(Handle<Renderbuffer>),
    Surface(Storage),
}

impl Attached {
    /// The attached layers, if they are defined.
    fn storage(&self) -> Option<Storage> {
        match self {
            Self::Texture(part) => part.storage(),
            Self::Renderbuffer(renderbuffer) => renderbuffer.lock().storage.clone(),
            Self::Surface(storage) => Some(storage.clone()),
        }
    }
}

pub struct Framebuffer {
    is_default: bool,
    attachments: [Option<Attached>; Slot::COUNT],
    /// Beside `attachments`.
    claims: [Option<SampleClaim>; Slot::COUNT],
    pub draw_buffers: [u32; MAX_COLOR_TARGETS],
    pub read_buffer: u32,
    defaults: Defaults,
    /// Kept for queries only: the whole storage is always there.
    local_storage_bytes: u32,
    /// The context's setting, as of the last draw.
    skips_srgb: bool,
    status: Status,
}

impl Framebuffer {
    fn new(is_default: bool) -> Self {
        let first = if is_default { gl::BACK } else { gl::COLOR_ATTACHMENT0 };
        Self {
            is_default,
            attachments: Default::default(),
            claims: Default::default(),
            draw_buffers: std::array::from_fn(|index| if index == 0 { first } else { gl::NONE }),
            read_buffer: first,
            defaults: Defaults::default(),
            local_storage_bytes: 0,
            skips_srgb: false,
            status: Status::default(),
        }
    }

    fn attached(&self, slot: Slot) -> Option<&Attached> {
        self.attachments[slot.0].as_ref()
    }

    /// Returns the claim of the attachment that this breaks.
    fn attach(&mut self, slot: Slot, attached: Option<Attached>) -> Option<SampleClaim> {
        let claim = attached.as_ref().and_then(SampleClaim::of);
        self.attachments[slot.0] = attached;
        self.status.expire();
        std::mem::replace(&mut self.claims[slot.0], claim)
    }

    pub fn storage(&self, slot: Slot) -> Option<Storage> {
        self.attached(slot)?.storage()
    }

    /// The image of the read buffer.
    fn read_storage(&self) -> Option<Storage> {
        self.storage(Slot::selected_by(self.read_buffer)?)
    }

    /// The image of a draw buffer.
    fn draw_storage(&self, index: usize) -> Option<Storage> {
        self.storage(Slot::selected_by(self.draw_buffers[index])?)
    }
}
