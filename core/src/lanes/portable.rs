//! The lanes in plain Rust: short arrays, which compilers put in whatever vectors there are. They are the reference for
//! the other tokens.

use core::convert::Infallible;

use super::{Lanes, LongLanes, MAX_WIDTH};

/// Two lanes fill a 128-bit register. Tests set `RICH`, to run what a fused multiply-add and table look-ups allow at
/// that width.
#[derive(Clone, Copy)]
pub(crate) struct Portable<const WIDTH: usize = 2, const RICH: bool = false>;

/// `core::array::from_fn`, in a form that takes the compiler far less time to see through.
#[inline(always)]
fn each<T: Copy + Default, const N: usize>(lane: impl Fn(usize) -> T) -> [T; N] {
    let (mut lanes, mut k) = ([T::default(); N], 0);
    while k < N {
        lanes[k] = lane(k);
        k += 1;
    }
    lanes
}

/// Defines operations that are one expression.
macro_rules! plain {
    ($($name:ident($($argument:ident: $type:ty),*) -> $output:ty = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $type),*) -> $output {
            $body
        }
    )*};
}

impl<const WIDTH: usize, const RICH: bool> LongLanes for Portable<WIDTH, RICH> {
    const WIDTH: usize = WIDTH;
    type Longs = [i64; WIDTH];
    type WrappingSum = [i64; WIDTH];

    #[inline(never)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    plain! {
        pack(values: [i64; MAX_WIDTH]) -> Self::Longs = each(|k| values[k]);
        unpack(a: Self::Longs) -> [i64; MAX_WIDTH] = each(|k| if k < WIDTH { a[k] } else { 0 });
        add(a: Self::Longs, b: Self::Longs) -> Self::Longs = each(|k| a[k] + b[k]);
        sub(a: Self::Longs, b: Self::Longs) -> Self::Longs = each(|k| a[k] - b[k]);
        wrapping_add(a: Self::Longs, b: Self::Longs) -> Self::Longs = each(|k| a[k].wrapping_add(b[k]));
        mul_halves(a: Self::Longs, b: Self::Longs) -> Self::Longs = each(|k| a[k] as i32 as i64 * b[k] as i32 as i64);
        lower(a: Self::Longs) -> Self::Longs = each(|k| a[k] as u32 as i64);
        upper(a: Self::Longs) -> Self::Longs = each(|k| (a[k] as u64 >> 32) as i64);
        nonzero(a: Self::Longs) -> u8 = (0..WIDTH).fold(0, |mask, k| mask | u8::from(a[k] != 0) << k);
        select(mask: u8, a: Self::Longs, b: Self::Longs) -> Self::Longs =
            each(|k| if mask >> k & 1 == 1 { a[k] } else { b[k] });
        wrapping_start(a: Self::Longs) -> Self::Longs = a;
        wrapping_mul_add(sum: Self::Longs, a: Self::Longs, b: Self::Longs) -> Self::Longs =
            each(|k| sum[k].wrapping_add(a[k].wrapping_mul(b[k])));
        wrapping_finish(sum: Self::Longs) -> Self::Longs = sum;
    }
}

type Reals = [f64; 2];
type Ints = [u32; 4];
type Shorts = [i16; 16];
type Bytes = [i8; 16];

impl<const RICH: bool> Lanes for Portable<2, RICH> {
    const FUSES: bool = RICH;
    const LOOKS_UP: bool = RICH;
    type Reals = Reals;
    type Ints = Ints;
    type Shorts = Shorts;
    type Bytes = Bytes;
    type Bits = [u64; 8];
    type BitCounts = Infallible;

