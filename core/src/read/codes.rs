//! Lines that each hold a whole graph in one word, and a name: graph6, or a molecule in SMILES. Two words are also an
//! edge, but the ends of edges are alike and recur.

use super::cursor::Cursor;
use super::job::{Fit, Job};
use super::text::is_one_of;
use super::{foreign, graph6};
use crate::Result;

/// How many lines are looked at.
const SAMPLE: usize = 16;

pub(super) fn fields(line: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> + Clone {
    line.split(|byte| byte.is_ascii_whitespace() || b",\"".contains(byte)).filter(|field| !field.is_empty())
}

pub(super) fn is_heading(line: &[u8]) -> bool {
    fields(line).any(|field| is_one_of(field, "graph6 g6 sparse6 s6 smiles canonical_smiles isomeric_smiles"))
}

/// The codes, if the first lines below any heading all start with one or all end with one, and none of those recurs.
fn column<'a>(text: &Cursor<'a>, is_code: fn(&[u8]) -> bool) -> Option<impl Iterator<Item = &'a [u8]> + Clone> {
    let lines = text.data().take(SAMPLE).map(|line| line.text).skip_while(|line| is_heading(line));
    let ends = lines.filter_map(|line| Some([fields(line).next()?, fields(line).skip(1).last().unwrap_or_default()]));
    let ends = ends.clone().skip(ends.take(2).take_while(|ends| !ends.iter().any(|end| is_code(end))).count());
    let holds_codes = |end: usize| ends.clone().all(|ends| is_code(ends[end]));
    let end = (0..2).find(|&end| holds_codes(end) && !holds_codes(1 - end))?;
    let listings = |name: &[u8]| ends.clone().flatten().filter(|other| *other == name).count();
    // Two molecules may have one graph, but then not one name too.
    let recurs =
        ends.clone().any(|line| listings(line[end]) > 1 && listings(line[1 - end]) > 1 && !line[1 - end].is_empty());
    (!recurs).then(|| ends.map(move |ends| ends[end]))
}

/// How many lines stand above so many codes, other than a heading that names them.
fn lines_above(text: &Cursor, codes: usize) -> usize {
    text.data().take(SAMPLE).skip_while(|line| is_heading(line.text)).count() - codes
}

pub(super) fn is_unlike_a_name(code: &[u8]) -> bool {
    let has = |kind: fn(&u8) -> bool| code[1..].iter().any(kind);
    !code.iter().all(u8::is_ascii_alphabetic) && code.len() > 1
        || has(u8::is_ascii_uppercase) && has(u8::is_ascii_lowercase)
}

/// `Bo` and `Cy` are graph6 too, so it takes a code that is unlike a name, or else every line. Codes must be at least
/// half of the lines to outweigh a table.
pub(super) fn graph6_fit(text: &Cursor) -> Fit {
    let Some(mut codes) = column(text, graph6::is_graph) else { return Fit::No };
    // `:ann` is a name in Turtle, and sparse6 too. So it is no evidence of the format.
    let is_prefixed = |code: &[u8]| code.strip_prefix(b":").is_some_and(|name| name.iter().all(u8::is_ascii_lowercase));
    let (count, unlike_a_name) =
        (codes.clone().count(), codes.any(|code| is_unlike_a_name(code) && !is_prefixed(code)));
    let above = lines_above(text, count);
    Fit::of(unlike_a_name && above <= count, false, unlike_a_name || above == 0)
}

/// `CNBC` is SMILES too, so only a ring, a bond, a branch or a chain of common atoms is enough to refuse it.
pub(super) fn check_not_smiles(text: &Cursor, job: &mut Job) -> Result<()> {
    let Some(codes) = column(text, |word| carbons(word).is_some()) else { return Ok(()) };
    let count = codes.clone().count();
    let mut molecules = codes.filter(|code| is_molecule(code)).peekable();
    let any = molecules.peek().is_some();
    if lines_above(text, count) <= count
        && molecules.any(|code| {
            !code.iter().all(u8::is_ascii_alphabetic) || code.len() > 2 && code.iter().all(|atom| b"CNO".contains(atom))
        })
    {
        return Err(foreign::molecule(foreign::SMILES));
    }
    if any {
        job.doubt(foreign::molecule(foreign::SMILES), "edges");
    }
    Ok(())
}

/// Whether the word is SMILES with several atoms of carbon.
pub(super) fn is_molecule(word: &[u8]) -> bool {
    carbons(word).is_some_and(|carbons| carbons > 1)
}

/// The atoms of carbon outside brackets, if the word is SMILES: its branches and rings close, and it has a ring if it
/// has an aromatic atom.
fn carbons(mut word: &[u8]) -> Option<usize> {
    let (mut atoms, mut carbons, mut depth) = (0usize, 0, 0usize);
    // The atom at which each ring that is open started.
    let (mut rings, mut cyclic, mut aromatic) = ([None; 100], false, false);
    while !word.is_empty() {
        let (length, ring) = match word {
            [b'C', b'l', ..] | [b'B', b'r', ..] => (2, None),
            [b'[', ..] => (memchr::memchr(b']', word)? + 1, None),
            [atom, ..] if b"BCNOPSFIbcnops*".contains(atom) => (1, None),
            _ if atoms == 0 => return None,
            [digit @ b'0'..=b'9', ..] => (1, Some(digit - b'0')),
            [b'%', tens @ b'0'..=b'9', units @ b'0'..=b'9', ..] => (3, Some((tens - b'0') * 10 + (units - b'0'))),
            [b'(' | b')' | b'-' | b'=' | b'#' | b'$' | b':' | b'/' | b'\\' | b'.', rest @ ..] => {
                depth = (depth + usize::from(word[0] == b'(')).checked_sub(usize::from(word[0] == b')'))?;
                word = rest;
                continue;
            }
            _ => return None,
        };
        match ring.map(|ring| &mut rings[usize::from(ring)]) {
            Some(open @ None) => *open = Some(atoms),
            Some(open) => cyclic = (atoms >= open.take()? + 2).then_some(true)?,
            None => atoms += 1,
        }
        carbons += usize::from(matches!(word[..length], [b'C' | b'c']));
        aromatic |= word[0].is_ascii_lowercase();
        word = &word[length..];
    }
    (atoms > 0 && depth == 0 && rings == [None; 100] && (cyclic || !aromatic)).then_some(carbons)
}
