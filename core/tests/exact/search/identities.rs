//! Inputs whose answers follow from that of a case. Each identity passes over a case that it does not apply to.

use permatch::{BigInt, BigUint, ErrorKind, code, fixed};

use super::input::{Entry, Input, Kind};
use super::setting::Setting;
use super::source::{Signs, Source};
use super::{Case, answer};

pub type Identity = fn(&Case, Setting, &mut Source);

pub const ALL: [Identity; 7] =
    [transposing, permuting, scaling, linearity, asking_otherwise, dense_call, heap_free_tier];

fn transposing(case: &Case, setting: Setting, _: &mut Source) {
    if case.input.kind == Kind::Permanent {
        case.compare("the transpose", setting, &answer(&case.input.transposed(), setting), &case.exact);
    }
}

fn permuting(case: &Case, setting: Setting, source: &mut Source) {
    let input = &case.input;
    let rows = source.permutation(input.rows);
    let columns = if input.is_graph() { rows.clone() } else { source.permutation(input.columns) };
    let permuted = input.with(input.entries.iter().rev().map(|&(i, j, a)| (rows[i], columns[j], a)));
    case.compare("a permutation", setting, &answer(&permuted, setting), &case.exact);
}

/// Tells the entries of a vertex or of a line of the shorter side, of which each term has exactly one.
fn line(input: &Input, source: &mut Source) -> Option<impl Fn(&Entry) -> bool + use<>> {
    let (of_rows, of_columns) = match input.kind {
        Kind::Permanent => (input.rows <= input.columns, input.rows > input.columns),
        Kind::Count | Kind::Hafnian => (true, true),
        _ => return None,
    };
    let line = source.between(0, input.rows.min(input.columns) - 1);
    Some(move |&(i, j, _): &Entry| of_rows && i == line || of_columns && j == line)
}

/// The factor is often the largest that the line has room for, which takes the input across other switches.
fn scaling(case: &Case, setting: Setting, source: &mut Source) {
    let Some(on_line) = line(&case.input, source) else { return };
    let entries = &case.input.entries;
    let largest = entries.iter().filter(|entry| on_line(entry)).map(|entry| entry.2.unsigned_abs()).max();
    let room = i64::MAX as u64 / largest.unwrap_or(1);
    let factor = Signs::Mixed.give(source.pick(&[room, room.isqrt(), room.min(3)]), source);
    let scaled = case.input.with(entries.iter().map(|e| (e.0, e.1, if on_line(e) { e.2 * factor } else { e.2 })));
    case.compare("a scaled line", setting, &answer(&scaled, setting), &[&case.exact[0] * factor]);
}

/// A line is the sum of two, which are heavy and cancel.
fn linearity(case: &Case, setting: Setting, source: &mut Source) {
    let Some(on_line) = line(&case.input, source) else { return };
    let (mut one, mut other) = (case.input.entries.clone(), case.input.entries.clone());
    for (one, other) in one.iter_mut().zip(&mut other).filter(|(entry, _)| on_line(entry)) {
        other.2 = one.2.saturating_sub(Signs::Mixed.near(case.switch, source));
        one.2 -= other.2;
    }
    let sum = [one, other].into_iter().flat_map(|entries| answer(&case.input.with(entries), setting)).sum();
    case.compare("a sum of two lines", setting, &[setting.reduce(sum)], &case.exact);
}

