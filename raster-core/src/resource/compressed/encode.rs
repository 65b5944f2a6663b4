//! Compresses the pixels that `glTexImage*` is given for an S3TC, RGTC or BPTC image.
//!
//! The encoders are quick and simple. Applications that care for quality compress beforehand.

use super::{CompressedFormat, PARALLEL_BLOCKS, bptc, rgtc, s3tc};
use crate::base::{Rect, workers};
use crate::format::Format;
use crate::resource::{Pixels, PixelsMut, Swizzle, convert};
use std::array::from_fn;

/// The bits of each channel of a block's texels.
type Texels = [[i32; 4]; 16];

/// Fills `blocks` with the blocks that cover `pixels`. ETC2 and ASTC have no encoder, and get
/// zeros.
pub fn encode(format: CompressedFormat, pixels: Pixels, blocks: &mut [u8]) {
    let size = format.block_bytes();
    let encode_row = |(row, y): (&mut [u8], i32)| {
        for (block, x) in row.chunks_exact_mut(size).zip((0..).step_by(4)) {
            let texels = load(pixels.crop(Rect::sized(x, y, 4, 4)), format.decoded_format());
            block.copy_from_slice(&encode_block(format, texels).to_le_bytes()[..size]);
        }
    };
    let is_small = blocks.len() < PARALLEL_BLOCKS * size;
    let row_bytes = pixels.width.div_ceil(4).max(1) as usize * size;
    let rows = blocks.chunks_mut(row_bytes).zip((0..pixels.height as i32).step_by(4));
    if is_small { rows.for_each(encode_row) } else { workers::for_each(rows, encode_row) }
}

/// Converts one block's pixels to `format`. A block that overhangs the image repeats its last
/// column and row.
fn load(pixels: Pixels, format: Format) -> Texels {
    let mut bytes = [0; 16 * 8];
    convert(pixels, PixelsMut::packed(&mut bytes, format, 4, 4), Swizzle::IDENTITY);
    let (info, size) = (format.info(), format.texel_bytes());
    from_fn(|texel| {
        let x = (texel % 4).min(pixels.width as usize - 1);
        let y = (texel / 4).min(pixels.height as usize - 1);
        let bits = super::little_endian(&bytes[(4 * y + x) * size..][..size]) as u64;
        info.channels.map(|channel| super::field(bits, channel.offset.into(), channel.bits.into()))
    })
}

fn encode_block(format: CompressedFormat, texels: Texels) -> u128 {
    let channel =
        |index: usize, signed| u128::from(rgtc::encode(texels.map(|texel| texel[index]), signed));
    match format {
        CompressedFormat::S3tc { alpha, .. } => s3tc::encode(texels, alpha),
        CompressedFormat::RgtcR { signed } => channel(0, signed),
        CompressedFormat::RgtcRg { signed } => channel(0, signed) | channel(1, signed) << 64,
        CompressedFormat::BptcUnorm { .. } => bptc::unorm::encode(texels),
        CompressedFormat::BptcFloat { signed } => bptc::float::encode(texels, signed),
        _ => 0,
    }
}
