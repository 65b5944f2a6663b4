//! The names by which a program knows objects.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};

/// An `EGLDisplay`, `EGLSurface` or the like. It is a number and not an address, and is never used
/// again, so a stale or foreign handle is always recognised.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct Handle(pub usize);

impl Handle {
    /// `EGL_NO_DISPLAY`, `EGL_NO_SURFACE` and so on.
    pub const NONE: Self = Self(0);
    /// The only `EGLDeviceEXT`.
    pub const DEVICE: Self = Self(0x1_0000);

    pub fn unique() -> Self {
        const STEP: usize = 16;
        static NEXT: AtomicUsize = AtomicUsize::new(Handle::DEVICE.0 + STEP);
        Self(NEXT.fetch_add(STEP, Ordering::Relaxed))
    }

    pub fn non_null(self) -> Option<Self> {
        (self != Self::NONE).then_some(self)
    }
}

pub type Table<T> = BTreeMap<Handle, T>;
