//! Vectors of sixteen 32-bit lanes, at a SIMD level chosen at run time.
//!
//! A kernel is generic over [`Simd`] and runs through [`dispatch`]. Every level gives the same
//! bits.
//!
//! Only code that is inlined into [`Simd::enter`] may use the level's instructions, so everything
//! that touches a vector, closures included, is `#[inline(always)]`. Otherwise each operation
//! becomes a call: still correct, and ten times slower. A large kernel is split with `enter`.

/// An array of `$body` for each of the values. In a kernel, `array::map` and loops over an array
/// may become calls or go through memory.
macro_rules! unroll {
    ($name:pat in [$($value:expr),*] => $body:expr) => {
        [$({ let $name = $value; $body }),*]
    };
}
pub(crate) use unroll;

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod kernel;
mod lane_reader;
mod level;
mod portable;
#[cfg(test)]
mod tests;
mod typed;

pub(crate) use kernel::{Entry, enter, kernel_entry};
pub use kernel::{Kernel, dispatch};
pub use level::SimdLevel;
pub use tegula_shader::ir::Lanes;
pub use typed::{F32, I32, Mask};

use bytemuck::{Pod, Zeroable};
use lane_reader::LaneReader;

pub const LANES: usize = 16;

/// Four lanes. In a fragment shader they are the pixels (0, 0), (1, 0), (0, 1) and (1, 1).
pub type Quad = [u32; 4];

/// A vector in memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Vector(pub [u32; LANES]);

impl Vector {
    pub const ZERO: Self = Self([0; LANES]);
    /// Each lane's own number.
    pub const IOTA: Self = Self([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);

    #[inline(always)]
    pub fn quads(&self) -> &[Quad; 4] {
        bytemuck::cast_ref(&self.0)
    }
}

/// The positions of the set bits, lowest first.
#[inline(always)]
pub fn set_bits(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(position)
    })
}

/// Asks for the cache line of a byte. Any offset is harmless.
#[inline(always)]
pub fn prefetch<T: ?Sized>(item: &T, offset: usize) {
    let address = std::ptr::from_ref(item).cast::<u8>().wrapping_add(offset);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults, and every x86-64 processor has it.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast())
    };
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// A vector in registers. The implementors are private, and [`dispatch`] names one only when the
/// processor has its instructions; that is what makes these methods safe.
pub trait Simd: Lanes + Send + Sync + 'static {
    /// The level whose instructions the methods use.
    const LEVEL: SimdLevel;

    fn load(vector: &Vector) -> Self;
    fn to_vector(self) -> Vector;
    fn from_quads(quads: [Quad; 4]) -> Self;
    fn splat_quad(quad: Quad) -> Self;

    /// The top bit of each lane.
    fn sign_bits(self) -> u16;
    /// All ones in the lanes whose bit is set.
    fn from_lane_bits(bits: u16) -> Self;

    /// Rounds to nearest even; NaN and values out of range give `i32::MIN`.
    fn round_to_int(self) -> Self;

    /// In every quad, lane `n` takes the lane that bits `2n` and `2n + 1` of `PATTERN` name.
    fn shuffle_in_quads<const PATTERN: i32>(self) -> Self;
    /// In every quad, `[a0, b0, a1, b1]` and `[a2, b2, a3, b3]`.
    fn interleave(self, other: Self) -> [Self; 2];
    /// In every quad, `[a0, a1, b0, b1]` and `[a2, a3, b2, b3]`.
    fn interleave_pairs(self, other: Self) -> [Self; 2];
    /// Quad `j` of result `i` is quad `i` of vector `j`.
    fn transpose_quads(vectors: [Self; 4]) -> [Self; 4];

    /// The four bytes at each lane's offset, which is clamped so that they lie inside `bytes`.
    /// Panics if there are fewer than four.
    fn gather(bytes: &[u8], offsets: Self) -> Self;
    /// As [`Simd::gather`], for the two words at each offset.
    fn gather_pairs(bytes: &[u8], offsets: Self) -> [Self; 2];
    /// Of four rows of eight words, `stride` bytes apart, the word that the low five bits of each
    /// lane name. Panics if `bytes` is too short for them.
    fn pick(bytes: &[u8], stride: u32, indices: Self) -> Self;

    /// Multiplies the unsigned 16-bit halves of each lane, and keeps the low half of each product.
    fn mul_halves_low(self, other: Self) -> Self;
    /// As [`Simd::mul_halves_low`], but keeps the high half.
    fn mul_halves_high(self, other: Self) -> Self;
    /// The dot product of each lane's two halves, as signed numbers, with the other's.
    fn dot_halves(self, other: Self) -> Self;

    /// Zero-extends each value.
    fn from_u16s(values: [u16; LANES]) -> Self;
    fn from_u8s(values: [u8; LANES]) -> Self;
    /// Truncates each lane.
    fn to_u16s(self) -> [u16; LANES];
    fn to_u8s(self) -> [u8; LANES];

    #[inline(always)]
    fn from_array(lanes: [u32; LANES]) -> Self {
        Self::load(&Vector(lanes))
    }

    /// The entry that each lane names, which must be below 256.
    #[inline(always)]
    fn look_up(table: &[u32; 256], indices: Self) -> Self {
        Self::gather(bytemuck::bytes_of(table), indices.shift_left(Self::splat(2)))
    }

    /// As [`Simd::gather`], for the four words at each offset.
    #[inline(always)]
    fn gather_quads(bytes: &[u8], offsets: Self) -> [Self; 4] {
        let mut spill = Vector::ZERO;
        let reader = LaneReader::<Quad>::new(bytes, offsets, &mut spill);
        Self::transpose_in_quads(
            unroll!(lane in [0, 1, 2, 3] => Self::from_quads(reader.read_four(lane, 4))),
        )
    }

    /// In every quad, lane `j` of result `i` is lane `i` of vector `j`.
    #[inline(always)]
    fn transpose_in_quads([a, b, c, d]: [Self; 4]) -> [Self; 4] {
        let ([ab_low, ab_high], [cd_low, cd_high]) = (a.interleave(b), c.interleave(d));
        let ([x, y], [z, w]) = (ab_low.interleave_pairs(cd_low), ab_high.interleave_pairs(cd_high));
        [x, y, z, w]
    }
}

/// Integer division has no vector instruction. Below 2^23, a quotient of floats never rounds up to
/// the next integer.
#[inline(always)]
fn divide<S: Simd>(dividends: S, divisors: S) -> S {
    let (a, b) = (I32(dividends), I32(divisors));
    if (a | (b - 1)).shift_right(23).eq(0).all() {
        return (a.to_float() / b.to_float()).truncate_to_int().0;
    }
    S::load(&divide_lanes(dividends.to_vector(), divisors.to_vector()))
}

#[inline(never)]
fn divide_lanes(dividends: Vector, divisors: Vector) -> Vector {
    Vector(std::array::from_fn(|lane| dividends.0[lane].udiv(divisors.0[lane])))
}
