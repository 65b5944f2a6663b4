//! The little of Xlib that we use, opened at run time. A `display` here is a program's `Display *`.

use std::ffi::{c_int, c_void};
use std::panic::catch_unwind;
use tegula_host::Lazy;
use tegula_host::sync::{Mutex, PerProcess};

/// `XExtCodes`, as far as we use it.
#[repr(C)]
struct ExtensionCodes {
    extension: c_int,
}

type CloseHook = extern "C" fn(usize, *mut ExtensionCodes) -> c_int;

tegula_dl::functions! {
    struct Xlib in c"libX11.so.6" {
        XDefaultScreen(usize) -> c_int;
        XAddExtension(usize) -> *mut ExtensionCodes;
        XESetCloseDisplay(usize, c_int, CloseHook) -> Option<CloseHook>;
    }
}

tegula_dl::functions! {
    struct XlibXcb in c"libX11-xcb.so.1" {
        XGetXCBConnection(usize) -> *mut c_void;
    }
}

static XLIB: Lazy<Option<Xlib>> = Lazy::new(Xlib::load);

/// The xcb connection under a display, and the display's default screen.
pub fn xcb_connection(display: usize) -> Option<(*mut c_void, usize)> {
    static XLIB_XCB: Lazy<Option<XlibXcb>> = Lazy::new(XlibXcb::load);
    let (xlib, xlib_xcb) = (XLIB.as_ref()?, XLIB_XCB.as_ref()?);
    // SAFETY: the program vouches for its display.
    Some(unsafe {
        ((xlib_xcb.XGetXCBConnection)(display), (xlib.XDefaultScreen)(display) as usize)
    })
}

/// Has `XCloseDisplay` call `action` while the connection still works. A display has one such action.
pub fn on_close(display: usize, action: fn(display: usize)) {
    type Watched = (usize, fn(usize));
    static WATCHED: PerProcess<Mutex<Vec<Watched>>> = PerProcess::new();

    extern "C" fn closing(display: usize, _: *mut ExtensionCodes) -> c_int {
        let found = WATCHED.get().lock().extract_if(.., |it| it.0 == display).next();
        if let Some((_, action)) = found {
            catch_unwind(|| action(display)).ok();
        }
        0
    }

    let mut watched = WATCHED.get().lock();
    let Some(xlib) = XLIB.as_ref().filter(|_| watched.iter().all(|it| it.0 != display)) else {
        return;
    };
    watched.push((display, action));
    drop(watched);
    // SAFETY: the program vouches for its display, and the hook stays valid since the library is
    // never unloaded.
    unsafe {
        if let Some(codes) = (xlib.XAddExtension)(display).as_ref() {
            (xlib.XESetCloseDisplay)(display, codes.extension, closing);
        }
    }
}
