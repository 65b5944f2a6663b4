//! GL functions that call either ours or the system's, by whose context is current.
//!
//! libGLX has one table of GL functions for a vendor. These go into it in a process that has loaded
//! the system's vendor. Any other process gets our functions themselves.

use super::system;
use std::ffi::{CStr, c_void};
use std::mem::transmute;
use tegula_dl::Function;
use tegula_host::Once;

/// Our function of some name, and the system's.
struct Targets {
    own: Option<Function>,
    system: Option<Function>,
}

#[inline(never)]
fn target(targets: &Once<Targets>, name: &'static CStr) -> Option<Function> {
    let targets = targets.get_or_init(|| {
        let own = name.to_str().ok().and_then(tegula_gles::proc_address);
        Targets {
            // SAFETY: the address is that of a function.
            own: own.map(|address| unsafe { transmute::<*const c_void, Function>(address) }),
            system: system::loaded().and_then(|vendor| vendor.function(name.into())),
        }
    });
    if system::current().is_some() { targets.system } else { targets.own }
}

macro_rules! switches {
    ($($symbol:literal, fn $name:ident($($parameter:ident: $type:ty),*) -> $result:ty;)*) => {
        $(unsafe extern "C" fn $name($($parameter: $type),*) -> $result {
            type Same = unsafe extern "C" fn($($type),*) -> $result;
            static TARGETS: Once<Targets> = Once::new();
            match target(&TARGETS, $symbol) {
                // SAFETY: a function of the same name has the same type and contract.
                Some(same) => unsafe { transmute::<*const (), Same>(same as _)($($parameter),*) },
                None => Default::default(),
            }
        })*

        /// The switch for one of our GL functions.
        pub fn find(name: &str) -> Option<*const c_void> {
            const SWITCHES: &[(&str, *const c_void)] =
                &[$((stringify!($name), $name as *const c_void)),*];
            Some(SWITCHES[SWITCHES.binary_search_by_key(&name, |it| it.0).ok()?].1)
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/switches.rs"));
