//! The renderer's side of [`crate::inspection`]: it runs passes under a probe and collects events.

use super::Renderer;
use crate::resource::{CopyOnWrite, Image, TextureBinding};
use crate::scene::{
    AttachmentRole, DetailLevel, Event, Framebuffer, JobOutput, PassDetail, PassEnd, PassReport,
    Picture, StoreOp,
};
use crate::schedule::PendingPass;
use std::sync::Arc;
use std::time::Instant;
use tegula_host::OutOfMemory;

impl Renderer {
    /// Turns inspection on at `level`, or off. Turning it off drops the events that were not taken.
    pub fn inspect(&mut self, level: Option<DetailLevel>) {
        let events = self.take_events();
        self.inspection = level.map(|level| Inspection { level, events });
    }

    /// Returns the events since the last call, oldest first.
    pub fn take_events(&mut self) -> Vec<Event> {
        self.inspection.as_mut().map(|it| std::mem::take(&mut it.events)).unwrap_or_default()
    }

    /// The framebuffer of the pending pass, and the number of draws in the pass.
    pub fn pending(&self) -> Option<(&Arc<Framebuffer>, usize)> {
        self.pass.as_ref().map(|pass| (&pass.scene.framebuffer, pass.scene.draws.len()))
    }

    /// This thread's last copy on write, if it was made for the sake of the pending pass.
    pub fn take_copy(&self) -> Option<CopyOnWrite> {
        CopyOnWrite::take()
            .filter(|copy| self.pass.as_ref().is_some_and(|pass| pass.retains(copy.old)))
    }

    pub(super) fn is_timed(&self) -> bool {
        self.inspection.as_ref().is_some_and(|it| it.level == DetailLevel::Everything)
    }
}

/// A renderer's state while it is inspected.
pub(crate) struct Inspection {
    pub level: DetailLevel,
    pub events: Vec<Event>,
}

impl Inspection {
    #[cold]
    pub fn run(
        &mut self,
        pass: PendingPass,
        end: PassEnd,
        jobs: &mut Vec<JobOutput>,
    ) -> Result<PassReport, OutOfMemory> {
        let mut detail = pass.inspect(end, jobs, self.level)?;
        add_thumbnails(&mut detail);
        let report = detail.report;
        self.events.push(Event::Pass(Box::new(detail)));
        Ok(report)
    }

    #[cold]
    pub fn note_access(&mut self, image: &Image) {
        self.events.push(Event::Access(image.id()));
    }

    #[cold]
    pub fn note_textures(&mut self, textures: &[TextureBinding]) {
        for binding in textures {
            if let TextureBinding::Complete { texture, .. } = binding {
                texture.levels.iter().for_each(|level| self.note_access(level));
            }
        }
    }
}

/// Pictures the attachments that a pass has stored, if the pass was inspected in full detail.
fn add_thumbnails(pass: &mut PassDetail) {
    let (start, bounds) = (Instant::now(), pass.framebuffer.bounds());
    if pass.heat.is_none() || bounds.is_empty() {
        return;
    }
    for detail in &mut pass.attachments {
        let is_visible =
            !matches!(detail.role, AttachmentRole::Stencil | AttachmentRole::LocalStorage);
        if is_visible && detail.store_op == StoreOp::Store {
            detail.thumbnail = Picture::thumbnail(&detail.attachment, bounds).ok();
        }
    }
    pass.overhead += start.elapsed();
}
