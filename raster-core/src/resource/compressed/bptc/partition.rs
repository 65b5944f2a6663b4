//! How a block's texels are divided among its pairs of endpoints.

/// Each texel's subset in each partition into two: one bit a texel, from the lowest on.
#[rustfmt::skip]
const TWO_SUBSETS: [u16; 64] = [
    0xcccc, 0x8888, 0xeeee, 0xecc8, 0xc880, 0xfeec, 0xfec8, 0xec80,
    0xc800, 0xffec, 0xfe80, 0xe800, 0xffe8, 0xff00, 0xfff0, 0xf000,
    0xf710, 0x008e, 0x7100, 0x08ce, 0x008c, 0x7310, 0x3100, 0x8cce,
    0x088c, 0x3110, 0x6666, 0x366c, 0x17e8, 0x0ff0, 0x718e, 0x399c,
    0xaaaa, 0xf0f0, 0x5a5a, 0x33cc, 0x3c3c, 0x55aa, 0x9696, 0xa55a,
    0x73ce, 0x13c8, 0x324c, 0x3bdc, 0x6996, 0xc33c, 0x9966, 0x0660,
    0x0272, 0x04e4, 0x4e40, 0x2720, 0xc936, 0x936c, 0x39c6, 0x639c,
    0x9336, 0x9cc6, 0x817e, 0xe718, 0xccf0, 0x0fcc, 0x7744, 0xee22,
];

/// Each texel's subset in each partition into three: two bits a texel.
#[rustfmt::skip]
const THREE_SUBSETS: [u32; 64] = [
    0xaa685050, 0x6a5a5040, 0x5a5a4200, 0x5450a0a8, 0xa5a50000, 0xa0a05050, 0x5555a0a0, 0x5a5a5050,
    0xaa550000, 0xaa555500, 0xaaaa5500, 0x90909090, 0x94949494, 0xa4a4a4a4, 0xa9a59450, 0x2a0a4250,
    0xa5945040, 0x0a425054, 0xa5a5a500, 0x55a0a0a0, 0xa8a85454, 0x6a6a4040, 0xa4a45000, 0x1a1a0500,
    0x0050a4a4, 0xaaa59090, 0x14696914, 0x69691400, 0xa08585a0, 0xaa821414, 0x50a4a450, 0x6a5a0200,
    0xa9a58000, 0x5090a0a8, 0xa8a09050, 0x24242424, 0x00aa5500, 0x24924924, 0x24499224, 0x50a50a50,
    0x500aa550, 0xaaaa4444, 0x66660000, 0xa5a0a5a0, 0x50a050a0, 0x69286928, 0x44aaaa44, 0x66666600,
    0xaa444444, 0x54a854a8, 0x95809580, 0x96969600, 0xa85454a8, 0x80959580, 0xaa141414, 0x96960000,
    0xaaaa1414, 0xa05050a0, 0xa0a5a5a0, 0x96000000, 0x40804080, 0xa9a8a9a8, 0xaaaaaa44, 0x2a4a5254,
];

#[rustfmt::skip]
const SECOND_OF_TWO_ANCHORS: [u8; 64] = [
    15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15,
    15,  2,  8,  2,  2,  8,  8, 15,  2,  8,  2,  2,  8,  8,  2,  2,
    15, 15,  6,  8,  2,  8, 15, 15,  2,  8,  2,  2,  2, 15, 15,  6,
     6,  2,  6,  8, 15, 15,  2,  2, 15, 15, 15, 15, 15,  2,  2, 15,
];

#[rustfmt::skip]
const SECOND_OF_THREE_ANCHORS: [u8; 64] = [
     3,  3, 15, 15,  8,  3, 15, 15,  8,  8,  6,  6,  6,  5,  3,  3,
     3,  3,  8, 15,  3,  3,  6, 10,  5,  8,  8,  6,  8,  5, 15, 15,
     8, 15,  3,  5,  6, 10,  8, 15, 15,  3, 15,  5, 15, 15, 15, 15,
     3, 15,  5,  5,  5,  8,  5, 10,  5, 10,  8, 13, 15, 12,  3,  3,
];

#[rustfmt::skip]
const THIRD_ANCHORS: [u8; 64] = [
    15,  8,  8,  3, 15, 15,  3,  8, 15, 15, 15, 15, 15, 15, 15,  8,
    15,  8, 15,  3, 15,  8, 15,  8,  3, 15,  6, 10, 15, 15, 10,  8,
    15,  3, 15, 10, 10,  8,  9, 10,  6, 15,  8, 15,  3,  6,  6,  8,
    15,  3, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15,  3, 15, 15,  8,
];

#[derive(Clone, Copy)]
pub struct Partition {
    /// The number of subsets, from one to three.
    pub subsets: usize,
    /// The partition's index in the tables, which is below 64.
    pub number: usize,
}

impl Partition {
    pub const WHOLE: Self = Self { subsets: 1, number: 0 };

    pub fn subset_of(self, texel: usize) -> usize {
        match self.subsets {
            1 => 0,
            2 => usize::from(TWO_SUBSETS[self.number] >> texel & 1),
            _ => (THREE_SUBSETS[self.number] >> (2 * texel) & 3) as usize,
        }
    }

    /// Returns a bit for each subset's anchor: the texel whose index is stored without its top bit.
    pub fn anchors(self) -> u16 {
        1 | match self.subsets {
            1 => 0,
            2 => 1 << SECOND_OF_TWO_ANCHORS[self.number],
            _ => 1 << SECOND_OF_THREE_ANCHORS[self.number] | 1 << THIRD_ANCHORS[self.number],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_subset_has_one_anchor() {
        for (subsets, number) in (1..=3).flat_map(|subsets| (0..64).map(move |n| (subsets, n))) {
            let partition = Partition { subsets, number };
            let anchors = (0..16).filter(|texel| partition.anchors() >> texel & 1 != 0);
            let mut anchored: Vec<_> = anchors.map(|texel| partition.subset_of(texel)).collect();
            anchored.sort_unstable();
            assert_eq!(anchored, Vec::from_iter(0..subsets), "partition {number}");
        }
    }
}
