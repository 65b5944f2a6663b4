//! Whether a framebuffer is complete (ES 3.2, section 9.4), and what a pass then renders to.

use super::{Attached, Framebuffer, FramebufferTarget, Slot};
use crate::context::Context;
use crate::error::Result;
use crate::gl::{self, Name};
use crate::images::storage::{Storage, revision};
use std::sync::Arc;

type Target = Arc<tegula_raster::Framebuffer>;
type Verdict<T> = std::result::Result<T, Incomplete>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Incomplete {
    status: u32,
    cause: &'static str,
}

const UNDEFINED: Incomplete =
    Incomplete { status: gl::FRAMEBUFFER_UNDEFINED, cause: "the context has no surface" };

fn require(holds: bool, status: u32, cause: &'static str) -> Verdict<()> {
    if holds { Ok(()) } else { Err(Incomplete { status, cause }) }
}

/// The last verdict, and the [`revision`] for which it holds.
pub struct Status {
    verdict: Verdict<Target>,
    revision: Option<u64>,
}

impl Default for Status {
    fn default() -> Self {
        Self { verdict: Err(UNDEFINED), revision: None }
    }
}

impl Status {
    pub fn expire(&mut self) {
        self.revision = None;
    }
}

fn check_attachment(slot: Slot, attached: &Attached) -> Verdict<Storage> {
    let status = gl::FRAMEBUFFER_INCOMPLETE_ATTACHMENT;
    // A pbuffer may have no pixels.
    let is_surface = matches!(attached, Attached::Surface(_));
    let storage = attached.storage().filter(|storage| is_surface || !storage.is_empty());
    let storage = storage.ok_or(Incomplete { status, cause: "an attachment has no texels" })?;
    if let Attached::Texture(part) = attached {
        let is_usable = part.texture.lock().can_render_to(part.level);
        require(is_usable, status, "a level is neither the base nor part of a complete mipmap")?;
    }
    let format = &storage.format;
    let (is_suited, cause) = match slot {
        Slot::DEPTH => (format.has_depth(), "the depth attachment has no depth"),
        Slot::STENCIL => (format.has_stencil(), "the stencil attachment has no stencil"),
        _ => (format.is_color(), "a colour attachment has no colour"),
    };
    require(is_suited, status, cause)?;
    require(format.renderable, status, "an attachment's format is not renderable")?;
    Ok(storage)
}

impl Framebuffer {
    fn evaluate(&self) -> Verdict<tegula_raster::Framebuffer> {
        let mut images: [Option<Storage>; Slot::COUNT] = Default::default();
        for (slot, image) in Slot::all().zip(&mut images) {
            *image = self.attached(slot).map(|found| check_attachment(slot, found)).transpose()?;
        }
        let layouts = || images.iter().flatten().map(|storage| storage.image.layout());
        let Some(samples) = layouts().next().map(|layout| layout.samples) else {
            let status = gl::FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT;
            let empty = Incomplete { status, cause: "it has no attachments" };
            return Err(if self.is_default { UNDEFINED } else { empty });
        };
        require(
            layouts().all(|layout| layout.samples == samples),
            gl::FRAMEBUFFER_INCOMPLETE_MULTISAMPLE,
            "the attachments differ in their number of samples",
        )?;
        let image = |slot: Slot| images[slot.0].as_ref();
        if let (Some(depth), Some(stencil)) = (image(Slot::DEPTH), image(Slot::STENCIL)) {
            let are_apart = !depth.format.has_stencil() && !stencil.format.has_depth();
            require(
                are_apart || depth.attachment() == stencil.attachment(),
                gl::FRAMEBUFFER_UNSUPPORTED,
                "a packed depth-stencil image is combined with another depth or stencil image",
            )?;
        }
        let attachment = |slot| image(slot).map(Storage::attachment);
        Ok(tegula_raster::Framebuffer {
            width: layouts().map(|layout| layout.width).min().unwrap_or(0),
            height: layouts().map(|layout| layout.height).min().unwrap_or(0),
            samples,
            colors: self.draw_buffers.map(|buffer| attachment(Slot::selected_by(buffer)?)),
            depth: attachment(Slot::DEPTH),
            stencil: attachment(Slot::STENCIL),
            ..Default::default()
        })
    }

    /// Keeps the same `Arc` if nothing has changed, by which the renderer knows its pass goes on.
    pub(super) fn refresh(&mut self) {
        self.status.revision = Some(revision());
        let verdict = self.evaluate();
        if self.status.verdict.as_deref() != verdict.as_ref() {
            self.status.verdict = verdict.map(Arc::new);
        }
    }

    #[inline]
    fn verdict(&mut self) -> &Verdict<Target> {
        if self.status.revision != Some(revision()) {
            self.refresh();
        }
        &self.status.verdict
    }

    /// What draws render to, with the colours by draw buffer.
    #[inline]
    pub(super) fn target(&mut self) -> Result<Target> {
        self.verdict().clone().map_err(|Incomplete { status, cause }| {
            let status = Name(status);
            error!(InvalidFramebufferOperation, "the framebuffer is incomplete: {cause} ({status})")
        })
    }

    /// As GL counts them: none, unless the framebuffer is complete and multisampled.
    pub fn samples(&mut self) -> u32 {
        match self.verdict() {
            Ok(target) if target.samples > 1 => target.samples,
            _ => 0,
        }
    }
}

impl Context {
    pub fn check_framebuffer_status(&mut self, target: FramebufferTarget) -> u32 {
        match self.images.framebuffers.bound(target).lock().verdict() {
            Ok(_) => gl::FRAMEBUFFER_COMPLETE,
            Err(incomplete) => incomplete.status,
        }
    }

    /// The draw framebuffer, with `colors[n]` as draw buffer `n` selects. Every draw asks.
    #[inline]
    pub fn draw_target(&mut self) -> Result<Target> {
        self.images.framebuffers.bound(FramebufferTarget::Draw).lock().target()
    }
}
