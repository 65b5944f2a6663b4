//! Framebuffer completeness (ES 3.2, section 9.4), and the render target of a complete framebuffer.

use super::{
    AttachedLayers, AttachedObject, AttachmentPoint, DefaultParameters, Framebuffer,
    FramebufferTarget,
};
use crate::context::Context;
use crate::error::Result;
use crate::gl::{self, Name};
use crate::images::storage::{MAX_SAMPLES, Storage, choose_samples, revision};
use crate::images::texture::TextureType;
use std::sync::Arc;
use tegula_raster::{Layers as RenderedLayers, MAX_COLOR_TARGETS};

type RenderTarget = Arc<tegula_raster::Framebuffer>;
type Completeness<T> = std::result::Result<T, Incomplete>;

/// The status of an incomplete framebuffer, with the cause for the debug message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Incomplete {
    status: u32,
    cause: &'static str,
}

const UNDEFINED: Incomplete =
    Incomplete { status: gl::FRAMEBUFFER_UNDEFINED, cause: "the context has no surface" };

fn require(holds: bool, status: u32, cause: &'static str) -> Completeness<()> {
    if holds { Ok(()) } else { Err(Incomplete { status, cause }) }
}

/// The result of the last completeness check, and the [`revision`] for which it holds.
pub struct CachedStatus {
    completeness: Completeness<RenderTarget>,
    revision: Option<u64>,
}

impl Default for CachedStatus {
    fn default() -> Self {
        Self { completeness: Err(UNDEFINED), revision: None }
    }
}

impl CachedStatus {
    pub fn expire(&mut self) {
        self.revision = None;
    }
}

/// A complete attachment, with the properties that must agree among attachments.
struct CompleteAttachment {
    storage: Storage,
    sampling: SampleLayout,
    is_texture: bool,
    /// Whether the attachment has the implicit samples of `EXT_multisampled_render_to_texture`.
    is_implicit: bool,
    /// The type of the texture, if the attachment is layered.
    layered: Option<TextureType>,
    /// The number of views, which is zero unless the attachment is multiview.
    views: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct SampleLayout {
    samples: u32,
    has_fixed_locations: bool,
}

fn check_attachment(
    point: AttachmentPoint,
    attached: &AttachedObject,
) -> Completeness<CompleteAttachment> {
    let status = gl::FRAMEBUFFER_INCOMPLETE_ATTACHMENT;
    // A pbuffer may have no pixels.
    let is_surface = matches!(attached, AttachedObject::Surface(_));
    let storage = attached.storage().filter(|storage| is_surface || !storage.is_empty());
    let storage = storage.ok_or(Incomplete { status, cause: "an attachment has no texels" })?;
    let format = &storage.format;
    let (is_suited, cause) = match point {
        AttachmentPoint::DEPTH => (format.has_depth(), "the depth attachment has no depth"),
        AttachmentPoint::STENCIL => (format.has_stencil(), "the stencil attachment has no stencil"),
        _ => (format.is_color(), "a colour attachment has no colour"),
    };
    require(is_suited, status, cause)?;
    require(format.is_renderable(), status, "an attachment's format is not renderable")?;
    let (mut has_fixed_locations, mut layered, mut views) = (true, None, 0);
    let implicit_samples = match attached {
        AttachedObject::Texture(part) => {
            let texture = part.texture.lock();
            let is_usable = !part.needs_mipmap || texture.can_render_to(part.level);
            require(
                is_usable,
                status,
                "a level is neither the base nor part of a complete mipmap",
            )?;
            has_fixed_locations = texture.has_fixed_sample_locations;
            match part.layers {
                AttachedLayers::One { .. } => {}
                AttachedLayers::All => layered = Some(texture.ty),
                AttachedLayers::Views { count, .. } => views = count,
            }
            part.implicit_samples
        }
        AttachedObject::Renderbuffer(renderbuffer) => renderbuffer.lock().implicit_samples,
        AttachedObject::Surface(_) => 0,
    };
    let samples = storage.image.layout().samples.max(implicit_samples);
    let sampling = SampleLayout { samples, has_fixed_locations };
    let (is_texture, is_implicit) =
        (matches!(attached, AttachedObject::Texture(_)), implicit_samples != 0);
    Ok(CompleteAttachment { storage, sampling, is_texture, is_implicit, layered, views })
}

type Attachments = [Option<CompleteAttachment>; AttachmentPoint::COUNT];

/// Applies the rules of ES 3.2, section 9.4.2 that compare the attachments with each other.
fn check_agreement(attachments: &Attachments, first: &CompleteAttachment) -> Completeness<()> {
    let all = || attachments.iter().flatten();
    require(
        all().all(|other| other.sampling == first.sampling),
        gl::FRAMEBUFFER_INCOMPLETE_MULTISAMPLE,
        "the attachments differ in their samples",
    )?;
    // The extension's rule holds among textures and among renderbuffers, but not between the two.
    let clash = |a: &CompleteAttachment, b: &CompleteAttachment| {
        a.is_texture == b.is_texture && a.is_implicit != b.is_implicit
    };
    require(
        !all().any(|a| all().any(|b| clash(a, b))),
        gl::FRAMEBUFFER_INCOMPLETE_MULTISAMPLE,
        "only some of the textures, or of the renderbuffers, resolve implicitly",
    )?;
    let colors = || attachments[..MAX_COLOR_TARGETS].iter().flatten();
    require(
        all().all(|other| other.layered.is_some() == first.layered.is_some())
            && colors().all(|color| color.layered == first.layered),
        gl::FRAMEBUFFER_INCOMPLETE_LAYER_TARGETS,
        "the attachments are not all layered alike",
    )?;
    require(
        all().all(|other| other.views == first.views),
        gl::FRAMEBUFFER_INCOMPLETE_VIEW_TARGETS_OVR,
        "the attachments differ in their number of views",
    )?;
    let [
        ..,
        Some(CompleteAttachment { storage: depth, .. }),
        Some(CompleteAttachment { storage: stencil, .. }),
    ] = attachments
    else {
        return Ok(());
    };
    let are_apart = !depth.format.has_stencil() && !stencil.format.has_depth();
    require(
        are_apart || depth.attachment() == stencil.attachment(),
        gl::FRAMEBUFFER_UNSUPPORTED,
        "a packed depth-stencil image is combined with another depth or stencil image",
    )
}

impl Framebuffer {
    fn evaluate(&self) -> Completeness<tegula_raster::Framebuffer> {
        let mut attachments = Attachments::default();
        for (point, checked) in AttachmentPoint::all().zip(&mut attachments) {
            *checked =
                self.attached(point).map(|found| check_attachment(point, found)).transpose()?;
        }
        let all = || attachments.iter().flatten();
        let Some(first) = all().next() else { return self.evaluate_without_attachments() };
        check_agreement(&attachments, first)?;
        let [width, height, layers] = [0, 1, 2]
            .map(|axis| all().map(|checked| checked.storage.extent()[axis]).min().unwrap_or(0));
        let attachment =
            |point: AttachmentPoint| Some(attachments[point.0].as_ref()?.storage.attachment());
        Ok(tegula_raster::Framebuffer {
            width,
            height,
            layers: match (first.layered, first.views) {
                (Some(_), _) => RenderedLayers::Layered(layers),
                (None, 0) => RenderedLayers::Single,
                (None, views) => RenderedLayers::Views(views),
            },
            skips_srgb: self.skips_srgb && all().any(|checked| checked.storage.format.is_srgb()),
            samples: first.sampling.samples,
            colors: self
                .draw_buffers
                .map(|buffer| attachment(AttachmentPoint::selected_by(buffer)?)),
            depth: attachment(AttachmentPoint::DEPTH),
            stencil: attachment(AttachmentPoint::STENCIL),
        })
    }

