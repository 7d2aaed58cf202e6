//! The biadjacency matrix of a problem, with no more rows than columns.

use alloc::vec;

use crate::Result;
use crate::context::Context;
use crate::graph::Components;
use crate::memory::{Budget, Table};
use crate::method::{Goal, Offer, Problem};

/// Which row or column each vertex is. Vertices without edges are left out.
pub(super) struct Sides {
    pub rows: usize,
    pub columns: usize,
    /// Twice the number of the row or column, plus 1 for a column.
    places: Table<u32>,
}

const ABSENT: u32 = u32::MAX;

impl Sides {
    /// The sides, or the answer to a problem that has none or needs none. Linear time.
    pub(super) fn new(problem: &Problem, cx: &mut Context) -> Result<core::result::Result<Self, Offer>> {
        let graph = &problem.graph;
        let known = |value: u8| Ok(Err(Offer::Known(vec![value.into()])));
        let (components, required) = match problem.goal {
            Goal::Matchings => (Some(Components::new(graph, &cx.budget)?), graph.vertex_count() / 2),
            Goal::Injections { rows } => (None, rows as usize),
            _ => return Ok(Err(Offer::Declined("it computes only permanents and counts of perfect matchings"))),
        };
        cx.tick(4 * graph.edges().len() as u64)?;
        if let Some(components) = &components {
            if !components.is_bipartite() {
                return Ok(Err(Offer::Declined("the graph is not bipartite")));
            }
            let mut excess = Table::filled(components.count(), 0, &cx.budget)?;
            for (&label, &side) in components.label.iter().zip(&*components.side) {
                excess[label as usize] += if side { 1 } else { -1 };
            }
            if excess.iter().any(|&excess| excess != 0) {
                return known(0);
            }
        }
        let mut places = Table::filled(graph.vertex_count(), ABSENT, &cx.budget)?;
        for edge in graph.edges() {
            (places[edge.u as usize], places[edge.v as usize]) = (0, 0);
            cx.tick(2)?;
        }
        let mut counts = [0; 2];
        for (vertex, place) in places.iter_mut().enumerate().filter(|(_, place)| **place != ABSENT) {
            let side =
                usize::from(components.as_ref().map_or(vertex >= required, |components| components.side[vertex]));
            *place = (2 * counts[side] + side) as u32;
            counts[side] += 1;
        }
        let [rows, columns] = counts;
        if rows < required || columns < rows {
            known(0)
        } else if rows == 0 {
            known(1)
        } else if graph.parallel_classes().any(|class| class.len() > 1) {
            Ok(Err(Offer::Declined("the weights of some parallel edges add up to more than 64 bits")))
        } else {
            Ok(Ok(Self { rows, columns, places }))
        }
    }
}

pub(super) struct Dense {
    pub rows: usize,
    pub columns: usize,
    /// Row by row. Under a modulus, each is the residue of least magnitude, and in a wide problem a code.
    pub values: Table<i64>,
}

impl Dense {
    pub(super) fn new(problem: &Problem, sides: &Sides, cx: &mut Context) -> Result<Self> {
        let (rows, columns) = (sides.rows, sides.columns);
        let mut values = Table::with_capacity(rows.saturating_mul(columns), &cx.budget)?;
        for row in 1..=rows {
            values.resize(row * columns, 0)?;
            cx.tick(2 * columns as u64)?;
        }
        for edge in problem.graph.edges() {
            let (u, v) = (sides.places[edge.u as usize] as usize, sides.places[edge.v as usize] as usize);
            let (row, column) = if u % 2 == 0 { (u / 2, v / 2) } else { (v / 2, u / 2) };
            values[row * columns + column] = problem.modulus.map_or(edge.weight, |m| least_residue(edge.weight, m));
            cx.tick(4)?;
        }
        Ok(Self { rows, columns, values })
    }

    pub(super) fn has_zero_row(&self) -> bool {
        self.values.chunks_exact(self.columns).any(|row| row.iter().all(|&value| value == 0))
    }

    /// The square matrix with rows of ones added, whose permanent is (columns - rows)! times as large.
    pub(super) fn padded(&self, budget: &Budget) -> Result<Table<i64>> {
        let mut values = Table::filled(self.columns * self.columns, 1, budget)?;
        values[..self.values.len()].copy_from_slice(&self.values);
        Ok(values)
    }
}

fn least_residue(value: i64, modulus: u64) -> i64 {
    let rest = value.unsigned_abs() % modulus;
    value.signum() * if rest > modulus / 2 { -((modulus - rest) as i64) } else { rest as i64 }
}
