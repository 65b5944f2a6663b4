//! Buffer objects and their contents.
//!
//! This file has the object and the commands that fill it. `targets.rs` lists the targets and
//! `binding.rs` binds to them, `mapping.rs` maps buffers, and `immutable.rs` is EXT_buffer_storage.

mod binding;
mod immutable;
mod mapping;
mod targets;

pub use binding::{BufferBindings, BufferRange};
pub use targets::BufferTarget;

use crate::boundary::{Input, Output};
use crate::context::Context;
use crate::error::Result;
use crate::gl;
use crate::value::Value;
use immutable::StoreKind;
use mapping::Mapping;
use std::ops::Range;
use tegula_raster::{Buffer as RasterBuffer, BufferView, Renderer, StorageView};

gl_enum! {
    pub enum Usage {
        StreamDraw = STREAM_DRAW,
        StreamRead = STREAM_READ,
        StreamCopy = STREAM_COPY,
        StaticDraw = STATIC_DRAW,
        StaticRead = STATIC_READ,
        StaticCopy = STATIC_COPY,
        DynamicDraw = DYNAMIC_DRAW,
        DynamicRead = DYNAMIC_READ,
        DynamicCopy = DYNAMIC_COPY,
    }
}

/// Whether a writer needs the bytes that are in its range now.
#[derive(Clone, Copy)]
enum OldContents {
    Keep,
    Discard,
}

/// A buffer object. Its storage is copied on write while a pending draw holds a snapshot of it.
pub struct Buffer {
    pub storage: RasterBuffer,
    store_kind: StoreKind,
    usage: Usage,
    mapping: Option<Mapping>,
    /// Whether draws copy the small ranges that they read. It is set once a small write has had to
    /// copy the whole storage because pending draws held it, and keeps a ring buffer from being
    /// copied for every draw.
    is_streamed: bool,
}

impl Default for Buffer {
    fn default() -> Self {
        let storage = RasterBuffer::zeroed(0).expect("an empty buffer takes a few bytes");
        Self {
            storage,
            store_kind: StoreKind::Initial,
            usage: Usage::StaticDraw,
            mapping: None,
            is_streamed: false,
        }
    }
}

impl Buffer {
    #[inline]
    pub fn size(&self) -> usize {
        self.storage.bytes().len()
    }

    #[inline]
    pub fn is_streamed(&self) -> bool {
        self.is_streamed
    }

    /// Fails if the buffer is mapped, unless the mapping is persistent.
    #[inline]
    pub fn check_unmapped(&self) -> Result {
        let is_usable = self.mapping.as_ref().is_none_or(Mapping::is_persistent);
        ensure!(is_usable, InvalidOperation, "a buffer that it uses is mapped");
        Ok(())
    }

    /// Returns the current contents of the part of `range` that is in bounds, for a draw to keep.
    #[inline]
    pub fn snapshot(&self, range: Range<usize>) -> Result<BufferView> {
        self.check_unmapped()?;
        let view = self.storage.view(range);
        if self.is_streamed && self.is_small_part(view.bytes().len()) {
            return snapshot_of(view.bytes());
        }
        Ok(view)
    }

    /// Returns the part of `range` that is in bounds, for a storage block, a counter or an image.
    /// `writes` says whether the program writes memory.
    #[inline]
    pub fn shader_view(
        &mut self,
        renderer: &mut Renderer,
        range: Range<usize>,
        writes: bool,
    ) -> Result<StorageView> {
        self.check_unmapped()?;
        if writes {
            renderer.flush_buffer(&self.storage)?;
        }
        Ok(self.storage.storage(range, writes)?)
    }

    /// Copies `bytes` into the buffer at `offset`. Pending draws keep the old contents.
    pub fn write_at(&mut self, renderer: &mut Renderer, offset: usize, bytes: &[u8]) -> Result {
        if !bytes.is_empty() {
            renderer.flush_buffer(&self.storage)?;
            let range = self.range(offset, bytes.len())?;
            self.bytes_mut(range, OldContents::Discard)?.copy_from_slice(bytes);
        }
        Ok(())
    }

    /// Returns `range` for writing. The storage is copied first if a pending draw holds it.
    fn bytes_mut(&mut self, range: Range<usize>, old: OldContents) -> Result<&mut [u8]> {
        let old_address = self.storage.bytes()[range.start..].as_ptr();
        let is_small_part = self.is_small_part(range.len());
        let bytes = match old {
            OldContents::Keep => self.storage.write(range)?,
            OldContents::Discard => self.storage.overwrite(range)?,
        };
        self.is_streamed |= is_small_part && bytes.as_ptr() != old_address;
        Ok(bytes)
    }

    #[inline]
    fn is_small_part(&self, bytes: usize) -> bool {
        bytes <= self.size() / 8
    }

    fn range(&self, offset: usize, size: usize) -> Result<Range<usize>> {
        let whole = self.size();
        ensure!(
            offset <= whole && size <= whole - offset,
            InvalidValue,
            "{size} bytes at offset {offset} do not fit a buffer of {whole}"
        );
        Ok(offset..offset + size)
    }

