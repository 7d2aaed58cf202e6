//! Graphviz's DOT: `[strict] graph|digraph [NAME] { STATEMENTS }`. A statement is a node, a chain of edges whose ends
//! are nodes or subgraphs, a subgraph, or defaults. Of the attributes, an edge's `weight` and `dir` are read, and the
//! side of a node.

mod tokens;

use tokens::Token;

use super::Repeats;
use super::cursor::Cursor;
use super::elements::side;
use super::index::Index;
use super::job::{Item, Job};
use super::network::Network;
use super::number::is_value;
use super::text::{is_one_of, words};
use crate::context::Context;
use crate::memory::Table;
use crate::{Error, Graph, Remedy, Result};

const MAX_NESTING: usize = 64;

/// Whether the line opens a graph, or has the brace for one that the line above names.
pub(super) fn is_mark(line: &[u8], previous: &[u8]) -> bool {
    let line =
        line.strip_prefix(b"/*").and_then(|rest| Some(&rest[memchr::memmem::find(rest, b"*/")? + 2..])).unwrap_or(line);
    let is_head = |line| {
        let first = words(line).next().and_then(|word| word.split(|byte| b"{\"".contains(byte)).next());
        first.is_some_and(|first| is_one_of(first, "graph digraph strict"))
    };
    // NetworkX writes an edge from a vertex of that name as `graph b {}`, or with `{'weight': 2}`.
    let opens =
        |at: usize| !matches!(line[at + 1..], [b'\'', ..]) && (line[at + 1..] != *b"}" || words(line).count() != 3);
    match memchr::memchr(b'{', line) {
        Some(0) => is_head(previous) && !matches!(line[1..].trim_ascii(), [b'{', ..]),
        brace => brace.is_some_and(opens) && is_head(line),
    }
}

/// What a statement says of its edges, or the defaults that hold for it.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Attributes {
    weight: i64,
    /// `dir` may add a direction, turn it round, give both, or drop it.
    direction: Option<Direction>,
    side: Option<bool>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Forward,
    Back,
    None,
}

struct Parser<'a, 'b, 'c> {
    text: &'b mut Cursor<'a>,
    /// The token before `text`, and its line.
    token: Token<'a>,
    line: u64,
    directed: bool,
    network: Network,
    /// The nodes in the statements that are open, in order. A subgraph is a run of them.
    nodes: Table<u32>,
    subgraphs: Index,
    scratch: Table<u8>,
    /// The first line with a number that might be meant as a weight, whether any edge has one, and the first that is 0.
    other_number: Option<u64>,
    weighted: bool,
    zero: Option<u64>,
    /// Some subgraph has set defaults that matter.
    scoped: bool,
    cx: &'b mut Context<'c>,
}

/// The next graph, or `None` at the end of the file.
pub(super) fn read(text: &mut Cursor, graph: &mut Graph, job: &mut Job, cx: &mut Context) -> Result<Option<Item>> {
    let mut parser = Parser {
        line: text.line,
        text,
        token: Token::End,
        directed: false,
        network: Network::new(false, None, job, cx),
        nodes: Table::new(&cx.budget),
        subgraphs: Index::new(false, 0, &cx.budget),
        scratch: Table::new(&cx.budget),
        other_number: None,
        zero: None,
        scoped: false,
        weighted: false,
        cx,
    };
    let Some(line) = parser.graph().map_err(|error| error.or_at_line(parser.text.line))? else { return Ok(None) };
    job.reading.line = line;
    if let Some(line) = parser.other_number.filter(|_| !parser.weighted && !job.options.pattern) {
        job.reading.note(error!(Input, "the number on this edge is ignored; write weight= for a weight").at_line(line));
    }
    if let Some(line) = parser.zero {
        job.reading.note(error!(Input, "an edge of weight 0 is left out, although Graphviz draws it").at_line(line));
    }
    let strict = parser.network.repeats.is_some() && job.options.repeats.is_none();
    let restated = |error: Error| match error.remedies() {
        [Remedy::Repeats(_), ..] if strict => {
            error!(Input, "a strict graph states this edge again, with another weight; give it one")
                .at_line(error.line().unwrap_or(line))
        }
        _ => error,
    };
    parser.network.finish(graph, job, cx).map(Some).map_err(restated)
}

