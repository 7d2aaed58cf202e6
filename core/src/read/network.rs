//! A graph in the making, from a file that names its vertices: what its direction, its sides and its size mean.

use alloc::format;

use super::index::Index;
use super::job::{Item, Job};
use super::lookalikes::{check_accents, check_strays};
use super::names::{Names, Side};
use super::number::stated;
use super::records::{Records, check_edges};
use super::values::Values;
use super::{Purpose, Repeats};
use crate::context::Context;
use crate::memory::Table;
use crate::{Error, Graph, Remedy, Result};

pub(super) struct Network {
    pub records: Records,
    pub values: Values,
    /// All the vertices, or if `split`, those at the first end of an edge and those at the second.
    pub sides: [Index; 2],
    pub split: bool,
    arcs: bool,
    /// The arcs that stand for the way back along an undirected edge.
    mirrored: usize,
    /// The first line that says that an edge has a direction.
    pub directed: Option<u64>,
    /// A line that says that there are two sides.
    pub two_sided: Option<u64>,
    /// The side of each vertex, where the file gives them one by one.
    colours: Table<Option<bool>>,
    coloured: Option<u64>,
    pub size: Option<Size>,
    /// What the file itself says of repeated edges.
    pub repeats: Option<Repeats>,
    /// Each name is declared once, so none can be a slip of the pen.
    pub declares_names: bool,
}

/// The size of a graph, as a header states it.
#[derive(Clone, Copy)]
pub(super) struct Size {
    /// All the vertices, or those on the first side.
    pub vertices: usize,
    pub second_side: Option<usize>,
    pub edges: Option<usize>,
    pub line: u64,
}

impl Network {
    /// With a number of `edges`, names go by value.
    pub(super) fn new(split: bool, edges: Option<usize>, job: &Job, cx: &Context) -> Self {
        let arcs = job.options.takes_arcs() && !split;
        Self {
            records: Records::new(arcs, &cx.budget),
            values: Values::new(job),
            sides: [0, 1].map(|_| Index::new(edges.is_some(), edges.unwrap_or(0), &cx.budget)),
            split,
            arcs,
            mirrored: 0,
            directed: None,
            two_sided: None,
            colours: Table::new(&cx.budget),
            coloured: None,
            size: None,
            repeats: None,
            declares_names: false,
        }
    }

    /// Where the name at one end of an edge is looked up.
    #[inline]
    pub(super) fn side(&mut self, end: usize) -> &mut Index {
        &mut self.sides[end * usize::from(self.split)]
    }

    pub(super) fn named(&self) -> [usize; 2] {
        [self.sides[0].count(), self.sides[1].count()]
    }

    /// Puts a vertex on a side.
    pub(super) fn colour(&mut self, vertex: u32, side: bool, line: u64) -> Result<()> {
        self.colours.resize(self.colours.len().max(vertex as usize + 1), None)?;
        (self.colours[vertex as usize], self.coloured) = (Some(side), self.coloured.or(Some(line)));
        Ok(())
    }

    /// The line of the first colour, if each vertex has one and each edge joins the two.
    fn colouring(&mut self) -> Option<u64> {
        let all = self.colours.len() == self.named()[0] && !self.colours.contains(&None);
        let colours = &self.colours;
        self.coloured
            .filter(|_| all && self.records.edges().iter().all(|e| colours[e.u as usize] != colours[e.v as usize]))
    }

    /// Adds an edge, which the file may say is `directed` or not.
    #[inline]
    pub(super) fn push(&mut self, [u, v]: [u32; 2], weight: i64, directed: Option<bool>, line: u64) -> Result<()> {
        match directed {
            Some(true) => self.directed = self.directed.or(Some(line)),
            Some(false) if self.arcs && u != v => {
                self.mirrored += 1;
                self.records.push(v, u, weight, line)?;
            }
            _ => {}
        }
        self.records.push(u, v, weight, line)
    }

