//! AVX2: a vector is two registers.
//!
//! Every `unsafe` block here needs only the processor's support, unless it says more. The type is
//! named only after [`is_supported`].

use super::lane_reader::four_rows;
use super::{LANES, LaneReader, Lanes, Quad, Simd, SimdLevel, Vector, divide};
use bytemuck::cast;
use std::arch::x86_64::*;

pub(super) fn is_supported() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("fma")
        && is_x86_feature_detected!("f16c")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
        && is_x86_feature_detected!("popcnt")
}

#[inline(always)]
fn floats(bits: __m256i) -> __m256 {
    cast(bits)
}

#[inline(always)]
fn bits(floats: __m256) -> __m256i {
    cast(floats)
}

/// Wraps intrinsics that touch no memory.
macro_rules! supported {
    ($intrinsics:expr) => {
        // SAFETY: the level is supported.
        unsafe { $intrinsics }
    };
}

#[derive(Clone, Copy)]
pub(super) struct Avx2([__m256i; 2]);

/// Computes `$body` for both halves of the named vectors.
macro_rules! halves {
    ($($name:ident = $halves:expr),* => $body:expr) => {
        Avx2(supported!([
            { let ($($name,)*) = ($($halves[0],)*); $body },
            { let ($($name,)*) = ($($halves[1],)*); $body },
        ]))
    };
}

macro_rules! lanewise {
    ($($name:ident($a:ident $(, $rest:ident)*) => $body:expr;)*) => {$(
        #[inline(always)]
        #[allow(unused_unsafe, reason = "some rows call only helpers")]
        fn $name(self $(, $rest: Self)*) -> Self {
            halves!($a = self.0 $(, $rest = $rest.0)* => $body)
        }
    )*};
}

#[inline(always)]
fn round<const MODE: i32>(a: __m256i) -> __m256i {
    bits(supported!(_mm256_round_ps::<MODE>(floats(a))))
}

#[inline(always)]
fn compare<const PREDICATE: i32>(a: __m256i, b: __m256i) -> __m256i {
    bits(supported!(_mm256_cmp_ps::<PREDICATE>(floats(a), floats(b))))
}

/// The low 16 bits of each lane.
#[inline(always)]
fn narrow(a: __m256i) -> __m128i {
    supported!({
        let low = _mm256_and_si256(a, _mm256_set1_epi32(0xffff));
        _mm_packus_epi32(_mm256_castsi256_si128(low), _mm256_extracti128_si256::<1>(low))
    })
}

impl Lanes for Avx2 {
    #[inline(always)]
    fn splat(bits: u32) -> Self {
        Self([supported!(_mm256_set1_epi32(bits as i32)); 2])
    }

    #[inline(always)]
    fn udiv(self, other: Self) -> Self {
        divide(self, other)
    }

    lanewise! {
        fadd(a, b) => bits(_mm256_add_ps(floats(a), floats(b)));
        fsub(a, b) => bits(_mm256_sub_ps(floats(a), floats(b)));
        fmul(a, b) => bits(_mm256_mul_ps(floats(a), floats(b)));
        fdiv(a, b) => bits(_mm256_div_ps(floats(a), floats(b)));
        fmin(a, b) => bits(_mm256_min_ps(floats(a), floats(b)));
        fmax(a, b) => bits(_mm256_max_ps(floats(a), floats(b)));
        fma(a, b, c) => bits(_mm256_fmadd_ps(floats(a), floats(b), floats(c)));
        fsqrt(a) => bits(_mm256_sqrt_ps(floats(a)));
        ffloor(a) => round::<_MM_FROUND_TO_NEG_INF>(a);
        fceil(a) => round::<_MM_FROUND_TO_POS_INF>(a);
        ftrunc(a) => round::<_MM_FROUND_TO_ZERO>(a);
        fround(a) => round::<_MM_FROUND_TO_NEAREST_INT>(a);
        feq(a, b) => compare::<_CMP_EQ_OQ>(a, b);
        flt(a, b) => compare::<_CMP_LT_OQ>(a, b);
        fle(a, b) => compare::<_CMP_LE_OQ>(a, b);
        float_to_int(a) => _mm256_cvttps_epi32(floats(a));
        int_to_float(a) => bits(_mm256_cvtepi32_ps(a));
        float_to_half(a) => _mm256_cvtepu16_epi32(_mm256_cvtps_ph::<_MM_FROUND_TO_NEAREST_INT>(floats(a)));
        half_to_float(a) => bits(_mm256_cvtph_ps(narrow(a)));
        iadd(a, b) => _mm256_add_epi32(a, b);
        isub(a, b) => _mm256_sub_epi32(a, b);
        imul(a, b) => _mm256_mullo_epi32(a, b);
        imin(a, b) => _mm256_min_epi32(a, b);
        imax(a, b) => _mm256_max_epi32(a, b);
        umin(a, b) => _mm256_min_epu32(a, b);
        umax(a, b) => _mm256_max_epu32(a, b);
        and(a, b) => _mm256_and_si256(a, b);
        or(a, b) => _mm256_or_si256(a, b);
        xor(a, b) => _mm256_xor_si256(a, b);
        ieq(a, b) => _mm256_cmpeq_epi32(a, b);
        ilt(a, b) => _mm256_cmpgt_epi32(b, a);
        select(mask, a, b) => bits(_mm256_blendv_ps(floats(b), floats(a), floats(mask)));
        shift_left(a, count) => _mm256_sllv_epi32(a, _mm256_and_si256(count, _mm256_set1_epi32(31)));
        shift_right(a, count) => _mm256_srlv_epi32(a, _mm256_and_si256(count, _mm256_set1_epi32(31)));
        shift_right_signed(a, count) => _mm256_srav_epi32(a, _mm256_and_si256(count, _mm256_set1_epi32(31)));
    }
}

