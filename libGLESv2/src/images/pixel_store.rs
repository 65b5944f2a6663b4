//! The pixel storage modes and pixel buffers, which locate a transfer's pixels (ES 3.2, section
//! 8.4).

use super::format::ClientFormat;
use crate::boundary::{ClientBytes, Input, Output};
use crate::buffer::Buffer;
use crate::buffer::BufferTarget;
use crate::context::Context;
use crate::error::Result;
use crate::gl::{self, Name};
use std::ops::Range;
use tegula_raster::transfer::{Pixels, PixelsMut};
use tegula_raster::{BufferView, Format};

#[derive(Clone, Copy, Debug, Default)]
pub struct PixelStore {
    pub pack: Packing,
    pub unpack: Packing,
}

/// The pixel storage modes of one direction, packing or unpacking.
#[derive(Clone, Copy, Debug)]
pub struct Packing {
    alignment: u32,
    row_length: u32,
    image_height: u32,
    skip_pixels: u32,
    skip_rows: u32,
    skip_images: u32,
}

impl Default for Packing {
    fn default() -> Self {
        Self {
            alignment: 4,
            row_length: 0,
            image_height: 0,
            skip_pixels: 0,
            skip_rows: 0,
            skip_images: 0,
        }
    }
}

impl PixelStore {
    pub fn field(&mut self, name: u32) -> Option<&mut u32> {
        Some(match name {
            gl::PACK_ALIGNMENT => &mut self.pack.alignment,
            gl::PACK_ROW_LENGTH => &mut self.pack.row_length,
            gl::PACK_SKIP_PIXELS => &mut self.pack.skip_pixels,
            gl::PACK_SKIP_ROWS => &mut self.pack.skip_rows,
            gl::UNPACK_ALIGNMENT => &mut self.unpack.alignment,
            gl::UNPACK_ROW_LENGTH => &mut self.unpack.row_length,
            gl::UNPACK_IMAGE_HEIGHT => &mut self.unpack.image_height,
            gl::UNPACK_SKIP_PIXELS => &mut self.unpack.skip_pixels,
            gl::UNPACK_SKIP_ROWS => &mut self.unpack.skip_rows,
            gl::UNPACK_SKIP_IMAGES => &mut self.unpack.skip_images,
            _ => return None,
        })
    }
}

/// The layout of a transfer's pixels, in bytes from the application's pointer or offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PixelLayout {
    format: Format,
    extent: [u32; 3],
    datum_bytes: usize,
    start: usize,
    row_stride: usize,
    image_stride: usize,
    /// The offset just past the last pixel, or zero if there are no pixels.
    pub end: usize,
}

impl Packing {
    /// Returns the modes of a two-dimensional transfer, which ignores those of images.
    pub fn for_2d(self) -> Self {
        Self { image_height: 0, skip_images: 0, ..self }
    }

    pub fn layout(&self, pixels: ClientFormat, extent: [u32; 3]) -> Result<PixelLayout> {
        let format = pixels.texels()?;
        let [width, height, depth] = extent.map(u128::from);
        let or_else = |stored: u32, natural| if stored == 0 { natural } else { stored.into() };
        let pixel = format.texel_bytes() as u128;
        let row = (or_else(self.row_length, width) * pixel).next_multiple_of(self.alignment.into());
        let image = or_else(self.image_height, height) * row;
        let offset = |x: u128, y: u128, z: u128| x * pixel + y * row + z * image;
        let start = offset(self.skip_pixels.into(), self.skip_rows.into(), self.skip_images.into());
        let end =
            if extent.contains(&0) { 0 } else { start + offset(width, height - 1, depth - 1) };
        ensure!(end <= isize::MAX as u128, InvalidOperation, "the pixels span {end} bytes");
        // A stride or a start beyond the end is never used.
        let [start, row_stride, image_stride, end] =
            [start, row, image, end].map(|bytes| bytes.min(isize::MAX as u128) as usize);
        let datum_bytes = pixels.datum_bytes();
        Ok(PixelLayout { format, extent, datum_bytes, start, row_stride, image_stride, end })
    }
}

impl PixelLayout {
    /// Splits `bytes`, which must reach to `end`, into 2D images. An empty transfer has none.
    pub fn images<'a>(&self, bytes: &'a [u8]) -> impl Iterator<Item = Pixels<'a>> {
        let Self { format, extent: [width, height, depth], row_stride, .. } = *self;
        let count = if self.end == 0 { 0 } else { depth as usize };
        (0..count).map(move |index| {
            let bytes = &bytes[self.start + index * self.image_stride..];
            Pixels { bytes, format, width, height, row_stride }
        })
    }

    /// Returns the first 2D image, which must not be empty.
    pub fn image_mut<'a>(&self, bytes: &'a mut [u8]) -> PixelsMut<'a> {
        let Self { format, extent: [width, height, _], row_stride, .. } = *self;
        PixelsMut { bytes: &mut bytes[self.start..], format, width, height, row_stride }
    }
}

/// The bytes that an upload reads.
pub enum UnpackSource<'a> {
    Client(ClientBytes<'a>),
    Buffer(BufferView),
}

