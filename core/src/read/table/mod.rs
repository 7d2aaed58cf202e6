//! Edge lists and dense matrices. Neither has a mark of its own, and a title, a header or labels can look like data,
//! so the whole text is held and looked over before any of it is believed.

mod cell;
mod columns;
mod declared;
mod dense;
mod edges;
mod fit;
mod list;
mod outline;
mod preamble;
mod remarks;
mod role;
mod rows;
mod separator;
mod survey;

pub(super) use cell::{Cell, Numerals, classify};
pub(super) use columns::may_be_weight;
pub(super) use survey::Survey;

use super::Format;
use super::job::{Item, Job};
use crate::context::Context;
use crate::{Error, Graph, Remedy, Result};

/// The most rows that a title and a header may take.
pub(super) const MAX_TITLE: usize = 32;

impl Survey<'_> {
    /// Reads it in the format that has been chosen.
    pub(super) fn read(&self, graph: &mut Graph, job: &mut Job, cx: &mut Context) -> Result<Item> {
        job.reading.layout.push(self.top.separator.name());
        if self.top.columns != usize::MAX {
            job.reading.note(error!(Input, "the last column holds only text, and is ignored"));
        }
        match job.reading.format {
            Format::Dense => dense::read(self, job, cx).map(Item::Matrix),
            _ => edges::read(self, graph, job, cx),
        }
    }
}

fn header_question(row: &rows::Row, or_else: &str) -> Error {
    let ([yes, no], shown) = ([true, false].map(Remedy::Header), super::text::Quoted(row.text));
    error!(Input, "{shown} could be a header or {or_else}; pass {} or {}"; yes, no).at_line(row.line)
}

fn index_question(line: u64, or_else: &str) -> Error {
    let [yes, no] = [true, false].map(Remedy::Index);
    error!(Input, "the first column could be labels or {or_else}; pass {} or {}"; yes, no).at_line(line)
}
