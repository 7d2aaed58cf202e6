//! A graph's components as graphs of their own. Vertices keep their order.

use super::EDGE_NANOS;
use crate::context::Context;
use crate::graph::Components;
use crate::memory::{Budget, Table};
use crate::{Graph, Result};

pub(crate) struct Parts<'a> {
    graph: &'a Graph,
    /// Each vertex's number within its component.
    renamed: Table<u32>,
    /// The edges, component by component.
    order: Table<u32>,
    spans: Table<Span>,
}

#[derive(Clone, Copy, Default)]
struct Span {
    vertices: u32,
    rows: u32,
    start: u32,
    end: u32,
}

impl<'a> Parts<'a> {
    /// The first `rows` vertices are counted as rows.
    pub(crate) fn new(graph: &'a Graph, rows: usize, cx: &mut Context) -> Result<Self> {
        let components = Components::new(graph, &cx.budget)?;
        cx.tick(EDGE_NANOS * graph.edges().len() as u64)?;
        let mut spans = Table::filled(components.count(), Span::default(), &cx.budget)?;
        let mut renamed = Table::with_capacity(graph.vertex_count(), &cx.budget)?;
        for (vertex, &label) in components.label.iter().enumerate() {
            let span = &mut spans[label as usize];
            renamed.push(span.vertices)?;
            span.vertices += 1;
            span.rows += u32::from(vertex < rows);
        }
        let labels = || graph.edges().iter().map(|edge| components.label[edge.u as usize] as usize);
        labels().for_each(|label| spans[label].end += 1);
        let mut start = 0;
        for span in spans.iter_mut() {
            (span.start, span.end, start) = (start, start, start + span.end);
        }
        let mut order = Table::filled(graph.edges().len(), 0, &cx.budget)?;
        for (index, label) in labels().enumerate() {
            order[spans[label].end as usize] = index as u32;
            spans[label].end += 1;
        }
        Ok(Self { graph, renamed, order, spans })
    }

    /// Each component that has an edge, and how many of its vertices are rows.
    pub(crate) fn iter(&self) -> impl Iterator<Item = Result<(Graph, usize)>> {
        self.spans.iter().filter(|span| span.start < span.end).map(|span| {
            let edges = self.order[span.start as usize..span.end as usize].iter().map(|&index| {
                let edge = self.graph.edges()[index as usize];
                (self.renamed[edge.u as usize] as usize, self.renamed[edge.v as usize] as usize, edge.weight)
            });
            Ok((Graph::from_weighted_edges(span.vertices as usize, edges)?, span.rows as usize))
        })
    }

    /// The number of components, isolated vertices included.
    pub(crate) fn count(&self) -> usize {
        self.spans.len()
    }
}

/// The graph on the vertices that have an edge, and how many of those were among the first `rows`. The cost does not
/// depend on how many vertices the graph declares.
pub(crate) fn without_isolated(graph: &Graph, rows: usize, budget: &Budget) -> Result<(Graph, usize)> {
    let mut ends = Table::with_capacity(2 * graph.edges().len(), budget)?;
    ends.extend(graph.edges().iter().flat_map(|edge| [edge.u, edge.v]))?;
    ends.sort_unstable();
    let mut last = None;
    ends.retain(|&vertex| last.replace(vertex) != Some(vertex));
    let rank = |vertex: usize| ends.partition_point(|&end| (end as usize) < vertex);
    let edges = graph.edges().iter().map(|edge| (rank(edge.u as usize), rank(edge.v as usize), edge.weight));
    Ok((Graph::from_weighted_edges(ends.len(), edges)?, rank(rows)))
}
