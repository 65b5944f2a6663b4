//! Runs a pass: first its geometry jobs and then its tiles, each on all threads.

use super::pending_pass::PendingPass;
use crate::base::{Grow, Stopwatch, workers};
use crate::geometry::run_job;
use crate::scene::{JobOutput, PassEnd, PassReport};
use crate::tile::{LockedImages, PassProbe, render_tiles};
use tegula_host::OutOfMemory;
use tegula_host::sync::Mutex;

impl PendingPass {
    /// Whether running the pass is likely to take much longer than waking a thread does.
    pub fn is_large(&self) -> bool {
        const TILES: usize = 32;
        const JOBS: usize = 8;
        self.scene.jobs.len() >= JOBS
            || !self.scene.jobs.is_empty() && self.scene.surfaces.tile_count() >= TILES
    }

    /// Locks the attachments and calls `has_locked`, shades and bins the geometry, and then renders
    /// the tiles.
    pub fn run(
        &self,
        end: PassEnd,
        jobs: &mut Vec<JobOutput>,
        has_locked: &dyn Fn(),
        probe: Option<&Mutex<PassProbe>>,
    ) -> Result<PassReport, OutOfMemory> {
        let images = LockedImages::new(
            &self.scene.surfaces,
            self.scene.read | self.scene.written,
            self.scene.written,
        )?;
        has_locked();
        self.shade_geometry(jobs, probe.is_some_and(|probe| probe.lock().heat.is_some()));
        let jobs = &jobs[..self.scene.jobs.len()];
        let mut counters = render_tiles(&self.scene, jobs, images, probe);
        jobs.iter().for_each(|job| counters += job.counters);
        let bounds = self.scene.surfaces.bounds;
        Ok(PassReport { width: bounds.width(), height: bounds.height(), end, counters })
    }

    pub(super) fn shade_geometry(&self, jobs: &mut Vec<JobOutput>, is_timed: bool) {
        if jobs.len() < self.scene.jobs.len() {
            jobs.reserve_or_fault(self.scene.jobs.len() - jobs.len());
            jobs.resize_with(self.scene.jobs.len(), JobOutput::default);
        }
        let waiting = self.shaded_jobs..self.scene.jobs.len();
        let jobs = &mut jobs[waiting.clone()];
        workers::for_each(jobs.iter_mut().zip(&self.scene.jobs[waiting]), |(job, segments)| {
            let stopwatch = Stopwatch::of_thread(is_timed);
            run_job(job, &self.scene.segments[segments.clone()], &self.scene.draws);
            job.cpu_time = stopwatch.elapsed();
        });
    }
}
