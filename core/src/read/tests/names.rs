//! The names that a file gives.

use super::*;

/// The names in the graph or the matrix, with `-` where there is none.
fn names(flags: &str, file: &str, purpose: Option<Purpose>) -> String {
    let (mut reader, mut graph) = (Reader::new(file.as_bytes(), &options(flags)), Graph::default());
    let count = match purpose {
        None => reader.next_graph(&mut graph).map(|_| graph.vertex_count()).unwrap(),
        Some(purpose) => reader.next_matrix(purpose).unwrap().map(|matrix| matrix.rows() + matrix.columns()).unwrap(),
    };
    let names = reader.take_names();
    assert_eq!(names.get(count), None, "{file}");
    (0..count).map(|at| names.get(at).map_or("-".into(), |name| name.to_string())).collect::<Vec<_>>().join("|")
}

#[test]
fn each_format_keeps_those_of_its_vertices() {
    for (flags, file, expected) in [
        ("", "\"Lee, \"\"Ann\"\"\",Bo\nBo,Cy\n", "Lee, \"Ann\"|Bo|Cy"),
        ("", "7.0 30\n30 8\n8 7\n", "7.0|30|8"),
        ("", "% bip unweighted\n% 2 3 1\n5 5\n6 5\n", "5|6|-|5"),
        ("", "p edge 2 0\n", "1|2"),
        ("", "A_", "0|1"),
        ("--format neighbours", "1\n0\n", "0|1"),
        ("", "b: a\na: b\n", "b|a"),
        ("", "graph { \"a \\\"b\\\"\" -- c }", "a \"b\"|c"),
        ("", "graph [ node [ id 4 label \"Zo&#235; &amp; Bo\" ] node [ id 5 label \"&x\" ] ]", "Zo\u{EB} & Bo|&x"),
        ("", "graph [ node [ id 4 label \"a\" ] node [ id 5 label \"a\" ] ]", "4|5"),
        ("", ",x,y\nA,1,1\nB,0,1\n", "A|B|x|y"),
        ("--as adjacency", ",x,y\nx,0,1\ny,1,0\n", "x|y"),
        ("", "1 1 1 1\n", "1|1|2|3|4"),
        ("--directed yes", "a b\n", "a|b|a|b"),
    ] {
        assert_eq!(names(flags, file, None), expected);
    }
}

#[test]
fn a_matrix_has_those_of_its_rows_and_then_its_columns() {
    for (flags, file, expected) in [
        ("", "a b\n", "a|b|a|b"),
        ("--bipartite", "a x\nb x\nb y\n", "a|b|x|y"),
        ("--bipartite", "graph { a -- x -- b -- y }", "a|b|x|y"),
        ("--bipartite", "graph { node [bipartite=1] x; y; node [bipartite=0] x -- a }", "a|x|y"),
        ("--as adjacency", ",x,y\nx,0,1\ny,1,0\n", "x|y|x|y"),
    ] {
        assert_eq!(names(flags, file, Some(Purpose::Permanent)), expected);
    }
}
