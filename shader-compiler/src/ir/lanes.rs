//! The primitive operations, from which every [`Op`](super::Op) is built.

use half::f16;

/// One or more lanes of 32 untyped bits.
///
/// The implementation for `u32` is the definition: every other must give the same bits. Comparisons
/// give all ones or all zeros.
pub trait Lanes: Copy {
    /// Puts the same bits in every lane.
    fn splat(bits: u32) -> Self;

    /// Adds floats.
    fn fadd(self, other: Self) -> Self;
    /// Subtracts floats.
    fn fsub(self, other: Self) -> Self;
    /// Multiplies floats.
    fn fmul(self, other: Self) -> Self;
    /// Divides floats.
    fn fdiv(self, other: Self) -> Self;
    /// Computes `self * factor + addend`, rounded once.
    fn fma(self, factor: Self, addend: Self) -> Self;
    /// Returns the smaller float, or `other` if either is NaN.
    fn fmin(self, other: Self) -> Self;
    /// Returns the larger float, or `other` if either is NaN.
    fn fmax(self, other: Self) -> Self;
    /// Returns the correctly rounded square root.
    fn fsqrt(self) -> Self;
    /// Rounds a float towards minus infinity.
    fn ffloor(self) -> Self;
    /// Rounds a float towards plus infinity.
    fn fceil(self) -> Self;
    /// Rounds a float towards zero.
    fn ftrunc(self) -> Self;
    /// Rounds a float to the nearest integer, with ties going to the even one.
    fn fround(self) -> Self;
    /// Tests floats for `self == other`, which is false for NaN.
    fn feq(self, other: Self) -> Self;
    /// Tests floats for `self < other`, which is false for NaN.
    fn flt(self, other: Self) -> Self;
    /// Tests floats for `self <= other`, which is false for NaN.
    fn fle(self, other: Self) -> Self;

    /// Truncates a float to a signed integer. NaN and values out of range give `i32::MIN`.
    fn float_to_int(self) -> Self;
    /// Converts a signed integer to the nearest float.
    fn int_to_float(self) -> Self;
    /// Converts a float to a half float in the low 16 bits, rounding to nearest even.
    fn float_to_half(self) -> Self;
    /// Converts the half float in the low 16 bits to a float.
    fn half_to_float(self) -> Self;

    /// Adds integers, wrapping on overflow.
    fn iadd(self, other: Self) -> Self;
    /// Subtracts integers, wrapping on overflow.
    fn isub(self, other: Self) -> Self;
    /// Multiplies integers, and keeps the low 32 bits.
    fn imul(self, other: Self) -> Self;
    /// Divides unsigned integers. Division by zero gives all ones.
    fn udiv(self, other: Self) -> Self;
    /// Returns the smaller signed integer.
    fn imin(self, other: Self) -> Self;
    /// Returns the larger signed integer.
    fn imax(self, other: Self) -> Self;
    /// Returns the smaller unsigned integer.
    fn umin(self, other: Self) -> Self;
    /// Returns the larger unsigned integer.
    fn umax(self, other: Self) -> Self;
    /// Tests whether all 32 bits are equal.
    fn ieq(self, other: Self) -> Self;
    /// Tests signed integers for `self < other`.
    fn ilt(self, other: Self) -> Self;

    /// Returns the bitwise AND.
    fn and(self, other: Self) -> Self;
    /// Returns the bitwise OR.
    fn or(self, other: Self) -> Self;
    /// Returns the bitwise exclusive OR.
    fn xor(self, other: Self) -> Self;
    /// Shifts left. Every shift uses only the low five bits of its count.
    fn shift_left(self, count: Self) -> Self;
    /// Shifts right, filling with zeros.
    fn shift_right(self, count: Self) -> Self;
    /// Shifts right, filling with the sign bit.
    fn shift_right_signed(self, count: Self) -> Self;
    /// Returns `accept` where the top bit of `self` is set, and `reject` elsewhere.
    fn select(self, accept: Self, reject: Self) -> Self;
}

/// Defines methods on `u32` whose operands are seen as another type.
macro_rules! define {
    ($view:expr, $back:expr; $($name:ident($a:ident $(, $rest:ident)*) => $body:expr;)*) => {$(
        #[inline]
        fn $name(self $(, $rest: Self)*) -> Self {
            let $a = $view(self);
            $(let $rest = $view($rest);)*
            $back($body)
        }
    )*};
}

#[inline]
fn mask(condition: bool) -> u32 {
    u32::from(condition).wrapping_neg()
}

/// Reads a subnormal as zero, as the pipeline's floating-point mode does. That mode does not affect
/// an operation that is compiled to a selection or to a library's integer code.
#[inline]
fn flushed(bits: u32) -> f32 {
    const EXPONENT: u32 = 0x7f80_0000;
    f32::from_bits(if bits & EXPONENT == 0 { bits & 1 << 31 } else { bits })
}

impl Lanes for u32 {
    #[inline]
    fn splat(bits: u32) -> Self {
        bits
    }

    define! { f32::from_bits, f32::to_bits;
        fadd(a, b) => a + b;
        fsub(a, b) => a - b;
        fmul(a, b) => a * b;
        fdiv(a, b) => a / b;
        fma(a, b, c) => a.mul_add(b, c);
        fsqrt(a) => a.sqrt();
        ftrunc(a) => a.trunc();
        fround(a) => a.round_ties_even();
    }

    define! { flushed, f32::to_bits;
        fmin(a, b) => if a < b { a } else { b };
        fmax(a, b) => if a > b { a } else { b };
        ffloor(a) => a.floor();
        fceil(a) => a.ceil();
    }

    define! { f32::from_bits, u32::from;
        feq(a, b) => mask(a == b);
        flt(a, b) => mask(a < b);
        fle(a, b) => mask(a <= b);
        float_to_int(a) => if a.abs() < 2_147_483_648.0 { a as i32 as u32 } else { 1 << 31 };
        float_to_half(a) => f16::from_f32(a).to_bits();
    }

    define! { u32::cast_signed, i32::cast_unsigned;
        imin(a, b) => a.min(b);
        imax(a, b) => a.max(b);
        ilt(a, b) => -i32::from(a < b);
        shift_right_signed(a, count) => a >> (count & 31);
        select(condition, accept, reject) => if condition < 0 { accept } else { reject };
    }

    define! { u32::from, u32::from;
        int_to_float(a) => (a as i32 as f32).to_bits();
        half_to_float(a) => f16::from_bits(a as u16).to_f32().to_bits();
        iadd(a, b) => a.wrapping_add(b);
        isub(a, b) => a.wrapping_sub(b);
        imul(a, b) => a.wrapping_mul(b);
        udiv(a, b) => a.checked_div(b).unwrap_or(u32::MAX);
        umin(a, b) => a.min(b);
        umax(a, b) => a.max(b);
        ieq(a, b) => mask(a == b);
        and(a, b) => a & b;
        or(a, b) => a | b;
        xor(a, b) => a ^ b;
        shift_left(a, count) => a << (count & 31);
        shift_right(a, count) => a >> (count & 31);
    }
}
