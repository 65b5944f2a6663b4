//! Watches the tiles of an inspected pass.

use super::locked_images::TileImages;
use super::queue::BlockFragments;
use super::tile_buffer::TileBuffer;
use super::{LANE_X, LANE_Y};
use crate::base::{BLOCK_SIZE, Rect, Stopwatch, TILE_BLOCKS, TILE_SIZE, block_at};
use crate::sampling::MinifiedCounts;
use crate::scene::{
    Counters, DetailLevel, FragmentWork, HeatMaps, Lookups, MAX_SURFACES, Picture, RecordedDraw,
    SurfaceSet, Surfaces,
};
use crate::shading::Machine;
use crate::simd::{LANES, set_bits};
use std::time::Duration;

/// The measurements of a pass, summed over all tiles.
pub(crate) struct PassProbe {
    /// The work of each of the pass's draws.
    pub draws: Vec<FragmentWork>,
    /// The loads and stores of each of the pass's surfaces.
    pub traffic: Vec<SurfaceTraffic>,
    pub heat: Option<HeatMaps>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct SurfaceTraffic {
    pub bytes_loaded: u64,
    pub bytes_stored: u64,
    /// The number of tiles that were stored with no regard to what they held.
    pub replaced_tiles: usize,
}

/// The loads and stores of each surface in one tile.
#[derive(Clone, Copy)]
pub(super) struct TileTraffic {
    /// The surfaces whose old contents mattered, though those may have been known without a load.
    pub needed: SurfaceSet,
    /// The bytes loaded of each surface. `stored` has the bytes stored.
    pub loaded: [u64; MAX_SURFACES],
    pub stored: [u64; MAX_SURFACES],
}

impl TileTraffic {
    pub const NONE: Self = Self { needed: SurfaceSet::EMPTY, loaded: [0; _], stored: [0; _] };
}

pub(super) struct TileProbe {
    /// The work in this tile, by the index of the draw. A draw may come up several times.
    draws: Vec<(u32, FragmentWork)>,
    /// The fragments that passed in each pixel, block by block. It is empty without heat maps.
    overdraw: Vec<[u16; LANES]>,
    stopwatch: Stopwatch,
    time: Duration,
    /// The counters and the time at which the present run of fragments began to be shaded.
    before_shading: (Counters, Stopwatch),
}

impl TileProbe {
    #[cold]
    pub fn new(wants_heat: bool) -> Box<Self> {
        let stopwatch = Stopwatch::of_thread(wants_heat);
        let overdraw = vec![[0; LANES]; if wants_heat { TILE_BLOCKS } else { 0 }];
        let before_shading = (Counters::default(), stopwatch);
        Box::new(Self {
            draws: Vec::new(),
            overdraw,
            stopwatch,
            time: Duration::ZERO,
            before_shading,
        })
    }

    #[cold]
    pub fn rasterized(
        &mut self,
        draw: u32,
        sample: Option<usize>,
        passed: &[BlockFragments],
        failed: u64,
    ) {
        // Where each sample is drawn on its own, the first stands for the pixel.
        if !self.overdraw.is_empty() && sample.unwrap_or(0) == 0 {
            for covered in passed {
                let counts = &mut self.overdraw[usize::from(covered.block)];
                for lane in set_bits(covered.lanes.into()) {
                    counts[lane] = counts[lane].saturating_add(1);
                }
            }
        }
        let work = self.work_of(draw);
        work.failed += failed;
        work.passed += passed.iter().map(|it| u64::from(it.lanes.count_ones())).sum::<u64>();
    }

    #[cold]
    pub fn start_shading(&mut self, counters: Counters, machine: &mut Machine) {
        machine.minified = Some(Vec::new());
        self.before_shading = (counters, Stopwatch::of_thread(!self.overdraw.is_empty()));
    }

