//! The roots of an integral polynomial whose reduction modulo π has its degree. By Hensel's lemma each
//! simple root of that has one above it, and the derivative there is a unit.

use std::vec::Vec;

use crate::field::{Ball, INFINITY};
use crate::poly::Poly;
use crate::ring::methods::*;
use crate::ring::{Arithmetic, Raw, ResidueRoot, Ring};

/// Such a polynomial, divided by the power of π in its leading coefficient.
pub struct Hensel<'a, R: Ring> {
    poly: &'a Poly<R>,
    shift: i64,
    lift: Vec<Raw<R>>,
}

impl<'a, R: Ring> Hensel<'a, R> {
    pub fn new(poly: &'a Poly<R>) -> Option<Self> {
        let coefficients = poly.coefficients();
        let shift = coefficients.last()?.valuation()?;
        let is_integral = |c: &Ball<R>| c.has_valuation_at_least(shift) && c.bound() > shift;
        (coefficients.len() >= 2 && coefficients.iter().all(is_integral)).then(|| Self {
            poly,
            shift,
            lift: coefficients.iter().map(|c| c.scaled(shift)).collect(),
        })
    }

    /// All the roots in the field, if those in the residue field are simple and `root` gives them.
    pub fn roots(&self) -> Option<Vec<Ball<R>>> {
        let ops = self.poly.ring().ops();
        let mut residues = Vec::with_capacity(self.lift.len() * ops.residue_degree());
        for c in &self.lift {
            ops.digits(c, 1, &mut |coordinate| residues.push(coordinate));
        }
        let found = ops.describe().residue_field().roots(&residues);
        let is_separate = found.iter().all(|residue| residue.multiplicity == 1);
        let root = |residue: ResidueRoot| self.root(ops.assemble_slice(&residue.coordinates));
        is_separate.then(|| found.into_iter().map(root).collect())?
    }

    /// The root above a simple one modulo π, if the ring's N digits reach its precision.
    pub fn root(&self, residue: Raw<R>) -> Option<Ball<R>> {
        let ring = self.poly.ring();
        let root = refine(ring.ops(), &self.lift, residue);
        // An error in coefficient k moves the root by as much as it moves the value there.
        let valuation = i64::from(ring.ops().valuation(&root));
        let errors = (0..)
            .zip(self.poly.coefficients())
            .map(|(k, c)| c.bound() - self.shift + k * valuation);
        let precision = errors.fold(INFINITY, i64::min);
        (precision <= ring.precision().into())
            .then(|| Ball::inexact(ring, root, 0, precision).ok())?
    }
}

/// Newton's iteration, from a start that is nearer to one root than the other roots are. The ring has more
/// than three times the digits that π takes from the derivative there, and the root lacks those.
pub fn refine<A: Arithmetic>(ops: &A, coefficients: &[A::Raw], mut root: A::Raw) -> A::Raw {
    // Two dot products with the powers of the root take half the reductions of Horner's rule.
    let powers_of = |root: &A::Raw| {
        core::iter::successors(Some(ops.one()), |power| Some(ops.mul(power, root)))
            .take(coefficients.len())
            .collect::<Vec<_>>()
    };
    let derivative: Vec<_> = (1..)
        .zip(&coefficients[1..])
        .map(|(k, c)| ops.mul(c, &ops.natural(k)))
        .collect();
    loop {
        let powers = powers_of(&root);
        let [value, slope] =
            [coefficients, &derivative].map(|poly| ops.dot(poly.iter().zip(&powers)));
        let [right, gap] = [&value, &slope].map(|x| ops.valuation(x));
        if right == ops.precision() {
            return root;
        }
        let [value, slope] = [value, slope].map(|x| match gap {
            0 => x,
            _ => ops.shift_down(&x, gap),
        });
        ops.sub_assign(&mut root, &ops.mul(&value, &ops.invert(&slope)));
        if 2 * (right - gap) >= ops.precision() {
            return root;
        }
    }
}
