//! Tables that keep their reading and gain a note. Each remedy of the note must lead to its own reading, and end it.

use super::*;

/// What is read, and the notes on that.
fn read(file: &str, purpose: Option<Purpose>, options: &Options) -> Result<(String, Vec<Error>)> {
    let (mut reader, mut graph) = (Reader::new(file.as_bytes(), options), Graph::default());
    let shown = match purpose {
        None => reader.next_graph(&mut graph).map(|_| show_graph(&graph))?,
        Some(purpose) => show_matrix(&reader.next_matrix(purpose)?.unwrap()),
    };
    Ok((shown, reader.reading().warnings().to_vec()))
}

/// The file is read as `kept`, with a note that has `words`, whose remedies give `others` in order.
#[track_caller]
fn doubted(purpose: Option<Purpose>, (flags, file): (&str, &str), words: &str, kept: &str, others: &[&str]) {
    let (shown, notes) = read(file, purpose, &options(flags)).unwrap();
    let note = notes.iter().find(|note| worded(note).contains(words)).unwrap_or_else(|| panic!("{notes:?}"));
    let follow = |&remedy| {
        let (shown, notes) = read(file, purpose, &following(remedy, options(flags)).unwrap()).unwrap();
        assert!(!notes.contains(note), "{remedy:?} leaves {note}");
        shown
    };
    assert_eq!(shown, kept);
    assert_eq!(note.remedies().iter().map(follow).collect::<Vec<_>>(), others);
    let refusal = read(file, purpose, &Options { strict: true, ..options(flags) }).unwrap_err();
    assert!(notes.iter().any(|note| worded(note).starts_with(&worded(&refusal))), "{refusal}");
}

const GRAPH: Option<Purpose> = None;
const MATRIX: Option<Purpose> = Some(Purpose::Permanent);

#[test]
fn labels_that_count_up() {
    for separator in [",", ";", "\t", " "] {
        let with = |file: &str| file.replace(',', separator);
        let (headed, whole) = ("4: 0-1 1-2 2-3", "6: 0-1 2-3 3-4 4-5");
        doubted(GRAPH, ("", &with("0,1\n5,6\n6,7\n7,8\n")), "--header", whole, &[headed, whole]);
        let (indexed, whole) = ("5: 0-1 1-2 2-3 3-4", "8: 0-1*6 2-3*7 4-5*8 6-7*9");
        doubted(GRAPH, ("", &with("1,5,6\n2,6,7\n3,7,8\n4,8,9\n")), "--index", whole, &[indexed, whole]);
        doubted(MATRIX, ("", &with("0,7,8\n1,9,6\n")), "--index", "0 7 8; 1 9 6", &["7 8; 9 6", "0 7 8; 1 9 6"]);
        doubted(
            MATRIX,
            ("", &with("1,2,3\n7,8,9\n9,8,7\n")),
            "--header",
            "1 2 3; 7 8 9; 9 8 7",
            &["7 8 9; 9 8 7", "1 2 3; 7 8 9; 9 8 7"],
        );
    }
}

#[test]
fn the_default_names_of_r() {
    matrices(&[("", "\"\",\"V1\",\"V2\"\n\"1\",1,2\n\"2\",3,4\n", "1 2; 3 4"), ("", "V1,V2\n1,2\n3,4\n", "1 2; 3 4")]);
    let path = "0 1 0 0; 1 0 1 0; 0 1 0 1; 0 0 1 0";
    doubted(MATRIX, ("", "V1,V2\n5,6\n6,7\n7,8\n"), "--format", path, &[path, "5 6; 6 7; 7 8", "1 0 0; 0 1 0; 0 0 1"]);
}

#[test]
fn labels_of_rows_that_have_been_sorted() {
    matrices(&[("", "V1 V2 V3\n3 5 6 3\n2 3 4 9\n1 2 7 8\n", "5 6 3; 3 4 9; 2 7 8")]);
    let path = "4: 0-1 1-2 2-3";
    graphs(&[
        ("--header yes", "   0  1\n3  1  2\n2  2  3\n0  3  4\n1  4  1\n", "4: 0-1 1-2 2-3 3-0"),
        ("--format edgelist", ",0,1\n3,1,2\n2,2,3\n0,3,4\n", path),
        ("", "\"from\" \"to\"\n\"4\" 1 2\n\"3\" 2 3\n\"2\" 3 4\n", "!--index yes"),
    ]);
    doubted(MATRIX, ("", ",index,a\n0,0,2\n1,1,7\n"), "second index", "0 2; 1 7", &[]);
}