/// A permanent is a count, a count is a hafnian, and a distribution is the MacWilliams transform of its dual's.
fn asking_otherwise(case: &Case, setting: Setting, _: &mut Source) {
    let input = &case.input;
    let asking = |kind| input.clone().asking(kind);
    let is_simple =
        input.entries.is_sorted_by(|a, b| (a.0, a.1) < (b.0, b.1)) && input.entries.iter().all(|e| e.0 < e.1);
    let (other, expected) = match input.kind {
        Kind::Permanent if input.rows == input.columns => (input.bipartite(), case.exact.clone()),
        Kind::Count if is_simple => (asking(Kind::Hafnian), case.exact.clone()),
        // The transform takes cubic time.
        _ if case.exact.len() > 300 => return,
        Kind::Cuts => (asking(Kind::Cycles), dual(case)),
        Kind::Cycles => (asking(Kind::Cuts), dual(case)),
        Kind::Weights => (asking(Kind::DualWeights), dual(case)),
        Kind::DualWeights => (asking(Kind::Weights), dual(case)),
        _ => return,
    };
    case.compare("another question", setting, &answer(&other, setting), &expected);
}

/// The call for a matrix given row by row has its own paths for the smallest.
fn dense_call(case: &Case, setting: Setting, _: &mut Source) {
    let input = &case.input;
    if input.kind == Kind::Permanent && input.rows.min(input.columns) <= 14 {
        let setting = Setting { kernel: setting.kernel, rounding: setting.rounding, ..Setting::PLAIN };
        let found = Setting { seconds: f64::INFINITY, ..setting }
            .with_solver(|solver| solver.permanent_dense(input.rows, input.columns, &input.values()));
        case.compare("the dense call", setting, &[found.unwrap()], &case.exact);
    }
}

/// It gives the same answer, and overflows exactly if that does not fit.
fn heap_free_tier(case: &Case, _: Setting, _: &mut Source) {
    let input = &case.input;
    if input.kind == Kind::Permanent && input.rows.min(input.columns) <= 9 {
        let found = fixed::permanent(input.rows, input.columns, &input.values()).map_err(|error| error.kind());
        assert_eq!(found, i128::try_from(&case.exact[0]).map_err(|_| ErrorKind::Overflow), "{case:?}");
    }
    if matches!(input.kind, Kind::Weights | Kind::DualWeights) && input.columns <= fixed::Graph::MAX_EDGES {
        heap_free_transform(case);
    }
    if !input.is_graph() || input.entries.iter().any(|entry| entry.2 < 0 || entry.0.min(entry.1) >= 10) {
        return;
    }
    let edges = input.entries.iter().flat_map(|&(u, v, weight)| (0..weight).map(move |_| (u, v)));
    let Ok(graph) = fixed::Graph::from_edges(input.rows, edges) else { return };
    let mut counts = [0u128; fixed::Graph::MAX_EDGES + 1];
    let found = match input.kind {
        Kind::Cuts => fixed::cut_weights(&graph, &mut counts).map(|length| counts[..length].to_vec()),
        Kind::Cycles => fixed::cycle_weights(&graph, &mut counts).map(|length| counts[..length].to_vec()),
        // The odd graph has up to four more vertices, and an edge more for each vertex.
        Kind::Count if input.rows <= 12 && graph.edges().len() <= 200 => fixed::count(&graph).map(|count| vec![count]),
        _ => return,
    };
    assert_eq!(found.map_err(|error| error.kind()), narrowed(&case.exact), "{case:?}");
}

fn heap_free_transform(case: &Case) {
    let Ok(counts) = narrowed(&case.exact) else { return };
    let mut found = vec![0; counts.len()];
    let outcome = fixed::macwilliams(&counts, counts.len() - 1, &mut found).map_err(|error| error.kind());
    assert_eq!(outcome.map(|_| found), narrowed(&dual(case)), "{case:?}");
}

fn narrowed(counts: &[BigInt]) -> Result<Vec<u128>, ErrorKind> {
    counts.iter().map(|count| count.try_into().map_err(|_| ErrorKind::Overflow)).collect()
}

/// The MacWilliams transform of the case's distribution.
fn dual(case: &Case) -> Vec<BigInt> {
    let counts: Vec<BigUint> = case.exact.iter().map(|count| count.try_into().unwrap()).collect();
    code::macwilliams(&counts, counts.len() - 1).unwrap().into_iter().map(BigInt::from).collect()
}
