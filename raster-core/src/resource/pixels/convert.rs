//! Copies pixels from one format to another.

use super::copy::TexelConversion;
use super::row::Columns;
use super::{Pixels, PixelsMut};
use crate::base::Rect;
use crate::resource::Swizzle;

/// Copies the width and height that both views have. Component `n` of the target gets `swizzle[n]`
/// of the source's RGBA. Depth is red, and is clamped; stencil is copied, or zero if the source has
/// none.
///
/// sRGB values are taken as stored, as GL's pixel transfers do: no curve is applied.
pub fn convert(source: Pixels, target: PixelsMut, swizzle: [Swizzle; 4]) {
    convert_rows(source, target, swizzle, RowOrder::Same);
}

/// Copies as [`convert`] does, but with the rows in reverse order, as window systems keep them.
pub fn convert_flipped(source: Pixels, target: PixelsMut) {
    convert_rows(source, target, Swizzle::IDENTITY, RowOrder::Reversed);
}

#[derive(Clone, Copy, PartialEq)]
enum RowOrder {
    Same,
    Reversed,
}

fn convert_rows(source: Pixels, target: PixelsMut, swizzle: [Swizzle; 4], order: RowOrder) {
    let (from, to) = (source.format.without_srgb(), target.format.without_srgb());
    let conversion = match from.depth_bits() {
        32 => TexelConversion::through_rgba(from, to, swizzle),
        _ => TexelConversion::new(from, to, swizzle),
    };
    let target = target.crop(Rect::sized(0, 0, source.width, source.height));
    target.for_each_row(&|y, row| {
        let y = if order == RowOrder::Reversed { source.height as usize - 1 - y } else { y };
        conversion.copy_row(&source.bytes[y * source.row_stride..], &Columns::Consecutive(0), row);
    });
}
