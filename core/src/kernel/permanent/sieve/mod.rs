//! Ryser's terms with offsets, (-1)^|S| * product_j (sum over i in S of a_ij - c_j), skipping those that are zero.
//!
//! The subsets of the first 9 rows are a line, those of the first 12 a block, and those of the first 20 a tile.
//! A column with no entry in a block's rows is closed: where it is zero, so is the whole block, or tile, or run of
//! tiles. In the other blocks, one line of each open column is ANDed, and only the survivors are multiplied out.

mod folding;
pub(crate) mod lines;
mod pairs;
mod popcounts;
mod shuffles;
mod survivors;

use num_bigint::BigInt;

use self::folding::Folding;
use self::lines::{LINE_ROWS, Line, Lines, Places, Row, reach};
use self::pairs::Pairs;
use self::popcounts::Popcounts;
use self::shuffles::Shuffles;
use self::survivors::{Factoriser, Queue, Survivors};
use super::MAX_ORDER;
use crate::Result;
use crate::arith::RealModulus;
use crate::arith::products::{BATCH, unit};
use crate::context::Context;
use crate::kernel::subcube::Subcube;
use crate::lanes::Lanes;
use crate::memory::{Budget, Table};
use crate::sort::heapsort;

/// The rows that vary within a block, and so the fewest that may be free.
pub(crate) const BLOCK_ROWS: usize = 12;
pub(crate) const TILE_ROWS: usize = 20;
const TILE_BLOCKS: usize = 1 << (TILE_ROWS - BLOCK_ROWS);
/// The most that the magnitudes in a column may add up to, so that a factor fits a byte.
pub(crate) const MAX_WEIGHT: u64 = 127;

/// The class of open columns that have an entry other than 0 and 1 in the three rows between a line and a block.
/// The classes below it are those three entries, as bits.
const MIXED: usize = 8;

/// The first row in which a column has an entry. The column is closed if that is outside a block.
pub(crate) fn level(rows: &[Row], column: usize) -> usize {
    rows.iter().position(|row| row.0[column] != 0).unwrap_or(rows.len())
}

/// The class of an open column: see [`MIXED`].
fn class(rows: &[Row], column: usize) -> usize {
    let mut entries = rows[LINE_ROWS..BLOCK_ROWS].iter().rev().map(|row| row.0[column] as u8);
    entries.try_fold(0, |bits, a| (a < 2).then_some(2 * bits + usize::from(a))).unwrap_or(MIXED)
}

/// The columns that take a load for every line of a block.
pub(crate) fn mixed_columns(rows: &[Row]) -> usize {
    (0..rows.len()).filter(|&column| class(rows, column) == MIXED).count()
}

/// The tables for one matrix and its offsets, which threads share.
pub(crate) struct Sieve {
    /// The matrix, with the closed columns first, by falling level, and then the open ones by class.
    rows: Table<Row>,
    /// Entry k: the sum of the rows from the first outside a tile up to row k, without it.
    prefixes: Table<Row>,
    /// For each four rows of a tile, their subset sums; then those of the three rows between a line and a block.
    nibbles: Table<[Row; 16]>,
    offsets: Row,
    /// The levels of the closed columns.
    levels: Table<u8>,
    /// Where each class starts, and where the last ends.
    classes: [usize; MIXED + 2],
    /// Over a line's rows for an open column, and over the rest of a tile's for a closed one.
    lines: Lines,
    /// The least and the greatest that a tile's rows add to each column, and the largest magnitude of its factor.
    reaches: [Row; 3],
}

/// The tables of one thread.
pub(crate) struct Scratch(Table<Survivors>);

impl Scratch {
    pub(crate) const BYTES: usize = size_of::<Survivors>();

    /// With a [large](RealModulus::is_large) modulus, sums are only congruent to the exact ones.
    pub(crate) fn new(modulus: Option<u64>, budget: &Budget) -> Result<Self> {
        assert!(modulus.is_none_or(RealModulus::is_large));
        let mut survivors = Table::filled(1, Survivors::EMPTY, budget)?;
        survivors[0].modulus = modulus.map(RealModulus::new);
        Ok(Self(survivors))
    }
}

