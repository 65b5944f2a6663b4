//! Framebuffer invalidation, which spares a render pass the loading or storing of attachments.

use super::{AttachmentPoint, FramebufferTarget};
use crate::boundary::Input;
use crate::context::Context;
use crate::error::Result;
use crate::gl::{self, Name};
use tegula_raster::{AttachmentSet, MAX_EXTENT, Rect, poison};

fn parse_attachments(names: &[u32], is_default: bool) -> Result<AttachmentSet> {
    let mut set = AttachmentSet::default();
    for &name in names {
        let points = match name {
            _ if !is_default => AttachmentPoint::parse(name)?,
            gl::COLOR => [AttachmentPoint::color(0); 2],
            gl::DEPTH => [AttachmentPoint::DEPTH; 2],
            gl::STENCIL => [AttachmentPoint::STENCIL; 2],
            _ => bail!(InvalidEnum, "{} is not a buffer of the default framebuffer", Name(name)),
        };
        for point in points {
            match point {
                AttachmentPoint::DEPTH => set.depth = true,
                AttachmentPoint::STENCIL => set.stencil = true,
                AttachmentPoint(index) => set.colors |= 1 << index,
            }
        }
    }
    Ok(set)
}

impl Context {
    /// Invalidates only if the rectangle covers the framebuffer. Keeping the contents is always
    /// valid.
    pub fn invalidate_sub_framebuffer(
        &mut self,
        target: FramebufferTarget,
        count: usize,
        attachments: Input<u32>,
        x: i32,
        y: i32,
        width: u32,
        height: u32,
    ) -> Result {
        let mut framebuffer = self.images.framebuffers.bound(target).lock();
        let attachments = parse_attachments(&attachments.slice(count)?, framebuffer.is_default)?;
        let Ok(target) = framebuffer.target() else { return Ok(()) };
        let rect = Rect::sized(x, y, width, height);
        if crate::settings().poison {
            self.renderer.finish()?;
            poison::attachments(&target, attachments, rect)?;
        } else if rect.contains(&target.bounds()) {
            self.renderer.invalidate(&target, attachments)?;
        }
        Ok(())
    }

    pub fn invalidate_framebuffer(
        &mut self,
        target: FramebufferTarget,
        count: usize,
        attachments: Input<u32>,
    ) -> Result {
        self.invalidate_sub_framebuffer(target, count, attachments, 0, 0, MAX_EXTENT, MAX_EXTENT)
    }

    pub fn discard_framebuffer(&mut self, target: u32, count: usize, names: Input<u32>) -> Result {
        ensure!(target == gl::FRAMEBUFFER, InvalidEnum, "{} is not GL_FRAMEBUFFER", Name(target));
        self.invalidate_framebuffer(FramebufferTarget::Both, count, names)
    }
}
