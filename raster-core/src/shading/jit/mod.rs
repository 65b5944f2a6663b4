//! The native tier: each basic block of arithmetic becomes a *routine* of machine code, which loops
//! over the live vectors of a batch and keeps its intermediate values in registers.
//!
//! ```text
//! instructions -> basic_blocks -> trace -> graph -> regalloc -> bytes -> executable_memory
//!                                   |                  |
//!                         selects instructions   encodes them
//!                                   +---- Backend -----+
//! ```
//!
//! [`routines`] drives those steps and calls the result, and [`perf_map`] names it for `perf`.
//! Operations are traced through [`crate::simd::Lanes`], so they have no second definition here.
//! A routine also tests the condition of a branch that follows its block. Control flow, sampling
//! and memory stay with the interpreter, which pays for them once a batch.
//!
//! All knowledge of an instruction set is behind [`backend::Backend`]. Another architecture needs a
//! folder beside `x86`, and an arm in [`compile_for`].

#![cfg_attr(not(target_arch = "x86_64"), allow(dead_code, reason = "no back end calls the rest"))]

mod backend;
mod basic_blocks;
mod executable_memory;
mod graph;
mod perf_map;
mod regalloc;
mod routines;
#[cfg(test)]
mod tests;
mod trace;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(super) use routines::{RoutineLanes, Routines};

use super::{Code, Tier};
use crate::simd::SimdLevel;
use backend::Backend;
use routines::RoutineBuilder;
use tegula_shader::Stage;

/// A basic block is cut into loops of about this many operations. A processor overlaps the
/// iterations of a short loop, which hides the latency of shaders' long dependency chains. Each cut
/// costs a few stores.
const LOOP_LENGTH: usize = 20;

/// Replaces the basic blocks of `code` with native routines. Nothing changes where there is no back
/// end, where the system refuses executable memory, or with `TEGULA_JIT=0`.
pub(super) fn compile(code: &mut Code, stage: Stage) {
    if Tier::current() != Tier::Native {
        return;
    }
    let level = SimdLevel::current();
    compile_for(code, level, LOOP_LENGTH);
    if let Some(routines) = &mut code.native {
        perf_map::record(routines, stage, level);
    }
}

/// Picks the back end for `level`, if there is one.
fn compile_for(code: &mut Code, level: SimdLevel, loop_length: usize) {
    // Calling a routine is sound only because of this check.
    assert!(level.is_available(), "native code needs a SIMD level that the processor has");
    #[cfg(target_arch = "x86_64")]
    if let Some(backend) = x86::X86::for_level(level) {
        compile_with(code, backend, loop_length);
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (code, loop_length);
}

fn compile_with(code: &mut Code, backend: impl Backend, loop_length: usize) {
    let mut builder = RoutineBuilder::new(backend, loop_length, code.register_vectors);
    let instructions = basic_blocks::replace(&code.instructions, |block| builder.compile(block));
    if let Some(routines) = builder.finish() {
        code.register_vectors = routines.register_vectors();
        (code.instructions, code.native) = (instructions, Some(routines));
    }
}
