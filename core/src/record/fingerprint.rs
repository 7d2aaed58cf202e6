//! Fingerprints: the CRC-82/DARC of what a run was asked, and of how it was planned. They guard against mix-ups, not
//! against forgery.

use core::fmt;

use crc::{CRC_82_DARC, Crc};
use num_bigint::Sign;

use super::text::{Reader, Writer, malformed};
use crate::plan::Input;
use crate::run::Shard;
use crate::{Method, Question, Result};

static HASH: Crc<u128> = Crc::<u128>::new(&CRC_82_DARC);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Fingerprint(u128);

impl Fingerprint {
    /// Covers the options that change the answer or the method, and no others. Stored runs rely on every byte of this.
    pub(crate) fn of_input(question: Question, method: Method, modulus: Option<u64>) -> Self {
        let name = match question.narrowed() {
            Question::Count(_) => "count",
            Question::Permanent(_) => "permanent",
            Question::Hafnian(_) => "hafnian",
            Question::RationalCount(_) => "rational-count",
            Question::RationalPermanent(_) => "rational-permanent",
            Question::RationalHafnian(_) => "rational-hafnian",
            // Levels are another form of the same answer, so either question opens the other's records.
            Question::Cuts(_) | Question::CutLevels(_) => "cuts",
            Question::Partitions(_) | Question::PartitionLevels(_) => "partitions",
            Question::Cycles(_) => "cycles",
            Question::Weights(_) => "weights",
            Question::DualWeights(_) => "dual-weights",
            Question::MacWilliams(..) => "macwilliams",
        };
        let mut digest = HASH.digest();
        digest.update(alloc::format!("{name} {} {}\n", method.name(), modulus.unwrap_or(0)).as_bytes());
        let mut add = |words: &[u64]| words.iter().for_each(|word| digest.update(&word.to_le_bytes()));
        let (_, palette) = question.coded();
        // A code depends on the order in which the values came, so a value stands for itself.
        let add_cell = |add: &mut dyn FnMut(&[u64]), row: u32, column: u32, code: i64| match palette.get(code) {
            None => add(&[row.into(), column.into(), code as u64]),
            Some(value) => {
                add(&[row.into(), column.into(), 0, (value.numerator().sign() == Sign::Minus).into()]);
                for part in [value.numerator().magnitude(), value.denominator()] {
                    add(&[part.bits()]);
                    add(&part.to_u64_digits());
                }
            }
        };
        match question.input() {
            Input::Graph(graph) => {
                add(&[graph.vertex_count() as u64]);
                graph.edges().iter().for_each(|edge| add_cell(&mut add, edge.u, edge.v, edge.weight));
            }
            Input::Matrix(matrix) => {
                add(&[matrix.rows() as u64, matrix.columns() as u64]);
                matrix.entries().iter().for_each(|entry| add_cell(&mut add, entry.row, entry.column, entry.value));
            }
            Input::Counts(counts, length) => {
                add(&[length as u64]);
                for count in counts {
                    add(&[count.bits()]);
                    add(&count.to_u64_digits());
                }
            }
        }
        Self(digest.finalize())
    }

    pub(super) fn of_text(text: &str) -> Self {
        Self(HASH.checksum(text.as_bytes()))
    }
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:021x}", self.0)
    }
}

/// Which shard of which run a record belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Identity {
    pub input: Fingerprint,
    pub plan: Fingerprint,
    /// `None` for a run that is not sharded.
    pub shard: Option<Shard>,
}

impl Writer {
    pub(super) fn identity(&mut self, identity: &Identity) {
        self.line("input", [identity.input]);
        self.line("plan", [identity.plan]);
        if let Some(Shard { index, count }) = identity.shard {
            self.line("shard", [index, count]);
        }
    }
}

impl Reader<'_> {
    pub(super) fn identity(&mut self) -> Result<Identity> {
        let mut fingerprint = |keyword| u128::from_str_radix(self.line(keyword)?.word()?, 16).map_err(|_| malformed());
        let (input, plan) = (Fingerprint(fingerprint("input")?), Fingerprint(fingerprint("plan")?));
        let Some(mut line) = self.optional("shard") else { return Ok(Identity { input, plan, shard: None }) };
        let (index, count) = (line.value()?, line.value()?);
        if !(1..=count).contains(&index) {
            return Err(malformed());
        }
        Ok(Identity { input, plan, shard: Some(Shard { index, count }) })
    }
}
