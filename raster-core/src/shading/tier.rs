//! Chooses whether shaders get native code.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use tegula_host::Lazy;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tier {
    Interpreter,
    /// Where the processor and the system allow it.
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
