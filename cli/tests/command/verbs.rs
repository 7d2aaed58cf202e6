//! Each verb, its output and its refusals.

use std::io::Write;

use serde_json::{Value, json};

use crate::{Folder, random_matrix};

const K33: &str = "p edge 6 9\ne 1 4\ne 1 5\ne 1 6\ne 2 4\ne 2 5\ne 2 6\ne 3 4\ne 3 5\ne 3 6\n";
const SQUARE: &str = "p edge 4 4\ne 1 2\ne 2 3\ne 3 4\ne 4 1\n";
const HAMMING: &str = "1 0 0 0 1 1 0\n0 1 0 0 1 0 1\n0 0 1 0 0 1 1\n0 0 0 1 1 1 1\n";

fn samples() -> Folder {
    Folder::with(&[
        ("k33.col", K33),
        ("square.col", SQUARE),
        ("hamming.txt", HAMMING),
        ("signed.txt", "1 -2\n3 4\n"),
        ("symmetric.txt", "9 1 2 3\n1 9 4 5\n2 4 9 6\n3 5 6 9\n"),
    ])
}

#[test]
fn numbers() {
    let folder = samples();
    for method in ["auto", "cutspace", "cutspace-basic", "sieve", "frontier", "hafnian", "twins", "complement"] {
        assert_eq!(folder.output(&format!("count --method {method} --kernel portable k33.col")), "6\n");
    }
    assert_eq!(folder.output("permanent signed.txt"), "-2\n");
    assert_eq!(folder.output("permanent --mod 12 signed.txt"), "10\n");
    assert_eq!(folder.output("permanent --pattern signed.txt"), "2\n");
    assert_eq!(folder.output("permanent k33.col"), "36\n");
    assert_eq!(folder.output("hafnian symmetric.txt"), "28\n");
    assert_eq!(folder.pipe(K33, "count -").stdout, "6\n");
}

#[test]
fn distributions() {
    let folder = samples();
    let cuts = folder.output("cuts k33.col");
    assert_eq!(cuts, "0 1\n3 6\n4 9\n5 9\n6 6\n9 1\n");
    assert_eq!(folder.output("cycles k33.col"), "0 1\n4 9\n6 6\n");
    assert_eq!(folder.pipe(&cuts, "macwilliams --length 9 -").stdout, "0 1\n4 9\n6 6\n");
    assert_eq!(folder.output("cuts --partitions square.col"), "0 2\n2 12\n4 2\n");
    assert_eq!(folder.output("weights hamming.txt"), "0 1\n3 7\n4 7\n7 1\n");
    assert_eq!(folder.output("weights --dual hamming.txt"), "0 1\n4 7\n");
}

#[test]
fn the_odd_graph_has_the_same_count() {
    let folder = samples();
    let odd = folder.output("odd square.col");
    assert!(odd.contains("p edge 8 "), "{odd}");
    assert_eq!(folder.pipe(&odd, "count -").stdout, "2\n");
}

#[test]
fn json_says_how_a_result_was_found() {
    let folder = samples();
    let object = |arguments| serde_json::from_str::<Value>(&folder.output(arguments)).unwrap();
    let count = object("count --json --method hafnian --kernel portable k33.col");
    assert_eq!([&count["result"], &count["method"], &count["kernel"]], ["6", "hafnian", "portable"]);
    assert!(count["read"].as_str().unwrap().contains("DIMACS"), "{count}");
    assert!(count["seconds"].is_f64() && count["peak_memory"].as_u64().unwrap() > 0);
    assert_eq!(object("cycles --json square.col")["result"], json!([[0, "1"], [4, "1"]]));
    assert_eq!(object("explain --json --for cuts --method frontier k33.col")["plan"]["parts"][0]["method"], "frontier");
}

#[test]
fn a_job_out_of_reach_is_explained_and_refused() {
    let folder = Folder::with(&[("dense.txt", &random_matrix(52, 200))]);
    let plan = folder.output("explain dense.txt");
    assert!(["read: ", "reductions: ", "part 1: sieve", "estimate: "].iter().all(|part| plan.contains(part)), "{plan}");
    folder.refuses("permanent dense.txt", 3, &["limit", "estimate", "--max-estimate"]);
    folder.refuses("permanent --max-estimate inf --timeout 0.1 dense.txt", 3, &["limit", "--timeout"]);
    folder.refuses("permanent --memory 2k dense.txt", 3, &["limit", "--memory"]);
}

