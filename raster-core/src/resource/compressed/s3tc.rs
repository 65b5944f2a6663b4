//! S3TC blocks (EXT_texture_compression_s3tc): four colours on a line, and alpha in one of four
//! ways.

use super::fit::{farthest_pair, nearest, pack};
use super::{divide_rounding, field, rgtc};
use smallvec::SmallVec;
use std::array::from_fn;

/// How an S3TC format stores alpha.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum S3tcAlpha {
    /// DXT1 without alpha.
    Opaque,
    /// DXT1, whose black is transparent.
    PunchThrough,
    /// DXT3: four bits a texel, before the colours.
    Explicit,
    /// DXT5: an RGTC block before the colours.
    Interpolated,
}

impl S3tcAlpha {
    /// Whether alpha takes a further eight bytes.
    pub(super) const fn is_separate(self) -> bool {
        matches!(self, Self::Explicit | Self::Interpolated)
    }
}

/// The lowest bit and the size of red, green and blue in an endpoint.
const CHANNELS: [(u32, u32); 3] = [(11, 5), (5, 6), (0, 5)];

/// Whether the line has three colours, and black is the fourth.
fn has_black(colors: u64, alpha: S3tcAlpha) -> bool {
    !alpha.is_separate() && field(colors, 0, 16) <= field(colors, 16, 16)
}

/// Returns a block's four colours. Each channel is the byte nearest to the exact mixture.
fn palette(colors: u64, alpha: S3tcAlpha) -> [[i32; 3]; 4] {
    let mix = |first: i32, second: i32| {
        CHANNELS.map(|(low, bits)| {
            let sum = first * field(colors, low, bits) + second * field(colors, 16 + low, bits);
            divide_rounding(255 * sum, (first + second) * ((1 << bits) - 1))
        })
    };
    if has_black(colors, alpha) {
        [mix(1, 0), mix(0, 1), mix(1, 1), [0; 3]]
    } else {
        [mix(1, 0), mix(0, 1), mix(2, 1), mix(1, 2)]
    }
}

/// A block of eight bytes is the low half of `block`.
pub(super) fn decode(block: u128, alpha: S3tcAlpha) -> [[u8; 4]; 16] {
    let (low, high) = (block as u64, (block >> 64) as u64);
    let colors = if alpha.is_separate() { high } else { low };
    let indices: [usize; 16] = from_fn(|texel| field(colors, 32 + 2 * texel as u32, 2) as usize);
    let alphas = match alpha {
        S3tcAlpha::PunchThrough if has_black(colors, alpha) => {
            indices.map(|index| if index == 3 { 0 } else { 255 })
        }
        S3tcAlpha::Opaque | S3tcAlpha::PunchThrough => [255; 16],
        S3tcAlpha::Explicit => from_fn(|texel| 17 * field(low, 4 * texel as u32, 4) as u8),
        S3tcAlpha::Interpolated => rgtc::decode_alpha(low),
    };
    let palette = palette(colors, alpha);
    from_fn(|texel| {
        let [red, green, blue] = palette[indices[texel]];
        [red as u8, green as u8, blue as u8, alphas[texel]]
    })
}

pub(super) fn encode(texels: [[i32; 4]; 16], alpha: S3tcAlpha) -> u128 {
    let (colors, alphas) = (u128::from(encode_colors(texels, alpha)), texels.map(|[.., a]| a));
    let alphas = match alpha {
        S3tcAlpha::Opaque | S3tcAlpha::PunchThrough => return colors,
        S3tcAlpha::Explicit => pack(alphas.map(|byte| divide_rounding(byte, 17) as usize), 4),
        S3tcAlpha::Interpolated => rgtc::encode_alpha(alphas),
    };
    colors << 64 | u128::from(alphas)
}

fn encode_colors(texels: [[i32; 4]; 16], alpha: S3tcAlpha) -> u64 {
    let colors = texels.map(|[red, green, blue, opacity]| {
        (alpha != S3tcAlpha::PunchThrough || opacity >= 128).then_some([red, green, blue])
    });
    let visible: SmallVec<[_; 16]> = colors.into_iter().flatten().collect();
    let mut ends = farthest_pair(&visible).map(|color| {
        let quantize = |(byte, (low, bits)): (i32, (u32, u32))| {
            divide_rounding(byte * ((1 << bits) - 1), 255) << low
        };
        color.into_iter().zip(CHANNELS).map(quantize).sum::<i32>() as u64
    });
    // The order of the endpoints says whether there is a transparent entry.
    ends.sort_unstable();
    if visible.len() == colors.len() {
        ends.reverse();
    }
    let ends = ends[0] | ends[1] << 16;
    let palette = palette(ends, alpha);
    let line = &palette[..if has_black(ends, alpha) { 3 } else { 4 }];
    ends | pack(colors.map(|color| color.map_or(3, |color| nearest(line, color))), 2) << 32
}
