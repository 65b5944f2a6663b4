//! Integer sequences (C.2.12), and the unquantization of their values (C.2.13, C.2.17).

/// The values `digit << bits | low`, where the digit is below `base`: one, three or five.
#[derive(Clone, Copy, Debug)]
struct QuantRange {
    base: u32,
    bits: u32,
}

/// The ranges, from two values to 256. A quantization level is an index into this table.
const RANGES: [QuantRange; 21] = {
    let mut ranges = [QuantRange { base: 1, bits: 1 }; 21];
    let (mut quant_level, mut count) = (0, 2_u32);
    while count <= 256 {
        let bits = count.trailing_zeros();
        if count >> bits <= 5 {
            ranges[quant_level] = QuantRange { base: count >> bits, bits };
            quant_level += 1;
        }
        count += 1;
    }
    ranges
};

/// Colours have a range of at least six values.
const LOWEST_COLOR_QUANT_LEVEL: usize = 4;

/// Returns the length of a sequence of `count` values.
pub(super) const fn encoded_bits(quant_level: usize, count: u32) -> u32 {
    count * RANGES[quant_level].bits
        + match RANGES[quant_level].base {
            3 => (8 * count).div_ceil(5),
            5 => (7 * count).div_ceil(3),
            _ => 0,
        }
}

/// Fills `colors` with values up to 255, in the finest range that fits into `available` bits.
pub(super) fn decode_colors(stream: u128, available: u32, colors: &mut [u8]) -> Option<()> {
    let fits = |&quant_level: &usize| encoded_bits(quant_level, colors.len() as u32) <= available;
    let quant_level = (LOWEST_COLOR_QUANT_LEVEL..RANGES.len()).rfind(fits)?;
    decode(stream, quant_level, &COLORS[quant_level], colors);
    Some(())
}

/// Fills `weights` with values up to 64.
pub(super) fn decode_weights(stream: u128, quant_level: usize, weights: &mut [u8]) {
    decode(stream, quant_level, &WEIGHTS[quant_level], weights);
}

fn decode(stream: u128, quant_level: usize, unquantized: &[u8; 256], values: &mut [u8]) {
    let QuantRange { base, bits } = RANGES[quant_level];
    let mut stream = stream & !(u128::MAX << encoded_bits(quant_level, values.len() as u32));
    match base {
        3 => decode_groups(stream, bits, [2, 2, 1, 2, 1], &TRITS, unquantized, values),
        5 => decode_groups(stream, bits, [3, 2, 2], &QUINTS, unquantized, values),
        _ => {
            for value in values {
                *value = unquantized[stream as usize & ((1 << bits) - 1) & 0xff];
                stream >>= bits % 64;
            }
        }
    }
}

/// The digits of a group share one code, of which `code_bits[n]` bits follow value `n`.
#[inline(always)]
fn decode_groups<const N: usize>(
    mut stream: u128,
    bits: u32,
    code_bits: [u32; N],
    digits: &[[u8; N]],
    unquantized: &[u8; 256],
    values: &mut [u8],
) {
    for values in values.chunks_mut(N) {
        let (mut group, mut lows, mut code, mut code_length) = (stream as u64, [0; N], 0, 0);
        for (low, count) in lows.iter_mut().zip(code_bits) {
            *low = group as u8 & ((1 << bits) - 1);
            code |= (group >> bits & ((1 << count) - 1)) << code_length;
            code_length += count;
            group >>= bits + count;
        }
        stream >>= (N as u32 * bits + code_length) % 64;
        for ((value, low), digit) in values.iter_mut().zip(lows).zip(digits[code as usize]) {
            *value = unquantized[usize::from(digit << bits | low)];
        }
    }
}

/// Builds a table at compile time.
macro_rules! table {
    ($zero:expr; $len:expr; |$index:ident| $entry:expr) => {{
        let (mut table, mut $index) = ([$zero; $len], 0);
        while $index < $len {
            table[$index] = $entry;
            $index += 1;
        }
        table
    }};
}

