//! Fitting the sieve to a matrix: which side to sum over, the order of its rows, and the offsets.

use super::cost::{self, Work};
use super::dense::Dense;
use super::{model, sample};
use crate::Result;
use crate::context::Context;
use crate::kernel::permanent::MAX_ORDER;
use crate::kernel::permanent::sieve::lines::{LINE_ROWS, Row, reach};
use crate::kernel::permanent::sieve::{BLOCK_ROWS, MAX_WEIGHT, level};
use crate::lanes::Level;
use crate::memory::Table;
use crate::method::Demand;
use crate::sort::heapsort;

/// The share of a job that may go into improving its offsets.
const EFFORT: f64 = 0.03;

pub(super) struct Fit {
    transposed: bool,
    /// Which row of the padded matrix, or of its transpose, each of `rows` is.
    sources: [u8; MAX_ORDER],
    pub rows: Table<Row>,
    pub offsets: Row,
}

/// The least cost to beat for which a sieve of this order is fitted, if there is such a sieve.
pub(super) fn least_rival(order: usize) -> Option<f64> {
    (BLOCK_ROWS..=MAX_ORDER).contains(&order).then(|| 4.0 * cost::fitting(order))
}

/// A sieve and its nanoseconds, unless it does not apply or plainly cannot beat `rival`.
pub(super) fn fit(matrix: &Dense, rival: f64, demand: &Demand, cx: &mut Context) -> Result<Option<(Fit, f64)>> {
    let order = matrix.columns;
    if least_rival(order).is_none_or(|least| rival < least) {
        return Ok(None);
    }
    let mut best: Option<(Fit, f64)> = None;
    for transposed in [false, true] {
        let Some(rows) = small_rows(matrix, transposed, cx)? else { continue };
        let patterns = patterns(&rows);
        // Each start costs about as much as one line of a sample.
        let starts = if rival < 100.0 * cost::fitting(order) { 1 } else { order };
        let mut sparsest = Table::collect((0..order).map(|j| (patterns[j].count_ones(), j)), &cx.budget)?;
        heapsort(&mut sparsest, |&pair| pair);
        let peaks: [f64; MAX_ORDER] = core::array::from_fn(|column| model::peak(&rows, column));
        let closings = sparsest[..starts].iter().map(|&(_, first)| close(&patterns[..order], &peaks, first));
        let (sources, unpruned) = closings.min_by(|a, b| a.1.total_cmp(&b.1)).expect("there is a start");
        if best.as_ref().is_none_or(|best| unpruned < best.1) {
            best = Some((Fit::arranged(transposed, arrange_block(&rows, sources), &rows, cx)?, unpruned));
        }
    }
    let Some((mut fit, unpruned)) = best else { return Ok(None) };
    let least =
        Work { blocks: unpruned * cost::terms(order - BLOCK_ROWS), ..Work::default() }.nanos(order, demand.level);
    if least > 2.0 * rival {
        return Ok(Some((fit, least)));
    }
    fit.offsets = model::offsets(&fit.rows, demand.level, cx)?;
    let lines = |nanos: f64| nanos.min(rival) / demand.planners.max(1) as f64 * EFFORT / cost::sampling(order);
    let mut nanos = sample::work(&fit.rows, &fit.offsets, lines(least) / 4.0, cx)?.nanos(order, demand.level);
    if nanos < 2.0 * rival && sample::improve(&fit.rows, &mut fit.offsets, lines(nanos), cx)? {
        nanos = fit.nanos(demand.level, cx)?;
    }
    Ok(Some((fit, nanos)))
}

impl Fit {
    fn arranged(transposed: bool, sources: [u8; MAX_ORDER], rows: &[Row], cx: &mut Context) -> Result<Self> {
        let rows = Table::collect(sources[..rows.len()].iter().map(|&source| rows[usize::from(source)]), &cx.budget)?;
        Ok(Self { transposed, sources, rows, offsets: Row::ZERO })
    }

    pub(super) fn nanos(&self, level: Level, cx: &mut Context) -> Result<f64> {
        Ok(sample::work(&self.rows, &self.offsets, 512.0, cx)?.nanos(self.rows.len(), level))
    }

