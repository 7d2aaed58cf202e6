//! graph6 and sparse6: one graph to a line, six bits to a byte, high bit first, each byte raised by 63.
//!
//! After the number of vertices n, graph6 has a bit for each pair, in the order (0,1), (0,2), (1,2), (0,3), ...
//! sparse6 starts with `:` and has pairs (b, x) of 1 and k bits, where n - 1 takes k bits. From v = 0, each pair adds
//! b to v, and then either moves v up to x or gives the edge {x, v}. Incremental sparse6 starts with `;`, leaves out n,
//! and lists the edges in which the graph differs from the one before. digraph6 starts with `&`, and has a bit
//! for each entry of the matrix, row by row. A name may stand before or after any of them.

use super::job::{Item, Job};
use super::lines::{AnyLines, MAX_LINE};
use super::network::direction_question;
use super::records::Records;
use super::text::{Quoted, after, is_fence, trim};
use super::{Format, Names, Repeats, codes};
use crate::context::Context;
use crate::memory::{Budget, Table};
use crate::{Edge, Error, ErrorKind, Graph, Result};

/// The edges of a shorter line take at most a few pages, and are not charged.
const LONG_LINE: usize = 256;
const INVALID: u8 = 0x80;
const DIRECTED: &str = "the graph is directed, in digraph6";
// The decoders number the bits of a line in 32 bits.
const _: () = assert!(6 * (MAX_LINE as u64) < 1 << 32);

/// The six bits of each byte, first bit lowest.
static REVERSED: [u8; 256] = {
    let (mut table, mut bits) = ([INVALID; 256], 0u8);
    while bits < 64 {
        table[bits as usize + 63] = bits.reverse_bits() >> 2;
        bits += 1;
    }
    table
};

/// The pair that each of the first bits of graph6 stands for: those among 64 vertices.
static PAIRS: [(u8, u8); 64 * 63 / 2] = {
    let (mut table, mut bit, mut u, mut v) = ([(0, 0); 64 * 63 / 2], 0, 0, 1);
    while bit < table.len() {
        table[bit] = (u, v);
        (u, v) = if u + 1 < v { (u + 1, v) } else { (0, v + 1) };
        bit += 1;
    }
    table
};

/// What incremental sparse6 needs of the lines before.
pub(super) struct Stream {
    /// The last line, if it held a whole graph.
    whole: Table<u8>,
    /// Otherwise the last graph: its order, and its edges as rising (v, u).
    order: Option<usize>,
    edges: Table<(u32, u32)>,
    in_fence: bool,
    budget: Budget,
}

/// The line without the optional header, if it has one.
pub(super) fn after_header(line: &[u8]) -> Option<&[u8]> {
    [">>graph6<<", ">>sparse6<<", ">>digraph6<<"].iter().find_map(|header| after(line, header)).map(trim)
}

/// The progress lines of nauty's generators, which `2>&1` mixes in.
pub(super) fn is_log(line: &[u8]) -> bool {
    matches!(line, [b'>', b'A' | b'Z', b' ', ..])
}

/// Whether the line has only the bytes of these formats.
pub(super) fn has_alphabet(line: &[u8]) -> bool {
    let body = if matches!(line, [b':' | b';' | b'&', ..]) { &line[1..] } else { line };
    !body.is_empty() && body.iter().all(|byte| (63..=126).contains(byte))
}

/// Whether the line is sparse6, or graph6 or digraph6 of the right length.
pub(super) fn is_graph(line: &[u8]) -> bool {
    let fits = |code, directed| split_order(code).is_ok_and(|(n, body)| check_body(n, directed, body).is_ok());
    has_alphabet(line)
        && (line[0] == b':' || line.strip_prefix(b"&").map_or_else(|| fits(line, false), |code| fits(code, true)))
}

impl Stream {
    pub(super) fn new(budget: &Budget) -> Self {
        let (whole, edges) = (Table::new(budget), Table::new(budget));
        Self { whole, order: None, edges, in_fence: false, budget: budget.clone() }
    }

