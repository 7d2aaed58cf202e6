//! The graph handle.

use libc::size_t;
use permatch::read::Names;
use permatch::{Graph, Matrix, RationalGraph, Result};

use crate::boundary::{guarded, input_error, pairs, required};
use crate::heap::boxed;
use crate::matrix::{Values, csr, dense, scatter, scatter_pairs};
use crate::solver::with_solver;
use crate::{permatch_solver, permatch_status};

/// The most bytes of a graph that a solver keeps between calls.
const DRAFT_BYTES: usize = 1 << 20;

/// An undirected graph with nonzero weights: signed 64-bit integers, or see permatch_values. Loops and parallel edges
/// are allowed.
#[derive(Default)]
pub struct permatch_graph(pub(crate) RationalGraph, pub(crate) Option<Names>);

impl From<Graph> for permatch_graph {
    fn from(graph: Graph) -> Self {
        Self(graph.into(), None)
    }
}

/// Which graph a matrix stands for: one of the PERMATCH_AS_ constants.
pub type permatch_matrix_as = i32;

/// Row i and column i are the same vertex, and the diagonal gives loops. The matrix must be symmetric.
pub const PERMATCH_AS_ADJACENCY: permatch_matrix_as = 1;
/// The rows are the first vertices of a bipartite graph, and the columns follow.
pub const PERMATCH_AS_BIADJACENCY: permatch_matrix_as = 2;

impl permatch_solver {
    /// Hands the draft to the caller, whose old graph lends its memory to the next draft.
    #[inline]
    pub(crate) fn publish(&mut self, graph: &mut permatch_graph) {
        std::mem::swap(&mut self.draft, &mut graph.0);
        graph.1 = None;
        if self.draft.memory() > DRAFT_BYTES {
            self.draft = RationalGraph::default();
        }
    }
}

fn graph_of(matrix: &Matrix, matrix_as: permatch_matrix_as) -> Result<Graph> {
    match matrix_as {
        PERMATCH_AS_ADJACENCY => matrix.to_graph(),
        PERMATCH_AS_BIADJACENCY => matrix.to_bipartite_graph(),
        _ => Err(input_error!("{matrix_as} is neither PERMATCH_AS_ADJACENCY nor PERMATCH_AS_BIADJACENCY")),
    }
}

/// A graph with no vertices.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_graph_new() -> Option<Box<permatch_graph>> {
    boxed(permatch_graph::default()).ok()
}

/// Frees a graph.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_graph_free(graph: Option<Box<permatch_graph>>) {
    drop(graph);
}

/// Replaces a graph. Edge k joins `ends[2k]` and `ends[2k + 1]`, and has weight `weights[k]`, or 1 if `weights` is
/// NULL. A weight of 0 is no edge. Linear time; in a loop over small graphs, only the first calls allocate.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_graph_set_edges(
    solver: Option<&mut permatch_solver>,
    graph: Option<&mut permatch_graph>,
    vertices: size_t,
    edges: size_t,
    ends: *const u32,
    weights: *const i64,
) -> permatch_status {
    with_solver(solver, |solver| {
        let graph = required(graph, "graph")?;
        // SAFETY: the header's rule on pointers.
        let (ends, weights) = unsafe { (pairs(ends, edges, "ends")?, Values::new(weights, edges, "weights")?) };
        let draft = solver.draft.reset_to_integers(vertices)?;
        ends.enumerate().try_for_each(|(edge, (u, v))| draft.add_edge(u, v, weights.get(edge)))?;
        solver.publish(graph);
        Ok(())
    })
}

/// Replaces a graph by that of a matrix, given as for permatch_matrix_set_csr. An adjacency matrix lists each edge
/// at both its ends.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_graph_set_csr(
    solver: Option<&mut permatch_solver>,
    graph: Option<&mut permatch_graph>,
    matrix_as: permatch_matrix_as,
    rows: size_t,
    columns: size_t,
    offsets: *const size_t,
    indices: *const u32,
    values: *const i64,
) -> permatch_status {
    with_solver(solver, |_| {
        // SAFETY: the header's rule on pointers.
        let matrix = unsafe { csr(rows, columns, offsets, indices, values) }?;
        *required(graph, "graph")? = graph_of(&matrix, matrix_as)?.into();
        Ok(())
    })
}

/// Replaces a graph by that of a matrix, given as `rows * columns` values, row by row.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_graph_set_dense(
    solver: Option<&mut permatch_solver>,
    graph: Option<&mut permatch_graph>,
    matrix_as: permatch_matrix_as,
    rows: size_t,
    columns: size_t,
    values: *const i64,
) -> permatch_status {
    with_solver(solver, |_| {
        // SAFETY: the header's rule on pointers.
        let matrix = unsafe { dense(rows, columns, values) }?;
        *required(graph, "graph")? = graph_of(&matrix, matrix_as)?.into();
        Ok(())
    })
}

/// The number of vertices. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_graph_vertex_count(graph: Option<&permatch_graph>) -> size_t {
    graph.map_or(0, |graph| graph.0.vertex_count())
}

/// The number of edges, whatever their weights. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_graph_edge_count(graph: Option<&permatch_graph>) -> size_t {
    graph.map_or(0, |graph| graph.0.edges().len())
}

/// Writes the edges as permatch_graph_set_edges takes them, to arrays with room for `capacity` edges. `weights` may be
/// NULL. If it is not, a weight that is no 64-bit integer is PERMATCH_OVERFLOW: see permatch_graph_edge_value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_graph_edges(
    graph: Option<&permatch_graph>,
    capacity: size_t,
    ends: *mut u32,
    weights: *mut i64,
) -> permatch_status {
    guarded(|| {
        let graph = &required(graph, "graph")?.0;
        let Ok(short) = graph.as_integers() else {
            // SAFETY: the header's rule on pointers.
            return unsafe { scatter_pairs(graph.edges(), capacity, ends, weights) };
        };
        let edges = short.edges().iter().map(|edge| ([edge.u, edge.v], edge.weight));
        // SAFETY: the header's rule on pointers.
        unsafe { scatter(edges, capacity, ends, weights) }
    })
}
