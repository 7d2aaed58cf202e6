//! From the matrix that a file holds to the graph that is wanted, and from a graph to a matrix.

use super::job::Job;
use super::market::Symmetry;
use super::records::matrix_of_edges;
use super::{MatrixAs, Purpose};
use crate::context::Context;
use crate::graph::Components;
use crate::matrix::Assembly;
use crate::memory::{Budget, Table};
use crate::{Edge, Entry, Graph, Matrix, Remedy, Result, Setting};

pub(super) fn graph_of(matrix: &Matrix, job: &mut Job, cx: &mut Context) -> Result<Graph> {
    let _both = cx.budget.charge(matrix.entries().len().saturating_mul(size_of::<Entry>() + size_of::<Edge>()))?;
    if job.options.matrix_as == Some(MatrixAs::Adjacency) {
        job.reading.conversion = Some("as an adjacency matrix");
        job.names.keep_rows();
        if !is_symmetric(matrix, cx)? {
            // Its error names an entry.
            return matrix.to_coded_graph(job.coding.palette());
        }
        let upper = matrix.entries().iter().filter(|entry| entry.row <= entry.column);
        let graph =
            Graph::from_weighted_edges(matrix.rows(), upper.map(|e| (e.row as usize, e.column as usize, e.value)))?;
        if job.options.bipartite {
            check_bipartite(&graph, &cx.budget)?;
        }
        return Ok(graph);
    }
    if job.options.matrix_as.is_none() {
        check_not_adjacency(matrix, cx)?;
    }
    job.reading.conversion = Some("as a biadjacency matrix");
    matrix.to_bipartite_graph()
}

/// Whether each entry above the diagonal has its equal below, and there are no others there.
fn is_symmetric(matrix: &Matrix, cx: &mut Context) -> Result<bool> {
    let mut upper = 0;
    for entry in matrix.entries().iter().filter(|entry| entry.row < entry.column) {
        cx.tick(200)?;
        if matrix.get(entry.column as usize, entry.row as usize) != entry.value {
            return Ok(false);
        }
        upper += 1;
    }
    let lower = matrix.entries().iter().filter(|entry| entry.row > entry.column).count();
    Ok(matrix.rows() == matrix.columns() && lower == upper)
}

fn check_not_adjacency(matrix: &Matrix, cx: &mut Context) -> Result<()> {
    if matrix.rows() > 0 && matrix.entries().iter().all(|entry| entry.row != entry.column) && is_symmetric(matrix, cx)?
    {
        let n = matrix.rows();
        return Err(error!(
            Input,
            "the matrix is symmetric with a zero diagonal, so it could be either of two graphs; pass {} \
             for the one on {n} vertices, or {} for the bipartite one on {n} + {n}";
            Remedy::MatrixAs(MatrixAs::Adjacency), Remedy::MatrixAs(MatrixAs::Biadjacency)
        ));
    }
    Ok(())
}

/// The matrix to work on when the file holds one.
pub(super) fn matrix_for(matrix: Matrix, purpose: Purpose, job: &mut Job, cx: &mut Context) -> Result<Matrix> {
    match job.options.matrix_as {
        Some(MatrixAs::Adjacency) => {
            let graph = graph_of(&matrix, job, cx)?;
            drop(matrix);
            matrix_of(&graph, None, purpose, job, cx)
        }
        given if purpose == Purpose::Hafnian && (given.is_some() || job.options.bipartite) => {
            let error = error!(
                Input,
                "a hafnian is taken of the matrix as it stands; leave out {} and {}, or ask for the permanent";
                Remedy::MatrixAs(MatrixAs::Biadjacency).cited(), Setting::Bipartite
            );
            // If both are set, the other is offered next.
            Err(error.offering(Remedy::Unset(if given.is_some() { Setting::MatrixAs } else { Setting::Bipartite })))
        }
        None if job.options.bipartite => check_not_adjacency(&matrix, cx).map(|()| matrix),
        _ => Ok(matrix),
    }
}

