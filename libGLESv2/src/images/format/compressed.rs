//! The table of compressed formats.

use super::InternalFormat;
use super::table::sampled;
use crate::gl::*;
use tegula_raster::compressed::ASTC_BLOCKS_2D;
use tegula_raster::compressed::CompressedFormat::{self, *};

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
];

pub fn all() -> impl Iterator<Item = InternalFormat> {
    let astc = ASTC.iter().flat_map(|&(first, blocks, srgb)| {
        (first..).zip(blocks).map(move |(name, &block)| (name, RGBA, Astc { block, srgb }))
    });
    ETC.into_iter().chain(astc).map(|(name, base, compression)| InternalFormat {
        compression: Some(compression),
        ..sampled(name, base, compression.decoded_format(), &[])
    })
}

pub fn find(name: u32) -> Option<InternalFormat> {
    all().find(|format| format.name == name)
}
