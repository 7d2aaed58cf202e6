//! The jobs that are timed. They differ in which costs weigh most, so that the fit can tell those apart. Most take 1 to
//! 100 ms. The tiny ones are for the costs of setting up.

use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;

use super::graphs::{bipartite, blown_up, clusters, dense, lattice, regular, triangular, weighted};
use crate::arith::Multipliers;
use crate::context::Context;
use crate::memory::Budget;
use crate::method::{Demand, Goal, Problem};
use crate::testing::{Values, demand, problem};
use crate::{Graph, Method};

/// Primes that Montgomery's lanes take, that real lanes take, and that only single words do.
const SMALL_PRIME: u64 = 1_000_003;
const REAL_PRIME: u64 = (1 << 50) - 27;
const WORD_PRIME: u64 = (1 << 61) - 1;

pub(super) struct Workload {
    pub method: Method,
    pub name: &'static str,
    pub problem: Arc<Problem>,
    /// For any kernel.
    pub demand: Demand,
}

impl Workload {
    pub(super) fn new(method: Method, name: &'static str, goal: Goal, graph: Graph) -> Self {
        Self { method, name, problem: problem(goal, graph), demand: demand(1) }
    }

    fn modulo(self, modulus: u64) -> Self {
        let (goal, graph) = (self.problem.goal, self.problem.graph.clone());
        Self { problem: Problem::new(goal, graph, Some(modulus), &Budget::unlimited()).unwrap(), ..self }
    }

    /// Of up to so many words of 32 bits.
    fn with_long_weights(self, words: usize) -> Self {
        let weighted = Values::Long(words).on(&self.problem.graph, false, &mut fastrand::Rng::with_seed(0));
        Self { problem: Problem::coded(self.problem.goal, weighted, None, &mut Context::unwatched()).unwrap(), ..self }
    }

    fn without(mut self, multipliers: Multipliers) -> Self {
        self.demand.barred = self.demand.barred | multipliers;
        self
    }

    fn in_pieces(mut self, pieces: u64) -> Self {
        self.demand.pieces = pieces;
        self
    }

    fn within(mut self, memory: usize) -> Self {
        self.demand.memory = memory;
        self
    }
}

pub(super) fn all() -> Vec<Workload> {
    [cutspace, enumerate, sweeps, joins, hafnian, planar, sieve, twins].into_iter().flat_map(|list| list()).collect()
}

fn cutspace() -> Vec<Workload> {
    let basic = |name, graph| Workload::new(Method::CutspaceBasic, name, Goal::Cuts, graph);
    let split = |name, graph| Workload::new(Method::Cutspace, name, Goal::Cuts, graph);
    let count = |name, graph| Workload::new(Method::Cutspace, name, Goal::Matchings, graph);
    vec![
        basic("dense, 27 vertices", dense(27, 0.95)),
        basic("dense, 22 vertices, weights to 9", weighted(dense(22, 0.95), 1..=9)),
        basic("dense, 18 vertices, weights to 200", weighted(dense(18, 0.95), 1..=200)),
        basic("complete, 26 vertices", dense(26, 1.0)),
        basic("dense, 20 vertices, in 64 KiB", dense(20, 0.95)).within(1 << 16),
        basic("cubic, 36 vertices, 4096 pieces", regular(36, 3, false)).in_pieces(4096),
        basic("dense, 12 vertices, 2048 pieces", dense(12, 0.9)).in_pieces(2048),
        basic("quartic, 40 vertices", regular(40, 4, false)),
        basic("cubic, 22 x 22", regular(44, 3, true)),
        basic("half full, 26 vertices", dense(26, 0.5)),
        basic("19 x 19", bipartite(19, 19, 0.5)),
        basic("cubic, 28 x 28", regular(56, 3, true)),
        basic("14 x 30", bipartite(14, 30, 0.5)),
        basic("14 x 30, weights to 20", weighted(bipartite(14, 30, 0.5), 1..=20)),
        basic("12 x 80", bipartite(12, 80, 0.5)),
        basic("8 x 150", bipartite(8, 150, 0.6)),
        basic("4 x 1200", bipartite(4, 1200, 0.8)),
        basic("16 x 16, without tables", bipartite(16, 16, 0.5)).within(1 << 15),
        basic("18 x 18, in 1 MiB", bipartite(18, 18, 0.4)).within(1 << 20),
        basic("dense, 20 vertices, 1024 pieces", dense(20, 0.9)).in_pieces(1024),
        basic("dense, 16 vertices, weights of 20, 1024 pieces", weighted(dense(16, 0.9), 20..=20)).in_pieces(1024),
        basic("tiny", dense(6, 0.9)).in_pieces(16),
        split("cubic, 40 x 40", regular(80, 3, true)),
        split("cubic, 64 vertices", regular(64, 3, false)),
        split("quartic, 44 vertices", regular(44, 4, false)),
        split("quintic, 26 x 26", regular(52, 5, true)),
        split("board of 8 x 8", lattice(&[8, 8])),
        split("34 vertices", dense(34, 0.25)),
        count("matchings of 16 x 16", bipartite(16, 16, 0.5)),
    ]
}

