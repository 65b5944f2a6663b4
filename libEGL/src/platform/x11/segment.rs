//! Memory shared with the X server (MIT-SHM 1.2).

use crate::platform::mapping::Mapping;
use std::os::fd::AsRawFd;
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
    pub memory: Mapping,
}

impl Segment {
    pub fn attach(connection: &XCBConnection, len: usize) -> Option<Self> {
        let (memory, file) = Mapping::new(len)?;
        let id = connection.generate_id().ok()?;
        connection.shm_attach_fd(id, file, true).ok()?.check().ok()?;
        Some(Self { id, memory })
    }

    pub fn detach(self, connection: &XCBConnection) {
        if let Ok(request) = connection.shm_detach(self.id) {
            request.ignore_error();
        }
    }
}