#[test]
fn entries_by_row_and_column() {
    doubted(
        MATRIX,
        ("", "i,j,value\n1,1,5\n1,2,6\n2,2,7\n3,3,8\n"),
        "in both",
        "5 6 0; 6 7 0; 0 0 8",
        &["5 6 0; 0 7 0; 0 0 8", "5 6 0; 6 7 0; 0 0 8"],
    );
    matrices(&[
        ("", "i j value\n1 1 1\n1 2 2\n2 1 3\n2 2 4\n", "!another value|--directed yes"),
        ("--directed yes", "0 1 0\n0 0 1\n1 0 0\n", "!--format dense"),
        ("--directed yes", "[[0, 1, 0], [0, 0, 1], [1, 0, 0]]", "!--format dense"),
        ("--directed yes", "# Undirected graph\n# Nodes: 2 Edges: 1\n1 2\n", "0 1; 1 0"),
    ]);
    let (_, notes) = read("1 1 5\n1 3 5\n3 1 5\n3 3 5\n", MATRIX, &options("--bipartite")).unwrap();
    assert!(notes[0].to_string().contains("no line names 2"), "{notes:?}");
}

#[test]
fn edges_between_names_that_are_also_codes() {
    let square = "4: 0-1 2-3 0-3 2-1";
    graphs(&[("", "A_ x\nB_ y\nA_ y\nB_ x\n", square), ("", "(0,0) 1\n(0,1) 2\n(0,0) 2\n(0,1) 1\n", square)]);
    doubted(GRAPH, ("", "CBS alice\nCNBC bob\n"), "SMILES", "4: 0-1 2-3", &[]);
    graphs(&[
        ("", "X1,X2\nX3,X4\n", "4: 0-1 2-3"),
        ("", "structure,name\nc1ccccc1,benzene\n", "!SMILES"),
        ("", "smiles,BP\nc1ccccc1,80\nCCO,78\n", "!SMILES"),
        ("", "smiles,name,count\nc1ccccc1,benzene,2\n", "!SMILES"),
        ("", "a b\nb c\nc CCC\n", "4: 0-1 1-2 2-3"),
        ("", "Ann x\nBob y\nDoS z\n", "6: 0-1 2-3 4-5"),
        ("", "graph name\nC~ K4\n", "!line 1|graph6"),
    ]);
    matrices(&[("", "A =\n2 2  1 2 3 4\n", "1 2; 3 4"), ("", "2 2  1 2 3 4\n2 2  1 0 0 1\n", "!4 entries")]);
}

#[test]
fn the_rows_of_an_aligned_table_are_no_title_above_flint() {
    matrices(&[
        ("", "-1 2  3\n-4 5  6\n 1 1  9\n", "-1 2 3; -4 5 6; 1 1 9"),
        ("", "-1 2  3 4\n 1 2  5 6\n", "-1 2 3 4; 1 2 5 6"),
        ("", "My matrix\n2 2  1 2 3 4\n", "1 2; 3 4"),
    ]);
    graphs(&[("", "a b\nc d\n1 1  5\n", "5: 0-1 2-3 4-4*5")]);
    assert!(notes("My matrix\n2 2  1 2 3 4\n").contains("title"));
}

#[test]
fn a_third_column_of_times() {
    for (first, second) in [(1_082_040_961i64, 1_082_155_839i64), (1999, 2024), (20_240_131, 20_240_201)] {
        let kept = format!("3: 0-1*{first} 1-2*{second}");
        doubted(GRAPH, ("", &format!("a b {first}\nb c {second}\n")), "times", &kept, &["3: 0-1 1-2"]);
    }
    graphs(&[("--strict", "source target weight\na b 2024\n", "2: 0-1*2024"), ("", "# u v time\n1 2 77\n", "2: 0-1")]);
    doubted(GRAPH, ("", "# source target length\n5 6 7\n"), "\"length\"", "2: 0-1*7", &["2: 0-1"]);
}