impl Sieve {
    /// For a square matrix of a block's rows or more, within [`MAX_WEIGHT`], each offset within its column's reach.
    pub(crate) fn new(matrix: &[Row], offsets: &Row, budget: &Budget) -> Result<Self> {
        let order = matrix.len();
        // Closed columns rank below 0.
        let rank = |column| match level(matrix, column) {
            level @ BLOCK_ROWS.. => -(level as isize),
            _ => class(matrix, column) as isize,
        };
        let mut columns = Table::collect((0..order).map(|column| (rank(column), column)), budget)?;
        heapsort(&mut columns, |&pair| pair);
        let permute = |row: &Row| Row(core::array::from_fn(|k| columns.get(k).map_or(0, |&(_, j)| row.0[j])));
        let (rows, offsets) = (Table::collect(matrix.iter().map(permute), budget)?, permute(offsets));
        let classes = core::array::from_fn(|class| columns.partition_point(|&(rank, _)| rank < class as isize));
        let levels = Table::collect(columns[..classes[0]].iter().map(|&(rank, _)| -rank as u8), budget)?;

        let tile = &rows[..order.min(TILE_ROWS)];
        let mut reaches = [Row::ZERO; 3];
        for column in 0..order {
            let (whole, part, offset) = (reach(&rows, column), reach(tile, column), i32::from(offsets.0[column]));
            let (low, high) = (whole.start() - offset, whole.end() - offset);
            for (row, entry) in reaches.iter_mut().zip([*part.start(), *part.end(), high.max(-low)]) {
                row.0[column] = entry as i8;
            }
        }
        let line_rows = |column| if column < levels.len() { &tile[BLOCK_ROWS..] } else { tile };
        let lines = Lines::new(&rows, &offsets, line_rows, budget)?;
        let firsts = (0..TILE_ROWS).step_by(4).map(|first| &tile[first.min(tile.len())..]);
        let nibbles = Table::collect(firsts.chain([&tile[LINE_ROWS..]]).map(Row::subset_sums), budget)?;
        let mut prefixes = Table::filled(order + 1, Row::ZERO, budget)?;
        (TILE_ROWS..order).for_each(|row| prefixes[row + 1] = prefixes[row].plus(&rows[row]));
        Ok(Self { rows, prefixes, nibbles, offsets, levels, classes, lines, reaches })
    }

    /// The sum over a subcube, where a set bit puts a row in S.
    pub(crate) fn sum(&self, cube: Subcube, scratch: &mut Scratch, cx: &mut Context) -> Result<BigInt> {
        with_lanes!(cx.isa, |lanes| self.sum_on(lanes, cube, scratch, cx))
    }

    /// With the quickest factoriser that applies.
    pub(super) fn sum_on<L: Lanes>(
        &self,
        lanes: L,
        cube: Subcube,
        scratch: &mut Scratch,
        cx: &mut Context,
    ) -> Result<BigInt> {
        let (order, nibbles) = (self.rows.len(), self.nibbles.first_chunk().expect("five nibbles"));
        compiled_for!(lanes, {
            let (mut pairs, mut shuffles, mut folding);
            let mut popcounts =
                lanes.bit_counts(cx.isa).and_then(|counts| Popcounts::new((lanes, counts), order, nibbles));
            let factoriser: &mut dyn Factoriser = if let Some(popcounts) = &mut popcounts {
                popcounts
            } else if L::LOOKS_UP {
                pairs = Pairs::new(lanes, order, nibbles);
                if let Some(pairs) = &mut pairs {
                    pairs
                } else {
                    shuffles = Shuffles::new(lanes, order, nibbles);
                    &mut shuffles
                }
            } else {
                folding = Folding::new(unit::<L>(), order, nibbles);
                &mut folding
            };
            self.tiles(lanes, cube, factoriser, &mut scratch.0[0], cx)
        })
    }

