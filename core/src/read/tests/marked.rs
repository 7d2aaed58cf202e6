//! The formats that announce themselves: Matrix Market, DIMACS and PACE.

use super::*;
use crate::testing::{Weights, random_graph, seeded};
use crate::write;

/// Cases whose files start after `%%MatrixMarket matrix `.
#[track_caller]
fn market(cases: &[(&str, &str, &str)]) {
    check(cases, |file, options| {
        matrix(&[b"%%MatrixMarket matrix ", file].concat(), Purpose::Permanent, options).map(|m| show_matrix(&m))
    });
}

#[test]
fn matrix_market_in_each_layout_and_symmetry() {
    market(&[
        ("", "coordinate integer general\n% note\n\n2 3 2\n1 3 -4\n2 1 5\n", "0 0 -4; 5 0 0"),
        ("", "Coordinate PATTERN Symmetric\n2 2 2\n2 1\n2 2\n", "0 1; 1 1"),
        ("", "coordinate real skew-symmetric\n2 2 1\n2 1 7.0e0\n", "0 -7; 7 0"),
        ("", "coordinate real skew-symmetric\n2 2 1\n1 2 7\n", "0 7; -7 0"),
        ("", "coordinate real skew-symmetric\n2 2 2\n1 2 7\n2 1 -7\n", "0 7; -7 0"),
        ("", "coordinate real symmetric\n2 2 2\n1 2 7\n2 1 7\n", "0 7; 7 0"),
        ("", "array integer general\n2 3\n1\n2\n3\n4\n5\n6\n", "1 3 5; 2 4 6"),
        ("", "array real symmetric\n3 3\n1\n2\n3\n4\n5\n6\n", "1 2 3; 2 4 5; 3 5 6"),
        ("", "array integer skew-symmetric\n3 3\n1\n2\n3\n", "0 -1 -2; 1 0 -3; 2 3 0"),
        ("", "coordinate integer general\n0 0 0\n", ""),
        ("--pattern", "coordinate real general\n1 3 3\n1 1 0.25\n1 2 0.0\n1 3 -1e300\n", "1 0 1"),
        ("--pattern", "coordinate complex hermitian\n2 2 2\n1 1 0 0\n2 1 0 2\n", "0 1; 1 0"),
        ("--repeats parallel", "coordinate integer general\n1 1 2\n1 1 3\n1 1 4\n", "7"),
        ("--repeats merge", "coordinate integer general\n1 1 2\n1 1 3\n1 1 3\n", "3"),
    ]);
}

#[test]
fn matrix_market_that_is_refused() {
    market(&[
        ("", "coordinate pattern general\n4 4 7\n1 1\n2 2\n", "!line 2|7 entries|has 2"),
        ("", "coordinate pattern general\n2 2 1\n1 1\n2 2\n", "!line 2|1 entries|has 2"),
        ("", "array real general\n1 1\n1\n2\n3\n", "!1 entries|has 3"),
        ("", "array real general\n2 2\n1 2\n3 4\n", "!line 3|VALUE"),
        ("", "coordinate real general\n1 1 1\n1 1 0.25\n", "!line 3|--pattern"),
        ("", "coordinate real general\n1 1 1\n1 1\n", "!line 3|ROW COLUMN VALUE"),
        ("", "coordinate pattern general\n2 2 1\n0 1\n", "!line 3|counts from 1"),
        ("", "coordinate pattern general\n2 2 1\n1 3\n", "!line 3|1 to 2"),
        ("", "coordinate pattern general\n2 2 2\n1 1\n1 1\n", "!line 4|line 3|--repeats"),
        ("", "coordinate real symmetric\n2 2 2\n1 2 7\n2 1 8\n", "!line 4|another value"),
        ("", "coordinate real symmetric\n2 3 0\n", "!cannot be symmetric"),
        ("", "coordinate real skew-symmetric\n2 2 1\n1 1 1\n", "!line 3|zero diagonal"),
        ("", "coordinate real skew-symmetric\n2 2 1\n2 1 -9223372036854775808\n", "!line 3|64 signed bits"),
        ("", "coordinate complex general\n1 1 1\n1 1 1 1\n", "!line 1|complex"),
        ("", "array pattern general\n1 1\n", "!line 1|pattern"),
        ("", "coordinate real\n1 1 0\n", "!line 1|symmetry"),
        ("", "coordinate real general\n", "!cut short"),
    ]);
}

#[test]
fn matrix_market_without_its_banner() {
    let triangle = "2 2 2\n1 1 5\n2 1 7\n";
    matrices(&[
        ("a.MTX", "2 3 2\n1 3\n2 1\n", "0 0 1; 1 0 0"),
        ("--format mtx", "% a comment\n2 2 2\n1 2 5\n2 1 7\n", "0 5; 7 0"),
        ("--format mtx", "2 1\n5\n7\n", "5; 7"),
        ("--format mtx", triangle, "!line 1|--as adjacency|--as biadjacency"),
        ("--format mtx --as adjacency", triangle, "5 7; 7 0"),
        ("--format mtx --as biadjacency", triangle, "5 0; 7 0"),
        ("--format mtx", "2 2 2\n1 2 5\n2 1\n", "!line 3|ROW COLUMN VALUE"),
        ("--format mtx", "source target\n1 2\n", "!line 1|banner is missing"),
        ("", "3 3 4\n1 1 5\n1 2 5\n2 3 5\n3 1 5\n", "!--format mtx"),
    ]);
}

