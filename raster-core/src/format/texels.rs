//! Moves sixteen consecutive texels between bytes and vectors of their words.

use super::Format;
use crate::simd::{I32, LANES, Simd, Vector};
use bytemuck::{cast, pod_read_unaligned};

#[inline(always)]
fn load_vector<S: Simd>(bytes: &[u8], index: usize) -> S {
    S::load(&pod_read_unaligned(&bytes[index * size_of::<Vector>()..][..size_of::<Vector>()]))
}

#[inline(always)]
fn store_vector<S: Simd>(vector: S, bytes: &mut [u8], index: usize) {
    bytes.as_chunks_mut::<{ size_of::<Vector>() }>().0[index] = cast(vector.to_vector());
}

/// Splits 32 words into the even ones and the odd ones.
#[inline(always)]
pub(crate) fn unzip<S: Simd>(low: S, high: S) -> [S; 2] {
    let (low, high) = (low.to_vector(), high.to_vector());
    let (low, high) = (low.quads(), high.quads());
    let first = S::from_quads([low[0], low[2], high[0], high[2]]);
    let second = S::from_quads([low[1], low[3], high[1], high[3]]);
    first.shuffle_in_quads::<0xd8>().interleave_pairs(second.shuffle_in_quads::<0xd8>())
}

/// The inverse of [`unzip`].
#[inline(always)]
fn zip<S: Simd>(even: S, odd: S) -> [S; 2] {
    let [first, second] = even.interleave(odd);
    let (first, second) = (first.to_vector(), second.to_vector());
    let (first, second) = (first.quads(), second.quads());
    [
        S::from_quads([first[0], second[0], first[1], second[1]]),
        S::from_quads([first[2], second[2], first[3], second[3]]),
    ]
}

impl Format {
    /// Returns, as element `n`, word `n` of each of the first sixteen texels of `bytes`,
    /// zero-extended. Words past [`Format::words`] are zero. The texel size is a power of two, and
    /// `bytes` holds all sixteen.
    #[inline(always)]
    pub fn load_texels<S: Simd>(self, bytes: &[u8]) -> [I32<S>; 4] {
        let zero = S::splat(0);
        let [a, b, c, d] = match self.texel_bytes() {
            1 => [S::from_u8s(pod_read_unaligned(&bytes[..LANES])), zero, zero, zero],
            2 => [S::from_u16s(pod_read_unaligned(&bytes[..2 * LANES])), zero, zero, zero],
            4 => [load_vector(bytes, 0), zero, zero, zero],
            8 => {
                let [low, high] = unzip(load_vector(bytes, 0), load_vector(bytes, 1));
                [low, high, zero, zero]
            }
            _ => S::transpose_in_quads(S::transpose_quads([
                load_vector(bytes, 0),
                load_vector(bytes, 1),
                load_vector(bytes, 2),
                load_vector(bytes, 3),
            ])),
        };
        [I32(a), I32(b), I32(c), I32(d)]
    }

    /// Does the inverse of [`Format::load_texels`]. A texel whose size is not a power of two is
    /// padded to one.
    #[inline(always)]
    pub fn store_texels<S: Simd>(self, words: &[I32<S>; 4], bytes: &mut [u8]) {
        let [I32(a), I32(b), I32(c), I32(d)] = *words;
        match self.texel_bytes() {
            1 => bytes.as_chunks_mut().0[0] = a.to_u8s(),
            2 => bytes.as_chunks_mut::<{ 2 * LANES }>().0[0] = cast(a.to_u16s()),
            4 => store_vector(a, bytes, 0),
            6 | 8 => {
                let [low, high] = zip(a, b);
                store_vector(low, bytes, 0);
                store_vector(high, bytes, 1);
            }
            _ => {
                let vectors = S::transpose_quads(S::transpose_in_quads([a, b, c, d]));
                for (index, vector) in vectors.iter().enumerate() {
                    store_vector(*vector, bytes, index);
                }
            }
        }
    }
}
