//! Buffer mapping.
//!
//! The application gets a pointer to the storage itself, after any pending draws have been given a
//! copy. A persistent mapping pins the storage, so later draws read it in place and the mapping is
//! always coherent.

use super::{Buffer, BufferTarget, OldContents};
use crate::boundary::Output;
use crate::context::Context;
use crate::error::Result;
use crate::gl;
use std::ops::Range;
use std::ptr;

const INVALIDATE_BITS: u32 = gl::MAP_INVALIDATE_RANGE_BIT | gl::MAP_INVALIDATE_BUFFER_BIT;
const WRITE_ONLY_BITS: u32 = INVALIDATE_BITS | gl::MAP_UNSYNCHRONIZED_BIT;
const ALL_BITS: u32 = gl::MAP_PERSISTENT_BIT_EXT
    | gl::MAP_COHERENT_BIT_EXT
    | gl::MAP_READ_BIT
    | gl::MAP_WRITE_BIT
    | gl::MAP_FLUSH_EXPLICIT_BIT
    | WRITE_ONLY_BITS;

/// The state of a mapped buffer.
#[derive(Clone, Default)]
pub struct Mapping {
    pub range: Range<usize>,
    pub access: u32,
    address: usize,
}

impl Mapping {
    #[inline]
    pub fn is_persistent(&self) -> bool {
        self.access & gl::MAP_PERSISTENT_BIT_EXT != 0
    }
}

impl Buffer {
    /// Returns the access bits of the mapping, or zero if the buffer is not mapped.
    pub fn map_access(&self) -> u32 {
        self.mapping.as_ref().map_or(0, |mapping| mapping.access)
    }

    fn map(&mut self, range: Range<usize>, access: u32) -> Result<*mut u8> {
        ensure!(self.mapping.is_none(), InvalidOperation, "the buffer is mapped already");
        self.store_kind.check_mappable(access)?;
        let pointer = if access & gl::MAP_WRITE_BIT == 0 {
            self.storage.bytes()[range.clone()].as_ptr().cast_mut()
        } else {
            let is_invalidated = access & INVALIDATE_BITS != 0;
            let old = if is_invalidated { OldContents::Discard } else { OldContents::Keep };
            self.bytes_mut(range.clone(), old)?.as_mut_ptr()
        };
        let mapping = Mapping { range, access, address: pointer.expose_provenance() };
        self.storage.set_pinned(mapping.is_persistent());
        self.mapping = Some(mapping);
        Ok(pointer)
    }

    /// Ends the mapping, and returns whether there was one.
    pub(super) fn unmap(&mut self) -> bool {
        self.storage.set_pinned(false);
        self.mapping.take().is_some()
    }
}

fn check_access(access: u32) -> Result {
    let has = |bits| access & bits != 0;
    ensure!(!has(!ALL_BITS), InvalidValue, "access has unknown bits ({:#x})", access & !ALL_BITS);
    ensure!(
        has(gl::MAP_READ_BIT | gl::MAP_WRITE_BIT),
        InvalidOperation,
        "access asks neither to read nor to write"
    );
    ensure!(
        !(has(gl::MAP_READ_BIT) && has(WRITE_ONLY_BITS)),
        InvalidOperation,
        "a mapping for reading can be neither invalidating nor unsynchronized"
    );
    ensure!(
        has(gl::MAP_WRITE_BIT) || !has(gl::MAP_FLUSH_EXPLICIT_BIT),
        InvalidOperation,
        "only a mapping for writing can be flushed explicitly"
    );
    Ok(())
}

impl Context {
    pub fn map_buffer(&mut self, target: BufferTarget, access: u32) -> Result<*mut u8> {
        ensure!(access == gl::WRITE_ONLY, InvalidEnum, "access is not GL_WRITE_ONLY_OES");
        let buffer = self.bound_buffer(target)?;
        let mut buffer = buffer.lock();
        let whole = 0..buffer.size();
        buffer.map(whole, gl::MAP_WRITE_BIT)
    }

    pub fn map_buffer_range(
        &mut self,
        target: BufferTarget,
        offset: usize,
        length: usize,
        access: u32,
    ) -> Result<*mut u8> {
        let buffer = self.bound_buffer(target)?;
        let mut buffer = buffer.lock();
        let range = buffer.range(offset, length)?;
        check_access(access)?;
        ensure!(length > 0, InvalidOperation, "length is zero");
        buffer.map(range, access)
    }

    /// Only validates, since the application has written to the storage itself.
    pub fn flush_mapped_buffer_range(
        &mut self,
        target: BufferTarget,
        offset: usize,
        length: usize,
    ) -> Result {
        let Some(mapping) = self.bound_buffer(target)?.lock().mapping.clone() else {
            bail!(InvalidOperation, "the buffer is not mapped");
        };
        ensure!(
            mapping.access & gl::MAP_FLUSH_EXPLICIT_BIT != 0,
            InvalidOperation,
            "the buffer was mapped without GL_MAP_FLUSH_EXPLICIT_BIT"
        );
        let mapped = mapping.range.len();
        ensure!(
            offset + length <= mapped,
            InvalidValue,
            "{length} bytes at offset {offset} do not fit a mapping of {mapped}"
        );
        Ok(())
    }

    pub fn unmap_buffer(&mut self, target: BufferTarget) -> Result<bool> {
        let was_mapped = self.bound_buffer(target)?.lock().unmap();
        ensure!(was_mapped, InvalidOperation, "the buffer is not mapped");
        Ok(true)
    }

    pub fn get_buffer_pointerv(
        &mut self,
        target: BufferTarget,
        name: u32,
        pointer: Output<*mut u8>,
    ) -> Result {
        ensure!(name == gl::BUFFER_MAP_POINTER, InvalidEnum, "{} names no pointer", gl::Name(name));
        let mapping = self.bound_buffer(target)?.lock().mapping.clone().unwrap_or_default();
        pointer.write(ptr::with_exposed_provenance_mut(mapping.address));
        Ok(())
    }
}
