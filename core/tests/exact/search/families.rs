//! Inputs that press on the bounds of the arithmetic. Each family says what it puts beside a switch.

use permatch::Method::{
    self, Auto, Complement, Cutspace, CutspaceBasic, Enumerate, Frontier, Hafnian, Planar, Sieve, Twins,
};

use super::definition::primes_below;
use super::input::{Input, Kind};
use super::source::{Signs, Source, Switch};

pub struct Family {
    pub name: &'static str,
    /// The exponents of the powers of two that matter to it.
    pub switches: &'static [u32],
    /// Those that can take its inputs in milliseconds.
    pub methods: &'static [Method],
    pub draw: fn(Switch, &mut Source) -> Input,
}

pub const ALL: [&Family; 22] = [
    &TINY,
    &FULL_COLUMNS,
    &HEAVY_COLUMNS,
    &HEAVY_DIAGONAL,
    &BYTE_COLUMNS,
    &WIDE,
    &REPEATED_LINES,
    &NEARLY_CONSTANT,
    &PRODUCTS,
    &DENSE,
    &MULTIGRAPHS,
    &STRIPS,
    &BOARDS,
    &WIDE_BOARDS,
    &VANISHING,
    &TWINS,
    &HEAVY_CUTS,
    &DENSE_CUTS,
    &SPARSE_CUTS,
    &LONG_CUTS,
    &HUBS,
    &CODES,
];

/// Where a number stops fitting its place:
///
/// | bits | place |
/// |---|---|
/// | 7, 15 | a column sum in a byte or in a 16-bit lane |
/// | 27, 28 | a residue of least magnitude, and a modulus, in integer lanes |
/// | 30, 31, 32 | the growth of a digit between carries, a signed digit, and half a word |
/// | 49, 50, 51, 53 | a limb of a wide entry, a factor or modulus in real lanes, an entry there, and a double |
/// | 60, 62, 63 | an entry of a tiny permanent, a prime of a sweep, and a word |
const WIDTHS: &[u32] = &[7, 15, 27, 28, 30, 31, 32, 49, 50, 51, 53, 60, 62, 63];

/// Every entry. Glynn's sum passes 64 and 128 bits at one of these widths for each order from 2 to 6.
pub const TINY: Family = Family {
    name: "tiny",
    switches: &[8, 10, 13, 19, 23, 29, 30, 31, 32, 40, 41, 59, 60, 62, 63],
    methods: &[Auto, Sieve, Hafnian, Twins],
    draw: |switch, source| {
        // Mostly the order at which the sum has just that many bits.
        let any = source.between(1, 7);
        let [narrow, wide] = [64, 128].map(|bits| (bits / (switch.bits as usize + 2)).clamp(2, 7));
        let (rows, signs) = (source.pick(&[narrow, wide, any]), Signs::any(source));
        Input::matrix(rows, rows + usize::from(source.one_in(5)), |_, _| signs.near(switch, source))
    },
};

/// The sum of the magnitudes in each column, or the product of a few such sums.
pub const FULL_COLUMNS: Family = Family {
    name: "full columns",
    switches: &[7, 15, 31, 32, 49, 50, 51, 53, 63],
    methods: &[Auto, Sieve, Frontier, Twins],
    draw: |switch, source| {
        let (order, signs) = (source.between(7, 10), Signs::any(source));
        let weight = switch.root(source.pick(&[1, 1, 2, 3, 4]));
        let mut values = Vec::new();
        for _ in 0..order {
            let mut marks: Vec<u64> = (1..order).map(|_| source.up_to(weight)).chain([0, weight]).collect();
            marks.sort_unstable();
            values.extend(marks.windows(2).map(|pair| signs.give(pair[1] - pair[0], source)));
        }
        Input::matrix(order, order, |i, j| values[j * order + i])
    },
};

