//! How often each key occurs in a block.

use super::{Key, MAX_LANES};
use crate::lanes::{BitCounts, Isa, Lanes};

/// Adds 1 to `counts[key]` for each key.
#[inline(always)]
pub(super) fn count_each<K: Key>(keys: &[K], counts: &mut [u32]) {
    let (groups, rest) = keys.as_chunks::<8>();
    let mut count = |&key: &K| counts[key.into() as usize] += 1;
    groups.iter().for_each(|group| group.iter().for_each(&mut count));
    rest.iter().for_each(count);
}

/// The same for bytes: one pass of comparisons for each four values, unless there are so many that one by one is
/// faster.
pub(super) fn count_bytes<L: Lanes>(lanes: L, isa: Isa, keys: &[u8], counts: &mut [u32]) {
    // A lane then meets at most 128 keys, which a byte can count.
    assert!(keys.len() <= MAX_LANES);
    let (blocks, rest) = keys.as_chunks::<64>();
    count_each(rest, counts);
    compiled_for!(lanes, {
        let keys = blocks.as_flattened();
        let (least, most) = keys.iter().fold((u8::MAX, 0), |(least, most), &key| (least.min(key), most.max(key)));
        let values = least.into()..usize::from(most) + 1;
        if lanes.bit_counts(isa).is_some_and(|extension| extension.histogram(blocks, values.clone(), counts)) {
            return;
        } else if values.len() > (16 * L::WIDTH).min(64) {
            return count_each(keys, counts);
        }
        for first in values.clone().step_by(4) {
            let mut hits = [lanes.repeat(&[0; 16]); 4];
            // A block at a time, so that narrow vectors do not pay for the loop at each.
            for block in blocks {
                for keys in block.chunks_exact(8 * L::WIDTH) {
                    for (value, hits) in (first..).zip(&mut hits) {
                        *hits = lanes.count_equal(*hits, lanes.load_bytes(keys, 0), value as u8);
                    }
                }
            }
            counts[first..values.end]
                .iter_mut()
                .zip(lanes.totals(hits))
                .for_each(|(count, hits)| *count += u32::from(hits));
        }
    });
}

/// Moves the nonzero counts to the front of `found`, each with its index, and returns how many there are.
/// `found` is at least as long as `counts`.
pub(crate) fn take_nonzero(isa: Isa, counts: &mut [u32], found: &mut [(u32, u32)]) -> usize {
    compiled_for!(isa, {
        let mut length = 0;
        let mut collect = |first: usize, group: &mut [u32]| {
            for (index, count) in (first as u32..).zip(group) {
                found[length] = (index, *count);
                length += usize::from(core::mem::take(count) != 0);
            }
        };
        let (groups, rest) = counts.as_chunks_mut::<16>();
        for (index, group) in groups.iter_mut().enumerate() {
            if group.iter().fold(0, |any, count| any | count) != 0 {
                collect(16 * index, group);
            }
        }
        collect(16 * groups.len(), rest);
        length
    })
}