impl<'a> Parser<'a, '_, '_> {
    /// Reads up to the closing brace, and returns the first line.
    fn graph(&mut self) -> Result<Option<u64>> {
        self.advance()?;
        while self.take_sign(b';')? {}
        if self.token == Token::End {
            return Ok(None);
        }
        let line = self.line;
        if self.take_keyword("strict")? {
            self.network.repeats = Some(Repeats::Merge);
        }
        self.directed = self.take_keyword("digraph")?;
        if !self.directed && !self.take_keyword("graph")? {
            return Err(self.expected("\"graph\" or \"digraph\""));
        }
        if self.token != Token::Sign(b'{') {
            self.name("a name or an opening brace")?;
        }
        self.block(Attributes { weight: 1, direction: None, side: None }, 0)?;
        Ok(Some(line))
    }

    /// From an opening brace to its closing one, which stays the token.
    fn block(&mut self, mut defaults: Attributes, depth: usize) -> Result<()> {
        if depth == MAX_NESTING {
            return Err(error!(Limit, "the subgraphs nest deeper than the limit of {MAX_NESTING}"));
        }
        if !self.take_sign(b'{')? {
            return Err(self.expected("an opening brace"));
        }
        let inherited = defaults;
        while self.token != Token::Sign(b'}') {
            if self.take_keyword("edge")? {
                defaults = Attributes { side: defaults.side, ..self.attributes(defaults, true)? };
            } else if self.take_keyword("node")? {
                defaults.side = self.attributes(defaults, false)?.side;
            } else if self.take_keyword("graph")? {
                self.attributes(defaults, false)?;
            } else if !self.take_sign(b';')? {
                self.statement(defaults, depth)?;
            }
            self.scoped |= depth > 0 && defaults != inherited;
            if depth == 0 {
                self.nodes.clear();
            }
        }
        Ok(())
    }

    fn statement(&mut self, defaults: Attributes, depth: usize) -> Result<()> {
        let (line, first) = (self.line, self.nodes.len());
        if tokens::next(&mut self.text.clone(), self.cx)? == Token::Sign(b'=') {
            self.name("the name of an attribute")?;
            self.advance()?;
            return self.name("a value").map(drop);
        }
        // Where the nodes of each end stop.
        let mut ends = Table::new(&self.cx.budget);
        let mut reopened = self.end(defaults, depth)?;
        while let Token::Link { directed } = self.token {
            if directed != self.directed {
                return Err(error!(Input, "a graph has edges with --, and a digraph with ->; correct one"));
            }
            ends.push(self.nodes.len())?;
            self.advance()?;
            reopened |= self.end(defaults, depth)?;
        }
        if ends.is_empty() {
            let side = self.attributes(Attributes { side: None, ..defaults }, false)?.side;
            return side.map_or(Ok(()), |side| {
                self.nodes[first..].iter().try_for_each(|&node| self.network.colour(node, side, line))
            });
        }
        if reopened {
            return Err(
                error!(Input, "an edge ends at a subgraph that has stood before; list its nodes here").at_line(line)
            );
        }
        ends.push(self.nodes.len())?;
        let Attributes { weight, direction, .. } = self.attributes(defaults, true)?;
        self.zero = self.zero.or((weight == 0).then_some(line));
        let direction = direction.unwrap_or(if self.directed { Direction::Forward } else { Direction::None });
        let mut start = first;
        for range in ends.windows(2) {
            for &u in &self.nodes[start..range[0]] {
                self.cx.tick(20 * (range[1] - range[0]) as u64)?;
                for &v in &self.nodes[range[0]..range[1]] {
                    let ends = if direction == Direction::Back { [v, u] } else { [u, v] };
                    self.network.push(ends, weight, Some(direction != Direction::None), line)?;
                }
            }
            start = range[0];
        }
        Ok(())
    }