/// The matrix of a graph. If the file gives the sides, the first has the vertices below `first_side`.
pub(super) fn matrix_of(
    graph: &Graph,
    first_side: Option<usize>,
    purpose: Purpose,
    job: &mut Job,
    cx: &mut Context,
) -> Result<Matrix> {
    let (n, edges) = (graph.vertex_count(), graph.edges());
    let _graph = cx.budget.charge(graph.bytes())?;
    if job.options.bipartite && first_side.is_none() {
        check_bipartite(graph, &cx.budget)?;
    }
    if !job.options.bipartite || purpose == Purpose::Hafnian {
        job.reading.conversion = Some("taking its adjacency matrix");
        job.names.make_square(n);
        return matrix_of_edges(edges, (n, n), Symmetry::Symmetric, job, cx);
    }
    job.reading.conversion = Some("taking its biadjacency matrix");
    if first_side.is_none()
        && let Some(matrix) = by_colouring(graph, purpose, job, cx)?
    {
        return Ok(matrix);
    }
    let rows = first_side.map_or_else(|| boundary(graph), Ok)?;
    let cells = edges.iter().map(|e| (e.u.min(e.v), e.u.max(e.v) - rows as u32, e.weight));
    job.coding.matrix(Assembly::of(edges.len(), cells, cx)?, (rows, n - rows), cx)
}

/// The biadjacency matrix, if it does not matter which way round each component stands. For a permanent it does not
/// as long as at most one has unequal sides.
fn by_colouring(graph: &Graph, purpose: Purpose, job: &mut Job, cx: &mut Context) -> Result<Option<Matrix>> {
    let n = graph.vertex_count();
    if n > 2 * graph.edges().len() + 1 {
        return Ok(None);
    }
    let Components { label, side, .. } = &Components::new(graph, &cx.budget)?;
    let mut surplus = Table::filled(label.iter().max().map_or(0, |&last| last as usize + 1), 0i32, &cx.budget)?;
    let (mut position, mut sizes) = (Table::with_capacity(n, &cx.budget)?, [0u32, 0]);
    for (&label, &side) in label.iter().zip(side.iter()) {
        surplus[label as usize] += if side { 1 } else { -1 };
        position.push(sizes[usize::from(side)])?;
        sizes[usize::from(side)] += 1;
    }
    if surplus.iter().filter(|&&surplus| surplus != 0 || purpose != Purpose::Permanent).count() > 1 {
        return Ok(None);
    }
    let places = position.iter().zip(side.iter()).map(|(&position, &side)| position + u32::from(side) * sizes[0]);
    job.names.permute(places, &cx.budget)?;
    let cells = graph.edges().iter().map(|edge| {
        let (row, column) = if side[edge.u as usize] { (edge.v, edge.u) } else { (edge.u, edge.v) };
        (position[row as usize], position[column as usize], edge.weight)
    });
    let entries = Assembly::of(graph.edges().len(), cells, cx)?;
    job.coding.matrix(entries, (sizes[0] as usize, sizes[1] as usize), cx).map(Some)
}

/// The size of the first side of a graph that is numbered one side after the other.
fn boundary(graph: &Graph) -> Result<usize> {
    let n = graph.vertex_count();
    let least = graph.edges().iter().map(|edge| edge.u.min(edge.v) as usize + 1).max().unwrap_or(0);
    let most = graph.edges().iter().map(|edge| edge.u.max(edge.v) as usize).min().unwrap_or(n);
    if least == most {
        Ok(least)
    } else if n.is_multiple_of(2) && (least..=most).contains(&(n / 2)) {
        Ok(n / 2)
    } else {
        Err(error!(
            Input,
            "the graph is not connected, so {} cannot tell which vertices are the rows; \
             give the matrix, or an edge list with one side in each column";
            Setting::Bipartite
        ))
    }
}

/// Refuses [`Options::bipartite`] for a graph that is not.
pub(super) fn check_bipartite(graph: &Graph, budget: &Budget) -> Result<()> {
    let edges = graph.edges();
    let two_coloured = if graph.vertex_count() <= 2 * edges.len() {
        Components::new(graph, budget)?.is_bipartite()
    } else {
        // A header can claim any number of vertices, so only those with an edge get memory.
        let mut ends = Table::collect(edges.iter().flat_map(|edge| [edge.u, edge.v]), budget)?;
        ends.sort_unstable();
        let rank = |vertex: u32| ends.partition_point(|&end| end < vertex);
        let _copy = budget.charge(size_of_val(edges))?;
        let compact = Graph::from_edges(ends.len(), edges.iter().map(|edge| (rank(edge.u), rank(edge.v))))?;
        Components::new(&compact, budget)?.is_bipartite()
    };
    if !two_coloured || edges.iter().any(|edge| edge.u == edge.v) {
        return Err(error!(
            Input,
            "the graph has an odd cycle or a loop, so it is not bipartite; leave out {}";
            Remedy::Unset(Setting::Bipartite)
        ));
    }
    Ok(())
}
