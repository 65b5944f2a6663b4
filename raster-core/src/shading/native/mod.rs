//! The native tier: stretches of arithmetic become AVX-512 or AVX2 loops over the live vectors,
//! with their intermediate values in registers.
//!
//! ```text
//! instructions -> stretches -> graph of machine operations -> registers -> bytes
//! ```
//!
//! A routine also tests the condition of a branch that follows it. Control flow, sampling and memory stay with the interpreter, which pays for them once a batch.
//! Operations are traced through [`crate::simd::Lanes`], so they have no second definition here.

mod allocate;
mod encode;
mod forms;
mod graph;
mod pages;
mod routines;
mod stretches;
#[cfg(test)]
mod tests;
mod trace;

pub(super) use routines::{Exchange, Routines};

use super::{Code, Tier};
use crate::simd::Level;
use encode::Isa;

/// A stretch is cut into loops of about this many operations. A processor overlaps the rounds of a
/// short loop, which hides the latency of shaders' long chains; each cut costs a few stores.
const LOOP_LENGTH: usize = 20;

/// Replaces what it can of `code` with native routines. Where the system refuses executable
/// memory, or with `TEGULA_JIT=0`, nothing changes.
pub(super) fn accelerate(code: &mut Code) {
    if Tier::current() == Tier::Native {
        accelerate_for(code, Level::current(), LOOP_LENGTH);
    }
}

fn accelerate_for(code: &mut Code, level: Level, loop_length: usize) {
    let Some(isa) = Isa::of(level) else { return };
    let mut builder = routines::Builder::new(isa, loop_length, code.register_vectors);
    let instructions = stretches::replace(&code.instructions, |stretch| builder.compile(stretch));
    if let Some(routines) = builder.finish() {
        code.register_vectors = routines.register_vectors();
        (code.instructions, code.native) = (instructions, Some(routines));
    }
}
