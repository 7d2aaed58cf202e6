//! Graph formats that are not read. Several of them would pass for an edge list, so they are refused by name.

use super::Options;
use super::text::{after, is_one_of, words};
use crate::{Error, Remedy, Setting};

const ADJACENCY_LIST: &str = "an adjacency list";

/// The format that a line among the first few gives away.
pub(super) fn by_line(line: &[u8], number: u64) -> Option<&'static str> {
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| after(line, prefix).is_some());
    let mut words = words(line);
    let (first, second) = (words.next()?, words.next().unwrap_or_default());
    Some(match line {
        _ if starts(&["<?xml", "<graphml", "<gexf", "<!doctype", "<html", "<table"]) => "GraphML, GEXF or other markup",
        _ if is_one_of(first, "*vertices *network *edges *arcs") => "Pajek",
        _ if is_one_of(first, "graph node") && second.starts_with(b"[")
            || starts(&["graph["])
            || line == b"directed 0" =>
        {
            "GML"
        }
        [.., b'{' | b'}' | b';']
            if is_one_of(first, "graph digraph strict graph{ digraph{") && line.contains(&b'{') =>
        {
            "Graphviz DOT"
        }
        [b'{' | b'"', ..] if memchr::memmem::find(line, b"\":").is_some_and(|at| at > 1) => "JSON",
        _ if starts(&["LEDA.GRAPH"]) => "LEDA",
        _ if starts(&["nodedef>"]) => "GDF",
        _ if starts(&["(tlp "]) => "Tulip",
        _ if starts(&["dl n=", "dl n =", "dl nr="]) => "UCINET DL",
        _ if starts(&["EDGE_DATA_FORMAT", "EDGE_WEIGHT_TYPE"]) => "TSPLIB",
        // NetworkX heads both of its adjacency lists with the command line, the time and the graph's name.
        _ if number == 2 && line.len() == 30 && line.starts_with(b"# GMT ") => ADJACENCY_LIST,
        [b'0'..=b'9', .., b';'] if second == b":" => ADJACENCY_LIST,
        _ => return None,
    })
}

/// The format that the extension claims, for a file whose content claims none.
pub(super) fn by_extension(options: &Options) -> Option<&'static str> {
    let formats: [(&[&str], _); 4] = [
        (&["adjlist", "multiline_adjlist"], ADJACENCY_LIST),
        (&["metis", "chaco"], "METIS"),
        (&["lgl"], "LGL"),
        (&["tgf"], "TGF"),
    ];
    formats.into_iter().find(|(extensions, _)| options.has_extension(extensions)).map(|(_, name)| name)
}

pub(super) fn refusal(name: &str) -> Error {
    error!(
        Input,
        "the file looks like {name}, which is not read; save the graph as sparse6, DIMACS or an edge list, \
         or name its format with {}";
        Remedy::Change(Setting::Format)
    )
}
