//! plantri's planar code: after an optional header, each graph is its number of vertices and then, for each vertex,
//! its neighbours counted from 1 and a 0. A number takes one byte. If a graph starts with a zero byte its numbers take
//! two, and if it starts with three, four.
//!
//! A loop is listed twice at its vertex, and parallel edges are parallel. Writers that state no byte order use that of
//! their machine, so it is the one under which the first wide graph is whole.

use super::job::{Item, Job};
use super::lines::AnyLines;
use super::records::Records;
use super::{Names, Repeats};
use crate::{ErrorKind, Graph, Result};

pub(super) const MARK: &[u8] = b">>planar_code";

#[derive(Default)]
pub(super) struct Stream {
    big_endian: Option<bool>,
    /// The graphs so far. Messages and the reading count them in place of lines.
    graphs: u64,
}

/// Whether the bytes start with a whole graph in numbers of one byte.
pub(super) fn starts_whole(bytes: &[u8]) -> bool {
    matches!(bytes, [order @ 1..=255, rest @ ..] if memchr::memchr_iter(0, rest).nth(usize::from(order - 1)).is_some())
}

impl Stream {
    pub(super) fn read(&mut self, lines: &mut AnyLines, graph: &mut Graph, job: &mut Job) -> Result<Option<Item>> {
        // Files that are joined have a header each. No graph starts so: 62 vertices have no neighbour 112.
        while lines.starts_with(MARK)? {
            self.read_header(lines)?;
        }
        if lines.peek(1)?.is_empty() {
            return Ok(None);
        }
        self.graphs += 1;
        job.reading.line = self.graphs;
        let orders = self.big_endian.map_or([false, true], |big_endian| [big_endian; 2]);
        let width = [(4, &[0; 3][..]), (2, &[0])]
            .into_iter()
            .find_map(|(width, start)| lines.starts_with(start).map(|wide| wide.then_some(width)).transpose());
        let width = width.transpose()?.unwrap_or(1);
        let mut read = |big_endian| self.lists(lines, width, big_endian).map(|read| (read, big_endian));
        let ((mut records, order, length), big_endian) = match read(orders[0]) {
            Err(error) if error.kind() == ErrorKind::Input && width > 1 => read(orders[1]).map_err(|_| error)?,
            first => first?,
        };
        lines.skip(length);
        self.big_endian = self.big_endian.or((width > 1).then_some(big_endian));
        job.names = Names::numbered(1, [order, 0]);
        lines.watched(|cx| {
            records.settle(job.options.repeats.or(Some(Repeats::Parallel)), &mut job.reading, cx)?;
            records.into_item(order, graph, job, cx).map(Some)
        })
    }

    fn read_header(&mut self, lines: &mut AnyLines) -> Result<()> {
        lines.skip(MARK.len());
        for (rest, big_endian) in [(&b"<<"[..], None), (b" le<<", Some(false)), (b" be<<", Some(true))] {
            if lines.starts_with(rest)? {
                lines.skip(rest.len());
                self.big_endian = big_endian;
                return Ok(());
            }
        }
        Err(error!(Input, "the header is none of >>planar_code<<, >>planar_code le<< and >>planar_code be<<"))
    }

    /// The edges of the next graph, its order, and the bytes that it takes.
    fn lists(&self, lines: &mut AnyLines, width: usize, big_endian: bool) -> Result<(Records, usize, usize)> {
        let (mut records, mut length, graph) = (Records::new(false, lines.budget()), width - 1, self.graphs);
        let mut next = || {
            length += width;
            let bytes = lines.peek(length)?.get(length - width..length);
            let bytes = bytes.ok_or_else(|| error!(Input, "graph {graph} is cut short; write the file again"))?;
            let append = |number: u32, byte: &u8| number << 8 | u32::from(*byte);
            Ok::<_, crate::Error>(if big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) })
        };
        let damaged = |cause| error!(Input, "graph {graph} is damaged, or is not planar code: {cause}");
        let order = next()?;
        for vertex in 0..order {
            let mut in_loop = false;
            while let Some(neighbour) = next()?.checked_sub(1) {
                if neighbour >= order {
                    return Err(damaged("a neighbour is beyond its last vertex"));
                }
                in_loop ^= neighbour == vertex;
                if neighbour != vertex || in_loop {
                    // There are no lines, and successive numbers take no memory.
                    records.push(vertex, neighbour, 1, records.listed() as u64)?;
                }
            }
            if in_loop {
                return Err(damaged("a loop is listed only once"));
            }
        }
        match lines.watched(|cx| records.fold(cx))? {
            Some(_) => Err(damaged("an edge is listed at only one of its ends")),
            None => Ok((records, order as usize, length)),
        }
    }
}
