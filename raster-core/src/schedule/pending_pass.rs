//! Records clears and draws into a render pass, and divides the draws into geometry jobs.

use crate::base::{Fault, Grow};
use crate::geometry::{JOB_PRIMITIVES, bytes_per_primitive, primitive_weight};
use crate::resource::{Bytes, Image};
use crate::scene::{
    AttachmentSet, Clear, Command, Draw, Framebuffer, JobOutput, PackedClear, PassDraw, Pipeline,
    RenderPass, Segment, SubDraw, TextureCache,
};
use rustc_hash::FxHashSet;
use std::sync::Arc;
use tegula_host::headroom;

/// A pass runs when its binned geometry would take about this many bytes.
const GEOMETRY_BUDGET: usize = 64 << 20;
/// A pass also runs when it keeps this much of buffers and textures alive, old copies included.
const RETAINED_BUDGET: usize = 512 << 20;

/// A render pass that is being recorded, with the accounts that decide when it is full.
pub(crate) struct PendingPass {
    pub scene: RenderPass,
    pub textures: TextureCache,
    /// How many more primitives the last job takes.
    job_room: u64,
    /// The pipeline of the last draw, which the next one is likely to share.
    last_pipeline: Option<Arc<Pipeline>>,
    /// The number of jobs that have run already, to measure their output.
    pub(super) shaded_jobs: usize,
    /// The memory of the commands and of the jobs' output, `estimated_bytes` included.
    geometry_bytes: usize,
    /// The estimated output of the jobs that have not run.
    estimated_bytes: usize,
    /// The memory recorded since the host's headroom was last checked.
    unchecked_bytes: usize,
    /// The addresses of the buffer and image allocations that the draws keep alive.
    pub(super) retained: FxHashSet<usize>,
    retained_bytes: usize,
}

impl PendingPass {
    pub fn new(framebuffer: &Arc<Framebuffer>) -> Self {
        Self {
            scene: RenderPass::new(framebuffer),
            textures: TextureCache::default(),
            job_room: 0,
            last_pipeline: None,
            shaded_jobs: 0,
            geometry_bytes: 0,
            estimated_bytes: 0,
            unchecked_bytes: 0,
            retained: FxHashSet::default(),
            retained_bytes: 0,
        }
    }

    pub fn may_be_over_budget(&self) -> bool {
        self.geometry_bytes > GEOMETRY_BUDGET || self.retained_bytes > RETAINED_BUDGET
    }

    /// Whether the pass must end. The estimate of geometry knows nothing of culling or shared
    /// vertices. So when it exceeds the budget the jobs run, and the pass goes on if their real
    /// output leaves a good part of the budget free.
    pub fn is_over_budget(&mut self, jobs: &mut Vec<JobOutput>, is_timed: bool) -> bool {
        if self.geometry_bytes > GEOMETRY_BUDGET {
            self.shade_geometry(jobs, is_timed);
            self.geometry_bytes -= std::mem::take(&mut self.estimated_bytes);
            // The jobs' spare capacity is left over from earlier passes, and must not decide where
            // this one ends.
            if jobs.iter().map(JobOutput::spare_bytes).sum::<usize>() > GEOMETRY_BUDGET {
                jobs.truncate(self.scene.jobs.len());
                jobs.iter_mut().for_each(JobOutput::free_spare_bytes);
            }
            let shaded = &jobs[self.shaded_jobs..self.scene.jobs.len()];
            self.geometry_bytes += shaded.iter().map(JobOutput::bytes).sum::<usize>();
            (self.shaded_jobs, self.job_room) = (self.scene.jobs.len(), 0);
            if self.geometry_bytes > GEOMETRY_BUDGET / 8 * 7 {
                return true;
            }
        }
        self.retained_bytes > RETAINED_BUDGET
    }

    /// The derived state of a draw, or `None` if the draw can touch no pixel.
    pub fn pipeline(&mut self, draw: &Draw) -> Option<Arc<Pipeline>> {
        if !self.last_pipeline.as_ref().is_some_and(|pipeline| pipeline.matches(draw)) {
            self.last_pipeline = Some(Arc::new(Pipeline::new(draw, &self.scene.surfaces)));
            if draw.state.stencil.is_some() {
                self.scene.surfaces.stencil_image().inspect(|image| image.note_stencil_write());
            }
        }
        self.last_pipeline.clone().filter(|pipeline| !pipeline.setup.bounds.is_empty())
    }

