//! The reader of Harwell-Boeing and Rutherford-Boeing.
#![no_main]

use permatch::read::Format;

libfuzzer_sys::fuzz_target!(|data: &[u8]| permatch_fuzz::parser::check(data, [Format::HarwellBoeing; 2]));
