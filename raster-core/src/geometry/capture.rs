//! Runs the stages before the rasterizer on their own: for transform feedback, and for their
//! effects and their count of primitives when nothing is rasterized.

use super::stages::{Feed, Workspace, append_records};
use super::{JOB_PRIMITIVES, Job};
use crate::pass::RecordedDraw;
use crate::shading::Slot;
use crate::simd::{Kernel, Simd, dispatch};
use crate::{CaptureTarget, workers};
use std::ops::Range;
use std::sync::Arc;
use tegula_shader::ir::Output;

/// The jobs whose vertices are held at a time, for each thread.
const WAVE_JOBS: usize = 4;

/// Writes as many whole primitives as every target has room for, and returns their number.
pub(crate) fn capture(draw: Arc<RecordedDraw>, targets: &mut [CaptureTarget]) -> u64 {
    let program = Arc::clone(&draw.program);
    let words = targets.iter().flat_map(|target| target.words.clone());
    let slots: Vec<_> =
        words.map(|word| program.last_stage().output_or_zero(Output::Capture(word))).collect();
    let must_run_all =
        program.writes_before_rasterizer() || (draw.generated.is_some() && program.amplifies());
    if !must_run_all {
        draw.count_generated(draw.assembly.primitives());
    }

    let step = (JOB_PRIMITIVES / Job::weight(&program)).max(1);
    let mut written = 0;
    for feed in Feed::all(draw) {
        let corners = feed.kind() as usize;
        let room = |target: &CaptureTarget| {
            target.bytes.len().checked_div(target.vertex_bytes() * corners)
        };
        let capacity = targets.iter().filter_map(room).min().unwrap_or(0);
        let end = feed.primitives();
        let mut starts = (0..end).step_by(step as usize).peekable();
        while starts.peek().is_some() {
            if written == capacity && !must_run_all {
                return written as u64;
            }
            let wave = starts.by_ref().take(WAVE_JOBS * workers::thread_count());
            let mut jobs: Vec<_> =
                wave.map(|start| (start..end.min(start + step), Captured::default())).collect();
            workers::for_each(jobs.iter_mut(), |(primitives, captured)| {
                Workspace::with(|workspace| {
                    dispatch(Capture {
                        feed: &feed,
                        primitives: primitives.clone(),
                        slots: &slots,
                        captured,
                        workspace,
                    });
                });
            });
            for (_, captured) in &jobs {
                if must_run_all {
                    feed.draw.count_generated(captured.corners.len() as u64);
                }
                let kept = &captured.corners[..captured.corners.len().min(capacity - written)];
                let vertices = kept.iter().flat_map(|primitive| &primitive[..corners]);
                for (place, &vertex) in (written * corners..).zip(vertices) {
                    write_vertex(
                        targets,
                        place,
                        &captured.records[vertex as usize * slots.len()..],
                    );
                }
                written += kept.len();
            }
        }
    }
    written as u64
}

fn write_vertex(targets: &mut [CaptureTarget], place: usize, record: &[u32]) {
    let mut record: &[u8] = bytemuck::cast_slice(record);
    for target in targets {
        let size = target.vertex_bytes();
        let (words, rest) = record.split_at(size);
        target.bytes[place * size..][..size].copy_from_slice(words);
        record = rest;
    }
}

impl CaptureTarget<'_> {
    fn vertex_bytes(&self) -> usize {
        self.words.len() * size_of::<u32>()
    }
}

#[derive(Default)]
struct Captured {
    records: Vec<u32>,
    corners: Vec<[u32; 3]>,
}

struct Capture<'a> {
    feed: &'a Feed,
    primitives: Range<u64>,
    slots: &'a [Slot],
    captured: &'a mut Captured,
    workspace: &'a mut Workspace,
}

impl Kernel for Capture<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self) {
        let Self { feed, primitives, slots, captured, workspace } = self;
        workspace.run::<S>(feed, primitives, 0, &mut |registers, count| {
            append_records(&mut captured.records, slots, registers, count);
        });
        captured.corners.clone_from(&workspace.assembled.corners);
    }
}
