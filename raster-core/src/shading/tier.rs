//! Chooses whether shaders get native code.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use tegula_host::Lazy;

/// A way of running shaders. Both give the same bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tier {
    /// The interpreter runs every instruction, and no executable memory is made.
    Interpreter,
    /// Arithmetic runs as machine code, where the processor and the system allow that.
    Native,
}

static IS_NATIVE: Lazy<AtomicBool> =
    Lazy::new(|| std::env::var_os("TEGULA_JIT").is_none_or(|value| value != "0").into());

impl Tier {
    pub(super) fn current() -> Self {
        if IS_NATIVE.load(Relaxed) { Self::Native } else { Self::Interpreter }
    }

    /// Overrides `TEGULA_JIT` for the programs that the process links from now on.
    pub fn select(self) {
        IS_NATIVE.store(self == Self::Native, Relaxed);
    }
}
