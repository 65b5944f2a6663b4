//! The little of libwayland-client that we use, opened at run time.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::{NonNull, null, null_mut};
use std::sync::Arc;
use tegula_dl::Library;
use tegula_host::Lazy;

type Raw = *mut c_void;

/// `union wl_argument`
#[derive(Clone, Copy)]
#[repr(C)]
pub union Argument {
    pub int: i32,
    pub uint: u32,
    pub string: *const c_char,
    pub object: Raw,
}

/// Stands where a request names the object that it creates.
pub const NEW_ID: Argument = Argument { object: null_mut() };

type Handler = Box<dyn Fn(u32, *const Argument) + Send>;
type Dispatcher = unsafe extern "C" fn(*const Handler, Raw, u32, Raw, *const Argument) -> c_int;

tegula_dl::functions! {
    struct Client in c"libwayland-client.so.0" {
        wl_display_connect(*const c_char) -> Raw;
        wl_display_disconnect(Raw);
        wl_display_create_queue(Raw) -> Raw;
        wl_display_dispatch_queue(Raw, Raw) -> c_int;
        wl_display_roundtrip_queue(Raw, Raw) -> c_int;
        wl_display_flush(Raw) -> c_int;
        wl_display_get_error(Raw) -> c_int;
        wl_event_queue_destroy(Raw);
        wl_proxy_create_wrapper(Raw) -> Raw;
        wl_proxy_wrapper_destroy(Raw);
        wl_proxy_set_queue(Raw, Raw);
        wl_proxy_get_version(Raw) -> u32;
        wl_proxy_add_dispatcher(Raw, Dispatcher, *const Handler, Raw) -> c_int;
        wl_proxy_marshal_array_constructor_versioned(Raw, u32, *const Argument, *const c_void, u32) -> Raw;
        wl_proxy_destroy(Raw);
    }
}

static CLIENT: Lazy<Option<Client>> = Lazy::new(Client::load);

/// Whether a native display is a `wl_display`, which like any proxy starts with its interface.
pub fn is_display(pointer: usize) -> bool {
    let interface = Library::if_loaded(c"libwayland-client.so.0")
        .and_then(|library| library.address(c"wl_display_interface"));
    // SAFETY: every kind of native display is a structure that is larger than a pointer.
    interface.is_some_and(|interface| unsafe {
        std::ptr::with_exposed_provenance::<*const c_void>(pointer).read() == interface
    })
}

/// A connection to the compositor.
pub struct Connection {
    client: &'static Client,
    display: NonNull<c_void>,
    is_ours: bool,
}

// SAFETY: libwayland-client locks the display in every function.
unsafe impl Send for Connection {}
// SAFETY: as above.
unsafe impl Sync for Connection {}

impl Connection {
    /// On the program's `wl_display`, which EGL has it keep open, or on our own if that is null.
    pub fn new(pointer: usize) -> Option<Self> {
        let client = CLIENT.as_ref()?;
        let display = match pointer {
            // SAFETY: null asks for the default compositor.
            0 => unsafe { (client.wl_display_connect)(null()) },
            _ => std::ptr::with_exposed_provenance_mut(pointer),
        };
        Some(Self { client, display: NonNull::new(display)?, is_ours: pointer == 0 })
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        if self.is_ours {
            // SAFETY: every queue and proxy holds the connection, so none is left.
            unsafe { (self.client.wl_display_disconnect)(self.display.as_ptr()) };
        }
    }
}

/// An event queue of our own, so that we never run the program's handlers, nor it ours.
pub struct Queue {
    connection: Arc<Connection>,
    raw: NonNull<c_void>,
}

// SAFETY: as for the connection.
unsafe impl Send for Queue {}
// SAFETY: as above.
unsafe impl Sync for Queue {}

impl Queue {
    pub fn new(connection: Arc<Connection>) -> Option<Arc<Self>> {
        // SAFETY: the display is open.
        let raw =
            unsafe { (connection.client.wl_display_create_queue)(connection.display.as_ptr()) };
        Some(Arc::new(Self { connection, raw: NonNull::new(raw)? }))
    }

    /// Waits for events, and handles them. Like the next two, it gives `None` if the connection broke.
    pub fn dispatch(&self) -> Option<()> {
        self.call(self.connection.client.wl_display_dispatch_queue)
    }

    pub fn roundtrip(&self) -> Option<()> {
        self.call(self.connection.client.wl_display_roundtrip_queue)
    }

    pub fn flush(&self) -> Option<()> {
        let Connection { client, display, .. } = &*self.connection;
        // SAFETY: the display is open. A full socket is no error: the next dispatch flushes again.
        unsafe {
            (client.wl_display_flush)(display.as_ptr());
            ((client.wl_display_get_error)(display.as_ptr()) == 0).then_some(())
        }
    }

