//! Reads and writes sixteen texels of a row, whatever their size and wherever the row ends.

use crate::Format;
use crate::simd::{I32, LANES, Simd, Vector};

/// Sixteen of the largest texels.
const VECTOR_BYTES: usize = 16 * LANES;

/// Where in a source row the texels of a target row lie.
pub(super) enum Columns {
    /// One after another, from this byte on.
    Consecutive(usize),
    /// At these byte offsets. The row is followed by padding.
    Scattered(Vec<Vector>),
}

impl Columns {
    /// The words for the target's texels from `16 * vector` on. Bits past a texel are arbitrary.
    #[inline(always)]
    pub fn fetch<S: Simd>(&self, format: Format, row: &[u8], vector: usize) -> [I32<S>; 4] {
        match self {
            Self::Consecutive(start) => {
                load(format, &row[start + vector * LANES * format.texel_bytes()..])
            }
            Self::Scattered(offsets) => gather(format, row, I32::load(&offsets[vector])),
        }
    }
}

/// Fills the last vector with zeros.
pub(super) fn to_vectors(values: impl ExactSizeIterator<Item = u32>) -> Vec<Vector> {
    let mut vectors = vec![Vector::ZERO; values.len().div_ceil(LANES)];
    for (lane, value) in bytemuck::cast_slice_mut::<_, u32>(&mut vectors).iter_mut().zip(values) {
        *lane = value;
    }
    vectors
}

#[inline(always)]
fn gather<S: Simd>(format: Format, bytes: &[u8], offsets: I32<S>) -> [I32<S>; 4] {
    let mut words = [I32(S::gather(bytes, offsets.0)); 4];
    for (index, word) in words.iter_mut().enumerate().skip(1) {
        if index < format.words() {
            *word = I32(S::gather(bytes, (offsets + 4 * index as i32).0));
        }
    }
    words
}

/// The first sixteen texels, or as many as there are.
#[inline(always)]
pub(super) fn load<S: Simd>(format: Format, bytes: &[u8]) -> [I32<S>; 4] {
    let size = format.texel_bytes();
    // A gather reads whole words, and so past the last texel.
    let reach = LANES * size + if size.is_power_of_two() { 0 } else { 4 };
    let mut staging;
    let bytes = if bytes.len() >= reach {
        bytes
    } else {
        staging = [0; VECTOR_BYTES];
        staging[..bytes.len()].copy_from_slice(bytes);
        &staging
    };
    if size.is_power_of_two() {
        format.load_texels(bytes)
    } else {
        gather(format, bytes, I32::load(&Vector::IOTA) * size as i32)
    }
}

/// Fills `bytes`, which has room for up to sixteen texels.
#[inline(always)]
pub(super) fn store<S: Simd>(format: Format, words: &[I32<S>; 4], bytes: &mut [u8]) {
    let size = format.texel_bytes();
    if size.is_power_of_two() && bytes.len() == LANES * size {
        format.store_texels(words, bytes);
    } else {
        let mut staging = [0; VECTOR_BYTES];
        format.store_texels(words, &mut staging);
        remove_padding(&staging, size, bytes);
    }
}

fn remove_padding(padded: &[u8], size: usize, bytes: &mut [u8]) {
    fn keep<const SIZE: usize>(padded: &[u8], bytes: &mut [u8]) {
        let padded = padded.chunks_exact(SIZE.next_power_of_two());
        for (texel, padded) in bytes.as_chunks_mut::<SIZE>().0.iter_mut().zip(padded) {
            texel.copy_from_slice(&padded[..SIZE]);
        }
    }
    match size {
        3 => keep::<3>(padded, bytes),
        6 => keep::<6>(padded, bytes),
        12 => keep::<12>(padded, bytes),
        _ => bytes.copy_from_slice(&padded[..bytes.len()]),
    }
}
