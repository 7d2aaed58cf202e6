//! The reader: detection once, then one graph or matrix at each call.

use super::job::{Item, Job};
use super::lines::{AnyLines, Lines};
use super::options::inapplicable;
use super::reading::Shape;
use super::{Format, MatrixAs, Names, Options, Purpose, Reading, Source};
use super::{boeing, choose, convert, detect, dimacs, dot, gml, graph6, hosted, lists, market, planar_code, printed};
use crate::memory::{Budget, Heap};
use crate::{Error, ErrorKind, Graph, Matrix, RationalGraph, RationalMatrix, Remedy, Result, Setting};

/// Reads the graphs or matrices of a file in turn.
///
/// Many formats can hold several graphs. graph6 and its kin, planar code, DIMACS and PACE are read as streams, in the
/// memory of the largest graph, and the first two yield each graph as soon as it has arrived. After an error, every
/// call returns that error.
///
/// ```
/// let mut reader = permatch::read::Reader::new(&b"A_\nC~\n"[..], &Default::default());
/// let (mut graph, mut sizes) = (permatch::Graph::default(), Vec::new());
/// while reader.next_graph(&mut graph)? {
///     sizes.push(graph.edges().len());
/// }
/// assert_eq!(sizes, [1, 6]);
/// # Ok::<(), permatch::Error>(())
/// ```
pub struct Reader<S: Source> {
    state: State,
    lines: Lines<S>,
}

/// Everything that does not depend on the type of the source.
struct State {
    job: Job,
    budget: Budget,
    stage: Stage,
    graph6: graph6::Stream,
    planar_code: planar_code::Stream,
}

enum Stage {
    Fresh,
    Open(Format),
    Done,
    Failed(Error),
}

impl<S: Source> Reader<S> {
    /// A reader at the start of a file. Nothing is read yet.
    pub fn new(source: S, options: &Options) -> Self {
        Self::with_budget(Budget::new(options.memory, Heap::default()), source, options.clone())
    }

    /// The same, but where that aborts because the allocator refuses, this is [`ErrorKind::OutOfMemory`].
    pub fn try_new(source: S, options: Options) -> Result<Self> {
        Ok(Self::with_budget(Budget::try_new(options.memory, Heap::default())?, source, options))
    }

    fn with_budget(budget: Budget, source: S, options: Options) -> Self {
        let (lines, graph6) = (Lines::new(source, budget.clone()), graph6::Stream::new(&budget));
        let state =
            State { job: Job::new(options), budget, stage: Stage::Fresh, graph6, planar_code: Default::default() };
        Self { state, lines }
    }

    /// Puts the next graph in `graph`, or returns false at the end of the file.
    ///
    /// A matrix is a biadjacency matrix, with the rows as the first vertices. If it is symmetric with a zero diagonal,
    /// [`Options::matrix_as`] must say which graph is meant.
    ///
    /// Weights must be 64-bit integers. [`next_rational_graph`](Self::next_rational_graph) takes any others.
    pub fn next_graph(&mut self, graph: &mut Graph) -> Result<bool> {
        self.next_coded_graph(graph, false)
    }

    #[inline]
    fn next_coded_graph(&mut self, graph: &mut Graph, is_rational: bool) -> Result<bool> {
        self.state.job.coding.is_rational = is_rational;
        let read = self.state.next_graph(&mut self.lines, graph);
        self.state.job.conclude(read).map_err(|error| self.state.fail(error))
    }

    /// The next matrix, or `None` at the end of the file.
    ///
    /// A graph gives its adjacency matrix, or with [`Options::bipartite`] its biadjacency matrix.
    ///
    /// Entries must be 64-bit integers. [`next_rational_matrix`](Self::next_rational_matrix) takes any others.
    pub fn next_matrix(&mut self, purpose: Purpose) -> Result<Option<Matrix>> {
        self.next_coded_matrix(purpose, false)
    }

    fn next_coded_matrix(&mut self, purpose: Purpose, is_rational: bool) -> Result<Option<Matrix>> {
        self.state.job.coding.is_rational = is_rational;
        let read = self.state.next_matrix(&mut self.lines, purpose);
        self.state.job.conclude(read).map_err(|error| self.state.fail(error))
    }

