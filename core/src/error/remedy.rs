//! The settings that an error can name, and the changes to them that it can offer.

use core::fmt;

use crate::read::{Format, MatrixAs, Repeats};
use crate::{Kernel, Method};

/// Something that a caller sets: a field of [`read::Options`](crate::read::Options) or of
/// [`Options`](crate::Options), unless it says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Setting {
    /// The format of a file.
    Format,
    /// Which graph a matrix stands for.
    MatrixAs,
    /// Whether a file has two sides.
    Bipartite,
    /// Whether every nonzero is read as 1.
    Pattern,
    /// What a repeated edge means.
    Repeats,
    /// Whether a first line is a header.
    Header,
    /// The method.
    Method,
    /// The instruction set.
    Kernel,
    /// The modulus.
    Modulus,
    /// The memory budget, of whichever call failed: reading or solving.
    Memory,
    /// The longest estimate that is accepted.
    MaxEstimate,
    /// The host's limit on time: see [`Error::TIMED_OUT`](crate::Error::TIMED_OUT).
    Timeout,
    /// Which shard is computed: the index and the count of a [`Split`](crate::Split).
    Shard,
    /// Where checkpoints are kept: the [`Store`](crate::Store).
    Checkpoint,
    /// Whether edges are arcs.
    Directed,
    /// Whether a first column holds labels.
    Index,
}

impl Setting {
    /// Its name in lower case with underscores, which is that of its field if it has one.
    pub fn name(self) -> &'static str {
        match self {
            Self::Format => "format",
            Self::MatrixAs => "matrix_as",
            Self::Bipartite => "bipartite",
            Self::Pattern => "pattern",
            Self::Repeats => "repeats",
            Self::Header => "header",
            Self::Method => "method",
            Self::Kernel => "kernel",
            Self::Modulus => "modulus",
            Self::Memory => "memory",
            Self::MaxEstimate => "max_estimate",
            Self::Timeout => "timeout",
            Self::Shard => "shard",
            Self::Checkpoint => "checkpoint",
            Self::Directed => "directed",
            Self::Index => "index",
        }
    }
}

/// A change to one setting that gets past an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Remedy {
    /// Read the file in this format.
    Format(Format),
    /// Take the matrix for this graph.
    MatrixAs(MatrixAs),
    /// Turn [`Setting::Bipartite`] on.
    Bipartite,
    /// Turn [`Setting::Pattern`] on.
    Pattern,
    /// Read repeated edges so.
    Repeats(Repeats),
    /// Say whether the first line is a header.
    Header(bool),
    /// Say whether the first column holds labels.
    Index(bool),
    /// Say whether edges are arcs.
    Directed(bool),
    /// Use this method.
    Method(Method),
    /// Use this instruction set.
    Kernel(Kernel),
    /// Allow so many bytes.
    Memory(usize),
    /// Compute the shard with this index, of so many.
    Shard(u64, u64),
    /// Leave the setting at its default.
    Unset(Setting),
    /// Raise the setting, by an amount that is not known.
    Raise(Setting),
    /// Lower the setting, by an amount that is not known.
    Lower(Setting),
    /// Give the setting another value, which only the caller can know.
    Change(Setting),
}

impl Remedy {
    /// The setting that it changes.
    pub fn setting(self) -> Setting {
        match self {
            Self::Format(_) => Setting::Format,
            Self::MatrixAs(_) => Setting::MatrixAs,
            Self::Bipartite => Setting::Bipartite,
            Self::Pattern => Setting::Pattern,
            Self::Repeats(_) => Setting::Repeats,
            Self::Header(_) => Setting::Header,
            Self::Index(_) => Setting::Index,
            Self::Directed(_) => Setting::Directed,
            Self::Method(_) => Setting::Method,
            Self::Kernel(_) => Setting::Kernel,
            Self::Memory(_) => Setting::Memory,
            Self::Shard(..) => Setting::Shard,
            Self::Unset(setting) | Self::Raise(setting) | Self::Lower(setting) | Self::Change(setting) => setting,
        }
    }

    /// The new value as text, if there is one: a name that `FromStr` takes, `yes` or `no`, a number, or `INDEX/COUNT`.
    pub fn value(self) -> Option<impl fmt::Display> {
        (!matches!(self, Self::Unset(_) | Self::Raise(_) | Self::Lower(_) | Self::Change(_))).then_some(Value(self))
    }
}

struct Value(Remedy);

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.0 {
            Remedy::Format(format) => format.name(),
            Remedy::MatrixAs(graph) => MatrixAs::NAMES[graph as usize],
            Remedy::Repeats(repeats) => Repeats::NAMES[repeats as usize],
            Remedy::Bipartite | Remedy::Pattern => "yes",
            Remedy::Header(yes) | Remedy::Index(yes) | Remedy::Directed(yes) => ["no", "yes"][usize::from(yes)],
            Remedy::Method(method) => method.name(),
            Remedy::Kernel(kernel) => kernel.name(),
            Remedy::Memory(bytes) => return write!(f, "{bytes}"),
            Remedy::Shard(index, count) => return write!(f, "{index}/{count}"),
            Remedy::Unset(_) | Remedy::Raise(_) | Remedy::Lower(_) | Remedy::Change(_) => "",
        })
    }
}

/// A setting as a Rust program writes it.
pub(super) fn as_field(f: &mut fmt::Formatter<'_>, setting: Setting, value: Option<Remedy>) -> fmt::Result {
    write!(f, "`{}", setting.name())?;
    match value {
        Some(Remedy::Format(format)) => write!(f, " = Format::{format:?}"),
        Some(Remedy::MatrixAs(graph)) => write!(f, " = Some(MatrixAs::{graph:?})"),
        Some(Remedy::Bipartite | Remedy::Pattern) => write!(f, " = true"),
        Some(Remedy::Repeats(repeats)) => write!(f, " = Some(Repeats::{repeats:?})"),
        Some(Remedy::Header(yes) | Remedy::Index(yes) | Remedy::Directed(yes)) => write!(f, " = Some({yes})"),
        Some(Remedy::Method(method)) => write!(f, " = Method::{method:?}"),
        Some(Remedy::Kernel(kernel)) => write!(f, " = Kernel::{kernel:?}"),
        // An `Option` for a solver, and a plain number for a reader.
        Some(Remedy::Memory(bytes)) => write!(f, " = {bytes}"),
        Some(Remedy::Shard(index, count)) => write!(f, "({index}, {count})"),
        _ => Ok(()),
    }?;
    f.write_str("`")
}
