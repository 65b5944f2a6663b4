//! The lifetime of the implicit samples of `EXT_multisampled_render_to_texture`.
//!
//! The samples outlive every render pass, since programs rely on that. A renderbuffer keeps them
//! for as long as it has its storage, and a texture while any framebuffer renders to it with
//! samples. Under `TEGULA_POISON` they are discarded as soon as the extension allows.

use super::{AttachedObject, FramebufferTarget};
use crate::context::Context;
use crate::error::Result;
use crate::images::storage::Storage;
use crate::images::texture::Texture;
use crate::object::Handle;
use crate::settings;
use std::sync::Arc;
use tegula_raster::{Image, poison};

/// An attachment's reference to the implicit samples of a texture. Releasing the last reference
/// discards the samples.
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
    /// Releases the references of attachments that were replaced. The multisample buffer "gets
    /// deleted after the attachment is broken" (section 4.4.3 of the extension).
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

    /// Under `TEGULA_POISON`, discards the draw framebuffer's implicit samples. Commands that flush
    /// or that bind another draw framebuffer call this.
    pub fn poison_samples(&mut self) -> Result {
        self.poison_samples_of(None)
    }

    /// Does the same as [`Self::poison_samples`] if `accessed` is attached with implicit samples.
    /// Commands that read or update an image call this.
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
            // EXT_multisampled_render_to_texture2 discards a depth or stencil texture where a
            // colour texture would be resolved.
            let is_discarded = matches!(attached, AttachedObject::Texture(_)) && !format.is_color();
            if is_discarded && accessed != Some(&image) {
                poison::layers(&image, layers)?;
            }
        }
        Ok(())
    }
}