/// The last entries of a few columns. A piece fixes the signs of the last rows, so that there the heavy entries may run
/// far past any bound before they cancel. The rest is mostly wide too, or a sum in residues would be the quicker.
pub const HEAVY_COLUMNS: Family = Family {
    name: "heavy columns",
    switches: &[15, 50, 51, 53, 63],
    methods: &[Sieve],
    draw: |switch, source| {
        let (order, signs) = (16, Signs::any(source));
        let (heavy, rest) = (source.between(1, 4), 1 << (switch.bits - source.pick(&[5, 5, 5, 12])));
        // One bound takes the entries' bits together, so they do not always fill the width.
        let slack = source.up_to(switch.nearest() / 5);
        let level = if switch.above { switch.nearest() + slack } else { switch.nearest() - slack };
        // Ten can cancel, and with the same sign along a row they do so in all columns at once.
        let rows: Vec<Signs> = (0..10).map(|_| signs.settled(source)).collect();
        Input::matrix(order, order, |i, j| match rows.get(order - 1 - i) {
            Some(sign) if j * 7 % order < heavy => sign.give(level - source.up_to(999), source),
            _ => signs.give(source.up_to(rest), source),
        })
    },
};

/// The diagonal. All of Glynn's terms then have one sign and nearly the largest magnitude, so that sums whose carries
/// are put off grow as fast as they can.
pub const HEAVY_DIAGONAL: Family = Family {
    name: "heavy diagonal",
    switches: &[15, 25, 49, 50, 63],
    methods: &[Sieve],
    draw: |switch, source| {
        let (order, signs) = (source.between(14, 16), Signs::any(source));
        // Each column has one more entry, of 1.
        Input::matrix(order, order, |i, j| match (j + order - i) % order {
            0 => signs.give(switch.near(source) - 1, source),
            offset => (offset == 1).into(),
        })
    },
};

/// The weight of a few columns in a matrix of small entries, large enough for the sieve to beat Glynn's sum.
pub const BYTE_COLUMNS: Family = Family {
    name: "byte columns",
    switches: &[7],
    methods: &[Auto, Sieve],
    draw: |switch, source| {
        let (order, signs, sparsity) = (source.between(18, 23), Signs::any(source), source.between(2, 3) as u64);
        let (rows, full) = (order - usize::from(source.one_in(4)), source.between(1, 3));
        let mut magnitudes: Vec<u64> = (0..rows * order).map(|_| source.one_in(sparsity).into()).collect();
        for column in magnitudes.chunks_mut(rows).take(full) {
            let spread = source.pick(&[1, 2, rows]);
            // A wide matrix is padded with a row of ones.
            for _ in column.iter().sum::<u64>() + (order - rows) as u64..switch.nearest() {
                column[source.between(1, spread) * 7 % rows] += 1;
            }
        }
        Input::matrix(rows, order, |i, j| signs.give(magnitudes[j * rows + i], source))
    },
};

/// The entries of a matrix with few rows and up to just over 64 columns, which is summed in residues.
pub const WIDE: Family = Family {
    name: "wide",
    switches: WIDTHS,
    methods: &[Auto, Sieve, Frontier],
    draw: |switch, source| {
        let (rows, signs) = (source.between(1, 7), Signs::any(source));
        let columns = source.pick(&[rows + 1, rows + 3, 12, 63, 64, 65]);
        Input::matrix(rows, columns, |_, _| signs.near(switch, source))
    },
};

/// The product of a few column sums in a matrix with two or three kinds of row.
pub const REPEATED_LINES: Family = Family {
    name: "repeated lines",
    switches: &[27, 28, 32, 62, 63],
    methods: &[Auto, Twins],
    draw: |switch, source| {
        let (order, kinds, signs) = (source.pick(&[8, 12, 18, 24]), source.between(2, 3), Signs::any(source));
        let (weight, period) = (switch.root(source.pick(&[1, 2, 3])), source.pick(&[2, order / 2, order]));
        let magnitude = (weight / order as u64 + u64::from(switch.above)).max(2);
        let values: Vec<i64> = (0..kinds * period).map(|_| signs.give(magnitude - source.up_to(1), source)).collect();
        Input::matrix(order - source.pick(&[0, 0, 2]), order, |i, j| values[i % kinds * period + j % period])
    },
};

