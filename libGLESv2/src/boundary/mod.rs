//! The C boundary, and the only module of this crate that may use `unsafe`.
//!
//! `build.rs` generates the entry points, which are included here. Each decodes its arguments with
//! `argument.rs` and calls a method of `Context`. `pointer.rs` wraps pointers to the application's
//! memory, and `callback.rs` its debug callback. `reports.rs` is the one entry point that is not
//! generated, and `exit.rs` ends the process after a screenshot.

mod argument;
mod callback;
mod exit;
mod pointer;
mod reports;

pub use callback::DebugCallback;
pub use exit::end_process;
pub use pointer::{ClientArray, ClientBytes, Input, Output};

use crate::context::Context;
use crate::current::{Command, dispatch};
use crate::gl;
use argument::{Argument, ReturnValue};
use std::ffi::c_void;

/// The address of a function.
struct Address(*const c_void);

// SAFETY: code is immutable, and nothing reads through the pointer.
unsafe impl Sync for Address {}

/// Returns the address of the GL command `name`, or `None` if the driver has no such command.
///
/// Under a device profile the address may be that of a guard, which checks each call first.
pub fn proc_address(name: &str) -> Option<*const c_void> {
    if reports::NAMES.contains(&name) {
        return Some(reports::take_pass_reports as *const c_void);
    }
    let find = |table: &[(&str, Address)]| {
        Some(table[table.binary_search_by_key(&name, |&(name, _)| name).ok()?].1.0)
    };
    crate::settings().profile.and_then(|_| find(PROFILE_GUARDS)).or_else(|| find(ENTRY_POINTS))
}

/// The entry points that are handed out under a device profile. They check each call against the
/// profile, so the ordinary entry points need no check.
static PROFILE_GUARDS: &[(&str, Address)] = include!(concat!(env!("OUT_DIR"), "/guards.rs"));

include!(concat!(env!("OUT_DIR"), "/entry_points.rs"));
