//! Remembers the last copy that a write caused, for whoever asks after the command.

use super::buffer::Buffer;
use super::bytes::Bytes;
use super::image::Image;
use std::cell::Cell;
use std::sync::Arc;

#[derive(Clone, Copy, Debug)]
pub struct CopyOnWrite {
    pub bytes: usize,
    pub is_image: bool,
    /// The addresses of the two allocations.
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

    /// The calling thread's last.
    pub(crate) fn take() -> Option<Self> {
        LAST.take()
    }

    pub fn is_of_image(&self, image: &Image) -> bool {
        Arc::as_ptr(image.read().allocation()).addr() == self.new
    }

    pub fn is_of_buffer(&self, buffer: &Buffer) -> bool {
        Arc::as_ptr(buffer.view(0..0).allocation()).addr() == self.new
    }
}
