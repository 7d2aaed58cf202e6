//! A source as numbered lines, ended by LF, CRLF or CR. The source is asked for more only when no whole line is left.

use super::Source;
use super::cursor::{Cursor, line_breaks};
use super::encoding::Decoder;
use super::text::trim;
use crate::context::Context;
use crate::lanes::Isa;
use crate::memory::{Budget, Table};
use crate::{ErrorKind, Result};

/// The longest line, in bytes: sparse6 for a hundred million edges fits.
pub(super) const MAX_LINE: usize = 1 << 29;
/// The most that is asked of the source at once. Requests start small and double, so a small file takes little memory.
const MAX_REQUEST: usize = 1 << 16;

/// A line without its ending and the blanks around it.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub text: &'a [u8],
    pub number: u64,
}

#[derive(Clone, Copy, Default)]
struct Position {
    offset: usize,
    lines: u64,
    /// The last line ended in CR, so an LF here belongs to it.
    after_return: bool,
}

/// What the parsers take, so that they are compiled once for all sources.
pub(super) type AnyLines<'a> = Lines<dyn Source + 'a>;

pub(super) struct Lines<S: ?Sized> {
    buffer: Table<u8>,
    /// The text ends here, and the rest of the buffer is room.
    end: usize,
    position: Position,
    /// Where the last line starts.
    previous: Position,
    /// Whether the text is kept from the start of the file.
    holding: bool,
    ended: bool,
    /// All the text is here, and has no NUL.
    whole: bool,
    request: usize,
    decoder: Decoder,
    budget: Budget,
    source: S,
}

impl<S> Lines<S> {
    pub(super) fn new(source: S, budget: Budget) -> Self {
        Self {
            buffer: Table::new(&budget),
            end: 0,
            position: Position::default(),
            previous: Position::default(),
            holding: true,
            ended: false,
            whole: false,
            request: Decoder::ROOM,
            decoder: Decoder::new(),
            budget,
            source,
        }
    }
}

impl<S: ?Sized> Lines<S> {
    /// The bytes that have arrived and are not yet taken.
    #[inline]
    pub(super) fn at_hand(&self) -> &[u8] {
        &self.buffer[self.position.offset..self.end]
    }
}

/// The means to run work that reads nothing, letting the source stop it.
pub(super) struct Watch<'a> {
    budget: &'a Budget,
    source: &'a mut dyn Source,
}

impl Watch<'_> {
    pub(super) fn run<T>(&mut self, work: impl FnOnce(&mut Context) -> Result<T>) -> Result<T> {
        work(&mut Context::new(self.budget.clone(), Isa::best(), &mut |_| self.source.poll()))
    }

    pub(super) fn poll(&mut self) -> Result<()> {
        self.source.poll()
    }
}

