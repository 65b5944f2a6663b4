//! A headless context from whichever `libEGL.so.1` the dynamic loader finds.

use anyhow::{Result, ensure};
use std::ffi::{CStr, c_char, c_void};
use std::mem::transmute;
use std::ptr::null;

const PLATFORM_SURFACELESS: u32 = 0x31dd;
const CONTEXT_MAJOR_VERSION: i32 = 0x3098;
const NONE: i32 = 0x3038;

type Address = *const c_void;
type GetProcAddress = unsafe extern "C" fn(*const c_char) -> Address;

/// A context that stays current until the process ends.
pub struct Egl(GetProcAddress);

impl Egl {
    pub fn start() -> Result<Self> {
        type GetPlatformDisplay = unsafe extern "C" fn(u32, Address, Address) -> Address;
        type Initialize = unsafe extern "C" fn(Address, Address, Address) -> u32;
        type CreateContext = unsafe extern "C" fn(Address, Address, Address, *const i32) -> Address;
        type MakeCurrent = unsafe extern "C" fn(Address, Address, Address, Address) -> u32;

        // SAFETY: an EGL 1.5 library has these functions with these signatures, and each allows
        // the null pointers that it is given.
        unsafe {
            let library = libc::dlopen(c"libEGL.so.1".as_ptr(), libc::RTLD_NOW);
            ensure!(!library.is_null(), "cannot load libEGL.so.1");
            let find = |name: &CStr| libc::dlsym(library, name.as_ptr()).cast_const();
            let get_display: GetPlatformDisplay = transmute(find(c"eglGetPlatformDisplay"));
            let initialize: Initialize = transmute(find(c"eglInitialize"));
            let create_context: CreateContext = transmute(find(c"eglCreateContext"));
            let make_current: MakeCurrent = transmute(find(c"eglMakeCurrent"));
            let get_proc_address: GetProcAddress = transmute(find(c"eglGetProcAddress"));

            let display = get_display(PLATFORM_SURFACELESS, null(), null());
            ensure!(initialize(display, null(), null()) != 0, "eglInitialize failed");
            let attributes = [CONTEXT_MAJOR_VERSION, 3, NONE];
            let context = create_context(display, null(), null(), attributes.as_ptr());
            ensure!(!context.is_null(), "eglCreateContext failed");
            ensure!(make_current(display, null(), null(), context) != 0, "eglMakeCurrent failed");
            Ok(Self(get_proc_address))
        }
    }

    pub fn proc_address(&self, name: &CStr) -> Address {
        // SAFETY: the name is a C string.
        unsafe { self.0(name.as_ptr()) }
    }
}
