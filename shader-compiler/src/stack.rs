//! The compiler recurses as deeply as a shader nests, and the host's thread may have little stack.

use std::{panic, thread};

/// Enough for the limits on nesting, even without optimisation. Only what is used is committed.
const STACK_BYTES: usize = 32 << 20;

/// Runs `work` on a thread of its own, which inherits the caller's floating-point mode. If no
/// thread can be started, it runs on the caller's.
pub fn with_room<T: Send>(work: impl Fn() -> T + Sync) -> T {
    thread::scope(|scope| {
        let builder = thread::Builder::new().name("tegula-compiler".into()).stack_size(STACK_BYTES);
        match builder.spawn_scoped(scope, &work) {
            Ok(thread) => thread.join().unwrap_or_else(|cause| panic::resume_unwind(cause)),
            Err(_) => work(),
        }
    })
}