    /// About what share of the choices of the last rows is left unpruned.
    pub(super) fn unpruned(&self, last: u32) -> f64 {
        let order = self.rows.len();
        let closed = (0..order).filter(|&column| level(&self.rows, column) + last as usize >= order);
        closed.map(|column| 1.0 - model::peak(&self.rows, column)).product()
    }

    pub(super) fn words(&self) -> impl Iterator<Item = i64> {
        let order = self.rows.len();
        let (sources, offsets) = (self.sources[..order].iter(), self.offsets.0[..order].iter());
        [self.transposed.into()].into_iter().chain(sources.map(|&row| row.into())).chain(offsets.map(|&c| c.into()))
    }

    /// The fit with these [`Self::words`], if they suit the matrix.
    pub(super) fn restore(matrix: &Dense, words: &[i64], cx: &mut Context) -> Result<Option<Self>> {
        let order = matrix.columns;
        let &[transposed @ (0 | 1), ref rest @ ..] = words else { return Ok(None) };
        if !(BLOCK_ROWS..=MAX_ORDER).contains(&order) || rest.len() != 2 * order {
            return Ok(None);
        }
        let (sources, offsets) = rest.split_at(order);
        let Some(rows) = small_rows(matrix, transposed == 1, cx)? else { return Ok(None) };
        let within = |j| i32::try_from(offsets[j]).is_ok_and(|offset| reach(&rows, j).contains(&offset));
        if !(0..order).all(|k| sources.contains(&(k as i64)) && within(k)) {
            return Ok(None);
        }
        let sources = core::array::from_fn(|k| sources.get(k).map_or(0, |&row| row as u8));
        let offsets = Row(core::array::from_fn(|j| offsets.get(j).map_or(0, |&offset| offset as i8)));
        Ok(Some(Self { offsets, ..Self::arranged(transposed == 1, sources, &rows, cx)? }))
    }
}

/// The padded matrix or its transpose, if its columns are light enough for the sieve.
fn small_rows(matrix: &Dense, transposed: bool, cx: &mut Context) -> Result<Option<Table<Row>>> {
    let (order, values) = (matrix.columns, matrix.padded(&cx.budget)?);
    let mut rows = Table::filled(order, Row::ZERO, &cx.budget)?;
    for j in 0..order {
        let mut weight = 0;
        for (i, row) in rows.iter_mut().enumerate() {
            let value = values[if transposed { j * order + i } else { i * order + j }];
            weight += value.unsigned_abs();
            if weight > MAX_WEIGHT {
                return Ok(None);
            }
            row.0[j] = value as i8;
        }
    }
    Ok(Some(rows))
}

/// For each column, the rows in which it has an entry.
fn patterns(rows: &[Row]) -> [u64; MAX_ORDER] {
    core::array::from_fn(|column| rows.iter().rev().fold(0, |bits, row| bits << 1 | u64::from(row.0[column] != 0)))
}

/// Orders the rows from the last, so as to close many columns early: the `first` column, and then always the one
/// with the fewest rows still to place. Returns the order, and about what share of the blocks is left unpruned.
fn close(patterns: &[u64], peaks: &[f64], first: usize) -> ([u8; MAX_ORDER], f64) {
    let order = patterns.len();
    let (mut sources, mut left) = ([0; MAX_ORDER], u64::MAX >> (64 - order));
    let mut place = |rows: u64, left: &mut u64| {
        for row in (0..order).filter(|row| rows >> row & 1 == 1) {
            *left ^= 1 << row;
            sources[left.count_ones() as usize] = row as u8;
        }
    };
    let mut next = Some(patterns[first]);
    while let Some(rows) = next.filter(|&rows| (left & !rows).count_ones() as usize >= BLOCK_ROWS) {
        place(rows, &mut left);
        next = patterns.iter().map(|rows| rows & left).filter(|&rows| rows != 0).min_by_key(|rows| rows.count_ones());
    }
    let closed = patterns.iter().zip(peaks).filter(|&(rows, _)| rows & left == 0);
    let unpruned = closed.map(|(_, peak)| 1.0 - peak).product();
    place(left, &mut left);
    (sources, unpruned)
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
