//! The arithmetic operations, each defined once for constant folding and for every executor.

use super::Lanes;
use super::math::{self, SIGN_BIT, float};

/// Calls `$consumer!` with the table of operations: `Name(operands) => definition;`.
///
/// An executor uses the names to build one specialised loop for each operation.
///
/// The `Exact` operations compute what their namesakes do, but no pass may fuse them or assume that
/// their operands are finite. Built-in functions are made of them, so that a result is the same
/// whichever arguments the compiler knows.
///
/// `MinNumber` and `MaxNumber` ignore a NaN in either operand. `FMin` and `FMax` are one
/// instruction, and give their second operand if either is NaN. All four give the second of two
/// zeros.
#[macro_export]
macro_rules! with_ops {
    ($consumer:ident) => {
        $consumer! {
            FAdd(a, b) => a.fadd(b);
            FSub(a, b) => a.fsub(b);
            FMul(a, b) => a.fmul(b);
            FDiv(a, b) => a.fdiv(b);
            Fma(a, b, c) => a.fma(b, c);
            FmaNegateProduct(a, b, c) => a.xor(L::splat(SIGN_BIT)).fma(b, c);
            FmaNegateAddend(a, b, c) => a.fma(b, c.xor(L::splat(SIGN_BIT)));
            ExactAdd(a, b) => a.fadd(b);
            ExactSub(a, b) => a.fsub(b);
            ExactMul(a, b) => a.fmul(b);
            ExactFma(a, b, c) => a.fma(b, c);
            ExactFmaNegateProduct(a, b, c) => a.xor(L::splat(SIGN_BIT)).fma(b, c);
            MinNumber(a, b) => a.fmin(b.feq(b).select(b, a));
            MaxNumber(a, b) => a.fmax(b.feq(b).select(b, a));
            FMin(a, b) => a.fmin(b);
            FMax(a, b) => a.fmax(b);
            FClamp(a, low, high) => a.fmax(low).fmin(high);
            FNeg(a) => a.xor(L::splat(SIGN_BIT));
            FAbs(a) => a.and(L::splat(!SIGN_BIT));
            Floor(a) => a.ffloor();
            Ceil(a) => a.fceil();
            Trunc(a) => a.ftrunc();
            RoundEven(a) => a.fround();
            Fract(a) => a.fsub(a.ffloor());
            Sqrt(a) => a.fsqrt();
            InverseSqrt(a) => float::<L>(1.0).fdiv(a.fsqrt());
            Exp2(a) => math::exp2(a);
            Log2(a) => math::log2(a);
            Sin(a) => math::sin(a);
            Cos(a) => math::cos(a);
            FEq(a, b) => a.feq(b);
            FNe(a, b) => math::not(a.feq(b));
            FLt(a, b) => a.flt(b);
            FLe(a, b) => a.fle(b);
            FloatToInt(a) => a.float_to_int();
            FloatToUint(a) => math::float_to_uint(a);
            IntToFloat(a) => a.int_to_float();
            UintToFloat(a) => math::uint_to_float(a);
            FloatToHalf(a) => a.float_to_half();
            HalfToFloat(a) => a.half_to_float();
            IAdd(a, b) => a.iadd(b);
            ISub(a, b) => a.isub(b);
            IMul(a, b) => a.imul(b);
            IDiv(a, b) => math::signed_divide(a, b);
            UDiv(a, b) => a.udiv(b);
            IMin(a, b) => a.imin(b);
            IMax(a, b) => a.imax(b);
            UMin(a, b) => a.umin(b);
            UMax(a, b) => a.umax(b);
            IEq(a, b) => a.ieq(b);
            INe(a, b) => math::not(a.ieq(b));
            ILt(a, b) => a.ilt(b);
            ILe(a, b) => math::not(b.ilt(a));
            ULt(a, b) => math::not(a.umax(b).ieq(a));
            ULe(a, b) => a.umin(b).ieq(a);
            And(a, b) => a.and(b);
            Or(a, b) => a.or(b);
            Xor(a, b) => a.xor(b);
            Not(a) => math::not(a);
            ShiftLeft(a, count) => a.shift_left(count);
            ShiftRight(a, count) => a.shift_right(count);
            ShiftRightSigned(a, count) => a.shift_right_signed(count);
            Select(condition, accept, reject) => condition.select(accept, reject);
        }
    };
}

macro_rules! define_ops {
    ($($name:ident($($operand:ident),*) => $definition:expr;)*) => {
        /// An arithmetic operation on 32-bit words. Each variant shows its definition in terms of
        /// [`Lanes`].
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Op {
            $(#[doc = concat!("Computes `", stringify!($definition), "`.")] $name,)*
        }

        impl Op {
            /// Every operation, in the order of the variants.
            pub const ALL: &[Op] = &[$(Op::$name,)*];

            /// Returns the number of operands, from one to three.
            pub const fn arity(self) -> usize {
                match self {
                    $(Op::$name => [$(stringify!($operand)),*].len(),)*
                }
            }

            /// Computes `Op::ALL[OP]`. Operands past its arity are ignored.
            #[inline(always)]
            pub fn apply<const OP: usize, L: Lanes>(operands: [L; 3]) -> L {
                // The conditions are constant, so each instance compiles only its own definition.
                $(if const { OP == Op::$name as usize } {
                    let [$($operand,)* ..] = operands;
                    return $definition;
                })*
                unreachable!("no operation has the index {OP}")
            }

            /// Computes the operation for one lane.
            pub fn evaluate(self, operands: [u32; 3]) -> u32 {
                match self {
                    $(Op::$name => Op::apply::<{ Op::$name as usize }, u32>(operands),)*
                }
            }
        }
    };
}

with_ops!(define_ops);
