//! Which question `cuts` asks. Both print alike.

use num_integer::Integer;
use permatch::{Graph, Question};

/// The most weight that a distribution has entries for.
const LONGEST: u128 = 1 << 24;

/// A distribution where levels would gain nothing, since earlier releases can open its checkpoints. Shards are of one
/// wherever they can be, since a program that merges them may take the place of a count for its weight.
pub fn question(graph: &Graph, partitions: bool, is_sharded: bool) -> Question<'_> {
    let edges = || graph.edges().iter();
    let is_plain = edges().all(|edge| edge.weight > 0)
        && (is_sharded
            || edges().filter(|edge| edge.u != edge.v).fold(0, |factor, edge| edge.weight.gcd(&factor)) <= 1)
        && edges().map(|edge| edge.weight as u128).sum::<u128>() <= LONGEST;
    match (is_plain, partitions) {
        (true, false) => Question::Cuts(graph),
        (true, true) => Question::Partitions(graph),
        (false, false) => Question::CutLevels(graph),
        (false, true) => Question::PartitionLevels(graph),
    }
}
