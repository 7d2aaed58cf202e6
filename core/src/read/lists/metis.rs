//! METIS and Chaco: `VERTICES EDGES [FORMAT [WEIGHTS]]`, then a line for each vertex with its neighbours, counted
//! from 1. The digits of the format say, from the right, that each neighbour has a weight after it, that a line starts
//! with the weights of its vertex, and that a size comes before those.

use super::{fields, first_that_reads, list_lines};
use crate::context::Context;
use crate::read::Names;
use crate::read::cursor::Cursor;
use crate::read::job::{Fit, Item, Job};
use crate::read::number::{index, natural, stated, unsigned};
use crate::read::records::{Records, check_edges};
use crate::read::table::Survey;
use crate::read::text::{Quoted, first_words};
use crate::read::values::Values;
use crate::{Error, Graph, Result};

struct Header {
    vertices: usize,
    edges: usize,
    weighted: bool,
    /// The numbers at the start of a line that describe its vertex.
    skipped: usize,
    line: u64,
}

/// The sizes must fit, and each edge be listed at both ends. Lists of two are also edges below a header, though.
pub(in crate::read) fn fit(text: &Cursor, table: &Survey, job: &Job, cx: &mut Context) -> Result<Fit> {
    let Ok(header) = Header::read(&mut text.clone()) else { return Ok(Fit::No) };
    let (lists, hinted) = (table.rows() - 1, job.options.has_extension("graph"));
    let expected =
        (header.edges << (1 + usize::from(header.weighted))).saturating_add(lists.saturating_mul(header.skipped));
    let sized = table.fields().checked_sub(expected).is_some_and(|header| (2..=4).contains(&header));
    if lists > header.vertices || lists == 0 || !(sized || lists == header.vertices && table.widest() > 2) {
        // It may be cut short.
        return Ok(Fit::Conceivable.when(hinted && lists < header.vertices && table.fields() < expected));
    }
    let proven = Job::trial(|trial| {
        trial.options.pattern = true;
        trial.options.header = job.options.header;
        read(&mut text.clone(), &mut Graph::default(), trial, cx)
    });
    let proven = proven?.is_some();
    // Three lines of three numbers may well be a matrix.
    let telling = table.is_ragged() || table.widest() > 3 || table.widest() > 2 && lists > 2;
    Ok(Fit::of(
        proven && telling || hinted && (proven || table.is_ragged()),
        proven && lists > 2,
        sized && lists > 3 || proven,
    ))
}

pub(in crate::read) fn read(text: &mut Cursor, graph: &mut Graph, job: &mut Job, cx: &mut Context) -> Result<Item> {
    let header = Header::read(text)?;
    job.reading.line = header.line;
    let (mut records, values) = first_that_reads([false, true], |spaced| header.lists(text, spaced, job, cx))?;
    values.finish(job)?;
    if header.skipped > 0 {
        job.reading.note(error!(Input, "the sizes and weights of the vertices are ignored"));
    }
    records.settle(job.options.repeats, &mut job.reading, cx)?;
    job.names = Names::numbered(1, [header.vertices, 0]);
    records.into_item(header.vertices, graph, job, cx)
}

impl Header {
    fn read(text: &mut Cursor) -> Result<Self> {
        let line = text.next_data().ok_or_else(|| error!(Input, "the file has nothing but comments"))?;
        let read = || {
            let ([vertices, edges, format, weights], count) = first_words(line.text);
            let flag = |place: usize| format.iter().rev().nth(place) == Some(&b'1');
            if !(2..=4).contains(&count) || format.len() > 3 || !format.iter().all(|digit| b"01".contains(digit)) {
                let shown = Quoted(line.text);
                return Err(error!(Input, "{shown} is not \"VERTICES EDGES\" with perhaps a format such as 001"));
            }
            let weights = if count == 4 { natural(weights, "the number of weights")?.min(1 << 20) as usize } else { 1 };
            Ok(Self {
                vertices: stated(vertices, "vertices", Graph::MAX_VERTICES)?,
                edges: stated(edges, "edges", Graph::MAX_EDGES)?,
                weighted: flag(0),
                skipped: usize::from(flag(2)) + weights.max(1) * usize::from(flag(1)),
                line: line.number,
            })
        };
        read().map_err(|error: Error| error.at_line(line.number))
    }

    /// The edges. Editors drop empty lines at the end of a file, so the last vertices may have none.
    fn lists(&self, text: &Cursor, spaced: bool, job: &Job, cx: &mut Context) -> Result<(Records, Values)> {
        let (mut records, mut values) = (Records::new(false, &cx.budget), Values::new(job));
        for (vertex, line) in list_lines(text, spaced).enumerate().filter(|(_, line)| !line.text.is_empty()) {
            cx.tick(50 + 10 * line.text.len() as u64)?;
            let mut read = || {
                if vertex >= self.vertices {
                    return Err(error!(Input, "the header states {} vertices, but more lists follow", self.vertices));
                }
                let mut fields = fields(line.text);
                if fields.by_ref().take(self.skipped).filter_map(unsigned).count() < self.skipped {
                    return Err(error!(Input, "the format calls for {} numbers before the neighbours", self.skipped));
                }
                while let Some(neighbour) = fields.next() {
                    let weight = if self.weighted { fields.next().unwrap_or_default() } else { b"1" };
                    let neighbour = index(neighbour, "a neighbour", self.vertices)?;
                    if neighbour == vertex as u32 {
                        return Err(error!(Input, "vertex {} lists itself, but METIS has no loops", vertex + 1));
                    }
                    records.push(vertex as u32, neighbour, values.number(weight, line.number, cx)?, line.number)?;
                }
                Ok(())
            };
            read().map_err(|error| error.in_line(line.number))?;
        }
        let listed = records.listed();
        if let Some((edge, line)) = records.fold(cx)? {
            let (u, v) = (edge.u + 1, edge.v + 1);
            let error = error!(Input, "vertex {u} lists {v}, but {v} does not list it back alike; correct one");
            return Err(error.at_line(line));
        }
        check_edges((self.edges, self.line), (listed / 2, 0), &job.options)?;
        Ok((records, values))
    }
}
