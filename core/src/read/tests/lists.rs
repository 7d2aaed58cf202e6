//! METIS, lists of neighbours, adjacency lists and alist.

use super::streams::all;
use super::*;

/// A star with three rays, and one of them drawn out.
const STAR: &str = "5: 0-1 0-2 0-3 3-4";
const K4: &str = "4: 0-1 0-2 0-3 1-2 1-3 2-3";

#[test]
fn metis() {
    let triangle = "3 3\n2 3\n1 3\n1 2\n";
    graphs(&[
        ("", "% a star\n5 4\n2 3 4\n1\n1\n% within\n1 5\n4\n", STAR),
        ("", "4 6 0\n2 3 4\n1 3 4\n1 2 4\n1 2 3\n", K4),
        ("", "4 2 1\n2 5\n1 5\n4 -7\n3 -7\n", "4: 0-1*5 2-3*-7"),
        ("", "2 1 111 2\n9 8 7 2 5\n9 8 7 1 5\n", "2: 0-1*5"),
        ("", "5 1\n\n3\n2\n", "5: 1-2"),
        ("", triangle, "!--format edgelist|--format metis"),
        ("a.graph", triangle, "3: 0-1 0-2 1-2"),
        ("a.graph", "1 2\n2 3\n3 4\n", "4: 0-1 1-2 2-3"),
        ("", "4 6 0\n2 3 4\n1 3 4\n1 2 4\n1 2 2\n", "!--format metis"),
        ("a.metis", "3 2\n2 3\n1\n2\n", "!line 2|1 lists 3"),
        ("a.metis", "2 1 1\n2 5\n1 6\n", "!line 3|alike"),
        ("a.metis", "2 2\n2\n1\n", "!line 1|2 edges|--header no"),
        ("a.metis --header no", "2 2\n2\n1\n", "2: 0-1"),
        ("a.metis", "2 1\n2\n1\n1\n", "!line 4|more lists"),
        ("a.metis", "2 1\n1\n2\n", "!line 2|no loops"),
        ("a.metis", "2 1 2\n2\n1\n", "!line 1|format"),
        ("a.graph --strict", "8 8\n2 8\n1 3\n2 4\n3 5\n", "!--format metis"),
        ("a.metis", "9999999999 1\n", "!line 1|limit"),
    ]);
}

#[test]
fn neighbours() {
    graphs(&[
        ("", "2 3 4\n1\n1\n1 5\n4\n", STAR),
        ("", "1 2 3\n0\n0\n0 4\n3\n", STAR),
        ("--format neighbours", "1,2,3\n0\n0\n0,4\n3\n\n\n", STAR),
        ("", "5\n2 3 4\n1\n1\n1 5\n4\n", STAR),
        ("--format neighbours", "2 3 4\n1 3 4\n1 2 4\n1 2 3\n", K4),
        ("--format neighbours", "3\n\n1\n", "3: 0-2"),
        ("--format neighbours", "\n3\n2\n", "3: 1-2"),
        ("--format neighbours", "2\n3\n1\n", "!line 1|1 lists 2|--directed"),
        ("--format neighbours --directed no", "2 3\n3\n\n", "3: 0-1 0-2 1-2"),
        ("--format neighbours --directed no", "4\n2 4\n3\n4\n\n", "4: 0-1 0-3 1-2 2-3"),
        ("--format neighbours", "2 9\n1\n", "!line 1|\"9\""),
    ]);
    matrices(&[
        ("--format neighbours --directed yes", "2\n2\n1\n", "0 1; 1 0"),
        ("--format neighbours --directed yes", "1 2\n3\n1\n", "1 1 0; 0 0 1; 1 0 0"),
    ]);
}

