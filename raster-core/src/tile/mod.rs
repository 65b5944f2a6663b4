//! The tile phase: each tile replays the pass in memory that stays in cache.
//!
//! A tile is 16x16 blocks, and a block is one vector: 4x4 pixels, as four 2x2 quads.
//! [`render_tiles`] gives each tile to `replay`, which applies each `clear` and takes draws through
//! these steps:
//!
//! 1. `raster` finds each primitive's `coverage`, and runs the early tests of `depth_stencil`.
//! 2. The fragments wait in the `queue`, where opaque ones remove those beneath them.
//! 3. `shade` gathers them into a `batch` and runs the shader. Its inputs come from `interpolate`,
//!    `built_ins` and `framebuffer_fetch`.
//! 4. `merge` writes the colours, after `blend` or `advanced_blend`.
//!
//! `tile_buffer` is the tile's memory. `load_store` and `resolve` move it to and from the
//! `locked_images`. `probe` measures an inspected pass, and `visibility` predicts for the shader
//! report how a shader affects steps 1 and 2.

mod advanced_blend;
mod batch;
mod blend;
mod built_ins;
mod clear;
mod coverage;
mod depth_stencil;
mod framebuffer_fetch;
mod interpolate;
mod load_store;
mod locked_images;
mod merge;
mod probe;
mod queue;
mod raster;
mod replay;
mod resolve;
mod shade;
mod tile_buffer;
mod visibility;

pub(crate) use locked_images::LockedImages;
pub(crate) use probe::{PassProbe, SurfaceTraffic};
pub use visibility::{DepthTiming, Visibility};

use crate::base::{ScratchSlot, with_scratch, workers};
use crate::scene::{Counters, JobOutput, RenderPass};
use crate::shading::Machine;
use crate::simd::{Vector, dispatch};
use probe::TileProbe;
use queue::FragmentQueue;
use replay::TileReplay;
use tegula_host::sync::Mutex;
use tile_buffer::TileBuffer;

/// The column of each lane's pixel within its block. [`LANE_Y`] has the row.
const LANE_X: Vector = Vector([0, 1, 0, 1, 2, 3, 2, 3, 0, 1, 0, 1, 2, 3, 2, 3]);
const LANE_Y: Vector = Vector([0, 0, 1, 1, 0, 0, 1, 1, 2, 2, 3, 3, 2, 2, 3, 3]);

#[derive(Default)]
struct TileScratch {
    buffer: TileBuffer,
    queue: FragmentQueue,
    machine: Machine,
    probe: Option<Box<TileProbe>>,
}

thread_local! {
    static SCRATCH: ScratchSlot<TileScratch> = const { ScratchSlot::new(None) };
}

/// Renders every tile of a pass on all threads, and returns the sum of their counters.
pub(crate) fn render_tiles(
    pass: &RenderPass,
    jobs: &[JobOutput],
    mut images: LockedImages,
    probe: Option<&Mutex<PassProbe>>,
) -> Counters {
    let counters = Mutex::new(Counters::default());

    let wants_heat = probe.map(|probe| probe.lock().heat.is_some());
    workers::for_each(images.tiles(), |mut images| {
        with_scratch(&SCRATCH, |scratch| {
            (scratch.probe, scratch.machine.minified) = (wants_heat.map(TileProbe::new), None);
            dispatch(TileReplay { pass, jobs, images: &mut images, scratch, sources: Vec::new() });
            if let Some((probe, tile)) = probe.zip(scratch.probe.as_ref()) {
                probe.lock().add(tile, &images, &scratch.buffer);
            }
            *counters.lock() += scratch.buffer.counters;
        });
    });
    counters.into_inner()
}
