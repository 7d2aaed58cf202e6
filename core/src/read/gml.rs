//! The Graph Modelling Language: lists of keys and values, where a value is a number, a string or a list in brackets.
//! A `graph` has `directed`, `node [ id ]` and `edge [ source target ]`. A line that starts with `#` is a comment.

use super::Repeats;
use super::cursor::{Cursor, split_line};
use super::elements::Elements;
use super::job::{Item, Job};
use super::text::{Quoted, after, first_words, is_one_of};
use crate::context::Context;
use crate::memory::Table;
use crate::{Graph, Result};

/// Whether the line opens a list that only GML has, or is the first in a `graph` whose bracket stands alone.
pub(super) fn is_mark(line: &[u8], previous: &[u8]) -> bool {
    let [first, second] = first_words(line).0;
    is_one_of(first, "graph node") && second.starts_with(b"[")
        || after(line, "graph[").is_some()
        || first == b"Creator" && second.starts_with(b"\"") && (line.contains(&b'[') || line.ends_with(b" graph"))
        || previous == b"graph" && first == b"[" && is_one_of(second, "node directed")
        || previous == b"[" && is_one_of(first, "node edge directed id label comment multigraph hierarchic")
}

enum Value<'a> {
    Word(&'a [u8]),
    String(&'a [u8]),
    /// Its pairs come next.
    List,
}

/// The next graph, or `None` at the end of the file.
pub(super) fn read(text: &mut Cursor, graph: &mut Graph, job: &mut Job, cx: &mut Context) -> Result<Option<Item>> {
    let Some(elements) = read_elements(text, job, cx).map_err(|error| error.or_at_line(text.line))? else {
        return Ok(None);
    };
    elements.finish(graph, job, cx).map(Some)
}

fn read_elements(text: &mut Cursor, job: &mut Job, cx: &mut Context) -> Result<Option<Elements>> {
    loop {
        skip_comments(text);
        if text.rest.is_empty() {
            return Ok(None);
        }
        match pair(text, cx)?.ok_or_else(|| error!(Input, "this bracket closes nothing; remove it"))? {
            (key, Value::List) if is_one_of(key, "graph") => break,
            (key, _) if is_one_of(key, "node edge") => return Err(error!(Input, "this is outside \"graph [ ]\"")),
            (_, value) => skip(value, text, cx)?,
        }
    }
    job.reading.line = text.line;
    let (mut elements, mut directed, mut scratch) = (Elements::new(job, cx), false, Table::new(&cx.budget));
    let start = text.clone();
    while let Some((key, value)) = pair(text, cx)? {
        match value {
            Value::Word(value) if is_one_of(key, "directed") => directed = value != b"0",
            Value::Word(b"1") if is_one_of(key, "multigraph") => elements.network.repeats = Some(Repeats::Parallel),
            Value::List if is_one_of(key, "node") => {
                let line = text.line;
                let [id] =
                    element(text, ["id"], cx, |key, value, _| elements.of_node(key, unescaped(value, &mut scratch)?))?;
                elements.node(id, line)?;
            }
            _ => skip(value, text, cx)?,
        }
    }
    *text = start;
    while let Some((key, value)) = pair(text, cx)? {
        match value {
            Value::List if is_one_of(key, "edge") => {
                let line = text.line;
                let ends =
                    element(text, ["source", "target"], cx, |key, value, line| elements.of_edge(key, value, line))?;
                elements.edge(ends, directed, line, cx)?;
            }
            _ => skip(value, text, cx)?,
        }
    }
    Ok(Some(elements))
}

/// The values under the `required` keys of the list that has just opened. The others go to `attribute`.
fn element<'a, const N: usize>(
    text: &mut Cursor<'a>,
    required: [&str; N],
    cx: &mut Context,
    mut attribute: impl FnMut(&[u8], &[u8], u64) -> Result<()>,
) -> Result<[&'a [u8]; N]> {
    let (mut found, mut weighted) = ([None; N], false);
    while let Some((key, value)) = pair(text, cx)? {
        let slot = required.iter().position(|name| is_one_of(key, name)).map(|at| &mut found[at]);
        let is_weight = N > 1 && is_one_of(key, "weight");
        let again =
            slot.as_ref().is_some_and(|slot| slot.is_some()) || is_weight && core::mem::replace(&mut weighted, true);
        match (value, slot) {
            _ if again => return Err(error!(Input, "{} is given twice; keep one", Quoted(key))),
            (Value::Word(value) | Value::String(value), Some(slot)) => *slot = Some(value),
            (Value::Word(value) | Value::String(value), None) => attribute(key, value, text.line)?,
            _ if is_weight => return Err(error!(Input, "the weight is a list; give one number")),
            (list, _) => skip(list, text, cx)?,
        }
    }
    match found.iter().position(Option::is_none) {
        Some(missing) => Err(error!(Input, "this node or edge has no {}; add one", required[missing])),
        None => Ok(found.map(Option::unwrap_or_default)),
    }
}

