//! Answers to queries, and their conversion to the type asked for (ES 3.2, section 2.2.2).

use crate::boundary::Output;
use crate::error::Result;
use crate::typed_enum::GlEnum;
use smallvec::SmallVec;
use tegula_shader::reflection::Scalar;

/// One component of a query's answer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    /// An integer, a boolean or an enum.
    Integer(i64),
    Float(f32),
    /// A colour or a depth. When it is queried as an integer, 1.0 maps to the largest value.
    Normalized(f32),
}

/// The answer to a query. It is made with `into()` from a number, a boolean, a typed enum or an
/// array of those, or it is collected from an iterator.
#[derive(Clone, Debug, PartialEq)]
pub struct Value(SmallVec<[Number; 4]>);

impl Value {
    pub fn normalized(values: impl IntoIterator<Item = f32>) -> Self {
        values.into_iter().map(Number::Normalized).collect()
    }

    /// Does the same as [`Value::write`], but fails unless the answer fits in `capacity` bytes.
    pub fn write_bounded<T: FromNumber>(&self, capacity: i32, output: &Output<T>) -> Result {
        let size = self.0.len() * size_of::<T>();
        let fits = usize::try_from(capacity).is_ok_and(|capacity| size <= capacity);
        ensure!(fits, InvalidOperation, "the result needs {size} bytes, not {capacity}");
        self.write(output);
        Ok(())
    }

    pub fn write<T: FromNumber>(&self, output: &Output<T>) {
        output.write_all(self.numbers());
    }

    pub fn numbers<T: FromNumber>(&self) -> impl Iterator<Item = T> {
        self.0.iter().map(|&number| T::from_number(number))
    }
}

impl<T: Into<Number>> From<T> for Value {
    fn from(number: T) -> Self {
        Self::from_iter([number])
    }
}

impl<T: Into<Number>, const N: usize> From<[T; N]> for Value {
    fn from(numbers: [T; N]) -> Self {
        Self::from_iter(numbers)
    }
}

impl<T: Into<Number>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(numbers: I) -> Self {
        Self(numbers.into_iter().map(Into::into).collect())
    }
}

impl From<f32> for Number {
    fn from(value: f32) -> Self {
        Self::Float(value)
    }
}

impl<E: GlEnum> From<E> for Number {
    fn from(value: E) -> Self {
        value.to_gl().into()
    }
}

macro_rules! integers {
    ($($ty:ty),+) => {$(
        impl From<$ty> for Number {
            fn from(value: $ty) -> Self {
                Self::Integer(i128::try_from(value).map_or(i64::MAX, saturate))
            }
        }
    )+};
}

integers!(bool, u8, i32, u32, i64, u64, usize);

fn saturate(value: i128) -> i64 {
    value.clamp(i64::MIN.into(), i64::MAX.into()) as i64
}

/// A type that a query returns. `u8` is `GLboolean`.
pub trait FromNumber: Copy {
    fn from_number(number: Number) -> Self;
}

impl FromNumber for f32 {
    fn from_number(number: Number) -> Self {
        match number {
            Number::Integer(value) => value as f32,
            Number::Float(value) | Number::Normalized(value) => value,
        }
    }
}

impl FromNumber for u8 {
    fn from_number(number: Number) -> Self {
        (f32::from_number(number) != 0.0).into()
    }
}

impl FromNumber for i64 {
    fn from_number(number: Number) -> Self {
        match number {
            Number::Integer(value) => value,
            Number::Float(value) => value.round() as i64,
            Number::Normalized(value) => {
                (f64::from(value.clamp(-1.0, 1.0)) * f64::from(i32::MAX)).round() as i64
            }
        }
    }
}

impl FromNumber for i32 {
    fn from_number(number: Number) -> Self {
        i64::from_number(number).clamp(i32::MIN.into(), i32::MAX.into()) as i32
    }
}

impl FromNumber for u64 {
    fn from_number(number: Number) -> Self {
        i64::from_number(number).max(0).cast_unsigned()
    }
}

impl FromNumber for u32 {
    fn from_number(number: Number) -> Self {
        i64::from_number(number).clamp(0, u32::MAX.into()) as u32
    }
}

/// A type that the application passes for a shader's 32-bit words.
pub trait Word: bytemuck::Pod + From<bool> + PartialEq {
    const SCALAR: Scalar;

    #[inline]
    fn to_word(self) -> u32 {
        bytemuck::cast(self)
    }
}

impl Word for f32 {
    const SCALAR: Scalar = Scalar::Float;
}

impl Word for i32 {
    const SCALAR: Scalar = Scalar::Int;
}

impl Word for u32 {
    const SCALAR: Scalar = Scalar::Uint;
}

impl Number {
    pub fn from_word(word: u32, scalar: Scalar) -> Self {
        match scalar {
            Scalar::Float => f32::from_bits(word).into(),
            Scalar::Int => word.cast_signed().into(),
            Scalar::Uint | Scalar::Bool => word.into(),
        }
    }
}
