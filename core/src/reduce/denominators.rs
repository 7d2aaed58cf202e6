//! From fractions to short integers. Scaling the edges at a matched vertex by s scales the count by s, and scaling all
//! edges by s scales it by s^k, for matchings of k edges. So denominators are cleared, and common factors come out.
//!
//! A vertex is scaled by what its own edges have, and so twins stay twins. A bipartite graph is scaled on one side. In
//! any other, both ends of an edge pay for its denominator, but for what all vertices have in common. All edges are
//! scaled alike where that gives a shorter result, or saves a weight that most pairs share.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use super::complement::majority;
use crate::arith::divisors::{gcd, lcm, pass_nanos, product_nanos};
use crate::arith::{Integer, Modulus};
use crate::context::Context;
use crate::graph::{Adjacency, Components};
use crate::memory::{Charge, Table};
use crate::method::{Goal, MAX_WIDE_BITS};
use crate::product::Product;
use crate::rational::Palette;
use crate::{Edge, Graph, Rational, RationalGraph, Result};

/// To keep a weight that most pairs share, the scale may have this many times the bits, and a word more for each edge of
/// a matching.
const SHARED_WEIGHT_GROWTH: u64 = 8;

/// The count of a graph is that of `integers`, times `numerator`, over `denominator`.
pub(crate) struct Cleared {
    pub integers: RationalGraph,
    pub numerator: BigInt,
    pub denominator: BigInt,
}

/// For a graph without loops or parallel edges, and a goal with one number. Under a modulus, all is only congruent.
pub(crate) fn without_denominators(
    goal: Goal,
    graph: &Graph,
    palette: &Palette,
    modulus: Option<u64>,
    cx: &mut Context,
) -> Result<Cleared> {
    // A residue takes a word, so clearing is of use only where it may leave less, as it does of halves.
    if let Some(modulus) = modulus
        && !is_short(graph, palette, cx)?
    {
        let integers = palette.residues(graph, Modulus::new(modulus), cx)?.into();
        return Ok(Cleared { integers, numerator: BigInt::one(), denominator: BigInt::one() });
    }
    let mut clearing = Clearing::new(goal, graph, modulus, cx)?;
    let mut each = Numbers::new(cx)?;
    for vertex in 0..graph.vertex_count() {
        let mut denominators = clearing.adjacency.links(vertex).iter().map(|link| graph.edges()[link.edge as usize]);
        each.push(
            denominators.try_fold(BigUint::one(), |all, edge| lcm(&all, &denominator(&edge, palette), cx))?.into(),
        )?;
    }
    let (all, is_uniform) = clearing.choose(&mut each.list, cx)?;
    clearing.scale(&all, &each.list, palette, cx)?;
    drop(each);
    match clearing.sides.take().filter(|_| !is_uniform) {
        None => clearing.extract_from_all(cx)?,
        Some(sides) => clearing.extract_by_side(&sides, cx)?,
    }
    clearing.finish(cx)
}

