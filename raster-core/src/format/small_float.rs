//! Unsigned 11- and 10-bit floats (ES 3.2 section 2.3.4) and shared exponents (section 8.5.2).
//! Like half floats, they have five bits of exponent with a bias of 15.

use crate::simd::{F32, I32, Simd};

const EXPONENT_BITS: u32 = 5;
const BIAS: i32 = 15;
const SINGLE_BIAS: i32 = 127;
const SINGLE_MANTISSA_BITS: u32 = 23;
const SHARED_MANTISSA_BITS: u32 = 9;

#[inline(always)]
fn power_of_two<S: Simd>(exponent: I32<S>) -> F32<S> {
    (exponent + SINGLE_BIAS).shift_left(SINGLE_MANTISSA_BITS).as_float()
}

#[inline(always)]
pub(super) fn decode_unsigned<S: Simd>(field: I32<S>, bits: u8) -> F32<S> {
    field.shift_left(15 - u32::from(bits)).half_to_float()
}

/// Rounds to the nearest finite value; only infinity and NaN stay what they are.
#[inline(always)]
pub(super) fn encode_unsigned<S: Simd>(value: F32<S>, bits: u8) -> I32<S> {
    let mantissa_bits = u32::from(bits) - EXPONENT_BITS;
    let infinity = 31 << mantissa_bits;
    let clamped = value.clamp(0.0, 65536.0);
    // Subnormals have the step of the smallest exponent. The hidden bit carries into the exponent.
    let exponent = (clamped.bits().shift_right(SINGLE_MANTISSA_BITS) - SINGLE_BIAS).max(1 - BIAS);
    let steps =
        (clamped * power_of_two(I32::splat(mantissa_bits as i32) - exponent)).round_to_int();
    let finite = ((exponent + (BIAS - 1)).shift_left(mantissa_bits) + steps).min(infinity - 1);
    I32::splat(infinity).when(value.eq(f32::INFINITY), finite).when(value.eq(value), infinity + 1)
}

/// Returns the value of one unit of a shared-exponent texel's mantissas.
#[inline(always)]
pub(super) fn shared_scale<S: Simd>(texel: I32<S>) -> F32<S> {
    power_of_two(texel.shift_right(3 * SHARED_MANTISSA_BITS) - (BIAS + SHARED_MANTISSA_BITS as i32))
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rounding {
    Nearest,
    TowardsZero,
}

/// Packs a colour into an `Rgb9E5Float` texel.
#[inline(always)]
pub(crate) fn encode_shared<S: Simd>(mut color: [F32<S>; 3], rounding: Rounding) -> I32<S> {
    const LARGEST: f32 = 511.0 / 512.0 * 65536.0;
    let to_nearest = rounding == Rounding::Nearest;
    for value in &mut color {
        *value = value.clamp(0.0, LARGEST);
    }
    // Half a step is added first, since rounding may carry into the next exponent.
    let brightest = color[0].max(color[1]).max(color[2]).bits()
        + (i32::from(to_nearest) << (SINGLE_MANTISSA_BITS - SHARED_MANTISSA_BITS));
    let exponent = (brightest.shift_right(SINGLE_MANTISSA_BITS) + (BIAS + 1 - SINGLE_BIAS)).max(0);
    let scale = power_of_two(I32::splat(BIAS + SHARED_MANTISSA_BITS as i32) - exponent);
    let (mut texel, bias) = (exponent, if to_nearest { 0.5 } else { 0.0 });
    for value in color.iter().rev() {
        texel =
            texel.shift_left(SHARED_MANTISSA_BITS) | value.mul_add(scale, bias).truncate_to_int();
    }
    texel
}