impl UnpackSource<'_> {
    /// Lends the bytes in place, for work that is bound by memory bandwidth. If they are the
    /// application's, `read` runs on this thread alone.
    pub fn read<R>(&self, read: impl FnOnce(&[u8]) -> R) -> R {
        match self {
            Self::Client(bytes) => bytes.read(read),
            Self::Buffer(view) => read(view.bytes()),
        }
    }

    /// Lends bytes that every thread may read, for work that is slow enough to pay for a copy of
    /// the application's memory.
    pub fn read_staged(&self, read: impl FnOnce(&[u8]) -> Result) -> Result {
        match self {
            Self::Client(bytes) => read(&bytes.copy_to_staging()?),
            Self::Buffer(view) => read(view.bytes()),
        }
    }
}

fn buffer_range(buffer: &Buffer, offset: usize, len: usize, datum: usize) -> Result<Range<usize>> {
    buffer.check_unmapped()?;
    let is_aligned = offset.is_multiple_of(datum);
    ensure!(is_aligned, InvalidOperation, "offset {offset} is not a multiple of {datum}");
    let size = buffer.storage.bytes().len();
    match offset.checked_add(len) {
        _ if len == 0 => Ok(0..0),
        Some(end) if end <= size => Ok(offset..end),
        _ => bail!(InvalidOperation, "{len} bytes at {offset} overrun a pixel buffer of {size}"),
    }
}

impl Context {
    pub fn pixel_storei(&mut self, name: u32, value: i32) -> Result {
        let Some(field) = self.images.pixel_store.field(name) else {
            bail!(InvalidEnum, "{} is not a pixel storage mode", Name(name));
        };
        let is_valid = match name {
            gl::PACK_ALIGNMENT | gl::UNPACK_ALIGNMENT => matches!(value, 1 | 2 | 4 | 8),
            _ => value >= 0,
        };
        ensure!(is_valid, InvalidValue, "{} cannot be {value}", Name(name));
        *field = value as u32;
        Ok(())
    }

    /// Returns `len` bytes of the unpack buffer or of the application's memory. The result is
    /// `None` for a null pointer without a buffer.
    pub(super) fn unpack_bytes<'a>(
        &self,
        data: &'a Input<u8>,
        len: usize,
        datum_bytes: usize,
    ) -> Result<Option<UnpackSource<'a>>> {
        Ok(match self.buffers.get(BufferTarget::PixelUnpack) {
            Some(buffer) => {
                let buffer = buffer.lock();
                let range = buffer_range(&buffer, data.offset(), len, datum_bytes)?;
                Some(UnpackSource::Buffer(buffer.storage.view(range)))
            }
            None if data.is_null() => None,
            None => Some(UnpackSource::Client(data.bytes(len)?)),
        })
    }

    pub(super) fn unpack_pixels<'a>(
        &self,
        data: &'a Input<u8>,
        layout: &PixelLayout,
    ) -> Result<Option<UnpackSource<'a>>> {
        self.unpack_bytes(data, layout.end, layout.datum_bytes)
    }

    /// Calls `write` on the pack buffer or the application's memory, unless there is nothing to
    /// fill.
    pub(super) fn pack_pixels(
        &mut self,
        mut data: Output<u8>,
        layout: &PixelLayout,
        write: impl FnOnce(PixelsMut),
    ) -> Result {
        let fill = |bytes: &mut [u8]| write(layout.image_mut(bytes));
        let Some(buffer) = self.buffers.get(BufferTarget::PixelPack) else {
            return if data.is_null() { Ok(()) } else { data.fill(layout.end, fill) };
        };
        let mut buffer = buffer.lock();
        let range = buffer_range(&buffer, data.offset(), layout.end, layout.datum_bytes)?;
        self.renderer.flush_buffer(&buffer.storage)?;
        let bytes = buffer.storage.write(range)?;
        if !bytes.is_empty() {
            fill(bytes);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RGB: ClientFormat = ClientFormat { format: gl::RGB, ty: gl::UNSIGNED_BYTE };

    #[test]
    fn the_last_row_is_not_padded() {
        let layout = Packing::default().layout(RGB, [3, 2, 1]).unwrap();
        assert_eq!((layout.start, layout.row_stride, layout.end), (0, 12, 21));
    }

    #[test]
    fn skips_count_in_the_stored_row_length_and_image_height() {
        let packing = Packing {
            alignment: 8,
            row_length: 5,
            image_height: 4,
            skip_pixels: 1,
            skip_rows: 2,
            skip_images: 3,
        };
        let layout = packing.layout(RGB, [2, 2, 2]).unwrap();
        assert_eq!((layout.row_stride, layout.image_stride), (16, 64));
        assert_eq!((layout.start, layout.end), (227, 227 + 64 + 16 + 6));
        assert_eq!(packing.for_2d().layout(RGB, [2, 2, 1]).unwrap().start, 35);
    }

    #[test]
    fn a_span_beyond_the_address_space_is_an_error() {
        let most = i32::MAX as u32;
        let packing = Packing { row_length: most, image_height: most, ..Packing::default() };
        assert!(packing.layout(RGB, [1, 1, 9]).is_err());
        assert_eq!(packing.layout(RGB, [1, 0, 9]).unwrap().end, 0);
    }
}