#[test]
fn a_declared_direction() {
    let (undirected, arcs) = ("0 1 0; 1 0 1; 0 1 0", "0 1 0; 0 0 1; 0 0 0");
    for file in ["% asym unweighted\n1 2\n2 3\n", "# Directed graph: a.txt\n# Nodes: 3 Edges: 2\n1 2\n2 3\n"] {
        doubted(MATRIX, ("", file), "--directed", undirected, &[arcs, undirected]);
    }
    let mixed = "Source,Target,Type\na,b,Directed\nb,c,Undirected\n";
    doubted(MATRIX, ("", mixed), "line 2", undirected, &["0 1 0; 0 0 1; 0 1 0", undirected]);
    graphs(&[("", "% asym unweighted\n1 2\n2 1\n2 3\n", "!--repeats|--directed yes")]);
}

#[test]
fn declared_sides() {
    let whole = "0 0 1 1; 0 0 0 1; 1 0 0 0; 1 1 0 0";
    doubted(MATRIX, ("", "% bip unweighted\n1 1\n1 2\n2 2\n"), "two sides", whole, &["1 1; 0 1", whole]);
    doubted(MATRIX, ("", "row,column\na,x\n"), "two sides", "0 1; 1 0", &["1", "0 1; 1 0"]);
    doubted(GRAPH, ("", "# row col\n1 2\n2 3\n"), "in both", "3: 0-1 1-2", &["4: 0-2 1-3", "3: 0-1 1-2"]);
}

#[test]
fn the_entries_of_a_matrix_below_its_sizes() {
    let (file, as_edges) = ("3 3 3\n1 1 5\n1 2 6\n3 2 7\n", "5 6 0; 6 0 7; 0 7 0");
    let readings = ["5 6 0; 0 0 0; 0 7 0", "5 6 0; 0 7 0; 0 0 0", as_edges];
    doubted(MATRIX, ("--format edgelist --header yes", file), "--format mtx", as_edges, &readings);
}

#[test]
fn a_table_that_is_also_lists_of_neighbours() {
    let (file, triangles) = ("2 6\n1 3\n2 4\n3 5\n4 6\n1 5\n", "6: 0-1 2-3 0-4 3-5 4-1 2-5");
    doubted(GRAPH, ("", file), "--format neighbours", triangles, &[triangles, "6: 0-1 0-5 1-2 2-3 3-4 4-5"]);
}

#[test]
fn a_stray_vertex_with_nearly_the_name_of_another() {
    for stray in ["ANNA", "Anna.", "\u{FF21}nna"] {
        doubted(GRAPH, ("", &format!("{stray},Bo\nBo,Cy\nCy,Anna\nAnna,Bo\n")), stray, "4: 0-1 1-2 2-3 3-1", &[]);
    }
    doubted(GRAPH, ("", "\u{C9}VA b\nb c\nc \u{E9}va\n"), "another spelling", "4: 0-1 1-2 2-3", &[]);
    graphs(&[
        ("--strict", "a A\nA b\nb B\n", "4: 0-1 1-2 2-3"),
        ("--strict", "a b\nb A\nA B\nB a\n", "4: 0-1 1-2 2-3 3-0"),
    ]);
}

#[test]
fn digits_that_may_have_been_rounded() {
    for (number, noted) in [
        ("4.611686018427388E18", true),
        ("1e3", true),
        ("9007199254740993.0", true),
        ("1.20e2", false),
        ("9007199254740993", false),
    ] {
        let (_, notes) = read(&format!("7 {number}\n7 7\n"), MATRIX, &options("--strict")).unwrap();
        assert_eq!(notes.iter().any(|note| note.to_string().contains("rounded")), noted, "{number}");
    }
}

#[test]
fn plain_files_have_no_note() {
    for file in [
        "1 2\n2 3\n3 4\n4 1\n",
        "0 1 {}\n1 2 {}\n",
        "source,target,weight\n0,1,2\n1,2,2\n",
        "# Nodes: 3 Edges: 2\n0 1\n1 2\n",
    ] {
        assert_eq!(read(file, GRAPH, &options("")).unwrap().1, [], "{file}");
    }
    for file in ["1 2\n3 4\n", "1 1 0\n1 1 1\n0 1 1\n", ",0,1\n0,1,2\n1,3,4\n", "[[0, 1], [1, 2]]"] {
        assert_eq!(read(file, MATRIX, &options("")).unwrap().1, [], "{file}");
    }
}
