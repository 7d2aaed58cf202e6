use alloc::vec::Vec;

use fastrand::Rng;
use num_bigint::BigInt;

use super::*;
use crate::kernel::permanent::sieve::BLOCK_ROWS;
use crate::kernel::permanent::sieve::lines::Row;
use crate::lanes::Level;
use crate::memory::{Budget, Heap};
use crate::method::Goal;
use crate::testing::{Subject, Weights, brute_force, demand, problem, random_bipartite, random_graph, seeded};
use crate::{ErrorKind, Graph, Matrix};

const SIEVE: Subject = Subject { plan, restore };

fn permanent_of(rows: usize, columns: usize, values: &[i64], modulus: Option<u64>) -> Arc<Problem> {
    let graph = Matrix::from_dense(rows, columns, values).unwrap().to_bipartite_graph().unwrap();
    let goal = if rows == columns { Goal::Matchings } else { Goal::Injections { rows: rows as u32 } };
    Problem::new(goal, graph, modulus, &Budget::unlimited()).unwrap()
}

fn random_values(rng: &mut Rng, count: usize, density: f64, weights: Weights) -> Vec<i64> {
    (0..count).map(|_| if rng.f64() < density { weights.draw(rng) } else { 0 }).collect()
}

fn offer(problem: &Arc<Problem>, demand: &Demand) -> Offer {
    plan(problem, demand, &mut Context::unwatched()).unwrap()
}

fn job(problem: &Arc<Problem>, demand: &Demand) -> Box<dyn Job> {
    let Offer::Job(job) = offer(problem, demand) else { panic!("no job") };
    job
}

/// The method with its choice made for it: engine number `ENGINE`, whatever it costs.
fn forced<const ENGINE: u8>(problem: &Arc<Problem>, demand: &Demand, cx: &mut Context) -> Result<Offer> {
    let sides = match Sides::new(problem, cx)? {
        Ok(sides) => sides,
        Err(offer) => return Ok(offer),
    };
    let matrix = Dense::new(problem, &sides, cx)?;
    let engine = match ENGINE {
        0 => Some(Engine::Glynn),
        1 => Some(Engine::Residues(Basis::new(Moduli::Reals, job::bound(problem, cx)?, 0, cx)?)),
        2 => Engine::given(problem, cx)?,
        _ => fit::fit(&matrix, f64::INFINITY, demand, cx)?.map(|(fit, _)| Engine::Sieve(Box::new(fit), None)),
    };
    Ok(Offer::Job(Box::new(Permanent::new(matrix, engine.unwrap_or(Engine::Glynn), 1.0, demand.pieces, cx)?)))
}

#[test]
fn every_engine_agrees_with_brute_force() {
    for mut rng in seeded(300) {
        let (rows, weights, density) = (rng.usize(0..10), Weights::any(&mut rng), 0.3 + rng.f64());
        let columns = rows + rng.usize(0..2) * rng.usize(0..4);
        let modulus = [1, 2, 1_000_000_000_000, (1 << 50) - 1, 1 << 50, (1 << 50) + 1, 1 << 63, rng.u64(1..99)];
        let modulus = modulus.get(rng.usize(0..16)).copied();
        let problem = permanent_of(rows, columns, &random_values(&mut rng, rows * columns, density, weights), modulus);
        let (expected, demand) = (brute_force(&problem), demand(rng.u64(1..9)));
        for plan in [plan, forced::<0>, forced::<1>, forced::<2>] {
            Subject { plan, restore }.check_against(&problem, &demand, expected.clone());
        }
    }
}

