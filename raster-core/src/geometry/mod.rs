//! The geometry phase: vertices in, binned primitives out, in jobs that run on all threads.
//!
//! [`run_job`] takes each of a job's segments through these steps:
//!
//! 1. `assembly` finds the vertices that the primitives use.
//! 2. `stages` shades them, with `vertex_fetch`, `vertex` and `tessellation`.
//! 3. `positions` projects them and lays out their varyings, and `distances` keeps their clip and
//!    cull distances.
//! 4. `point`, `line`, `triangle` and `triangle_simd` cull and set up the primitives. `setup` has
//!    what they share, and `clip` clips triangles.
//! 5. `binning` sorts the job's primitives by tile.
//!
//! `transform_feedback` captures the vertices of step 2, with or without a render pass.

mod assembly;
mod binning;
mod clip;
mod distances;
mod line;
mod point;
mod positions;
mod setup;
mod stages;
mod tessellation;
mod transform_feedback;
mod triangle;
mod triangle_simd;
mod vertex;
mod vertex_fetch;

pub(crate) use stages::sub_draws;
pub(crate) use transform_feedback::TransformFeedback;

use crate::base::{ScratchSlot, with_scratch};
use crate::scene::{Counters, JobOutput, PassDraw, Primitive, PrimitiveType, Program, Segment};
use crate::simd::{Kernel, Quad, Simd, dispatch, enter, kernel_entry};
use positions::Positions;
use setup::Setup;
use stages::StageScratch;

/// A job is small enough to share a modest mesh among threads, and large enough to fill its
/// batches.
pub(crate) const JOB_PRIMITIVES: u64 = 512;

/// How many vertices from a geometry shader count as much as one plain primitive.
const EMITTED_PER_PRIMITIVE: u64 = 8;

thread_local! {
    static POSITIONS: ScratchSlot<Positions> = const { ScratchSlot::new(None) };
}

/// How many of [`JOB_PRIMITIVES`] each primitive of a sub-draw takes up. This bounds a job's memory
/// whatever a geometry shader emits.
pub(crate) fn primitive_weight(program: &Program) -> u64 {
    program.max_emitted_vertices().div_ceil(EMITTED_PER_PRIMITIVE).max(1)
}

/// Estimates a job's output for a primitive that shares no vertex and is of middling size.
pub(crate) fn bytes_per_primitive(program: &Program, tiles: usize) -> usize {
    let varyings = 3 * size_of::<Quad>() * program.outputs.varyings.len();
    (size_of::<Primitive>() + varyings + tiles / 16)
        * program.max_emitted_vertices().max(1) as usize
}

/// Shades, sets up and bins the primitives of `segments`, replacing what `job` held.
pub(crate) fn run_job(job: &mut JobOutput, segments: &[Segment], draws: &[PassDraw]) {
    job.primitives.clear();
    job.varyings.clear();
    job.counters = Counters::default();
    with_scratch(&POSITIONS, |positions| {
        StageScratch::with(|scratch| {
            for segment in segments {
                let draw = &draws[segment.draw as usize];
                dispatch(SegmentKernel { job, scratch, positions, draw, segment });
            }
        });
    });
    job.counters.primitives_binned = job.primitives.len() as u64;
    job.bins.fill(&job.primitives, draws[segments[0].draw as usize].pipeline.setup.tile_rows);
}

struct SegmentKernel<'a> {
    job: &'a mut JobOutput,
    scratch: &'a mut StageScratch,
    positions: &'a mut Positions,
    draw: &'a PassDraw,
    segment: &'a Segment,
}

impl Kernel for SegmentKernel<'_> {
    type Output = ();

    kernel_entry!();

    #[inline(always)]
    fn run<S: Simd>(self) {
        let Self { job, scratch, positions, draw: PassDraw { sub_draw, pipeline }, segment } = self;
        let (outputs, constants) = (&sub_draw.draw.program.outputs, &pipeline.setup);
        let first_quad = job.varyings().len() as u32;
        positions.clear();
        scratch.run_capturing::<S>(
            sub_draw,
            segment.primitives.clone(),
            segment.view,
            sub_draw.capture_queue.as_deref(),
            &mut |registers, count| {
                enter!(
                    S as positions,
                    #[inline(always)]
                    || {
                        positions.append::<S>(
                            outputs,
                            constants,
                            registers,
                            count,
                            &mut job.varyings,
                        )
                    },
                );
            },
        );

        positions.distances.cull(&scratch.assembled.corners, sub_draw.primitive_type() as usize);
        let mut setup = Setup {
            constants,
            positions,
            draw: segment.draw,
            ids: &scratch.assembled.primitive_ids,
            layer: segment.view as u16,
            id: 0,
            survivors: 0,
            first_quad,
            groups: outputs.varyings.len() as u32,
            output: &mut job.primitives,
        };
        let corners = &scratch.assembled.corners[..];
        match sub_draw.primitive_type() {
            PrimitiveType::Point => {
                corners.iter().enumerate().for_each(|(index, &[vertex, ..])| {
                    setup.set_up_counted(index, vertex, |setup| setup.point(vertex));
                })
            }
            PrimitiveType::Line => {
                corners.iter().enumerate().for_each(|(index, &[start, end, _])| {
                    setup.set_up_counted(index, end, |setup| setup.line([start, end]));
                })
            }
            PrimitiveType::Triangle => enter!(
                S as triangles,
                #[inline(always)]
                || setup.triangles::<S>(corners),
            ),
        }
        sub_draw.draw.count_generated(corners.len() as u64);
        job.counters.primitives_in += corners.len() as u64;
        job.counters.primitives_culled += corners.len() as u64 - setup.survivors;
    }
}
