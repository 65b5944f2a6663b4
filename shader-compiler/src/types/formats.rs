//! The format layout qualifiers of images, pixel local variables and fragment outputs.

use super::Type;
use crate::reflection::Scalar;

/// How the bits of a component are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Unorm,
    Snorm,
    /// A float of 32, 16, 11 or 10 bits.
    Float,
    Int,
    Uint,
}

/// Bit flags for the kinds of variable that a format can qualify.
pub mod usage {
    pub const IMAGE: u8 = 1;
    /// A pixel local variable of `EXT_shader_pixel_local_storage`.
    pub const LOCAL: u8 = 2;
    /// A pixel local variable of `EXT_shader_pixel_local_storage2`.
    pub const LOCAL2: u8 = 4;
    /// A fragment output of `EXT_shader_pixel_local_storage2`.
    pub const OUTPUT: u8 = 8;
}

#[derive(Debug, PartialEq, Eq)]
pub struct Format {
    pub name: &'static str,
    pub encoding: Encoding,
    /// The width of each component. The first lies in the lowest bits.
    pub bits: &'static [u32],
    pub usage: u8,
}

impl Format {
    pub fn named(name: &str) -> Option<&'static Format> {
        FORMATS.iter().find(|format| format.name == name)
    }

    pub fn scalar(&self) -> Scalar {
        match self.encoding {
            Encoding::Int => Scalar::Int,
            Encoding::Uint => Scalar::Uint,
            _ => Scalar::Float,
        }
    }

    /// Returns the type of a variable that has this format.
    pub fn ty(&self) -> Type {
        Type::vector(self.scalar(), self.bits.len() as u8)
    }

    /// Returns the number of words that the format takes in pixel local storage.
    pub fn words(&self) -> u32 {
        self.bits.iter().sum::<u32>().div_ceil(32)
    }
}

macro_rules! formats {
    ($($encoding:ident { $($name:ident $bits:tt $($usage:ident)|+,)* })*) => {
        static FORMATS: &[Format] = &[$($(Format {
            name: stringify!($name),
            encoding: Encoding::$encoding,
            bits: &$bits,
            usage: $(usage::$usage)|+,
        },)*)*];
    };
}

formats! {
    Unorm {
        r8 [8] OUTPUT,
        rg8 [8, 8] OUTPUT,
        rgb8 [8, 8, 8] OUTPUT,
        rgba8 [8, 8, 8, 8] IMAGE | LOCAL | OUTPUT,
        srgb8_a8 [8, 8, 8, 8] OUTPUT,
        rgb565 [5, 6, 5] OUTPUT,
        rgb5_a1 [5, 5, 5, 1] OUTPUT,
        rgba4 [4, 4, 4, 4] OUTPUT,
        rgb10_a2 [10, 10, 10, 2] LOCAL | OUTPUT,
        rg16 [16, 16] LOCAL,
    }
    Snorm {
        rgba8_snorm [8, 8, 8, 8] IMAGE,
    }
    Float {
        r11f_g11f_b10f [11, 11, 10] LOCAL | OUTPUT,
        r16f [16] OUTPUT,
        rg16f [16, 16] LOCAL | OUTPUT,
        rgb16f [16, 16, 16] OUTPUT,
        rgba16f [16, 16, 16, 16] IMAGE | LOCAL2 | OUTPUT,
        r32f [32] IMAGE | LOCAL | OUTPUT,
        rg32f [32, 32] LOCAL2 | OUTPUT,
        rgba32f [32, 32, 32, 32] IMAGE | LOCAL2 | OUTPUT,
    }
    Int {
        r8i [8] OUTPUT,
        rg8i [8, 8] OUTPUT,
        rgba8i [8, 8, 8, 8] IMAGE | LOCAL | OUTPUT,
        r16i [16] OUTPUT,
        rg16i [16, 16] LOCAL | OUTPUT,
        rgba16i [16, 16, 16, 16] IMAGE | LOCAL2 | OUTPUT,
        r32i [32] IMAGE | LOCAL2 | OUTPUT,
        rg32i [32, 32] LOCAL2 | OUTPUT,
        rgba32i [32, 32, 32, 32] IMAGE | LOCAL2 | OUTPUT,
    }
    Uint {
        r8ui [8] OUTPUT,
        rg8ui [8, 8] OUTPUT,
        rgba8ui [8, 8, 8, 8] IMAGE | LOCAL | OUTPUT,
        rgb10_a2ui [10, 10, 10, 2] LOCAL | OUTPUT,
        r16ui [16] OUTPUT,
        rg16ui [16, 16] LOCAL | OUTPUT,
        rgba16ui [16, 16, 16, 16] IMAGE | LOCAL2 | OUTPUT,
        r32ui [32] IMAGE | LOCAL | OUTPUT,
        rg32ui [32, 32] LOCAL2 | OUTPUT,
        rgba32ui [32, 32, 32, 32] IMAGE | LOCAL2 | OUTPUT,
    }
}
