//! What every layer needs: limits, rectangles, faults, working memory and the thread pool.

pub(crate) mod fault;
pub(crate) mod float_mode;
pub(crate) mod grow;
pub(crate) mod limits;
pub(crate) mod rect;
pub(crate) mod scratch;
pub mod workers;

pub use fault::Fault;
pub use float_mode::{EntryMode, FloatMode};
pub use limits::{
    MAX_ANISOTROPY, MAX_COLOR_TARGETS, MAX_EXTENT, MAX_LINE_WIDTH, MAX_POINT_SIZE, SAMPLE_COUNTS,
    SUBPIXEL_BITS,
};
pub use rect::Rect;

pub(crate) use grow::Grow;