    /// [`next_graph`](Self::next_graph), with weights that may be integers of any length, decimals or fractions.
    /// After an error the graph is empty.
    ///
    /// ```
    /// let mut reader = permatch::read::Reader::new(&b"a b 0.25\nb c 2/3\n"[..], &Default::default());
    /// let mut graph = permatch::RationalGraph::default();
    /// assert!(reader.next_rational_graph(&mut graph)?);
    /// assert_eq!(graph.edges().map(|edge| edge.2.to_string()).collect::<Vec<_>>(), ["0.25", "2/3"]);
    /// # Ok::<(), permatch::Error>(())
    /// ```
    pub fn next_rational_graph(&mut self, graph: &mut RationalGraph) -> Result<bool> {
        let found = self.next_coded_graph(&mut graph.codes, true).inspect_err(|_| *graph = RationalGraph::default())?;
        let coding = &mut self.state.job.coding;
        if found && !(coding.palette().is_empty() && graph.palette.is_empty()) {
            graph.adopt(coding.take_palette());
        }
        Ok(found)
    }

    /// [`next_matrix`](Self::next_matrix), with entries that may be integers of any length, decimals or fractions.
    pub fn next_rational_matrix(&mut self, purpose: Purpose) -> Result<Option<RationalMatrix>> {
        let codes = self.next_coded_matrix(purpose, true)?;
        Ok(codes.map(|codes| RationalMatrix::coded(codes, self.state.job.coding.take_palette())))
    }

    /// How the last graph or matrix was read.
    pub fn reading(&self) -> &Reading {
        &self.state.job.reading
    }

    /// Hands over the names in the last graph or matrix, whose memory counts against the reader's until they are
    /// dropped.
    pub fn take_names(&mut self) -> Names {
        core::mem::take(&mut self.state.job.names)
    }

    /// Whether more of a stream has arrived, so that the next call is unlikely to wait for the source.
    pub fn has_more_at_hand(&self) -> bool {
        let bytes = self.lines.at_hand();
        match self.state.stage {
            Stage::Open(Format::PlanarCode) => planar_code::starts_whole(bytes),
            _ => memchr::memchr2(b'\n', b'\r', bytes.strip_prefix(b"\n").unwrap_or(bytes)).is_some(),
        }
    }
}

impl State {
    fn next_graph(&mut self, lines: &mut AnyLines, graph: &mut Graph) -> Result<bool> {
        match self.next(lines, None, graph)? {
            None => return Ok(false),
            Some(Item::Graph { first_side: None }) if self.job.options.bipartite => {
                convert::check_bipartite(graph, &self.budget).map_err(|error| self.placed(error))?;
            }
            Some(Item::Graph { .. }) => {}
            Some(Item::Matrix(matrix)) => {
                let converted = lines.watched(|cx| convert::graph_of(&matrix, &mut self.job, cx));
                *graph = converted.map_err(|error| self.placed(error))?;
            }
        }
        self.job.reading.shape = Shape::Graph { vertices: graph.vertex_count(), edges: graph.edges().len() };
        Ok(true)
    }

    fn next_matrix(&mut self, lines: &mut AnyLines, purpose: Purpose) -> Result<Option<Matrix>> {
        let mut graph = Graph::default();
        let Some(item) = self.next(lines, Some(purpose), &mut graph)? else { return Ok(None) };
        let matrix = lines.watched(|cx| match item {
            Item::Graph { first_side } => convert::matrix_of(&graph, first_side, purpose, &mut self.job, cx),
            Item::Matrix(matrix) => convert::matrix_for(matrix, purpose, &mut self.job, cx),
        });
        let matrix = matrix.map_err(|error| self.placed(error))?;
        self.job.reading.shape =
            Shape::Matrix { rows: matrix.rows(), columns: matrix.columns(), entries: matrix.entries().len() };
        Ok(Some(matrix))
    }

    /// The next item. `purpose` is `None` when a graph is wanted.
    #[inline]
    fn next(&mut self, lines: &mut AnyLines, purpose: Option<Purpose>, graph: &mut Graph) -> Result<Option<Item>> {
        self.job.purpose = purpose;
        match self.stage {
            Stage::Fresh => self.first(lines, graph),
            Stage::Open(format) => {
                // The notes of the last item stand until there is another.
                let old_notes = self.job.reading.notes().len();
                let item = self.read(format, lines, graph)?;
                if old_notes > 0 && item.is_some() {
                    self.job.reading.forget(old_notes);
                }
                Ok(item)
            }
            Stage::Done => Ok(None),
            Stage::Failed(ref error) => Err(error.clone()),
        }
    }

