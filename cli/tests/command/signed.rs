//! `cuts` with weights of either sign and a common factor.

use crate::Folder;

fn triangle([a, b, c]: [i64; 3]) -> Folder {
    Folder::with(&[("g.col", &format!("p edge 3 3\ne 1 2 {a}\ne 2 3 {b}\ne 3 1 {c}\n"))])
}

#[test]
fn levels_rise_without_their_zeros() {
    let folder = triangle([1, 1, -3]);
    for method in ["auto", "frontier", "cutspace", "cutspace-basic"] {
        assert_eq!(folder.output(&format!("cuts --verify --method {method} g.col")), "-2 2\n0 1\n2 1\n");
    }
    assert_eq!(folder.output("cuts --partitions --mod 4 g.col"), "0 2\n2 2\n");
    assert!(folder.output("cuts --json g.col").contains(r#""result":[[-2,"2"],[0,"1"],[2,"1"]]"#));
    assert!(folder.output("explain --for cuts g.col").contains("on 3 vertices and 3 edges"));
    folder.refuses("cuts --method enumerate g.col", 2, &["--method enumerate cannot run", "both signs"]);
    folder.refuses("cycles g.col", 2, &["weight -3", "--pattern"]);
}

#[test]
fn weights_of_any_size_are_exact_or_over_the_limit() {
    assert_eq!(triangle([1_000_000_000; 3]).output("cuts --memory 1M g.col"), "0 1\n2000000000 3\n");
    assert_eq!(triangle([i64::MIN; 3]).output("cuts g.col"), "-18446744073709551616 3\n0 1\n");
    assert!(triangle([i64::MAX; 3]).output("cuts --json g.col").contains(r#"[[0,"1"],["18446744073709551614","3"]]"#));
    triangle([1, -1, 1 << 40]).refuses("cuts g.col", 3, &["steps of 1", "limit"]);
}

#[test]
fn shards_take_version_2_only_where_version_1_has_no_room() {
    for (weights, version) in [([1, 2, 3], 1), ([1, 2, -3], 2), ([5, 10, 15], 1), ([1 << 30; 3], 2)] {
        let folder = triangle(weights);
        let expected = folder.output("cuts g.col");
        let shards = folder.output("cuts --shard 1/2 g.col") + &folder.output("cuts --shard 2/2 g.col");
        assert!(shards.starts_with(&format!("permatch shard {version}\n")), "{shards}");
        folder.write("shards", shards);
        assert_eq!(folder.output("merge shards"), expected);
        assert_eq!(folder.output("merge --verify --for cuts --input g.col shards"), expected);
    }
}

#[test]
fn version_1_records_with_a_common_factor_still_open() {
    let folder = Folder::with(&[
        ("g.col", include_str!("../../../core/tests/stored/version-1/partitions+frontier+factor.input")),
        ("saved", include_str!("../../../core/tests/stored/version-1/partitions+frontier+factor.checkpoint")),
        ("shards", include_str!("../../../core/tests/stored/version-1/partitions+frontier+factor.shards")),
    ]);
    let (expected, run) = (folder.output("cuts --partitions g.col"), "cuts --partitions --method frontier");
    assert_eq!(folder.output(&format!("{run} --checkpoint saved g.col")), expected);
    assert_eq!(folder.output(&format!("merge --verify --for {run} --input g.col shards")), expected);
}

#[test]
fn a_gset_file_asks_about_its_first_line_and_keeps_its_vertices() {
    let folder = Folder::with(&[("G0", "5 4 \n1 2 1\n2 3 -1\n3 4 1\n1 4 1\n")]);
    folder.refuses("cuts G0", 2, &["line 1", "--header yes"]);
    assert_eq!(folder.output("cuts --header yes G0"), "0 4\n2 4\n");
    assert_eq!(folder.output("cuts --partitions --header yes G0"), "0 16\n2 16\n");
}
