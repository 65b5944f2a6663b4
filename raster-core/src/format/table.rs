//! The table of formats.

use super::Encoding::*;
use super::{Channel, Encoding, FormatInfo};

const ABSENT: Channel = Channel { offset: 0, bits: 0 };

/// Describes a format whose `fields` give each channel's offset and width.
const fn color(bytes: u8, encoding: Encoding, fields: &[(u8, u8)]) -> FormatInfo {
    let mut channels = [ABSENT; 4];
    let mut index = 0;
    while index < fields.len() {
        channels[index] = Channel { offset: fields[index].0, bits: fields[index].1 };
        index += 1;
    }
    FormatInfo { bytes, encoding, channels, is_depth: false, stencil: ABSENT }
}

/// Describes a format of `count` channels of one width, in order.
const fn plain(encoding: Encoding, bits: u8, count: u8) -> FormatInfo {
    let fields = [(0, bits), (bits, bits), (bits * 2, bits), (bits * 3, bits)];
    color(bits / 8 * count, encoding, fields.split_at(count as usize).0)
}

impl FormatInfo {
    const fn padded(self) -> Self {
        Self { bytes: self.bytes.next_power_of_two(), ..self }
    }

    const fn depth(self) -> Self {
        Self { is_depth: true, ..self }
    }

    const fn stencil_at(self, offset: u8) -> Self {
        Self { stencil: Channel { offset, bits: 8 }, ..self }
    }
}

macro_rules! formats {
    ($($name:ident = $info:expr;)*) => {
        /// A texel format. An `x` in a name is padding. Images hold only formats whose size is a
        /// power of two, and never `Depth32`; the others describe a client's pixels.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Format {
            $(#[doc = concat!("The layout `", stringify!($info), "`.")] $name,)*
        }

        impl Format {
            /// Every format, in the order of the discriminants.
            pub const ALL: &[Format] = &[$(Format::$name,)*];

            /// Returns the format's row of the table.
            #[inline(always)]
            pub const fn info(self) -> &'static FormatInfo {
                const TABLE: &[FormatInfo] = &[$($info,)*];
                &TABLE[self as usize]
            }
        }
    };
}