fn enumerate() -> Vec<Workload> {
    let code = |name, rows: u32, length| {
        Workload::new(Method::Enumerate, name, Goal::Codewords { rows }, bipartite(rows as usize, length, 0.5))
    };
    // A code whose dual has this rank, in systematic form.
    let dual = |name, rank: usize, length: usize| {
        let (rows, checks) = (length - rank, bipartite(length - rank, rank, 0.5));
        let ones = checks.edges().iter().map(|edge| (edge.u as usize, edge.v as usize));
        let graph = Graph::from_edges(rows + length, ones.chain((0..rows).map(|row| (row, rows + rank + row))));
        Workload::new(Method::Enumerate, name, Goal::Codewords { rows: rows as u32 }, graph.unwrap())
    };
    vec![
        code("[54, 26]", 26, 54),
        code("[100, 25]", 25, 100),
        code("[250, 24]", 24, 250),
        code("[300, 23]", 23, 300),
        code("[1000, 22]", 22, 1000),
        code("[8000, 18]", 18, 8000),
        code("[48, 22] in blocks of 256", 22, 48).in_pieces(1 << 14),
        code("[24, 12] in 4096 pieces", 12, 24).in_pieces(1 << 12),
        code("[2000, 8] in 256 pieces", 8, 2000).in_pieces(1 << 8),
        code("tiny", 3, 8),
        code("[2000, 6]", 6, 2000),
        dual("the dual of [100, 12]", 12, 100),
        dual("the dual of [400, 14]", 14, 400),
        dual("the dual of [200, 3]", 3, 200),
        dual("the dual of [800, 4]", 4, 800),
    ]
}

fn sweeps() -> Vec<Workload> {
    let sweep = |name, goal, graph| {
        Workload::new(Method::Frontier, name, goal, graph).without(Multipliers::MONTGOMERY | Multipliers::DIVISION)
    };
    let count = |name, graph| sweep(name, Goal::Matchings, graph);
    let residue = |name, graph| count(name, graph).modulo(WORD_PRIME).without(Multipliers::DIGITS);
    vec![
        count("tiny", lattice(&[2, 2])),
        count("board of 4 x 6", lattice(&[4, 6])),
        count("ladder of 2 x 1000", lattice(&[2, 1000])),
        count("board of 8 x 200", lattice(&[8, 200])),
        count("board of 12 x 40", lattice(&[12, 40])),
        count("board of 18 x 18", lattice(&[18, 18])),
        count("board of 20 x 20", lattice(&[20, 20])),
        count("board of 16 x 16, weights to 9", weighted(lattice(&[16, 16]), 1..=9)),
        count("board of 14 x 14, weights to 2^30", weighted(lattice(&[14, 14]), 1..=1 << 30)),
        count("board of 8 x 300, weights to 3", weighted(lattice(&[8, 300]), 2..=3)),
        count("a few cycles, 2000 vertices", regular(2000, 2, true)),
        count("triangles of 14 x 14", triangular(14, 14)),
        count("cubic, 150 vertices", regular(150, 3, false)),
        count("cubic, 130 vertices, 64 pieces", regular(130, 3, false)).in_pieces(64),
        count("quintic, 40 x 40", regular(80, 5, true)),
        count("dense, 24 vertices", dense(24, 0.6)),
        count("board of 8 x 600, 16 pieces", lattice(&[8, 600])).in_pieces(16),
        residue("ladder of 2 x 1000, modular", lattice(&[2, 1000])),
        residue("board of 8 x 400, modular", lattice(&[8, 400])),
        residue("board of 20 x 20, modular", lattice(&[20, 20])),
        residue("board of 18 x 18, weights, modular", weighted(lattice(&[18, 18]), 2..=9)),
        sweep("cuts of a board of 10 x 10", Goal::Cuts, lattice(&[10, 10])),
        sweep("cuts of a board of 4 x 100", Goal::Cuts, lattice(&[4, 100])),
        sweep("cuts of a board of 6 x 30, 16 pieces", Goal::Cuts, lattice(&[6, 30])).in_pieces(16),
        sweep("cuts of a ladder of 2 x 250, 16 pieces", Goal::Cuts, lattice(&[2, 250])).in_pieces(16),
        sweep("cuts of a board of 5 x 30, 256 pieces", Goal::Cuts, lattice(&[5, 30])).in_pieces(256),
        sweep("cuts of a cubic graph, 80 vertices", Goal::Cuts, regular(80, 3, false)),
        sweep("matchings by size of a board of 12 x 12", Goal::MatchingSizes, lattice(&[12, 12])),
    ]
}

