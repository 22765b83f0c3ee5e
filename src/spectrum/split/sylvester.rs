//! How errors move an invariant subspace, by Sylvester's equation.
//!
//! Another lift K + E has the basis B + Δ and the restriction A + α, for B = [1; Y] and Δ = [0; δ], exactly when
//! [α; δ] is a fixed linear map of E·(B + Δ) + [0; R] − Δ·α. That map is a short sum of products P·Ξ·Q.

use std::vec;
use std::vec::Vec;

use super::super::factors::precisions::enclose;
use super::blocks::{Blocks, Powers, unimodular_inverse};
use crate::error::{ErrorKind, Result};
use crate::factor::lifted::{AnyElements, Lifted};
use crate::factor::paths::{NEVER, Weight, lesser, relax};
use crate::kernel::Strided;
use crate::matrix::Matrix;
use crate::poly::{Integral, pole};
use crate::ring::{AnyRing, Element, Ring};

/// Valuations, row by row. Those of unknowns and of right-hand sides are d×k, with the pivots first.
pub type Weights = Vec<Weight>;

/// Lowers `target` to the (min, +) product of two matrices. The second has this width.
fn relax_by_product(target: &mut [Weight], left: &[Weight], right: &[Weight], width: usize) {
    for (target, row) in target
        .chunks_mut(width)
        .zip(left.chunks(right.len() / width))
    {
        for (&weight, edges) in row.iter().zip(right.chunks(width)) {
            relax(target, weight, Strided::of(edges));
        }
    }
}

/// Those that reach `known` are lower bounds.
fn weights_of(entries: &[Element<AnyRing>], known: i64, shift: i64) -> Weights {
    let valuation =
        |entry: &Element<AnyRing>| entry.valuation().map_or(known, |v| known.min(v.into()));
    entries
        .iter()
        .map(|entry| (valuation(entry) + shift) as Weight)
        .collect()
}

/// The valuations of the linear map.
pub struct Sylvester {
    /// Each P, and then its Q.
    terms: Vec<[Weights; 2]>,
    /// Whether α also has the pivots' rows of Ξ, which no term holds.
    adds_pivot_rows: bool,
    dimension: usize,
    /// The valuations that reach this are only lower bounds.
    pub digits: i64,
}

/// Matrices of one size, one to a row.
fn stacked(matrices: &[AnyElements]) -> AnyElements {
    let len = matrices[0].as_slice().len();
    Matrix::build(matrices[0].ring, matrices.len(), len, |t, index| {
        matrices[t].as_slice()[index].clone()
    })
}

