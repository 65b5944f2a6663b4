//! The optimiser: one pass a file, each in time near to linear.
//!
//! The executor pays a dispatch for every statement and 1 KB of cache for every live value, so the
//! passes aim at few statements and short lives.
//!
//! # Invariance
//!
//! An `invariant` output must get the same bits in two programs that differ elsewhere. Whether a
//! loop is unrolled, a branch flattened or an array split depends on unrelated code. So only
//! [`relax`] may change how a result is rounded, and it runs once, before any of those.

mod builder;
mod dead_code;
mod dead_stores;
mod definitions;
mod flatten;
mod forward;
mod loop_invariants;
mod relax;
mod renumber;
mod schedule;
mod scopes;
mod simplify;
mod sink;
mod split_arrays;
#[cfg(test)]
mod tests;
mod unflatten;
mod uniformity;
mod unroll;

use crate::ir::Shader;

/// Each round can resolve one more level of loops or arrays that depend on each other.
const MAX_ROUNDS: usize = 5;

/// Optimises naive IR. To keep outputs invariant, a shader comes here once.
pub fn optimize(shader: &mut Shader) {
    forward::run(shader);
    relax::run(shader);
    optimize_structure(shader);
}

/// As [`optimize`], but every operation is rounded as written, which `precise` asks for.
pub fn optimize_precisely(shader: &mut Shader) {
    forward::run(shader);
    optimize_structure(shader);
}

fn optimize_structure(shader: &mut Shader) {
    remove_dead(shader);
    let mut unroll_budget = unroll::SHADER_BUDGET;
    for _ in 0..MAX_ROUNDS {
        let changed = scopes::run(shader)
            | split_arrays::run(shader)
            | flatten::run(shader)
            | unroll::run(shader, &mut unroll_budget);
        if !changed {
            break;
        }
        forward::run(shader);
        remove_dead(shader);
    }
    loop_invariants::run(shader);
    unflatten::run(shader);
    sink::run(shader);
    schedule::run(shader);
    renumber::run(shader);
    uniformity::run(shader);
}

fn remove_dead(shader: &mut Shader) {
    dead_code::run(shader);
    if dead_stores::run(shader) {
        dead_code::run(shader);
    }
}
