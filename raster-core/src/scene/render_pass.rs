//! A render pass: the clears and draws recorded for one framebuffer.

use super::clear::PackedClear;
use super::framebuffer::Framebuffer;
use super::pipeline::Pipeline;
use super::sub_draw::SubDraw;
use super::surfaces::{SurfaceSet, Surfaces};
use std::ops::Range;
use std::sync::Arc;

/// Everything that the geometry jobs and the tiles read. It does not change while they run.
pub(crate) struct RenderPass {
    pub framebuffer: Arc<Framebuffer>,
    pub surfaces: Surfaces,
    /// The commands that every tile replays, in order.
    pub commands: Vec<Command>,
    pub draws: Vec<PassDraw>,
    pub segments: Vec<Segment>,
    /// The range of `segments` that each geometry job takes. Many small draws share one job.
    pub jobs: Vec<Range<usize>>,
    /// The surfaces that the pass changes or invalidates.
    pub written: SurfaceSet,
    /// The surfaces that the draws read.
    pub read: SurfaceSet,
}

/// One step of a pass, which every tile replays.
pub(crate) enum Command {
    Clear(PackedClear),
    Invalidate(SurfaceSet),
    /// Draws the primitives of these geometry jobs, in order.
    Draw(Range<usize>),
}

/// A sub-draw in a pass, with the pipeline that draws it.
pub(crate) struct PassDraw {
    pub sub_draw: SubDraw,
    pub pipeline: Arc<Pipeline>,
}

/// Consecutive primitives of one [`SubDraw`].
pub(crate) struct Segment {
    pub draw: u32,
    pub view: u32,
    pub primitives: Range<u64>,
}

impl RenderPass {
    pub fn new(framebuffer: &Arc<Framebuffer>) -> Self {
        Self {
            framebuffer: Arc::clone(framebuffer),
            surfaces: Surfaces::new(framebuffer),
            commands: Vec::new(),
            draws: Vec::new(),
            segments: Vec::new(),
            jobs: Vec::new(),
            written: SurfaceSet::EMPTY,
            read: SurfaceSet::EMPTY,
        }
    }
}
