//! Transform feedback, and the stages before the rasterizer when they run on their own.

use super::stages::{StageScratch, sub_draws};
use super::{JOB_PRIMITIVES, primitive_weight};
use crate::base::workers;
use crate::scene::{CaptureQueue, CaptureTarget, PrimitiveType, Program, RecordedDraw, SubDraw};
use crate::simd::{Kernel, Simd, dispatch, kernel_entry};
use std::ops::Range;
use std::sync::Arc;
use tegula_host::sync::Mutex;
use tegula_shader::ir::Output;

/// The number of jobs for each thread whose vertices are held at a time.
const WAVE_JOBS: u64 = 4;

/// Writes whole primitives, in order, while every target has room.
pub(crate) struct TransformFeedback<'a, 'b> {
    targets: &'a mut [CaptureTarget<'b>],
    pub capture_queue: Arc<CaptureQueue>,
    pub written: usize,
}

impl<'a, 'b> TransformFeedback<'a, 'b> {
    pub fn new(program: &Program, targets: &'a mut [CaptureTarget<'b>]) -> Self {
        let words = targets.iter().flat_map(|target| target.words.clone());
        let slots = words.map(|word| program.last_stage().output_or_zero(Output::Capture(word)));
        let capture_queue =
            Arc::new(CaptureQueue { slots: slots.collect(), segments: Mutex::default() });
        Self { targets, capture_queue, written: 0 }
    }

    /// Runs the stages without a pass, as far as anything depends on them.
    pub fn run(&mut self, draw: Arc<RecordedDraw>) {
        let program = Arc::clone(&draw.program);
        let runs_all =
            program.writes_before_rasterizer() || (draw.generated.is_some() && program.amplifies());
        if !runs_all {
            draw.count_generated(draw.assembly.primitives());
        }
        let step = (JOB_PRIMITIVES / primitive_weight(&program)).max(1);
        let wave = step * WAVE_JOBS * workers::thread_count() as u64;
        for sub_draw in sub_draws(draw, None) {
            for first in (0..sub_draw.primitives()).step_by(wave as usize) {
                if self.room(sub_draw.primitive_type()) == 0 && !runs_all {
                    return;
                }
                let (end, capture_queue) =
                    (sub_draw.primitives().min(first + wave), &*self.capture_queue);
                workers::for_each(0..(end - first).div_ceil(step) as u32, |job| {
                    let start = first + u64::from(job) * step;
                    let made = StageScratch::with(|scratch| {
                        dispatch(CaptureKernel {
                            sub_draw: &sub_draw,
                            primitives: start..end.min(start + step),
                            capture_queue,
                            scratch,
                        })
                    });
                    sub_draw.draw.count_generated(if runs_all { made } else { 0 });
                });
                self.write_captured(sub_draw.primitive_type());
            }
        }
    }

    /// Writes out the queued primitives, which must be all that lie before the next job to run.
    pub fn write_captured(&mut self, primitive_type: PrimitiveType) {
        let mut segments = std::mem::take(&mut *self.capture_queue.segments.lock());
        segments.sort_by_key(|segment| segment.first);
        let (corners, words) = (primitive_type as usize, self.capture_queue.slots.len());
        for segment in segments {
            let kept = &segment.corners[..segment.corners.len().min(self.room(primitive_type))];
            let vertices = kept.iter().flat_map(|primitive| &primitive[..corners]);
            for (place, &vertex) in (self.written * corners..).zip(vertices) {
                self.write_vertex(place, &segment.records[vertex as usize * words..]);
            }
            self.written += kept.len();
        }
    }

    /// The number of primitives that still fit in every target.
    fn room(&self, primitive_type: PrimitiveType) -> usize {
        let capacity = |target: &CaptureTarget| {
            target.bytes.len().checked_div(target.vertex_bytes() * primitive_type as usize)
        };
        self.targets.iter().filter_map(capacity).min().unwrap_or(0) - self.written
    }

    fn write_vertex(&mut self, place: usize, record: &[u32]) {
        let mut record: &[u8] = bytemuck::cast_slice(record);
        for target in &mut *self.targets {
            let size = target.vertex_bytes();
            let (words, rest) = record.split_at(size);
            target.bytes[place * size..][..size].copy_from_slice(words);
            record = rest;
        }
    }
}

impl CaptureTarget<'_> {
    fn vertex_bytes(&self) -> usize {
        self.words.len() * size_of::<u32>()
    }
}

/// Captures some primitives, and returns the number of primitives that the last stage makes.
struct CaptureKernel<'a> {
    sub_draw: &'a SubDraw,
    primitives: Range<u64>,
    capture_queue: &'a CaptureQueue,
    scratch: &'a mut StageScratch,
}

impl Kernel for CaptureKernel<'_> {
    type Output = u64;

    kernel_entry!();

    #[inline(always)]
    fn run<S: Simd>(self) -> u64 {
        let Self { sub_draw, primitives, capture_queue, scratch } = self;
        scratch.run_capturing::<S>(sub_draw, primitives, 0, Some(capture_queue), &mut |_, _| {});
        scratch.assembled.corners.len() as u64
    }
}
