//! Beside each width switch, no setting changes an answer, and the identities hold.
#![no_main]

use crc::{CRC_64_XZ, Crc};
use permatch_fuzz::search::families::{self, Family};
use permatch_fuzz::search::setting::{DIRECTED, Setting};
use permatch_fuzz::search::source::{Source, Switch};
use permatch_fuzz::search::{Case, identities};

static CHECKSUM: Crc<u64> = Crc::<u64>::new(&CRC_64_XZ);

/// The families that take far longer than the rest, each with the number of its inputs of which one is run. The fuzzer
/// favours inputs by their coverage, whatever they cost, so the choice is left to a checksum that it cannot steer.
const SLOW: [(&Family, u64); 10] = [
    (&families::HEAVY_COLUMNS, 8),
    (&families::HEAVY_DIAGONAL, 8),
    (&families::BYTE_COLUMNS, 32),
    (&families::BOARDS, 16),
    (&families::WIDE_BOARDS, 512),
    (&families::DENSE_CUTS, 16),
    (&families::SPARSE_CUTS, 64),
    (&families::LONG_CUTS, 64),
    (&families::HUBS, 8),
    (&families::CODES, 4),
];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let seed = CHECKSUM.checksum(data);
    let source = &mut Source::new(data, seed);
    let family = source.pick(&families::ALL);
    if SLOW.iter().any(|&(slow, share)| slow.name == family.name && !seed.is_multiple_of(share)) {
        return;
    }
    let switch = Switch::among(family.switches, source);
    let mut setting = Setting::any(family.methods, source);
    if source.one_in(4) && !DIRECTED.is_empty() {
        setting.rounding = source.pick(DIRECTED);
    }
    let identity = source.pick(&identities::ALL);
    let case = Case::new(family, switch, source);
    case.check(setting);
    identity(&case, setting, source);
});
