//! Matrices as programs print them: nested, as `[[1 2] [3 4]]` and `{{1, 2}, {3, 4}}`; with semicolons, as
//! `[1, 2; 3, 4]`; or a bracketed row to a line. A name, an `=` and a call such as `array(...)` may surround them.
//! GAP's bits are `0*Z(2)` and `Z(2)^0`, and Magma, Sage and Maple may give a ring and the sizes first.

use crate::context::Context;
use crate::read::Format;
use crate::read::cursor::{Cursor, split_line};
use crate::read::entries::Entries;
use crate::read::job::{Item, Job};
use crate::read::literals::group_length;
use crate::read::number::unsigned;
use crate::read::options::inapplicable;
use crate::read::table::{Cell, MAX_TITLE, classify};
use crate::read::text::{Quoted, after, is_one_of, is_remark, trim, words};
use crate::{Error, Graph, Result, Setting};

const MAX_NESTING: usize = 64;

/// Where a matrix in brackets starts.
pub(in crate::read) struct Start<'a> {
    /// From its first bracket to the end of the file.
    text: &'a [u8],
    line: u64,
    calls: Calls,
}

/// The calls around a matrix.
#[derive(Clone, Copy, Default)]
struct Calls {
    open: usize,
    /// The rows and the columns, if they are arguments.
    size: Option<[u64; 2]>,
    /// It has a ring or sizes, so its rows are not edges.
    of_matrix: bool,
}

/// The start of the matrix, if the file is in this notation.
pub(in crate::read) fn find<'a>(text: &Cursor<'a>) -> Option<Start<'a>> {
    let (mut rest, mut seen, mut first_bracket) = (text.rest, 0, None);
    for number in 1.. {
        let (line, next) = split_line(rest);
        let trimmed = trim(line);
        // PARI numbers its results as `%1 = `.
        let result = matches!(trimmed, [b'%', b'0'..=b'9', ..]) && words(trimmed).nth(1) == Some(b"=");
        if result || !is_remark(trimmed) {
            if let Some((at, calls)) = opening(line).filter(|_| !is_code_title(trimmed)) {
                let start = Start { text: &rest[at..], line: number, calls };
                if holds_numbers(start.text, &line[at..], calls.open) {
                    // A row above that does not start with a number is a damaged row, not a title.
                    return Some(first_bracket.unwrap_or(start));
                }
                first_bracket = first_bracket.or(matches!(trimmed, [b'[' | b'{', ..]).then_some(start));
            }
            seen += 1;
            if seen > MAX_TITLE || words(trimmed).next().is_some_and(|word| classify(word) == Cell::Number) {
                break;
            }
        }
        if next.is_empty() {
            break;
        }
        rest = next;
    }
    None
}

/// Whether the line is like Magma's `[7, 4, 3] Linear Code over GF(2)`.
fn is_code_title(line: &[u8]) -> bool {
    line.ends_with(b" over GF(2)") && line.starts_with(b"[")
}

/// The offset of the first bracket after any `name =` and `call(`, and those calls.
fn opening(line: &[u8]) -> Option<(usize, Calls)> {
    let head = &line[..line.len().min(80)];
    let first_round = head.iter().position(|byte| b"({".contains(byte)).unwrap_or(head.len());
    // `Out[1]=` has a bracket before its sign, and `dtype=int` a sign after the matrix.
    let named = head[..first_round].iter().position(|byte| b"=:".contains(byte)).filter(|&sign| {
        head[..sign].iter().filter(|byte| b"[]".contains(byte)).count() % 2 == 0 && trim(head).first() != Some(&b'[')
    });
    let mut at = named.map_or(if line.starts_with(b"\xEF\xBB\xBF") { 3 } else { 0 }, |sign| sign + 1);
    let mut calls = Calls::default();
    loop {
        at += line[at..].iter().take_while(|byte| b" \t=".contains(byte)).count();
        let name = line[at..].iter().take_while(|byte| byte.is_ascii_alphabetic() || b"._".contains(byte)).count();
        let callee = line[at..at + name].rsplit(|&byte| byte == b'.').next().unwrap_or_default();
        match line.get(at + name)? {
            b'[' | b'{' | b'(' if name == 0 => return Some((at, calls)),
            // PARI writes a 1 x 1 matrix as `Mat(5)`.
            b'(' if callee == b"Mat" && line.get(at + name + 1) != Some(&b'[') => {
                return Some((at + name, Calls { open: calls.open + 1, ..calls }));
            }
            b'(' | b'[' if is_one_of(callee, "array asarray matrix mat tensor matrixform") => calls.open += 1,
            _ => return None,
        }
        at += name + 1;
        if callee.eq_ignore_ascii_case(b"matrix") {
            at += leading_arguments(&line[at..], &mut calls);
        }
    }
}

