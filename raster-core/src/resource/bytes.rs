//! The aligned, fallible allocations that hold the contents of buffers and images.

use crate::simd::Vector;
use bytemuck::allocation::try_zeroed_slice_box;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::AtomicU32;
use tegula_host::{OutOfMemory, headroom};

/// Bytes that start on a cache line.
///
/// Shaders write them as atomic words while a draw runs, and an application writes them through a
/// persistent mapping. Only a reader that the application has not synchronised with those writes
/// can look at the bytes meanwhile. Such a reader sees old or new values, all of which are valid.
#[derive(Debug)]
pub struct Bytes {
    /// The allocation is aligned by hand, because the system allocator hands out untouched zero
    /// pages only at its own alignment.
    allocation: Box<[AtomicU32]>,
    /// The index of the first aligned word of `allocation`.
    start: usize,
    len: usize,
}

impl Bytes {
    /// How far past the end [`Bytes::padded`] reaches.
    pub const PADDING: usize = size_of::<Vector>();
    /// An estimate of the memory that the owning buffer or texture object takes itself.
    const OWNER_BYTES: usize = 512;

    /// Allocates `len` zeros. This also fails if it would leave the host too little memory.
    pub fn zeroed(len: usize) -> Result<Self, OutOfMemory> {
        let total = len.checked_add(align_of::<Vector>() + Self::PADDING).ok_or(OutOfMemory)?;
        let words: Box<[u32]> =
            try_zeroed_slice_box(total.div_ceil(size_of::<u32>())).map_err(|()| OutOfMemory)?;
        if len > 0 {
            headroom::check_after(total.saturating_add(Self::OWNER_BYTES))?;
        }
        // SAFETY: an atomic word has the size and the alignment of a plain one.
        let allocation = unsafe { Box::from_raw(Box::into_raw(words) as *mut [AtomicU32]) };
        let start = allocation.as_ptr().align_offset(align_of::<Vector>());
        advise_huge_pages(&allocation);
        Ok(Self { allocation, start, len })
    }

    /// Allocates a copy of `bytes`.
    pub fn copy_of(bytes: &[u8]) -> Result<Self, OutOfMemory> {
        let mut copy = Self::zeroed(bytes.len())?;
        copy.copy_from_slice(bytes);
        Ok(copy)
    }

    /// The bytes and the zeros after them, so that a wide load may start at any of the bytes.
    #[inline]
    pub fn padded(&self) -> &[u8] {
        // SAFETY: `zeroed` made room for the alignment, the bytes and the padding.
        unsafe { std::slice::from_raw_parts(self.address(), self.len + Self::PADDING) }
    }

    /// A pointer to the first byte. Since the bytes are atomics, it may be written through.
    #[inline]
    pub(crate) fn address(&self) -> *mut u8 {
        self.allocation.as_ptr().wrapping_add(self.start).cast_mut().cast()
    }

    /// The whole words among the bytes.
    #[inline]
    pub(crate) fn words(&self) -> &[AtomicU32] {
        &self.allocation[self.start..][..self.len / size_of::<u32>()]
    }
}

/// Asks for huge pages. A tile's rows would otherwise lie on 64 different small pages, whose
/// translations cost more than the copying.
fn advise_huge_pages(allocation: &[AtomicU32]) {
    const HUGE_PAGE: usize = 2 << 20;
    let first = allocation.as_ptr().cast::<u8>();
    let skipped = first.align_offset(HUGE_PAGE);
    let len = size_of_val(allocation).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if len > 0 {
        // SAFETY: the range is ours, and the advice changes no contents. It may be refused.
        unsafe { libc::madvise(first.add(skipped).cast_mut().cast(), len, libc::MADV_HUGEPAGE) };
    }
}

impl Deref for Bytes {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.padded()[..self.len]
    }
}

impl DerefMut for Bytes {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        let start = self.allocation.as_mut_ptr().wrapping_add(self.start);
        // SAFETY: as in `padded`, and the borrow is exclusive.
        unsafe { std::slice::from_raw_parts_mut(start.cast(), self.len) }
    }
}