    #[cold]
    pub fn end_shading(
        &mut self,
        number: u32,
        draw: &RecordedDraw,
        counters: Counters,
        machine: &mut Machine,
    ) {
        let (before, stopwatch) = self.before_shading;
        let work = self.work_of(number);
        work.shading_time += stopwatch.elapsed();
        work.shaded += counters.fragments_shaded - before.fragments_shaded;
        work.texel_bytes += counters.texel_bytes - before.texel_bytes;
        for lookups in machine.minified.take().into_iter().flatten() {
            let (address, MinifiedCounts { count, minified }) =
                (lookups.texture_address, lookups.counts);
            if let Some(slot) = draw.texture_addresses().position(|it| it == address) {
                work.add_lookups(Lookups { slot, count, minified });
            }
        }
    }

    /// Ends the tile's time. Storing is left out of it, because the first tile of each row of a new
    /// image would pay for the page faults of the whole row.
    #[cold]
    pub fn stop(&mut self) {
        self.time = self.stopwatch.elapsed();
    }

    fn work_of(&mut self, draw: u32) -> &mut FragmentWork {
        if self.draws.last().is_none_or(|&(last, _)| last != draw) {
            self.draws.push((draw, FragmentWork::default()));
        }
        &mut self.draws.last_mut().expect("there is one by now").1
    }

    fn overdraw_at(&self, x: i32, y: i32) -> u16 {
        let place = [x, y].map(|it| (it % BLOCK_SIZE) as u32);
        let lane = (0..LANES).find(|&lane| [LANE_X.0[lane], LANE_Y.0[lane]] == place);
        self.overdraw[usize::from(block_at(x / BLOCK_SIZE, y / BLOCK_SIZE))][lane.unwrap_or(0)]
    }
}

impl PassProbe {
    pub fn new(surfaces: &Surfaces, draws: usize, level: DetailLevel) -> Self {
        let [width, height] = Picture::<u16>::size_for(surfaces.bounds);
        let heat = || HeatMaps {
            overdraw: Picture::blank(width, height),
            max_overdraw: 0,
            tile_size: TILE_SIZE as u32,
            tile_times: Picture::blank(surfaces.tiles_across() as u32, surfaces.tile_rows() as u32),
        };
        Self {
            draws: vec![FragmentWork::default(); draws],
            traffic: vec![SurfaceTraffic::default(); surfaces.list.len()],
            heat: (level == DetailLevel::Everything).then(heat),
        }
    }

    #[cold]
    pub(super) fn add(&mut self, tile: &TileProbe, images: &TileImages, buffer: &TileBuffer) {
        if let Some(heat) = &mut self.heat {
            let most = tile.overdraw.as_flattened().iter().max();
            heat.max_overdraw = heat.max_overdraw.max(most.copied().unwrap_or(0));
            if images.layer == 0 {
                let [column, row] = images.bin.map(i32::cast_unsigned);
                heat.tile_times.set(column, row, tile.time);
                sample_overdraw(tile, images.bounds, images.surfaces.bounds, &mut heat.overdraw);
            }
        }
        for (draw, work) in &tile.draws {
            self.draws[*draw as usize].add(work);
        }
        let TileTraffic { needed, loaded, stored } = buffer.traffic;
        for (index, traffic) in self.traffic.iter_mut().enumerate() {
            traffic.bytes_loaded += loaded[index];
            traffic.bytes_stored += stored[index];
            traffic.replaced_tiles += usize::from(stored[index] > 0 && !needed.contains(index));
        }
    }
}

/// Fills the pixels of `map` that stand for pixels of this tile.
fn sample_overdraw(tile: &TileProbe, bounds: Rect, whole: Rect, map: &mut Picture<u16>) {
    let places = |start: i32, end: i32, pixels: u32, side: u32| {
        let first_at = |pixel: i32| (pixel as u32 * side).div_ceil(pixels);
        (first_at(start)..first_at(end)).map(move |at| (at, (at * pixels / side) as i32 - start))
    };
    for (row, y) in places(bounds.bottom, bounds.top, whole.height(), map.height) {
        for (column, x) in places(bounds.left, bounds.right, whole.width(), map.width) {
            map.set(column, row, tile.overdraw_at(x, y));
        }
    }
}
