//! Watches a context for what would cost a tiled GPU time, and records its frames for `tegula run`.
//!
//! A context has an inspector only while advice is wanted or a recording is made. The inspector
//! reads the renderer's events after each command, so the commands themselves know nothing of it.
//!
//! `annotations.rs` gives those events the application's names. `draw_advice.rs`, `pass_advice.rs`
//! and `update_advice.rs` hold the rules. `recorder.rs` counts frames and writes the recording,
//! whose records `records.rs` builds.

mod annotations;
mod draw_advice;
mod pass_advice;
mod recorder;
mod records;
mod update_advice;

use crate::context::Context;
use crate::error::Result;
use annotations::{Annotator, PassAnnotation};
use pass_advice::History;
use std::panic::{AssertUnwindSafe, catch_unwind};
use tegula_raster::inspection::{AttachmentRole, DetailLevel, Event, PassDetail, StoreOp};
use tegula_raster::{Attachment, Rect};
use tegula_recording::{Advice, AdviceKind, FrameEnd};

/// One occurrence of something that deserves advice.
pub struct Finding {
    pub advice: Advice,
    /// The name of the object that the advice concerns. Advice on one object is given once.
    pub subject: u32,
    /// The id of the render pass that the advice concerns, if there is one.
    pub pass: Option<u64>,
}

impl Finding {
    fn new(kind: AdviceKind, subject: u32, call: &str, problem: String, cure: &str) -> Self {
        let advice = Advice { kind, call: call.into(), problem, cure: cure.into() };
        Self { advice, subject, pass: None }
    }

    fn in_pass(self, annotation: &PassAnnotation) -> Self {
        Self { pass: Some(annotation.id), ..self }
    }
}

/// The part of a colour buffer that a screenshot would show.
#[derive(Clone)]
struct ScreenshotSource {
    attachment: Attachment,
    area: Rect,
}

impl ScreenshotSource {
    fn whole(attachment: Attachment) -> Self {
        Self { area: attachment.image.layout().bounds(), attachment }
    }
}

/// The inspector's state for one context.
#[derive(Default)]
pub struct Inspector {
    /// The context's number in the recording, if one is made.
    recorded_as: Option<u32>,
    annotator: Annotator,
    history: History,
    findings: Vec<Finding>,
    is_swapping: bool,
    has_swapped: bool,
    /// Whether anything was rendered since the last command that may have ended a frame.
    has_drawn: bool,
    /// The colour buffer that was last drawn to, while a screenshot is wanted.
    screenshot_source: Option<ScreenshotSource>,
    /// Whether the last rendering went to the default framebuffer.
    was_on_surface: bool,
}

impl Context {
    /// Creates or drops the inspector as needed. Call this when the context is new, and whenever
    /// the debug output's settings change.
    pub fn update_inspector(&mut self) {
        let is_wanted = recorder::is_on() || self.debug.wants_advice();
        if is_wanted == self.inspector.is_some() {
            return;
        }
        self.inspector = is_wanted.then(|| {
            let mut inspector = Box::<Inspector>::default();
            inspector.recorded_as = recorder::with(|recorder| recorder.next_context_number());
            // Work that is already pending must not be attributed to the current command.
            inspector.annotator.observe(self, annotations::UNKNOWN_CALL);
            self.renderer.take_copy();
            inspector
        });
        self.renderer.inspect(is_wanted.then(depth));
    }

    /// Finishes the rendering and marks the end of a frame, if the context has an inspector.
    pub fn inspect_swap(&mut self) -> Result {
        let Some(inspector) = &mut self.inspector else { return Ok(()) };
        inspector.is_swapping = true;
        self.finish_rendering()
    }

    /// Lets the inspector observe the command `call`, which has just run. An inspector that panics
    /// is dropped.
    #[cold]
    #[inline(never)]
    pub fn inspect_command(&mut self, call: &'static str) {
        let Some(mut inspector) = self.inspector.take() else { return };
        let has_survived = catch_unwind(AssertUnwindSafe(|| inspector.observe(self, call))).is_ok();
        self.inspector = has_survived.then_some(inspector);
        self.renderer.inspect(has_survived.then(depth));
    }
}

fn depth() -> DetailLevel {
    if recorder::wants_detail() { DetailLevel::Everything } else { DetailLevel::Counts }
}

