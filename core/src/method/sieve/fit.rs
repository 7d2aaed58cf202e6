//! Fitting the sieve to a matrix: which side to sum over, the order of its rows, and the offsets.

use super::cost::{self, Work};
use super::dense::Dense;
use super::{closing, model, sample};
use crate::Result;
use crate::context::Context;
use crate::kernel::permanent::MAX_ORDER;
use crate::kernel::permanent::sieve::lines::{Row, reach};
use crate::kernel::permanent::sieve::{BLOCK_ROWS, MAX_WEIGHT, level};
use crate::lanes::Level;
use crate::memory::Table;
use crate::method::Demand;

/// The share of a job that may go into closing more columns, and into modelling the other side.
const EFFORT: f64 = 0.03;
/// The share that goes into its estimate: a few hundred lines for 20 ms.
const ESTIMATING: f64 = 0.004;
/// The share that goes into improving the model's offsets, which gains only a few times as much.
const IMPROVING: f64 = 0.01;
/// A sieve within this factor of the cost to beat is fitted in full, and offered though it is slower. The planner's
/// next target is far higher, and a method that searches would spend in proportion to that, not to the sieve's time.
pub(super) const NEAR: f64 = 4.0;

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

/// A sieve and its nanoseconds, unless it does not apply or plainly cannot beat `rival`. Beyond [`NEAR`] times that,
/// it may have no offsets yet.
pub(super) fn fit(matrix: &Dense, rival: f64, demand: &Demand, cx: &mut Context) -> Result<Option<(Fit, f64)>> {
    let (order, demand) = (matrix.columns, &Demand { rival, ..*demand });
    if least_rival(order).is_none_or(|least| rival < least) {
        return Ok(None);
    }
    let mut sides = [Fit::closed(matrix, false, demand, cx)?, Fit::closed(matrix, true, demand, cx)?];
    let least = |side: &Option<(Fit, f64)>| side.as_ref().map_or(f64::INFINITY, |side| side.1);
    if least(&sides[1]) < least(&sides[0]) {
        sides.reverse();
    }
    let [Some((mut fit, least)), other] = sides else { return Ok(None) };
    if least > NEAR * rival {
        return Ok(Some((fit, least)));
    }
    let expected = fit.model(demand.level, cx)?;
    if let Some((mut other, _)) = other
        && EFFORT * demand.stake(expected) > cost::fitting(order)
        && other.model(demand.level, cx)? < expected
    {
        fit = other;
    }
    let lines = |share: f64, nanos: f64| share * demand.stake(nanos) / cost::sampling(order);
    let mut nanos = sample::work(&fit.rows, &fit.offsets, lines(ESTIMATING, expected), cx)?.nanos(order, demand.level);
    if nanos < NEAR * rival && sample::improve(&fit.rows, &mut fit.offsets, lines(IMPROVING, nanos), cx)? {
        nanos = fit.nanos(demand.level, cx)?;
    }
    Ok(Some((fit, nanos)))
}

impl Fit {
    /// One side with its rows in order, and the nanoseconds that its blocks take even if nothing survives.
    fn closed(matrix: &Dense, transposed: bool, demand: &Demand, cx: &mut Context) -> Result<Option<(Self, f64)>> {
        let Some(rows) = small_rows(matrix, transposed, cx)? else { return Ok(None) };
        let order = rows.len();
        let least = |unpruned: f64| {
            Work { blocks: unpruned * cost::terms(order - BLOCK_ROWS), ..Work::default() }.nanos(order, demand.level)
        };
        let (sources, unpruned) = closing::order_rows(&rows, |unpruned| EFFORT * demand.stake(least(unpruned)), cx)?;
        Ok(Some((Self::arranged(transposed, sources, &rows, cx)?, least(unpruned))))
    }

    /// Takes the model's offsets, and returns the nanoseconds that it expects.
    fn model(&mut self, level: Level, cx: &mut Context) -> Result<f64> {
        let expected;
        (self.offsets, expected) = model::offsets(&self.rows, level, cx)?;
        Ok(expected)
    }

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
