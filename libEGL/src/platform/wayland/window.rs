//! Shows images on a `wl_surface`, through a few buffers that take turns.

use super::client::{Connection, Queue};
use super::native_window::NativeWindow;
use super::protocol::{Awaited, Buffer, Shm, Surface};
use crate::egl;
use crate::error::{Error, Result, fail, require};
use crate::platform::mapping::Mapping;
use crate::platform::{Drawable, Presentation, Size, flip};
use std::sync::Arc;
use tegula_raster::transfer::{PixelsMut, convert_flipped};
use tegula_raster::{Format, ImageReader, ImageWriter, OutOfMemory, Rect};

const GONE: Error = Error::new(egl::BAD_NATIVE_WINDOW, "the window or its compositor has gone");
/// One on the screen, one waiting for it, one on its way to the compositor, and one to write.
const MAX_BUFFERS: usize = 4;

pub struct Window {
    native: NativeWindow,
    queue: Arc<Queue>,
    shm: Shm,
    surface: Surface,
    slots: Vec<Slot>,
    frame_callback: Option<Awaited>,
}

struct Slot {
    buffer: Buffer,
    memory: Mapping,
    size: Size,
}

impl Window {
    pub fn open(connection: Arc<Connection>, pointer: usize) -> Result<Self> {
        let native = NativeWindow::new(pointer).ok_or(GONE)?;
        require(!native.is_taken(), egl::BAD_ALLOC, "the window already has a surface")?;
        let queue = Queue::new(connection).ok_or(OutOfMemory)?;
        Ok(Self {
            shm: Shm::bind(&queue).ok_or(GONE)?,
            surface: native.surface(&queue).ok_or(GONE)?,
            native,
            queue,
            slots: Vec::new(),
            frame_callback: None,
        })
    }

    /// Takes a buffer that the compositor has released, or makes one, or waits.
    fn take_slot(&mut self, size: Size, is_opaque: bool) -> Result<Slot> {
        self.slots.retain(|slot| slot.size == size);
        loop {
            // The last is the most recent, and so the likeliest to be in the cache.
            if let Some(index) = self.slots.iter().rposition(|slot| !slot.buffer.is_busy()) {
                return Ok(self.slots.remove(index));
            }
            if self.slots.len() < MAX_BUFFERS {
                let [width, height] = size;
                let (memory, file) =
                    Mapping::new((width * height * 4) as usize).ok_or(OutOfMemory)?;
                let buffer = self.shm.buffer(&file, size, is_opaque).ok_or(GONE)?;
                return Ok(Slot { buffer, memory, size });
            }
            self.queue.dispatch().ok_or(GONE)?;
        }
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
        while self.frame_callback.as_ref().is_some_and(Awaited::is_pending) {
            self.queue.dispatch().ok_or(GONE)?;
        }
        let size @ [width, height] = [image.layout.width, image.layout.height];
        let has_alpha = image.layout.format.info().channels[3].bits > 0;
        let mut slot = self.take_slot(size, how.is_opaque || !has_alpha)?;
        let target = PixelsMut::packed(slot.memory.bytes_mut(), Format::Bgra8Unorm, width, height);
        convert_flipped(image.plane(0, 0), target);

        let offset = self.native.attach(size).ok_or(GONE)?;
        self.frame_callback = how.awaits_retrace.then(|| self.surface.frame()).flatten();
        // Only the program can narrow the damage: it may have shown a buffer of its own since our last.
        let whole = [image.layout.bounds()];
        let damage = damage.unwrap_or(&whole).iter().map(|&rect| flip(rect, height));
        self.surface.show(&slot.buffer, offset, damage);
        self.slots.push(slot);
        self.queue.flush().ok_or(GONE)
    }

    fn read(&mut self, _: &mut ImageWriter) -> Result<()> {
        fail(egl::BAD_NATIVE_PIXMAP, "a window is not a pixmap")
    }
}
