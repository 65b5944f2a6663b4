//! Vectors of sixteen 32-bit lanes, at a SIMD level chosen at run time.
//!
//! A [`Kernel`] is generic over [`Simd`] and runs through [`dispatch`]. The files `avx512`, `avx2`
//! and `portable` implement that trait, and all give the same bits. Kernels mostly compute with the
//! typed views [`F32`], [`I32`] and [`Mask`].
//!
//! Only code that is inlined into a kernel's entry may use the level's instructions, so everything
//! that touches a vector, closures included, is `#[inline(always)]`. Otherwise each operation
//! becomes a call, which is still correct but ten times slower. The `enter!` macro splits a large
//! kernel into several functions.

/// Builds an array of `$body` for each of the values. In a kernel, `array::map` and loops over an
/// array may become calls or go through memory.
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

/// The number of 32-bit lanes in a vector, at every SIMD level.
pub const LANES: usize = 16;

/// Four lanes. In a fragment shader they are the pixels (0, 0), (1, 0), (0, 1) and (1, 1).
pub type Quad = [u32; 4];

/// A vector in memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Vector(pub [u32; LANES]);

impl Vector {
    /// Zero in every lane, which is also the float 0.0.
    pub const ZERO: Self = Self([0; LANES]);
    /// Each lane's own number.
    pub const IOTA: Self = Self([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);

    /// Views the lanes as four quads.
    #[inline(always)]
    pub fn quads(&self) -> &[Quad; 4] {
        bytemuck::cast_ref(&self.0)
    }
}

/// Returns the positions of the set bits, lowest first.
#[inline(always)]
pub fn set_bits(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(position)
    })
}

/// Asks for the cache line of the byte that lies `offset` after the start of `item`. Any offset is
/// harmless.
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

    /// Moves a vector from memory into registers.
    fn load(vector: &Vector) -> Self;
    /// Moves the vector from registers into memory.
    fn to_vector(self) -> Vector;
    /// Joins four quads, of which the first becomes lanes 0 to 3.
    fn from_quads(quads: [Quad; 4]) -> Self;
    /// Repeats one quad four times.
    fn splat_quad(quad: Quad) -> Self;

    /// Returns the top bit of each lane, with lane 0 lowest.
    fn sign_bits(self) -> u16;
    /// Returns all ones in the lanes whose bit is set.
    fn from_lane_bits(bits: u16) -> Self;

    /// Rounds to nearest even; NaN and values out of range give `i32::MIN`.
    fn round_to_int(self) -> Self;

    /// In every quad, lane `n` takes the lane that bits `2n` and `2n + 1` of `PATTERN` name.
    fn shuffle_in_quads<const PATTERN: i32>(self) -> Self;
    /// Returns, in every quad, `[a0, b0, a1, b1]` and `[a2, b2, a3, b3]`.
    fn interleave(self, other: Self) -> [Self; 2];
    /// Returns, in every quad, `[a0, a1, b0, b1]` and `[a2, a3, b2, b3]`.
    fn interleave_pairs(self, other: Self) -> [Self; 2];
    /// Quad `j` of result `i` is quad `i` of vector `j`.
    fn transpose_quads(vectors: [Self; 4]) -> [Self; 4];

    /// Loads the four bytes at each lane's offset, which is clamped so that they lie inside
    /// `bytes`. Panics if there are fewer than four.
    fn gather(bytes: &[u8], offsets: Self) -> Self;
    /// Loads two words at each offset, as [`Simd::gather`] loads one.
    fn gather_pairs(bytes: &[u8], offsets: Self) -> [Self; 2];
    /// Loads four rows of eight words, `stride` bytes apart, and gives each lane the word that its
    /// low five bits name. Panics if `bytes` is too short for the rows.
    fn pick(bytes: &[u8], stride: u32, indices: Self) -> Self;

    /// Multiplies the unsigned 16-bit halves of each lane, and keeps the low half of each product.
    fn mul_halves_low(self, other: Self) -> Self;
    /// Multiplies as [`Simd::mul_halves_low`] does, but keeps the high half of each product.
    fn mul_halves_high(self, other: Self) -> Self;
    /// Returns the dot product of each lane's two halves, as signed numbers, with the other's.
    fn dot_halves(self, other: Self) -> Self;

    /// Zero-extends each value.
    fn from_u16s(values: [u16; LANES]) -> Self;
    /// Zero-extends each byte.
    fn from_u8s(values: [u8; LANES]) -> Self;
    /// Keeps the low 16 bits of each lane.
    fn to_u16s(self) -> [u16; LANES];
    /// Keeps the low byte of each lane.
    fn to_u8s(self) -> [u8; LANES];

    /// Loads lanes that need not be aligned.
    #[inline(always)]
    fn from_array(lanes: [u32; LANES]) -> Self {
        Self::load(&Vector(lanes))
    }

    /// Returns the entry that each lane names, which must be below 256.
    #[inline(always)]
    fn look_up(table: &[u32; 256], indices: Self) -> Self {
        Self::gather(bytemuck::bytes_of(table), indices.shift_left(Self::splat(2)))
    }

    /// Loads four words at each offset, as [`Simd::gather`] loads one.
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
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn divide<S: Simd>(dividends: S, divisors: S) -> S {
    let (a, b) = (I32(dividends), I32(divisors));
    if (a | (b - 1)).shift_right(23).eq(0).all() {
        return (a.to_float() / b.to_float()).truncate_to_int().0;
    }
    S::load(&divide_lanes(dividends.to_vector(), divisors.to_vector()))
}

#[cfg(target_arch = "x86_64")]
#[inline(never)]
fn divide_lanes(dividends: Vector, divisors: Vector) -> Vector {
    Vector(std::array::from_fn(|lane| dividends.0[lane].udiv(divisors.0[lane])))
}
