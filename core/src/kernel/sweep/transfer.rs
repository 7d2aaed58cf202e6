//! Between tables and registers. Lanes come from `L` runs of entries, and go to `L` entries in a row, so a load and a
//! store together transpose a table.

use super::Extent;
use crate::lanes::{Int, Isa, Lanes, prefetch};
use crate::memory::{Band, per_line};

/// In place of the first entry of a run: the lane is filled with zeros.
pub(crate) const ABSENT: usize = usize::MAX;

/// A digit as tables hold it.
pub(crate) trait Digit: Int + Default + PartialEq + Send + Sync {
    const CARRIES: bool;

    /// The digit, and the carry into the next.
    fn settle(sum: i64) -> (Self, i64);
}

/// A signed digit in radix 2^32.
impl Digit for i32 {
    const CARRIES: bool = true;

    #[inline(always)]
    fn settle(sum: i64) -> (Self, i64) {
        (sum as i32, (sum + (1 << 31)) >> 32)
    }
}

/// A residue.
impl Digit for i64 {
    const CARRIES: bool = false;

    #[inline(always)]
    fn settle(sum: i64) -> (Self, i64) {
        (sum, 0)
    }
}

/// Fills `registers`, of extent `to`: lane k of register i is entry `starts[k] + i` of a table of extent `from`.
/// Digits for which `to` has no room must be zero.
pub(crate) fn load<D: Digit, const L: usize>(
    isa: Isa,
    (table, from): (&[D], Extent),
    starts: &[usize; L],
    (registers, to): (&mut [[i64; L]], Extent),
) {
    let len = if from == to { registers.len() } else { registers.len() / to.digits() * from.digits() };
    let mut runs = [&table[..0]; L];
    for (run, &start) in runs.iter_mut().zip(starts).filter(|&(_, &start)| start != ABSENT) {
        *run = &table[start * from.digits()..][..len];
    }
    if L == 1 {
        return widen(isa, (runs[0], from), (registers.as_flattened_mut(), to));
    }
    if from == to {
        let mut digits = registers.iter_mut();
        return transpose(isa, &runs, len, |lanes| digits.next().into_iter().for_each(|digit| *digit = *lanes));
    }
    registers.fill([0; L]);
    let (mut register, mut term, mut word) = (0, 0, 0);
    transpose(isa, &runs, len, |lanes| {
        if term < to.terms && word < to.words {
            registers[register + term * to.words + word] = *lanes;
        }
        word += 1;
        if word == from.words {
            (term, word) = (term + 1, 0);
            if term == from.terms {
                (register, term) = (register + to.digits(), 0);
            }
        }
    });
}

/// A load with one lane.
fn widen<D: Digit>(isa: Isa, (run, from): (&[D], Extent), (registers, to): (&mut [i64], Extent)) {
    #[inline(always)]
    fn copy<D: Digit>(from: &[D], to: &mut [i64]) {
        let (head, tail) = to.split_at_mut(from.len().min(to.len()));
        head.iter_mut().zip(from).for_each(|(to, &from)| *to = from.into());
        if !tail.is_empty() {
            tail.fill(0);
        }
    }
    compiled_for!(isa, {
        if from == to || run.is_empty() {
            return copy(run, registers);
        }
        for (entry, register) in run.chunks(from.digits()).zip(registers.chunks_mut(to.digits())) {
            if from.words == to.words {
                copy(entry, register);
                continue;
            }
            register.fill(0);
            for (words, term) in entry.chunks(from.words).zip(register.chunks_mut(to.words)) {
                term.iter_mut().zip(words).for_each(|(to, &from)| *to = from.into());
            }
        }
    });
}

/// For each index below `len`, gives `put` that digit of every run, or 0 for an empty run.
#[inline(always)]
fn transpose<D: Digit, const L: usize>(isa: Isa, runs: &[&[D]; L], len: usize, put: impl FnMut(&[i64; L])) {
    with_lanes!(isa, |lanes| lanes.transpose(runs, len, put));
}

