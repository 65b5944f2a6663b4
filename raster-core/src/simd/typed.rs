//! Typed views of a vector, so that kernels read like arithmetic.

use super::{Simd, Vector};
use std::ops;

/// Sixteen floats. The right side of an operator may be a vector or a scalar.
#[derive(Clone, Copy)]
pub struct F32<S>(pub S);

/// Sixteen integers, or plain bits. They are signed unless a method says otherwise, and their
/// arithmetic wraps.
#[derive(Clone, Copy)]
pub struct I32<S>(pub S);

/// Sixteen truth values: each lane is all ones or all zeros.
#[derive(Clone, Copy)]
pub struct Mask<S>(pub S);

/// Methods that pass their operands to one primitive.
macro_rules! forward {
    ($($(#[$doc:meta])* $name:ident($($operand:ident),*) -> $result:ident = $primitive:ident;)*) => {$(
        $(#[$doc])*
        #[inline(always)]
        pub fn $name(self $(, $operand: impl Into<Self>)*) -> $result<S> {
            $result(self.0.$primitive($($operand.into().0),*))
        }
    )*};
}

/// Operators whose right side is a vector or a scalar.
macro_rules! operators {
    ($ty:ident: $($op:ident::$method:ident, $assign:ident::$assign_method:ident = $primitive:ident;)*) => {$(
        impl<S: Simd, T: Into<Self>> ops::$op<T> for $ty<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: T) -> Self {
                Self(self.0.$primitive(other.into().0))
            }
        }

        impl<S: Simd, T: Into<Self>> ops::$assign<T> for $ty<S> {
            #[inline(always)]
            fn $assign_method(&mut self, other: T) {
                self.0 = self.0.$primitive(other.into().0);
            }
        }
    )*};
}

/// What floats and integers have in common.
macro_rules! numeric {
    ($ty:ident, $scalar:ty, $to_bits:expr) => {
        impl<S: Simd> From<$scalar> for $ty<S> {
            #[inline(always)]
            fn from(value: $scalar) -> Self {
                Self(S::splat($to_bits(value)))
            }
        }

        impl<S: Simd> $ty<S> {
            /// Puts `value` in every lane.
            #[inline(always)]
            pub fn splat(value: $scalar) -> Self {
                value.into()
            }

            /// Takes the bits of a vector in memory as this type.
            #[inline(always)]
            pub fn load(vector: &Vector) -> Self {
                Self(S::load(vector))
            }

            /// Returns the lanes' bits, as a vector in memory.
            #[inline(always)]
            pub fn to_vector(self) -> Vector {
                self.0.to_vector()
            }

            /// Limits each lane to a range. A NaN gives `low`.
            #[inline(always)]
            pub fn clamp(self, low: impl Into<Self>, high: impl Into<Self>) -> Self {
                self.max(low).min(high)
            }

            /// Tests for `self > other`, which is false for a NaN.
            #[inline(always)]
            pub fn gt(self, other: impl Into<Self>) -> Mask<S> {
                other.into().lt(self)
            }

            /// Tests for `self >= other`, which is false for a NaN.
            #[inline(always)]
            pub fn ge(self, other: impl Into<Self>) -> Mask<S> {
                other.into().le(self)
            }

            /// Returns `self` in the lanes of `mask`, and `otherwise` in the rest.
            #[inline(always)]
            pub fn when(self, mask: Mask<S>, otherwise: impl Into<Self>) -> Self {
                Self(mask.0.select(self.0, otherwise.into().0))
            }

            /// Gives every lane the value of lane `LANE` of its quad.
            #[inline(always)]
            pub fn quad_lane<const LANE: usize>(self) -> Self {
                Self(match LANE {
                    0 => self.0.shuffle_in_quads::<0x00>(),
                    1 => self.0.shuffle_in_quads::<0x55>(),
                    2 => self.0.shuffle_in_quads::<0xaa>(),
                    _ => self.0.shuffle_in_quads::<0xff>(),
                })
            }
        }
    };
}

numeric!(F32, f32, f32::to_bits);
numeric!(I32, i32, i32::cast_unsigned);

operators! { F32:
    Add::add, AddAssign::add_assign = fadd;
    Sub::sub, SubAssign::sub_assign = fsub;
    Mul::mul, MulAssign::mul_assign = fmul;
    Div::div, DivAssign::div_assign = fdiv;
}

operators! { I32:
    Add::add, AddAssign::add_assign = iadd;
    Sub::sub, SubAssign::sub_assign = isub;
    Mul::mul, MulAssign::mul_assign = imul;
    BitAnd::bitand, BitAndAssign::bitand_assign = and;
    BitOr::bitor, BitOrAssign::bitor_assign = or;
    BitXor::bitxor, BitXorAssign::bitxor_assign = xor;
}

operators! { Mask:
    BitAnd::bitand, BitAndAssign::bitand_assign = and;
    BitOr::bitor, BitOrAssign::bitor_assign = or;
    BitXor::bitxor, BitXorAssign::bitxor_assign = xor;
}