    /// Adds the nodes of a subgraph or a list, each once. Returns whether it is a subgraph that has stood before.
    fn end(&mut self, defaults: Attributes, depth: usize) -> Result<bool> {
        let start = self.nodes.len();
        let mut reopened = false;
        if self.take_keyword("subgraph")? && self.token != Token::Sign(b'{') {
            let (count, name) = (self.subgraphs.count(), self.name("a name or an opening brace")?);
            let name = tokens::name(name, &mut self.scratch)?.unwrap_or_default();
            reopened = self.subgraphs.named(name)? as usize != count;
            if reopened && self.scoped {
                return Err(error!(
                    Input,
                    "a subgraph stands again, and may have defaults from before; join its parts"
                ));
            }
            if self.token != Token::Sign(b'{') {
                return Ok(true);
            }
        }
        if self.token == Token::Sign(b'{') {
            self.block(defaults, depth + 1)?;
            self.advance()?;
            self.cx.tick(30 * (self.nodes.len() - start) as u64)?;
            self.nodes[start..].sort_unstable();
            let mut last = None;
            let kept = (start..self.nodes.len()).fold(start, |kept, at| {
                self.nodes[kept] = self.nodes[at];
                kept + usize::from(last.replace(self.nodes[at]) != Some(self.nodes[at]))
            });
            self.nodes.truncate(kept);
            return Ok(reopened);
        }
        loop {
            let (count, line, name) = (self.network.named()[0], self.line, self.name("a node, or a closing brace")?);
            let node = self.network.side(0).named(tokens::name(name, &mut self.scratch)?.unwrap_or_default())?;
            self.nodes.push(node)?;
            if let Some(side) = defaults.side.filter(|_| node as usize == count) {
                self.network.colour(node, side, line)?;
            }
            while self.take_sign(b':')? {
                self.name("a port")?;
            }
            if !self.take_sign(b',')? {
                return Ok(false);
            }
        }
    }

    /// Takes any lists in brackets, and returns `known` as they amend it.
    fn attributes(&mut self, mut known: Attributes, of_edges: bool) -> Result<Attributes> {
        let (mut key, mut after_weight) = (Table::new(&self.cx.budget), false);
        while self.take_sign(b'[')? {
            while !self.take_sign(b']')? {
                let (line, name) = (self.line, self.name("an attribute, or a closing bracket")?);
                let has_value = self.take_sign(b'=')?;
                let value = if has_value { self.name("a value")? } else { Token::Word(b"true") };
                let name = tokens::name(name, &mut key)?.unwrap_or_default();
                let value = tokens::name(value, &mut self.scratch)?.unwrap_or_default();
                if core::mem::replace(&mut after_weight, of_edges && is_one_of(name, "weight"))
                    && !has_value
                    && is_value(name)
                {
                    let remedy = "write any decimals after a point, and no thousands separators";
                    return Err(
                        error!(Input, "a number follows the weight, as if it were part of it; {remedy}").at_line(line)
                    );
                }
                match (name, value) {
                    _ if !of_edges => known.side = side(name, value).or(known.side),
                    // Graphviz writes an empty value to undo a default.
                    (b"weight", []) => known.weight = 1,
                    (b"weight" | b"Weight", _) => {
                        (known.weight, self.weighted) = (self.network.values.number(value, line, self.cx)?, true)
                    }
                    (b"dir", b"forward") => known.direction = Some(Direction::Forward),
                    (b"dir", b"back") => known.direction = Some(Direction::Back),
                    (b"dir", b"none" | b"both") => known.direction = Some(Direction::None),
                    (b"dir", _) => known.direction = None,
                    _ if is_one_of(name, "label value w cost capacity count") && is_value(value) => {
                        self.other_number.get_or_insert(line);
                    }
                    _ => {}
                }
                while self.take_sign(b',')? || self.take_sign(b';')? {}
            }
        }
        Ok(known)
    }

    fn advance(&mut self) -> Result<()> {
        self.token = tokens::next(self.text, self.cx)?;
        self.line = self.text.line;
        Ok(())
    }

    fn take_sign(&mut self, sign: u8) -> Result<bool> {
        let found = self.token == Token::Sign(sign);
        if found { self.advance().map(|()| true) } else { Ok(false) }
    }

    fn take_keyword(&mut self, keyword: &str) -> Result<bool> {
        let found = matches!(self.token, Token::Word(word) if is_one_of(word, keyword));
        if found { self.advance().map(|()| true) } else { Ok(false) }
    }

    fn name(&mut self, expected: &str) -> Result<Token<'a>> {
        match self.token {
            Token::Word(word) if is_one_of(word, "node edge graph digraph subgraph strict") => {
                Err(self.expected(expected))
            }
            name @ (Token::Word(_) | Token::String(_)) => self.advance().map(|()| name),
            _ => Err(self.expected(expected)),
        }
    }

    fn expected(&self, what: &str) -> Error {
        match self.token {
            Token::End => error!(Input, "the file is cut short: a brace or a bracket is never closed"),
            _ => error!(Input, "DOT has {what} here; correct it, or put a name in quotes").at_line(self.line),
        }
    }
}