/// The header of a matrix of 2 x 2 with three entries, down to the formats.
pub(super) fn boeing(kind: &str, formats: &str) -> String {
    format!(
        "{:72}KEY\n{:14}{:14}{:14}{:14}\n{kind:14}{:14}{:14}{:14}{:14}\n{formats}\n",
        "A title", 3, 1, 1, 1, 2, 2, 3, 0
    )
}

#[test]
fn harwell_boeing_and_rutherford_boeing() {
    let file = |kind, format, values| boeing(kind, &format!("(3I1)   (3I1)   {format}")) + "134\n122\n" + values;
    let sides = file("RUA", "(3F4.1)", " 1.0 2.0 3.0\n 9.0 9.0\n").replacen("1\n", "1             1\n", 1);
    matrices(&[
        ("", &file("iua", "(3I2)", "11-233\n"), "11 0; -2 33"),
        ("", &file("PSA", "", ""), "1 1; 1 1"),
        ("", &file("rsa", "(1P,2E9.1)", "  1.0D+00  2.0+001\n     30.0\n"), "1 20; 20 3"),
        ("", &file("RRA", "(3E7.1)", "1.0E 002.0E 013.0E 00\n"), "1 0; 20 3"),
        ("", &file("RUA", "(3E25.16)", " 1.0E+00 2.0E+00 3.0E+00\n"), "1 0; 2 3"),
        ("--pattern", &file("CHA", "(6F3.1)", "1.00.00.02.50.00.0\n"), "1 1; 1 0"),
        ("", &sides.replacen("\n134", "\nF  1\n134", 1), "1 0; 2 3"),
        ("", &file("RZA", "(3F3.1)", "0.02.00.0\n"), "0 -2; 2 0"),
        ("", &file("RZA", "(3F3.1)", "1.02.00.0\n"), "!line 7|zero diagonal"),
        ("", &file("RUA", "(3F3.1)", " 10 20 30\n"), "1 0; 2 3"),
        ("--strict", &file("RUA", "(3F3.1)", " 10 20 30\n"), "!line 7|no point"),
        ("", &file("RUA", "(3F9.1)", "10 20 30\n"), "!line 7|no point"),
        ("", &file("IUA", "(3I2)", "11223"), "!line 7|cut short"),
        ("", &file("RUA", "(3E9.1)", " 1.0E+00 2.0E+00 3.0E+0"), "!line 7|cut short"),
        ("", &file("RUA", "(3(1X,1PE7.1))", " 1.0E+00-2.0E+00 3.0E+01"), "1 0; -2 30"),
        ("", &file("IUA", "(3I2)", " 1 2 3\n 4\n"), "!line 8|goes on"),
        ("", &file("IUA", "(3A2)", ""), "!line 4|(3A2)"),
        ("", &file("CUA", "", ""), "!line 3|complex"),
        ("", &file("RUE", "", ""), "!line 3|assemble"),
        ("", &file("PUA", "", "").replace("134", "143"), "!line 5|must rise"),
        ("", &file("PUA", "", "").replace("122", "123"), "!line 6|1 to 2"),
    ]);
}

#[test]
fn numbers_are_read_exactly() {
    let cases = [
        ("3.0", "3"),
        ("+1.0e+00", "1"),
        ("-0.0", "0"),
        ("0e999999999999999999999", "0"),
        ("1200e-2", "12"),
        (".5E1", "5"),
        ("1.5D+01", "15"),
        ("2.*^3", "2000"),
        ("12,0", "12"),
        ("\u{2212}4", "-4"),
        ("9007199254740993.0", "9007199254740993"),
        ("9.223372036854775807e18", "9223372036854775807"),
        ("-9223372036854775808", "-9223372036854775808"),
        ("9223372036854775808", "!line 3|64 signed bits"),
        ("-9223372036854775809", "!64 signed bits"),
        ("1e999999999999999999999", "!64 signed bits"),
        ("1.0000000000000000000000001", "!--pattern"),
        ("1e-999999999999999999999", "!--pattern"),
        ("1,000", "!thousands"),
        ("nan", "!not a number"),
        ("1e", "!not a number"),
        ("0x10", "!not a number"),
    ];
    for (number, expected) in cases {
        market(&[("", &format!("array real general\n1 1\n{number}\n"), expected)]);
    }
}