    #[inline(always)]
    fn tiles<L: Lanes>(
        &self,
        lanes: L,
        cube: Subcube,
        factoriser: &mut dyn Factoriser,
        survivors: &mut Survivors,
        cx: &mut Context,
    ) -> Result<BigInt> {
        survivors.products.clear();
        let chosen = self.rows.iter().enumerate().filter(|(row, _)| cube.first() >> row & 1 == 1);
        let mut sums = chosen.fold(Row::ZERO.minus(&self.offsets), |sums, (_, row)| sums.plus(row));
        let outer = &self.levels[..self.levels.partition_point(|&level| usize::from(level) >= TILE_ROWS)];
        let blocks = 1 << (cube.free.min(TILE_ROWS as u32) - BLOCK_ROWS as u32);
        let (mut subset, end) = (0u64, 1 << cube.free);
        loop {
            // A column of level k changes only when the rows below k start afresh, so a zero there is met at once.
            let zero = outer.iter().zip(&sums.0).find(|&(_, &sum)| sum == 0);
            let level = zero.map_or(TILE_ROWS, |(&level, _)| level.into());
            let mut nanos = 10;
            if zero.is_none() {
                let odd = (subset | cube.first()).count_ones() & 1 == 1;
                nanos += self.tile(lanes, &sums, odd, blocks, factoriser, survivors);
            }
            subset += 1 << level.min(cube.free as usize);
            if subset >= end {
                return Ok(survivors.products.take());
            }
            let row = subset.trailing_zeros() as usize;
            sums = sums.plus(&self.rows[row]).minus(&self.prefixes[row]).plus(&self.prefixes[level]);
            cx.reached(subset as i64 as f64 / end as f64);
            cx.tick(nanos)?;
        }
    }

    /// Adds the first `blocks` of a tile to the sum. Returns about how many nanoseconds that took.
    #[inline(always)]
    fn tile<L: Lanes>(
        &self,
        lanes: L,
        sums: &Row,
        odd: bool,
        blocks: u32,
        factoriser: &mut dyn Factoriser,
        survivors: &mut Survivors,
    ) -> u64 {
        let open = (0..self.levels.len()).fold(Line::FULL, |open, j| open.and(self.lines.get(j, sums.0[j])));
        let (mut list, mut count) = ([0; TILE_BLOCKS], 0);
        for (first, word) in (0..blocks).step_by(64).zip(open.0) {
            let mut word = word & u64::MAX >> (first + 64).saturating_sub(blocks);
            while word != 0 {
                list[count] = (first + word.trailing_zeros()) as u8;
                (count, word) = (count + 1, word & (word - 1));
            }
        }
        let (mut left, mut length, mut multiplied, mut started) = (&list[..count], 0, 0, false);
        while !left.is_empty() {
            length = self.fill(lanes, sums, &mut left, &mut survivors.queue, length);
            if length > 0 && !core::mem::replace(&mut started, true) {
                survivors.products.carries = factoriser.start_tile(sums, odd, &self.bounds(sums)[..self.rows.len()]);
            }
            // A pass over few words stalls on the stores of the pass before it, so they wait for more if they can.
            let goal = if left.is_empty() { BATCH } else { Survivors::FULL / 2 };
            multiplied += survivors.drain(lanes, factoriser, &mut length, goal);
        }
        multiplied += survivors.finish(lanes, factoriser, length);
        (32 * count + 2 * multiplied) as u64
    }

