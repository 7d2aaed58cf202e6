//! Graphs, matrices and distributions from text, by the command's readers.

use std::cell::Cell;
use std::fmt;

use libc::{c_char, c_int, c_void, size_t};
use permatch::read::{self, Options, Purpose, Reader, Source};
use permatch::{Answer, BigUint, Error, ErrorKind, Host, RationalGraph, RationalMatrix, Result};
use permatch_host::Input;
use triomphe::Arc;

use crate::boundary::{self, array, input_error, required};
use crate::callbacks::{User, Watch};
use crate::failure::{Failure, in_c};
use crate::heap::{self, Lossy, REFUSED, Text, boxed, collected, string};
use crate::plan::*;
use crate::question::answer;
use crate::solver::with_solver;
use crate::status::*;
use crate::{permatch_graph, permatch_matrix, permatch_result, permatch_solver};

/// The longest code that any transform takes.
const MAX_WEIGHT: u64 = 1 << 24;

/// Puts up to `capacity` bytes in `buffer` and their number in `*size`, which is 0 only at the end. Returns 0, or
/// anything else to fail with PERMATCH_IO.
pub type permatch_read_fn =
    Option<unsafe extern "C" fn(user: *mut c_void, capacity: size_t, buffer: *mut c_char, size: *mut size_t) -> c_int>;

/// A stream of graphs or matrices, such as graph6, read in the memory of the largest.
pub struct permatch_reader {
    reader: Reader<Input<Watched<Callback>>>,
    width: Width,
    /// That of the call in progress. Both owners are in this handle, so they change threads together.
    watch: Arc<Cell<Watch>>,
    /// An item was taken from the stream and not delivered, so no later one may be.
    lost: bool,
}

struct Callback {
    read: unsafe extern "C" fn(*mut c_void, size_t, *mut c_char, *mut size_t) -> c_int,
    user: User,
}

impl Source for Callback {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        let mut size = 0;
        // SAFETY: the caller of `permatch_reader_open` vouched for the function and its pointer.
        match unsafe { (self.read)(self.user.0, buffer.len(), buffer.as_mut_ptr().cast(), &mut size) } {
            0 if size <= buffer.len() => Ok(size),
            0 => Err(input_error!("the read callback claims {size} bytes in a buffer of {}", buffer.len())),
            code => Err(heap::error(ErrorKind::Io, format_args!("the read callback failed with {code}"))),
        }
    }
}

/// A source that the timeout and the progress callback can stop.
struct Watched<S>(S, Arc<Cell<Watch>>);

impl<S: Source> Source for Watched<S> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        self.poll()?;
        self.0.read(buffer)
    }

    fn poll(&mut self) -> Result<()> {
        Watch::poll(&self.1, None)
    }
}

fn purpose(question: permatch_question) -> Result<Purpose> {
    match question {
        PERMATCH_QUESTION_PERMANENT => Ok(Purpose::Permanent),
        PERMATCH_QUESTION_HAFNIAN => Ok(Purpose::Hafnian),
        PERMATCH_QUESTION_CODE_WEIGHTS | PERMATCH_QUESTION_DUAL_WEIGHTS => Ok(Purpose::Generator),
        _ => Err(input_error!("there is no question {question} of a matrix")),
    }
}

/// Which values are read. A program that has not asked for more than 64-bit integers cannot be expected to look for
/// the refusals that others bring.
#[derive(Clone, Copy)]
enum Width {
    Integers,
    Rationals,
}

impl Width {
    #[inline]
    fn next_graph<S: Source>(self, reader: &mut Reader<S>, graph: &mut RationalGraph) -> Result<bool> {
        match self {
            Self::Integers => reader.next_graph(graph.reset_to_integers(0)?),
            Self::Rationals => reader.next_rational_graph(graph),
        }
    }

    fn next_matrix<S: Source>(self, reader: &mut Reader<S>, purpose: Purpose) -> Result<Option<RationalMatrix>> {
        match self {
            Self::Integers => Ok(reader.next_matrix(purpose)?.map(RationalMatrix::from)),
            Self::Rationals => reader.next_rational_matrix(purpose),
        }
    }
}

fn parse_options(line: &str) -> Result<(Options, Width)> {
    let mut width = Width::Integers;
    let (mut options, mut words) = (Options::default(), line.split([' ', '\t', '\n', '=']).filter(|w| !w.is_empty()));
    while let Some(option) = words.next() {
        let mut value = || words.next().ok_or_else(|| input_error!("{option} needs a value"));
        match option {
            "--format" => options.format = value()?.parse()?,
            "--as" => options.matrix_as = Some(value()?.parse()?),
            "--bipartite" => options.bipartite = true,
            "--pattern" => options.pattern = true,
            "--repeats" => options.repeats = Some(value()?.parse()?),
            "--directed" | "--undirected" => options.directed = Some(option == "--directed"),
            "--rational" => width = Width::Rationals,
            "--strict" => options.strict = true,
            "--header" | "--index" => match value()? {
                word @ ("yes" | "no") if option == "--header" => options.header = Some(word == "yes"),
                word @ ("yes" | "no") => options.index = Some(word == "yes"),
                word => return Err(input_error!("{option} takes yes or no, not {word:?}")),
            },
            "--extension" => options.file_name = Some(string(format_args!("text.{}", value()?))?),
            _ => return Err(input_error!("there is no reading option {option:?}")),
        }
    }
    Ok((options, width))
}

