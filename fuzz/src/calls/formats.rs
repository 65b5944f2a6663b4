//! The format and type of pixels that suit an internal format, going by its name.

use crate::registry::ENUMS;
use glow::*;

pub fn format_and_type(internal: u32) -> [u32; 2] {
    match internal {
        RGB565 => [RGB, UNSIGNED_SHORT_5_6_5],
        RGB10_A2 => [RGBA, UNSIGNED_INT_2_10_10_10_REV],
        RGB10_A2UI => [RGBA_INTEGER, UNSIGNED_INT_2_10_10_10_REV],
        R11F_G11F_B10F | RGB9_E5 => [RGB, FLOAT],
        RGB5_A1 | SRGB8_ALPHA8 => [RGBA, UNSIGNED_BYTE],
        DEPTH_COMPONENT16 | DEPTH_COMPONENT24 => [DEPTH_COMPONENT, UNSIGNED_INT],
        DEPTH_COMPONENT32F => [DEPTH_COMPONENT, FLOAT],
        DEPTH24_STENCIL8 => [DEPTH_STENCIL, UNSIGNED_INT_24_8],
        DEPTH32F_STENCIL8 => [DEPTH_STENCIL, FLOAT_32_UNSIGNED_INT_24_8_REV],
        STENCIL_INDEX8 => [STENCIL_INDEX, UNSIGNED_BYTE],
        _ => by_name(ENUMS.iter().find(|it| it.1 == internal).map_or("", |it| it.0)),
    }
}

fn by_name(name: &str) -> [u32; 2] {
    let name = name.trim_end_matches("_EXT").trim_start_matches('S');
    let channels = name.find(char::is_numeric).unwrap_or(4).clamp(1, 4);
    let formats = match name.ends_with('I') {
        true => [RED_INTEGER, RG_INTEGER, RGB_INTEGER, RGBA_INTEGER],
        false => [RED, RG, RGB, RGBA],
    };
    let is_signed = name.ends_with("SNORM") || name.ends_with('I') && !name.ends_with("UI");
    let types = match () {
        () if name.ends_with('F') => [FLOAT; 2],
        () if name.contains("32") => [UNSIGNED_INT, INT],
        () if name.contains("16") => [UNSIGNED_SHORT, SHORT],
        () => [UNSIGNED_BYTE, BYTE],
    };
    [formats[channels - 1], types[usize::from(is_signed)]]
}