    /// Sieves the blocks that are `left`, and strikes them off, until the queue is full. Returns its new length.
    #[inline(always)]
    fn fill<L: Lanes>(&self, lanes: L, sums: &Row, left: &mut &[u8], queue: &mut Queue, mut length: usize) -> usize {
        compiled_for!(lanes, {
            let (mut blocks, nibbles) = (*left, &self.nibbles[3..5]);
            let tables = core::array::from_fn(|class| self.lines.before(self.classes[class + 1]));
            let places_of_first = |blocks: &[u8]| {
                let block = blocks.first().map_or(0, |&block| usize::from(block));
                self.lines.places(&sums.plus(&nibbles[0][block % 16]).plus(&nibbles[1][block / 16]))
            };
            // Places are found a block ahead, since they take long to get from vectors to addresses.
            let (mut places, mut next) = (&mut places_of_first(blocks), &mut Places([0; _]));
            while let [block, ref rest @ ..] = *blocks
                && length < Survivors::FULL
            {
                *next = places_of_first(rest);
                let (lines, block) = (self.block(lanes, &tables, places), usize::from(block));
                for (index, &line) in lines.iter().enumerate() {
                    length = queue.push(lanes, line, (block << BLOCK_ROWS | index << LINE_ROWS) as u32, length);
                }
                (blocks, places, next) = (rest, next, places);
            }
            *left = blocks;
            length
        })
    }

    /// For each column, the largest magnitude of its factor within a tile, and at least 1.
    #[inline(always)]
    fn bounds(&self, sums: &Row) -> [u8; MAX_ORDER] {
        let mut bounds = [0; MAX_ORDER];
        for (column, bound) in bounds.iter_mut().enumerate() {
            let ([low, high, most], sum) = (self.reaches.each_ref().map(|row| row.0[column]), sums.0[column]);
            *bound = sum.saturating_add(high).max(sum.saturating_add(low).saturating_neg()).min(most).max(1) as u8;
        }
        bounds
    }

    /// The survivors of a block, from the places of its first line. `tables` end with the lines of each class.
    #[inline(always)]
    fn block<L: Lanes>(&self, lanes: L, tables: &[&[Line]; MIXED + 1], places: &Places) -> [L::Bits; 8] {
        let mut block = [lanes.load_bits(&Line::FULL.0); 8];
        let places = &mut &places.0[self.classes[0]..];
        and_class::<L, 0>(lanes, tables[0], places, &mut block);
        and_class::<L, 1>(lanes, tables[1], places, &mut block);
        and_class::<L, 2>(lanes, tables[2], places, &mut block);
        and_class::<L, 3>(lanes, tables[3], places, &mut block);
        and_class::<L, 4>(lanes, tables[4], places, &mut block);
        and_class::<L, 5>(lanes, tables[5], places, &mut block);
        and_class::<L, 6>(lanes, tables[6], places, &mut block);
        and_class::<L, 7>(lanes, tables[7], places, &mut block);
        for (column, &place) in (self.classes[MIXED]..self.classes[MIXED + 1]).zip(*places) {
            for (line, shifts) in block.iter_mut().zip(&self.nibbles[5]) {
                let place = usize::from(place).wrapping_add_signed(shifts.0[column].into());
                *line = lanes.and_bits(*line, lanes.load_bits(&tables[MIXED][place].0));
            }
        }
        block
    }
}

/// Takes the columns of a class from the front of `places`: those whose lines are in `table`. So one comparison both
/// checks the bounds and ends the loop.
///
/// A column with w ones in the three rows takes only w + 1 values over a block's eight lines, and all the columns of a
/// class take them in step. So they are ANDed among themselves first.
#[inline(always)]
fn and_class<L: Lanes, const CLASS: usize>(lanes: L, table: &[Line], places: &mut &[u16], block: &mut [L::Bits; 8]) {
    let (mut common, values) = ([lanes.load_bits(&Line::FULL.0); 4], CLASS.count_ones() as usize + 1);
    while let [place, rest @ ..] = *places
        && let Some(lines) = table.get(usize::from(*place)..usize::from(*place) + values)
    {
        for (common, line) in common.iter_mut().zip(lines) {
            *common = lanes.and_bits(*common, lanes.load_bits(&line.0));
        }
        *places = rest;
    }
    for (index, line) in block.iter_mut().enumerate() {
        *line = lanes.and_bits(*line, common[(index & CLASS).count_ones() as usize]);
    }
}