#[test]
fn dimacs_and_pace() {
    graphs(&[
        ("", "c two are alone\np edge 4 1\ne 1 2\n", "4: 0-1"),
        ("", "c\nP COL 3 2\nE 1 2 -5\n\nc again\nn 1 9\ne 3 3\n", "3: 0-1*-5 2-2"),
        ("", "p tw 3 2\n1 2\nc between\n2 3\n", "3: 0-1 1-2"),
        ("", "The smallest graph\np edge 2 1\ne 1 2\n", "2: 0-1"),
        ("", "p edge 0 0\n", "0:"),
        ("--pattern", "p edge 3 2\ne 1 2 0\ne 2 3 0.5\n", "3: 1-2"),
        ("", "p edge 4 3\ne 1 2\n", "!line 1|3 edges|has 1"),
        ("", "p edge 4 1\ne 1 2\ne 3 4\n", "!line 1|1 edges|has 2"),
        ("", "p edge 4 4\ne 1 2\ne 3 4\n", "!line 1|both directions|--header no"),
        ("--header no", "p edge 5 4\ne 1 2\ne 3 4\n", "5: 0-1 2-3"),
        ("--directed yes", "p edge 2 2\ne 1 2\ne 2 1 5\n", "4: 0-3 1-2*5"),
        ("", "p edge 2 1\ne 0 1\n", "!line 2|counts from 1"),
        ("", "p edge 2 1\ne 1 3\n", "!line 2|1 to 2"),
        ("", "p edge 2 1\ne 1\n", "!line 2|not an edge"),
        ("", "p edge 2\ne 1 2\n", "!line 1|p edge"),
        ("", "e 1 2\ne 3 4\n", "!line 1|p edge"),
        ("", "e 1 2\np edge 4 1\ne 3 4\n", "!line 1|p edge"),
        ("", "p sp 2 1\na 1 2 3\n", "!line 1|undirected"),
        ("", "p cnf 2 1\n1 2 0\n", "!line 1|undirected"),
        ("", "p edge 1 0\np edge 2 0\n", "!line 2|second graph"),
    ]);
}

#[test]
fn repeated_edges() {
    let both_ways = "p edge 3 5\ne 1 2\ne 2 3\ne 3 3\ne 2 1\ne 3 2\n";
    graphs(&[
        ("", both_ways, "3: 0-1 1-2 2-2"),
        ("", "p edge 2 1\ne 1 2\ne 2 1\n", "2: 0-1"),
        ("", "p edge 2 4\ne 1 2\ne 2 2\ne 2 1\ne 2 2\n", "2: 0-1 1-1"),
        ("--repeats parallel", both_ways, "3: 0-1 1-2 2-2 1-0 2-1"),
        ("", "p edge 3 3\ne 1 2\nc\ne 2 3\ne 2 1\n", "!line 5|line 2|--repeats merge|--repeats parallel"),
        ("", "p edge 2 2\ne 1 2\ne 1 2\n", "!line 3|--repeats"),
        ("", "p edge 1 2\ne 1 1\ne 1 1\n", "!line 3|--repeats"),
        ("--repeats merge", "p edge 2 3\ne 1 2\ne 1 2\ne 2 1\n", "2: 0-1"),
        ("", "p edge 2 2\ne 1 2 3\ne 2 1 4\n", "!line 3|another value"),
        ("--repeats merge", "p edge 2 2\ne 1 2 3\ne 1 2 4\n", "!line 3|another value"),
    ]);
    assert!(notes(both_ways).contains("each direction"));
}

#[test]
fn repeats_are_found_across_buckets() {
    let n = 20_000;
    let lines = (1..n).map(|v| format!("{} {v}\n", v + 1)).chain((1..n).map(|v| format!("{v} {}\n", v + 1)));
    let file: String = lines.collect();
    assert_eq!(graph(file.as_bytes(), &options("")).unwrap().edges().len(), n - 1);
    let error = graph(format!("{file}7 9\n").as_bytes(), &options("")).unwrap_err();
    assert_eq!(error.line(), Some(n as u64));
}

#[test]
fn a_matrix_of_several_pieces_is_sorted() {
    let n = 150_000;
    let entries: String = (0..n).map(|k| format!("{} 1 {}\n", k * 7 % n + 1, k * 7 % n + 1)).collect();
    let file = format!("%%MatrixMarket matrix coordinate integer general\n{n} 1 {n}\n{entries}");
    let expected = Matrix::from_entries(n, 1, (0..n).map(|row| (row, 0, row as i64 + 1)));
    assert!(matrix(file.as_bytes(), Purpose::Permanent, &options("")) == expected);
}

#[test]
fn what_is_written_reads_back() {
    for mut rng in seeded(200) {
        let (n, density, weights) = (rng.usize(0..8), 2.0 * rng.f64(), Weights::any(&mut rng));
        let mut written = random_graph(&mut rng, n, density, weights);
        for _ in 0..n.min(2) {
            written.add_edge(rng.usize(0..n), rng.usize(0..n), 1).unwrap();
        }
        let mut text = String::new();
        write::dimacs(&written, &mut text).unwrap();
        assert_eq!(graph(text.as_bytes(), &options("")), Ok(written));

        let values: Vec<i64> = (0..3 * n).map(|_| weights.draw(&mut rng)).collect();
        let written = Matrix::from_dense(n, 3, &values).unwrap();
        text.clear();
        write::matrix_market(&written, &mut text).unwrap();
        assert_eq!(matrix(text.as_bytes(), Purpose::Permanent, &options("")), Ok(written));
    }
}
