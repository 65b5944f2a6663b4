//! The built-in functions that work on bits: GLSL ES 3.20, section 8.8, with `frexp` and `ldexp`.

use crate::builder::{Argument, Word, Words};
use crate::ir::Op;
use crate::reflection::Scalar;

const MANTISSA_BITS: u32 = 23;
const EXPONENT_BIAS: u32 = 127;

fn is_signed(argument: &Argument) -> bool {
    argument.ty.shape().is_some_and(|shape| shape.scalar == Scalar::Int)
}

/// Applies a function with two results to each component. All first results come first.
fn each_pair<'b>(
    arguments: &[Argument<'b>],
    apply: impl Fn(usize) -> (Word<'b>, Word<'b>),
) -> Words<'b> {
    let (mut first, second): (Words, Words) = (0..arguments[0].words.len()).map(apply).unzip();
    first.extend(second);
    first
}

fn below<'b>(a: Word<'b>, b: Word<'b>) -> Word<'b> {
    Word::apply(Op::ULt, &[a, b])
}

pub fn extract<'b>(arguments: &[Argument<'b>]) -> Words<'b> {
    let (offset, bits) = (arguments[1].at(0), arguments[2].at(0));
    let (unused, any) = (Word::Constant(32).isub(bits), bits.ine(0));
    let shift = if is_signed(&arguments[0]) { Op::ShiftRightSigned } else { Op::ShiftRight };
    arguments[0]
        .words
        .iter()
        .map(|&x| any & Word::apply(shift, &[x << unused.isub(offset), unused]))
        .collect()
}

pub fn insert<'b>(arguments: &[Argument<'b>]) -> Words<'b> {
    let (offset, bits) = (arguments[2].at(0), arguments[3].at(0));
    let mask = (bits.ine(0) >> Word::Constant(32).isub(bits)) << offset;
    let pairs = arguments[0].words.iter().zip(&arguments[1].words);
    pairs.map(|(&base, &field)| (base & !mask) | ((field << offset) & mask)).collect()
}

/// Each group width, with the mask of every second group of that many bits.
const GROUPS: [(u32, u32); 5] =
    [(1, 0x5555_5555), (2, 0x3333_3333), (4, 0x0f0f_0f0f), (8, 0x00ff_00ff), (16, 0x0000_ffff)];

pub fn reverse(x: Word) -> Word {
    GROUPS.iter().fold(x, |x, &(width, mask)| ((x >> width) & mask) | ((x & mask) << width))
}

pub fn count(x: Word) -> Word {
    let bytes =
        GROUPS[..3].iter().fold(x, |x, &(width, mask)| ((x >> width) & mask).iadd(x & mask));
    bytes.imul(0x0101_0101) >> 24
}

/// Returns the index of the highest set bit, or minus one for zero.
pub fn highest_bit(x: Word) -> Word {
    // With the next bit clear, the conversion cannot round up to another exponent.
    let float = Word::apply(Op::UintToFloat, &[x & !(x >> 1)]);
    (float >> MANTISSA_BITS).isub(EXPONENT_BIAS).imax(u32::MAX)
}

pub fn add_carry<'b>(arguments: &[Argument<'b>]) -> Words<'b> {
    each_pair(arguments, |index| {
        let (x, y) = (arguments[0].at(index), arguments[1].at(index));
        let sum = x.iadd(y);
        (sum, below(sum, x) & 1)
    })
}

pub fn subtract_borrow<'b>(arguments: &[Argument<'b>]) -> Words<'b> {
    each_pair(arguments, |index| {
        let (x, y) = (arguments[0].at(index), arguments[1].at(index));
        (x.isub(y), below(x, y) & 1)
    })
}

/// Returns the high words of the products, followed by the low words.
pub fn multiply_extended<'b>(arguments: &[Argument<'b>]) -> Words<'b> {
    each_pair(arguments, |index| {
        let (x, y) = (arguments[0].at(index), arguments[1].at(index));
        let (x_low, x_high, y_low, y_high) = (x & 0xffff, x >> 16, y & 0xffff, y >> 16);
        let first = x_high.imul(y_low).iadd(x_low.imul(y_low) >> 16);
        let second = x_low.imul(y_high).iadd(first & 0xffff);
        let mut high = x_high.imul(y_high).iadd(first >> 16).iadd(second >> 16);
        if is_signed(&arguments[0]) {
            // Read as unsigned, a negative factor was 2^32 too large.
            high = high.isub(x.shift_right_signed(31) & y).isub(y.shift_right_signed(31) & x);
        }
        (high, x.imul(y))
    })
}

/// Splits floats into significands and exponents. A subnormal counts as zero, and NaN stays NaN.
pub fn frexp<'b>(arguments: &[Argument<'b>]) -> Words<'b> {
    each_pair(arguments, |index| {
        let x = arguments[0].at(index);
        let biased = (x >> MANTISSA_BITS) & 0xff;
        let is_normal = biased.ine(0);
        let magnitude = (x & ((1 << MANTISSA_BITS) - 1)) | 0.5;
        let significand = (x & -0.0) | (is_normal & magnitude);
        (significand | x.differs(x), is_normal & biased.isub(EXPONENT_BIAS - 1))
    })
}

/// Scales by a power of two in two steps, because the whole power need not fit in a float.
pub fn ldexp<'b>(x: Word<'b>, exponent: Word<'b>) -> Word<'b> {
    let exponent = exponent.imin(254).imax((-252_i32).cast_unsigned());
    let half = exponent.shift_right_signed(1);
    let power = |exponent: Word<'b>| exponent.iadd(EXPONENT_BIAS) << MANTISSA_BITS;
    x * power(half) * power(exponent.isub(half))
}
