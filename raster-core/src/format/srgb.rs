//! The sRGB curve (ES 3.2 sections 8.21 and 15.1.6), correctly rounded both ways.
//!
//! Each way is one look-up in a table that the compiler works out, so no host library is involved.

use crate::simd::{F32, I32, Simd};

/// The linear value of each code.
pub static SRGB_TO_LINEAR: [f32; 256] = {
    let mut table = [0.0; 256];
    let mut code = 0;
    while code < table.len() {
        table[code] = to_linear(code as f64) as f32;
        code += 1;
    }
    table
};

/// Every value up to this one encodes as zero.
const DARKEST: f32 = 1.0 / 8192.0;
/// The floats that agree above their low 16 bits form a bucket, in which the code steps at most
/// once.
const FIRST_BUCKET: u32 = DARKEST.to_bits() >> 16;
const BUCKET_COUNT: usize = ((1.0_f32.to_bits() >> 16) - FIRST_BUCKET + 1) as usize;

/// Each entry has its bucket's first code in the high half. Adding a float's low 16 bits to the
/// entry carries into that half where the code steps.
static BUCKETS: [u32; BUCKET_COUNT] = {
    let mut table = [0; BUCKET_COUNT];
    let (mut bucket, mut code, mut step) = (0, 0, first_float_past(0));
    while bucket < BUCKET_COUNT {
        table[bucket] = code << 16;
        if step >> 16 == FIRST_BUCKET + bucket as u32 {
            table[bucket] += 0x10000 - (step & 0xffff);
            code += 1;
            step = first_float_past(code);
        }
        bucket += 1;
    }
    table
};

/// Returns the bits of the smallest float that rounds to the next code.
const fn first_float_past(code: u32) -> u32 {
    let exact = to_linear(code as f64 + 0.5);
    (exact as f32).to_bits() + ((exact as f32 as f64) < exact) as u32
}

const fn to_linear(code: f64) -> f64 {
    let encoded = code / 255.0;
    if encoded <= 0.04045 {
        return encoded / 12.92;
    }
    // x^2.4 is x^2 times its own fifth root, which Newton's method finds.
    let base = (encoded + 0.055) / 1.055;
    let (square, mut root, mut round) = (base * base, 1.0, 0);
    while round < 16 {
        root = (4.0 * root + square / (root * root * root * root)) / 5.0;
        round += 1;
    }
    square * root
}

#[inline(always)]
pub(crate) fn decode<S: Simd>(code: I32<S>) -> F32<S> {
    F32(S::look_up(bytemuck::cast_ref(&SRGB_TO_LINEAR), code.0))
}

#[inline(always)]
pub(super) fn encode<S: Simd>(linear: F32<S>) -> I32<S> {
    let bits = linear.clamp(DARKEST, 1.0).bits();
    let index = bits.shift_right(16) - FIRST_BUCKET as i32;
    let bucket = I32(S::gather(bytemuck::bytes_of(&BUCKETS), index.shift_left(2).0));
    (bucket + (bits & 0xffff)).shift_right(16)
}
