//! A shard holds its sums and the steps that finish them, so that merging needs neither input nor planner.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

use num_bigint::BigInt;

use super::text::{Hex, Reader, Values, Writer, malformed};
use super::{Fingerprint, Identity};
use crate::context::Context;
use crate::error::Message;
use crate::method::{Step, accumulate};
use crate::plan::{Conclusion, Plan};
use crate::run::{Shard, Subtotal};
use crate::{Answer, Error, Result, Setting};

const KIND: &str = "shard";
/// How many faults, and how many gaps, a refusal spells out.
const LISTED: usize = 20;

pub(crate) fn write_shard(identity: &Identity, plan: &Plan, subtotals: &[Subtotal]) -> String {
    let mut writer = Writer::open(KIND, super::version(plan));
    writer.identity(identity);
    writer.conclusion(&plan.conclusion);
    for (part, subtotal) in plan.parts.iter().zip(subtotals) {
        writer.line("sum", subtotal.sum.iter().map(Hex));
        writer.steps(&part.finish);
    }
    writer.close()
}

/// What the shards of one run have in common.
type Run = (Fingerprint, Fingerprint, u64);

struct Stored<'a> {
    file: &'a str,
    run: Run,
    index: u64,
    body: Reader<'a>,
}

struct Body {
    conclusion: Conclusion,
    steps: Vec<Vec<Step>>,
    sums: Vec<Vec<BigInt>>,
}

/// The answer from the named files. Nothing is added up unless they hold each shard of one run exactly once, and
/// `admit` accepts the fingerprint of that run's input.
pub(crate) fn merge(
    files: &[(&str, &[u8])],
    admit: &dyn Fn(Fingerprint, &mut Context) -> Result<()>,
    cx: &mut Context,
) -> Result<Answer> {
    let (mut shards, mut faults) = (Vec::new(), Vec::new());
    for &(file, bytes) in files {
        cx.tick(5 * bytes.len() as u64)?;
        match open(file, bytes) {
            Ok(found) => shards.extend(found),
            Err(error) => faults.push(message!("{}: {}", file.escape_debug(); error)),
        }
    }
    faults.extend(mismatches(&shards));
    if !faults.is_empty() {
        let more = faults.len().saturating_sub(LISTED);
        faults.truncate(LISTED);
        faults.extend((more > 0).then(|| message!("and {more} more")));
        let list = faults.into_iter().fold(message!(""), |list, fault| message!("{}\n  {}"; list, fault));
        return Err(error!(Input, "the shards cannot be merged:{}"; list));
    }
    shards.first().map_or(Ok(()), |shard| admit(shard.run.0, cx))?;

    let longest = shards.iter().map(|shard| shard.body.bytes).max().unwrap_or(0);
    // Two bodies at a time, and a value of one digit and a space takes 48 bytes.
    let _charge = cx.budget.charge(longest.saturating_mul(48))?;
    let mut total: Option<Body> = None;
    for Stored { file, body, .. } in shards {
        cx.tick(5 * longest as u64)?;
        let damaged = |error: Error| error!(Input, "{}: {}", file.escape_debug(); error);
        let body = read_body(body).map_err(damaged)?;
        match &mut total {
            None => total = Some(body),
            Some(total) if (&total.conclusion, &total.steps) != (&body.conclusion, &body.steps) => {
                return Err(damaged(malformed()));
            }
            Some(total) => total.sums.iter_mut().zip(body.sums).for_each(|(sum, share)| accumulate(sum, share)),
        }
    }
    let Body { conclusion, steps, sums } = total.ok_or_else(|| error!(Input, "there are no shards to merge"))?;
    conclusion.conclude(steps.iter().map(Vec::as_slice).zip(sums), cx)
}

fn open<'a>(file: &'a str, bytes: &'a [u8]) -> Result<Vec<Stored<'a>>> {
    let read = |mut body: Reader<'a>| {
        let Identity { input, plan, shard } = body.identity()?;
        let Shard { index, count } = shard.ok_or_else(malformed)?;
        Ok(Stored { file, run: (input, plan, count), index, body })
    };
    Reader::open_all(KIND, bytes)?.into_iter().map(read).collect()
}

/// The foreign, repeated and missing shards, judged against the run that most of them belong to.
fn mismatches(shards: &[Stored]) -> Vec<Message> {
    let mut votes = BTreeMap::<Run, usize>::new();
    shards.iter().for_each(|shard| *votes.entry(shard.run).or_default() += 1);
    let Some(model) = shards.iter().rev().max_by_key(|shard| votes[&shard.run]) else { return Vec::new() };
    let (input, _, count) = model.run;
    let (mut faults, mut seen) = (Vec::new(), BTreeMap::new());
    for shard in shards {
        let (file, other, index) = (shard.file.escape_debug(), model.file.escape_debug(), shard.index);
        if shard.run.0 != input {
            faults.push(message!(
                "{file}: foreign: it has another input, verb, {} or {} than {other}";
                Setting::Method, Setting::Modulus
            ));
        } else if shard.run.2 != count {
            faults.push(message!("{file}: foreign: it is one of {} shards, and {other} one of {count}", shard.run.2));
        } else if shard.run != model.run {
            faults.push(message!(
                "{file}: foreign: it has another plan than {other}; use one release and one {}";
                Setting::Memory
            ));
        } else if let Some(first) = seen.insert(index, shard.file) {
            faults.push(message!("{file}: repeated: shard {index}/{count} is also in {}", first.escape_debug()));
        }
    }
    let (mut gaps, mut expected) = (vec![], 1u128);
    for index in seen.keys().map(|&index| index as u128).chain([count as u128 + 1]) {
        match index - expected {
            0 => {}
            1 => gaps.push(format!("{expected}")),
            _ => gaps.push(format!("{expected}-{}", index - 1)),
        }
        expected = index + 1;
    }
    if !gaps.is_empty() {
        let (number, rest) = (count - seen.len() as u64, if gaps.len() > LISTED { ", ..." } else { "" });
        gaps.truncate(LISTED);
        faults.insert(0, message!("missing {number} of {count}: shard {}{rest}", gaps.join(", ")));
    }
    faults
}

fn read_body(mut reader: Reader) -> Result<Body> {
    let mut body = Body { conclusion: reader.conclusion()?, steps: Vec::new(), sums: Vec::new() };
    while let Some(line) = reader.optional("sum") {
        body.sums.push(line.rest(Values::hex)?);
        body.steps.push(reader.steps()?);
    }
    reader.line("checksum")?;
    Ok(body)
}
