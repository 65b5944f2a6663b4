//! The C entry points. Each is exported, and is served by [`proc_address`].

mod config;
mod context;
mod device;
mod display;
mod glvnd;
mod image;
mod surface;
mod swap;
mod sync;

use crate::boundary::{AttributeList, CText, Input, Output, Success};
use crate::egl::{self, Attrib, Int};
use crate::error::{self, Result, fail};
use crate::extensions::c_string;
use crate::glx;
use crate::handle::Handle;
use std::ffi::{CStr, c_char, c_void};
use std::mem::transmute;
use std::panic::{AssertUnwindSafe, catch_unwind};
use tegula_dl::{Function, Lookup};
use tegula_host::Lazy;
use tegula_raster::EntryMode;

/// Returns the EGL or GL function of this name, in this copy of the driver.
pub fn proc_address(name: &str) -> Option<*const c_void> {
    if name == "__glx_Main" {
        return Some(__glx_Main as *const c_void);
    }
    egl_address(name)
        .or_else(|| glx::proc_address(name))
        .or_else(|| tegula_gles::proc_address(name))
}

/// [`proc_address`] for libGLESv2 and for later copies of this library.
#[unsafe(no_mangle)]
extern "C" fn tegulaGetProcAddress(name: CText) -> *const c_void {
    name.as_str().and_then(proc_address).unwrap_or_default()
}

/// The one function that libglvnd's libGLX looks for in a vendor library.
#[unsafe(no_mangle)]
unsafe extern "C" fn __glx_Main(
    version: u32,
    exports: &'static glx::Exports,
    vendor: usize,
    imports: Output<glx::Imports>,
) -> Success {
    match in_earlier_copy(c"__glx_Main") {
        // SAFETY: a function of the same name has the same type and contract.
        Some(same) => unsafe {
            transmute::<Function, glx::Main>(same)(version, exports, vendor, imports)
        },
        None => glx::handshake(version, exports, vendor, imports),
    }
}

/// The function of a copy of the driver that was loaded before this one, and so holds the state.
fn in_earlier_copy(name: &CStr) -> Option<Function> {
    static EARLIER: Lazy<Option<Lookup>> = Lazy::new(|| {
        let own = tegulaGetProcAddress as *const c_char;
        tegula_dl::first_driver().filter(|&first| first as *const c_char != own)
    });
    // SAFETY: `name` is a C string.
    EARLIER.and_then(|lookup| unsafe { lookup(name.as_ptr()) })
}

/// Runs a function, and records its error. On failure every function of EGL returns zero.
fn call<T, R: From<T> + Default>(name: &'static str, function: impl FnOnce() -> Result<T>) -> R {
    let _mode = EntryMode::enter();
    let outcome = catch_unwind(AssertUnwindSafe(function)).unwrap_or_else(|cause| {
        tegula_gles::report_panic(name, cause);
        fail(egl::CONTEXT_LOST, "a fault in the driver")
    });
    error::record(name, outcome.as_ref().err());
    outcome.map(R::from).unwrap_or_default()
}

macro_rules! entry_points {
    ($($($name:ident)|+ ($($parameters:tt)*) -> $result:ty = $function:path;)*) => {
        $(entry_points!(@aliases $($name)+, ($($parameters)*) -> $result = $function);)*

        fn egl_address(name: &str) -> Option<*const c_void> {
            match name {
                $($(stringify!($name) => Some($name as *const c_void),)+)*
                _ => None,
            }
        }
    };
    (@aliases $($name:ident)+, $parameters:tt -> $result:ty = $function:path) => {
        $(entry_points!(@define $name $parameters -> $result = $function);)+
    };
    (@define $name:ident ($($parameter:ident: $type:ty),*) -> $result:ty = $function:path) => {
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name($($parameter: $type),*) -> $result {
            type Same = unsafe extern "C" fn($($type),*) -> $result;
            match in_earlier_copy(const { c_string(concat!(stringify!($name), "\0")) }) {
                // SAFETY: a function of the same name has the same type and contract.
                Some(same) => unsafe { transmute::<Function, Same>(same)($($parameter),*) },
                None => call(stringify!($name), || $function($($parameter),*)),
            }
        }
    };
}

