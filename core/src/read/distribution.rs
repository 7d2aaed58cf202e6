//! Weight distributions: a line `WEIGHT COUNT` for each weight that occurs.

use alloc::vec::Vec;

use num_bigint::BigUint;

use super::cursor::Cursor;
use super::lines::{AnyLines, Lines};
use super::number::{Decimal, natural};
use super::options::inapplicable;
use super::text::{MAX_TOKEN, Quoted, check_length, is_remark, trim};
use super::{Format, Options, Source};
use crate::context::Context;
use crate::memory::{Budget, Charge, Heap, Table};
use crate::sort::heapsort;
use crate::{Error, Result, Setting};

/// Reads lines of `WEIGHT COUNT`, separated by blanks, a comma or a semicolon, below an optional title and header.
/// It also reads Magma's `[ <0, 1>, <4, 7> ]`, pairs in any other brackets, and GAP's `[ 1, 0, 0, 0, 7 ]`, which has
/// the count of each weight from 0.
///
/// The lines may come in any order, and are returned by rising weight. A weight that is listed twice is refused.
///
/// ```
/// let counts = permatch::read::distribution(&b"weight,count\n3,1\n0,1\n"[..], &Default::default())?;
/// assert_eq!(counts, [(0, 1u8.into()), (3, 1u8.into())]);
/// # Ok::<(), permatch::Error>(())
/// ```
pub fn distribution(source: impl Source, options: &Options) -> Result<Vec<(u64, BigUint)>> {
    let given = [
        (options.format != Format::Auto, Setting::Format),
        (options.matrix_as.is_some(), Setting::MatrixAs),
        (options.bipartite, Setting::Bipartite),
        (options.pattern, Setting::Pattern),
        (options.repeats.is_some(), Setting::Repeats),
        (options.index.is_some(), Setting::Index),
        (options.directed.is_some(), Setting::Directed),
    ];
    if let Some(&(_, setting)) = given.iter().find(|(given, _)| *given) {
        return Err(inapplicable(setting, "a weight distribution"));
    }
    read(&mut Lines::new(source, Budget::try_new(options.memory, Heap::default())?), options.header)
}

/// Each weight, with its line and its count.
struct Rows {
    rows: Table<(u64, u64, BigUint)>,
    integers: Charge,
    bytes: usize,
}

impl Rows {
    fn push(&mut self, weight: u64, count: BigUint, line: u64) -> Result<()> {
        // The limbs, the allocator's header, and the row that is returned.
        self.bytes = self.bytes.saturating_add((count.bits() / 8) as usize + 64);
        self.integers.resize(self.bytes)?;
        self.rows.push((weight, line, count))
    }
}

fn read(lines: &mut AnyLines, header: Option<bool>) -> Result<Vec<(u64, BigUint)>> {
    lines.release();
    let mut found = Rows { rows: Table::new(lines.budget()), integers: lines.budget().charge(0)?, bytes: 0 };
    let mut skip_first = header == Some(true);
    let mut listed = false;
    while let Some(line) = lines.next()? {
        let mut fields = fields(line.text);
        let Some(first) = fields.next().filter(|_| !is_remark(line.text)) else { continue };
        if found.rows.is_empty() && is_list(line.text) {
            listed = true;
            break;
        }
        let second = fields.next();
        // Two words and nothing else could be a damaged line, unless neither is a number.
        let in_words = Decimal::parse(first).is_none()
            && (second.and_then(Decimal::parse).is_none() || fields.clone().next().is_some());
        if core::mem::take(&mut skip_first) || found.rows.is_empty() && header != Some(false) && in_words {
            continue;
        }
        let placed = |error: Error| error.at_line(line.number);
        let (Some(second), None) = (second, fields.next()) else {
            return Err(placed(error!(Input, "expected \"WEIGHT COUNT\", but found {}", Quoted(line.text))));
        };
        found.push(weight(first).map_err(placed)?, count(second).map_err(placed)?, line.number)?;
    }
    if listed {
        lines.put_back();
        lines.with_text(|text, cx| read_list(text, &mut found, cx).map_err(|error| error.at_line(text.line)))?;
    }
    let rows = &mut found.rows;
    if rows.is_empty() {
        return Err(error!(Input, "the file has no line of the form \"WEIGHT COUNT\""));
    }
    heapsort(rows, |row| (row.0, row.1));
    if let Some([(weight, first, _), (_, second, _)]) = rows.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        let error = error!(Input, "weight {weight} is also on line {first}; give each weight one line");
        return Err(error.at_line(*second));
    }
    let mut counts = Vec::new();
    counts.try_reserve_exact(rows.len())?;
    counts.extend(rows.iter_mut().map(|row| (row.0, core::mem::take(&mut row.2))));
    Ok(counts)
}

