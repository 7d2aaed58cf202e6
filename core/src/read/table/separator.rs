//! Which separator a table uses: the one that splits the most of its first rows.

use super::cell::{Cell, Numerals};
use super::rows::{Row, Rows, closing_quote};
use crate::context::Context;
use crate::read::literals::group_length;
use crate::read::text::words;
use crate::{ErrorKind, Result};

/// How many rows are looked at: enough to outnumber any title.
const SAMPLE: usize = 80;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Separator {
    /// Any run of spaces and tabs.
    Blanks,
    /// This byte, so that a field may be empty or hold spaces.
    Byte(u8),
}

/// How a line uses a byte, outside quotes, brackets and comments.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    Never,
    /// As a comma between digits where blanks also split the line, as in `a b 2,5`.
    InNumber,
    /// Before a space, as prose does too.
    BeforeSpace,
    AsSeparator,
}

impl Separator {
    pub(super) fn of(text: &[u8], cx: &mut Context) -> Result<Self> {
        let (mut best, mut most) = (Self::Blanks, 0);
        for byte in *b"\t;," {
            let support = support(text, byte, cx)?;
            if support > most {
                (best, most) = (Self::Byte(byte), support);
            }
        }
        Ok(best)
    }

    pub(super) fn byte(self) -> Option<u8> {
        if let Self::Byte(byte) = self { Some(byte) } else { None }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Blanks => "blanks",
            Self::Byte(b'\t') => "tabs",
            Self::Byte(b';') => "semicolons",
            Self::Byte(_) => "commas",
        }
    }
}

/// How many of the first rows `byte` splits, or 0 if it is not their separator.
fn support(text: &[u8], byte: u8, cx: &mut Context) -> Result<usize> {
    let (mut rows, mut row) = (Rows::new(text, Separator::Byte(byte)), Row::new(cx));
    let (mut seen, mut split, mut last, mut best) = (0, 0, Use::Never, Use::Never);
    // Whether a row after the first has it before a space. A title alone proves nothing.
    let mut repeated = false;
    while seen < SAMPLE {
        match rows.next(&mut row, cx) {
            Ok(true) => seen += 1,
            Ok(false) => break,
            // Either the wrong separator, or a fault that is reported once the rows before it have chosen one.
            Err(error) if error.kind() == ErrorKind::Input => break,
            Err(error) => return Err(error),
        }
        let previous = last;
        last = match row.width() {
            1 => Use::Never,
            _ if row.get(0).is_empty() || row.text.starts_with(b"\"") => Use::AsSeparator,
            _ => use_in(row.text, byte),
        };
        split += usize::from(last > Use::Never);
        best = best.max(last);
        repeated |= last.min(previous) == Use::BeforeSpace;
        if byte == b'\t' {
            // Tabs that are mixed with spaces, or follow another separator, are just blanks.
            let spaced = row.fields.iter().any(|field| is_several_numbers(field));
            let mixed = previous > Use::Never && row.span == 1 && row.text.contains(&b' ');
            if last > Use::Never && (spaced || matches!(row.get(0), [.., b',' | b';'])) || mixed {
                return Ok(0);
            }
        }
    }
    let firm = best == Use::AsSeparator || last == Use::BeforeSpace || repeated;
    Ok(if firm && (last > Use::Never || 2 * split > seen) { split } else { 0 })
}

fn use_in(line: &[u8], byte: u8) -> Use {
    let (mut at, mut found, mut blank) = (0, Use::Never, false);
    while let Some(&next) = line.get(at) {
        match next {
            b'(' | b'{' | b'[' => at += group_length(&line[at..]) - 1,
            b'"' => at += closing_quote(&line[at + 1..]).map_or(0, |close| close + 1),
            b' ' if line[at..].starts_with(b" # ") => break,
            _ if next == byte => match line[at.saturating_sub(1)..] {
                [b'0'..=b'9', b',', b'0'..=b'9', ..] => found = found.max(Use::InNumber),
                [_, _, b' ', ..] => found = Use::BeforeSpace,
                _ => return Use::AsSeparator,
            },
            _ => blank |= next.is_ascii_whitespace(),
        }
        at += 1;
    }
    if found == Use::InNumber && !blank { Use::AsSeparator } else { found }
}

/// `1 1/2` is not, since a spreadsheet writes one and a half so.
pub(super) fn is_several_numbers(field: &[u8]) -> bool {
    field.contains(&b' ') && words(field).all(|word| Numerals::Plain.classify(word) == Cell::Number)
}
