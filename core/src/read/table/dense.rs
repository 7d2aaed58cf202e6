//! A dense matrix as a table, with or without a title, a header row and a column of labels.

use super::Entries;
use super::cell::{Cell, Values, classify, is_total};
use super::outline::Outline;
use super::rows::{Row, Rows};
use super::survey::Survey;
use crate::context::Context;
use crate::read::text::Quoted;
use crate::read::{Format, Options, Purpose, Reading};
use crate::{Error, Matrix, Remedy, Result};

pub(super) fn read(
    survey: &Survey,
    purpose: Option<Purpose>,
    options: &Options,
    reading: &mut Reading,
    cx: &mut Context,
) -> Result<Matrix> {
    let (mut body, mut row) = (survey.top.clone(), Row::new(cx));
    for _ in 0..survey.lead {
        body.next(&mut row, cx)?;
    }
    if survey.body.rows == 0 {
        return Err(no_numbers(&row));
    }
    let outline = Outline::new(body.clone(), cx)?;
    let headed = survey.lead > 0 && outline.heads(&row, options.header)?;
    let mut above = Row::new(cx);
    let mut rows = survey.top.clone();
    for _ in 1..survey.lead {
        rows.next(&mut above, cx)?;
        outline.check_title(&above, &row, headed)?;
    }
    let mut header = headed.then(|| core::mem::replace(&mut row, above));
    let titled = survey.lead > usize::from(header.is_some());
    let mut column = &outline.column[..];
    if header.is_none() && outline.first_row_is_header(options.header, survey.lead == 0, reading)? {
        body.next(&mut row, cx)?;
        header = Some(row);
        column = &column[1..];
    }
    let labelled = outline.has_labels(header.as_ref(), column, options.header)?;
    check_totals(header.as_ref(), column.last().filter(|_| labelled), &outline)?;
    let parts = [(titled, "a title"), (header.is_some(), "a header"), (labelled, "row labels")];
    reading.layout.extend(parts.iter().filter(|part| part.0).map(|part| part.1));
    let packed =
        outline.width == 1 && is_packed(column, purpose, options).map_err(|e| e.at_line(outline.first.line))?;
    read_entries(body, labelled, packed, options, reading, cx)
}

fn no_numbers(row: &Row) -> Error {
    let bad = row.fields.iter().rfind(|field| classify(field) != Cell::Number).copied().unwrap_or_default();
    error!(
        Input,
        "the table has no row of numbers: here {} is not one; correct it, or pass {} if these are names",
        Quoted(bad); Remedy::Format(Format::EdgeList)
    )
    .at_line(row.line)
}

fn read_entries(
    mut rows: Rows,
    labelled: bool,
    packed: bool,
    options: &Options,
    reading: &mut Reading,
    cx: &mut Context,
) -> Result<Matrix> {
    let (mut row, mut values, mut entries) = (Row::new(cx), Values::new(options.pattern), Entries::new(cx));
    // Whether there is a gap exactly where one square matrix would end and another start, and the first such line.
    let (mut count, mut stacked, mut second) = (0, true, None);
    while rows.next(&mut row, cx)? {
        let fields = &row.fields[usize::from(labelled)..];
        let width = if packed { row.get(0).len() } else { fields.len() };
        if packed {
            if row.width() > 1 || !is_bit_string(row.get(0)) {
                let error = error!(Input, "{} is not a run of 0s and 1s like the other rows", Quoted(row.text));
                return Err(error.at_line(row.line));
            }
            row.get(0).iter().try_for_each(|&bit| entries.push(i64::from(bit - b'0')))?;
        } else {
            fields.iter().try_for_each(|field| entries.push(values.read(field, row.line)?))?;
        }
        entries.end_row(row.line)?;
        if count == 0 {
            reading.line = row.line;
        } else {
            stacked &= width > 1 && row.after_gap == (count % width == 0);
            second = second.or(row.after_gap.then_some(row.line));
        }
        count += 1;
    }
    values.finish()?;
    let matrix = entries.into_matrix()?;
    match second {
        Some(line) if stacked && matrix.rows().is_multiple_of(matrix.columns()) => {
            let remedy = "give each its own file, or close the gaps if they are one";
            Err(error!(Input, "a second square matrix seems to start here; {remedy}").at_line(line))
        }
        _ if matrix.rows() == 0 => Err(error!(Input, "the table has a header and no rows")),
        _ => Ok(matrix),
    }
}

fn is_bit_string(field: &[u8]) -> bool {
    field.iter().all(|byte| matches!(byte, b'0' | b'1'))
}

/// Whether a single column is in truth rows like `0110`.
fn is_packed(column: &[&[u8]], purpose: Option<Purpose>, options: &Options) -> Result<bool> {
    let long = || column.iter().filter(|field| field.len() > 1 && is_bit_string(field));
    if long().any(|field| field[0] == b'0' || purpose == Some(Purpose::Generator)) {
        return Ok(true);
    }
    if column.len() > 1
        && long().filter(|f| f.len() == column[0].len()).count() == column.len()
        && options.format != Format::Dense
    {
        return Err(error!(
            Input,
            "{} could be one number or a row of 0s and 1s; pass {} for a column of numbers, \
             or put spaces between the entries",
            Quoted(column[0]); Remedy::Format(Format::Dense)
        ));
    }
    Ok(false)
}

fn check_totals(header: Option<&Row>, last_label: Option<&&[u8]>, outline: &Outline) -> Result<()> {
    let last_name = header.filter(|row| row.width() > 1).and_then(|row| row.fields.last());
    let total = match (last_name, last_label) {
        (Some(name), _) if is_total(name) && outline.delimited => Some(("column", name)),
        (_, Some(label)) if is_total(label) => Some(("row", label)),
        // The margins of a pandas cross table.
        (Some(name @ &b"All"), Some(&b"All")) => Some(("row", name)),
        _ => None,
    };
    total.map_or(Ok(()), |(part, label)| {
        let error = error!(Input, "the last {part}, {}, seems to hold totals; remove it or rename it", Quoted(label));
        Err(error.at_line(header.map_or(outline.first.line, |row| row.line)))
    })
}
