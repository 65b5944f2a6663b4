//! Packs and unpacks sixteen texels at a time.
//!
//! The codec is inlined into every kernel that touches texels, so only the common formats are
//! handled in line. The others are functions of their own.

use super::{Channel, Encoding, FormatInfo, small_float, srgb};
use crate::simd::{F32, I32, Simd, enter, unroll};

/// The value of `1 / (2^bits - 1)` for each width. The largest value of every width that formats
/// use becomes exactly one.
const RECIPROCALS: [f32; 32] = {
    let mut table = [0.0; 32];
    let mut bits = 1;
    while bits < table.len() {
        table[bits] = 1.0 / ((1_u32 << bits) - 1) as f32;
        bits += 1;
    }
    table
};

/// Wider unorm channels, which hold depth, are cut to the precision of a float.
const FLOAT_PRECISION: u8 = 24;

impl Channel {
    /// Returns the largest value that the channel holds.
    #[inline(always)]
    pub const fn max(self) -> u32 {
        ((1_u64 << self.bits) - 1) as u32
    }

    /// Returns the index of the texel's 32-bit word that holds the channel.
    #[inline(always)]
    pub const fn word(self) -> usize {
        self.offset as usize / 32 % 4
    }

    /// Returns the channel's offset within its word.
    #[inline(always)]
    pub const fn shift(self) -> u32 {
        self.offset as u32 % 32
    }

    /// Returns the channel's bits within its word.
    #[inline(always)]
    pub const fn mask(self) -> u32 {
        self.max() << self.shift()
    }

    /// Returns the channel's raw bits in each of sixteen texels, zero-extended.
    #[inline(always)]
    pub fn extract<S: Simd>(self, words: &[I32<S>; 4]) -> I32<S> {
        self.extract_from(words[self.word()])
    }

    /// Replaces the channel with the low bits of `value`.
    #[inline(always)]
    pub fn insert<S: Simd>(self, value: I32<S>, words: &mut [I32<S>; 4]) {
        let word = &mut words[self.word()];
        *word ^= (*word ^ value.shift_left(self.shift())) & I32::from_bits(self.mask());
    }

    #[inline(always)]
    pub(crate) fn extract_from<S: Simd>(self, word: I32<S>) -> I32<S> {
        word.shift_right(self.shift()) & I32::from_bits(self.max())
    }

    #[inline(always)]
    fn sign_extend<S: Simd>(self, field: I32<S>) -> I32<S> {
        let unused = 32 - u32::from(self.bits);
        field.shift_left(unused).shift_right_signed(unused)
    }

    #[inline(always)]
    fn decode_unorm<S: Simd>(self, field: I32<S>) -> F32<S> {
        field.to_float() * RECIPROCALS[usize::from(self.bits % 32)]
    }

    #[inline(always)]
    fn encode_unorm<S: Simd>(self, value: F32<S>) -> I32<S> {
        (value.saturate() * self.max() as f32).round_to_int()
    }

    /// Turns a raw field into what a shader sees. Floats and sRGB are decoded elsewhere, and pass
    /// through unchanged.
    #[inline(always)]
    pub(crate) fn decode<S: Simd>(self, encoding: Encoding, field: I32<S>) -> I32<S> {
        match encoding {
            Encoding::Unorm if self.bits >= FLOAT_PRECISION => {
                // A rounded reciprocal would not give every value back when it is packed again.
                const STEP: f32 = 1.0 / (1 << FLOAT_PRECISION) as f32;
                let top = field.shift_right(u32::from(self.bits - FLOAT_PRECISION));
                let value = top.to_float() * STEP;
                value.mul_add(RECIPROCALS[FLOAT_PRECISION as usize], value).bits()
            }
            Encoding::Unorm => self.decode_unorm(field).bits(),
            Encoding::Snorm => {
                let magnitude = Self { bits: self.bits - 1, ..self };
                magnitude.decode_unorm(self.sign_extend(field)).max(-1.0).bits()
            }
            Encoding::Sint => self.sign_extend(field),
            Encoding::Float | Encoding::Uint | Encoding::Srgb | Encoding::SharedExponent => field,
        }
    }

