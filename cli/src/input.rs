//! The input file, from bytes to graphs and matrices.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use permatch::read::{self, Purpose, Reader, Source};
use permatch::{BigUint, Error, ErrorKind, Graph, Matrix, Question, RationalGraph, RationalMatrix, Result};
use permatch_host::Input;

use crate::arguments::{Arguments, Subject, Verb};
use crate::budget::Portion;
use crate::cuts;
use crate::{failure, output, watch};

/// The file's name for messages, with control characters escaped.
pub fn name(file: &Path) -> String {
    if file == Path::new("-") {
        return "standard input".to_owned();
    }
    let escaped = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.to_string() };
    file.to_string_lossy().chars().map(escaped).collect()
}

/// A file or standard input, whose reading can be stopped.
pub struct Bytes(Box<dyn Read + Send>);

pub fn open(file: &Path) -> Result<Input<Bytes>> {
    let is_stdin = file == Path::new("-");
    Ok(Input::new(Bytes(if is_stdin {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(file).map_err(unreadable)?)
    })))
}

/// All of a file, if that fits this portion of the working memory.
pub fn read_all(file: &Path, portion: Portion, memory: usize) -> Result<Vec<u8>> {
    let (mut input, mut all, mut buffer) = (open(file)?, Vec::new(), [0; 1 << 13]);
    while let length @ 1.. = input.read(&mut buffer)? {
        if all.len() + length > portion.of(memory) {
            return Err(over_budget("the files are", portion, memory.saturating_mul(2)));
        }
        all.try_reserve(length)?;
        all.extend_from_slice(&buffer[..length]);
    }
    Ok(all)
}

fn over_budget(subject: &str, portion: Portion, bytes: usize) -> Error {
    let message = format!("{subject} over the memory limit; try at least --memory {}", portion.sufficient(bytes));
    Error::with_message(ErrorKind::Budget, message)
}

fn unreadable(cause: io::Error) -> Error {
    Error::with_message(ErrorKind::Io, format!("cannot read it: {cause}"))
}

impl Source for Bytes {
    fn poll(&mut self) -> Result<()> {
        watch::check()
    }

    fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        loop {
            watch::check()?;
            match self.0.read(buffer) {
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                read => return read.map_err(unreadable),
            }
        }
    }
}

/// One graph, matrix or distribution of the input. It is refilled, so that a stream allocates nothing.
#[derive(Default)]
pub struct Item {
    pub graph: Graph,
    matrix: Matrix,
    /// In their place, for the verbs that take any exact value.
    rational_graph: RationalGraph,
    rational_matrix: RationalMatrix,
    counts: Vec<BigUint>,
    length: usize,
    /// Its place among the items, from 0.
    pub number: u64,
    /// The line where it starts.
    pub line: u64,
    /// How it was read and the notes on that, if they will be printed.
    pub reading: String,
    pub notes: Vec<String>,
}

impl Item {
    pub fn question(&self, subject: Subject, is_sharded: bool) -> Question<'_> {
        match subject {
            Subject::Count => Question::RationalCount(&self.rational_graph),
            Subject::Permanent => Question::RationalPermanent(&self.rational_matrix),
            Subject::Hafnian => Question::RationalHafnian(&self.rational_matrix),
            Subject::Cuts => cuts::question(&self.graph, false, is_sharded),
            Subject::Partitions => cuts::question(&self.graph, true, is_sharded),
            Subject::Cycles => Question::Cycles(&self.graph),
            Subject::Weights => Question::Weights(&self.matrix),
            Subject::DualWeights => Question::DualWeights(&self.matrix),
            Subject::MacWilliams => Question::MacWilliams(&self.counts, self.length),
        }
    }

    pub fn bytes(&self) -> usize {
        let rational = self.rational_graph.memory() + self.rational_matrix.memory();
        size_of_val(self.graph.edges()) + size_of_val(self.matrix.entries()) + size_of_val(&*self.counts) + rational
    }
}

enum Content {
    Graphs(Reader<Input<Bytes>>),
    Matrices(Reader<Input<Bytes>>, Purpose),
    /// Until it is taken.
    Distribution(Option<Vec<BigUint>>, usize),
}

pub struct Items {
    content: Content,
    name: String,
    rational: bool,
    described: bool,
    taken: u64,
}

