//! The top layer: the interface that libGLESv2 calls.
//!
//! This file records one context's commands into a pending pass, and ends the pass when a command
//! depends on it. `submit` runs passes, on the calling thread or in the background. `inspect`
//! collects events for the frame report, and `picture` makes the report's pictures.

mod inspect;
mod picture;
mod submit;

pub use picture::picture;

use crate::base::{BackgroundTask, FloatMode, Stopwatch};
use crate::compute::Dispatch;
use crate::geometry::{TransformFeedback, sub_draws};
use crate::resource::{Buffer, Image, ImageBinding, RenderedImage, TextureBinding};
use crate::scene::{
    Attachment, AttachmentSet, CaptureTarget, Clear, Draw, Event, Framebuffer, JobOutput,
    LOCAL_STORAGE_WORDS, LocalStorage, PassEnd, PassReport, RecordedDraw, TextureCache,
};
use crate::schedule::PendingPass;
use inspect::Inspection;
use std::collections::VecDeque;
use std::sync::Arc;
use submit::FinishedPass;
use tegula_host::OutOfMemory;

/// Records and runs the commands of one context.
///
/// A renderer holds at most one pending render pass, and one before it that runs in the background.
/// Any call may run a pass, and so may unwind with a [`Fault`](crate::Fault).
#[derive(Default)]
pub struct Renderer {
    pass: Option<PendingPass>,
    background: Option<BackgroundTask<FinishedPass>>,
    /// The image that the background pass's continuation reads to present it.
    presented: Option<Image>,
    /// The outputs of the geometry jobs, which are kept from pass to pass to reuse their memory.
    jobs: Vec<JobOutput>,
    scratch: Vec<u32>,
    local_storage: LocalStorage,
    reports: VecDeque<PassReport>,
    inspection: Option<Inspection>,
}

impl std::fmt::Debug for Renderer {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Renderer").field("is_pending", &self.pass.is_some()).finish()
    }
}

impl Renderer {
    /// Records a draw. Keep the framebuffer's `Arc` from call to call: that makes comparing it
    /// cheap.
    pub fn draw(&mut self, framebuffer: &Arc<Framebuffer>, draw: &Draw) -> Result<(), OutOfMemory> {
        self.record(framebuffer, draw, None)
    }

    /// Does [`Renderer::capture`] and [`Renderer::draw`] together, and returns the number of
    /// primitives captured.
    pub fn draw_and_capture(
        &mut self,
        framebuffer: &Arc<Framebuffer>,
        draw: &Draw,
        targets: &mut [CaptureTarget],
    ) -> Result<u64, OutOfMemory> {
        // Shading twice lets the pass stay pending, but effects must happen once.
        if !draw.program.writes_before_rasterizer() {
            let written = self.capture(draw, targets)?;
            return self.draw(framebuffer, &Draw { generated: None, ..*draw }).map(|()| written);
        }
        let mut feedback = TransformFeedback::new(draw.program, targets);
        self.record(framebuffer, draw, Some(&mut feedback))?;
        Ok(feedback.written as u64)
    }

    fn record(
        &mut self,
        framebuffer: &Arc<Framebuffer>,
        draw: &Draw,
        mut feedback: Option<&mut TransformFeedback>,
    ) -> Result<(), OutOfMemory> {
        let _mode = FloatMode::enter();
        self.pass_for(framebuffer)?;
        self.flush_inputs(draw.textures, draw.images)?;
        let pass = Self::open(&mut self.pass, &mut self.local_storage, framebuffer)?;
        let Some(pipeline) = pass.pipeline(draw) else {
            return match feedback {
                Some(feedback) => self.run_stages(draw, feedback),
                None => self.capture(draw, &mut []).map(drop),
            };
        };
        let recorded =
            RecordedDraw::new(draw, framebuffer.samples, &mut pass.textures, &mut self.scratch)?;
        let writes_memory = draw.program.writes_memory();
        let rendered_images =
            writes_memory.then(|| pass.rendered_images(draw, &recorded, &pipeline)).transpose()?;

        let capture_queue = feedback.as_ref().map(|feedback| Arc::clone(&feedback.capture_queue));
        for sub_draw in sub_draws(Arc::new(recorded), capture_queue) {
            // A draw too large for the pass's budget goes through in waves.
            let mut next = 0;
            while next < sub_draw.primitives() * u64::from(framebuffer.layers.views()) {
                next = self.pass_for(framebuffer)?.push_draw(&sub_draw, &pipeline, next);
                if let Some(feedback) = &mut feedback {
                    self.end_pass(PassEnd::SideEffects)?;
                    feedback.write_captured(sub_draw.primitive_type());
                } else {
                    self.end_pass_if_full()?;
                }
            }
        }
        let Some(rendered_images) = rendered_images else { return Ok(()) };
        // Whatever comes next may read what the shaders write.
        self.end_pass(PassEnd::SideEffects)?;
        rendered_images.into_iter().try_for_each(RenderedImage::merge_stores)
    }

