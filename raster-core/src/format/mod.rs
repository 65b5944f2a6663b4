//! Texel formats. One table drives storage, conversion, sampling and rendering.
//!
//! The file `table` describes each [`Format`] with a [`FormatInfo`]. `texels` moves sixteen texels
//! between bytes and vectors of their words, and `codec` turns those words into channels and back,
//! with the help of `srgb` and `small_float`.

mod codec;
mod small_float;
mod srgb;
mod table;
#[cfg(test)]
mod tests;
mod texels;

pub(crate) use small_float::{Rounding, encode_shared};
pub use srgb::SRGB_TO_LINEAR;
pub(crate) use srgb::decode as decode_srgb;
pub use table::Format;
pub(crate) use texels::unzip;

/// How a format's channels are read as numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// Unsigned integers that stand for the range from 0 to 1.
    Unorm,
    /// Signed integers that stand for the range from -1 to 1.
    Snorm,
    /// Unorm, with red, green and blue on the sRGB curve.
    Srgb,
    /// Unsigned integers, which a shader sees as they are.
    Uint,
    /// Two's-complement integers, which a shader sees as they are.
    Sint,
    /// Floats of 32, 16, 11 or 10 bits.
    Float,
    /// Three 9-bit mantissas, and their exponent in the top five bits.
    SharedExponent,
}

/// A field of a little-endian texel. A channel that the format lacks has no bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Channel {
    /// The position of the lowest bit, counted from the start of the texel.
    pub offset: u8,
    /// The width of the field, at most 32.
    pub bits: u8,
}

/// The layout of a format's texels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FormatInfo {
    /// The size of a texel, with its padding.
    pub bytes: u8,
    /// The encoding that all of `channels` share.
    pub encoding: Encoding,
    /// Red, green, blue and alpha. Depth is red.
    pub channels: [Channel; 4],
    /// Whether the red channel is a depth.
    pub is_depth: bool,
    /// The stencil index, which is an unsigned integer whatever the encoding.
    pub stencil: Channel,
}

impl Format {
    /// Returns the size of a texel, with its padding.
    #[inline]
    pub const fn texel_bytes(self) -> usize {
        self.info().bytes as usize
    }

    /// Returns the number of 32-bit words that hold a texel.
    #[inline]
    pub const fn words(self) -> usize {
        self.texel_bytes().div_ceil(4)
    }

    /// Whether a shader sees integers rather than floats.
    pub const fn is_integer(self) -> bool {
        matches!(self.info().encoding, Encoding::Uint | Encoding::Sint)
    }

    /// Returns the format that reads the same bits without the sRGB curve.
    pub const fn without_srgb(self) -> Self {
        match self {
            Self::R8Srgb => Self::R8Unorm,
            Self::Rg8Srgb => Self::Rg8Unorm,
            Self::Rgb8Srgb => Self::Rgb8Unorm,
            Self::Rgbx8Srgb => Self::Rgbx8Unorm,
            Self::Rgba8Srgb => Self::Rgba8Unorm,
            linear => linear,
        }
    }

    /// Returns the width of the depth channel, or zero if there is none.
    pub const fn depth_bits(self) -> u8 {
        if self.info().is_depth { self.info().channels[0].bits } else { 0 }
    }

    /// Returns the width of the stencil index, or zero if there is none.
    pub const fn stencil_bits(self) -> u8 {
        self.info().stencil.bits
    }
}
