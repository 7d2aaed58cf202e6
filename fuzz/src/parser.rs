//! What holds for any bytes at all: the outcome depends neither on how they arrive, nor on line ends or encoding, and
//! whatever is read can be written and read back.

use permatch::read::{self, Format, MatrixAs, Options, Purpose, Reader, Repeats, Source};
use permatch::{Error, ErrorKind, Graph, Matrix, Result, write};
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
