//! `glDrawBuffers` and `glReadBuffer`.

use super::{AttachmentPoint, Framebuffer, FramebufferTarget};
use crate::boundary::Input;
use crate::context::Context;
use crate::error::Result;
use crate::gl::{self, Name};
use tegula_raster::MAX_COLOR_TARGETS;

fn check_is_buffer(buffer: u32) -> Result {
    let is_buffer =
        matches!(buffer, gl::NONE | gl::BACK) || AttachmentPoint::parse_color(buffer)?.is_some();
    ensure!(is_buffer, InvalidEnum, "{} is not a colour buffer", Name(buffer));
    Ok(())
}

impl Framebuffer {
    fn check_has_buffer(&self, buffer: u32) -> Result {
        let exists = buffer == gl::NONE || (buffer == gl::BACK) == self.is_default;
        ensure!(exists, InvalidOperation, "the bound framebuffer has no {}", Name(buffer));
        Ok(())
    }
}

impl Context {
    pub fn draw_buffers(&mut self, count: usize, buffers: Input<u32>) -> Result {
        let most = MAX_COLOR_TARGETS;
        ensure!(count <= most, InvalidValue, "{count} draw buffers are more than {most}");
        self.check_local_storage_is_off()?;
        let mut framebuffer = self.images.framebuffers.bound(FramebufferTarget::Draw).lock();
        let is_miscounted = framebuffer.is_default && count != 1;
        ensure!(!is_miscounted, InvalidOperation, "the default framebuffer has one draw buffer");
        let buffers = buffers.slice(count)?;
        buffers.iter().copied().try_for_each(check_is_buffer)?;
        for (index, &buffer) in buffers.iter().enumerate() {
            framebuffer.check_has_buffer(buffer)?;
            let is_in_order =
                AttachmentPoint::selected_by(buffer).is_none_or(|point| point.0 == index);
            ensure!(
                is_in_order,
                InvalidOperation,
                "draw buffer {index} cannot be {}",
                Name(buffer)
            );
        }
        framebuffer.draw_buffers =
            std::array::from_fn(|index| buffers.get(index).copied().unwrap_or(gl::NONE));
        framebuffer.status.expire();
        Ok(())
    }

    /// Returns which draw buffers are not `GL_NONE`, whether or not anything is attached.
    pub fn selected_draw_buffers(&self) -> [bool; MAX_COLOR_TARGETS] {
        let framebuffer = self.images.framebuffers.bound(FramebufferTarget::Draw).lock();
        framebuffer.draw_buffers.map(|buffer| buffer != gl::NONE)
    }

    pub fn read_buffer(&mut self, buffer: u32) -> Result {
        check_is_buffer(buffer)?;
        let mut framebuffer = self.images.framebuffers.bound(FramebufferTarget::Read).lock();
        framebuffer.check_has_buffer(buffer)?;
        framebuffer.read_buffer = buffer;
        Ok(())
    }
}
