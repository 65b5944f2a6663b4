//! Follows a window's size through events, so that the start of a frame needs no round trip. One
//! would wait for the last frame to be rendered and copied.
//!
//! The events are the Present extension's. Unlike the core protocol's, libxcb can keep them in a queue
//! of our own, and asking for them does not change what the program has asked for.

use super::Server;
use crate::platform::Size;
use std::ffi::{c_char, c_int, c_void};
use std::ptr::{NonNull, null_mut};
use std::sync::Arc;
use tegula_host::Lazy;
use x11rb::connection::Connection;
use x11rb::protocol::present::{ConfigureNotifyEvent, ConnectionExt, Event, EventMask};
use x11rb::protocol::xproto::Window;
use x11rb::x11_utils::TryParse;

/// `xcb_extension_t`
#[repr(C)]
struct Extension {
    name: *const c_char,
    /// libxcb numbers the extension when it first sees it.
    global_id: c_int,
}

static mut PRESENT: Extension = Extension { name: c"Present".as_ptr(), global_id: 0 };

/// The part that every event has, which includes a `ConfigureNotify`'s size.
const COMMON_EVENT_BYTES: usize = 32;
const CONFIGURE_NOTIFY_BYTES: usize = 40;

tegula_dl::functions! {
    struct Xcb in c"libxcb.so.1" {
        xcb_register_for_special_xge(*mut c_void, *mut Extension, u32, *mut u32) -> *mut c_void;
        xcb_poll_for_special_event(*mut c_void, *mut c_void) -> *mut [u8; COMMON_EVENT_BYTES];
        xcb_unregister_for_special_event(*mut c_void, *mut c_void);
    }
}

static XCB: Lazy<Option<Xcb>> = Lazy::new(Xcb::load);

pub struct Resizes {
    server: Arc<Server>,
    xcb: &'static Xcb,
    window: Window,
    subscription: Event,
    queue: NonNull<c_void>,
}

// SAFETY: libxcb locks the connection whenever it uses the queue.
unsafe impl Send for Resizes {}

impl Resizes {
    /// `None` if the server lacks the extension.
    pub fn watch(server: &Arc<Server>, window: Window) -> Option<Self> {
        let (xcb, connection) = (XCB.as_ref()?, &server.connection);
        connection.present_query_version(1, 0).ok()?.reply().ok()?;
        let (raw, subscription) =
            (connection.get_raw_xcb_connection(), connection.generate_id().ok()?);
        // SAFETY: the connection is open, and only libxcb uses the record, under a lock of its own.
        let queue = NonNull::new(unsafe {
            (xcb.xcb_register_for_special_xge)(raw, &raw mut PRESENT, subscription, null_mut())
        })?;
        let resizes = Self { server: Arc::clone(server), xcb, window, subscription, queue };
        resizes.select(EventMask::CONFIGURE_NOTIFY).map(|()| resizes)
    }

    fn select(&self, events: EventMask) -> Option<()> {
        let connection = &self.server.connection;
        connection.present_select_input(self.subscription, self.window, events).ok()?.check().ok()
    }

    /// The size in the last event that has arrived since the previous call.
    pub fn latest(&mut self) -> Option<Size> {
        let (connection, queue) = (self.server.connection.get_raw_xcb_connection(), self.queue);
        let poll = || {
            let mut bytes = [0; CONFIGURE_NOTIFY_BYTES];
            // SAFETY: the connection and the queue are alive, and an event is ours to free.
            unsafe {
                let event = (self.xcb.xcb_poll_for_special_event)(connection, queue.as_ptr());
                bytes[..COMMON_EVENT_BYTES].copy_from_slice(event.as_ref()?);
                libc::free(event.cast());
            }
            Some(bytes)
        };
        let (event, _) = ConfigureNotifyEvent::try_parse(&std::iter::from_fn(poll).last()?).ok()?;
        Some([event.width.into(), event.height.into()])
    }
}

impl Drop for Resizes {
    fn drop(&mut self) {
        // The check waits for the events on their way, which would otherwise reach the program.
        self.select(EventMask::NO_EVENT);
        let connection = self.server.connection.get_raw_xcb_connection();
        // SAFETY: the connection is open, and the queue is not used again.
        unsafe { (self.xcb.xcb_unregister_for_special_event)(connection, self.queue.as_ptr()) };
    }
}