/// The common entry of a matrix or graph, and its differences from the few others.
pub const NEARLY_CONSTANT: Family = Family {
    name: "nearly constant",
    switches: &[1, 31, 32, 62, 63],
    methods: &[Auto, Complement],
    draw: |switch, source| {
        let (order, common) = (2 * source.between(3, 7), Signs::Mixed.near(switch, source));
        let (is_graph, extra) = (source.one_in(2), source.pick(&[0, 0, 3]));
        let value = |_, _| match source.up_to(15) {
            0 => 0,
            1 => Signs::Mixed.near(switch, source),
            _ => common,
        };
        if is_graph { Input::graph(order, value) } else { Input::matrix(order - extra, order, value) }
    },
};

/// The result, which is within 1 of what a Chinese remainder join can hold: a product of the first primes below the
/// switch, perhaps times 2^64, perhaps halved for a sign. Above the switch, its power stands for each prime. The input
/// is a cycle, so its two perfect matchings add up to the result, and every bound on that is tight.
pub const PRODUCTS: Family = Family {
    name: "products",
    switches: &[16, 28, 32, 50, 62, 63],
    methods: &[Auto, Sieve, Frontier, Planar, Hafnian, Twins],
    draw: |switch, source| {
        let count = source.pick(&[1, 2, 2, 3, 4, 5]);
        let mut factors: Vec<u64> = match switch.above {
            true => vec![switch.nearest(); count],
            false => primes_below(switch.nearest()).take(count).collect(),
        };
        if source.one_in(2) {
            factors[0] = (factors[0] + source.up_to(1)) / 2;
        }
        factors.extend(if source.one_in(3) { [1 << 32; 2].as_slice() } else { &[1] });
        let (order, signs) = (factors.len(), source.pick(&[Signs::Plus, Signs::Mixed]));
        // Further columns cancel in pairs. So many of them take the sieve to its residues.
        let columns = source.pick(&[order, order, order + 64]);
        let input = Input::matrix(order, columns, |i, j| match j {
            _ if j >= order => i64::from(i == 0) * [1, -1][j % 2],
            _ if j == i => signs.give(factors[i], source),
            _ if j == (i + 1) % order => signs.give(1, source),
            _ => 0,
        });
        if columns == order && source.one_in(2) { input.bipartite() } else { input }
    },
};

/// All weights of a dense graph, or those of one vertex, or those of one perfect matching.
pub const DENSE: Family = Family {
    name: "dense",
    switches: WIDTHS,
    methods: &[Auto, Hafnian, Frontier],
    draw: |switch, source| {
        let (vertices, signs, heavy) = (2 * source.between(2, 7), Signs::any(source), source.up_to(3));
        Input::graph(vertices, |u, v| match heavy {
            0 if u > 0 => source.light(),
            1 if u ^ 1 != v => signs.give(1, source),
            _ => signs.near(switch, source),
        })
    },
};

/// The weights of a small graph with loops and parallel edges, whose sums may cancel or pass 64 bits. Cut spaces take
/// the light ones.
pub const MULTIGRAPHS: Family = Family {
    name: "multigraphs",
    switches: &[1, 2, 3, 31, 62, 63],
    methods: &[Auto, Cutspace, CutspaceBasic, Frontier, Planar, Hafnian, Twins],
    draw: |switch, source| {
        let (vertices, signs) = (2 * source.between(1, 5), if switch.bits < 8 { Signs::Plus } else { Signs::Mixed });
        let edges = (0..source.between(vertices, 3 * vertices)).map(|edge| {
            let (u, v) = (edge % vertices, source.between(0, vertices - 1));
            (u, if edge < vertices { u ^ 1 } else { v }, signs.near(switch, source))
        });
        Input::graph(vertices, |_, _| 0).with(edges)
    },
};

