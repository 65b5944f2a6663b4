//! Lets a child use the driver, whatever the parent's other threads were doing when it forked.

use crate::display::{self, Frozen};
use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::sync::Once;

thread_local! {
    /// It has no destructor, so that an `atexit` handler may fork.
    static HELD: Cell<Option<ManuallyDrop<Frozen>>> = const { Cell::new(None) };
}

pub fn install_handlers() {
    static ONCE: Once = Once::new();
    // SAFETY: the handlers stay valid, since the library is never unloaded.
    ONCE.call_once(|| _ = unsafe { libc::pthread_atfork(Some(before), Some(after), Some(after)) });
}

extern "C" fn before() {
    // The pass in the background has locked images that this thread's context may want again.
    tegula_raster::wait_before_fork();
    HELD.set(Some(ManuallyDrop::new(display::freeze())));
}

extern "C" fn after() {
    drop(HELD.take().map(ManuallyDrop::into_inner));
}
