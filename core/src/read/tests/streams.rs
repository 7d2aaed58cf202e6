//! graph6 and sparse6, and files of many graphs.

use super::*;
use crate::testing::{Weights, random_graph, seeded};

/// Every graph of a file, and then its error.
pub(super) fn all(source: impl Source, options: &Options) -> (Vec<Graph>, Result<()>) {
    let (mut reader, mut graph, mut graphs) = (Reader::new(source, options), Graph::default(), Vec::new());
    loop {
        match reader.next_graph(&mut graph) {
            Ok(true) => graphs.push(graph.clone()),
            end => return (graphs, end.map(drop)),
        }
    }
}

/// The bytes for a number of vertices and then these bits, padded with `fill`.
fn encode(n: usize, bits: impl Iterator<Item = bool>, fill: bool) -> Vec<u8> {
    let width = if n < 63 { 6 } else { 18 };
    let mut bits: Vec<bool> = (0..width).rev().map(|bit| n >> bit & 1 == 1).chain(bits).collect();
    bits.resize(bits.len().next_multiple_of(6), fill);
    let bytes = bits.chunks(6).map(|six| 63 + six.iter().fold(0, |byte, &bit| 2 * byte + u8::from(bit)));
    (n >= 63).then_some(b'~').into_iter().chain(bytes).collect()
}

#[test]
fn single_lines() {
    graphs(&[
        // The examples in nauty's description of the formats.
        ("", "DQc", "5: 0-2 1-3 0-4 3-4"),
        ("", ":Fa@x^", "7: 0-1 0-2 1-2 5-6"),
        ("", "?", "0:"),
        ("", ":?\n", "0:"),
        ("", ">>graph6<<A_\r\n", "2: 0-1"),
        ("", ">A geng -c 2\nA_\n>Z 1 graphs generated\n", "2: 0-1"),
        ("", ">>sparse6<<:Ab", "2: 0-1 0-1"),
        ("--repeats merge", ":Ab", "2: 0-1"),
        ("", ":@^", "1: 0-0"),
        ("", ":CoJ", "4: 0-2 1-2"),
        ("", ":BcN~", "!line 1|damaged"),
        ("", ":]_~", "30: 0-1"),
        ("", ":~~??@???", "262144:"),
        ("", "G~~", "!line 1|takes 5|there are 2"),
        ("", "A__", "!line 1|runs on"),
        ("", "A`", "!line 1|bits beyond"),
        ("", "~?", "!line 1|cut short"),
        ("", ":~?@?_", "!line 1|cut short"),
        ("a.g6", "C !", "!line 1|\" \""),
        ("", "My graphs\nC~\n", "!line 1|graph6"),
        ("", "&AO", "!digraph6|--directed"),
        ("--directed no", "&AO a name", "2: 0-1"),
        ("--directed yes", "&AO", "4: 0-3"),
        ("--directed yes", "&AOO", "!line 1|runs on"),
        ("", "A_ an edge\n", "2: 0-1"),
        ("", "name,graph6\nedge,A_\n", "2: 0-1"),
        ("a.g6", "A_ C~\n", "!line 1"),
        ("a.g6", "Echo A_\n", "2: 0-1"),
        ("a.g6", "7,A_,edge\n", "2: 0-1"),
        ("a.g6", "Cr C~\n", "!line 1"),
        ("", ":a x\n:a y\n:b z\n:c w\n", "7: 0-1 0-2 3-4 5-6"),
        ("a.s6", "e :a Cy\n", "34:"),
        ("a.g6", "E~~ ?\n", "!line 1"),
        ("a.g6", "Is Bo here\n", "!line 1"),
        ("", "x &AO\n", "!digraph6|--directed"),
        ("", ";o", "!line 1|whole graph before"),
    ]);
}

