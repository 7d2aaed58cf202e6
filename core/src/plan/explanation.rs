//! A plan as people read it.

use alloc::vec::Vec;
use core::fmt;

use super::{Method, Part};
use crate::lanes::Environment;
use crate::memory::{Budget, Size};
use crate::method::Demand;
use crate::{Error, Graph, Remedy, Setting};

pub(crate) const NANOS_PER_SECOND: f64 = 1e9;
/// A method that searches trades time for memory. With less than this, that may be why it is too slow.
const SCANT_BYTES: usize = 256 << 20;

/// What the reductions did.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Reductions {
    pub no_matching: bool,
    pub useless_edges: usize,
    pub forced_edges: usize,
    pub bridges: usize,
    /// Of a code that is a direct sum.
    pub summands: usize,
    pub contracted_vertices: usize,
    /// Counted while planning.
    pub small_parts: usize,
}

/// For each of its vertices and edges, a part that is counted outright takes about this long and this much.
const OUTRIGHT_NANOS: f64 = 100.0;
const OUTRIGHT_BYTES: usize = 512;

/// How a question would be answered, and at what cost. Its [`Display`](fmt::Display) is for people, and may change.
///
/// Times are for one thread. Those of a job of seconds or more are scaled to this machine by a brief measurement, if
/// the host has a [clock](crate::Host::clock). The others are for a Zen 4 core.
#[derive(Clone, Debug)]
pub struct Explanation {
    reductions: Reductions,
    parts: Vec<PartPlan>,
}

/// The plan for one of the independent parts that the reductions leave.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PartPlan {
    /// The method chosen.
    pub method: Method,
    /// The vertices of the graph that the method works on.
    pub vertices: usize,
    /// Its edges.
    pub edges: usize,
    /// The independent pieces that threads and shards share. There are none if the part is beyond any limit, and
    /// then its time is a guess and its memory 0.
    pub pieces: u64,
    /// The estimated time on one thread.
    pub seconds: f64,
    /// The estimated bytes for each thread that takes pieces. Threads that share one need no more together.
    pub memory: usize,
}

impl PartPlan {
    /// One that is counted at once, since that is quicker than planning it.
    pub(crate) fn outright(method: Method, vertices: usize, edges: usize) -> Self {
        let (seconds, memory) =
            (OUTRIGHT_NANOS * (vertices + edges) as f64 / NANOS_PER_SECOND, OUTRIGHT_BYTES * (vertices + edges));
        Self { method, vertices, edges, pieces: 1, seconds, memory }
    }

    pub(super) fn hopeless(method: Method, graph: &Graph, nanos: f64) -> Self {
        let (vertices, edges) = (graph.vertex_count(), graph.edges().len());
        Self { method, vertices, edges, pieces: 0, seconds: nanos.min(1e300) / NANOS_PER_SECOND, memory: 0 }
    }
}

impl Explanation {
    /// For a machine that takes `pace` times as long as the estimates say.
    pub(crate) fn new(reductions: Reductions, (jobless, parts): (&[PartPlan], &[Part]), pace: f64) -> Self {
        let parts = parts.iter().map(|part| PartPlan {
            method: part.method,
            vertices: part.problem.graph.vertex_count(),
            edges: part.problem.graph.edges().len(),
            pieces: part.job.pieces(),
            seconds: pace * part.job.estimate().nanos / NANOS_PER_SECOND,
            memory: part.job.estimate().bytes,
        });
        Self { reductions, parts: Environment::briefly(|| parts.chain(jobless.iter().copied()).collect()) }
    }

    /// The parts that need a method: none, if the reductions settle the answer.
    pub fn parts(&self) -> &[PartPlan] {
        &self.parts
    }

    /// The estimated time on one thread.
    pub fn seconds(&self) -> f64 {
        Environment::briefly(|| self.parts.iter().fold(0.0, |sum, part| sum + part.seconds))
    }

    /// The estimated bytes for each thread.
    pub fn memory(&self) -> usize {
        self.parts.iter().map(|part| part.memory).max().unwrap_or(0)
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Environment::briefly(|| self.write(f))
    }
}