/// Takes the ring and the sizes before the entries, as in `Matrix(GF(2), 2, 3, [`. Returns their length.
fn leading_arguments(text: &[u8], calls: &mut Calls) -> usize {
    let mut arguments = text.split_inclusive(|&byte| byte == b',').peekable();
    let mut length = 0;
    let mut take = |wanted: &dyn Fn(&[u8]) -> bool| {
        let argument =
            arguments.next_if(|argument| argument.strip_suffix(b",").is_some_and(|bare| wanted(trim(bare))))?;
        length += argument.len();
        Some(trim(&argument[..argument.len() - 1]))
    };
    take(&|ring| {
        is_one_of(ring, "zz qq z gf(2) integers integers() integerring() rationals rationals() rationalfield()")
    });
    let [rows, columns] = [(); 2].map(|()| take(&|size| unsigned(size).is_some()).and_then(unsigned));
    (calls.size, calls.of_matrix) = (rows.map(|rows| [rows, columns.unwrap_or(rows)]), length > 0);
    length
}

/// Whether the brackets that start `text`, whose first line is `line`, hold a matrix rather than a name or a title.
fn holds_numbers(text: &[u8], line: &[u8], calls: usize) -> bool {
    let depth = text.iter().take_while(|byte| b"[{( \t\r\n".contains(byte)).count();
    let token = &text[depth..][..token_length(&text[depth..])];
    let (group, after) = line.split_at(group_length(line));
    let alone = matches!(trim(after), [] | b";");
    let numeric = matches!(classify(token), Cell::Number | Cell::Odd)
        || token.starts_with(b"np.")
        || token.starts_with(b"Z(")
        || is_exact_call(token)
        || token == b"I" && depth > 1 && line[0] == b'{'
        || matches!(text[depth..], [] | [b']' | b'}' | b';', ..]);
    // Tuples are also the names of vertices, and R labels its rows as `[1,]`.
    numeric && (calls > 0 || if line[0] == b'(' { alone && depth > 1 } else { alone || !group.ends_with(b",]") })
}

/// Whether the text starts as Python's and SymPy's exact numbers do.
fn is_exact_call(text: &[u8]) -> bool {
    ["Fraction(", "Decimal(", "Rational("].iter().any(|call| text.starts_with(call.as_bytes()))
}

fn token_length(text: &[u8]) -> usize {
    if is_exact_call(text) {
        return memchr::memchr3(b')', b'\n', b'\r', text).map_or(text.len(), |at| at + usize::from(text[at] == b')'));
    }
    let length = text.iter().take_while(|byte| !b"[]{}(),; \t\r\n".contains(byte)).count();
    if (text.starts_with(b"np.") || matches!(&text[..length], b"Z" | b"0*Z")) && text.get(length) == Some(&b'(') {
        let call = length + group_length(split_line(&text[length..][..(text.len() - length).min(80)]).0);
        call + text[call..].iter().take_while(|byte| b"^0123456789".contains(byte)).count()
    } else {
        length
    }
}

struct Parser<'a> {
    rest: &'a [u8],
    line: u64,
    entries: Entries,
    /// The length of a row, where a call states it for a flat list.
    columns: Option<u64>,
}

pub(in crate::read) fn read(start: Start, graph: &mut Graph, job: &mut Job, cx: &mut Context) -> Result<Item> {
    (job.reading.format, job.reading.line) = (Format::Dense, start.line);
    job.reading.layout.push("brackets");
    for (setting, told) in [(Setting::Header, job.options.header), (Setting::Index, job.options.index)] {
        told.map_or(Ok(()), |_| Err(inapplicable(setting, "a matrix in brackets")))?;
    }
    let Start { text, line, calls } = start;
    let mut parser =
        Parser { rest: text, line, entries: Entries::new(job, cx), columns: calls.size.map(|size| size[1]) };
    // Lists of Python and their like have commas, and every digit. NumPy, PyTorch and Mathematica round.
    parser.entries.values.is_display = calls.open > 0 || text[0] == b'{' || !text.contains(&b',');
    parser.matrix(calls.open, cx).map_err(|error| error.or_at_line(parser.line))?;
    if let Some([rows, columns]) = calls.size.filter(|&size| size != parser.entries.shape()) {
        return Err(
            error!(Input, "the call states {rows} x {columns}, but has other entries; correct it").at_line(line)
        );
    }
    match calls.of_matrix {
        true if job.options.format != Format::EdgeList => parser.entries.into_matrix(job).map(Item::Matrix),
        _ => parser.entries.into_item(graph, job, cx),
    }
}

