//! A code that is a direct sum has the product of its summands' weight enumerators.
//!
//! The parts of the given rows that lie within a summand generate it. They have no more ones than the rows had, whereas
//! a systematic generator may be dense.

use crate::code::Code;
use crate::context::Context;
use crate::memory::Table;
use crate::{Edge, Graph, Matrix, Result};

/// A code of no higher rank is listed in less time than it takes to split.
const LISTED_RANK: usize = 12;
/// The nanoseconds of a product of two short counts, and of products that are too few to matter.
const PAIR_NANOS: f64 = 30.0;
const BRIEF_NANOS: f64 = 1e6;

/// A generator as a graph, whose first vertices are its rows.
pub(crate) struct Summands {
    pub graph: Graph,
    pub rows: usize,
}

/// A generator with a component for each summand, if the code is worth splitting for its weights or for those of its
/// dual: it has two summands or more, or positions that are always zero.
pub(crate) fn summands(generator: &Matrix, dual: bool, cx: &mut Context) -> Result<Option<Summands>> {
    if generator.rows().min(generator.columns()) <= LISTED_RANK {
        return Ok(None);
    }
    let code = Code::from_generator_in(generator, cx)?;
    let (labels, rank) = (code.summands(cx)?, code.rank());
    drop(code);
    if labels.iter().all(|&label| label == 0) || !repays(generator, (&labels, rank), dual, cx)? {
        return Ok(None);
    }
    // For each summand, the last given row that met it, and the number of that part.
    let (mut latest, mut rows) = (Table::filled(labels.len(), (u32::MAX, 0), &cx.budget)?, 0);
    let mut parts = Table::with_capacity(generator.entries().len(), &cx.budget)?;
    for entry in generator.entries() {
        cx.tick(5)?;
        let latest = &mut latest[labels[entry.column as usize] as usize];
        if latest.0 != entry.row {
            (*latest, rows) = ((entry.row, rows as u32), rows + 1);
        }
        parts.push(latest.1)?;
    }
    let _charge = cx.budget.charge(parts.len().saturating_mul(size_of::<Edge>()))?;
    let ones =
        parts.iter().zip(generator.entries()).map(|(&part, entry)| (part as usize, rows + entry.column as usize));
    Ok(Some(Summands { graph: Graph::from_edges(rows + labels.len(), ones)?, rows }))
}

/// Whether multiplying the summands' distributions takes less time than listing the whole code, or its dual if that
/// is smaller. It does not where the distributions are long and the words few.
fn repays(generator: &Matrix, (labels, rank): (&[u32], usize), dual: bool, cx: &mut Context) -> Result<bool> {
    let (length, mut sizes) = (labels.len(), Table::filled(labels.len(), 0u32, &cx.budget)?);
    generator.entries().iter().for_each(|entry| sizes[labels[entry.column as usize] as usize] = 1);
    let unused = labels.iter().filter(|&&label| sizes[label as usize] == 0).count();
    for (position, &label) in labels.iter().enumerate() {
        sizes[label as usize] += u32::from(label as usize != position);
    }
    // Only in the dual do the positions that are always zero make a factor.
    let sizes = sizes.iter().map(|&size| f64::from(size)).chain(dual.then_some(unused as f64));
    let (pairs, _) = sizes.fold((0.0, 0.0), |(pairs, before), size| (pairs + before * size, before + size));
    // A count in either factor of the last product has half the bits.
    let words = if dual { length - rank } else { rank } as f64 / 128.0;
    let listing = libm::exp2(rank.min(length - rank) as f64) * length.div_ceil(64) as f64;
    Ok(pairs * (PAIR_NANOS + words * words) <= listing.max(BRIEF_NANOS))
}
