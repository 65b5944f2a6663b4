//! How an X server lays out the pixels of a drawable.

use tegula_raster::Format;
use x11rb::protocol::xproto::{ImageOrder, Setup, VisualClass};

/// The format of a true-colour drawable of `depth`, if it is one that we can write.
pub fn format(setup: &Setup, depth: u8) -> Option<Format> {
    let bits = setup.pixmap_formats.iter().find(|format| format.depth == depth)?.bits_per_pixel;
    let depths = setup.roots.iter().flat_map(|screen| &screen.allowed_depths);
    let red_mask = depths
        .filter(|allowed| allowed.depth == depth)
        .flat_map(|allowed| &allowed.visuals)
        .find(|visual| visual.class == VisualClass::TRUE_COLOR)
        .map(|visual| visual.red_mask);
    match (depth, bits, red_mask) {
        _ if setup.image_byte_order != ImageOrder::LSB_FIRST => None,
        (24, 32, Some(0xFF_0000) | None) => Some(Format::Bgrx8Unorm),
        (32, 32, Some(0xFF_0000) | None) => Some(Format::Bgra8Unorm),
        (24, 32, Some(0xFF)) => Some(Format::Rgbx8Unorm),
        (32, 32, Some(0xFF)) => Some(Format::Rgba8Unorm),
        (16, 16, Some(0xF800) | None) => Some(Format::Rgb565Unorm),
        _ => None,
    }
}

/// Rows are padded to 32 bits.
pub fn row_stride(format: Format, width: u32) -> usize {
    (width as usize * format.texel_bytes()).next_multiple_of(4)
}

pub fn without_alpha(format: Format) -> Format {
    match format {
        Format::Rgba8Unorm | Format::Rgba8Srgb => Format::Rgbx8Unorm,
        other => other,
    }
}