/// The item of a text that holds exactly one.
fn only<S: Source, T>(reader: &mut Reader<S>, width: Width, first: Option<T>) -> Result<T> {
    let first = first.ok_or_else(|| input_error!("the text holds no graph"))?;
    if width.next_graph(reader, &mut Default::default())? {
        let error = input_error!("a second graph starts here, but one was expected; use a permatch_reader");
        return Err(error.at_line(reader.reading().line()));
    }
    Ok(first)
}

impl permatch_solver {
    /// # Safety
    /// `options` is null, or text that ends in a zero byte.
    unsafe fn open<S: Source>(&self, source: S, options: *const c_char) -> Result<(Watched<S>, Options, Width)> {
        // SAFETY: passed on to the caller.
        let line = string(Lossy(unsafe { boundary::text(options) }.unwrap_or_default()))?;
        let ((mut options, width), host) = (parse_options(&line)?, self.core.host());
        options.memory = self.core.options().memory.unwrap_or_else(|| host.memory());
        Ok((Watched(source, Arc::try_new(host.watch.clone()).map_err(|_| REFUSED)?), options, width))
    }

    fn keep_notes<S: Source>(&mut self, reader: &Reader<S>) -> Result<()> {
        let notes = reader.reading().warnings();
        self.notes = Notes { text: Text::new(Lines(notes))?, each: collected(notes.iter().cloned().map(Ok))? };
        Ok(())
    }
}

/// The notes on the last graph or matrix that a solver read.
#[derive(Default)]
pub(crate) struct Notes {
    text: Text,
    each: Vec<Error>,
}

struct Lines<'a>(&'a [Error]);

impl fmt::Display for Lines<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (0..)
            .zip(self.0)
            .try_for_each(|(index, line)| write!(f, "{}{}", if index > 0 { "\n" } else { "" }, line.worded(in_c)))
    }
}

/// Replaces a graph by the only one in `size` bytes of text, in any format that the command reads. Linear time. A
/// text that could mean two things is PERMATCH_INVALID, and the message names the option that settles it. Some tables
/// are read with a note instead, so show permatch_solver_notes, or pass "--strict".
///
/// `options` is NULL, or the command's reading options in one string, such as "--as adjacency --pattern". In place of
/// a file's name, "--extension csv" hints at the format. Values must be 64-bit integers, unless "--rational" asks for
/// all that permatch_values_add_text takes. See c-examples/stream.c.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_graph_read(
    solver: Option<&mut permatch_solver>,
    graph: Option<&mut permatch_graph>,
    size: size_t,
    text: *const c_char,
    options: *const c_char,
) -> permatch_status {
    with_solver(solver, |solver| {
        let graph = required(graph, "graph")?;
        // SAFETY: the header's rule on pointers.
        let (source, options, width) = unsafe { solver.open(array(text.cast::<u8>(), size, "text")?, options) }?;
        let mut reader = Reader::try_new(Input::new(source), options)?;
        let found = width.next_graph(&mut reader, &mut solver.draft)?;
        only(&mut reader, width, found.then_some(()))?;
        solver.keep_notes(&reader)?;
        solver.publish(graph);
        graph.1 = Some(reader.take_names());
        Ok(())
    })
}

/// The same for a matrix, read as the command would for this question. A graph gives its adjacency matrix, or with
/// "--bipartite" its biadjacency matrix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_matrix_read(
    solver: Option<&mut permatch_solver>,
    matrix: Option<&mut permatch_matrix>,
    question: permatch_question,
    size: size_t,
    text: *const c_char,
    options: *const c_char,
) -> permatch_status {
    with_solver(solver, |solver| {
        let matrix = required(matrix, "matrix")?;
        // SAFETY: the header's rule on pointers.
        let (source, options, width) = unsafe { solver.open(array(text.cast::<u8>(), size, "text")?, options) }?;
        let mut reader = Reader::try_new(Input::new(source), options)?;
        let first = width.next_matrix(&mut reader, purpose(question)?)?;
        let read = only(&mut reader, width, first)?;
        solver.keep_notes(&reader)?;
        *matrix = permatch_matrix(read, Some(reader.take_names()));
        Ok(())
    })
}

