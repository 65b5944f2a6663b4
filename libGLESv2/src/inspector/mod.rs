//! Watches a context for what would cost a tiled GPU time, and records its frames for `tegula run`.
//!
//! A context has an inspector only while advice is wanted or a recording is made. It looks at the
//! renderer after each command, so the commands themselves know nothing of it.

mod draws;
mod history;
mod recorder;
mod records;
mod sites;
mod updates;

use crate::context::Context;
use crate::error::Result;
use history::History;
use sites::{PassSite, Sites};
use std::panic::{AssertUnwindSafe, catch_unwind};
use tegula_raster::inspection::{AttachmentRole, DetailLevel, Event, PassDetail, StoreOp};
use tegula_raster::{Attachment, Rect};
use tegula_recording::{Advice, AdviceKind, FrameEnd};

/// One occasion for advice.
pub struct Finding {
    pub advice: Advice,
    /// The name of the object that it concerns. Advice on one object is given once.
    pub subject: u32,
    pub pass: Option<u64>,
}

impl Finding {
    fn new(kind: AdviceKind, subject: u32, call: &str, problem: String, cure: &str) -> Self {
        let advice = Advice { kind, call: call.into(), problem, cure: cure.into() };
        Self { advice, subject, pass: None }
    }

    fn in_pass(self, site: &PassSite) -> Self {
        Self { pass: Some(site.id), ..self }
    }
}

#[derive(Default)]
pub struct Inspector {
    /// The context's number in the recording, if one is made.
    recorded_as: Option<u32>,
    sites: Sites,
    history: History,
    findings: Vec<Finding>,
    is_swapping: bool,
    has_swapped: bool,
    /// Since the last command that may have ended a frame.
    has_drawn: bool,
    /// The colour buffer that was last drawn to, while a screenshot is wanted.
    canvas: Option<(Attachment, Rect)>,
    was_on_surface: bool,
}

impl Context {
    /// Call it when the context is new, and whenever the debug output's settings change.
    pub fn choose_inspector(&mut self) {
        let is_wanted = recorder::is_on() || self.debug.wants_advice();
        if is_wanted == self.inspector.is_some() {
            return;
        }
        self.inspector = is_wanted.then(|| {
            let mut inspector = Box::<Inspector>::default();
            inspector.recorded_as = recorder::with(|recorder| recorder.number_context());
            // What has happened so far is not the present command's doing.
            inspector.sites.follow(self, sites::UNKNOWN_CALL);
            self.renderer.take_copy();
            inspector
        });
        self.renderer.inspect(is_wanted.then(depth));
    }

    /// Ends a frame, if anyone is counting.
    pub fn inspect_swap(&mut self) -> Result {
        let Some(inspector) = &mut self.inspector else { return Ok(()) };
        inspector.is_swapping = true;
        self.finish_rendering()
    }

    #[cold]
    #[inline(never)]
    pub fn inspect_command(&mut self, call: &'static str) {
        let Some(mut inspector) = self.inspector.take() else { return };
        let is_sound = catch_unwind(AssertUnwindSafe(|| inspector.follow(self, call))).is_ok();
        self.inspector = is_sound.then_some(inspector);
        self.renderer.inspect(is_sound.then(depth));
    }
}

fn depth() -> DetailLevel {
    if recorder::wants_detail() { DetailLevel::Everything } else { DetailLevel::Counts }
}

impl Inspector {
    fn follow(&mut self, context: &mut Context, call: &'static str) {
        for event in context.renderer.take_events() {
            match event {
                Event::Pass(pass) => self.follow_pass(context, call, &pass),
                Event::Access(image) => self.history.note_access(&image, call),
                Event::Dispatch { invocations, cpu_time } => {
                    self.has_drawn = true;
                    if let Some(program) = self.sites.compute_program(context) {
                        recorder::with(|it| it.add_dispatch(&program, invocations, cpu_time));
                    }
                }
            }
        }
        self.sites.follow(context, call);
        self.findings.extend(updates::review(context, call));
        if call == "glBlitFramebuffer" {
            let (is_surface, target) = context.drawn_color();
            self.note_drawing(is_surface, target.map(whole));
        }
        self.follow_frames(context, call);
        self.pass_on_findings(context);
    }

    fn follow_pass(&mut self, context: &mut Context, call: &'static str, pass: &PassDetail) {
        let site = self.sites.take(context, call, &pass.framebuffer, pass.draws.len());
        self.history.review(pass, &site, call, &mut self.findings);
        draws::review(context, pass, &site, &mut self.findings);

        let mut stored =
            pass.attachments.iter().filter(|it| it.store_op == StoreOp::Store).peekable();
        if stored.peek().is_none() && pass.draws.is_empty() {
            return;
        }
        let color = stored.find(|it| matches!(it.role, AttachmentRole::Color(_)));
        let canvas = color.map(|color| (color.attachment.clone(), pass.framebuffer.bounds()));
        self.note_drawing(site.framebuffer == 0, canvas);
        if let Some(number) = self.recorded_as {
            recorder::with(|recorder| recorder.add_pass(number, pass, &site, call));
        }
    }

    fn note_drawing(&mut self, is_surface: bool, canvas: Option<(Attachment, Rect)>) {
        (self.has_drawn, self.was_on_surface) = (true, is_surface);
        if canvas.is_some() && recorder::wants_screenshot() {
            self.canvas = canvas;
        }
    }

    fn follow_frames(&mut self, context: &mut Context, call: &str) {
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
        self.pass_on_findings(context);

        let canvas = match end {
            FrameEnd::Swap => context.surface_color().map(whole),
            FrameEnd::Read => context.read_color().map(whole),
            FrameEnd::Finish | FrameEnd::Flush => self.canvas.clone(),
        };
        let is_counted = recorder::with(|it| it.end_frame(end, has_window, canvas));
        self.has_drawn &= !is_counted.unwrap_or(end != FrameEnd::Flush);
    }

    fn pass_on_findings(&mut self, context: &mut Context) {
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

/// What is still unread when the context goes was stored in vain.
impl Drop for Inspector {
    fn drop(&mut self) {
        self.history.end_frame(FrameEnd::Finish, &mut self.findings);
        self.record_findings();
    }
}

fn whole(attachment: Attachment) -> (Attachment, Rect) {
    let bounds = attachment.image.layout().bounds();
    (attachment, bounds)
}
