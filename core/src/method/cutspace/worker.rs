//! The value of a piece, in each of the three layouts.

use alloc::boxed::Box;
use alloc::vec::Vec;

use num_bigint::BigInt;

use super::cost::COLLECTED;
use super::expand::Expansion;
use super::job::Choice;
use super::side::{Block, Side, Tables};
use super::totals::Totals;
use crate::Result;
use crate::arith::gray::Flip;
use crate::context::Context;
use crate::fixed::ones;
use crate::kernel::weights::{Histogram, Walk, take_nonzero};
use crate::memory::Table;
use crate::method::Worker;

pub(super) fn new<'a>(job: &'a Choice, tables: Option<&'a Tables>, cx: &mut Context) -> Result<Box<dyn Worker + 'a>> {
    let (model, room) = (job.model(), job.row_room());
    let expansion = model.width(job.piece_bits).expansion(model.skeleton, model.factors, cx)?;
    let gaps = Table::filled(model.factors.vertices().count(), 0, &cx.budget)?;
    let (Some(signatures), Some(Tables { t, cells, block })) = (model.signatures, tables) else {
        return Ok(Box::new(Direct { job, gaps, expansion }));
    };
    let totals = Totals::new(model.capacity(signatures, job.piece_bits), signatures, gaps, expansion, cx)?;
    let Some(cells) = *cells else {
        return Ok(Box::new(Listed {
            job,
            totals,
            side: t,
            walk: Walk::new(&t.terms, t.bits, t.lane_bits, room, cx)?,
        }));
    };
    let found = if block.is_some() { t.cells as usize } else { cells.min(COLLECTED) };
    let u =
        block.as_ref().map(|block| Counter::new(&block.u, block.u.cells as usize, block.u.cells as usize, room, cx));
    let classes =
        block.as_ref().zip(u.transpose()?).map(|(block, u)| Classes { block, u, found: Table::new(&cx.budget) });
    let mut tallied = Tallied { job, totals, t: Counter::new(t, cells, found, room, cx)?, classes };
    if let Some(classes) = &mut tallied.classes {
        classes.found.reserve_exact(found)?;
    }
    Ok(Box::new(tallied))
}

/// Calls `visit` for each slice of a piece, with the sliced variables that have changed since the last call and the
/// subset of them that the slice stands for. Both sets number the sliced variables from 0.
fn each_slice(
    job: &Choice,
    piece: u64,
    cx: &mut Context,
    mut visit: impl FnMut(u64, u64, &mut Context) -> Result<()>,
) -> Result<()> {
    let sliced = job.split.sliced(&job.sum.factors).count_ones();
    let loose = sliced - job.piece_bits;
    let (mut changed, mut subset, slices) = ((1 << sliced) - 1, piece << loose, 1u64 << loose);
    for slice in 1..=slices {
        visit(changed, subset, cx)?;
        cx.reached(slice as f64 / slices as f64);
        changed = 1 << Flip::to(slice).bit;
        subset ^= changed;
    }
    Ok(())
}

struct Direct<'a> {
    job: &'a Choice,
    gaps: Table<u32>,
    expansion: Box<dyn Expansion + 'a>,
}

impl Worker for Direct<'_> {
    fn run(&mut self, piece: u64, cx: &mut Context) -> Result<Vec<BigInt>> {
        let factors = &self.job.sum.factors;
        let (fixed, set) = self.job.piece(piece);
        let (free, mut subset) = (factors.all() & !(fixed | self.job.split.pinned), 0);
        loop {
            cx.tick(factors.input_count() as u64)?;
            let cut = factors.evaluate(set | subset, &mut self.gaps);
            self.expansion.add(cut, &self.gaps, 1, cx)?;
            if subset == free {
                return self.expansion.take(cx);
            }
            subset = subset.wrapping_sub(free) & free;
        }
    }
}

struct Listed<'a> {
    job: &'a Choice,
    totals: Totals<'a>,
    side: &'a Side,
    walk: Walk<'a, u64>,
}

