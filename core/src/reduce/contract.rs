//! Contraction at vertices of degree 1 and 2.
//!
//! A vertex with one neighbour takes it. A vertex joined to a with weight x and to b with weight y takes one of them,
//! and the other goes on to the rest of the graph. So the three become one vertex, with a's edges multiplied by y and
//! b's by x. A contraction whose weights would not fit 64 bits is left undone.

use num_bigint::BigInt;
use num_integer::Integer;

use super::EDGE_NANOS;
use crate::context::Context;
use crate::memory::Table;
use crate::product::Product;
use crate::{Edge, Graph, Result};

/// Parallel edges are looked for only at vertices with at most this many edges, which keeps each visit constant.
const SHORT: usize = 8;
/// The larger end of a contraction is reweighted only up to this degree, so that a hub is not walked again and again.
const REWEIGHTED: u32 = 64;
/// The end of a list.
const END: u32 = u32::MAX;

/// A smaller graph and a factor, whose product has the same count. `None` if no vertex can be contracted.
pub(crate) fn contract(graph: &Graph, cx: &mut Context) -> Result<Option<(Graph, BigInt)>> {
    let mut state = Contraction::new(graph, cx)?;
    while let Some(vertex) = state.waiting.pop() {
        cx.tick(SHORT as u64 * EDGE_NANOS)?;
        state.visit(vertex, cx)?;
    }
    let mut kept = 0;
    let renamed = state.vertices.iter().map(|vertex| {
        kept += usize::from(!vertex.gone);
        kept.saturating_sub(1)
    });
    let renamed = Table::collect(renamed, &cx.budget)?;
    if kept == graph.vertex_count() {
        return Ok(None);
    }
    let edges = state.edges.iter().filter(|edge| edge.weight != 0);
    let smaller =
        Graph::from_weighted_edges(kept, edges.map(|e| (renamed[e.u as usize], renamed[e.v as usize], e.weight)))?;
    Ok(Some((smaller, state.factor.number(cx)?)))
}

#[derive(Clone, Copy)]
struct Vertex {
    /// The first of its edge ends. End 2e is the `u` of edge e, and end 2e + 1 its `v`.
    first: u32,
    degree: u32,
    gone: bool,
}

struct Contraction {
    vertices: Table<Vertex>,
    /// A deleted edge has weight 0, and leaves a list the next time that list is walked.
    edges: Table<Edge>,
    /// The next end at the same vertex.
    next: Table<u32>,
    waiting: Table<u32>,
    factor: Product,
}

impl Contraction {
    fn new(graph: &Graph, cx: &mut Context) -> Result<Self> {
        let mut state = Self {
            vertices: Table::filled(graph.vertex_count(), Vertex { first: END, degree: 0, gone: false }, &cx.budget)?,
            edges: Table::collect(graph.edges().iter().copied(), &cx.budget)?,
            next: Table::filled(2 * graph.edges().len(), END, &cx.budget)?,
            waiting: Table::new(&cx.budget),
            factor: Product::new(None),
        };
        for (index, edge) in graph.edges().iter().enumerate() {
            cx.tick(EDGE_NANOS)?;
            state.attach(2 * index as u32, edge.u);
            state.attach(2 * index as u32 + 1, edge.v);
        }
        let low = (0..graph.vertex_count() as u32).filter(|&vertex| state.vertices[vertex as usize].degree <= 2);
        state.waiting.extend(low)?;
        Ok(state)
    }

    fn attach(&mut self, end: u32, to: u32) {
        let (edge, vertex) = (&mut self.edges[end as usize / 2], &mut self.vertices[to as usize]);
        *if end.is_multiple_of(2) { &mut edge.u } else { &mut edge.v } = to;
        self.next[end as usize] = core::mem::replace(&mut vertex.first, end);
        vertex.degree += 1;
    }

    fn far(&self, end: u32) -> u32 {
        let edge = self.edges[end as usize / 2];
        if end.is_multiple_of(2) { edge.v } else { edge.u }
    }

    fn weight(&mut self, end: u32) -> &mut i64 {
        &mut self.edges[end as usize / 2].weight
    }

    /// Calls `each` on the live ends at a vertex, and unlinks the dead ones. `each` may delete or move its end.
    fn walk(&mut self, vertex: u32, mut each: impl FnMut(&mut Self, u32) -> Result<()>) -> Result<()> {
        let (mut previous, mut end) = (END, self.vertices[vertex as usize].first);
        while end != END {
            let next = self.next[end as usize];
            if *self.weight(end) != 0 {
                each(self, end)?;
            }
            let edge = self.edges[end as usize / 2];
            if edge.weight != 0 && (edge.u == vertex || edge.v == vertex) {
                previous = end;
            } else if previous == END {
                self.vertices[vertex as usize].first = next;
            } else {
                self.next[previous as usize] = next;
            }
            end = next;
        }
        Ok(())
    }

