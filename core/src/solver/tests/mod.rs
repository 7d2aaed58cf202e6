//! The whole path from a question to its answer.

mod answers;
mod levels;
mod long;
mod memory;
mod plans;
mod scale;
mod values;
mod verify;

use alloc::vec::Vec;

use fastrand::Rng;

use crate::testing::{Threads, Values, Weights, random_bipartite, random_graph, with_signs};
use crate::{Graph, Host, Matrix, Method, Options, Question, RationalGraph, Result, Solver, Store};

fn solver<H: Host>(host: H, change: impl FnOnce(&mut Options)) -> Solver<H> {
    let (mut solver, mut options) = (Solver::with_host(host), Options::default());
    change(&mut options);
    solver.set_options(options).unwrap();
    solver
}

/// Saves at every poll, and keeps each distinct checkpoint: what a kill at any moment could leave behind.
#[derive(Default)]
struct History(Vec<Vec<u8>>);

impl Store for History {
    fn load(&mut self) -> Result<Option<Vec<u8>>> {
        Ok(self.0.last().cloned())
    }

    fn is_due(&mut self) -> bool {
        true
    }

    fn save(&mut self, checkpoint: &[u8]) -> Result<()> {
        self.0.push(checkpoint.to_vec());
        self.0.dedup();
        Ok(())
    }
}

fn matrix(rng: &mut Rng, rows: usize, columns: usize, density: f64, weights: Weights) -> Matrix {
    let graph = random_bipartite(rng, rows, columns, density, weights);
    Matrix::from_entries(rows, columns, graph.edges().iter().map(|e| (e.u as usize, e.v as usize - rows, e.weight)))
        .unwrap()
}

/// A board with its vertices in order, wrapped into a torus or not.
fn board(rows: usize, columns: usize, wrapped: bool) -> Graph {
    let cells = (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column)));
    let pairs =
        cells.flat_map(|(row, column)| [((row, column), (row + 1, column)), ((row, column), (row, column + 1))]);
    let number = |(row, column)| row % rows * columns + column % columns;
    let inside = pairs.filter(|&(_, (row, column))| wrapped || (row < rows && column < columns));
    Graph::from_edges(rows * columns, inside.map(|(from, to)| (number(from), number(to)))).unwrap()
}

/// A cycle with a random perfect matching added.
fn cubic(rng: &mut Rng, vertices: usize) -> Graph {
    let mut ends: Vec<usize> = (0..vertices).collect();
    rng.shuffle(&mut ends);
    let cycle = (0..vertices).map(|vertex| (vertex, (vertex + 1) % vertices));
    Graph::from_edges(vertices, cycle.chain(ends.chunks(2).map(|pair| (pair[0], pair[1])))).unwrap()
}

fn reweighted(rng: &mut Rng, graph: &Graph) -> Graph {
    let edges = graph.edges().iter().map(|edge| (edge.u as usize, edge.v as usize, rng.i64(-30_000..30_000)));
    Graph::from_weighted_edges(graph.vertex_count(), edges).unwrap()
}

fn shuffled(rng: &mut Rng, graph: &Graph) -> Graph {
    let mut names: Vec<usize> = (0..graph.vertex_count()).collect();
    rng.shuffle(&mut names);
    let edges = graph.edges().iter().map(|edge| (names[edge.u as usize], names[edge.v as usize], edge.weight));
    Graph::from_weighted_edges(names.len(), edges).unwrap()
}

/// Calls `each` with a job of a few milliseconds for every method, and for each kind of result that it gives.
fn each_job(mut each: impl FnMut(&str, Method, Question)) {
    let rng = &mut Rng::with_seed(1);
    let (sparse, general) =
        (random_bipartite(rng, 18, 18, 0.25, Weights::Unit), random_graph(rng, 26, 0.6, Weights::Signed));
    let repeated = matrix(rng, 5, 30, 1.0, Weights::Signed);
    let repeated = repeated
        .entries()
        .iter()
        .flat_map(|e| (0..6).map(|copy| (6 * e.row as usize + copy, e.column as usize, e.value)));
    let blocks = (0..3).map(|_| matrix(rng, 18, 18, 0.8, Weights::Signed)).collect::<Vec<_>>();
    let blocks = blocks.iter().zip([0, 18, 36]).flat_map(|(block, at)| {
        block.entries().iter().map(move |e| (at + e.row as usize, at + e.column as usize, e.value))
    });
    each("auto", Method::Auto, Question::Permanent(&Matrix::from_entries(54, 54, blocks).unwrap()));
    each("cutspace", Method::Cutspace, Question::Count(&sparse));
    each("cutspace-basic", Method::CutspaceBasic, Question::Cycles(&sparse));
    each("sieve-binary", Method::Sieve, Question::Permanent(&matrix(rng, 24, 24, 0.5, Weights::Unit)));
    each("sieve-integer", Method::Sieve, Question::Permanent(&matrix(rng, 17, 17, 1.0, Weights::Wide)));
    each("sieve-rectangular", Method::Sieve, Question::Permanent(&matrix(rng, 14, 22, 0.9, Weights::Signed)));
    each("frontier-count", Method::Frontier, Question::Count(&cubic(rng, 156)));
    each("frontier-cuts", Method::Frontier, Question::Partitions(&board(8, 8, true)));
    each("planar", Method::Planar, Question::Count(&reweighted(rng, &board(14, 14, false))));
    each("hafnian", Method::Hafnian, Question::Count(&general));
    each("twins", Method::Twins, Question::Permanent(&Matrix::from_entries(30, 30, repeated).unwrap()));
    each("complement", Method::Complement, Question::Permanent(&matrix(rng, 31, 31, 0.87, Weights::Unit)));
    each("enumerate", Method::Enumerate, Question::DualWeights(&matrix(rng, 24, 60, 0.5, Weights::Unit)));
    each("frontier-levels", Method::Frontier, Question::PartitionLevels(&with_signs(rng, &board(8, 8, true))));
    each("cutspace-levels", Method::CutspaceBasic, Question::CutLevels(&with_signs(rng, &sparse)));

    let mut long = |name, method, values: Values, graph: &Graph, keeps_equal| {
        let graph: RationalGraph = values.on(graph, keeps_equal, &mut Rng::with_seed(2));
        each(name, method, Question::RationalCount(&graph));
    };
    long("sieve-long", Method::Sieve, Values::Long(3), &random_bipartite(rng, 12, 12, 1.0, Weights::Unit), false);
    long("planar-decimal", Method::Planar, Values::Decimal, &board(8, 8, false), false);
    long("hafnian-long", Method::Hafnian, Values::Long(3), &random_graph(rng, 14, 0.8, Weights::Unit), false);
}
