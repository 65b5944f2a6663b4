//! The vendor interface of libglvnd's libGLX (ABI 1.0).
//!
//! libGLX opens this library as `libGLX_tegula.so.0`, and finds everything through [`handshake`].

use super::connection::Connection;
use super::{Xid, XlibDisplay, entry_points, switches, system};
use crate::boundary::{CText, Output, Success};
use std::ffi::{c_int, c_void};
use std::panic::catch_unwind;
use std::sync::atomic::{AtomicI32, Ordering};
use tegula_host::Once;

const ABI_MAJOR_VERSION: u32 = 1;

/// libGLX's record of a vendor, or zero.
type VendorRecord = usize;

/// An extension function. All of ours take at most three integers or pointers, so they can be passed
/// on without knowing which.
type Generic = unsafe extern "C" fn(usize, Xid, usize) -> c_int;

pub type Main =
    unsafe extern "C" fn(u32, &'static Exports, VendorRecord, Output<Imports>) -> Success;

/// `__GLXapiExports`, as far as we use it.
#[repr(C)]
pub struct Exports {
    _vendor_of_screen: usize,
    current_vendor: extern "C" fn() -> VendorRecord,
    fetch_dispatch_entry: extern "C" fn(VendorRecord, c_int) -> Option<Generic>,
    _mappings: [usize; 9],
    vendor_of_drawable: extern "C" fn(XlibDisplay, Xid) -> VendorRecord,
}

/// `__GLXapiImports`
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Imports {
    pub is_screen_supported: Option<extern "C" fn(XlibDisplay, c_int) -> c_int>,
    pub get_proc_address: Option<extern "C" fn(CText) -> *const c_void>,
    get_dispatch_address: Option<extern "C" fn(CText) -> Option<Generic>>,
    set_dispatch_index: Option<extern "C" fn(CText, c_int)>,
    optional: [usize; 5],
}

/// The arguments of libGLX's handshake, which the system's vendor is given in turn.
pub struct Handshake {
    pub version: u32,
    pub exports: &'static Exports,
    pub vendor: VendorRecord,
}

pub static HANDSHAKE: Once<Handshake> = Once::new();

/// Answers libGLX's handshake, for the exported `__glx_Main`.
pub extern "C" fn handshake(
    version: u32,
    exports: &'static Exports,
    vendor: VendorRecord,
    imports: Output<Imports>,
) -> Success {
    if version >> 16 != ABI_MAJOR_VERSION {
        return Success::default();
    }
    HANDSHAKE.get_or_init(|| Handshake { version, exports, vendor });
    imports.set_if_given(Imports {
        is_screen_supported: Some(is_screen_supported),
        get_proc_address: Some(get_proc_address),
        get_dispatch_address: Some(get_dispatch_address),
        set_dispatch_index: Some(set_dispatch_index),
        optional: [0; 5],
    });
    ().into()
}

extern "C" fn is_screen_supported(display: XlibDisplay, screen: c_int) -> c_int {
    let visual = || Connection::of(display).ok()?.server.visuals_of(screen as usize)?.opaque;
    catch_unwind(visual).is_ok_and(|visual| visual.is_some()).into()
}

/// libGLX asks once for each GL function, when the first context is made current.
extern "C" fn get_proc_address(name: CText) -> *const c_void {
    let find = |text: &str| {
        if text.starts_with("glX") {
            return entry_points::address(text);
        }
        let Some(system) = system::loaded_for_dispatch() else {
            return tegula_gles::proc_address(text);
        };
        let ours = switches::find(text).or_else(|| tegula_gles::proc_address(text));
        ours.or_else(|| Some(system.function(name)? as *const c_void))
    };
    name.as_str().and_then(find).unwrap_or_default()
}

/// The extension functions that libGLX does not know. It asks one vendor for a stub, which must then
/// serve all vendors. Only the first names a drawable; the rest are about the current context.
const STUBS: [(&str, Generic); 4] = [
    ("glXSwapIntervalEXT", stub::<0>),
    ("glXSwapIntervalMESA", stub::<1>),
    ("glXSwapIntervalSGI", stub::<2>),
    ("glXGetSwapIntervalMESA", stub::<3>),
];

/// libGLX keeps each of [`STUBS`] at this index of a vendor's table.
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

unsafe extern "C" fn stub<const N: usize>(first: usize, second: Xid, third: usize) -> c_int {
    let Some(Handshake { exports, .. }) = HANDSHAKE.get() else { return 0 };
    let vendor = match N {
        0 => (exports.vendor_of_drawable)(first, second),
        _ => (exports.current_vendor)(),
    };
    let index = DISPATCH_INDICES[N].load(Ordering::Relaxed);
    match (vendor != 0).then(|| (exports.fetch_dispatch_entry)(vendor, index)).flatten() {
        // SAFETY: this is the vendor's function of the name that the program called.
        Some(function) => unsafe { function(first, second, third) },
        None if STUBS[N].0.starts_with("glXGet") => 0,
        None => super::enums::BAD_CONTEXT,
    }
}
