//! Memory shared with the X server (MIT-SHM 1.2).

use crate::platform::mapping::Mapping;
use std::ffi::CString;
use std::os::fd::AsFd;
use std::os::linux::net::SocketAddrExt;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::net::{SocketAddr, UnixStream};
use std::sync::Arc;
use tegula_raster::sync::Mutex;
use x11rb::connection::Connection;
use x11rb::protocol::shm::{ConnectionExt, Seg};
use x11rb::xcb_ffi::XCBConnection;

pub fn is_supported(connection: &XCBConnection) -> bool {
    let version = || connection.shm_query_version().ok()?.reply().ok();
    // Passing a descriptor over anything but a Unix socket would break the connection.
    local_peer(connection).is_some()
        && version().is_some_and(|it| (it.major_version, it.minor_version) >= (1, 2))
}

fn local_peer(connection: &XCBConnection) -> Option<SocketAddr> {
    UnixStream::from(connection.as_fd().try_clone_to_owned().ok()?).peer_addr().ok()
}

/// The name, such as `:0`, of the server behind a Unix socket.
pub fn local_display(connection: &XCBConnection) -> Option<CString> {
    let peer = local_peer(connection)?;
    let path =
        peer.as_abstract_name().or_else(|| Some(peer.as_pathname()?.as_os_str().as_bytes()))?;
    CString::new([b":", path.strip_prefix(b"/tmp/.X11-unix/X")?].concat()).ok()
}

pub struct Segment {
    pub id: Seg,
    pub len: usize,
    pub memory: Arc<Mutex<Mapping>>,
}

impl Segment {
    pub fn attach(connection: &XCBConnection, len: usize) -> Option<Self> {
        let (memory, file) = Mapping::new(len)?;
        let id = connection.generate_id().ok()?;
        connection.shm_attach_fd(id, file, true).ok()?.check().ok()?;
        Some(Self { id, len, memory: Arc::new(Mutex::new(memory)) })
    }

    pub fn detach(self, connection: &XCBConnection) {
        if let Ok(request) = connection.shm_detach(self.id) {
            request.ignore_error();
        }
    }
}
