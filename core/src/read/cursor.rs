//! A place in a text that is held whole.

use super::lines::Line;
use super::text::{is_remark, trim};

/// It yields the lines from there on. Cloning it is how they are read twice.
#[derive(Clone)]
pub(super) struct Cursor<'a> {
    pub rest: &'a [u8],
    /// The number of the line that `rest` starts on.
    pub line: u64,
}

impl<'a> Cursor<'a> {
    /// The next line with its blanks.
    pub(super) fn untrimmed(&mut self) -> Option<Line<'a>> {
        let (text, rest) = split_line(Some(self.rest).filter(|rest| !rest.is_empty())?);
        (self.rest, self.line) = (rest, self.line + 1);
        Some(Line { text, number: self.line - 1 })
    }

    /// The next line that is neither empty nor a comment.
    pub(super) fn next_data(&mut self) -> Option<Line<'a>> {
        self.find(|line| !is_remark(line.text))
    }

    /// All such lines.
    pub(super) fn data(&self) -> impl Iterator<Item = Line<'a>> + Clone + use<'a> {
        self.clone().filter(|line| !is_remark(line.text))
    }

    /// Takes so many bytes, which do not end between a CR and its LF.
    pub(super) fn take_bytes(&mut self, length: usize) -> &'a [u8] {
        let (taken, rest) = self.rest.split_at(length);
        (self.rest, self.line) = (rest, self.line + line_breaks(taken));
        taken
    }

    /// Passes blanks and line breaks, and what editors leave at the ends of a file.
    pub(super) fn skip_blanks(&mut self) {
        loop {
            match self.rest {
                [b' ' | b'\t' | 0x0C | 0x1A, rest @ ..] | [0xEF, 0xBB, 0xBF, rest @ ..] => self.rest = rest,
                [b'\r', b'\n', rest @ ..] | [b'\n' | b'\r', rest @ ..] => {
                    (self.rest, self.line) = (rest, self.line + 1)
                }
                _ => return,
            }
        }
    }
}

impl<'a> Iterator for Cursor<'a> {
    type Item = Line<'a>;

    #[inline]
    fn next(&mut self) -> Option<Line<'a>> {
        self.untrimmed().map(|line| Line { text: trim(line.text), ..line })
    }
}

/// The first line of a text, untrimmed, and what follows its line break.
#[inline]
pub(super) fn split_line(text: &[u8]) -> (&[u8], &[u8]) {
    let (line, rest) = text.split_at(memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len()));
    (line, rest.strip_prefix(b"\r\n").or(rest.get(1..)).unwrap_or(rest))
}

pub(super) fn line_breaks(text: &[u8]) -> u64 {
    let ends_line = |&at: &usize| text[at] == b'\n' || text.get(at + 1) != Some(&b'\n');
    memchr::memchr2_iter(b'\n', b'\r', text).filter(ends_line).count() as u64
}
