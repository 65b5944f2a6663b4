//! Chooses the SIMD level.

use super::Simd;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use tegula_host::{Lazy, Once, warn};

/// A developer's switch: one level compiles in a fraction of the time of three.
#[cfg(target_arch = "x86_64")]
const AVX512_ONLY: bool = option_env!("TEGULA_BUILD_AVX512_ONLY").is_some();

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Portable,
    Avx2,
    Avx512,
}

static CURRENT: Lazy<AtomicUsize> =
    Lazy::new(|| (Level::requested().unwrap_or(Level::Avx512).min(Level::best()) as usize).into());

/// Work that is generic over the SIMD level. Mark `run` `#[inline(always)]`.
pub trait Kernel {
    type Output;
    fn run<S: Simd>(self) -> Self::Output;
}

/// Runs `kernel` at the process's level.
pub fn dispatch<K: Kernel>(kernel: K) -> K::Output {
    Level::current().run(kernel)
}

impl Level {
    const ALL: [Self; 3] = [Self::Portable, Self::Avx2, Self::Avx512];

    /// As `TEGULA_SIMD` spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
        }
    }

    /// The processor's best level, or a lower one that `TEGULA_SIMD` asks for.
    pub fn current() -> Self {
        Self::ALL[CURRENT.load(Relaxed)]
    }

    /// Overrides `TEGULA_SIMD` from now on. Native code keeps the level that it was made for.
    pub fn select(self) {
        CURRENT.store(self.min(Self::best()) as usize, Relaxed);
    }

    /// The levels that this processor runs.
    pub fn supported() -> impl Iterator<Item = Self> {
        Self::ALL.into_iter().filter(|&level| level <= Self::best())
    }

    /// Runs `kernel` at this level, or at the processor's best if that is lower.
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        fn run_at<S: Simd, K: Kernel>(kernel: K) -> K::Output {
            S::enter(
                #[inline(always)]
                || kernel.run::<S>(),
            )
        }
        #[cfg(target_arch = "x86_64")]
        if const { AVX512_ONLY } {
            assert!(Self::best() == Self::Avx512, "this build has only AVX-512 kernels");
            return run_at::<super::avx512::Avx512, K>(kernel);
        }
        match self.min(Self::best()) {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => run_at::<super::avx512::Avx512, K>(kernel),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => run_at::<super::avx2::Avx2, K>(kernel),
            _ => run_at::<super::portable::Portable, K>(kernel),
        }
    }

    fn requested() -> Option<Self> {
        let name = std::env::var("TEGULA_SIMD").ok().filter(|name| !name.is_empty())?;
        let level = Self::ALL.into_iter().find(|level| level.name() == name);
        if level.is_none() {
            warn(format!("ignoring TEGULA_SIMD={name}: expected avx512, avx2 or portable"));
        }
        level
    }

    fn best() -> Self {
        static BEST: Once<Level> = Once::new();
        *BEST.get_or_init(|| {
            #[cfg(target_arch = "x86_64")]
            if super::avx2::is_supported() {
                return if super::avx512::is_supported() { Self::Avx512 } else { Self::Avx2 };
            }
            Self::Portable
        })
    }
}
