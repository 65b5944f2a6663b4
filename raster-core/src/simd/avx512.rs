//! AVX-512: a vector is one register.
//!
//! Every `unsafe` block here needs only the processor's support, unless it says more. The type is
//! named only after [`is_supported`].

use super::lane_reader::four_rows;
use super::{LANES, LaneReader, Lanes, Quad, Simd, SimdLevel, Vector, divide};
use bytemuck::cast;
use std::arch::x86_64::*;

pub(super) fn is_supported() -> bool {
    is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512dq")
        && is_x86_feature_detected!("avx512vl")
}

#[inline(always)]
fn floats(bits: __m512i) -> __m512 {
    cast(bits)
}

#[inline(always)]
fn bits(floats: __m512) -> __m512i {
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
pub(super) struct Avx512(__m512i);

macro_rules! lanewise {
    ($($name:ident($a:ident $(, $rest:ident)*) => $body:expr;)*) => {$(
        #[inline(always)]
        #[allow(unused_unsafe, reason = "some rows call only helpers")]
        fn $name(self $(, $rest: Self)*) -> Self {
            let ($a, $($rest,)*) = (self.0, $($rest.0,)*);
            Self(supported!($body))
        }
    )*};
}

#[inline(always)]
fn round<const MODE: i32>(a: __m512i) -> __m512i {
    bits(supported!(_mm512_roundscale_ps::<MODE>(floats(a))))
}

#[inline(always)]
fn compare<const PREDICATE: i32>(a: __m512i, b: __m512i) -> __m512i {
    supported!(_mm512_movm_epi32(_mm512_cmp_ps_mask::<PREDICATE>(floats(a), floats(b))))
}

impl Lanes for Avx512 {
    #[inline(always)]
    fn splat(bits: u32) -> Self {
        Self(supported!(_mm512_set1_epi32(bits as i32)))
    }

    #[inline(always)]
    fn udiv(self, other: Self) -> Self {
        divide(self, other)
    }

    lanewise! {
        fadd(a, b) => bits(_mm512_add_ps(floats(a), floats(b)));
        fsub(a, b) => bits(_mm512_sub_ps(floats(a), floats(b)));
        fmul(a, b) => bits(_mm512_mul_ps(floats(a), floats(b)));
        fdiv(a, b) => bits(_mm512_div_ps(floats(a), floats(b)));
        fmin(a, b) => bits(_mm512_min_ps(floats(a), floats(b)));
        fmax(a, b) => bits(_mm512_max_ps(floats(a), floats(b)));
        fma(a, b, c) => bits(_mm512_fmadd_ps(floats(a), floats(b), floats(c)));
        fsqrt(a) => bits(_mm512_sqrt_ps(floats(a)));
        ffloor(a) => round::<_MM_FROUND_TO_NEG_INF>(a);
        fceil(a) => round::<_MM_FROUND_TO_POS_INF>(a);
        ftrunc(a) => round::<_MM_FROUND_TO_ZERO>(a);
        fround(a) => round::<_MM_FROUND_TO_NEAREST_INT>(a);
        feq(a, b) => compare::<_CMP_EQ_OQ>(a, b);
        flt(a, b) => compare::<_CMP_LT_OQ>(a, b);
        fle(a, b) => compare::<_CMP_LE_OQ>(a, b);
        float_to_int(a) => _mm512_cvttps_epi32(floats(a));
        int_to_float(a) => bits(_mm512_cvtepi32_ps(a));
        float_to_half(a) => _mm512_cvtepu16_epi32(_mm512_cvtps_ph::<_MM_FROUND_TO_NEAREST_INT>(floats(a)));
        half_to_float(a) => bits(_mm512_cvtph_ps(_mm512_cvtepi32_epi16(a)));
        iadd(a, b) => _mm512_add_epi32(a, b);
        isub(a, b) => _mm512_sub_epi32(a, b);
        imul(a, b) => _mm512_mullo_epi32(a, b);
        imin(a, b) => _mm512_min_epi32(a, b);
        imax(a, b) => _mm512_max_epi32(a, b);
        umin(a, b) => _mm512_min_epu32(a, b);
        umax(a, b) => _mm512_max_epu32(a, b);
        and(a, b) => _mm512_and_si512(a, b);
        or(a, b) => _mm512_or_si512(a, b);
        xor(a, b) => _mm512_xor_si512(a, b);
        ieq(a, b) => _mm512_movm_epi32(_mm512_cmpeq_epi32_mask(a, b));
        ilt(a, b) => _mm512_movm_epi32(_mm512_cmplt_epi32_mask(a, b));
        select(mask, a, b) => _mm512_mask_blend_epi32(_mm512_movepi32_mask(mask), b, a);
        shift_left(a, count) => _mm512_sllv_epi32(a, _mm512_and_si512(count, _mm512_set1_epi32(31)));
        shift_right(a, count) => _mm512_srlv_epi32(a, _mm512_and_si512(count, _mm512_set1_epi32(31)));
        shift_right_signed(a, count) => _mm512_srav_epi32(a, _mm512_and_si512(count, _mm512_set1_epi32(31)));
    }
}

impl Simd for Avx512 {
    const LEVEL: SimdLevel = SimdLevel::Avx512;

    #[inline(always)]
    fn load(vector: &Vector) -> Self {
        Self(cast(*vector))
    }

    #[inline(always)]
    fn to_vector(self) -> Vector {
        cast(self.0)
    }

    lanewise! {
        mul_halves_low(a, b) => _mm512_mullo_epi16(a, b);
        mul_halves_high(a, b) => _mm512_mulhi_epu16(a, b);
        dot_halves(a, b) => _mm512_madd_epi16(a, b);
        round_to_int(a) => _mm512_cvtps_epi32(floats(a));
    }

    #[inline(always)]
    fn from_quads([a, b, c, d]: [Quad; 4]) -> Self {
        Self(supported!({
            let low = _mm512_inserti32x4::<1>(_mm512_castsi128_si512(cast(a)), cast(b));
            _mm512_inserti32x4::<3>(_mm512_inserti32x4::<2>(low, cast(c)), cast(d))
        }))
    }

    #[inline(always)]
    fn splat_quad(quad: Quad) -> Self {
        Self(supported!(_mm512_broadcast_i32x4(cast(quad))))
    }

    #[inline(always)]
    fn sign_bits(self) -> u16 {
        supported!(_mm512_movepi32_mask(self.0))
    }

    #[inline(always)]
    fn from_lane_bits(bits: u16) -> Self {
        Self(supported!(_mm512_movm_epi32(bits)))
    }

    #[inline(always)]
    fn shuffle_in_quads<const PATTERN: i32>(self) -> Self {
        Self(supported!(_mm512_shuffle_epi32::<PATTERN>(self.0)))
    }

    #[inline(always)]
    fn interleave(self, other: Self) -> [Self; 2] {
        let (a, b) = (self.0, other.0);
        supported!([Self(_mm512_unpacklo_epi32(a, b)), Self(_mm512_unpackhi_epi32(a, b))])
    }

    #[inline(always)]
    fn interleave_pairs(self, other: Self) -> [Self; 2] {
        let (a, b) = (self.0, other.0);
        supported!([Self(_mm512_unpacklo_epi64(a, b)), Self(_mm512_unpackhi_epi64(a, b))])
    }

    #[inline(always)]
    fn transpose_quads([Self(a), Self(b), Self(c), Self(d)]: [Self; 4]) -> [Self; 4] {
        supported!({
            let low = (_mm512_shuffle_i32x4::<0x44>(a, b), _mm512_shuffle_i32x4::<0x44>(c, d));
            let high = (_mm512_shuffle_i32x4::<0xee>(a, b), _mm512_shuffle_i32x4::<0xee>(c, d));
            [
                Self(_mm512_shuffle_i32x4::<0x88>(low.0, low.1)),
                Self(_mm512_shuffle_i32x4::<0xdd>(low.0, low.1)),
                Self(_mm512_shuffle_i32x4::<0x88>(high.0, high.1)),
                Self(_mm512_shuffle_i32x4::<0xdd>(high.0, high.1)),
            ]
        })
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
        // Masks that the compiler cannot see stay broadcasts, which are cheaper than its inserts.
        let masks = std::hint::black_box(&[2_u8, 4, 8, 16, 32, 64, 128]);
        supported!({
            let [a, b] = unroll!(first in [0, 2] => {
                let mut pairs = _mm512_set1_epi64(reader.read(first));
                unroll!(slot in [1, 2, 3, 4, 5, 6, 7] => {
                    let pair = reader.read(first + slot / 2 * 4 + slot % 2);
                    pairs = _mm512_mask_set1_epi64(pairs, masks[slot - 1], pair);
                });
                floats(pairs)
            });
            [
                Self(bits(_mm512_shuffle_ps::<0x88>(a, b))),
                Self(bits(_mm512_shuffle_ps::<0xdd>(a, b))),
            ]
        })
    }

    #[inline(always)]
    fn pick(bytes: &[u8], stride: u32, indices: Self) -> Self {
        let [a, b, c, d] = four_rows(bytes, stride);
        Self(supported!({
            let low = _mm512_inserti64x4::<1>(_mm512_castsi256_si512(cast(a)), cast(b));
            let high = _mm512_inserti64x4::<1>(_mm512_castsi256_si512(cast(c)), cast(d));
            _mm512_permutex2var_epi32(low, indices.0, high)
        }))
    }

    #[inline(always)]
    fn look_up(table: &[u32; 256], indices: Self) -> Self {
        let parts: &[[u32; LANES]; 16] = bytemuck::cast_ref(table);
        let [a, b, c, d, e, f, g, h] = unroll!(at in [0, 2, 4, 6, 8, 10, 12, 14] => {
            Self(supported!(_mm512_permutex2var_epi32(cast(parts[at]), indices.0, cast(parts[at + 1]))))
        });
        let [low, middle, high] =
            unroll!(bit in [5, 6, 7] => indices.shift_left(Self::splat(31 - bit)));
        let lower = middle.select(low.select(d, c), low.select(b, a));
        high.select(middle.select(low.select(h, g), low.select(f, e)), lower)
    }

    #[inline(always)]
    fn from_u16s(values: [u16; LANES]) -> Self {
        Self(supported!(_mm512_cvtepu16_epi32(cast(values))))
    }

    #[inline(always)]
    fn from_u8s(values: [u8; LANES]) -> Self {
        Self(supported!(_mm512_cvtepu8_epi32(cast(values))))
    }

    #[inline(always)]
    fn to_u16s(self) -> [u16; LANES] {
        cast(supported!(_mm512_cvtepi32_epi16(self.0)))
    }

    #[inline(always)]
    fn to_u8s(self) -> [u8; LANES] {
        cast(supported!(_mm512_cvtepi32_epi8(self.0)))
    }
}
