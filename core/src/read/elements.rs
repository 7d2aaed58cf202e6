//! Graphs whose nodes and edges are elements with attributes, as in GML and GraphML. All the nodes come first.

use super::index::Index;
use super::job::{Item, Job};
use super::network::Network;
use super::number::is_value;
use super::table::may_be_weight;
use super::text::{Quoted, is_one_of, trim};
use super::values::truth;
use crate::context::Context;
use crate::memory::Table;
use crate::{Error, Graph, Result};

pub(super) struct Elements {
    pub network: Network,
    /// They name the vertices if each has one of its own.
    labels: Index,
    /// Of the element in hand: each attribute that matters, and how good its name is.
    label: Attribute,
    weight: Attribute,
    side: Option<bool>,
    /// The first numbers on an edge that are not under the name `weight`, and whether they are read.
    other_numbers: Option<Error>,
    has_weights: bool,
}

struct Attribute {
    rank: u8,
    text: Table<u8>,
}

impl Attribute {
    fn offer(&mut self, rank: u8, text: &[u8]) -> Result<()> {
        if rank >= self.rank {
            self.rank = rank;
            self.text.clear();
            self.text.extend(text.iter().copied())?;
        }
        Ok(())
    }

    fn take(&mut self) -> Option<&[u8]> {
        (core::mem::take(&mut self.rank) > 0).then_some(&self.text)
    }
}

/// The side that an attribute of a node gives: NetworkX writes `bipartite`, and igraph a `type` that is true or false.
pub(super) fn side(name: &[u8], value: &[u8]) -> Option<bool> {
    let bit = truth(value).or(matches!(value, b"0" | b"1" | b"0.0" | b"1.0").then(|| value[0] == b'1'));
    bit.filter(|_| is_one_of(name, "bipartite type"))
}

impl Elements {
    pub(super) fn new(job: &Job, cx: &Context) -> Self {
        let [label, weight] = [(); 2].map(|()| Attribute { rank: 0, text: Table::new(&cx.budget) });
        let mut network = Network::new(false, None, job, cx);
        network.declares_names = true;
        let labels = Index::new(false, 0, &cx.budget);
        Self { network, labels, label, weight, side: None, other_numbers: None, has_weights: false }
    }

    /// An attribute of the next node. A later one takes the place of an earlier.
    pub(super) fn of_node(&mut self, name: &[u8], value: &[u8]) -> Result<()> {
        self.side = side(name, trim(value)).or(self.side);
        match name {
            b"name" => self.label.offer(1, value),
            b"label" => self.label.offer(2, value),
            _ => Ok(()),
        }
    }

    pub(super) fn node(&mut self, id: &[u8], line: u64) -> Result<()> {
        let count = self.network.named()[0];
        if self.network.side(0).named(id).map_err(|error| error.at_line(line))? as usize != count {
            return Err(error!(Input, "the node {} is declared again; give each its own id", Quoted(id)).at_line(line));
        }
        if let Some(label) = self.label.take() {
            self.labels.named(label).map_err(|error| error.at_line(line))?;
        }
        self.side.take().map_or(Ok(()), |side| self.network.colour(count as u32, side, line))
    }

    /// An attribute of the next edge. Older files call the weight `value`.
    pub(super) fn of_edge(&mut self, name: &[u8], value: &[u8], line: u64) -> Result<()> {
        let (shown, value) = (Quoted(name), trim(value));
        if is_one_of(name, "weight") {
            self.has_weights = true;
            return self.weight.offer(2, value);
        }
        if !is_value(value) || !may_be_weight(name) {
            return Ok(());
        }
        if name == b"value" {
            self.other_numbers = Some(error!(Input, "the attribute {shown} is read as the weight").at_line(line));
            return self.weight.offer(1, value);
        }
        let ignored =
            || error!(Input, "the attribute {shown} is ignored; name it \"weight\" if it is one").at_line(line);
        self.other_numbers.get_or_insert_with(ignored);
        Ok(())
    }

    pub(super) fn edge(&mut self, ends: [&[u8]; 2], directed: bool, line: u64, cx: &mut Context) -> Result<()> {
        let nodes = self.network.named()[0];
        let mut vertex = |id| match self.network.side(0).named(id) {
            Ok(vertex) if vertex as usize == nodes => {
                Err(error!(Input, "the edge ends at {}, but no node has that id; add one", Quoted(id)).at_line(line))
            }
            found => found.map_err(|error| error.at_line(line)),
        };
        let ends = [vertex(ends[0])?, vertex(ends[1])?];
        let weight = self.weight.take().map_or(Ok(1), |weight| self.network.values.number(weight, line, cx))?;
        self.network.push(ends, weight, Some(directed), line)
    }

    pub(super) fn finish(mut self, graph: &mut Graph, job: &mut Job, cx: &mut Context) -> Result<Item> {
        if let Some(note) = self.other_numbers.filter(|_| !self.has_weights && !job.options.pattern) {
            job.reading.note(note);
        }
        if self.labels.count() == self.network.named()[0] {
            self.network.sides[0] = self.labels;
        }
        self.network.finish(graph, job, cx)
    }
}
