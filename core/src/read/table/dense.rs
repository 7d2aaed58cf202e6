//! A dense matrix as a table, with or without a title, a header row and a column of labels.

use super::cell::{Cell, Numerals, classify, is_total, may_be_name};
use super::outline::Outline;
use super::rows::{Row, Rows};
use super::separator::Separator;
use super::survey::{Body, Survey, is_matrix_row};
use super::{header_question, index_question};
use crate::context::Context;
use crate::read::entries::{Entries, could_list_edges, edges_question};
use crate::read::job::Job;
use crate::read::names::{Labels, Side};
use crate::read::text::{Quoted, is_one_of};
use crate::read::{Format, Names, Purpose};
use crate::{Error, Matrix, Remedy, Result, Setting};

pub(super) fn read(survey: &Survey, job: &mut Job, cx: &mut Context) -> Result<Matrix> {
    let (mut body, mut row, lead) = (survey.top.clone(), Row::new(cx), survey.lead.rows);
    for _ in 0..lead {
        body.next(&mut row, cx)?;
    }
    if survey.body.rows == 0 {
        return Err(no_numbers(&row));
    }
    check_not_a_list(survey, job)?;
    let outline = Outline::new(body.clone(), cx)?;
    let headed = lead > 0 && outline.heads(&row, job.options.header)?;
    let (mut rows, mut above) = (survey.top.clone(), Row::new(cx));
    let mut is_second_header = false;
    for _ in 1..lead {
        rows.next(&mut above, cx)?;
        outline.check_title(&above, &row, headed)?;
        let is_cornered = above.get(0).is_empty() && above.width() == outline.width;
        is_second_header |=
            headed && (is_cornered || is_matrix_row(&above, Numerals::All) || outline.heads(&above, None) == Ok(true));
    }
    let mut header = headed.then(|| core::mem::replace(&mut row, above));
    let (titled, plain) = (lead > usize::from(headed), survey.declared.unlabelled);
    let mut column = &outline.column[..];
    if !headed && outline.first_row_is_header(lead, plain, job)? {
        body.next(&mut row, cx)?;
        header = Some(row);
        column = &column[1..];
    }
    let labelled = outline.has_labels(header.as_ref(), column, plain, job)?;
    check_totals(header.as_ref(), column.last().filter(|_| labelled), &outline)?;
    let parts = [(titled, "a title"), (header.is_some(), "a header"), (labelled, "row labels")];
    job.reading.layout.extend(parts.iter().filter(|part| part.0).map(|part| part.1));
    let packed = outline.width == 1 && is_packed(column, job).map_err(|error| error.at_line(outline.first.line))?;
    let matrix = read_entries(survey, body, labelled, packed, job, cx)?;
    if let Some(row) =
        header.as_ref().filter(|row| row.numerals == Numerals::Plain && is_matrix_row(row, Numerals::All))
    {
        doubt_fractions(row, is_second_header, &matrix, job)?;
    }

    let names = header.as_ref().and_then(|row| row.fields.get(row.width().checked_sub(matrix.columns())?..));
    if let Some(&[name, ..]) = names.filter(|_| labelled)
        && (name.starts_with(b"Unnamed: ") || is_one_of(name, "index level_0"))
    {
        let question = error!(Input, "the column {} may be a second index; if so, remove it", Quoted(name));
        job.doubt(question.at_line(job.reading.line), "entries");
    }
    let columns = side(names.filter(|_| headed), matrix.columns(), cx)?;
    job.names = Names::of([side(labelled.then_some(column), matrix.rows(), cx)?, columns]);
    let (options, worded) = (&job.options, labelled && classify(column[0]) == Cell::Text && column[0] != b"[1,]");
    let open = options.format == Format::Auto && options.matrix_as.is_none() && !options.has_extension("mat matrix");
    let suspect = match (job.purpose, matrix.rows() == matrix.columns()) {
        (None, false) => matches!(matrix.columns(), 2 | 3),
        (Some(_), true) => false,
        _ => could_list_edges(&matrix),
    };
    // As a graph it would have no matching, so nobody is likely to have meant a matrix.
    let tall = matrix.rows() > matrix.columns() && (matrix.columns() <= 4 || matrix.rows() >= 3 * matrix.columns());
    if open && tall && job.purpose.is_none() && job.coding.is_wide() {
        let cause = "could be coordinates, which are no graph, or edges with further columns";
        let remedy =
            message!("pass {} for a matrix, or name the columns of edges in a header"; Remedy::Format(Format::Dense));
        return Err(error!(Input, "this {} {cause}; {}", survey.shape(); remedy).at_line(job.reading.line));
    }
    if open && !worded && suspect {
        job.doubt(edges_question(&matrix).at_line(job.reading.line), "a matrix");
    }
    Ok(matrix)
}

