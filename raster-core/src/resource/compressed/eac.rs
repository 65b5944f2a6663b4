//! EAC blocks (ES 3.0 appendix C.1): one channel of 8 or 11 bits.

use super::{field, sign_extend};
use std::array::from_fn;

/// The first half of each row of table C.10. The second half is its bitwise complement.
const MODIFIERS: [[i8; 4]; 16] = [
    [-3, -6, -9, -15],
    [-3, -7, -10, -13],
    [-2, -5, -8, -13],
    [-2, -4, -6, -13],
    [-3, -6, -8, -12],
    [-3, -7, -9, -11],
    [-4, -7, -8, -11],
    [-3, -5, -8, -11],
    [-2, -6, -8, -10],
    [-2, -5, -8, -10],
    [-2, -4, -8, -10],
    [-2, -5, -7, -10],
    [-3, -4, -7, -10],
    [-1, -2, -3, -10],
    [-4, -6, -8, -9],
    [-3, -5, -7, -9],
];

pub(super) fn decode_alpha(block: u64) -> [u8; 16] {
    let (base, multiplier) = (field(block, 56, 8), field(block, 52, 4));
    apply_indices(block, |modifier| (base + modifier * multiplier).clamp(0, 255) as u8)
}

/// Decodes a channel of eleven bits, widened to a 16-bit unorm or snorm.
pub(super) fn decode_channel(block: u64, signed: bool) -> [u16; 16] {
    let (base, multiplier) = (field(block, 56, 8), (8 * field(block, 52, 4)).max(1));
    apply_indices(block, |modifier| {
        if signed {
            let value = 8 * sign_extend(base, 8).max(-127) + modifier * multiplier;
            let magnitude = value.abs().min(1023);
            ((magnitude << 5 | magnitude >> 5) * value.signum()) as u16
        } else {
            let value = (8 * base + 4 + modifier * multiplier).clamp(0, 2047);
            (value << 5 | value >> 6) as u16
        }
    })
}

/// Indices run down the columns, from the most significant bits on.
fn apply_indices<T: Copy>(block: u64, value: impl Fn(i32) -> T) -> [T; 16] {
    let [a, b, c, d] = MODIFIERS[field(block, 48, 4) as usize];
    let palette = [a, b, c, d, !a, !b, !c, !d].map(|modifier| value(modifier.into()));
    from_fn(|texel| palette[field(block, 45 - 3 * (texel % 4 * 4 + texel / 4) as u32, 3) as usize])
}
