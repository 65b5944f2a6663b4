//! The functions that libGLX calls. One list gives both ours and the table of the system's vendor,
//! so a call about the system's objects is passed on without code of its own.

use super::connection::Connection;
use super::error::{Code, Error, Result};
use super::{Address, Attributes, Xid, XlibDisplay, choose, config, context, drawable, system};
use super::{enums as glx, visual};
use crate::boundary::{CText, Output, Success};
use crate::egl::Int;
use crate::extensions::{self, c_string};
use crate::platform::x11::xlib::{self, ErrorCodes, VisualInfo};
use std::ffi::{CStr, c_void};
use std::mem::transmute;
use std::panic::{AssertUnwindSafe, catch_unwind};
use tegula_dl::Function;
use tegula_raster::EntryMode;

/// A function's name, and the number of the request that an X error blames.
struct Request(&'static str, u8);

/// Runs a function. If it declines, either `forward` gives the call to the system's vendor, or the
/// error goes to the program's handler and the result is zero.
fn call<T, R: From<T> + Default>(
    request: Request,
    display: Option<XlibDisplay>,
    function: impl FnOnce() -> Result<T>,
    forward: impl FnOnce(&Functions) -> R,
) -> R {
    let outcome = {
        let _mode = EntryMode::enter();
        catch_unwind(AssertUnwindSafe(function)).unwrap_or_else(|cause| {
            tegula_gles::report_panic(request.0, cause);
            Err(Error::quiet("a fault in the driver"))
        })
    };
    match (outcome, system::loaded()) {
        (Ok(result), _) => result.into(),
        (Err(error), Some(vendor)) if error.is_foreign => forward(&vendor.functions),
        (Err(error), _) => {
            report(request, display, error);
            R::default()
        }
    }
}

/// Logs an error and raises it. The caller holds no lock, since the program's handler can do
/// anything.
fn report(Request(name, minor_opcode): Request, display: Option<XlibDisplay>, error: Error) {
    crate::error::log(format_args!("{name}: {}", error.cause));
    let display = display.or_else(|| Some(context::current_drawable().ok()?.0));
    let Some((display, code)) = display.zip(error.code) else { return };
    let Some(glx) = Connection::of(display).ok().and_then(|it| it.server.glx_codes()) else {
        return;
    };
    let code = match code {
        Code::Core(code) => code,
        Code::Glx(code) => glx.first_error + code,
    };
    let codes = ErrorCodes { error: code, major_opcode: glx.major_opcode, minor_opcode };
    xlib::raise_error(display, codes, error.resource);
}

macro_rules! entry_points {
    ($($opcode:literal $name:ident($($parameter:ident: $type:ty),*) -> $result:ty = $function:path;)*) => {
        /// Another vendor's functions.
        pub struct Functions {
            $(pub $name: unsafe extern "C" fn($($type),*) -> $result,)*
        }

        impl Functions {
            /// Looks every function up. A function that the vendor lacks does nothing.
            pub fn find(lookup: impl Fn(&'static CStr) -> Option<Function>) -> Self {
                Self {
                    $($name: {
                        type Typed = unsafe extern "C" fn($($type),*) -> $result;
                        unsafe extern "C" fn nothing($(_: $type),*) -> $result {
                            Default::default()
                        }
                        let found = lookup(c_string(concat!(stringify!($name), "\0")));
                        // SAFETY: a function of the same name has the same type.
                        found.map_or(nothing as Typed, |it| unsafe { transmute::<*const (), Typed>(it as _) })
                    },)*
                }
            }
        }

        $(unsafe extern "C" fn $name($($parameter: $type),*) -> $result {
            call(
                Request(stringify!($name), $opcode),
                entry_points!(@display $($parameter $parameter)*),
                || $function($($parameter),*),
                // SAFETY: a function of the same name has the same contract.
                |system| unsafe { (system.$name)($($parameter),*) },
            )
        })*

        pub fn address(name: &str) -> Option<*const c_void> {
            match name {
                $(stringify!($name) => Some($name as *const c_void),)*
                _ => None,
            }
        }
    };
    (@display display $display:ident $($rest:ident)*) => { Some($display) };
    (@display $($rest:ident)*) => { None };
}

fn client_string(_: XlibDisplay, name: Int) -> Result<Option<&'static CStr>> {
    Ok(match name {
        glx::VENDOR => Some(c"Tegula"),
        glx::VERSION => Some(c"1.4"),
        glx::EXTENSIONS => Some(extensions::GLX),
        _ => None,
    })
}

/// The X server takes no part in our rendering, so it has nothing of its own to add.
fn server_string(display: XlibDisplay, _screen: Int, name: Int) -> Result<Option<&'static CStr>> {
    client_string(display, name)
}

fn extensions_string(_: XlibDisplay, _screen: Int) -> Result<&'static CStr> {
    Ok(extensions::GLX)
}

