//! Blocks of RGBA bytes.

use super::{BitReader, BitWriter, Partition, choose_indices, interpolate};
use crate::resource::compressed::fit::farthest_pair;
use std::array::from_fn;

/// Which endpoints have a P-bit: one more bit below all their channels.
#[derive(Clone, Copy, PartialEq, Eq)]
enum PBit {
    Absent,
    PerEndpoint,
    PerSubset,
}

struct Bc7Mode {
    subsets: usize,
    partition_bits: u32,
    color_bits: u32,
    alpha_bits: u32,
    p_bit: PBit,
    /// A mode with a second set of indices also chooses a channel to trade places with alpha.
    index_bits: [u32; 2],
}

const fn mode(
    [subsets, partition_bits]: [u32; 2],
    [color_bits, alpha_bits]: [u32; 2],
    p_bit: PBit,
    index_bits: [u32; 2],
) -> Bc7Mode {
    Bc7Mode { subsets: subsets as usize, partition_bits, color_bits, alpha_bits, p_bit, index_bits }
}

const MODES: [Bc7Mode; 8] = [
    mode([3, 4], [4, 0], PBit::PerEndpoint, [3, 0]),
    mode([2, 6], [6, 0], PBit::PerSubset, [3, 0]),
    mode([3, 6], [5, 0], PBit::Absent, [2, 0]),
    mode([2, 6], [7, 0], PBit::PerEndpoint, [2, 0]),
    mode([1, 0], [5, 6], PBit::Absent, [2, 3]),
    mode([1, 0], [7, 8], PBit::Absent, [2, 2]),
    mode([1, 0], [7, 7], PBit::PerEndpoint, [4, 0]),
    mode([2, 6], [5, 5], PBit::PerEndpoint, [2, 0]),
];

fn widen(value: i32, bits: u32) -> i32 {
    let high = value << (8 - bits);
    high | high >> bits
}

impl Bc7Mode {
    fn take_endpoints(&self, reader: &mut BitReader) -> [[i32; 4]; 6] {
        let sizes = [self.color_bits, self.color_bits, self.color_bits, self.alpha_bits];
        let mut all = [[0; 4]; 6];
        let endpoints = &mut all[..2 * self.subsets];
        for (channel, bits) in sizes.into_iter().enumerate() {
            endpoints.iter_mut().for_each(|end| end[channel] = reader.take(bits) as i32);
        }
        let (low_bits, mut low) = (u32::from(self.p_bit != PBit::Absent), 0);
        for (index, end) in endpoints.iter_mut().enumerate() {
            if self.p_bit != PBit::PerSubset || index % 2 == 0 {
                low = reader.take(low_bits) as i32;
            }
            *end = from_fn(|channel| match sizes[channel] {
                0 => 255,
                bits => widen(end[channel] << low_bits | low, bits + low_bits),
            });
        }
        all
    }
}

/// Decodes a block. The reserved mode gives transparent black.
pub fn decode(block: u128) -> [[u8; 4]; 16] {
    let number = block.trailing_zeros();
    let Some(mode) = MODES.get(number as usize) else { return [[0; 4]; 16] };
    let mut reader = BitReader(block >> (number + 1));
    let partition =
        Partition { subsets: mode.subsets, number: reader.take(mode.partition_bits) as usize };
    let [first_bits, second_bits] = mode.index_bits;
    let rotation = if second_bits == 0 { 0 } else { reader.take(2) as usize };
    let swaps_indices = second_bits > first_bits && reader.take(1) != 0;
    let endpoints = mode.take_endpoints(&mut reader);
    let first = reader.take_weights(first_bits, partition);
    let second = if second_bits == 0 { first } else { reader.take_weights(second_bits, partition) };
    let (color, alpha) = if swaps_indices { (second, first) } else { (first, second) };
    from_fn(|texel| {
        let [from, to] = endpoints.as_chunks().0[partition.subset_of(texel)];
        let weights = [color[texel], color[texel], color[texel], alpha[texel]];
        let mut rgba: [u8; 4] =
            from_fn(|channel| interpolate(from[channel], to[channel], weights[channel]) as u8);
        rgba.swap(3, (rotation + 3) % 4);
        rgba
    })
}

/// Uses mode 5, in which alpha does not depend on colour, and zero and one are exact.
pub fn encode(texels: [[i32; 4]; 16]) -> u128 {
    let (colors, alphas) = (texels.map(|[r, g, b, _]| [r, g, b]), texels.map(|[.., a]| [a]));
    let mut color_ends = farthest_pair(&colors).map(|end| end.map(|byte| byte >> 1));
    let color_indices = choose_indices(&colors, &mut color_ends, 2, |from, to, weight| {
        interpolate(widen(from, 7), widen(to, 7), weight)
    });
    let mut alpha_ends = farthest_pair(&alphas);
    let alpha_indices = choose_indices(&alphas, &mut alpha_ends, 2, interpolate);

    let mut writer = BitWriter::default();
    // These bits select the mode, and no rotation.
    writer.put(1 << 5, 8);
    for channel in 0..3 {
        color_ends.iter().for_each(|end| writer.put(end[channel], 7));
    }
    alpha_ends.iter().for_each(|end| writer.put(end[0], 8));
    writer.put_indices(color_indices, 2);
    writer.put_indices(alpha_indices, 2);
    writer.block
}
