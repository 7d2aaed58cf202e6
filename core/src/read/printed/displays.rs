//! What programs show on a screen and leave incomplete: rounded, in blocks, or without a size. Each would pass for a
//! table, so it is refused by name.

use crate::read::Format;
use crate::read::cursor::Cursor;
use crate::read::job::Job;
use crate::read::number::{Decimal, unsigned};
use crate::read::text::{after, first_words, trim};
use crate::{Remedy, Result};

const MATLAB: &str = "write it with writematrix or mat2str";

pub(in crate::read) fn check<'a>(text: &Cursor<'a>, job: &mut Job) -> Result<()> {
    let top = || text.data().take(16);
    for (line, next) in top().zip(top().skip(1).map(|line| line.text).chain([&b""[..]])) {
        let ([first, second, third, fourth], count) = first_words(line.text);
        let starts = |prefix| after(line.text, prefix).is_some();
        let refusal = |what: &str, remedy: &str| error!(Input, "this is {what}; {remedy}").at_line(line.number);
        if count == 2 && second == b"*" && Decimal::parse(first).is_some() || starts("Common scale factor") {
            let error = refusal("a scale factor of MATLAB or Octave, below which the entries are rounded", MATLAB);
            // Only an entry that was rounded to 0 changes the pattern.
            match job.options.pattern {
                true => job.doubt(error, "the pattern that is shown"),
                false => return Err(error),
            }
        } else if first == b"Columns" && unsigned(second).is_some() && matches!(third, b"through" | b"and") {
            // Octave heads even a single block.
            let is_last = || !text.data().any(|other| other.number > line.number && other.text.starts_with(b"Column"));
            if second != b"1" || !is_last() {
                return Err(refusal("a matrix that MATLAB or Octave has shown in blocks of columns", MATLAB));
            }
        } else if starts("Compressed Column Sparse (") {
            return Err(refusal("Octave's display of a sparse matrix", "write it with save -text"));
        } else if starts("<") && memchr::memmem::find(line.text, b" sparse ").is_some() {
            return Err(refusal(
                "SciPy's display of a sparse matrix, which may leave out entries",
                "write it with mmwrite",
            ));
        } else if is_sparse_entry(line.text) && (next.is_empty() || is_sparse_entry(next)) {
            let as_edges = job.options.format == Format::EdgeList || job.options.bipartite;
            let entries = top().skip_while(|other| other.number < line.number).map(|other| other.text);
            let place = |entry: &'a [u8]| entry.split(|&byte| byte == b')').next();
            let is_new = |entry| entries.clone().filter(|other| place(other) == place(entry)).count() == 1;
            if !as_edges && entries.clone().all(|entry| is_sparse_entry(entry) && is_new(entry)) {
                let error = error!(
                    Input,
                    "this is the display of a sparse matrix by MATLAB or SciPy, which may round or leave out entries; \
                     write it with mmwrite or writematrix (if these are edges, pass {})";
                    Remedy::Format(Format::EdgeList).cited()
                );
                return Err(error.at_line(line.number));
            }
            break;
        } else if line.text.ends_with(b" \\") && !fourth.is_empty() {
            return Err(refusal("a table that pandas has shown in blocks of columns", "write it with to_csv"));
        }
    }
    Ok(())
}

/// Whether the line is like `(2,3)   7`: a row and a column, and a number.
fn is_sparse_entry(line: &[u8]) -> bool {
    let Some((place, value)) =
        line.strip_prefix(b"(").and_then(|rest| rest.split_at_checked(memchr::memchr(b')', rest)?))
    else {
        return false;
    };
    let mut indices = place.split(|&byte| byte == b',').map(|index| unsigned(trim(index)));
    let is_place = matches!([indices.next(), indices.next(), indices.next()], [Some(Some(_)), Some(Some(_)), None]);
    is_place && value.get(1).is_some_and(u8::is_ascii_whitespace) && Decimal::parse(trim(&value[1..])).is_some()
}