formats! {
    R8Unorm = plain(Unorm, 8, 1);
    Rg8Unorm = plain(Unorm, 8, 2);
    Rgb8Unorm = plain(Unorm, 8, 3);
    Rgbx8Unorm = plain(Unorm, 8, 3).padded();
    Rgba8Unorm = plain(Unorm, 8, 4);
    R8Snorm = plain(Snorm, 8, 1);
    Rg8Snorm = plain(Snorm, 8, 2);
    Rgb8Snorm = plain(Snorm, 8, 3);
    Rgbx8Snorm = plain(Snorm, 8, 3).padded();
    Rgba8Snorm = plain(Snorm, 8, 4);
    R8Uint = plain(Uint, 8, 1);
    Rg8Uint = plain(Uint, 8, 2);
    Rgb8Uint = plain(Uint, 8, 3);
    Rgbx8Uint = plain(Uint, 8, 3).padded();
    Rgba8Uint = plain(Uint, 8, 4);
    R16Uint = plain(Uint, 16, 1);
    Rg16Uint = plain(Uint, 16, 2);
    Rgb16Uint = plain(Uint, 16, 3);
    Rgbx16Uint = plain(Uint, 16, 3).padded();
    Rgba16Uint = plain(Uint, 16, 4);
    R32Uint = plain(Uint, 32, 1);
    Rg32Uint = plain(Uint, 32, 2);
    Rgb32Uint = plain(Uint, 32, 3);
    Rgbx32Uint = plain(Uint, 32, 3).padded();
    Rgba32Uint = plain(Uint, 32, 4);
    R8Sint = plain(Sint, 8, 1);
    Rg8Sint = plain(Sint, 8, 2);
    Rgb8Sint = plain(Sint, 8, 3);
    Rgbx8Sint = plain(Sint, 8, 3).padded();
    Rgba8Sint = plain(Sint, 8, 4);
    R16Sint = plain(Sint, 16, 1);
    Rg16Sint = plain(Sint, 16, 2);
    Rgb16Sint = plain(Sint, 16, 3);
    Rgbx16Sint = plain(Sint, 16, 3).padded();
    Rgba16Sint = plain(Sint, 16, 4);
    R32Sint = plain(Sint, 32, 1);
    Rg32Sint = plain(Sint, 32, 2);
    Rgb32Sint = plain(Sint, 32, 3);
    Rgbx32Sint = plain(Sint, 32, 3).padded();
    Rgba32Sint = plain(Sint, 32, 4);
    R16Float = plain(Float, 16, 1);
    Rg16Float = plain(Float, 16, 2);
    Rgb16Float = plain(Float, 16, 3);
    Rgbx16Float = plain(Float, 16, 3).padded();
    Rgba16Float = plain(Float, 16, 4);
    R32Float = plain(Float, 32, 1);
    Rg32Float = plain(Float, 32, 2);
    Rgb32Float = plain(Float, 32, 3);
    Rgbx32Float = plain(Float, 32, 3).padded();
    Rgba32Float = plain(Float, 32, 4);
    R8Srgb = plain(Srgb, 8, 1);
    Rg8Srgb = plain(Srgb, 8, 2);
    Rgb8Srgb = plain(Srgb, 8, 3);
    Rgbx8Srgb = plain(Srgb, 8, 3).padded();
    Rgba8Srgb = plain(Srgb, 8, 4);
    R16Unorm = plain(Unorm, 16, 1);
    Rg16Unorm = plain(Unorm, 16, 2);
    Rgb16Unorm = plain(Unorm, 16, 3);
    Rgbx16Unorm = plain(Unorm, 16, 3).padded();
    Rgba16Unorm = plain(Unorm, 16, 4);
    R16Snorm = plain(Snorm, 16, 1);
    Rg16Snorm = plain(Snorm, 16, 2);
    Rgb16Snorm = plain(Snorm, 16, 3);
    Rgbx16Snorm = plain(Snorm, 16, 3).padded();
    Rgba16Snorm = plain(Snorm, 16, 4);
    Bgra8Unorm = color(4, Unorm, &[(16, 8), (8, 8), (0, 8), (24, 8)]);
    Bgrx8Unorm = color(4, Unorm, &[(16, 8), (8, 8), (0, 8)]);
    Rgb565Unorm = color(2, Unorm, &[(11, 5), (5, 6), (0, 5)]);
    Xrgb1555Unorm = color(2, Unorm, &[(10, 5), (5, 5), (0, 5)]);
    Rgba4Unorm = color(2, Unorm, &[(12, 4), (8, 4), (4, 4), (0, 4)]);
    Rgb5A1Unorm = color(2, Unorm, &[(11, 5), (6, 5), (1, 5), (0, 1)]);
    Rgb10A2Unorm = color(4, Unorm, &[(0, 10), (10, 10), (20, 10), (30, 2)]);
    Rgb10X2Unorm = color(4, Unorm, &[(0, 10), (10, 10), (20, 10)]);
    Bgr10X2Unorm = color(4, Unorm, &[(20, 10), (10, 10), (0, 10)]);
    Rgb10A2Uint = color(4, Uint, &[(0, 10), (10, 10), (20, 10), (30, 2)]);
    Rg11B10Float = color(4, Float, &[(0, 11), (11, 11), (22, 10)]);
    Rgb9E5Float = color(4, SharedExponent, &[(0, 9), (9, 9), (18, 9)]);
    Depth16 = color(2, Unorm, &[(0, 16)]).depth();
    Depth24 = color(4, Unorm, &[(8, 24)]).depth();
    Depth32 = color(4, Unorm, &[(0, 32)]).depth();
    Depth32Float = color(4, Float, &[(0, 32)]).depth();
    Depth24Stencil8 = color(4, Unorm, &[(8, 24)]).depth().stencil_at(0);
    Depth32FloatStencil8 = color(8, Float, &[(0, 32)]).depth().stencil_at(32);
    Stencil8 = color(1, Uint, &[]).stencil_at(0);
}
