//! Working memory that each thread keeps from one pass to the next.

use std::cell::RefCell;
use std::thread::LocalKey;

/// Falls back on fresh memory once the thread's own is gone, as it is in `atexit` handlers.
pub(crate) fn with<T: Default, R>(
    key: &'static LocalKey<RefCell<T>>,
    mut work: impl FnMut(&mut T) -> R,
) -> R {
    key.try_with(|scratch| work(&mut scratch.borrow_mut()))
        .unwrap_or_else(|_| work(&mut T::default()))
}