    /// Reads the next graph, or returns `None` at the end.
    #[inline]
    pub(super) fn read(&mut self, lines: &mut AnyLines, graph: &mut Graph, job: &mut Job) -> Result<Option<Item>> {
        while let Some(line) = lines.next()? {
            let text =
                if line.text.starts_with(b">>") { after_header(line.text).unwrap_or(line.text) } else { line.text };
            if matches!(text, [] | [b'#' | b'%', ..] | [b'/', b'/', ..]) || is_log(text) {
                continue;
            }
            // Elsewhere, backticks are a graph that has been cut short.
            if is_fence(text) && (self.in_fence || self.is_fresh()) {
                self.in_fence = !self.in_fence;
                continue;
            }
            if self.is_fresh() && codes::is_heading(text) {
                continue;
            }
            let text = if job.options.directed.is_some() || text[0] == b'&' { without_name(text) } else { text };
            job.reading.line = line.number;
            let decoded = match text[0] {
                b'&' => {
                    let arcs = decode_directed(&text[1..], line.number, job, &self.budget);
                    let (records, order) = arcs.map_err(|error| error.at_line(line.number))?;
                    return lines.watched(|cx| finish_directed(records, order, graph, job, cx)).map(Some);
                }
                _ => self.decode(text, graph, job),
            };
            let decoded = decoded.or_else(|error| match without_name(text) {
                [b'&', ..] => Err(direction_question(DIRECTED)),
                code if error.kind() == ErrorKind::Input && code.len() < text.len() => self.decode(code, graph, job),
                _ => Err(error),
            });
            decoded.map_err(|error| error.at_line(line.number))?;
            job.names = Names::numbered(0, [graph.vertex_count(), 0]);
            return Ok(Some(Item::GRAPH));
        }
        Ok(None)
    }

    #[inline]
    fn is_fresh(&self) -> bool {
        self.whole.is_empty() && self.order.is_none()
    }

    #[inline]
    fn decode(&mut self, text: &[u8], graph: &mut Graph, job: &mut Job) -> Result<()> {
        job.reading.format = if matches!(text[0], b':' | b';') { Format::Sparse6 } else { Format::Graph6 };
        if text[0] == b';' {
            return self.amend(&text[1..], graph);
        }
        decode_whole(text, graph, &self.budget)?;
        self.whole.resize(text.len(), 0)?;
        self.whole.copy_from_slice(text);
        if job.options.repeats == Some(Repeats::Merge) && text[0] == b':' {
            self.remember(graph)?;
            self.recall(graph)?;
        }
        Ok(())
    }

    fn amend(&mut self, body: &[u8], graph: &mut Graph) -> Result<()> {
        if !self.whole.is_empty() {
            decode_whole(&self.whole, graph, &self.budget)?;
            self.whole.clear();
            if self.remember(graph)? {
                return Err(error!(Input, "incremental sparse6 cannot follow a graph with parallel edges"));
            }
        }
        let order = self.order.ok_or_else(|| error!(Input, "incremental sparse6 needs a whole graph before it"))?;
        decode_sparse(order, body, |u, v| self.edges.push((v as u32, u as u32)))?;
        self.edges.sort_unstable();
        // An edge that is listed twice is gone.
        let mut kept = 0;
        for index in 0..self.edges.len() {
            if kept > 0 && self.edges[kept - 1] == self.edges[index] {
                kept -= 1;
            } else {
                self.edges[kept] = self.edges[index];
                kept += 1;
            }
        }
        self.edges.truncate(kept);
        let _edges = self.budget.charge(kept.saturating_mul(2 * size_of::<Edge>()))?;
        self.recall(graph)
    }

    /// Keeps each edge of the graph once. Returns whether any were parallel.
    fn remember(&mut self, graph: &Graph) -> Result<bool> {
        self.order = Some(graph.vertex_count());
        self.edges.clear();
        self.edges.extend(graph.edges().iter().map(|edge| (edge.v, edge.u)))?;
        self.edges.sort_unstable();
        let mut last = None;
        self.edges.retain(|&edge| last.replace(edge) != Some(edge));
        Ok(self.edges.len() < graph.edges().len())
    }

    fn recall(&self, graph: &mut Graph) -> Result<()> {
        graph.reset(self.order.unwrap_or(0))?;
        self.edges.iter().try_for_each(|&(v, u)| graph.add_edge(u as usize, v as usize, 1))
    }
}

