//! `--verify`: on each verb, on streams and checkpoints, and on merged shards.

use serde_json::Value;

use crate::{Folder, random_matrix};

const PRISM: &str = "p edge 6 9\ne 1 2\ne 2 3\ne 3 1\ne 4 5\ne 5 6\ne 6 4\ne 1 4\ne 2 5\ne 3 6\n";
/// Each verb as it is typed, and its file.
const RUNS: [(&str, &str); 9] = [
    ("count", "prism.col"),
    ("permanent", "matrix.txt"),
    ("hafnian", "prism.col"),
    ("cuts", "prism.col"),
    ("cuts --partitions", "prism.col"),
    ("cycles", "prism.col"),
    ("weights", "code.txt"),
    ("weights --dual", "code.txt"),
    ("macwilliams --length 3", "even.txt"),
];

fn samples() -> Folder {
    Folder::with(&[
        ("prism.col", PRISM),
        ("matrix.txt", &random_matrix(9, 9)),
        ("code.txt", "1 0 0 1 1\n0 1 0 1 0\n"),
        ("even.txt", "0 1\n2 3\n"),
        ("three.g6", "C~\nCr\nA_\n"),
    ])
}

fn json(folder: &Folder, arguments: &str) -> Vec<Value> {
    folder.output(&format!("{arguments} --json")).lines().map(|line| line.parse().unwrap()).collect()
}

fn modulus(object: &Value) -> u64 {
    object["verification"]["modulus"].as_str().unwrap().parse().unwrap()
}

/// Writes both shards of a run to the file `shards`.
fn shard(folder: &Folder, run: &str) {
    folder.write("shards", [1, 2].map(|index| folder.output(&format!("{run} --shard {index}/2"))).concat());
}

#[test]
fn every_verb_is_checked_at_one_go_and_after_merging() {
    let folder = samples();
    for ((verb, file), options) in RUNS.into_iter().flat_map(|run| [(run, ""), (run, " --mod 1000")]) {
        let (run, merge) =
            (format!("{verb} {file}{options}"), format!("merge shards --for {verb} --input {file}{options}"));
        let plain = json(&folder, &run).remove(0);
        assert_eq!(plain.get("verification"), None);
        shard(&folder, &run);
        for command in [&run, &merge] {
            let checked = json(&folder, &format!("{command} --verify")).remove(0);
            assert_eq!((&checked["result"], &checked["read"]), (&plain["result"], &plain["read"]), "{command}");
            assert!(if options.is_empty() { modulus(&checked) >> 49 == 1 } else { modulus(&checked) == 1000 });
        }
        assert_eq!(folder.output(&format!("{merge} --verify")), folder.output(&run));
    }
}

#[test]
fn json_says_how_and_each_run_has_its_own_prime() {
    let folder = samples();
    let [one, two] =
        [(); 2].map(|()| json(&folder, "permanent --verify --method sieve --kernel portable matrix.txt").remove(0));
    assert_ne!(modulus(&one), modulus(&two));
    assert_eq!((one["method"].as_str(), one["verification"]["kernel"].as_str()), (Some("sieve"), Some("portable")));
    assert!(!["sieve", "none"].contains(&one["verification"]["method"].as_str().unwrap()));
}

#[test]
fn each_graph_of_a_stream_is_checked() {
    let folder = samples();
    assert_eq!(folder.output("count --verify --threads 2 three.g6"), "3\n2\n1\n");
    let bits: Vec<_> =
        json(&folder, "count --verify --threads 2 three.g6").iter().map(|o| modulus(o).ilog2()).collect();
    assert_eq!(bits, [49; 3]);
}

#[test]
fn a_finished_checkpoint_is_checked() {
    let folder = Folder::with(&[("matrix.txt", "1 2\n3 4\n")]);
    assert_eq!(folder.output("permanent --checkpoint saved matrix.txt"), "10\n");
    assert_eq!(modulus(&json(&folder, "permanent --verify --checkpoint saved matrix.txt")[0]).ilog2(), 49);
    folder.write("saved", include_str!("in-doubt/one-too-many.checkpoint"));
    assert_eq!(folder.output("permanent --checkpoint saved matrix.txt"), "11\n");
    folder.refuses("permanent --verify --checkpoint saved matrix.txt", 1, &["fails its check", "start afresh"]);
}

/// Release 0.1.0 made these with `permanent --method sieve --shard I/65`.
#[test]
fn wrong_shards_of_the_first_release_are_caught() {
    let folder = Folder::with(&[("heavy.txt", include_str!("in-doubt/heavy.txt"))]);
    folder.write("shards", include_bytes!("in-doubt/heavy.shards.gz"));
    assert_ne!(folder.output("merge shards"), folder.output("permanent --verify heavy.txt"));
    let merge = "merge --verify --for permanent --input heavy.txt --method sieve shards";
    folder.refuses(merge, 1, &["fails its check", "run them all again"]);
    folder.refuses(&format!("{merge} --json"), 1, &["fails its check"]);
}

#[test]
fn shards_of_another_run_are_no_mismatch() {
    let folder = samples();
    let merge = |options: &str| format!("merge --verify shards --for {options}");
    shard(&folder, "permanent --method sieve matrix.txt");
    folder.refuses(&merge("permanent --input matrix.txt"), 2, &["a run with --method sieve"]);
    folder.refuses(&merge("permanent --input matrix.txt --method sieve --mod 7"), 2, &["a run without --mod"]);
    for other in ["permanent --input code.txt", "permanent --input matrix.txt --pattern", "count --input matrix.txt"] {
        folder.refuses(&merge(&format!("{other} --method sieve")), 2, &["another input, verb or --mod"]);
    }
    shard(&folder, "permanent --pattern --mod 7 matrix.txt");
    folder.refuses(&merge("permanent --input matrix.txt --pattern"), 2, &["another input, verb or --mod"]);
    assert_eq!(folder.output(&merge("permanent --input matrix.txt --pattern --mod 7")), folder.output("merge shards"));
}

#[test]
fn what_cannot_be_checked_is_refused_with_the_remedy() {
    let folder = samples();
    shard(&folder, "count prism.col");
    for (arguments, words) in [
        ("count --verify --shard 1/2 prism.col", "merge --verify --for VERB --input FILE"),
        ("odd --verify prism.col", "pass it to count"),
        ("explain --verify prism.col", "leave it out"),
        ("merge --verify shards", "needs the run's --for VERB and --input FILE"),
        ("merge --verify --for count shards", "needs the run's --input FILE"),
        ("merge --verify --input prism.col shards", "needs the run's --for VERB\n"),
        ("merge --for count --input prism.col shards", "add --verify"),
        ("merge --mod 7 shards", "--mod does not apply to merge without --verify"),
        ("merge --verify --for count --input prism.col --dual shards", "--for weights"),
        ("merge --verify --for macwilliams --input even.txt shards", "--length M"),
        ("merge --verify --for count --input prism.col --checkpoint saved shards", "--checkpoint does not apply"),
        ("merge --verify --for count --input three.g6 shards", "three.g6: --input takes the file of one graph"),
        ("merge --verify --for count --input - -", "standard input cannot be both"),
    ] {
        folder.refuses(arguments, 2, &[words]);
    }
}