impl Items {
    pub fn open(arguments: &Arguments, file: &Path, subject: Subject, memory: usize) -> Result<Self> {
        let (bytes, options) = (open(file)?, arguments.reading.options(file, memory));
        let content = match (arguments.verb.length(), subject) {
            (Some(length), _) => {
                let counts = spread(read::distribution(bytes, &options)?, length, memory)?;
                Content::Distribution(Some(counts), usize::try_from(length).unwrap_or(usize::MAX))
            }
            (_, Subject::Permanent) => Content::Matrices(Reader::new(bytes, &options), Purpose::Permanent),
            (_, Subject::Hafnian) => Content::Matrices(Reader::new(bytes, &options), Purpose::Hafnian),
            (_, Subject::Weights | Subject::DualWeights) => {
                Content::Matrices(Reader::new(bytes, &options), Purpose::Generator)
            }
            _ => Content::Graphs(Reader::new(bytes, &options)),
        };
        let described = arguments.json || matches!(arguments.verb, Verb::Explain { .. });
        Ok(Self { content, name: name(file), rational: arguments.verb.takes_rationals(), described, taken: 0 })
    }

    /// Refills `item`, or returns false at the end. The reader's notes go to stderr.
    pub fn next(&mut self, item: &mut Item) -> Result<bool> {
        let (found, reader) = match &mut self.content {
            Content::Graphs(reader) if self.rational => (reader.next_rational_graph(&mut item.rational_graph)?, reader),
            Content::Matrices(reader, purpose) if self.rational => {
                (reader.next_rational_matrix(*purpose)?.map(|matrix| item.rational_matrix = matrix).is_some(), reader)
            }
            Content::Graphs(reader) => (reader.next_graph(&mut item.graph)?, reader),
            Content::Matrices(reader, purpose) => {
                (reader.next_matrix(*purpose)?.map(|matrix| item.matrix = matrix).is_some(), reader)
            }
            Content::Distribution(counts, length) => {
                (item.length, item.line, item.reading) = (*length, 1, "a weight distribution".to_owned());
                return Ok(counts.take().map(|counts| item.counts = counts).is_some());
            }
        };
        if found {
            let reading = reader.reading();
            (item.number, item.line) = (self.taken, reading.line());
            let notes = reading.warnings().iter().map(|note| failure::worded(note, Portion::WHOLE));
            if self.described {
                (item.reading, item.notes) = (reading.to_string(), notes.clone().collect());
            }
            if self.taken == 0 && reading.is_inferred() {
                output::inform(&format!("{}: read as {reading}", self.name));
            }
            notes.for_each(|note| output::note(&format!("{}: note: {note}", self.name)));
            if self.taken == 0 {
                // Nothing prints them, and the solver has a use for their memory.
                drop(reader.take_names());
            }
            self.taken += 1;
        }
        Ok(found)
    }

    /// How many items have been read.
    pub fn taken(&self) -> u64 {
        self.taken
    }

    /// Whether the next item of a stream will not have to be waited for.
    pub fn has_more_at_hand(&self) -> bool {
        matches!(&self.content, Content::Graphs(reader) | Content::Matrices(reader, _) if reader.has_more_at_hand())
    }
}

/// The count of each weight, from the weights that occur.
fn spread(lines: Vec<(u64, BigUint)>, length: u64, memory: usize) -> Result<Vec<BigUint>> {
    let mut counts = Vec::new();
    for (weight, count) in lines.into_iter().filter(|(_, count)| *count != BigUint::ZERO) {
        if weight > length {
            return Err(Error::with_message(ErrorKind::Input, format!("weight {weight} is beyond --length {length}")));
        }
        if weight >= (memory / size_of::<BigUint>()) as u64 {
            let bytes =
                usize::try_from(weight).unwrap_or(usize::MAX).saturating_add(1).saturating_mul(size_of::<BigUint>());
            return Err(over_budget(&format!("weight {weight} is"), Portion::WHOLE, bytes.saturating_mul(2)));
        }
        counts.try_reserve(weight as usize + 1 - counts.len())?;
        counts.resize(weight as usize, BigUint::ZERO);
        counts.push(count);
    }
    Ok(counts)
}
