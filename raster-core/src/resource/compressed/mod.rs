//! Compressed textures, which are decoded when they are uploaded. Any bytes are safe to decode.
//!
//! [`decode`] walks the blocks of a [`CompressedFormat`], and each family of formats has a file
//! that decodes one block. [`encode()`] does the reverse for the families that have an encoder, and
//! `fit` has what those encoders share. Paletted textures have no blocks: see [`PaletteFormat`].

mod astc;
mod bptc;
mod eac;
mod encode;
mod etc2;
mod fit;
mod formats;
mod palette;
mod rgtc;
mod s3tc;
#[cfg(test)]
mod tests;

pub use encode::encode;
pub use formats::{ASTC_BLOCKS_2D, ASTC_BLOCKS_3D, CompressedFormat};
pub use palette::PaletteFormat;
pub use s3tc::S3tcAlpha;

use crate::base::{FloatMode, workers};
use crate::resource::ImageWriter;
use crate::simd::LANES;
use bytemuck::{bytes_of, pod_read_unaligned};
use smallvec::SmallVec;

/// Decodes the blocks that cover `extent` into `target`, from the texel and layer `origin` on.
///
/// The target has the [decoded format](CompressedFormat::decoded_format). For ASTC without sRGB it
/// may also be `Rgba8Unorm` or `Rgb9E5Float`, which selects that decode mode. The region lies
/// inside the image, and `data` has [`CompressedFormat::data_bytes`] bytes.
pub fn decode(
    format: CompressedFormat,
    data: &[u8],
    origin: [u32; 3],
    extent: [u32; 3],
    target: &mut ImageWriter,
) {
    let texel_format = target.layout.format;
    let mut each_block =
        |decoder: BlockDecoder| decode_blocks(format, data, origin, extent, target, decoder);
    let half =
        |block: &[u8], index: usize| u64::from_be(pod_read_unaligned(&block[8 * index..][..8]));
    let put = |bytes: &[u8], texels: &mut BlockTexels| texels[..bytes.len()].copy_from_slice(bytes);
    match format {
        CompressedFormat::Etc2Rgb { .. } => each_block(&|block, texels| {
            put(bytes_of(&etc2::decode_opaque(half(block, 0))), texels);
        }),
        CompressedFormat::Etc2PunchThrough { .. } => each_block(&|block, texels| {
            put(bytes_of(&etc2::decode_punch_through(half(block, 0))), texels);
        }),
        CompressedFormat::Etc2Rgba { .. } => each_block(&|block, texels| {
            let mut colors = etc2::decode_opaque(half(block, 1));
            for (color, alpha) in colors.iter_mut().zip(eac::decode_alpha(half(block, 0))) {
                color[3] = alpha;
            }
            put(bytes_of(&colors), texels);
        }),
        CompressedFormat::EacR { signed } => each_block(&|block, texels| {
            put(bytes_of(&eac::decode_channel(half(block, 0), signed)), texels);
        }),
        CompressedFormat::EacRg { signed } => each_block(&|block, texels| {
            let [red, green] = [0, 1].map(|index| eac::decode_channel(half(block, index), signed));
            put(bytes_of(&interleave(red, green)), texels);
        }),
        CompressedFormat::S3tc { alpha, .. } => each_block(&|block, texels| {
            put(bytes_of(&s3tc::decode(little_endian(block), alpha)), texels);
        }),
        CompressedFormat::RgtcR { signed } => each_block(&|block, texels| {
            put(&rgtc::decode(little_endian(block) as u64, signed), texels);
        }),
        CompressedFormat::RgtcRg { signed } => each_block(&|block, texels| {
            let [red, green] =
                [0, 64].map(|low| rgtc::decode((little_endian(block) >> low) as u64, signed));
            put(bytes_of(&interleave(red, green)), texels);
        }),
        CompressedFormat::BptcUnorm { .. } => each_block(&|block, texels| {
            put(bytes_of(&bptc::unorm::decode(little_endian(block))), texels);
        }),
        CompressedFormat::BptcFloat { signed } => each_block(&|block, texels| {
            put(bytes_of(&bptc::float::decode(little_endian(block), signed)), texels);
        }),
        CompressedFormat::Astc { .. } => {
            let decoder = astc::Decoder::new(format.block_extent(), texel_format);
            each_block(&|block, texels| {
                decoder.decode(u128::from_le(pod_read_unaligned(block)), texels)
            });
        }
    }
}

