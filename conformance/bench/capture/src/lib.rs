//! Preloaded into a program that animates by the clock and ends each frame with `glFinish`, this
//! saves the same frame on every driver: the clock moves by a fixed step a frame.
//!
//! `CAPTURE_SIZE` is `WIDTHxHEIGHT`. The RGBA bytes go to `CAPTURE_FILE`, and the program ends.

use libc::{c_char, c_int, c_void};
use std::ffi::CStr;
use std::mem::transmute;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicI64, Ordering};
use std::{env, fs};

const SAVED_FRAME: i64 = 4;
const MILLISECONDS_A_FRAME: i64 = 900;
const GL_RGBA: u32 = 0x1908;
const GL_UNSIGNED_BYTE: u32 = 0x1401;

type Dlsym = unsafe extern "C" fn(*mut c_void, *const c_char) -> *mut c_void;
type GetProcAddress = unsafe extern "C" fn(*const c_char) -> *mut c_void;
type Finish = unsafe extern "C" fn();
type ReadPixels = unsafe extern "C" fn(i32, i32, i32, i32, u32, u32, *mut c_void);

static FRAME: AtomicI64 = AtomicI64::new(0);
static GET_PROC_ADDRESS: OnceLock<GetProcAddress> = OnceLock::new();

/// Stands in for the C library's function, on the main thread only: a driver's workers need time
/// to pass.
///
/// # Safety
/// `time` is writable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn clock_gettime(clock: libc::clockid_t, time: *mut libc::timespec) -> c_int {
    let now = 1000 + FRAME.load(Ordering::Relaxed) * MILLISECONDS_A_FRAME;
    // SAFETY: the caller's promise.
    unsafe {
        if libc::gettid() != libc::getpid() {
            return libc::syscall(libc::SYS_clock_gettime, clock, time) as c_int;
        }
        time.write(libc::timespec { tv_sec: now / 1000, tv_nsec: now % 1000 * 1_000_000 });
    }
    0
}

/// Stands in for the C library's function, by which the program finds `eglGetProcAddress`.
///
/// # Safety
/// As for the original.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dlsym(library: *mut c_void, name: *const c_char) -> *mut c_void {
    // SAFETY: the caller's promise, and both functions have these standard signatures.
    unsafe {
        let original = libc::dlvsym(libc::RTLD_NEXT, c"dlsym".as_ptr(), c"GLIBC_2.34".as_ptr());
        let symbol = transmute::<*mut c_void, Dlsym>(original)(library, name);
        if symbol.is_null() || CStr::from_ptr(name) != c"eglGetProcAddress" {
            return symbol;
        }
        // Later callers are libraries that the program's EGL has loaded.
        let found = transmute::<*mut c_void, GetProcAddress>(symbol);
        let is_programs = *GET_PROC_ADDRESS.get_or_init(|| found) as *mut c_void == symbol;
        if is_programs { get_proc_address as *mut c_void } else { symbol }
    }
}

unsafe extern "C" fn get_proc_address(name: *const c_char) -> *mut c_void {
    // SAFETY: `eglGetProcAddress` takes a C string.
    let name = unsafe { CStr::from_ptr(name) };
    if name == c"glFinish" { finish as *mut c_void } else { drivers(name) }
}

fn drivers(name: &CStr) -> *mut c_void {
    // SAFETY: this is the driver's `eglGetProcAddress`.
    unsafe { GET_PROC_ADDRESS.wait()(name.as_ptr()) }
}

extern "C" fn finish() {
    // SAFETY: the signature is that of `glFinish`.
    unsafe { transmute::<*mut c_void, Finish>(drivers(c"glFinish"))() };
    if FRAME.fetch_add(1, Ordering::Relaxed) + 1 == SAVED_FRAME {
        let status = c_int::from(save_frame().is_none());
        // SAFETY: always sound. Exit handlers would run in the middle of the program's frame.
        unsafe { libc::_exit(status) }
    }
}

fn save_frame() -> Option<()> {
    let size = env::var("CAPTURE_SIZE").ok()?;
    let (width, height) = size.split_once('x')?;
    let (width, height): (u16, u16) = (width.parse().ok()?, height.parse().ok()?);
    let mut pixels = vec![0u8; 4 * usize::from(width) * usize::from(height)];
    // SAFETY: the signature is that of `glReadPixels`, and `pixels` holds the rectangle.
    unsafe {
        let read = transmute::<*mut c_void, ReadPixels>(drivers(c"glReadPixels"));
        read(
            0,
            0,
            width.into(),
            height.into(),
            GL_RGBA,
            GL_UNSIGNED_BYTE,
            pixels.as_mut_ptr().cast(),
        );
    }
    fs::write(env::var_os("CAPTURE_FILE")?, pixels).ok()
}
