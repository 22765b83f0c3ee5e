//! The factors of one lift, in MacLane's tree. A Newton polygon parts the roots of a disc into sides, and the
//! residues of a side part its roots into smaller discs.

use core::cell::Cell;
use std::vec;
use std::vec::Vec;

use super::By;
use super::disc::{Approximate, Disc};
use super::valuation::Value;
use crate::poly::Integral;
use crate::ring::methods::*;
use crate::ring::{Context, Element, Ring};

/// A monic factor of the lift. If it has children, it is their product.
pub struct Node {
    pub factor: Integral,
    /// One that holds its roots.
    pub disc: Disc,
    pub children: Vec<Node>,
    /// Whether the children are sides, from the outside in. Otherwise they are equally far apart.
    pub is_ordered: bool,
}

impl Node {
    /// That of its leaves.
    pub fn product(&self) -> Integral {
        let products = self.children.iter().map(Self::product);
        products
            .reduce(|a, b| a.times(&b))
            .unwrap_or_else(|| self.factor.clone())
    }
}

pub struct Tree<'a> {
    pub by: By,
    /// Whether to stop at the factors that are coprime modulo π.
    pub is_shallow: bool,
    /// The polynomial of another lift, if that is cheaper than a certificate. What it does not show too is
    /// left in one piece.
    pub witness: &'a dyn Fn() -> Option<Integral>,
    /// Whether more working digits may give more children.
    pub is_starved: Cell<bool>,
}

/// The end of a side that is further in, and its slope.
#[derive(Clone, Copy)]
struct Side {
    power: usize,
    slope: Value,
}

fn leaf(factor: Approximate, disc: Disc) -> Node {
    Node {
        factor: factor.poly,
        disc,
        children: Vec::new(),
        is_ordered: false,
    }
}

/// The sides of a monic polynomial from the outside in, as far as heights below `digits` show them.
fn sides(heights: &[Value], digits: i64) -> Vec<Side> {
    let height = |power: usize| heights[power].min(digits.into());
    let mut sides = Vec::new();
    let mut vertex = heights.len() - 1;
    loop {
        let slope = |power: usize| (height(power) - height(vertex)) / (vertex - power) as i64;
        match (0..vertex).min_by_key(|&power| slope(power)) {
            Some(power) if height(power) < digits.into() => {
                sides.push(Side {
                    power,
                    slope: slope(power),
                });
                vertex = power;
            }
            _ => return sides,
        }
    }
}

