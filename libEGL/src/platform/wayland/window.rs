//! Shows images on a `wl_surface`, through a few buffers that take turns.

use super::native_window::NativeWindow;
use super::queue::{Pending, Queue};
use crate::egl;
use crate::error::{Error, Result, fail, require};
use crate::platform::mapping::Mapping;
use crate::platform::{Drawable, Presentation, Size, flip};
use std::os::fd::AsFd;
use tegula_raster::transfer::{PixelsMut, convert_flipped};
use tegula_raster::{Format, ImageReader, ImageWriter, OutOfMemory, Rect};
use wayland_client::protocol::wl_buffer::WlBuffer;
use wayland_client::protocol::wl_shm::{self, WlShm};
use wayland_client::protocol::wl_surface::{self, WlSurface};
use wayland_client::{Connection, Proxy};

const GONE: Error = Error::new(egl::BAD_NATIVE_WINDOW, "the window or its compositor has gone");
/// One buffer is on the screen, one waits for it, one is on its way, and one is being written.
const MAX_BUFFERS: usize = 4;

pub struct Window {
    native: NativeWindow,
    surface: WlSurface,
    shm: WlShm,
    buffers: Vec<Buffer>,
    /// Whether the compositor has yet to say that it is time for the next frame.
    frame_callback: Pending,
    queue: Queue,
}

struct Buffer {
    proxy: WlBuffer,
    /// Whether the compositor may still read the memory.
    is_busy: Pending,
    memory: Mapping,
    size: Size,
}

impl Window {
    pub fn open(connection: Connection, pointer: usize) -> Result<Self> {
        let native = NativeWindow::new(pointer).ok_or(GONE)?;
        require(!native.is_taken(), egl::BAD_ALLOC, "the window already has a surface")?;
        let surface = native.surface(&connection).ok_or(GONE)?;
        let (queue, shm) = Queue::new(&connection).ok_or(GONE)?;
        Ok(Self {
            native,
            surface,
            shm,
            buffers: Vec::new(),
            frame_callback: Pending::default(),
            queue,
        })
    }

    /// Takes a buffer that the compositor has released, or makes one, or waits for one.
    fn take_buffer(&mut self, size: Size, format: wl_shm::Format) -> Result<Buffer> {
        self.buffers.retain(|buffer| buffer.size == size);
        loop {
            // The last buffer is the most recent, and so the likeliest to be in the cache.
            if let Some(index) = self.buffers.iter().rposition(|buffer| !buffer.is_busy.get()) {
                return Ok(self.buffers.remove(index));
            }
            if self.buffers.len() < MAX_BUFFERS {
                return self.new_buffer(size, format);
            }
            self.queue.dispatch().ok_or(GONE)?;
        }
    }

    fn new_buffer(&self, size: Size, format: wl_shm::Format) -> Result<Buffer> {
        let [width, height] = size.map(|extent| extent as i32);
        let (row_bytes, queue, is_busy) = (4 * width, self.queue.handle(), Pending::default());
        let (memory, file) = Mapping::new((row_bytes * height) as usize).ok_or(OutOfMemory)?;
        let pool = self.shm.create_pool(file.as_fd(), row_bytes * height, &queue, ());
        let proxy =
            pool.create_buffer(0, width, height, row_bytes, format, &queue, is_busy.clone());
        pool.destroy();
        Ok(Buffer { proxy, is_busy, memory, size })
    }

    fn attach(&self, buffer: &Buffer, [x, y]: [i32; 2]) {
        buffer.is_busy.set(true);
        if self.surface.version() < wl_surface::REQ_OFFSET_SINCE {
            return self.surface.attach(Some(&buffer.proxy), x, y);
        }
        // From this version on, an offset in `attach` is a fatal error.
        self.surface.attach(Some(&buffer.proxy), 0, 0);
        if [x, y] != [0, 0] {
            self.surface.offset(x, y);
        }
    }

    /// The rectangles count their rows from the top.
    fn damage(&self, rects: impl Iterator<Item = Rect>) {
        if self.surface.version() < wl_surface::REQ_DAMAGE_BUFFER_SINCE {
            // The older request is in the surface's coordinates, whose scale we do not know.
            return self.surface.damage(0, 0, i32::MAX, i32::MAX);
        }
        for rect in rects {
            let [width, height] = [rect.width(), rect.height()].map(|extent| extent as i32);
            self.surface.damage_buffer(rect.left, rect.bottom, width, height);
        }
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        self.proxy.destroy();
    }
}

impl Drawable for Window {
    fn id(&self) -> usize {
        self.native.address()
    }

    fn size(&mut self) -> Result<Size> {
        self.native.size().ok_or(GONE)
    }

    fn present(
        &mut self,
        image: &ImageReader,
        damage: Option<&[Rect]>,
        how: Presentation,
    ) -> Result<()> {
        while self.frame_callback.get() {
            self.queue.dispatch().ok_or(GONE)?;
        }
        let size @ [width, height] = [image.layout.width, image.layout.height];
        let is_translucent = !how.is_opaque && image.layout.format.info().channels[3].bits > 0;
        let format =
            if is_translucent { wl_shm::Format::Argb8888 } else { wl_shm::Format::Xrgb8888 };
        let mut buffer = self.take_buffer(size, format)?;
        let target =
            PixelsMut::packed(buffer.memory.bytes_mut(), Format::Bgra8Unorm, width, height);
        convert_flipped(image.plane(0, 0), target);

        let offset = self.native.attach(size).ok_or(GONE)?;
        if how.awaits_retrace {
            self.frame_callback.set(true);
            self.surface.frame(&self.queue.handle(), self.frame_callback.clone());
        }
        self.attach(&buffer, offset);
        // Only the program can narrow the damage: it may have shown a buffer of its own since ours.
        let whole = [image.layout.bounds()];
        self.damage(damage.unwrap_or(&whole).iter().map(|&rect| flip(rect, height)));
        self.surface.commit();
        self.buffers.push(buffer);
        self.queue.flush().ok_or(GONE)
    }

    fn read(&mut self, _: &mut ImageWriter) -> Result<()> {
        fail(egl::BAD_NATIVE_PIXMAP, "a window is not a pixmap")
    }
}
