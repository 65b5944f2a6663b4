//! HDR endpoints (C.2.15): logarithms of twelve bits.

use super::endpoints::Rgba;
use crate::resource::compressed::sign_extend;

const OPAQUE: [i32; 2] = [0x780; 2];

/// Returns the endpoints, not yet clamped. The alpha of mode 14 is an 8-bit unorm.
pub(super) fn decode(mode: i32, values: [i32; 8]) -> [Rgba; 2] {
    let [first, second, .., low_alpha, high_alpha] = values;
    let colors = match mode {
        2 if first <= second => [[first << 4; 3], [second << 4; 3]],
        2 => [[(second << 4) + 8; 3], [(first << 4) - 8; 3]],
        3 => close_luminances(first, second).map(|luminance| [luminance; 3]),
        7 => base_and_scale(values),
        _ => direct(values),
    };
    let alpha = match mode {
        14 => [low_alpha, high_alpha],
        15 => alphas(low_alpha, high_alpha),
        _ => OPAQUE,
    };
    [0, 1].map(|end| [colors[end][0], colors[end][1], colors[end][2], alpha[end]])
}

/// Table C.2.18: the top bit trades precision for reach.
fn close_luminances(first: i32, second: i32) -> [i32; 2] {
    let coarse = first >> 7;
    let offset = second & ((0x10 << coarse) - 1);
    let base = (second - offset) << 4 | (first & 0x7f) << (1 + coarse);
    [base, base + (offset << (1 + coarse))]
}

/// Table C.2.24: a base that borrows bits from its offset, or two plain values.
fn alphas(first: i32, second: i32) -> [i32; 2] {
    let precision = (second >> 7 << 1 | first >> 7) as u32;
    let (first, second) = (first & 0x7f, second & 0x7f);
    if precision == 3 {
        return [first << 5, second << 5];
    }
    let offset_bits = 6 - precision;
    let base = second >> offset_bits << 7 | first;
    [base, base + sign_extend(second, offset_bits)].map(|alpha| alpha << (4 - precision))
}

/// A field's index and a bit of it.
type BitPosition = (usize, u32);

/// Gives each spare bit of `values` to the field that a submode wants it in.
fn distribute<const N: usize>(
    values: [i32; 8],
    spare: [BitPosition; N],
    places: [BitPosition; N],
    fields: &mut [i32],
) {
    for ((value, from), (field, to)) in spare.into_iter().zip(places) {
        fields[field] |= (values[value] >> from & 1) << to;
    }
}

/// Colours are stored with their brightest channel first.
fn restore_order(major: i32, ends: [[i32; 3]; 2]) -> [[i32; 3]; 2] {
    ends.map(|mut color| {
        color.swap(0, major as usize);
        color
    })
}

/// Mode 7: the brighter end, and one step down from it for all channels.
fn base_and_scale(values: [i32; 8]) -> [[i32; 3]; 2] {
    const R: usize = 0;
    const G: usize = 1;
    const B: usize = 2;
    const S: usize = 3;
    const SPARE: [BitPosition; 7] = [(1, 6), (1, 5), (2, 6), (2, 5), (3, 7), (3, 6), (3, 5)];
    /// Table C.2.20: the width of red, and where the spare bits go.
    const SUBMODES: [(u32, [BitPosition; 7]); 6] = [
        (11, [(R, 9), (R, 8), (R, 7), (R, 10), (R, 6), (S, 6), (S, 5)]),
        (11, [(R, 8), (G, 5), (R, 7), (B, 5), (R, 6), (R, 10), (R, 9)]),
        (10, [(R, 9), (R, 8), (R, 7), (R, 6), (S, 7), (S, 6), (S, 5)]),
        (9, [(R, 8), (G, 5), (R, 7), (B, 5), (R, 6), (S, 6), (S, 5)]),
        (8, [(G, 6), (G, 5), (B, 6), (B, 5), (R, 6), (R, 7), (S, 5)]),
        (7, [(G, 6), (G, 5), (B, 6), (B, 5), (R, 6), (S, 6), (S, 5)]),
    ];
    let (major, submode) = match (values[2] >> 7 << 1 | values[1] >> 7, values[0] >> 6) {
        (3, 3) => (0, 5),
        (3, major) => (major, 4),
        other => other,
    };
    let (width, places) = SUBMODES[submode as usize];
    let mut fields = [values[R] & 0x3f, values[G] & 0x1f, values[B] & 0x1f, values[S] & 0x1f];
    distribute(values, SPARE, places, &mut fields);
    let [red, green, blue, scale] = fields.map(|field| field << (12 - width));
    let bright = if submode == 5 { [red, green, blue] } else { [red, red - green, red - blue] };
    restore_order(major, [bright.map(|channel| channel - scale), bright])
}

/// Mode 11: the brightest channel, and the other five as differences.
fn direct(values: [i32; 8]) -> [[i32; 3]; 2] {
    const A: usize = 0;
    const C: usize = 1;
    const B0: usize = 2;
    const B1: usize = 3;
    const D0: usize = 4;
    const D1: usize = 5;
    const SPARE: [BitPosition; 6] = [(2, 6), (3, 6), (4, 6), (5, 6), (4, 5), (5, 5)];
    /// Table C.2.23: the widths of a and d, and where the spare bits go.
    const SUBMODES: [(u32, u32, [BitPosition; 6]); 8] = [
        (9, 7, [(B0, 6), (B1, 6), (D0, 6), (D1, 6), (D0, 5), (D1, 5)]),
        (9, 6, [(B0, 6), (B1, 6), (B0, 7), (B1, 7), (D0, 5), (D1, 5)]),
        (10, 7, [(A, 9), (C, 6), (D0, 6), (D1, 6), (D0, 5), (D1, 5)]),
        (10, 6, [(B0, 6), (B1, 6), (A, 9), (C, 6), (D0, 5), (D1, 5)]),
        (11, 5, [(B0, 6), (B1, 6), (B0, 7), (B1, 7), (A, 9), (A, 10)]),
        (11, 6, [(A, 9), (A, 10), (C, 7), (C, 6), (D0, 5), (D1, 5)]),
        (12, 5, [(B0, 6), (B1, 6), (A, 11), (C, 6), (A, 9), (A, 10)]),
        (12, 6, [(A, 9), (A, 10), (A, 11), (C, 6), (D0, 5), (D1, 5)]),
    ];
    let major = values[5] >> 7 << 1 | values[4] >> 7;
    if major == 3 {
        return [0, 1]
            .map(|end| [values[end] << 4, values[2 + end] << 4, (values[4 + end] & 0x7f) << 5]);
    }
    let submode = values[3] >> 7 << 2 | values[2] >> 7 << 1 | values[1] >> 7;
    let (width, d_width, places) = SUBMODES[submode as usize];
    let mut fields = [(A, 0xff), (C, 0x3f), (B0, 0x3f), (B1, 0x3f), (D0, 0x1f), (D1, 0x1f)]
        .map(|(index, mask)| values[index] & mask);
    fields[A] |= (values[1] >> 6 & 1) << 8;
    distribute(values, SPARE, places, &mut fields);
    for index in [D0, D1] {
        fields[index] = sign_extend(fields[index], d_width);
    }
    let [a, c, b0, b1, d0, d1] = fields.map(|field| field << (12 - width));
    restore_order(major, [[a - c, a - b0 - c - d0, a - b1 - c - d1], [a, a - b0, a - b1]])
}
