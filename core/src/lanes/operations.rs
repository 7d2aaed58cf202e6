//! What an instruction set supplies. A value of a type with these traits proves that the CPU has the instructions.
//!
//! An operation on `part` k of a slice takes its k-th whole vector, and panics if there is none.

use core::convert::Infallible;
use core::ops::Range;

use super::Isa;

/// The most 64-bit lanes that any instruction set has.
pub(crate) const MAX_WIDTH: usize = 8;

/// Vectors of signed 64-bit integers.
pub(crate) trait LongLanes: Copy + 'static {
    /// The number of lanes: a power of two, at most [`MAX_WIDTH`].
    const WIDTH: usize;
    type Longs: Copy;
    /// A sum of products modulo 2^64, in the form that is cheapest to add to.
    type WrappingSum: Copy;

    /// Calls `work` from a function of its own that is compiled for this instruction set. See `compiled_for!`.
    fn enter<R>(self, work: impl FnOnce() -> R) -> R;

    /// A vector of the first `WIDTH` values.
    fn pack(self, values: [i64; MAX_WIDTH]) -> Self::Longs;
    /// The lanes, and then zeros.
    fn unpack(self, a: Self::Longs) -> [i64; MAX_WIDTH];
    /// Must not overflow. Nor may `sub`. In a debug build, the portable lanes check both.
    fn add(self, a: Self::Longs, b: Self::Longs) -> Self::Longs;
    fn sub(self, a: Self::Longs, b: Self::Longs) -> Self::Longs;
    fn wrapping_add(self, a: Self::Longs, b: Self::Longs) -> Self::Longs;
    /// The full product of the lower halves, each taken as signed.
    fn mul_halves(self, a: Self::Longs, b: Self::Longs) -> Self::Longs;
    /// The lower half, with zeros above it.
    fn lower(self, a: Self::Longs) -> Self::Longs;
    /// The upper half moved down, with zeros above it.
    fn upper(self, a: Self::Longs) -> Self::Longs;
    /// A bit for each lane that is not zero.
    fn nonzero(self, a: Self::Longs) -> u8;
    /// `a` in the lanes of `mask`, and `b` in the others.
    fn select(self, mask: u8, a: Self::Longs, b: Self::Longs) -> Self::Longs;

    fn wrapping_start(self, a: Self::Longs) -> Self::WrappingSum;
    fn wrapping_mul_add(self, sum: Self::WrappingSum, a: Self::Longs, b: Self::Longs) -> Self::WrappingSum;
    fn wrapping_finish(self, sum: Self::WrappingSum) -> Self::Longs;

    #[inline(always)]
    fn splat(self, value: i64) -> Self::Longs {
        self.pack([value; MAX_WIDTH])
    }

    #[inline(always)]
    fn negate(self, a: Self::Longs) -> Self::Longs {
        self.sub(self.splat(0), a)
    }
}

/// Vectors of every other kind, for a `WIDTH` of 2 or more. Each operation is right on every token; the two constants
/// say which are too slow to build on.
pub(crate) trait Lanes: LongLanes {
    /// Whether `fused` is one instruction.
    const FUSES: bool;
    /// Whether `look_up` is.
    const LOOKS_UP: bool;
    /// `WIDTH` doubles. Kernels use them through [`Whole`](crate::arith::Whole), which watches for rounding.
    type Reals: Copy;
    /// Twice as many unsigned 32-bit integers.
    type Ints: Copy;
    /// Eight times as many signed 16-bit integers.
    type Shorts: Copy;
    /// As many signed bytes.
    type Bytes: Copy;
    /// 512 bits.
    type Bits: Copy;
    /// [`Infallible`] where there is no such extension.
    type BitCounts: BitCounts<Self>;

    fn splat_real(self, value: f64) -> Self::Reals;
    fn load_reals(self, from: &[f64], part: usize) -> Self::Reals;
    fn store_reals(self, to: &mut [f64], part: usize, a: Self::Reals);
    fn add_reals(self, a: Self::Reals, b: Self::Reals) -> Self::Reals;
    fn sub_reals(self, a: Self::Reals, b: Self::Reals) -> Self::Reals;
    fn mul_reals(self, a: Self::Reals, b: Self::Reals) -> Self::Reals;
    /// `a * b + c`, rounded once.
    fn fused(self, a: Self::Reals, b: Self::Reals, c: Self::Reals) -> Self::Reals;
    /// `a * b - c`, rounded once.
    fn fused_sub(self, a: Self::Reals, b: Self::Reals, c: Self::Reals) -> Self::Reals;
    /// Whether no magnitude passes the bound.
    fn within(self, a: Self::Reals, bound: f64) -> bool;
    fn to_bits(self, a: Self::Reals) -> Self::Longs;
    /// Undoes `to_bits`.
    fn as_reals(self, bits: Self::Longs) -> Self::Reals;

