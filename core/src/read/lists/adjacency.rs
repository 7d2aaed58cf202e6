//! Each vertex by name, and then its neighbours.
//!
//! | writer | a list | an edge is listed |
//! |---|---|---|
//! | House of Graphs | `1: 2 3`, and an empty line between graphs | at both ends |
//! | nauty | `0 : 1 2;`, over several lines if it is long, and a title above each graph | at both ends, or the first |
//! | NetworkX | `a b c`; or `a 2` and a line for each neighbour, as `b {'weight': 3}` | at its first end |
//!
//! Lists that are neither way are those of a directed graph, or of one side against another.

use crate::context::Context;
use crate::read::cursor::Cursor;
use crate::read::job::{Fit, Item, Job};
use crate::read::lines::Line;
use crate::read::literals::{group_length, string_length, weight_item};
use crate::read::network::Network;
use crate::read::number::unsigned;
use crate::read::table::Survey;
use crate::read::text::{Quoted, is_nauty_title, is_remark, trim, words};
use crate::{Graph, Remedy, Result};

/// Lists of two neighbours are like weighted edges, and only paths and cycles have no longer ones. Among more rows
/// than this they are not looked for, since that takes as long as reading the edges.
const MAX_NARROW_ROWS: usize = 10_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    Plain,
    Colons,
    Multiline,
}

struct List<'a> {
    head: &'a [u8],
    /// The neighbours, over one line or several.
    tails: Cursor<'a>,
}

/// The lists of one graph.
#[derive(Clone)]
struct Lists<'a> {
    text: Cursor<'a>,
    style: Style,
    /// Semicolons end them.
    closed: bool,
    first_head: Option<&'a [u8]>,
}

/// Where the edges are listed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Listed {
    BothEnds,
    FirstEnd,
    Otherwise,
}

/// With colons, anything but labels before rows of numbers. Without, each name must head one list, and each edge be
/// listed at both ends or always at the first.
pub(in crate::read) fn fit(text: &Cursor, table: &Survey, cx: &mut Context) -> Result<Fit> {
    let lists = Lists::new(text);
    if lists.style == Style::Colons {
        let is_labelled_row = |list: Result<List>| {
            list.is_ok_and(|list| {
                unsigned(list.head).is_none() && tails(&list).all(|tail| !tail.text[0].is_ascii_alphabetic())
            })
        };
        return Ok(Fit::of(!lists.take(64).all(is_labelled_row), false, table.is_ragged()));
    }
    let (rows, widest) = (table.rows(), table.widest());
    if lists.style == Style::Plain && (widest < 3 || widest > rows || widest == 3 && rows > MAX_NARROW_ROWS) {
        return Ok(Fit::No);
    }
    let listed = Job::trial(|trial| {
        trial.options.pattern = true;
        let (mut network, heads) = lists.clone().network(false, trial, cx)?;
        let closed = network.named()[0] == heads && network.records.listed() > 0;
        let closed = closed && network.records.edges().iter().all(|edge| edge.u != edge.v);
        Ok(if closed { listed(&mut network, cx)? } else { Listed::Otherwise })
    });
    Ok(match listed? {
        Some(Listed::BothEnds) => Fit::of(table.is_ragged(), widest > 3 && rows > widest, true),
        // A weighted edge list that is cut short within its last line is so too.
        Some(Listed::FirstEnd) => Fit::of(widest > 3 || lists.style == Style::Multiline, false, true),
        _ => Fit::No,
    })
}

