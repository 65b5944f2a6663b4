//! Arithmetic on 32-bit words, written with Rust's operators.
//!
//! An operation on constants is evaluated, and any other is added to the shader. So the same code
//! folds the checker's constant expressions and lowers everything else.

use std::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Neg, Not, Shl, Shr, Sub};

use super::Builder;
use crate::ir::{self, Expression, Op};
use crate::types::Type;

/// One scalar. `+ - * /` treat words as floats and round as written, and `>>` treats them as
/// unsigned.
#[derive(Clone, Copy, Debug)]
pub enum Word<'b> {
    Constant(u32),
    Value(&'b Builder, ir::Value),
}

/// A value of any type, flattened: columns, elements and members follow each other.
pub type Words<'b> = Vec<Word<'b>>;

/// An operand of an operator or of a built-in function.
#[derive(Clone, Debug)]
pub struct Argument<'b> {
    pub ty: Type,
    pub words: Words<'b>,
}

impl<'b> Argument<'b> {
    /// Returns component `index`. A scalar stands for all components.
    pub fn at(&self, index: usize) -> Word<'b> {
        self.words[index % self.words.len()]
    }

    pub fn rows(&self) -> usize {
        self.ty.shape().map_or(1, |shape| shape.rows.into())
    }
}

impl From<f32> for Word<'_> {
    fn from(value: f32) -> Self {
        Word::Constant(value.to_bits())
    }
}

impl From<u32> for Word<'_> {
    fn from(bits: u32) -> Self {
        Word::Constant(bits)
    }
}

macro_rules! methods {
    ($($name:ident($($operand:ident),*) => $op:ident,)*) => {$(
        pub fn $name(self $(, $operand: impl Into<Self>)*) -> Self {
            Self::apply(Op::$op, &[self $(, $operand.into())*])
        }
    )*};
}

impl<'b> Word<'b> {
    pub const ZERO: Self = Word::Constant(0);
    pub const TRUE: Self = Word::Constant(!0);

    pub fn constant(self) -> Option<u32> {
        match self {
            Word::Constant(bits) => Some(bits),
            Word::Value(..) => None,
        }
    }

    pub fn apply(op: Op, operands: &[Self]) -> Self {
        let mut bits = [0; 3];
        for (slot, &operand) in bits.iter_mut().zip(operands) {
            match operand {
                Word::Constant(constant) => *slot = constant,
                Word::Value(builder, _) => {
                    let mut values = [builder.value(operands[0]); 3];
                    for (value, &operand) in values.iter_mut().zip(operands).skip(1) {
                        *value = builder.value(operand);
                    }
                    return builder.compute(Expression::Op(op, values));
                }
            }
        }
        Word::Constant(op.evaluate(bits))
    }

    /// Selects as `select` does, but emits nothing for a constant condition.
    pub fn choose(self, accept: Self, reject: Self) -> Self {
        match self {
            Word::Constant(0) => reject,
            Word::Constant(_) => accept,
            Word::Value(..) => self.select(accept, reject),
        }
    }

    /// Rounds to the nearest half float, ties to even. A value that is too large becomes infinite.
    pub fn round_to_half(self) -> Self {
        Word::apply(Op::HalfToFloat, &[Word::apply(Op::FloatToHalf, &[self])])
    }

    pub fn clamp(self, low: impl Into<Self>, high: impl Into<Self>) -> Self {
        self.max(low).min(high)
    }

    methods! {
        fma(factor, addend) => ExactFma,
        subtract_product_from(factor, minuend) => ExactFmaNegateProduct,
        min(other) => MinNumber,
        max(other) => MaxNumber,
        min_or_second(other) => FMin,
        max_or_second(other) => FMax,
        abs() => FAbs,
        floor() => Floor,
        trunc() => Trunc,
        round() => RoundEven,
        sqrt() => Sqrt,
        inverse_sqrt() => InverseSqrt,
        exp2() => Exp2,
        log2() => Log2,
        sin() => Sin,
        cos() => Cos,
        equals(other) => FEq,
        differs(other) => FNe,
        less(other) => FLt,
        to_int() => FloatToInt,
        int_to_float() => IntToFloat,
        iadd(other) => IAdd,
        isub(other) => ISub,
        imul(other) => IMul,
        imin(other) => IMin,
        imax(other) => IMax,
        umin(other) => UMin,
        umax(other) => UMax,
        ieq(other) => IEq,
        ine(other) => INe,
        shift_right_signed(count) => ShiftRightSigned,
        select(accept, reject) => Select,
    }
}

macro_rules! operators {
    ($($operator:ident::$method:ident => $op:ident,)*) => {$(
        impl<'b, T: Into<Word<'b>>> $operator<T> for Word<'b> {
            type Output = Self;

            fn $method(self, other: T) -> Self {
                Self::apply(Op::$op, &[self, other.into()])
            }
        }
    )*};
}

operators! {
    Add::add => ExactAdd,
    Sub::sub => ExactSub,
    Mul::mul => ExactMul,
    Div::div => FDiv,
    BitAnd::bitand => And,
    BitOr::bitor => Or,
    BitXor::bitxor => Xor,
    Shl::shl => ShiftLeft,
    Shr::shr => ShiftRight,
}

impl Neg for Word<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        Self::apply(Op::FNeg, &[self])
    }
}

impl Not for Word<'_> {
    type Output = Self;

    fn not(self) -> Self {
        Self::apply(Op::Not, &[self])
    }
}

pub fn float<'b>(value: f32) -> Word<'b> {
    value.into()
}
