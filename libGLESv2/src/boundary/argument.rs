//! Conversions between C's types and those of a `Context` method.
//!
//! The method's signature chooses the conversion, and with it the validation: `usize` rejects a
//! negative `GLsizei`, and a [`GlEnum`] rejects an unknown enum.

use super::{Input, Output};
use crate::error::Result;
use crate::typed_enum::GlEnum;

/// A parameter type of a method, which can be decoded from the C type `Raw`.
pub trait Argument<Raw>: Sized {
    /// Converts and validates one argument. `name` is the parameter's name, for error messages.
    ///
    /// # Safety
    ///
    /// A pointer must be null, or valid for all that the specification has the command access, for
    /// as long as it has the command access it.
    unsafe fn decode(raw: Raw, name: &'static str) -> Result<Self>;
}

macro_rules! arguments {
    ($([$($generics:tt)*] $from:ty => $to:ty: |$raw:ident, $name:pat_param| $decoded:expr;)+) => {$(
        impl<$($generics)*> Argument<$from> for $to {
            #[inline]
            unsafe fn decode($raw: $from, $name: &'static str) -> Result<Self> {
                $decoded
            }
        }
    )+};
}

arguments! {
    [] u8 => u8: |raw, _| Ok(raw);
    [] u8 => bool: |raw, _| Ok(raw != 0);
    [] u32 => u32: |raw, _| Ok(raw);
    [] i32 => i32: |raw, _| Ok(raw);
    [] u64 => u64: |raw, _| Ok(raw);
    [] f32 => f32: |raw, _| Ok(raw);
    [] isize => isize: |raw, _| Ok(raw);
    [] i32 => u32: |raw, name| non_negative(raw, name);
    [] i32 => usize: |raw, name| non_negative(raw, name);
    [] isize => usize: |raw, name| non_negative(raw, name);
    [E: GlEnum] u32 => E: |raw, name| E::parse(raw, name);
    [T] *const T => *const T: |raw, _| Ok(raw);
    [T] *mut T => *mut T: |raw, _| Ok(raw);
    // An opaque handle, such as a `GLsync`, becomes an integer.
    [] *mut u8 => usize: |raw, _| Ok(raw.expose_provenance());
    [T] *const T => Input<T>: |raw, name| Ok(Input { pointer: raw, name });
    [T] *mut T => Output<T>: |raw, name| Ok(Output { pointer: raw, name });
}

#[inline]
fn non_negative<Signed, Unsigned>(value: Signed, name: &str) -> Result<Unsigned>
where
    Signed: Copy + std::fmt::Display + TryInto<Unsigned>,
{
    value.try_into().map_err(|_| error!(InvalidValue, "{name} is negative ({value})"))
}

/// The return type of a method: a value that converts to the C type `Raw`, or a [`Result`] of one.
pub trait ReturnValue<Raw> {
    fn into_result(self) -> Result<Raw>;
}

impl<Raw, T: ReturnValue<Raw>> ReturnValue<Raw> for Result<T> {
    #[inline]
    fn into_result(self) -> Result<Raw> {
        self?.into_result()
    }
}

macro_rules! return_values {
    ($($from:ty => $to:ty),+) => {$(
        impl ReturnValue<$to> for $from {
            #[inline]
            fn into_result(self) -> Result<$to> {
                Ok(<$to>::from(self))
            }
        }
    )+};
}

return_values!(() => (), bool => u8, u8 => u8, u32 => u32, i32 => i32);
return_values!(*const u8 => *const u8, *mut u8 => *mut u8);
