//! FLINT's `fmpz_mat_print`: the rows, a blank, the columns, two blanks, and then every entry, row by row.

use crate::context::Context;
use crate::read::cursor::Cursor;
use crate::read::entries::Entries;
use crate::read::job::{Fit, Job};
use crate::read::lines::Line;
use crate::read::number::{stated, unsigned};
use crate::read::records::check_entries;
use crate::read::table::MAX_TITLE;
use crate::read::text::{first_words, words};
use crate::{Error, Graph, Matrix, Result};

/// The lines below any title.
fn lines<'a>(text: &Cursor<'a>) -> impl Iterator<Item = Line<'a>> + Clone + use<'a> {
    text.data().skip_while(|line| !line.text[0].is_ascii_digit())
}

/// The lines above those.
fn title<'a>(text: &Cursor<'a>) -> impl Iterator<Item = Line<'a>> + use<'a> {
    text.data().take_while(|line| !line.text[0].is_ascii_digit())
}

/// Whether the line is neither an edge nor a row of a table, above a line of so many fields.
fn is_title(line: &[u8], fields: usize) -> bool {
    matches!(line, [.., b'=' | b':']) || fields > 3 && words(line).count() != fields && !b"+-.".contains(&line[0])
}

/// The sizes must fit, on every line. Without the two blanks, a lone line may as well be one row.
pub(in crate::read) fn fit(text: &Cursor) -> Fit {
    if !text.data().take(MAX_TITLE).any(|line| line.text[0].is_ascii_digit()) {
        return Fit::No;
    }
    let alone = lines(text).nth(1).is_none();
    let of_line = |line: Line| {
        let ([rows, columns], count) = first_words(line.text);
        let cells = unsigned(rows).zip(unsigned(columns)).map(|(rows, columns)| rows.saturating_mul(columns));
        let blanks = line.text.iter().filter(|byte| byte.is_ascii_whitespace()).count();
        let spaced = line.text.get(rows.len() + columns.len() + 1..).is_some_and(|rest| rest.starts_with(b"  "));
        let sized = count > 3 - usize::from(alone) && cells == Some(count as u64 - 2);
        let titled = || title(text).all(|line| is_title(line.text, count));
        Fit::of(spaced && blanks == count, false, count > 3 && alone).when(sized && titled())
    };
    lines(text).take(16).map(of_line).min().unwrap_or(Fit::No)
}

pub(in crate::read) fn read(text: &mut Cursor, job: &mut Job, cx: &mut Context) -> Result<Matrix> {
    let mut numbers = lines(text).flat_map(|line| words(line.text).map(move |word| (word, line.number)));
    let [(rows, line), (columns, _)] = [(); 2].map(|()| numbers.next().unwrap_or((b"", 1)));
    let placed = |error: Error| error.at_line(line);
    let rows = stated(rows, "rows", Graph::MAX_VERTICES).map_err(placed)?;
    let columns = stated(columns, "columns", Graph::MAX_VERTICES - rows).map_err(placed)?;
    let found = numbers.clone().count();
    check_entries(rows.saturating_mul(columns), found, line)?;
    let mut entries = Entries::new(job, cx);
    for (number, line) in numbers {
        cx.tick(30)?;
        entries.literal(number, line, cx)?;
        if entries.in_row() == columns {
            entries.end_row(line)?;
        }
    }
    if let Some(title) = title(text).last() {
        job.reading.note(error!(Input, "the text down to line {} is skipped as a title", title.number));
    }
    job.reading.line = line;
    if found == 0 { Matrix::from_entries(rows, columns, []) } else { entries.into_matrix(job) }
}
