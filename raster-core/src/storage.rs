//! Memory that shaders may write: storage buffers, atomic counters and images.

use crate::{Bytes, Format, Image};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicU32;

/// Bytes that the views of one draw or dispatch share.
#[derive(Debug)]
pub(crate) struct Loan(pub Arc<Bytes>);

/// Part of a buffer, from [`crate::Buffer::storage`].
#[derive(Clone, Debug)]
pub struct StorageView {
    loan: Arc<Loan>,
    words: Range<usize>,
}

impl StorageView {
    /// The whole words of `range` that are in bounds.
    pub(crate) fn new(loan: Arc<Loan>, range: Range<usize>) -> Self {
        let end = range.end.min(loan.0.len()) / size_of::<u32>();
        Self { words: (range.start / size_of::<u32>()).min(end)..end, loan }
    }

    #[inline]
    pub(crate) fn words(&self) -> &[AtomicU32] {
        &self.loan.0.words()[self.words.clone()]
    }

    pub(crate) fn allocation(&self) -> &Arc<Bytes> {
        &self.loan.0
    }
}

/// What an image unit holds. Texels are taken as `format`, which has whole words and, for an
/// image, the size of the image's own.
#[derive(Clone, Debug)]
pub enum ImageBinding {
    /// The shader's third coordinate counts from the first of `layers`.
    Image {
        image: Image,
        layers: Range<u32>,
        format: Format,
    },
    Buffer {
        view: StorageView,
        format: Format,
    },
}
