//! The readers of Octave's text and of FLINT's.
#![no_main]

use permatch::read::Format;

libfuzzer_sys::fuzz_target!(|data: &[u8]| permatch_fuzz::parser::check(data, [Format::Octave, Format::Flint]));
