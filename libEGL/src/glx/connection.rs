//! GLX's state for each of the program's X connections, which lasts until the program closes it.

use super::XlibDisplay;
use super::drawable_table::Drawables;
use super::error::{Error, Result};
use crate::platform::x11::{Server, XDisplay, xlib};
use std::collections::BTreeMap;
use std::sync::Arc;
use tegula_host::sync::{Mutex, PerProcess};

static CONNECTIONS: PerProcess<Mutex<BTreeMap<XlibDisplay, Arc<Connection>>>> = PerProcess::new();

pub struct Connection {
    pub display: XlibDisplay,
    pub server: Arc<Server>,
    pub drawables: Mutex<Drawables>,
}

impl Connection {
    pub fn of(display: XlibDisplay) -> Result<Arc<Self>> {
        if display == 0 {
            return Err(Error::quiet("the display is null"));
        }
        if let Some(connection) = CONNECTIONS.get().lock().get(&display) {
            return Ok(Arc::clone(connection));
        }
        crate::fork::install_handlers();
        crate::hooks::install();
        let server = Arc::new(Server::connect(XDisplay::xlib(display))?);
        xlib::on_close(display, Self::close);
        let connection = Arc::new(Self { display, server, drawables: Mutex::default() });
        Ok(Arc::clone(CONNECTIONS.get().lock().entry(display).or_insert(connection)))
    }

    /// libGLX forgets this thread's context if it is current on the connection, and tells no vendor.
    fn close(display: XlibDisplay) {
        super::context::release_if_on(display);
        let connection = CONNECTIONS.get().lock().remove(&display);
        if let Some(connection) = connection {
            connection.drawables.lock().detach_all();
        }
    }
}