/// Settles register `outputs[i]` and writes its first `lanes` lanes to row `first + i`, from entry `column`
/// on. The magnitude of each digit is ORed into the same place of `peaks`.
pub(crate) fn store<D: Digit, const L: usize>(
    isa: Isa,
    (registers, extent): (&[[i64; L]], Extent),
    outputs: &[u32],
    (band, [first, column, lanes]): (&mut Band<D>, [usize; 3]),
    peaks: &mut [[i64; L]],
) {
    let (size, stride) = (extent.digits(), band.stride());
    compiled_for!(isa, {
        for (&output, entries) in outputs.iter().zip(band.rows(first..first + outputs.len(), column * size)) {
            let register = &registers[output as usize * size..];
            // Rows are too many for the processor to follow. With lanes, fetch what the next store will write.
            if L > 1 {
                (L * size..2 * L * size).step_by(per_line::<D>()).for_each(|digit| prefetch(entries, digit + L));
            } else if stride > size {
                announce(entries, stride.wrapping_mul(2), size);
            }
            // Constant sizes turn the scattered writes into shuffles.
            let (register, lanes) = (&register[..size], if L == 1 { 1 } else { lanes });
            match if D::CARRIES || L > 1 { extent.words } else { 1 } {
                _ if L > 1 && (lanes < L || extent.terms > 1) => {
                    store_long(register, extent.words, entries, lanes, peaks)
                }
                1 => store_short::<D, L, 1>(register, entries, peaks),
                2 => store_short::<D, L, 2>(register, entries, peaks),
                3 => store_short::<D, L, 3>(register, entries, peaks),
                4 => store_short::<D, L, 4>(register, entries, peaks),
                _ => store_long(register, extent.words, entries, lanes, peaks),
            }
        }
    });
}

#[inline(always)]
fn settle<D: Digit, const L: usize>(sums: &[i64; L], carries: &mut [i64; L], peak: &mut [i64; L]) -> [D; L] {
    let (mut digits, mut bits) = ([D::default(); L], *peak);
    for lane in 0..L {
        (digits[lane], carries[lane]) = D::settle(sums[lane] + carries[lane]);
        bits[lane] |= digits[lane].into().abs();
    }
    *peak = bits;
    digits
}

/// For all lanes of one term, or for all terms of one lane.
#[inline(always)]
fn store_short<D: Digit, const L: usize, const WORDS: usize>(
    register: &[[i64; L]],
    entries: &mut [D],
    peaks: &mut [[i64; L]],
) {
    let terms = if L == 1 { register.len() / WORDS } else { 1 };
    let (register, peaks) = (&register.as_chunks::<WORDS>().0[..terms], &mut peaks.as_chunks_mut::<WORDS>().0[..terms]);
    let entries = &mut entries.as_chunks_mut::<WORDS>().0.as_chunks_mut::<L>().0[..terms];
    for ((&sums, peaks), entries) in register.iter().zip(peaks).zip(entries) {
        let (mut digits, mut carries) = ([[D::default(); L]; WORDS], [0; L]);
        for word in 0..WORDS {
            digits[word] = settle(&sums[word], &mut carries, &mut peaks[word]);
        }
        for (lane, entry) in entries.iter_mut().enumerate() {
            for word in 0..WORDS {
                entry[word] = digits[word][lane];
            }
        }
    }
}

#[inline(always)]
fn store_long<D: Digit, const L: usize>(
    register: &[[i64; L]],
    words: usize,
    entries: &mut [D],
    lanes: usize,
    peaks: &mut [[i64; L]],
) {
    let size = register.len();
    let (entries, peaks) = (&mut entries[..lanes * size], &mut peaks[..size]);
    let (mut carries, mut left) = ([0; L], words);
    for (place, (sums, peak)) in register.iter().zip(peaks).enumerate() {
        let digits: [D; L] = settle(&{ *sums }, &mut carries, peak);
        for lane in 0..lanes {
            entries[lane * size + place] = digits[lane];
        }
        left -= 1;
        if left == 0 {
            (carries, left) = ([0; L], words);
        }
    }
}

/// Starts fetching the beginning of a run of `len` digits. The processor follows a long run by itself.
#[inline]
pub(crate) fn announce<D>(table: &[D], first: usize, len: usize) {
    let (line, mut digit) = (per_line::<D>(), 0);
    let len = len.min(16 * line);
    while digit + 1 < len {
        prefetch(table, first.wrapping_add(digit));
        digit += line;
    }
    prefetch(table, first.wrapping_add(len - 1));
}
