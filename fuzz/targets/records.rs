//! The readers of shards and checkpoints, on real ones with some words changed. While the checksum is the old one, the
//! outcome is the right answer or a refusal. With the checksum redone, it is anything but a crash or a hang.
#![no_main]

use std::cell::Cell;

use crc::{CRC_64_XZ, Crc};
use permatch::{Answer, Error, ErrorKind, Host, Kernel, Method, Progress, Result, Solver, Store};
use permatch_fuzz::case::{Case, modulus, options};
use permatch_fuzz::check_error;
use permatch_fuzz::draw::Draw;

const WORDS: &str = "0 1 2 3 -1 64 65 255 65536 999999999 4294967295 4294967296 9223372036854775807 \
                     -9223372036854775808 18446744073709551615 number distribution matchings injections \
                     matching-sizes cuts codewords residue divide dual dual-count complete sieve frontier planar \
                     hafnian twins complement enumerate cutspace levels";

/// Cancels after so many polls, since a changed record can describe any amount of work.
struct Patience(Cell<u32>);

impl Host for Patience {
    fn memory(&self) -> usize {
        1 << 24
    }

    fn poll(&self, _: Progress) -> Result<()> {
        self.0.set(self.0.get().checked_sub(1).ok_or(Error::new(ErrorKind::Cancelled, "out of patience"))?);
        Ok(())
    }
}

/// Starts from `held`, and keeps every checkpoint that is saved.
#[derive(Default)]
struct Shelf {
    held: Option<Vec<u8>>,
    saved: Vec<Vec<u8>>,
}

impl Store for Shelf {
    fn load(&mut self) -> Result<Option<Vec<u8>>> {
        Ok(self.held.clone())
    }

    fn is_due(&mut self) -> bool {
        true
    }

    fn save(&mut self, checkpoint: &[u8]) -> Result<()> {
        self.saved.push(checkpoint.to_vec());
        Ok(())
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (edits, rest) = data.split_at(data.len().min(20));
    let (mut edits, mut draw) = (Draw(edits), Draw(rest));
    let (method, modulus, shards) = (draw.pick(Method::ALL), modulus(&mut draw), draw.below(3) as u64);
    let case = Case::small(&mut draw);
    let mut solver = Solver::with_host(Patience(Cell::new(40)));
    solver.set_options(options(method, Kernel::Auto, modulus)).unwrap();
    let sealed = edits.below(4) > 0;

    let outcome = if shards == 0 {
        let mut shelf = Shelf::default();
        if solver.solve_with_checkpoint(case.question(), &mut shelf).is_err() {
            return;
        }
        let checkpoint = String::from_utf8(shelf.saved.swap_remove(edits.below(shelf.saved.len().min(256)))).unwrap();
        shelf.held = Some(edited(&checkpoint, &mut edits, sealed).into());
        solver.solve_with_checkpoint(case.question(), &mut shelf)
    } else {
        let Ok(split) = solver.split(case.question(), shards) else { return };
        let Ok(mut texts) = (1..=shards).map(|index| solver.run_shard(&split, index)).collect::<Result<Vec<_>>>()
        else {
            return;
        };
        texts[0] = edited(&texts[0], &mut edits, sealed);
        solver.merge(&texts.iter().map(|text| ("shard", text.as_bytes())).collect::<Vec<_>>())
    };
    if !sealed {
        check(outcome, &case.expected(modulus));
    }
});

fn check(outcome: Result<Answer>, expected: &Answer) {
    match outcome {
        Ok(answer) => assert_eq!(answer, *expected),
        Err(error) => check_error(&error),
    }
}

fn edited(record: &str, edits: &mut Draw, sealed: bool) -> String {
    let words: Vec<&str> = WORDS.split(' ').collect();
    let mut lines: Vec<Vec<&str>> = record.lines().map(|line| line.split(' ').collect()).collect();
    for _ in 0..edits.below(5) {
        let (at, from) = (edits.below(lines.len().min(256)), edits.byte());
        let place = edits.below((lines[at].len() + 1).min(256));
        let word = words[usize::from(from) % words.len()];
        match edits.below(8) {
            0 if lines.len() > 2 => drop(lines.remove(at)),
            1 => lines.insert(at, lines[usize::from(from) % lines.len()].clone()),
            2 => lines[at].truncate(place.max(1)),
            3.. if place < lines[at].len() => lines[at][place] = word,
            _ => lines[at].insert(place, word),
        }
    }
    let text = |lines: &[Vec<&str>]| lines.iter().map(|line| line.join(" ") + "\n").collect::<String>();
    let text = if sealed {
        let body = text(&lines[..lines.len() - 1]);
        format!("{body}checksum {:016x}\n", Crc::<u64>::new(&CRC_64_XZ).checksum(body.as_bytes()))
    } else {
        text(&lines)
    };
    if std::env::var_os("SHOW_RECORD").is_some() {
        eprintln!("{text}");
    }
    text
}
