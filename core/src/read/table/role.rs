//! Whether a line at the top of an edge list is a title, a header or the first edge.
//!
//! Any two words make an edge, so a line is passed over only if its words name no vertex further down.

use super::cell::{Cell, classify, is_word};
use super::columns::{are_default, are_letters, are_nouns, is_cornered, numbered_stem};
use super::rows::{Row, Rows};
use super::separator::Separator;
use super::survey::{Survey, occurs};
use crate::Result;
use crate::context::Context;
use crate::read::text::{is_one_of, words};

/// What makes a title of two words although the other names a vertex, as in `Graph A`.
const CAPTIONS: &str = "graph network example figure fig. table case test instance problem edges vertices nodes";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Title,
    Header,
    /// An edge, or what is then refused as a bad one.
    Edge,
}

/// A row, and what is known of those below it.
struct Suspect<'a, 'b> {
    row: &'b Row<'a>,
    /// The next row, which has no fields if there is none, and the rows after that.
    next: Row<'a>,
    further: Rows<'a>,
    /// The two names that it would join.
    ends: [&'a [u8]; 2],
    /// It has the form of an edge.
    shaped: bool,
    /// It is the last row with words: only numbers name the vertices below.
    above_numbers: bool,
    delimited: bool,
}

/// The role of row `index` of the file, which `below` follows. `told` is the option, and `widest` the most fields that
/// an edge can have.
pub(super) fn role<'a>(
    (index, row): (usize, &Row<'a>),
    below: &Rows<'a>,
    survey: &Survey,
    (told, widest): (Option<bool>, usize),
    cx: &mut Context,
) -> Result<Role> {
    let header_row = survey.lead.edge_header.map(|header| header.row);
    let header_below = header_row.is_some_and(|header| header > index);
    if row.kinds().all(|kind| kind == Cell::Number) {
        return Ok(if told.unwrap_or(survey.body.gap && index == survey.lead.rows) && !header_below {
            Role::Header
        } else {
            Role::Edge
        });
    }
    let suspect = Suspect::new(row, below, survey.has_only_numbers_below(index), widest, cx)?;
    let [u, v] = suspect.ends;
    let known = [occurs(u, below, cx)?, occurs(v, below, cx)?];
    // A sentence may well have one word in common with the names.
    let sentence = row.width() > 3 && !suspect.is_like_next() || row.width() == 1 && words(row.get(0)).count() > 3;
    let recurs = if sentence { known == [true; 2] } else { known != [false; 2] };
    let names = &row.fields[usize::from(row.get(0).is_empty())..];
    let cornered = is_cornered(row) && (u.is_empty() || survey.counted + index + 1 == survey.rows());
    let like_next = matches!(suspect.next.get(0), [b'V' | b'X', b'0'..=b'9', ..]);
    let unlike_ends = suspect.above_numbers || names.len() > 2 || (row.set_off || suspect.delimited) && !like_next;
    let default = are_default(names) && names.len() > 1 && suspect.next.width() > 0 && !recurs && unlike_ends;
    let role = match told {
        Some(false) if suspect.shaped => Some(Role::Edge),
        _ if cornered || default => Some(Role::Header),
        _ if header_below => Some(if recurs && suspect.shaped { Role::Edge } else { Role::Title }),
        Some(true)
            if !suspect.shaped && !recurs && suspect.next.width() > row.width() && index + 1 < survey.lead.rows =>
        {
            Some(Role::Title)
        }
        Some(true) => Some(Role::Header),
        None if suspect.shaped && suspect.is_caption(known) => None,
        _ if recurs => Some(Role::Edge),
        None if header_row == Some(index) => suspect.with_known_names(),
        _ if suspect.next.width() == 0 => Some(Role::Edge),
        _ if !suspect.shaped => Some(suspect.unlike_an_edge()),
        _ => suspect.like_an_edge(cx)?,
    };
    role.ok_or_else(|| super::header_question(row, "an edge"))
}

/// A method that gives `None` cannot tell.
impl<'a, 'b> Suspect<'a, 'b> {
    fn new(row: &'b Row<'a>, below: &Rows<'a>, above_numbers: bool, widest: usize, cx: &mut Context) -> Result<Self> {
        let (mut further, mut next) = (below.clone(), Row::new(cx));
        if !further.next(&mut next, cx)? {
            next.fields.clear();
        }
        let mut ends = [row.get(0), row.get(1)];
        let weighted = matches!(row.kind(2), Cell::Number | Cell::Odd) || row.get(2).starts_with(b"{");
        let shaped = !ends.contains(&&[][..]) && (row.width() == 2 || row.width() <= widest && weighted);
        if row.width() == 1 {
            // With the wrong separator, an edge is one field.
            let mut parts = words(ends[0]).flat_map(|word| word.split(|byte| b",;".contains(byte)));
            ends = [parts.next(), parts.next()].map(Option::unwrap_or_default);
        }
        Ok(Self { row, next, further, ends, shaped, above_numbers, delimited: below.separator != Separator::Blanks })
    }

