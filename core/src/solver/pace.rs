//! How much longer than its estimate a job takes on this machine, from a small job of the same method.

use fastrand::Rng;

use super::Call;
use super::long::SHARD_LEVEL;
use crate::context::Context;
use crate::lanes::{Isa, Level};
use crate::plan::{self, Constraints, NANOS_PER_SECOND, Part, Plan};
use crate::{ErrorKind, Graph, Host, Matrix, Method, Question, Result};

/// A shorter job is not worth the measurement.
const LONG_NANOS: f64 = 2e9;
/// No machine is expected to be slower than this, so a job so far within its limit is not measured.
pub(super) const SLOWEST: f64 = 32.0;
/// The quickest of so many runs counts.
const RUNS: usize = 5;
/// The estimates are not closer than this, so a lesser difference is taken for none. A greater one is rounded to so
/// many steps in each doubling. Thus two calls mostly show the same time.
const TOLERANCE: f64 = 1.6;
const STEPS: f64 = 4.0;

/// The last measurement of a solver.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    /// The method, and the instructions that it was estimated for and run on.
    kind: (Method, Level, Isa),
    factor: f64,
}

/// A job of about 5 ms.
enum Probe {
    Count(Graph),
    Cuts(Graph),
    Weights(Matrix),
}

impl Probe {
    /// One that computes as this method does, and the method to give it to.
    fn like(method: Method) -> Result<(Self, Method)> {
        let rng = &mut Rng::with_seed(0);
        let mut ones = |rows: usize, columns: usize| {
            let cells = (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column, 1)));
            Matrix::from_entries(rows, columns, cells.filter(|_| rng.bool()))
        };
        let board = |side: usize| {
            let across = (0..side * side).filter(move |cell| (cell + 1) % side != 0).map(|cell| (cell, cell + 1));
            Graph::from_edges(side * side, across.chain((side..side * side).map(|cell| (cell - side, cell))))
        };
        Ok(match method {
            Method::Sieve => (Self::Count(ones(28, 28)?.to_bipartite_graph()?), method),
            Method::Cutspace | Method::CutspaceBasic => {
                (Self::Cuts(ones(19, 19)?.to_bipartite_graph()?), Method::CutspaceBasic)
            }
            Method::Planar => (Self::Count(board(48)?), method),
            Method::Enumerate => (Self::Weights(ones(26, 64)?), method),
            Method::Frontier | Method::Complement => (Self::Count(board(18)?), Method::Frontier),
            Method::Auto | Method::Hafnian | Method::Twins => {
                let pairs = ones(34, 34)?;
                let pairs = pairs.entries().iter().map(|entry| (entry.row as usize, entry.column as usize));
                (Self::Count(Graph::from_edges(34, pairs.filter(|(u, v)| u < v))?), Method::Hafnian)
            }
        })
    }

    fn question(&self) -> Question<'_> {
        match self {
            Self::Count(graph) => Question::Count(graph),
            Self::Cuts(graph) => Question::Cuts(graph),
            Self::Weights(generator) => Question::Weights(generator),
        }
    }
}

pub(super) fn longest(parts: &[Part]) -> Option<&Part> {
    parts.iter().max_by(|a, b| a.job.estimate().nanos.total_cmp(&b.job.estimate().nanos))
}

impl Call<'_> {
    /// The factor for parts that were planned for this machine, or as so many shards. It is 1 for a short job, without
    /// a clock, and if there is no room to measure.
    pub(super) fn pace(&mut self, parts: &[Part], shards: Option<u64>) -> Result<f64> {
        let level = shards.map_or(self.isa.level(), |_| SHARD_LEVEL);
        let is_long = plan::nanos(parts) >= LONG_NANOS * shards.unwrap_or(1) as f64 && self.host.clock().is_some();
        let Some(longest) = longest(parts).filter(|_| is_long) else { return Ok(1.0) };
        let kind = (longest.method, level, self.isa);
        if let Some(Pace { factor, .. }) = self.state.pace.filter(|pace| pace.kind == kind) {
            return Ok(factor);
        }
        let (constraints, host) = (Constraints { level, ..self.constraints() }, self.host);
        let ratio = self.watched(None, |_, cx| ratio(longest.method, &constraints, host, cx));
        match ratio {
            Err(error) if error.kind() == ErrorKind::Budget => Ok(1.0),
            ratio => Ok(self.state.pace.insert(Pace { kind, factor: rounded(ratio?) }).factor),
        }
    }
}

/// The time of the probe for a method, over its estimate.
pub(crate) fn ratio(method: Method, machine: &Constraints, host: &dyn Host, cx: &mut Context) -> Result<f64> {
    let (probe, method) = Probe::like(method)?;
    let constraints = Constraints { method, modulus: None, workers: 1, pieces: 1, limit: f64::INFINITY, ..*machine };
    let plan = Plan::new(probe.question(), &constraints, cx)?;
    let Some(Part { job, .. }) = plan.parts.first() else { return Ok(1.0) };
    cx.search_afresh();
    cx.dismiss_threads();
    let mut least = f64::INFINITY;
    for _ in 0..RUNS {
        // An estimate includes making the tables.
        let (start, mut worker) = (host.clock().unwrap_or(0.0), job.worker(cx)?);
        (0..job.pieces()).try_for_each(|piece| worker.run(piece, cx).map(drop))?;
        least = least.min(host.clock().unwrap_or(0.0) - start);
    }
    Ok(least * NANOS_PER_SECOND / job.estimate().nanos)
}

/// A clock that stands still or jumps gives 1, or no more than the slowest pace.
fn rounded(ratio: f64) -> f64 {
    if !(ratio > 0.0 && ratio.is_finite()) || (1.0 / TOLERANCE..TOLERANCE).contains(&ratio) {
        return 1.0;
    }
    libm::exp2(libm::round(STEPS * libm::log2(ratio)) / STEPS).clamp(1.0 / SLOWEST, SLOWEST)
}
