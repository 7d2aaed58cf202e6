//! Polynomials of half the length, for the cuts of a graph in which every weighted degree is even.
//!
//! An edge of weight w *counts* |w| if it is positive and cut, or negative and not cut. Let s = colour - 1/2. The edges
//! of odd weight form closed trails, and each end of such an edge gets a sign, opposite to that of the end with which
//! its trail goes on. So the signed s cancel at every vertex, and the powers
//!
//! ```text
//! (what the edge counts + sign at u * s(u) + sign at v * s(v)) / 2
//! ```
//!
//! add up to half of what all edges count. They are whole and not negative if a positive edge has two different signs,
//! and a negative one equal signs. A trail with an odd number of negative edges must break that rule at one edge, whose
//! powers are then raised by 1/2.

use crate::context::Context;
use crate::graph::{Adjacency, Link};
use crate::memory::Table;
use crate::{Edge, Result};

pub(super) struct Halving {
    /// At `u` and at `v`, for each edge: 1 or -1, or 0 if its weight is even.
    signs: Table<[i8; 2]>,
    /// The trails with an odd number of negative edges. Powers that add up to k stand for a count of 2k less this.
    pub frustrated: usize,
}

impl Halving {
    /// `None` unless every degree is even, with the weights in this unit.
    pub(super) fn new(edges: &[Edge], unit: u32, adjacency: &Adjacency, cx: &mut Context) -> Result<Option<Self>> {
        let mut unused = Table::collect(edges.iter().map(|edge| edge.weight / i64::from(unit) % 2 != 0), &cx.budget)?;
        let vertices = 0..adjacency.vertex_count();
        let odd_edges = |vertex| adjacency.links(vertex).iter().filter(|link| unused[link.edge as usize]).count();
        cx.tick(10 * edges.len() as u64)?;
        if vertices.clone().any(|vertex| odd_edges(vertex) % 2 == 1) {
            return Ok(None);
        }
        let mut halving = Self { signs: Table::filled(edges.len(), [0; 2], &cx.budget)?, frustrated: 0 };
        let (mut tried, mut path) = (Table::filled(vertices.len(), 0u32, &cx.budget)?, Table::<Link>::new(&cx.budget));
        // Short trails keep the powers of a partial sum closer together. But each may be frustrated, so with negative
        // edges they are spliced into one for each component, as Hierholzer does.
        let splices = edges.iter().any(|edge| edge.weight < 0);
        // The edges leave the path in the order of their trail, each from its `to`.
        for start in vertices {
            let (mut sign, mut last_end) = (-1, None);
            loop {
                cx.tick(10)?;
                let vertex = path.last().map_or(start, |link| link.to as usize);
                let untried = adjacency.links(vertex).get(tried[vertex] as usize);
                if let Some(&link) = untried.filter(|_| splices || last_end.is_none()) {
                    tried[vertex] += 1;
                    if core::mem::take(&mut unused[link.edge as usize]) {
                        path.push(link)?;
                    }
                    continue;
                }
                let Some(link) = path.pop() else { break };
                let (index, edge) = (link.edge as usize, edges[link.edge as usize]);
                let far = usize::from(edge.u == link.to);
                halving.signs[index][1 - far] = sign;
                sign = if edge.weight < 0 { -sign } else { sign };
                (halving.signs[index][far], last_end) = (-sign, Some((index, far)));
            }
            if let Some((index, end)) = last_end.filter(|_| sign > 0) {
                halving.signs[index][end] = 1;
                halving.frustrated += 1;
            }
        }
        Ok(Some(halving))
    }

    /// The powers of an edge that has these counts, both at index `colour of u + 2 * colour of v`.
    pub(super) fn powers(&self, edge: usize, counts: [u32; 4]) -> [u32; 4] {
        let [at_u, at_v] = self.signs[edge].map(i64::from);
        core::array::from_fn(|colours| {
            let twice_s = |end: usize| 2 * (colours >> end & 1) as i64 - 1;
            // Rounding up adds the 1/2 just where the rule is broken.
            ((i64::from(counts[colours]) + (at_u * twice_s(0) + at_v * twice_s(1)) / 2 + 1) / 2) as u32
        })
    }
}
