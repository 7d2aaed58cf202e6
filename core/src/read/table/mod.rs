//! Edge lists and dense matrices. Neither has a mark of its own, and a title, a header or labels can look like data,
//! so the whole text is held and looked over before any of it is believed.

mod brackets;
mod cell;
mod columns;
mod declared;
mod dense;
mod edges;
mod entries;
mod list;
mod names;
mod outline;
mod preamble;
mod remarks;
mod role;
mod rows;
mod separator;
mod survey;

use declared::Declared;
use entries::Entries;
use rows::Rows;
use separator::Separator;
use survey::{Kind, Survey};

use super::lines::AnyLines;
use super::options::inapplicable;
use super::reader::Item;
use super::{Format, Options, Purpose, Reading};
use crate::context::Context;
use crate::{Graph, Matrix, Remedy, Result, Setting};

/// The most rows that a title and a header may take.
const MAX_TITLE: usize = 32;

/// Reads the whole file. An edge list is left in `graph`. `purpose` is `None` when a graph is wanted.
pub(super) fn read(
    lines: &mut AnyLines,
    purpose: Option<Purpose>,
    options: &Options,
    graph: &mut Graph,
    reading: &mut Reading,
) -> Result<Item> {
    let text = lines.take_all()?;
    if str::from_utf8(&text).is_err() {
        reading.encoding = "a legacy code page";
    }
    lines.watched(|cx| {
        if let Some(start) = brackets::find(&text) {
            return read_brackets(&start, purpose, options, reading, cx).map(Item::Matrix);
        }
        let mut rows = Rows::new(&text, Separator::of(&text, cx)?).without_margin(cx)?;
        if options.format != Format::EdgeList
            && let Some(column) = remarks::remarks_column(&rows, cx)?
        {
            rows.columns = column;
            reading.notes.push("the last column holds only text, and is ignored".into());
        }
        reading.layout.push(rows.separator.name());
        let declared = Declared::in_comments(&text)?;
        let survey = Survey::new(&rows, cx)?;
        match survey.kind(&declared, purpose, options)? {
            Kind::Dense => {
                reading.format = Format::Dense;
                dense::read(&survey, purpose, options, reading, cx).map(Item::Matrix)
            }
            Kind::Edges => {
                reading.format = Format::EdgeList;
                let (read, first_side) = edges::read(&survey, declared, options, reading, cx)?;
                *graph = read;
                Ok(Item::Graph { first_side })
            }
        }
    })
}

fn read_brackets(
    start: &brackets::Start,
    purpose: Option<Purpose>,
    options: &Options,
    reading: &mut Reading,
    cx: &mut Context,
) -> Result<Matrix> {
    (reading.format, reading.line) = (Format::Dense, start.line);
    reading.layout.push("brackets");
    if options.header.is_some() {
        return Err(inapplicable(Setting::Header, "a matrix in brackets"));
    }
    let matrix = brackets::read(start, options.pattern, cx)?;
    let (rows, columns) = (matrix.rows(), matrix.columns());
    let pairs = matches!(columns, 2 | 3) && rows != columns && (purpose.is_none() || options.bipartite);
    if options.format == Format::EdgeList || pairs && options.format == Format::Auto && options.matrix_as.is_none() {
        return Err(error!(
            Input,
            "brackets are read only as a matrix, here {rows} x {columns}; pass {} for that, \
             or if these are edges, write one to a line without brackets";
            Remedy::Format(Format::Dense)
        )
        .at_line(start.line));
    }
    Ok(matrix)
}
