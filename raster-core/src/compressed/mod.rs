//! Compressed textures, which are decoded when they are uploaded. Any bytes are safe to decode.

mod astc;
mod eac;
mod etc2;
mod palette;
#[cfg(test)]
mod tests;

pub use palette::PaletteFormat;

use crate::simd::LANES;
use crate::{FloatMode, Format, ImageWriter, workers};
use bytemuck::{bytes_of, pod_read_unaligned};
use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CompressedFormat {
    /// ETC1 too, which is a subset of it.
    Etc2Rgb {
        srgb: bool,
    },
    Etc2PunchThrough {
        srgb: bool,
    },
    Etc2Rgba {
        srgb: bool,
    },
    EacR {
        signed: bool,
    },
    EacRg {
        signed: bool,
    },
    /// `block` is one of [`ASTC_BLOCKS_2D`] or [`ASTC_BLOCKS_3D`].
    Astc {
        block: [u8; 3],
        srgb: bool,
    },
}

/// In the order of their GL enums.
pub const ASTC_BLOCKS_2D: [[u8; 3]; 14] = [
    [4, 4, 1],
    [5, 4, 1],
    [5, 5, 1],
    [6, 5, 1],
    [6, 6, 1],
    [8, 5, 1],
    [8, 6, 1],
    [8, 8, 1],
    [10, 5, 1],
    [10, 6, 1],
    [10, 8, 1],
    [10, 10, 1],
    [12, 10, 1],
    [12, 12, 1],
];

/// In the order of their GL enums.
pub const ASTC_BLOCKS_3D: [[u8; 3]; 10] = [
    [3, 3, 3],
    [4, 3, 3],
    [4, 4, 3],
    [4, 4, 4],
    [5, 4, 4],
    [5, 5, 4],
    [5, 5, 5],
    [6, 5, 5],
    [6, 6, 5],
    [6, 6, 6],
];

impl CompressedFormat {
    /// The width, height and depth of a block, in texels.
    pub const fn block_extent(self) -> [u32; 3] {
        match self {
            Self::Astc { block: [x, y, z], .. } => [x as u32, y as u32, z as u32],
            _ => [4, 4, 1],
        }
    }

    pub const fn block_bytes(self) -> usize {
        match self {
            Self::Etc2Rgb { .. } | Self::Etc2PunchThrough { .. } | Self::EacR { .. } => 8,
            Self::Etc2Rgba { .. } | Self::EacRg { .. } | Self::Astc { .. } => 16,
        }
    }

    /// The size of the blocks that cover a width, a height and layers; `None` on overflow.
    pub fn data_bytes(self, extent: [u32; 3]) -> Option<usize> {
        std::iter::zip(extent, self.block_extent())
            .try_fold(self.block_bytes(), |size, (texels, block)| {
                size.checked_mul(texels.div_ceil(block) as usize)
            })
    }

    /// The image format that holds the decoded texels without loss.
    pub const fn decoded_format(self) -> Format {
        match self {
            Self::Etc2Rgb { srgb: false } => Format::Rgbx8Unorm,
            Self::Etc2Rgb { srgb: true } => Format::Rgbx8Srgb,
            Self::Etc2PunchThrough { srgb: false } | Self::Etc2Rgba { srgb: false } => {
                Format::Rgba8Unorm
            }
            Self::Etc2PunchThrough { srgb: true }
            | Self::Etc2Rgba { srgb: true }
            | Self::Astc { srgb: true, .. } => Format::Rgba8Srgb,
            Self::EacR { signed: false } => Format::R16Unorm,
            Self::EacR { signed: true } => Format::R16Snorm,
            Self::EacRg { signed: false } => Format::Rg16Unorm,
            Self::EacRg { signed: true } => Format::Rg16Snorm,
            Self::Astc { srgb: false, .. } => Format::Rgba16Float,
        }
    }
}

/// Decodes the blocks that cover `extent` into `target`, from the texel and layer `origin` on.
///
/// The target has the [decoded format](CompressedFormat::decoded_format). For ASTC without sRGB it
/// may also be `Rgba8Unorm` or `Rgb9E5Float`, which selects that decode mode. The region lies inside
/// the image, and `data` has [`CompressedFormat::data_bytes`] bytes.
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
            let pairs: [_; 16] = std::array::from_fn(|texel| [red[texel], green[texel]]);
            put(bytes_of(&pairs), texels);
        }),
        CompressedFormat::Astc { .. } => {
            let decoder = astc::Decoder::new(format.block_extent(), texel_format);
            each_block(&|block, texels| {
                decoder.decode(u128::from_le(pod_read_unaligned(block)), texels)
            });
        }
    }
}

/// The texels of one block: x, then y, then z. The largest block, in whole vectors of half floats.
type BlockTexels = [u8; (6 * 6 * 6_usize).next_multiple_of(LANES) * 8];
type BlockDecoder<'a> = &'a (dyn Fn(&[u8], &mut BlockTexels) + Sync);

/// Enough blocks to be worth waking a thread for.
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

/// `count` bits from bit `low` on.
#[inline]
const fn field(bits: u64, low: u32, count: u32) -> i32 {
    (bits >> low & ((1 << count) - 1)) as i32
}

#[inline]
const fn sign_extend(value: i32, bits: u32) -> i32 {
    value << (32 - bits) >> (32 - bits)
}
