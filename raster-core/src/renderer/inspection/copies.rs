//! Remembers the last copy that a write caused, for whoever asks after the command.

use crate::resource::{Buffer, Bytes, Image};
use std::cell::Cell;
use std::sync::Arc;

#[derive(Clone, Copy, Debug)]
pub struct Copied {
    pub bytes: usize,
    pub is_image: bool,
    /// The addresses of the two allocations.
    pub(crate) old: usize,
    new: usize,
}

thread_local! {
    static LAST: Cell<Option<Copied>> = const { Cell::new(None) };
}

impl Copied {
    /// Puts `copy` in the place of the shared `bytes`.
    pub(crate) fn replace(bytes: &mut Arc<Bytes>, copy: Bytes, is_image: bool) {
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