    #[cold]
    fn first(&mut self, lines: &mut AnyLines, graph: &mut Graph) -> Result<Option<Item>> {
        let job = &mut self.job;
        if job.options.bipartite && job.options.takes_arcs() {
            let [directed, bipartite] = [Setting::Directed, Setting::Bipartite].map(Remedy::Unset);
            return Err(error!(Input, "{} and {} are two ways to make a matrix; leave out one"; directed, bipartite));
        }
        let chosen = match detect::marked(lines, job)? {
            Some(format) => choose::Chosen::Format(format),
            None => lines.with_text(|text, cx| choose::unmarked(text, graph, job, cx))?,
        };
        if job.reading.encoding == "UTF-8" {
            job.reading.encoding = lines.encoding();
        }
        let item = match chosen {
            choose::Chosen::Format(format) => {
                lines.release();
                self.stage = Stage::Open(format);
                self.read(format, lines, graph)?
            }
            choose::Chosen::Read(item) => Some(self.last(item, lines)),
        };
        match &item {
            Some(item) => check_options(&self.job, item)?,
            None if matches!(self.job.reading.format, Format::Graph6 | Format::PlanarCode) => {}
            None if self.job.reading.format == Format::Dimacs => {
                return Err(error!(Input, "the file has no line \"p edge VERTICES EDGES\", and so no graph"));
            }
            None => return Err(error!(Input, "the file holds no graph as {}", self.job.reading.format.title())),
        }
        Ok(item)
    }

    #[inline]
    fn read(&mut self, format: Format, lines: &mut AnyLines, graph: &mut Graph) -> Result<Option<Item>> {
        let item = match format {
            Format::Graph6 => self.graph6.read(lines, graph, &mut self.job)?,
            _ => self.read_other(format, lines, graph)?,
        };
        if item.is_none() {
            self.stage = Stage::Done;
        }
        Ok(item)
    }

    fn read_other(&mut self, format: Format, lines: &mut AnyLines, graph: &mut Graph) -> Result<Option<Item>> {
        let job = &mut self.job;
        job.reading.layout.clear();
        let only = match format {
            Format::PlanarCode => return self.planar_code.read(lines, graph, job),
            Format::Dimacs => return dimacs::read(lines, graph, job),
            Format::AdjacencyList => return lines.with_text(|text, cx| lists::adjacency::read(text, graph, job, cx)),
            Format::Dot => return lines.with_text(|text, cx| dot::read(text, graph, job, cx)),
            Format::Gml => return lines.with_text(|text, cx| gml::read(text, graph, job, cx)),
            Format::MatrixMarket => market::read(lines, job).map(Item::Matrix),
            Format::GraphMl | Format::Npy => hosted::read(format, lines, graph, job),
            _ => lines.with_text(|text, cx| match format {
                Format::Metis => lists::metis::read(text, graph, job, cx),
                Format::Neighbours => lists::neighbours::read(text, graph, job, cx),
                Format::Alist => lists::alist::read(text, job, cx).map(Item::Matrix),
                Format::HarwellBoeing => boeing::read(text, job, cx).map(Item::Matrix),
                Format::Octave => printed::octave::read(text, job, cx),
                _ => printed::flint::read(text, job, cx).map(Item::Matrix),
            }),
        };
        Ok(Some(self.last(only?, lines)))
    }

    /// The only item of its file.
    fn last(&mut self, item: Item, lines: &mut AnyLines) -> Item {
        lines.close();
        self.stage = Stage::Done;
        item
    }

    /// Gives an error about the whole item the line where that starts.
    fn placed(&self, error: Error) -> Error {
        if error.kind() == ErrorKind::Input { error.at_line(self.job.reading.line) } else { error }
    }

    #[cold]
    fn fail(&mut self, error: Error) -> Error {
        self.stage = Stage::Failed(error.clone());
        self.job.coding = Default::default();
        error
    }
}

/// Refuses an option that has had no bearing on the first item.
fn check_options(job: &Job, item: &Item) -> Result<()> {
    use Format::*;
    let (options, format, is_matrix) = (&job.options, job.reading.format, matches!(item, Item::Matrix(_)));
    let as_adjacency = options.matrix_as == Some(MatrixAs::Adjacency) && job.purpose.is_some() && !options.bipartite;
    let sized =
        matches!(format, Dimacs | Pace) && options.header == Some(false) || matches!(format, MatrixMarket | Metis);
    let refused = [
        (Setting::MatrixAs, options.matrix_as.is_some() && !is_matrix && !as_adjacency),
        (Setting::Header, options.header.is_some() && !format.is_table() && !sized),
        (Setting::Index, options.index.is_some() && !format.is_table()),
        (Setting::Repeats, options.repeats.is_some() && matches!(format, Graph6 | Dense | Alist | Flint | Npy)),
        (Setting::Directed, options.directed.is_some() && format.holds_matrix() || options.takes_arcs() && !is_matrix),
    ];
    refused.iter().find(|rule| rule.1).map_or(Ok(()), |rule| Err(inapplicable(rule.0, format.title())))
}
