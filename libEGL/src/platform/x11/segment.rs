//! Memory shared with the X server (MIT-SHM 1.2).

use std::fs::File;
use std::os::fd::{AsRawFd, FromRawFd};
use std::ptr::{NonNull, null_mut};
use x11rb::connection::Connection;
use x11rb::protocol::shm::{ConnectionExt, Seg};
use x11rb::xcb_ffi::XCBConnection;

pub fn is_supported(connection: &XCBConnection) -> bool {
    let version = || connection.shm_query_version().ok()?.reply().ok();
    is_local(connection)
        && version().is_some_and(|it| (it.major_version, it.minor_version) >= (1, 2))
}

/// Passing a descriptor over anything but a Unix socket would break the connection.
fn is_local(connection: &XCBConnection) -> bool {
    // SAFETY: the address is plain data, and `length` is its size.
    unsafe {
        let mut address: libc::sockaddr_storage = std::mem::zeroed();
        let mut length = size_of_val(&address) as libc::socklen_t;
        libc::getsockname(connection.as_raw_fd(), (&raw mut address).cast(), &mut length) == 0
            && i32::from(address.ss_family) == libc::AF_UNIX
    }
}

pub struct Segment {
    pub id: Seg,
    memory: NonNull<[u8]>,
}

// SAFETY: the segment owns its mapping, which the server only reads.
unsafe impl Send for Segment {}

impl Segment {
    pub fn attach(connection: &XCBConnection, len: usize) -> Option<Self> {
        // SAFETY: the name is a C string, and a new descriptor is ours to own.
        let file = unsafe {
            let descriptor = libc::memfd_create(c"tegula-window".as_ptr(), libc::MFD_CLOEXEC);
            (descriptor >= 0).then(|| File::from_raw_fd(descriptor))?
        };
        file.set_len(len as u64).ok()?;
        let id = connection.generate_id().ok()?;
        let access = libc::PROT_READ | libc::PROT_WRITE;
        // SAFETY: this makes a new mapping of a file of that length.
        let start =
            unsafe { libc::mmap(null_mut(), len, access, libc::MAP_SHARED, file.as_raw_fd(), 0) };
        let start = NonNull::new(start.cast()).filter(|_| start != libc::MAP_FAILED)?;
        let segment = Self { id, memory: NonNull::slice_from_raw_parts(start, len) };
        connection.shm_attach_fd(id, file, true).ok()?.check().ok()?;
        Some(segment)
    }

    pub fn detach(self, connection: &XCBConnection) {
        if let Ok(request) = connection.shm_detach(self.id) {
            request.ignore_error();
        }
    }

    pub fn bytes_mut(&mut self) -> &mut [u8] {
        // SAFETY: the mapping lasts as long as `self`, and nothing else writes it.
        unsafe { self.memory.as_mut() }
    }
}

impl Drop for Segment {
    fn drop(&mut self) {
        // SAFETY: this is the mapping that `attach` made, and no borrow of it is left.
        unsafe { libc::munmap(self.memory.as_ptr().cast(), self.memory.len()) };
    }
}