/// The same for a distribution, as lines of "WEIGHT COUNT" or as GAP and Magma print it. Weights that are left out
/// have a count of 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_result_read(
    solver: Option<&mut permatch_solver>,
    result: Option<&mut permatch_result>,
    size: size_t,
    text: *const c_char,
    options: *const c_char,
) -> permatch_status {
    answer(solver, result, |solver| {
        // SAFETY: the header's rule on pointers.
        let (source, options, _) = unsafe { solver.open(array(text.cast::<u8>(), size, "text")?, options) }?;
        let lines = read::distribution(Input::new(source), &options)?;
        let (last, limit) = (lines.last().map(|line| line.0), (options.memory / size_of::<BigUint>()) as u64);
        if let Some(last) = last.filter(|&last| last > MAX_WEIGHT.min(limit)) {
            let most = MAX_WEIGHT.min(limit);
            return Err(heap::error(ErrorKind::Limit, format_args!("weight {last} is over the limit of {most}")));
        }
        let (length, mut counts) = (last.map_or(0, |last| last as usize + 1), Vec::new());
        counts.try_reserve_exact(length)?;
        counts.resize(length, BigUint::ZERO);
        lines.into_iter().for_each(|(weight, count)| counts[weight as usize] = count);
        Ok(Answer::Distribution(counts))
    })
}

/// What the user should be told about the last graph or matrix that this solver read, such as that edges listed in
/// both directions were read once: a line for each note, or "". The text lasts until the solver reads another.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_solver_notes(solver: Option<&permatch_solver>) -> *const c_char {
    solver.map_or(c"".as_ptr(), |solver| solver.notes.text.as_ptr())
}

/// Makes note `index` the solver's last failure, so that the permatch_solver_error functions give its line, its
/// remedies and its mentions of settings. It is PERMATCH_END after the last note.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_solver_recall_note(solver: Option<&mut permatch_solver>, index: size_t) -> permatch_status {
    or_end(solver, |solver| Ok(solver.notes.each.get(index).map(|note| solver.failure = Failure::new(note)).is_some()))
}

/// Puts a new reader in `*reader`, with options as for permatch_graph_read and the solver's memory budget. It calls
/// `read` only during the two functions below. See c-examples/stream.c.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_reader_open(
    solver: Option<&mut permatch_solver>,
    read: permatch_read_fn,
    user: *mut c_void,
    options: *const c_char,
    reader: Option<&mut *mut permatch_reader>,
) -> permatch_status {
    with_solver(solver, |solver| {
        let (reader, source) =
            (required(reader, "reader")?, Callback { read: required(read, "read")?, user: User(user) });
        // SAFETY: the header's rule on pointers.
        let (source, options, width) = unsafe { solver.open(source, options) }?;
        let watch = Arc::clone(&source.1);
        let opened =
            permatch_reader { reader: Reader::try_new(Input::new(source), options)?, width, watch, lost: false };
        *reader = Box::into_raw(boxed(opened)?);
        Ok(())
    })
}

impl permatch_reader {
    /// Takes the next item by `next`, and keeps its notes.
    fn advance<T>(
        &mut self,
        solver: &mut permatch_solver,
        next: impl FnOnce(&mut permatch_solver, &mut Reader<Input<Watched<Callback>>>) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        if self.lost {
            return Err(REFUSED);
        }
        self.watch.set(solver.core.host().watch.get());
        let item = next(solver, &mut self.reader)?;
        solver.keep_notes(&self.reader).inspect_err(|_| self.lost = true)?;
        Ok(item)
    }
}

/// Runs a call that says whether it found an item.
fn or_end(
    solver: Option<&mut permatch_solver>,
    call: impl FnOnce(&mut permatch_solver) -> Result<bool>,
) -> permatch_status {
    let mut found = true;
    let status = with_solver(solver, |solver| call(solver).map(|any| found = any));
    if found { status } else { PERMATCH_END }
}

/// Replaces a graph by the next of a stream, or returns PERMATCH_END. A stream that has failed keeps failing.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_reader_next_graph(
    solver: Option<&mut permatch_solver>,
    reader: Option<&mut permatch_reader>,
    graph: Option<&mut permatch_graph>,
) -> permatch_status {
    or_end(solver, |solver| {
        let (reader, graph) = (required(reader, "reader")?, required(graph, "graph")?);
        let width = reader.width;
        let next =
            reader.advance(solver, |solver, reader| Ok(width.next_graph(reader, &mut solver.draft)?.then_some(())))?;
        if next.is_some() {
            solver.publish(graph);
            graph.1 = Some(reader.reader.take_names());
        }
        Ok(next.is_some())
    })
}

/// The same for a matrix, as permatch_matrix_read takes it.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_reader_next_matrix(
    solver: Option<&mut permatch_solver>,
    reader: Option<&mut permatch_reader>,
    question: permatch_question,
    matrix: Option<&mut permatch_matrix>,
) -> permatch_status {
    or_end(solver, |solver| {
        let (reader, matrix) = (required(reader, "reader")?, required(matrix, "matrix")?);
        let width = reader.width;
        let next = reader.advance(solver, |_, reader| width.next_matrix(reader, purpose(question)?))?;
        Ok(next.map(|next| *matrix = permatch_matrix(next, Some(reader.reader.take_names()))).is_some())
    })
}

/// Frees a reader.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_reader_free(reader: Option<Box<permatch_reader>>) {
    drop(reader);
}
