//! The formats of blocks, and what they decode to.

use super::S3tcAlpha;
use crate::format::Format;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CompressedFormat {
    /// ETC1 too, which is a subset of it.
    Etc2Rgb {
        srgb: bool,
    },
    Etc2PunchThrough {
        srgb: bool,
    },
    Etc2Rgba {
        srgb: bool,
    },
    EacR {
        signed: bool,
    },
    EacRg {
        signed: bool,
    },
    /// `block` is one of [`ASTC_BLOCKS_2D`] or [`ASTC_BLOCKS_3D`].
    Astc {
        block: [u8; 3],
        srgb: bool,
    },
    S3tc {
        alpha: S3tcAlpha,
        srgb: bool,
    },
    RgtcR {
        signed: bool,
    },
    RgtcRg {
        signed: bool,
    },
    BptcUnorm {
        srgb: bool,
    },
    BptcFloat {
        signed: bool,
    },
}

/// In the order of their GL enums.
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

/// In the order of their GL enums.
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

    pub const fn block_bytes(self) -> usize {
        match self {
            Self::Etc2Rgb { .. } | Self::Etc2PunchThrough { .. } | Self::EacR { .. } => 8,
            Self::RgtcR { .. } => 8,
            Self::S3tc { alpha, .. } if !alpha.is_separate() => 8,
            _ => 16,
        }
    }

    /// The size of the blocks that cover a width, a height and layers; `None` on overflow.
    pub fn data_bytes(self, extent: [u32; 3]) -> Option<usize> {
        std::iter::zip(extent, self.block_extent())
            .try_fold(self.block_bytes(), |size, (texels, block)| {
                size.checked_mul(texels.div_ceil(block) as usize)
            })
    }

    /// The format without sRGB, if that decodes to the same bytes. For ASTC it does not.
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
