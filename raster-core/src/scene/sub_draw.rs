//! A part of a draw whose primitives can be counted before any geometry job runs.

use super::recorded_draw::RecordedDraw;
use super::topology::PrimitiveType;
use crate::shading::Slot;
use std::sync::Arc;
use tegula_host::sync::Mutex;

/// A whole draw or, with tessellation, as many of its patches as are held at a time.
#[derive(Clone)]
pub(crate) struct SubDraw {
    pub draw: Arc<RecordedDraw>,
    pub patches: Option<Arc<Patches>>,
    /// The queue of transform feedback, for a draw that is captured as it is rasterized.
    pub capture_queue: Option<Arc<CaptureQueue>>,
}

impl SubDraw {
    pub fn primitives(&self) -> u64 {
        self.patches
            .as_ref()
            .map_or(self.draw.assembly.primitives(), |patches| patches.primitives())
    }

    pub fn own_bytes(&self) -> usize {
        self.draw.own_bytes() + self.patches.as_ref().map_or(0, |patches| patches.bytes())
    }

    /// The type of the primitives that the last stage before the rasterizer makes.
    pub fn primitive_type(&self) -> PrimitiveType {
        let program = &self.draw.program;
        match (&program.geometry, &program.tessellation) {
            (Some(geometry), _) => geometry.output,
            (None, Some(stages)) => stages.tessellator.primitive_type(),
            (None, None) => self.draw.assembly.primitive_type(),
        }
    }
}

/// Consecutive patches of a draw, as their control shader left them.
pub(crate) struct Patches {
    /// The number of the first patch, counted through all instances.
    pub first: u64,
    pub words: Vec<u32>,
    /// For each patch, the number of primitives in it and in all the patches before it.
    pub ends: Vec<u64>,
}

impl Patches {
    /// The number of the patch after the last.
    pub fn end(&self) -> u64 {
        self.first + self.ends.len() as u64
    }

    pub fn primitives(&self) -> u64 {
        self.ends.last().copied().unwrap_or(0)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..]) + size_of_val(&self.ends[..])
    }
}

/// The place where jobs, in any order, leave the primitives that transform feedback captures.
pub(crate) struct CaptureQueue {
    /// The slots of the captured words, for each target in turn.
    pub slots: Vec<Slot>,
    pub segments: Mutex<Vec<CapturedSegment>>,
}

pub(crate) struct CapturedSegment {
    /// The number of the segment's first primitive in its sub-draw.
    pub first: u64,
    pub records: Vec<u32>,
    pub corners: Vec<[u32; 3]>,
}
