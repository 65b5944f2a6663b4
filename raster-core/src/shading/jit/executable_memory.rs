//! Memory for machine code. Its pages are writable first and executable afterwards, never both.

use std::ptr::{self, NonNull};

#[derive(Debug)]
pub struct ExecutableMemory {
    start: NonNull<u8>,
    len: usize,
    unmaps_on_drop: bool,
}

// SAFETY: the mapping belongs to this value, and never changes once it is made.
unsafe impl Send for ExecutableMemory {}
// SAFETY: as for `Send`.
unsafe impl Sync for ExecutableMemory {}

impl ExecutableMemory {
    /// Maps a copy of `code`. Returns `None` if `code` is empty, or if the system refuses.
    pub fn holding(code: &[u8]) -> Option<Self> {
        let (len, flags) = (code.len(), libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
        if len == 0 {
            return None;
        }
        // SAFETY: the calls act only on a new mapping of `len` bytes.
        unsafe {
            let start =
                libc::mmap(ptr::null_mut(), len, libc::PROT_READ | libc::PROT_WRITE, flags, -1, 0);
            if start == libc::MAP_FAILED {
                return None;
            }
            let memory = Self { start: NonNull::new(start.cast())?, len, unmaps_on_drop: true };
            ptr::copy_nonoverlapping(code.as_ptr(), memory.start.as_ptr(), len);
            (libc::mprotect(start, len, libc::PROT_READ | libc::PROT_EXEC) == 0).then_some(memory)
        }
    }

    /// The size of the code in bytes.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Leaves the pages mapped for the rest of the process's life.
    pub fn never_unmap(&mut self) {
        self.unmaps_on_drop = false;
    }

    #[inline(always)]
    pub fn address(&self, offset: usize) -> *const u8 {
        self.start.as_ptr().wrapping_add(offset)
    }
}

impl Drop for ExecutableMemory {
    fn drop(&mut self) {
        if !self.unmaps_on_drop {
            return;
        }
        // SAFETY: the mapping is ours, and code in it runs only while this value is borrowed.
        unsafe { libc::munmap(self.start.as_ptr().cast(), self.len) };
    }
}
