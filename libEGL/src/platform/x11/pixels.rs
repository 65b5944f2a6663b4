//! How an X server lays out the pixels of a drawable.

use tegula_raster::Format;
use x11rb::protocol::xproto::{ImageOrder, Screen, Setup, VisualClass, Visualid, Visualtype};

fn visuals(screen: &Screen, depth: u8) -> impl Iterator<Item = &Visualtype> {
    let depths = screen.allowed_depths.iter().filter(move |allowed| allowed.depth == depth);
    depths.flat_map(|allowed| &allowed.visuals)
}

pub fn true_color_visuals(screen: &Screen, depth: u8) -> impl Iterator<Item = &Visualtype> {
    visuals(screen, depth).filter(|visual| visual.class == VisualClass::TRUE_COLOR)
}

/// The format of a drawable, if it is one that we can write. A pixmap has no `visual`, and takes the
/// order of its channels from the first one of its depth.
pub fn format(setup: &Setup, depth: u8, visual: Option<Visualid>) -> Option<Format> {
    let bits = setup.pixmap_formats.iter().find(|format| format.depth == depth)?.bits_per_pixel;
    let mut candidates = setup.roots.iter().flat_map(|screen| visuals(screen, depth));
    let is_the_one = |candidate: &&Visualtype| match visual {
        Some(id) => candidate.visual_id == id,
        None => candidate.class == VisualClass::TRUE_COLOR,
    };
    match (depth, bits, candidates.find(is_the_one).map(|visual| visual.red_mask)) {
        _ if setup.image_byte_order != ImageOrder::LSB_FIRST => None,
        (24, 32, Some(0xFF_0000) | None) => Some(Format::Bgrx8Unorm),
        (32, 32, Some(0xFF_0000) | None) => Some(Format::Bgra8Unorm),
        (24, 32, Some(0xFF)) => Some(Format::Rgbx8Unorm),
        (32, 32, Some(0xFF)) => Some(Format::Rgba8Unorm),
        (30, 32, Some(0x3FF0_0000) | None) => Some(Format::Bgr10X2Unorm),
        (30, 32, Some(0x3FF)) => Some(Format::Rgb10X2Unorm),
        (16, 16, Some(0xF800) | None) => Some(Format::Rgb565Unorm),
        (15, 16, Some(0x7C00) | None) => Some(Format::Xrgb1555Unorm),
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