impl Worker for Listed<'_> {
    fn run(&mut self, piece: u64, cx: &mut Context) -> Result<Vec<BigInt>> {
        each_slice(self.job, piece, cx, |changed, subset, cx| {
            ones(changed).for_each(|bit| self.walk.assign(self.side.bits as usize + bit, (subset >> bit & 1) as u32));
            self.walk.each_block(cx, |offset, keys, cx| self.totals.add(keys.iter().map(|key| (offset + key, 1)), cx))
        })?;
        self.totals.take(cx)
    }
}

/// The tallies of one side.
struct Counter<'a> {
    side: &'a Side,
    walk: Box<dyn Histogram + 'a>,
    /// All 0 between uses.
    counts: Table<u32>,
    found: Table<(u32, u32)>,
}

impl<'a> Counter<'a> {
    fn new(side: &'a Side, cells: usize, found: usize, room: usize, cx: &mut Context) -> Result<Self> {
        let walk = side.terms.tally(side.bits, side.lane_bits, room, cx)?;
        Ok(Self {
            side,
            walk,
            counts: Table::filled(cells, 0, &cx.budget)?,
            found: Table::filled(found, (0, 0), &cx.budget)?,
        })
    }

    fn enter_slice(&mut self, changed: u64, subset: u64) {
        ones(changed).for_each(|bit| self.walk.set(self.side.bits as usize + bit, (subset >> bit & 1) as u32));
    }
}

struct Tallied<'a> {
    job: &'a Choice,
    totals: Totals<'a>,
    t: Counter<'a>,
    classes: Option<Classes<'a>>,
}

impl Worker for Tallied<'_> {
    fn run(&mut self, piece: u64, cx: &mut Context) -> Result<Vec<BigInt>> {
        let Self { job, totals, t, classes } = self;
        each_slice(job, piece, cx, |changed, subset, cx| {
            t.enter_slice(changed, subset);
            t.walk.tally(&mut t.counts, cx)?;
            if let Some(classes) = classes {
                classes.u.enter_slice(changed, subset);
            }
            for (index, counts) in t.counts.chunks_mut(t.found.len()).enumerate() {
                cx.tick(10 + counts.len() as u64 / 8)?;
                let (length, first) = (take_nonzero(cx.isa, counts, &mut t.found), (index * COLLECTED) as u64);
                let found = &t.found[..length];
                match classes {
                    Some(classes) if length > 0 => classes.finish(index as u32, found, totals, cx)?,
                    _ => totals.add(found.iter().map(|&(cell, count)| (first + u64::from(cell), count.into())), cx)?,
                }
            }
            Ok(())
        })?;
        totals.take(cx)
    }
}

/// The second half of the split.
struct Classes<'a> {
    block: &'a Block,
    u: Counter<'a>,
    /// The tally of one class of T, in the whole radix.
    found: Table<(u64, u64)>,
}

impl Classes<'_> {
    /// Tallies the subsets of U for one class, and adds the product with the tally of that class.
    fn finish(&mut self, mut class: u32, t_found: &[(u32, u32)], totals: &mut Totals, cx: &mut Context) -> Result<()> {
        let Self { block, u, found } = self;
        for (digit, &states) in block.digits.iter().enumerate() {
            u.walk.set(block.first_digit + digit, class % states);
            class /= states;
        }
        u.walk.tally(&mut u.counts, cx)?;
        let length = take_nonzero(cx.isa, &mut u.counts, &mut u.found);
        found.clear();
        found.extend(t_found.iter().map(|&(cell, count)| (block.t_widened[cell as usize], count.into())))?;
        cx.tick(u.counts.len() as u64 / 8)?;
        for &(cell, u_count) in &u.found[..length] {
            cx.tick(2 * found.len() as u64)?;
            // Each count is at most 2^31.
            let (u_signature, u_count) = (block.u_widened[cell as usize], u64::from(u_count));
            totals.add(found.iter().map(|&(signature, count)| (signature + u_signature, count * u_count)), cx)?;
        }
        Ok(())
    }
}
