//! Plain Rust, for any processor. It is also the definition that tests hold the other levels to.

use super::lane_reader::four_rows;
use super::{LANES, LaneReader, Lanes, Quad, Simd, SimdLevel, Vector};
use std::array::from_fn;

#[derive(Clone, Copy)]
pub(super) struct Portable([u32; LANES]);

/// On x86-64 this level serves only processors without AVX2, so it is built small rather than fast.
macro_rules! lanewise {
    ($($name:ident($($rest:ident),*))*) => {$(
        #[cfg_attr(target_arch = "x86_64", inline(never))]
        #[cfg_attr(not(target_arch = "x86_64"), inline)]
        fn $name(self $(, $rest: Self)*) -> Self {
            Self(from_fn(|lane| self.0[lane].$name($($rest.0[lane]),*)))
        }
    )*};
}

impl Portable {
    fn mul_halves(self, other: Self, shift: u32) -> Self {
        let [a, b]: [[u16; 2 * LANES]; 2] = bytemuck::cast([self.0, other.0]);
        let product = |half: usize| ((u32::from(a[half]) * u32::from(b[half])) >> shift) as u16;
        Self(bytemuck::cast::<[u16; 2 * LANES], _>(from_fn(product)))
    }

    /// `source` names, for each lane of a quad, a lane of the same quad of `self` (0 to 3) or of
    /// `other` (4 to 7).
    fn mix(self, other: Self, source: [usize; 4]) -> Self {
        Self(from_fn(|lane| {
            let from = source[lane % 4];
            [self, other][from / 4].0[lane / 4 * 4 + from % 4]
        }))
    }
}

impl Lanes for Portable {
    #[inline]
    fn splat(bits: u32) -> Self {
        Self([bits; LANES])
    }

    lanewise! {
        fsqrt() ffloor() fceil() ftrunc() fround() float_to_int() int_to_float()
        float_to_half() half_to_float() fadd(b) fsub(b) fmul(b) fdiv(b) fmin(b) fmax(b)
        feq(b) flt(b) fle(b) iadd(b) isub(b) imul(b) udiv(b) imin(b) imax(b) umin(b)
        umax(b) ieq(b) ilt(b) and(b) or(b) xor(b) shift_left(b) shift_right(b)
        shift_right_signed(b) fma(b, c) select(b, c)
    }
}

impl Simd for Portable {
    const LEVEL: SimdLevel = SimdLevel::Portable;

    fn load(vector: &Vector) -> Self {
        Self(vector.0)
    }

    fn to_vector(self) -> Vector {
        Vector(self.0)
    }

    fn from_quads(quads: [Quad; 4]) -> Self {
        Self(bytemuck::cast(quads))
    }

    fn splat_quad(quad: Quad) -> Self {
        Self::from_quads([quad; 4])
    }

    fn sign_bits(self) -> u16 {
        (0..LANES).fold(0, |bits, lane| bits | ((self.0[lane] >> 31) as u16) << lane)
    }

    fn from_lane_bits(bits: u16) -> Self {
        Self(from_fn(|lane| u32::from(bits >> lane & 1).wrapping_neg()))
    }

    fn round_to_int(self) -> Self {
        self.fround().float_to_int()
    }

    fn shuffle_in_quads<const PATTERN: i32>(self) -> Self {
        self.mix(self, from_fn(|lane| PATTERN as usize >> (2 * lane) & 3))
    }

    fn interleave(self, other: Self) -> [Self; 2] {
        [self.mix(other, [0, 4, 1, 5]), self.mix(other, [2, 6, 3, 7])]
    }

    fn interleave_pairs(self, other: Self) -> [Self; 2] {
        [self.mix(other, [0, 1, 4, 5]), self.mix(other, [2, 3, 6, 7])]
    }

    fn transpose_quads(vectors: [Self; 4]) -> [Self; 4] {
        from_fn(|quad| Self(from_fn(|lane| vectors[lane / 4].0[quad * 4 + lane % 4])))
    }

    fn gather(bytes: &[u8], offsets: Self) -> Self {
        let mut spill = Vector::ZERO;
        let reader = LaneReader::new(bytes, offsets, &mut spill);
        Self(from_fn(|lane| reader.read(lane)))
    }

    fn gather_pairs(bytes: &[u8], offsets: Self) -> [Self; 2] {
        let mut spill = Vector::ZERO;
        let reader = LaneReader::<[u32; 2]>::new(bytes, offsets, &mut spill);
        let pairs: [_; LANES] = from_fn(|lane| reader.read(lane));
        from_fn(|word| Self(pairs.map(|pair| pair[word])))
    }

    fn pick(bytes: &[u8], stride: u32, indices: Self) -> Self {
        let words: [u32; 32] = bytemuck::cast(four_rows(bytes, stride));
        Self(indices.0.map(|index| words[index as usize % 32]))
    }

    fn mul_halves_low(self, other: Self) -> Self {
        self.mul_halves(other, 0)
    }

    fn mul_halves_high(self, other: Self) -> Self {
        self.mul_halves(other, 16)
    }

    #[inline(always)]
    fn dot_halves(self, other: Self) -> Self {
        let sixteen = Self::splat(16);
        let high = |value: Self| value.shift_right_signed(sixteen);
        let low = |value: Self| high(value.shift_left(sixteen));
        high(self).imul(high(other)).iadd(low(self).imul(low(other)))
    }

    fn from_u16s(values: [u16; LANES]) -> Self {
        Self(values.map(u32::from))
    }

    fn from_u8s(values: [u8; LANES]) -> Self {
        Self(values.map(u32::from))
    }

    fn to_u16s(self) -> [u16; LANES] {
        self.0.map(|lane| lane as u16)
    }

    fn to_u8s(self) -> [u8; LANES] {
        self.0.map(|lane| lane as u8)
    }
}
