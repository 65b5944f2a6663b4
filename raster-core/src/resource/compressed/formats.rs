//! The formats of blocks, and what they decode to.

use super::S3tcAlpha;
use crate::format::Format;

/// A format that stores an image as blocks of a fixed size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CompressedFormat {
    /// ETC2 without alpha. This also serves ETC1, which is a subset of it.
    Etc2Rgb {
        /// Whether red, green and blue are on the sRGB curve.
        srgb: bool,
    },
    /// ETC2 whose texels are either opaque or transparent black.
    Etc2PunchThrough {
        /// Whether red, green and blue are on the sRGB curve.
        srgb: bool,
    },
    /// An EAC block of alpha, followed by an ETC2 block of colour.
    Etc2Rgba {
        /// Whether red, green and blue are on the sRGB curve.
        srgb: bool,
    },
    /// One EAC channel of eleven bits.
    EacR {
        /// Whether values can be negative.
        signed: bool,
    },
    /// Two EAC channels of eleven bits.
    EacRg {
        /// Whether values can be negative.
        signed: bool,
    },
    /// ASTC, with HDR and 3D blocks.
    Astc {
        /// The block's extent: one of [`ASTC_BLOCKS_2D`] or [`ASTC_BLOCKS_3D`].
        block: [u8; 3],
        /// Whether red, green and blue are on the sRGB curve.
        srgb: bool,
    },
    /// DXT1, DXT3 or DXT5, which Direct3D calls BC1 to BC3.
    S3tc {
        /// The way in which alpha is stored, which tells those formats apart.
        alpha: S3tcAlpha,
        /// Whether red, green and blue are on the sRGB curve.
        srgb: bool,
    },
    /// One RGTC channel, which Direct3D calls BC4.
    RgtcR {
        /// Whether values can be negative.
        signed: bool,
    },
    /// Two RGTC channels, which Direct3D calls BC5.
    RgtcRg {
        /// Whether values can be negative.
        signed: bool,
    },
    /// BPTC for RGBA bytes, which Direct3D calls BC7.
    BptcUnorm {
        /// Whether red, green and blue are on the sRGB curve.
        srgb: bool,
    },
    /// BPTC for RGB half floats, which Direct3D calls BC6H.
    BptcFloat {
        /// Whether values can be negative.
        signed: bool,
    },
}

/// The extents of 2D ASTC blocks, in the order of their GL enums.
pub const ASTC_BLOCKS_2D: [[u8; 3]; 14] = [
    [4, 4, 1],
    [5, 4, 1],
    [5, 5, 1],
    [6, 5, 1],
    [6, 6, 1],
    [8, 5, 1],
    [8, 6, 1],
    [8, 8, 1],
    [10, 5, 1],
    [10, 6, 1],
    [10, 8, 1],
    [10, 10, 1],
    [12, 10, 1],
    [12, 12, 1],
];

/// The extents of 3D ASTC blocks, in the order of their GL enums.
pub const ASTC_BLOCKS_3D: [[u8; 3]; 10] = [
    [3, 3, 3],
    [4, 3, 3],
    [4, 4, 3],
    [4, 4, 4],
    [5, 4, 4],
    [5, 5, 4],
    [5, 5, 5],
    [6, 5, 5],
    [6, 6, 5],
    [6, 6, 6],
];

impl CompressedFormat {
    /// The width, height and depth of a block, in texels.
    pub const fn block_extent(self) -> [u32; 3] {
        match self {
            Self::Astc { block: [x, y, z], .. } => [x as u32, y as u32, z as u32],
            _ => [4, 4, 1],
        }
    }

    /// Returns the size of a block, which is 8 or 16.
    pub const fn block_bytes(self) -> usize {
        match self {
            Self::Etc2Rgb { .. } | Self::Etc2PunchThrough { .. } | Self::EacR { .. } => 8,
            Self::RgtcR { .. } => 8,
            Self::S3tc { alpha, .. } if !alpha.is_separate() => 8,
            _ => 16,
        }
    }

    /// Returns the size of the blocks that cover a width, a height and layers, or `None` on
    /// overflow.
    pub fn data_bytes(self, extent: [u32; 3]) -> Option<usize> {
        std::iter::zip(extent, self.block_extent())
            .try_fold(self.block_bytes(), |size, (texels, block)| {
                size.checked_mul(texels.div_ceil(block) as usize)
            })
    }

    /// Returns the format without sRGB, if that decodes to the same bytes. ASTC does not, and is
    /// returned unchanged.
    pub const fn without_srgb(mut self) -> Self {
        if let Self::Etc2Rgb { srgb }
        | Self::Etc2PunchThrough { srgb }
        | Self::Etc2Rgba { srgb }
        | Self::S3tc { srgb, .. }
        | Self::BptcUnorm { srgb } = &mut self
        {
            *srgb = false;
        }
        self
    }

    /// The image format that holds the decoded texels. S3TC and RGTC are rounded to bytes.
    pub const fn decoded_format(self) -> Format {
        match self {
            Self::Etc2Rgb { srgb: false } => Format::Rgbx8Unorm,
            Self::Etc2Rgb { srgb: true } => Format::Rgbx8Srgb,
            Self::Etc2PunchThrough { srgb: false } | Self::Etc2Rgba { srgb: false } => {
                Format::Rgba8Unorm
            }
            Self::Etc2PunchThrough { srgb: true }
            | Self::Etc2Rgba { srgb: true }
            | Self::Astc { srgb: true, .. } => Format::Rgba8Srgb,
            Self::EacR { signed: false } => Format::R16Unorm,
            Self::EacR { signed: true } => Format::R16Snorm,
            Self::EacRg { signed: false } => Format::Rg16Unorm,
            Self::EacRg { signed: true } => Format::Rg16Snorm,
            Self::Astc { srgb: false, .. } => Format::Rgba16Float,
            Self::S3tc { alpha: S3tcAlpha::Opaque, srgb: false } => Format::Rgbx8Unorm,
            Self::S3tc { alpha: S3tcAlpha::Opaque, srgb: true } => Format::Rgbx8Srgb,
            Self::S3tc { srgb: false, .. } | Self::BptcUnorm { srgb: false } => Format::Rgba8Unorm,
            Self::S3tc { srgb: true, .. } | Self::BptcUnorm { srgb: true } => Format::Rgba8Srgb,
            Self::RgtcR { signed: false } => Format::R8Unorm,
            Self::RgtcR { signed: true } => Format::R8Snorm,
            Self::RgtcRg { signed: false } => Format::Rg8Unorm,
            Self::RgtcRg { signed: true } => Format::Rg8Snorm,
            Self::BptcFloat { .. } => Format::Rgbx16Float,
        }
    }
}
