//! Working memory that each thread keeps from one pass to the next.

use std::cell::Cell;
use std::thread::LocalKey;

/// A thread's place for its working memory. The slot is empty before its first use, and during each
/// use. Work that unwinds leaves it empty, so that half-done work cannot show in another context.
pub(crate) type ScratchSlot<T> = Cell<Option<Box<T>>>;

/// Lends `work` the thread's working memory. It falls back on fresh memory once the thread's own is
/// gone, as it is in `atexit` handlers.
pub(crate) fn with_scratch<T: Default, R>(
    key: &'static LocalKey<ScratchSlot<T>>,
    work: impl FnOnce(&mut T) -> R,
) -> R {
    let mut scratch = key.try_with(Cell::take).ok().flatten().unwrap_or_else(fresh);
    let result = work(&mut scratch);
    key.try_with(|slot| slot.set(Some(scratch))).ok();
    result
}

/// This is never inlined, because the caller's frame stays on the host's stack while shaders run.
#[cold]
#[inline(never)]
fn fresh<T: Default>() -> Box<T> {
    Box::default()
}
