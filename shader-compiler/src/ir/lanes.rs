//! The primitive operations, from which every [`Op`](super::Op) is built.

use half::f16;

/// One or more lanes of 32 untyped bits.
///
/// The implementation for `u32` is the definition: every other must give the same bits. Comparisons
/// give all ones or all zeros.
pub trait Lanes: Copy {
    fn splat(bits: u32) -> Self;

    fn fadd(self, other: Self) -> Self;
    fn fsub(self, other: Self) -> Self;
    fn fmul(self, other: Self) -> Self;
    fn fdiv(self, other: Self) -> Self;
    /// `self * factor + addend`, rounded once.
    fn fma(self, factor: Self, addend: Self) -> Self;
    /// `other` if either is NaN.
    fn fmin(self, other: Self) -> Self;
    /// `other` if either is NaN.
    fn fmax(self, other: Self) -> Self;
    fn fsqrt(self) -> Self;
    fn ffloor(self) -> Self;
    fn fceil(self) -> Self;
    fn ftrunc(self) -> Self;
    /// Ties go to the even neighbour.
    fn fround(self) -> Self;
    fn feq(self, other: Self) -> Self;
    fn flt(self, other: Self) -> Self;
    fn fle(self, other: Self) -> Self;

    /// Truncates; NaN and values out of range give `i32::MIN`.
    fn float_to_int(self) -> Self;
    fn int_to_float(self) -> Self;
    /// Rounds to nearest even, into the low 16 bits.
    fn float_to_half(self) -> Self;
    /// From the low 16 bits.
    fn half_to_float(self) -> Self;

    fn iadd(self, other: Self) -> Self;
    fn isub(self, other: Self) -> Self;
    fn imul(self, other: Self) -> Self;
    /// Division by zero gives all ones.
    fn udiv(self, other: Self) -> Self;
    fn imin(self, other: Self) -> Self;
    fn imax(self, other: Self) -> Self;
    fn umin(self, other: Self) -> Self;
    fn umax(self, other: Self) -> Self;
    fn ieq(self, other: Self) -> Self;
    fn ilt(self, other: Self) -> Self;

    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    /// Shifts use the low five bits of their count.
    fn shift_left(self, count: Self) -> Self;
    fn shift_right(self, count: Self) -> Self;
    fn shift_right_signed(self, count: Self) -> Self;
    /// `accept` where the top bit of `self` is set, otherwise `reject`.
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

/// The pipeline's floating-point mode reads a subnormal as zero. That mode does not reach an operation
/// which is compiled to a selection or to a library's integer code.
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
