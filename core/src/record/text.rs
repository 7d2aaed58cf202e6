//! The text that both formats share: a line `permatch KIND VERSION`, lines of a keyword and values, and a line
//! `checksum` with the CRC-64/XZ of the lines before it, each ending in one line feed.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Display, Write};
use core::str::{FromStr, Lines, SplitAsciiWhitespace};

use crc::{CRC_64_XZ, Crc};
use num_bigint::BigInt;

use crate::{Error, Result};

/// The latest version. A record has the earliest that can hold it, so that earlier releases read what they can.
const VERSION: u32 = 2;
static CHECKSUM: Crc<u64> = Crc::<u64>::new(&CRC_64_XZ);

/// A big integer in hexadecimal, which takes linear time to write and to read.
pub(super) struct Hex<T>(pub T);

impl<T: fmt::LowerHex> Display for Hex<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:x}", self.0)
    }
}

#[derive(Clone, Default)]
pub(super) struct Writer {
    pub text: String,
}

impl Writer {
    pub(super) fn open(kind: &str, version: u32) -> Self {
        let mut writer = Self::default();
        writer.line("permatch", [&kind as &dyn Display, &version]);
        writer
    }

    pub(super) fn line(&mut self, keyword: &str, values: impl IntoIterator<Item = impl Display>) {
        self.text.push_str(keyword);
        values.into_iter().try_for_each(|value| write!(self.text, " {value}")).expect("a string takes any text");
        self.text.push('\n');
    }

    pub(super) fn close(mut self) -> String {
        let checksum = CHECKSUM.checksum(self.text.as_bytes());
        self.line("checksum", [format_args!("{checksum:016x}")]);
        self.text
    }
}

/// The lines of one record, its first line and its checksum already checked.
#[derive(Clone)]
pub(super) struct Reader<'a> {
    lines: Lines<'a>,
    /// The length of the record.
    pub bytes: usize,
}

/// The values of one line.
pub(super) struct Values<'a>(SplitAsciiWhitespace<'a>);

/// For a record whose checksum is right and whose content is not.
pub(super) fn malformed() -> Error {
    error!(Input, "it is damaged: its content is inconsistent")
}

impl<'a> Reader<'a> {
    /// The records of a kind that a file holds, one after another: at least one. Line ends, spaces around lines and
    /// blank lines may have changed on the way.
    pub(super) fn open_all(kind: &str, file: &'a [u8]) -> Result<Vec<Self>> {
        let text = str::from_utf8(file).map_err(|_| error!(Input, "it is damaged, or not a permatch {kind}"))?;
        let mut lines = text.trim_start_matches('\u{feff}').lines();
        let mut records = Vec::new();
        while let Some(first) = lines.find(|line| !line.trim().is_empty()) {
            match first.split_ascii_whitespace().take(4).collect::<Vec<_>>()[..] {
                ["permatch", found, version] if found == kind => match version.parse::<u32>() {
                    Ok(1..=VERSION) => {}
                    Ok(other) => {
                        return Err(error!(Input, "it is damaged, or of version {other}, from a later permatch"));
                    }
                    Err(_) => return Err(error!(Input, "it is damaged: its first line has no version")),
                },
                _ => return Err(error!(Input, "it is damaged, or not a permatch {kind}")),
            }
            let mut record = Self { lines: lines.clone(), bytes: 0 };
            let mut digest = CHECKSUM.digest();
            let mut line = first.trim();
            while !line.starts_with("checksum") {
                record.bytes += line.len() + 1;
                digest.update(line.as_bytes());
                digest.update(b"\n");
                let next = lines.by_ref().map(str::trim).find(|line| !line.is_empty());
                line = next.ok_or_else(|| error!(Input, "it is damaged: it ends before its checksum"))?;
            }
            if line != alloc::format!("checksum {:016x}", digest.finalize()) {
                return Err(error!(Input, "it is damaged: its checksum does not match"));
            }
            records.push(record);
        }
        if records.is_empty() { Err(error!(Input, "it is empty, so not a permatch {kind}")) } else { Ok(records) }
    }

    /// The next line's keyword and values, without moving on.
    fn peek(&self) -> Option<(&'a str, Values<'a>)> {
        let mut words = self.lines.clone().find(|line| !line.trim().is_empty())?.split_ascii_whitespace();
        Some((words.next()?, Values(words)))
    }

    /// The next line, if it has this keyword.
    pub(super) fn optional(&mut self, keyword: &str) -> Option<Values<'a>> {
        let (_, values) = self.peek().filter(|(found, _)| *found == keyword)?;
        self.lines.find(|line| !line.trim().is_empty());
        Some(values)
    }

    pub(super) fn line(&mut self, keyword: &str) -> Result<Values<'a>> {
        self.optional(keyword).ok_or_else(malformed)
    }
}

impl<'a> Values<'a> {
    pub(super) fn word(&mut self) -> Result<&'a str> {
        self.0.next().ok_or_else(malformed)
    }

    pub(super) fn value<T: FromStr>(&mut self) -> Result<T> {
        self.word()?.parse().map_err(|_| malformed())
    }

    pub(super) fn hex(&mut self) -> Result<BigInt> {
        BigInt::parse_bytes(self.word()?.as_bytes(), 16).ok_or_else(malformed)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.clone().next().is_none()
    }

    /// The rest of the line, each value read by `read`.
    pub(super) fn rest<T>(mut self, read: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut all = Vec::new();
        while !self.is_empty() {
            all.try_reserve(1)?;
            all.push(read(&mut self)?);
        }
        Ok(all)
    }
}
