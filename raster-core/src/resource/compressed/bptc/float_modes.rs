//! Where each mode of a floating-point block keeps the bits of its endpoints.

pub struct Bc6hMode {
    pub number: u32,
    /// The size of the first endpoint's channels.
    pub base_bits: u32,
    /// The sizes of the other endpoints' channels. If smaller, they are offsets from the first.
    pub other_bits: [u32; 3],
    /// The fields in the order stored. Each has an endpoint and its channel, the bit that comes
    /// last, and the bit that comes first.
    pub fields: &'static [([u8; 2], u8, u8)],
}

const R0: [u8; 2] = [0, 0];
const G0: [u8; 2] = [0, 1];
const B0: [u8; 2] = [0, 2];
const R1: [u8; 2] = [1, 0];
const G1: [u8; 2] = [1, 1];
const B1: [u8; 2] = [1, 2];
const R2: [u8; 2] = [2, 0];
const G2: [u8; 2] = [2, 1];
const B2: [u8; 2] = [2, 2];
const R3: [u8; 2] = [3, 0];
const G3: [u8; 2] = [3, 1];
const B3: [u8; 2] = [3, 2];

#[rustfmt::skip]
pub const MODES: [Bc6hMode; 14] = [
    Bc6hMode { number: 0, base_bits: 10, other_bits: [5, 5, 5], fields: &[
        (G2, 4, 4), (B2, 4, 4), (B3, 4, 4), (R0, 9, 0), (G0, 9, 0), (B0, 9, 0), (R1, 4, 0),
        (G3, 4, 4), (G2, 3, 0), (G1, 4, 0), (B3, 0, 0), (G3, 3, 0), (B1, 4, 0), (B3, 1, 1),
        (B2, 3, 0), (R2, 4, 0), (B3, 2, 2), (R3, 4, 0), (B3, 3, 3),
    ] },
    Bc6hMode { number: 1, base_bits: 7, other_bits: [6, 6, 6], fields: &[
        (G2, 5, 5), (G3, 4, 4), (G3, 5, 5), (R0, 6, 0), (B3, 0, 0), (B3, 1, 1), (B2, 4, 4),
        (G0, 6, 0), (B2, 5, 5), (B3, 2, 2), (G2, 4, 4), (B0, 6, 0), (B3, 3, 3), (B3, 5, 5),
        (B3, 4, 4), (R1, 5, 0), (G2, 3, 0), (G1, 5, 0), (G3, 3, 0), (B1, 5, 0), (B2, 3, 0),
        (R2, 5, 0), (R3, 5, 0),
    ] },
    Bc6hMode { number: 2, base_bits: 11, other_bits: [5, 4, 4], fields: &[
        (R0, 9, 0), (G0, 9, 0), (B0, 9, 0), (R1, 4, 0), (R0, 10, 10), (G2, 3, 0), (G1, 3, 0),
        (G0, 10, 10), (B3, 0, 0), (G3, 3, 0), (B1, 3, 0), (B0, 10, 10), (B3, 1, 1), (B2, 3, 0),
        (R2, 4, 0), (B3, 2, 2), (R3, 4, 0), (B3, 3, 3),
    ] },
    Bc6hMode { number: 6, base_bits: 11, other_bits: [4, 5, 4], fields: &[
        (R0, 9, 0), (G0, 9, 0), (B0, 9, 0), (R1, 3, 0), (R0, 10, 10), (G3, 4, 4), (G2, 3, 0),
        (G1, 4, 0), (G0, 10, 10), (G3, 3, 0), (B1, 3, 0), (B0, 10, 10), (B3, 1, 1), (B2, 3, 0),
        (R2, 3, 0), (B3, 0, 0), (B3, 2, 2), (R3, 3, 0), (G2, 4, 4), (B3, 3, 3),
    ] },
    Bc6hMode { number: 10, base_bits: 11, other_bits: [4, 4, 5], fields: &[
        (R0, 9, 0), (G0, 9, 0), (B0, 9, 0), (R1, 3, 0), (R0, 10, 10), (B2, 4, 4), (G2, 3, 0),
        (G1, 3, 0), (G0, 10, 10), (B3, 0, 0), (G3, 3, 0), (B1, 4, 0), (B0, 10, 10), (B2, 3, 0),
        (R2, 3, 0), (B3, 1, 1), (B3, 2, 2), (R3, 3, 0), (B3, 4, 4), (B3, 3, 3),
    ] },
    Bc6hMode { number: 14, base_bits: 9, other_bits: [5, 5, 5], fields: &[
        (R0, 8, 0), (B2, 4, 4), (G0, 8, 0), (G2, 4, 4), (B0, 8, 0), (B3, 4, 4), (R1, 4, 0),
        (G3, 4, 4), (G2, 3, 0), (G1, 4, 0), (B3, 0, 0), (G3, 3, 0), (B1, 4, 0), (B3, 1, 1),
        (B2, 3, 0), (R2, 4, 0), (B3, 2, 2), (R3, 4, 0), (B3, 3, 3),
    ] },
    Bc6hMode { number: 18, base_bits: 8, other_bits: [6, 5, 5], fields: &[
        (R0, 7, 0), (G3, 4, 4), (B2, 4, 4), (G0, 7, 0), (B3, 2, 2), (G2, 4, 4), (B0, 7, 0),
        (B3, 3, 3), (B3, 4, 4), (R1, 5, 0), (G2, 3, 0), (G1, 4, 0), (B3, 0, 0), (G3, 3, 0),
        (B1, 4, 0), (B3, 1, 1), (B2, 3, 0), (R2, 5, 0), (R3, 5, 0),
    ] },
    Bc6hMode { number: 22, base_bits: 8, other_bits: [5, 6, 5], fields: &[
        (R0, 7, 0), (B3, 0, 0), (B2, 4, 4), (G0, 7, 0), (G2, 5, 5), (G2, 4, 4), (B0, 7, 0),
        (G3, 5, 5), (B3, 4, 4), (R1, 4, 0), (G3, 4, 4), (G2, 3, 0), (G1, 5, 0), (G3, 3, 0),
        (B1, 4, 0), (B3, 1, 1), (B2, 3, 0), (R2, 4, 0), (B3, 2, 2), (R3, 4, 0), (B3, 3, 3),
    ] },
    Bc6hMode { number: 26, base_bits: 8, other_bits: [5, 5, 6], fields: &[
        (R0, 7, 0), (B3, 1, 1), (B2, 4, 4), (G0, 7, 0), (B2, 5, 5), (G2, 4, 4), (B0, 7, 0),
        (B3, 5, 5), (B3, 4, 4), (R1, 4, 0), (G3, 4, 4), (G2, 3, 0), (G1, 4, 0), (B3, 0, 0),
        (G3, 3, 0), (B1, 5, 0), (B2, 3, 0), (R2, 4, 0), (B3, 2, 2), (R3, 4, 0), (B3, 3, 3),
    ] },
    Bc6hMode { number: 30, base_bits: 6, other_bits: [6, 6, 6], fields: &[
        (R0, 5, 0), (G3, 4, 4), (B3, 0, 0), (B3, 1, 1), (B2, 4, 4), (G0, 5, 0), (G2, 5, 5),
        (B2, 5, 5), (B3, 2, 2), (G2, 4, 4), (B0, 5, 0), (G3, 5, 5), (B3, 3, 3), (B3, 5, 5),
        (B3, 4, 4), (R1, 5, 0), (G2, 3, 0), (G1, 5, 0), (G3, 3, 0), (B1, 5, 0), (B2, 3, 0),
        (R2, 5, 0), (R3, 5, 0),
    ] },
    Bc6hMode { number: 3, base_bits: 10, other_bits: [10, 10, 10], fields: &[
        (R0, 9, 0), (G0, 9, 0), (B0, 9, 0), (R1, 9, 0), (G1, 9, 0), (B1, 9, 0),
    ] },
    Bc6hMode { number: 7, base_bits: 11, other_bits: [9, 9, 9], fields: &[
        (R0, 9, 0), (G0, 9, 0), (B0, 9, 0), (R1, 8, 0), (R0, 10, 10), (G1, 8, 0), (G0, 10, 10),
        (B1, 8, 0), (B0, 10, 10),
    ] },
    Bc6hMode { number: 11, base_bits: 12, other_bits: [8, 8, 8], fields: &[
        (R0, 9, 0), (G0, 9, 0), (B0, 9, 0), (R1, 7, 0), (R0, 10, 11), (G1, 7, 0), (G0, 10, 11),
        (B1, 7, 0), (B0, 10, 11),
    ] },
    Bc6hMode { number: 15, base_bits: 16, other_bits: [4, 4, 4], fields: &[
        (R0, 9, 0), (G0, 9, 0), (B0, 9, 0), (R1, 3, 0), (R0, 10, 15), (G1, 3, 0), (G0, 10, 15),
        (B1, 3, 0), (B0, 10, 15),
    ] },
];
