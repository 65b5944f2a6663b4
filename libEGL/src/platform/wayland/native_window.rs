//! The `wl_egl_window` that the program shares with us (version 3 of libwayland-egl's structure).

use super::client::Queue;
use super::protocol::Surface;
use crate::current;
use crate::platform::Size;
use std::ffi::{c_int, c_void};
use std::ptr::{NonNull, null_mut, with_exposed_provenance_mut};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

#[repr(C)]
struct Raw {
    version: isize,
    size: [c_int; 2],
    offset: [c_int; 2],
    attached_size: [c_int; 2],
    driver_private: *mut AtomicBool,
    resize_callback: Option<extern "C" fn(*mut Raw, *mut AtomicBool)>,
    destroy_callback: Option<unsafe extern "C" fn(*mut AtomicBool)>,
    surface: *mut c_void,
}

pub struct NativeWindow {
    raw: NonNull<Raw>,
    is_destroyed: Arc<AtomicBool>,
}

// SAFETY: libwayland-egl leaves it to the program not to use a window from two threads at once.
unsafe impl Send for NativeWindow {}

impl NativeWindow {
    /// `pointer` is null, or what the program says is a `wl_egl_window`.
    pub fn new(pointer: usize) -> Option<Self> {
        let raw = NonNull::new(with_exposed_provenance_mut(pointer))?;
        let mut window = Self { raw, is_destroyed: Arc::default() };
        let flag = Arc::as_ptr(&window.is_destroyed).cast_mut();
        let raw = window.raw()?;
        if raw.driver_private.is_null() {
            raw.driver_private = flag;
            raw.resize_callback = Some(resized);
            raw.destroy_callback = Some(destroyed);
        }
        Some(window)
    }

    fn raw(&mut self) -> Option<&mut Raw> {
        if self.is_destroyed.load(Ordering::Acquire) {
            return None;
        }
        // SAFETY: the window lives until libwayland-egl calls `destroyed`.
        Some(unsafe { self.raw.as_mut() })
    }

    pub fn address(&self) -> usize {
        self.raw.addr().get()
    }

    /// Whether another EGL surface, perhaps one that is only still current, had the window first.
    pub fn is_taken(&mut self) -> bool {
        let flag = Arc::as_ptr(&self.is_destroyed).cast_mut();
        self.raw().is_some_and(|raw| raw.driver_private != flag)
    }

    pub fn surface(&mut self, queue: &Arc<Queue>) -> Option<Surface> {
        // SAFETY: a program keeps the surface for as long as the window, which we check before use.
        unsafe { Surface::wrap(queue, self.raw()?.surface) }
    }

    pub fn size(&mut self) -> Option<Size> {
        Some(self.raw()?.size.map(|extent| extent.max(1) as u32))
    }

    /// Notes the size of the buffer about to be attached, and takes the offset for it.
    pub fn attach(&mut self, size: Size) -> Option<[i32; 2]> {
        let raw = self.raw()?;
        raw.attached_size = size.map(|extent| extent as c_int);
        Some(std::mem::take(&mut raw.offset))
    }
}

/// The next frame is to have the new size, even if the program sets no viewport.
extern "C" fn resized(_: *mut Raw, _: *mut AtomicBool) {
    std::panic::catch_unwind(|| current::binding().map(|binding| binding.follow_windows())).ok();
}

unsafe extern "C" fn destroyed(flag: *mut AtomicBool) {
    // SAFETY: the callback is removed before the flag is freed.
    unsafe { (*flag).store(true, Ordering::Release) };
}

impl Drop for NativeWindow {
    fn drop(&mut self) {
        if !self.is_taken()
            && let Some(raw) = self.raw()
        {
            raw.driver_private = null_mut();
            (raw.resize_callback, raw.destroy_callback) = (None, None);
        }
    }
}