#[test]
fn the_sieve_agrees_with_glynn() {
    for mut rng in seeded(80) {
        let columns = if rng.u8(..) < 40 { rng.usize(21..23) } else { rng.usize(12..18) };
        let (rows, density) = (columns - rng.usize(0..2) * rng.usize(0..3), 0.15 + rng.f64());
        let weights = [Weights::Unit, Weights::Unit, Weights::Positive, Weights::Signed][rng.usize(0..4)];
        let modulus = [2, 3, 6].get(rng.usize(0..12)).copied();
        let problem = permanent_of(rows, columns, &random_values(&mut rng, rows * columns, density, weights), modulus);
        let expected = Subject { plan: forced::<0>, restore }.solve(&problem, &demand(1));
        Subject { plan: forced::<3>, restore }.check_against(&problem, &demand(rng.u64(1..20)), expected);
    }
}

#[test]
fn graphs_need_not_list_one_side_first() {
    for mut rng in seeded(200) {
        let (left, right, density) = (rng.usize(0..7), rng.usize(0..7), 2.0 * rng.f64());
        let right = if rng.u8(..) < 200 { left } else { right };
        let graph = random_bipartite(&mut rng, left, right, density, Weights::Signed);
        let mut names: Vec<usize> = (0..left + right).collect();
        rng.shuffle(&mut names);
        let edges = graph.edges().iter().map(|e| (names[e.u as usize], names[e.v as usize], e.weight));
        SIEVE.check(&problem(Goal::Matchings, Graph::from_weighted_edges(left + right, edges).unwrap()), &demand(3));
    }
}

#[test]
fn constant_matrices_reach_the_bounds() {
    for (rows, columns) in [(1, 1), (7, 7), (13, 13), (5, 9), (3, 3000)] {
        for value in [1, -1, 1 << 46, i64::MAX, i64::MIN] {
            let expected = BigInt::from(value).pow(rows as u32) * (columns - rows + 1..=columns).product::<BigInt>();
            let problem = permanent_of(rows, columns, &vec![value; rows * columns], None);
            for plan in [plan, forced::<1>] {
                Subject { plan, restore }.check_against(&problem, &demand(2), vec![expected.clone()]);
            }
        }
    }
}

#[test]
fn pruning_brings_a_sparse_matrix_of_order_64_within_reach() {
    // Sixteen blocks, each with the 9 derangements of four things.
    let values: Vec<i64> = (0..64 * 64).map(|k| i64::from(k / 256 == k % 64 / 4 && k / 64 != k % 64)).collect();
    let job = job(&permanent_of(64, 64, &values, None), &demand(1));
    assert!(job.estimate().nanos < 1e14, "{:?}", job.estimate());
    // The identity with a cycle added has two matchings.
    let values: Vec<i64> = (0..64 * 64).map(|k| i64::from((k % 64 + 64 - k / 64) % 64 < 2)).collect();
    SIEVE.check_against(&permanent_of(64, 64, &values, None), &demand(4), vec![2.into()]);
}

fn fitted(order: usize, values: &[i64]) -> fit::Fit {
    let (cx, problem) = (&mut Context::unwatched(), permanent_of(order, order, values, None));
    let matrix = Dense::new(&problem, &Sides::new(&problem, cx).unwrap().ok().unwrap(), cx).unwrap();
    fit::fit(&matrix, f64::INFINITY, &demand(1), cx).unwrap().unwrap().0
}

#[test]
fn a_full_search_closes_the_best_columns() {
    for mut rng in seeded(60) {
        let (order, density) = (rng.usize(BLOCK_ROWS..19), 0.05 + 0.3 * rng.f64());
        let mut rows = vec![Row::ZERO; order];
        rows.iter_mut().for_each(|row| row.0[..order].fill_with(|| i8::from(rng.f64() < density) * rng.i8(-1..=2)));
        let unpruned = |block: u32| {
            let closed = (0..order).filter(|&j| (0..order).all(|i| block >> i & 1 == 0 || rows[i].0[j] == 0));
            closed.map(|j| 1.0 - model::peak(&rows, j)).product::<f64>()
        };
        let blocks = (0..1u32 << order).filter(|block| block.count_ones() == BLOCK_ROWS as u32);
        let least = blocks.map(unpruned).fold(1.0, f64::min);
        for worth in [0.0, f64::INFINITY] {
            let (sources, promised) = closing::order_rows(&rows, |_| worth, &mut Context::unwatched()).unwrap();
            let set = |count: usize| sources[..count].iter().fold(0, |set, row| set | 1 << row);
            assert_eq!(set(order), (1 << order) - 1);
            assert!(unpruned(set(BLOCK_ROWS)) < 1.001 * promised && (worth == 0.0 || promised < 1.001 * least));
        }
    }
}

