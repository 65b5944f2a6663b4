//! Operations built from several primitives. No host library is involved, so the bits are the same
//! on every machine.

use super::Lanes;

pub(super) const SIGN_BIT: u32 = 1 << 31;

/// Adding this rounds a small float to an integer and leaves that integer in the low bits.
const ROUNDING_BIAS: f32 = 12_582_912.0;

#[inline(always)]
pub(super) fn float<L: Lanes>(value: f32) -> L {
    L::splat(value.to_bits())
}

#[inline(always)]
pub(super) fn not<L: Lanes>(bits: L) -> L {
    bits.xor(L::splat(!0))
}

/// Evaluates a polynomial by Horner's rule. The constant term is the first coefficient.
#[inline(always)]
fn polynomial<L: Lanes, const N: usize>(x: L, coefficients: [f32; N]) -> L {
    let mut sum = float::<L>(coefficients[N - 1]);
    for index in (0..N - 1).rev() {
        sum = sum.fma(x, float(coefficients[index]));
    }
    sum
}

/// Computes `2^x`, exactly for integers. Results below the smallest normal float are zero.
#[inline(always)]
pub(super) fn exp2<L: Lanes>(x: L) -> L {
    let x = float::<L>(128.0).fmin(float::<L>(-127.0).fmax(x));
    let whole = x.ffloor();
    let scale = whole.fadd(float(ROUNDING_BIAS + 127.0)).shift_left(L::splat(23));
    polynomial(x.fsub(whole), EXP2).fmul(scale)
}

/// Computes `log2(x)`, exactly for powers of two. Zero gives minus infinity, and a negative number
/// gives NaN.
#[inline(always)]
pub(super) fn log2<L: Lanes>(x: L) -> L {
    // Split into an exponent and a mantissa between sqrt(1/2) and sqrt(2).
    let exponent = x.isub(float(std::f32::consts::FRAC_1_SQRT_2)).shift_right_signed(L::splat(23));
    let offset = x.isub(exponent.shift_left(L::splat(23))).fsub(float(1.0));
    let finite = polynomial(offset, LOG2).fma(offset, exponent.int_to_float());
    let positive = x.ilt(float(f32::INFINITY)).select(finite, x);
    let is_zero = float::<L>(-f32::MIN_POSITIVE).flt(x);
    let other = is_zero.select(float(f32::NEG_INFINITY), float(f32::NAN));
    x.ilt(float(f32::MIN_POSITIVE)).select(other, positive)
}

#[inline(always)]
pub(super) fn sin<L: Lanes>(x: L) -> L {
    let biased = x.fma(float(std::f32::consts::FRAC_1_PI), float(ROUNDING_BIAS));
    let half_turns = biased.fsub(float(ROUNDING_BIAS));
    reduced_sin(x, half_turns).xor(biased.shift_left(L::splat(31)))
}

/// `cos(x) = (-1)^n sin(x - (n - 1/2) pi)`.
#[inline(always)]
pub(super) fn cos<L: Lanes>(x: L) -> L {
    let biased = x.fma(float(std::f32::consts::FRAC_1_PI), float(0.5)).fadd(float(ROUNDING_BIAS));
    let half_turns = biased.fsub(float(ROUNDING_BIAS)).fsub(float(0.5));
    reduced_sin(x, half_turns).xor(biased.shift_left(L::splat(31)))
}

/// Computes the sine of `x - half_turns * pi`, which must lie within a quarter turn of zero.
#[inline(always)]
fn reduced_sin<L: Lanes>(x: L, half_turns: L) -> L {
    const PI_HIGH: f32 = std::f32::consts::PI;
    const PI_LOW: f32 = (std::f64::consts::PI - PI_HIGH as f64) as f32;
    let angle = half_turns.fma(float(-PI_LOW), half_turns.fma(float(-PI_HIGH), x));
    let square = angle.fmul(angle);
    let sine = polynomial(square, SIN).fmul(square).fma(angle, angle);
    float::<L>(1.0).fmin(float::<L>(-1.0).fmax(sine))
}

/// Truncates a float to an unsigned integer. Negative values wrap as they do through `int`.
#[inline(always)]
pub(super) fn float_to_uint<L: Lanes>(x: L) -> L {
    let limit = float::<L>(2_147_483_648.0);
    let upper_half = x.fsub(limit).float_to_int().or(L::splat(SIGN_BIT));
    limit.fle(x).select(upper_half, x.float_to_int())
}

