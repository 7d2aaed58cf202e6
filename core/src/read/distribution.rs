//! Weight distributions: a line `WEIGHT COUNT` for each weight that occurs.

use alloc::vec::Vec;

use num_bigint::BigUint;

use super::lines::{AnyLines, Lines};
use super::number::{Decimal, natural};
use super::options::inapplicable;
use super::text::{MAX_TOKEN, Quoted, check_length, is_remark, trim};
use super::{Format, Options, Source};
use crate::memory::{Budget, Heap, Table};
use crate::sort::heapsort;
use crate::{Error, Result, Setting};

/// Reads lines of `WEIGHT COUNT`, separated by blanks, a comma or a semicolon, below an optional title and header.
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
    ];
    if let Some(&(_, setting)) = given.iter().find(|(given, _)| *given) {
        return Err(inapplicable(setting, "a weight distribution"));
    }
    read(&mut Lines::new(source, Budget::try_new(options.memory, Heap::default())?), options.header)
}

fn read(lines: &mut AnyLines, header: Option<bool>) -> Result<Vec<(u64, BigUint)>> {
    lines.release();
    let mut rows = Table::new(lines.budget());
    let (mut integers, mut bytes) = (lines.budget().charge(0)?, 0usize);
    let mut skip_first = header == Some(true);
    while let Some(line) = lines.next()? {
        let mut fields = fields(line.text);
        let Some(first) = fields.next().filter(|_| !is_remark(line.text)) else { continue };
        let second = fields.next();
        // Two words and nothing else could be a damaged line, unless neither is a number.
        let in_words = Decimal::parse(first).is_none()
            && (second.and_then(Decimal::parse).is_none() || fields.clone().next().is_some());
        if core::mem::take(&mut skip_first) || rows.is_empty() && header != Some(false) && in_words {
            continue;
        }
        let placed = |error: Error| error.at_line(line.number);
        let (Some(second), None) = (second, fields.next()) else {
            return Err(placed(error!(Input, "expected \"WEIGHT COUNT\", but found {}", Quoted(line.text))));
        };
        let (weight, count) = (weight(first).map_err(placed)?, count(second).map_err(placed)?);
        // The limbs, the allocator's header, and the row that is returned.
        bytes = bytes.saturating_add((count.bits() / 8) as usize + 64);
        integers.resize(bytes)?;
        rows.push((weight, line.number, count))?;
    }
    if rows.is_empty() {
        return Err(error!(Input, "the file has no line of the form \"WEIGHT COUNT\""));
    }
    heapsort(&mut rows, |row| (row.0, row.1));
    if let Some([(weight, first, _), (_, second, _)]) = rows.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        let error = error!(Input, "weight {weight} is also on line {first}; give each weight one line");
        return Err(error.at_line(*second));
    }
    let mut counts = Vec::new();
    counts.try_reserve_exact(rows.len())?;
    counts.extend(rows.iter_mut().map(|row| (row.0, core::mem::take(&mut row.2))));
    Ok(counts)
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
