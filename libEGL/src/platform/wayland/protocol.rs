//! The requests and events of the core protocol that we use, with their numbers from `wayland.xml`.

use super::client::{Argument, NEW_ID, Proxy, Queue};
use crate::platform::Size;
use std::ffi::{CStr, c_void};
use std::fs::File;
use std::os::fd::AsRawFd;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use tegula_raster::Rect;

const DISPLAY_GET_REGISTRY: u32 = 1;
const REGISTRY_BIND: u32 = 0;
const REGISTRY_GLOBAL_EVENT: u32 = 0;
const SHM_CREATE_POOL: u32 = 0;
const SHM_FORMAT_ARGB8888: u32 = 0;
const SHM_FORMAT_XRGB8888: u32 = 1;
const POOL_CREATE_BUFFER: u32 = 0;
const POOL_DESTROY: u32 = 1;
const BUFFER_DESTROY: u32 = 0;
const SURFACE_ATTACH: u32 = 1;
const SURFACE_DAMAGE: u32 = 2;
const SURFACE_FRAME: u32 = 3;
const SURFACE_COMMIT: u32 = 6;
const SURFACE_DAMAGE_BUFFER: u32 = 9;
const SURFACE_DAMAGE_BUFFER_VERSION: u32 = 4;
const SURFACE_OFFSET: u32 = 10;
const SURFACE_OFFSET_VERSION: u32 = 5;

const fn int(int: i32) -> Argument {
    Argument { int }
}

const fn uint(uint: u32) -> Argument {
    Argument { uint }
}

/// An object with a single event: a buffer's release, or a callback's end.
pub struct Awaited {
    proxy: Proxy,
    is_pending: Arc<AtomicBool>,
}

impl Awaited {
    fn new(proxy: Proxy, is_pending: bool) -> Self {
        let is_pending = Arc::new(AtomicBool::new(is_pending));
        let flag = Arc::clone(&is_pending);
        Self { proxy: proxy.listen(move |_, _| flag.store(false, Ordering::Relaxed)), is_pending }
    }

    pub fn is_pending(&self) -> bool {
        self.is_pending.load(Ordering::Relaxed)
    }
}

/// `wl_shm`
pub struct Shm(Proxy);

impl Shm {
    pub fn bind(queue: &Arc<Queue>) -> Option<Self> {
        let found = Arc::new(OnceLock::new());
        let slot = Arc::clone(&found);
        // SAFETY: the arguments are those of these requests, and of the `global` event.
        unsafe {
            let note_global = move |event, arguments: *const Argument| {
                if event == REGISTRY_GLOBAL_EVENT
                    && CStr::from_ptr((*arguments.add(1)).string) == c"wl_shm"
                {
                    slot.get_or_init(|| (*arguments).uint);
                }
            };
            let display = queue.display()?;
            let registry =
                display.create(DISPLAY_GET_REGISTRY, &[NEW_ID], c"wl_registry_interface")?;
            let registry = registry.listen(note_global);
            queue.roundtrip()?;
            let interface = Argument { string: c"wl_shm".as_ptr() };
            let arguments = [uint(*found.get()?), interface, uint(1), NEW_ID];
            registry.create(REGISTRY_BIND, &arguments, c"wl_shm_interface").map(Self)
        }
    }

    /// All of `file` as rows of blue, green, red and alpha bytes.
    pub fn buffer(&self, file: &File, [width, height]: Size, is_opaque: bool) -> Option<Buffer> {
        let format = if is_opaque { SHM_FORMAT_XRGB8888 } else { SHM_FORMAT_ARGB8888 };
        let pool = [NEW_ID, int(file.as_raw_fd()), uint(width * height * 4)];
        let buffer = [NEW_ID, int(0), uint(width), uint(height), uint(width * 4), uint(format)];
        // SAFETY: the arguments are those of these requests.
        unsafe {
            let pool = self.0.create(SHM_CREATE_POOL, &pool, c"wl_shm_pool_interface")?;
            let buffer = pool.create(POOL_CREATE_BUFFER, &buffer, c"wl_buffer_interface");
            pool.send(POOL_DESTROY, &[]);
            Some(Buffer(Awaited::new(buffer?, false)))
        }
    }
}

/// `wl_buffer`
pub struct Buffer(Awaited);

impl Buffer {
    /// Whether the compositor may still read it.
    pub fn is_busy(&self) -> bool {
        self.0.is_pending()
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        // SAFETY: the request has no arguments.
        unsafe { self.0.proxy.send(BUFFER_DESTROY, &[]) };
    }
}

/// The program's `wl_surface`.
pub struct Surface(Proxy);

impl Surface {
    /// # Safety
    /// `surface` must be a `wl_surface` of the queue's connection, and live while this is used.
    pub unsafe fn wrap(queue: &Arc<Queue>, surface: *mut c_void) -> Option<Self> {
        // SAFETY: as the caller promises.
        unsafe { queue.wrap(surface) }.map(Self)
    }

    /// Ends when it is time to draw the frame after the next commit.
    pub fn frame(&self) -> Option<Awaited> {
        // SAFETY: the argument is that of the request.
        let callback = unsafe { self.0.create(SURFACE_FRAME, &[NEW_ID], c"wl_callback_interface") };
        Some(Awaited::new(callback?, true))
    }

    /// `damage` counts rows from the top.
    pub fn show(&self, buffer: &Buffer, [x, y]: [i32; 2], damage: impl Iterator<Item = Rect>) {
        buffer.0.is_pending.store(true, Ordering::Relaxed);
        // SAFETY: the arguments are those of these requests.
        unsafe {
            let attach = |x, y| self.0.send(SURFACE_ATTACH, &[buffer.0.proxy.argument(), x, y]);
            if self.0.version() < SURFACE_OFFSET_VERSION {
                attach(int(x), int(y));
            } else {
                // From this version on, an offset in `attach` is a fatal error.
                attach(int(0), int(0));
                if [x, y] != [0, 0] {
                    self.0.send(SURFACE_OFFSET, &[int(x), int(y)]);
                }
            }
            if self.0.version() < SURFACE_DAMAGE_BUFFER_VERSION {
                // This request is in the surface's coordinates, whose scale we do not know.
                self.0.send(SURFACE_DAMAGE, &[0, 0, i32::MAX, i32::MAX].map(int));
            } else {
                for rect in damage {
                    let area =
                        [int(rect.left), int(rect.bottom), uint(rect.width()), uint(rect.height())];
                    self.0.send(SURFACE_DAMAGE_BUFFER, &area);
                }
            }
            self.0.send(SURFACE_COMMIT, &[]);
        }
    }
}
