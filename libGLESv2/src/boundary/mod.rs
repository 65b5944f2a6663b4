//! The C boundary: entry points, their arguments and the application's memory.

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

/// The entry point of this name, if the driver has it.
pub fn proc_address(name: &str) -> Option<*const c_void> {
    if reports::NAMES.contains(&name) {
        return Some(reports::take_pass_reports as *const c_void);
    }
    let find = |table: &[(&str, Address)]| {
        Some(table[table.binary_search_by_key(&name, |&(name, _)| name).ok()?].1.0)
    };
    crate::settings().profile.and_then(|_| find(PROFILE_GUARDS)).or_else(|| find(ENTRY_POINTS))
}

/// Handed out under a profile, so that the ordinary entry points need no check.
static PROFILE_GUARDS: &[(&str, Address)] = include!(concat!(env!("OUT_DIR"), "/guards.rs"));

include!(concat!(env!("OUT_DIR"), "/entry_points.rs"));
