//! `pow`, which is a product, a root or an exponential, as the value of the exponent decides.
//!
//! The choice is made by selections, so a literal exponent gives the bits of one that is known only
//! at run time. A constant folds them away, and the optimiser makes a branch of the costly one.

use crate::builder::{Word, float};

/// A whole exponent of this many bits takes fewer operations than `log2` and `exp2`.
const EXPONENT_BITS: u32 = 8;

/// GLSL leaves the power of a negative base undefined, and shaders count on two results: that
/// `pow(x, 2.0)` is `x * x`, and that `max(pow(x, shininess), 0.0)` is zero, by way of a NaN.
const LAST_EXPONENT_FOR_NEGATIVE_BASE: f32 = 5.0;

pub fn pow<'b>(x: Word<'b>, y: Word<'b>) -> Word<'b> {
    let whole = y.to_int() & ((1 << EXPONENT_BITS) - 1);
    let other = || either(y.equals(0.5), || x.sqrt(), || (y * x.log2()).exp2());
    either(whole.int_to_float().equals(y), || whole_power(x, y, whole), other)
}

/// Selects between two sides, and emits only one of them if the condition is constant.
fn either<'b>(
    condition: Word<'b>,
    accept: impl FnOnce() -> Word<'b>,
    reject: impl FnOnce() -> Word<'b>,
) -> Word<'b> {
    match condition.constant() {
        Some(0) => reject(),
        Some(_) => accept(),
        None => condition.select(accept(), reject()),
    }
}

/// Computes a whole power by repeated squaring. `whole` is `y` as an integer.
fn whole_power<'b>(x: Word<'b>, y: Word<'b>, whole: Word<'b>) -> Word<'b> {
    let factor = |bit: u32| either((whole & (1 << bit)).ieq(0), || float(1.0), || x);
    let top = EXPONENT_BITS - 1;
    let product = (0..top).rev().fold(factor(top), |power, bit| power * power * factor(bit));
    // `pow(0, 0)` is zero, as on llvmpipe, so that a highlight without shininess stays dark where
    // its cosine is clamped to zero.
    let is_kept = either(y.equals(0.0), || x.differs(0.0), || Word::TRUE);
    let is_large = float(LAST_EXPONENT_FOR_NEGATIVE_BASE).less(y);
    let nan_bits = either(is_large, || x.less(0.0), || Word::ZERO);
    (product & is_kept) | nan_bits
}
