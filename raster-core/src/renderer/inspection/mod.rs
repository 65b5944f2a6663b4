//! A closer look at what a renderer does, for the frame report and the advice.
//!
//! While a renderer is inspected no pass runs in the background, and each leaves an [`Event`].
//! Otherwise each probe is one untaken branch a draw, a run of fragments or a batch of lookups.

mod copies;
mod detail;
mod picture;
mod stopwatch;

pub use copies::Copied;
pub use detail::*;
pub use picture::{Picture, picture};
pub(crate) use stopwatch::Stopwatch;

use crate::geometry::Job;
use crate::resource::{Image, ImageId, TextureBinding};
use crate::scene::{PassEnd, PassReport};
use crate::schedule::pass::Pass;
use std::time::Duration;
use tegula_host::OutOfMemory;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DetailLevel {
    /// What each draw and attachment adds to the counters.
    Counts,
    /// Also times, heat maps and thumbnails.
    Everything,
}

/// They come in the order in which they happened.
pub enum Event {
    Pass(Box<PassDetail>),
    Dispatch {
        invocations: u64,
        cpu_time: Duration,
    },
    /// A shader or a transfer is about to reach the image, after any pass that renders to it.
    Access(ImageId),
}

pub(crate) struct Inspection {
    pub depth: DetailLevel,
    pub events: Vec<Event>,
}

impl Inspection {
    #[cold]
    pub fn run(
        &mut self,
        pass: Pass,
        end: PassEnd,
        jobs: &mut Vec<Job>,
    ) -> Result<PassReport, OutOfMemory> {
        let detail = pass.inspect(end, jobs, self.depth)?;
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
