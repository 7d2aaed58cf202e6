//! Least squares in logarithms. With x the logarithms of the factors on the costs, it minimises
//!
//! ```text
//! sum over cases of (ln(estimate(x) / time) / MISFIT)^2 + sum over costs of (x / DOUBT)^2.
//! ```
//!
//! The second sum holds a cost at its present value as far as the times say nothing of it. A case that misses by far
//! counts for less, as in Huber's loss, since no costs will mend a formula that is wrong for it.
//!
//! The slopes of an estimate are dear. So they are taken a few times only, and the Gauss-Newton steps in between run on
//! a power mean with the same slopes, which is exact for a plain sum of costs.

use alloc::vec;
use alloc::vec::Vec;

/// About how far the best formula misses a time, and how far a present cost may be from the true one, as logarithms.
const MISFIT: f64 = 0.15;
const DOUBT: f64 = 0.7;
/// The times determine a cost if they leave no more doubt than this, which is a factor of 1.5.
const DETERMINED: f64 = 0.4;
/// How often the slopes are taken, and the steps after each time.
const PASSES: usize = 3;
const STEPS: usize = 30;
/// A whole step overshoots where cases miss by far. So it is cut to this share, and to this change in any logarithm.
const DAMPING: f64 = 0.5;

#[derive(Clone, Copy, Debug)]
pub(super) struct Fitted {
    /// The measured value over the present one.
    pub factor: f64,
    /// The standard error of its logarithm, if the cases miss by [`MISFIT`].
    pub error: f64,
}

impl Fitted {
    pub(super) fn is_determined(self) -> bool {
        self.error <= DETERMINED
    }
}

/// An estimate, and the slope of its logarithm in that of each cost that it depends on.
#[derive(Clone)]
pub(super) struct Tangent {
    pub nanos: f64,
    pub slopes: Vec<(usize, f64)>,
}

impl Tangent {
    /// After each cost is multiplied by m: nanos * (sum of |s| * m^sign(s) / S)^S, for slopes s of total magnitude S.
    fn moved(&self, multiple: impl Fn(usize) -> f64) -> Self {
        let grown = |&(cost, slope): &(usize, f64)| (cost, slope * multiple(cost).powf(slope.signum()));
        let total = |slopes: &[(usize, f64)]| slopes.iter().map(|(_, slope)| slope.abs()).sum::<f64>();
        let mut slopes: Vec<_> = self.slopes.iter().map(grown).collect();
        let mean = total(&slopes) / total(&self.slopes);
        slopes.iter_mut().for_each(|(_, slope)| *slope /= mean);
        Self { nanos: self.nanos * mean.powf(total(&self.slopes)), slopes }
    }
}

/// `present` has each case under the present costs, and `under` gives the same for any factors on them.
pub(super) fn fit(
    costs: usize,
    times: &[f64],
    present: &[Tangent],
    under: impl Fn(&[f64]) -> Vec<Tangent>,
) -> Vec<Fitted> {
    let mut fitted = vec![Fitted { factor: 1.0, error: DOUBT }; costs];
    for pass in 0..PASSES {
        let start: Vec<f64> = fitted.iter().map(|value| value.factor).collect();
        let tangents = if pass == 0 { present.to_vec() } else { under(&start) };
        for _ in 0..STEPS {
            let moved = tangents.iter().map(|tangent| tangent.moved(|cost| fitted[cost].factor / start[cost]));
            fitted = step(&fitted, moved.zip(times));
        }
    }
    fitted
}

