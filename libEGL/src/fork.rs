//! Lets a child use the driver, whatever the parent's other threads were doing when it forked.

use crate::display::{self, AllDisplaysLocked};
use crate::gl_dispatch;
use std::cell::Cell;
use std::mem::ManuallyDrop;
use tegula_host::Once;
use tegula_host::sync::MutexGuard;

struct Locks {
    _displays: AllDisplaysLocked,
    _gl_dispatch: MutexGuard<'static, bool>,
}

thread_local! {
    /// The locks are held here across the fork. The cell has no destructor, so that an `atexit`
    /// handler may fork.
    static HELD: Cell<Option<ManuallyDrop<Locks>>> = const { Cell::new(None) };
}

/// Threads that come here at once may each install them, so they do nothing the second time.
pub fn install_handlers() {
    static RESULT: Once<i32> = Once::new();
    // SAFETY: the handlers stay valid, since the library is never unloaded.
    RESULT.get_or_init(|| unsafe { libc::pthread_atfork(Some(before), Some(after), Some(after)) });
}

extern "C" fn before() {
    let locks = HELD.take().unwrap_or_else(|| {
        // The pass in the background has locked images that this thread's context may want again.
        tegula_raster::wait_before_fork();
        ManuallyDrop::new(Locks {
            _displays: display::lock_all(),
            _gl_dispatch: gl_dispatch::lock(),
        })
    });
    HELD.set(Some(locks));
}

extern "C" fn after() {
    drop(HELD.take().map(ManuallyDrop::into_inner));
}
