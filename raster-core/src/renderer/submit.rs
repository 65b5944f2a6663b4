//! Runs a renderer's passes, on the calling thread or in the background.

use super::Renderer;
use crate::base::{BackgroundTask, Completion, background, workers};
use crate::resource::Image;
use crate::scene::{JobOutput, PassEnd, PassReport};
use crate::schedule::PendingPass;
use tegula_host::OutOfMemory;

/// The number of reports that wait to be taken. Older ones are dropped.
const MAX_REPORTS: usize = 1024;

/// What the background thread hands back when a pass has run.
pub(super) struct FinishedPass {
    report: Result<PassReport, OutOfMemory>,
    /// The jobs' outputs, whose memory the next pass reuses.
    jobs: Vec<JobOutput>,
}

impl Renderer {
    /// Runs the pending pass, and returns when all passes are done.
    pub fn finish(&mut self) -> Result<(), OutOfMemory> {
        self.end_pass(PassEnd::Flush)
    }

    /// Starts the pending pass, and returns its fence. A large pass goes on in the background.
    pub fn flush(&mut self) -> Result<Completion, OutOfMemory> {
        if self.pass.is_some() {
            self.wait_for_background_pass()?;
        }
        if let Some(pass) = self.pass.take_if(|pass| {
            pass.is_large() && self.inspection.is_none() && workers::thread_count() > 1
        }) {
            let work = |(pass, mut jobs): (PendingPass, _), has_locked: &dyn Fn()| {
                let report = pass.run(PassEnd::Flush, &mut jobs, has_locked, None);
                FinishedPass { report, jobs }
            };
            match background::start((pass, std::mem::take(&mut self.jobs)), work) {
                Ok(task) => self.background = Some(task),
                Err((pass, jobs)) => (self.pass, self.jobs) = (Some(pass), jobs),
            }
        }
        if self.pass.is_some() {
            self.end_pass(PassEnd::Flush)?;
        }
        Ok(self.background.as_ref().map(|task| task.completion.clone()).unwrap_or_default())
    }

    /// Calls `read` when the passes that have started are done, in the background if one still runs
    /// there. Nothing that this renderer does changes `image` before `read` returns.
    pub fn present(&mut self, image: Image, read: Box<dyn FnOnce() + Send>) {
        let Some(task) = &self.background else { return read() };
        self.presented = Some(image);
        task.completion.then(read);
    }

    /// Waits for the pass in the background.
    pub fn wait_for_background_pass(&mut self) -> Result<(), OutOfMemory> {
        self.presented = None;
        let Some(FinishedPass { report, jobs }) =
            self.background.take().and_then(BackgroundTask::join)
        else {
            return Ok(());
        };
        self.jobs = jobs;
        report.map(|report| self.push_report(report))
    }

    /// Collects the result of the pass in the background if it has finished, and never waits.
    pub fn poll_background_pass(&mut self) -> Result<(), OutOfMemory> {
        let is_done = self.background.as_ref().is_some_and(|task| task.completion.is_done());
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
            None => pass.run(end, &mut self.jobs, &|| (), None),
        };
        report.map(|report| self.push_report(report))
    }

    fn push_report(&mut self, report: PassReport) {
        if self.reports.len() == MAX_REPORTS {
            self.reports.pop_front();
        }
        self.reports.push_back(report);
    }
}
