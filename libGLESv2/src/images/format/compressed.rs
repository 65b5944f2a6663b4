//! The table of compressed formats.

use super::InternalFormat;
use super::table::sampled;
use crate::gl::*;
use tegula_raster::Format;
use tegula_raster::compressed::CompressedFormat::{self, *};
use tegula_raster::compressed::{ASTC_BLOCKS_2D, ASTC_BLOCKS_3D, PaletteFormat, S3tcAlpha};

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

const fn s3tc(alpha: S3tcAlpha, srgb: bool) -> CompressedFormat {
    S3tc { alpha, srgb }
}

/// The formats that `glTexImage*` compresses to, and the type that it takes. S3TC takes any.
#[rustfmt::skip]
const ENCODED: [(u32, u32, CompressedFormat, &[u32]); 16] = [
    (COMPRESSED_RGB_S3TC_DXT1_EXT, RGB, s3tc(S3tcAlpha::Opaque, false), &[]),
    (COMPRESSED_RGBA_S3TC_DXT1_EXT, RGBA, s3tc(S3tcAlpha::PunchThrough, false), &[]),
    (COMPRESSED_RGBA_S3TC_DXT3_EXT, RGBA, s3tc(S3tcAlpha::Explicit, false), &[]),
    (COMPRESSED_RGBA_S3TC_DXT5_EXT, RGBA, s3tc(S3tcAlpha::Interpolated, false), &[]),
    (COMPRESSED_SRGB_S3TC_DXT1_EXT, RGB, s3tc(S3tcAlpha::Opaque, true), &[]),
    (COMPRESSED_SRGB_ALPHA_S3TC_DXT1_EXT, RGBA, s3tc(S3tcAlpha::PunchThrough, true), &[]),
    (COMPRESSED_SRGB_ALPHA_S3TC_DXT3_EXT, RGBA, s3tc(S3tcAlpha::Explicit, true), &[]),
    (COMPRESSED_SRGB_ALPHA_S3TC_DXT5_EXT, RGBA, s3tc(S3tcAlpha::Interpolated, true), &[]),
    (COMPRESSED_RED_RGTC1_EXT, RED, RgtcR { signed: false }, &[UNSIGNED_BYTE]),
    (COMPRESSED_SIGNED_RED_RGTC1_EXT, RED, RgtcR { signed: true }, &[BYTE]),
    (COMPRESSED_RED_GREEN_RGTC2_EXT, RG, RgtcRg { signed: false }, &[UNSIGNED_BYTE]),
    (COMPRESSED_SIGNED_RED_GREEN_RGTC2_EXT, RG, RgtcRg { signed: true }, &[BYTE]),
    (COMPRESSED_RGBA_BPTC_UNORM_EXT, RGBA, BptcUnorm { srgb: false }, &[UNSIGNED_BYTE]),
    (COMPRESSED_SRGB_ALPHA_BPTC_UNORM_EXT, RGBA, BptcUnorm { srgb: true }, &[UNSIGNED_BYTE]),
    (COMPRESSED_RGB_BPTC_SIGNED_FLOAT_EXT, RGB, BptcFloat { signed: true }, &[FLOAT]),
    (COMPRESSED_RGB_BPTC_UNSIGNED_FLOAT_EXT, RGB, BptcFloat { signed: false }, &[FLOAT]),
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

fn row(name: u32, base: u32, texels: Format, compression: Compression) -> InternalFormat {
    InternalFormat { compression: Some(compression), ..sampled(name, base, texels, &[]) }
}

pub fn encoded() -> impl Iterator<Item = InternalFormat> {
    ENCODED.into_iter().map(|(name, base, format, types)| InternalFormat {
        types,
        ..row(name, base, format.decoded_format(), Compression::Blocks(format))
    })
}

pub fn all() -> impl Iterator<Item = InternalFormat> {
    let astc = ASTC.iter().flat_map(|&(first, blocks, srgb)| {
        (first..).zip(blocks).map(move |(name, &block)| (name, RGBA, Astc { block, srgb }))
    });
    let blocks = ETC.into_iter().chain(astc).map(move |(name, base, format)| {
        row(name, base, format.decoded_format(), Compression::Blocks(format))
    });
    let palettes = [4, 8].into_iter().flat_map(|index_bits| {
        PALETTE_ENTRIES.map(|(base, entry)| (base, PaletteFormat { index_bits, entry }))
    });
    blocks.chain(encoded()).chain(palettes.zip(PALETTE4_RGB8_OES..).map(
        move |((base, format), name)| {
            row(name, base, format.decoded_format(), Compression::Palette(format))
        },
    ))
}

pub fn find(name: u32) -> Option<InternalFormat> {
    all().find(|format| format.name == name)
}
