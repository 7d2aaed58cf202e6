//! The planner against brute force, on inputs with something to reduce: long sparse graphs with leaves, paths, bridges
//! and twins; nearly full graphs; and rectangular matrices. Each is solved whole and as shards.
#![no_main]

use permatch::{Graph, Kernel, Matrix, Method, Solver};
use permatch_fuzz::case::{Case, modulus, options};
use permatch_fuzz::draw::{Draw, Weights};
use permatch_fuzz::search::setting::by_shards;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut draw = Draw(data);
    let (modulus, shards) = (modulus(&mut draw), 1 + draw.below(3) as u64);
    let (weights, stride) = (draw.pick(&[Weights::Unit, Weights::Any]), draw.below(8));
    let (case, numbered_in_order) = match draw.below(8) {
        0..4 => {
            let graph = banded(&mut draw, weights);
            (Case::Count(shuffled(&graph, stride)), Some(Case::Count(graph)))
        }
        4 => (Case::Count(nearly_full(&mut draw, weights)), None),
        5 => (Case::Permanent(with_equal_rows(&mut draw, weights)), None),
        6 => (Case::Cuts(draw.graph(12, 16, Weights::Positive)), None),
        _ => (Case::Cycles(draw.graph(12, 12, Weights::Unit)), None),
    };
    let expected = Ok(numbered_in_order.as_ref().unwrap_or(&case).expected(modulus));
    let mut solver = Solver::new();
    solver.set_options(options(Method::Auto, Kernel::Auto, modulus)).unwrap();
    assert_eq!(solver.solve(case.question()), expected, "{case:?} mod {modulus:?}");
    assert_eq!(by_shards(&mut solver, case.question(), shards), expected, "{case:?} mod {modulus:?}");
});

/// Up to 128 vertices, each joined to some of the next seven, which keeps brute force quick. Most have a perfect
/// matching.
fn banded(draw: &mut Draw, weights: Weights) -> Graph {
    let (n, steps) = (2 * draw.below(65), draw.pick(&[0b1111111, 0b1010101, 0b0000111]));
    let mut graph = Graph::new(n).unwrap();
    for u in 0..n {
        let byte = draw.byte();
        let links = if byte == 0x80 { 0 } else { byte & steps | u8::from(u % 2 == 0 && byte < 0x80) };
        for v in (u + 1..n.min(u + 8)).filter(|v| links >> (v - u - 1) & 1 == 1) {
            graph.add_edge(u, v, draw.weight(weights)).unwrap();
        }
    }
    graph
}

/// The graph with its vertices dealt into `stride + 1` piles.
fn shuffled(graph: &Graph, stride: usize) -> Graph {
    let mut order: Vec<usize> = (0..graph.vertex_count()).collect();
    order.sort_by_key(|vertex| vertex % (stride + 1));
    let edges = graph.edges().iter().map(|edge| (order[edge.u as usize], order[edge.v as usize], edge.weight));
    Graph::from_weighted_edges(order.len(), edges).unwrap()
}

/// A complete or complete bipartite graph of one weight, in which a few edges are missing or changed.
fn nearly_full(draw: &mut Draw, weights: Weights) -> Graph {
    let (n, bipartite, common) = (2 * draw.below(9), draw.flag(), draw.weight(weights));
    let pairs = (0..n).flat_map(|v| (0..v).map(move |u| (u, v, common)));
    let mut edges: Vec<_> = pairs.filter(|(u, v, _)| !bipartite || (u + v) % 2 == 1).collect();
    while !edges.is_empty() && !draw.is_empty() {
        let changed = draw.below(edges.len());
        edges[changed].2 = if draw.below(4) == 3 { draw.weight(weights) } else { 0 };
    }
    Graph::from_weighted_edges(n, edges).unwrap()
}

/// A matrix whose rows and columns are drawn, with repeats, from those of a smaller one.
fn with_equal_rows(draw: &mut Draw, weights: Weights) -> Matrix {
    let (rows, columns) = (draw.below(11), draw.below(12));
    let base = draw.matrix(7, 7, weights);
    let rows: Vec<_> = (0..rows).map(|i| (i + draw.below(7)) % base.rows()).collect();
    let columns: Vec<_> = (0..columns).map(|j| (j + draw.below(7)) % base.columns()).collect();
    let values: Vec<_> =
        rows.iter().flat_map(|&i| columns.iter().map(move |&j| (i, j))).map(|(i, j)| base.get(i, j)).collect();
    Matrix::from_dense(rows.len(), columns.len(), &values).unwrap()
}