impl Sylvester {
    /// `None` if the working digits do not show that A and D have no eigenvalue in common.
    ///
    /// Let the smaller of the two be S, with the polynomial c, and the other T. The terms pair S^j with
    /// c(T)⁻¹·Σ c_(i+j+1)·T^i.
    pub fn new(blocks: &Blocks) -> Result<Option<Self>> {
        let ring = blocks.graph.ring;
        let (rest, k) = blocks.graph.shape();
        let quotient = blocks.quotient()?;
        let is_small = k <= rest;
        let (small, large) = if is_small {
            (&blocks.restriction, &quotient)
        } else {
            (&quotient, &blocks.restriction)
        };
        let count = small.nrows();
        let poly = Integral::monic(ring, Lifted::new(small.clone()).coefficients());
        let inverse = match Powers::new(large.clone(), count).evaluate(&poly).inverse() {
            Err(error) if error.kind() == ErrorKind::Undecided => return Ok(None),
            other => other?,
        };
        let pole = pole(inverse.iter());
        let digits = i64::from(ring.precision());
        let known = digits.min(inverse.precision().unwrap_or(0) + pole);
        let inverse = inverse.map_into(ring, |entry| Element::new(ring, entry.scaled(-pole)));
        let mut tails = vec![inverse.clone()];
        let mut powers = vec![Matrix::identity(ring, count)];
        for j in 1..count {
            let multiple = inverse.map_into(ring, |entry| entry * &poly.coefficient(count - j));
            tails.push(large.checked_mul(&tails[j - 1])?.checked_add(&multiple)?);
            powers.push(small.checked_mul(&powers[j - 1])?);
        }
        tails.reverse();

        // [C; 1]·P·[Y, −1] takes Ξ to [α; δ], but for the pivots' rows of Ξ.
        let widened = |middle: &AnyElements| {
            let half = middle.checked_mul(&blocks.graph)?.hstack(&-middle)?;
            blocks.coupling.checked_mul(&half)?.vstack(&half)
        };
        if is_small {
            tails = tails.iter().map(widened).collect::<Result<_>>()?;
            let one = ring.uniformizer().pow(pole as u64);
            (0..k).for_each(|i| tails[0][(i, i)] += &one);
        }
        // In this basis of the powers, no sum has a greater valuation than its terms. So nothing cancels.
        let powers = stacked(&powers);
        let change = powers.eliminated()?.left();
        let powers = change.checked_mul(&powers)?;
        let tails = unimodular_inverse(&change)?
            .transpose()
            .checked_mul(&stacked(&tails))?;
        let term = |(power, tail): (&[Element<AnyRing>], _)| {
            let tail = weights_of(tail, known, -pole);
            if is_small {
                return Ok([tail, weights_of(power, digits, 0)]);
            }
            let power = widened(&Matrix::from_row_slice(ring, rest, rest, power)?)?;
            Ok([weights_of(power.as_slice(), digits, 0), tail])
        };
        Ok(Some(Self {
            terms: powers
                .rows()
                .zip(tails.rows())
                .map(term)
                .collect::<Result<_>>()?,
            adds_pivot_rows: !is_small,
            dimension: k,
            digits: known - pole,
        }))
    }

    /// The largest pole of the map.
    pub fn pole(&self) -> i64 {
        let least = |weights: &Weights| weights.iter().copied().fold(NEVER, lesser);
        -self
            .terms
            .iter()
            .map(|[p, q]| least(p) + least(q))
            .fold(0.0, lesser) as i64
    }

    fn apply(&self, side: &[Weight]) -> Weights {
        let k = self.dimension;
        let mut image = vec![NEVER; side.len()];
        if self.adds_pivot_rows {
            image[..k * k].copy_from_slice(&side[..k * k]);
        }
        for [p, q] in &self.terms {
            let mut half = vec![NEVER; side.len()];
            relax_by_product(&mut half, side, q, k);
            relax_by_product(&mut image, p, &half, k);
        }
        image
    }

    /// Those of [α; δ] to first order. The errors are in the order of the blocks.
    pub fn first_order(&self, blocks: &Blocks, errors: &[Weight]) -> Weights {
        let k = self.dimension;
        let mut basis: Weights = (0..k * k)
            .map(|index| if index % (k + 1) == 0 { 0.0 } else { NEVER })
            .collect();
        basis.extend(weights_of(
            blocks.graph.as_slice(),
            blocks.graph.ring.precision().into(),
            0,
        ));
        let mut side = vec![blocks.digits as Weight; basis.len()];
        relax_by_product(&mut side, errors, &basis, k);
        self.apply(&side)
    }

    /// Those for every lift, if they are integral and the map contracts.
    pub fn enclose(&self, first_order: &[Weight], errors: &[Weight]) -> Option<Weights> {
        let k = self.dimension;
        enclose(first_order, |bounds| {
            let (restriction, graph) = bounds.split_at(k * k);
            let change = [&vec![NEVER; k * k], graph].concat();
            let mut side = vec![NEVER; bounds.len()];
            relax_by_product(&mut side, errors, &change, k);
            relax_by_product(&mut side, &change, restriction, k);
            self.apply(&side)
        })
    }
}
