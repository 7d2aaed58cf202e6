//! A source as numbered lines, ended by LF, CRLF or CR. The source is asked for more only when no whole line is left.

use super::Source;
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
            request: Decoder::ROOM,
            decoder: Decoder::new(),
            budget,
            source,
        }
    }
}

impl AnyLines<'_> {
    #[inline]
    pub(super) fn next(&mut self) -> Result<Option<Line<'_>>> {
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
        Ok(Some(Line { text: trim(&self.buffer[offset..offset + length]), number: lines + 1 }))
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

    /// The whole file, which leaves no lines to read. Only before `release`.
    pub(super) fn take_all(&mut self) -> Result<Table<u8>> {
        while self.next()?.is_some() {}
        let mut text = core::mem::replace(&mut self.buffer, Table::new(&self.budget));
        text.truncate(core::mem::take(&mut self.end));
        self.position.offset = 0;
        Ok(text)
    }

    /// Runs work that reads nothing, letting the source stop it.
    pub(super) fn watched<T>(&mut self, work: impl FnOnce(&mut Context) -> Result<T>) -> Result<T> {
        work(&mut Context::new(self.budget.clone(), Isa::best(), &mut |_| self.source.poll()))
    }

    pub(super) fn budget(&self) -> &Budget {
        &self.budget
    }

    pub(super) fn encoding(&self) -> &'static str {
        self.decoder.name()
    }
}