impl AnyLines<'_> {
    #[inline]
    pub(super) fn next(&mut self) -> Result<Option<Line<'_>>> {
        Ok(self.next_watched()?.map(|(line, _)| line))
    }

    /// The next line, and a watch for long work on it.
    #[inline]
    pub(super) fn next_watched(&mut self) -> Result<Option<(Line<'_>, Watch<'_>)>> {
        let mut length = 0;
        let ending = loop {
            let Position { offset, after_return, .. } = self.position;
            if after_return && offset < self.end {
                self.position.offset += usize::from(self.buffer[offset] == b'\n');
                self.position.after_return = false;
            }
            let rest = &self.buffer[self.position.offset..self.end];
            let found = memchr::memchr3(b'\n', b'\r', 0, &rest[length..]);
            length = found.map_or(rest.len(), |index| length + index);
            let ending = rest.get(length).copied();
            if ending == Some(0) || length > MAX_LINE {
                return Err(self.refusal(length));
            }
            if ending.is_some() || self.ended {
                break ending;
            }
            self.fill()?;
        };
        if ending.is_none() && length == 0 {
            return Ok(None);
        }
        self.previous = self.position;
        let Position { offset, lines, .. } = self.position;
        self.position = Position {
            offset: offset + length + usize::from(ending.is_some()),
            lines: lines + 1,
            after_return: ending == Some(b'\r'),
        };
        let line = Line { text: trim(&self.buffer[offset..offset + length]), number: lines + 1 };
        Ok(Some((line, Watch { budget: &self.budget, source: &mut self.source })))
    }

    #[cold]
    fn refusal(&self, length: usize) -> crate::Error {
        let error = if length > MAX_LINE {
            error!(Limit, "the line is over the limit of {MAX_LINE} bytes")
        } else {
            error!(Input, "a NUL byte: the file is binary or damaged; save it as plain text")
        };
        error.at_line(self.position.lines + 1)
    }

    fn fill(&mut self) -> Result<()> {
        if !self.holding && self.position.offset > 0 {
            self.buffer.copy_within(self.position.offset..self.end, 0);
            self.end -= core::mem::take(&mut self.position.offset);
        }
        if self.buffer.len() < self.end + self.request {
            self.buffer.resize(self.end + self.request, 0)?;
        }
        let room = &mut self.buffer[self.end..self.end + self.request];
        let count = self.decoder.read(&mut self.source, room).map_err(|error| match error.kind() {
            ErrorKind::Input if self.position.lines > 0 => error.at_line(self.position.lines + 1),
            _ => error,
        })?;
        if 2 * count > self.request && self.budget.available() / 16 > self.request {
            self.request = (2 * self.request).min(MAX_REQUEST);
        }
        self.end += count;
        self.ended = count == 0;
        Ok(())
    }

    /// Makes the line that `next` has just returned the next one again.
    pub(super) fn put_back(&mut self) {
        self.position = self.previous;
    }

    /// Goes back to the first line. Only before `release`.
    pub(super) fn rewind(&mut self) {
        self.position = Position::default();
    }

    /// From here on, lines that have been read are forgotten.
    pub(super) fn release(&mut self) {
        self.holding = false;
    }

    /// Frees the text, at the end of the file.
    pub(super) fn close(&mut self) {
        (self.buffer, self.end, self.position.offset) = (Table::new(&self.budget), 0, 0);
    }

    /// The bytes that have arrived and are not yet taken: at least `count`, unless the file ends first.
    #[inline]
    pub(super) fn peek(&mut self, count: usize) -> Result<&[u8]> {
        while self.at_hand().len() < count && !self.ended {
            self.fill()?;
        }
        Ok(self.at_hand())
    }

    /// Whether the file goes on with these bytes. It waits for no byte after the first that differs.
    pub(super) fn starts_with(&mut self, bytes: &[u8]) -> Result<bool> {
        for length in 1..=bytes.len() {
            if !self.peek(length)?.starts_with(&bytes[..length]) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Takes bytes that have been peeked at.
    pub(super) fn skip(&mut self, count: usize) {
        self.position.offset += count;
    }

    /// Takes the file for bytes in no encoding. Only before any are read.
    pub(super) fn expect_binary(&mut self) {
        self.decoder.pass_through();
    }

    /// Reads to the end of the text, and runs work on it. The lines go on from where that leaves the cursor.
    pub(super) fn with_text<T>(&mut self, work: impl FnOnce(&mut Cursor, &mut Context) -> Result<T>) -> Result<T> {
        let mut checked = if self.whole { self.at_hand().len() } else { 0 };
        while !self.whole {
            let line = |lines: &Self, end| lines.position.lines + 1 + line_breaks(&lines.at_hand()[..end]);
            if let Some(at) = memchr::memchr(0, &self.at_hand()[checked..]) {
                return Err(self.refusal(0).at_line(line(self, checked + at)));
            }
            (checked, self.whole) = (self.at_hand().len(), self.ended);
            if let Err(error) = self.peek(checked + 1) {
                return Err(if error.kind() == ErrorKind::Input { error.at_line(line(self, checked)) } else { error });
            }
        }
        self.with_bytes(work)
    }

    /// The same, for a file that may be binary.
    pub(super) fn with_bytes<T>(&mut self, work: impl FnOnce(&mut Cursor, &mut Context) -> Result<T>) -> Result<T> {
        self.peek(usize::MAX)?;
        let rest = &self.buffer[self.position.offset..self.end];
        let rest = rest.strip_prefix(b"\n").filter(|_| self.position.after_return).unwrap_or(rest);
        let mut cursor = Cursor { rest, line: self.position.lines + 1 };
        let done = work(&mut cursor, &mut Context::new(self.budget.clone(), Isa::best(), &mut |_| self.source.poll()));
        self.position = Position { offset: self.end - cursor.rest.len(), lines: cursor.line - 1, after_return: false };
        done
    }

    pub(super) fn hosted_parser(&self) -> Option<super::hosted::Parser> {
        self.source.hosted_parser()
    }

    /// Runs work that reads nothing, letting the source stop it.
    pub(super) fn watched<T>(&mut self, work: impl FnOnce(&mut Context) -> Result<T>) -> Result<T> {
        Watch { budget: &self.budget, source: &mut self.source }.run(work)
    }

    pub(super) fn budget(&self) -> &Budget {
        &self.budget
    }

    pub(super) fn encoding(&self) -> &'static str {
        self.decoder.name()
    }
}