static TRITS: [[u8; 5]; 256] = table!([0; 5]; 256; |code| trits(code as u8));
static QUINTS: [[u8; 3]; 128] = table!([0; 3]; 128; |code| quints(code as u8));
static COLORS: [[u8; 256]; 21] = table!([0; 256]; 21; |quant_level| table!(0; 256; |value| unquantize_color(RANGES[quant_level], value as u32)));
static WEIGHTS: [[u8; 256]; 12] = table!([0; 256]; 12; |quant_level| table!(0; 256; |value| unquantize_weight(RANGES[quant_level], value as u32)));

/// Two bits hold a trit. The spare pattern, three, says that other trits are two.
const fn trits(code: u8) -> [u8; 5] {
    let (rest, fourth, fifth) = match (code >> 2 & 7, code >> 5 & 3) {
        (7, _) => (code >> 5 << 2 | code & 3, 2, 2),
        (_, 3) => (code & 31, code >> 7, 2),
        (_, fourth) => (code & 31, fourth, code >> 7),
    };
    match (rest & 3, rest >> 2 & 3, rest >> 4) {
        (3, 3, second) => [2, second, 2, fourth, fifth],
        (3, first, second) => [first, second, 2, fourth, fifth],
        (first, 3, _) => [first, 2, 2, fourth, fifth],
        (first, second, third) => [first, second, third, fourth, fifth],
    }
}

/// Three bits hold the first quint. The spare patterns say that other quints are four.
const fn quints(code: u8) -> [u8; 3] {
    let middle = code >> 3 & 3;
    let (first, third) = match (code & 7, code >> 5) {
        (6, 0) => return [4, 4, middle],
        (7, 0) => return [4, 4, 4],
        (6 | 7, high) => ((3 - high) << 1 | code & 1, 4),
        other => other,
    };
    if first == 5 { [middle, 4, third] } else { [first, middle, third] }
}

/// Repeats `bits` bits until they are `width` long.
const fn replicate(value: u32, bits: u32, width: u32) -> u32 {
    if bits >= width {
        value >> (bits - width)
    } else {
        replicate(value << bits | value, 2 * bits, width)
    }
}

/// The lowest bit mirrors the result. The others, from `b` on, are spread as `pattern` shows, and
/// the digit counts in steps of `step`.
const fn scramble(value: u32, bits: u32, pattern: &str, step: u32) -> u32 {
    let (pattern, mut spread, mut index) = (pattern.as_bytes(), 0, 0);
    while index < pattern.len() {
        spread = spread << 1
            | if pattern[index] == b'0' { 0 } else { value >> (pattern[index] - b'a') & 1 };
        index += 1;
    }
    let (near_zero, largest) =
        (((value >> bits) * step + spread) >> 2, (1 << (pattern.len() - 1)) - 1);
    if value & 1 == 0 { near_zero } else { near_zero ^ largest }
}

/// Unquantizes an endpoint's value as in table C.2.16.
const fn unquantize_color(QuantRange { base, bits }: QuantRange, value: u32) -> u8 {
    let (pattern, step) = match base << bits {
        6 => ("000000000", 204),
        10 => ("000000000", 113),
        12 => ("b000b0bb0", 93),
        20 => ("b0000bb00", 54),
        24 => ("cb000cbcb", 44),
        40 => ("cb0000cbc", 26),
        48 => ("dcb000dcb", 22),
        80 => ("dcb0000dc", 13),
        96 => ("edcb000ed", 11),
        160 => ("edcb0000e", 6),
        192 => ("fedcb000f", 5),
        3 | 5 => return 0,
        _ => return replicate(value, bits, 8) as u8,
    };
    scramble(value, bits, pattern, step) as u8
}

/// Unquantizes a weight as in tables C.2.25 and C.2.26.
const fn unquantize_weight(QuantRange { base, bits }: QuantRange, value: u32) -> u8 {
    let weight = match base << bits {
        3 | 5 => return (value * 64 / (base - 1)) as u8,
        6 => scramble(value, bits, "0000000", 50),
        10 => scramble(value, bits, "0000000", 28),
        12 => scramble(value, bits, "b000b0b", 23),
        20 => scramble(value, bits, "b0000b0", 13),
        24 => scramble(value, bits, "cb000cb", 11),
        _ => replicate(value, bits, 6),
    };
    (weight + (weight > 32) as u32) as u8
}
