//! The command line.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};
use permatch::read::{self, Format, MatrixAs, Repeats};
use permatch::{Kernel, Method, Options, Rational};

use crate::failure::Failure;
use crate::units;

/// Exact counts of perfect matchings, permanents, hafnians and cut-weight distributions.
#[derive(Parser)]
#[command(name = "permatch", version, after_help = STATUSES)]
pub struct Arguments {
    #[command(subcommand)]
    pub verb: Verb,
    /// Print one JSON object for each result, with how it was found
    #[arg(long, global = true)]
    pub json: bool,
    /// Round a count, permanent or hafnian correctly to N significant digits, as in 1.2340e4
    #[arg(long, global = true, value_name = "N",
          value_parser = clap::value_parser!(u32).range(1..=Rational::MAX_DIGITS as i64))]
    pub digits: Option<u32>,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub run: Run,
}

const STATUSES: &str =
    "Exit status: 0 done, 1 I/O or internal failure, 2 bad usage or input, 3 over a limit or budget, 130 interrupted.";

pub const ONLY_NUMBERS: &str =
    "--digits rounds the result of count, permanent or hafnian, and applies to no distribution or graph; leave it out";

#[derive(Subcommand)]
pub enum Verb {
    /// The number of perfect matchings of each graph
    Count(Input),
    /// The permanent of a matrix, square or not
    Permanent(Input),
    /// The hafnian of a symmetric matrix, its diagonal ignored
    Hafnian(Input),
    /// The weight distribution of the cut space, as WEIGHT COUNT lines. Weights may be negative
    Cuts {
        /// Count vertex subsets, not cuts: the Ising density of states
        #[arg(long)]
        partitions: bool,
        #[command(flatten)]
        input: Input,
    },
    /// The weight distribution of the cycle space
    Cycles(Input),
    /// The weight distribution of the binary code that the rows of a 0/1 matrix generate
    Weights {
        /// That of the dual code
        #[arg(long)]
        dual: bool,
        #[command(flatten)]
        input: Input,
    },
    /// The dual of a weight distribution given as WEIGHT COUNT lines
    Macwilliams {
        /// The length of the code
        #[arg(long, value_name = "M")]
        length: u64,
        #[command(flatten)]
        input: Input,
    },
    /// The graph with all degrees odd and the same matchings, as DIMACS
    Odd(Input),
    /// How a file is read, the reductions, the methods and their cost, without counting
    Explain {
        /// What to plan for
        #[arg(long = "for", value_name = "VERB", default_value = "count")]
        subject: Subject,
        #[command(flatten)]
        input: Input,
    },
    /// The result of a run from all its shards, in any order
    Merge {
        /// Files of one or more shards, or - for standard input
        #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
        files: Vec<PathBuf>,
        #[command(flatten)]
        origin: Origin,
    },
    /// A completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct Input {
    /// The input, perhaps gzipped, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
}

/// What a run of shards was asked, which they do not hold.
#[derive(Args)]
#[command(next_help_heading = "For --verify, with the run's reading options, --method and --mod")]
pub struct Origin {
    /// The run's input
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    input: Option<PathBuf>,
    /// The run's verb
    #[arg(long = "for", value_name = "VERB", value_parser = one_of(SHARDED))]
    verb: Option<Subject>,
    /// As for cuts
    #[arg(long)]
    partitions: bool,
    /// As for weights
    #[arg(long)]
    dual: bool,
    /// As for macwilliams
    #[arg(long, value_name = "M")]
    length: Option<u64>,
}

const SHARDED: [(&str, Subject); 7] = [
    ("count", Subject::Count),
    ("permanent", Subject::Permanent),
    ("hafnian", Subject::Hafnian),
    ("cuts", Subject::Cuts),
    ("cycles", Subject::Cycles),
    ("weights", Subject::Weights),
    ("macwilliams", Subject::MacWilliams),
];

/// What a verb asks about its input.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Subject {
    Count,
    Permanent,
    Hafnian,
    Cuts,
    #[value(skip)]
    Partitions,
    Cycles,
    Weights,
    #[value(skip)]
    DualWeights,
    #[value(skip)]
    MacWilliams,
}

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// The format, where the content does not settle it
    #[arg(long, global = true, ignore_case = true, value_parser = formats())]
    format: Option<Format>,
    /// Which graph a matrix stands for
    #[arg(long = "as", global = true, value_name = "KIND",
          value_parser = one_of([("adjacency", MatrixAs::Adjacency), ("biadjacency", MatrixAs::Biadjacency)]))]
    matrix_as: Option<MatrixAs>,
    /// The two columns of an edge list name separate sides; a graph's matrix is its biadjacency matrix
    #[arg(long, global = true)]
    bipartite: bool,
    /// The arcs of a graph are the entries of a matrix
    #[arg(long, global = true)]
    directed: bool,
    /// Drop the directions of a directed graph
    #[arg(long, global = true, conflicts_with = "directed")]
    undirected: bool,
    /// Read every nonzero value as 1
    #[arg(long, global = true)]
    pattern: bool,
    /// Whether an edge that is listed again is the same edge or another
    #[arg(long, global = true, value_name = "RULE",
          value_parser = one_of([("merge", Repeats::Merge), ("parallel", Repeats::Parallel)]))]
    repeats: Option<Repeats>,
    /// Whether the first line of a table or an edge list is a header; no also overrides a stated number of edges
    #[arg(long, global = true, value_name = "ANSWER", value_parser = one_of([("yes", true), ("no", false)]))]
    header: Option<bool>,
    /// Whether the first column of a table or an edge list holds labels
    #[arg(long, global = true, value_name = "ANSWER", value_parser = one_of([("yes", true), ("no", false)]))]
    index: Option<bool>,
    /// Refuse a file that could mean something else, where it would be read with a note
    #[arg(long, global = true)]
    strict: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Running")]
