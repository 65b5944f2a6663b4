//! A second connection to an X server, for the threads that finish frames.
//!
//! A server has few client slots, so all of a process's windows on it share one such connection.

use super::segment;
use std::ffi::{CStr, CString};
use std::sync::{Arc, OnceLock, Weak};
use tegula_host::sync::{Mutex, PerProcess};
use tegula_raster::workers;
use x11rb::connection::Connection;
use x11rb::cookie::VoidCookie;
use x11rb::errors::ConnectionError;
use x11rb::protocol::sync::{ConnectionExt, Counter};
use x11rb::xcb_ffi::XCBConnection;

pub struct Keeper {
    pub connection: XCBConnection,
    /// The server's time in milliseconds.
    pub clock: Counter,
}

/// Empty until the connection is made. That blocks while the program has grabbed the server, so a
/// thread of its own does it.
pub type SharedKeeper = Arc<OnceLock<Keeper>>;

impl Keeper {
    /// The keeper for the server behind `program`, if that is a local one with the SYNC extension.
    pub fn shared_with(program: &XCBConnection) -> Option<SharedKeeper> {
        type Known = (CString, Weak<OnceLock<Keeper>>);
        static KEEPERS: PerProcess<Mutex<Vec<Known>>> = PerProcess::new();

        let name = segment::local_display(program)?;
        program.sync_initialize(3, 1).ok()?.reply().ok()?;
        let mut keepers = KEEPERS.get().lock();
        // A new server may have taken the name of one that has gone.
        keepers
            .retain(|(_, it)| it.upgrade().is_some_and(|it| it.get().is_none_or(Self::is_alive)));
        if let Some(keeper) = keepers.iter().find(|it| it.0 == name).and_then(|it| it.1.upgrade()) {
            return Some(keeper);
        }
        let keeper = SharedKeeper::default();
        keepers.push((name.clone(), Arc::downgrade(&keeper)));
        let slot = Arc::clone(&keeper);
        workers::spawn("tegula-x11", move || {
            if let Some(keeper) = Self::connect(&name) {
                slot.get_or_init(|| keeper);
            }
        });
        Some(keeper)
    }

    fn connect(display: &CStr) -> Option<Self> {
        let (connection, _) = XCBConnection::connect(Some(display)).ok()?;
        connection.sync_initialize(3, 1).ok()?.reply().ok()?;
        let system = connection.sync_list_system_counters().ok()?.reply().ok()?.counters;
        let clock = system.iter().find(|counter| counter.name == b"SERVERTIME")?.counter;
        Some(Self { connection, clock })
    }

    /// Sends a request on its way. Nothing here may wait for the server, which a grab shuts us out of.
    pub fn post(&self, request: Result<VoidCookie<XCBConnection>, ConnectionError>) {
        if let Ok(request) = request {
            request.ignore_error();
        }
        self.connection.flush().ok();
        self.is_alive();
    }

    /// Also drops the events that the server sends every client, which nothing else would read.
    fn is_alive(&self) -> bool {
        while let Ok(Some(_)) = self.connection.poll_for_raw_event() {}
        self.connection.has_error().is_none()
    }
}