impl<S: Simd> F32<S> {
    forward! {
        /// Returns `self * factor + addend`, rounded once.
        mul_add(factor, addend) -> F32 = fma;
        /// Returns the smaller value, or `other` if either is NaN.
        min(other) -> F32 = fmin;
        /// Returns the larger value, or `other` if either is NaN.
        max(other) -> F32 = fmax;
        /// Returns the correctly rounded square root.
        sqrt() -> F32 = fsqrt;
        /// Rounds towards negative infinity.
        floor() -> F32 = ffloor;
        /// Rounds towards positive infinity.
        ceil() -> F32 = fceil;
        /// Rounds to the nearest whole number, and ties to even.
        round() -> F32 = fround;
        /// Tests for equality, which is false for a NaN.
        eq(other) -> Mask = feq;
        /// Tests for `self < other`, which is false for a NaN.
        lt(other) -> Mask = flt;
        /// Tests for `self <= other`, which is false for a NaN.
        le(other) -> Mask = fle;
        /// Rounds towards zero. NaN and values out of range give `i32::MIN`.
        truncate_to_int() -> I32 = float_to_int;
        /// Rounds to nearest even. NaN and values out of range give `i32::MIN`.
        round_to_int() -> I32 = round_to_int;
        /// Returns the nearest half float, in the low 16 bits of each lane.
        to_half() -> I32 = float_to_half;
    }

    /// Reinterprets the floats as integers.
    #[inline(always)]
    pub fn bits(self) -> I32<S> {
        I32(self.0)
    }

    /// Clears the sign bits.
    #[inline(always)]
    pub fn abs(self) -> Self {
        (self.bits() & i32::MAX).as_float()
    }

    /// Clamps to the range from zero to one. A NaN gives zero.
    #[inline(always)]
    pub fn saturate(self) -> Self {
        self.clamp(0.0, 1.0)
    }

    /// Returns right minus left, in the lane's row of its quad.
    #[inline(always)]
    pub fn derivative_x(self) -> Self {
        Self(self.0.shuffle_in_quads::<0xf5>()) - Self(self.0.shuffle_in_quads::<0xa0>())
    }

    /// Returns right minus left, in the bottom row of the lane's quad.
    #[inline(always)]
    pub fn coarse_derivative_x(self) -> Self {
        Self(self.0.shuffle_in_quads::<0x55>()) - Self(self.0.shuffle_in_quads::<0>())
    }

    /// Returns top minus bottom, in the left column of the lane's quad.
    #[inline(always)]
    pub fn coarse_derivative_y(self) -> Self {
        Self(self.0.shuffle_in_quads::<0xaa>()) - Self(self.0.shuffle_in_quads::<0>())
    }

    /// Returns top minus bottom, in the lane's column of its quad.
    #[inline(always)]
    pub fn derivative_y(self) -> Self {
        Self(self.0.shuffle_in_quads::<0xee>()) - Self(self.0.shuffle_in_quads::<0x44>())
    }
}

impl<S: Simd> ops::Neg for F32<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        (self.bits() ^ i32::MIN).as_float()
    }
}

impl<S: Simd> I32<S> {
    forward! {
        /// Returns the smaller value.
        min(other) -> I32 = imin;
        /// Returns the larger value.
        max(other) -> I32 = imax;
        /// Returns the smaller value, with both taken as unsigned.
        unsigned_min(other) -> I32 = umin;
        /// Returns the larger value, with both taken as unsigned.
        unsigned_max(other) -> I32 = umax;
        /// Tests whether all bits are equal.
        eq(other) -> Mask = ieq;
        /// Tests for `self < other`.
        lt(other) -> Mask = ilt;
        /// Converts each integer to the nearest float.
        to_float() -> F32 = int_to_float;
        /// Widens the half float in the low 16 bits of each lane.
        half_to_float() -> F32 = half_to_float;
    }

    /// Puts `bits` in every lane.
    #[inline(always)]
    pub fn from_bits(bits: u32) -> Self {
        Self(S::splat(bits))
    }

    /// Reinterprets the bits as floats.
    #[inline(always)]
    pub fn as_float(self) -> F32<S> {
        F32(self.0)
    }

    /// Tests for `self <= other`.
    #[inline(always)]
    pub fn le(self, other: impl Into<Self>) -> Mask<S> {
        !self.gt(other)
    }

    /// Tests for `self <= other` as unsigned numbers, which checks both ends of a range from zero.
    #[inline(always)]
    pub fn unsigned_le(self, other: impl Into<Self>) -> Mask<S> {
        self.unsigned_min(other).eq(self)
    }

    /// Shifts left by the low five bits of `count`.
    #[inline(always)]
    pub fn shift_left(self, count: u32) -> Self {
        Self(self.0.shift_left(S::splat(count)))
    }

    /// Shifts right by the low five bits of `count`, and fills with zeros.
    #[inline(always)]
    pub fn shift_right(self, count: u32) -> Self {
        Self(self.0.shift_right(S::splat(count)))
    }

    /// Shifts right by the low five bits of `count`, and fills with the sign.
    #[inline(always)]
    pub fn shift_right_signed(self, count: u32) -> Self {
        Self(self.0.shift_right_signed(S::splat(count)))
    }
}

impl<S: Simd> Mask<S> {
    /// Makes lane `n` true where bit `n` is set.
    #[inline(always)]
    pub fn from_bits(bits: u16) -> Self {
        Self(S::from_lane_bits(bits))
    }

    /// Returns one bit for each lane, with lane 0 lowest.
    #[inline(always)]
    pub fn bits(self) -> u16 {
        self.0.sign_bits()
    }

    /// Whether some lane is true.
    #[inline(always)]
    pub fn any(self) -> bool {
        self.bits() != 0
    }

    /// Whether every lane is true.
    #[inline(always)]
    pub fn all(self) -> bool {
        self.bits() == u16::MAX
    }
}

impl<S: Simd> ops::Not for Mask<S> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(self.0.xor(S::splat(!0)))
    }
}
