//! Products of matrices whose entries lie anywhere in two tables: out[i][j] = sum over t of left[i][t] * right[t][j].
//!
//! An entry is a polynomial's value in some channels, one to a lane. The channels of one vector are a *plane*.

use alloc::boxed::Box;

use crate::Result;
use crate::arith::{Field, Integer, MAX_TERMS, Modulus, Montgomery};
use crate::context::Context;
use crate::lanes::{LongLanes, MAX_WIDTH, Portable, prefetch};
use crate::memory::{Table, outgrows_cache};

/// A tile with this many rows and columns repays copying its entries into panels.
pub(crate) const BLOCK: usize = 4;
/// The largest tile. Its panels fit the second cache, and a row of its left one the first.
pub(crate) const TILE_ROWS: usize = 128;
pub(crate) const TILE_COLUMNS: usize = 64;
pub(crate) const TILE_TERMS: usize = 96;
const _: () = assert!(TILE_TERMS <= MAX_TERMS);

/// Which entries to multiply, and where the sums go.
pub(crate) struct Tile<'a> {
    pub rows: usize,
    pub terms: usize,
    pub columns: usize,
    /// The places of three matrices, each row by row.
    pub left: &'a [u32],
    pub right: &'a [u32],
    pub out: &'a [u32],
    /// Whether the sums replace what the entries hold, or are added to it.
    pub is_first: bool,
}

impl Tile<'_> {
    fn is_blocked(&self) -> bool {
        self.columns >= BLOCK && self.rows >= BLOCK && self.terms > 1
    }

    /// The digits of room that its product needs.
    pub(crate) fn panel(&self) -> usize {
        if self.is_blocked() { (self.columns.next_multiple_of(BLOCK) + BLOCK) * self.terms * MAX_WIDTH } else { 0 }
    }
}

/// The arithmetic of entries. One whose digits are all 0 is 0.
pub(crate) trait Planes: Sync {
    fn digits(&self) -> usize;
    /// Adds `weight * x^power`.
    fn add_monomial(&self, entry: &mut [i32], weight: Integer, power: u32);
    fn multiply(&self, tables: [&[i32]; 2], tile: &Tile, out: &mut [i32], panel: &mut [i32]);
    /// A number that is congruent to the value in a channel.
    fn value(&self, entry: &[i32], channel: usize) -> i64;
}

/// A modulus, and the value of x if there is an x.
pub(crate) type Channel = (Modulus, Option<u64>);

/// For moduli that [`Montgomery`] takes.
pub(crate) fn in_lanes(channels: &[Channel], cx: &mut Context) -> Result<Box<dyn Planes>> {
    with_lanes!(cx.isa, |lanes| Ok(Box::new(Fields::<_, Montgomery<_>>::new(lanes, channels, cx)?)))
}

/// For any moduli, one to a plane.
pub(crate) fn in_words(channels: &[Channel], cx: &mut Context) -> Result<Box<dyn Planes>> {
    Ok(Box::new(Fields::<_, Modulus>::new(Portable, channels, cx)?))
}

/// The field of each plane, and its x.
struct Fields<L: LongLanes, F>(Table<(F, L::Longs)>);

impl<L: LongLanes, F: Field<L>> Fields<L, F> {
    /// A lane of a vector keeps its lower half, which is all that [`Montgomery`] reads. A single lane keeps both.
    const DIGITS: usize = if L::WIDTH == 1 { 2 } else { L::WIDTH };

    fn new(lanes: L, channels: &[Channel], cx: &mut Context) -> Result<Self> {
        cx.tick(100 * channels.len() as u64)?;
        let planes = channels.chunks(L::WIDTH).map(|channels| {
            let channels: [Channel; MAX_WIDTH] = core::array::from_fn(|lane| channels[lane.min(channels.len() - 1)]);
            let field = F::over(lanes, &channels.map(|(modulus, _)| modulus.get()));
            (field, field.embed_each(channels.map(|(_, point)| point.unwrap_or(1) as i64)))
        });
        Table::collect(planes, &cx.budget).map(Self)
    }

    #[inline(always)]
    fn load(lanes: L, digits: &[i32]) -> L::Longs {
        let (digits, mut values) = (&digits[..Self::DIGITS], [0; MAX_WIDTH]);
        if L::WIDTH == 1 {
            values[0] = i64::from(digits[1]) << 32 | i64::from(digits[0] as u32);
        } else {
            (0..L::WIDTH).for_each(|lane| values[lane] = digits[lane].into());
        }
        lanes.pack(values)
    }

    #[inline(always)]
    fn store(lanes: L, digits: &mut [i32], element: L::Longs) {
        let (digits, values) = (&mut digits[..Self::DIGITS], lanes.unpack(element));
        if L::WIDTH == 1 {
            digits.copy_from_slice(&[values[0] as i32, (values[0] >> 32) as i32]);
        } else {
            (0..L::WIDTH).for_each(|lane| digits[lane] = values[lane] as i32);
        }
    }

    /// Each sum by itself, straight from the tables.
    #[inline(always)]
    fn multiply_singly(&self, [left, right]: [&[i32]; 2], tile: &Tile, out: &mut [i32]) {
        let digits = self.0.len() * Self::DIGITS;
        for (row, targets) in tile.out.chunks_exact(tile.columns).enumerate() {
            let places = &tile.left[row * tile.terms..][..tile.terms];
            for (column, &target) in targets.iter().enumerate() {
                let entry = &mut out[target as usize * digits..][..digits];
                for (plane, &(field, _)) in self.0.iter().enumerate() {
                    let (lanes, first) = (field.lanes(), plane * Self::DIGITS);
                    let mut sum = field.start(lanes.splat(0));
                    if !tile.is_first {
                        sum = field.start(Self::load(lanes, &entry[first..]));
                    }
                    for (term, &place) in places.iter().enumerate() {
                        let other = tile.right[term * tile.columns + column] as usize;
                        let a = Self::load(lanes, &left[place as usize * digits + first..]);
                        sum = field.mul_add(sum, a, Self::load(lanes, &right[other * digits + first..]));
                    }
                    Self::store(lanes, &mut entry[first..], field.finish(sum));
                }
            }
        }
    }