#[test]
fn columns_that_overlap_strike_different_terms() {
    // With the columns of this band taken as independent, 2.4% of the terms survive.
    let fit = fitted(28, &(0..28 * 28).map(|k| i64::from((k % 28 + 28 - k / 28) % 28 < 14)).collect::<Vec<_>>());
    let survivors = sample::work(&fit.rows, &fit.offsets, 4096.0, &mut Context::unwatched()).unwrap().survivors;
    assert!(survivors < 0.017 * cost::terms(28), "{survivors}");
}

#[test]
fn a_sieve_that_is_nearly_quick_enough_is_offered() {
    let problem = permanent_of(28, 28, &random_values(&mut Rng::with_seed(4), 28 * 28, 0.5, Weights::Unit), None);
    let nanos = job(&problem, &demand(1)).estimate().nanos;
    assert!(job(&problem, &Demand { rival: nanos / 2.0, ..demand(1) }).estimate().nanos < 1.5 * nanos);
    let rival = nanos / 2.0 / fit::NEAR;
    let figure = |limit: f64| match offer(&problem, &Demand { rival, limit, ..demand(1) }) {
        Offer::TooSlow(figure) => figure,
        _ => panic!("not too slow"),
    };
    assert!((rival..nanos / 2.0).contains(&figure(f64::INFINITY)) && figure(rival) > nanos / 2.0);
}

#[test]
fn improved_offsets_leave_fewer_survivors() {
    let (cx, rng) = (&mut Context::unwatched(), &mut Rng::with_seed(3));
    let mut fit = fitted(28, &random_values(rng, 28 * 28, 0.5, Weights::Unit));
    let modelled = sample::work(&fit.rows, &fit.offsets, 4096.0, cx).unwrap().survivors;
    fit.offsets.0[..4].fill(0);
    let before = sample::work(&fit.rows, &fit.offsets, 4096.0, cx).unwrap().survivors;
    assert!(sample::improve(&fit.rows, &mut fit.offsets, 100_000.0, cx).unwrap());
    let after = sample::work(&fit.rows, &fit.offsets, 4096.0, cx).unwrap().survivors;
    assert!(after < 0.8 * before && modelled < 0.011 * cost::terms(28), "{modelled}, and {before} to {after}");
}

#[test]
fn large_orders_plan_and_their_pieces_can_be_cancelled() {
    for (order, weights) in [(50, Weights::Unit), (64, Weights::Unit), (64, Weights::Signed), (64, Weights::Extreme)] {
        let values = random_values(&mut Rng::with_seed(1), order * order, 0.6, weights);
        let problem = permanent_of(order, order, &values, None);
        let job = job(&problem, &Demand { planners: 1 << 40, ..demand(1) });
        assert!((1 << 16..=1 << 48).contains(&job.pieces()));
        let mut split = job.split();
        split[1] = 2;
        let job = restore(&problem, &split, &demand(1), &mut Context::unwatched()).unwrap();
        let mut polls = 0;
        let mut listener = |fraction| {
            assert!((0.0..1.0).contains(&fraction));
            polls += 1;
            if polls < 3 { Ok(()) } else { Err(crate::Error::new(ErrorKind::Cancelled, "cancelled")) }
        };
        let cx = &mut Context::new(Budget::unlimited(), crate::lanes::Isa::best(), &mut listener);
        assert_eq!(job.worker(cx).unwrap().run(1, cx).unwrap_err().kind(), ErrorKind::Cancelled);
    }
}

