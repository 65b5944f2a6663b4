//! The vendor interface of libglvnd (ABI 0.2), the system's own `libEGL.so.1` on most desktops.
//!
//! The same library serves: libglvnd opens it by path, and finds everything through [`__egl_Main`].

use super::{call, display, tegulaGetProcAddress};
use crate::boundary::{AttributeList, CText, Output, Success};
use crate::egl::{self, Attrib, Int};
use crate::extensions;
use crate::handle::Handle;
use std::ffi::{c_int, c_void};
use std::sync::atomic::{AtomicI32, Ordering};
use tegula_host::Once;

const ABI_MAJOR_VERSION: u32 = 0;
const PLATFORM_EXTENSIONS_STRING: c_int = 0;

/// libglvnd's record of a vendor, or zero.
type Vendor = usize;

/// An extension function. All of ours take at most five integers or pointers and return one, so they
/// can be passed on without knowing which.
type Generic = unsafe extern "C" fn(usize, u64, u64, u64, u64) -> usize;

/// `__EGLapiExports`, as far as we use it.
#[repr(C)]
struct Exports {
    thread_init: extern "C" fn(),
    current_api: extern "C" fn() -> Int,
    _current_state: [usize; 4],
    fetch_dispatch_entry: extern "C" fn(Vendor, c_int) -> Option<Generic>,
    set_error: extern "C" fn(Int),
    set_last_vendor: extern "C" fn(Vendor) -> Int,
    vendor_of_display: extern "C" fn(usize) -> Vendor,
    vendor_of_device: extern "C" fn(usize) -> Vendor,
}

/// The required part of `__EGLapiImports`. libglvnd has zeroed the rest.
#[derive(Clone, Copy)]
#[repr(C)]
struct Imports {
    get_platform_display: extern "C" fn(Int, usize, AttributeList<Attrib>) -> Handle,
    supports_api: extern "C" fn(Int) -> Int,
    vendor_string: extern "C" fn(c_int) -> CText,
    get_proc_address: extern "C" fn(CText) -> *const c_void,
    get_dispatch_address: extern "C" fn(CText) -> Option<Generic>,
    set_dispatch_index: extern "C" fn(CText, c_int),
}

static EXPORTS: Once<&Exports> = Once::new();

#[unsafe(no_mangle)]
extern "C" fn __egl_Main(
    version: u32,
    exports: &'static Exports,
    _: Vendor,
    imports: Output<Imports>,
) -> Success {
    if version >> 16 != ABI_MAJOR_VERSION {
        return Success::default();
    }
    EXPORTS.get_or_init(|| exports);
    imports.set_if_given(Imports {
        get_platform_display,
        supports_api,
        vendor_string,
        get_proc_address: tegulaGetProcAddress,
        get_dispatch_address,
        set_dispatch_index,
    });
    ().into()
}

/// libglvnd answers `eglBindAPI` itself, and accepts what any vendor supports.
pub fn is_other_api_bound() -> bool {
    EXPORTS.get().is_some_and(|exports| (exports.current_api)() != egl::OPENGL_ES_API)
}

extern "C" fn get_platform_display(
    platform: Int,
    native: usize,
    list: AttributeList<Attrib>,
) -> Handle {
    call("eglGetPlatformDisplay", || match platform {
        egl::NONE => display::get(native),
        _ => display::get_on_platform(platform, native, list),
    })
}

extern "C" fn supports_api(api: Int) -> Int {
    (api == egl::OPENGL_ES_API).into()
}

extern "C" fn vendor_string(name: c_int) -> CText {
    (name == PLATFORM_EXTENSIONS_STRING).then_some(extensions::CLIENT).into()
}

macro_rules! stubs {
    ($($index:literal $name:ident)*) => { [$((stringify!($name), stub::<$index>)),*] };
}

/// The extension functions that libglvnd does not know. It asks one vendor for a stub, which must
/// then serve the displays of all vendors.
const STUBS: [(&str, Generic); 13] = stubs! {
    0 eglQueryDeviceAttribEXT
    1 eglQueryDeviceStringEXT
    2 eglSwapBuffersWithDamageKHR
    3 eglSwapBuffersWithDamageEXT
    4 eglSetDamageRegionKHR
    5 eglCreateSyncKHR
    6 eglDestroySyncKHR
    7 eglClientWaitSyncKHR
    8 eglWaitSyncKHR
    9 eglSignalSyncKHR
    10 eglGetSyncAttribKHR
    11 eglCreateImageKHR
    12 eglDestroyImageKHR
};

/// libglvnd keeps each of [`STUBS`] at this index of a vendor's table.
static DISPATCH_INDICES: [AtomicI32; STUBS.len()] = [const { AtomicI32::new(-1) }; STUBS.len()];

fn stub_number(name: CText) -> Option<usize> {
    STUBS.iter().position(|&(known, _)| Some(known) == name.as_str())
}

extern "C" fn get_dispatch_address(name: CText) -> Option<Generic> {
    stub_number(name).map(|number| STUBS[number].1)
}

extern "C" fn set_dispatch_index(name: CText, index: c_int) {
    if let Some(number) = stub_number(name) {
        DISPATCH_INDICES[number].store(index, Ordering::Relaxed);
    }
}

unsafe extern "C" fn stub<const N: usize>(owner: usize, b: u64, c: u64, d: u64, e: u64) -> usize {
    let Some(exports) = EXPORTS.get() else { return 0 };
    (exports.thread_init)();
    let (vendor, error) = if STUBS[N].0.starts_with("eglQueryDevice") {
        ((exports.vendor_of_device)(owner), egl::BAD_DEVICE_EXT)
    } else {
        ((exports.vendor_of_display)(owner), egl::BAD_DISPLAY)
    };
    let index = DISPATCH_INDICES[N].load(Ordering::Relaxed);
    let Some(function) =
        (vendor != 0).then(|| (exports.fetch_dispatch_entry)(vendor, index)).flatten()
    else {
        (exports.set_error)(error);
        return 0;
    };
    (exports.set_last_vendor)(vendor);
    // SAFETY: this is the vendor's function of the name that the program called.
    unsafe { function(owner, b, c, d, e) }
}
