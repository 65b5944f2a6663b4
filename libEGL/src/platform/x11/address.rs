//! From a program's `Display *` or `xcb_connection_t *` to a connection.

use crate::egl::{self, Int};
use crate::error::{Error, Result, require};
use crate::platform::NativeDrawable;
use std::ffi::{CStr, c_int, c_ulong, c_void};
use std::ptr::with_exposed_provenance_mut;
use tegula_dl::{Function, Library};
use tegula_host::Once;
use x11rb::xcb_ffi::XCBConnection;

const UNREACHABLE: Error = Error::new(egl::NOT_INITIALIZED, "cannot connect to the X server");
const NO_LIBRARY: Error = Error::new(egl::NOT_INITIALIZED, "cannot load libxcb or libX11-xcb");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Address {
    is_xlib: bool,
    /// Null for a connection of our own, to `$DISPLAY`.
    pointer: usize,
    screen: Option<usize>,
}

impl Address {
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

    /// The connection and the screen number.
    pub(super) fn connect(&self) -> Result<(XCBConnection, usize)> {
        x11rb::xcb_ffi::load_libxcb().map_err(|_| NO_LIBRARY)?;
        let (connection, default_screen) = if self.is_programs_connection() {
            let pointer = with_exposed_provenance_mut(self.pointer);
            let (raw, screen) = if self.is_xlib { from_xlib(pointer)? } else { (pointer, 0) };
            // SAFETY: EGL has the program keep its native display open while it uses ours.
            let connection = unsafe { XCBConnection::from_raw_xcb_connection(raw, false) };
            (connection.map_err(|_| UNREACHABLE)?, screen)
        } else {
            XCBConnection::connect(None).map_err(|_| UNREACHABLE)?
        };
        Ok((connection, self.screen.unwrap_or(default_screen)))
    }

    /// Zero, which names no resource, for a null pointer or a number out of range.
    pub(super) fn resource_id(&self, native: NativeDrawable) -> u32 {
        match native {
            NativeDrawable::Value(id) => id.try_into().unwrap_or(0),
            NativeDrawable::Pointer(0) => 0,
            // SAFETY: the platform extensions define the pointer as one to an XID.
            NativeDrawable::Pointer(pointer) => unsafe {
                if self.is_xlib {
                    with_exposed_provenance_mut::<c_ulong>(pointer).read().try_into().unwrap_or(0)
                } else {
                    with_exposed_provenance_mut::<u32>(pointer).read()
                }
            },
        }
    }
}

/// The xcb connection under an Xlib display, and the display's default screen.
fn from_xlib(display: *mut c_void) -> Result<(*mut c_void, usize)> {
    type Getter<T> = unsafe extern "C" fn(*mut c_void) -> T;
    static LIBRARIES: Once<[Option<Library>; 2]> = Once::new();
    let libraries = LIBRARIES
        .get_or_init(|| [c"libX11-xcb.so.1", c"libX11.so.6"].map(|name| Library::open(name).ok()));
    let find = |name: &CStr| {
        libraries.iter().flatten().find_map(|library| library.function(name)).ok_or(NO_LIBRARY)
    };
    let (connection, screen) = (find(c"XGetXCBConnection")?, find(c"XDefaultScreen")?);
    // SAFETY: these are the functions' types, and the program vouches for its display.
    unsafe {
        let connection = std::mem::transmute::<Function, Getter<*mut c_void>>(connection);
        let screen = std::mem::transmute::<Function, Getter<c_int>>(screen);
        Ok((connection(display), screen(display) as usize))
    }
}
