//! Scalar built-in functions that take more than a line.

use std::f32::consts::{FRAC_PI_2, LN_2, LOG2_E, PI};

use crate::builder::{Argument, Word, Words, float};
use crate::ir::Op;

const SIGN_BIT: u32 = 1 << 31;

/// Gives `magnitude`, which must not be negative, the sign of `sign`. The magnitude must be NaN
/// wherever `sign` is, because the sign of a NaN differs between execution tiers and no number may
/// depend on it.
fn with_sign_of<'b>(magnitude: Word<'b>, sign: Word<'b>) -> Word<'b> {
    magnitude | (sign & SIGN_BIT)
}

pub fn sign(x: Word) -> Word {
    x.less(0.0).select(float(-1.0), float(0.0).less(x) & 1.0)
}

/// Computes `sqrt(1 - leg^2)`, the other leg of a right triangle whose hypotenuse is one.
pub fn sqrt_one_minus_square(leg: Word) -> Word {
    leg.subtract_product_from(leg, 1.0).sqrt()
}

/// Returns the angle of a point in the first quadrant.
fn first_quadrant_angle<'b>(y: Word<'b>, x: Word<'b>) -> Word<'b> {
    /// `(atan(t) - t) / t^3` as a function of `t^2`, from 0 to 1, interpolated at Chebyshev nodes.
    const SERIES: [f32; 8] = [
        -0.33333323,
        0.19998681,
        -0.14257045,
        0.10865759,
        -0.08009682,
        0.04891432,
        -0.020026748,
        0.003866739,
    ];
    // The origin gets the angle zero. The minimum keeps a NaN in `x`, and the maxima one in `y`.
    let slope = y.min_or_second(x) / float(f32::MIN_POSITIVE).max_or_second(x.max_or_second(y));
    let square = slope * slope;
    let series = SERIES.map(float).into_iter().rev().reduce(|sum, term| sum.fma(square, term));
    let angle = (series.unwrap_or(Word::ZERO) * square).fma(slope, slope);
    x.less(y).select(float(FRAC_PI_2) - angle, angle)
}

pub fn atan(slope: Word) -> Word {
    with_sign_of(first_quadrant_angle(slope.abs(), float(1.0)), slope)
}

pub fn atan2<'b>(y: Word<'b>, x: Word<'b>) -> Word<'b> {
    let angle = first_quadrant_angle(y.abs(), x.abs());
    with_sign_of(x.less(0.0).select(float(PI) - angle, angle), y)
}

pub fn exp(x: Word) -> Word {
    (x * LOG2_E).exp2()
}

pub fn tanh(x: Word) -> Word {
    // Beyond ten the result rounds to one, and further out the quotient would overflow.
    let growth = (x.clamp(-10.0, 10.0) * (2.0 * LOG2_E)).exp2();
    (growth - 1.0) / (growth + 1.0)
}

pub fn asinh(x: Word) -> Word {
    with_sign_of((x.abs() + x.fma(x, 1.0).sqrt()).log2() * LN_2, x)
}

pub fn acosh(x: Word) -> Word {
    (x + x.fma(x, -1.0).sqrt()).log2() * LN_2
}

pub fn atanh(x: Word) -> Word {
    ((x + 1.0) / (float(1.0) - x)).log2() * (0.5 * LN_2)
}

pub fn smoothstep<'b>(low: Word<'b>, high: Word<'b>, x: Word<'b>) -> Word<'b> {
    // The edges are mostly the same for a whole draw, and then so is the division.
    let t = ((x - low) * (float(1.0) / (high - low))).clamp(0.0, 1.0);
    t * t * t.fma(-2.0, 3.0)
}

pub fn modf<'b>(arguments: &[Argument<'b>]) -> Words<'b> {
    let x = &arguments[0].words;
    let whole: Words = x.iter().map(|x| x.trunc()).collect();
    // The mask makes the fraction of an infinity zero, where the subtraction gives NaN.
    let fraction = |(&x, &whole): (&Word<'b>, &Word<'b>)| {
        with_sign_of(x.differs(whole) & (x - whole).abs(), x)
    };
    x.iter().zip(&whole).map(fraction).chain(whole.iter().copied()).collect()
}

/// Joins the components into one word, the first in the lowest bits. `encode` gets their width.
fn pack<'b>(vector: &Argument<'b>, encode: impl Fn(Word<'b>, u32) -> Word<'b>) -> Words<'b> {
    let bits = 32 / vector.words.len() as u32;
    let fields = (0..).zip(&vector.words).map(|(index, &x)| encode(x, bits) << (index * bits));
    Vec::from_iter(fields.reduce(|low, high| low | high))
}

fn largest(bits: u32) -> u32 {
    (1 << bits) - 1
}

pub fn pack_unorm<'b>(arguments: &[Argument<'b>]) -> Words<'b> {
    pack(&arguments[0], |x, bits| (x.clamp(0.0, 1.0) * largest(bits) as f32).round().to_int())
}

pub fn pack_snorm<'b>(arguments: &[Argument<'b>]) -> Words<'b> {
    pack(&arguments[0], |x, bits| {
        (x.clamp(-1.0, 1.0) * largest(bits - 1) as f32).round().to_int() & largest(bits)
    })
}

pub fn pack_half<'b>(arguments: &[Argument<'b>]) -> Words<'b> {
    pack(&arguments[0], |x, _| Word::apply(Op::FloatToHalf, &[x]))
}

pub fn unpack_unorm<'b, const BITS: u32>(arguments: &[Argument<'b>]) -> Words<'b> {
    let field = |index| (arguments[0].at(0) >> (index * BITS)) & largest(BITS);
    (0..32 / BITS).map(|index| field(index).int_to_float() / largest(BITS) as f32).collect()
}

pub fn unpack_snorm<'b, const BITS: u32>(arguments: &[Argument<'b>]) -> Words<'b> {
    let component = |index| {
        let field =
            (arguments[0].at(0) << (32 - BITS - index * BITS)).shift_right_signed(32 - BITS);
        (field.int_to_float() / largest(BITS - 1) as f32).max(-1.0)
    };
    (0..32 / BITS).map(component).collect()
}

pub fn unpack_half<'b>(arguments: &[Argument<'b>]) -> Words<'b> {
    let packed = arguments[0].at(0);
    [packed, packed >> 16].map(|half| Word::apply(Op::HalfToFloat, &[half])).into()
}