fn get_error() -> Result<Int> {
    Ok(error::last())
}

fn get_proc_address(name: CText) -> Result<*const c_void> {
    Ok(tegulaGetProcAddress(name))
}

type Ints = AttributeList<Int>;
type Attribs = AttributeList<Attrib>;

entry_points! {
    eglGetError() -> Int = get_error;
    eglGetProcAddress(name: CText) -> *const c_void = get_proc_address;

    eglGetDisplay(native: usize) -> Handle = display::get;
    eglGetPlatformDisplay(platform: Int, native: usize, list: Attribs) -> Handle
        = display::get_on_platform;
    eglGetPlatformDisplayEXT(platform: Int, native: usize, list: Ints) -> Handle
        = display::get_on_platform;
    eglInitialize(display: Handle, major: Output<Int>, minor: Output<Int>) -> Success
        = display::initialize;
    eglTerminate(display: Handle) -> Success = display::terminate;
    eglQueryString(display: Handle, name: Int) -> CText = display::query_string;
    eglQueryDisplayAttribEXT(display: Handle, name: Int, value: Output<Handle>) -> Success
        = display::query_attribute;

    eglQueryDevicesEXT(capacity: Int, devices: Output<Handle>, count: Output<Int>) -> Success
        = device::list;
    eglQueryDeviceAttribEXT(device: Handle, name: Int, value: Output<Attrib>) -> Success
        = device::query_attribute;
    eglQueryDeviceStringEXT(device: Handle, name: Int) -> CText = device::query_string;

    eglGetConfigs(display: Handle, configs: Output<Handle>, capacity: Int, count: Output<Int>)
        -> Success = config::list;
    eglChooseConfig(
        display: Handle, list: Ints, configs: Output<Handle>, capacity: Int, count: Output<Int>
    ) -> Success = config::choose;
    eglGetConfigAttrib(display: Handle, config: Handle, name: Int, value: Output<Int>) -> Success
        = config::query;

    eglCreateWindowSurface(display: Handle, config: Handle, window: usize, list: Ints) -> Handle
        = surface::create_window;
    eglCreatePlatformWindowSurface(display: Handle, config: Handle, window: usize, list: Attribs)
        -> Handle = surface::create_platform_window;
    eglCreatePlatformWindowSurfaceEXT(display: Handle, config: Handle, window: usize, list: Ints)
        -> Handle = surface::create_platform_window;
    eglCreatePixmapSurface(display: Handle, config: Handle, pixmap: usize, list: Ints) -> Handle
        = surface::create_pixmap;
    eglCreatePlatformPixmapSurface(display: Handle, config: Handle, pixmap: usize, list: Attribs)
        -> Handle = surface::create_platform_pixmap;
    eglCreatePlatformPixmapSurfaceEXT(display: Handle, config: Handle, pixmap: usize, list: Ints)
        -> Handle = surface::create_platform_pixmap;
    eglCreatePbufferSurface(display: Handle, config: Handle, list: Ints) -> Handle
        = surface::create_pbuffer;
    eglCreatePbufferFromClientBuffer(
        display: Handle, kind: Int, buffer: usize, config: Handle, list: Ints
    ) -> Handle = surface::create_from_client_buffer;
    eglDestroySurface(display: Handle, surface: Handle) -> Success = surface::destroy;
    eglSurfaceAttrib(display: Handle, surface: Handle, name: Int, value: Int) -> Success
        = surface::set_attribute;
    eglQuerySurface(display: Handle, surface: Handle, name: Int, value: Output<Int>) -> Success
        = surface::query;
    eglBindTexImage(display: Handle, surface: Handle, buffer: Int) -> Success
        = surface::bind_to_texture;
    eglReleaseTexImage(display: Handle, surface: Handle, buffer: Int) -> Success
        = surface::release_from_texture;

    eglBindAPI(api: Int) -> Success = context::bind_api;
    eglQueryAPI() -> Int = context::query_api;
    eglCreateContext(display: Handle, config: Handle, share: Handle, list: Ints) -> Handle
        = context::create;
    eglDestroyContext(display: Handle, context: Handle) -> Success = context::destroy;
    eglMakeCurrent(display: Handle, draw: Handle, read: Handle, context: Handle) -> Success
        = context::make_current;
    eglGetCurrentContext() -> Handle = context::current;
    eglGetCurrentDisplay() -> Handle = context::current_display;
    eglGetCurrentSurface(which: Int) -> Handle = context::current_surface;
    eglQueryContext(display: Handle, context: Handle, name: Int, value: Output<Int>) -> Success
        = context::query;
    eglReleaseThread() -> Success = context::release_thread;

    eglSwapBuffers(display: Handle, surface: Handle) -> Success = swap::whole;
    eglSwapBuffersWithDamageKHR | eglSwapBuffersWithDamageEXT(
        display: Handle, surface: Handle, rects: Input<[Int; 4]>, count: Int
    ) -> Success = swap::with_damage;
    eglSetDamageRegionKHR(display: Handle, surface: Handle, rects: Input<[Int; 4]>, count: Int)
        -> Success = swap::set_damage_region;
    eglSwapInterval(display: Handle, interval: Int) -> Success = swap::set_interval;
    eglCopyBuffers(display: Handle, surface: Handle, pixmap: usize) -> Success = swap::copy;
    eglWaitClient | eglWaitGL() -> Success = swap::wait_client;
    eglWaitNative(engine: Int) -> Success = swap::wait_native;

    eglCreateSync(display: Handle, kind: Int, list: Attribs) -> Handle = sync::create;
    eglCreateSyncKHR(display: Handle, kind: Int, list: Ints) -> Handle = sync::create_khr;
    eglDestroySync | eglDestroySyncKHR(display: Handle, sync: Handle) -> Success = sync::destroy;
    eglClientWaitSync | eglClientWaitSyncKHR(
        display: Handle, sync: Handle, flags: Int, nanoseconds: u64
    ) -> Int = sync::client_wait;
    eglWaitSync | eglWaitSyncKHR(display: Handle, sync: Handle, flags: Int) -> Success
        = sync::server_wait;
    eglSignalSyncKHR(display: Handle, sync: Handle, mode: Int) -> Success = sync::signal;
    eglGetSyncAttrib(display: Handle, sync: Handle, name: Int, value: Output<Attrib>) -> Success
        = sync::query;
    eglGetSyncAttribKHR(display: Handle, sync: Handle, name: Int, value: Output<Int>) -> Success
        = sync::query;

    eglCreateImage(display: Handle, context: Handle, target: Int, buffer: usize, list: Attribs)
        -> Handle = image::create;
    eglCreateImageKHR(display: Handle, context: Handle, target: Int, buffer: usize, list: Ints)
        -> Handle = image::create;
    eglDestroyImage | eglDestroyImageKHR(display: Handle, image: Handle) -> Success
        = image::destroy;
}

#[cfg(test)]
mod tests {
    use super::*;
    use tegula_gles::{ContextAttributes, ContextHandle, release_current};

    #[test]
    fn a_panic_fails_the_call_and_loses_the_current_context() {
        let faulty = || call::<Int, Int>("eglTest", || panic!("on purpose"));
        assert_eq!((faulty(), error::last()), (0, egl::CONTEXT_LOST));

        let [current, other] =
            [(); 2].map(|()| ContextHandle::new(ContextAttributes::default(), None));
        current.make_current().unwrap();
        assert_eq!((faulty(), error::last()), (0, egl::CONTEXT_LOST));
        assert!(current.is_lost() && !other.is_lost());
        release_current();
    }
}
