//! The tile phase: each tile replays the pass in memory that stays in cache.
//!
//! A tile is 16x16 blocks, and a block is one vector: 4x4 pixels, as four 2x2 quads.

mod advanced_blend;
mod batch;
mod blend;
mod blocks;
mod built_ins;
mod clear;
mod coverage;
mod depth_stencil;
mod fetch;
mod helpers;
mod images;
mod interpolate;
mod memory;
mod merge;
mod plan;
mod probe;
mod queue;
mod raster;
mod replay;
mod resolve;
mod rows;
mod samples;
mod shade;
mod stage;
mod surfaces;
mod visibility;

pub(crate) use blocks::lanes_within;
pub(crate) use clear::ClearPlan;
pub(crate) use images::LockedImages;
pub(crate) use plan::FragmentPlan;
pub(crate) use probe::{PassProbe, Traffic};
pub use samples::sample_position;
pub(crate) use stage::FragmentStage;
pub(crate) use surfaces::{SurfaceSet, Surfaces};
pub use visibility::{DepthTiming, Visibility};

use crate::base::{Rect, workers};
use crate::geometry::Job;
use crate::scene::Counters;
use crate::schedule::pass::Pass;
use crate::shading::Machine;
use crate::simd::{Vector, dispatch};

use crate::base::scratch::Kept;
use memory::TileMemory;
use probe::TileProbe;
use queue::Queue;
use replay::Replay;
use tegula_host::sync::Mutex;

pub(crate) const TILE_SIZE: i32 = 64;
const BLOCK_SIZE: i32 = 4;
const BLOCKS_ACROSS: usize = (TILE_SIZE / BLOCK_SIZE) as usize;
const TILE_BLOCKS: usize = BLOCKS_ACROSS * BLOCKS_ACROSS;

/// Where in its block each lane's pixel lies.
const LANE_X: Vector = Vector([0, 1, 0, 1, 2, 3, 2, 3, 0, 1, 0, 1, 2, 3, 2, 3]);
const LANE_Y: Vector = Vector([0, 0, 1, 1, 0, 0, 1, 1, 2, 2, 3, 3, 2, 2, 3, 3]);

#[inline(always)]
pub(crate) fn tile_bounds(column: i32, row: i32) -> Rect {
    let (left, bottom) = (column * TILE_SIZE, row * TILE_SIZE);
    Rect { left, bottom, right: left + TILE_SIZE, top: bottom + TILE_SIZE }
}

#[derive(Default)]
struct Scratch {
    memory: TileMemory,
    queue: Queue,
    machine: Machine,
    probe: Option<Box<TileProbe>>,
}

thread_local! {
    static SCRATCH: Kept<Scratch> = const { Kept::new(None) };
}

pub(crate) fn render(
    pass: &Pass,
    jobs: &[Job],
    mut images: LockedImages,
    probe: Option<&Mutex<PassProbe>>,
) -> Counters {
    let counters = Mutex::new(Counters::default());

    let wants_heat = probe.map(|probe| probe.lock().heat.is_some());
    workers::for_each(images.tiles(), |mut images| {
        crate::base::scratch::with(&SCRATCH, |scratch| {
            (scratch.probe, scratch.machine.minified) = (wants_heat.map(TileProbe::new), None);
            dispatch(Replay { pass, jobs, images: &mut images, scratch, sources: Vec::new() });
            if let Some((probe, tile)) = probe.zip(scratch.probe.as_ref()) {
                probe.lock().add(tile, &images, &scratch.memory);
            }
            *counters.lock() += scratch.memory.counters;
        });
    });
    counters.into_inner()
}
