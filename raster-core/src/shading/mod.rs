//! Shader execution: the lane IR, flattened into instructions and run over batches of lanes.

mod assemble;
mod code;
mod costs;
mod effects;
mod emit;
mod groups;
mod interpreter;
mod jit;
mod lane_set;
mod memory_access;
mod preamble;
mod registers;
mod resources;
mod shared_quads;
mod tier;
mod watchdog;

pub(crate) use code::{Code, Slot};
pub use costs::Costs;
pub(crate) use groups::zeroed_words;
pub(crate) use interpreter::{Machine, Vectors};
pub(crate) use lane_set::LaneSet;
pub(crate) use resources::{PerGroup, Resources};
pub use tier::Tier;

use crate::simd::LANES;

/// The vectors of a full batch. Dispatch costs little at this width, and thirty registers still
/// fit the first-level cache.
pub(crate) const BATCH_VECTORS: usize = 16;
pub(crate) const BATCH_LANES: usize = BATCH_VECTORS * LANES;