    fn evaluate_without_attachments(&self) -> Completeness<tegula_raster::Framebuffer> {
        if self.is_default {
            return Err(UNDEFINED);
        }
        let DefaultParameters { width, height, layers, samples, .. } = self.defaults;
        let status = gl::FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT;
        require(width != 0 && height != 0, status, "it has no attachments and no default size")?;
        let layers =
            if layers == 0 { RenderedLayers::Single } else { RenderedLayers::Layered(layers) };
        let samples = choose_samples(samples).unwrap_or(MAX_SAMPLES);
        Ok(tegula_raster::Framebuffer { width, height, layers, samples, ..Default::default() })
    }

    /// Checks completeness again. An unchanged render target keeps its `Arc`, by which the renderer
    /// knows that its render pass continues.
    pub(super) fn refresh(&mut self) {
        self.status.revision = Some(revision());
        let completeness = self.evaluate();
        if self.status.completeness.as_deref() != completeness.as_ref() {
            self.status.completeness = completeness.map(Arc::new);
        }
    }

    #[inline]
    fn completeness(&mut self) -> &Completeness<RenderTarget> {
        if self.status.revision != Some(revision()) {
            self.refresh();
        }
        &self.status.completeness
    }

    /// Returns the render target, with its colour attachments in the order of the draw buffers.
    #[inline]
    pub(super) fn target(&mut self) -> Result<RenderTarget> {
        self.completeness().clone().map_err(|Incomplete { status, cause }| {
            let status = Name(status);
            error!(InvalidFramebufferOperation, "the framebuffer is incomplete: {cause} ({status})")
        })
    }

    /// Returns [`Self::target`] for a command that reads, which a multiview framebuffer does not
    /// allow.
    pub(super) fn source(&mut self) -> Result<RenderTarget> {
        let source = self.target()?;
        let views = source.layers.views();
        ensure!(views == 1, InvalidFramebufferOperation, "the read framebuffer has {views} views");
        Ok(source)
    }

    /// Returns `GL_SAMPLES`, which is zero unless the framebuffer is complete and multisampled.
    pub fn samples(&mut self) -> u32 {
        match self.completeness() {
            Ok(target) if target.samples > 1 => target.samples,
            _ => 0,
        }
    }
}

impl Context {
    pub fn check_framebuffer_status(&mut self, target: FramebufferTarget) -> u32 {
        match self.images.framebuffers.bound(target).lock().completeness() {
            Ok(_) => gl::FRAMEBUFFER_COMPLETE,
            Err(incomplete) => incomplete.status,
        }
    }

    /// Returns the draw framebuffer's render target, in which `colors[n]` is the image that draw
    /// buffer `n` selects. Every draw calls this.
    #[inline]
    pub fn draw_target(&mut self) -> Result<RenderTarget> {
        self.begin_frame_if_first_draw();
        let mut framebuffer = self.images.framebuffers.bound(FramebufferTarget::Draw).lock();
        let skips_srgb = !self.state.converts_srgb();
        if std::mem::replace(&mut framebuffer.skips_srgb, skips_srgb) != skips_srgb {
            framebuffer.status.expire();
        }
        framebuffer.target()
    }
}
