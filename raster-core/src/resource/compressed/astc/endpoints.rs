//! The two colours that a partition blends between (C.2.14, C.2.19).

use super::block::ERROR_COLOR;
use super::{Profile, hdr};
use crate::resource::compressed::sign_extend;
use std::array::from_fn;

pub(super) type Rgba = [i32; 4];

#[derive(Clone, Copy, Debug)]
pub(super) struct Endpoints {
    pub colors: [[u16; 4]; 2],
    /// A bit for each channel whose values are logarithms rather than unorms.
    pub logarithmic: u8,
}

impl Endpoints {
    pub const ERROR: Self = Self { colors: [ERROR_COLOR; 2], logarithmic: 0 };

    /// Decodes a partition's endpoints. The class of `mode` says how many of `values` are used.
    pub fn decode(mode: i32, values: [i32; 8], profile: Profile) -> Self {
        let (colors, logarithmic) = match mode {
            2 | 3 | 7 | 11 | 14 | 15 if profile != Profile::Hdr => return Self::ERROR,
            2 | 3 | 7 | 11 | 15 => (hdr::decode(mode, values), 0b1111),
            14 => (hdr::decode(mode, values), 0b0111),
            _ => (decode_ldr(mode, values), 0),
        };
        let widen = |channel: usize, value: i32| match profile {
            _ if logarithmic >> channel & 1 != 0 => value.clamp(0, 0xfff) << 4,
            Profile::Srgb if channel < 3 => value.clamp(0, 0xff) << 8 | 0x80,
            _ => value.clamp(0, 0xff) * 0x101,
        };
        let colors = colors.map(|color| from_fn(|channel| widen(channel, color[channel]) as u16));
        Self { colors, logarithmic }
    }
}

/// Returns endpoints of eight bits a channel, not yet clamped.
fn decode_ldr(mode: i32, values: [i32; 8]) -> [Rgba; 2] {
    const OPAQUE: [i32; 2] = [0xff; 2];
    // Most modes store a pair for each channel: its two ends, or a base and an offset.
    let [first, second, third, fourth] = from_fn(|index| {
        let (base, offset) = (values[2 * index], values[2 * index + 1]);
        if !matches!(mode, 5 | 9 | 13) {
            return [base, offset];
        }
        let base = offset & 0x80 | base >> 1;
        [base, base + sign_extend(offset >> 1, 6)]
    });
    let from_pairs = |pairs: [[i32; 2]; 4]| [0, 1].map(|end| pairs.map(|pair| pair[end]));
    let gray = |luminance, alpha| from_pairs([luminance, luminance, luminance, alpha]);
    match mode {
        0 => gray(first, OPAQUE),
        1 => {
            let base = values[1] & 0xc0 | values[0] >> 2;
            gray([base, base + (values[1] & 0x3f)], OPAQUE)
        }
        4 | 5 => gray(first, second),
        6 | 10 => {
            let [red, green, blue] =
                from_fn(|index| [(values[index] * values[3]) >> 8, values[index]]);
            from_pairs([red, green, blue, if mode == 6 { OPAQUE } else { third }])
        }
        _ => blue_contract(from_pairs([
            first,
            second,
            third,
            if mode < 12 { OPAQUE } else { fourth },
        ])),
    }
}

/// Storing the brighter end first says that red and green are to be pulled halfway to blue.
fn blue_contract(ends: [Rgba; 2]) -> [Rgba; 2] {
    let [first, second] = ends.map(|[red, green, blue, _]| red + green + blue);
    if first <= second {
        return ends;
    }
    [ends[1], ends[0]]
        .map(|[red, green, blue, alpha]| [(red + blue) >> 1, (green + blue) >> 1, blue, alpha])
}