/// The next key and value, or `None` after the bracket that ends the list.
fn pair<'a>(text: &mut Cursor<'a>, cx: &mut Context) -> Result<Option<(&'a [u8], Value<'a>)>> {
    match token(text, cx)? {
        None => Ok(None),
        Some(Value::Word(key @ [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..])) => {
            let value = token(text, cx)?.ok_or_else(|| error!(Input, "{} has no value; add one", Quoted(key)))?;
            Ok(Some((key, value)))
        }
        Some(_) => Err(error!(Input, "a value here has no key; put a string of several words in quotes")),
    }
}

/// `None` for a closing bracket.
fn token<'a>(text: &mut Cursor<'a>, cx: &mut Context) -> Result<Option<Value<'a>>> {
    skip_comments(text);
    let cut_short = || error!(Input, "the file is cut short: a bracket or a string is never closed");
    let length = match text.rest {
        [] => return Err(cut_short()),
        [b'[' | b']', ..] => 1,
        [b'"', inside @ ..] => memchr::memchr(b'"', inside).ok_or_else(cut_short)? + 2,
        rest => rest.iter().take_while(|byte| !byte.is_ascii_whitespace() && !b"[]\"".contains(byte)).count(),
    };
    cx.tick(40 + length as u64)?;
    Ok(match text.take_bytes(length) {
        b"]" => None,
        b"[" => Some(Value::List),
        [b'"', inside @ .., b'"'] => Some(Value::String(inside)),
        word => Some(Value::Word(word)),
    })
}

fn skip_comments(text: &mut Cursor) {
    text.skip_blanks();
    while text.rest.starts_with(b"#") || text.rest.starts_with(b"```") {
        text.take_bytes(split_line(text.rest).0.len());
        text.skip_blanks();
    }
}

/// Passes the rest of a value, to any depth.
fn skip(value: Value, text: &mut Cursor, cx: &mut Context) -> Result<()> {
    let mut depth = usize::from(matches!(value, Value::List));
    while depth > 0 {
        match pair(text, cx)? {
            Some((_, value)) => depth += usize::from(matches!(value, Value::List)),
            None => depth -= 1,
        }
    }
    Ok(())
}

/// The string with the characters that `&#233;`, `&#xE9;`, `&quot;` and their like stand for.
fn unescaped<'a>(mut string: &[u8], out: &'a mut Table<u8>) -> Result<&'a [u8]> {
    out.clear();
    while let [first, rest @ ..] = string {
        let name =
            rest.iter().take(10).position(|&byte| byte == b';').filter(|_| *first == b'&').map(|end| &rest[..end]);
        let numbered = |digits, radix| char::from_u32(u32::from_str_radix(str::from_utf8(digits).ok()?, radix).ok()?);
        let character = name.and_then(|name| match name {
            [b'#', b'x' | b'X', digits @ ..] => numbered(digits, 16),
            [b'#', digits @ ..] => numbered(digits, 10),
            _ => [("quot", '"'), ("amp", '&'), ("lt", '<'), ("gt", '>')]
                .iter()
                .find(|known| known.0.as_bytes() == name)
                .map(|known| known.1),
        });
        match character.zip(name) {
            Some((character, name)) => {
                out.extend(character.encode_utf8(&mut [0; 4]).bytes())?;
                string = &rest[name.len() + 1..];
            }
            None => {
                out.push(*first)?;
                string = rest;
            }
        }
    }
    Ok(out)
}