type Visual = Option<&'static VisualInfo>;
type Configs = Option<&'static Address>;

entry_points! {
    19 glXGetClientString(display: XlibDisplay, name: Int) -> CText = client_string;
    19 glXQueryServerString(display: XlibDisplay, screen: Int, name: Int) -> CText = server_string;
    18 glXQueryExtensionsString(display: XlibDisplay, screen: Int) -> CText = extensions_string;

    21 glXGetFBConfigs(display: XlibDisplay, screen: Int, count: Output<Int>) -> Configs
        = config::list;
    21 glXChooseFBConfig(display: XlibDisplay, screen: Int, list: Attributes, count: Output<Int>)
        -> Configs = choose::choose;
    21 glXGetFBConfigAttrib(display: XlibDisplay, config: Address, name: Int, value: Output<Int>)
        -> Int = config::query;
    21 glXGetVisualFromFBConfig(display: XlibDisplay, config: Address) -> Visual = config::visual;
    14 glXChooseVisual(display: XlibDisplay, screen: Int, list: Attributes) -> Visual
        = visual::choose;
    14 glXGetConfig(display: XlibDisplay, info: Option<&VisualInfo>, name: Int, value: Output<Int>)
        -> Int = visual::query;

    3 glXCreateContext(display: XlibDisplay, info: Option<&VisualInfo>, share: Address, direct: Int)
        -> Address = context::create_for_visual;
    24 glXCreateNewContext(
        display: XlibDisplay, config: Address, render_type: Int, share: Address, direct: Int
    ) -> Address = context::create_for_config;
    34 glXCreateContextAttribsARB(
        display: XlibDisplay, config: Address, share: Address, direct: Int, list: Attributes
    ) -> Address = context::create;
    4 glXDestroyContext(display: XlibDisplay, handle: Address) -> () = context::destroy;
    10 glXCopyContext(display: XlibDisplay, source: Address, target: Address, mask: Xid) -> ()
        = context::copy;
    6 glXIsDirect(display: XlibDisplay, handle: Address) -> Success = context::is_direct;
    25 glXQueryContext(display: XlibDisplay, handle: Address, name: Int, value: Output<Int>) -> Int
        = context::query;
    5 glXMakeCurrent(display: XlibDisplay, id: Xid, handle: Address) -> Success
        = context::make_current;
    26 glXMakeContextCurrent(display: XlibDisplay, draw: Xid, read: Xid, handle: Address) -> Success
        = context::make_current_with_read;
    8 glXWaitGL() -> () = context::wait_gl;
    9 glXWaitX() -> () = context::wait_x;
    12 glXUseXFont(font: Xid, first: Int, count: Int, list_base: Int) -> () = context::use_font;

    31 glXCreateWindow(display: XlibDisplay, config: Address, window: Xid, list: Attributes) -> Xid
        = drawable::create_window;
    22 glXCreatePixmap(display: XlibDisplay, config: Address, pixmap: Xid, list: Attributes) -> Xid
        = drawable::create_pixmap;
    13 glXCreateGLXPixmap(display: XlibDisplay, info: Option<&VisualInfo>, pixmap: Xid) -> Xid
        = drawable::create_pixmap_for_visual;
    27 glXCreatePbuffer(display: XlibDisplay, config: Address, list: Attributes) -> Xid
        = drawable::create_pbuffer;
    32 glXDestroyWindow(display: XlibDisplay, id: Xid) -> () = drawable::destroy_window;
    23 glXDestroyPixmap(display: XlibDisplay, id: Xid) -> () = drawable::destroy_pixmap;
    15 glXDestroyGLXPixmap(display: XlibDisplay, id: Xid) -> () = drawable::destroy_pixmap;
    28 glXDestroyPbuffer(display: XlibDisplay, id: Xid) -> () = drawable::destroy_pbuffer;
    29 glXQueryDrawable(display: XlibDisplay, id: Xid, name: Int, value: Output<Int>) -> ()
        = drawable::query;
    30 glXSelectEvent(display: XlibDisplay, id: Xid, mask: Xid) -> () = drawable::select_events;
    29 glXGetSelectedEvent(display: XlibDisplay, id: Xid, mask: Output<Xid>) -> ()
        = drawable::selected_events;
    11 glXSwapBuffers(display: XlibDisplay, id: Xid) -> () = drawable::swap;

    16 glXSwapIntervalEXT(display: XlibDisplay, id: Xid, interval: Int) -> ()
        = drawable::set_swap_interval;
    16 glXSwapIntervalMESA(interval: Int) -> Int = drawable::set_current_swap_interval;
    16 glXSwapIntervalSGI(interval: Int) -> Int = drawable::set_current_swap_interval;
    16 glXGetSwapIntervalMESA() -> Int = drawable::current_swap_interval;
}
