//! Edges or entries as a file lists them, and what it means when one is listed again.

use super::job::{Item, Job};
use super::market::Symmetry;
use super::{Format, Options, Reading, Repeats};
use crate::context::Context;
use crate::error::Message;
use crate::matrix::Assembly;
use crate::memory::{Budget, Table};
use crate::{Edge, Error, ErrorKind, Graph, Matrix, Remedy, Result};

pub(super) struct Records {
    edges: Table<Edge>,
    /// The index and line of each record that is not on the line after the one before it.
    jumps: Table<(u32, u64)>,
    next_line: u64,
    listed: usize,
    /// Whether (u, v) and (v, u) are different places, as in a general matrix.
    ordered: bool,
    /// No place can be listed twice.
    distinct: bool,
}

/// The place of a record, and its index.
type Listing = (u64, u32);

impl Records {
    pub(super) fn new(ordered: bool, budget: &Budget) -> Self {
        Self {
            edges: Table::new(budget),
            jumps: Table::new(budget),
            next_line: u64::MAX,
            listed: 0,
            ordered,
            distinct: false,
        }
    }

    /// Adds a record. One of weight 0 is only counted.
    #[inline]
    pub(super) fn push(&mut self, u: u32, v: u32, weight: i64, line: u64) -> Result<()> {
        if self.listed == Graph::MAX_EDGES {
            return Err(error!(Limit, "over the limit of {} edges or entries", Graph::MAX_EDGES));
        }
        self.listed += 1;
        if weight == 0 {
            return Ok(());
        }
        if line != self.next_line {
            self.jumps.push((self.edges.len() as u32, line))?;
        }
        self.next_line = line + 1;
        self.edges.push(Edge { u, v, weight })
    }

    pub(super) fn listed(&self) -> usize {
        self.listed
    }

    pub(super) fn weights(&self) -> impl Iterator<Item = i64> {
        self.edges.iter().map(|edge| edge.weight)
    }

    /// Spares the search for repeats.
    pub(super) fn are_distinct(&mut self) {
        self.distinct = true;
    }

    pub(super) fn edges(&mut self) -> &mut [Edge] {
        &mut self.edges
    }

    /// Applies the rule for repeats. Returns how many records were dropped for being the way back along an edge.
    pub(super) fn settle(
        &mut self,
        repeats: Option<Repeats>,
        reading: &mut Reading,
        cx: &mut Context,
    ) -> Result<usize> {
        let settled = self.distinct || repeats == Some(Repeats::Parallel);
        if settled || self.edges.is_sorted_by(|a, b| self.place(a) < self.place(b)) {
            return Ok(0);
        }
        let listings = self.grouped(cx)?;
        let places = || listings.chunk_by(|a, b| a.0 == b.0);
        // The earliest record that repeats another, and the earliest that contradicts one; each with that other.
        let (mut repeat, mut conflict) = (None, None);
        let earlier = |found: Option<(u32, u32)>, pair| Some(found.map_or(pair, |found| found.min(pair)));
        let (mut both_ways, mut returned) = (true, false);
        for place in places() {
            cx.tick(20 * place.len() as u64)?;
            if place.len() == 1 && !both_ways {
                continue;
            }
            let edge = |listing: &Listing| self.edges[listing.1 as usize];
            let first = edge(&place[0]);
            if let Some(second) = place.get(1) {
                repeat = earlier(repeat, (second.1, place[0].1));
            }
            if let Some(other) = place.iter().find(|other| edge(other).weight != first.weight) {
                conflict = earlier(conflict, (other.1, place[0].1));
            }
            both_ways &= match place {
                [_] => first.u == first.v,
                // A loop is its own way back.
                [_, second] => edge(second).u == first.v,
                _ => false,
            };
            returned |= first.u != first.v;
        }
        both_ways &= returned && !self.ordered;
        let Some(repeat) = repeat else { return Ok(0) };
        let [merge, parallel] = [Repeats::Merge, Repeats::Parallel].map(Remedy::Repeats);
        if let Some(conflict) = conflict {
            let remedy = message!(
                "with another value; correct one, or pass {} to count both ({} needs equal values)";
                parallel, merge.cited()
            );
            let reversed = self.edges[conflict.0 as usize].u != self.edges[conflict.1 as usize].u;
            if reversed && matches!(reading.format, Format::EdgeList | Format::Dimacs | Format::Pace) {
                let arcs = message!("{}, or {} if these are the entries of a matrix"; remedy, Remedy::Directed(true));
                return Err(self.refusal(conflict, arcs));
            }
            return Err(self.refusal(conflict, remedy));
        }
        if repeats.is_none() {
            if !both_ways {
                let remedy = message!("again; pass {} to count it once, or {} to count each listing"; merge, parallel);
                return Err(self.refusal(repeat, remedy));
            }
            let note = "every edge is listed once in each direction, and is read as one undirected edge";
            reading.note(Error::new(ErrorKind::Input, note));
        }
        let before = self.edges.len();
        for listing in places().flat_map(|place| &place[1..]) {
            cx.tick(20)?;
            self.edges[listing.1 as usize].weight = 0;
        }
        self.edges.retain(|edge| edge.weight != 0);
        Ok(if both_ways { before - self.edges.len() } else { 0 })
    }

    fn place(&self, edge: &Edge) -> u64 {
        let (first, second) = if self.ordered || edge.u < edge.v { (edge.u, edge.v) } else { (edge.v, edge.u) };
        u64::from(first) << 32 | u64::from(second)
    }

