//! The result of a run from its shard files, and with `--verify` from its input too.

use std::path::{Path, PathBuf};

use permatch::{Error, ErrorKind, Result};
use permatch_host::System;

use crate::arguments::{Arguments, Subject};
use crate::budget::Portion;
use crate::failure::Failure;
use crate::input::{self, Item, Items};
use crate::task::Task;
use crate::{output, render, watch};

pub fn run(arguments: &Arguments, files: &[PathBuf]) -> std::result::Result<(), Failure> {
    let (memory, mut portion) = (arguments.run.working_memory(), Portion::WHOLE);
    let mut origin = None;
    if let Some((file, subject)) = arguments.verb.input() {
        let item = only_item(arguments, file, subject, memory).map_err(|error| Failure::from(error).in_file(file))?;
        portion.held += item.bytes();
        origin = Some((item, subject));
    }
    let mut shards = Vec::new();
    for file in files {
        let bytes = input::read_all(file, portion, memory).map_err(|error| Failure::from(error).in_file(file))?;
        portion.held += bytes.len();
        shards.push((input::name(file), bytes));
    }
    let named: Vec<_> = shards.iter().map(|(name, bytes)| (name.as_str(), bytes.as_slice())).collect();
    let host = if origin.is_some() { arguments.run.host() } else { System::new(1) };
    let (mut task, mut out) = (Task::new(arguments, host, watch::follow, Some(portion.of(memory)))?, Vec::new());
    let origin = origin.as_ref().map(|(item, subject)| (item, *subject));
    task.merge(&named, origin, &mut out).map_err(|error| Failure::of(error, portion))?;
    output::write(&out)?;
    task.verification().map_or(Ok(()), |verification| output::reassure(&render::passed(&verification)))
}

fn only_item(arguments: &Arguments, file: &Path, subject: Subject, memory: usize) -> Result<Item> {
    let (mut items, mut item) = (Items::open(arguments, file, subject, memory)?, Item::default());
    if !items.next(&mut item)? || items.next(&mut Item::default())? {
        return Err(Error::new(ErrorKind::Input, "--input takes the file of one graph that the shards were made from"));
    }
    Ok(item)
}