    /// Runs a compute shader, and returns when it is done.
    pub fn dispatch(&mut self, dispatch: &Dispatch) -> Result<(), OutOfMemory> {
        let _mode = FloatMode::enter();
        self.flush_inputs(dispatch.textures, dispatch.images)?;
        // A pass in the background occupies the thread pool, which the dispatch needs.
        self.wait_for_background_pass()?;
        let stopwatch = Stopwatch::of_process(self.is_timed());
        dispatch.run()?;
        if let Some(inspection) = &mut self.inspection {
            let (invocations, cpu_time) = (dispatch.invocations(), stopwatch.elapsed());
            inspection.events.push(Event::Dispatch { invocations, cpu_time });
        }
        Ok(())
    }

    /// Records a clear. A clear that covers a tile costs nothing until the tile is drawn to or
    /// stored.
    pub fn clear(
        &mut self,
        framebuffer: &Arc<Framebuffer>,
        clear: &Clear,
    ) -> Result<(), OutOfMemory> {
        let _mode = FloatMode::enter();
        self.pass_for(framebuffer)?.push_clear(clear);
        Ok(())
    }

    /// Declares the present contents of whole attachments unwanted: they are not stored or loaded,
    /// and read as zeros from now on.
    pub fn invalidate(
        &mut self,
        framebuffer: &Arc<Framebuffer>,
        attachments: AttachmentSet,
    ) -> Result<(), OutOfMemory> {
        self.pass_for(framebuffer)?.push_invalidate(attachments);
        Ok(())
    }

    /// Turns pixel local storage on, filled with zeros. `framebuffer` must have one sample, and
    /// must stay the same until the storage is disabled.
    pub fn enable_local_storage(
        &mut self,
        framebuffer: &Arc<Framebuffer>,
    ) -> Result<(), OutOfMemory> {
        self.pass_for(framebuffer)?;
        self.local_storage.is_enabled = true;
        let result = self.clear_local_storage(framebuffer, 0, &[0; LOCAL_STORAGE_WORDS]);
        result.inspect_err(|_| self.local_storage.is_enabled = false)
    }

    /// Turns pixel local storage off, and discards its contents.
    pub fn disable_local_storage(&mut self) {
        self.local_storage.is_enabled = false;
        if let Some(pass) = &mut self.pass {
            pass.drop_local_storage();
        }
    }

    /// Fills pixel local storage with the [`poison`](crate::poison) pattern, but for the pixels
    /// whose colour is zero in `except`.
    pub fn poison_local_storage(
        &mut self,
        framebuffer: &Framebuffer,
        except: Option<&Attachment>,
    ) -> Result<(), OutOfMemory> {
        self.finish()?;
        crate::transfer::poison::local_storage(self.local_storage.images_for(framebuffer)?, except)
    }

    /// Sets the words of pixel local storage from `first` on, in every pixel.
    pub fn clear_local_storage(
        &mut self,
        framebuffer: &Arc<Framebuffer>,
        first: usize,
        words: &[u32],
    ) -> Result<(), OutOfMemory> {
        self.pass_for(framebuffer)?.push_local_storage_clear(first, words);
        Ok(())
    }

    /// Runs the stages before the rasterizer now, with their effects, and writes whole primitives
    /// while every target has room. Returns their number. Nothing is rasterized.
    pub fn capture(
        &mut self,
        draw: &Draw,
        targets: &mut [CaptureTarget],
    ) -> Result<u64, OutOfMemory> {
        let mut feedback = TransformFeedback::new(draw.program, targets);
        self.run_stages(draw, &mut feedback)?;
        Ok(feedback.written as u64)
    }

