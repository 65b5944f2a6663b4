//! BPTC blocks (EXT_texture_compression_bptc), which Direct3D calls BC7 and BC6H.
//!
//! [`unorm`] and [`float`] each decode and encode one of the two. They share the [`partition`]
//! tables, and the bit streams and interpolation in this file.

pub mod float;
mod float_modes;
mod partition;
pub mod unorm;

use super::fit::nearest;
use partition::Partition;
use std::array::from_fn;

/// What is left of a block, read from the lowest bit on.
struct BitReader(u128);

impl BitReader {
    fn take(&mut self, count: u32) -> u32 {
        let value = self.0 as u32 & ((1 << count) - 1);
        self.0 >>= count;
        value
    }

    /// Reads an index of `bits` for each texel, and gives the weights that they select.
    fn take_weights(&mut self, bits: u32, partition: Partition) -> [i32; 16] {
        let anchors = u32::from(partition.anchors());
        from_fn(|texel| weights(bits)[self.take(bits - (anchors >> texel & 1)) as usize].into())
    }
}

#[derive(Default)]
struct BitWriter {
    block: u128,
    position: u32,
}

impl BitWriter {
    fn put(&mut self, value: i32, count: u32) {
        self.block |= ((value & ((1 << count) - 1)) as u128) << self.position;
        self.position += count;
    }

    fn put_indices(&mut self, indices: [usize; 16], bits: u32) {
        for (texel, index) in indices.into_iter().enumerate() {
            self.put(index as i32, bits - u32::from(texel == 0));
        }
    }
}

/// The shares of the second endpoint, in 64ths, for indices of two to four bits.
fn weights(bits: u32) -> &'static [u8] {
    match bits {
        2 => &[0, 21, 43, 64],
        3 => &[0, 9, 18, 27, 37, 46, 55, 64],
        _ => &[0, 4, 9, 13, 17, 21, 26, 30, 34, 38, 43, 47, 51, 55, 60, 64],
    }
}

fn interpolate(first: i32, second: i32, weight: i32) -> i32 {
    (first * (64 - weight) + second * weight + 32) >> 6
}

/// Returns the best indices for a block of one subset, where `value` decodes a channel from its
/// endpoints and a weight. The endpoints trade places if the first index would need its top bit.
fn choose_indices<const CHANNELS: usize>(
    texels: &[[i32; CHANNELS]; 16],
    ends: &mut [[i32; CHANNELS]; 2],
    bits: u32,
    value: impl Fn(i32, i32, i32) -> i32,
) -> [usize; 16] {
    let mut palette = [[0; CHANNELS]; 16];
    for (entry, &weight) in palette.iter_mut().zip(weights(bits)) {
        *entry = from_fn(|channel| value(ends[0][channel], ends[1][channel], weight.into()));
    }
    let count = 1 << bits;
    let indices = texels.map(|texel| nearest(&palette[..count], texel));
    if indices[0] < count / 2 {
        return indices;
    }
    ends.reverse();
    indices.map(|index| count - 1 - index)
}
