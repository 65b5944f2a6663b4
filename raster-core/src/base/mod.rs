//! The bottom layer: what every other layer may need.
//!
//! - `limits`, `rect` and `tiling` hold constants and the arithmetic of pixels, blocks and tiles.
//! - `grow` and `scratch` manage working memory, and `fault` unwinds when a kernel cannot go on.
//! - `workers` is the thread pool, `background` runs a flushed pass, and `exit` ends both.
//! - `float_mode` sets the floating-point mode, and `stopwatch` measures processor time.

pub(crate) mod background;
mod exit;
mod fault;
mod float_mode;
mod grow;
mod limits;
mod rect;
mod scratch;
mod stopwatch;
mod tiling;
pub mod workers;

pub(crate) use background::BackgroundTask;
pub use background::{Completion, wait_before_fork};
pub use fault::Fault;
pub use float_mode::{EntryMode, FloatMode};
pub(crate) use grow::Grow;
pub(crate) use limits::SUBPIXELS;
pub use limits::{
    MAX_ANISOTROPY, MAX_COLOR_TARGETS, MAX_EXTENT, MAX_LINE_WIDTH, MAX_POINT_SIZE, SAMPLE_COUNTS,
    SUBPIXEL_BITS,
};
pub use rect::Rect;
pub(crate) use scratch::{ScratchSlot, with_scratch};
pub(crate) use stopwatch::Stopwatch;
pub(crate) use tiling::{
    BLOCK_SIZE, BLOCKS_ACROSS, TILE_BLOCKS, TILE_SIZE, block_at, block_corner, blocks_within,
    lanes_within, tile_bounds,
};
