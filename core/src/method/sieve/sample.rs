//! What a sieve will meet, from random lines of it.
//!
//! A line is reached by a walk from the last row down that never enters a pruned branch. Weighted by the product of
//! the numbers of branches it could have taken, it gives unbiased totals however much is pruned (Knuth's estimator).

use fastrand::Rng;

use super::cost::{self, Work};
use crate::Result;
use crate::context::Context;
use crate::kernel::permanent::MAX_ORDER;
use crate::kernel::permanent::sieve::lines::{LINE_ROWS, Line, Lines, Row};
use crate::kernel::permanent::sieve::{BLOCK_ROWS, TILE_ROWS, level, mixed_columns};
use crate::memory::Table;
use crate::sort::heapsort;

/// The lines of an estimate: enough to be within a factor of 2, and within a few per cent.
const ESTIMATE_LINES: (f64, f64) = (48.0, 4096.0);
/// The lines that go into one round of moves: with fewer, noise hides their gain.
const ROUND_LINES: (f64, f64) = (5000.0, 30_000.0);
const MAX_ROUNDS: f64 = 48.0;

struct Sampler<'a> {
    rows: &'a [Row],
    offsets: Row,
    lines: Lines,
    /// The closed columns with their levels, by falling level.
    closed: Table<(usize, usize)>,
    work: Work,
}

impl<'a> Sampler<'a> {
    fn new(rows: &'a [Row], offsets: &Row, cx: &mut Context) -> Result<Self> {
        let levels = (0..rows.len()).map(|column| (level(rows, column).min(rows.len() - 1), column));
        let mut closed = Table::collect(levels.filter(|&(level, _)| level >= BLOCK_ROWS), &cx.budget)?;
        heapsort(&mut closed, |&pair| core::cmp::Reverse(pair));
        let lines = Lines::new(rows, offsets, |_| rows, &cx.budget)?;
        Ok(Self { rows, offsets: *offsets, lines, closed, work: Work::default() })
    }

    /// The column values at the start of a random line, and the number of lines it stands for. `None` at a dead end.
    fn walk(&mut self, rng: &mut Rng) -> Option<(Row, f64)> {
        let (mut sums, mut weight, choices) = (Row::ZERO.minus(&self.offsets), 1.0, rng.u64(..));
        let mut closed = &self.closed[..];
        for (index, row) in self.rows.iter().enumerate().skip(LINE_ROWS).rev() {
            let closing;
            (closing, closed) = closed.split_at(closed.iter().take_while(|&&(level, _)| level == index).count());
            let without = closing.iter().all(|&(_, j)| sums.0[j] != 0);
            let with = closing.iter().all(|&(_, j)| sums.0[j].wrapping_add(row.0[j]) != 0);
            let ways = f64::from(u8::from(without) + u8::from(with));
            if index >= TILE_ROWS {
                self.work.branches += weight * (2.0 - ways);
            }
            if ways == 0.0 {
                return None;
            }
            weight *= ways;
            let taken = with & (!without | (choices >> index & 1 == 1));
            sums = sums.plus([&Row::ZERO, row][usize::from(taken)]);
            match index {
                TILE_ROWS => self.work.tiles += weight,
                BLOCK_ROWS => self.work.blocks += weight,
                _ => {}
            }
        }
        Some((sums, weight))
    }
}

fn ones(line: &Line) -> f64 {
    line.0.iter().map(|word| word.count_ones()).sum::<u32>().into()
}

/// The work of the sieve, from about this many lines.
pub(super) fn work(rows: &[Row], offsets: &Row, lines: f64, cx: &mut Context) -> Result<Work> {
    let (mut sampler, rng) = (Sampler::new(rows, offsets, cx)?, &mut Rng::with_seed(0));
    let count = lines.clamp(ESTIMATE_LINES.0, ESTIMATE_LINES.1) as u32;
    for _ in 0..count {
        if let Some((sums, weight)) = sampler.walk(rng) {
            let line = (0..rows.len()).fold(Line::FULL, |line, j| line.and(sampler.lines.get(j, sums.0[j])));
            sampler.work.survivors += weight * ones(&line);
        }
        cx.tick(cost::sampling(rows.len()) as u64)?;
    }
    let Work { branches, tiles, blocks, survivors, .. } = sampler.work;
    let [branches, tiles, blocks, survivors] = [branches, tiles, blocks, survivors].map(|sum| sum / f64::from(count));
    Ok(Work { branches, tiles, blocks, mixed: blocks * mixed_columns(rows) as f64, survivors })
}

/// Moves the offsets of open columns to where they leave fewer survivors, if this many lines can show where.
/// It finds what the model leaves out: skewed sums, and what columns share beyond their correlations.
///
/// Moving offset j by d frees the terms whose only zero is in column j, and stops the survivors whose value there is d.
/// One sample counts both, for every j and d.
pub(super) fn improve(rows: &[Row], offsets: &mut Row, lines: f64, cx: &mut Context) -> Result<bool> {
    let order = rows.len();
    // Such a line costs about three of an estimate's.
    let rounds = (lines / 3.0 / ROUND_LINES.0).min(MAX_ROUNDS) as u32;
    if rounds == 0 {
        return Ok(false);
    }
    let count = (lines / 3.0 / f64::from(rounds)).min(ROUND_LINES.1) as u32;
    let low = Table::collect(rows[..LINE_ROWS].chunks(3).map(Row::subset_sums::<8>), &cx.budget)?;
    let mut stopped = Table::filled(order, [0.0; 256], &cx.budget)?;
    let rng = &mut Rng::with_seed(1);
    for _ in 0..rounds {
        let (mut sampler, mut freed) = (Sampler::new(rows, offsets, cx)?, [0.0; MAX_ORDER]);
        stopped.fill([0.0; 256]);
        for _ in 0..count {
            cx.tick(3 * cost::sampling(order) as u64)?;
            let Some((sums, weight)) = sampler.walk(rng) else { continue };
            let lines = (0..order).map(|j| sampler.lines.get(j, sums.0[j]));
            // The subsets with no zero, and those with one at most.
            let (none, few) = lines.clone().fold((Line::FULL, Line::FULL), |(none, few), line| {
                (none.and(line), Line(core::array::from_fn(|k| none.0[k] | few.0[k] & line.0[k])))
            });
            for (freed, line) in freed.iter_mut().zip(lines) {
                *freed += weight * ones(&few.and(&Line(line.0.map(|word| !word))));
            }
            for (high, mut word) in none.0.into_iter().enumerate() {
                while word != 0 {
                    let bit = word.trailing_zeros() as usize;
                    let values = sums.plus(&low[0][bit % 8]).plus(&low[1][bit / 8]).plus(&low[2][high]);
                    stopped.iter_mut().zip(values.0).for_each(|(counts, value)| counts[value as u8 as usize] += weight);
                    word &= word - 1;
                }
            }
        }
        let open = (0..order).filter(|&j| level(rows, j) < BLOCK_ROWS);
        let moves = open.flat_map(|j| (0..256).map(move |shift| (j, shift)));
        let gain = |&(j, shift): &(usize, usize)| stopped[j][shift] - freed[j];
        if let Some((j, shift)) = moves.filter(|change| gain(change) > 0.0).max_by(|a, b| gain(a).total_cmp(&gain(b))) {
            // The new offset is the sum of a survivor, so it is within the column's reach.
            offsets.0[j] = offsets.0[j].wrapping_add(shift as i8);
        }
    }
    Ok(true)
}
