//! Turns a program's `Display *` or `xcb_connection_t *` into an xcb connection.

use super::xlib;
use crate::egl::{self, Int};
use crate::error::{Error, Result, require};
use crate::platform::NativeDrawable;
use std::ptr::{with_exposed_provenance, with_exposed_provenance_mut};
use x11rb::xcb_ffi::XCBConnection;

const UNREACHABLE: Error = Error::new(egl::NOT_INITIALIZED, "cannot connect to the X server");
const NO_LIBRARY: Error = Error::new(egl::NOT_INITIALIZED, "cannot load libxcb or libX11-xcb");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct XDisplay {
    is_xlib: bool,
    /// The program's pointer, or null for a connection of our own to `$DISPLAY`.
    pointer: usize,
    screen: Option<usize>,
}

impl XDisplay {
    pub fn xlib(pointer: usize) -> Self {
        Self { is_xlib: true, pointer, screen: None }
    }

    pub fn xcb(pointer: usize) -> Self {
        Self { is_xlib: false, pointer, screen: None }
    }

    /// Applies the attributes of `eglGetPlatformDisplay`.
    pub fn with(mut self, attributes: &[(Int, Int)]) -> Result<Self> {
        let screen =
            if self.is_xlib { egl::PLATFORM_X11_SCREEN_KHR } else { egl::PLATFORM_XCB_SCREEN_EXT };
        for &(name, value) in attributes {
            require(name == screen, egl::BAD_ATTRIBUTE, "not an attribute of an X11 display")?;
            require(value >= 0, egl::BAD_ATTRIBUTE, "the screen number is negative")?;
            self.screen = Some(value as usize);
        }
        Ok(self)
    }

    pub fn is_programs_connection(&self) -> bool {
        self.pointer != 0
    }

    /// The program's `Display *`, if it gave one.
    pub fn xlib_connection(&self) -> Option<usize> {
        (self.is_xlib && self.is_programs_connection()).then_some(self.pointer)
    }

    /// The connection and the screen number.
    pub(super) fn connect(&self) -> Result<(XCBConnection, usize)> {
        x11rb::xcb_ffi::load_libxcb().map_err(|_| NO_LIBRARY)?;
        let (connection, default_screen) = if self.is_programs_connection() {
            let (raw, screen) = match self.xlib_connection() {
                Some(display) => xlib::xcb_connection(display).ok_or(NO_LIBRARY)?,
                None => (with_exposed_provenance_mut(self.pointer), 0),
            };
            // SAFETY: EGL has the program keep its native display open while it uses ours.
            let connection = unsafe { XCBConnection::from_raw_xcb_connection(raw, false) };
            (connection.map_err(|_| UNREACHABLE)?, screen)
        } else {
            XCBConnection::connect(None).map_err(|_| UNREACHABLE)?
        };
        Ok((connection, self.screen.unwrap_or(default_screen)))
    }

    /// Returns a drawable's id. A null pointer or a number out of range gives zero, which names
    /// nothing.
    pub(super) fn resource_id(&self, native: NativeDrawable) -> u32 {
        match native {
            NativeDrawable::Value(id) => id.try_into().unwrap_or(0),
            NativeDrawable::Pointer(0) => 0,
            // Xlib's XID is a `long` of which 29 bits count, but Qt points to an `xcb_window_t`.
            // On a little-endian host the first four bytes are right for both.
            // SAFETY: the platform extensions define the pointer as one to an XID.
            NativeDrawable::Pointer(pointer) => unsafe {
                with_exposed_provenance::<u32>(pointer).read_unaligned()
            },
        }
    }
}