/// Joins cannot be asked for, so these are graphs on which the frontier mostly prefers them to a sweep.
fn joins() -> Vec<Workload> {
    let tree = |name, goal, graph| Workload::new(Method::Frontier, name, goal, graph);
    let count = |name, graph| tree(name, Goal::Matchings, graph);
    let in_words = |name, graph| count(name, graph).without(Multipliers::MONTGOMERY);
    vec![
        count("255 clusters of 6", clusters(255, &dense(6, 0.8), 4)),
        count("255 clusters of 6, modular", clusters(255, &dense(6, 0.8), 4)).modulo(SMALL_PRIME),
        count("63 clusters of 10", clusters(63, &dense(10, 0.6), 5)),
        count("31 clusters of 14", clusters(31, &dense(14, 0.5), 6)),
        count("15 clusters of 18", clusters(15, &dense(18, 0.4), 7)),
        count("63 clusters of 6, weights to 2^30", weighted(clusters(63, &dense(6, 0.8), 5), 1..=1 << 30)),
        count("31 clusters of 10, weights to 2^20", weighted(clusters(31, &dense(10, 0.6), 6), 1..=1 << 20)),
        in_words("127 clusters of 6, in words", clusters(127, &dense(6, 0.8), 4)),
        in_words("63 clusters of 10, in words", clusters(63, &dense(10, 0.6), 5)),
        in_words("31 clusters of 14, in words", clusters(31, &dense(14, 0.5), 6)),
        in_words("15 clusters of 20, in words", clusters(15, &dense(20, 0.4), 9)),
        count("15 clusters of 26, modular", clusters(15, &dense(26, 0.3), 10)).modulo(SMALL_PRIME),
        count("255 clusters of 4, weights to 2^60", weighted(clusters(255, &dense(4, 1.0), 3), 1..=1 << 60)),
        count("15 clusters of 22", clusters(15, &dense(22, 0.35), 10)),
        count("15 clusters of 16, weights to 2^30", weighted(clusters(15, &dense(16, 0.5), 12), 1..=1 << 30)),
        tree("cuts of 31 clusters of 6", Goal::Cuts, clusters(31, &dense(6, 0.5), 7)),
    ]
}