    /// Takes the sub-draw's primitives, view after view, from `first` on until the pass is full.
    /// Returns the number of the first primitive that it did not take.
    pub fn push_draw(&mut self, sub_draw: &SubDraw, pipeline: &Arc<Pipeline>, first: u64) -> u64 {
        self.scene.written |= pipeline.fragment.written;
        self.scene.read |= pipeline.fragment.used();
        let recorded = &sub_draw.draw;
        self.add_record(sub_draw.own_bytes());
        self.scene.draws.reserve_or_fault(1);
        recorded.allocations().for_each(|allocation| self.retain(allocation));
        let draw = self.scene.draws.len() as u32;
        self.scene
            .draws
            .push(PassDraw { sub_draw: sub_draw.clone(), pipeline: Arc::clone(pipeline) });

        let primitive_bytes =
            bytes_per_primitive(&recorded.program, self.scene.surfaces.tile_count());
        let (per_view, weight) = (sub_draw.primitives(), primitive_weight(&recorded.program));
        let end = per_view * u64::from(self.scene.surfaces.layers.views());
        let mut next = first;
        loop {
            if self.job_room < weight.min(JOB_PRIMITIVES) {
                self.open_job();
            }
            let (view, start) = ((next / per_view) as u32, next % per_view);
            let count = (self.job_room / weight).clamp(1, per_view - start);
            self.scene.segments.reserve_or_fault(1);
            self.scene.segments.push(Segment { draw, view, primitives: start..start + count });
            self.scene.jobs.last_mut().expect("a job is open").end += 1;
            self.job_room = self.job_room.saturating_sub(count * weight);
            self.geometry_bytes += count as usize * primitive_bytes;
            self.estimated_bytes += count as usize * primitive_bytes;
            next += count;
            if next == end || self.geometry_bytes > GEOMETRY_BUDGET {
                return next;
            }
        }
    }

    pub fn push_clear(&mut self, clear: &Clear) {
        self.push_packed_clear(PackedClear::new(clear, &self.scene.surfaces));
        if clear.stencil.is_some_and(|stencil| stencil.value & stencil.write_mask != 0) {
            self.scene.surfaces.stencil_image().inspect(|image| image.note_stencil_write());
        }
    }

    pub fn attach_local_storage(&mut self, images: &[Image]) {
        if self.scene.surfaces.local_storage.is_empty() && !images.is_empty() {
            self.scene.surfaces.attach_local_storage(images);
            self.last_pipeline = None;
        }
    }

    pub fn push_local_storage_clear(&mut self, first: usize, words: &[u32]) {
        self.push_packed_clear(PackedClear::for_local_storage(first, words, &self.scene.surfaces));
    }

    pub fn drop_local_storage(&mut self) {
        let surfaces = std::mem::take(&mut self.scene.surfaces.local_storage);
        self.push_command(Command::Invalidate(surfaces.into_iter().collect()));
        self.last_pipeline = None;
    }

    fn push_packed_clear(&mut self, clear: PackedClear) {
        self.scene.written |= clear.written();
        self.add_record(size_of::<PackedClear>());
        self.push_command(Command::Clear(clear));
    }

    pub fn push_invalidate(&mut self, attachments: AttachmentSet) {
        self.add_record(size_of::<Command>());
        let surfaces = self.scene.surfaces.wholly_within(attachments);
        self.scene.written |= surfaces;
        self.push_command(Command::Invalidate(surfaces));
    }

    /// Counts the memory of a command, which is in too many small parts to be allocated fallibly.
    fn add_record(&mut self, bytes: usize) {
        self.geometry_bytes += bytes;
        self.unchecked_bytes += bytes;
        if self.unchecked_bytes >= headroom::STEP
            && headroom::check_after(std::mem::take(&mut self.unchecked_bytes)).is_err()
        {
            Fault::OutOfMemory.raise();
        }
    }

    fn push_command(&mut self, command: Command) {
        self.scene.commands.reserve_or_fault(1);
        self.scene.commands.push(command);
        self.job_room = 0;
    }

    fn open_job(&mut self) {
        let job = self.scene.jobs.len();
        self.scene.commands.reserve_or_fault(1);
        match self.scene.commands.last_mut() {
            Some(Command::Draw(jobs)) => jobs.end += 1,
            _ => self.scene.commands.push(Command::Draw(job..job + 1)),
        }
        self.scene.jobs.push(self.scene.segments.len()..self.scene.segments.len());
        self.job_room = JOB_PRIMITIVES;
    }

    fn retain(&mut self, allocation: &Arc<Bytes>) {
        if self.retained.insert(Arc::as_ptr(allocation).addr()) {
            self.retained_bytes += allocation.len();
        }
    }
}
