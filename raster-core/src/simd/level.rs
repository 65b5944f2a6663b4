//! Chooses the SIMD level.

use super::Kernel;
use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use tegula_host::{Once, environment, warn};

/// A developer's switch at build time: one level compiles in a fraction of the time of three.
const AVX512_ONLY: bool =
    cfg!(target_arch = "x86_64") && option_env!("TEGULA_BUILD_AVX512_ONLY").is_some();

/// A set of instructions that kernels are compiled for. Later levels are faster.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SimdLevel {
    /// Plain Rust, for any processor.
    Portable,
    /// AVX2, with FMA, F16C, BMI1, BMI2, LZCNT and POPCNT.
    Avx2,
    /// The F, BW, DQ and VL parts of AVX-512, beside what [`SimdLevel::Avx2`] needs.
    Avx512,
}

/// The current level's index in [`SimdLevel::ALL`], or [`UNCHOSEN`].
static CURRENT: AtomicUsize = AtomicUsize::new(UNCHOSEN);
const UNCHOSEN: usize = usize::MAX;

impl SimdLevel {
    const ALL: [Self; 3] = [Self::Portable, Self::Avx2, Self::Avx512];

    /// Returns the level's name, as `TEGULA_SIMD` spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
        }
    }

    /// Returns the processor's best level, or a lower one that `TEGULA_SIMD` asks for.
    pub fn current() -> Self {
        Self::ALL.get(CURRENT.load(Relaxed)).copied().unwrap_or_else(Self::choose)
    }

    /// Overrides `TEGULA_SIMD` from now on. Native code keeps the level that it was made for.
    /// Panics unless the level is available.
    pub fn select(self) {
        self.assert_available();
        CURRENT.store(self as usize, Relaxed);
    }

    /// Whether the processor has this level, and the build has kernels for it.
    pub fn is_available(self) -> bool {
        self.obstacle().is_none()
    }

    /// Returns the available levels, lowest first, for a test that should run at every level.
    ///
    /// The first call on each thread reports the levels that are left out. It writes straight to
    /// standard error, which a test harness does not capture.
    pub fn for_tests() -> impl Iterator<Item = Self> {
        thread_local!(static HAS_REPORTED: Cell<bool> = const { Cell::new(false) });
        if !HAS_REPORTED.replace(true) {
            let thread = std::thread::current();
            let test = thread.name().unwrap_or("a test");
            for level in Self::ALL {
                if let Some(obstacle) = level.obstacle() {
                    warn(format!("NOT TESTED at {}: {test}, since {obstacle}", level.name()));
                }
            }
        }
        Self::ALL.into_iter().filter(|level| level.is_available())
    }

    /// Runs `kernel` at this level. Panics unless the level is available.
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        self.assert_available();
        #[cfg(target_arch = "x86_64")]
        if const { AVX512_ONLY } {
            return kernel.enter::<super::avx512::Avx512>();
        }
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => kernel.enter::<super::avx512::Avx512>(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => kernel.enter::<super::avx2::Avx2>(),
            _ => kernel.enter::<super::portable::Portable>(),
        }
    }

    #[inline]
    fn assert_available(self) {
        if let Some(obstacle) = self.obstacle() {
            panic!("cannot use {}, since {obstacle}", self.name());
        }
    }

    /// Says why the level is not available.
    #[inline]
    fn obstacle(self) -> Option<&'static str> {
        if self > Self::best() {
            Some("the processor lacks that level")
        } else if AVX512_ONLY && self != Self::Avx512 {
            Some("the driver was built with TEGULA_BUILD_AVX512_ONLY")
        } else {
            None
        }
    }

    /// Makes the first choice of a level. Of several threads that get here, only one reports.
    #[cold]
    fn choose() -> Self {
        let variable = environment::variable("TEGULA_SIMD");
        let requested =
            Self::ALL.into_iter().find(|level| variable.as_deref() == Some(level.name().as_ref()));
        let level = match requested {
            _ if AVX512_ONLY => Self::Avx512,
            Some(requested) => requested.min(Self::best()),
            None => Self::best(),
        };
        if let Err(chosen) = CURRENT.compare_exchange(UNCHOSEN, level as usize, Relaxed, Relaxed) {
            return Self::ALL[chosen];
        }
        match (variable, requested.map(Self::obstacle)) {
            (Some(name), None) => {
                let name = name.display();
                warn(format!("ignoring TEGULA_SIMD={name}: expected avx512, avx2 or portable"));
            }
            // The variable means "at most", so a level that is out of reach is no mistake. The
            // black-box tests look for the start of this line.
            (Some(name), Some(Some(obstacle))) if environment::switch("TEGULA_LOG") => {
                let (name, used) = (name.display(), level.name());
                warn(format!("cannot use TEGULA_SIMD={name}, since {obstacle}; using {used}"));
            }
            _ => {}
        }
        level
    }

    fn best() -> Self {
        static BEST: Once<SimdLevel> = Once::new();
        *BEST.get_or_init(|| {
            #[cfg(target_arch = "x86_64")]
            if super::avx2::is_supported() {
                return if super::avx512::is_supported() { Self::Avx512 } else { Self::Avx2 };
            }
            Self::Portable
        })
    }
}
