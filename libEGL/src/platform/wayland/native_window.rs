//! The `wl_egl_window` that the program shares with us (version 3 of libwayland-egl's structure).

use crate::platform::Size;
use std::ffi::{c_int, c_void};
use std::ptr::{NonNull, null, with_exposed_provenance_mut};
use std::sync::Arc;
use tegula_host::sync::Mutex;
use wayland_client::backend::ObjectId;
use wayland_client::protocol::wl_surface::WlSurface;
use wayland_client::{Connection, Proxy};

#[repr(C)]
struct Raw {
    version: isize,
    size: [c_int; 2],
    offset: [c_int; 2],
    attached_size: [c_int; 2],
    driver_private: *const Mutex<Changes>,
    resize_callback: Option<unsafe extern "C" fn(*mut Raw, *const Mutex<Changes>)>,
    destroy_callback: Option<unsafe extern "C" fn(*const Mutex<Changes>)>,
    surface: *mut c_void,
}

/// The changes that the program has made to the window, on any thread.
#[derive(Default)]
struct Changes {
    resize: Option<Geometry>,
    is_destroyed: bool,
}

#[derive(Clone, Copy)]
struct Geometry {
    size: Size,
    /// How far the next buffer's corner is from the last one's.
    offset: [i32; 2],
}

pub struct NativeWindow {
    raw: NonNull<Raw>,
    changes: Arc<Mutex<Changes>>,
    /// The size and offset of the frame being drawn.
    geometry: Geometry,
}

// SAFETY: the fields that a resize writes reach us through `changes`, and the rest are ours.
unsafe impl Send for NativeWindow {}

impl NativeWindow {
    /// `pointer` is null, or what the program says is a `wl_egl_window`.
    pub fn new(pointer: usize) -> Option<Self> {
        let raw = NonNull::new(with_exposed_provenance_mut::<Raw>(pointer))?;
        let (window, changes) = (raw.as_ptr(), Arc::default());
        // SAFETY: the program vouches for its window, and `drop` removes the callbacks.
        unsafe {
            if (*window).driver_private.is_null() {
                (*window).driver_private = Arc::as_ptr(&changes);
                (*window).resize_callback = Some(resized);
                (*window).destroy_callback = Some(destroyed);
            }
            Some(Self { raw, changes, geometry: Geometry { offset: [0, 0], ..geometry(window) } })
        }
    }

    /// Calls `action` unless the window has been destroyed, and keeps it alive meanwhile.
    fn with_raw<T>(&self, action: impl FnOnce(*mut Raw) -> T) -> Option<T> {
        let changes = self.changes.lock();
        (!changes.is_destroyed).then(|| action(self.raw.as_ptr()))
    }

    pub fn address(&self) -> usize {
        self.raw.addr().get()
    }

    /// Whether another EGL surface had the window first.
    pub fn is_taken(&self) -> bool {
        // SAFETY: the window is alive.
        let owner = self.with_raw(|raw| unsafe { (*raw).driver_private });
        owner.is_some_and(|owner| owner != Arc::as_ptr(&self.changes))
    }

    pub fn surface(&self, connection: &Connection) -> Option<WlSurface> {
        // SAFETY: a program keeps the surface for as long as the window, which we check before use.
        let id = self.with_raw(|raw| unsafe {
            ObjectId::from_ptr(WlSurface::interface(), (*raw).surface.cast())
        });
        WlSurface::from_id(connection, id?.ok()?).ok()
    }

    /// Takes over the program's last resize, so that its offset goes with the frame of its size.
    pub fn size(&mut self) -> Option<Size> {
        let mut changes = self.changes.lock();
        self.geometry = changes.resize.take().unwrap_or(self.geometry);
        (!changes.is_destroyed).then_some(self.geometry.size)
    }

    /// Notes the size of the buffer about to be attached, and takes the offset for it.
    pub fn attach(&mut self, size: Size) -> Option<[i32; 2]> {
        // SAFETY: the window is alive.
        self.with_raw(|raw| unsafe { (*raw).attached_size = size.map(|extent| extent as c_int) })?;
        Some(std::mem::take(&mut self.geometry.offset))
    }
}

/// # Safety
/// The window must be alive, and no other thread may be resizing it.
unsafe fn geometry(window: *const Raw) -> Geometry {
    // SAFETY: as the caller promises.
    let (size, offset) = unsafe { ((*window).size, (*window).offset) };
    Geometry { size: size.map(|extent| extent.max(1) as u32), offset }
}

unsafe extern "C" fn resized(window: *mut Raw, changes: *const Mutex<Changes>) {
    // SAFETY: this thread is resizing the window, and the callback is removed before `changes` goes.
    unsafe { (*changes).lock().resize = Some(geometry(window)) };
}

unsafe extern "C" fn destroyed(changes: *const Mutex<Changes>) {
    // SAFETY: the callback is removed before `changes` goes.
    unsafe { (*changes).lock().is_destroyed = true };
}

impl Drop for NativeWindow {
    fn drop(&mut self) {
        if !self.is_taken() {
            // SAFETY: the window is alive.
            self.with_raw(|raw| unsafe {
                (*raw).driver_private = null();
                ((*raw).resize_callback, (*raw).destroy_callback) = (None, None);
            });
        }
    }
}
