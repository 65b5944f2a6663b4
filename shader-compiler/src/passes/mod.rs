//! The optimiser. Each pass has a file of its own, and takes time close to linear in the shader's
//! size. [`optimize`] gives their order. Three files are not passes: [`definitions`] finds the
//! expression behind a value, and [`folding_builder`] and [`simplify`] do the constant folding,
//! value numbering and algebra for [`value_propagation`].
//!
//! The executor pays a dispatch for every statement and 1 KB of cache for every live value, so the
//! passes aim at few statements and short live ranges.
//!
//! # Invariance
//!
//! An `invariant` output must get the same bits in two programs that differ elsewhere. Whether a
//! loop is unrolled, a branch if-converted or an array split depends on unrelated code. So only
//! [`fma_contraction`] may change how a result is rounded, and it runs once, before any of those.

mod break_elimination;
mod code_sinking;
mod dead_code;
mod dead_stores;
mod definitions;
mod fma_contraction;
mod folding_builder;
mod if_conversion;
mod instruction_scheduling;
mod loop_invariants;
mod renumber;
mod reverse_if_conversion;
mod simplify;
mod split_arrays;
#[cfg(test)]
mod tests;
mod uniformity;
mod unroll;
mod value_propagation;

use crate::ir::{self, Naming, ResourceCounts, Shader};

/// Each round can resolve one more level of loops or arrays that depend on each other.
const MAX_ROUNDS: usize = 5;

/// How far the optimiser may change the rounding of floating-point arithmetic.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rounding {
    /// Products may be fused into sums, and a matrix's translation may be added first.
    Relaxed,
    /// Every operation is rounded as written, which `precise` asks for.
    Precise,
}

/// Optimises naive IR. To keep outputs invariant, a shader must be optimised only once.
///
/// `resources` serves only the validator, and is `None` for IR that belongs to no program.
pub fn optimize(shader: &mut Shader, rounding: Rounding, resources: Option<&ResourceCounts>) {
    // Runs the pass of that module, validates its output, and gives what the pass returned.
    macro_rules! run {
        ($pass:ident) => {{
            let result = $pass::run(shader);
            ir::debug_validate(shader, stringify!($pass), Naming::Unique, resources);
            result
        }};
    }

    run!(value_propagation);
    if rounding == Rounding::Relaxed {
        run!(fma_contraction);
    }
    let mut unroll_budget = unroll::SHADER_BUDGET;
    for round in 0.. {
        run!(dead_code);
        if run!(dead_stores) {
            run!(dead_code);
        }
        if round == MAX_ROUNDS {
            break;
        }
        let restructured = run!(break_elimination) | run!(split_arrays) | run!(if_conversion);
        let unrolled = unroll::run(shader, &mut unroll_budget);
        ir::debug_validate(shader, "unroll", Naming::Repeated, resources);
        if !restructured && !unrolled {
            break;
        }
        run!(value_propagation);
    }
    run!(loop_invariants);
    run!(reverse_if_conversion);
    run!(code_sinking);
    run!(instruction_scheduling);
    run!(renumber);
    run!(uniformity);
}