impl Tree<'_> {
    /// The polynomial is monic, and not constant.
    pub fn grow(&self, poly: Integral) -> Node {
        let ring = poly.ring();
        let digits = ring.precision().into();
        self.of_disc(Approximate { poly, digits }, Disc::everything(ring))
    }

    fn starved(&self, factor: Approximate, disc: Disc) -> Node {
        self.is_starved.set(true);
        leaf(factor, disc)
    }

    /// Whether the witness has `power` times the key's degree roots at which the key passes a value.
    fn is_shared(&self, disc: &Disc, power: usize, passed: Value) -> bool {
        let Some(witness) = (passed > 0.into()).then(self.witness).flatten() else {
            return true;
        };
        let heights = disc.heights(&witness);
        let weight = |power: &usize| heights[*power] + passed * *power as i64;
        let least = (0..heights.len()).min_by_key(weight).unwrap_or(0);
        least == power || heights[least] >= i64::from(disc.key.ring().precision()).into()
    }

    fn of_disc(&self, mut factor: Approximate, mut disc: Disc) -> Node {
        // The roots may stay together through many discs.
        loop {
            let power = factor.poly.degree() / disc.key.degree();
            if power == 1 || self.is_shallow && !disc.key.is_variable() {
                return leaf(factor, disc);
            }
            let mut sides = sides(&disc.heights(&factor.poly), factor.digits);
            sides.retain(|side| !self.is_shallow || side.slope == 0.into());
            let slope = match sides[..] {
                [] if self.is_shallow => return leaf(factor, disc),
                [] => return self.starved(factor, disc),
                [Side { power: 0, slope }] => slope,
                _ => return self.of_sides(factor, disc, &sides),
            };
            if self.by == By::Slope {
                return leaf(factor, disc);
            }
            let residues = disc.residue_factors(&factor.poly, slope);
            let inner = residues.iter().map(|residue| disc.inner(slope, residue));
            let Some(mut inner) = inner.collect::<Option<Vec<_>>>() else {
                return self.starved(factor, disc);
            };
            if let [(only, passed)] = &mut inner[..] {
                if !self.is_shared(only, residues[0].multiplicity, *passed) {
                    return leaf(factor, disc);
                }
                disc = centred(only, &factor.poly, *passed);
                continue;
            }
            let whole = factor.poly.clone();
            let mut children = Vec::new();
            let mut rest_is_last = true;
            for (index, ((inner, passed), residue)) in inner.into_iter().zip(&residues).enumerate()
            {
                if !self.is_shared(&inner, residue.multiplicity, passed) {
                    rest_is_last = false;
                } else if index + 1 == residues.len() && rest_is_last {
                    children.push(self.of_disc(factor.clone(), inner));
                } else if let Some(child) = inner.extract(&mut factor, residue.multiplicity) {
                    children.push(self.of_disc(child, inner));
                } else {
                    self.is_starved.set(true);
                    rest_is_last = false;
                }
            }
            children.extend((!rest_is_last).then(|| leaf(factor, disc.clone())));
            return parent(whole, disc, children, false);
        }
    }

    /// There is a vertex between the two ends.
    fn of_sides(&self, mut factor: Approximate, disc: Disc, sides: &[Side]) -> Node {
        let whole = factor.poly.clone();
        let mut children = Vec::new();
        // Whether `factor` starts with sides that could not be parted from those after them.
        let mut is_joined = false;
        for (index, side) in sides.iter().enumerate().filter(|(_, side)| side.power > 0) {
            // Either neighbour may be made of one lift's random digits.
            let next = sides.get(index + 1).map_or(side.slope, |next| next.slope);
            let just_below = next - Value::new(1, (2 * whole.degree() as i64).pow(2));
            let tests = [
                side.slope,
                (side.slope + next) / 2,
                just_below.max(side.slope),
            ];
            if !tests
                .into_iter()
                .any(|passed| self.is_shared(&disc, side.power, passed))
            {
                is_joined = true;
                continue;
            }
            let Some(inner) = disc.extract(&mut factor, side.power) else {
                self.is_starved.set(true);
                is_joined = true;
                break;
            };
            let outer = core::mem::replace(&mut factor, inner);
            children.push(self.of_piece(outer, &disc, core::mem::take(&mut is_joined)));
        }
        children.push(self.of_piece(factor, &disc, is_joined));
        parent(whole, disc, children, true)
    }

    fn of_piece(&self, piece: Approximate, disc: &Disc, is_joined: bool) -> Node {
        match is_joined {
            true => leaf(piece, disc.clone()),
            false => self.of_disc(piece, disc.clone()),
        }
    }
}

fn parent(factor: Integral, disc: Disc, mut children: Vec<Node>, is_ordered: bool) -> Node {
    if children.len() == 1 {
        children = vec![];
    }
    Node {
        factor,
        disc,
        children,
        is_ordered,
    }
}

/// The disc with the key whose power agrees with the factor in its second digit, if that key is in it. This
/// skips the digits that all the roots share.
fn centred(disc: &Disc, factor: &Integral, passed: Value) -> Disc {
    let power = factor.degree() / disc.key.degree();
    let step = || {
        let ring = factor.ring();
        let count = ring.integer(power as u64);
        let places = count.valuation()?;
        let digit = &disc.digits_of(factor, power - 1)[power - 1];
        let is_inside =
            digit.valuation() >= places && disc.chain.value(digit) - i64::from(places) > passed;
        let unit = Element::new(ring, ring.ops().shift_down(&count.raw, places));
        let inverse = Integral::constant(unit.inverse().ok()?);
        is_inside.then(|| digit.shifted(-i64::from(places)).times(&inverse))
    };
    match (power > 1).then(step).flatten() {
        Some(step) => disc.with_key(disc.key.plus(&step)),
        None => disc.clone(),
    }
}
