//! Texel formats. One table drives storage, conversion, sampling and rendering.

mod codec;
mod small_float;
mod srgb;
mod table;
#[cfg(test)]
mod tests;
mod texels;

pub(crate) use small_float::encode_shared;
pub use srgb::SRGB_TO_LINEAR;
pub(crate) use srgb::decode as decode_srgb;
pub use table::Format;
pub(crate) use texels::unzip;

/// How a format's channels are read as numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Unorm,
    Snorm,
    /// Unorm, with red, green and blue on the sRGB curve.
    Srgb,
    Uint,
    Sint,
    /// Floats of 32, 16, 11 or 10 bits.
    Float,
    /// Three 9-bit mantissas, and their exponent in the top five bits.
    SharedExponent,
}

/// Bits of a little-endian texel. A channel that the format lacks has none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Channel {
    pub offset: u8,
    pub bits: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FormatInfo {
    pub bytes: u8,
    pub encoding: Encoding,
    /// Red, green, blue and alpha. Depth is red.
    pub channels: [Channel; 4],
    pub is_depth: bool,
    pub stencil: Channel,
}

impl Format {
    #[inline]
    pub const fn texel_bytes(self) -> usize {
        self.info().bytes as usize
    }

    /// The 32-bit words that hold a texel.
    #[inline]
    pub const fn words(self) -> usize {
        self.texel_bytes().div_ceil(4)
    }

    pub const fn is_integer(self) -> bool {
        matches!(self.info().encoding, Encoding::Uint | Encoding::Sint)
    }

    /// The same bits, read without the sRGB curve.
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

    pub const fn depth_bits(self) -> u8 {
        if self.info().is_depth { self.info().channels[0].bits } else { 0 }
    }

    pub const fn stencil_bits(self) -> u8 {
        self.info().stencil.bits
    }
}
