//! Keeps some memory free for the driver's small allocations, whose failure would abort the host.
//!
//! Allocations that the application sizes are counted here. Every few megabytes the system is asked
//! whether it has more to spare, so those allocations are the ones that fail first.

use std::sync::atomic::{AtomicUsize, Ordering};

/// An allocation failed, or its size overflowed. Nothing was changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfMemory;

impl std::fmt::Display for OutOfMemory {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("out of memory")
    }
}

impl std::error::Error for OutOfMemory {}

/// The bytes that may be allocated before the system is asked again.
pub const STEP: usize = 2 << 20;
const SPARE: usize = 3 * STEP;

/// Checks that about `bytes` are available, before they are allocated in ways that cannot fail.
#[inline]
pub fn expect(bytes: usize) -> Result<(), OutOfMemory> {
    count(bytes, bytes)
}

/// Does what [`expect`] does, for `bytes` that come in many small allocations.
pub fn expect_in_pieces(bytes: usize) -> Result<(), OutOfMemory> {
    // Without the address space for one more of a thread's heaps, glibc gives each piece a page.
    const HEAP_RESERVATION: usize = 128 << 20;
    if bytes >= STEP && !can_map(bytes.saturating_add(HEAP_RESERVATION), libc::PROT_NONE) {
        return Err(OutOfMemory);
    }
    expect(bytes)
}

/// Checks that memory is still to spare after `bytes` were allocated. If not, the caller frees
/// them.
#[inline]
pub fn check_after(bytes: usize) -> Result<(), OutOfMemory> {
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
    can_map(bytes, libc::PROT_READ | libc::PROT_WRITE)
        || std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes).is_ok()
}

fn can_map(bytes: usize, access: libc::c_int) -> bool {
    let kind = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
    // SAFETY: the mapping is new, and is removed untouched.
    unsafe {
        let start = libc::mmap(std::ptr::null_mut(), bytes, access, kind, -1, 0);
        start != libc::MAP_FAILED && libc::munmap(start, bytes) == 0
    }
}
