//! A render pass: the clears and draws recorded for one framebuffer.

mod inspect;
mod plan;
mod recorded;
mod textures;

pub(crate) use plan::Plan;
pub(crate) use recorded::RecordedDraw;
pub(crate) use textures::BoundTextures;

use crate::base::Grow;
use crate::base::{Fault, workers};
use crate::geometry::{Feed, JOB_PRIMITIVES, Job, Segment};
use crate::renderer::inspection::Stopwatch;
use crate::resource::storage::RenderedImage;
use crate::resource::{Bytes, Image, TextureBinding};
use crate::scene::{AttachmentSet, Clear, Counters, Draw, Framebuffer};
use crate::tile::{self, ClearPlan, LockedImages, PassProbe, SurfaceSet, Surfaces};
use rustc_hash::FxHashSet;
use std::ops::Range;
use std::sync::Arc;
use tegula_host::OutOfMemory;
use tegula_host::headroom;
use tegula_host::sync::Mutex;

/// A pass runs when its binned geometry would take about this many bytes.
const GEOMETRY_BUDGET: usize = 64 << 20;
/// A pass also runs when it keeps this much of buffers and textures alive, old copies included.
const RETAINED_BUDGET: usize = 512 << 20;

pub(crate) enum Command {
    Clear(ClearPlan),
    Invalidate(SurfaceSet),
    /// The primitives of these jobs, in order.
    Draw(Range<usize>),
}

pub(crate) struct PlannedDraw {
    pub feed: Feed,
    pub plan: Arc<Plan>,
}

pub(crate) struct Pass {
    pub framebuffer: Arc<Framebuffer>,
    pub surfaces: Surfaces,
    pub commands: Vec<Command>,
    pub draws: Vec<PlannedDraw>,
    pub textures: BoundTextures,
    segments: Vec<Segment>,
    /// The segments of each geometry job. Many small draws share one.
    jobs: Vec<Range<usize>>,
    /// How many more primitives the last job takes.
    job_room: u64,
    /// The surfaces that it changes or invalidates, and those that its draws read.
    written: SurfaceSet,
    read: SurfaceSet,
    last_plan: Option<Arc<Plan>>,
    /// The jobs that have run already.
    shaded_jobs: usize,
    /// With `estimated_bytes` for the jobs that have not.
    geometry_bytes: usize,
    estimated_bytes: usize,
    unchecked_bytes: usize,
    retained: FxHashSet<usize>,
    retained_bytes: usize,
}

impl Pass {
    pub fn new(framebuffer: &Arc<Framebuffer>) -> Self {
        Self {
            framebuffer: Arc::clone(framebuffer),
            surfaces: Surfaces::new(framebuffer),
            commands: Vec::new(),
            draws: Vec::new(),
            textures: BoundTextures::default(),
            segments: Vec::new(),
            jobs: Vec::new(),
            job_room: 0,
            written: SurfaceSet::EMPTY,
            read: SurfaceSet::EMPTY,
            last_plan: None,
            shaded_jobs: 0,
            geometry_bytes: 0,
            estimated_bytes: 0,
            unchecked_bytes: 0,
            retained: FxHashSet::default(),
            retained_bytes: 0,
        }
    }

    pub fn renders_to(&self, framebuffer: &Arc<Framebuffer>) -> bool {
        Arc::ptr_eq(&self.framebuffer, framebuffer) || self.framebuffer == *framebuffer
    }

    pub fn may_be_full(&self) -> bool {
        self.geometry_bytes > GEOMETRY_BUDGET || self.retained_bytes > RETAINED_BUDGET
    }

