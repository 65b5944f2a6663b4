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

pub struct HelperConnection {
    pub connection: XCBConnection,
    /// The server's time in milliseconds.
    pub clock: Counter,
}

/// The cell is empty until the connection is made. Connecting blocks while the program has grabbed
/// the server, so a thread of its own does it.
pub type SharedHelper = Arc<OnceLock<HelperConnection>>;

impl HelperConnection {
    /// The helper for the server behind `program`, if that is a local one with the SYNC extension.
    pub fn shared_with(program: &XCBConnection) -> Option<SharedHelper> {
        type Known = (CString, Weak<OnceLock<HelperConnection>>);
        static HELPERS: PerProcess<Mutex<Vec<Known>>> = PerProcess::new();

        let name = segment::local_display(program)?;
        program.sync_initialize(3, 1).ok()?.reply().ok()?;
        let mut helpers = HELPERS.get().lock();
        // A new server may have taken the name of one that has gone.
        helpers
            .retain(|(_, it)| it.upgrade().is_some_and(|it| it.get().is_none_or(Self::is_alive)));
        if let Some(helper) = helpers.iter().find(|it| it.0 == name).and_then(|it| it.1.upgrade()) {
            return Some(helper);
        }
        let helper = SharedHelper::default();
        helpers.push((name.clone(), Arc::downgrade(&helper)));
        let slot = Arc::clone(&helper);
        workers::spawn("tegula-x11", move || {
            if let Some(helper) = Self::connect(&name) {
                slot.get_or_init(|| helper);
            }
        });
        Some(helper)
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

    /// Returns whether the connection works, and drops the events that the server sends every
    /// client, which nothing else would read.
    fn is_alive(&self) -> bool {
        while let Ok(Some(_)) = self.connection.poll_for_raw_event() {}
        self.connection.has_error().is_none()
    }
}