/// The texels of one block, ordered by x, then y, then z. There is room for the largest block, in
/// whole vectors of half floats.
type BlockTexels = [u8; (6 * 6 * 6_usize).next_multiple_of(LANES) * 8];
type BlockDecoder<'a> = &'a (dyn Fn(&[u8], &mut BlockTexels) + Sync);

/// From this many blocks on, the work is worth waking other threads for.
const PARALLEL_BLOCKS: usize = 1024;

fn decode_blocks(
    format: CompressedFormat,
    data: &[u8],
    origin: [u32; 3],
    extent: [u32; 3],
    target: &mut ImageWriter,
    decoder: BlockDecoder,
) {
    if extent.contains(&0) {
        return;
    }
    let layout = target.layout;
    let (size, stride) = (layout.format.texel_bytes(), layout.row_bytes());
    let [left, bottom, first_layer] = origin.map(|value| value as usize);
    let [width, height, layers] = extent.map(|value| value as usize);
    let [block_width, block_height, block_depth] =
        format.block_extent().map(|value| value as usize);
    let block_row_bytes = block_width * size;

    // Each of `bands` is the image rows that a row of blocks covers in one layer.
    let decode_row = |(blocks, mut bands): (&[u8], SmallVec<[&mut [u8]; 6]>)| {
        let mut texels = [0; size_of::<BlockTexels>()];
        for (column, block) in blocks.chunks_exact(format.block_bytes()).enumerate() {
            decoder(block, &mut texels);
            let x = column * block_width;
            let (start, visible) = ((left + x) * size, block_width.min(width - x) * size);
            for (z, band) in bands.iter_mut().enumerate() {
                for (y, row) in band.chunks_mut(stride).enumerate() {
                    let decoded = &texels[(z * block_height + y) * block_row_bytes..];
                    row[start..][..visible].copy_from_slice(&decoded[..visible]);
                }
            }
        }
    };

    let _mode = FloatMode::enter();
    let (columns, rows) = (width.div_ceil(block_width), height.div_ceil(block_height));
    let plane_bytes = layout.plane_bytes();
    let planes = &mut target.bytes_mut()[first_layer * plane_bytes..][..layers * plane_bytes];
    let slabs = data.chunks_exact(rows * columns * format.block_bytes());
    for (slab, planes) in slabs.zip(planes.chunks_mut(block_depth * plane_bytes)) {
        let mut bands: Vec<_> = planes
            .chunks_mut(plane_bytes)
            .map(|plane| {
                plane[bottom * stride..][..height * stride].chunks_mut(block_height * stride)
            })
            .collect();
        let block_rows = slab
            .chunks_exact(columns * format.block_bytes())
            .map(|blocks| (blocks, bands.iter_mut().filter_map(Iterator::next).collect()));
        if rows * columns < PARALLEL_BLOCKS {
            block_rows.for_each(decode_row);
        } else {
            workers::for_each(block_rows, decode_row);
        }
    }
}

fn interleave<T: Copy>(red: [T; 16], green: [T; 16]) -> [[T; 2]; 16] {
    std::array::from_fn(|texel| [red[texel], green[texel]])
}

/// Reads a little-endian number of up to sixteen bytes.
#[inline]
fn little_endian(bytes: &[u8]) -> u128 {
    let mut padded = [0; 16];
    padded[..bytes.len()].copy_from_slice(bytes);
    u128::from_le_bytes(padded)
}

/// Divides to the nearest integer, with halves away from zero. `divisor` must be positive.
#[inline]
const fn divide_rounding(dividend: i32, divisor: i32) -> i32 {
    (2 * dividend + divisor * dividend.signum()) / (2 * divisor)
}

/// Returns `count` bits from bit `low` on.
#[inline]
const fn field(bits: u64, low: u32, count: u32) -> i32 {
    (bits >> low & ((1 << count) - 1)) as i32
}

#[inline]
const fn sign_extend(value: i32, bits: u32) -> i32 {
    value << (32 - bits) >> (32 - bits)
}