fn step<'a>(fitted: &[Fitted], cases: impl Iterator<Item = (Tangent, &'a f64)>) -> Vec<Fitted> {
    let (costs, pull) = (fitted.len(), 1.0 / (DOUBT * DOUBT));
    let mut descent: Vec<f64> = fitted.iter().map(|value| -pull * value.factor.ln()).collect();
    let mut normal = vec![vec![0.0; costs]; costs];
    (0..costs).for_each(|cost| normal[cost][cost] = pull);
    for (Tangent { nanos, slopes }, time) in cases {
        let miss = (time / nanos).ln();
        let weight = 1.0 / (MISFIT * miss.abs().max(MISFIT));
        for &(cost, slope) in &slopes {
            descent[cost] += weight * slope * miss;
            slopes.iter().for_each(|&(other, its)| normal[cost][other] += weight * slope * its);
        }
    }
    let covariance = inverse(normal);
    let whole = Vec::from_iter(covariance.iter().map(|row| row.iter().zip(&descent).map(|(a, b)| a * b).sum::<f64>()));
    let share = DAMPING / whole.iter().fold(1.0, |most, change| change.abs().max(most));
    let stepped = |cost: usize| Fitted {
        factor: fitted[cost].factor * (share * whole[cost]).exp(),
        error: covariance[cost][cost].sqrt(),
    };
    (0..costs).map(stepped).collect()
}

/// By Gauss-Jordan elimination in place. The matrix is positive definite, so its diagonal will do for pivots.
fn inverse(mut matrix: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    for k in 0..matrix.len() {
        let mut line = core::mem::take(&mut matrix[k]);
        let pivot = core::mem::replace(&mut line[k], 1.0);
        line.iter_mut().for_each(|entry| *entry /= pivot);
        for row in matrix.iter_mut().filter(|row| !row.is_empty()) {
            let multiple = core::mem::take(&mut row[k]);
            row.iter_mut().zip(&line).for_each(|(entry, other)| *entry -= multiple * other);
        }
        matrix[k] = line;
    }
    matrix
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Made-up cases that each add up counts of operations. The present costs are all 1.
    fn sums<const N: usize>(counts: &[[f64; N]], costs: &[f64]) -> Vec<Tangent> {
        let sum = |counts: &[f64; N]| {
            let nanos = (0..N).map(|cost| counts[cost] * costs[cost]).sum();
            Tangent { nanos, slopes: (0..N).map(|cost| (cost, counts[cost] * costs[cost] / nanos)).collect() }
        };
        counts.iter().map(sum).collect()
    }

    fn times(tangents: Vec<Tangent>) -> Vec<f64> {
        tangents.iter().map(|tangent| tangent.nanos).collect()
    }

    #[test]
    fn finds_the_costs_behind_noisy_times() {
        let mut rng = fastrand::Rng::with_seed(1);
        let counts = Vec::from_iter((0..100).map(|_| [(); 3].map(|()| (8.0 * rng.f64()).exp())));
        // A fourth cost multiplies every other case.
        let under = |costs: &[f64]| {
            let mut tangents = sums(&counts, costs);
            for tangent in tangents.iter_mut().step_by(2) {
                tangent.nanos *= costs[3];
                tangent.slopes.push((3, 1.0));
            }
            tangents
        };
        for truth in [[1.0; 4], [0.3, 1.0, 5.0, 2.0], [7.0, 3.0, 12.0, 0.5]] {
            let mut times = times(under(&truth));
            times.iter_mut().for_each(|time| *time *= 0.95 + 0.1 * rng.f64());
            times[0] *= 100.0;
            for (value, truth) in fit(4, &times, &under(&[1.0; 4]), under).into_iter().zip(truth) {
                assert!(value.is_determined() && (value.factor / truth - 1.0).abs() < 0.05, "{value:?} for {truth}");
            }
        }
    }

    #[test]
    fn tells_which_costs_the_times_leave_open() {
        // The second and third always come together, the fourth is negligible, and the last never occurs.
        let counts = [[100.0, 1.0, 1.0, 0.01, 0.0], [1.0, 100.0, 100.0, 0.01, 0.0], [50.0, 20.0, 20.0, 0.0, 0.0]];
        let under = |costs: &[f64]| sums(&counts.repeat(10), costs);
        let fitted = fit(5, &times(under(&[2.0, 1.0, 5.0, 3.0, 3.0])), &under(&[1.0; 5]), under);
        assert!(fitted.iter().map(|value| value.is_determined()).eq([true, false, false, false, false]), "{fitted:?}");
        for (value, expected) in fitted.into_iter().zip([2.0, 3.0, 3.0, 1.0, 1.0]) {
            assert!((value.factor / expected - 1.0).abs() < 0.05, "{value:?} for {expected}");
        }
    }
}
