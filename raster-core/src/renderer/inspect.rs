//! What a renderer tells [`crate::renderer::inspection`].

use super::Renderer;
use crate::renderer::inspection::{Copied, DetailLevel, Event, Inspection};
use crate::scene::Framebuffer;
use std::sync::Arc;

impl Renderer {
    pub fn inspect(&mut self, depth: Option<DetailLevel>) {
        let events = self.take_events();
        self.inspection = depth.map(|depth| Inspection { depth, events });
    }

    pub fn take_events(&mut self) -> Vec<Event> {
        self.inspection.as_mut().map(|it| std::mem::take(&mut it.events)).unwrap_or_default()
    }

    /// What the pending pass renders to, and how many draws it has.
    pub fn pending(&self) -> Option<(&Arc<Framebuffer>, usize)> {
        self.pass.as_ref().map(|pass| (&pass.framebuffer, pass.draws.len()))
    }

    /// This thread's last copy on write, if it was made for the sake of the pending pass.
    pub fn take_copy(&self) -> Option<Copied> {
        Copied::take().filter(|copy| self.pass.as_ref().is_some_and(|pass| pass.retains(copy.old)))
    }

    pub(super) fn is_timed(&self) -> bool {
        self.inspection.as_ref().is_some_and(|it| it.depth == DetailLevel::Everything)
    }
}
