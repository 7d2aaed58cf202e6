//! Each vertex by name, and then its neighbours.
//!
//! | writer | a list | an edge is listed |
//! |---|---|---|
//! | House of Graphs | `1: 2 3`, and an empty line between graphs | at both ends |
//! | nauty | `0 : 1 2;`, over several lines if it is long, and a title above each graph | at both ends, or the first |
//! | NetworkX | `a b c`; or `a 2` and a line for each neighbour, as `b {'weight': 3}` | at its first end |
//!
//! Lists that are neither way are those of a directed graph, or of one side against another.

mod syntax;

use syntax::{List, Lists, Style};

use crate::context::Context;
use crate::read::Purpose;
use crate::read::cursor::Cursor;
use crate::read::job::{Fit, Item, Job};
use crate::read::lines::Line;
use crate::read::literals::weight_item;
use crate::read::network::Network;
use crate::read::number::unsigned;
use crate::read::table::Survey;
use crate::read::text::Quoted;
use crate::{Graph, Remedy, Result};

/// Lists of two neighbours are like weighted edges, and only paths and cycles have no longer ones. Among more rows
/// than this they are not looked for, since that takes as long as reading the edges.
const MAX_NARROW_ROWS: usize = 10_000;

/// Where the edges are listed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Listed {
    BothEnds,
    FirstEnd,
    Otherwise,
    /// They are arcs, and it does not matter.
    AsTold,
}

/// With colons, anything but labels before rows of numbers. Without, each name must head one list, and each edge be
/// listed at both ends or always at the first.
pub(in crate::read) fn fit(text: &Cursor, table: &Survey, cx: &mut Context) -> Result<Fit> {
    let lists = Lists::new(text);
    if lists.style == Style::Colons {
        let is_labelled_row = |list: Result<List>| {
            list.is_ok_and(|list| {
                unsigned(list.head).is_none() && list.tails().all(|tail| !tail.text[0].is_ascii_alphabetic())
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
    let Some(first) = start.clone().next().transpose()? else {
        let stated = start.stated.filter(|stated| stated.0 > 0).map(|stated| stated.1).or(start
            .text
            .data()
            .next()
            .map(|line| line.number));
        return stated.map_or(Ok(None), |line| {
            Err(error!(Input, "no list follows this line; the file is cut short").at_line(line))
        });
    };
    job.reading.line = first.line;
    let mut lists = start.clone();
    let (mut network, heads) = lists.network(false, job, cx)?;
    *text = lists.text;
    if let Some((stated, line)) = start.stated.filter(|stated| stated.0 != heads as u64) {
        return Err(error!(Input, "this line states {stated} vertices, but {heads} lists follow").at_line(line));
    }
    network.directed = start.directed;
    let looped = network.records.edges().iter().any(|edge| edge.u == edge.v);
    // Where no neighbour heads a list, there is nothing to list back.
    let apart = network.records.listed() > 0 && network.records.edges().iter().all(|edge| edge.v as usize >= heads);
    let listed =
        if job.options.takes_arcs() || start.directed.is_some() { Listed::AsTold } else { listed(&mut network, cx)? };
    // With colons, only nauty lists an edge once.
    let unclear = listed == Listed::Otherwise
        || listed == Listed::FirstEnd && start.style == Style::Colons && !start.closed && !apart;
    if job.options.bipartite && (unclear || apart || looped) {
        return start.clone().network(true, job, cx)?.0.finish(graph, job, cx).map(Some);
    }
    if let Some(name) = network.sides[0].labels.get(heads).map(Quoted) {
        let note = error!(Input, "the neighbour {name} has no list of its own, so it is a further vertex");
        if start.complete {
            return Err(error!(Input, "{}; NetworkX lists every vertex, so a name may hold the separator"; note)
                .at_line(first.line));
        }
        job.reading.note(note);
    }
    if job.options.directed.is_none() {
        let [arcs, edges] = [true, false].map(Remedy::Directed);
        if unclear {
            let error = error!(
                Input,
                "the lists do not give each edge at both its ends; pass {} to take them as the rows of a matrix, {} if \
                 they name another side, or {} if an edge may be listed at either end";
                arcs, Remedy::Bipartite, edges
            );
            return Err(error.at_line(first.line));
        } else if apart {
            network.two_sided = Some(first.line);
        } else if listed == Listed::FirstEnd && job.purpose == Some(Purpose::Permanent) && network.records.listed() > 0
        {
            job.reading
                .note(error!(Input, "each edge is listed once, and read as undirected; for arcs, pass {}"; arcs));
        }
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

impl Lists<'_> {
    /// The graph, with the heads as its first vertices, and their number.
    fn network(&mut self, split: bool, job: &Job, cx: &mut Context) -> Result<(Network, usize)> {
        let mut network = Network::new(split, None, job, cx);
        for (count, list) in self.clone().enumerate() {
            let List { head, line, .. } = list?;
            cx.tick(200)?;
            if network.side(0).named(head)? as usize != count {
                return Err(error!(Input, "{} has a second list here; join them", Quoted(head)).at_line(line));
            }
        }
        let heads = network.named()[0];
        for (vertex, list) in (0..).zip(self) {
            let mut tails = list?.tails().peekable();
            while let Some(Line { text, number }) = tails.next() {
                cx.tick(100 + text.len() as u64)?;
                let weight = match tails.next_if(|next| next.text[0] == b'{').map(|next| next.text) {
                    Some([_, items @ .., b'}']) => {
                        weight_item(items).map_or(Ok(1), |w| network.values.literal(w, number, cx))?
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
}