    fn delete(&mut self, end: u32) -> Result<()> {
        *self.weight(end) = 0;
        for vertex in [self.far(end), self.far(end ^ 1)] {
            self.vertices[vertex as usize].degree -= 1;
            self.wake(vertex)?;
        }
        Ok(())
    }

    fn wake(&mut self, vertex: u32) -> Result<()> {
        if self.vertices[vertex as usize].degree as usize <= SHORT { self.waiting.push(vertex) } else { Ok(()) }
    }

    fn remove(&mut self, vertex: u32) -> Result<()> {
        self.vertices[vertex as usize].gone = true;
        self.walk(vertex, Self::delete)
    }

    fn visit(&mut self, vertex: u32, cx: &mut Context) -> Result<()> {
        let Vertex { gone, degree, .. } = self.vertices[vertex as usize];
        if gone || degree as usize > SHORT {
            return Ok(());
        }
        match *self.add_parallels(vertex)? {
            [end] => {
                let weight = *self.weight(end);
                self.factor.times_number(weight.into(), cx)?;
                self.remove(self.far(end))?;
                self.remove(vertex)
            }
            [one, other] if self.far(one) != self.far(other) => self.contract(vertex, one, other, cx),
            _ => Ok(()),
        }
    }

    /// Adds up the parallel edges at a vertex of short degree, and returns the ends that remain.
    fn add_parallels(&mut self, vertex: u32) -> Result<heapless::Vec<u32, SHORT>> {
        let mut ends = heapless::Vec::<u32, SHORT>::new();
        self.walk(vertex, |state, end| {
            let twin = ends.iter().position(|&kept| state.far(kept) == state.far(end));
            let weight = *state.weight(end);
            match twin.and_then(|twin| Some((twin, state.weight(ends[twin]).checked_add(weight)?))) {
                Some((twin, 0)) => state.delete(ends.swap_remove(twin))?,
                Some((twin, sum)) => *state.weight(ends[twin]) = sum,
                None => {
                    ends.push(end).expect("the degree is short");
                    return Ok(());
                }
            }
            state.delete(end)
        })?;
        Ok(ends)
    }

    fn contract(&mut self, vertex: u32, mut to_large: u32, mut to_small: u32, cx: &mut Context) -> Result<()> {
        if self.vertices[self.far(to_large) as usize].degree < self.vertices[self.far(to_small) as usize].degree {
            (to_large, to_small) = (to_small, to_large);
        }
        let (large, small) = (self.far(to_large), self.far(to_small));
        let (x, y) = (*self.weight(to_large) as i128, *self.weight(to_small) as i128);
        // The common factor comes out, with the sign that leaves the larger end alone if anything can.
        let common = x.gcd(&y) * y.signum();
        let (large_scale, small_scale) = (y / common, x / common);
        if large_scale != 1 && self.vertices[large as usize].degree > REWEIGHTED {
            return Ok(());
        }
        let scaled = [(large, large_scale), (small, small_scale)].into_iter().filter(|&(_, scale)| scale != 1);
        let mut fits = true;
        for (neighbour, scale) in scaled.clone() {
            cx.tick(EDGE_NANOS * self.vertices[neighbour as usize].degree as u64)?;
            self.walk(neighbour, |state, end| {
                // Two factors of at most 2^63 fit 128 bits.
                fits &= state.far(end) == vertex || i64::try_from(*state.weight(end) as i128 * scale).is_ok();
                Ok(())
            })?;
        }
        if !fits {
            return Ok(());
        }

        self.factor.times_number(common.into(), cx)?;
        self.remove(vertex)?;
        // An edge between the two neighbours would leave the vertex unmatched.
        self.walk(small, |state, end| if state.far(end) == large { state.delete(end) } else { Ok(()) })?;
        for (neighbour, scale) in scaled {
            self.walk(neighbour, |state, end| {
                *state.weight(end) = (*state.weight(end) as i128 * scale) as i64;
                Ok(())
            })?;
        }
        self.vertices[small as usize].gone = true;
        self.walk(small, |state, end| {
            state.attach(end, large);
            state.wake(state.far(end))
        })?;
        self.wake(large)
    }
}
