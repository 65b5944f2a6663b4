//! RGTC blocks (EXT_texture_compression_rgtc): one channel, which is also the alpha of DXT5.

use super::fit::{farthest_pair, nearest, pack};
use super::{divide_rounding, field, sign_extend};
use std::array::from_fn;

fn palette(block: u64, signed: bool) -> [i32; 8] {
    let (least, most) = if signed { (-127, 127) } else { (0, 255) };
    let stored = [0, 8].map(|low| field(block, low, 8));
    let stored = if signed { stored.map(|byte| sign_extend(byte, 8)) } else { stored };
    let steps = if stored[0] > stored[1] { 7 } else { 5 };
    let [from, to] = stored.map(|end| end.max(least));
    from_fn(|index| match index as i32 {
        0 => from,
        1 => to,
        index if index <= steps => divide_rounding(from * steps + (to - from) * (index - 1), steps),
        6 => least,
        _ => most,
    })
}

/// Decodes the alpha half of a DXT5 block.
pub(super) fn decode_alpha(block: u64) -> [u8; 16] {
    decode(block, false)
}

/// Encodes the alpha half of a DXT5 block.
pub(super) fn encode_alpha(bytes: [i32; 16]) -> u64 {
    encode(bytes, false)
}

/// Decodes a block to unsigned or signed bytes.
pub(super) fn decode(block: u64, signed: bool) -> [u8; 16] {
    let palette = palette(block, signed);
    from_fn(|texel| palette[field(block, 16 + 3 * texel as u32, 3) as usize] as u8)
}

/// Encodes a block from the bits of unsigned or signed bytes.
pub(super) fn encode(bytes: [i32; 16], signed: bool) -> u64 {
    let values = bytes.map(|byte| [if signed { sign_extend(byte, 8).max(-127) } else { byte }]);
    let [[first], [second]] = farthest_pair(&values);
    let ends = u64::from(u16::from_le_bytes([first.max(second) as u8, first.min(second) as u8]));
    let palette = palette(ends, signed).map(|value| [value]);
    ends | pack(values.map(|value| nearest(&palette, value)), 3) << 16
}