    /// Turns a shader's value into a raw field. Bits above the channel's width may be set.
    #[inline(always)]
    fn encode<S: Simd>(self, encoding: Encoding, value: I32<S>) -> I32<S> {
        let (float, signed_max) = (value.as_float(), (self.max() >> 1) as i32);
        match encoding {
            Encoding::Unorm if self.bits > FLOAT_PRECISION => {
                let top = Self { bits: FLOAT_PRECISION, ..self }.encode_unorm(float);
                top.shift_left(8) | top.shift_right(16)
            }
            Encoding::Unorm => self.encode_unorm(float),
            Encoding::Snorm => {
                let number = float.when(float.eq(float), 0.0);
                (number.clamp(-1.0, 1.0) * signed_max as f32).round_to_int()
            }
            Encoding::Sint => value.clamp(-signed_max - 1, signed_max),
            Encoding::Float | Encoding::Uint | Encoding::Srgb | Encoding::SharedExponent => {
                value.unsigned_min(I32::from_bits(self.max()))
            }
        }
    }
}

/// Every sRGB format has its bytes in order. Alpha is not on the curve.
const SRGB_ALPHA: Channel = Channel { offset: 24, bits: 8 };

#[inline(always)]
fn unpack_srgb<S: Simd>(word: I32<S>) -> [I32<S>; 4] {
    let [red, green, blue] =
        unroll!(shift in [0, 8, 16] => srgb::decode(word.shift_right(shift) & 0xff).bits());
    [red, green, blue, SRGB_ALPHA.decode_unorm(SRGB_ALPHA.extract_from(word)).bits()]
}

#[inline(always)]
fn pack_srgb<S: Simd>(color: &[I32<S>; 4]) -> I32<S> {
    let [red, green, blue] = unroll!(index in [0, 1, 2] => srgb::encode(color[index].as_float()));
    let alpha = SRGB_ALPHA.encode_unorm(color[3].as_float());
    red | green.shift_left(8) | blue.shift_left(16) | alpha.shift_left(24)
}

/// The channels of the one format with 11-bit floats.
const SMALL_FLOATS: [Channel; 3] = [
    Channel { offset: 0, bits: 11 },
    Channel { offset: 11, bits: 11 },
    Channel { offset: 22, bits: 10 },
];

#[inline(always)]
fn unpack_small_floats<S: Simd>(word: I32<S>) -> [I32<S>; 4] {
    let [red, green, blue] = unroll!(c in [0, 1, 2] => {
        small_float::decode_unsigned(SMALL_FLOATS[c].extract_from(word), SMALL_FLOATS[c].bits).bits()
    });
    [red, green, blue, blue]
}

#[inline(always)]
fn pack_small_floats<S: Simd>(color: [I32<S>; 3]) -> I32<S> {
    let [red, green, blue] = unroll!(c in [0, 1, 2] => {
        small_float::encode_unsigned(color[c].as_float(), SMALL_FLOATS[c].bits).shift_left(SMALL_FLOATS[c].shift())
    });
    red | green | blue
}

impl FormatInfo {
    /// Returns RGBA as a shader sees it: floats, or integers for an integer format. Depth is red,
    /// and stencil is left out. Bits of `words` that belong to no channel do not matter.
    #[inline(always)]
    pub fn unpack<S: Simd>(&self, words: &[I32<S>; 4]) -> [I32<S>; 4] {
        let [red, green, blue, alpha] = self.channels;
        let [a, b, c, d] = *words;
        let values = match (self.encoding, red.bits) {
            (Encoding::Unorm, ..FLOAT_PRECISION) if self.bytes <= 4 => [
                red.decode_unorm(red.extract_from(a)).bits(),
                green.decode_unorm(green.extract_from(a)).bits(),
                blue.decode_unorm(blue.extract_from(a)).bits(),
                alpha.decode_unorm(alpha.extract_from(a)).bits(),
            ],
            (Encoding::Float, 16) => [
                a.half_to_float().bits(),
                a.shift_right(16).half_to_float().bits(),
                b.half_to_float().bits(),
                b.shift_right(16).half_to_float().bits(),
            ],
            (Encoding::Float | Encoding::Uint | Encoding::Sint, 32) => [a, b, c, d],
            (Encoding::Srgb, _) => enter!(
                S as srgb,
                #[inline(always)]
                move || unpack_srgb(a),
            ),
            (Encoding::Float, 11) => enter!(
                S as small_floats,
                #[inline(always)]
                move || unpack_small_floats(a),
            ),
            _ => enter!(
                S as uncommon,
                #[inline(always)]
                move || self.unpack_uncommon(&[a, b, c, d]),
            ),
        };
        let zero = I32::splat(0);
        [
            values[0],
            if green.bits != 0 { values[1] } else { zero },
            if blue.bits != 0 { values[2] } else { zero },
            if alpha.bits != 0 { values[3] } else { I32::from_bits(self.one()) },
        ]
    }