/// Doubts a header that is a row of the matrix if its fractions are numbers, where only their being names has made
/// it one: it is below another header, or has one in its corner.
fn doubt_fractions(header: &Row, is_second: bool, matrix: &Matrix, job: &mut Job) -> Result<()> {
    if is_second {
        let question = error!(
            Input,
            "{} could be a second header or the first row; start the lines above it with #, or leave out {}",
            Quoted(header.text); Remedy::Unset(Setting::Header)
        )
        .at_line(header.line);
        if matrix.rows() < matrix.columns() || !header.fields[1..].iter().all(|name| may_be_name(name)) {
            return Err(question);
        }
        job.doubt(question, "a header");
    } else if header.width() > matrix.columns() && may_be_name(header.get(0)) {
        match (job.options.header, job.options.index) {
            (None, _) => job.doubt(header_question(header, "the first row"), "a header"),
            (_, None) => job.doubt(index_question(header.line, "entries"), "labels"),
            _ => {}
        }
    }
    Ok(())
}

/// Refuses a tall table of bare numbers, which is more like rows with an index, or like edges with further columns.
fn check_not_a_list(survey: &Survey, job: &Job) -> Result<()> {
    let (Body { rows, widest, beyond_bits, beyond_naturals, .. }, options) = (survey.body, &job.options);
    let open = options.format == Format::Auto && options.matrix_as.is_none() && options.header != Some(true);
    if !open
        || survey.lead.rows > 0
        || survey.body.gap
        || widest < 4
        || !beyond_bits
        || beyond_naturals
        || options.has_extension("mat matrix")
    {
        Ok(())
    } else if survey.counted == rows && rows > widest && options.index.is_none() && !survey.declared.unlabelled {
        Err(index_question(survey.line(), "entries"))
    } else if job.purpose.is_none() && rows >= 3 * widest {
        let remedy =
            message!("pass {} for a matrix, or name the columns of edges in a header"; Remedy::Format(Format::Dense));
        Err(error!(Input, "this {} could be edges with further columns; {}", survey.shape(); remedy)
            .at_line(survey.line()))
    } else {
        Ok(())
    }
}

fn side(names: Option<&[&[u8]]>, size: usize, cx: &Context) -> Result<Side> {
    let Some(names) = names else { return Ok(Side::Numbered { from: 1, size }) };
    let mut labels = Labels::new(&cx.budget);
    names.iter().try_for_each(|name| labels.push(name))?;
    labels.unescape_quotes();
    Ok(Side::Labelled(labels, size))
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
    survey: &Survey,
    mut rows: Rows,
    labelled: bool,
    packed: bool,
    job: &mut Job,
    cx: &mut Context,
) -> Result<Matrix> {
    let (mut row, mut entries) = (Row::new(cx), Entries::new(job, cx));
    survey.describe(&mut entries.values);
    // GAP and R print a dot for each 0. Elsewhere it is a missing value.
    let (mut dot, mut dots_are_zeros) = (None, rows.separator == Separator::Blanks);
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
            for &field in fields {
                (dot, dots_are_zeros) = (dot.or((field == b".").then_some(row.line)), dots_are_zeros && field != b"0");
                entries.cell(if field == b"." { b"0" } else { field }, row.line, cx)?;
            }
        }
        entries.end_row(row.line)?;
        if count == 0 {
            job.reading.line = row.line;
        } else {
            stacked &= width > 1 && row.after_gap == (count % width == 0);
            second = second.or(row.after_gap.then_some(row.line));
        }
        count += 1;
    }
    if let Some(line) = dot.filter(|_| !dots_are_zeros) {
        return Err(error!(Input, "a dot here may be a missing value; write 0 where there is no entry").at_line(line));
    }
    job.reading.layout.extend(dot.map(|_| "a dot for 0"));
    let matrix = entries.into_matrix(job)?;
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
fn is_packed(column: &[&[u8]], job: &Job) -> Result<bool> {
    let long = || column.iter().filter(|field| field.len() > 1 && is_bit_string(field));
    if long().any(|field| field[0] == b'0' || job.purpose == Some(Purpose::Generator)) {
        return Ok(true);
    }
    if column.len() > 1
        && long().filter(|f| f.len() == column[0].len()).count() == column.len()
        && job.options.format != Format::Dense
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