    fn call(&self, function: unsafe extern "C" fn(Raw, Raw) -> c_int) -> Option<()> {
        // SAFETY: the display and the queue are alive.
        (unsafe { function(self.connection.display.as_ptr(), self.raw.as_ptr()) } >= 0)
            .then_some(())
    }

    pub fn display(self: &Arc<Self>) -> Option<Proxy> {
        // SAFETY: the queue keeps the display alive.
        unsafe { self.wrap(self.connection.display.as_ptr()) }
    }

    /// Another handle on an object. What is created through it sends its events to this queue.
    ///
    /// # Safety
    /// `object` must be a proxy of this connection, and live while requests are sent to it.
    pub unsafe fn wrap(self: &Arc<Self>, object: Raw) -> Option<Proxy> {
        let client = self.connection.client;
        // SAFETY: as the caller promises.
        unsafe {
            let raw = NonNull::new((client.wl_proxy_create_wrapper)(object))?;
            (client.wl_proxy_set_queue)(raw.as_ptr(), self.raw.as_ptr());
            let destroy = client.wl_proxy_wrapper_destroy;
            Some(Proxy { queue: Arc::clone(self), raw, destroy, handler: None })
        }
    }
}

impl Drop for Queue {
    fn drop(&mut self) {
        // SAFETY: every proxy holds its queue, so none is left.
        unsafe { (self.connection.client.wl_event_queue_destroy)(self.raw.as_ptr()) };
    }
}

/// An object of the protocol. Dropping it sends no request.
pub struct Proxy {
    queue: Arc<Queue>,
    raw: NonNull<c_void>,
    destroy: unsafe extern "C" fn(Raw),
    /// Boxed twice, so that libwayland can hold a thin pointer to it.
    handler: Option<Box<Handler>>,
}

// SAFETY: as for the connection; and the handler is `Send`.
unsafe impl Send for Proxy {}

impl Proxy {
    pub fn argument(&self) -> Argument {
        Argument { object: self.raw.as_ptr() }
    }

    pub fn version(&self) -> u32 {
        // SAFETY: the proxy is alive.
        unsafe { (self.queue.connection.client.wl_proxy_get_version)(self.raw.as_ptr()) }
    }

    /// # Safety
    /// The arguments must be those of this request of the object's interface.
    pub unsafe fn send(&self, request: u32, arguments: &[Argument]) {
        // SAFETY: as the caller promises.
        unsafe { self.marshal(request, arguments, null()) };
    }

    /// Sends a request that creates version 1 of the interface with this symbol.
    ///
    /// # Safety
    /// As for [`Self::send`].
    pub unsafe fn create(
        &self,
        request: u32,
        arguments: &[Argument],
        interface: &CStr,
    ) -> Option<Self> {
        let client = self.queue.connection.client;
        // SAFETY: as the caller promises.
        let raw = unsafe { self.marshal(request, arguments, client.library.address(interface)?) };
        let (queue, destroy) = (Arc::clone(&self.queue), client.wl_proxy_destroy);
        Some(Self { queue, raw: NonNull::new(raw)?, destroy, handler: None })
    }

    unsafe fn marshal(
        &self,
        request: u32,
        arguments: &[Argument],
        interface: *const c_void,
    ) -> Raw {
        let marshal = self.queue.connection.client.wl_proxy_marshal_array_constructor_versioned;
        // A copy, since libwayland writes the new object into it.
        let mut arguments = arguments.to_vec();
        // SAFETY: as the caller promises.
        unsafe { marshal(self.raw.as_ptr(), request, arguments.as_mut_ptr(), interface, 1) }
    }

    /// Has a new object's events, each a number and its arguments, go to `handler`.
    pub fn listen(mut self, handler: impl Fn(u32, *const Argument) + Send + 'static) -> Self {
        unsafe extern "C" fn dispatch(
            handler: *const Handler,
            _: Raw,
            event: u32,
            _: Raw,
            arguments: *const Argument,
        ) -> c_int {
            // SAFETY: the proxy keeps its handler for as long as it can get events.
            unsafe { (*handler)(event, arguments) };
            0
        }
        let add_dispatcher = self.queue.connection.client.wl_proxy_add_dispatcher;
        let handler: &Handler = self.handler.insert(Box::new(Box::new(handler)));
        // SAFETY: the proxy is alive, and `dispatch` takes this handler.
        unsafe { add_dispatcher(self.raw.as_ptr(), dispatch, handler, null_mut()) };
        self
    }
}

impl Drop for Proxy {
    fn drop(&mut self) {
        // SAFETY: the proxy is ours, and is not used again.
        unsafe { (self.destroy)(self.raw.as_ptr()) };
    }
}
