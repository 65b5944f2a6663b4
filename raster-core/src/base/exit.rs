//! Ends the idle threads when the process exits, since leak checkers report the memory of a thread
//! that is still running. Nothing else is torn down, so whatever runs later can still draw.

use crate::base::{background, workers};

// SAFETY: the section holds functions that the C runtime calls after the `atexit` handlers.
#[unsafe(link_section = ".fini_array")]
#[used]
static AT_EXIT: extern "C" fn() = stop_threads;

extern "C" fn stop_threads() {
    background::stop();
    workers::stop();
}
