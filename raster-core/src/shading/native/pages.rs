//! Executable memory. It is writable first and executable afterwards, never both.

use std::ptr::{self, NonNull};

#[derive(Debug)]
pub struct Pages {
    start: NonNull<u8>,
    len: usize,
}

// SAFETY: the mapping belongs to this value, and never changes once it is made.
unsafe impl Send for Pages {}
// SAFETY: as for `Send`.
unsafe impl Sync for Pages {}

impl Pages {
    /// `None` if there is no code, or the system refuses.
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
            let pages = Self { start: NonNull::new(start.cast())?, len };
            ptr::copy_nonoverlapping(code.as_ptr(), pages.start.as_ptr(), len);
            (libc::mprotect(start, len, libc::PROT_READ | libc::PROT_EXEC) == 0).then_some(pages)
        }
    }

    #[inline(always)]
    pub fn address(&self, offset: usize) -> *const u8 {
        self.start.as_ptr().wrapping_add(offset)
    }
}

impl Drop for Pages {
    fn drop(&mut self) {
        // SAFETY: the mapping is ours, and code in it runs only while this value is borrowed.
        unsafe { libc::munmap(self.start.as_ptr().cast(), self.len) };
    }
}
