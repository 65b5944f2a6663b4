//! The little of Xlib that we use, opened at run time. A `display` here is a program's `Display *`.

use std::ffi::{c_int, c_long, c_ulong, c_void};
use std::panic::catch_unwind;
use tegula_host::Lazy;
use tegula_host::sync::{Mutex, PerProcess};

/// `XExtCodes`, as far as we use it.
#[repr(C)]
struct ExtensionCodes {
    extension: c_int,
}

/// `XVisualInfo`
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct VisualInfo {
    visual: usize,
    pub id: c_ulong,
    pub screen: c_int,
    depth: c_int,
    class: c_int,
    masks: [c_ulong; 3],
    colormap_size: c_int,
    bits_per_rgb: c_int,
}

/// An error of the protocol.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct ErrorCodes {
    pub error: u8,
    pub major_opcode: u8,
    pub minor_opcode: u8,
}

/// `XErrorEvent`, with room for any `XEvent`, since handlers may copy it as one.
#[repr(C)]
struct ErrorEvent {
    kind: c_int,
    display: usize,
    resource: c_ulong,
    serial: c_ulong,
    codes: ErrorCodes,
    padding: [c_long; 20],
}

type ErrorHandler = unsafe extern "C" fn(usize, *mut ErrorEvent) -> c_int;
type CloseHook = extern "C" fn(usize, *mut ExtensionCodes) -> c_int;

tegula_dl::functions! {
    struct Xlib in c"libX11.so.6" {
        XDefaultScreen(usize) -> c_int;
        XAddExtension(usize) -> *mut ExtensionCodes;
        XESetCloseDisplay(usize, c_int, CloseHook) -> Option<CloseHook>;
        XGetVisualInfo(usize, c_long, *const VisualInfo, *mut c_int) -> *mut VisualInfo;
        XNextRequest(usize) -> c_ulong;
        XNoOp(usize) -> c_int;
        _XDefaultError(usize, *mut ErrorEvent) -> c_int;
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

/// A new record of a visual, which the program frees with `XFree`.
pub fn visual_info(display: usize, screen: c_int, id: c_ulong) -> Option<&'static VisualInfo> {
    const BY_ID_AND_SCREEN: c_long = 0b11;
    let wanted = VisualInfo { id, screen, ..VisualInfo::default() };
    // SAFETY: the program vouches for its display, and the other pointers are to live values.
    unsafe { (XLIB.as_ref()?.XGetVisualInfo)(display, BY_ID_AND_SCREEN, &wanted, &mut 0).as_ref() }
}

/// Gives the program's error handler an error, as if the server had answered a request with it. The
/// default handler ends the process.
pub fn raise_error(display: usize, codes: ErrorCodes, resource: c_ulong) {
    let Some(xlib) = XLIB.as_ref() else { return };
    let installed = xlib.library.address(c"_XErrorFunction");
    // SAFETY: the program vouches for its display, and the symbol is where Xlib keeps the handler.
    unsafe {
        // Toolkits trap errors by the numbers of their requests, so the error needs one of its own.
        let serial = (xlib.XNextRequest)(display);
        (xlib.XNoOp)(display);
        let handler = installed.and_then(|it| it.cast::<Option<ErrorHandler>>().read());
        let mut event = ErrorEvent { kind: 0, display, resource, serial, codes, padding: [0; 20] };
        handler.unwrap_or(xlib._XDefaultError)(display, &mut event);
    }
}

/// Has `XCloseDisplay` call `action`, once, while the connection still works.
pub fn on_close(display: usize, action: fn(display: usize)) {
    type Watch = (usize, fn(usize));
    static WATCHES: PerProcess<Mutex<Vec<Watch>>> = PerProcess::new();

    extern "C" fn closing(display: usize, _: *mut ExtensionCodes) -> c_int {
        let due: Vec<_> = WATCHES.get().lock().extract_if(.., |it| it.0 == display).collect();
        catch_unwind(|| due.iter().for_each(|(_, action)| action(display))).ok();
        0
    }

    let Some(xlib) = XLIB.as_ref() else { return };
    {
        let mut watches = WATCHES.get().lock();
        if watches.iter().any(|it| it.0 == display && std::ptr::fn_addr_eq(it.1, action)) {
            return;
        }
        watches.push((display, action));
    }
    // SAFETY: the program vouches for its display, and the hook stays valid since the library is
    // never unloaded.
    unsafe {
        if let Some(codes) = (xlib.XAddExtension)(display).as_ref() {
            (xlib.XESetCloseDisplay)(display, codes.extension, closing);
        }
    }
}