/// Whether each numerator fits a word, and so does the common denominator of all.
fn is_short(graph: &Graph, palette: &Palette, cx: &mut Context) -> Result<bool> {
    let mut all = BigUint::one();
    for value in graph.edges().iter().filter_map(|edge| palette.get(edge.weight)) {
        all = lcm(&all, value.denominator(), cx)?;
        if value.numerator().bits().max(all.bits()) > 64 {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Refuses a factor of a result that is too long to be worked with.
pub(crate) fn check_factor(bits: u64) -> Result<()> {
    if bits > MAX_WIDE_BITS {
        return Err(error!(
            Limit,
            "the denominators or common factors of the weights multiply to over the limit of {MAX_WIDE_BITS} bits"
        ));
    }
    Ok(())
}

fn denominator(edge: &Edge, palette: &Palette) -> BigUint {
    palette.get(edge.weight).map_or_else(BigUint::one, |value| value.denominator().clone())
}

/// Big integers, charged as they come.
struct Numbers {
    list: Vec<BigInt>,
    bytes: usize,
    charge: Charge,
}

impl Numbers {
    fn new(cx: &Context) -> Result<Self> {
        Ok(Self { list: Vec::new(), bytes: 0, charge: cx.budget.charge(0)? })
    }

    fn push(&mut self, number: BigInt) -> Result<()> {
        // The vector may have doubled.
        self.bytes += 3 * size_of::<BigInt>() + (number.bits() / 8) as usize;
        self.charge.resize(self.bytes)?;
        self.list.try_reserve(1)?;
        self.list.push(number);
        Ok(())
    }
}

struct Clearing<'a> {
    graph: &'a Graph,
    adjacency: Adjacency,
    /// The side of each vertex, if the graph is bipartite.
    sides: Option<Table<bool>>,
    /// Whether the vertices of side `true` are matched too, and so may be scaled.
    is_square: bool,
    /// The edges of a matching.
    size: u64,
    modulus: Option<u64>,
    weights: Numbers,
    numerator: Product,
    denominator: Product,
}

impl<'a> Clearing<'a> {
    fn new(goal: Goal, graph: &'a Graph, modulus: Option<u64>, cx: &mut Context) -> Result<Self> {
        let vertices = graph.vertex_count() as u32;
        let (sides, size) = match goal {
            Goal::Injections { rows } => (Some(Table::collect((0..vertices).map(|v| v >= rows), &cx.budget)?), rows),
            _ => {
                debug_assert!(goal == Goal::Matchings);
                let components = Components::new(graph, &cx.budget)?;
                (components.is_bipartite().then_some(components.side), vertices / 2)
            }
        };
        Ok(Self {
            graph,
            adjacency: Adjacency::new(graph, &cx.budget)?,
            sides,
            is_square: goal == Goal::Matchings,
            size: size.into(),
            weights: Numbers::new(cx)?,
            modulus,
            numerator: Product::new(modulus),
            denominator: Product::new(modulus),
        })
    }

    /// Turns the common denominator at each vertex into its scale. Returns the scale of all edges, and whether it is
    /// the only one.
    fn choose(&self, each: &mut [BigInt], cx: &mut Context) -> Result<(BigUint, bool)> {
        let bits = |scale: &BigInt| scale.bits() - 1;
        let (side, common, by_vertex) = match &self.sides {
            Some(sides) => {
                let on = |side| each.iter().zip(sides.iter()).filter(|pair| *pair.1 == side).map(|p| bits(p.0)).sum();
                let (rows, columns): (u64, u64) = (on(false), on(true));
                let side = self.is_square && columns < rows;
                (Some((sides, side)), BigUint::one(), if side { columns } else { rows })
            }
            None => {
                let common = each.iter().try_fold(BigUint::ZERO, |common, own| gcd(&common, own.magnitude(), cx))?;
                let shared = common.bits() - 1;
                (None, common, self.size * shared + each.iter().map(|own| bits(own) - shared).sum::<u64>())
            }
        };
        if let Some(all) = self.uniform(each, by_vertex, cx)? {
            each.fill(BigInt::one());
            return Ok((all, true));
        }
        let divisor = BigInt::from(common.clone());
        for (vertex, own) in each.iter_mut().enumerate() {
            cx.tick(product_nanos(own.bits(), common.bits()))?;
            *own =
                if side.is_none_or(|(sides, side)| sides[vertex] == side) { &*own / &divisor } else { BigInt::one() };
        }
        Ok((common, false))
    }

    /// The common denominator of all edges, if that is to be preferred to scales of so many bits together.
    fn uniform(&self, each: &[BigInt], by_vertex: u64, cx: &mut Context) -> Result<Option<BigUint>> {
        let fewest_pairs = self.size * (self.graph.vertex_count() as u64 - self.size);
        let most = match 2 * majority(self.graph.edges()).1 >= fewest_pairs {
            true => SHARED_WEIGHT_GROWTH * by_vertex + 64 * self.size,
            false if self.sides.is_none() => by_vertex,
            false => return Ok(None),
        };
        let mut all = BigUint::one();
        for own in each {
            all = lcm(&all, own.magnitude(), cx)?;
            if self.size * (all.bits() - 1) > most {
                return Ok(None);
            }
        }
        Ok(Some(all))
    }

    /// Makes the weights whole.
    fn scale(&mut self, all: &BigUint, each: &[BigInt], palette: &Palette, cx: &mut Context) -> Result<()> {
        if self.modulus.is_none() {
            check_factor(each.iter().map(|scale| scale.bits() - 1).sum())?;
        }
        self.denominator.times_number(self.power(all, cx)?, cx)?;
        for edge in self.graph.edges() {
            let scale = all * each[edge.u as usize].magnitude() * each[edge.v as usize].magnitude();
            let value = palette.value(edge.weight);
            cx.tick(4 * product_nanos(scale.bits(), value.bits()))?;
            debug_assert!((&scale % value.denominator()).is_zero());
            self.weights.push(value.numerator() * BigInt::from(scale / value.denominator()))?;
        }
        each.iter().try_for_each(|scale| self.denominator.times_number(scale.clone(), cx))
    }

    /// What scaling all edges does to the count.
    fn power(&self, base: &BigUint, cx: &mut Context) -> Result<BigInt> {
        if let Some(modulus) = self.modulus.map(Modulus::new) {
            return Ok(modulus.power(Integer::Long(&base.clone().into()).residue(modulus), self.size).into());
        }
        check_factor((base.bits() - 1).saturating_mul(self.size))?;
        let twos = base.trailing_zeros().unwrap_or(0);
        let (odd, _charge) = (base >> twos, cx.budget.charge_integers(4, base.bits() * self.size)?);
        let mut power = BigUint::one();
        for bit in (0..u64::BITS - self.size.leading_zeros()).rev() {
            cx.tick(product_nanos(power.bits(), power.bits()))?;
            power = if self.size >> bit & 1 == 1 { &power * &power * &odd } else { &power * &power };
        }
        Ok((power << (twos * self.size)).into())
    }

    fn extract_from_all(&mut self, cx: &mut Context) -> Result<()> {
        let common = extract(&mut self.weights.list, 0..self.graph.edges().len(), cx)?;
        self.numerator.times_number(self.power(&common, cx)?, cx)
    }

    fn extract_by_side(&mut self, sides: &[bool], cx: &mut Context) -> Result<()> {
        for side in [false].into_iter().chain(self.is_square.then_some(true)) {
            for vertex in (0..sides.len()).filter(|&vertex| sides[vertex] == side) {
                let edges = self.adjacency.links(vertex).iter().map(|link| link.edge as usize);
                self.numerator.times_number(extract(&mut self.weights.list, edges, cx)?.into(), cx)?;
            }
        }
        Ok(())
    }

    fn finish(self, cx: &mut Context) -> Result<Cleared> {
        let (mut integers, mut charge) = (RationalGraph::new(self.graph.vertex_count())?, cx.budget.charge(0)?);
        for (edge, weight) in self.graph.edges().iter().zip(self.weights.list) {
            cx.tick(4 * pass_nanos(weight.bits()))?;
            integers.add_edge(edge.u as usize, edge.v as usize, Rational::from(weight))?;
            charge.resize(integers.memory())?;
        }
        Ok(Cleared { integers, numerator: self.numerator.number(cx)?, denominator: self.denominator.number(cx)? })
    }
}

/// Divides some of the weights by their greatest common divisor, and returns that.
fn extract(weights: &mut [BigInt], edges: impl Iterator<Item = usize> + Clone, cx: &mut Context) -> Result<BigUint> {
    let mut common = BigUint::ZERO;
    for edge in edges.clone() {
        common = gcd(weights[edge].magnitude(), &common, cx)?;
        if common.is_one() {
            return Ok(common);
        }
    }
    let divisor = BigInt::from(common.clone());
    for edge in edges {
        cx.tick(product_nanos(weights[edge].bits(), common.bits()))?;
        weights[edge] /= &divisor;
    }
    Ok(if common.is_zero() { BigUint::one() } else { common })
}
