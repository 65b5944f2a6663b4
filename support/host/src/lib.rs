//! Threads, locks, globals and allocation checks for a driver that lives in another program's
//! process, which may fork, take signals or run out of memory at any moment.

#![warn(missing_docs)]

pub mod environment;
pub mod headroom;
mod once;
mod sanitizer;
pub mod sync;
pub mod threads;

pub use headroom::OutOfMemory;
pub use once::{Lazy, Once};

/// Writes a line to standard error, without the standard library's lock: a forked child could find
/// that taken. A failure is ignored.
pub fn warn(message: impl AsRef<[u8]>) {
    let line = [b"tegula: ", message.as_ref(), b"\n"].concat();
    let mut rest = &line[..];
    while !rest.is_empty() {
        // SAFETY: the pointer and the length are those of a slice.
        match unsafe { libc::write(libc::STDERR_FILENO, rest.as_ptr().cast(), rest.len()) } {
            written @ 1.. => rest = &rest[written as usize..],
            -1 if std::io::Error::last_os_error().raw_os_error() == Some(libc::EINTR) => {}
            _ => return,
        }
    }
}
