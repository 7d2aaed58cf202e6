//! Each reduction against brute force.

use alloc::vec::Vec;

use fastrand::Rng;
use num_bigint::BigInt;

use super::*;
use crate::Graph;
use crate::context::Context;
use crate::graph::{Adjacency, Components};
use crate::method::Goal;
use crate::testing::{Weights, brute_force, problem, random_bipartite, random_graph, seeded};

fn value(goal: Goal, graph: &Graph) -> BigInt {
    brute_force(&problem(goal, graph.clone())).pop().unwrap_or_default()
}

fn count(graph: &Graph) -> BigInt {
    value(Goal::Matchings, graph)
}

/// Sparse, and mostly with a perfect matching.
fn sparse(rng: &mut Rng, bipartite: bool, weights: Weights) -> Graph {
    let half = rng.usize(0..9);
    let density = (0.5 + 2.0 * rng.f64()) / (half + 1) as f64;
    let mut graph = match bipartite {
        true => random_bipartite(rng, half, half, density, weights),
        false => random_graph(rng, 2 * half, density / 2.0, weights),
    };
    (usize::from(rng.u8(0..8) == 0)..half).for_each(|v| graph.add_edge(v, half + v, weights.draw(rng)).unwrap());
    graph.simplify();
    graph
}

#[test]
fn removing_useless_edges_keeps_the_count() {
    let mut removed = 0;
    for mut rng in seeded(1500) {
        let (bipartite, weights) = (rng.bool(), Weights::any(&mut rng));
        let graph = sparse(&mut rng, bipartite, weights);
        let pruned = without_useless(&graph, &mut Context::unwatched()).unwrap();
        assert_eq!(pruned.as_ref().map(count).unwrap_or_default(), count(&graph), "{graph:?}");
        removed += pruned.map_or(0, |pruned| graph.edges().len() - pruned.edges().len());
    }
    assert!(removed > 1000);
}

#[test]
fn every_edge_left_in_a_bipartite_graph_is_in_a_perfect_matching() {
    for mut rng in seeded(200) {
        let graph = sparse(&mut rng, true, Weights::Positive);
        let Some(pruned) = without_useless(&graph, &mut Context::unwatched()).unwrap() else {
            assert_eq!(count(&graph), 0.into());
            continue;
        };
        for dropped in 0..pruned.edges().len() {
            assert!(count(&pruned.filtered(|index, _| index != dropped).unwrap()) < count(&pruned));
        }
    }
}

#[test]
fn an_odd_bridge_is_forced() {
    let triangles = Graph::from_edges(6, [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)]).unwrap();
    let pruned = without_useless(&triangles, &mut Context::unwatched()).unwrap();
    assert_eq!(pruned, Graph::from_edges(6, [(0, 1), (2, 3), (4, 5)]).ok());
}

#[test]
fn a_bridge_is_an_edge_whose_loss_adds_a_component() {
    for mut rng in seeded(300) {
        let (graph, cx) = (sparse(&mut rng, false, Weights::Extreme), &mut Context::unwatched());
        let found = bridges(&Adjacency::new(&graph, &cx.budget).unwrap(), graph.edges().len(), cx).unwrap();
        let components =
            |skip| Components::new(&graph.filtered(|i, _| i != skip).unwrap(), &cx.budget).unwrap().count();
        let expected: Vec<bool> = (0..found.len()).map(|edge| components(edge) > components(usize::MAX)).collect();
        assert_eq!(*found, expected);
    }
}

#[test]
fn the_counts_of_the_parts_multiply() {
    for mut rng in seeded(300) {
        let cx = &mut Context::unwatched();
        let (graph, _) = without_isolated(&sparse(&mut rng, false, Weights::Signed), 0, &cx.budget).unwrap();
        let product: BigInt = Parts::new(&graph, 0, cx).unwrap().iter().map(|part| count(&part.unwrap().0)).product();
        assert_eq!(product, count(&graph));
    }
}

#[test]
fn contraction_keeps_the_count_up_to_the_ends_of_the_weight_range() {
    let mut contracted = 0;
    for mut rng in seeded(3000) {
        let (bipartite, weights) = (rng.bool(), Weights::any(&mut rng));
        let graph = sparse(&mut rng, bipartite, weights);
        if let Some((smaller, factor)) = contract(&graph, &mut Context::unwatched()).unwrap() {
            assert_eq!(count(&smaller) * factor, count(&graph), "{graph:?}");
            contracted += 1;
        }
    }
    assert!(contracted > 2000);
}

#[test]
fn a_short_ladder_contracts_to_its_fibonacci_number() {
    let rails = (0..98).map(|v| (v, v + 2));
    let ladder = Graph::from_edges(100, rails.chain((0..50).map(|rung| (2 * rung, 2 * rung + 1)))).unwrap();
    let (rest, factor) = contract(&ladder, &mut Context::unwatched()).unwrap().unwrap();
    assert_eq!((rest.vertex_count(), factor), (0, 20_365_011_074u64.into()));
}

#[test]
fn splitting_a_wide_matrix_keeps_its_permanent() {
    for mut rng in seeded(600) {
        let (rows, extra) = (rng.usize(0..7), rng.usize(1..4));
        let goal = Goal::Injections { rows: rows as u32 };
        let wide = problem(goal, random_bipartite(&mut rng, rows, rows + extra, 0.3, Weights::Signed));
        let split = without_crowding(&wide.graph, rows, &mut Context::unwatched()).unwrap();
        assert_eq!(split.map(|split| value(goal, &split)).unwrap_or_default(), value(goal, &wide.graph));
    }
}

#[test]
fn the_complement_gives_the_same_result() {
    let mut applied = 0;
    for mut rng in seeded(600) {
        let (n, weights) = (rng.usize(0..6), Weights::any(&mut rng));
        let (goal, full) = match rng.u8(0..3) {
            0 => (Goal::Matchings, random_graph(&mut rng, 2 * n, 0.9, Weights::Unit)),
            1 => (Goal::Matchings, random_bipartite(&mut rng, n, n, 0.9, Weights::Unit)),
            _ => (Goal::Injections { rows: n as u32 }, random_bipartite(&mut rng, n, n + 2, 0.9, Weights::Unit)),
        };
        let usual = weights.draw(&mut rng);
        let mut weight = || if rng.u8(0..8) == 0 { weights.draw(&mut rng) } else { usual };
        let edges = full.edges().iter().map(|edge| (edge.u as usize, edge.v as usize, weight()));
        let dense = problem(goal, Graph::from_weighted_edges(full.vertex_count(), edges).unwrap());
        let cx = &mut Context::unwatched();
        if let Some((rest, step)) = complement(&dense, cx).unwrap() {
            let result = step.apply(brute_force(&problem(Goal::MatchingSizes, rest.codes)), cx).unwrap();
            assert_eq!(result, [value(goal, &dense.graph)]);
            applied += 1;
        }
    }
    assert!(applied > 400);
}