impl Simd for Avx2 {
    const LEVEL: SimdLevel = SimdLevel::Avx2;

    #[inline(always)]
    fn load(vector: &Vector) -> Self {
        Self(cast(*vector))
    }

    #[inline(always)]
    fn to_vector(self) -> Vector {
        cast(self.0)
    }

    lanewise! {
        mul_halves_low(a, b) => _mm256_mullo_epi16(a, b);
        mul_halves_high(a, b) => _mm256_mulhi_epu16(a, b);
        dot_halves(a, b) => _mm256_madd_epi16(a, b);
        round_to_int(a) => _mm256_cvtps_epi32(floats(a));
    }

    #[inline(always)]
    fn from_quads([a, b, c, d]: [Quad; 4]) -> Self {
        Self(supported!([_mm256_set_m128i(cast(b), cast(a)), _mm256_set_m128i(cast(d), cast(c))]))
    }

    #[inline(always)]
    fn splat_quad(quad: Quad) -> Self {
        Self([supported!(_mm256_broadcastsi128_si256(cast(quad))); 2])
    }

    #[inline(always)]
    fn sign_bits(self) -> u16 {
        let [low, high] = self.0;
        supported!(_mm256_movemask_ps(floats(low)) | _mm256_movemask_ps(floats(high)) << 8) as u16
    }

    #[inline(always)]
    fn from_lane_bits(bits: u16) -> Self {
        let own_bit = Self::splat(1).shift_left(Self::load(&Vector::IOTA));
        Self::splat(u32::from(bits)).and(own_bit).ieq(own_bit)
    }

    #[inline(always)]
    fn shuffle_in_quads<const PATTERN: i32>(self) -> Self {
        halves!(a = self.0 => _mm256_shuffle_epi32::<PATTERN>(a))
    }

    #[inline(always)]
    fn interleave(self, other: Self) -> [Self; 2] {
        [
            halves!(a = self.0, b = other.0 => _mm256_unpacklo_epi32(a, b)),
            halves!(a = self.0, b = other.0 => _mm256_unpackhi_epi32(a, b)),
        ]
    }

    #[inline(always)]
    fn interleave_pairs(self, other: Self) -> [Self; 2] {
        [
            halves!(a = self.0, b = other.0 => _mm256_unpacklo_epi64(a, b)),
            halves!(a = self.0, b = other.0 => _mm256_unpackhi_epi64(a, b)),
        ]
    }

    #[inline(always)]
    fn transpose_quads([Self(a), Self(b), Self(c), Self(d)]: [Self; 4]) -> [Self; 4] {
        [
            halves!(x = [a[0], c[0]], y = [b[0], d[0]] => _mm256_permute2x128_si256::<0x20>(x, y)),
            halves!(x = [a[0], c[0]], y = [b[0], d[0]] => _mm256_permute2x128_si256::<0x31>(x, y)),
            halves!(x = [a[1], c[1]], y = [b[1], d[1]] => _mm256_permute2x128_si256::<0x20>(x, y)),
            halves!(x = [a[1], c[1]], y = [b[1], d[1]] => _mm256_permute2x128_si256::<0x31>(x, y)),
        ]
    }

    #[inline(always)]
    fn gather(bytes: &[u8], offsets: Self) -> Self {
        let mut spill = Vector::ZERO;
        let reader = LaneReader::new(bytes, offsets, &mut spill);
        Self::from_quads(unroll!(first in [0, 4, 8, 12] => reader.read_four(first, 1)))
    }

    #[inline(always)]
    fn gather_pairs(bytes: &[u8], offsets: Self) -> [Self; 2] {
        let mut spill = Vector::ZERO;
        let reader = LaneReader::<i64>::new(bytes, offsets, &mut spill);
        let pairs = unroll!(first in [0, 2] => unroll!(lane in [first, first + 8] => {
            let [a, b, c, d] = unroll!(step in [0, 1, 4, 5] => reader.read(lane + step));
            supported!(_mm256_setr_epi64x(a, b, c, d))
        }));
        [
            halves!(a = pairs[0], b = pairs[1] => bits(_mm256_shuffle_ps::<0x88>(floats(a), floats(b)))),
            halves!(a = pairs[0], b = pairs[1] => bits(_mm256_shuffle_ps::<0xdd>(floats(a), floats(b)))),
        ]
    }

    #[inline(always)]
    fn pick(bytes: &[u8], stride: u32, indices: Self) -> Self {
        let rows = four_rows(bytes, stride);
        let [a, b, c, d] = unroll!(row in [0, 1, 2, 3] => {
            halves!(index = indices.0 => _mm256_permutevar8x32_epi32(cast(rows[row]), index))
        });
        let odd_row = indices.shift_left(Self::splat(28));
        indices.shift_left(Self::splat(27)).select(odd_row.select(d, c), odd_row.select(b, a))
    }

    #[inline(always)]
    fn from_u16s(values: [u16; LANES]) -> Self {
        let values: [__m128i; 2] = cast(values);
        halves!(a = values => _mm256_cvtepu16_epi32(a))
    }

    #[inline(always)]
    fn from_u8s(values: [u8; LANES]) -> Self {
        let values: [i64; 2] = cast(values);
        halves!(a = values => _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(a)))
    }

    #[inline(always)]
    fn to_u16s(self) -> [u16; LANES] {
        cast([narrow(self.0[0]), narrow(self.0[1])])
    }

    #[inline(always)]
    fn to_u8s(self) -> [u8; LANES] {
        let [low, high] = self.and(Self::splat(0xff)).0;
        cast(supported!(_mm_packus_epi16(narrow(low), narrow(high))))
    }
}
