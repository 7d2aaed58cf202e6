//! MacKay's alist: `COLUMNS ROWS`, the most ones in a column and in a row, the number in each column and in each row,
//! and then where they are in each column and in each row, counted from 1. Lists may be padded with zeros.

use super::fields;
use crate::context::Context;
use crate::memory::Table;
use crate::read::Names;
use crate::read::cursor::Cursor;
use crate::read::job::{Fit, Job};
use crate::read::market::Symmetry;
use crate::read::number::{index, stated, unsigned};
use crate::read::records::{Records, matrix_of_edges};
use crate::read::table::Survey;
use crate::{Graph, Matrix, Result};

/// The lines must have the lengths that the first states, and the columns and the rows must list the same ones.
pub(in crate::read) fn fit(text: &Cursor, table: &Survey, job: &Job, cx: &mut Context) -> Result<Fit> {
    let sizes = text.data().next().into_iter().flat_map(|line| fields(line.text).map(unsigned));
    let widths = text.data().take(4).map(|line| Some(fields(line.text).count() as u64));
    if sizes.clone().count() != 2 || !widths.eq([Some(2); 2].into_iter().chain(sizes)) {
        return Ok(Fit::No);
    }
    let proven =
        Job::trial(|trial| read(&mut text.clone(), trial, cx))?.is_some_and(|matrix| !matrix.entries().is_empty());
    let hinted = job.options.has_extension("alist");
    Ok(Fit::of(hinted || proven, false, table.is_ragged()))
}

pub(in crate::read) fn read(text: &mut Cursor, job: &mut Job, cx: &mut Context) -> Result<Matrix> {
    let mut line = 1;
    read_lists(text, &mut line, job, cx).map_err(|error| error.or_at_line(line))
}

fn read_lists(text: &Cursor, line: &mut u64, job: &mut Job, cx: &mut Context) -> Result<Matrix> {
    let mut numbers = text.data().flat_map(|line| fields(line.text).map(move |field| (field, line.number)));
    let mut next = |padded: bool| {
        let found = numbers.find(|(field, _)| !padded || unsigned(field) != Some(0));
        found.inspect(|found| *line = found.1).ok_or_else(|| error!(Input, "the lists are cut short"))
    };
    let columns = stated(next(false)?.0, "columns", Graph::MAX_VERTICES)?;
    let rows = stated(next(false)?.0, "rows", Graph::MAX_VERTICES - columns)?;
    // The longest lists say nothing that the others do not.
    next(false)?;
    next(false)?;
    let mut degrees = Table::new(&cx.budget);
    for _ in 0..columns + rows {
        cx.tick(100)?;
        degrees.push(stated(next(false)?.0, "ones", Graph::MAX_EDGES)?)?;
    }
    // The Tanner graph, with the rows first.
    let mut records = Records::new(false, &cx.budget);
    for (list, &degree) in degrees.iter().enumerate() {
        for _ in 0..degree {
            cx.tick(50)?;
            let (field, line) = next(true)?;
            let (vertex, other) = match list.checked_sub(columns) {
                None => ((rows + list) as u32, index(field, "a row", rows)?),
                Some(row) => (row as u32, rows as u32 + index(field, "a column", columns)?),
            };
            records.push(vertex, other, 1, line)?;
        }
    }
    if next(true).is_ok() {
        return Err(error!(Input, "there are more numbers than the lists take; only binary alist is read"));
    }
    if let Some((_, line)) = records.fold(cx)? {
        return Err(error!(Input, "the columns and the rows do not list the same ones; correct either").at_line(line));
    }
    records.edges().iter_mut().for_each(|edge| edge.v -= rows as u32);
    let listed = records.listed();
    let matrix = matrix_of_edges(records.edges(), (rows, columns), Symmetry::General, job, cx)?;
    if matrix.entries().len() < listed {
        return Err(error!(Input, "a one is listed twice in its row and its column; remove it from both"));
    }
    job.names = Names::numbered(1, [rows, columns]);
    Ok(matrix)
}
