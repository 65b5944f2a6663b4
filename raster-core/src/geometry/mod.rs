//! The geometry phase: vertices in, binned primitives out, in jobs that run on all threads.

mod assembly;
mod bins;
mod capture;
mod clip;
mod fetch;
mod line;
mod point;
mod primitive;
mod setup;
mod topology;
mod triangle;
mod vertex;

pub(crate) use assembly::Assembly;
pub(crate) use capture::capture;
pub(crate) use primitive::{Edge, Primitive};
pub(crate) use setup::SetupPlan;
pub(crate) use vertex::GROUP_STRIDE;

use crate::pass::PlannedDraw;
use crate::shading::Machine;
use crate::simd::{Kernel, Quad, Simd, Vector, dispatch};
use crate::{Counters, Program};
use assembly::Assembled;
use bins::Bins;
use setup::Setup;
use std::cell::RefCell;
use std::ops::Range;
use topology::Kind;
use vertex::Positions;

/// Small enough to share a modest mesh among threads, and large enough to fill its batches.
pub(crate) const JOB_PRIMITIVES: u64 = 512;

/// Consecutive primitives of one draw, counted through all its instances.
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
    varyings: Vec<Vector>,
}

/// What a thread needs while it runs a job.
#[derive(Default)]
struct Scratch {
    machine: Machine,
    assembled: Assembled,
    positions: Positions,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

impl Job {
    /// An estimate for a primitive that shares no vertex and is of middling size.
    pub fn bytes_per_primitive(program: &Program, tiles: usize) -> usize {
        size_of::<Primitive>() + 3 * size_of::<Quad>() * program.vertex.varyings.len() + tiles / 16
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
        crate::scratch::with(&SCRATCH, |scratch| {
            for segment in segments {
                let draw = &draws[segment.draw as usize];
                draw.recorded.assembly.assemble(segment.primitives.clone(), &mut scratch.assembled);
                scratch.assembled.view = segment.view;
                dispatch(SegmentKernel { job: self, scratch, draw, number: segment.draw });
            }
        });
        self.counters.primitives_binned = self.primitives.len() as u64;
        self.bins.fill(&self.primitives, draws[segments[0].draw as usize].plan.setup.tile_rows);
    }
}

struct SegmentKernel<'a> {
    job: &'a mut Job,
    scratch: &'a mut Scratch,
    draw: &'a PlannedDraw,
    number: u32,
}

impl Kernel for SegmentKernel<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self) {
        let Scratch { machine, assembled, positions } = self.scratch;
        let (draw, plan) = (&*self.draw.recorded, &self.draw.plan.setup);
        let first_quad = self.job.varyings().len() as u32;
        vertex::shade::<S>(draw, plan, assembled, machine, positions, &mut self.job.varyings);

        let mut setup = Setup {
            plan,
            positions,
            draw: self.number,
            layer: assembled.view as u16,
            id: 0,
            survivors: 0,
            first_quad,
            groups: draw.program.vertex.varyings.len() as u32,
            output: &mut self.job.primitives,
        };
        let corners = &assembled.corners[..];
        match draw.assembly.kind() {
            Kind::Point => {
                corners.iter().for_each(|&[vertex, ..]| setup.counted(|setup| setup.point(vertex)))
            }
            Kind::Line => corners
                .iter()
                .for_each(|&[start, end, _]| setup.counted(|setup| setup.line([start, end]))),
            Kind::Triangle => S::enter(
                #[inline(always)]
                || setup.triangles::<S>(corners),
            ),
        }
        self.job.counters.primitives_in += corners.len() as u64;
        self.job.counters.primitives_culled += corners.len() as u64 - setup.survivors;
    }
}
