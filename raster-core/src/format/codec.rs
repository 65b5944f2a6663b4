//! Packs and unpacks sixteen texels at a time.

use super::{Channel, Encoding, FormatInfo};
use crate::simd::{F32, I32, Simd};

impl Channel {
    /// The largest value that the channel holds.
    #[inline(always)]
    pub const fn max(self) -> u32 {
        ((1_u64 << self.bits) - 1) as u32
    }

    #[inline(always)]
    pub const fn word(self) -> usize {
        self.offset as usize / 32
    }

    /// The offset within its word.
    #[inline(always)]
    pub const fn shift(self) -> u32 {
        self.offset as u32 % 32
    }

    #[inline(always)]
    pub fn extract<S: Simd>(self, words: &[I32<S>; 4]) -> I32<S> {
        words[self.word()].shift_right(self.shift()) & I32::from_bits(self.max())
    }
}

impl FormatInfo {
    /// RGBA as a shader sees it: floats, or integers for an integer format.
    #[inline(always)]
    pub fn unpack<S: Simd>(&self, words: &[I32<S>; 4]) -> [I32<S>; 4] {
        let mut color = [I32::splat(0), I32::splat(0), I32::splat(0), F32::splat(1.0).bits()];
        for (value, channel) in color.iter_mut().zip(self.channels) {
            if channel.bits != 0 && self.encoding == Encoding::Unorm {
                *value = (channel.extract(words).to_float() * (1.0 / channel.max() as f32)).bits();
            }
        }
        color
    }

    /// The inverse of [`FormatInfo::unpack`]. Values are clamped; other bits are zero.
    #[inline(always)]
    pub fn pack<S: Simd>(&self, color: &[I32<S>; 4]) -> [I32<S>; 4] {
        let mut words = [I32::splat(0); 4];
        for (value, channel) in color.iter().zip(self.channels) {
            if channel.bits != 0 && self.encoding == Encoding::Unorm {
                let field = (value.as_float().saturate() * channel.max() as f32).round_to_int();
                words[channel.word()] |= field.shift_left(channel.shift());
            }
        }
        words
    }
}
