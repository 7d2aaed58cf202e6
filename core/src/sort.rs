//! A sort for lists that are short or seldom sorted. Each use of the standard one compiles to several KiB, and they
//! made a tenth of the core's code.

/// In O(n log n) time. Items with equal keys come in some fixed order.
pub(crate) fn heapsort<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    // The first turns build a heap from the bottom up, and each later one moves its top behind it.
    for turn in (1..items.len() + items.len() / 2).rev() {
        let (mut node, end) = (turn.saturating_sub(items.len()), turn.min(items.len()));
        if turn < items.len() {
            items.swap(0, turn);
        }
        while 2 * node + 1 < end {
            let left = 2 * node + 1;
            let child = left + usize::from(left + 1 < end && key(&items[left]) < key(&items[left + 1]));
            if key(&items[node]) >= key(&items[child]) {
                break;
            }
            items.swap(node, child);
            node = child;
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::seeded;
    use alloc::vec::Vec;

    #[test]
    fn agrees_with_the_standard_sort() {
        for (mut rng, len) in seeded(400).zip((0..40).cycle()) {
            let mut items: Vec<u8> = (0..len).map(|_| rng.u8(0..30)).collect();
            let mut expected = items.clone();
            expected.sort_unstable();
            super::heapsort(&mut items, |&item| item);
            assert_eq!(items, expected);
        }
    }
}
