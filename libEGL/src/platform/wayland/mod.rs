//! Wayland, through shared-memory buffers. libwayland-client is opened at run time.

mod native_window;
mod queue;
mod window;

use super::{Drawable, DrawableKind, NativeDrawable, Visual, Visuals, WindowSystem};
use crate::egl;
use crate::error::{Error, Result, require};
use std::ffi::c_void;
use std::ptr::{null, with_exposed_provenance, with_exposed_provenance_mut};
use std::sync::Arc;
use tegula_dl::Library;
use wayland_client::Connection;
use wayland_client::backend::Backend;
use wayland_sys::client::wayland_client_option;

/// Returns whether a native display is a `wl_display`, which like any proxy starts with its interface.
pub fn is_display(pointer: usize) -> bool {
    let interface = Library::if_loaded(c"libwayland-client.so.0")
        .and_then(|library| library.address(c"wl_display_interface"));
    // SAFETY: every kind of native display is a structure that is larger than a pointer.
    interface.is_some_and(|interface| unsafe {
        with_exposed_provenance::<*const c_void>(pointer).read() == interface
    })
}

pub struct Compositor {
    /// The address of the `wl_display`.
    display: usize,
    /// Whether the driver made the connection itself, for the default display.
    is_own: bool,
}

impl Compositor {
    /// `display` is the program's `wl_display`, or null for the default compositor.
    pub fn connect(display: usize) -> Result<Self> {
        const UNREACHABLE: Error =
            Error::new(egl::NOT_INITIALIZED, "cannot connect to the compositor");
        let (client, is_own) = (wayland_client_option().ok_or(UNREACHABLE)?, display == 0);
        // SAFETY: null asks for the default compositor.
        let connect = || unsafe { (client.wl_display_connect)(null()) }.expose_provenance();
        let display = if is_own { connect() } else { display };
        if display == 0 { Err(UNREACHABLE) } else { Ok(Self { display, is_own }) }
    }

    /// Returns a handle on the connection that has an event queue of its own, so that the driver never
    /// runs the program's handlers, and no window runs another's.
    fn new_handle(&self) -> Connection {
        // SAFETY: the connection is open until its EGL display is terminated, which drops every window
        // first.
        let backend =
            unsafe { Backend::from_foreign_display(with_exposed_provenance_mut(self.display)) };
        Connection::from_backend(backend)
    }
}

impl Drop for Compositor {
    fn drop(&mut self) {
        if let Some(client) = wayland_client_option().filter(|_| self.is_own) {
            // SAFETY: the connection is ours, and no window is left on it.
            unsafe { (client.wl_display_disconnect)(with_exposed_provenance_mut(self.display)) };
        }
    }
}

impl WindowSystem for Compositor {
    fn visuals(&self) -> Visuals {
        Visuals {
            opaque: Some(Visual { id: 0, class: egl::NONE, has_pixmaps: false }),
            translucent: None,
        }
    }

    fn open(
        self: Arc<Self>,
        kind: DrawableKind,
        native: NativeDrawable,
    ) -> Result<Box<dyn Drawable>> {
        require(kind == DrawableKind::Window, egl::BAD_PARAMETER, "Wayland has no pixmaps")?;
        let (NativeDrawable::Value(pointer) | NativeDrawable::Pointer(pointer)) = native;
        Ok(Box::new(window::Window::open(self.new_handle(), pointer)?))
    }
}
