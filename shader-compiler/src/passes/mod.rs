//! The optimiser: one pass a file, each in time near to linear.
//!
//! The executor pays a dispatch for every statement and 1 KB of cache for every live value, so the
//! passes aim at few statements and short lives.
//!
//! # Invariance
//!
//! An `invariant` output must get the same bits in two programs that differ elsewhere. Whether a
//! loop is unrolled, a branch flattened or an array split depends on unrelated code. So only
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

use crate::ir::Shader;

/// Each round can resolve one more level of loops or arrays that depend on each other.
const MAX_ROUNDS: usize = 5;

/// Optimises naive IR. To keep outputs invariant, a shader comes here once.
pub fn optimize(shader: &mut Shader) {
    value_propagation::run(shader);
    fma_contraction::run(shader);
    optimize_structure(shader);
}

/// As [`optimize`], but every operation is rounded as written, which `precise` asks for.
pub fn optimize_precisely(shader: &mut Shader) {
    value_propagation::run(shader);
    optimize_structure(shader);
}

fn optimize_structure(shader: &mut Shader) {
    remove_dead(shader);
    let mut unroll_budget = unroll::SHADER_BUDGET;
    for _ in 0..MAX_ROUNDS {
        let changed = break_elimination::run(shader)
            | split_arrays::run(shader)
            | if_conversion::run(shader)
            | unroll::run(shader, &mut unroll_budget);
        if !changed {
            break;
        }
        value_propagation::run(shader);
        remove_dead(shader);
    }
    loop_invariants::run(shader);
    reverse_if_conversion::run(shader);
    code_sinking::run(shader);
    instruction_scheduling::run(shader);
    renumber::run(shader);
    uniformity::run(shader);
}

fn remove_dead(shader: &mut Shader) {
    dead_code::run(shader);
    if dead_stores::run(shader) {
        dead_code::run(shader);
    }
}
