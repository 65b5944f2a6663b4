//! Runs a renderer's passes, on the calling thread or in the background.

use super::Renderer;
use crate::base::workers;
use crate::geometry::Job;
use crate::resource::Image;
use crate::scene::{PassEnd, PassReport};
use crate::schedule::Completion;
use crate::schedule::background::{self, Flight};
use crate::schedule::pass::Pass;
use tegula_host::OutOfMemory;

/// Older reports are dropped.
const KEPT_REPORTS: usize = 1024;

/// A pass that has run, and the jobs that it borrowed.
pub(super) type Finished = (Result<PassReport, OutOfMemory>, Vec<Job>);

impl Renderer {
    /// Runs the pending pass, and returns when all passes are done.
    pub fn finish(&mut self) -> Result<(), OutOfMemory> {
        self.end_pass(PassEnd::Flush)
    }

    /// Starts the pending pass. A large one goes on in the background.
    pub fn flush(&mut self) -> Result<Completion, OutOfMemory> {
        if self.pass.is_some() {
            self.wait_for_background_pass()?;
        }
        if let Some(pass) = self.pass.take_if(|pass| {
            pass.is_large() && self.inspection.is_none() && workers::thread_count() > 1
        }) {
            let work = |(pass, mut jobs), has_locked: &dyn Fn()| {
                (Self::run(pass, PassEnd::Flush, &mut jobs, has_locked), jobs)
            };
            match background::start((pass, std::mem::take(&mut self.jobs)), work) {
                Ok(flight) => self.flight = Some(flight),
                Err((pass, jobs)) => (self.pass, self.jobs) = (Some(pass), jobs),
            }
        }
        if self.pass.is_some() {
            self.end_pass(PassEnd::Flush)?;
        }
        Ok(self.flight.as_ref().map(|flight| flight.completion.clone()).unwrap_or_default())
    }

    /// Calls `read` when the passes that have started are done, in the background if one still runs
    /// there. Nothing that this renderer does changes `image` before `read` returns.
    pub fn present(&mut self, image: Image, read: Box<dyn FnOnce() + Send>) {
        let Some(flight) = &self.flight else { return read() };
        self.presented = Some(image);
        flight.completion.then(read);
    }

    /// Waits for the pass in the background.
    pub fn wait_for_background_pass(&mut self) -> Result<(), OutOfMemory> {
        self.presented = None;
        let Some((report, jobs)) = self.flight.take().and_then(Flight::land) else { return Ok(()) };
        self.jobs = jobs;
        report.map(|report| self.keep(report))
    }

    /// As [`Renderer::wait_for_background_pass`], if that means no waiting.
    pub fn poll_background_pass(&mut self) -> Result<(), OutOfMemory> {
        let is_done = self.flight.as_ref().is_some_and(|flight| flight.completion.is_done());
        if is_done { self.wait_for_background_pass() } else { Ok(()) }
    }

    /// Drops the pending pass and the working memory, after a call has unwound.
    pub fn abandon(&mut self) {
        (self.pass, self.jobs) = (None, Vec::new());
    }

    /// The reports of the passes that have run since the last call, oldest first. Those that the
    /// caller does not take stay.
    pub fn take_pass_reports(&mut self) -> impl Iterator<Item = PassReport> {
        std::iter::from_fn(|| self.reports.pop_front())
    }

    pub(super) fn end_pass(&mut self, end: PassEnd) -> Result<(), OutOfMemory> {
        self.wait_for_background_pass()?;
        let Some(pass) = self.pass.take() else { return Ok(()) };
        let report = match &mut self.inspection {
            Some(inspection) => inspection.run(pass, end, &mut self.jobs),
            None => Self::run(pass, end, &mut self.jobs, &|| ()),
        };
        report.map(|report| self.keep(report))
    }

    fn run(
        pass: Pass,
        end: PassEnd,
        jobs: &mut Vec<Job>,
        has_locked: &dyn Fn(),
    ) -> Result<PassReport, OutOfMemory> {
        let (width, height) = (pass.surfaces.bounds.width(), pass.surfaces.bounds.height());
        Ok(PassReport { width, height, end, counters: pass.run(jobs, has_locked, None)? })
    }

    fn keep(&mut self, report: PassReport) {
        if self.reports.len() == KEPT_REPORTS {
            self.reports.pop_front();
        }
        self.reports.push_back(report);
    }
}
