//! The lines of an adjacency list, as a head and its neighbours.

use crate::Result;
use crate::read::cursor::Cursor;
use crate::read::lines::Line;
use crate::read::literals::{group_length, string_length};
use crate::read::number::unsigned;
use crate::read::text::{Quoted, is_nauty_title, is_remark, trim, words};

/// How many lines show the style.
const SAMPLE: usize = 64;
/// What sets names apart after a colon.
const LOOSE: &[u8] = b" \t,;[]";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    Plain,
    Colons,
    Multiline,
}

pub(super) struct List<'a> {
    pub head: &'a [u8],
    pub line: u64,
    /// The neighbours, over one line or several.
    rest: Cursor<'a>,
    separators: &'static [u8],
}

/// The lists of one graph.
#[derive(Clone)]
pub(super) struct Lists<'a> {
    pub text: Cursor<'a>,
    pub style: Style,
    /// Semicolons end them.
    pub closed: bool,
    /// NetworkX wrote them, which gives every vertex one.
    pub complete: bool,
    /// The number of vertices, if a title states it, and its line.
    pub stated: Option<(u64, u64)>,
    /// The line of a title that calls the graph directed.
    pub directed: Option<u64>,
    separators: &'static [u8],
    first_head: Option<&'a [u8]>,
}

/// What nauty writes between graphs, or for dreadnaut `n=6 $=0 g` and `$$`.
fn is_title(line: &[u8]) -> bool {
    is_nauty_title(line) || line.starts_with(b"n=") && line.ends_with(b"g") || line == b"$$"
}

/// The number of vertices in a title, or alone on its line.
fn order_in(line: &[u8]) -> Option<u64> {
    let last = || words(line.strip_suffix(b".")?).last().filter(|_| words(line).any(|word| word == b"order"));
    unsigned(words(line).next()?.strip_prefix(b"n=").or_else(last).unwrap_or(line))
}

/// The names on a line, and the dictionary after any. Each comes with what follows it.
fn fields<'a>(mut line: &'a [u8], separators: &'static [u8]) -> impl Iterator<Item = (&'a [u8], &'a [u8])> {
    core::iter::from_fn(move || {
        let separates = |byte: &u8| separators.contains(byte) || *byte == b'\t';
        line = &line[line.iter().take_while(|byte| separates(byte) || byte.is_ascii_whitespace()).count()..];
        let length = match line {
            [] | [b'#' | b'%', ..] => return None,
            [b'(' | b'{', ..] => group_length(line),
            [b'"', ..] => string_length(line),
            _ => line.iter().take_while(|byte| !separates(byte)).count(),
        };
        let field;
        (field, line) = line.split_at(length);
        let name = match field.trim_ascii_end() {
            [b'"', name @ .., b'"'] | [name @ .., b','] if !name.is_empty() => name,
            // dreadnaut ends a graph so.
            [number @ .., b'.'] if separators == LOOSE && unsigned(number).is_some() => number,
            name => name,
        };
        Some((name, line))
    })
}

/// The line up to any dictionary or comment.
fn names_in(line: &[u8]) -> &[u8] {
    let ends = |at: &usize| matches!(line[*at..], [b'{', ..] | [b' ' | b'\t', b'#' | b'%', ..]);
    line[..(0..line.len()).find(ends).unwrap_or(line.len())].trim_ascii_end()
}

/// The name before a colon, if it is one field, and what follows the colon. A colon may also be part of a name, so
/// unless the lists are `tight`, it needs a blank after it or a number before it.
fn split_colon(line: &[u8], tight: bool) -> Option<(&[u8], &[u8])> {
    let (head, tails) = line.split_at(memchr::memchr(b':', line)?);
    let (mut names, tails) = (fields(trim(head), LOOSE).map(|field| field.0), &tails[1..]);
    let spaced = tails.first().is_none_or(u8::is_ascii_whitespace);
    let is_name = |name: &&[u8]| name[0] != b'{' && (tight || spaced || unsigned(name).is_some());
    names.next().filter(is_name).filter(|_| names.next().is_none()).zip(Some(tails))
}

/// Whether the lines are like `A:B,C` and `B:A`, where what follows the first colon stands before others.
fn are_tight<'a>(lines: impl Iterator<Item = &'a [u8]> + Clone) -> bool {
    let mut lists = lines.take(SAMPLE * SAMPLE).map_while(|line| split_colon(line, true));
    let Some((_, tails)) = lists.next() else { return false };
    let mut names = fields(tails, LOOSE).take(2).map(|field| field.0).peekable();
    names.peek().is_some() && names.all(|name| lists.clone().any(|(head, _)| head == name))
}

/// Whether the line gives the number of vertices for the lists `below` it.
fn is_order(line: &[u8], below: &Cursor) -> bool {
    unsigned(line).is_some() && below.data().next().is_some_and(|line| split_colon(line.text, false).is_some())
}

impl<'a> List<'a> {
    pub(super) fn tails(&self) -> impl Iterator<Item = Line<'a>> + use<'a> {
        let separators = self.separators;
        self.rest.data().flat_map(move |line| fields(line.text, separators).map(move |(text, _)| Line { text, ..line }))
    }
}