/// Whether the line opens a list, unlike the title `[7, 4] Hamming code`.
fn is_list(line: &[u8]) -> bool {
    line.starts_with(b"[") && !line.iter().any(|byte| byte.is_ascii_alphabetic() && byte | 32 != b'e')
}

/// A list of counts, or of pairs. A backslash at the end of a line continues a number.
fn read_list(text: &mut Cursor, found: &mut Rows, cx: &mut Context) -> Result<()> {
    let (mut token, mut pair) = (Table::new(&cx.budget), heapless::Vec::<BigUint, 2>::new());
    let (mut depth, mut paired, mut flat) = (0usize, false, false);
    let malformed = || error!(Input, "expected a list of counts, or of pairs of a weight and a count, and no more");
    text.skip_blanks();
    while let [byte, rest @ ..] = text.rest {
        cx.tick(20)?;
        if let (b'\\', [b'\n' | b'\r', ..]) = (byte, rest) {
            text.take_bytes(1);
            text.skip_blanks();
            continue;
        }
        let ends_token = byte.is_ascii_whitespace() || b",;[]()<>".contains(byte);
        if !ends_token {
            token.push(*byte)?;
        } else if !token.is_empty() {
            let number = count(&token)?;
            cx.tick(100 * token.len() as u64)?;
            token.clear();
            flat |= depth == 1;
            match depth {
                1 => found.push(found.rows.len() as u64, number, text.line)?,
                _ => pair.push(number).map_err(|_| malformed())?,
            }
        }
        match byte {
            b'[' | b'(' | b'<' => (depth, paired) = (depth + 1, paired || depth == 1),
            b']' | b')' | b'>' if depth == 2 => {
                let (Some(count), Some(weight)) = (pair.pop(), pair.pop()) else { return Err(malformed()) };
                found.push(u64::try_from(weight).map_err(|_| malformed())?, count, text.line)?;
                depth = 1;
            }
            b']' | b')' | b'>' => {
                text.take_bytes(1);
                let alone = text.data().all(|line| line.text.iter().all(|&byte| byte == b';'));
                return if alone { Ok(()) } else { Err(malformed()) };
            }
            _ => {}
        }
        if depth > 2 || flat && paired {
            return Err(malformed());
        }
        if byte.is_ascii_whitespace() { text.skip_blanks() } else { _ = text.take_bytes(1) }
    }
    Err(error!(Input, "the file is cut short: a bracket is never closed"))
}

fn fields(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    let fields = line.split(|byte| b" \t,;\"".contains(byte)).map(trim).filter(|field| !field.is_empty());
    fields.take_while(|field| field[0] != b'#')
}

fn weight(token: &[u8]) -> Result<u64> {
    match natural(token, "a weight")? {
        u64::MAX => Err(error!(Input, "the weight {} is outside 64 bits; correct it", Quoted(token))),
        weight => Ok(weight),
    }
}

fn count(token: &[u8]) -> Result<BigUint> {
    check_length(token)?;
    let refusal = || error!(Input, "a count must be a whole number that is not negative, but is {}", Quoted(token));
    let decimal = Decimal::parse(token).ok_or_else(refusal)?;
    let (digits, length, power) = decimal.significant();
    if power < 0 || decimal.negative && length > 0 {
        return Err(refusal());
    }
    if length as i64 + power > MAX_TOKEN as i64 {
        return Err(error!(Limit, "the count {} is over the limit of {MAX_TOKEN} digits", Quoted(token)));
    }
    let significand = BigUint::from_radix_be(&digits.collect::<Vec<u8>>(), 10).ok_or_else(refusal)?;
    Ok(significand * BigUint::from(10u8).pow(power as u32))
}
