//! What follows from a draw's program and state. Consecutive draws that agree share it.

use crate::geometry::SetupPlan;
use crate::scene::{Draw, DrawState, Program};
use crate::tile::{FragmentPlan, Surfaces};
use std::sync::Arc;

pub(crate) struct Plan {
    program: Arc<Program>,
    pub state: DrawState,
    pub setup: SetupPlan,
    pub fragment: FragmentPlan,
}

impl Plan {
    pub fn new(draw: &Draw, surfaces: &Surfaces) -> Self {
        Self {
            program: Arc::clone(draw.program),
            state: *draw.state,
            setup: SetupPlan::new(draw.state, surfaces),
            fragment: FragmentPlan::new(&draw.program.fragment, draw.state, surfaces),
        }
    }

    pub fn suits(&self, draw: &Draw) -> bool {
        Arc::ptr_eq(&self.program, draw.program) && self.state == *draw.state
    }
}
