//! Per-tile metadata of an image: fast clears, invalidation and kept samples. It is read and
//! changed only under the image's lock.

use super::image::{ImageLayout, ImageRegion, ImageWriter};
use super::kept_samples::KeptSamples;
use crate::base::{Rect, TILE_SIZE, tile_bounds};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use tegula_host::OutOfMemory;
use tegula_host::sync::{Mutex, MutexGuard};

const ZERO: [u32; 4] = [0; 4];

#[derive(Debug, Default)]
pub(crate) struct TileState {
    /// The one texel that fills the tile's memory, if that is known. Clearing such a tile to the
    /// same value again stores nothing, and drawing to it loads nothing.
    pub clear_value: Option<[u32; 4]>,
    /// An invalidated tile holds zeros, whatever its memory has. Its old texels would show whether
    /// a pass had ended before the invalidation. The zeros are written only if a transfer or a
    /// shader reaches the image.
    pub is_invalid: bool,
    pub samples: KeptSamples,
}

impl TileState {
    /// The value of every sample, if it is known without loading the tile.
    pub fn known_value(&self) -> Option<[u32; 4]> {
        if self.is_invalid { Some(ZERO) } else { self.clear_value }
    }
}

#[derive(Debug)]
pub(crate) struct ImageTiles {
    bounds: Rect,
    /// The state of every tile, ordered by layer, then row, then column.
    states: Box<[Mutex<TileState>]>,
    /// This flag and the next spare most images a walk over their tiles.
    may_be_invalid: AtomicBool,
    may_keep_samples: AtomicBool,
}

impl ImageTiles {
    pub fn new(layout: &ImageLayout) -> Result<Self, OutOfMemory> {
        let bounds = layout.bounds();
        let [columns, rows] = grid(&bounds);
        let (count, mut states) = (columns * rows * layout.layers as usize, Vec::new());
        states.try_reserve_exact(count).map_err(|_| OutOfMemory)?;
        states.resize_with(count, Mutex::default);
        let (may_be_invalid, may_keep_samples) = Default::default();
        Ok(Self { bounds, states: states.into(), may_be_invalid, may_keep_samples })
    }

    /// The state of a tile, and the part of the image that the tile covers.
    pub fn get(&self, column: i32, row: i32, layer: u32) -> (MutexGuard<'_, TileState>, Rect) {
        let [columns, rows] = grid(&self.bounds);
        let index = (layer as usize * rows + row as usize) * columns + column as usize;
        (self.states[index].lock(), tile_bounds(column, row).intersection(&self.bounds))
    }

    pub fn invalidate(&self, state: &mut TileState) {
        (state.is_invalid, state.samples) = (true, KeptSamples::default());
        self.may_be_invalid.store(true, Relaxed);
    }

    /// Writes the zeros of every invalidated tile.
    pub fn write_invalid(&self, writer: &mut ImageWriter) {
        if self.may_be_invalid.load(Relaxed) {
            self.write_invalid_if(writer, 0..writer.layout.layers, |_| true);
            self.may_be_invalid.store(false, Relaxed);
        }
    }

    /// Gets ready for a pass that writes `area` of `layers`, with `samples` in each pixel.
    pub fn begin_pass(
        &self,
        writer: &mut ImageWriter,
        area: &Rect,
        layers: Range<u32>,
        samples: usize,
    ) {
        if *area != self.bounds && self.may_be_invalid.load(Relaxed) {
            // The pass would store only a part of these tiles.
            let is_cut = |tile: &Rect| !area.contains(tile) && !area.intersection(tile).is_empty();
            self.write_invalid_if(writer, layers.clone(), is_cut);
        }
        if self.may_keep_samples() {
            self.for_each(&self.bounds, layers, |state, _, _| {
                state.samples.forget_unless_count_is(samples);
            });
        } else if samples > writer.layout.samples as usize {
            self.may_keep_samples.store(true, Relaxed);
        }
    }

    /// Drops the metadata of a region that something other than a pass is writing.
    pub fn forget(&self, ImageRegion { rect, layers, aspect }: &ImageRegion) {
        self.for_each(rect, layers.clone(), |state, tile, _| {
            (state.clear_value, state.is_invalid) = (None, false);
            state.samples.forget(rect, tile, *aspect);
            state.samples.free_if_empty();
        });
    }

    pub fn may_keep_samples(&self) -> bool {
        self.may_keep_samples.load(Relaxed)
    }

    pub fn discard_samples(&self) {
        self.states.iter().for_each(|state| state.lock().samples = KeptSamples::default());
        self.may_keep_samples.store(false, Relaxed);
    }

    fn write_invalid_if(
        &self,
        writer: &mut ImageWriter,
        layers: Range<u32>,
        is_chosen: impl Fn(&Rect) -> bool,
    ) {
        self.for_each(&self.bounds, layers, |state, tile, layer| {
            if state.is_invalid && is_chosen(tile) {
                if state.clear_value != Some(ZERO) {
                    writer.fill(*tile, layer..layer + 1, bytemuck::bytes_of(&ZERO));
                }
                (state.clear_value, state.is_invalid) = (Some(ZERO), false);
            }
        });
    }

    /// Visits the tiles that `area` touches, each with its part of the image and its layer.
    fn for_each(
        &self,
        area: &Rect,
        layers: Range<u32>,
        mut visit: impl FnMut(&mut TileState, &Rect, u32),
    ) {
        let area = area.intersection(&self.bounds);
        for layer in layers.filter(|_| !area.is_empty()) {
            for row in area.bottom / TILE_SIZE..=(area.top - 1) / TILE_SIZE {
                for column in area.left / TILE_SIZE..=(area.right - 1) / TILE_SIZE {
                    let (mut state, tile) = self.get(column, row, layer);
                    visit(&mut state, &tile, layer);
                }
            }
        }
    }
}

/// The number of columns and rows of tiles that cover `bounds`.
fn grid(bounds: &Rect) -> [usize; 2] {
    [bounds.width(), bounds.height()].map(|pixels| pixels.div_ceil(TILE_SIZE as u32) as usize)
}