    fn is_like_next(&self) -> bool {
        self.row.width() == self.next.width() && self.row.width() > 1
    }

    fn has_word(&self) -> bool {
        self.row.fields.iter().any(|field| is_word(field))
    }

    fn is_all_text(&self) -> bool {
        self.row.kinds().all(|kind| kind == Cell::Text)
    }

    /// Whether the row is like `Graph 1` or `4 cycle`. `known` says which of its words name vertices further down.
    fn is_caption(&self, known: [bool; 2]) -> bool {
        let captions = |at: usize| {
            let among_numbers = self.above_numbers && self.row.numerals.classify(self.ends[1 - at]) == Cell::Number;
            !known[at]
                && is_word(self.ends[at])
                && (among_numbers || known[1 - at] && is_one_of(self.ends[at], CAPTIONS))
        };
        self.row.width() == 2 && self.next.width() > 0 && (captions(0) || captions(1))
    }

    /// The row has the usual names of columns. But `u v` and `node1 node2` also name vertices, among others like them.
    fn with_known_names(&self) -> Option<Role> {
        let [u, v] = self.ends;
        if !self.shaped || self.above_numbers {
            return Some(Role::Header);
        }
        let starts_like =
            |name: &[u8], stem: &[u8]| name.get(..stem.len()).is_some_and(|s| s.eq_ignore_ascii_case(stem));
        match numbered_stem(u, v) {
            Some(stem) if self.next.width() == 0 || self.next.fields.iter().any(|name| starts_like(name, &stem)) => {
                Some(Role::Edge)
            }
            None if are_letters(u, v) => (!self.delimited || self.next.width() == 0).then_some(Role::Edge),
            _ => Some(Role::Header),
        }
    }

    fn unlike_an_edge(&self) -> Role {
        let named = self.ends.iter().any(|end| is_word(end));
        match (self.is_like_next(), self.is_all_text()) {
            // The corner above an index.
            (true, _) if self.ends[0].is_empty() && self.next.kind(0) == Cell::Number => Role::Header,
            (true, true) if self.above_numbers || self.delimited && named => Role::Header,
            (true, _) if !named || self.row.numerals.classify(self.ends[0]) == Cell::Number => Role::Edge,
            _ if self.has_word() => Role::Title,
            _ => Role::Edge,
        }
    }

    /// As an edge, the row would touch no other. That is rare, unless most are so or its names are like the next.
    fn like_an_edge(&self, cx: &mut Context) -> Result<Option<Role>> {
        let [u, v] = self.ends;
        if self.row.width() > 2 {
            return Ok(Some(Role::Edge));
        }
        let above_dictionaries = self.has_word() && self.next.get(2).starts_with(b"{");
        let above_numbers = self.above_numbers && (self.has_word() || self.delimited);
        if self.is_all_text() && (are_nouns(u, v) || above_numbers || above_dictionaries) {
            return Ok(Some(if self.is_like_next() { Role::Header } else { Role::Title }));
        }
        let sibling = self.next.fields.iter().take(2).any(|name| name.len() > 2 && name.get(..3) == u.get(..3));
        let spaced = self.ends.iter().any(|end| is_word(end) && end.contains(&b' '));
        let prose = spaced && self.is_all_text() && !self.next.fields.iter().any(|field| is_word(field));
        let stands_out = prose
            || self.above_numbers && classify(u) == Cell::Text
            || self.has_word()
                && !sibling
                && (self.next.after_gap
                    || occurs(self.next.get(0), &self.further, cx)?
                    || occurs(self.next.get(1), &self.further, cx)?);
        Ok((!stands_out).then_some(Role::Edge))
    }
}
