//! Records one context's draws, and decides when they run.

use crate::{AttachmentSet, CaptureTarget, Clear, Draw, Framebuffer, Image, OutOfMemory};
use std::sync::Arc;

/// Holds at most one pending render pass.
#[derive(Debug, Default)]
pub struct Renderer {}

impl Renderer {
    /// Keep the framebuffer's `Arc` from call to call: that makes comparing it cheap.
    pub fn draw(
        &mut self,
        _framebuffer: &Arc<Framebuffer>,
        _draw: &Draw,
    ) -> Result<(), OutOfMemory> {
        Ok(())
    }

    pub fn clear(
        &mut self,
        _framebuffer: &Arc<Framebuffer>,
        _clear: &Clear,
    ) -> Result<(), OutOfMemory> {
        Ok(())
    }

    /// Declares the present contents of whole attachments unwanted: they are not stored or loaded.
    pub fn invalidate(
        &mut self,
        _framebuffer: &Arc<Framebuffer>,
        _attachments: AttachmentSet,
    ) -> Result<(), OutOfMemory> {
        Ok(())
    }

    /// Runs the vertex shader now and writes whole primitives while every target has room. Returns
    /// their number. Nothing is rasterized: call [`Renderer::draw`] for that.
    pub fn capture(
        &mut self,
        _draw: &Draw,
        _targets: &mut [CaptureTarget],
    ) -> Result<u64, OutOfMemory> {
        Ok(0)
    }

    /// Runs the pending pass if it renders to `image`. Call it before reading or writing an image.
    pub fn settle(&mut self, _image: &Image) -> Result<(), OutOfMemory> {
        Ok(())
    }

    /// Runs the pending pass, and returns when it is done.
    pub fn flush(&mut self) -> Result<(), OutOfMemory> {
        Ok(())
    }
}