    fn run_stages(
        &mut self,
        draw: &Draw,
        feedback: &mut TransformFeedback,
    ) -> Result<(), OutOfMemory> {
        let _mode = FloatMode::enter();
        self.flush_inputs(draw.textures, draw.images)?;
        let recorded = RecordedDraw::new(draw, 1, &mut TextureCache::default(), &mut self.scratch)?;
        feedback.run(Arc::new(recorded));
        Ok(())
    }

    /// Runs the pending pass if it uses `image` as an attachment. Call it before reading or writing
    /// an image.
    pub fn flush_image(&mut self, image: &Image) -> Result<(), OutOfMemory> {
        if self.pass.as_ref().is_some_and(|pass| pass.uses(image)) {
            self.end_pass(PassEnd::ImageAccessed)?;
        } else if self.presented.as_ref() == Some(image) {
            self.wait_for_background_pass()?;
        }
        if let Some(inspection) = &mut self.inspection {
            inspection.note_access(image);
        }
        Ok(())
    }

    /// Frees the samples that multisampled rendering keeps beside an image of one sample. The
    /// pending pass stores none, and later ones start from the resolved texels.
    pub fn discard_samples(&mut self, image: &Image) -> Result<(), OutOfMemory> {
        if let Some(pass) = self.pass.as_mut().filter(|pass| pass.uses(image)) {
            pass.scene.surfaces.discard_samples(image);
            self.end_pass(PassEnd::FramebufferChanged)?;
        }
        image.discard_samples();
        Ok(())
    }

    /// Finishes the draws that may read a pinned buffer. Call it before writing a buffer.
    #[inline]
    pub fn flush_buffer(&mut self, buffer: &Buffer) -> Result<(), OutOfMemory> {
        if buffer.is_read_in_place() { self.end_pass(PassEnd::SideEffects) } else { Ok(()) }
    }

    /// Runs the pending pass if it renders to anything that a shader is about to reach.
    fn flush_inputs(
        &mut self,
        textures: &[TextureBinding],
        images: &[Option<ImageBinding>],
    ) -> Result<(), OutOfMemory> {
        if self.pass.as_ref().is_some_and(|pass| pass.is_sampled_by(textures)) {
            self.end_pass(PassEnd::Sampled)?;
        }
        if let Some(inspection) = &mut self.inspection {
            inspection.note_textures(textures);
        }
        images
            .iter()
            .flatten()
            .filter_map(ImageBinding::image)
            .try_for_each(|image| self.flush_image(image))
    }

    fn end_pass_if_full(&mut self) -> Result<(), OutOfMemory> {
        if !self.pass.as_ref().is_some_and(PendingPass::may_be_over_budget) {
            return Ok(());
        }
        self.wait_for_background_pass()?;
        let is_timed = self.is_timed();
        let is_over_budget =
            self.pass.as_mut().is_some_and(|pass| pass.is_over_budget(&mut self.jobs, is_timed));
        if is_over_budget { self.end_pass(PassEnd::MemoryBudget) } else { Ok(()) }
    }

    /// The pending pass for `framebuffer`. A pass for another framebuffer, or a full one, runs
    /// first.
    fn pass_for(
        &mut self,
        framebuffer: &Arc<Framebuffer>,
    ) -> Result<&mut PendingPass, OutOfMemory> {
        if self.pass.as_ref().is_some_and(|pass| !pass.renders_to(framebuffer)) {
            self.end_pass(PassEnd::FramebufferChanged)?;
        }
        self.end_pass_if_full()?;
        Self::open(&mut self.pass, &mut self.local_storage, framebuffer)
    }

    fn open<'a>(
        pass: &'a mut Option<PendingPass>,
        local_storage: &mut LocalStorage,
        framebuffer: &Arc<Framebuffer>,
    ) -> Result<&'a mut PendingPass, OutOfMemory> {
        let pass = pass.get_or_insert_with(|| PendingPass::new(framebuffer));
        pass.attach_local_storage(local_storage.images_for(framebuffer)?);
        Ok(pass)
    }
}
