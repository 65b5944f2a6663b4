//! `libGLESv2.so.2`: every command jumps to its namesake in the driver, which is in `libEGL.so.1`.
//!
//! The shim does not link to libEGL, since that name might lead to another vendor's library. The
//! shim looks for the driver among the loaded libraries. While no driver is loaded, no context can
//! be current either, so a command does nothing, as it always does without a context.

// The library's file takes its name from the crate.
#![allow(non_snake_case)]
#![warn(missing_docs)]

use std::ffi::CStr;
use std::mem::transmute;
use tegula_dl::{Function, Lookup};
use tegula_host::Once;

/// Looks up `name` in the first copy of the driver that was loaded, and caches it in `target`.
#[cold]
#[inline(never)]
fn resolve(target: &Once<Function>, name: &CStr) -> Option<Function> {
    static DRIVER: Once<Lookup> = Once::new();
    let lookup = DRIVER.get().copied().or_else(tegula_dl::first_driver)?;
    // SAFETY: `name` is a C string.
    let function = unsafe { DRIVER.get_or_init(|| lookup)(name.as_ptr()) }?;
    Some(*target.get_or_init(|| function))
}

/// Exports one command, which forwards its arguments to the driver's function of the same name.
macro_rules! trampoline {
    ($symbol:literal, fn $name:ident($($parameter:ident: $type:ty),*) -> $result:ty) => {
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name($($parameter: $type),*) -> $result {
            type Same = unsafe extern "C" fn($($type),*) -> $result;
            static TARGET: Once<Function> = Once::new();
            match TARGET.get().copied().or_else(|| resolve(&TARGET, $symbol)) {
                // SAFETY: the driver's function of the same name has the same type and contract.
                Some(same) => unsafe { transmute::<*const (), Same>(same as _)($($parameter),*) },
                None => Default::default(),
            }
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/trampolines.rs"));
