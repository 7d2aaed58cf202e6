//! The lanes of AVX-512 F, BW, DQ and VL, and the optional BITALG and GFNI.
#![allow(clippy::missing_transmute_annotations, reason = "the signature of each operation names both types")]

use core::arch::x86_64::{
    __m512d as Reals, __m512i as Vector, _mm512_add_epi8 as add_8, _mm512_add_epi16 as add_16,
    _mm512_add_epi32 as add_32, _mm512_add_epi64 as add_64, _mm512_add_pd as add_reals, _mm512_and_si512 as and,
    _mm512_broadcast_i32x4 as repeat, _mm512_cvtepi32_ps as convert_32, _mm512_fmadd_pd as fused,
    _mm512_fmsub_pd as fused_sub, _mm512_madd_epi16 as dot_16, _mm512_maddubs_epi16 as dot_8,
    _mm512_mul_epi32 as mul_even_32, _mm512_mul_pd as mul_reals, _mm512_mulhi_epi16 as mul_high_16,
    _mm512_mullo_epi16 as mul_16, _mm512_or_si512 as or, _mm512_packus_epi16 as pack_16,
    _mm512_packus_epi32 as pack_32, _mm512_sad_epu8 as distances_8, _mm512_set1_epi8 as splat_8,
    _mm512_set1_epi16 as splat_16, _mm512_set1_epi32 as splat_32, _mm512_set1_pd as splat_real,
    _mm512_shuffle_epi8 as look_up, _mm512_slli_epi64 as shift_up_64, _mm512_srai_epi16 as sign_shift_16,
    _mm512_srli_epi16 as shift_16, _mm512_srli_epi32 as shift_32, _mm512_srli_epi64 as shift_64,
    _mm512_sub_epi64 as sub_64, _mm512_sub_pd as sub_reals, _mm512_xor_si512 as xor, *,
};
use core::mem::transmute;
use core::ops::Range;

use super::operations::transpose_each;
use super::{BitCounts, Int, Isa, Lanes, Level, LongLanes, MAX_WIDTH};

const WIDTH: usize = Level::Avx512.width();

token!(Avx512);

impl Avx512 {
    intrinsics! {
        scaled(a: Vector, unit: f64) -> Reals =
            if unit == 1.0 { _mm512_cvtepi64_pd(a) } else { Self(()).biased(a, unit) };
        // Three perfect shuffles transpose a square of 8.
        turn(rows: [Vector; 8]) -> [Vector; 8] = {
            let low = _mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11);
            let high = _mm512_setr_epi64(4, 12, 5, 13, 6, 14, 7, 15);
            let mut square = rows;
            for _ in 0..3 {
                let rows = square;
                for row in 0..4 {
                    square[2 * row] = _mm512_permutex2var_epi64(rows[row], low, rows[row + 4]);
                    square[2 * row + 1] = _mm512_permutex2var_epi64(rows[row], high, rows[row + 4]);
                }
            }
            square
        };
    }

    /// The 8 items from `first` on, with zeros past the end.
    #[inline(always)]
    fn load_rest<T: Int>(self, run: &[T], first: usize) -> Vector {
        let mask = ((1u32 << run.len().saturating_sub(first).min(8)) - 1) as u8;
        let items = run.as_ptr().wrapping_add(first);
        // SAFETY: `self` proves the instructions. The mask selects only items of the slice, the others are not
        // accessed, and `Int` promises an integer of the size that is loaded.
        unsafe {
            match size_of::<T>() {
                4 => _mm512_cvtepi32_epi64(_mm256_maskz_loadu_epi32(mask, items.cast())),
                _ => _mm512_maskz_loadu_epi64(mask, items.cast()),
            }
        }
    }
}

impl LongLanes for Avx512 {
    const WIDTH: usize = WIDTH;
    type WrappingSum = Vector;

    enter_with!("avx2,fma,bmi1,bmi2,popcnt,avx512f,avx512bw,avx512dq,avx512vl");
    shared_long_lanes!();

    intrinsics! {
        unpack(a: Vector) -> [i64; MAX_WIDTH] = transmute(a);
        lower(a: Vector) -> Vector = _mm512_maskz_mov_epi32(0x5555, a);
        nonzero(a: Vector) -> u8 = _mm512_test_epi64_mask(a, a);
        select(mask: u8, a: Vector, b: Vector) -> Vector = _mm512_mask_blend_epi64(mask, b, a);
        wrapping_start(a: Vector) -> Vector = a;
        wrapping_mul_add(sum: Vector, a: Vector, b: Vector) -> Vector = add_64(sum, _mm512_mullo_epi64(a, b));
        wrapping_finish(sum: Vector) -> Vector = sum;
    }
}

impl Lanes for Avx512 {
    type BitCounts = Bitalg;

    shared_lanes!();

    intrinsics! {
        within(a: Reals, bound: f64) -> bool =
            _mm512_cmp_pd_mask::<_CMP_LE_OQ>(_mm512_abs_pd(a), splat_real(bound)) == 0xff;
        compress(pair: [Vector; 2], to: [&mut [u32]; 2]) -> usize = {
            // Compressing straight to memory would be many times slower on Zen 4.
            let kept = _mm512_test_epi32_mask(pair[0], pair[0]);
            Self(()).store_ints(to[0], 0, _mm512_mask_compress_epi32(pair[0], kept, pair[0]));
            Self(()).store_ints(to[1], 0, _mm512_mask_compress_epi32(pair[1], kept, pair[1]));
            kept.count_ones() as usize
        };
        count_equal(counts: Vector, a: Vector, value: u8) -> Vector =
            _mm512_mask_sub_epi8(counts, _mm512_cmpeq_epi8_mask(a, splat_8(value as i8)), counts, splat_8(-1));
        bit_counts(isa: Isa) -> Option<Bitalg> = isa.bitalg.then_some(Bitalg { gfni: isa.gfni });
    }