/// The next graph, or `None` at the end of the file.
pub(in crate::read) fn read(
    text: &mut Cursor,
    graph: &mut Graph,
    job: &mut Job,
    cx: &mut Context,
) -> Result<Option<Item>> {
    let start = Lists::new(text);
    let Some(first) = start.text.data().find(|line| !is_title(line.text)) else { return Ok(None) };
    job.reading.line = first.number;
    let mut lists = start.clone();
    let (mut network, heads) = lists.network(false, job, cx)?;
    if let Some(line) = text.next_data().filter(|_| start.style == Style::Colons)
        && let Some(stated) = unsigned(line.text).filter(|&stated| stated != heads as u64)
    {
        return Err(error!(Input, "this line states {stated} vertices, but {heads} lists follow").at_line(line.number));
    }
    *text = lists.text;
    // With colons, only nauty lists an edge once. But where no neighbour heads a list, there is nothing to list back.
    let apart = network.records.edges().iter().all(|edge| edge.v as usize >= heads);
    let once = start.style != Style::Colons || start.closed || apart;
    let plain = job.options.takes_arcs()
        || match listed(&mut network, cx)? {
            Listed::BothEnds => true,
            Listed::FirstEnd => once,
            Listed::Otherwise => false,
        };
    if job.options.bipartite && (!plain || apart) {
        network = start.clone().network(true, job, cx)?.0;
    } else if !plain && job.options.directed.is_none() {
        let error = error!(
            Input,
            "the lists do not give each edge at both its ends; pass {} to take them as the rows of a matrix, {} if \
             they name another side, or {} if an edge may be listed at either end";
            Remedy::Directed(true), Remedy::Bipartite, Remedy::Directed(false)
        );
        return Err(error.at_line(first.number));
    } else if apart && network.records.listed() > 0 {
        network.two_sided = Some(first.number);
    }
    network.finish(graph, job, cx).map(Some)
}

/// If at both ends, this drops the second listing.
fn listed(network: &mut Network, cx: &mut Context) -> Result<Listed> {
    Ok(match network.records.edges().iter().all(|edge| edge.u <= edge.v) {
        true => Listed::FirstEnd,
        false => network.records.fold(cx)?.map_or(Listed::BothEnds, |_| Listed::Otherwise),
    })
}

/// What nauty writes between graphs, or for dreadnaut `n=6 $=0 g` and `$$`.
fn is_title(line: &[u8]) -> bool {
    is_nauty_title(line) || line.starts_with(b"n=") && line.ends_with(b" g") || line == b"$$"
}

/// The names on a line, and the dictionary after any.
fn fields(mut line: &[u8]) -> impl Iterator<Item = &[u8]> {
    let separates = |byte: &u8| byte.is_ascii_whitespace() || b",;[]".contains(byte);
    core::iter::from_fn(move || {
        line = &line[line.iter().take_while(|byte| separates(byte)).count()..];
        let length = match line {
            [] | [b'#', ..] => return None,
            [b'(' | b'{', ..] => group_length(line),
            [b'"', ..] => string_length(line),
            _ => line.iter().take_while(|byte| !separates(byte)).count(),
        };
        let (field, rest) = line.split_at(length);
        line = rest;
        Some(
            field
                .strip_prefix(b"\"")
                .and_then(|name| name.strip_suffix(b"\""))
                .filter(|name| !name.is_empty())
                .unwrap_or(field),
        )
    })
}

fn tails<'a>(list: &List<'a>) -> impl Iterator<Item = Line<'a>> + use<'a> {
    list.tails.data().flat_map(|line| fields(line.text).map(move |text| Line { text, ..line }))
}

/// The name before a colon, if it is one field, and where the rest of the line starts.
fn split_colon(line: &[u8]) -> Option<(&[u8], usize)> {
    let colon = memchr::memchr(b':', line)?;
    let mut head = fields(trim(&line[..colon]));
    let spaced = line.get(colon + 1).is_none_or(u8::is_ascii_whitespace);
    head.next()
        .filter(|name| head.next().is_none() && name[0] != b'{' && (spaced || unsigned(name).is_some()))
        .zip(Some(colon + 1))
}

impl<'a> Lists<'a> {
    fn new(text: &Cursor<'a>) -> Self {
        // The number of vertices may stand above lists with colons.
        let mut below = text.clone();
        let sized = below.next_data().is_some_and(|line| unsigned(line.text).is_some());
        let text = if sized && below.data().next().is_some_and(|line| split_colon(line.text).is_some()) {
            &below
        } else {
            text
        };
        let mut lines = text.data().map(|line| line.text).filter(|line| !is_title(line));
        let first = lines.clone().next().unwrap_or_default();
        let degree = |line| fields(line).nth(1).filter(|_| fields(line).count() == 2).and_then(unsigned);
        // Past the vertices without neighbours, there is a degree above a dictionary, or nothing.
        let mut rest = lines.clone().skip_while(|line| degree(line) == Some(0));
        let multiline = rest
            .next()
            .is_none_or(|line| degree(line).is_some() && rest.next().is_some_and(|line| line.ends_with(b"}")));
        let closed = lines.clone().take(64).any(|line| line.ends_with(b";"));
        let style = match split_colon(first) {
            Some(_) if closed || lines.nth(1).is_none_or(|line| split_colon(line).is_some()) => Style::Colons,
            _ if multiline => Style::Multiline,
            _ => Style::Plain,
        };
        Self { text: text.clone(), style, closed, first_head: None }
    }

