//! An order along the long axis of a graph, which no local rule can see.
//!
//! Averaging random numbers over neighbourhoods, again and again, leaves those that vary most slowly: near a Fiedler
//! vector. Fewer rounds give other smooth directions.

use fastrand::Rng;

use super::profile::Profile;
use crate::Result;
use crate::context::Context;
use crate::memory::Table;
use crate::sort::heapsort;

/// Larger graphs would need too many rounds, and a sort that cannot be cancelled.
pub(super) const MAX_VERTICES: usize = 1 << 16;

pub(super) fn order(profile: &Profile, rounds: u32, rng: &mut Rng, cx: &mut Context) -> Result<Table<u32>> {
    let vertices = 0..profile.vertices() as u32;
    let mut heights = Table::collect(vertices.clone().map(|_| rng.f64()), &cx.budget)?;
    for _ in 0..rounds {
        cx.tick(2 * profile.size() as u64)?;
        for vertex in vertices.clone() {
            let around = profile.around(vertex);
            heights[vertex as usize] =
                around.iter().map(|&near| heights[near as usize]).sum::<f64>() / around.len() as f64;
        }
        // Stretch the heights back to 0..1 before rounding wipes out their differences.
        let (low, high) = heights.iter().fold((1f64, 0f64), |(low, high), &height| (low.min(height), high.max(height)));
        let scale = 1.0 / (high - low).max(1e-30);
        heights.iter_mut().for_each(|height| *height = (*height - low) * scale);
    }
    let mut order = Table::collect(vertices, &cx.budget)?;
    heapsort(&mut order, |&vertex| (heights[vertex as usize].to_bits(), vertex));
    Ok(order)
}
