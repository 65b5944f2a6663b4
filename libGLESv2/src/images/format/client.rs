//! The formats and types of pixels in the application's memory.

use crate::error::Result;
use crate::gl::{self, Name};
use std::fmt;
use tegula_raster::Format::{self, *};

/// The `format` and `type` of a pixel transfer. Each is valid, but they need not go together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClientFormat {
    pub format: u32,
    pub ty: u32,
}

impl ClientFormat {
    pub fn parse(format: u32, ty: u32) -> Result<Self> {
        let is_format = components(format).is_some()
            || matches!(
                format,
                gl::BGRA_EXT | gl::DEPTH_COMPONENT | gl::DEPTH_STENCIL | gl::STENCIL_INDEX
            );
        ensure!(is_format, InvalidEnum, "{} is not a pixel format", Name(format));
        ensure!(datum_bytes(ty).is_some(), InvalidEnum, "{} is not a pixel type", Name(ty));
        Ok(Self { format, ty })
    }

    /// Returns the size of the type, of which an offset into a pixel buffer must be a multiple.
    pub fn datum_bytes(self) -> usize {
        datum_bytes(self.ty).unwrap_or(1)
    }

    /// Returns the layout of one pixel. Alpha and luminance take the channels from red on, as they
    /// do in images.
    pub fn texels(self) -> Result<Format> {
        special_layout(self.format, self.ty)
            .or_else(|| {
                let Components { count, is_integer } = components(self.format)?;
                Some(plain_layouts(self.ty, is_integer)?[count - 1])
            })
            .ok_or_else(|| error!(InvalidOperation, "there are no {self}"))
    }
}

impl fmt::Display for ClientFormat {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} pixels of type {}", Name(self.format), Name(self.ty))
    }
}

/// The components of a pixel format whose order is that of RGBA.
struct Components {
    count: usize,
    is_integer: bool,
}

fn components(format: u32) -> Option<Components> {
    let float = |count| Components { count, is_integer: false };
    let integer = |count| Components { count, is_integer: true };
    Some(match format {
        gl::RED | gl::ALPHA | gl::LUMINANCE => float(1),
        gl::RG | gl::LUMINANCE_ALPHA => float(2),
        gl::RGB | gl::SRGB_EXT => float(3),
        gl::RGBA | gl::SRGB_ALPHA_EXT => float(4),
        gl::RED_INTEGER => integer(1),
        gl::RG_INTEGER => integer(2),
        gl::RGB_INTEGER => integer(3),
        gl::RGBA_INTEGER => integer(4),
        _ => return None,
    })
}

fn datum_bytes(ty: u32) -> Option<usize> {
    Some(match ty {
        gl::UNSIGNED_BYTE | gl::BYTE => 1,
        gl::UNSIGNED_SHORT
        | gl::SHORT
        | gl::HALF_FLOAT
        | gl::HALF_FLOAT_OES
        | gl::UNSIGNED_SHORT_5_6_5
        | gl::UNSIGNED_SHORT_4_4_4_4
        | gl::UNSIGNED_SHORT_5_5_5_1
        | gl::UNSIGNED_SHORT_4_4_4_4_REV_EXT
        | gl::UNSIGNED_SHORT_1_5_5_5_REV_EXT => 2,
        gl::UNSIGNED_INT
        | gl::INT
        | gl::FLOAT
        | gl::UNSIGNED_INT_2_10_10_10_REV
        | gl::UNSIGNED_INT_10F_11F_11F_REV
        | gl::UNSIGNED_INT_5_9_9_9_REV
        | gl::UNSIGNED_INT_24_8
        | gl::FLOAT_32_UNSIGNED_INT_24_8_REV => 4,
        _ => return None,
    })
}

/// Returns the layouts of pixels with one to four components of the type `ty`.
fn plain_layouts(ty: u32, is_integer: bool) -> Option<[Format; 4]> {
    Some(match (ty, is_integer) {
        (gl::UNSIGNED_BYTE, false) => [R8Unorm, Rg8Unorm, Rgb8Unorm, Rgba8Unorm],
        (gl::BYTE, false) => [R8Snorm, Rg8Snorm, Rgb8Snorm, Rgba8Snorm],
        (gl::UNSIGNED_SHORT, false) => [R16Unorm, Rg16Unorm, Rgb16Unorm, Rgba16Unorm],
        (gl::SHORT, false) => [R16Snorm, Rg16Snorm, Rgb16Snorm, Rgba16Snorm],
        (gl::HALF_FLOAT | gl::HALF_FLOAT_OES, false) => {
            [R16Float, Rg16Float, Rgb16Float, Rgba16Float]
        }
        (gl::FLOAT, false) => [R32Float, Rg32Float, Rgb32Float, Rgba32Float],
        (gl::UNSIGNED_BYTE, true) => [R8Uint, Rg8Uint, Rgb8Uint, Rgba8Uint],
        (gl::BYTE, true) => [R8Sint, Rg8Sint, Rgb8Sint, Rgba8Sint],
        (gl::UNSIGNED_SHORT, true) => [R16Uint, Rg16Uint, Rgb16Uint, Rgba16Uint],
        (gl::SHORT, true) => [R16Sint, Rg16Sint, Rgb16Sint, Rgba16Sint],
        (gl::UNSIGNED_INT, true) => [R32Uint, Rg32Uint, Rgb32Uint, Rgba32Uint],
        (gl::INT, true) => [R32Sint, Rg32Sint, Rgb32Sint, Rgba32Sint],
        _ => return None,
    })
}

/// Returns the layout of packed, BGRA, depth and stencil pixels.
fn special_layout(format: u32, ty: u32) -> Option<Format> {
    Some(match (format, ty) {
        (gl::BGRA_EXT, gl::UNSIGNED_BYTE) => Bgra8Unorm,
        (gl::RGB, gl::UNSIGNED_SHORT_5_6_5) => Rgb565Unorm,
        (gl::RGBA, gl::UNSIGNED_SHORT_4_4_4_4) => Rgba4Unorm,
        (gl::RGBA, gl::UNSIGNED_SHORT_5_5_5_1) => Rgb5A1Unorm,
        (gl::RGB, gl::UNSIGNED_INT_2_10_10_10_REV) => Rgb10X2Unorm,
        (gl::RGBA, gl::UNSIGNED_INT_2_10_10_10_REV) => Rgb10A2Unorm,
        (gl::RGBA_INTEGER, gl::UNSIGNED_INT_2_10_10_10_REV) => Rgb10A2Uint,
        (gl::RGB, gl::UNSIGNED_INT_10F_11F_11F_REV) => Rg11B10Float,
        (gl::RGB, gl::UNSIGNED_INT_5_9_9_9_REV) => Rgb9E5Float,
        (gl::DEPTH_COMPONENT, gl::UNSIGNED_SHORT) => Depth16,
        (gl::DEPTH_COMPONENT, gl::UNSIGNED_INT) => Depth32,
        (gl::DEPTH_COMPONENT, gl::FLOAT) => Depth32Float,
        (gl::DEPTH_STENCIL, gl::UNSIGNED_INT_24_8) => Depth24Stencil8,
        (gl::DEPTH_STENCIL, gl::FLOAT_32_UNSIGNED_INT_24_8_REV) => Depth32FloatStencil8,
        (gl::STENCIL_INDEX, gl::UNSIGNED_BYTE) => Stencil8,
        _ => return None,
    })
}