#[test]
fn adjacency_lists() {
    let networkx = |lists| format!("#a.py\n# GMT Thu Jan  1 00:00:00 1970\n# \n{lists}");
    let sides = "1: 1 2\n2: 2 3\n3: 3\n";
    graphs(&[
        ("", "1: 2 3 4\n2: 1\n3: 1\n4: 1 5\n5: 4\n", STAR),
        ("", "Graph 1, order 5.\n  0 : 1 2\n  3;\n  1 : ;\n  2 : ;\n  3 : 4;\n  4 : ;\n", STAR),
        ("", "5\n0 : 1 2 3;\n1 : 0;\n2 : 0;\n3 : 0 4;\n4 : 3;\n", STAR),
        ("", "a b c d\nb\nc\nd e\ne\n", STAR),
        ("", &networkx("(0, 0) (0, 1)\n(0, 1)\n(1, 1)\n"), "3: 0-1"),
        ("", &networkx("a 1\nb {'weight': 4}\nb 0\nc 0\n"), "3: 0-1*4"),
        ("", &networkx("New York\tOslo\nOslo\n"), "2: 0-1"),
        ("a.adjlist", "a b c\t# first\nb c\nc\n", "3: 0-1 0-2 1-2"),
        ("a.adjlist", "1\t2 3\n2\t3\n3\n", "3: 0-1 0-2 1-2"),
        ("a.adjlist", "1 2,3\n2 3\n3\n", "3: 0-1 0-2 1-2"),
        ("a.adjlist", "C#,F#\nF#\n", "2: 0-1"),
        ("a.adjlist", "0,0 0,1\n0,1\n", "2: 0-1"),
        ("", "A:B,C\nB:A,C\nC:A,B\n", "3: 0-1 0-2 1-2"),
        ("", "user:1 a\nuser:2 a\nuser:3 b\n", "5: 0-1 2-1 3-4"),
        ("", "1: 2\n2: 1\n3\n", "!line 3|a colon"),
        ("", &networkx("0:a|q[1]\nq[1]\n"), "2: 0-1"),
        ("", &networkx("Oslo,New York\nNew York\n"), "!no list of its own"),
        ("", "n=4 $=0 g\n0 : 1;\n1 : 0.\n", "!line 1|4 vertices"),
        ("", "n=2 $=0 dg\n0 : 1;\n1 : ;\n$$\n", "!line 1|--directed"),
        ("--bipartite", "1: 1 2\n2: 1 2\n", "4: 0-2 0-3 1-2 1-3"),
        ("", &networkx("0 0\n1 0\n"), "2:"),
        ("", &networkx("a b\nb c\nc a\n"), "!--directed yes|--directed no"),
        ("", &networkx("a 2\nb {}\n"), "!line 4|fewer neighbours"),
        ("", "Ann: cook, wash\nBo: cook\n", "4: 0-2 0-3 1-2"),
        ("", sides, "!--bipartite"),
        ("--bipartite", sides, "6: 0-3 0-4 1-4 1-5 2-5"),
        ("", "1: 2\n2: 1\n2: 1\n", "!line 3|second list"),
        ("", "3\n1: 2\n2: 1\n", "!line 1|3 vertices"),
        ("", "A: 1 0 1\nB: 0 1\nC: 1 1 1\n", "!line"),
    ]);
    assert!(notes("01: 2\n02: 1\n").contains("\"2\" has no list"));
    matrices(&[("", "A: 1 0\nB: 0 1\n", "1 0; 0 1"), ("", "Ann: cook wash\nBo: cook\n", "!two sides")]);
    for file in [
        "1: 2\n2: 1\n\n1: \n2: 3\n3: 2\n",
        "Graph 1, order 2.\n0 : 1;\n1 : 0;\nGraph 2, order 3.\n0 : ;\n1 : 2;\n2 : 1;\n",
    ] {
        let (graphs, end) = all(file.as_bytes(), &options(""));
        assert_eq!(
            (graphs.iter().map(show_graph).collect::<Vec<_>>(), end),
            (["2: 0-1".into(), "3: 1-2".into()].into(), Ok(()))
        );
    }
}

#[test]
fn alist() {
    let padded = "3 2\n2 2\n1 2 1\n2 2\n1 0\n1 2\n2 0\n1 2\n2 3\n";
    matrices_for(
        Purpose::Generator,
        &[
            ("", &padded.replace(" 0", ""), "1 1 0; 0 1 1"),
            ("", padded, "1 1 0; 0 1 1"),
            ("--strict", "2 2\n0 0\n0 0\n0 0\n", "!--format dense"),
            ("a.alist", &padded.replace("2 3\n", "1 3\n"), "!do not list the same"),
            ("a.alist", &padded.replace("2 3\n", "2\n"), "!line 9|cut short"),
            ("a.alist", &padded.replace("2 3\n", "2 3 1\n"), "!line 9|more numbers"),
            ("--format alist", "1 1\n2 2\n2\n2\n1 1\n1 1\n", "!twice"),
        ],
    );
}