    /// The records, with those of one place side by side and in the file's order. They are dealt into buckets by a
    /// hash, so that each sort is short and stays in the cache.
    fn grouped(&self, cx: &mut Context) -> Result<Table<Listing>> {
        let buckets = self.edges.len() / 8192 + 1;
        let bucket = |place: u64| (((place.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) * buckets as u64) >> 32) as usize;
        let mut ends = Table::filled(buckets, 0usize, &cx.budget)?;
        self.edges.iter().for_each(|edge| ends[bucket(self.place(edge))] += 1);
        ends.iter_mut().fold(0, |start, count| start + core::mem::replace(count, start));
        let mut listings = Table::filled(self.edges.len(), (0, 0), &cx.budget)?;
        for (index, edge) in self.edges.iter().enumerate() {
            cx.tick(10)?;
            let end = &mut ends[bucket(self.place(edge))];
            listings[*end] = (self.place(edge), index as u32);
            *end += 1;
        }
        let mut start = 0;
        for &end in ends.iter() {
            cx.tick(30 * (end - start) as u64)?;
            listings[start..end].sort_unstable();
            start = end;
        }
        Ok(listings)
    }

    fn line(&self, index: u32) -> u64 {
        let (start, line) = self.jumps[self.jumps.partition_point(|jump| jump.0 <= index) - 1];
        line + u64::from(index - start)
    }

    fn refusal(&self, (later, first): (u32, u32), remedy: Message) -> Error {
        let thing = if self.ordered { "entry" } else { "edge" };
        error!(Input, "this line lists the {thing} of line {} {}", self.line(first); remedy).at_line(self.line(later))
    }

    /// Whether each record has its way back, with the same weight. If so those are dropped; if not, this is a record
    /// without one, and its line.
    pub(super) fn fold(&mut self, cx: &mut Context) -> Result<Option<(Edge, u64)>> {
        let listings = self.grouped(cx)?;
        for place in listings.chunk_by(|a, b| a.0 == b.0) {
            cx.tick(20 * place.len() as u64)?;
            let edges = || place.iter().map(|listing| (self.edges[listing.1 as usize], listing.1));
            let (first, forward) = (self.edges[place[0].1 as usize], edges().filter(|(e, _)| e.u < e.v).count());
            let surplus = |edge: &Edge| 2 * forward != place.len() && (edge.u < edge.v) == (2 * forward > place.len());
            let lone = edges().find(|(edge, _)| edge.u != edge.v && (surplus(edge) || edge.weight != first.weight));
            if let Some((edge, index)) = lone {
                return Ok(Some((edge, self.line(index))));
            }
        }
        let mut kept = Self::new(false, &cx.budget);
        for (index, edge) in (0..).zip(self.edges.iter()).filter(|(_, edge)| edge.u <= edge.v) {
            cx.tick(30)?;
            kept.push(edge.u, edge.v, edge.weight, self.line(index))?;
        }
        *self = kept;
        Ok(None)
    }

    /// The graph, or the matrix if the records are its arcs.
    pub(super) fn into_item(self, order: usize, graph: &mut Graph, job: &mut Job, cx: &mut Context) -> Result<Item> {
        if self.ordered {
            job.names.make_square(order);
            job.reading.layout.push("arcs as entries");
            return matrix_of_edges(&self.edges, (order, order), Symmetry::General, job, cx).map(Item::Matrix);
        }
        let _copy = cx.budget.charge(size_of_val(&*self.edges))?;
        *graph = Graph::from_weighted_edges(order, self.edges.iter().map(|e| (e.u as usize, e.v as usize, e.weight)))?;
        Ok(Item::GRAPH)
    }
}

/// The matrix with an entry for each edge, and off the diagonal the mirror image that its symmetry calls for.
pub(super) fn matrix_of_edges(
    edges: &[Edge],
    shape: (usize, usize),
    symmetry: Symmetry,
    job: &mut Job,
    cx: &mut Context,
) -> Result<Matrix> {
    let is_mirrored = symmetry != Symmetry::General;
    let mut entries = Assembly::of(edges.len() << u8::from(is_mirrored), [], cx)?;
    for &Edge { u, v, weight } in edges {
        entries.push((u, v, weight), cx)?;
        if is_mirrored && u != v {
            let image = if symmetry == Symmetry::Skew { job.coding.negated(weight, cx)? } else { weight };
            entries.push((v, u, image), cx)?;
        }
    }
    job.coding.matrix(entries, shape, cx)
}

/// Refuses a file that does not list as many entries as its header states on `line`.
pub(super) fn check_entries(stated: usize, listed: usize, line: u64) -> Result<()> {
    if stated == listed { Ok(()) } else { Err(miscount("entries", stated, listed).at_line(line)) }
}

/// The same for edges, unless the caller overrides the header. Where `returns` of them are the way back along an edge,
/// it may count those or not.
pub(super) fn check_edges(
    (stated, line): (usize, u64),
    (listed, returns): (usize, usize),
    options: &Options,
) -> Result<()> {
    if stated == listed || stated == listed - returns || options.header == Some(false) {
        return Ok(());
    }
    let error = miscount("edges", stated, listed);
    let doubled = |error| error!(Input, "{}; if it counts both directions, pass {}"; error, Remedy::Header(false));
    Err(if 2 * listed == stated { doubled(error) } else { error }.at_line(line))
}

fn miscount(things: &str, stated: usize, found: usize) -> Error {
    let remedy = if found < stated { "it is cut short, or the header is wrong" } else { "correct one or the other" };
    error!(Input, "the header states {stated} {things}, but the file has {found}; {remedy}")
}
