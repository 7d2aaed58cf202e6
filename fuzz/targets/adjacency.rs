//! The readers of adjacency lists and of alist.
#![no_main]

use permatch::read::Format;

libfuzzer_sys::fuzz_target!(|data: &[u8]| permatch_fuzz::parser::check(data, [Format::AdjacencyList, Format::Alist]));
