//! What holds for any bytes at all: the outcome depends neither on how they arrive, nor on line ends or encoding, and
//! whatever is read can be written and read back. The calls for any exact values agree with those for 64-bit integers.

use permatch::read::{self, Format, MatrixAs, Options, Purpose, Reader, Repeats, Source};
use permatch::{Error, ErrorKind, Graph, Matrix, Rational, RationalGraph, Result, write};
use permatch_host::Input;

use crate::check_error;

/// Hands over a few bytes at a time.
struct Trickle<'a>(&'a [u8], usize);

impl Source for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        let length = buffer.len().min(self.1);
        self.0.read(&mut buffer[..length])
    }
}

#[derive(Debug, Default, PartialEq)]
struct Outcome {
    graphs: Vec<Graph>,
    notes: Vec<Error>,
    matrices: Vec<Matrix>,
    error: Option<Error>,
}

fn outcome(source: impl Source, purpose: Option<Purpose>, options: &Options) -> Outcome {
    let (mut reader, mut outcome, mut graph) =
        (Reader::new(Input::new(source), options), Outcome::default(), Graph::default());
    loop {
        let more = match purpose {
            None => reader.next_graph(&mut graph).map(|more| more.then(|| outcome.graphs.push(graph.clone()))),
            Some(purpose) => reader.next_matrix(purpose).map(|next| next.map(|matrix| outcome.matrices.push(matrix))),
        };
        reader.reading().warnings().iter().for_each(check_error);
        match more {
            Ok(Some(())) => {
                outcome.notes.extend_from_slice(reader.reading().warnings());
                let size =
                    outcome.matrices.last().map_or(graph.vertex_count(), |matrix| matrix.rows() + matrix.columns());
                let names = reader.take_names();
                (0..size.min(100)).filter_map(|at| names.get(at)).for_each(|name| drop(name.to_string()));
                assert_eq!(names.get(size), None);
            }
            Ok(None) => return outcome,
            Err(error) => {
                check_error(&error);
                // No header may turn a few kilobytes into a large allocation.
                assert_ne!(error.kind(), ErrorKind::Budget, "{error}");
                return Outcome { error: Some(error), ..outcome };
            }
        }
    }
}

/// The places and values of each item, and why there are no more.
type Exact = (Vec<Vec<(usize, usize, Rational)>>, Option<Error>);

fn exact(source: impl Source, purpose: Option<Purpose>, options: &Options) -> Exact {
    let (mut reader, mut items, mut graph) =
        (Reader::new(Input::new(source), options), Vec::new(), RationalGraph::default());
    loop {
        let item = match purpose {
            None => reader.next_rational_graph(&mut graph).map(|more| more.then(|| graph.edges().collect())),
            Some(purpose) => reader.next_rational_matrix(purpose).map(|next| next.map(|read| read.entries().collect())),
        };
        reader.reading().warnings().iter().for_each(check_error);
        match item {
            Ok(Some(item)) => items.push(item),
            // A short exponent stands for many digits, so here the budget may run out.
            end => return (items, end.err().inspect(check_error)),
        }
    }
}

/// Whatever is read as 64-bit integers is read alike as exact values, and those are never 0.
fn check_exact(file: &[u8], purpose: Option<Purpose>, options: &Options, integers: &Outcome) {
    let (items, error) = exact(file, purpose, options);
    let cell = |u: u32, v: u32, value: i64| (u as usize, v as usize, Rational::from(value));
    let graphs = integers.graphs.iter().map(|graph| graph.edges().iter().map(|e| cell(e.u, e.v, e.weight)).collect());
    let matrices = integers.matrices.iter();
    let matrices = matrices.map(|matrix| matrix.entries().iter().map(|e| cell(e.row, e.column, e.value)).collect());
    let expected: Vec<Vec<_>> = graphs.chain(matrices).collect();
    assert!(items.starts_with(&expected), "{items:?} {error:?}");
    assert!(integers.error.is_some() || items.len() == expected.len() && error.is_none(), "{error:?}");
    assert!(items.iter().flatten().all(|cell| cell.2 != 0.into()));
    if error.is_none() {
        assert_eq!(exact(Trickle(file, 3), purpose, options), (items, None));
    }
}

/// Whether a few bytes may stand for so many digits, within their limit, that a run would time out.
fn has_slow_exponent(file: &[u8]) -> bool {
    file.split(|byte| b"eEdD^+-".contains(byte)).skip(1).any(|rest| {
        let digits = rest.iter().skip_while(|&&byte| byte == b'0').take_while(|byte| byte.is_ascii_digit());
        matches!(digits.count(), 5 | 6)
    })
}

/// Checks a file. If it ends in 0xFF and two more bytes, those choose the options, and one of `formats` to force.
pub fn check(data: &[u8], formats: [Format; 2]) {
    let (file, first, second) = match data {
        [file @ .., 0xFF, first, second] => (file, usize::from(*first), usize::from(*second)),
        _ => (data, 0, 0),
    };
    let mut options = Options::default();
    options.memory = (1 << 20) + 1024 * file.len();
    options.format = [Format::Auto, Format::Auto, formats[0], formats[1]][first & 3];
    let purpose = [None, Some(Purpose::Permanent), Some(Purpose::Hafnian), Some(Purpose::Generator)][first >> 2 & 3];
    (options.bipartite, options.pattern) = (first & 16 != 0, first & 32 != 0);
    options.file_name = [None, Some("a.csv"), Some("a.edges.gz"), Some("a.g6")][first >> 6].map(String::from);
    options.matrix_as = [None, None, Some(MatrixAs::Adjacency), Some(MatrixAs::Biadjacency)][second & 3];
    options.repeats = [None, None, Some(Repeats::Merge), Some(Repeats::Parallel)][second >> 2 & 3];
    options.header = [None, None, Some(true), Some(false)][second >> 4 & 3];
    // The seldom used options share the bits that choose the pace.
    (options.index, options.directed) =
        [(None, None), (None, Some(true)), (Some(true), None), (Some(false), Some(false))][second >> 6];

    let whole = outcome(file, purpose, &options);
    let trickled = outcome(Trickle(file, 1 + (second >> 6)), purpose, &options);
    // How much of a damaged archive comes out before the damage shows depends on the pace.
    if file.starts_with(b"\x1F\x8B") && whole.error.is_some() {
        return assert!(trickled.error.is_some());
    }
    assert_eq!(whole, trickled);
    if !has_slow_exponent(file) {
        check_exact(file, purpose, &options, &whole);
    }
    whole.graphs.iter().for_each(check_graph);
    whole.matrices.iter().for_each(check_matrix);

    // A line break inside quotes or markup is part of a name.
    let binary = options.format == Format::PlanarCode;
    let plain = |text: &&str| whole.error.is_none() && !text.contains(['\0', '\r', '"', '\'', '<']) && !binary;
    if let Some(text) = str::from_utf8(file).ok().filter(plain) {
        let windows = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
        let wide: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(whole, outcome(&wide[..], purpose, &options));
    }
}

/// Checks that a graph survives being written as DIMACS.
pub fn check_graph(graph: &Graph) {
    let mut text = String::new();
    write::dimacs(graph, &mut text).unwrap();
    assert_eq!(read::graph(text.as_bytes(), &Options::default()).as_ref(), Ok(graph));
}

/// Checks that a matrix survives being written as Matrix Market.
pub fn check_matrix(matrix: &Matrix) {
    let mut text = String::new();
    write::matrix_market(matrix, &mut text).unwrap();
    assert_eq!(read::matrix(text.as_bytes(), Purpose::Permanent, &Options::default()).as_ref(), Ok(matrix));
}
