//! The table of uncompressed formats (ES 3.2 tables 8.2, 8.3, 8.10 and 8.11, and extensions).

use super::InternalFormat;
use crate::gl::*;
use tegula_raster::Format::{self, *};

/// Makes the row of a format that can be sampled but not rendered to.
pub const fn texture_only(
    name: u32,
    base: u32,
    texels: Format,
    types: &'static [u32],
) -> InternalFormat {
    InternalFormat { name, sized: name, base, texels, compression: None, types, renderable: false }
}

/// Makes the row of a format that can be both sampled and rendered to.
const fn renderable(name: u32, base: u32, texels: Format, types: &'static [u32]) -> InternalFormat {
    InternalFormat { renderable: true, ..texture_only(name, base, texels, types) }
}

const HALF_OR_FLOAT: &[u32] = &[HALF_FLOAT, FLOAT];
const UINT_2_10_10_10: u32 = UNSIGNED_INT_2_10_10_10_REV;

/// The sized formats. A row has the internal format, the base format, the stored format and the
/// pixel types that uploads accept.
#[rustfmt::skip]
pub const SIZED: &[InternalFormat] = &[
    renderable(R8, RED, R8Unorm, &[UNSIGNED_BYTE]),
    renderable(RG8, RG, Rg8Unorm, &[UNSIGNED_BYTE]),
    renderable(RGB565, RGB, Rgb565Unorm, &[UNSIGNED_SHORT_5_6_5, UNSIGNED_BYTE, UINT_2_10_10_10]),
    renderable(RGB8, RGB, Rgbx8Unorm, &[UNSIGNED_BYTE, UINT_2_10_10_10]),
    texture_only(RGB10_EXT, RGB, Rgb10X2Unorm, &[UINT_2_10_10_10]),
    renderable(RGBA4, RGBA, Rgba4Unorm, &[UNSIGNED_SHORT_4_4_4_4, UNSIGNED_BYTE]),
    renderable(RGB5_A1, RGBA, Rgb5A1Unorm, &[UNSIGNED_SHORT_5_5_5_1, UNSIGNED_BYTE, UINT_2_10_10_10]),
    renderable(RGBA8, RGBA, Rgba8Unorm, &[UNSIGNED_BYTE]),
    renderable(RGB10_A2, RGBA, Rgb10A2Unorm, &[UINT_2_10_10_10]),
    renderable(BGRA8_EXT, RGBA, Bgra8Unorm, &[UNSIGNED_BYTE]),
    renderable(R16_EXT, RED, R16Unorm, &[UNSIGNED_SHORT]),
    renderable(RG16_EXT, RG, Rg16Unorm, &[UNSIGNED_SHORT]),
    texture_only(RGB16_EXT, RGB, Rgbx16Unorm, &[UNSIGNED_SHORT]),
    renderable(RGBA16_EXT, RGBA, Rgba16Unorm, &[UNSIGNED_SHORT]),

    texture_only(SR8_EXT, RED, R8Srgb, &[UNSIGNED_BYTE]),
    texture_only(SRG8_EXT, RG, Rg8Srgb, &[UNSIGNED_BYTE]),
    texture_only(SRGB8, RGB, Rgbx8Srgb, &[UNSIGNED_BYTE]),
    renderable(SRGB8_ALPHA8, RGBA, Rgba8Srgb, &[UNSIGNED_BYTE]),

    renderable(R8_SNORM, RED, R8Snorm, &[BYTE]),
    renderable(RG8_SNORM, RG, Rg8Snorm, &[BYTE]),
    texture_only(RGB8_SNORM, RGB, Rgbx8Snorm, &[BYTE]),
    renderable(RGBA8_SNORM, RGBA, Rgba8Snorm, &[BYTE]),
    renderable(R16_SNORM_EXT, RED, R16Snorm, &[SHORT]),
    renderable(RG16_SNORM_EXT, RG, Rg16Snorm, &[SHORT]),
    texture_only(RGB16_SNORM_EXT, RGB, Rgbx16Snorm, &[SHORT]),
    renderable(RGBA16_SNORM_EXT, RGBA, Rgba16Snorm, &[SHORT]),

    renderable(R16F, RED, R16Float, HALF_OR_FLOAT),
    renderable(RG16F, RG, Rg16Float, HALF_OR_FLOAT),
    renderable(RGB16F, RGB, Rgbx16Float, HALF_OR_FLOAT),
    renderable(RGBA16F, RGBA, Rgba16Float, HALF_OR_FLOAT),
    renderable(R32F, RED, R32Float, &[FLOAT]),
    renderable(RG32F, RG, Rg32Float, &[FLOAT]),
    texture_only(RGB32F, RGB, Rgbx32Float, &[FLOAT]),
    renderable(RGBA32F, RGBA, Rgba32Float, &[FLOAT]),
    renderable(R11F_G11F_B10F, RGB, Rg11B10Float, &[UNSIGNED_INT_10F_11F_11F_REV, HALF_FLOAT, FLOAT]),
    texture_only(RGB9_E5, RGB, Rgb9E5Float, &[UNSIGNED_INT_5_9_9_9_REV, HALF_FLOAT, FLOAT]),

    renderable(R8UI, RED, R8Uint, &[UNSIGNED_BYTE]),
    renderable(RG8UI, RG, Rg8Uint, &[UNSIGNED_BYTE]),
    texture_only(RGB8UI, RGB, Rgbx8Uint, &[UNSIGNED_BYTE]),
    renderable(RGBA8UI, RGBA, Rgba8Uint, &[UNSIGNED_BYTE]),
    renderable(R16UI, RED, R16Uint, &[UNSIGNED_SHORT]),
    renderable(RG16UI, RG, Rg16Uint, &[UNSIGNED_SHORT]),
    texture_only(RGB16UI, RGB, Rgbx16Uint, &[UNSIGNED_SHORT]),
    renderable(RGBA16UI, RGBA, Rgba16Uint, &[UNSIGNED_SHORT]),
    renderable(R32UI, RED, R32Uint, &[UNSIGNED_INT]),
    renderable(RG32UI, RG, Rg32Uint, &[UNSIGNED_INT]),
    texture_only(RGB32UI, RGB, Rgbx32Uint, &[UNSIGNED_INT]),
    renderable(RGBA32UI, RGBA, Rgba32Uint, &[UNSIGNED_INT]),
    renderable(RGB10_A2UI, RGBA, Rgb10A2Uint, &[UINT_2_10_10_10]),

    renderable(R8I, RED, R8Sint, &[BYTE]),
    renderable(RG8I, RG, Rg8Sint, &[BYTE]),
    texture_only(RGB8I, RGB, Rgbx8Sint, &[BYTE]),
    renderable(RGBA8I, RGBA, Rgba8Sint, &[BYTE]),
    renderable(R16I, RED, R16Sint, &[SHORT]),
    renderable(RG16I, RG, Rg16Sint, &[SHORT]),
    texture_only(RGB16I, RGB, Rgbx16Sint, &[SHORT]),
    renderable(RGBA16I, RGBA, Rgba16Sint, &[SHORT]),
    renderable(R32I, RED, R32Sint, &[INT]),
    renderable(RG32I, RG, Rg32Sint, &[INT]),
    texture_only(RGB32I, RGB, Rgbx32Sint, &[INT]),
    renderable(RGBA32I, RGBA, Rgba32Sint, &[INT]),

    texture_only(ALPHA8_EXT, ALPHA, R8Unorm, &[UNSIGNED_BYTE]),
    texture_only(ALPHA16F_EXT, ALPHA, R16Float, HALF_OR_FLOAT),
    texture_only(ALPHA32F_EXT, ALPHA, R32Float, &[FLOAT]),
    texture_only(LUMINANCE8_EXT, LUMINANCE, R8Unorm, &[UNSIGNED_BYTE]),
    texture_only(LUMINANCE16F_EXT, LUMINANCE, R16Float, HALF_OR_FLOAT),
    texture_only(LUMINANCE32F_EXT, LUMINANCE, R32Float, &[FLOAT]),
    texture_only(LUMINANCE8_ALPHA8_EXT, LUMINANCE_ALPHA, Rg8Unorm, &[UNSIGNED_BYTE]),
    texture_only(LUMINANCE4_ALPHA4_OES, LUMINANCE_ALPHA, Rg8Unorm, &[UNSIGNED_BYTE]),
    texture_only(LUMINANCE_ALPHA16F_EXT, LUMINANCE_ALPHA, Rg16Float, HALF_OR_FLOAT),
    texture_only(LUMINANCE_ALPHA32F_EXT, LUMINANCE_ALPHA, Rg32Float, &[FLOAT]),

    renderable(DEPTH_COMPONENT16, DEPTH_COMPONENT, Depth16, &[UNSIGNED_SHORT, UNSIGNED_INT]),
    renderable(DEPTH_COMPONENT24, DEPTH_COMPONENT, Depth24, &[UNSIGNED_INT]),
    renderable(DEPTH_COMPONENT32F, DEPTH_COMPONENT, Depth32Float, &[FLOAT]),
    renderable(DEPTH24_STENCIL8, DEPTH_STENCIL, Depth24Stencil8, &[UNSIGNED_INT_24_8]),
    renderable(DEPTH32F_STENCIL8, DEPTH_STENCIL, Depth32FloatStencil8, &[FLOAT_32_UNSIGNED_INT_24_8_REV]),
    renderable(STENCIL_INDEX8, STENCIL_INDEX, Stencil8, &[UNSIGNED_BYTE]),
];

