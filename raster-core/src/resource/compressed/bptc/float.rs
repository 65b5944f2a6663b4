//! Blocks of RGB half floats. They interpolate the floats' bits, which is nearly logarithmic.

use super::float_modes::{Bc6hMode, MODES};
use super::{BitReader, BitWriter, Partition, choose_indices, interpolate};
use crate::resource::compressed::fit::farthest_pair;
use crate::resource::compressed::sign_extend;
use std::array::from_fn;

const HALF_SIGN: i32 = 0x8000;
const LARGEST_HALF: i32 = 0x7bff;

/// Spreads a channel over sixteen bits, so that its extremes become those of sixteen bits.
fn widen(value: i32, bits: u32, signed: bool) -> i32 {
    let magnitude_bits = bits - u32::from(signed);
    let full = if signed { 0x7fff } else { 0xffff };
    match value.abs() {
        _ if bits == 16 => value,
        magnitude if magnitude >= (1 << magnitude_bits) - 1 => full * value.signum(),
        magnitude => (((2 * magnitude + 1) << 15) >> bits) * value.signum(),
    }
}

/// Returns the magnitude of the half float for an interpolated value.
fn narrow(value: i32, signed: bool) -> i32 {
    (value.abs() * 31) >> if signed { 5 } else { 6 }
}

fn take_endpoints(mode: &Bc6hMode, reader: &mut BitReader, signed: bool) -> [[i32; 3]; 4] {
    let mut stored = [[0; 3]; 4];
    for &([endpoint, channel], last, first) in mode.fields {
        let count = u32::from(last.abs_diff(first)) + 1;
        let bits = reader.take(count);
        let bits = if first <= last { bits } else { bits.reverse_bits() >> (32 - count) };
        stored[usize::from(endpoint)][usize::from(channel)] |= (bits << first.min(last)) as i32;
    }
    from_fn(|endpoint| {
        from_fn(|channel| {
            let (mut value, bits) = (stored[endpoint][channel], mode.other_bits[channel]);
            if endpoint > 0 && bits < mode.base_bits {
                value =
                    (stored[0][channel] + sign_extend(value, bits)) & ((1 << mode.base_bits) - 1);
            }
            let value = if signed { sign_extend(value, mode.base_bits) } else { value };
            widen(value, mode.base_bits, signed)
        })
    })
}

/// Decodes a block to half floats. The fourth channel is padding. Reserved modes are black.
pub fn decode(block: u128, signed: bool) -> [[u16; 4]; 16] {
    let mut reader = BitReader(block);
    let number = reader.take(if block & 2 == 0 { 2 } else { 5 });
    let Some(mode) = MODES.iter().find(|mode| mode.number == number) else { return [[0; 4]; 16] };
    let endpoints = take_endpoints(mode, &mut reader, signed);
    let (partition, index_bits) = match number & 3 {
        3 => (Partition::WHOLE, 4),
        _ => (Partition { subsets: 2, number: reader.take(5) as usize }, 3),
    };
    let weights = reader.take_weights(index_bits, partition);
    from_fn(|texel| {
        let [from, to] = endpoints.as_chunks().0[partition.subset_of(texel)];
        let [red, green, blue] = from_fn(|channel| {
            let value = interpolate(from[channel], to[channel], weights[texel]);
            (narrow(value, signed) | if value < 0 { HALF_SIGN } else { 0 }) as u16
        });
        [red, green, blue, 0]
    })
}

/// Encodes a block from the bits of half floats, in mode 3, whose two endpoints may lie anywhere.
pub fn encode(texels: [[i32; 4]; 16], signed: bool) -> u128 {
    const BITS: u32 = 10;
    let ordered = |half: i32| {
        let magnitude = (half & !HALF_SIGN).min(LARGEST_HALF);
        if half & HALF_SIGN == 0 { magnitude } else { -magnitude * i32::from(signed) }
    };
    let colors = texels.map(|[red, green, blue, _]| [red, green, blue].map(ordered));
    let step = if signed { 62 } else { 31 };
    let mut ends = farthest_pair(&colors).map(|end| end.map(|value| value / step));
    let indices = choose_indices(&colors, &mut ends, 4, |from, to, weight| {
        let value = interpolate(widen(from, BITS, signed), widen(to, BITS, signed), weight);
        narrow(value, signed) * value.signum()
    });

    let mut writer = BitWriter::default();
    writer.put(3, 5);
    ends.as_flattened().iter().for_each(|&channel| writer.put(channel, BITS));
    writer.put_indices(indices, 4);
    writer.block
}
