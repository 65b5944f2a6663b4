//! The C boundary: entry points, their arguments and the application's memory.

mod argument;
mod callback;
mod pointer;
mod reports;

pub use callback::DebugCallback;
pub use pointer::{ClientArray, Input, Output};

use crate::context::Context;
use crate::current::{Command, dispatch};
use crate::gl;
use argument::{Argument, Outcome};
use std::ffi::c_void;

/// The address of a function.
struct Address(*const c_void);

// SAFETY: code is immutable, and nothing reads through the pointer.
unsafe impl Sync for Address {}

/// The entry point of this name, if the driver has it.
pub fn proc_address(name: &str) -> Option<*const c_void> {
    if name == reports::NAME {
        return Some(reports::take_pass_reports as *const c_void);
    }
    let index = ENTRY_POINTS.binary_search_by_key(&name, |&(name, _)| name).ok()?;
    Some(ENTRY_POINTS[index].1.0)
}

include!(concat!(env!("OUT_DIR"), "/entry_points.rs"));