/// The graph on a line that has a name too, or the whole line unless just one of its fields can be that.
#[cold]
fn without_name(line: &[u8]) -> &[u8] {
    // Short words and signs such as `Bo` and `?` are graph6 too, so the further in, the more it takes.
    let last = codes::fields(line).count().saturating_sub(1);
    let is_placed = |at, field: &[u8]| at == 0 || at == last && field.len() > 1 || codes::is_unlike_a_name(field);
    let fields = codes::fields(line).enumerate();
    let graphs = fields.filter(|&(at, field)| is_graph(field) && is_placed(at, field)).map(|(_, field)| field);
    let only = |is_code: &dyn Fn(&[u8]) -> bool| {
        let mut codes = graphs.clone().filter(|field| is_code(field));
        codes.next().filter(|_| codes.next().is_none())
    };
    // Two graphs of one order are no graph and a name.
    let unlike_a_name = || only(&codes::is_unlike_a_name).and_then(|code| only(&|other| other[0] == code[0]));
    only(&|_| true).or_else(unlike_a_name).unwrap_or(line)
}

#[cold]
fn decode_directed(text: &[u8], line: u64, job: &mut Job, budget: &Budget) -> Result<(Records, usize)> {
    job.reading.format = Format::Digraph6;
    let (n, body) = stray(text).map_or_else(|| split_order(text), Err)?;
    check_body(n, true, body)?;
    if job.options.directed.is_none() {
        return Err(direction_question(DIRECTED));
    }
    let mut records = Records::new(job.options.takes_arcs(), budget);
    // A line has fewer than 2^32 bits, so n is below 2^16.
    for bit in (0..n * n).filter(|bit| REVERSED[usize::from(body[(bit / 6) as usize])] >> (bit % 6) & 1 == 1) {
        records.push((bit / n) as u32, (bit % n) as u32, 1, line)?;
    }
    Ok((records, n as usize))
}

fn finish_directed(mut arcs: Records, n: usize, graph: &mut Graph, job: &mut Job, cx: &mut Context) -> Result<Item> {
    arcs.settle(job.options.repeats, &mut job.reading, cx)?;
    job.names = Names::numbered(0, [n, 0]);
    job.reading.layout.clear();
    arcs.into_item(n, graph, job, cx)
}

#[inline]
fn decode_whole(text: &[u8], graph: &mut Graph, budget: &Budget) -> Result<()> {
    let sparse = text[0] == b':';
    let (n, body) = split_order(&text[usize::from(sparse)..]).map_err(|error| stray(text).unwrap_or(error))?;
    if !sparse {
        check_body(n, false, body).map_err(|error| stray(text).unwrap_or(error))?;
    }
    if n > Graph::MAX_VERTICES as u64 {
        return Err(error!(Limit, "{n} vertices are over the limit of {}", Graph::MAX_VERTICES));
    }
    let n = n as usize;
    graph.reset(n)?;
    let mut _edges = None;
    if text.len() > LONG_LINE {
        // A line has at most 6 * 2^29 bits. The edges grow by doubling.
        let ones = || body.iter().map(|&byte| (REVERSED[usize::from(byte)] & 63).count_ones() as usize).sum();
        let most = if sparse { 6 * body.len() / (1 + width(n) as usize) } else { ones() };
        _edges = Some(budget.charge(most.saturating_mul(2 * size_of::<Edge>()))?);
    }
    if sparse { decode_sparse(n, body, |u, v| graph.add_edge(u, v, 1)) } else { decode_dense(body, graph) }
}

/// The number of vertices, in 6, 18 or 36 bits, and the bytes after it.
#[inline]
fn split_order(text: &[u8]) -> Result<(u64, &[u8])> {
    let split = match text {
        [b'~', b'~', rest @ ..] => rest.split_at_checked(6),
        [b'~', rest @ ..] => rest.split_at_checked(3),
        _ => text.split_at_checked(1),
    };
    let append = |n: u64, byte: &u8| (63..=126).contains(byte).then(|| n << 6 | u64::from(byte - 63));
    let order = split.and_then(|(digits, body)| Some((digits.iter().try_fold(0, append)?, body)));
    order.ok_or_else(|| error!(Input, "the line is cut short within its number of vertices; write the graph again"))
}

