//! The two ways into code that is compiled for a SIMD level.
//!
//! [`dispatch`] picks the level at run time and starts a [`Kernel`]. Within a kernel, `enter!`
//! makes a part of the work a function of its own, at the same level.
//!
//! Both define the function that enables the level's instructions where the work is written. One
//! shared generic function would be simpler. But Rust's default symbols omit generic arguments, so
//! a profiler would give every kernel the same name, and all kernels would fall into one codegen
//! unit, which any edit rebuilds.

use super::{Simd, SimdLevel};

/// Work that is generic over the SIMD level.
pub trait Kernel: Sized {
    /// What the work returns.
    type Output;

    /// Does the work. Mark an implementation `#[inline(always)]`.
    fn run<S: Simd>(self) -> Self::Output;

    /// Calls [`Kernel::run`] with the level's instructions enabled. Write `kernel_entry!();` to
    /// implement this.
    fn enter<S: Simd>(self) -> Self::Output;
}

/// Runs `kernel` at [`SimdLevel::current`].
pub fn dispatch<K: Kernel>(kernel: K) -> K::Output {
    SimdLevel::current().run(kernel)
}

/// Implements [`Kernel::enter`], with symbols such as `<Replay as Kernel>::enter::avx512`.
macro_rules! kernel_entry {
    () => {
        #[inline(always)]
        fn enter<S: $crate::simd::Simd>(self) -> Self::Output {
            $crate::simd::enter!(
                S,
                #[inline(always)]
                || self.run::<S>()
            )
        }
    };
}
pub(crate) use kernel_entry;

/// Runs an `#[inline(always)]` closure as a function of its own, compiled for the level of `S`.
///
/// With `enter!(S, closure)`, the function's symbol is the path of the enclosing function and then
/// the level, as in `sampling::lod::measure::avx512`. Where one function enters several kernels,
/// `enter!(S as name, closure)` puts `name` before the level.
macro_rules! enter {
    ($simd:ident, $work:expr $(,)?) => {{
        $crate::simd::enter!(@define);
        $crate::simd::enter!(@choose $simd).call($work)
    }};
    ($simd:ident as $name:ident, $work:expr $(,)?) => {{
        #[allow(non_snake_case, reason = "a kernel may be named after a format")]
        mod $name {
            $crate::simd::enter!(@define);
        }
        $crate::simd::enter!(@choose $simd $name).call($work)
    }};
    // The features must be among those that the levels' `is_supported` functions check.
    (@define) => {
        #[inline(never)]
        pub fn portable<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        #[cfg(target_arch = "x86_64")]
        #[target_feature(enable = "avx2,fma,f16c,bmi1,bmi2,lzcnt,popcnt")]
        pub fn avx2<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        #[cfg(target_arch = "x86_64")]
        #[target_feature(enable = "avx2,fma,f16c,bmi1,bmi2,lzcnt,popcnt")]
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl")]
        pub fn avx512<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
    };
    // The conditions are constants, so only the chosen function is compiled.
    (@choose $simd:ident $($module:ident)?) => {{
        #[allow(unused_labels, reason = "an architecture may have only the portable level")]
        let function: unsafe fn(_) -> _ = 'chosen: {
            #[cfg(target_arch = "x86_64")]
            if const { matches!($simd::LEVEL, $crate::simd::SimdLevel::Avx512) } {
                break 'chosen $($module::)?avx512;
            } else if const { matches!($simd::LEVEL, $crate::simd::SimdLevel::Avx2) } {
                break 'chosen $($module::)?avx2;
            }
            $($module::)?portable
        };
        // SAFETY: the function needs only the features of `$simd`, and a `Simd` type is named only
        // when the processor has those.
        unsafe { $crate::simd::Entry::new(function, $simd::LEVEL) }
    }};
}
pub(crate) use enter;

/// A function that `enter!` has chosen. This type keeps the work itself out of an `unsafe` block.
pub(crate) struct Entry<F, R>(unsafe fn(F) -> R);

impl<R, F: FnOnce() -> R> Entry<F, R> {
    /// # Safety
    ///
    /// The processor must have the features that `function` enables.
    #[inline(always)]
    pub unsafe fn new(function: unsafe fn(F) -> R, level: SimdLevel) -> Self {
        match level {
            SimdLevel::Portable => Self(function),
            // The call is indirect because `#[inline(never)]` is not honoured beside
            // `#[target_feature]`.
            _ => Self(std::hint::black_box(function)),
        }
    }

    #[inline(always)]
    pub fn call(self, work: F) -> R {
        // SAFETY: the caller of `new` vouched for the features.
        unsafe { (self.0)(work) }
    }
}
