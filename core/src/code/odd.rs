//! A graph whose degrees are all odd, with the same perfect matchings as a given one.

use super::check_order;
use crate::context::Context;
use crate::fixed::hubs::Hubs;
use crate::graph::Components;
use crate::memory::Table;
use crate::{Edge, ErrorKind, Graph, Result};

/// One edge in one pass, with its share of cache misses and fresh pages.
const EDGE_NANOS: u64 = 10;

/// A graph with the same count of perfect matchings in which every degree is odd. Near-linear time.
///
/// The vertices and edges keep their numbers and their order, and the new ones follow.
///
/// - A bipartite graph stays bipartite: each side gets a hub with a leaf, and a vertex of even degree is joined to the
///   hub of the other side. Any other graph gets one hub with a leaf. A graph that is odd already gets nothing.
/// - A degree is a sum of weights, as if weight k were k parallel edges. Weights are kept, negative ones too.
/// - Loops are dropped, since no matching has one.
/// - A graph of odd order first gets an isolated vertex. Its count stays 0, as does that of one with unequal sides.
/// - More than 2^24 vertices are an [`ErrorKind::Limit`](crate::ErrorKind::Limit).
///
/// ```
/// let square = permatch::Graph::from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0)])?;
/// let odd = permatch::code::odd_graph(&square)?;
/// assert_eq!((odd.vertex_count(), odd.edges().len()), (8, 10));
/// # Ok::<(), permatch::Error>(())
/// ```
pub fn odd_graph(graph: &Graph) -> Result<Graph> {
    odd_graph_in(graph, &mut Context::unwatched())
}

pub(crate) fn odd_graph_in(graph: &Graph, cx: &mut Context) -> Result<Graph> {
    // A vertex takes 7 bytes of tables and gets at most one edge, and the hubs add at most 4 more.
    let order = check_order(graph)? as f64;
    let bytes = 7.0 * (order + 4.0) + size_of::<Edge>() as f64 * (graph.edges().len() as f64 + order + 4.0);
    join_hubs(graph, cx).map_err(|error| match error.kind() {
        ErrorKind::Budget => cx.budget.refusal_until(bytes),
        _ => error,
    })
}

fn join_hubs(graph: &Graph, cx: &mut Context) -> Result<Graph> {
    let order = graph.vertex_count();
    let proper = || graph.edges().iter().filter(|edge| edge.u != edge.v);
    let (mut even, mut edges) = (Table::filled(order, true, &cx.budget)?, 0);
    for edge in proper() {
        cx.tick(EDGE_NANOS)?;
        even[edge.u as usize] ^= edge.weight % 2 != 0;
        even[edge.v as usize] ^= edge.weight % 2 != 0;
        edges += 1;
    }
    let components = Components::watched(graph, cx)?;
    let side = components.is_bipartite().then_some(|vertex| components.side[vertex]);
    let hubs = Hubs { order, even: |vertex| even[vertex], side };
    hubs.join(|_, _| {
        edges += 1;
        cx.tick(EDGE_NANOS)
    })?;

    let _charge = cx.budget.charge(size_of::<Edge>().saturating_mul(edges))?;
    let mut odd = Graph::with_capacity(hubs.odd_order(), edges)?;
    let mut add = |u, v, weight| cx.tick(EDGE_NANOS).and_then(|()| odd.add_edge(u, v, weight));
    proper().try_for_each(|edge| add(edge.u as usize, edge.v as usize, edge.weight))?;
    hubs.join(|u, v| add(u, v, 1))?;
    Ok(odd)
}
