//! The reader of GraphML, and gzip.
#![no_main]

use permatch::read::Format;

libfuzzer_sys::fuzz_target!(|data: &[u8]| permatch_fuzz::parser::check(data, [Format::GraphMl; 2]));
