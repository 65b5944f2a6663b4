//! The state that is derived from a draw's program and fixed-function state, for one pass's
//! surfaces.
//!
//! `setup` has the constants of the geometry phase, and `fragment` those of the tiles. The latter
//! include the constants in `depth_stencil`, `fetch` and `target`.

mod depth_stencil;
mod fetch;
mod fragment;
mod setup;
mod target;

pub(crate) use depth_stencil::{BitField, DepthConstants, DepthStencilConstants};
pub(crate) use fetch::{FetchConstants, FetchSource};
pub(crate) use fragment::FragmentConstants;
pub(crate) use setup::{GUARD_BAND, SetupConstants};
pub(crate) use target::{TargetConstants, lowest_blend_operand};

use super::draw::Draw;
use super::program::Program;
use super::state::DrawState;
use super::surfaces::Surfaces;
use std::sync::Arc;

/// A program and state with their derived constants, much like a Vulkan pipeline. Consecutive draws
/// that agree share one.
pub(crate) struct Pipeline {
    program: Arc<Program>,
    pub state: DrawState,
    pub setup: SetupConstants,
    pub fragment: FragmentConstants,
}

impl Pipeline {
    pub fn new(draw: &Draw, surfaces: &Surfaces) -> Self {
        Self {
            program: Arc::clone(draw.program),
            state: *draw.state,
            setup: SetupConstants::new(draw.state, surfaces),
            fragment: FragmentConstants::new(&draw.program.fragment, draw.state, surfaces),
        }
    }

    pub fn matches(&self, draw: &Draw) -> bool {
        Arc::ptr_eq(&self.program, draw.program) && self.state == *draw.state
    }
}
