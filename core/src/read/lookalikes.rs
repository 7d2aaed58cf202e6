//! Two names that were meant to be one.

use core::hash::{BuildHasher, Hasher};

use foldhash::quality::FixedState;

use super::job::Job;
use super::names::Labels;
use super::text::Quoted;
use crate::context::Context;
use crate::memory::Table;
use crate::{Edge, Result};

/// Refuses two names that are the same but for how an accent is stored, or for the encoding.
pub(super) fn check_accents(labels: &Labels, cx: &mut Context) -> Result<()> {
    let mut outlines = Table::new(&cx.budget);
    for name in labels.iter().filter(|name| !name.is_ascii() && name.iter().any(u8::is_ascii_alphabetic)) {
        cx.tick(100 + 10 * name.len() as u64)?;
        let (outline, storage) = outline(name);
        outlines.push((outline, storage, name))?;
    }
    if outlines.iter().any(|other| other.1 != outlines[0].1) {
        outlines.sort_unstable();
    }
    match outlines.windows(2).find(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1) {
        None => Ok(()),
        Some(pair) => Err(error!(
            Input,
            "{} and {} may be one name, with its accents stored in two ways; save the file in one encoding, \
                 or rename one",
            Quoted(pair[0].2),
            Quoted(pair[1].2)
        )),
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Storage {
    Composed,
    Combining,
    Legacy,
}

/// A hash of the name in which all letters outside ASCII are alike, and how it stores them.
fn outline(name: &[u8]) -> (u64, Storage) {
    const OTHER: u8 = 0x80;
    let (mut hash, mut last, mut storage) = (0, 0, Storage::Composed);
    let mut append =
        |last: &mut u8, next| hash = FixedState::default().hash_one((hash, core::mem::replace(last, next)));
    for chunk in name.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '\u{300}'..='\u{36F}' => (last, storage) = (OTHER, storage.max(Storage::Combining)),
                _ => append(&mut last, if character.is_ascii() { character as u8 } else { OTHER }),
            }
        }
        for _ in chunk.invalid() {
            append(&mut last, OTHER);
            storage = Storage::Legacy;
        }
    }
    append(&mut last, 0);
    (hash, storage)
}

/// Doubts a vertex with one edge whose name is that of another, not its neighbour, but for case, width or a final
/// stop. `labels` names the vertices from `start` on.
pub(super) fn check_strays(labels: &Labels, start: u32, edges: &[Edge], job: &mut Job, cx: &mut Context) -> Result<()> {
    let mut degrees = Table::filled(labels.len(), 0u8, &cx.budget)?;
    for end in edges.iter().flat_map(|edge| [edge.u, edge.v]) {
        if let Some(degree) = degrees.get_mut(end.wrapping_sub(start) as usize) {
            *degree = degree.saturating_add(1);
        }
    }
    let mut strays = Table::new(&cx.budget);
    for (vertex, name) in labels.iter().enumerate().filter(|&(vertex, _)| degrees[vertex] <= 1) {
        cx.tick(50 + 5 * name.len() as u64)?;
        strays.push((folded(name), vertex))?;
    }
    if strays.is_empty() {
        return Ok(());
    }
    strays.sort_unstable();
    // A bit for each eighth of a stray, by the hash, spares most names the search.
    let mut filter = Table::filled(strays.len(), 0u8, &cx.budget)?;
    let bit = |hash: u64| ((((hash >> 32) * strays.len() as u64) >> 32) as usize, 1 << (hash & 7));
    strays.iter().map(|stray| bit(stray.0)).for_each(|(byte, bit)| filter[byte] |= bit);
    // The last neighbour of each vertex, once two names are alike.
    let mut neighbours = Table::new(&cx.budget);
    for (vertex, name) in labels.iter().enumerate() {
        cx.tick(50 + 5 * name.len() as u64)?;
        let hash = folded(name);
        if filter[bit(hash).0] & bit(hash).1 == 0 {
            continue;
        }
        let alike = strays[strays.partition_point(|stray| stray.0 < hash)..].iter().take_while(|stray| stray.0 == hash);
        for &(_, stray) in alike.filter(|stray| stray.1 != vertex) {
            if neighbours.is_empty() {
                neighbours.resize(labels.len(), u32::MAX)?;
                for (end, other) in edges.iter().flat_map(|edge| [(edge.u, edge.v), (edge.v, edge.u)]) {
                    neighbours.get_mut(end.wrapping_sub(start) as usize).into_iter().for_each(|slot| *slot = other);
                }
            }
            if neighbours[stray] != start + vertex as u32 {
                let (stray, name) = (Quoted(labels.get(stray).unwrap_or_default()), Quoted(name));
                let question = error!(
                    Input,
                    "{stray} has at most one edge, and may be another spelling of {name}; \
                     spell them alike, or less alike"
                );
                job.doubt(question, "two vertices");
                return Ok(());
            }
        }
    }
    Ok(())
}

/// A hash of the name in lower case and normal width, without stops at its end.
fn folded(name: &[u8]) -> u64 {
    if name.is_ascii() {
        return folded_ascii(name);
    }
    let mut folded = heapless::Vec::<u8, 256>::new();
    for chunk in name.utf8_chunks() {
        let narrow = chunk.valid().chars().map(|character| match character {
            '\u{FF01}'..='\u{FF5E}' => char::from((character as u32 - 0xFEE0) as u8),
            '\u{3002}' => '.',
            '\u{3000}' | '\u{A0}' => ' ',
            _ => character,
        });
        // By way of upper case, so that a sharp s is like two.
        let mut lower = narrow.flat_map(char::to_uppercase).flat_map(char::to_lowercase);
        let mut fits =
            lower.all(|character| folded.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()).is_ok());
        // The capitals of Latin-1.
        fits &= chunk.invalid().iter().all(|&byte| folded.push(if byte >= 0xC0 { byte | 0x20 } else { byte }).is_ok());
        if !fits {
            return folded_ascii(name);
        }
    }
    folded_ascii(&folded)
}

/// The same, for the bytes that are ASCII. They go eight at a time, since a large tree has a million such names.
#[inline]
fn folded_ascii(name: &[u8]) -> u64 {
    let name = &name[..name.len() - name.iter().rev().take_while(|&&byte| byte == b'.').count()];
    let mut hasher = FixedState::with_seed(name.len() as u64).build_hasher();
    let (words, rest) = name.as_chunks::<8>();
    let last = name.last_chunk().map_or_else(
        || rest.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)),
        |last| u64::from_le_bytes(*last),
    );
    for word in words.iter().map(|word| u64::from_le_bytes(*word)).chain([last]) {
        // The top bit of a byte's low seven bits, plus a constant, says whether they are past a letter.
        let past = |byte: u8| (word & (0x7F * ONES)) + u64::from(0x7F - byte) * ONES;
        hasher.write_u64(word | (past(b'A' - 1) & !past(b'Z') & !word & (0x80 * ONES)) >> 2);
    }
    hasher.finish()
}

const ONES: u64 = u64::MAX / 255;
