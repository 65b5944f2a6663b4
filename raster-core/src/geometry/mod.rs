//! The geometry phase: vertices in, binned primitives out, in jobs that run on all threads.

mod assembly;
mod bins;
mod capture;
mod clip;
mod distances;
mod fetch;
mod line;
mod point;
mod positions;
mod primitive;
mod setup;
mod sixteen;
mod stages;
mod tessellation;
mod topology;
mod triangle;
mod vertex;

pub(crate) use assembly::Assembly;
pub(crate) use capture::Feedback;
pub(crate) use positions::GROUP_STRIDE;
pub(crate) use primitive::{CompactEdges, Edge, Planes, Primitive};
pub(crate) use setup::SetupPlan;
pub(crate) use stages::Feed;
pub(crate) use tessellation::Generator;
pub(crate) use topology::Kind;

use crate::schedule::pass::PlannedDraw;

use crate::scene::{Counters, Program};
use crate::simd::{Kernel, Quad, Simd, Vector, dispatch, enter, kernel_entry};

use crate::base::scratch::Kept;
use bins::Bins;
use positions::Positions;
use setup::Setup;
use stages::Workspace;
use std::ops::Range;

/// Small enough to share a modest mesh among threads, and large enough to fill its batches.
pub(crate) const JOB_PRIMITIVES: u64 = 512;

/// How many vertices from a geometry shader count as much as one plain primitive.
const EMITTED_PER_PRIMITIVE: u64 = 8;

/// Consecutive primitives of one [`Feed`].
pub(crate) struct Segment {
    pub draw: u32,
    pub view: u32,
    pub primitives: Range<u64>,
}

/// The primitives of some segments that reach a pixel.
#[derive(Default)]
pub(crate) struct Job {
    pub primitives: Vec<Primitive>,
    pub bins: Bins,
    pub counters: Counters,
    /// Zero unless the pass is inspected.
    pub cpu_time: std::time::Duration,
    varyings: Vec<Vector>,
}

thread_local! {
    static POSITIONS: Kept<Positions> = const { Kept::new(None) };
}

impl Job {
    /// How many of [`JOB_PRIMITIVES`] each primitive of a feed takes up. This bounds a job's memory
    /// whatever a geometry shader emits.
    pub fn weight(program: &Program) -> u64 {
        program.most_emitted().div_ceil(EMITTED_PER_PRIMITIVE).max(1)
    }

    /// An estimate for a primitive of a feed that shares no vertex and is of middling size.
    pub fn bytes_per_primitive(program: &Program, tiles: usize) -> usize {
        let varyings = 3 * size_of::<Quad>() * program.outputs.varyings.len();
        (size_of::<Primitive>() + varyings + tiles / 16) * program.most_emitted().max(1) as usize
    }

    /// The memory that its last run filled.
    pub fn bytes(&self) -> usize {
        let vectors = size_of_val(&self.primitives[..]) + size_of_val(&self.varyings[..]);
        size_of::<Self>() + vectors + self.bins.bytes()
    }

    /// The memory that it holds besides.
    pub fn spare_bytes(&self) -> usize {
        (self.primitives.capacity() - self.primitives.len()) * size_of::<Primitive>()
            + (self.varyings.capacity() - self.varyings.len()) * size_of::<Vector>()
    }

    pub fn free_spare_bytes(&mut self) {
        self.primitives.shrink_to_fit();
        self.varyings.shrink_to_fit();
    }

    /// Indexed by [`Primitive::vertices`].
    #[inline(always)]
    pub fn varyings(&self) -> &[Quad] {
        bytemuck::cast_slice(&self.varyings)
    }

    pub fn run(&mut self, segments: &[Segment], draws: &[PlannedDraw]) {
        self.primitives.clear();
        self.varyings.clear();
        self.counters = Counters::default();
        crate::base::scratch::with(&POSITIONS, |positions| {
            Workspace::with(|workspace| {
                for segment in segments {
                    let draw = &draws[segment.draw as usize];
                    dispatch(SegmentKernel { job: self, workspace, positions, draw, segment });
                }
            });
        });
        self.counters.primitives_binned = self.primitives.len() as u64;
        self.bins.fill(&self.primitives, draws[segments[0].draw as usize].plan.setup.tile_rows);
    }
}

struct SegmentKernel<'a> {
    job: &'a mut Job,
    workspace: &'a mut Workspace,
    positions: &'a mut Positions,
    draw: &'a PlannedDraw,
    segment: &'a Segment,
}

impl Kernel for SegmentKernel<'_> {
    type Output = ();

    kernel_entry!();

    #[inline(always)]
    fn run<S: Simd>(self) {
        let Self { job, workspace, positions, draw: PlannedDraw { feed, plan }, segment } = self;
        let (outputs, plan) = (&feed.draw.program.outputs, &plan.setup);
        let first_quad = job.varyings().len() as u32;
        positions.clear();
        workspace.run_recording::<S>(
            feed,
            segment.primitives.clone(),
            segment.view,
            feed.recorder.as_deref(),
            &mut |registers, count| {
                enter!(
                    S,
                    #[inline(always)]
                    || positions.append::<S>((outputs, plan), registers, count, &mut job.varyings),
                );
            },
        );

        positions.distances.cull(&workspace.assembled.corners, feed.kind() as usize);
        let mut setup = Setup {
            plan,
            positions,
            draw: segment.draw,
            ids: &workspace.assembled.primitive_ids,
            layer: segment.view as u16,
            id: 0,
            survivors: 0,
            first_quad,
            groups: outputs.varyings.len() as u32,
            output: &mut job.primitives,
        };
        let corners = &workspace.assembled.corners[..];
        match feed.kind() {
            Kind::Point => corners.iter().enumerate().for_each(|(index, &[vertex, ..])| {
                setup.counted(index, vertex, |setup| setup.point(vertex));
            }),
            Kind::Line => corners.iter().enumerate().for_each(|(index, &[start, end, _])| {
                setup.counted(index, end, |setup| setup.line([start, end]));
            }),
            Kind::Triangle => enter!(
                S,
                #[inline(always)]
                || setup.triangles::<S>(corners),
            ),
        }
        feed.draw.count_generated(corners.len() as u64);
        job.counters.primitives_in += corners.len() as u64;
        job.counters.primitives_culled += corners.len() as u64 - setup.survivors;
    }
}