/// Products outweigh stores more and more as the order grows.
fn hafnian() -> Vec<Workload> {
    let sizes = [
        (["tiny", "tiny, odd modulus", "tiny, in reals", "tiny, in words"], 6),
        (["18 vertices", "18 vertices, odd modulus", "18 vertices, in reals", "18 vertices, in words"], 18),
        (["32 vertices", "32 vertices, odd modulus", "32 vertices, in reals", "32 vertices, in words"], 32),
    ];
    let rings = |([wrapping, odd, reals, words], vertices): ([&'static str; 4], usize)| {
        let count =
            |name| Workload::new(Method::Hafnian, name, Goal::Matchings, weighted(dense(vertices, 0.9), 1..=1 << 40));
        [
            count(wrapping).modulo(1 << 32),
            count(odd).modulo(SMALL_PRIME),
            count(reals).modulo(REAL_PRIME).without(Multipliers::MONTGOMERY | Multipliers::DIVISION),
            count(words).modulo(WORD_PRIME).without(Multipliers::MONTGOMERY | Multipliers::REALS),
        ]
    };
    sizes.into_iter().flat_map(rings).collect()
}

fn planar() -> Vec<Workload> {
    let count = |name, graph| Workload::new(Method::Planar, name, Goal::Matchings, graph);
    let in_words = |name, graph| count(name, graph).modulo(WORD_PRIME).without(Multipliers::MONTGOMERY);
    vec![
        count("tiny", lattice(&[2, 2])),
        count("ladder of 2 x 1000", lattice(&[2, 1000])),
        count("ladder of 2 x 20, weights to 2^60", weighted(lattice(&[2, 20]), 1..=1 << 60)),
        count("ladder of 2 x 200, weights to 2^60", weighted(lattice(&[2, 200]), 1..=1 << 60)),
        count("board of 8 x 250", lattice(&[8, 250])),
        count("board of 56 x 56", lattice(&[56, 56])),
        count("triangles of 4 x 400", triangular(4, 400)),
        count("triangles of 16 x 16, weights to 2^30", weighted(triangular(16, 16), 1..=1 << 30)),
        count("triangles of 44 x 44", triangular(44, 44)),
        in_words("ladder of 2 x 1000, in words", lattice(&[2, 1000])),
        in_words("board of 8 x 250, in words", lattice(&[8, 250])),
        in_words("board of 64 x 64, in words", lattice(&[64, 64])),
        in_words("triangles of 60 x 60, in words", triangular(60, 60)),
    ]
}

fn sieve() -> Vec<Workload> {
    let count = |name, graph| Workload::new(Method::Sieve, name, Goal::Matchings, graph);
    let binary = |name, order, density| count(name, bipartite(order, order, density));
    let integers = |order, most: i64| weighted(bipartite(order, order, 1.0), most / 2..=most);
    let exact = |name, order, most| count(name, integers(order, most)).without(Multipliers::REALS);
    let residue = |name, order| count(name, integers(order, 1 << 40)).modulo(REAL_PRIME).without(Multipliers::LIMBS);
    vec![
        binary("0/1, order 26", 26, 0.5),
        binary("0/1, order 28", 28, 0.5),
        binary("0/1, order 28, nearly full", 28, 0.9),
        binary("0/1, order 30, a third full", 30, 0.33),
        binary("0/1, order 34, a fifth full", 34, 0.22),
        binary("0/1, order 38, a sixth full", 38, 0.16),
        count("order 26, entries to 2", weighted(bipartite(26, 26, 0.5), 1..=2)),
        count("order 28, sparse, entries to 3", weighted(bipartite(28, 28, 0.25), 1..=3)),
        exact("tiny", 3, 9),
        exact("order 23, entries to 20", 23, 20),
        exact("order 22, entries to 2^10", 22, 1 << 10),
        exact("order 21, entries to 2^20", 21, 1 << 20),
        exact("order 19, entries to 2^46", 19, 1 << 46),
        exact("order 18, entries to 2^62", 18, 1 << 62),
        exact("order 12, entries to 2^62", 12, 1 << 62),
        residue("order 6, modular", 6),
        residue("order 12, modular", 12),
        residue("order 22, modular", 22),
        Workload::new(Method::Sieve, "4 x 2000, modular", Goal::Injections { rows: 4 }, bipartite(4, 2000, 1.0))
            .modulo(REAL_PRIME),
        count("order 15, 100 bits", bipartite(15, 15, 1.0)).with_long_weights(3),
        count("order 20, 100 bits", bipartite(20, 20, 1.0)).with_long_weights(3),
        count("order 3, 30,000 bits", bipartite(3, 3, 1.0)).with_long_weights(1000),
        count("order 9, 10,000 bits", bipartite(9, 9, 1.0)).with_long_weights(300),
    ]
}

fn twins() -> Vec<Workload> {
    let count = |name, graph| Workload::new(Method::Twins, name, Goal::Matchings, graph);
    let matrix = |rows, columns, most| weighted(bipartite(rows, columns, 1.0), 1..=most);
    let tall = |classes: usize, size: usize| {
        blown_up(&matrix(classes, classes * size, 3), |vertex| if vertex < classes { size } else { 1 })
    };
    vec![
        count("tiny", blown_up(&matrix(1, 1, 1), |_| 2)),
        count("one class of 150", blown_up(&matrix(1, 1, 1), |_| 150)),
        count("one class of 40, weights to 2^60", blown_up(&matrix(1, 1, 1 << 60), |_| 40)),
        count("4 classes of 16", blown_up(&matrix(4, 4, 9), |_| 16)),
        count("3 classes of 40", blown_up(&matrix(3, 3, 9), |_| 40)),
        count("11 classes of 2", blown_up(&matrix(11, 11, 3), |_| 2)),
        count("6 classes of 6, columns distinct", tall(6, 6)),
        count("18 x 18", bipartite(18, 18, 0.5)),
        count("hafnian, 8 classes of 4", blown_up(&dense(8, 0.8), |_| 4)),
        count("4 classes of 12, in words", blown_up(&matrix(4, 4, 9), |_| 12)).without(Multipliers::MONTGOMERY),
        count("4 classes of 16, 256 pieces", blown_up(&matrix(4, 4, 1 << 20), |_| 16)).in_pieces(256),
    ]
}
