//! Small files of every kind, with what each must be read as or why it must be refused.

mod dense;
mod doubts;
mod edge_lists;
mod languages;
mod lists;
mod marked;
mod names;
mod printed;
mod saving;
mod streams;
mod tools;
mod values;

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use std::format;

use super::*;
use crate::{Error, ErrorKind, Remedy, Setting};

/// Options as a command line gives them. A word without dashes is the file's name.
fn options(flags: &str) -> Options {
    let (mut options, mut words) = (Options::default(), flags.split_whitespace());
    while let Some(word) = words.next() {
        match word {
            "--format" => options.format = words.next().unwrap().parse().unwrap(),
            "--as" => options.matrix_as = Some(words.next().unwrap().parse().unwrap()),
            "--repeats" => options.repeats = Some(words.next().unwrap().parse().unwrap()),
            "--header" => options.header = Some(words.next() == Some("yes")),
            "--index" => options.index = Some(words.next() == Some("yes")),
            "--directed" => options.directed = Some(words.next() == Some("yes")),
            "--strict" => options.strict = true,
            "--bipartite" => options.bipartite = true,
            "--pattern" => options.pattern = true,
            name => options.file_name = Some(name.into()),
        }
    }
    options
}

/// A refusal with its settings as [`options`] takes them.
fn worded(error: &Error) -> String {
    let flag = |f: &mut core::fmt::Formatter<'_>, setting: Setting, remedy: Option<Remedy>| {
        write!(f, "--{}", setting.name().trim_start_matches("matrix_"))?;
        let remedy = remedy.filter(|remedy| !matches!(remedy, Remedy::Bipartite | Remedy::Pattern));
        remedy.and_then(Remedy::value).map_or(Ok(()), |value| write!(f, " {value}"))
    };
    error.worded(flag).to_string()
}

/// The options after a remedy, unless only the caller can know its value.
fn following(remedy: Remedy, mut options: Options) -> Option<Options> {
    match remedy {
        Remedy::Format(format) => options.format = format,
        Remedy::MatrixAs(graph) => options.matrix_as = Some(graph),
        Remedy::Bipartite => options.bipartite = true,
        Remedy::Pattern => options.pattern = true,
        Remedy::Repeats(repeats) => options.repeats = Some(repeats),
        Remedy::Header(header) => options.header = Some(header),
        Remedy::Index(index) => options.index = Some(index),
        Remedy::Directed(directed) => options.directed = Some(directed),
        Remedy::Unset(Setting::Index) => options.index = None,
        Remedy::Unset(Setting::Directed) => options.directed = None,
        Remedy::Unset(Setting::MatrixAs) => options.matrix_as = None,
        Remedy::Unset(Setting::Bipartite) => options.bipartite = false,
        Remedy::Unset(Setting::Pattern) => options.pattern = false,
        Remedy::Unset(Setting::Repeats) => options.repeats = None,
        Remedy::Unset(Setting::Header) => options.header = None,
        Remedy::Change(_) => return None,
        _ => panic!("{remedy:?} is no remedy for a reader"),
    }
    Some(options)
}

/// A graph as `4: 0-1 2-3*5`, for four vertices and two edges, the second of weight 5.
fn show_graph(graph: &Graph) -> String {
    graph.edges().iter().fold(format!("{}:", graph.vertex_count()), |text, edge| match edge.weight {
        1 => format!("{text} {}-{}", edge.u, edge.v),
        weight => format!("{text} {}-{}*{weight}", edge.u, edge.v),
    })
}

/// A matrix as `1 2; 3 4`.
fn show_matrix(matrix: &Matrix) -> String {
    let row = |i| (0..matrix.columns()).map(|j| matrix.get(i, j).to_string()).collect::<Vec<_>>().join(" ");
    (0..matrix.rows()).map(row).collect::<Vec<_>>().join("; ")
}

