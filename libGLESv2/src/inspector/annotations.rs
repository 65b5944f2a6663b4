//! Annotates render passes and draws with the application's names, which the renderer does not
//! know.

use crate::context::Context;
use crate::gl;
use crate::object::Handle;
use crate::program::Program;
use smallvec::SmallVec;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use tegula_raster::{Framebuffer, ImageId};
use tegula_shader::Stage;

/// The name of the call for work that was pending before the context had an inspector.
pub const UNKNOWN_CALL: &str = "An earlier call";

/// The GL side of a render pass: its framebuffer, its debug groups and its calls.
pub struct PassAnnotation {
    pub id: u64,
    pub framebuffer: u32,
    pub name: String,
    /// The attachments that are textures, which a later frame may sample.
    pub textures: Vec<ImageId>,
    /// The debug groups that enclose all the pass's draws.
    pub groups: Vec<Vec<u8>>,
    pub first_call: &'static str,
    /// One annotation for each of the renderer's draws, in the same order.
    pub draws: Vec<DrawAnnotation>,
}

/// The GL side of one of the renderer's draws.
#[derive(Clone)]
pub struct DrawAnnotation {
    pub call: &'static str,
    /// Whether the previous draw came from the same call.
    pub is_continued: bool,
    pub program: Arc<ProgramAnnotation>,
    /// The name of the texture in each slot.
    pub textures: SmallVec<[u32; 4]>,
}

/// The GL side of a linked program, or of the programs of a pipeline.
#[derive(Default)]
pub struct ProgramAnnotation {
    /// The id of each program's executable.
    pub links: SmallVec<[u64; 5]>,
    /// The GL name of the last program, which advice is filed under.
    pub subject: u32,
    pub name: String,
    pub sources: Vec<(Stage, Arc<[u8]>)>,
}

/// Builds the annotation of the pending render pass, call by call.
#[derive(Default)]
pub struct Annotator {
    pending: Option<PassAnnotation>,
    last_program: Arc<ProgramAnnotation>,
}

impl Annotator {
    /// Attributes to `call` whatever is new in the pending render pass.
    pub fn observe(&mut self, context: &mut Context, call: &'static str) {
        self.pending = match context.renderer.pending() {
            Some((framebuffer, draws)) => {
                let framebuffer = Arc::clone(framebuffer);
                Some(self.take(context, call, &framebuffer, draws))
            }
            None => None,
        };
    }

    /// Completes and returns the annotation of the render pass that was pending before `call`, or
    /// that began in it.
    pub fn take(
        &mut self,
        context: &mut Context,
        call: &'static str,
        framebuffer: &Framebuffer,
        draws: usize,
    ) -> PassAnnotation {
        let mut annotation =
            self.pending.take().unwrap_or_else(|| PassAnnotation::new(context, call, framebuffer));
        if annotation.draws.len() < draws {
            annotation.narrow_groups(context);
            let first = self.annotate_draw(context, call);
            let others = DrawAnnotation { is_continued: true, ..first.clone() };
            annotation.draws.push(first);
            annotation.draws.resize(draws, others);
        }
        annotation
    }

    pub fn compute_program(&mut self, context: &Context) -> Option<Arc<ProgramAnnotation>> {
        Some(self.annotate_program(context, &context.active_compute().ok()?.programs))
    }

    fn annotate_draw(&mut self, context: &mut Context, call: &'static str) -> DrawAnnotation {
        let active = context.active_graphics().ok().flatten().filter(|_| call != UNKNOWN_CALL);
        let programs = active.map(|active| active.programs).unwrap_or_default();
        let mut textures = SmallVec::new();
        for program in &programs {
            let program = program.lock();
            let samplers = program.executable.iter().flat_map(|linked| linked.samplers());
            textures.extend(samplers.map(|(ty, unit)| context.sampled_name(unit as usize, ty)));
        }
        DrawAnnotation {
            call,
            is_continued: false,
            program: self.annotate_program(context, &programs),
            textures,
        }
    }

    fn annotate_program(
        &mut self,
        context: &Context,
        programs: &[Handle<Program>],
    ) -> Arc<ProgramAnnotation> {
        let link = |program: &Handle<Program>| Some(program.lock().executable.as_ref()?.id);
        let links: SmallVec<_> = programs.iter().filter_map(link).collect();
        if links != self.last_program.links || self.last_program.name.is_empty() {
            let names =
                Vec::from_iter(programs.iter().map(|it| context.describe(gl::PROGRAM, it.name())));
            let sources =
                |program: &Handle<Program>| Some(program.lock().executable.as_ref()?.sources());
            self.last_program = Arc::new(ProgramAnnotation {
                links,
                subject: programs.last().map_or(0, Handle::name),
                name: if names.is_empty() { "a program".into() } else { names.join(" with ") },
                sources: programs.iter().filter_map(sources).flatten().collect(),
            });
        }
        Arc::clone(&self.last_program)
    }
}

impl PassAnnotation {
    fn new(context: &Context, first_call: &'static str, target: &Framebuffer) -> Self {
        static PASSES: AtomicU64 = AtomicU64::new(1);
        let framebuffer = context.framebuffer_name(target);
        Self {
            id: PASSES.fetch_add(1, Ordering::Relaxed),
            framebuffer,
            name: context.describe(gl::FRAMEBUFFER, framebuffer),
            textures: context.attached_textures(target),
            groups: context.debug.group_names().map(<[u8]>::to_vec).collect(),
            first_call,
            draws: Vec::new(),
        }
    }

    /// Keeps only the debug groups that are still open, so that those left enclose every draw.
    fn narrow_groups(&mut self, context: &Context) {
        let open = context.debug.group_names();
        if self.draws.is_empty() {
            self.groups = open.map(<[u8]>::to_vec).collect();
        } else {
            let shared = open.zip(&self.groups).take_while(|(open, kept)| open == kept).count();
            self.groups.truncate(shared);
        }
    }

    pub fn first_draw(&self) -> &'static str {
        self.draws.first().map_or(self.first_call, |draw| draw.call)
    }

    pub fn last_draw(&self) -> &'static str {
        self.draws.last().map_or(self.first_call, |draw| draw.call)
    }
}
