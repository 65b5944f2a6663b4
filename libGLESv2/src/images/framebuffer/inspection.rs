//! What the inspector asks about framebuffers.

use super::{Attached, FramebufferTarget, Slot};
use crate::context::Context;
use tegula_raster::{Attachment, ImageId};

impl Context {
    /// The name of the bound framebuffer that renders to `target`, and its images that are textures.
    pub fn framebuffer_behind(&self, target: &tegula_raster::Framebuffer) -> (u32, Vec<ImageId>) {
        let [draw, read] = [FramebufferTarget::Draw, FramebufferTarget::Read]
            .map(|binding| self.images.framebuffers.bound(binding));
        let is_behind = |it: &&crate::object::Handle<super::Framebuffer>| {
            it.lock().target().is_ok_and(|it| *it == *target)
        };
        let handle = [draw, read].into_iter().find(is_behind).unwrap_or(draw);
        let framebuffer = handle.lock();
        let attached = Slot::all().filter_map(|slot| framebuffer.attached(slot));
        let textures = attached.filter(|attached| matches!(attached, Attached::Texture(_)));
        (handle.name(), textures.filter_map(|it| Some(it.storage()?.image.id())).collect())
    }

    /// Whether the draw framebuffer is the default one, and its first draw buffer.
    pub fn drawn_color(&self) -> (bool, Option<Attachment>) {
        let framebuffer = self.images.framebuffers.bound(FramebufferTarget::Draw).lock();
        (framebuffer.is_default, framebuffer.draw_storage(0).map(|it| it.attachment()))
    }

    pub fn read_color(&self) -> Option<Attachment> {
        let framebuffer = self.images.framebuffers.bound(FramebufferTarget::Read).lock();
        Some(framebuffer.read_storage()?.attachment())
    }

    pub fn surface_color(&self) -> Option<Attachment> {
        Some(self.images.framebuffers.draw_default().lock().storage(Slot::color(0))?.attachment())
    }
}
