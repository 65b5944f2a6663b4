//! Transform feedback, and the stages before the rasterizer when they run on their own.

use super::stages::{Feed, Workspace};
use super::{JOB_PRIMITIVES, Job, Kind};
use crate::base::workers;
use crate::scene::{CaptureTarget, Program};
use crate::schedule::pass::RecordedDraw;
use crate::shading::Slot;
use crate::simd::{Kernel, Simd, dispatch, kernel_entry};
use std::ops::Range;
use std::sync::Arc;
use tegula_host::sync::Mutex;
use tegula_shader::ir::Output;

/// The jobs whose vertices are held at a time, for each thread.
const WAVE_JOBS: u64 = 4;

/// Where jobs, in any order, leave the primitives that are to be captured.
pub(crate) struct Recorder {
    /// The words of all targets, in turn.
    pub(super) slots: Vec<Slot>,
    pub(super) segments: Mutex<Vec<Captured>>,
}

pub(super) struct Captured {
    /// The segment's first primitive in its feed.
    pub first: u64,
    pub records: Vec<u32>,
    pub corners: Vec<[u32; 3]>,
}

/// Writes whole primitives, in order, while every target has room.
pub(crate) struct Feedback<'a, 'b> {
    targets: &'a mut [CaptureTarget<'b>],
    pub recorder: Arc<Recorder>,
    pub written: usize,
}

impl<'a, 'b> Feedback<'a, 'b> {
    pub fn new(program: &Program, targets: &'a mut [CaptureTarget<'b>]) -> Self {
        let words = targets.iter().flat_map(|target| target.words.clone());
        let slots = words.map(|word| program.last_stage().output_or_zero(Output::Capture(word)));
        let recorder = Arc::new(Recorder { slots: slots.collect(), segments: Mutex::default() });
        Self { targets, recorder, written: 0 }
    }

    /// Runs the stages without a pass, as far as anything depends on them.
    pub fn run(&mut self, draw: Arc<RecordedDraw>) {
        let program = Arc::clone(&draw.program);
        let runs_all =
            program.writes_before_rasterizer() || (draw.generated.is_some() && program.amplifies());
        if !runs_all {
            draw.count_generated(draw.assembly.primitives());
        }
        let step = (JOB_PRIMITIVES / Job::weight(&program)).max(1);
        let wave = step * WAVE_JOBS * workers::thread_count() as u64;
        for feed in Feed::all(draw, None) {
            for first in (0..feed.primitives()).step_by(wave as usize) {
                if self.room(feed.kind()) == 0 && !runs_all {
                    return;
                }
                let (end, recorder) = (feed.primitives().min(first + wave), &*self.recorder);
                workers::for_each(0..(end - first).div_ceil(step) as u32, |job| {
                    let start = first + u64::from(job) * step;
                    let made = Workspace::with(|workspace| {
                        dispatch(Capture {
                            feed: &feed,
                            primitives: start..end.min(start + step),
                            recorder,
                            workspace,
                        })
                    });
                    feed.draw.count_generated(if runs_all { made } else { 0 });
                });
                self.write_recorded(feed.kind());
            }
        }
    }

    /// Takes what the recorder has, which must be all that lies before the next job to run.
    pub fn write_recorded(&mut self, kind: Kind) {
        let mut segments = std::mem::take(&mut *self.recorder.segments.lock());
        segments.sort_by_key(|segment| segment.first);
        let (corners, words) = (kind as usize, self.recorder.slots.len());
        for segment in segments {
            let kept = &segment.corners[..segment.corners.len().min(self.room(kind))];
            let vertices = kept.iter().flat_map(|primitive| &primitive[..corners]);
            for (place, &vertex) in (self.written * corners..).zip(vertices) {
                self.write_vertex(place, &segment.records[vertex as usize * words..]);
            }
            self.written += kept.len();
        }
    }

    /// In primitives.
    fn room(&self, kind: Kind) -> usize {
        let capacity = |target: &CaptureTarget| {
            target.bytes.len().checked_div(target.vertex_bytes() * kind as usize)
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

/// Gives the number of primitives that the last stage makes.
struct Capture<'a> {
    feed: &'a Feed,
    primitives: Range<u64>,
    recorder: &'a Recorder,
    workspace: &'a mut Workspace,
}

impl Kernel for Capture<'_> {
    type Output = u64;

    kernel_entry!();

    #[inline(always)]
    fn run<S: Simd>(self) -> u64 {
        let Self { feed, primitives, recorder, workspace } = self;
        workspace.run_recording::<S>(feed, primitives, 0, Some(recorder), &mut |_, _| {});
        workspace.assembled.corners.len() as u64
    }
}
