//! Shader execution: the lane IR, flattened into instructions and run over batches of lanes.
//!
//! When a program is linked, [`assemble`] flattens each shader into [`Code`], [`slot_allocation`]
//! places its values in a register file, and [`jit`] replaces its arithmetic with machine code if
//! the [`Tier`] allows. [`costs`] counts what the result holds, for reports.
//!
//! When a draw is recorded, its [`preamble`] computes what is the same for all invocations. Each
//! thread then runs batches on a [`Machine`], which [`interpreter`] defines. The machine reaches
//! its [`Resources`] through [`resource_access`], [`storage_access`] and [`shared_quads`].
//! [`groups`] tells the lanes of work groups and patches apart, [`emit`] collects a geometry
//! shader's vertices, and [`watchdog`] stops endless loops.

mod assemble;
mod code;
mod costs;
mod emit;
mod groups;
mod interpreter;
mod jit;
mod lane_set;
mod preamble;
mod resource_access;
mod resources;
mod shared_quads;
mod slot_allocation;
mod storage_access;
mod tier;
mod watchdog;

pub(crate) use code::{Code, Slot};
pub use costs::Costs;
pub(crate) use groups::zeroed_words;
pub(crate) use interpreter::{Machine, Vectors};
pub(crate) use lane_set::LaneSet;
pub(crate) use resource_access::MinifiedLookups;
pub(crate) use resources::{PerGroup, Resources};
pub use tier::Tier;

use crate::simd::LANES;

/// The number of vectors in a full batch. Dispatch costs little at this width, and thirty registers
/// still fit the first-level cache.
pub(crate) const BATCH_VECTORS: usize = 16;
pub(crate) const BATCH_LANES: usize = BATCH_VECTORS * LANES;
