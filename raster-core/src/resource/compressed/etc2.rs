//! The colour blocks of ETC2 (ES 3.0 appendix C.1), which include those of ETC1.

use super::{field, sign_extend};
use std::array::from_fn;

type Rgb = [i32; 3];
type Texel = [u8; 4];
/// The four colours that a texel's index chooses from.
type Palette = [Texel; 4];

/// Whether index 2 of a block means transparent black.
#[derive(Clone, Copy, PartialEq)]
enum Alpha {
    Opaque,
    PunchThrough,
}

/// The small and the large step in brightness (table C.6).
const MODIFIERS: [[i32; 2]; 8] =
    [[2, 8], [5, 17], [9, 29], [13, 42], [18, 60], [24, 80], [33, 106], [47, 183]];
/// The distances of the T and H modes (table C.8).
const DISTANCES: [i32; 8] = [3, 6, 11, 16, 23, 32, 41, 64];

const FLIP_BIT: u64 = 1 << 32;
/// This bit means "differential" in an opaque format, and "opaque" in a punch-through one.
const MODE_BIT: u64 = 1 << 33;
/// Where the red, green and blue bytes of the individual and differential modes lie.
const CHANNELS: [u32; 3] = [56, 48, 40];

pub(super) fn decode_opaque(block: u64) -> [Texel; 16] {
    if block & MODE_BIT != 0 {
        return decode_differential(block, Alpha::Opaque);
    }
    let bases = [4, 0].map(|nibble| CHANNELS.map(|low| widen(field(block, low + nibble, 4), 4)));
    apply_indices(block, half_palettes(block, bases, Alpha::Opaque), Alpha::Opaque)
}

pub(super) fn decode_punch_through(block: u64) -> [Texel; 16] {
    let alpha = if block & MODE_BIT != 0 { Alpha::Opaque } else { Alpha::PunchThrough };
    decode_differential(block, alpha)
}

/// A difference that overflows its channel selects one of the modes that ETC2 added.
fn decode_differential(block: u64, alpha: Alpha) -> [Texel; 16] {
    let first = CHANNELS.map(|low| field(block, low + 3, 5));
    let second: Rgb =
        from_fn(|index| first[index] + sign_extend(field(block, CHANNELS[index], 3), 3));
    let palettes = match second.map(|value| (0..32).contains(&value)) {
        [false, _, _] => [t_palette(block); 2],
        [_, false, _] => [h_palette(block); 2],
        [_, _, false] => return decode_planar(block),
        _ => half_palettes(
            block,
            [first, second].map(|base| base.map(|value| widen(value, 5))),
            alpha,
        ),
    };
    apply_indices(block, palettes, alpha)
}

/// Extends a value of `bits` bits to eight, by repeating its top bits.
fn widen(value: i32, bits: u32) -> i32 {
    value << (8 - bits) | value >> (2 * bits - 8)
}

/// Joins fields, each given as its lowest bit and its width, the most significant first.
fn joined<const N: usize>(block: u64, fields: [(u32, u32); N]) -> i32 {
    fields.into_iter().fold(0, |value, (low, count)| value << count | field(block, low, count))
}

fn brighten(color: Rgb, step: i32) -> Texel {
    let [red, green, blue] = color.map(|value| (value + step).clamp(0, 255) as u8);
    [red, green, blue, 255]
}

/// Expands a colour that has four bits each of red, green and blue.
fn rgb444(bits: i32) -> Rgb {
    [8, 4, 0].map(|low| widen(bits >> low & 0xf, 4))
}

fn half_palettes(block: u64, bases: [Rgb; 2], alpha: Alpha) -> [Palette; 2] {
    [(bases[0], 37), (bases[1], 34)].map(|(base, table)| {
        let [small, large] = MODIFIERS[field(block, table, 3) as usize];
        let small = if alpha == Alpha::Opaque { small } else { 0 };
        [small, large, -small, -large].map(|step| brighten(base, step))
    })
}

fn t_palette(block: u64) -> Palette {
    let (first, second) =
        (rgb444(joined(block, [(59, 2), (48, 10)])), rgb444(field(block, 36, 12)));
    let distance = DISTANCES[joined(block, [(34, 2), (32, 1)]) as usize];
    [(first, 0), (second, distance), (second, 0), (second, -distance)]
        .map(|(base, step)| brighten(base, step))
}

fn h_palette(block: u64) -> Palette {
    let (first, second) = (joined(block, [(56, 7), (51, 2), (47, 3)]), field(block, 35, 12));
    // The order of the two colours is the last bit of the distance.
    let distance =
        DISTANCES[joined(block, [(34, 1), (32, 1)]) as usize * 2 + usize::from(first >= second)];
    [(first, distance), (first, -distance), (second, distance), (second, -distance)]
        .map(|(base, step)| brighten(rgb444(base), step))
}

/// Each half of the block has a palette. Indices run down the columns.
fn apply_indices(block: u64, mut palettes: [Palette; 2], alpha: Alpha) -> [Texel; 16] {
    if alpha == Alpha::PunchThrough {
        (palettes[0][2], palettes[1][2]) = ([0; 4], [0; 4]);
    }
    from_fn(|texel| {
        let (x, y) = (texel as u32 % 4, texel as u32 / 4);
        let half = if block & FLIP_BIT != 0 { y / 2 } else { x / 2 };
        let index = field(block, 16 + 4 * x + y, 1) << 1 | field(block, 4 * x + y, 1);
        palettes[half as usize][index as usize]
    })
}

/// Three colours span a plane: at the origin, and four texels along each axis.
fn decode_planar(block: u64) -> [Texel; 16] {
    let [origin, along_x, along_y] = [
        joined(block, [(56, 7), (48, 7), (43, 2), (39, 3)]),
        joined(block, [(34, 5), (19, 14)]),
        field(block, 0, 19),
    ]
    .map(|bits| [widen(bits >> 13, 6), widen(bits >> 6 & 0x7f, 7), widen(bits & 0x3f, 6)]);
    from_fn(|texel| {
        let (x, y) = (texel as i32 % 4, texel as i32 / 4);
        let mix = |c: usize| (x * along_x[c] + y * along_y[c] + (4 - x - y) * origin[c] + 2) >> 2;
        brighten(from_fn(mix), 0)
    })
}