    /// The estimate of geometry knows nothing of culling or shared vertices. So when it passes the
    /// budget the jobs run, and the pass goes on if they leave a good part of it free.
    pub fn is_full(&mut self, jobs: &mut Vec<Job>, is_timed: bool) -> bool {
        if self.geometry_bytes > GEOMETRY_BUDGET {
            self.shade_geometry(jobs, is_timed);
            self.geometry_bytes -= std::mem::take(&mut self.estimated_bytes);
            // The jobs' spare capacity is left over from earlier passes, and must not decide where
            // this one ends.
            if jobs.iter().map(Job::spare_bytes).sum::<usize>() > GEOMETRY_BUDGET {
                jobs.truncate(self.jobs.len());
                jobs.iter_mut().for_each(Job::free_spare_bytes);
            }
            let shaded = &jobs[self.shaded_jobs..self.jobs.len()];
            self.geometry_bytes += shaded.iter().map(Job::bytes).sum::<usize>();
            (self.shaded_jobs, self.job_room) = (self.jobs.len(), 0);
            if self.geometry_bytes > GEOMETRY_BUDGET / 8 * 7 {
                return true;
            }
        }
        self.retained_bytes > RETAINED_BUDGET
    }

    /// Whether running the pass changes `image`.
    pub fn writes(&self, image: &Image) -> bool {
        self.surfaces.holding(image).intersects(self.written)
    }

    /// Whether the pass reads or changes `image` as an attachment.
    pub fn uses(&self, image: &Image) -> bool {
        self.surfaces.holding(image).intersects(self.read | self.written)
    }

    /// Whether any of `textures` has to wait for this pass.
    pub fn feeds(&self, textures: &[TextureBinding]) -> bool {
        textures.iter().any(|binding| match binding {
            TextureBinding::Complete { texture, .. } => {
                texture.levels.iter().any(|level| self.writes(level))
            }
            TextureBinding::Buffer { .. } | TextureBinding::Incomplete { .. } => false,
        })
    }

    /// Those of a draw's images that it also renders to.
    pub fn rendered_images(
        &self,
        draw: &Draw,
        recorded: &RecordedDraw,
        plan: &Plan,
    ) -> Result<Vec<RenderedImage>, OutOfMemory> {
        let rendered = (0..).zip(draw.images).filter_map(|(slot, binding)| {
            let (image, bound) = (binding.as_ref()?.image()?, recorded.memory.image(slot)?);
            let is_rendered = self.surfaces.holding(image).intersects(plan.fragment.written);
            is_rendered.then(|| RenderedImage::new(image, bound))
        });
        rendered.collect()
    }

    /// `None` if the draw can touch no pixel.
    pub fn plan(&mut self, draw: &Draw) -> Option<Arc<Plan>> {
        if !self.last_plan.as_ref().is_some_and(|plan| plan.suits(draw)) {
            self.last_plan = Some(Arc::new(Plan::new(draw, &self.surfaces)));
            if draw.state.stencil.is_some() {
                self.surfaces.stencil_image().inspect(|image| image.note_stencil_write());
            }
        }
        self.last_plan.clone().filter(|plan| !plan.setup.bounds.is_empty())
    }