impl Explanation {
    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Reductions {
            no_matching,
            useless_edges,
            forced_edges,
            bridges,
            summands,
            contracted_vertices,
            small_parts,
        } = self.reductions;
        let counts = [
            (useless_edges, "edges in no matching"),
            (forced_edges, "forced edges"),
            (bridges, "bridges"),
            (summands, "direct summands"),
            (contracted_vertices, "vertices contracted"),
            (small_parts, "small parts counted outright"),
        ];
        write!(f, "reductions:")?;
        if no_matching {
            write!(f, " there is no perfect matching")?;
        } else if counts.iter().all(|&(count, _)| count == 0) {
            write!(f, " none")?;
        }
        for (index, (count, what)) in counts.iter().filter(|&&(count, _)| count > 0 && !no_matching).enumerate() {
            write!(f, "{} {what}: {count}", if index == 0 { "" } else { ";" })?;
        }
        for (index, PartPlan { method, vertices, edges, pieces, seconds, memory }) in self.parts.iter().enumerate() {
            let (number, method, time, memory) = (index + 1, method.name(), Time(*seconds), Size(*memory as f64));
            let plural = if *pieces == 1 { "" } else { "s" };
            write!(f, "\npart {number}: {method} on {vertices} vertices and {edges} edges, ")?;
            match pieces {
                0 => write!(f, "{time}: beyond any limit")?,
                _ => write!(f, "{pieces} piece{plural}, {time}, {memory}")?,
            }
        }
        write!(f, "\nestimate: {} on one thread", Time(self.seconds()))?;
        if self.parts.iter().any(|part| part.pieces == 0) {
            return Ok(());
        }
        write!(f, ", {} a thread", Size(self.memory() as f64))
    }
}

/// The refusal of a job of `nanos`, mostly by this method, where `limit` are allowed.
pub(crate) fn too_long(nanos: f64, limit: f64, method: Option<Method>, budget: &Budget) -> Error {
    let (time, allowed) = (Time(nanos / NANOS_PER_SECOND), Time(limit / NANOS_PER_SECOND));
    let refusal = if nanos <= limit || !nanos.is_finite() || nanos > Demand::HOPELESS {
        let setting = Setting::MaxEstimate;
        let may_fall = limit < Demand::HOPELESS && method.is_some_and(Method::searches);
        let though = if may_fall { ", though a higher one lets the search go on longer" } else { "" };
        error!(Limit, "the estimate is {time} of processor time: beyond any limit that {} can set{though}"; setting)
    } else {
        let raise = Remedy::Raise(Setting::MaxEstimate);
        error!(Limit, "the estimate is {time} of processor time, over the limit of {allowed}; raise it with {}"; raise)
    };
    if method.is_some_and(Method::searches) && budget.available() < SCANT_BYTES {
        return error!(Limit, "{}; more {} may shorten it"; refusal, Setting::Memory);
    }
    refusal
}

/// Seconds, as people read them.
struct Time(f64);

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const YEAR: f64 = 365.25 * 86400.0;
        match self.0 {
            seconds if seconds < 1e-3 => write!(f, "{:.0} us", seconds * 1e6),
            seconds if seconds < 1.0 => write!(f, "{:.1} ms", seconds * 1e3),
            seconds if seconds < 120.0 => write!(f, "{seconds:.1} s"),
            seconds if seconds < 7200.0 => write!(f, "{:.1} minutes", seconds / 60.0),
            seconds if seconds < 3.0 * 86400.0 => write!(f, "{:.1} hours", seconds / 3600.0),
            seconds if seconds < 2.0 * YEAR => write!(f, "{:.1} days", seconds / 86400.0),
            seconds if seconds < 1e4 * YEAR => write!(f, "{:.1} years", seconds / YEAR),
            seconds if seconds < 1e200 => write!(f, "{:.0e} years", seconds / YEAR),
            _ => write!(f, "more than 1e190 years"),
        }
    }
}