impl<'a> Lists<'a> {
    pub(super) fn new(text: &Cursor<'a>) -> Self {
        let complete = text.clone().take(2).any(|line| line.text.starts_with(b"# GMT "));
        let (mut text, mut stated, mut directed) = (text.clone(), None, None);
        loop {
            let mut below = text.clone();
            let Some(line) = below.next_data().filter(|_| !complete) else { break };
            if !(is_title(line.text) || is_order(line.text, &below)) {
                break;
            }
            stated = order_in(line.text).zip(Some(line.number)).or(stated);
            (directed, text) = (directed.or(line.text.ends_with(b" dg").then_some(line.number)), below);
        }
        let lines = text.data().map(|line| line.text);
        let names = lines.clone().take(SAMPLE).map(names_in);
        let has = |byte: &u8| names.clone().any(|names| names.contains(byte));
        let separator = b"\t ,;|".chunks(1).find(|byte| has(&byte[0])).unwrap_or(b" ");
        // No number holds a separator, so they may be mixed, as in `1 2,3`.
        let is_numbered = |names| {
            fields(names, separator).take(1).chain(fields(names, LOOSE)).all(|field| unsigned(field.0).is_some())
        };
        let separators = if !complete && names.clone().all(is_numbered) { LOOSE } else { separator };
        let closed = lines.clone().take(SAMPLE).any(|line| line.ends_with(b";"));
        let spaced = lines.clone().take(2 - usize::from(closed)).all(|line| split_colon(line, false).is_some());
        if !complete && (spaced || are_tight(lines.clone())) {
            return Self {
                text,
                style: Style::Colons,
                closed,
                complete,
                stated,
                directed,
                separators: LOOSE,
                first_head: None,
            };
        }
        let degree = |line| {
            fields(line, separators).nth(1).filter(|field| field.1.is_empty()).and_then(|field| unsigned(field.0))
        };
        // Past the vertices without neighbours, there is a degree above a dictionary, or nothing.
        let mut rest = lines.skip_while(|line| degree(line) == Some(0));
        let multiline = rest
            .next()
            .is_none_or(|line| degree(line).is_some() && rest.next().is_some_and(|line| line.ends_with(b"}")));
        let style = if multiline { Style::Multiline } else { Style::Plain };
        Self { text, style, closed, complete, stated, directed, separators, first_head: None }
    }

    /// Takes the lines of the list that starts on `line`, at `start`.
    fn take_list(&mut self, line: Line<'a>, start: &Cursor<'a>) -> Result<List<'a>> {
        let shown = Quoted(line.text);
        let (head, tails) = match self.style {
            Style::Colons => {
                split_colon(line.text, true).ok_or_else(|| error!(Input, "{shown} is not a name, a colon and a list"))
            }
            _ => fields(line.text, self.separators).next().ok_or_else(|| error!(Input, "{shown} has no name")),
        }?;
        let mut rest = Cursor { rest: tails, line: line.number };
        if self.style == Style::Multiline {
            let degree = fields(tails, self.separators).next().and_then(|field| unsigned(field.0));
            rest = self.text.clone();
            for _ in 0..degree.ok_or_else(|| error!(Input, "{shown} is not a name and a degree"))? {
                let neighbour = self.text.next_data().filter(|line| line.text.ends_with(b"}"));
                neighbour.ok_or_else(|| error!(Input, "fewer neighbours follow than {shown} states"))?;
            }
            rest.rest = &rest.rest[..rest.rest.len() - self.text.rest.len()];
        } else if self.style == Style::Colons && !line.text.ends_with(b";") {
            let mut further = self.text.clone();
            let mut continued = further.by_ref().map(|line| line.text).take_while(|text| !text.contains(&b':'));
            if continued.any(|text| text.ends_with(b";")) {
                let from = tails.as_ptr().addr() - start.rest.as_ptr().addr();
                (rest.rest, self.text) = (&start.rest[from..start.rest.len() - further.rest.len()], further);
            }
        }
        Ok(List { head, line: line.number, rest, separators: self.separators })
    }
}

/// With colons, a graph ends before a title, or before its first name comes again after an empty line.
impl<'a> Iterator for Lists<'a> {
    type Item = Result<List<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        let (mut after_gap, several) = (false, self.style == Style::Colons);
        loop {
            let start = self.text.clone();
            let line = self.text.next()?;
            if is_remark(line.text) {
                after_gap = true;
                continue;
            }
            let ends = several && (is_title(line.text) || is_order(line.text, &self.text));
            match (!ends).then(|| self.take_list(line, &start)) {
                Some(Ok(list)) if !(several && after_gap && self.first_head == Some(list.head)) => {
                    self.first_head = self.first_head.or(Some(list.head));
                    return Some(Ok(list));
                }
                Some(Err(error)) => return Some(Err(error.at_line(line.number))),
                _ => self.text = start,
            }
            return None;
        }
    }
}
