//! The transform feedback of one draw.
//!
//! Captured vertices go to temporary memory first, since one buffer may be several destinations and
//! a source as well.

use crate::buffer::Buffer;
use crate::error::Result;
use crate::object::Handle;
use crate::query::{Queries, QueryCounter};
use crate::transform_feedback::TransformFeedback;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use tegula_raster::{Bytes, CaptureTarget, Draw, Framebuffer, Renderer};
use tegula_shader::ir::GeometryInput as Primitive;

/// The buffer ranges that one draw captures its vertices to.
pub struct Capture {
    destinations: Vec<Destination>,
    vertices_per_primitive: usize,
    /// The number of vertices that still fit in every destination.
    capacity: usize,
}

struct Destination {
    buffer: Handle<Buffer>,
    offset: usize,
    /// The words of each captured vertex that go to this buffer.
    words: Range<u32>,
}

fn stride(words: &Range<u32>) -> usize {
    words.len() * size_of::<u32>()
}

/// The output of a draw, before it is copied to the transform feedback buffers.
pub struct CapturedVertices {
    primitives: u64,
    /// The captured bytes of each destination.
    bytes: Vec<Bytes>,
}

impl TransformFeedback {
    /// Validates the buffers for a draw of `primitive`. Returns `None` if nothing is captured.
    #[inline]
    pub(super) fn prepare_capture(&self, primitive: Primitive) -> Result<Option<Capture>> {
        let Some(active) = self.active.as_ref().filter(|active| !active.is_paused) else {
            return Ok(None);
        };
        ensure!(
            primitive == active.primitive,
            InvalidOperation,
            "transform feedback was begun for {:?}, not {primitive:?}",
            active.primitive
        );
        let (mut destinations, mut capacity) = (Vec::new(), usize::MAX);
        for (range, words) in self.buffers.iter().zip(&active.layout) {
            let Some(handle) = &range.buffer else {
                bail!(InvalidOperation, "a transform feedback buffer was deleted");
            };
            let buffer = handle.lock();
            buffer.check_unmapped()?;
            let offset = range.bytes().start + active.vertices_written * stride(words);
            let end = range.bytes().end.min(buffer.size());
            capacity = capacity.min(end.saturating_sub(offset) / stride(words));
            destinations.push(Destination { buffer: handle.clone(), offset, words: words.clone() });
        }
        Ok(Some(Capture {
            destinations,
            vertices_per_primitive: primitive.vertices() as usize,
            capacity,
        }))
    }
}

impl Capture {
    /// Runs the draw and captures its vertices. The draw is also rasterized if `framebuffer` is
    /// given. `amplifies` says whether it has a tessellation or geometry shader.
    pub fn run(
        &self,
        renderer: &mut Renderer,
        framebuffer: Option<&Arc<Framebuffer>>,
        draw: &Draw,
        amplifies: bool,
    ) -> Result<CapturedVertices> {
        // Without amplification, each vertex completes one primitive at most.
        let drawn = draw.vertices.count as usize * draw.vertices.instances as usize;
        let max_vertices =
            if amplifies { usize::MAX } else { drawn.saturating_mul(self.vertices_per_primitive) };
        let mut bytes = Vec::new();
        for destination in &self.destinations {
            bytes
                .push(Bytes::zeroed(max_vertices.min(self.capacity) * stride(&destination.words))?);
        }
        let targets = self.destinations.iter().zip(&mut bytes);
        let targets = targets.map(|(to, bytes)| CaptureTarget { words: to.words.clone(), bytes });
        let targets = &mut Vec::from_iter(targets);
        let primitives = match framebuffer {
            Some(framebuffer) => renderer.draw_and_capture(framebuffer, draw, targets),
            None => renderer.capture(draw, targets),
        }?;
        Ok(CapturedVertices { primitives, bytes })
    }

    /// Copies the captured vertices to their buffers, and advances the offset and the query.
    pub fn store(
        &self,
        renderer: &mut Renderer,
        captured: &CapturedVertices,
        feedback: &mut TransformFeedback,
        queries: &Queries,
    ) -> Result {
        let vertices = captured.primitives as usize * self.vertices_per_primitive;
        for (Destination { buffer, offset, words }, bytes) in
            self.destinations.iter().zip(&captured.bytes)
        {
            buffer.lock().write_at(renderer, *offset, &bytes[..vertices * stride(words)])?;
        }
        if let Some(active) = &mut feedback.active {
            active.vertices_written += vertices;
        }
        if let Some(counter) = queries.counter(QueryCounter::PrimitivesWritten) {
            counter.fetch_add(captured.primitives, Ordering::Relaxed);
        }
        Ok(())
    }
}
