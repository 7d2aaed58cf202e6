//! Lines that each hold a whole graph in one word, and a name: graph6, or a molecule in SMILES. Two words are also an
//! edge, but the ends of edges are alike and recur.

use super::cursor::Cursor;
use super::job::Fit;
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

/// The codes, if the first lines all start with one or all end with one, and none of those recurs beside them.
fn column<'a>(text: &Cursor<'a>, is_code: fn(&[u8]) -> bool) -> Option<impl Iterator<Item = &'a [u8]>> {
    let lines = text.data().map(|line| line.text).skip_while(|line| is_heading(line)).take(SAMPLE);
    let ends = lines.filter_map(|line| Some([fields(line).next()?, fields(line).skip(1).last().unwrap_or_default()]));
    let holds_codes = |end: usize| ends.clone().all(|ends| is_code(ends[end]));
    let end = (0..2).find(|&end| holds_codes(end) && !holds_codes(1 - end))?;
    let recurs = ends.clone().any(|line| ends.clone().any(|other| other[1 - end] == line[end]));
    (!recurs).then(|| ends.map(move |ends| ends[end]))
}

/// `Bo` and `Cy` are graph6 too, so it takes a code that is unlike a name.
pub(super) fn graph6_fit(text: &Cursor) -> Fit {
    let unlike_a_name = |code: &[u8]| {
        let has = |kind: fn(&u8) -> bool| code[1..].iter().any(kind);
        !code.iter().all(u8::is_ascii_alphabetic) && code.len() > 1
            || has(u8::is_ascii_uppercase) && has(u8::is_ascii_lowercase)
    };
    column(text, graph6::is_graph).map_or(Fit::No, |mut codes| Fit::of(codes.any(unlike_a_name), false, true))
}

pub(super) fn check_not_smiles(text: &Cursor) -> Result<()> {
    match column(text, |word| carbons(word).is_some()).is_some_and(|mut codes| codes.any(is_molecule)) {
        true => Err(foreign::molecule(foreign::SMILES)),
        false => Ok(()),
    }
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
