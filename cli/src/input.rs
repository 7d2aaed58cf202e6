//! The input file, from bytes to graphs and matrices.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use flate2::read::MultiGzDecoder;
use permatch::read::{self, Purpose, Reader, Source};
use permatch::{BigUint, Error, ErrorKind, Graph, Matrix, Question, Result};

use crate::arguments::{Arguments, Subject, Verb};
use crate::budget::Portion;
use crate::{output, watch};

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

/// The file's name for messages, with control characters escaped.
pub fn name(file: &Path) -> String {
    if file == Path::new("-") {
        return "standard input".to_owned();
    }
    let escaped = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.to_string() };
    file.to_string_lossy().chars().map(escaped).collect()
}

/// A file or standard input, unpacked if it starts as gzip does.
pub struct Bytes {
    reader: Box<dyn Read + Send>,
    /// The line feeds handed out so far.
    lines: Arc<AtomicU64>,
}

impl Bytes {
    pub fn open(file: &Path) -> Result<Self> {
        let mut reader: Box<dyn Read + Send> = if file == Path::new("-") {
            Box::new(io::stdin())
        } else {
            Box::new(File::open(file).map_err(unreadable)?)
        };
        let mut start = Vec::new();
        reader.by_ref().take(GZIP_MAGIC.len() as u64).read_to_end(&mut start).map_err(unreadable)?;
        let packed = start == GZIP_MAGIC;
        let whole = io::Cursor::new(start).chain(reader);
        Ok(Self {
            reader: if packed { Box::new(MultiGzDecoder::new(whole)) } else { Box::new(whole) },
            lines: Arc::default(),
        })
    }

    /// All of it, if that fits this portion of the working memory.
    pub fn read_all(self, portion: Portion, memory: usize) -> Result<Vec<u8>> {
        let (mut all, limit) = (Vec::new(), portion.of(memory));
        self.reader.take((limit as u64).saturating_add(1)).read_to_end(&mut all).map_err(unreadable)?;
        if all.len() > limit {
            return Err(over_budget("the files are", portion, memory.saturating_mul(2)));
        }
        Ok(all)
    }
}

fn over_budget(subject: &str, portion: Portion, bytes: usize) -> Error {
    let message = format!("{subject} over the memory limit; try at least --memory {}", portion.sufficient(bytes));
    Error::with_message(ErrorKind::Budget, message)
}

fn unreadable(cause: io::Error) -> Error {
    use io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
    match cause.kind() {
        InvalidData | InvalidInput | UnexpectedEof if cause.raw_os_error().is_none() => Error::with_message(
            ErrorKind::Input,
            format!("the gzip data is damaged or cut short ({cause}); copy it again"),
        ),
        _ => Error::with_message(ErrorKind::Io, format!("cannot read it: {cause}")),
    }
}

impl Source for Bytes {
    fn poll(&mut self) -> Result<()> {
        watch::check()
    }

    fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        loop {
            watch::check()?;
            match self.reader.read(buffer) {
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => return Err(unreadable(cause)),
                Ok(length) => {
                    self.lines
                        .fetch_add(buffer[..length].iter().filter(|&&byte| byte == b'\n').count() as u64, Relaxed);
                    return Ok(length);
                }
            }
        }
    }
}

/// One graph, matrix or distribution of the input. It is refilled, so that a stream allocates nothing.
#[derive(Default)]
pub struct Item {
    pub graph: Graph,
    matrix: Matrix,
    counts: Vec<BigUint>,
    length: usize,
    /// Its place among the items, from 0.
    pub number: u64,
    /// The line where it starts.
    pub line: u64,
    /// How it was read, if that will be printed.
    pub reading: String,
}

impl Item {
    pub fn question(&self, subject: Subject) -> Question<'_> {
        match subject {
            Subject::Count => Question::Count(&self.graph),
            Subject::Permanent => Question::Permanent(&self.matrix),
            Subject::Hafnian => Question::Hafnian(&self.matrix),
            Subject::Cuts => Question::Cuts(&self.graph),
            Subject::Partitions => Question::Partitions(&self.graph),
            Subject::Cycles => Question::Cycles(&self.graph),
            Subject::Weights => Question::Weights(&self.matrix),
            Subject::DualWeights => Question::DualWeights(&self.matrix),
            Subject::MacWilliams => Question::MacWilliams(&self.counts, self.length),
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.graph.edges()) + size_of_val(self.matrix.entries()) + size_of_val(&*self.counts)
    }
}

enum Content {
    Graphs(Reader<Bytes>),
    Matrices(Reader<Bytes>, Purpose),
    /// Until it is taken.
    Distribution(Option<Vec<BigUint>>, usize),
}

pub struct Items {
    content: Content,
    name: String,
    lines: Arc<AtomicU64>,
    described: bool,
    taken: u64,
    line: u64,
}

impl Items {
    pub fn open(arguments: &Arguments, file: &Path, subject: Subject, memory: usize) -> Result<Self> {
        let (bytes, options) = (Bytes::open(file)?, arguments.reading.options(file, memory));
        let lines = bytes.lines.clone();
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
        Ok(Self { content, name: name(file), lines, described, taken: 0, line: 0 })
    }

    /// Refills `item`, or returns false at the end. The reader's notes go to stderr.
    pub fn next(&mut self, item: &mut Item) -> Result<bool> {
        let (found, reading) = match &mut self.content {
            Content::Graphs(reader) => (reader.next_graph(&mut item.graph)?, reader.reading()),
            Content::Matrices(reader, purpose) => {
                (reader.next_matrix(*purpose)?.map(|matrix| item.matrix = matrix).is_some(), reader.reading())
            }
            Content::Distribution(counts, length) => {
                (item.length, item.line, item.reading) = (*length, 1, "a weight distribution".to_owned());
                return Ok(counts.take().map(|counts| item.counts = counts).is_some());
            }
        };
        if found {
            self.line = reading.line();
            (item.number, item.line) = (self.taken, self.line);
            self.taken += 1;
            if self.described {
                item.reading = reading.to_string();
            }
            for note in reading.notes() {
                output::note(&format!("{}: note: {note}", self.name));
            }
        }
        Ok(found)
    }

    /// How many items have been read.
    pub fn taken(&self) -> u64 {
        self.taken
    }

    /// Whether another line has arrived, so that the next item of a stream will not have to be waited for.
    pub fn has_more_at_hand(&self) -> bool {
        self.lines.load(Relaxed) > self.line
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