#[inline(always)]
pub(super) fn uint_to_float<L: Lanes>(x: L) -> L {
    let high = x.shift_right(L::splat(16)).int_to_float();
    high.fma(float(65536.0), x.and(L::splat(0xffff)).int_to_float())
}

/// Divides signed integers, truncating towards zero.
#[inline(always)]
pub(super) fn signed_divide<L: Lanes>(dividend: L, divisor: L) -> L {
    let zero = L::splat(0);
    let quotient = dividend.imax(zero.isub(dividend)).udiv(divisor.imax(zero.isub(divisor)));
    dividend.xor(divisor).select(zero.isub(quotient), quotient)
}

// The coefficients are minimax fits.
/// `2^x` from 0 to 1.
const EXP2: [f32; 6] = [1.0, 0.6931513, 0.24016444, 0.055799913, 0.009017031, 0.00186713];
/// `log2(1 + x) / x` from `sqrt(1/2) - 1` to `sqrt(2) - 1`.
const LOG2: [f32; 9] = [
    std::f32::consts::LOG2_E,
    -0.72134733,
    0.48091063,
    -0.36070368,
    0.28791624,
    -0.23894483,
    0.21571562,
    -0.20726973,
    0.12583698,
];
/// `(sin(x) - x) / x^3` as a function of `x^2`, up to a quarter turn.
const SIN: [f32; 4] = [-0.1666666, 0.0083330665, -0.00019809602, 0.0000026057805];

#[cfg(test)]
mod tests {
    use crate::ir::Op;

    fn run(op: Op, x: f32) -> f32 {
        f32::from_bits(op.evaluate([x.to_bits(); 3]))
    }

    fn sweep(low: f32, high: f32) -> impl Iterator<Item = f32> {
        (0..=20_000).map(move |step| low + (high - low) * step as f32 / 20_000.0)
    }

    #[test]
    fn exp2_is_within_three_ulps_and_exact_at_the_edges() {
        for x in sweep(-30.0, 30.0) {
            let ratio = f64::from(run(Op::Exp2, x)) / f64::from(x).exp2();
            assert!((ratio - 1.0).abs() < 1.8e-7, "exp2({x})");
        }
        assert_eq!(run(Op::Exp2, 10.0), 1024.0);
        assert_eq!(run(Op::Exp2, f32::NEG_INFINITY), 0.0);
        assert_eq!(run(Op::Exp2, 200.0), f32::INFINITY);
    }

    #[test]
    fn log2_is_within_three_ulps_and_exact_at_the_edges() {
        for x in sweep(0.001, 40.0) {
            let expected = f64::from(x).log2();
            assert!((f64::from(run(Op::Log2, x)) - expected).abs() <= expected.abs() * 1.8e-7);
        }
        assert_eq!(run(Op::Log2, 0.125), -3.0);
        assert_eq!([0.0, -0.0, -1e-40].map(|x| run(Op::Log2, x)), [f32::NEG_INFINITY; 3]);
        for x in [-2.0, f32::NEG_INFINITY, f32::NAN, -f32::NAN] {
            assert!(run(Op::Log2, x).is_nan(), "log2({x})");
        }
        assert_eq!(run(Op::Log2, f32::INFINITY), f32::INFINITY);
    }

    #[test]
    fn sine_and_cosine_hold_over_many_turns() {
        for x in sweep(-1000.0, 1000.0) {
            assert!((f64::from(run(Op::Sin, x)) - f64::from(x).sin()).abs() < 3e-7, "sin({x})");
            assert!((f64::from(run(Op::Cos, x)) - f64::from(x).cos()).abs() < 3e-7, "cos({x})");
        }
        assert_eq!(run(Op::Sin, 0.0), 0.0);
        assert_eq!(run(Op::Cos, 0.0), 1.0);
    }

    #[test]
    fn integer_conversions_and_division_cover_the_whole_range() {
        assert_eq!(Op::FloatToUint.evaluate([4e9_f32.to_bits(); 3]), 4_000_000_000);
        assert_eq!(Op::UintToFloat.evaluate([4_000_000_001; 3]), 4e9_f32.to_bits());
        for (a, b) in [(7_i32, 2), (-7, 2), (7, -2), (i32::MIN, 3), (i32::MIN, -1), (5, i32::MIN)] {
            assert_eq!(Op::IDiv.evaluate([a as u32, b as u32, 0]), a.wrapping_div(b) as u32);
        }
    }
}
