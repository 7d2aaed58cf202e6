//! The order of the rows. A column is closed if all its entries lie outside the rows of a block, and then prunes about
//! as large a share of the blocks as its likeliest sum has. So the outer rows should cover many sparse columns.
//!
//! From each first column, a depth-first search adds the column that needs the fewest more rows, and then the others.

use super::{cost, model};
use crate::Result;
use crate::context::Context;
use crate::kernel::permanent::MAX_ORDER;
use crate::kernel::permanent::sieve::BLOCK_ROWS;
use crate::kernel::permanent::sieve::lines::{LINE_ROWS, Row};
use crate::memory::Table;
use crate::sort::heapsort;

/// The most steps from one first column, which keeps the search of any matrix below a tenth of a second.
const MAX_STEPS: f64 = 4096.0;

/// An order of the rows, and about what share of the blocks it leaves unpruned. After one descent, the search goes on
/// for about the nanoseconds that such a share is `worth`.
pub(super) fn order_rows(rows: &[Row], worth: impl Fn(f64) -> f64, cx: &mut Context) -> Result<([u8; MAX_ORDER], f64)> {
    let order = rows.len();
    let pattern = |j: usize| rows.iter().rev().fold(0, |bits, row| bits << 1 | u64::from(row.0[j] != 0));
    let mut columns = Table::collect((0..order).map(|j| (pattern(j), 1.0 - model::peak(rows, j))), &cx.budget)?;
    heapsort(&mut columns, |&(pattern, _)| pattern.count_ones());
    let (mut search, all) = (Search { columns: &columns, best: (0, 1.0), steps: 0 }, u64::MAX >> (64 - order));
    search.visit(0, all, 1.0);
    let (starts, mut spent) = (search.fitting(0, all).count_ones() as usize, 0.0);
    for (first, &(rows, _)) in columns[..starts].iter().enumerate() {
        let left = (worth(search.best.1) - spent) / cost::closing(order);
        if left < order as f64 {
            break;
        }
        let steps = (left / (starts - first) as f64).min(MAX_STEPS) as i32;
        search.steps = steps;
        search.visit(rows, all, 1.0);
        let nanos = f64::from(steps - search.steps) * cost::closing(order);
        spent += nanos;
        cx.tick(nanos as u64)?;
    }
    let (outer, unpruned) = search.best;
    Ok((arrange_block(rows, nest(&columns, outer)), unpruned))
}

/// The rows in which a column has entries, and about how often it is not zero.
type Column = (u64, f64);

struct Search<'a> {
    /// The sparsest first. Sets of them are bits.
    columns: &'a [Column],
    /// The outer rows that leave the least unpruned so far, and that share.
    best: (u64, f64),
    /// When none is left, the search ends with its descent.
    steps: i32,
}

fn members(mut set: u64) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        member
    })
}

impl Search<'_> {
    /// The candidates whose rows, with the `outer` ones, leave enough for a block.
    fn fitting(&self, outer: u64, candidates: u64) -> u64 {
        let fits = |j: usize| (outer | self.columns[j].0).count_ones() as usize + BLOCK_ROWS <= self.columns.len();
        members(candidates).fold(0, |set, j| set | u64::from(fits(j)) << j)
    }

    /// Tries the `outer` rows, and then those of each set of candidates with them. The other columns leave `unpruned`.
    /// Each level of the recursion adds a row.
    fn visit(&mut self, outer: u64, candidates: u64, mut unpruned: f64) {
        self.steps -= 1;
        let (mut open, mut hope) = (0, 1.0);
        for j in members(self.fitting(outer, candidates)) {
            match self.columns[j] {
                (rows, share) if rows & !outer == 0 => unpruned *= share,
                (_, share) => (open, hope) = (open | 1 << j, hope * share),
            }
        }
        if unpruned < self.best.1 {
            self.best = (outer, unpruned);
        }
        while unpruned * hope < self.best.1
            && let Some(next) = members(open).min_by_key(|&j| (self.columns[j].0 & !outer).count_ones())
        {
            self.visit(outer | self.columns[next].0, open, unpruned);
            if self.steps <= 0 {
                return;
            }
            (open, hope) = (open ^ 1 << next, hope / self.columns[next].1);
        }
    }
}

/// Orders the rows from the last, so that the `outer` ones close their columns early: always the column with the
/// fewest rows still to place.
fn nest(columns: &[Column], outer: u64) -> [u8; MAX_ORDER] {
    let (mut sources, mut left) = ([0; MAX_ORDER], u64::MAX >> (64 - columns.len()));
    while left != 0 {
        let closed = columns.iter().map(|&(rows, _)| rows & left).filter(|&rows| rows != 0 && rows & !outer == 0);
        for row in members(closed.min_by_key(|rows| rows.count_ones()).unwrap_or(left)) {
            left ^= 1 << row;
            sources[left.count_ones() as usize] = row as u8;
        }
    }
    sources
}

/// Moves the sparsest rows of a block to its end, where each entry costs a load, and each above 1 several.
fn arrange_block(rows: &[Row], mut sources: [u8; MAX_ORDER]) -> [u8; MAX_ORDER] {
    let loads = |row: u8| rows[usize::from(row)].0.iter().map(|&a| if a as u8 > 1 { 4 } else { a as u32 }).sum::<u32>();
    for end in (LINE_ROWS..BLOCK_ROWS).rev() {
        let sparsest = (0..=end).min_by_key(|&place| loads(sources[place])).expect("a block has rows");
        sources.swap(sparsest, end);
    }
    sources
}
