//! The sum over branches. Start from g = 1 and B = A, as power series in x, and decide the last pair (a, b):
//!
//! - exclude it: drop its rows and change the sign;
//! - include it: g <- g (1 + x B_ab) and B_ij <- B_ij + x (B_ai B_bj + B_bi B_aj), and drop its rows.
//!
//! A perfect matching and the pairs together form cycles, and x counts the visits to pairs. Terms that miss a pair
//! cancel, so among n pairs those of degree n visit each once. With two pairs left, that gives
//!
//! haf(A) = sum over branches of +- [x^(n-2)] g (B_10 B_32 + B_20 B_31 + B_30 B_21).
//!
//! Each of k undecided pairs will bring a factor x, so only degrees up to n - k are kept. If their vertices are
//! independent, x also divides every B_ij, so that degrees 1 to n - 2k + 1 are enough.

use core::cell::Cell;

use crate::Result;
use crate::arith::Ring;
use crate::context::Context;
use crate::kernel::series::{Series, last_coefficient, multiply_add};
use crate::lanes::LongLanes;
use crate::memory::{Budget, Table};
use crate::method::Problem;

#[derive(Clone, Copy, Debug)]
pub(super) struct Recursion {
    /// At least 2.
    pub pairs: usize,
    /// The last pairs, which the piece decides. At least two others remain.
    pub outer: usize,
    /// The first pairs, whose vertices have no edge among them. At most half of all.
    pub independent: usize,
}

/// The series in a state of `k` pairs: g, then B_ij for i > j by rows. So a state begins with its excluding branch.
const fn state_size(k: usize) -> usize {
    row(2 * k)
}

/// Where row `i` of B starts in a state.
const fn row(i: usize) -> usize {
    1 + i * i.saturating_sub(1) / 2
}

impl Recursion {
    /// The coefficients stored for each series.
    fn stride(self) -> usize {
        self.pairs - 1
    }

    /// The lowest degree in B with `k` pairs left.
    fn low(self, k: usize) -> usize {
        usize::from(k <= self.independent)
    }

    /// The number of coefficients that matter with `k` pairs left.
    fn length(self, k: usize) -> usize {
        if k <= self.independent { self.pairs + 2 - 2 * k } else { self.pairs + 1 - k }.min(self.stride())
    }

    /// The pairs that are decided by lane, after the outer ones.
    fn across(self, width: usize) -> usize {
        (width.ilog2() as usize).min(self.pairs - self.outer - 2)
    }

    /// The series of a worker: zero, a product, the first state, and a state for each level of recursion.
    fn series(self, width: usize) -> usize {
        let inner = self.pairs - self.outer - self.across(width);
        2 + state_size(self.pairs) + (2..inner).map(state_size).sum::<usize>()
    }

    /// The most that a worker holds on up to `width` lanes.
    pub(super) fn bytes(self, width: usize) -> usize {
        (0..=width.ilog2()).map(|log| (self.series(1 << log) * self.stride() * 8) << log).max().unwrap_or(0)
    }

    /// For all branches in one ring, on vectors of `width` lanes: the multiplications, and the coefficients stored.
    pub(super) fn work(self, width: usize) -> (f64, f64) {
        let triangle = |length: usize| (length * (length + 1) / 2) as f64;
        let inner = self.pairs - self.outer - self.across(width);
        let mut branches = (1u64 << self.outer) as f64;
        let (mut products, mut stores) = (0.0, branches * (state_size(self.pairs) * self.stride()) as f64 / 2.0);
        for k in (2..self.pairs).rev() {
            let length = self.length(k).saturating_sub(1 + 2 * self.low(k + 1));
            products += branches * (2 * state_size(k) - 1) as f64 * triangle(length);
            stores += branches * (state_size(k) * (self.length(k) + 4)) as f64;
            branches *= if k < inner { 2.0 } else { 1.0 };
        }
        let length = self.stride().saturating_sub(2 * self.low(2));
        (products + branches * 3.0 * triangle(length), stores + branches * 2.0 * (length + 4) as f64)
    }
}

/// One worker's series, a branch to a lane.
pub(super) struct Branches<'a, L: LongLanes> {
    problem: &'a Problem,
    position: [u8; 2 * super::MAX_PAIRS],
    recursion: Recursion,
    /// Coefficients that are never written stay 0.
    coefficients: Table<Cell<L::Longs>>,
}

impl<'a, L: LongLanes> Branches<'a, L> {
    pub(super) fn new(
        lanes: L,
        problem: &'a Problem,
        order: &[u8],
        recursion: Recursion,
        budget: &Budget,
    ) -> Result<Self> {
        let mut position = [0; 2 * super::MAX_PAIRS];
        order.iter().enumerate().for_each(|(index, &vertex)| position[usize::from(vertex)] = index as u8);
        let size = recursion.series(L::WIDTH) * recursion.stride();
        let coefficients = lanes.enter(|| Table::filled(size, Cell::new(lanes.splat(0)), budget))?;
        Ok(Self { problem, position, recursion, coefficients })
    }

