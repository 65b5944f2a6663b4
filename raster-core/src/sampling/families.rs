//! How each family of formats decodes and interpolates.

use super::addressing::{FRACTION_BITS, ONE_TEXEL, Span};
use super::filter_step::Plane;
use crate::format::{Encoding, decode_srgb};
use crate::simd::{F32, I32, Simd, unroll};

/// A texel for each lane. The bits past the texel's size are undefined.
pub type Words<S> = [I32<S>; 2];

/// The texels of a linear lookup: the bottom row, then the top one.
pub type Square<S> = [Words<S>; 4];

/// The code that is particular to one [`FormatFamily`](super::decoding::FormatFamily).
pub trait FamilyKernel {
    /// The number of words in a texel: one or two.
    const WORDS: usize = 1;
    /// Whether interpolating at the centre of a texel gives the bits that decoding it does. Floats
    /// do not: arithmetic changes a negative zero or a subnormal.
    const CENTRES_ARE_EXACT: bool = false;

    fn decode<S: Simd>(plane: &Plane, index: usize, words: Words<S>) -> [F32<S>; 4];

    #[inline(always)]
    fn interpolate<S: Simd>(
        plane: &Plane,
        index: usize,
        square: Square<S>,
        [x, y]: [Span<S>; 2],
    ) -> [F32<S>; 4] {
        let mut sum = [F32::splat(0.0); 4];
        unroll!(corner in [0, 1, 2, 3] => {
            let weight = x.weights()[corner % 2] * y.weights()[corner / 2];
            sum = accumulate(sum, Self::decode(plane, index, square[corner]), weight);
        });
        sum
    }
}

/// Adds a weighted texel to `sum`. A texel without weight does not count, even if it is infinite.
#[inline(always)]
pub fn accumulate<S: Simd>(sum: [F32<S>; 4], texel: [F32<S>; 4], weight: F32<S>) -> [F32<S>; 4] {
    let counts = weight.gt(0.0);
    unroll!(at in [0, 1, 2, 3] => texel[at].mul_add(weight, sum[at]).when(counts, sum[at]))
}

/// Any format of that many words, decoded through the format table.
pub struct AnyFormat<const WORDS: usize>;

impl<const WORDS: usize> FamilyKernel for AnyFormat<WORDS> {
    const WORDS: usize = WORDS;

    #[inline(always)]
    fn decode<S: Simd>(plane: &Plane, index: usize, [low, high]: Words<S>) -> [F32<S>; 4] {
        let [red, green, blue, alpha] = plane.format.unpack(&[low, high, low, high]);
        [plane.compare(index, red.as_float()), green.as_float(), blue.as_float(), alpha.as_float()]
    }
}

/// One wide channel, as a depth texture has.
pub struct Red;

impl FamilyKernel for Red {
    #[inline(always)]
    fn decode<S: Simd>(plane: &Plane, index: usize, [word, _]: Words<S>) -> [F32<S>; 4] {
        let channel = plane.format.channels[0];
        let red = match plane.format.encoding {
            Encoding::Float => word,
            _ => channel.decode(Encoding::Unorm, channel.extract_from(word)),
        };
        let zero = F32::splat(0.0);
        [plane.compare(index, red.as_float()), zero, zero, zero]
    }
}

#[inline(always)]
fn bytes<S: Simd>(word: I32<S>) -> [I32<S>; 4] {
    unroll!(shift in [0, 8, 16, 24] => word.shift_right(shift) & 0xff)
}

pub struct Srgb8;

impl FamilyKernel for Srgb8 {
    const CENTRES_ARE_EXACT: bool = true;

    #[inline(always)]
    fn decode<S: Simd>(_: &Plane, _: usize, [word, _]: Words<S>) -> [F32<S>; 4] {
        let [red, green, blue, alpha] = bytes(word);
        [decode_srgb(red), decode_srgb(green), decode_srgb(blue), alpha.to_float() * (1.0 / 255.0)]
    }
}

/// Normalised bytes, of which byte `n` is channel `n`.
pub struct Unorm8;

impl FamilyKernel for Unorm8 {
    const CENTRES_ARE_EXACT: bool = true;

    #[inline(always)]
    fn decode<S: Simd>(_: &Plane, _: usize, [word, _]: Words<S>) -> [F32<S>; 4] {
        let bytes = bytes(word);
        unroll!(channel in [0, 1, 2, 3] => bytes[channel].to_float() * (1.0 / 255.0))
    }

    /// Interpolates in 8.8 fixed point, two channels to a lane. Only the blend of the two rows
    /// rounds, and it does not where they are equal.
    #[inline(always)]
    fn interpolate<S: Simd>(
        _: &Plane,
        _: usize,
        square: Square<S>,
        [x, y]: [Span<S>; 2],
    ) -> [F32<S>; 4] {
        let right = x.fraction | x.fraction.shift_left(16);
        let left = I32::splat(ONE_TEXEL << 16 | ONE_TEXEL) - right;
        let up = (y.fraction | y.fraction.shift_left(16)).shift_left(16 - FRACTION_BITS);
        let [even, odd] = unroll!(shift in [0, 8] => {
            let [a, b, c, d] = unroll!((corner, weight) in [(0, left), (1, right), (2, left), (3, right)] => {
                I32((square[corner][0].shift_right(shift) & 0x00ff_00ff).0.mul_halves_low(weight.0))
            });
            let (bottom, top) = (a + b, c + d);
            bottom - I32(bottom.0.mul_halves_high(up.0)) + I32(top.0.mul_halves_high(up.0))
        });
        unroll!(channel in [even & 0xffff, odd & 0xffff, even.shift_right(16), odd.shift_right(16)] => {
            channel.to_float() * (1.0 / 255.0 / ONE_TEXEL as f32)
        })
    }
}
