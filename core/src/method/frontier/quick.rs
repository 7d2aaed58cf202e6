//! The sweep for graphs of up to 64 vertices, with no plan: it serves streams of millions of small graphs.
//!
//! A state is the set of vertices still unmatched. Vertices are taken in a greedy order, and each is matched in every
//! way that a state allows. The loops have no branch that depends on a state.

use core::hint::select_unpredictable;

use num_bigint::BigInt;

use crate::context::Context;
use crate::memory::{Budget, Table};
use crate::{Graph, Result};

const MAX_VERTICES: usize = 64;
/// With more open vertices than this, the work would pass `MAX_WORK` on all but freak graphs.
const MAX_WIDTH: u32 = 20;
/// Pairs of a state and an edge: about 200 microseconds. It keeps every index of a state below 2^16, too.
const MAX_WORK: usize = 65_000;
/// Shorter lists hold too few equal states to repay the search.
const MERGE_FROM: usize = 24;
/// Up to this many vertices, a better order saves less than it costs.
const PLAIN_ORDER: usize = 20;
const SLOT_BITS: u32 = 12;

#[derive(Clone, Copy, Default)]
struct State {
    unmatched: u64,
    value: i64,
}

/// Memory kept from one graph to the next.
#[derive(Default)]
pub(crate) struct Workspace(Option<Tables>);

struct Tables {
    /// The adjacency matrix. Only the entries of edges are up to date.
    weights: Table<i64>,
    lists: [Table<State>; 2],
    /// For each hash value, where a state with it was last put. Stale entries are harmless.
    slots: Table<u16>,
}

/// The weighted number of perfect matchings, or `None` if the graph needs a plan: it is large or wide, a partial sum
/// passes 64 bits, or memory is short.
pub(crate) fn count(graph: &Graph, workspace: &mut Workspace, cx: &mut Context) -> Result<Option<BigInt>> {
    if graph.vertex_count() % 2 == 1 {
        return Ok(Some(BigInt::ZERO));
    }
    if graph.vertex_count() > MAX_VERTICES || graph.edges().len() > MAX_WORK / 16 {
        return Ok(None);
    }
    let mut work = 0;
    let tables = workspace.0.get_or_insert_with(|| Tables::new(&cx.budget));
    let count = compiled_for!(cx.isa, tables.count(graph, &mut work));
    if count.is_none() {
        // Whoever takes over may need the memory.
        workspace.0 = None;
    }
    cx.tick(200 + 2 * work as u64)?;
    Ok(count.map(BigInt::from))
}

impl Tables {
    fn new(budget: &Budget) -> Self {
        Self { weights: Table::new(budget), lists: [Table::new(budget), Table::new(budget)], slots: Table::new(budget) }
    }

    /// Inlined, with all it calls, so that it may use the bit instructions of newer processors.
    #[inline(always)]
    fn count(&mut self, graph: &Graph, work: &mut usize) -> Option<i64> {
        let n = graph.vertex_count();
        let mut neighbours = [0u64; MAX_VERTICES];
        let weights = at_least(&mut self.weights, n * n)?;
        for edge in graph.edges().iter().filter(|edge| edge.u != edge.v) {
            let (u, v) = (edge.u as usize, edge.v as usize);
            let earlier = if neighbours[u] >> v & 1 == 1 { weights[u * n + v] } else { 0 };
            let weight = earlier.checked_add(edge.weight)?;
            (weights[u * n + v], weights[v * n + u]) = (weight, weight);
            neighbours[u] |= 1 << v;
            neighbours[v] |= 1 << u;
        }
        let order = greedy_order(&neighbours[..n])?;

        let [mut list, mut spare] = self.lists.each_mut();
        let mut ahead = all(n);
        at_least(list, 1)?[0] = State { unmatched: ahead, value: 1 };
        let (mut len, mut overflow) = (1, false);
        for vertex in order[..n].iter().map(|&vertex| vertex as usize) {
            let bit = 1 << vertex;
            ahead ^= bit;
            let partners = neighbours[vertex] & ahead;
            let most = len * (1 + members(partners).count());
            *work += most;
            if *work > MAX_WORK {
                return None;
            }
            // States in which the vertex is matched pass on. The others gather at the front of the old list.
            let (old, new) = (&mut list[..len], at_least(spare, most)?);
            let (mut passed, mut waiting) = (0, 0);
            for index in 0..len {
                let state = old[index];
                (new[passed], old[waiting]) = (state, state);
                waiting += (state.unmatched >> vertex & 1) as usize;
                passed = index + 1 - waiting;
            }
            len = passed;
            for partner in members(partners) {
                let (pair, weight) = (bit | 1 << partner, weights[vertex * n + partner]);
                for state in &old[..waiting] {
                    let (value, wrapped) = state.value.overflowing_mul(weight);
                    overflow |= wrapped;
                    new[len] = State { unmatched: state.unmatched ^ pair, value };
                    len += (state.unmatched >> partner & 1) as usize;
                }
            }
            if len >= MERGE_FROM && len > passed {
                len = merge(&mut new[..len], at_least(&mut self.slots, 1 << SLOT_BITS)?)?;
            }
            (list, spare) = (spare, list);
        }
        list[..len].iter().try_fold(0i64, |sum, state| sum.checked_add(state.value)).filter(|_| !overflow)
    }
}