/// A grid with some diagonals, which is planar. All its weights are near the switch, or those of one perfect matching.
fn grid(width: usize, length: usize, switch: Switch, source: &mut Source) -> Input {
    let (signs, all_heavy, diagonals) = (Signs::any(source), source.one_in(2), source.one_in(2));
    Input::graph(width * length, |u, v| {
        let inside = v % width > 0;
        match v - u {
            step if step == width && (u / width).is_multiple_of(2) => signs.near(switch, source),
            step if step == width || inside && (step == 1 || step == width + 1 && diagonals && source.one_in(2)) => {
                signs.give(if all_heavy { switch.near(source) } else { 1 }, source)
            }
            _ => 0,
        }
    })
}

/// The weights of a narrow grid of up to just over 64 vertices, or at the least widths its count.
pub const STRIPS: Family = Family {
    name: "strips",
    switches: &[1, 2, 7, 15, 27, 28, 30, 31, 32, 50, 62, 63],
    methods: &[Auto, Frontier, Planar],
    draw: |switch, source| {
        let (width, length) = source.pick(&[(2, 2), (2, 4), (3, 6), (2, 32), (4, 16), (3, 22), (5, 10)]);
        grid(width, length, switch, source)
    },
};

/// The weights of a grid so large that a sweep in many pieces is one in residues.
pub const BOARDS: Family = Family {
    name: "boards",
    switches: &[2, 31, 62],
    methods: &[Frontier, Planar],
    draw: |switch, source| grid(source.between(9, 10), 12, switch, source),
};

/// The weights of a grid whose fronts are wider than the panel that is eliminated at once.
pub const WIDE_BOARDS: Family = Family {
    name: "wide boards",
    switches: &[1],
    methods: &[Planar],
    draw: |switch, source| grid(source.between(36, 38), 36, switch, source),
};

/// Weights that are the first primes below the switch, so that pivots vanish modulo some primes and not others.
pub const VANISHING: Family = Family {
    name: "vanishing",
    switches: &[28, 50, 63],
    methods: &[Auto, Planar, Frontier, Hafnian],
    draw: |switch, source| {
        let primes: Vec<u64> = primes_below(1 << switch.bits).take(source.pick(&[1, 2, 9])).collect();
        // Edges that hang from two hubs have no other pivot to take.
        let mut input = match source.one_in(2) {
            true => Input::graph(80, |u, v| (u ^ 1 == v || u == v % 2).into()),
            false => grid(source.between(2, 4), 4, Switch { bits: 1, ..switch }, source),
        };
        for entry in &mut input.entries {
            entry.2 = if source.one_in(4) || entry.0 < 2 { entry.2 } else { source.pick(&primes) as i64 };
        }
        input
    },
};

/// The weights of a graph with a few kinds of vertex.
pub const TWINS: Family = Family {
    name: "twins",
    switches: &[1, 27, 28, 32, 53, 62, 63],
    methods: &[Auto, Twins],
    draw: |switch, source| {
        let (vertices, kinds, signs) = (source.pick(&[6, 12, 16, 30]), source.between(1, 3), Signs::any(source));
        let weights: Vec<i64> = (0..kinds * kinds).map(|_| signs.near(switch, source)).collect();
        Input::graph(vertices, |u, v| weights[(u % kinds).min(v % kinds) * kinds + (u % kinds).max(v % kinds)])
    },
};

/// A complete graph, or a complete bipartite one, whose weights add up to the number nearest the switch.
fn sharing(vertices: usize, switch: Switch, source: &mut Source) -> Input {
    let bipartite = source.one_in(2);
    let mut input = Input::graph(vertices, |u, v| (!bipartite || (u + v) % 2 == 1).into());
    let mut rest = switch.nearest().saturating_sub(input.entries.len() as u64);
    for (left, entry) in input.entries.iter_mut().enumerate().rev() {
        let share = if left == 0 { rest } else { source.up_to(2 * rest / (left as u64 + 1)) };
        (entry.2, rest) = (1 + share as i64, rest - share);
    }
    let kinds = [Kind::Cuts, Kind::Partitions, Kind::Cycles];
    input.asking(source.pick(&kinds[..if switch.bits > 8 { 2 } else { 3 }]))
}

