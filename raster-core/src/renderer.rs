//! Records one context's draws, and decides when they run.

use crate::geometry::{self, Job};
use crate::pass::{BoundTextures, Pass, RecordedDraw};
use crate::{
    AttachmentSet, CaptureTarget, Clear, Draw, FloatMode, Framebuffer, Image, OutOfMemory,
};
use std::sync::Arc;

/// Holds at most one pending render pass.
#[derive(Default)]
pub struct Renderer {
    pass: Option<Pass>,
    /// Kept from pass to pass for their memory.
    jobs: Vec<Job>,
    scratch: Vec<u32>,
}

impl std::fmt::Debug for Renderer {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Renderer").field("is_pending", &self.pass.is_some()).finish()
    }
}

impl Renderer {
    /// Keep the framebuffer's `Arc` from call to call: that makes comparing it cheap.
    pub fn draw(&mut self, framebuffer: &Arc<Framebuffer>, draw: &Draw) -> Result<(), OutOfMemory> {
        let _mode = FloatMode::enter();
        if self.pass_for(framebuffer)?.feeds(draw.textures) {
            self.flush()?;
        }
        let pass = self.pass.get_or_insert_with(|| Pass::new(framebuffer));
        let Some(plan) = pass.plan(draw) else { return Ok(()) };
        let recorded = Arc::new(RecordedDraw::new(draw, &mut pass.textures, &mut self.scratch)?);

        // A draw too large for the pass's budget goes through in waves.
        let mut next = 0;
        while next < recorded.assembly.primitives() {
            let pass = self.pass_for(framebuffer)?;
            next = pass.push_draw(&recorded, &plan, next);
            if pass.is_full() {
                self.flush()?;
            }
        }
        Ok(())
    }

    pub fn clear(
        &mut self,
        framebuffer: &Arc<Framebuffer>,
        clear: &Clear,
    ) -> Result<(), OutOfMemory> {
        let _mode = FloatMode::enter();
        self.pass_for(framebuffer)?.push_clear(clear);
        Ok(())
    }

    /// Declares the present contents of whole attachments unwanted: they are not stored or loaded.
    pub fn invalidate(
        &mut self,
        framebuffer: &Arc<Framebuffer>,
        attachments: AttachmentSet,
    ) -> Result<(), OutOfMemory> {
        self.pass_for(framebuffer)?.push_invalidate(attachments);
        Ok(())
    }

    /// Runs the vertex shader now and writes whole primitives while every target has room. Returns
    /// their number. Nothing is rasterized: call [`Renderer::draw`] for that.
    pub fn capture(
        &mut self,
        draw: &Draw,
        targets: &mut [CaptureTarget],
    ) -> Result<u64, OutOfMemory> {
        let _mode = FloatMode::enter();
        if self.pass.as_mut().is_some_and(|pass| pass.feeds(draw.textures)) {
            self.flush()?;
        }
        let recorded = RecordedDraw::new(draw, &mut BoundTextures::default(), &mut self.scratch)?;
        Ok(geometry::capture(&recorded, targets))
    }

    /// Runs the pending pass if it renders to `image`. Call it before reading or writing an image.
    pub fn settle(&mut self, image: &Image) -> Result<(), OutOfMemory> {
        if self.pass.as_ref().is_some_and(|pass| pass.writes(image)) {
            self.flush()
        } else {
            Ok(())
        }
    }

    /// Runs the pending pass, and returns when it is done.
    pub fn flush(&mut self) -> Result<(), OutOfMemory> {
        self.pass.take().map_or(Ok(()), |pass| pass.run(&mut self.jobs))
    }

    fn pass_for(&mut self, framebuffer: &Arc<Framebuffer>) -> Result<&mut Pass, OutOfMemory> {
        if self.pass.as_ref().is_some_and(|pass| pass.is_full() || !pass.renders_to(framebuffer)) {
            self.flush()?;
        }
        Ok(self.pass.get_or_insert_with(|| Pass::new(framebuffer)))
    }
}
