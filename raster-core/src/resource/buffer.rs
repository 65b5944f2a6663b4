//! Buffer storage. A draw keeps the contents that it was recorded with, unless the buffer is
//! pinned.

use super::bytes::Bytes;
use super::copy_on_write::{CopyOnWrite, ResourceType};
use super::storage::{StorageBacking, StorageView};
use crate::base::background;
use std::ops::Range;
use std::sync::{Arc, Weak};
use tegula_host::OutOfMemory;

/// Bytes that are copied on write while a [`BufferView`] of them exists.
#[derive(Debug)]
pub struct Buffer {
    bytes: Arc<Bytes>,
    /// The bytes as storage views share them. This is alive while shaders may write the bytes.
    backing: Weak<StorageBacking>,
    is_pinned: bool,
}

impl Buffer {
    /// Allocates `len` bytes of zeros.
    pub fn zeroed(len: usize) -> Result<Self, OutOfMemory> {
        Bytes::zeroed(len).map(Self::new)
    }

    /// Allocates a buffer that holds `contents`.
    pub fn copy_of(contents: &[u8]) -> Result<Self, OutOfMemory> {
        Bytes::copy_of(contents).map(Self::new)
    }

    fn new(bytes: Bytes) -> Self {
        Self { bytes: Arc::new(bytes), backing: Weak::new(), is_pinned: false }
    }

    /// Pins or unpins the bytes, for a persistent mapping. Pinned bytes keep their address: they
    /// are written in place, and views show the writes. So call [`crate::Renderer::flush_buffer`]
    /// before each write.
    pub fn set_pinned(&mut self, is_pinned: bool) {
        self.is_pinned = is_pinned;
    }

    /// Whether a write would change what a view shows.
    #[inline]
    pub(crate) fn is_read_in_place(&self) -> bool {
        self.is_pinned && Arc::strong_count(&self.bytes) > 1
    }

    /// The present contents.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The bytes of `range`, which must be in bounds, for writing. They stay at this address until
    /// the next call, provided that no view is taken meanwhile.
    pub fn write(&mut self, range: Range<usize>) -> Result<&mut [u8], OutOfMemory> {
        self.unshare(0..0)?;
        Ok(&mut self.unshared_bytes()[range])
    }

    /// As [`Buffer::write`], for a caller that has no use for the old contents of `range`.
    pub fn overwrite(&mut self, range: Range<usize>) -> Result<&mut [u8], OutOfMemory> {
        self.unshare(range.clone())?;
        Ok(&mut self.unshared_bytes()[range])
    }

    /// The present contents of the part of `range` that is in bounds.
    pub fn view(&self, range: Range<usize>) -> BufferView {
        let end = range.end.min(self.bytes.len());
        BufferView { bytes: Arc::clone(&self.bytes), range: range.start.min(end)..end }
    }

    /// The part of `range` that is in bounds, for one draw or dispatch. Take it after that draw's
    /// other views and drop it after the call.
    ///
    /// `writes` is whether the program writes any memory. If so, all these views of the buffer show
    /// the same bytes, and the buffer shows the writes; earlier [`BufferView`]s do not.
    pub fn storage(
        &mut self,
        range: Range<usize>,
        writes: bool,
    ) -> Result<StorageView, OutOfMemory> {
        let mut backing =
            self.backing.upgrade().filter(|backing| Arc::ptr_eq(&backing.0, &self.bytes));
        if writes && backing.is_none() {
            self.unshare(0..0)?;
            self.backing =
                Arc::downgrade(backing.insert(Arc::new(StorageBacking(Arc::clone(&self.bytes)))));
        }
        Ok(StorageView::new(
            backing.unwrap_or_else(|| Arc::new(StorageBacking(Arc::clone(&self.bytes)))),
            range,
        ))
    }

    fn unshare(&mut self, dropped: Range<usize>) -> Result<(), OutOfMemory> {
        if self.is_pinned {
            return Ok(());
        }
        if Arc::strong_count(&self.bytes) > 1 {
            background::wait_to_avoid_copy(self.bytes.len() - dropped.len());
        }
        if Arc::get_mut(&mut self.bytes).is_none() {
            let mut copy = Bytes::zeroed(self.bytes.len())?;
            copy[..dropped.start].copy_from_slice(&self.bytes[..dropped.start]);
            copy[dropped.end..].copy_from_slice(&self.bytes[dropped.end..]);
            CopyOnWrite::replace(&mut self.bytes, copy, ResourceType::Buffer);
        }
        Ok(())
    }

    fn unshared_bytes(&mut self) -> &mut [u8] {
        // SAFETY: the bytes are either ours alone or pinned. Views of pinned bytes are at rest once
        // the buffer is flushed; see `Bytes` for those of a context that was not synchronised.
        unsafe { std::slice::from_raw_parts_mut(self.bytes.address(), self.bytes.len()) }
    }
}

/// Part of a buffer, as it was when the view was taken.
#[derive(Clone, Debug)]
pub struct BufferView {
    bytes: Arc<Bytes>,
    range: Range<usize>,
}

impl BufferView {
    /// The viewed range of the buffer.
    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[self.range.clone()]
    }

    /// The viewed bytes and at least [`Bytes::PADDING`] more.
    #[inline]
    pub(crate) fn padded(&self) -> &[u8] {
        &self.bytes.padded()[self.range.start..]
    }

    /// The allocation that the view keeps alive.
    pub(crate) fn allocation(&self) -> &Arc<Bytes> {
        &self.bytes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_view_keeps_its_contents_through_a_write() {
        let mut buffer = Buffer::copy_of(&[1, 2, 3, 4]).unwrap();
        let view = buffer.view(1..9);
        buffer.overwrite(1..3).unwrap().copy_from_slice(&[8, 9]);
        assert_eq!(view.bytes(), [2, 3, 4]);
        assert_eq!(buffer.bytes(), [1, 8, 9, 4]);
    }

    #[test]
    fn pinned_bytes_are_written_in_place() {
        let mut buffer = Buffer::copy_of(&[1, 2]).unwrap();
        buffer.set_pinned(true);
        let view = buffer.view(0..2);
        assert!(buffer.is_read_in_place());
        buffer.write(1..2).unwrap()[0] = 9;
        assert_eq!(view.bytes(), [1, 9]);
    }

    #[test]
    fn an_impossible_size_is_an_error() {
        assert_eq!(Buffer::zeroed(usize::MAX - 1).err(), Some(OutOfMemory));
        assert_eq!(Buffer::zeroed(1 << 60).err(), Some(OutOfMemory));
    }
}
