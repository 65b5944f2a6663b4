//! The table of compressed formats.

use super::InternalFormat;
use super::table::sampled;
use crate::gl::*;
use tegula_raster::Format;
use tegula_raster::compressed::CompressedFormat::{self, *};
use tegula_raster::compressed::{ASTC_BLOCKS_2D, ASTC_BLOCKS_3D, PaletteFormat};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compression {
    Blocks(CompressedFormat),
    Palette(PaletteFormat),
}

const ETC: [(u32, u32, CompressedFormat); 11] = [
    (ETC1_RGB8_OES, RGB, Etc2Rgb { srgb: false }),
    (COMPRESSED_R11_EAC, RED, EacR { signed: false }),
    (COMPRESSED_SIGNED_R11_EAC, RED, EacR { signed: true }),
    (COMPRESSED_RG11_EAC, RG, EacRg { signed: false }),
    (COMPRESSED_SIGNED_RG11_EAC, RG, EacRg { signed: true }),
    (COMPRESSED_RGB8_ETC2, RGB, Etc2Rgb { srgb: false }),
    (COMPRESSED_SRGB8_ETC2, RGB, Etc2Rgb { srgb: true }),
    (COMPRESSED_RGB8_PUNCHTHROUGH_ALPHA1_ETC2, RGBA, Etc2PunchThrough { srgb: false }),
    (COMPRESSED_SRGB8_PUNCHTHROUGH_ALPHA1_ETC2, RGBA, Etc2PunchThrough { srgb: true }),
    (COMPRESSED_RGBA8_ETC2_EAC, RGBA, Etc2Rgba { srgb: false }),
    (COMPRESSED_SRGB8_ALPHA8_ETC2_EAC, RGBA, Etc2Rgba { srgb: true }),
];

/// Runs of consecutive enums: the first, the block sizes, and whether they are sRGB.
const ASTC: &[(u32, &[[u8; 3]], bool)] = &[
    (COMPRESSED_RGBA_ASTC_4x4, &ASTC_BLOCKS_2D, false),
    (COMPRESSED_SRGB8_ALPHA8_ASTC_4x4, &ASTC_BLOCKS_2D, true),
    (COMPRESSED_RGBA_ASTC_3x3x3_OES, &ASTC_BLOCKS_3D, false),
    (COMPRESSED_SRGB8_ALPHA8_ASTC_3x3x3_OES, &ASTC_BLOCKS_3D, true),
];

/// In the order of their enums, which list them for 4-bit indices and then for 8-bit ones.
const PALETTE_ENTRIES: [(u32, Format); 5] = [
    (RGB, Format::Rgb8Unorm),
    (RGBA, Format::Rgba8Unorm),
    (RGB, Format::Rgb565Unorm),
    (RGBA, Format::Rgba4Unorm),
    (RGBA, Format::Rgb5A1Unorm),
];

pub fn all() -> impl Iterator<Item = InternalFormat> {
    let row = |name, base, texels, compression| InternalFormat {
        compression: Some(compression),
        ..sampled(name, base, texels, &[])
    };
    let astc = ASTC.iter().flat_map(|&(first, blocks, srgb)| {
        (first..).zip(blocks).map(move |(name, &block)| (name, RGBA, Astc { block, srgb }))
    });
    let blocks = ETC.into_iter().chain(astc).map(move |(name, base, format)| {
        row(name, base, format.decoded_format(), Compression::Blocks(format))
    });
    let palettes = [4, 8].into_iter().flat_map(|index_bits| {
        PALETTE_ENTRIES.map(|(base, entry)| (base, PaletteFormat { index_bits, entry }))
    });
    blocks.chain(palettes.zip(PALETTE4_RGB8_OES..).map(move |((base, format), name)| {
        row(name, base, format.decoded_format(), Compression::Palette(format))
    }))
}

pub fn find(name: u32) -> Option<InternalFormat> {
    all().find(|format| format.name == name)
}
