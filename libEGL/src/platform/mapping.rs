//! Memory that a display server reads.

use std::fs::File;
use std::os::fd::{AsRawFd, FromRawFd};
use std::ptr::{NonNull, null_mut};

pub struct Mapping(NonNull<[u8]>);

// SAFETY: the mapping is owned, and the server only reads it.
unsafe impl Send for Mapping {}

impl Mapping {
    /// Returns the mapping and its file, which is passed to the server.
    pub fn new(len: usize) -> Option<(Self, File)> {
        // SAFETY: the name is a C string, and a new descriptor is ours to own.
        let file = unsafe {
            let descriptor = libc::memfd_create(c"tegula-window".as_ptr(), libc::MFD_CLOEXEC);
            (descriptor >= 0).then(|| File::from_raw_fd(descriptor))?
        };
        file.set_len(len as u64).ok()?;
        let access = libc::PROT_READ | libc::PROT_WRITE;
        // SAFETY: this makes a new mapping of a file of that length.
        let start =
            unsafe { libc::mmap(null_mut(), len, access, libc::MAP_SHARED, file.as_raw_fd(), 0) };
        let start = NonNull::new(start.cast()).filter(|_| start != libc::MAP_FAILED)?;
        Some((Self(NonNull::slice_from_raw_parts(start, len)), file))
    }

    pub fn bytes_mut(&mut self) -> &mut [u8] {
        // SAFETY: the mapping lasts as long as `self`, and nothing else writes it.
        unsafe { self.0.as_mut() }
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: this is the mapping that `new` made, and no borrow of it is left.
        unsafe { libc::munmap(self.0.as_ptr().cast(), self.0.len()) };
    }
}
