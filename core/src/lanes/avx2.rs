//! The lanes of AVX2, with FMA and BMI2.
#![allow(clippy::missing_transmute_annotations, reason = "the signature of each operation names both types")]

use core::arch::x86_64::{
    __m256d as Reals, __m256i as Vector, _mm256_add_epi8 as add_8, _mm256_add_epi16 as add_16,
    _mm256_add_epi32 as add_32, _mm256_add_epi64 as add_64, _mm256_add_pd as add_reals, _mm256_and_si256 as and,
    _mm256_broadcastsi128_si256 as repeat, _mm256_cvtepi32_ps as convert_32, _mm256_fmadd_pd as fused,
    _mm256_fmsub_pd as fused_sub, _mm256_madd_epi16 as dot_16, _mm256_maddubs_epi16 as dot_8,
    _mm256_mul_epi32 as mul_even_32, _mm256_mul_pd as mul_reals, _mm256_mulhi_epi16 as mul_high_16,
    _mm256_mullo_epi16 as mul_16, _mm256_or_si256 as or, _mm256_packus_epi16 as pack_16,
    _mm256_packus_epi32 as pack_32, _mm256_sad_epu8 as distances_8, _mm256_set1_epi8 as splat_8,
    _mm256_set1_epi16 as splat_16, _mm256_set1_epi32 as splat_32, _mm256_set1_pd as splat_real,
    _mm256_shuffle_epi8 as look_up, _mm256_slli_epi64 as shift_up_64, _mm256_srai_epi16 as sign_shift_16,
    _mm256_srli_epi16 as shift_16, _mm256_srli_epi32 as shift_32, _mm256_srli_epi64 as shift_64,
    _mm256_sub_epi64 as sub_64, _mm256_sub_pd as sub_reals, _mm256_xor_si256 as xor, *,
};
use core::convert::Infallible;
use core::mem::transmute;

use super::{Lanes, Level, LongLanes, MAX_WIDTH};

const WIDTH: usize = Level::Avx2.width();

token!(Avx2);

impl Avx2 {
    intrinsics! {
        scaled(a: Vector, unit: f64) -> Reals = Self(()).biased(a, unit);
    }
}

impl LongLanes for Avx2 {
    const WIDTH: usize = WIDTH;
    /// There is no 64-bit product. With halves a = a0 + 2^32 a1 and b likewise, a b = a0 b0 + 2^32 (a1 b0 + a0 b1)
    /// modulo 2^64: this is the sum of the products a0 b0, and the sums of the two cross terms side by side.
    type WrappingSum = [Vector; 2];

    enter_with!("avx2,fma,bmi1,bmi2,popcnt");
    shared_long_lanes!();

    intrinsics! {
        unpack(a: Vector) -> [i64; MAX_WIDTH] = transmute([a, splat_8(0)]);
        lower(a: Vector) -> Vector = _mm256_blend_epi32::<0xaa>(a, splat_8(0));
        nonzero(a: Vector) -> u8 = _mm256_movemask_pd(transmute(_mm256_cmpeq_epi64(a, splat_8(0)))) as u8 ^ 0xf;
        select(mask: u8, a: Vector, b: Vector) -> Vector = {
            let signs = _mm256_sllv_epi64(_mm256_set1_epi64x(mask.into()), _mm256_setr_epi64x(63, 62, 61, 60));
            transmute(_mm256_blendv_pd(transmute(b), transmute(a), transmute(signs)))
        };
        wrapping_start(a: Vector) -> [Vector; 2] = [a, splat_8(0)];
        wrapping_mul_add(sum: [Vector; 2], a: Vector, b: Vector) -> [Vector; 2] = {
            let cross = _mm256_mullo_epi32(_mm256_shuffle_epi32::<0xb1>(a), b);
            [add_64(sum[0], _mm256_mul_epu32(a, b)), add_32(sum[1], cross)]
        };
        wrapping_finish(sum: [Vector; 2]) -> Vector =
            add_64(sum[0], shift_up_64::<32>(add_32(sum[1], shift_64::<32>(sum[1]))));
    }
}

/// The places of the clear bits of each byte, a byte each, rising.
static CLEAR_BITS: [i64; 256] = {
    let (mut places, mut byte) = ([0; 256], 255usize);
    while byte > 0 {
        byte -= 1;
        places[byte] = places[byte | (byte + 1)] << 8 | byte.trailing_ones() as i64;
    }
    places
};

impl Lanes for Avx2 {
    type BitCounts = Infallible;

    shared_lanes!();

    intrinsics! {
        within(a: Reals, bound: f64) -> bool =
            _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_LE_OQ>(_mm256_andnot_pd(splat_real(-0.0), a), splat_real(bound)))
                == 0xf;
        compress(pair: [Vector; 2], to: [&mut [u32]; 2]) -> usize = {
            let zeros = _mm256_movemask_ps(transmute(_mm256_cmpeq_epi32(pair[0], splat_8(0))));
            let order = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(CLEAR_BITS[zeros as u8 as usize]));
            Self(()).store_ints(to[0], 0, _mm256_permutevar8x32_epi32(pair[0], order));
            Self(()).store_ints(to[1], 0, _mm256_permutevar8x32_epi32(pair[1], order));
            8 - zeros.count_ones() as usize
        };
        count_equal(counts: Vector, a: Vector, value: u8) -> Vector =
            _mm256_sub_epi8(counts, _mm256_cmpeq_epi8(a, splat_8(value as i8)));
    }
}