impl Inspector {
    fn observe(&mut self, context: &mut Context, call: &'static str) {
        for event in context.renderer.take_events() {
            match event {
                Event::Pass(pass) => self.observe_pass(context, call, &pass),
                Event::Access(image) => self.history.note_access(&image, call),
                Event::Dispatch { invocations, cpu_time } => {
                    self.has_drawn = true;
                    if let Some(program) = self.annotator.compute_program(context) {
                        recorder::with(|it| it.add_dispatch(&program, invocations, cpu_time));
                    }
                }
            }
        }
        self.annotator.observe(context, call);
        self.findings.extend(update_advice::review(context, call));
        if call == "glBlitFramebuffer" {
            let target = context.drawn_color().map(ScreenshotSource::whole);
            self.was_on_surface = context.draws_to_default_framebuffer();
            self.note_drawing(target);
        }
        self.detect_frame_end(context, call);
        self.deliver_findings(context);
    }

    fn observe_pass(&mut self, context: &mut Context, call: &'static str, pass: &PassDetail) {
        let annotation = self.annotator.take(context, call, &pass.framebuffer, pass.draws.len());
        self.history.review(pass, &annotation, call, &mut self.findings);
        draw_advice::review(context, pass, &annotation, &mut self.findings);

        let mut stored =
            pass.attachments.iter().filter(|it| it.store_op == StoreOp::Store).peekable();
        if stored.peek().is_none() && pass.draws.is_empty() {
            return;
        }
        let color = stored.find(|it| matches!(it.role, AttachmentRole::Color(_)));
        let screenshot_source = color.map(|color| ScreenshotSource {
            attachment: color.attachment.clone(),
            area: pass.framebuffer.bounds(),
        });
        self.was_on_surface = annotation.framebuffer == 0;
        self.note_drawing(screenshot_source);
        if let Some(number) = self.recorded_as {
            recorder::with(|recorder| recorder.add_pass(number, pass, &annotation, call));
        }
    }

    fn note_drawing(&mut self, screenshot_source: Option<ScreenshotSource>) {
        self.has_drawn = true;
        if screenshot_source.is_some() && recorder::wants_screenshot() {
            self.screenshot_source = screenshot_source;
        }
    }

    /// Ends the frame if `call` is a command that can end one.
    fn detect_frame_end(&mut self, context: &mut Context, call: &str) {
        let end = match call {
            _ if std::mem::take(&mut self.is_swapping) => FrameEnd::Swap,
            _ if !self.has_drawn || context.renderer.pending().is_some() => return,
            "glFinish" => FrameEnd::Finish,
            "glReadPixels" | "glReadnPixels" => FrameEnd::Read,
            "glFlush" | "glFenceSync" => FrameEnd::Flush,
            _ => return,
        };
        let has_window = context.draws_to_window();
        if end == FrameEnd::Swap || !(self.has_swapped || has_window && self.was_on_surface) {
            self.history.end_frame(end, &mut self.findings);
        }
        self.has_swapped |= end == FrameEnd::Swap;
        // The process may end with this frame.
        self.deliver_findings(context);

        let screenshot_source = match end {
            FrameEnd::Swap => context.surface_color().map(ScreenshotSource::whole),
            FrameEnd::Read => context.read_color().map(ScreenshotSource::whole),
            FrameEnd::Finish | FrameEnd::Flush => self.screenshot_source.clone(),
        };
        let is_counted = recorder::with(|it| it.end_frame(end, has_window, screenshot_source));
        self.has_drawn &= !is_counted.unwrap_or(end != FrameEnd::Flush);
    }

    fn deliver_findings(&mut self, context: &mut Context) {
        self.findings.iter().for_each(|finding| context.debug.advise(finding));
        self.record_findings();
    }

    fn record_findings(&mut self) {
        if !self.findings.is_empty() {
            let findings = std::mem::take(&mut self.findings);
            recorder::with(|recorder| recorder.add_findings(self.recorded_as, findings));
        }
    }
}

/// Reports as wasted the stores that are still unread when the context is destroyed.
impl Drop for Inspector {
    fn drop(&mut self) {
        self.history.end_frame(FrameEnd::Finish, &mut self.findings);
        self.record_findings();
    }
}
