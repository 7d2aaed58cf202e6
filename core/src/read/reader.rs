//! The reader: detection once, then one graph or matrix at each call.

use super::detect::{Family, detect};
use super::lines::{AnyLines, Lines};
use super::options::inapplicable;
use super::reading::Shape;
use super::{Format, Options, Purpose, Reading, Source, convert, dimacs, graph6, market, table};
use crate::memory::{Budget, Heap};
use crate::{Error, ErrorKind, Graph, Matrix, Result, Setting};

/// Reads the graphs or matrices of a file in turn.
///
/// graph6, sparse6, DIMACS and PACE can hold many graphs, and take the memory of the largest. A line of graph6 or
/// sparse6 is returned as soon as it has arrived. After an error, every call returns that error.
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
    options: Options,
    budget: Budget,
    reading: Reading,
    stage: Stage,
    stream: graph6::Stream,
}

enum Stage {
    Fresh,
    Open(Family),
    Done,
    Failed(Error),
}

/// What a file holds.
pub(super) enum Item {
    /// A graph, left in the caller's. If the file gives its sides, the first has the vertices below `first_side`.
    Graph {
        first_side: Option<usize>,
    },
    Matrix(Matrix),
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
        let (lines, stream) = (Lines::new(source, budget.clone()), graph6::Stream::new(&budget));
        let state = State { options, budget, reading: Reading::new(), stage: Stage::Fresh, stream };
        Self { state, lines }
    }

    /// Puts the next graph in `graph`, or returns false at the end of the file.
    ///
    /// A matrix is a biadjacency matrix, with the rows as the first vertices. If it is symmetric with a zero diagonal,
    /// [`Options::matrix_as`] must say which graph is meant.
    pub fn next_graph(&mut self, graph: &mut Graph) -> Result<bool> {
        self.state.next_graph(&mut self.lines, graph).map_err(|error| self.state.fail(error))
    }

    /// The next matrix, or `None` at the end of the file.
    ///
    /// A graph gives its adjacency matrix, or with [`Options::bipartite`] its biadjacency matrix.
    pub fn next_matrix(&mut self, purpose: Purpose) -> Result<Option<Matrix>> {
        self.state.next_matrix(&mut self.lines, purpose).map_err(|error| self.state.fail(error))
    }

    /// How the last graph or matrix was read.
    pub fn reading(&self) -> &Reading {
        &self.state.reading
    }
}

impl State {
    fn next_graph(&mut self, lines: &mut AnyLines, graph: &mut Graph) -> Result<bool> {
        match self.next(lines, None, graph)? {
            None => return Ok(false),
            Some(Item::Graph { first_side: None }) if self.options.bipartite => {
                convert::check_bipartite(graph, &self.budget).map_err(|error| self.placed(error))?;
            }
            Some(Item::Graph { .. }) => {}
            Some(Item::Matrix(matrix)) => {
                let converted = lines.watched(|cx| convert::graph_of(&matrix, &self.options, &mut self.reading, cx));
                *graph = converted.map_err(|error| self.placed(error))?;
            }
        }
        self.reading.shape = Shape::Graph { vertices: graph.vertex_count(), edges: graph.edges().len() };
        Ok(true)
    }

    fn next_matrix(&mut self, lines: &mut AnyLines, purpose: Purpose) -> Result<Option<Matrix>> {
        let mut graph = Graph::default();
        let Some(item) = self.next(lines, Some(purpose), &mut graph)? else { return Ok(None) };
        let Self { options, reading, .. } = self;
        let matrix = lines.watched(|cx| match item {
            Item::Graph { first_side } => convert::matrix_of(&graph, first_side, purpose, options, reading, cx),
            Item::Matrix(matrix) => convert::matrix_for(matrix, purpose, options, reading, cx),
        });
        let matrix = matrix.map_err(|error| self.placed(error))?;
        self.reading.shape =
            Shape::Matrix { rows: matrix.rows(), columns: matrix.columns(), entries: matrix.entries().len() };
        Ok(Some(matrix))
    }

    /// The next item. `purpose` is `None` when a graph is wanted.
    #[inline]
    fn next(&mut self, lines: &mut AnyLines, purpose: Option<Purpose>, graph: &mut Graph) -> Result<Option<Item>> {
        let Self { options, budget, reading, stage, stream } = self;
        let fresh = matches!(stage, Stage::Fresh);
        let family = match stage {
            Stage::Fresh => detect(lines, options, reading)?,
            Stage::Open(family) => *family,
            Stage::Done => return Ok(None),
            Stage::Failed(error) => return Err(error.clone()),
        };
        // The notes of the last item stand until there is another.
        let old_notes = if fresh { 0 } else { reading.notes.len() };
        *stage = Stage::Open(family);
        let item = match family {
            Family::Graph6 => {
                stream.read(lines, budget, options, graph, reading)?.then_some(Item::Graph { first_side: None })
            }
            Family::Dimacs => dimacs::read(lines, options, reading)?.map(|read| {
                *graph = read;
                Item::Graph { first_side: None }
            }),
            Family::Market => Some(Item::Matrix(market::read(lines, options, reading)?)),
            Family::Table => Some(table::read(lines, purpose, options, graph, reading)?),
        };
        if item.is_none() || matches!(family, Family::Market | Family::Table) {
            *stage = Stage::Done;
        }
        if fresh {
            if reading.encoding == "UTF-8" {
                reading.encoding = lines.encoding();
            }
            if item.is_none() && family == Family::Dimacs {
                return Err(error!(Input, "the file has no line \"p edge VERTICES EDGES\", and so no graph"));
            }
            check_options(options, reading.format)?;
        }
        if old_notes > 0 && item.is_some() {
            reading.notes.drain(..old_notes);
        }
        Ok(item)
    }

    /// Gives an error about the whole item the line where that starts.
    fn placed(&self, error: Error) -> Error {
        if error.kind() == ErrorKind::Input { error.at_line(self.reading.line) } else { error }
    }

    #[cold]
    fn fail(&mut self, error: Error) -> Error {
        self.stage = Stage::Failed(error.clone());
        error
    }
}

fn check_options(options: &Options, format: Format) -> Result<()> {
    let setting = match format {
        Format::Auto => return Ok(()),
        _ if options.matrix_as.is_some() && !matches!(format, Format::MatrixMarket | Format::Dense) => {
            Setting::MatrixAs
        }
        _ if options.header.is_some() && !matches!(format, Format::EdgeList | Format::Dense) => Setting::Header,
        Format::Graph6 | Format::Dense if options.repeats.is_some() => Setting::Repeats,
        _ => return Ok(()),
    };
    Err(inapplicable(setting, format.title()))
}
