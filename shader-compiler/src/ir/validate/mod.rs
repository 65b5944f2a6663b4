//! Checks the invariants that the [module's documentation](super#invariants) lists.
//!
//! Optimiser passes and executors index their tables with what the IR says, so broken IR shows far
//! from its cause, as a panic or as a wrong pixel. Tests and debug builds therefore validate a
//! shader after lowering and after every pass. Release builds never call the validator.
//!
//! [`structure`] checks the IR against itself, and [`interface`] checks it against its stage and
//! its program. Each walks the shader once.

mod interface;
mod structure;
#[cfg(test)]
mod tests;

use super::Shader;

/// The error describes the first violation that was found.
type Result = std::result::Result<(), String>;

/// Fails with a formatted description unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($violation:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err(format!($($violation)+));
        }
    };
}
use ensure;

/// How often a shader may define each value and label.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Naming {
    /// Each is defined once, as SSA form requires.
    Unique,
    /// Each may be defined again, as in the copies of a loop's body straight after unrolling.
    Repeated,
}

/// How many resources of each kind a shader's program has. Every index must be below its count.
#[derive(Clone, Copy, Debug, Default)]
pub struct ResourceCounts {
    pub uniform_blocks: u32,
    pub texture_slots: u32,
    pub image_slots: u32,
    /// Storage blocks and atomic counter buffers together.
    pub storage_slots: u32,
}

/// Validates a shader. `resources` is `None` for IR that belongs to no program, such as the random
/// shaders of tests, of which only the structure is checked.
fn validate(shader: &Shader, naming: Naming, resources: Option<&ResourceCounts>) -> Result {
    structure::validate(shader, naming)?;
    resources.map_or(Ok(()), |resources| interface::validate(shader, resources))
}

/// Panics, in tests and debug builds, if the compiler's `step` has left the shader invalid.
#[inline]
#[track_caller]
pub fn debug_validate(
    shader: &Shader,
    step: &str,
    naming: Naming,
    resources: Option<&ResourceCounts>,
) {
    if cfg!(any(test, debug_assertions))
        && let Err(violation) = validate(shader, naming, resources)
    {
        panic!("the lane IR is invalid after `{step}`: {violation}\n{shader}");
    }
}