/// Adds up equal states and returns how many remain. A collision of hashes leaves two equal states apart, which costs
/// time and nothing else.
#[inline(always)]
fn merge(states: &mut [State], slots: &mut [u16]) -> Option<usize> {
    let (mut len, mut overflow) = (0, false);
    for index in 0..states.len() {
        let State { unmatched, value } = states[index];
        let slot = &mut slots[(unmatched.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - SLOT_BITS)) as usize];
        states[len] = State { unmatched, value: 0 };
        let last = len.min(*slot as usize);
        let place = select_unpredictable(states[last].unmatched == unmatched, last, len);
        let (sum, wrapped) = states[place].value.overflowing_add(value);
        overflow |= wrapped;
        states[place].value = sum;
        *slot = place as u16;
        len += (place == len) as usize;
    }
    (!overflow).then_some(len)
}

/// Always takes the open vertex that opens the fewest others. Of those it prefers one that opens a neighbour of a
/// second open vertex, since that closes a cycle.
#[inline(always)]
fn greedy_order(neighbours: &[u64]) -> Option<[u8; MAX_VERTICES]> {
    // Up to `place` the order is final, and the open vertices follow up to `end`.
    let (mut order, mut end) = ([0; MAX_VERTICES], 0);
    let mut unseen = all(neighbours.len());
    for place in 0..neighbours.len() {
        if place == end {
            order[end] = unseen.trailing_zeros() as u8;
            unseen &= unseen - 1;
            end += 1;
        }
        let opens = |at: usize| neighbours[order[at] as usize] & unseen;
        let (mut once, mut twice, mut best) = (0, 0, usize::MAX);
        if neighbours.len() > PLAIN_ORDER {
            for at in place..end {
                (once, twice) = (once | opens(at), twice | once & opens(at));
            }
        }
        for at in place..end {
            let cost = 3 * opens(at).count_ones() + (opens(at) & !twice).count_ones();
            best = best.min((cost as usize) << 8 | at);
        }
        let best = best & 255;
        let opened = opens(best);
        order.swap(place, best);
        unseen ^= opened;
        for vertex in members(opened) {
            order[end] = vertex as u8;
            end += 1;
        }
        if end - place > MAX_WIDTH as usize {
            return None;
        }
    }
    Some(order)
}

fn all(vertices: usize) -> u64 {
    u64::MAX.checked_shr((64 - vertices) as u32).unwrap_or(0)
}

fn members(mut set: u64) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        member
    })
}

#[inline]
fn at_least<T: Clone + Default>(table: &mut Table<T>, len: usize) -> Option<&mut [T]> {
    if table.len() < len {
        table.resize(len, T::default()).ok()?;
    }
    Some(table)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::memory::Heap;
    use crate::method::Goal;
    use crate::testing::{Weights, brute_force, problem, random_graph, seeded};

    fn quick(graph: &Graph) -> Option<BigInt> {
        count(graph, &mut Workspace::default(), &mut Context::unwatched()).unwrap()
    }

    #[test]
    fn counts_agree_with_brute_force() {
        let workspace = &mut Workspace::default();
        for mut rng in seeded(1500) {
            let (n, density, weights) = (rng.usize(0..15), rng.f64() * 1.3, Weights::any(&mut rng));
            let mut graph = random_graph(&mut rng, n, density, weights);
            (0..n / 4).for_each(|vertex| graph.add_edge(vertex, vertex, 5).unwrap());
            let counted = count(&graph, workspace, &mut Context::unwatched()).unwrap();
            let expected = brute_force(&problem(Goal::Matchings, graph)).pop().unwrap_or_default();
            match counted {
                Some(counted) => assert_eq!(counted, expected),
                None => assert!(matches!(weights, Weights::Wide | Weights::Extreme)),
            }
        }
    }

    #[test]
    fn the_limits_are_64_vertices_and_64_bits() {
        let cycle = |n: usize| Graph::from_edges(n, (0..n).map(|v| (v, (v + 1) % n))).unwrap();
        assert_eq!((quick(&cycle(64)), quick(&cycle(66))), (Some(2.into()), None));
        let square = |a, b| Graph::from_weighted_edges(4, [(0, 1, a), (1, 2, b), (2, 3, 1), (3, 0, 1)]).unwrap();
        assert_eq!((quick(&square(i64::MAX - 1, 1)), quick(&square(i64::MAX, 1))), (Some(i64::MAX.into()), None));
    }

    #[test]
    fn a_dense_graph_or_a_tiny_budget_is_left_to_the_planner() {
        let complete = |n| random_graph(&mut fastrand::Rng::with_seed(0), n, 1.0, Weights::Unit);
        assert_eq!(quick(&complete(40)), None);
        let cx = &mut Context::unwatched();
        cx.budget = Budget::new(900, Heap::default());
        let workspace = &mut Workspace::default();
        assert_eq!((count(&complete(10), workspace, cx), cx.budget.available()), (Ok(None), 900));
    }
}
