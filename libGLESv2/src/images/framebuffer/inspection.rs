//! The inspector's queries of the bound framebuffers.

use super::{AttachedObject, AttachmentPoint, Framebuffer, FramebufferTarget};
use crate::context::Context;
use crate::object::Handle;
use tegula_raster::{Attachment, ImageId};

impl Context {
    /// Returns the bound framebuffer that renders to `target`, or else the draw framebuffer.
    fn framebuffer_of(&self, target: &tegula_raster::Framebuffer) -> &Handle<Framebuffer> {
        let [draw, read] = [FramebufferTarget::Draw, FramebufferTarget::Read]
            .map(|binding| self.images.framebuffers.bound(binding));
        let renders_to_target = |framebuffer: &&Handle<Framebuffer>| {
            framebuffer.lock().target().is_ok_and(|rendered| *rendered == *target)
        };
        [draw, read].into_iter().find(renders_to_target).unwrap_or(draw)
    }

    /// Returns the GL name of the bound framebuffer that renders to `target`.
    pub fn framebuffer_name(&self, target: &tegula_raster::Framebuffer) -> u32 {
        self.framebuffer_of(target).name()
    }

    /// Returns the images of the textures attached to the framebuffer that renders to `target`.
    pub fn attached_textures(&self, target: &tegula_raster::Framebuffer) -> Vec<ImageId> {
        let framebuffer = self.framebuffer_of(target).lock();
        let attached = AttachmentPoint::all().filter_map(|point| framebuffer.attached(point));
        let textures = attached.filter(|attached| matches!(attached, AttachedObject::Texture(_)));
        textures.filter_map(|texture| Some(texture.storage()?.image.id())).collect()
    }

    pub fn draws_to_default_framebuffer(&self) -> bool {
        self.images.framebuffers.bound(FramebufferTarget::Draw).lock().is_default
    }

    /// Returns the image of the draw framebuffer's first draw buffer.
    pub fn drawn_color(&self) -> Option<Attachment> {
        let framebuffer = self.images.framebuffers.bound(FramebufferTarget::Draw).lock();
        Some(framebuffer.draw_storage(0)?.attachment())
    }

    /// Returns the image of the read buffer.
    pub fn read_color(&self) -> Option<Attachment> {
        let framebuffer = self.images.framebuffers.bound(FramebufferTarget::Read).lock();
        Some(framebuffer.read_storage()?.attachment())
    }

    /// Returns the draw surface's colour buffer, whichever framebuffer is bound.
    pub fn surface_color(&self) -> Option<Attachment> {
        Some(
            self.images
                .framebuffers
                .draw_default()
                .lock()
                .storage(AttachmentPoint::color(0))?
                .attachment(),
        )
    }
}
