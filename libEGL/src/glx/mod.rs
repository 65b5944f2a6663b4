//! GLX 1.4 for OpenGL ES contexts, as a vendor library of libglvnd's libGLX.
//!
//! GLX here is another front end to EGL's configs, contexts and surfaces, and no GLX request renders
//! anything. libGLX gives a screen to one vendor before it knows which API the program wants, so
//! contexts for desktop OpenGL come here too, and `system` hands those to the vendor that it would
//! otherwise have chosen.

mod choose;
mod config;
mod connection;
mod context;
mod drawable;
mod drawable_table;
mod entry_points;
mod error;
mod switches;
mod system;
mod vendor;
mod visual;

pub use vendor::{Exports, Imports, Main, handshake};

use std::ffi::c_void;

/// GLX's enums, without the `GLX_` prefix.
#[allow(dead_code, reason = "they are generated from the whole registry")]
mod enums {
    use crate::egl::Int;
    include!(concat!(env!("OUT_DIR"), "/glx_enums.rs"));
}

/// A program's `Display *`.
type XlibDisplay = usize;
/// A window, a pixmap or one of GLX's drawables.
type Xid = std::ffi::c_ulong;
/// A `GLXFBConfig` or `GLXContext`. libGLX wants each to be an address that its vendor owns.
type Address = usize;
/// Names and values, up to a zero.
type Attributes = crate::boundary::AttributeList<crate::egl::Int>;

/// Returns the switch for a GL function, once the system's vendor is loaded and may have contexts.
pub fn proc_address(name: &str) -> Option<*const c_void> {
    system::loaded().and_then(|_| switches::find(name))
}

/// Whether a GLX context is current to this thread, be it ours or the system's.
pub fn has_current_context() -> bool {
    system::current().is_some() || context::binding().is_some()
}