    /// Takes the feed's primitives, view after view, from `first` on until the pass is full. Returns
    /// where it stopped.
    pub fn push_draw(&mut self, feed: &Feed, plan: &Arc<Plan>, first: u64) -> u64 {
        self.written |= plan.fragment.written;
        self.read |= plan.fragment.used();
        let recorded = &feed.draw;
        self.add_record(feed.own_bytes());
        self.draws.reserve_or_fault(1);
        recorded.allocations().for_each(|allocation| self.retain(allocation));
        let draw = self.draws.len() as u32;
        self.draws.push(PlannedDraw { feed: feed.clone(), plan: Arc::clone(plan) });

        let primitive_bytes =
            Job::bytes_per_primitive(&recorded.program, self.surfaces.tile_count());
        let (per_view, weight) = (feed.primitives(), Job::weight(&recorded.program));
        let end = per_view * u64::from(self.surfaces.layers.views());
        let mut next = first;
        loop {
            if self.job_room < weight.min(JOB_PRIMITIVES) {
                self.open_job();
            }
            let (view, start) = ((next / per_view) as u32, next % per_view);
            let count = (self.job_room / weight).clamp(1, per_view - start);
            self.segments.reserve_or_fault(1);
            self.segments.push(Segment { draw, view, primitives: start..start + count });
            self.jobs.last_mut().expect("a job is open").end += 1;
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
        self.push_clear_plan(ClearPlan::new(clear, &self.surfaces));
        if clear.stencil.is_some_and(|stencil| stencil.value & stencil.write_mask != 0) {
            self.surfaces.stencil_image().inspect(|image| image.note_stencil_write());
        }
    }

    pub fn attach_local_storage(&mut self, images: &[Image]) {
        if self.surfaces.local_storage.is_empty() && !images.is_empty() {
            self.surfaces.attach_local_storage(images);
            self.last_plan = None;
        }
    }

    pub fn push_local_storage_clear(&mut self, first: usize, words: &[u32]) {
        self.push_clear_plan(ClearPlan::for_local_storage(first, words, &self.surfaces));
    }

    pub fn drop_local_storage(&mut self) {
        let surfaces = std::mem::take(&mut self.surfaces.local_storage);
        self.push_command(Command::Invalidate(surfaces.into_iter().collect()));
        self.last_plan = None;
    }

    fn push_clear_plan(&mut self, plan: ClearPlan) {
        self.written |= plan.written();
        self.add_record(size_of::<ClearPlan>());
        self.push_command(Command::Clear(plan));
    }

    pub fn push_invalidate(&mut self, attachments: AttachmentSet) {
        self.add_record(size_of::<Command>());
        let surfaces = self.surfaces.wholly_within(attachments);
        self.written |= surfaces;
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
        self.commands.reserve_or_fault(1);
        self.commands.push(command);
        self.job_room = 0;
    }

    fn open_job(&mut self) {
        let job = self.jobs.len();
        self.commands.reserve_or_fault(1);
        match self.commands.last_mut() {
            Some(Command::Draw(jobs)) => jobs.end += 1,
            _ => self.commands.push(Command::Draw(job..job + 1)),
        }
        self.jobs.push(self.segments.len()..self.segments.len());
        self.job_room = JOB_PRIMITIVES;
    }

    fn retain(&mut self, allocation: &Arc<Bytes>) {
        if self.retained.insert(Arc::as_ptr(allocation).addr()) {
            self.retained_bytes += allocation.len();
        }
    }

    fn shade_geometry(&self, jobs: &mut Vec<Job>, is_timed: bool) {
        if jobs.len() < self.jobs.len() {
            jobs.reserve_or_fault(self.jobs.len() - jobs.len());
            jobs.resize_with(self.jobs.len(), Job::default);
        }
        let waiting = self.shaded_jobs..self.jobs.len();
        let jobs = &mut jobs[waiting.clone()];
        workers::for_each(jobs.iter_mut().zip(&self.jobs[waiting]), |(job, segments)| {
            let stopwatch = Stopwatch::of_thread(is_timed);
            job.run(&self.segments[segments.clone()], &self.draws);
            job.cpu_time = stopwatch.elapsed();
        });
    }

    /// Whether running the pass is likely to take much longer than waking a thread does.
    pub fn is_large(&self) -> bool {
        const TILES: usize = 32;
        const JOBS: usize = 8;
        self.jobs.len() >= JOBS || !self.jobs.is_empty() && self.surfaces.tile_count() >= TILES
    }

    /// Locks the attachments and says so, shades and bins the geometry, then renders the tiles.
    pub fn run(
        &self,
        jobs: &mut Vec<Job>,
        has_locked: &dyn Fn(),
        probe: Option<&Mutex<PassProbe>>,
    ) -> Result<Counters, OutOfMemory> {
        let images = LockedImages::new(&self.surfaces, self.read | self.written, self.written)?;
        has_locked();
        self.shade_geometry(jobs, probe.is_some_and(|probe| probe.lock().heat.is_some()));
        let jobs = &jobs[..self.jobs.len()];
        let mut counters = tile::render(self, jobs, images, probe);
        jobs.iter().for_each(|job| counters += job.counters);
        Ok(counters)
    }
}
