//! The transform feedback of a draw.

use super::DrawCall;
use crate::buffer::Buffer;
use crate::error::Result;
use crate::object::Handle;
use crate::program::Executable;
use crate::query::{Counted, Queries};
use crate::transform_feedback::TransformFeedback;
use std::ops::Range;
use std::sync::atomic::Ordering;
use tegula_raster::{Bytes, CaptureTarget, Draw, Renderer, Topology};

/// Where the vertices of one draw go.
pub struct Capture {
    destinations: Vec<Destination>,
    vertices_per_primitive: usize,
    vertices: usize,
}

struct Destination {
    buffer: Handle<Buffer>,
    offset: usize,
    words: Range<u32>,
}

impl Destination {
    fn stride(&self) -> usize {
        self.words.len() * size_of::<u32>()
    }
}

impl TransformFeedback {
    /// Checks a draw against the rules of ES 3.0, section 2.15.2. `None` if nothing is captured.
    #[inline]
    pub(super) fn plan_capture(
        &self,
        call: &DrawCall,
        program: &Executable,
    ) -> Result<Option<Capture>> {
        let Some(active) = self.active.as_ref().filter(|active| !active.is_paused) else {
            return Ok(None);
        };
        ensure!(call.indices.is_none(), InvalidOperation, "an indexed draw cannot be captured");
        ensure!(
            call.topology == active.primitive,
            InvalidOperation,
            "transform feedback was begun for {:?}",
            active.primitive
        );
        let vertices_per_primitive = match active.primitive {
            Topology::Points => 1,
            Topology::Lines => 2,
            _ => 3,
        };
        let primitives = call.count as usize / vertices_per_primitive * call.instances as usize;
        let vertices = primitives * vertices_per_primitive;

        let mut destinations = Vec::new();
        for (range, words) in self.buffers.iter().zip(&program.capture_layout) {
            let Some(buffer) = range.buffer.clone() else {
                bail!(InvalidOperation, "a transform feedback buffer was deleted");
            };
            let mut destination = Destination { buffer, offset: 0, words: words.clone() };
            destination.offset =
                range.bytes().start + active.vertices_written * destination.stride();
            let buffer = destination.buffer.lock();
            buffer.check_unmapped()?;
            let end = range.bytes().end.min(buffer.size());
            let room = end.saturating_sub(destination.offset) / destination.stride();
            ensure!(
                vertices <= room,
                InvalidOperation,
                "a transform feedback buffer has room for {room} vertices, not {vertices}"
            );
            drop(buffer);
            destinations.push(destination);
        }
        Ok(Some(Capture { destinations, vertices_per_primitive, vertices }))
    }
}

impl Capture {
    /// The vertices pass through memory of their own, since one buffer may be several destinations.
    pub fn run(
        self,
        renderer: &mut Renderer,
        draw: &Draw,
        feedback: &mut TransformFeedback,
        queries: &Queries,
    ) -> Result {
        let mut records = Vec::new();
        for destination in &self.destinations {
            records.push(Bytes::zeroed(self.vertices * destination.stride())?);
        }
        let targets = self.destinations.iter().zip(&mut records);
        let targets = targets.map(|(to, bytes)| CaptureTarget { words: to.words.clone(), bytes });
        let primitives = renderer.capture(draw, &mut Vec::from_iter(targets))?;
        let vertices = primitives as usize * self.vertices_per_primitive;

        for (destination, bytes) in self.destinations.iter().zip(&records) {
            let bytes = &bytes[..vertices * destination.stride()];
            destination.buffer.lock().store(destination.offset, bytes)?;
        }
        if let Some(active) = &mut feedback.active {
            active.vertices_written += vertices;
        }
        if let Some(counter) = queries.counter(Counted::PrimitivesWritten) {
            counter.fetch_add(primitives, Ordering::Relaxed);
        }
        Ok(())
    }
}
