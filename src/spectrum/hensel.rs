//! The roots of a polynomial whose reduction modulo π has its degree, and no multiple root in the residue
//! field. By Hensel's lemma each root there has one above it, and the derivative at that is a unit.

use std::vec::Vec;

use crate::field::{Ball, INFINITY};
use crate::poly::Poly;
use crate::ring::methods::*;
use crate::ring::{Arithmetic, ResidueRoot, Ring};

/// All the roots in the field, if the polynomial is such and the ring's N digits reach their precisions.
pub fn separate_roots<R: Ring>(poly: &Poly<R>) -> Option<Vec<Ball<R>>> {
    let ring = poly.ring();
    let ops = ring.ops();
    let coefficients = poly.coefficients();
    let shift = coefficients.last()?.valuation()?;
    let is_integral = |c: &Ball<R>| c.has_valuation_at_least(shift) && c.bound() > shift;
    if coefficients.len() < 2 || !coefficients.iter().all(is_integral) {
        return None;
    }
    let lift: Vec<_> = coefficients.iter().map(|c| c.scaled(shift)).collect();
    let mut residues = Vec::with_capacity(lift.len() * ops.residue_degree());
    (lift.iter()).for_each(|c| ops.digits(c, 1, &mut |coordinate| residues.push(coordinate)));
    let found = ops.describe().residue_field().roots(&residues);
    let root = |residue: ResidueRoot| {
        let root = (residue.multiplicity == 1)
            .then(|| refine(ops, &lift, ops.assemble_slice(&residue.coordinates)))?;
        // An error in coefficient k moves the root by as much as it moves the value there.
        let valuation = i64::from(ops.valuation(&root));
        let errors = (0..)
            .zip(coefficients)
            .map(|(k, c)| c.bound() - shift + k * valuation);
        let precision = errors.fold(INFINITY, i64::min);
        (precision <= ops.precision().into())
            .then(|| Ball::inexact(ring, root, 0, precision).ok())?
    };
    found.into_iter().map(root).collect()
}

/// Newton's iteration from a simple root modulo π.
fn refine<A: Arithmetic>(ops: &A, coefficients: &[A::Raw], mut root: A::Raw) -> A::Raw {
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
        let [mut value, slope] =
            [coefficients, &derivative].map(|poly| ops.dot(poly.iter().zip(&powers)));
        let right = ops.valuation(&value);
        ops.mul_assign(&mut value, &ops.invert(&slope));
        ops.sub_assign(&mut root, &value);
        if 2 * right >= ops.precision() {
            return root;
        }
    }
}
