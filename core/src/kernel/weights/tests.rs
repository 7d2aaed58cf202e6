use alloc::vec;
use alloc::vec::Vec;

use super::*;
use crate::context::Context;
use crate::memory::{Budget, Heap};
use crate::testing::seeded;

#[test]
fn bytes_are_counted_at_every_length_and_range() {
    for mut rng in seeded(600) {
        let length = [rng.usize(0..300), MAX_LANES - rng.usize(0..130), MAX_LANES][rng.usize(0..3)];
        let least = rng.u8(..);
        let greatest = least.saturating_add(rng.u8(..) >> rng.u32(0..8) >> rng.u32(0..2));
        let keys: Vec<u8> = (0..length).map(|_| rng.u8(least..=greatest)).collect();
        let mut expected = vec![5; usize::from(greatest) + 1];
        keys.iter().for_each(|&key| expected[usize::from(key)] += 1);
        for isa in Isa::testable_with_fewer_features() {
            let mut counts = vec![5; expected.len()];
            u8::tally(isa, &keys, &mut counts);
            assert_eq!(counts, expected, "{isa:?}");
        }
    }
}

#[test]
fn every_nonzero_count_is_taken() {
    for (mut rng, isa) in seeded(100).flat_map(|rng| Isa::testable().map(move |isa| (rng.clone(), isa))) {
        let (length, density) = (rng.usize(0..100), rng.f64() * 1.2);
        let mut counts: Vec<u32> = (0..length).map(|_| if rng.f64() < density { rng.u32(1..) } else { 0 }).collect();
        let expected: Vec<_> = (0..).zip(counts.clone()).filter(|&(_, count)| count != 0).collect();
        let mut found = vec![(0, 0); length];
        let size = take_nonzero(isa, &mut counts, &mut found);
        assert_eq!((&found[..size], counts), (&expected[..], vec![0; length]));
    }
}

#[test]
fn a_walk_tallies_the_sum_of_its_terms_within_its_room() {
    for mut rng in seeded(200) {
        // The last variable takes the values 0 to 2. A term of its own brings the bound to the edge of a key type.
        let (bits, last) = (rng.u32(0..13), 14);
        let mut list = Vec::new();
        for _ in 0..rng.usize(0..8) {
            let variables: Vec<u32> = (0..=last).filter(|_| rng.u32(0..5) == 0).collect();
            let mut gain = |variable| rng.i32(1..4) * if variable != last && rng.bool() { -1 } else { 1 };
            let inputs: Vec<_> = variables.iter().map(|&variable| Input { variable, gain: gain(variable) }).collect();
            let top: i32 = inputs.iter().map(|input| input.gain.abs() << u32::from(input.variable == last)).sum();
            list.push((inputs, (0..=top).map(|_| rng.u64(0..4)).collect::<Vec<_>>()));
        }
        let edge = [0u64, 255, 256, 65535, 65536][rng.usize(0..5)];
        list.push((vec![Input { variable: 0, gain: 1 }], vec![0, edge.saturating_sub(rng.u64(0..2) * rng.u64(0..20))]));
        let mut terms = Terms::new(&Budget::unlimited());
        list.iter().for_each(|(inputs, values)| terms.push(inputs.iter().copied(), values.iter().copied()).unwrap());

        let (room, lane_bits) = (1 << rng.u32(0..22), rng.u32(0..14));
        let limit = room + Terms::walk_bytes(list.len(), terms.input_count(), 15);
        for isa in Isa::testable() {
            let mut listener = |_| Ok(());
            let cx = &mut Context::new(Budget::new(limit, Heap::default()), isa, &mut listener);
            let mut walk = terms.tally(bits, lane_bits, room, cx).unwrap();
            for _ in 0..2 {
                let settings: Vec<u32> =
                    (0..=last).map(|variable| rng.u32(0..2 + u32::from(variable == last))).collect();
                (bits as usize..settings.len()).for_each(|variable| walk.set(variable, settings[variable]));
                let [mut counts, mut expected] = [(); 2].map(|()| vec![0; edge as usize + 25]);
                walk.tally(&mut counts, cx).unwrap();
                for subset in 0..1u32 << bits {
                    let value = |v: u32| if v < bits { subset >> v & 1 } else { settings[v as usize] };
                    let state = |inputs: &[Input]| {
                        inputs.iter().map(|i| i.gain * value(i.variable) as i32 - i.gain.min(0)).sum::<i32>()
                    };
                    expected
                        [list.iter().map(|(inputs, values)| values[state(inputs) as usize]).sum::<u64>() as usize] += 1;
                }
                assert!(counts == expected, "{list:?} on {isa:?}");
            }
        }
    }
}
