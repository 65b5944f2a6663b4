//! The table of compressed formats.

use super::InternalFormat;
use super::table::texture_only;
use crate::gl::*;
use tegula_raster::Format;
use tegula_raster::compressed::CompressedFormat::{self, *};
use tegula_raster::compressed::{ASTC_BLOCKS_2D, ASTC_BLOCKS_3D, PaletteFormat, S3tcAlpha};

/// How a compressed internal format encodes its texels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compression {
    Blocks(CompressedFormat),
    Palette(PaletteFormat),
}

/// The ETC and EAC formats. A row has the internal format, the base format and the block format.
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

const fn s3tc(alpha: S3tcAlpha) -> CompressedFormat {
    S3tc { alpha, srgb: false }
}

const fn s3tc_srgb(alpha: S3tcAlpha) -> CompressedFormat {
    S3tc { alpha, srgb: true }
}

/// The formats that `glTexImage*` can compress to. A row has the internal format, the base format,
/// the block format and the pixel types that are accepted. S3TC accepts any type.
#[rustfmt::skip]
const ENCODED: [(u32, u32, CompressedFormat, &[u32]); 16] = [
    (COMPRESSED_RGB_S3TC_DXT1_EXT, RGB, s3tc(S3tcAlpha::Opaque), &[]),
    (COMPRESSED_RGBA_S3TC_DXT1_EXT, RGBA, s3tc(S3tcAlpha::PunchThrough), &[]),
    (COMPRESSED_RGBA_S3TC_DXT3_EXT, RGBA, s3tc(S3tcAlpha::Explicit), &[]),
    (COMPRESSED_RGBA_S3TC_DXT5_EXT, RGBA, s3tc(S3tcAlpha::Interpolated), &[]),
    (COMPRESSED_SRGB_S3TC_DXT1_EXT, RGB, s3tc_srgb(S3tcAlpha::Opaque), &[]),
    (COMPRESSED_SRGB_ALPHA_S3TC_DXT1_EXT, RGBA, s3tc_srgb(S3tcAlpha::PunchThrough), &[]),
    (COMPRESSED_SRGB_ALPHA_S3TC_DXT3_EXT, RGBA, s3tc_srgb(S3tcAlpha::Explicit), &[]),
    (COMPRESSED_SRGB_ALPHA_S3TC_DXT5_EXT, RGBA, s3tc_srgb(S3tcAlpha::Interpolated), &[]),
    (COMPRESSED_RED_RGTC1_EXT, RED, RgtcR { signed: false }, &[UNSIGNED_BYTE]),
    (COMPRESSED_SIGNED_RED_RGTC1_EXT, RED, RgtcR { signed: true }, &[BYTE]),
    (COMPRESSED_RED_GREEN_RGTC2_EXT, RG, RgtcRg { signed: false }, &[UNSIGNED_BYTE]),
    (COMPRESSED_SIGNED_RED_GREEN_RGTC2_EXT, RG, RgtcRg { signed: true }, &[BYTE]),
    (COMPRESSED_RGBA_BPTC_UNORM_EXT, RGBA, BptcUnorm { srgb: false }, &[UNSIGNED_BYTE]),
    (COMPRESSED_SRGB_ALPHA_BPTC_UNORM_EXT, RGBA, BptcUnorm { srgb: true }, &[UNSIGNED_BYTE]),
    (COMPRESSED_RGB_BPTC_SIGNED_FLOAT_EXT, RGB, BptcFloat { signed: true }, &[FLOAT]),
    (COMPRESSED_RGB_BPTC_UNSIGNED_FLOAT_EXT, RGB, BptcFloat { signed: false }, &[FLOAT]),
];

/// A run of ASTC formats with consecutive enums, one for each block size.
struct AstcRun {
    first: u32,
    blocks: &'static [[u8; 3]],
    srgb: bool,
}

const ASTC: &[AstcRun] = &[
    AstcRun { first: COMPRESSED_RGBA_ASTC_4x4, blocks: &ASTC_BLOCKS_2D, srgb: false },
    AstcRun { first: COMPRESSED_SRGB8_ALPHA8_ASTC_4x4, blocks: &ASTC_BLOCKS_2D, srgb: true },
    AstcRun { first: COMPRESSED_RGBA_ASTC_3x3x3_OES, blocks: &ASTC_BLOCKS_3D, srgb: false },
    AstcRun { first: COMPRESSED_SRGB8_ALPHA8_ASTC_3x3x3_OES, blocks: &ASTC_BLOCKS_3D, srgb: true },
];

/// The base format and the entry format of each kind of palette. The rows are in the order of the
/// enums, which list them for 4-bit indices and then for 8-bit indices.
const PALETTE_ENTRIES: [(u32, Format); 5] = [
    (RGB, Format::Rgb8Unorm),
    (RGBA, Format::Rgba8Unorm),
    (RGB, Format::Rgb565Unorm),
    (RGBA, Format::Rgba4Unorm),
    (RGBA, Format::Rgb5A1Unorm),
];

fn row(name: u32, base: u32, texels: Format, compression: Compression) -> InternalFormat {
    InternalFormat { compression: Some(compression), ..texture_only(name, base, texels, &[]) }
}

/// Returns the formats for which the driver has an encoder.
pub fn encoded() -> impl Iterator<Item = InternalFormat> {
    ENCODED.into_iter().map(|(name, base, format, types)| InternalFormat {
        types,
        ..row(name, base, format.decoded_format(), Compression::Blocks(format))
    })
}

pub fn all() -> impl Iterator<Item = InternalFormat> {
    let astc = ASTC.iter().flat_map(|&AstcRun { first, blocks, srgb }| {
        (first..).zip(blocks).map(move |(name, &block)| (name, RGBA, Astc { block, srgb }))
    });
    let blocks = ETC.into_iter().chain(astc).map(move |(name, base, format)| {
        row(name, base, format.decoded_format(), Compression::Blocks(format))
    });
    let palettes = [4, 8].into_iter().flat_map(|index_bits| {
        PALETTE_ENTRIES.map(|(base, entry)| (base, PaletteFormat { index_bits, entry }))
    });
    let paletted = palettes.zip(PALETTE4_RGB8_OES..).map(|((base, format), name)| {
        row(name, base, format.decoded_format(), Compression::Palette(format))
    });
    blocks.chain(encoded()).chain(paletted)
}

pub fn find(name: u32) -> Option<InternalFormat> {
    all().find(|format| format.name == name)
}