    pub(super) fn finish(mut self, graph: &mut Graph, job: &mut Job, cx: &mut Context) -> Result<Item> {
        let wide = self.values.coding.is_wide();
        if let Some(line) = self.directed.filter(|_| job.options.directed.is_none() && !self.split) {
            job.ask(direction_question("the graph is directed").at_line(line), "undirected", wide)?;
        }
        let options = &job.options;
        let settled = options.bipartite || options.matrix_as.is_some() || self.arcs;
        let by_sides = !matches!(job.purpose, None | Some(Purpose::Hafnian));
        let colouring = self.colouring();
        if let Some(line) = self.two_sided.or(colouring).filter(|_| by_sides && !settled) {
            let question = error!(
                Input,
                "the graph has two sides; pass {} for the matrix of one against the other, or {} for that of all \
                 its vertices";
                Remedy::Bipartite, Remedy::MatrixAs(super::MatrixAs::Adjacency)
            );
            job.ask(question.at_line(line), "the latter", wide)?;
        }
        let named = self.named();
        let sizes = self.size.map_or(Ok(named), |size| size.sides(named, self.split, job))?;
        if self.split {
            job.reading.layout.push("a side at each end");
            // Each side has at most 10^9 vertices.
            self.records.edges().iter_mut().for_each(|edge| edge.v += sizes[0] as u32);
        }
        let Self { mut records, values, sides, split, colours, size, repeats, declares_names, .. } = self;
        values.finish(job)?;
        let mut starts = [0, sizes[0] as u32].into_iter();
        let labels = sides.map(|side| (side.labels, !side.by_value && !declares_names, starts.next().unwrap_or(0)));
        for (labels, _, start) in labels.iter().filter(|side| side.1) {
            check_accents(labels, cx)?;
            check_strays(labels, *start, records.edges(), job, cx)?;
        }
        let [(first, ..), (second, ..)] = labels;
        job.names = Names::of([Side::Labelled(first, sizes[0]), Side::Labelled(second, sizes[1])]);
        let listed = records.listed() - self.mirrored;
        let returns = records.settle(job.options.repeats.or(repeats), &mut job.reading, cx)?;
        if let Some(Size { edges: Some(edges), line, .. }) = size {
            check_edges((edges, line), (listed, returns.min(listed)), &job.options)?;
        }
        let mut first_side = split.then_some(sizes[0]);
        if colouring.is_some() && by_sides && job.options.bipartite {
            first_side = Some(sort_by_colour(&colours, &mut records, job, cx)?);
        }
        Ok(match records.into_item(sizes[0] + sizes[1], graph, job, cx)? {
            Item::Graph { .. } => Item::Graph { first_side },
            matrix => matrix,
        })
    }
}

pub(super) fn direction_question(cause: &str) -> Error {
    error!(
        Input,
        "{cause}; pass {} to take its arcs as the entries of a matrix, or {} to drop their directions";
        Remedy::Directed(true), Remedy::Directed(false)
    )
}

/// Numbers the vertices of one side before those of the other. Returns how many the first has.
fn sort_by_colour(colours: &[Option<bool>], records: &mut Records, job: &mut Job, cx: &mut Context) -> Result<usize> {
    let first_side = colours.iter().filter(|&&colour| colour == Some(false)).count();
    let (mut places, mut next) = (Table::with_capacity(colours.len(), &cx.budget)?, [0, first_side as u32]);
    for &colour in colours.iter().flatten() {
        places.push(next[usize::from(colour)])?;
        next[usize::from(colour)] += 1;
    }
    for edge in records.edges() {
        (edge.u, edge.v) = (places[edge.u as usize], places[edge.v as usize]);
    }
    job.names.permute(places.iter().copied(), &cx.budget)?;
    Ok(first_side)
}

impl Size {
    pub(super) fn new(vertices: &[u8], second_side: Option<&[u8]>, edges: Option<&[u8]>, line: u64) -> Result<Self> {
        let read = || {
            let vertices = stated(vertices, "vertices", Graph::MAX_VERTICES)?;
            let second_side = second_side.map(|side| stated(side, "vertices", Graph::MAX_VERTICES - vertices));
            let edges = edges.map(|edges| stated(edges, "edges", Graph::MAX_EDGES));
            Ok(Self { vertices, second_side: second_side.transpose()?, edges: edges.transpose()?, line })
        };
        read().map_err(|error: Error| error.at_line(line))
    }

    /// The vertices on each side, with those that no edge names.
    fn sides(&self, named: [usize; 2], split: bool, job: &Job) -> Result<[usize; 2]> {
        let stated = match self.second_side {
            Some(second) if split => [self.vertices, second],
            Some(second) if second != self.vertices => {
                let first = self.vertices;
                let error =
                    error!(Input, "the header states two sides, of {first} and {second}; pass {}"; Remedy::Bipartite);
                return Err(error.at_line(self.line));
            }
            // One number for two sides is their sum, or the size of each.
            None if split && (self.vertices == named[0] + named[1] || named == [self.vertices; 2]) => named,
            // A lone number may just as well count the edges.
            _ if split || self.edges.is_none() && self.vertices != named[0] => [0, 0],
            _ => [self.vertices, 0],
        };
        if (named[0] > stated[0] || named[1] > stated[1]) && job.options.header != Some(false) {
            let stated = self.vertices + self.second_side.filter(|_| split).unwrap_or(0);
            let found = if split { format!("{} + {}", named[0], named[1]) } else { format!("{}", named[0]) };
            let error =
                error!(Input, "the header states {stated} vertices, but the edges name {found}; correct or remove it");
            return Err(error.at_line(self.line));
        }
        Ok([0, 1].map(|side| stated[side].max(named[side])))
    }
}