    /// `BLOCK` rows by `COLUMNS` columns of sums at a time, in registers. The last row and column fill up a block.
    #[inline(always)]
    fn multiply_in_blocks<const COLUMNS: usize>(
        &self,
        [left, right]: [&[i32]; 2],
        tile: &Tile,
        out: &mut [i32],
        panel: &mut [i32],
    ) {
        let (&Tile { rows, terms, columns, .. }, each) = (tile, Self::DIGITS);
        let digits = self.0.len() * each;
        let (rows_panel, columns_panel) = panel.split_at_mut(BLOCK * terms * each);
        let columns_panel = &mut columns_panel[..columns.next_multiple_of(COLUMNS) * terms * each];
        for (plane, &(field, _)) in self.0.iter().enumerate() {
            let (lanes, first) = (field.lanes(), plane * each);
            for (block, panel) in columns_panel.chunks_exact_mut(COLUMNS * terms * each).enumerate() {
                for (index, copy) in panel.chunks_exact_mut(each).enumerate() {
                    let column = (block * COLUMNS + index % COLUMNS).min(columns - 1);
                    let place = tile.right[index / COLUMNS * columns + column] as usize;
                    copy.copy_from_slice(&right[place * digits + first..][..each]);
                }
            }
            for (block, targets) in tile.out.chunks(BLOCK * columns).enumerate() {
                for (index, copy) in rows_panel.chunks_exact_mut(each).enumerate() {
                    let row = (block * BLOCK + index % BLOCK).min(rows - 1);
                    let place = tile.left[row * terms + index / BLOCK] as usize;
                    copy.copy_from_slice(&left[place * digits + first..][..each]);
                }
                for (block, panel) in columns_panel.chunks_exact(COLUMNS * terms * each).enumerate() {
                    let mut sums = [[field.start(lanes.splat(0)); COLUMNS]; BLOCK];
                    for (a, b) in rows_panel.chunks_exact(BLOCK * each).zip(panel.chunks_exact(COLUMNS * each)) {
                        for (row, sums) in sums.iter_mut().enumerate() {
                            let a = Self::load(lanes, &a[row * each..]);
                            for (column, sum) in sums.iter_mut().enumerate() {
                                *sum = field.mul_add(*sum, a, Self::load(lanes, &b[column * each..]));
                            }
                        }
                    }
                    for (targets, sums) in targets.chunks_exact(columns).zip(&{ sums }) {
                        for (&target, &sum) in targets[block * COLUMNS..].iter().zip(sums) {
                            let entry = &mut out[target as usize * digits + first..];
                            let mut sum = sum;
                            if !tile.is_first {
                                sum = field.add_sums(field.fold(sum), field.start(Self::load(lanes, entry)));
                            }
                            Self::store(lanes, entry, field.finish(sum));
                        }
                    }
                }
            }
        }
    }
}

impl<L: LongLanes<Longs: Sync>, F: Field<L> + Sync> Planes for Fields<L, F> {
    fn digits(&self) -> usize {
        self.0.len() * Self::DIGITS
    }

    fn add_monomial(&self, entry: &mut [i32], weight: Integer, power: u32) {
        compiled_for!(self.0[0].0.lanes(), {
            for (&(field, mut square), entry) in self.0.iter().zip(entry.chunks_exact_mut(Self::DIGITS)) {
                let (lanes, mut term, mut power) = (field.lanes(), weight.embed(field), power);
                while power > 1 {
                    if power & 1 == 1 {
                        term = field.mul(term, square);
                    }
                    (square, power) = (field.mul(square, square), power >> 1);
                }
                let last = if power == 1 { square } else { field.embed(1) };
                let sum = field.mul_add(field.start(Self::load(lanes, entry)), term, last);
                Self::store(lanes, entry, field.finish(sum));
            }
        });
    }

    fn multiply(&self, tables: [&[i32]; 2], tile: &Tile, out: &mut [i32], panel: &mut [i32]) {
        assert!(tile.terms <= TILE_TERMS);
        let (lanes, digits) = (self.0[0].0.lanes(), self.digits());
        for (table, places) in
            [(tables[1], &tile.right[..tile.terms * tile.columns]), (tables[0], tile.left), (out, tile.out)]
        {
            if outgrows_cache(table) {
                places.iter().for_each(|&place| prefetch(table, place as usize * digits));
            }
        }
        // Only the widest lanes have registers for 16 sums, and a single lane gains nothing from blocks.
        if !tile.is_blocked() || L::WIDTH == 1 {
            compiled_for!(lanes, self.multiply_singly(tables, tile, out));
        } else if L::WIDTH == MAX_WIDTH {
            compiled_for!(lanes, self.multiply_in_blocks::<BLOCK>(tables, tile, out, panel));
        } else {
            compiled_for!(lanes, self.multiply_in_blocks::<2>(tables, tile, out, panel));
        }
    }

    fn value(&self, entry: &[i32], channel: usize) -> i64 {
        let (plane, lane) = (channel / L::WIDTH, channel % L::WIDTH);
        let field = self.0[plane].0;
        field.extract(Self::load(field.lanes(), &entry[plane * Self::DIGITS..]))[lane]
    }
}
