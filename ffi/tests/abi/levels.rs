//! Cuts with weights of either sign.

use permatch_ffi::*;

use crate::handles::*;

fn triangle(weights: [i64; 3]) -> Handles {
    let (mut h, ends) = (Handles::new(), [0u32, 1, 1, 2, 2, 0]);
    ok(unsafe {
        permatch_graph_set_edges(Some(&mut h.solver), Some(&mut h.graph), 3, 3, ends.as_ptr(), weights.as_ptr())
    });
    h
}

/// The weight of each integer of the result, and of the first that it lacks.
fn weights(h: &Handles) -> Vec<Result<i64, permatch_status>> {
    let weight = |index| {
        let mut weight = 0;
        let status = permatch_result_weight(Some(&h.result), index, Some(&mut weight));
        if status == PERMATCH_OK { Ok(weight) } else { Err(status) }
    };
    (0..=permatch_result_length(Some(&h.result))).map(weight).collect()
}

#[test]
fn levels_have_their_weights_and_can_be_checked() {
    let unit = 1_000_000_000_000;
    let mut h = triangle([unit, unit, -3 * unit]);
    assert_eq!(h.of_graph(permatch_cut_weights), Err(PERMATCH_INVALID));
    assert_eq!(h.of_graph(permatch_cut_levels).unwrap(), "2 1 1");
    assert_eq!(h.of_graph(permatch_partition_levels).unwrap(), "4 2 2");
    assert_eq!(weights(&h), [Ok(-2 * unit), Ok(0), Ok(2 * unit), Err(PERMATCH_INVALID)]);
    for (question, status) in [
        (PERMATCH_QUESTION_PARTITION_LEVELS, PERMATCH_OK),
        (PERMATCH_QUESTION_CUT_LEVELS, PERMATCH_MISMATCH),
        (PERMATCH_QUESTION_COUNT, PERMATCH_INVALID),
    ] {
        assert_eq!(permatch_verify_graph(Some(&mut h.solver), question, Some(&h.graph), Some(&h.result)), status);
    }
    assert_eq!(permatch_result_weight(Some(&h.result), 0, None), PERMATCH_INVALID);
}

#[test]
fn a_weight_beyond_64_bits_overflows() {
    let mut h = triangle([i64::MIN; 3]);
    assert_eq!(h.of_graph(permatch_cut_levels).unwrap(), "3 1");
    assert_eq!(weights(&h), [Err(PERMATCH_OVERFLOW), Ok(0), Err(PERMATCH_INVALID)]);
}

#[test]
fn a_distribution_has_weights_and_a_number_has_none() {
    let mut h = triangle([1; 3]);
    assert_eq!(h.of_graph(permatch_cut_weights).unwrap(), "1 0 3 0");
    assert_eq!(weights(&h), [Ok(0), Ok(1), Ok(2), Ok(3), Err(PERMATCH_INVALID)]);
    assert_eq!(h.of_graph(permatch_count).unwrap(), "0");
    assert_eq!(weights(&h), [Err(PERMATCH_INVALID); 2]);
}