    /// Does the inverse of [`FormatInfo::unpack`]. Values are clamped to what the format holds, and
    /// NaN becomes zero unless the format has NaNs. Other bits are zero.
    #[inline(always)]
    pub fn pack<S: Simd>(&self, color: &[I32<S>; 4]) -> [I32<S>; 4] {
        let [red, green, blue, alpha] = self.channels;
        let ([r, g, b, a], zero) = (*color, I32::splat(0));
        match (self.encoding, red.bits) {
            (Encoding::Unorm, ..=FLOAT_PRECISION) if self.bytes <= 4 => {
                let word = red.encode_unorm(r.as_float()).shift_left(red.shift())
                    | green.encode_unorm(g.as_float()).shift_left(green.shift())
                    | blue.encode_unorm(b.as_float()).shift_left(blue.shift())
                    | alpha.encode_unorm(a.as_float()).shift_left(alpha.shift());
                [word, zero, zero, zero]
            }
            (Encoding::Float, 16) => {
                let low = r.as_float().to_half() | g.as_float().to_half().shift_left(16);
                let high = b.as_float().to_half() | a.as_float().to_half().shift_left(16);
                let low = low & I32::from_bits(red.mask() | green.mask());
                [low, high & I32::from_bits(blue.mask() | alpha.mask()), zero, zero]
            }
            (Encoding::Float | Encoding::Uint | Encoding::Sint, 32) => [
                r,
                g & I32::from_bits(green.max()),
                b & I32::from_bits(blue.max()),
                a & I32::from_bits(alpha.max()),
            ],
            (Encoding::Srgb, _) => {
                let word = enter!(
                    S as srgb,
                    #[inline(always)]
                    move || pack_srgb(&[r, g, b, a]),
                );
                let mask = red.mask() | green.mask() | blue.mask() | alpha.mask();
                [word & I32::from_bits(mask), zero, zero, zero]
            }
            (Encoding::Float, 11) => {
                let word = enter!(
                    S as small_floats,
                    #[inline(always)]
                    move || pack_small_floats([r, g, b]),
                );
                [word, zero, zero, zero]
            }
            _ => enter!(
                S as uncommon,
                #[inline(always)]
                move || self.pack_uncommon(&[r, g, b, a]),
            ),
        }
    }

    /// Returns the bits of the value one, as a shader sees it in this format.
    #[inline(always)]
    pub const fn one(&self) -> u32 {
        match self.encoding {
            Encoding::Uint | Encoding::Sint => 1,
            _ => 1.0_f32.to_bits(),
        }
    }

    #[inline(always)]
    fn unpack_uncommon<S: Simd>(&self, words: &[I32<S>; 4]) -> [I32<S>; 4] {
        let mut color = [I32::splat(0); 4];
        for (index, channel) in self.channels.iter().enumerate() {
            if channel.bits == 0 {
                break;
            }
            color[index] = channel.decode(self.encoding, channel.extract(words));
        }
        if self.encoding == Encoding::SharedExponent {
            let scale = small_float::shared_scale(words[0]);
            for value in &mut color {
                *value = (value.to_float() * scale).bits();
            }
        }
        color
    }

    #[inline(always)]
    fn pack_uncommon<S: Simd>(&self, color: &[I32<S>; 4]) -> [I32<S>; 4] {
        let mut words = [I32::splat(0); 4];
        if self.encoding == Encoding::SharedExponent {
            let [red, green, blue, _] = *color;
            words[0] = small_float::encode_shared(
                [red.as_float(), green.as_float(), blue.as_float()],
                small_float::Rounding::Nearest,
            );
            return words;
        }
        for (index, channel) in self.channels.iter().enumerate() {
            if channel.bits == 0 {
                break;
            }
            channel.insert(channel.encode(self.encoding, color[index]), &mut words);
        }
        words
    }
}
