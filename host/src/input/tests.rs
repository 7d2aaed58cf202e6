use std::io::Write;

use flate2::{Compression, write::GzEncoder};
use permatch::read::{Format, Options, Purpose, Reader};
use permatch::{Graph, Remedy};

use super::*;

/// Hands over one byte at a time.
struct Trickle<'a>(&'a [u8]);

impl Source for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        Source::read(&mut self.0, &mut buffer[..1])
    }
}

fn edges_with(source: impl Source, options: &Options) -> Result<String> {
    let (mut reader, mut graph) = (Reader::new(Input::new(source), options), Graph::default());
    assert!(reader.next_graph(&mut graph)? && !reader.next_graph(&mut Graph::default())?);
    let names = reader.take_names();
    let name = |vertex| names.get(vertex as usize).unwrap();
    Ok(graph.edges().iter().fold(format!("{}:", graph.vertex_count()), |all, edge| {
        format!("{all} {}-{}*{}", name(edge.u), name(edge.v), edge.weight)
    }))
}

fn edges(file: impl AsRef<[u8]>) -> Result<String> {
    let whole = edges_with(file.as_ref(), &Options::default());
    assert_eq!(edges_with(Trickle(file.as_ref()), &Options::default()), whole);
    whole
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(read: Result<T>, words: &str) {
    let error = read.unwrap_err();
    let kind = if words.contains("limit") { ErrorKind::Limit } else { ErrorKind::Input };
    assert!(error.kind() == kind && words.split('|').all(|part| error.to_string().contains(part)), "{error}");
}

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn gzip_in_members_with_zeros_between_and_after() {
    let (first, second) = (gzip("a b\n"), gzip("b c\n"));
    for zeros in [0, 1, 10_000] {
        let file = [&first[..], &vec![0; zeros], &second, &vec![0; zeros]].concat();
        assert_eq!(edges(file).unwrap(), "3: a-b*1 b-c*1");
    }
    for damaged in [&first[..first.len() - 1], &[&first[..], b"\0c d\n"].concat()] {
        assert_refused(edges_with(damaged, &Options::default()), "gzip data is damaged");
    }
    let mut options = Options::default();
    options.format = Format::PlanarCode;
    assert_eq!(edges_with(Trickle(&[&[31][..], &[0; 31]].concat()), &options).unwrap(), "31:");
}

#[test]
fn the_error_of_a_source_comes_through_gzip() {
    struct Failing<'a>(&'a [u8]);
    impl Source for Failing<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
            Some(Source::read(&mut self.0, buffer)?).filter(|&count| count > 0).ok_or(Error::TIMED_OUT)
        }
    }
    assert_eq!(edges_with(Failing(&gzip("a b\n")[..12]), &Options::default()), Err(Error::TIMED_OUT));
}

fn graphml(keys: &str, graph: &str) -> String {
    format!("<?xml version='1.0'?>\n<graphml>{keys}\n<graph>{graph}<node id='a'/><node id='b'/></graph></graphml>")
}

#[test]
fn graphml_with_keys_defaults_and_references() {
    let keys =
        "<key id='d' for='edge' attr.name='weight'><default>7</default></key><key id='d' for='node' attr.name='x'/>";
    let edges_first = "<edge source='a' target='&#233;&amp;'/><!-- <edge/> -->\
                       <node id='\u{E9}&amp;'><data key='d'>2</data></node>\
                       <edge target='a' source='b'><data key='d'> <![CDATA[-]]>1&#50; </data></edge>";
    assert_eq!(edges(graphml(keys, edges_first)).unwrap(), "3: a-\u{E9}&*7 b-a*-12");
    let wide: Vec<u8> = "\u{FEFF}<graphml><graph/></graphml>".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(edges(wide).unwrap(), "0:");
    let directed = graphml("", "<edge source='a' target='b'/>").replace("<graph>", "<graph edgedefault='directed'>");
    assert_eq!(edges(&directed).unwrap_err().remedies(), [Remedy::Directed(true), Remedy::Directed(false)]);
    assert_eq!(edges(directed.replace("target", "directed='false' target")).unwrap(), "2: a-b*1");
}

#[test]
fn graphml_expands_no_entity_and_opens_nothing() {
    let defining = |entity| {
        graphml("", "<node id='&e;'/>").replace("<graphml>", &format!("<!DOCTYPE graphml [{entity}]><graphml>"))
    };
    assert_refused(edges(defining("<!ENTITY e 'c'>")), "line 2|not expanded");
    assert_refused(edges(defining("<!ENTITY e SYSTEM 'other.xml'>")), "not expanded");
    assert_refused(edges(defining("")), "line 3|not well formed");
    assert_refused(edges(graphml("", "<locator href='other.xml'/>")), "not opened");
}

#[test]
fn graphml_that_is_refused() {
    for (graph, words) in [
        ("<edge source='a' target='c'/>", "line 3|\"c\""),
        ("<edge source='a'/>", "no target"),
        ("<edge source='a' target='b' directed='maybe'/>", "true or false"),
        ("<node id='a'/>", "declared again"),
        ("<edges><edge source='a' target='b'/></edges>", "directly inside"),
        ("<hyperedge/>", "hyperedge"),
        ("<node id='c'><graph/></node>", "inside a node"),
        ("</graph><graph>", "second graph"),
        ("<node id='c'></edge>", "not well formed"),
        (&"<x>".repeat(100), "limit"),
    ] {
        assert_refused(edges(graphml("", graph)), words);
    }
    assert_refused(edges(graphml(&"<key id='k'/>".repeat(2000), "")), "limit");
    assert_refused(edges("<graphml><graph><node id='a'/>"), "cut short");
    assert_refused(edges("<?xml version='1.0'?><gexf/>"), "<gexf>");
}