#[inline]
fn check_body(n: u64, directed: bool, body: &[u8]) -> Result<()> {
    // Saturates only far beyond the longest line.
    let bits = if directed { n.saturating_mul(n) } else { n.saturating_mul(n.saturating_sub(1)) / 2 };
    let (needed, found) = (bits.div_ceil(6), body.len() as u64);
    if needed != found {
        let cause = if found < needed { "is cut short" } else { "runs on" };
        return Err(error!(
            Input,
            "graph6 for {n} vertices takes {needed} characters after the size, but there are {found}: \
             the line {cause}, or it is not graph6 (start a title with #)"
        ));
    }
    if body.last().is_some_and(|&last| REVERSED[usize::from(last)] >> (bits + 6 - 6 * needed) != 0) {
        return Err(error!(
            Input,
            "the last character has bits beyond the graph: the line is damaged or is not graph6"
        ));
    }
    Ok(())
}

/// The error for a line with a byte that these formats do not have.
#[cold]
fn stray(text: &[u8]) -> Option<Error> {
    let body = text.strip_prefix(b":").unwrap_or(text);
    let byte = &body[body.iter().position(|byte| !(63..=126).contains(byte))?..][..1];
    let (byte, text) = (Quoted(byte), Quoted(text));
    Some(error!(
        Input,
        "{text} holds {byte}, but graph6 and sparse6 use only \"?\" to \"~\"; correct or remove the line"
    ))
}

#[cold]
fn damaged(body: &[u8]) -> Error {
    stray(body).unwrap_or_else(|| error!(Input, "the line is cut short or damaged: it does not end as sparse6 must"))
}

#[inline]
fn decode_dense(body: &[u8], graph: &mut Graph) -> Result<()> {
    // Past `PAIRS`: the pairs (u, v) start at bit `start`. A line has fewer than 2^32 bits.
    let (mut v, mut start) = (64, PAIRS.len());
    for (index, chunk) in body.chunks(10).enumerate() {
        let (mut word, mut all) = (0u64, 0);
        for &byte in chunk.iter().rev() {
            all |= REVERSED[usize::from(byte)];
            word = word << 6 | u64::from(REVERSED[usize::from(byte)]);
        }
        if all & INVALID != 0 {
            return Err(damaged(body));
        }
        while word != 0 {
            let bit = 60 * index + word.trailing_zeros() as usize;
            word &= word - 1;
            let (u, v) = match PAIRS.get(bit) {
                Some(&(u, v)) => (usize::from(u), usize::from(v)),
                None => {
                    while bit - start >= v {
                        (start, v) = (start + v, v + 1);
                    }
                    (bit - start, v)
                }
            };
            graph.add_edge(u, v, 1)?;
        }
    }
    Ok(())
}

/// The bits that n - 1 takes.
fn width(n: usize) -> u32 {
    usize::BITS - n.saturating_sub(1).leading_zeros()
}

#[inline]
fn decode_sparse(n: usize, body: &[u8], mut edge: impl FnMut(usize, usize) -> Result<()>) -> Result<()> {
    let k = width(n);
    // The low `held` bits of `bits` are unread: at most k + 6 <= 36.
    let (mut bits, mut held, mut v) = (0u64, 0, 0);
    for (index, &byte) in body.iter().enumerate() {
        if !(63..=126).contains(&byte) {
            return Err(damaged(body));
        }
        bits = bits << 6 | u64::from(byte - 63);
        held += 6;
        while held > k {
            let pair = bits >> (held - k - 1);
            let x = (pair & ((1 << k) - 1)) as usize;
            v += (pair >> k & 1) as usize;
            if v.max(x) >= n {
                // Only the padding may run past the last vertex.
                if index + 1 < body.len() {
                    return Err(damaged(body));
                }
                break;
            }
            held -= k + 1;
            if x > v { v = x } else { edge(x, v)? }
        }
    }
    // The padding is all ones but perhaps for its first bit. Some writers add a whole byte where none is needed.
    let ones = if held == 6 { 63 } else { (1 << held.saturating_sub(1)) - 1 };
    if held > 6 || bits & ones != ones { Err(damaged(body)) } else { Ok(()) }
}
