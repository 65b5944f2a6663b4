//! Reads the colour buffer, for `glReadPixels` and `glCopyTex*`.

use super::FramebufferTarget;
use crate::boundary::Output;
use crate::context::Context;
use crate::error::{Error, Result};
use crate::gl::Name;
use crate::images::format::{ClientFormat, InternalFormat};
use crate::images::storage::Storage;
use tegula_raster::transfer::{Aspect, Blit, Pixels, blit, convert};
use tegula_raster::{Filter, ImageReader, Rect, Renderer, Swizzle};

/// The current pixels of the part of a rectangle that lies inside a colour buffer.
pub struct ColorReadback {
    reader: ImageReader,
    layer: u32,
    rect: Rect,
    /// The position of that part within the requested rectangle.
    pub offset: [u32; 2],
}

impl ColorReadback {
    /// Flushes rendering to `source` and resolves its samples. Returns `None` if the rectangle lies
    /// wholly outside.
    pub fn take(
        renderer: &mut Renderer,
        source: &Storage,
        [x, y]: [i32; 2],
        [width, height]: [u32; 2],
    ) -> Result<Option<Self>> {
        let rect = Rect::sized(x, y, width, height).intersection(&source.image.layout().bounds());
        if rect.is_empty() {
            return Ok(None);
        }
        renderer.flush_image(&source.image)?;
        let offset = [rect.left.abs_diff(x), rect.bottom.abs_diff(y)];
        if source.samples() == 0 {
            let layer = source.layers.start;
            return Ok(Some(Self { reader: source.image.read(), layer, rect, offset }));
        }
        let resolved = Storage::new(source.format, [rect.width(), rect.height(), 1], 1)?;
        let whole = resolved.image.layout().bounds();
        let resolve = Blit {
            source: [rect.left, rect.bottom, rect.right, rect.top],
            target: [0, 0, whole.right, whole.top],
            clip: whole,
            filter: Filter::Nearest,
            aspect: Aspect::Color,
            convert_srgb: true,
        };
        blit(&source.attachment(), &resolved.attachment(), &resolve)?;
        Ok(Some(Self { reader: resolved.image.read(), layer: 0, rect: whole, offset }))
    }

    pub fn pixels(&self) -> Pixels<'_> {
        self.reader.plane(self.layer, 0).crop(self.rect)
    }
}

fn no_read_buffer() -> Error {
    error!(InvalidOperation, "the read buffer selects no image")
}

impl Context {
    /// Returns the image of the read buffer, if its pixels may be read.
    pub(in crate::images) fn read_source(&self) -> Result<Storage> {
        let mut framebuffer = self.images.framebuffers.bound(FramebufferTarget::Read).lock();
        framebuffer.source()?;
        let storage = framebuffer.read_storage().ok_or_else(no_read_buffer)?;
        let is_readable = storage.samples() == 0 || framebuffer.is_default;
        ensure!(is_readable, InvalidOperation, "the read framebuffer is multisampled");
        Ok(storage)
    }

    pub(in crate::images) fn read_buffer_format(&self) -> Result<InternalFormat> {
        let mut framebuffer = self.images.framebuffers.bound(FramebufferTarget::Read).lock();
        framebuffer.target().map_err(|error| error!(InvalidOperation, "{}", error.message()))?;
        Ok(framebuffer.read_storage().ok_or_else(no_read_buffer)?.format)
    }

    pub fn read_pixels(
        &mut self,
        x: i32,
        y: i32,
        width: u32,
        height: u32,
        format: u32,
        ty: u32,
        data: Output<u8>,
    ) -> Result {
        self.readn_pixels(x, y, width, height, format, ty, usize::MAX, data)
    }

    /// Leaves the destination unchanged for pixels outside the framebuffer.
    pub fn readn_pixels(
        &mut self,
        x: i32,
        y: i32,
        width: u32,
        height: u32,
        format: u32,
        ty: u32,
        capacity: usize,
        data: Output<u8>,
    ) -> Result {
        let pixels = ClientFormat::parse(format, ty)?;
        let source = self.read_source()?;
        let (is_readable, name) = (source.format.can_be_read_as(pixels), Name(source.format.sized));
        ensure!(is_readable, InvalidOperation, "{name} cannot be read as {pixels}");
        let layout = self.images.pixel_store.pack.layout(pixels, [width, height, 1])?;
        let size = layout.end;
        ensure!(size <= capacity, InvalidOperation, "{size} bytes do not fit in {capacity}");
        self.poison_samples_if_attached(&source.image)?;
        let readback = ColorReadback::take(&mut self.renderer, &source, [x, y], [width, height])?;
        self.pack_pixels(data, &layout, |target| {
            if let Some(readback) = readback {
                let (source, [left, bottom]) = (readback.pixels(), readback.offset);
                let part = Rect::sized(left as i32, bottom as i32, source.width, source.height);
                convert(source, target.crop(part), Swizzle::IDENTITY);
            }
        })
    }
}
