//! Reads and writes sixteen texels of a row, whatever their size and wherever the row ends.

use crate::format::Format;
use crate::simd::{I32, LANES, Simd, Vector, unroll};
use bytemuck::{cast, pod_read_unaligned};

/// The size of sixteen of the largest texels.
const VECTOR_BYTES: usize = 16 * LANES;

/// Where in a source row the texels of a target row lie.
pub(crate) enum Columns {
    /// The texels lie one after another, from this byte on.
    Consecutive(usize),
    /// The texels lie at these byte offsets. Padding must follow the row.
    Scattered(Vec<Vector>),
}

impl Columns {
    /// Returns the words for the target's texels from `16 * vector` on. Bits past a texel are
    /// arbitrary.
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

/// Collects `values` into vectors, and pads the last vector with zeros.
pub(crate) fn to_vectors(values: impl ExactSizeIterator<Item = u32>) -> Vec<Vector> {
    let mut vectors = vec![Vector::ZERO; values.len().div_ceil(LANES)];
    for (lane, value) in bytemuck::cast_slice_mut::<_, u32>(&mut vectors).iter_mut().zip(values) {
        *lane = value;
    }
    vectors
}

#[inline(always)]
fn gather<S: Simd>(format: Format, bytes: &[u8], I32(offsets): I32<S>) -> [I32<S>; 4] {
    let zero = I32::splat(0);
    match format.words() {
        1 => [I32(S::gather(bytes, offsets)), zero, zero, zero],
        2 => {
            let [low, high] = S::gather_pairs(bytes, offsets);
            [I32(low), I32(high), zero, zero]
        }
        _ => {
            let [a, b, c, d] = S::gather_quads(bytes, offsets);
            [I32(a), I32(b), I32(c), I32(d)]
        }
    }
}

/// Loads the first sixteen texels, or as many as there are.
#[inline(always)]
pub(crate) fn load<S: Simd>(format: Format, bytes: &[u8]) -> [I32<S>; 4] {
    let size = format.texel_bytes();
    // Texels of other sizes are read with up to a word of what follows.
    let reach = LANES * size + if size.is_power_of_two() { 0 } else { 4 };
    let mut staging;
    let bytes = if bytes.len() >= reach {
        bytes
    } else {
        staging = [0; VECTOR_BYTES];
        staging[..bytes.len()].copy_from_slice(bytes);
        &staging
    };
    match size {
        3 => [load_triples(bytes), I32::splat(0), I32::splat(0), I32::splat(0)],
        6 | 12 => gather(format, bytes, I32::load(&Vector::IOTA) * size as i32),
        _ => format.load_texels(bytes),
    }
}

/// Three words hold four texels: texel `n` ends in word `n`, after `n` bytes in the word before.
#[inline(always)]
fn load_triples<S: Simd>(bytes: &[u8]) -> I32<S> {
    let quads = unroll!(start in [0, 12, 24, 36] => pod_read_unaligned(&bytes[start..][..16]));
    let words = S::from_quads(quads);
    let before =
        words.shuffle_in_quads::<0b10_01_00_00>().shift_right(S::splat_quad([0, 24, 16, 8]));
    I32(before.or(words.shift_left(S::splat_quad([0, 8, 16, 24]))))
}

/// Does the inverse of [`load_triples`], and writes a word more than the texels.
#[inline(always)]
fn store_triples<S: Simd>(texels: I32<S>, bytes: &mut [u8]) {
    let I32(texels) = texels & 0xff_ffff;
    let next = texels.shuffle_in_quads::<0b11_11_10_01>().shift_left(S::splat_quad([24, 16, 8, 0]));
    let words = next.or(texels.shift_right(S::splat_quad([0, 8, 16, 0]))).to_vector();
    for (index, quad) in words.quads().iter().enumerate() {
        bytes[12 * index..].as_chunks_mut::<16>().0[0] = cast(*quad);
    }
}

/// Fills `bytes`, which has room for up to sixteen texels.
#[inline(always)]
pub(crate) fn store<S: Simd>(format: Format, words: &[I32<S>; 4], bytes: &mut [u8]) {
    let size = format.texel_bytes();
    if size.is_power_of_two() && bytes.len() == LANES * size {
        return format.store_texels(words, bytes);
    }
    let mut staging = [0; VECTOR_BYTES];
    match size {
        3 => store_triples(words[0], &mut staging),
        _ => format.store_texels(words, &mut staging),
    }
    if matches!(size, 6 | 12) {
        for (texel, padded) in bytes.chunks_mut(size).zip(staging.chunks(size / 3 * 4)) {
            texel.copy_from_slice(&padded[..size]);
        }
    } else {
        bytes.copy_from_slice(&staging[..bytes.len()]);
    }
}
