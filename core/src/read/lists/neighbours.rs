//! Line i lists the neighbours of vertex i. Whether they count from 0 or from 1, and whether a first line gives their
//! number, is told by which way makes the lists agree.

use super::{fields, first_that_reads, list_lines};
use crate::context::Context;
use crate::read::Names;
use crate::read::cursor::Cursor;
use crate::read::job::{Fit, Item, Job};
use crate::read::network::direction_question;
use crate::read::number::{natural, unsigned};
use crate::read::records::Records;
use crate::read::table::Survey;
use crate::read::text::Quoted;
use crate::{Graph, Result};

/// One way to read the lines.
#[derive(Clone)]
struct Way<'a> {
    /// At the first list.
    text: Cursor<'a>,
    /// The number of vertices, if a line above states it.
    stated: Option<u64>,
    first: u64,
    spaced: bool,
}

/// Each vertex must be listed by those that it lists, once, and not by itself. That is no proof against a table, whose
/// rows could be so by design.
pub(in crate::read) fn fit(text: &Cursor, table: &Survey, cx: &mut Context) -> Result<Fit> {
    let has_gap =
        || [&b"\n\n"[..], b"\n\r", b"\r\r", b" \n"].iter().any(|gap| memchr::memmem::find(text.rest, gap).is_some());
    if table.rows() < 3
        || table.widest() > table.rows()
        || !ways(text).any(|way| (!way.spaced || has_gap()) && way.starts_well())
    {
        return Ok(Fit::No);
    }
    let mut graph = Graph::default();
    let agree = Job::trial(|trial| read(&mut text.clone(), &mut graph, trial, cx))?.is_some();
    let simple = graph.edges().iter().all(|edge| edge.u != edge.v);
    Ok(Fit::of(table.is_ragged(), false, true).when(agree && simple))
}

pub(in crate::read) fn read(text: &mut Cursor, graph: &mut Graph, job: &mut Job, cx: &mut Context) -> Result<Item> {
    let first = u64::from(!text.data().any(|line| fields(line.text).any(|field| unsigned(field) == Some(0))));
    let likely = |way: &Way| way.first == first && way.stated.is_none();
    let ordered = ways(text).filter(likely).chain(ways(text).filter(|way| !likely(way)));
    let agreeing = |job: &Job, cx: &mut Context| first_that_reads(ordered.clone(), |way| Ok((way.read(job, cx)?, way)));
    let ((mut records, order), way) = if job.options.directed.is_none() {
        agreeing(job, cx)?
    } else if let Some((_, way)) = Job::trial(|trial| agreeing(trial, cx))? {
        (way.read(job, cx)?, way)
    } else {
        let sized = ordered.clone().filter(|way| way.first == first && way.stated.is_some() && !way.spaced);
        let (read, way) = first_that_reads(sized.chain(ordered.take(1)), |way| Ok((way.read(job, cx)?, way)))?;
        let size = if way.stated.is_some() { "the number of vertices" } else { "a list" };
        job.reading.note(error!(
            Input,
            "nothing shows how these lists count: they are read from {first}, with the first line as {size}, and \
             each empty line as a vertex"
        ));
        (read, way)
    };
    let first = way.first as usize;
    records.settle(job.options.repeats, &mut job.reading, cx)?;
    job.reading.layout.push(["counted from 0", "counted from 1"][first]);
    job.names = Names::numbered(first, [order, 0]);
    records.into_item(order, graph, job, cx)
}

fn ways<'a>(text: &Cursor<'a>) -> impl Iterator<Item = Way<'a>> + Clone {
    let mut below = text.clone();
    let stated = below.next_data().and_then(|line| unsigned(line.text));
    let starts = [(text.clone(), None)].into_iter().chain(stated.map(|_| (below, stated)));
    starts.flat_map(|(text, stated)| {
        [(1, false), (1, true), (0, false), (0, true)].map(|(first, spaced)| Way {
            text: text.clone(),
            stated,
            first,
            spaced,
        })
    })
}

impl Way<'_> {
    /// Whether the first neighbour of all lists its vertex back, which turns most tables down without reading them.
    fn starts_well(&self) -> bool {
        let lists = list_lines(&self.text, self.spaced).map(|line| fields(line.text).map(unsigned));
        let Some((vertex, Some(neighbour))) =
            (self.first..).zip(lists.clone()).find_map(|(v, mut list)| Some((v, list.next()?)))
        else {
            return false;
        };
        let place = usize::try_from(neighbour.wrapping_sub(self.first)).unwrap_or(usize::MAX);
        let later = neighbour > vertex && place < self.text.rest.len();
        later && lists.clone().nth(place).is_some_and(|mut list| list.any(|other| other == Some(vertex)))
    }

    /// The edges or arcs, and the number of vertices. Empty lines at the end are none, unless their number is stated.
    fn read(&self, job: &Job, cx: &mut Context) -> Result<(Records, usize)> {
        let lists = list_lines(&self.text, self.spaced).enumerate().filter(|(_, line)| !line.text.is_empty());
        let listed = lists.clone().last().map_or(0, |(vertex, _)| vertex as u64 + 1);
        let lines = || list_lines(&self.text, self.spaced).count() as u64;
        let mut order = self.stated.unwrap_or(listed);
        if order < listed || order > lines().min(Graph::MAX_VERTICES as u64) {
            return Err(error!(Input, "the first line states {order} vertices, but {listed} lists follow"));
        }
        // An arc may end at a vertex whose own line is empty.
        let most = if job.options.directed.is_some() { lines() } else { order };
        let mut records = Records::new(job.options.takes_arcs(), &cx.budget);
        for (vertex, line) in lists {
            cx.tick(50 + 10 * line.text.len() as u64)?;
            for field in fields(line.text) {
                let neighbour = natural(field, "a neighbour").map_err(|error| error.at_line(line.number))?;
                let Some(neighbour) = neighbour.checked_sub(self.first).filter(|&neighbour| neighbour < most) else {
                    let (shown, first) = (Quoted(field), self.first);
                    let error =
                        error!(Input, "{shown} is a neighbour, but there are {most} lists, counted from {first}");
                    return Err(error.at_line(line.number));
                };
                order = order.max(neighbour + 1);
                records.push(vertex as u32, neighbour as u32, 1, line.number)?;
            }
        }
        if let Some((edge, line)) = if job.options.takes_arcs() { None } else { records.fold(cx)? }
            && job.options.directed.is_none()
        {
            let [u, v] = [edge.u, edge.v].map(|vertex| u64::from(vertex) + self.first);
            return Err(
                direction_question(&alloc::format!("vertex {u} lists {v}, which does not list it")).at_line(line)
            );
        }
        Ok((records, order as usize))
    }
}
