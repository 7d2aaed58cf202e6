//! Checkpoints and shards as each release wrote them must open for good. Add to these files, and never change one.
//!
//! A run is the files `NAME.input`, `NAME.checkpoint` and `NAME.shards`, where NAME is `QUESTION+METHOD+anything`.
#![cfg(feature = "alloc")]

use std::cell::Cell;
use std::fs;
use std::path::{Path, PathBuf};

use permatch::read::{self, Purpose, Reader};
use permatch::{Host, Method, Options, Progress, Question, RationalGraph, Result, Solver, Store};

struct Stored(Vec<u8>);

impl Store for Stored {
    fn load(&mut self) -> Result<Option<Vec<u8>>> {
        Ok(Some(self.0.clone()))
    }

    fn is_due(&mut self) -> bool {
        false
    }

    fn save(&mut self, checkpoint: &[u8]) -> Result<()> {
        self.0 = checkpoint.to_vec();
        Ok(())
    }
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

#[test]
fn stored_runs_give_what_a_fresh_run_gives() {
    let versions = entries(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored")).filter(|path| path.is_dir());
    let inputs = versions.flat_map(|version| entries(&version)).filter(|path| path.extension().unwrap() == "input");
    let mut untried = Method::ALL.to_vec();
    for input in inputs {
        let file = |extension| fs::read(input.with_extension(extension)).unwrap();
        let name = input.file_stem().unwrap().to_str().unwrap();
        let [question, method, _] = name.split('+').collect::<Vec<_>>()[..] else { panic!("{name} is misnamed") };
        let graph = read::graph(&file("input"), &read::Options::default());
        let matrix = read::matrix(&file("input"), Purpose::Permanent, &read::Options::default());
        let (mut rational_graph, text) = (RationalGraph::default(), file("input"));
        let reader = || Reader::new(&text[..], &read::Options::default());
        let rational_matrix = reader().next_rational_matrix(Purpose::Permanent);
        let question = match question {
            "rational-count" => {
                assert!(reader().next_rational_graph(&mut rational_graph).unwrap());
                Question::RationalCount(&rational_graph)
            }
            "rational-permanent" => Question::RationalPermanent(rational_matrix.as_ref().unwrap().as_ref().unwrap()),
            "count" => Question::Count(graph.as_ref().unwrap()),
            "partitions" => Question::Partitions(graph.as_ref().unwrap()),
            "cut-levels" => Question::CutLevels(graph.as_ref().unwrap()),
            "partition-levels" => Question::PartitionLevels(graph.as_ref().unwrap()),
            "cycles" => Question::Cycles(graph.as_ref().unwrap()),
            "permanent" => Question::Permanent(matrix.as_ref().unwrap()),
            "dual-weights" => Question::DualWeights(matrix.as_ref().unwrap()),
            _ => panic!("{name} is misnamed"),
        };
        let (mut solver, mut options) = (Solver::new(), Options::default());
        let fresh = solver.solve(question).unwrap();
        assert_eq!(solver.merge(&[(name, &file("shards"))]).unwrap(), fresh, "{name}");

        options.method = method.parse().unwrap();
        solver.set_options(options).unwrap();
        assert_eq!(solver.solve_with_checkpoint(question, &mut Stored(file("checkpoint"))).unwrap(), fresh, "{name}");
        untried.retain(|&method| method != options.method);
    }
    assert_eq!(untried, [], "every method needs a stored run");
}

#[test]
fn a_stored_distribution_with_a_common_factor_gives_levels_and_stays_as_it_was() {
    let run = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/version-1/partitions+frontier+factor");
    let file = |extension| fs::read(run.with_extension(extension)).unwrap();
    let graph = read::graph(&file("input"), &read::Options::default()).unwrap();
    let (question, mut store) = (Question::PartitionLevels(&graph), Stored(file("checkpoint")));
    let (mut solver, mut options) = (Solver::new(), Options::default());
    let fresh = solver.solve(question).unwrap();

    options.method = Method::Frontier;
    solver.set_options(options).unwrap();
    assert_eq!(solver.merge_and_verify(question, &[("shards", &file("shards"))]).unwrap(), fresh);
    assert_eq!(solver.solve_with_checkpoint(question, &mut store).unwrap(), fresh);
    let head = |text: &[u8]| str::from_utf8(text).unwrap().split_once("\nnext").unwrap().0.to_owned();
    assert_eq!(head(&store.0), head(&file("checkpoint")));
}

/// Release 0.1.0 finished this checkpoint with a wrong sum.
#[test]
fn a_sum_that_may_have_been_rounded_is_computed_again_and_then_trusted() {
    let matrix = read::matrix(include_bytes!("in-doubt/heavy-column.matrix"), Purpose::Permanent, &Default::default());
    let (question, mut store) = (
        Question::Permanent(matrix.as_ref().unwrap()),
        Stored(include_bytes!("in-doubt/heavy-column.checkpoint").to_vec()),
    );
    let (mut solver, mut options) = (Solver::with_host(Polls::default()), Options::default());
    options.method = Method::Frontier;
    solver.set_options(options).unwrap();
    let exact = solver.solve(question).unwrap();

    options.method = Method::Sieve;
    solver.set_options(options).unwrap();
    for pieces in [2048, 0] {
        solver.host().0.set(0);
        assert_eq!(solver.solve_with_checkpoint(question, &mut store).unwrap(), exact);
        assert!((pieces..pieces + 100).contains(&solver.host().0.get()));
    }
}

/// Counts the polls, of which there is one for each piece.
#[derive(Default)]
struct Polls(Cell<u32>);

impl Host for Polls {
    fn poll(&self, _: Progress) -> Result<()> {
        self.0.set(self.0.get() + 1);
        Ok(())
    }
}