    /// In squares of 8. The compiler would use scatters, which take several times as long.
    #[inline(always)]
    fn transpose<T: Int, const N: usize>(self, runs: &[&[T]; N], len: usize, mut put: impl FnMut(&[i64; N])) {
        if !N.is_multiple_of(8) {
            return transpose_each(runs, len, put);
        }
        compiled_for!(self, {
            let mut items = [[0; N]; 8];
            for first in (0..len).step_by(8) {
                for (group, runs) in runs.chunks_exact(8).enumerate() {
                    let mut square = [self.splat(0); 8];
                    for (row, run) in square.iter_mut().zip(runs) {
                        *row = self.load_rest(run, first);
                    }
                    for (lanes, column) in items.iter_mut().zip(self.turn(square)) {
                        lanes.as_chunks_mut().0[group] = self.unpack(column);
                    }
                }
                items.iter().take(len - first).for_each(&mut put);
            }
        });
    }
}

/// Proof that the CPU has AVX-512 with BITALG, and whether it has GFNI too.
#[derive(Clone, Copy)]
pub(crate) struct Bitalg {
    gfni: bool,
}

impl BitCounts<Avx512> for Bitalg {
    enter_with!("avx2,fma,bmi1,bmi2,popcnt,avx512f,avx512bw,avx512dq,avx512vl,avx512bitalg");

    intrinsics! {
        differences(a: [Vector; 2], b: [Vector; 2], mask: [Vector; 2]) -> [Vector; 2] =
            [_mm512_popcnt_epi16(and(xor(a[0], b[0]), mask[0])), _mm512_popcnt_epi16(and(xor(a[1], b[1]), mask[1]))];
        look_up(table: &[i16; 32], indices: [Vector; 2]) -> [Vector; 2] = [
            _mm512_permutexvar_epi16(indices[0], transmute(*table)),
            _mm512_permutexvar_epi16(indices[1], transmute(*table)),
        ];
    }

    #[inline(always)]
    fn histogram(self, blocks: &[[u8; 64]], values: Range<usize>, counts: &mut [u32]) -> bool {
        // Each eight values cost a pass and a sum across the lanes, which few keys do not repay.
        let pays = self.gfni && blocks.len() >= 4 && values.len() <= 32 * blocks.len();
        if pays {
            // SAFETY: `self` proves the features, GFNI among them.
            unsafe { count_by_position(blocks, values, counts) };
        }
        pays
    }
}

/// Eight values at a time: a table turns each key into a byte with one bit set, and the bits are summed by position.
#[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512bitalg,gfni")]
fn count_by_position(blocks: &[[u8; 64]], values: Range<usize>, counts: &mut [u32]) {
    debug_assert!(blocks.len() <= 32);
    // Byte i of each word is 2^i. As the vector of an affine map, it transposes the 8 x 8 bits of the matrix.
    const DIAGONAL: i64 = 0x8040_2010_0804_0201_u64 as i64;
    let (table, zero) = (_mm512_maskz_set1_epi64(0x55, DIAGONAL), splat_8(0));
    let by_position = |bits| _mm512_popcnt_epi8(_mm512_gf2p8affine_epi64_epi8::<0>(_mm512_set1_epi64(DIAGONAL), bits));
    for first in values.clone().step_by(8) {
        // Keys below `first` wrap around, and all that are out of range look up the 0 at index 8.
        let one_hot = |keys: &[u8; 64]| {
            let index = _mm512_sub_epi8(Avx512(()).load_bytes(keys, 0), splat_8(first as i8));
            look_up(table, _mm512_min_epu8(index, splat_8(8)))
        };
        // A carry-save adder halves the transpositions. At most 16 pairs add at most 8 each to a byte of `twos`.
        let (pairs, rest) = blocks.as_chunks::<2>();
        let (mut ones, mut twos) = (rest.first().map_or(zero, one_hot), zero);
        for [a, b] in pairs {
            let (a, b) = (one_hot(a), one_hot(b));
            twos = add_8(twos, by_position(_mm512_ternarylogic_epi64::<0xe8>(ones, a, b)));
            ones = _mm512_ternarylogic_epi64::<0x96>(ones, a, b);
        }
        let widened = |bytes| add_16(_mm512_unpacklo_epi8(bytes, zero), _mm512_unpackhi_epi8(bytes, zero));
        let sums = add_16(widened(by_position(ones)), _mm512_slli_epi16::<1>(widened(twos)));
        let sums = _mm256_add_epi16(_mm512_castsi512_si256(sums), _mm512_extracti64x4_epi64::<1>(sums));
        let sums = _mm_add_epi16(_mm256_castsi256_si128(sums), _mm256_extracti128_si256::<1>(sums));
        let counts = &mut counts[first..values.end.min(first + 8)];
        let (mask, start) = (((1u32 << counts.len()) - 1) as u8, counts.as_mut_ptr().cast());
        // SAFETY: the mask covers the elements of `counts` and no others.
        unsafe {
            let before = _mm256_maskz_loadu_epi32(mask, start);
            _mm256_mask_storeu_epi32(start, mask, _mm256_add_epi32(before, _mm256_cvtepu16_epi32(sums)));
        }
    }
}