pub struct Run {
    /// A named method runs on the graph as given, without reductions
    #[arg(long, global = true, default_value = "auto",
          value_parser = one_of(Method::ALL.iter().map(|&method| (method.name(), method))))]
    method: Method,
    /// The instruction set of the inner loops
    #[arg(long, global = true, default_value = "auto",
          value_parser = one_of([Kernel::Auto, Kernel::Avx512, Kernel::Avx2, Kernel::Portable].map(|k| (k.name(), k))))]
    kernel: Kernel,
    /// The number of threads [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub threads: Option<u32>,
    /// Give the result in 0..M, for any M from 1 to 2^63
    #[arg(long = "mod", global = true, value_name = "M", value_parser = clap::value_parser!(u64).range(1..=1 << 63))]
    modulus: Option<u64>,
    /// Give a result only if a second, independent computation agrees
    #[arg(long, global = true)]
    pub verify: bool,
    /// The memory budget, such as 512M or 2G [default: half of what the process may use]
    #[arg(long, global = true, value_name = "SIZE", value_parser = units::size)]
    pub memory: Option<usize>,
    /// Stop with status 3 after this long
    #[arg(long, global = true, value_name = "SECONDS", value_parser = units::duration)]
    pub timeout: Option<Duration>,
    /// Refuse a job that is estimated to take longer, such as 3600, 30d or inf
    #[arg(long, global = true, value_name = "SECONDS", default_value = "1d", value_parser = units::seconds)]
    max_estimate: f64,
    /// Save the work to this file as it goes, and resume from it if it exists
    #[arg(long, global = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub checkpoint: Option<PathBuf>,
    /// The time between saves [default: 10]
    #[arg(long, global = true, value_name = "SECONDS", requires = "checkpoint", value_parser = units::duration)]
    pub checkpoint_every: Option<Duration>,
    /// Do only share I of N, counted from 1, and print it for `merge`
    #[arg(long, global = true, value_name = "I/N", value_parser = units::shard)]
    pub shard: Option<(u64, u64)>,
}

/// A parser of these names, which help and completions list.
fn one_of<T: Copy + Send + Sync + 'static>(
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let choices: Vec<_> = choices.into_iter().collect();
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0))
        .map(move |name| choices.iter().find(|choice| choice.0 == name).expect("clap has checked the name").1)
}

fn formats() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::NAMES.iter().copied()).try_map(|name| name.to_lowercase().parse::<Format>())
}

impl Arguments {
    /// Refuses options that the verb would have to ignore.
    pub fn check(&self) -> Result<(), Failure> {
        let run = &self.run;
        let (method, modulus) = (("--method", run.method != Method::Auto), ("--mod", run.modulus.is_some()));
        let (checkpoint, shard) = (("--checkpoint", run.checkpoint.is_some()), ("--shard", run.shard.is_some()));
        if let Some(refusal) = self.unverifiable().filter(|_| run.verify) {
            return Err(Failure::usage(refusal.to_owned()));
        }
        if let Verb::Merge { files, origin } = &self.verb {
            origin.check(run.verify, files).map_err(Failure::usage)?;
        }
        if let Some(refusal) = self.digits.and_then(|_| self.unroundable()) {
            return Err(Failure::usage(refusal.to_owned()));
        }
        let (verb, unused) = match self.verb {
            Verb::Odd(_) => ("odd", vec![method, modulus, checkpoint, shard]),
            Verb::Merge { .. } if run.verify || run.checkpoint.is_some() || run.shard.is_some() => {
                ("merge", vec![checkpoint, shard])
            }
            Verb::Merge { .. } => ("merge without --verify", vec![method, modulus]),
            Verb::Macwilliams { .. } => ("macwilliams", vec![method]),
            Verb::Explain { .. } => ("explain", vec![checkpoint]),
            _ => return Ok(()),
        };
        match unused.into_iter().find(|&(_, given)| given) {
            Some((option, _)) => Err(Failure::usage(format!("{option} does not apply to {verb}"))),
            None => Ok(()),
        }
    }