/// The sum of the weights of a small graph, and so the degree of every polynomial.
pub const HEAVY_CUTS: Family = Family {
    name: "heavy cuts",
    switches: &[6, 7, 8, 12],
    methods: &[Cutspace, CutspaceBasic, Frontier],
    draw: |switch, source| sharing(source.between(4, 9), switch, source),
};

/// The sum of the weights of a graph with so many cuts that they are tallied, by keys of 8 or 16 bits.
pub const DENSE_CUTS: Family = Family {
    name: "dense cuts",
    switches: &[7, 8, 9],
    methods: &[Cutspace, CutspaceBasic],
    draw: |switch, source| sharing(source.between(16, 20), switch, source),
};

/// The degree of a sparse graph, which the class split suits. Many vertices lie outside its cover, and each
/// kind of them widens the keys, up to 32 bits.
pub const SPARSE_CUTS: Family = Family {
    name: "sparse cuts",
    switches: &[2, 3],
    methods: &[Cutspace, CutspaceBasic],
    draw: |switch, source| {
        let degree = switch.nearest() as usize;
        let (side, bipartite) = if degree > 4 { (22, true) } else { (source.between(17, 21), source.one_in(2)) };
        let kind = source.pick(&[Kind::Cuts, Kind::Cuts, Kind::Cycles, Kind::Count]);
        let mut edges = Vec::new();
        for _ in 0..degree {
            let (order, others) = (source.permutation(if bipartite { side } else { 2 * side - 8 }), side..);
            edges.extend(match bipartite {
                true => order.iter().zip(others).map(|(&u, v)| (u, v, 1)).collect::<Vec<_>>(),
                false => order.chunks(2).map(|pair| (pair[0], pair[1], 1)).collect(),
            });
        }
        Input::graph(if bipartite { 2 * side } else { 2 * side - 8 }, |_, _| 0).with(edges).asking(kind)
    },
};

/// The weights of a long, thin graph, whose distribution a sweep with little memory interpolates from values at points.
pub const LONG_CUTS: Family = Family {
    name: "long cuts",
    switches: &[1],
    methods: &[Frontier],
    draw: |switch, source| {
        let (width, length) = (source.between(7, 8), source.between(9, 11));
        let is_edge = |u: usize, v: usize| v - u == width || v - u == 1 && !v.is_multiple_of(width);
        let weight = |u, v| if is_edge(u, v) { 1 + source.up_to(switch.nearest() - 1) as i64 } else { 0 };
        Input::graph(width * length, weight).asking(Kind::Cuts)
    },
};

/// The number of vertices, all but a few of them independent: 2^32, 2^64 or 2^128 cuts in all, or a few powers of two
/// more, so that single counts pass those widths too.
pub const HUBS: Family = Family {
    name: "hubs",
    switches: &[5, 6, 7],
    methods: &[Auto, Cutspace, Frontier],
    draw: |switch, source| {
        let vertices =
            (switch.nearest() + if switch.above { source.pick(&[1, 2, 6]) } else { source.up_to(1) }) as usize;
        let (hubs, kind) =
            (source.between(2, 4), source.pick(&[Kind::Cuts, Kind::Cuts, Kind::Partitions, Kind::Cycles]));
        Input::graph(vertices, |u, v| (u < hubs && (u == v % hubs || source.one_in(2))).into()).asking(kind)
    },
};

/// The length of a code, which may have the word of all ones, and dependent rows.
pub const CODES: Family = Family {
    name: "codes",
    switches: &[3, 5, 6, 7, 8, 9, 11],
    methods: &[Auto, Enumerate],
    draw: |switch, source| {
        let length = switch.nearest() as usize + usize::from(switch.above && source.one_in(2));
        let (rows, sparsity, ones) = (source.between(1, 13), source.pick(&[2, 2, 8]), source.one_in(2));
        let kind = if length < 300 && source.one_in(3) { Kind::DualWeights } else { Kind::Weights };
        Input::matrix(rows, length, |i, _| (ones && i == 0 || source.one_in(sparsity)).into()).asking(kind)
    },
};