#[test]
fn refusals_name_the_file_the_line_and_the_cause() {
    let folder = samples();
    folder.write("bad\x1b.col", "p edge 2 1\ne 1 3\n");
    folder.write("impossible.txt", "0 1\n1 3\n");
    folder.refuses("count bad\x1b.col", 2, &["bad\\u{1b}.col", "line 2"]);
    folder.refuses("count absent.col", 1, &["absent.col"]);
    folder.refuses("count --method planar k33.col", 2, &["not planar"]);
    folder.refuses("hafnian signed.txt", 2, &["symmetric"]);
    folder.refuses("weights signed.txt", 2, &["-2"]);
    folder.refuses("macwilliams --length 2 impossible.txt", 2, &["no linear code"]);
    folder.refuses("odd --mod 3 k33.col", 2, &["--mod"]);
    for usage in
        ["--mod 0", "--mod 9223372036854775809", "--threads 0", "--memory lots", "--shard 3/2", "--method guess"]
    {
        folder.refuses(&format!("count {usage} k33.col"), 2, &[usage.split(' ').next().unwrap()]);
    }
}

#[test]
fn settings_are_named_as_flags() {
    let folder = samples();
    folder.write("either.txt", "[[0, 2], [2, 0]]");
    folder.write("half.txt", "a b 0.5\n");
    folder.refuses("count either.txt", 2, &["pass --as adjacency for", "or --as biadjacency for"]);
    folder.refuses("cycles half.txt", 2, &["pass --pattern to"]);
    folder.refuses("count --header yes k33.col", 2, &[": --header does not apply"]);
    folder.output("count --checkpoint saved --shard 1/2 k33.col");
    folder.refuses("count --checkpoint saved k33.col", 2, &["it belongs to --shard 1/2; name another"]);
    folder.refuses("count --checkpoint saved --mod 5 k33.col", 2, &["verb, --method or --mod; name another"]);
}

#[test]
fn an_odd_graph_keeps_to_the_budget() {
    let folder = Folder::with(&[("isolated.col", "p edge 100000 0\n")]);
    folder.refuses("odd --memory 4M isolated.col", 3, &["limit", "--memory"]);
    assert!(folder.output("odd --memory 32M isolated.col").starts_with("p edge 100004 100002\n"));
}

#[test]
fn the_memory_that_a_refusal_states_is_enough() {
    let across = (0..900).filter(|v| v % 30 < 29).map(|v| format!("{v} {}\n", v + 1));
    let board: String = across.chain((30..900).map(|v| format!("{v} {}\n", v - 30))).collect();
    let isolated = "p edge 100000 0\n";
    let stream = format!("p edge 2 0\n{isolated}");
    let folder = Folder::with(&[("board.edges", &board), ("isolated.col", isolated), ("stream.col", &stream)]);
    for (job, memory) in [
        ("count board.edges", "400K"),
        ("odd isolated.col", "1M"),
        ("odd --json isolated.col", "1M"),
        ("odd --threads 3 stream.col", "1M"),
    ] {
        let refusal = folder.run(&format!("{job} --memory {memory}")).stderr;
        let stated = refusal.split_once(" is enough").and_then(|(start, _)| start.rsplit_once("; "));
        folder.output(&format!("{job} {}", stated.unwrap_or_else(|| panic!("{job}: {refusal}")).1));
    }
}

#[test]
fn gzip_is_told_by_content_and_checked() {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    packer.write_all(K33.as_bytes()).unwrap();
    let (packed, folder) = (packer.finish().unwrap(), samples());
    folder.write("graph", &packed);
    assert_eq!(folder.output("count graph"), "6\n");
    folder.write("short.col.gz", &packed[..packed.len() - 3]);
    folder.refuses("count short.col.gz", 2, &["gzip"]);
}

#[test]
fn completions_list_the_methods() {
    assert!(samples().output("completions bash").contains("cutspace-basic"));
}