#[test]
fn what_does_not_suit_is_turned_down() {
    let rng = &mut Rng::with_seed(0);
    let dense = |rng: &mut Rng, n| problem(Goal::Matchings, random_bipartite(rng, n, n, 0.6, Weights::Unit));
    let parallel = Graph::from_weighted_edges(2, [(0, 1, i64::MAX), (0, 1, i64::MAX)]).unwrap();
    for problem in [
        problem(Goal::Matchings, random_graph(rng, 6, 1.0, Weights::Unit)),
        problem(Goal::Cuts, random_bipartite(rng, 3, 3, 1.0, Weights::Unit)),
        problem(Goal::Matchings, parallel),
    ] {
        assert!(matches!(offer(&problem, &demand(1)), Offer::Declined(_)));
    }
    assert!(matches!(offer(&dense(rng, 65), &demand(1)), Offer::TooSlow(_)));
    assert!(matches!(offer(&dense(rng, 40), &Demand { rival: 1e7, ..demand(1) }), Offer::TooSlow(1e7..)));
    // The planner asks again only once its cost to beat has grown to this, so it must not overstate the sieve's.
    let problem = dense(rng, 30);
    let Offer::TooSlow(least) = offer(&problem, &Demand { rival: 1e4, ..demand(1) }) else { panic!("not too slow") };
    assert!(least > 1e4 && least <= job(&problem, &demand(1)).estimate().nanos);
    assert!(matches!(offer(&dense(rng, 24), &Demand { memory: 100, ..demand(1) }), Offer::TooLarge(_)));
    let mut listener = |_| Ok(());
    let cx = &mut Context::new(Budget::new(2000, Heap::default()), crate::lanes::Isa::best(), &mut listener);
    assert_eq!(plan(&dense(rng, 24), &demand(1), cx).err().unwrap().kind(), ErrorKind::Budget);
}

#[test]
fn workers_stay_within_their_estimates() {
    for (rows, columns, weights) in [(23, 23, Weights::Unit), (14, 14, Weights::Signed), (9, 40, Weights::Wide)] {
        let values = random_values(&mut Rng::with_seed(2), rows * columns, 0.5, weights);
        let problem = permanent_of(rows, columns, &values, None);
        let memory = job(&problem, &demand(1)).estimate().bytes;
        let expected = SIEVE.solve(&problem, &Demand { level: Level::Portable, ..demand(1) });
        SIEVE.check_against(&problem, &Demand { memory, ..demand(1) }, expected);
    }
}

#[test]
fn damaged_splits_are_refused_or_still_right() {
    let (cx, rng) = (&mut Context::unwatched(), &mut Rng::with_seed(5));
    let problem = permanent_of(13, 13, &random_values(rng, 13 * 13, 0.6, Weights::Unit), Some(1001));
    let expected = &SIEVE.solve(&problem, &demand(1))[0];
    let mut refused = 0;
    for plan in [forced::<0>, forced::<1>, forced::<2>, forced::<3>] {
        let Offer::Job(job) = plan(&problem, &demand(1), cx).unwrap() else { panic!("no job") };
        let split = job.split();
        assert!((0..split.len()).all(|length| restore(&problem, &split[..length], &demand(1), cx).is_err()));
        for (place, word) in (0..split.len()).flat_map(|k| [i64::MIN, -1, 0, 1, 2, 13, 256, 1 << 32].map(|w| (k, w))) {
            let mut damaged = split.clone();
            damaged[place] = word;
            let Ok(job) = restore(&problem, &damaged, &demand(1), cx) else {
                refused += 1;
                continue;
            };
            let mut worker = job.worker(cx).unwrap();
            let sum = (0..job.pieces()).map(|piece| worker.run(piece, cx).unwrap().remove(0)).sum();
            let result = job.finish().iter().try_fold(vec![sum], |sum, step| step.apply(sum, cx)).unwrap();
            assert_eq!((&result[0] - expected) % 1001, BigInt::ZERO, "{damaged:?}");
        }
    }
    assert!(refused > 200);
}
