//! Formats that list, for each vertex, its neighbours. Most have no mark, but lists that agree with each other are
//! evidence enough.

pub(super) mod adjacency;
pub(super) mod alist;
pub(super) mod metis;
pub(super) mod neighbours;

use super::cursor::Cursor;
use super::lines::Line;
use super::text::is_remark;
use crate::{Error, ErrorKind, Result};

/// The lines that are lists. An empty one is a vertex without neighbours, unless the file is `spaced` with them.
fn list_lines<'a>(text: &Cursor<'a>, spaced: bool) -> impl Iterator<Item = Line<'a>> + Clone + use<'a> {
    text.clone().filter(move |line| if line.text.is_empty() { !spaced } else { !is_remark(line.text) })
}

/// The numbers on a line, before any comment.
fn fields(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    let fields =
        line.split(|byte| byte.is_ascii_whitespace() || b",;".contains(byte)).filter(|field| !field.is_empty());
    fields.take_while(|field| !matches!(field[0], b'#' | b'%'))
}

/// The first way of reading that succeeds, or else the refusal of the first of all.
fn first_that_reads<W, T>(ways: impl IntoIterator<Item = W>, mut read: impl FnMut(W) -> Result<T>) -> Result<T> {
    let mut refusal = None;
    for way in ways {
        match read(way) {
            Err(error) if error.kind() == ErrorKind::Input => refusal = refusal.or(Some(error)),
            read => return read,
        }
    }
    Err(refusal.unwrap_or(Error::new(ErrorKind::Input, "the file has no list")))
}
