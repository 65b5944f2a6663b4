//! One window's event queue, and the few events that the driver listens to.

use std::io::ErrorKind;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use wayland_client::backend::WaylandError;
use wayland_client::protocol::wl_registry::{self, WlRegistry};
use wayland_client::protocol::wl_shm::WlShm;
use wayland_client::protocol::wl_shm_pool::WlShmPool;
use wayland_client::{
    Connection, Dispatch, DispatchError, EventQueue, Proxy, QueueHandle, delegate_noop,
};

pub struct Queue {
    events: EventQueue<Globals>,
    globals: Globals,
}

#[derive(Default)]
pub struct Globals {
    shm: Option<WlShm>,
}

/// Tells whether an object's one event is still to come: a buffer's release, or a callback's end.
#[derive(Clone, Default)]
pub struct Pending(Arc<AtomicBool>);

impl Pending {
    pub fn get(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    pub fn set(&self, is_pending: bool) {
        self.0.store(is_pending, Ordering::Relaxed);
    }
}

impl Queue {
    /// Returns the queue and the compositor's `wl_shm`. Like the other methods, it returns `None` if
    /// the connection has broken.
    pub fn new(connection: &Connection) -> Option<(Self, WlShm)> {
        let (mut events, mut globals) = (connection.new_event_queue(), Globals::default());
        connection.display().get_registry(&events.handle(), ());
        events.roundtrip(&mut globals).ok()?;
        let shm = globals.shm.clone()?;
        Some((Self { events, globals }, shm))
    }

    /// Returns the handle through which a new object's events come to this queue.
    pub fn handle(&self) -> QueueHandle<Globals> {
        self.events.handle()
    }

    /// Waits for events, and handles them.
    pub fn dispatch(&mut self) -> Option<()> {
        match self.events.blocking_dispatch(&mut self.globals) {
            Ok(_) => Some(()),
            Err(DispatchError::Backend(error)) => unless_broken(&error),
            Err(DispatchError::BadMessage { .. }) => None,
        }
    }

    pub fn flush(&self) -> Option<()> {
        self.events.flush().map_or_else(|error| unless_broken(&error), Some)
    }
}

/// A full socket is no failure, since the next flush or dispatch sends the rest.
fn unless_broken(error: &WaylandError) -> Option<()> {
    matches!(error, WaylandError::Io(error) if error.kind() == ErrorKind::WouldBlock).then_some(())
}

impl Dispatch<WlRegistry, ()> for Globals {
    fn event(
        globals: &mut Self,
        registry: &WlRegistry,
        event: wl_registry::Event,
        (): &(),
        _: &Connection,
        queue: &QueueHandle<Self>,
    ) {
        if let wl_registry::Event::Global { name, interface, .. } = event
            && interface == WlShm::interface().name
        {
            globals.shm.get_or_insert_with(|| registry.bind(name, 1, queue, ()));
        }
    }
}

impl<Object: Proxy> Dispatch<Object, Pending> for Globals {
    fn event(
        _: &mut Self,
        _: &Object,
        _: Object::Event,
        pending: &Pending,
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
        pending.set(false);
    }
}

delegate_noop!(Globals: ignore WlShm);
delegate_noop!(Globals: WlShmPool);