    /// The sum, as an integer that stands for it, over the branches whose outer choices are the bits of `included`.
    pub(super) fn sum<R: Ring<L>>(&mut self, ring: R, included: u64, cx: &mut Context) -> Result<i128> {
        let (recursion, lanes) = (self.recursion, ring.lanes());
        let (scratch, states) = self.coefficients.split_at(2 * recursion.stride());
        let (state, spare) = states.split_at(state_size(recursion.pairs) * recursion.stride());
        let (zero, product) = scratch.split_at(recursion.stride());
        let mut descent = Descent { ring, recursion, zero, product, totals: [lanes.splat(0); 2] };
        self.load(ring, state, cx)?;

        let (mut k, mut negative) = (recursion.pairs, false);
        for bit in 0..recursion.outer {
            k -= 1;
            if included >> bit & 1 == 1 {
                descent.include(k, state, state, cx)?;
            } else {
                negative = !negative;
            }
        }
        let across = recursion.across(L::WIDTH);
        for excluding in &[0xaa, 0xcc, 0xf0][..across] {
            k -= 1;
            // Every term that including adds has a factor from the last row.
            let last_row = &state[row(2 * k + 1) * recursion.stride()..state_size(k + 1) * recursion.stride()];
            compiled_for!(lanes, {
                for cell in last_row {
                    cell.set(lanes.select(*excluding, lanes.splat(0), cell.get()));
                }
            });
            descent.include(k, state, state, cx)?;
        }
        descent.descend(k, state, spare, negative, cx)?;

        let [plus, minus] = descent.totals.map(|total| ring.extract(total));
        let term =
            |lane: usize| (i128::from(plus[lane]) - i128::from(minus[lane])) * [1, -1][lane.count_ones() as usize % 2];
        Ok((0..1 << across).map(term).sum())
    }

    /// Sets g = 1 and B = A.
    fn load<R: Ring<L>>(&self, ring: R, state: Series<L>, cx: &mut Context) -> Result<()> {
        let (lanes, stride) = (ring.lanes(), self.recursion.stride());
        compiled_for!(lanes, {
            let (zero, one) = (lanes.splat(0), ring.embed(1));
            for cell in state {
                cell.set(zero);
            }
            state[0].set(one);
            for edge in self.problem.graph.edges() {
                let weight = self.problem.integer(edge.weight);
                cx.tick(weight.nanos())?;
                let (i, j) = (self.position[edge.u as usize], self.position[edge.v as usize]);
                let entry = &state[(row(i.max(j).into()) + usize::from(i.min(j))) * stride];
                entry.set(ring.finish(ring.mul_add(ring.start(entry.get()), weight.embed(ring), one)));
            }
            Ok(())
        })
    }
}

struct Descent<'a, L: LongLanes, R> {
    ring: R,
    recursion: Recursion,
    zero: Series<'a, L>,
    product: Series<'a, L>,
    /// The sums of the branches that count with a plus and with a minus.
    totals: [L::Longs; 2],
}

impl<L: LongLanes, R: Ring<L>> Descent<'_, L, R> {
    /// Adds up the branches below a state of `k` pairs. `spare` holds states of k - 1 pairs down to 2, in that order.
    fn descend(
        &mut self,
        mut k: usize,
        state: Series<L>,
        mut spare: Series<L>,
        mut negative: bool,
        cx: &mut Context,
    ) -> Result<()> {
        while k > 2 {
            k -= 1;
            let child;
            (child, spare) = spare.split_at(state_size(k) * self.recursion.stride());
            self.include(k, state, child, cx)?;
            self.descend(k, child, spare, negative, cx)?;
            negative = !negative;
        }
        self.close(state, negative);
        Ok(())
    }

    /// Writes to `child`, which may be `state`, the `k` pairs that remain once the pair after them is included.
    fn include(&self, k: usize, state: Series<L>, child: Series<L>, cx: &mut Context) -> Result<()> {
        let (ring, stride) = (self.ring, self.recursion.stride());
        let (low, length) = (self.recursion.low(k + 1), self.recursion.length(k));
        let series = |index: usize| &state[index * stride..][..stride];
        let (a, b) = (row(2 * k), row(2 * k + 1));
        compiled_for!(ring.lanes(), {
            let shift = (1 + low).min(length);
            let g = [[series(0), &series(b + 2 * k)[low..]]];
            shifted_multiply_add(ring, &g, shift, series(0), &child[..length]);

            let shift = (1 + 2 * low).min(length);
            let mut entry = stride;
            for i in 1..2 * k {
                let (a_i, b_i) = (&series(a + i)[low..], &series(b + i)[low..]);
                for j in 0..i {
                    let pairs = [[a_i, &series(b + j)[low..]], [b_i, &series(a + j)[low..]]];
                    shifted_multiply_add(ring, &pairs, shift, &state[entry..], &child[entry..][..length]);
                    entry += stride;
                }
            }
        });
        cx.tick((state_size(k) * length * length) as u64)
    }

    /// Adds the term of a state of two pairs.
    fn close(&mut self, state: Series<L>, negative: bool) {
        let (ring, stride, low) = (self.ring, self.recursion.stride(), self.recursion.low(2));
        let length = stride - 2 * low;
        let entry = |i: usize, j: usize| &state[(row(i) + j) * stride + low..][..length];
        let pairs = [[entry(1, 0), entry(3, 2)], [entry(2, 0), entry(3, 1)], [entry(3, 0), entry(2, 1)]];
        let (zero, product, total) = (self.zero, &self.product[..length], &mut self.totals[usize::from(negative)]);
        compiled_for!(ring.lanes(), {
            multiply_add(ring, &pairs, zero, product);
            *total = last_coefficient(ring, &state[..length], product, *total);
        });
    }
}

/// out = base + x^shift (sum of the products).
#[inline(always)]
fn shifted_multiply_add<L: LongLanes, R: Ring<L>>(
    ring: R,
    pairs: &[[Series<L>; 2]],
    shift: usize,
    base: Series<L>,
    out: Series<L>,
) {
    multiply_add(ring, pairs, &base[shift..], &out[shift..]);
    for degree in 0..3 {
        if degree < shift {
            out[degree].set(base[degree].get());
        }
    }
}