/// Checks `(flags, file, expected)` cases. What is expected is the item as shown above, or `!` and the parts of a
/// refusal, separated by `|`. A refusal is of kind `Limit` if it says "limit", and otherwise `Input`.
/// Each remedy that it offers must get past it.
#[track_caller]
fn check(cases: &[(&str, &str, &str)], read: impl Fn(&[u8], &Options) -> Result<String>) {
    let refuses = |error: &Error, parts: &str| {
        let kind = if parts.contains("limit") { ErrorKind::Limit } else { ErrorKind::Input };
        error.kind() == kind && parts.split('|').all(|part| worded(error).contains(part))
    };
    let fault = |&(flags, file, expected): &(&str, &str, &str)| match (read(file.as_bytes(), &options(flags)), expected)
    {
        (Ok(shown), _) if shown == expected => None,
        (Err(error), _) if expected.strip_prefix('!').is_some_and(|parts| refuses(&error, parts)) => None,
        (found, _) => Some(format!("{flags} {file:?}: wanted {expected:?}, got {:?}", found.map_err(|e| worded(&e)))),
    };
    let mut faults: Vec<_> = cases.iter().filter_map(fault).collect();
    for &(flags, file, _) in cases {
        let Err(error) = read(file.as_bytes(), &options(flags)) else { continue };
        for &remedy in error.remedies() {
            if following(remedy, options(flags)).is_some_and(|next| read(file.as_bytes(), &next) == Err(error.clone()))
            {
                faults.push(format!("{flags} {file:?}: {remedy:?} does not get past {:?}", worded(&error)));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[track_caller]
fn graphs(cases: &[(&str, &str, &str)]) {
    check(cases, |file, options| graph(file, options).map(|graph| show_graph(&graph)));
}

#[track_caller]
fn matrices_for(purpose: Purpose, cases: &[(&str, &str, &str)]) {
    check(cases, |file, options| matrix(file, purpose, options).map(|matrix| show_matrix(&matrix)));
}

#[track_caller]
fn matrices(cases: &[(&str, &str, &str)]) {
    matrices_for(Purpose::Permanent, cases);
}

fn notes(file: &str) -> String {
    let mut reader = Reader::new(file.as_bytes(), &Options::default());
    assert!(reader.next_graph(&mut Graph::default()).unwrap());
    reader.reading().notes().join("\n")
}

#[test]
fn every_format_has_a_name_that_parses_back() {
    for name in Format::NAMES {
        assert_eq!(name.parse::<Format>().unwrap().name(), *name);
    }
    assert!("gexf".parse::<Format>().unwrap_err().to_string().contains("edgelist"));
}

#[test]
fn an_option_that_cannot_apply_is_refused() {
    graphs(&[
        ("--as adjacency", "A_", "!--as does not apply"),
        ("--as biadjacency", "a b\nb c\n", "!--as does not apply"),
        ("--header yes", "p edge 2 1\ne 1 2\n", "!--header does not apply"),
        ("--header no", "[[1]]", "!--header does not apply"),
        ("--index yes", "p edge 2 1\ne 1 2\n", "!--index does not apply"),
        ("--directed yes", "A_", "!--directed does not apply"),
        ("--directed no", "1 1 1 1\n", "!--directed does not apply"),
        ("--directed yes --bipartite", "a b\n", "!leave out one"),
        ("--repeats merge", "A_", "!--repeats does not apply"),
        ("--repeats merge", "1 1 1 1\n", "!--repeats does not apply"),
        ("--repeats merge", "%%MatrixMarket matrix array real general\n1 1\n1\n", "!--repeats does not apply"),
        ("--bipartite", "Bw", "!not bipartite"),
        ("--bipartite", "p edge 999999999 3\ne 1 2\ne 2 9\ne 9 1\n", "!not bipartite"),
        ("--bipartite", "p edge 999999999 1\ne 1 2\n", "999999999: 0-1"),
    ]);
    matrices_for(Purpose::Hafnian, &[("--as biadjacency", "0 1\n1 0\n", "!leave out --as")]);
}

#[test]
fn a_matrix_is_a_biadjacency_matrix_unless_it_could_be_the_other() {
    graphs(&[
        ("", "[[1, 2], [0, 3]]", "4: 0-2 0-3*2 1-3*3"),
        ("", "[[0, 0], [2, 0]]", "4: 1-2*2"),
        ("", "[[1, 2], [2, 0]]", "4: 0-2 0-3*2 1-2*2"),
        ("", "\n[[0, 2], [2, 0]]", "!line 2|--as adjacency|--as biadjacency"),
        ("--as adjacency", "[[0, 2], [2, 0]]", "2: 0-1*2"),
        ("--as biadjacency", "[[0, 2], [2, 0]]", "4: 0-3*2 1-2*2"),
        ("--as adjacency", "[[0, 2], [3, 0]]", "!not symmetric|row 1, column 2"),
    ]);
}

#[test]
fn a_graph_gives_its_adjacency_or_biadjacency_matrix() {
    let path = "p edge 3 2\ne 1 2 5\ne 2 3 7\n";
    matrices(&[
        ("", path, "0 5 0; 5 0 7; 0 7 0"),
        ("--bipartite", path, "5; 7"),
        ("--bipartite", "a x\na y\nb y\n", "1 1; 0 1"),
        ("--bipartite", "p edge 4 2\ne 1 2\ne 3 4 2\n", "1 0; 0 2"),
        // Two paths can stand either way round, unless the numbering shows the sides.
        ("--bipartite", "p edge 6 4\ne 1 2\ne 2 3\ne 4 5\ne 5 6\n", "!not connected"),
        ("--bipartite", "p edge 6 4\ne 1 3\ne 1 4\ne 2 5\ne 2 6\n", "1 1 0 0; 0 0 1 1"),
        ("--bipartite", "p edge 4 1\ne 1 4\n", "0 1; 0 0"),
        ("--repeats parallel", "a b\na b\n", "0 2; 2 0"),
    ]);
    matrices_for(Purpose::Hafnian, &[("--bipartite", "a a\n", "0 1; 1 0")]);
}

#[test]
fn distributions() {
    let read = |file: &[u8], options: &Options| {
        distribution(file, options).map(|counts| counts.iter().map(|(w, count)| format!("{w}:{count} ")).collect())
    };
    check(
        &[
            ("", "0 1\n3 7\n", "0:1 3:7 "),
            ("", "Hamming code\r\nweight;count\r\n\"3\";7.0\r\n0;1e0\r\n;\r\n", "0:1 3:7 "),
            ("", "1 123456789012345678901234567890\n2 0\n", "1:123456789012345678901234567890 2:0 "),
            ("--header yes", "0,1\n0,1\n", "0:1 "),
            ("", "0 1\n3 7\n3 7\n", "!line 3|line 2"),
            ("", "0 1\n3 -7\n", "!line 2|-7"),
            ("", "0 1\n3 0.5\n", "!line 2|0.5"),
            ("", "O 1\n3 7\n", "!line 1"),
            ("", "0 1\n3 1,000\n", "!line 2|WEIGHT COUNT"),
            ("", "0 1e99999\n", "!limit"),
            ("", "[ <0, 1>,\n <4, 7> ]\n", "0:1 4:7 "),
            ("", "[7, 4] Hamming code\n[(0, 1), (3, 7)];", "0:1 3:7 "),
            ("", "[ 1, 0, 12\\\n34 ]\n", "0:1 1:0 2:1234 "),
            ("", "[ <0, 1>, 7 ]", "!list of counts"),
            ("", "[ <0, 1, 2> ]", "!list of counts"),
            ("", "[ 1, 0 ]\n[ 1, 1 ]", "!no more"),
            ("", "[ <0, 1>,\n<4, 7>", "!line 2|cut short"),
            ("", "# nothing\n", "!no line"),
            ("--pattern", "0 1\n", "!--pattern does not apply"),
        ],
        read,
    );
}

#[test]
fn limits_are_met_before_any_memory_is_taken() {
    let long = "7".repeat(70_000);
    graphs(&[
        ("", "p edge 1000000001 1\ne 1 2\n", "!line 1|limit"),
        ("", "p edge 2 99999999999999999999999\ne 1 2\n", "!line 1|limit"),
        ("", "%%MatrixMarket matrix array real general\n100000 100000\n1\n", "!line 2|limit"),
        ("", "%%MatrixMarket matrix coordinate real general\n600000000 600000000 0\n", "!line 2|limit"),
        ("", ":~~~~~~~~", "!line 1|limit"),
        ("", "# Nodes: 99999999999 Edges: 1\n1 2\n", "!line 1|limit"),
        ("", &format!("a b\nb x{long}\n"), "!line 2|limit"),
        ("", &format!("1 1 1 {long}\n"), "!line 1|limit"),
        ("", &"[".repeat(100_000), "!line 1|limit"),
    ]);
    let small = Options { memory: 1 << 14, ..Options::default() };
    let claim = graph(b"p edge 1000000000 1000000000\ne 1 2\n", &small).unwrap_err();
    assert!(claim.to_string().contains("but the file has 1"), "{claim}");
    assert_eq!(graph(b"p edge 1000000000 1\ne 1 2\n", &small).unwrap().vertex_count(), 1_000_000_000);
}

#[test]
fn the_budget_covers_every_reader() {
    let edges = || (1..2000).map(|v| format!("{v} {}\n", v + 1)).collect::<String>();
    let files = [
        edges(),
        format!("p tw 2000 1999\n{}", edges()),
        format!("%%MatrixMarket matrix coordinate pattern general\n2000 2000 1999\n{}", edges()),
        "1 1 1 1\n".repeat(500),
        format!("graph {{ {} }}", edges().replace(' ', "--")),
        edges().replace(' ', " : ").replace('\n', ";\n"),
        format!("~?@?{}", "~".repeat(336)),
    ];
    for file in &files {
        let read = |memory| graph(file.as_bytes(), &Options { memory, ..Options::default() }).map_err(|e| e.kind());
        assert_eq!(read(20_000), Err(ErrorKind::Budget));
        assert!(read(400_000).unwrap().edges().len() > 1990);
    }
}

#[test]
fn messages_escape_what_they_quote() {
    let message =
        matrix(b"1 1\n1 1\x1B[2J\xFF\xE2\x80\xAE\n", Purpose::Permanent, &options("")).unwrap_err().to_string();
    assert!(message.contains(r#""1\u{1b}[2J\xff\u{202e}""#), "{message}");
}
