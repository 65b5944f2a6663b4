//! Keeps some memory free for the driver's small allocations, whose failure would abort the host.
//!
//! Allocations that the application sizes are counted here. Every few megabytes the system is asked
//! whether it has more to spare, so those allocations are the ones that fail first.

use crate::{Fault, OutOfMemory};
use std::sync::atomic::{AtomicUsize, Ordering};

/// What may be allocated between two questions.
pub(crate) const STEP: usize = 2 << 20;
const SPARE: usize = 3 * STEP;

/// Call it before allocating about `bytes` in ways that cannot fail.
#[inline]
pub fn expect(bytes: usize) -> Result<(), OutOfMemory> {
    count(bytes, bytes)
}

/// Call it after allocating `bytes`, and give them back if it fails.
#[inline]
pub(crate) fn check_after(bytes: usize) -> Result<(), OutOfMemory> {
    count(bytes, 0)
}

fn count(bytes: usize, still_to_come: usize) -> Result<(), OutOfMemory> {
    static COUNTED: AtomicUsize = AtomicUsize::new(0);
    let bytes = bytes.min(STEP);
    if COUNTED.fetch_add(bytes, Ordering::Relaxed) + bytes < STEP {
        return Ok(());
    }
    let has_room = is_available(still_to_come.saturating_add(SPARE));
    COUNTED.store(if has_room { 0 } else { STEP }, Ordering::Relaxed);
    has_room.then_some(()).ok_or(OutOfMemory)
}

/// The system is asked before the allocator, which would tune itself to such a large request.
#[cold]
fn is_available(bytes: usize) -> bool {
    let (access, kind) =
        (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
    // SAFETY: the mapping is new, and is removed untouched.
    let is_mapped = unsafe {
        let start = libc::mmap(std::ptr::null_mut(), bytes, access, kind, -1, 0);
        start != libc::MAP_FAILED && libc::munmap(start, bytes) == 0
    };
    is_mapped || std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes).is_ok()
}

/// Growth of the pipeline's working memory. Failure raises [`Fault::OutOfMemory`].
pub(crate) trait Grow<T> {
    fn make_room(&mut self, additional: usize);

    /// Lengthens the vector with copies of `value`, unless it is this long already.
    fn grow_to(&mut self, len: usize, value: T)
    where
        T: Clone;
}

impl<T> Grow<T> for Vec<T> {
    #[inline(always)]
    fn make_room(&mut self, additional: usize) {
        #[cold]
        #[inline(never)]
        fn reserve<T>(items: &mut Vec<T>, additional: usize) {
            let before = items.capacity();
            if items.try_reserve(additional).is_err()
                || check_after((items.capacity() - before) * size_of::<T>()).is_err()
            {
                Fault::OutOfMemory.raise();
            }
        }
        if self.capacity() - self.len() < additional {
            reserve(self, additional);
        }
    }

    #[inline]
    fn grow_to(&mut self, len: usize, value: T)
    where
        T: Clone,
    {
        if self.len() < len {
            self.make_room(len - self.len());
            self.resize(len, value);
        }
    }
}
