//! Records each thread's last copy on write, so that an inspector can ask for it after a command.

use super::buffer::Buffer;
use super::bytes::Bytes;
use super::image::Image;
use std::cell::Cell;
use std::sync::Arc;

/// A copy of a buffer or an image that was made because it was written while still being read.
#[derive(Clone, Copy, Debug)]
pub struct CopyOnWrite {
    /// The size of the copy.
    pub bytes: usize,
    /// Whether an image was copied, rather than a buffer.
    pub is_image: bool,
    /// The address of the allocation that the readers keep. `new` is the address of the copy.
    pub(crate) old: usize,
    new: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ResourceType {
    Buffer,
    Image,
}

thread_local! {
    static LAST: Cell<Option<CopyOnWrite>> = const { Cell::new(None) };
}

impl CopyOnWrite {
    /// Puts `copy` in the place of the shared `bytes`.
    pub(super) fn replace(bytes: &mut Arc<Bytes>, copy: Bytes, owner: ResourceType) {
        let is_image = owner == ResourceType::Image;
        let old = std::mem::replace(bytes, Arc::new(copy));
        let [old, new] = [&old, bytes].map(|bytes| Arc::as_ptr(bytes).addr());
        LAST.set(Some(Self { bytes: bytes.len(), is_image, old, new }));
    }

    /// Takes the record of the calling thread's last copy.
    pub(crate) fn take() -> Option<Self> {
        LAST.take()
    }

    /// Whether the copy is what `image` now holds.
    pub fn is_of_image(&self, image: &Image) -> bool {
        Arc::as_ptr(image.read().allocation()).addr() == self.new
    }

    /// Whether the copy is what `buffer` now holds.
    pub fn is_of_buffer(&self, buffer: &Buffer) -> bool {
        Arc::as_ptr(buffer.view(0..0).allocation()).addr() == self.new
    }
}