    /// Why there is nothing for `--digits` to round.
    fn unroundable(&self) -> Option<&'static str> {
        if self.verb.input().is_some() && !self.verb.takes_rationals() {
            Some(ONLY_NUMBERS)
        } else if self.run.modulus.is_some() {
            Some("--digits does not apply to a residue; leave out it or --mod")
        } else {
            self.run.shard.map(|_| "--digits does not apply to a shard; pass it to merge")
        }
    }

    /// Why there is nothing for `--verify` to check, and what to do instead.
    fn unverifiable(&self) -> Option<&'static str> {
        match self.verb {
            Verb::Odd(_) => Some("--verify does not apply to odd, which counts nothing; pass it to count"),
            Verb::Explain { .. } => Some(
                "--verify does not apply to explain, which counts nothing; leave it out, and allow a few times as \
                 long for a check",
            ),
            Verb::Merge { .. } => None,
            _ => self.run.shard.map(|_| {
                "a shard cannot be checked alone; leave out --verify, and check them all with \
                 `merge --verify --for VERB --input FILE`"
            }),
        }
    }
}

impl Origin {
    /// With `--verify` it must name one question, and without it nothing.
    fn check(&self, verify: bool, files: &[PathBuf]) -> Result<(), String> {
        let (input, verb) = (("--input FILE", self.input.is_some()), ("--for VERB", self.verb.is_some()));
        let missing: Vec<_> = [verb, input].into_iter().filter(|&(_, given)| !given).map(|(name, _)| name).collect();
        if verify && !missing.is_empty() {
            let missing = missing.join(" and ");
            return Err(format!("shards do not hold their input, so merge --verify needs the run's {missing}"));
        }
        if !verify && missing.len() < 2 {
            return Err("merge takes --for and --input only to check the result; add --verify".to_owned());
        }
        for (option, given, subject, verb) in [
            ("--partitions", self.partitions, Subject::Cuts, "cuts"),
            ("--dual", self.dual, Subject::Weights, "weights"),
            ("--length", self.length.is_some(), Subject::MacWilliams, "macwilliams"),
        ] {
            if given && self.verb != Some(subject) {
                return Err(format!("{option} applies to merge only with --verify --for {verb}"));
            }
        }
        if self.verb == Some(Subject::MacWilliams) && self.length.is_none() {
            return Err("--for macwilliams needs the run's --length M".to_owned());
        }
        let is_stdin = |file: &PathBuf| file == Path::new("-");
        if self.input.iter().any(is_stdin) && files.iter().any(is_stdin) {
            return Err("standard input cannot be both --input and the shards; put one in a file".to_owned());
        }
        Ok(())
    }

    fn input(&self) -> Option<(&Path, Subject)> {
        let subject = match self.verb? {
            Subject::Cuts if self.partitions => Subject::Partitions,
            Subject::Weights if self.dual => Subject::DualWeights,
            subject => subject,
        };
        Some((self.input.as_deref()?, subject))
    }
}

impl Verb {
    /// The file of a verb that reads one, and what it is read for.
    pub fn input(&self) -> Option<(&Path, Subject)> {
        let (input, subject) = match self {
            Self::Count(input) | Self::Odd(input) => (input, Subject::Count),
            Self::Permanent(input) => (input, Subject::Permanent),
            Self::Hafnian(input) => (input, Subject::Hafnian),
            Self::Cuts { input, partitions } => (input, if *partitions { Subject::Partitions } else { Subject::Cuts }),
            Self::Cycles(input) => (input, Subject::Cycles),
            Self::Weights { input, dual } => (input, if *dual { Subject::DualWeights } else { Subject::Weights }),
            Self::Macwilliams { input, .. } => (input, Subject::MacWilliams),
            Self::Explain { input, subject } => (input, *subject),
            Self::Merge { origin, .. } => return origin.input(),
            Self::Completions { .. } => return None,
        };
        Some((&input.file, subject))
    }

    /// Whether its input may have any exact values, and so its result is one.
    pub fn takes_rationals(&self) -> bool {
        !matches!(self, Self::Odd(_))
            && matches!(self.input(), Some((_, Subject::Count | Subject::Permanent | Subject::Hafnian)))
    }

    /// The length of the code, if the input is a distribution.
    pub fn length(&self) -> Option<u64> {
        match self {
            Self::Macwilliams { length, .. } => Some(*length),
            Self::Merge { origin, .. } => origin.length,
            _ => None,
        }
    }
}

impl Reading {
    pub fn options(&self, file: &Path, memory: usize) -> read::Options {
        let mut options = read::Options::default();
        options.format = self.format.unwrap_or(Format::Auto);
        options.matrix_as = self.matrix_as;
        options.bipartite = self.bipartite;
        options.pattern = self.pattern;
        options.repeats = self.repeats;
        options.header = self.header;
        options.index = self.index;
        options.directed = (self.directed || self.undirected).then_some(self.directed);
        options.strict = self.strict;
        options.file_name = file.file_name().map(|name| name.to_string_lossy().into_owned());
        options.memory = memory;
        options
    }
}

impl Run {
    pub fn options(&self, memory: Option<usize>) -> Options {
        let mut options = Options::default();
        options.method = self.method;
        options.kernel = self.kernel;
        options.modulus = self.modulus;
        options.verify = self.verify;
        options.memory = memory;
        options.max_estimate = self.max_estimate;
        options
    }
}