    fn parameter(&self, name: u32) -> Result<Value> {
        let mapping = self.mapping.clone().unwrap_or_default();
        Ok(match name {
            gl::BUFFER_SIZE => self.size().into(),
            gl::BUFFER_USAGE => self.usage.into(),
            gl::BUFFER_IMMUTABLE_STORAGE_EXT => self.store_kind.is_immutable().into(),
            gl::BUFFER_STORAGE_FLAGS_EXT => self.store_kind.flags().into(),
            gl::BUFFER_MAPPED => self.mapping.is_some().into(),
            gl::BUFFER_ACCESS_OES => gl::WRITE_ONLY.into(),
            gl::BUFFER_ACCESS_FLAGS => mapping.access.into(),
            gl::BUFFER_MAP_OFFSET => mapping.range.start.into(),
            gl::BUFFER_MAP_LENGTH => mapping.range.len().into(),
            _ => bail!(InvalidEnum, "{} is not a parameter of buffers", gl::Name(name)),
        })
    }
}

/// Copies `bytes` into a buffer of their own, for a draw to keep.
pub fn snapshot_of(bytes: &[u8]) -> Result<BufferView> {
    Ok(RasterBuffer::copy_of(bytes)?.view(0..bytes.len()))
}

/// Allocates `size` bytes with the contents of `data`, or with zeros if `data` is null.
fn storage_of(size: usize, data: Input<u8>) -> Result<RasterBuffer> {
    let mut storage = RasterBuffer::zeroed(size)?;
    if !data.is_null() {
        let target = storage.overwrite(0..size)?;
        data.bytes(size)?.read(|bytes| target.copy_from_slice(bytes));
    }
    Ok(storage)
}

impl Context {
    pub fn gen_buffers(&mut self, count: usize, names: Output<u32>) -> Result {
        self.shared.buffers.generate(count, names)
    }

    pub fn is_buffer(&mut self, name: u32) -> bool {
        self.shared.buffers.get(name).is_some()
    }

    pub fn delete_buffers(&mut self, count: usize, names: Input<u32>) -> Result {
        for buffer in self.shared.buffers.delete(count, names)? {
            buffer.lock().unmap();
            self.unbind_buffer(&buffer);
        }
        Ok(())
    }

    pub fn buffer_data(
        &mut self,
        target: BufferTarget,
        size: usize,
        data: Input<u8>,
        usage: Usage,
    ) -> Result {
        let buffer = self.bound_buffer(target)?;
        let mut buffer = buffer.lock();
        buffer.store_kind.check_mutable()?;
        let storage = storage_of(size, data)?;
        // An application orphans a ring buffer by asking for the same size with no contents, and
        // the buffer stays streamed.
        let is_streamed = buffer.is_streamed && data.is_null() && size == buffer.size();
        *buffer =
            Buffer { storage, store_kind: StoreKind::Mutable, usage, mapping: None, is_streamed };
        Ok(())
    }

    pub fn buffer_sub_data(
        &mut self,
        target: BufferTarget,
        offset: usize,
        size: usize,
        data: Input<u8>,
    ) -> Result {
        let buffer = self.bound_buffer(target)?;
        let mut buffer = buffer.lock();
        buffer.range(offset, size)?;
        buffer.check_unmapped()?;
        buffer.store_kind.check_dynamic()?;
        if data.is_null() || size == 0 {
            return Ok(());
        }
        // The flush comes before `read`, inside which a render pass would run on one thread only.
        self.renderer.flush_buffer(&buffer.storage)?;
        data.bytes(size)?.read(|bytes| buffer.write_at(&mut self.renderer, offset, bytes))
    }

    pub fn copy_buffer_sub_data(
        &mut self,
        read_target: BufferTarget,
        write_target: BufferTarget,
        read_offset: usize,
        write_offset: usize,
        size: usize,
    ) -> Result {
        let (source, target) = (self.bound_buffer(read_target)?, self.bound_buffer(write_target)?);
        let read_range = source.lock().range(read_offset, size)?;
        let contents = (source != target).then(|| source.lock().snapshot(read_range.clone()));
        let mut target = target.lock();
        target.range(write_offset, size)?;
        target.check_unmapped()?;
        if let Some(contents) = contents {
            return target.write_at(&mut self.renderer, write_offset, contents?.bytes());
        }
        ensure!(read_offset.abs_diff(write_offset) >= size, InvalidValue, "the ranges overlap");
        let whole = target.range(0, read_range.end.max(write_offset + size))?;
        self.renderer.flush_buffer(&target.storage)?;
        target.bytes_mut(whole, OldContents::Keep)?.copy_within(read_range, write_offset);
        Ok(())
    }

    pub fn get_buffer_parameteriv(
        &mut self,
        target: BufferTarget,
        name: u32,
        data: Output<i32>,
    ) -> Result {
        self.bound_buffer(target)?.lock().parameter(name).map(|value| value.write(&data))
    }

    pub fn get_buffer_parameteri_64v(
        &mut self,
        target: BufferTarget,
        name: u32,
        data: Output<i64>,
    ) -> Result {
        self.bound_buffer(target)?.lock().parameter(name).map(|value| value.write(&data))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ring_buffer_is_copied_only_once() {
        let mut buffer =
            Buffer { storage: RasterBuffer::zeroed(4096).unwrap(), ..Buffer::default() };
        let mut snapshots = Vec::new();
        let mut addresses = Vec::new();
        for lap in 0..8 {
            buffer.write_at(&mut Renderer::default(), 0, &[lap; 16]).unwrap();
            snapshots.push(buffer.snapshot(0..16).unwrap());
            addresses.push(buffer.storage.bytes().as_ptr());
        }
        addresses.dedup();
        assert_eq!(addresses.len(), 2);
        assert!(snapshots.iter().zip(0..).all(|(snapshot, lap)| snapshot.bytes() == [lap; 16]));
    }
}
