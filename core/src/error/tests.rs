use alloc::string::{String, ToString};
use alloc::vec::Vec;
use std::path::Path;
use std::{format, fs};

use super::*;
use crate::read::{self, Format, Repeats};

#[test]
fn settings_are_displayed_as_fields_and_offered_only_where_they_help() {
    let error = read::graph(b"a b 1\na b 2\n", &Default::default()).unwrap_err();
    assert_eq!((error.line(), error.remedies()), (Some(2), &[Remedy::Repeats(Repeats::Parallel)][..]));
    assert!(error.to_string().ends_with(
        "pass `repeats = Some(Repeats::Parallel)` to count both (`repeats = Some(Repeats::Merge)` needs equal values)"
    ));
}

#[test]
fn an_error_within_another_keeps_its_settings_and_its_line() {
    let inner = error!(Input, "é {} or {}"; Remedy::Format(Format::Dense), Setting::MaxEstimate).at_line(3);
    let outer = error!(Limit, "{}: {}; {}.", "{}"; inner, Error::TIMED_OUT);
    assert_eq!(
        outer.to_string(),
        "{}: line 3: é `format = Format::Dense` or `max_estimate`; over the time limit; raise it with `timeout`."
    );
    let offered = [Remedy::Format(Format::Dense), Remedy::Raise(Setting::Timeout)];
    assert_eq!(outer.remedies(), offered);
}

#[test]
fn errors_are_equal_however_they_were_made() {
    assert_eq!(Error::new(ErrorKind::Io, "full"), Error::with_message(ErrorKind::Io, "full".into()));
    let composed = |remedy: Remedy| error!(Limit, "over the time limit; raise it with {}"; remedy);
    assert_eq!(Error::TIMED_OUT, composed(Remedy::Raise(Setting::Timeout)));
    assert_ne!(Error::TIMED_OUT, composed(Remedy::Lower(Setting::Timeout)));
}

/// The lines of code in a folder, outside its tests, that hold two dashes and a letter. Only a string can.
fn lines_with_flags(path: &Path, found: &mut Vec<String>) -> usize {
    if path.file_stem().is_some_and(|name| name == "tests") {
        return 0;
    }
    if path.is_dir() {
        return fs::read_dir(path).unwrap().map(|entry| lines_with_flags(&entry.unwrap().path(), found)).sum();
    }
    let is_flag = |bytes: &[u8]| matches!(bytes, [b'-', b'-', b'a'..=b'z' | b'{']);
    for (number, line) in (1..).zip(fs::read_to_string(path).unwrap().lines()) {
        if !line.trim_start().starts_with("//") && line.as_bytes().windows(3).any(is_flag) {
            found.push(format!("{}:{number}: {line}", path.display()));
        }
    }
    1
}

#[test]
fn no_string_of_the_core_names_a_flag() {
    let mut found = Vec::new();
    let files = lines_with_flags(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &mut found);
    assert!(files > 100 && found.is_empty(), "name a Setting or a Remedy instead:\n{}", found.join("\n"));
}
