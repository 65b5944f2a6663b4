//! How long the samples of `EXT_multisampled_render_to_texture` last.
//!
//! They outlive every pass, since programs count on that. A renderbuffer keeps them for as long as it
//! has its storage, and a texture while any framebuffer renders to it with samples. Under
//! `TEGULA_POISON` they go when the extension lets them.

use super::{AttachedObject, FramebufferTarget};
use crate::context::Context;
use crate::error::Result;
use crate::images::storage::Storage;
use crate::images::texture::Texture;
use crate::object::Handle;
use crate::settings;
use std::sync::Arc;
use tegula_raster::{Image, poison};

/// An attachment's share in the samples of a texture.
pub(super) struct ImplicitSamplesRef {
    texture: Handle<Texture>,
    token: Arc<()>,
}

impl ImplicitSamplesRef {
    pub fn of(attached: &AttachedObject) -> Option<Self> {
        let AttachedObject::Texture(part) = attached else { return None };
        (part.implicit_samples != 0).then(|| {
            let samples_ref = &mut part.texture.lock().implicit_samples_token;
            let token = samples_ref.upgrade().unwrap_or_default();
            *samples_ref = Arc::downgrade(&token);
            Self { texture: part.texture.clone(), token }
        })
    }
}

impl AttachedObject {
    fn has_implicit_samples(&self) -> bool {
        match self {
            Self::Texture(part) => part.implicit_samples != 0,
            Self::Renderbuffer(renderbuffer) => renderbuffer.lock().implicit_samples != 0,
            Self::Surface(_) => false,
        }
    }
}

impl Context {
    /// The multisample buffer "gets deleted after the attachment is broken" (section 4.4.3).
    pub(super) fn release_samples(
        &mut self,
        broken: impl IntoIterator<Item = Option<ImplicitSamplesRef>>,
    ) -> Result {
        for ImplicitSamplesRef { texture, token } in broken.into_iter().flatten() {
            if Arc::into_inner(token).is_some() {
                let images = Vec::from_iter(texture.lock().images().map(|it| it.image.clone()));
                images.iter().try_for_each(|image| self.renderer.discard_samples(image))?;
            }
        }
        Ok(())
    }

    /// For a command that flushes, or that leaves the draw framebuffer.
    pub fn poison_samples(&mut self) -> Result {
        self.poison_samples_of(None)
    }

    /// For a command that reads or updates an image, which may be attached to the draw framebuffer.
    pub fn poison_samples_if_attached(&mut self, accessed: &Image) -> Result {
        self.poison_samples_of(Some(accessed))
    }

    fn poison_samples_of(&mut self, accessed: Option<&Image>) -> Result {
        if !settings().poison {
            return Ok(());
        }
        let framebuffer = self.images.framebuffers.bound(FramebufferTarget::Draw);
        let attachments = framebuffer.lock().attachments.clone();
        let implicit = attachments.iter().flatten().filter(|it| it.has_implicit_samples());
        let implicit = Vec::from_iter(implicit.filter_map(|it| Some((it, it.storage()?))));
        if accessed.is_some_and(|image| implicit.iter().all(|(_, it)| it.image != *image)) {
            return Ok(());
        }
        for (attached, Storage { format, image, layers, .. }) in implicit {
            self.renderer.discard_samples(&image)?;
            // The second extension discards a depth or stencil texture where it would be resolved.
            let is_discarded = matches!(attached, AttachedObject::Texture(_)) && !format.is_color();
            if is_discarded && accessed != Some(&image) {
                poison::layers(&image, layers)?;
            }
        }
        Ok(())
    }
}