    fn splat_int(self, value: u32) -> Self::Ints;
    fn load_ints(self, from: &[u32], part: usize) -> Self::Ints;
    fn store_ints(self, to: &mut [u32], part: usize, a: Self::Ints);
    fn add_ints(self, a: Self::Ints, b: Self::Ints) -> Self::Ints;
    /// Each lane without its lowest one, and the place of that one: anything below 2^31, if there is none.
    fn take_lowest(self, a: Self::Ints) -> [Self::Ints; 2];
    /// Writes the lanes in which the first vector is not zero to the start of the slices, and returns their number.
    /// Each slice has room for a vector, the rest of which is left undefined.
    fn compress(self, pair: [Self::Ints; 2], to: [&mut [u32]; 2]) -> usize;

    /// From a number that is stored twice, so that a plain load can spread it.
    fn splat_short(self, value: &[i16; 2]) -> Self::Shorts;
    fn load_shorts(self, from: &[i16], part: usize) -> Self::Shorts;
    /// Wraps.
    fn add_shorts(self, a: Self::Shorts, b: Self::Shorts) -> Self::Shorts;
    /// Must not overflow, which a debug build checks.
    fn mul_shorts(self, a: Self::Shorts, b: Self::Shorts) -> Self::Shorts;
    /// Writes `unit`, a power of two, times the products of the four, which are below 2^51, in some fixed order.
    fn store_products(self, four: &[Self::Shorts; 4], unit: f64, to: &mut [f64]);
    /// The lower and the upper halves of as many integers as there are shorts, in some fixed order.
    fn halves(self, from: &[u32], part: usize) -> [Self::Shorts; 2];
    /// The lower and the upper bytes, in some fixed order.
    fn bytes(self, a: Self::Shorts) -> [Self::Bytes; 2];

    /// The lower and the upper four bits.
    fn nibbles(self, a: Self::Bytes) -> [Self::Bytes; 2];
    fn load_bytes(self, from: &[u8], part: usize) -> Self::Bytes;
    /// A table, for `look_up`.
    fn repeat(self, table: &[i8; 16]) -> Self::Bytes;
    /// An index below 16 picks an entry, and a negative one gives 0.
    fn look_up(self, table: Self::Bytes, indices: Self::Bytes) -> Self::Bytes;
    /// Wraps.
    fn add_bytes(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    fn xor_bytes(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    /// In some fixed order.
    fn widen(self, a: Self::Bytes) -> Self::Shorts;
    /// Adds 1 to each count whose lane of `a` has this value.
    fn count_equal(self, counts: Self::Bytes, a: Self::Bytes, value: u8) -> Self::Bytes;
    /// The sum of each vector's lanes, taken as unsigned.
    fn totals(self, four: [Self::Bytes; 4]) -> [u16; 4];

    fn load_bits(self, from: &[u64; 8]) -> Self::Bits;
    fn and_bits(self, a: Self::Bits, b: Self::Bits) -> Self::Bits;
    fn ints_of(self, a: Self::Bits, part: usize) -> Self::Ints;

    /// The token of the extension, if `isa` has it.
    #[inline(always)]
    fn bit_counts(self, _: Isa) -> Option<Self::BitCounts> {
        None
    }

    /// For each index below `len`, gives `put` that item of every run, or 0 past the end of a run.
    #[inline(always)]
    fn transpose<T: Int, const N: usize>(self, runs: &[&[T]; N], len: usize, put: impl FnMut(&[i64; N])) {
        transpose_each(runs, len, put);
    }
}

#[inline(always)]
pub(super) fn transpose_each<T: Int, const N: usize>(runs: &[&[T]; N], len: usize, mut put: impl FnMut(&[i64; N])) {
    for index in 0..len {
        put(&runs.map(|run| run.get(index).map_or(0, |&item| item.into())));
    }
}

/// `i32` or `i64`.
///
/// # Safety
/// The type is a signed integer of four or eight bytes.
pub(crate) unsafe trait Int: Copy + Into<i64> {}
// SAFETY: it has four bytes.
unsafe impl Int for i32 {}
// SAFETY: it has eight bytes.
unsafe impl Int for i64 {}

/// An extension that counts the ones in narrow lanes.
pub(crate) trait BitCounts<L: Lanes>: Copy {
    /// [`LongLanes::enter`], with the extension.
    fn enter<R>(self, work: impl FnOnce() -> R) -> R;
    /// The ones of `(a ^ b) & mask`.
    fn differences(self, a: L::Shorts, b: L::Shorts, mask: L::Shorts) -> L::Shorts;
    /// The lowest five bits of an index pick an entry.
    fn look_up(self, table: &[i16; 32], indices: L::Shorts) -> L::Shorts;
    /// Adds 1 to `counts[key]` for each key of at most 32 blocks, which are all among `values`, unless it returns
    /// false.
    fn histogram(self, blocks: &[[u8; 64]], values: Range<usize>, counts: &mut [u32]) -> bool;
}

impl<L: Lanes> BitCounts<L> for Infallible {
    fn enter<R>(self, _: impl FnOnce() -> R) -> R {
        match self {}
    }

    fn differences(self, _: L::Shorts, _: L::Shorts, _: L::Shorts) -> L::Shorts {
        match self {}
    }

    fn look_up(self, _: &[i16; 32], _: L::Shorts) -> L::Shorts {
        match self {}
    }

    fn histogram(self, _: &[[u8; 64]], _: Range<usize>, _: &mut [u32]) -> bool {
        match self {}
    }
}
