//! Cuts with weights of either sign and any common factor: entry k of a distribution stands for the weight
//! `first + k * step`.
//!
//! The methods see the weights divided by `step`, and count from the sum of those that are then negative. The step has
//! the sign of the sum of the weights, so a graph with only negative weights is counted as one with none.

use alloc::vec::Vec;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Zero;

use super::Question;
use super::decompose::{MAX_LENGTH, checked_length};
use crate::context::Context;
use crate::memory::Budget;
use crate::{Answer, Edge, Error, ErrorKind, Graph, Remedy, Result};

/// Sorting an edge into place, and dividing its weight.
const EDGE_NANOS: u64 = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Scale {
    pub first: i128,
    pub step: i128,
}

impl Scale {
    /// That of a distribution.
    pub(crate) const PLAIN: Self = Self { first: 0, step: 1 };

    /// Whether so many entries have weights that differ, and fit their type.
    pub(crate) fn holds(self, entries: u32) -> bool {
        self.step != 0 && self.step.checked_mul(entries.into()).and_then(|span| span.checked_add(self.first)).is_some()
    }

    /// Which of so many entries has this weight.
    fn entry(self, weight: i128, entries: u32) -> Option<usize> {
        let distance = weight.checked_sub(self.first)?;
        let entry = u32::try_from(distance.checked_div(self.step)?).ok()?;
        (entry < entries && distance % self.step == 0).then_some(entry as usize)
    }

    /// So many entries, from their levels. `None` unless the weights rise, and each is that of an entry.
    pub(crate) fn counts(
        self,
        levels: impl Iterator<Item = (i128, BigUint)>,
        entries: u32,
    ) -> Result<Option<Vec<BigUint>>> {
        let (mut counts, mut last) = (Vec::new(), None);
        counts.try_reserve_exact(entries as usize)?;
        counts.resize(entries as usize, BigUint::ZERO);
        for (weight, count) in levels {
            match self.entry(weight, entries).filter(|_| last.replace(weight) < Some(weight)) {
                Some(entry) => counts[entry] = count,
                None => return Ok(None),
            }
        }
        Ok(Some(counts))
    }

    pub(super) fn levels(self, counts: Vec<BigUint>, budget: &Budget) -> Result<Answer> {
        let occurring = counts.iter().filter(|count| !count.is_zero()).count();
        let (_charge, mut levels) = (budget.charge(occurring * size_of::<(i128, BigUint)>())?, Vec::new());
        levels.try_reserve_exact(occurring)?;
        let entries = (0..).zip(counts).filter(|(_, count)| !count.is_zero());
        levels.extend(entries.map(|(entry, count)| (self.first + entry * self.step, count)));
        if self.step < 0 {
            levels.reverse();
        }
        Ok(Answer::Levels(levels))
    }
}

/// The simple graph that has the same cuts in the longest steps, and its scale.
pub(super) fn in_steps(mut graph: Graph, cx: &mut Context) -> Result<(Graph, Scale)> {
    cx.tick(EDGE_NANOS * graph.edges().len() as u64)?;
    graph.simplify();
    // Parallel edges are left where some sum of them passes 64 bits.
    let sum = |parallel: &[Edge]| parallel.iter().map(|edge| i128::from(edge.weight)).sum::<i128>();
    let pairs = || graph.parallel_classes();
    let unit = pairs().map(sum).fold(0, |unit, weight| weight.gcd(&unit)).max(1);
    let steps = pairs().map(|parallel| sum(parallel).abs() / unit).sum::<i128>();
    if steps > MAX_LENGTH.into() {
        return Err(error!(Limit, "the weights of cuts span {steps} steps of {unit}, over the limit of {MAX_LENGTH}"));
    }
    let step = if sum(graph.edges()) < 0 { -unit } else { unit };
    let first = pairs().map(|parallel| (sum(parallel) / step).min(0)).sum::<i128>() * step;
    let mut divided = Graph::with_capacity(graph.vertex_count(), graph.edges().len())?;
    for parallel in pairs() {
        divided.add_edge(parallel[0].u as usize, parallel[0].v as usize, (sum(parallel) / step) as i64)?;
    }
    Ok((divided, Scale { first, step }))
}

/// A bound on the steps of any graph that [`in_steps`] accepts, for which nothing is allocated.
pub(super) fn most_steps(graph: &Graph) -> f64 {
    let magnitudes = || graph.edges().iter().filter(|edge| edge.u != edge.v).map(|edge| edge.weight.unsigned_abs());
    let unit = magnitudes().fold(0, |unit, magnitude| magnitude.gcd(&unit)).max(1);
    magnitudes().map(|magnitude| (magnitude / unit) as f64).sum::<f64>().min(MAX_LENGTH as f64)
}

/// The last entry of a distribution of cuts, partitions or cycles, which has one for every weight from 0.
pub(super) fn dense_length(graph: &Graph, question: Question) -> Result<u32> {
    if let Some(edge) = graph.edges().iter().find(|edge| edge.weight < 0) {
        let reason = match question {
            Question::Cycles(_) => "in cycles a weight is a number of parallel edges",
            _ => "a distribution starts at weight 0, so ask for the levels of the cuts",
        };
        return Err(error!(
            Input,
            "an edge has weight {}, but {reason}; {} reads every nonzero as 1",
            edge.weight; Remedy::Pattern
        ));
    }
    checked_length(graph.magnitude())
}

/// How a question wants its answer. A stored run of cuts or partitions may hold it in either form.
#[derive(Clone, Copy)]
pub(crate) enum Form {
    Distribution { entries: u32 },
    Levels,
    Other,
}

impl Form {
    pub(crate) fn of(question: Question) -> Result<Self> {
        Ok(match question {
            Question::Cuts(graph) | Question::Partitions(graph) => {
                Self::Distribution { entries: dense_length(graph, question)? + 1 }
            }
            Question::CutLevels(_) | Question::PartitionLevels(_) => Self::Levels,
            _ => Self::Other,
        })
    }

    /// The answer in this form.
    pub(crate) fn given(self, answer: Answer, budget: &Budget) -> Result<Answer> {
        match (self, answer) {
            (Self::Levels, Answer::Distribution(counts)) => Scale::PLAIN.levels(counts, budget),
            (Self::Distribution { entries }, Answer::Levels(levels)) => {
                let _charge = budget.charge_integers(entries as usize, 0)?;
                let counts = Scale::PLAIN.counts(levels.into_iter(), entries)?;
                counts
                    .map(Answer::Distribution)
                    .ok_or(Error::new(ErrorKind::Internal, "no cut can have a weight that was stored"))
            }
            (_, answer) => Ok(answer),
        }
    }
}
