//! Buffer textures (ES 3.2, section 8.9).

use super::TextureType;
use crate::buffer::Buffer;
use crate::context::Context;
use crate::error::Result;
use crate::gl;
use crate::images::format::InternalFormat;
use crate::object::{Handle, name_of};
use crate::value::Value;
use std::ops::Range;
use tegula_raster::Format;

/// This limit keeps the byte offsets of the largest texels within 32 bits.
pub const MAX_BUFFER_TEXELS: usize = 1 << 26;
pub const BUFFER_OFFSET_ALIGNMENT: usize = 16;

/// The buffer range that a buffer texture reads.
#[derive(Clone)]
pub struct TextureBuffer {
    pub format: InternalFormat,
    /// The format of the texels in the buffer, which lack the padding that images have.
    pub texels: Format,
    pub buffer: Option<Handle<Buffer>>,
    /// The range in bytes. `None` attaches the whole buffer, however its size changes.
    range: Option<Range<usize>>,
}

impl Default for TextureBuffer {
    fn default() -> Self {
        let (format, texels) = InternalFormat::for_buffer(gl::R8).expect("R8 is in the table");
        Self { format, texels, buffer: None, range: None }
    }
}

impl TextureBuffer {
    /// Returns the bytes of the whole texels that exist in a buffer of `size` bytes.
    pub fn bytes_in(&self, size: usize) -> Range<usize> {
        let Range { start, end } = self.range.clone().unwrap_or(0..size);
        let (start, texel) = (start.min(size), self.texels.texel_bytes());
        start..start + ((end.min(size) - start) / texel).min(MAX_BUFFER_TEXELS) * texel
    }

    fn buffer_size(&self) -> Option<usize> {
        Some(self.buffer.as_ref()?.lock().size())
    }

    pub fn extent(&self) -> [u32; 3] {
        let texels = |size| (self.bytes_in(size).len() / self.texels.texel_bytes()) as u32;
        self.buffer_size().map_or([0; 3], |size| [texels(size), 1, 1])
    }

    pub fn parameter(&self, name: u32) -> Option<Value> {
        let range = || self.range.clone().unwrap_or(0..self.buffer_size().unwrap_or(0));
        Some(match name {
            gl::TEXTURE_BUFFER_DATA_STORE_BINDING => name_of(&self.buffer).into(),
            gl::TEXTURE_BUFFER_OFFSET => range().start.into(),
            gl::TEXTURE_BUFFER_SIZE => range().len().into(),
            _ => return None,
        })
    }
}

fn check_range(buffer: &Handle<Buffer>, offset: isize, size: isize) -> Result<Range<usize>> {
    let whole = buffer.lock().size();
    let fits = offset >= 0 && size > 0 && offset as usize + size as usize <= whole;
    ensure!(fits, InvalidValue, "{size} bytes at {offset} are no part of a buffer of {whole}");
    let (offset, alignment) = (offset as usize, BUFFER_OFFSET_ALIGNMENT);
    let is_aligned = offset.is_multiple_of(alignment);
    ensure!(is_aligned, InvalidValue, "offset {offset} is not a multiple of {alignment}");
    Ok(offset..offset + size as usize)
}

impl Context {
    fn attach_buffer(
        &self,
        ty: TextureType,
        format: u32,
        name: u32,
        part: Option<(isize, isize)>,
    ) -> Result {
        ty.check_accepted(ty == TextureType::Buffer)?;
        let (format, texels) = InternalFormat::for_buffer(format)?;
        let buffer = self.shared.buffers.get(name);
        ensure!(
            buffer.is_some() || name == 0,
            InvalidOperation,
            "{name} is not the name of a buffer"
        );
        let part = buffer.as_ref().zip(part);
        let range =
            part.map(|(buffer, (offset, size))| check_range(buffer, offset, size)).transpose()?;
        self.images.units.bound(ty).lock().buffer = TextureBuffer { format, texels, buffer, range };
        Ok(())
    }

    pub fn tex_buffer(&mut self, ty: TextureType, format: u32, buffer: u32) -> Result {
        self.attach_buffer(ty, format, buffer, None)
    }

    pub fn tex_buffer_range(
        &mut self,
        ty: TextureType,
        format: u32,
        buffer: u32,
        offset: isize,
        size: isize,
    ) -> Result {
        self.attach_buffer(ty, format, buffer, Some((offset, size)))
    }
}
