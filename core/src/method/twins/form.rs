//! A problem boiled down to its classes: the sum that is left to compute.

use core::cmp::Reverse;

use super::classes::leaders;
use crate::Result;
use crate::context::Context;
use crate::graph::Components;
use crate::memory::Table;
use crate::method::{Goal, Problem};
use crate::sort::heapsort;

/// The primes are above 2^27, so none divides the factorial of a smaller number. It also keeps every sum in 128 bits:
/// |x A x| <= 2^20 * 2^63 * 2^20.
pub(super) const MAX_VERTICES: usize = 1 << 20;
const MAX_TERMS: f64 = (1u64 << 62) as f64;

pub(super) enum Found {
    Form(Form),
    Count(u8),
    TooManyTerms(f64),
    Nothing(&'static str),
}

pub(super) struct Form {
    /// m_i for the classes that are summed over, falling.
    pub sizes: Table<u32>,
    /// a_ij, row by row, as the problem has its weights.
    pub entries: Table<i64>,
    /// The factors of a term, which for a permanent cover the columns in order.
    pub factors: Table<Power>,
    /// Whether the one factor is Kan's quadratic form.
    pub quadratic: bool,
    /// The sum is the result times 2^`twos` times the factorial of `factorial`.
    pub twos: u32,
    pub factorial: u32,
    /// Changing every sign leaves a term as it is, so k_0 stops at m_0 / 2.
    pub terms: u64,
}

/// A power of the product of the next `columns` column sums. That product fits 64 bits unless `columns` is 1.
#[derive(Clone, Copy)]
pub(super) struct Power {
    pub columns: u32,
    pub exponent: u32,
}

/// A class as its size and its first vertex. The rows of ones that square a wide matrix have `PADDING` for a vertex.
type Class = (u32, u32);
const PADDING: u32 = u32::MAX;

impl Form {
    pub(super) fn find(problem: &Problem, cx: &mut Context) -> Result<Found> {
        let (graph, vertices) = (&problem.graph, problem.graph.vertex_count());
        let (side, padding) = match problem.goal {
            _ if vertices > MAX_VERTICES => return Ok(Found::Nothing("the graph is over its limit of 2^20 vertices")),
            Goal::Matchings if vertices % 2 == 1 => return Ok(Found::Count(0)),
            Goal::Matchings if vertices == 0 => return Ok(Found::Count(1)),
            Goal::Matchings => {
                let components = Components::new(graph, &cx.budget)?;
                (components.is_bipartite().then_some(components.side), 0)
            }
            Goal::Injections { rows } => {
                (Some(Table::collect((0..vertices as u32).map(|v| v >= rows), &cx.budget)?), vertices as u32 - 2 * rows)
            }
            _ => return Ok(Found::Nothing("it counts only matchings")),
        };
        if graph.parallel_classes().any(|class| class.len() > 1) {
            return Ok(Found::Nothing("parallel edges add up to a weight outside 64 bits"));
        }
        let mut members = Table::filled(vertices, 0u32, &cx.budget)?;
        let leader = leaders(graph, side.is_none(), cx)?;
        // Isolated rows and columns are twins as vertices, but not as lines of a matrix.
        let side_of = |vertex: u32| side.as_ref().is_some_and(|side| side[vertex as usize]);
        for (vertex, &first) in (0..).zip(leader.iter()) {
            members[if side_of(vertex) == side_of(first) { first } else { vertex } as usize] += 1;
        }
        let classes_on = |wanted: bool, padding: u32| {
            let classes = members.iter().copied().zip(0..).filter(|&(_, first)| side_of(first) == wanted);
            let mut classes =
                Table::collect(classes.chain([(padding, PADDING)]).filter(|&(size, _)| size > 0), &cx.budget)?;
            heapsort(&mut classes, |&(size, first)| (Reverse(size), first));
            Result::Ok(classes)
        };
        let (rows, columns) = (classes_on(false, padding)?, classes_on(side.is_some(), 0)?);
        let order = |classes: &[Class]| classes.iter().map(|class| class.0).sum::<u32>();
        if order(&rows) != order(&columns) {
            return Ok(Found::Count(0));
        }
        let (summed, others) = if terms(&columns) < terms(&rows) { (columns, rows) } else { (rows, columns) };
        if terms(&summed) > MAX_TERMS {
            return Ok(Found::TooManyTerms(terms(&summed)));
        }

        let weight = |u: u32, v: u32| match graph.edges().binary_search_by_key(&(u.min(v), u.max(v)), |e| (e.u, e.v)) {
            _ if u == PADDING || v == PADDING => 1,
            found => found.map_or(0, |index| graph.edges()[index].weight),
        };
        let mut entries = Table::with_capacity(summed.len() * others.len(), &cx.budget)?;
        for &(_, u) in summed.iter() {
            cx.tick(50 * others.len() as u64)?;
            let twin = || (u + 1..vertices as u32).find(|&v| leader[v as usize] == u).unwrap_or(u);
            entries.extend(others.iter().map(|&(_, v)| weight(u, if u == v { twin() } else { v })))?;
        }
        let sizes = Table::collect(summed.iter().map(|class| class.0), &cx.budget)?;
        let terms = sizes[1..].iter().fold(sizes[0] as u64 / 2 + 1, |terms, &size| terms * (size as u64 + 1));
        let mut form = Self {
            sizes,
            entries,
            factors: Table::new(&cx.budget),
            quadratic: side.is_none(),
            twos: 0,
            factorial: 0,
            terms,
        };
        if form.quadratic {
            let pairs = vertices as u32 / 2;
            (form.twos, form.factorial) = (3 * pairs, pairs);
            form.factors.push(Power { columns: 1, exponent: pairs })?;
        } else {
            (form.twos, form.factorial) = (order(&summed), padding);
            form.pack(&others, problem.is_wide())?;
        }
        Ok(Found::Form(form))
    }

    /// Groups the columns of one multiplicity into factors of at most 63 bits. In a wide problem each stands alone.
    fn pack(&mut self, columns: &[Class], is_wide: bool) -> Result<()> {
        let mut room = 0;
        for (column, &(exponent, _)) in columns.iter().enumerate() {
            let magnitudes = self.entries[column..].iter().step_by(columns.len()).zip(self.sizes.iter());
            let bound =
                magnitudes.map(|(entry, &size)| entry.unsigned_abs() as u128 * size as u128).sum::<u128>().max(1);
            match self.factors.last_mut() {
                Some(last) if !is_wide && last.exponent == exponent && bound <= room => last.columns += 1,
                _ => {
                    self.factors.push(Power { columns: 1, exponent })?;
                    room = i64::MAX as u128;
                }
            }
            room /= bound;
        }
        Ok(())
    }

    pub(super) fn columns(&self) -> usize {
        self.entries.len() / self.sizes.len()
    }

    /// The modular products in one term.
    pub(super) fn products(&self) -> usize {
        2 + self
            .factors
            .iter()
            .map(|factor| (2 + factor.exponent.ilog2() + factor.exponent.count_ones()) as usize)
            .sum::<usize>()
    }
}

fn terms(classes: &[Class]) -> f64 {
    classes.iter().map(|&(size, _)| size as f64 + 1.0).product::<f64>().min(f64::MAX) / 2.0
}