#[test]
fn planar_code_in_each_width_and_byte_order() {
    // A triangle with one side doubled, and a loop.
    let numbers = [3u32, 2, 2, 3, 0, 3, 1, 1, 0, 1, 3, 3, 2, 0];
    let code = |width: usize, big_endian: bool| -> Vec<u8> {
        let bytes = |n: &u32| {
            if big_endian { n.to_be_bytes()[4 - width..].to_vec() } else { n.to_le_bytes()[..width].to_vec() }
        };
        core::iter::repeat_n(0, width - 1).chain(numbers.iter().flat_map(bytes)).collect()
    };
    let read = |flags, parts: &[&[u8]]| all(&parts.concat()[..], &options(flags));
    let expected = Graph::from_edges(3, [(0, 1), (0, 1), (0, 2), (1, 2), (2, 2)]).unwrap();
    for (width, big_endian) in [(1, false), (2, false), (2, true), (4, false), (4, true)] {
        let (code, stated) =
            (code(width, big_endian), [b">>planar_code le<<", b">>planar_code be<<"][usize::from(big_endian)]);
        let twice = (std::vec![expected.clone(); 2], Ok(()));
        assert_eq!(read("", &[b">>planar_code<<", &code, &code]), twice);
        assert_eq!(read("", &[stated, &code, stated, &code]), twice);
        assert_eq!(read("--format planar_code", &[&code, &code]), twice);
        let (before, end) = read("", &[stated, &code, &code[..code.len() - 1]]);
        assert!(before.len() == 1 && end.unwrap_err().to_string().contains("graph 2 is cut short"));
    }
    for (code, cause) in
        [(&[2, 2, 0, 0][..], "only one of its ends"), (&[1, 2, 0], "beyond"), (&[1, 1, 0], "only once")]
    {
        assert!(read("", &[b">>planar_code<<", code]).1.unwrap_err().to_string().contains(cause));
    }
    assert_eq!(read("", &[b">>planar_code<<"]), (Vec::new(), Ok(())));
}

#[test]
fn random_graphs_on_both_sides_of_each_width() {
    for (mut rng, n) in seeded(60).zip([2, 3, 5, 17, 31, 33, 62, 63, 65, 66, 130].into_iter().cycle()) {
        let density = rng.f64();
        let expected = random_graph(&mut rng, n, density, Weights::Unit);
        let mut edges = expected.edges().iter().peekable();
        let pairs = (0..n as u32).flat_map(|v| (0..v).map(move |u| (u, v)));
        let dense = encode(n, pairs.map(|pair| edges.next_if(|edge| (edge.u, edge.v) == pair).is_some()), false);
        assert_eq!(graph(&dense, &options("")).as_ref(), Ok(&expected));

        let (k, mut at) = ((n - 1).ilog2() + 1, 0);
        let moves = expected.edges().iter().flat_map(|edge| {
            (core::mem::replace(&mut at, edge.v) != edge.v).then_some(edge.v).into_iter().chain([edge.u])
        });
        let sparse = encode(n, moves.flat_map(|x| (0..=k).rev().map(move |bit| x >> bit & 1 == 1)), true);
        // With a power of two, plain padding can be read as a loop.
        if !n.is_power_of_two() {
            assert_eq!(graph(&[b":", &sparse[..]].concat(), &options("")), Ok(expected));
        }
    }
}

#[test]
fn a_bad_line_ends_the_stream_after_the_graphs_before_it() {
    for bad in ["not a graph", "C", "```", "A\0"] {
        let (graphs, end) = all(format!("A_\n\n:Ab\n{bad}\nA_\n").as_bytes(), &options(""));
        assert_eq!((graphs.len(), end.unwrap_err().line()), (2, Some(4)));
    }
    assert_eq!(all(&b""[..], &options("--format graph6")), (Vec::new(), Ok(())));
    assert!(all(&b""[..], &options("")).1.unwrap_err().to_string().contains("empty"));
}

#[test]
fn each_graph_has_its_own_line_and_notes() {
    let mut reader = Reader::new(&b"p edge 2 2\ne 1 2\ne 2 1\nc next\np edge 3 0\n"[..], &options(""));
    let mut next =
        || (reader.next_graph(&mut Graph::default()), reader.reading().line(), reader.reading().notes().len());
    assert_eq!([next(), next(), next()], [(Ok(true), 1, 1), (Ok(true), 5, 0), (Ok(false), 5, 0)]);
}

/// Hands over one line at each call, for ever, and counts the calls.
struct Pipe(&'static [u8], usize);

impl Source for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        self.1 += 1;
        { self.0 }.read(buffer)
    }
}

#[test]
fn a_stream_is_not_read_ahead_and_takes_constant_memory() {
    for line in [&b"?\n"[..], b"C~\r", b":Fa@x^\r\n", b">>planar_code<<\x02\x02\0\x01\0"] {
        for count in [1, 2, 10_000] {
            let mut pipe = Pipe(line, 0);
            let mut reader = Reader::new(&mut pipe, &Options { memory: 4096, ..Options::default() });
            assert!((0..count).all(|_| reader.next_graph(&mut Graph::default()).unwrap()));
            assert_eq!(pipe.1, count);
        }
    }
}

#[test]
fn a_source_can_stop_the_work_on_a_large_table() {
    struct Impatient<'a>(&'a [u8]);
    impl Source for Impatient<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
            self.0.read(buffer)
        }
        fn poll(&mut self) -> Result<()> {
            Err(Error::new(ErrorKind::Cancelled, "stop"))
        }
    }
    let file = "1 0 1 1\n".repeat(20_000);
    assert_eq!(all(Impatient(file.as_bytes()), &options("")).1.unwrap_err().kind(), ErrorKind::Cancelled);
}