    /// The graph, with the heads as its first vertices, and their number.
    fn network(&mut self, split: bool, job: &Job, cx: &mut Context) -> Result<(Network, usize)> {
        let mut network = Network::new(split, None, job, cx);
        for (count, list) in self.clone().enumerate() {
            let List { head, tails } = list?;
            cx.tick(200)?;
            if network.side(0).named(head)? as usize != count {
                return Err(error!(Input, "{} has a second list here; join them", Quoted(head)).at_line(tails.line));
            }
        }
        let heads = network.named()[0];
        for (vertex, list) in (0..).zip(self) {
            let mut tails = tails(&list?).peekable();
            while let Some(Line { text, number }) = tails.next() {
                cx.tick(100 + text.len() as u64)?;
                let weight = match tails.next_if(|next| next.text[0] == b'{').map(|next| next.text) {
                    Some([_, items @ .., b'}']) => {
                        weight_item(items).map_or(Ok(1), |w| network.values.cell(w, number))?
                    }
                    None if text[0] != b'{' => 1,
                    _ => return Err(error!(Input, "the braces here do not follow a name and close").at_line(number)),
                };
                let neighbour = network.side(1).named(text).map_err(|error| error.at_line(number))?;
                network.push([vertex, neighbour], weight, None, number)?;
            }
        }
        Ok((network, heads))
    }

    /// Takes the lines of the list that starts on `line`.
    fn take_list(&mut self, line: Line<'a>, start: Cursor<'a>) -> Result<List<'a>> {
        let shown = Quoted(line.text);
        let (head, skipped) = match self.style {
            Style::Colons => {
                split_colon(line.text).ok_or_else(|| error!(Input, "{shown} is not a name, a colon and a list"))?
            }
            _ => {
                let head = fields(line.text).next().ok_or_else(|| error!(Input, "{shown} has no name"))?;
                let end = head.as_ptr_range().end.addr() - line.text.as_ptr().addr();
                (head, end + usize::from(line.text.get(end) == Some(&b'"')))
            }
        };
        let mut tails = Cursor { rest: &line.text[skipped..], line: line.number };
        if self.style == Style::Multiline {
            let degree = words(tails.rest).next().and_then(unsigned);
            tails = self.text.clone();
            for _ in 0..degree.ok_or_else(|| error!(Input, "{shown} is not a name and a degree"))? {
                let neighbour = self.text.next_data().filter(|line| line.text.ends_with(b"}"));
                neighbour.ok_or_else(|| error!(Input, "fewer neighbours follow than {shown} states"))?;
            }
            tails.rest = &tails.rest[..tails.rest.len() - self.text.rest.len()];
        } else if self.style == Style::Colons && !line.text.ends_with(b";") {
            let mut further = self.text.clone();
            let mut rest = further.by_ref().map(|line| line.text).take_while(|text| !text.contains(&b':'));
            if rest.any(|text| text.ends_with(b";")) {
                let from = line.text.as_ptr().addr() + skipped - start.rest.as_ptr().addr();
                (tails.rest, self.text) = (&start.rest[from..start.rest.len() - further.rest.len()], further);
            }
        }
        Ok(List { head, tails })
    }
}

/// It ends before a title, or before the first name comes again after an empty line.
impl<'a> Iterator for Lists<'a> {
    type Item = Result<List<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut after_gap = false;
        loop {
            let start = self.text.clone();
            let line = self.text.next()?;
            if is_remark(line.text) || is_title(line.text) && self.first_head.is_none() {
                after_gap = true;
                continue;
            }
            let ends = is_title(line.text) || self.style == Style::Colons && unsigned(line.text).is_some();
            let list = (!ends).then(|| self.take_list(line, start.clone()));
            match list {
                Some(Ok(list)) if !(after_gap && self.first_head == Some(list.head)) => {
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