    plain! {
        splat_real(value: f64) -> Reals = [value; 2];
        load_reals(from: &[f64], part: usize) -> Reals = from.as_chunks().0[part];
        store_reals(to: &mut [f64], part: usize, a: Reals) -> () = to.as_chunks_mut().0[part] = a;
        add_reals(a: Reals, b: Reals) -> Reals = [a[0] + b[0], a[1] + b[1]];
        sub_reals(a: Reals, b: Reals) -> Reals = [a[0] - b[0], a[1] - b[1]];
        mul_reals(a: Reals, b: Reals) -> Reals = [a[0] * b[0], a[1] * b[1]];
        fused(a: Reals, b: Reals, c: Reals) -> Reals = [libm::fma(a[0], b[0], c[0]), libm::fma(a[1], b[1], c[1])];
        fused_sub(a: Reals, b: Reals, c: Reals) -> Reals = [libm::fma(a[0], b[0], -c[0]), libm::fma(a[1], b[1], -c[1])];
        within(a: Reals, bound: f64) -> bool = (a[0].abs() <= bound) & (a[1].abs() <= bound);
        to_bits(a: Reals) -> [i64; 2] = [a[0].to_bits() as i64, a[1].to_bits() as i64];
        as_reals(bits: [i64; 2]) -> Reals = [f64::from_bits(bits[0] as u64), f64::from_bits(bits[1] as u64)];

        splat_int(value: u32) -> Ints = [value; 4];
        load_ints(from: &[u32], part: usize) -> Ints = from.as_chunks().0[part];
        store_ints(to: &mut [u32], part: usize, a: Ints) -> () = to.as_chunks_mut().0[part] = a;
        add_ints(a: Ints, b: Ints) -> Ints = each(|k| a[k] + b[k]);
        take_lowest(a: Ints) -> [Ints; 2] =
            [each(|k| a[k] & a[k].wrapping_sub(1)), each(|k| a[k].trailing_zeros())];

        splat_short(value: &[i16; 2]) -> Shorts = [value[0]; 16];
        load_shorts(from: &[i16], part: usize) -> Shorts = from.as_chunks().0[part];
        add_shorts(a: Shorts, b: Shorts) -> Shorts = each(|k| a[k].wrapping_add(b[k]));
        mul_shorts(a: Shorts, b: Shorts) -> Shorts = each(|k| a[k] * b[k]);
        halves(from: &[u32], part: usize) -> [Shorts; 2] =
            [0, 16].map(|shift| each(|k| (from[16 * part + k] >> shift) as i16));
        bytes(a: Shorts) -> [Bytes; 2] = [0, 8].map(|shift| a.map(|lane| (lane >> shift) as i8));

        nibbles(a: Bytes) -> [Bytes; 2] = [0, 4].map(|shift| a.map(|lane| lane >> shift & 15));
        load_bytes(from: &[u8], part: usize) -> Bytes = each(|k| from[16 * part..][..16][k] as i8);
        repeat(table: &[i8; 16]) -> Bytes = *table;
        look_up(table: Bytes, indices: Bytes) -> Bytes = indices.map(|k| if k < 0 { 0 } else { table[k as usize] });
        add_bytes(a: Bytes, b: Bytes) -> Bytes = each(|k| a[k].wrapping_add(b[k]));
        xor_bytes(a: Bytes, b: Bytes) -> Bytes = each(|k| a[k] ^ b[k]);
        widen(a: Bytes) -> Shorts = a.map(i16::from);
        count_equal(counts: Bytes, a: Bytes, value: u8) -> Bytes =
            each(|k| (counts[k] as u8 + u8::from(a[k] as u8 == value)) as i8);
        totals(four: [Bytes; 4]) -> [u16; 4] = four.map(|a| a.iter().map(|&lane| u16::from(lane as u8)).sum());

        load_bits(from: &[u64; 8]) -> [u64; 8] = *from;
        and_bits(a: [u64; 8], b: [u64; 8]) -> [u64; 8] = each(|k| a[k] & b[k]);
        ints_of(a: [u64; 8], part: usize) -> Ints = each(|k| (a[2 * part + k / 2] >> (k % 2 * 32)) as u32);
    }

    #[inline(always)]
    fn compress(self, [a, b]: [Ints; 2], [to_a, to_b]: [&mut [u32]; 2]) -> usize {
        let (to_a, to_b, mut count) = (&mut to_a[..4], &mut to_b[..4], 0);
        for k in 0..4 {
            (to_a[count], to_b[count]) = (a[k], b[k]);
            count += usize::from(a[k] != 0);
        }
        count
    }

    #[inline(always)]
    fn store_products(self, four: &[Shorts; 4], unit: f64, to: &mut [f64]) {
        let pair = |first: usize| each::<i32, 16>(|k| i32::from(four[first][k]) * i32::from(four[first + 1][k]));
        for ((to, left), right) in to.iter_mut().zip(pair(0)).zip(pair(2)) {
            *to = f64::from(left) * f64::from(right) * unit;
        }
    }
}
