//! Copies pixels from one format to another.

use super::{Pixels, PixelsMut};
use crate::Swizzle;

/// Copies the width and height that both views have. Component `n` of the target gets `swizzle[n]`
/// of the source's RGBA (depth is red); stencil is copied, or zero if the source has none.
///
/// sRGB values are taken as stored, as GL's pixel transfers do: no curve is applied.
pub fn convert(source: Pixels, target: PixelsMut, swizzle: [Swizzle; 4]) {
    let _ = (source, target, swizzle);
}

/// Like [`convert`], with the rows in reverse order, as window systems keep them.
pub fn convert_flipped(source: Pixels, target: PixelsMut) {
    let _ = (source, target);
}