/// The unsized formats (ES 3.2 table 8.9, and extensions). A row has the unsized format, the pixel
/// type, and the effective format that the two select. For each base format, smaller sizes come
/// first.
pub const UNSIZED: &[(u32, u32, u32)] = &[
    (RGBA, UNSIGNED_SHORT_4_4_4_4, RGBA4),
    (RGBA, UNSIGNED_SHORT_5_5_5_1, RGB5_A1),
    (RGBA, UNSIGNED_BYTE, RGBA8),
    (RGBA, UINT_2_10_10_10, RGB10_A2),
    (RGBA, HALF_FLOAT_OES, RGBA16F),
    (RGBA, FLOAT, RGBA32F),
    (RGB, UNSIGNED_SHORT_5_6_5, RGB565),
    (RGB, UNSIGNED_BYTE, RGB8),
    (RGB, UINT_2_10_10_10, RGB10_EXT),
    (RGB, HALF_FLOAT_OES, RGB16F),
    (RGB, FLOAT, RGB32F),
    (RG, UNSIGNED_BYTE, RG8),
    (RG, HALF_FLOAT_OES, RG16F),
    (RG, FLOAT, RG32F),
    (RED, UNSIGNED_BYTE, R8),
    (RED, HALF_FLOAT_OES, R16F),
    (RED, FLOAT, R32F),
    (LUMINANCE_ALPHA, UNSIGNED_BYTE, LUMINANCE8_ALPHA8_EXT),
    (LUMINANCE_ALPHA, HALF_FLOAT_OES, LUMINANCE_ALPHA16F_EXT),
    (LUMINANCE_ALPHA, FLOAT, LUMINANCE_ALPHA32F_EXT),
    (LUMINANCE, UNSIGNED_BYTE, LUMINANCE8_EXT),
    (LUMINANCE, HALF_FLOAT_OES, LUMINANCE16F_EXT),
    (LUMINANCE, FLOAT, LUMINANCE32F_EXT),
    (ALPHA, UNSIGNED_BYTE, ALPHA8_EXT),
    (ALPHA, HALF_FLOAT_OES, ALPHA16F_EXT),
    (ALPHA, FLOAT, ALPHA32F_EXT),
    (BGRA_EXT, UNSIGNED_BYTE, BGRA8_EXT),
    (SRGB_EXT, UNSIGNED_BYTE, SRGB8),
    (SRGB_ALPHA_EXT, UNSIGNED_BYTE, SRGB8_ALPHA8),
    (DEPTH_COMPONENT, UNSIGNED_SHORT, DEPTH_COMPONENT16),
    (DEPTH_COMPONENT, UNSIGNED_INT, DEPTH_COMPONENT24),
    (DEPTH_STENCIL, UNSIGNED_INT_24_8, DEPTH24_STENCIL8),
];