impl Parser<'_> {
    fn matrix(&mut self, calls: usize, cx: &mut Context) -> Result<()> {
        let opening = self.rest.iter().take_while(|byte| b"[{( \t\r\n".contains(byte));
        match opening.filter(|byte| !byte.is_ascii_whitespace()).take(MAX_NESTING + 1).count() {
            1 => self.flat(cx)?,
            2 => self.nested(cx)?,
            ..=MAX_NESTING => return Err(error!(Input, "the brackets nest more than two deep; give one matrix")),
            _ => return Err(error!(Limit, "the brackets nest deeper than the limit of {MAX_NESTING}")),
        }
        // GAP makes bits of integers so.
        self.peek();
        let in_bits = ["*Z(2)^0", "* Z(2)^0", "*Z(2)", "* Z(2)", "*One(GF(2))", "* One(GF(2))"];
        self.rest = in_bits.iter().find_map(|factor| after(self.rest, factor)).unwrap_or(self.rest);
        // Further arguments, such as `dtype=int64`, and the ends of the calls.
        for _ in 0..calls {
            while let Some(next) = self.peek().filter(|next| !b")]".contains(next)) {
                let argument = self.rest.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
                if argument > 0 && self.rest.get(argument) == Some(&b'=') {
                    let value = &self.rest[argument + 1..];
                    let length =
                        if value.starts_with(b"(") { group_length(split_line(value).0) } else { token_length(value) };
                    self.advance(argument + 1 + length);
                } else if next == b',' {
                    self.advance(1);
                } else {
                    return Err(self.unexpected("a closing bracket"));
                }
            }
            self.advance(self.rest.len().min(1));
        }
        while self.peek() == Some(b';') {
            self.advance(1);
        }
        self.peek().map_or(Ok(()), |_| Err(self.unexpected("the end of the file; give one matrix to a file")))
    }

    fn nested(&mut self, cx: &mut Context) -> Result<()> {
        let close = self.open();
        loop {
            match self.peek() {
                Some(b'[' | b'{' | b'(') => {
                    let close = self.open();
                    self.row(close, false, cx)?;
                    self.expect(close)?;
                    if self.peek() == Some(b',') {
                        self.advance(1);
                    }
                }
                _ => return self.expect(close),
            }
        }
    }

    /// Rows end at semicolons, or if there are none, at the ends of lines.
    fn flat(&mut self, cx: &mut Context) -> Result<()> {
        loop {
            let (close, start) = (self.open(), self.line);
            let by_line = self.columns.is_none() && !self.has_semicolon_before(close);
            while self.peek() != Some(close) {
                if self.peek() != Some(b';') {
                    self.row(close, by_line, cx)?;
                }
                if self.peek() == Some(b';') {
                    self.advance(1);
                }
            }
            self.advance(1);
            self.rest = self.rest.strip_prefix(b",").unwrap_or(self.rest);
            let line = self.line;
            // After a whole matrix, another bracket starts a second one.
            if self.peek() != Some(b'[') || self.line == line || line > start || !by_line {
                return Ok(());
            }
        }
    }

    fn has_semicolon_before(&self, close: u8) -> bool {
        let mut rest = self.rest;
        while let Some(at) = rest.iter().position(|byte| [close, b';', b'#', b'%'].contains(byte)) {
            match rest[at] {
                b'#' | b'%' => rest = split_line(&rest[at..]).1,
                found => return found == b';',
            }
        }
        false
    }

    fn row(&mut self, close: u8, by_line: bool, cx: &mut Context) -> Result<()> {
        self.peek();
        let line = self.line;
        while self.peek().is_none_or(|next| next != close && next != b';') && !(by_line && self.line > line) {
            let token = &self.rest[..token_length(self.rest)];
            if token.is_empty() {
                return Err(self.unexpected("a number or a closing bracket"));
            }
            cx.tick(30)?;
            if self.columns == Some(self.entries.in_row() as u64) {
                self.entries.end_row(line)?;
            }
            self.entries.literal(trim(token), self.line, cx)?;
            self.advance(token.len());
            if self.peek() == Some(b',') {
                self.advance(1);
            }
        }
        self.entries.end_row(line)
    }

    /// Takes an opening bracket, and returns the one that closes it.
    fn open(&mut self) -> u8 {
        let close = if self.rest[0] == b'(' { b')' } else { self.rest[0] + 2 };
        self.advance(1);
        close
    }

    fn expect(&mut self, close: u8) -> Result<()> {
        if self.peek() != Some(close) {
            return Err(self.unexpected("a closing bracket"));
        }
        self.advance(1);
        Ok(())
    }

    /// The next byte that is neither a blank nor in a comment.
    fn peek(&mut self) -> Option<u8> {
        loop {
            match self.rest {
                [b' ' | b'\t' | 0x1A, ..] | [b'\r', b'\n', ..] => self.rest = &self.rest[1..],
                [b'\n' | b'\r', rest @ ..] => (self.rest, self.line) = (rest, self.line + 1),
                // The next result of PARI.
                [b'%', b'0'..=b'9', ..] => return Some(b'%'),
                [b'#' | b'%', ..] | [b'/', b'/', ..] | [b'`', b'`', b'`', ..] => {
                    self.advance(split_line(self.rest).0.len())
                }
                rest => return rest.first().copied(),
            }
        }
    }

    fn advance(&mut self, length: usize) {
        self.rest = &self.rest[length..];
    }

    #[cold]
    fn unexpected(&self, expected: &str) -> Error {
        match split_line(self.rest).0 {
            [] => error!(Input, "the file is cut short: a bracket is never closed"),
            found => error!(Input, "found {}, but expected {expected}", Quoted(found)),
        }
    }
}