#[test]
fn graphml_with_exact_weights() {
    let key = "<key id='weight' for='edge'><default>1e-1</default></key>";
    let file =
        graphml(key, "<edge source='a' target='b'/><edge source='a' target='a'><data key='weight'>2/3</data></edge>");
    let (mut reader, mut graph) = (Reader::new(Input::new(file.as_bytes()), &Options::default()), Default::default());
    assert!(reader.next_rational_graph(&mut graph).unwrap());
    assert_eq!(graph.edges().map(|edge| edge.2.to_string()).collect::<Vec<_>>(), ["0.1", "2/3"]);
}

fn npy_file(kind: &str, by_columns: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let order = if by_columns { "True" } else { "False" };
    let header = format!("{{'descr': {kind}, 'fortran_order': {order}, 'shape': {shape}, }}\n");
    [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

fn npy(kind: &str, by_columns: bool, shape: &str, data: &[u8]) -> Result<(Vec<i64>, usize)> {
    let file = npy_file(kind, by_columns, shape, data);
    let mut reader = Reader::new(Input::new(&file[..]), &Options::default());
    let matrix = reader.next_matrix(Purpose::Permanent)?.unwrap();
    let cells =
        (0..matrix.rows() * matrix.columns()).map(|at| matrix.get(at / matrix.columns(), at % matrix.columns()));
    Ok((cells.collect(), reader.reading().notes().len()))
}

#[test]
fn npy_of_each_kind_and_order() {
    assert_eq!(npy("'|i1'", false, "(2, 3)", &[1, 2, 3, 4, 5, 255]), Ok((vec![1, 2, 3, 4, 5, -1], 0)));
    assert_eq!(npy("'|u1'", true, "(2, 3)", &[1, 2, 3, 4, 5, 255]), Ok((vec![1, 3, 5, 2, 4, 255], 0)));
    assert_eq!(npy("'|b1'", false, "(1, 2)", &[1, 0]), Ok((vec![1, 0], 0)));
    assert_eq!(npy("'>i8'", false, "(1, 1)", &i64::MIN.to_be_bytes()), Ok((vec![i64::MIN], 0)));
    assert_eq!(npy("'<f8'", false, "(1, 1)", &2f64.powi(62).to_le_bytes()), Ok((vec![1 << 62], 1)));
    for (value, notes) in [((1 << 24) - 1, 0), (1 << 24, 1)] {
        assert_eq!(npy("'<f4'", false, "(1, 1)", &(value as f32).to_le_bytes()), Ok((vec![value], notes)));
    }
    assert_eq!(npy("'<i8'", false, "(0, 5)", &[]), Ok((vec![], 0)));
}

#[test]
fn npy_holds_exactly_its_binary_numbers() {
    let value = |kind, data: &[u8]| -> Result<String> {
        let file = npy_file(kind, false, "(1, 1)", data);
        let matrix =
            Reader::new(Input::new(&file[..]), &Options::default()).next_rational_matrix(Purpose::Permanent)?;
        Ok(matrix.unwrap().entries().next().unwrap().2.to_string())
    };
    for (kind, data, expected) in [
        ("'<f8'", &0.1f64.to_le_bytes()[..], "0.1000000000000000055511151231257827021181583404541015625"),
        ("'>f8'", &1e23f64.to_be_bytes(), "99999999999999991611392"),
        ("'>f4'", &(-0.1f32).to_be_bytes(), "-0.100000001490116119384765625"),
        ("'<f2'", &0x2E66u16.to_le_bytes(), "0.0999755859375"),
        ("'>f2'", &0x8001u16.to_be_bytes(), "-0.000000059604644775390625"),
        ("'<f2'", &0x7BFFu16.to_le_bytes(), "65504"),
        ("'<u8'", &[255; 8], "18446744073709551615"),
    ] {
        assert_eq!(value(kind, data).unwrap(), expected);
    }
    assert_refused(value("'<f2'", &0xFC00u16.to_le_bytes()), "[0, 0]|-inf");
    assert_refused(value("'<f4'", &f32::NAN.to_le_bytes()), "NaN");
    assert_refused(value("'<f16'", &[0; 16]), "long double");
    assert_refused(value("'<c8'", &[0; 8]), "complex numbers are not read");
}

#[test]
fn npy_that_is_refused() {
    assert_refused(npy("'<f8'", false, "(1, 1)", &0.5f64.to_le_bytes()), "[0, 0]|0.5");
    assert_refused(npy("'<f8'", false, "(1, 1)", &f64::NAN.to_le_bytes()), "NaN");
    assert_refused(npy("'<u8'", false, "(1, 1)", &[255; 8]), "64 signed bits");
    assert_refused(npy("'|O'", false, "(1, 1)", &[]), "|O");
    assert_refused(npy("'<c16'", false, "(1, 1)", &[0; 16]), "c16");
    assert_refused(npy("'|u1'", false, "(4,)", &[0; 4]), "two dimensions");
    assert_refused(npy(&"[".repeat(1000), false, "(1, 1)", &[0]), "plain numbers");
    assert_refused(npy("'|u1'", false, "(40000, 20000)", &[0]), "cut short");
    assert_refused(npy("'|u1'", false, "(1, 1)", &[0; 2]), "one array");
    assert_refused(npy("'|u1'", false, "(99999999999, 99999999999)", &[]), "limit");
}
