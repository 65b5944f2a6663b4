//! Working memory that each thread keeps from one pass to the next.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::thread::LocalKey;

/// Falls back on fresh memory once the thread's own is gone, as it is in `atexit` handlers.
pub(crate) fn with<T: Default, R>(
    key: &'static LocalKey<RefCell<T>>,
    mut work: impl FnMut(&mut T) -> R,
) -> R {
    let with_own = |scratch: &RefCell<T>| {
        let scratch = &mut *scratch.borrow_mut();
        catch_unwind(AssertUnwindSafe(|| work(scratch))).unwrap_or_else(|cause| {
            // Work that was cut short must not show in another context's.
            *scratch = T::default();
            resume_unwind(cause)
        })
    };
    key.try_with(with_own).unwrap_or_else(|_| work(&mut T::default()))
}
