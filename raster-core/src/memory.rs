//! Zeroed allocations that may fail.

use crate::simd::Vector;
use bytemuck::allocation::try_zeroed_slice_box;
use std::ops::{Deref, DerefMut};

/// An allocation failed, or its size overflowed. Nothing was changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfMemory;

impl std::fmt::Display for OutOfMemory {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("out of memory")
    }
}

impl std::error::Error for OutOfMemory {}

/// Bytes that start on a cache line.
#[derive(Debug)]
pub struct Bytes {
    /// Aligned by hand: the system allocator hands out untouched zero pages only at its own
    /// alignment.
    allocation: Box<[u8]>,
    start: usize,
    len: usize,
}

impl Bytes {
    /// How far past the end [`Bytes::padded`] reaches.
    pub const PADDING: usize = size_of::<Vector>();

    pub fn zeroed(len: usize) -> Result<Self, OutOfMemory> {
        let total = len.checked_add(align_of::<Vector>() + Self::PADDING).ok_or(OutOfMemory)?;
        let allocation: Box<[u8]> = try_zeroed_slice_box(total).map_err(|()| OutOfMemory)?;
        let start = allocation.as_ptr().align_offset(align_of::<Vector>());
        Ok(Self { allocation, start, len })
    }

    pub fn copy_of(bytes: &[u8]) -> Result<Self, OutOfMemory> {
        let mut copy = Self::zeroed(bytes.len())?;
        copy.copy_from_slice(bytes);
        Ok(copy)
    }

    /// The bytes and the zeros after them, so that a wide load may start at any of the bytes.
    #[inline]
    pub fn padded(&self) -> &[u8] {
        &self.allocation[self.start..self.start + self.len + Self::PADDING]
    }
}

impl Deref for Bytes {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.allocation[self.start..self.start + self.len]
    }
}

impl DerefMut for Bytes {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.allocation[self.start..self.start + self.len]
    }
}
