//! GML and DOT.

use super::*;

#[test]
fn gml() {
    let nodes = |rest| format!("graph [ node [ id 1 ] node [ id 2 ] {rest} ]");
    let edge = "edge [ source 1 target 2 ]";
    graphs(&[
        ("", &nodes(edge), "2: 0-1"),
        (
            "",
            "Creator \"x [\"\ngraph\n[\nedge [ target 7 source 8 line [ weight 9 ] ] node [ id 7 ] node [ id 8 ] ]",
            "2: 1-0",
        ),
        ("", &nodes("edge [ source 1 target 2 value 3 weight \"-12345678901\" ]"), "2: 0-1*-12345678901"),
        ("", &nodes("edge [ source 1 target 2 value 3.0 ]"), "2: 0-1*3"),
        ("", &nodes(&format!("multigraph 1 {edge} {edge}")), "2: 0-1 0-1"),
        ("", &nodes(&format!("{edge} {edge}")), "!--repeats"),
        ("", &nodes(&format!("{edge} directed 1")), "!--directed"),
        ("--directed yes", &nodes(&format!("directed 1 {edge}")), "4: 0-3"),
        ("", &nodes("edge [ source 1 target 3 ]"), "!\"3\"|no node"),
        ("", &nodes("edge [ source 1 ]"), "!no target"),
        ("", &nodes("edge [ source 1 target 2 weight 1 weight 2 ]"), "!twice"),
        ("", &nodes("edge [ source 1 target 2 weight 0.5 ]"), "!--pattern"),
        ("", &nodes("node [ id 2 ]"), "!declared again"),
        ("", "graph [\n node [ id 1 ]\n", "!cut short"),
        ("", &format!("graph [ a {}", "[ a ".repeat(100_000)), "!cut short"),
    ]);
    let sides = "graph [ node [ id 1 bipartite 1 ] node [ id 2 bipartite 0 ] node [ id 3 bipartite 1 ] \
                 edge [ source 3 target 2 ] ]";
    matrices(&[
        ("", sides, "!--bipartite|--as adjacency"),
        ("--bipartite", sides, "0 1"),
        ("--as adjacency", sides, "0 0 0; 0 0 1; 0 1 0"),
    ]);
}

#[test]
fn a_plain_table_is_one_whatever_hints_at_a_language() {
    graphs(&["a.dot", "a.gml", "a.graphml"].map(|name| (name, "a b\nb c\nc d\n", "4: 0-1 1-2 2-3")));
    graphs(&[
        ("a.dot", "a -- b\n", "!DOT has"),
        ("", "Creator \"Work of art\"\nAnn \"Mona Lisa\"\nBo \"Work of art\"\n", "5: 0-1 2-3 4-1"),
        ("", "Creator \"me\" graph [ node [ id 1 ] ]", "1:"),
    ]);
}

#[test]
fn dot() {
    graphs(&[
        ("", "graph { a -- b -- c; d }", "4: 0-1 1-2"),
        (
            "",
            "/* one */ // two\nStrict GRAPH \"a name\"\n{\n# three\n a:n:s -- \"b\"; b -- a; rankdir = LR }",
            "2: 0-1",
        ),
        ("", "graph { \"a\" + \"b\" -- <c<i/>>; ab -- \"c<i/>\" [weight=2] }", "!another value"),
        ("", "graph { {a b a} -- subgraph s { c; d } }", "4: 0-2 0-3 1-2 1-3"),
        ("", "graph { a, b -- c }", "3: 0-2 1-2"),
        ("", "graph { x -- { a -- b } }", "3: 1-2 0-1 0-2"),
        (
            "",
            "graph { { edge [weight=5] a -- b } b -- c; \
             edge [color=red; weight=\"7\"] c -- d; d -- e [weight=-1][bold] }",
            "5: 0-1*5 1-2 2-3*7 3-4*-1",
        ),
        ("", "graph { node [weight=5] a -- b [label=\"]\\\" -- c\"] }", "2: 0-1"),
        ("", "graph { 1.5 -- -2 }", "2: 0-1"),
        ("", "digraph { edge [dir=none] a -> b }", "2: 0-1"),
        ("", "digraph {\na -> b }", "!line 2|--directed"),
        ("", "graph { a -- b [dir=forward] }", "!--directed"),
        ("", "graph { a -> b }", "!with --"),
        ("", "graph { a -- b; b -- a; a -- c }", "!--repeats"),
        ("", "graph { subgraph s { a } b -- subgraph s { c } }", "!stood before"),
        ("", "graph { subgraph s { edge [weight=5] } subgraph s { a -- b } }", "!defaults"),
        ("", "strict graph { a -- b; a -- b [weight=3] }", "!give it one"),
        ("", "/* a note */ graph\"G\"{ a -- b }", "2: 0-1"),
        ("", "graph { 2a -- b }", "!in quotes"),
        ("", "graph { a -- node }", "!a node"),
        ("", "graph {\na -- b", "!cut short"),
        ("", &format!("graph {}", "{".repeat(100)), "!limit"),
        ("", "graph b {}\nb c {}\n", "3: 0-1 1-2"),
    ]);
    matrices(&[(
        "--directed yes",
        "digraph { a -> b [dir=back]; a -> a; b -> c [dir=both weight=2] }",
        "1 0 0; 1 0 2; 0 2 0",
    )]);
    assert!(notes("graph { a -- b [label=5] }").contains("weight="));
}
