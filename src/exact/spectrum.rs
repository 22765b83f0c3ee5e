//! The characteristic polynomial of an exact matrix, which is an exact polynomial, and its eigenvectors.

use std::sync::Arc;
use std::vec::Vec;

use super::poly::row_of;
use super::source::{Rung, Source, Try};
use super::zeros::Bound;
use super::{Answer, ExactMatrix, ExactPoly};
use crate::error::{Error, Result};
use crate::factor::lifted::Lifted;
use crate::factor::{Charpoly, Coefficient};
use crate::field::Ball;
use crate::matrix::{AnyBalls, Dyn, square_side};
use crate::ring::{AnyRing, Ring};
use crate::spectrum::{Eigen, Eigenpair, NewtonPolygon, Roots, monic, simple_pairs};

/// Up to this size, the first try takes the entries as they are, and so keeps what exact zeros force.
const SMALL: usize = 16;

const NO_VECTOR: Error = Error::Undecided {
    reason: "within the limits, the working digits do not give every eigenvector",
};

/// The coefficients as a row. Those of π^shift times an integral matrix have its digits.
fn flat_charpoly(matrix: &AnyBalls) -> Result<AnyBalls> {
    let ring = matrix.ring;
    let frame = matrix.frame()?;
    let mut lower = Vec::new();
    if matrix.nrows() > 0 {
        let coefficients = Lifted::random(matrix, frame.shift.into(), ring, 0).coefficients();
        for (k, c) in (1..).zip(coefficients) {
            lower.push(
                Ball::from(c)
                    .with_precision(frame.digits.into())
                    .shifted(k * i64::from(frame.shift))?,
            );
        }
    }
    Ok(row_of(&monic(ring, lower), matrix.nrows() + 1))
}

/// A simple eigenvalue belongs to one diagonal block of the matrix's triangular form: that where both its
/// vectors are not zero. The right vector is zero on the rows that no entries lead from to that block.
fn with_forced_zeros<'a>(
    mut vector: AnyBalls,
    dual: &AnyBalls,
    entry: impl Fn(usize, usize) -> &'a Ball<AnyRing>,
) -> AnyBalls {
    let in_block = vector
        .iter()
        .zip(dual)
        .position(|(x, y)| !x.contains_zero() && !y.contains_zero());
    let Some(in_block) = in_block else {
        return vector;
    };
    let mut leads: Vec<_> = (0..dual.as_slice().len()).map(|i| i == in_block).collect();
    let mut pending = std::vec![in_block];
    while let Some(j) = pending.pop() {
        for i in 0..leads.len() {
            if !entry(i, j).is_exact_zero() && !core::mem::replace(&mut leads[i], true) {
                pending.push(i);
            }
        }
    }
    let zero = Ball::exact_zero(vector.ring);
    vector
        .iter_mut()
        .zip(leads)
        .filter(|(_, leads)| !leads)
        .for_each(|(x, _)| *x = zero.clone());
    vector
}

impl ExactMatrix {
    pub(super) fn polynomial(&self) -> Result<ExactPoly> {
        let d = square_side(self.nrows(), self.ncols())?;
        let matrix = self.source.clone();
        let entries = move |ring| {
            let is_first = ring == matrix.digits.ring && d <= SMALL;
            let balls = matrix.at(Rung { ring, is_first })?;
            match is_first || matrix.is_vague() {
                true => Ok(row_of(&balls.charpoly()?.to_poly(), d + 1)),
                false => flat_charpoly(&balls),
            }
        };
        Ok(ExactPoly::new(Source {
            rows: 1,
            cols: d + 1,
            entries: Arc::new(entries),
            ..self.source.clone()
        }))
    }

    /// See [`Matrix::charpoly`](crate::Matrix::charpoly).
    pub fn charpoly(&self) -> Result<Answer<Charpoly<AnyRing, Dyn>>> {
        let digits = self.source.digits;
        let ring = digits.ring;
        if self.source.is_vague() {
            let is_done =
                |found: &Charpoly<AnyRing, Dyn>| !found.coefficients().any(|c| c.contains_zero());
            let compute = |rung| {
                let narrow = |c: &Coefficient<AnyRing>| {
                    let value = c.value.transfer(ring)?;
                    let is_tight = c.is_tight || digits.suffice([&value]);
                    Ok(Coefficient { value, is_tight })
                };
                let matrix = self.source.at(rung)?;
                let lower = matrix
                    .charpoly()?
                    .lower()
                    .iter()
                    .map(narrow)
                    .collect::<Result<_>>()?;
                Ok(Charpoly::new(ring, lower))
            };
            let mut answer = self.source.until_unchanged(is_done, compute)?;
            // What is tight for the digits of one try may not be so for the numbers.
            if answer.shortfall.is_some() {
                let recheck = |c: &Coefficient<AnyRing>| Coefficient {
                    is_tight: digits.suffice([&c.value]),
                    ..c.clone()
                };
                answer.value = Charpoly::new(ring, answer.lower().iter().map(recheck).collect());
            }
            return Ok(answer);
        }
        let coefficient = |value: &Ball<AnyRing>| Coefficient {
            is_tight: digits.suffice([value]),
            value: value.clone(),
        };
        self.polynomial()?.to_poly()?.try_map(|poly| {
            let lower = poly.coefficients().iter().rev().skip(1);
            Ok(Charpoly::new(ring, lower.map(coefficient).collect()))
        })
    }

    /// See [`Matrix::slopes`](crate::Matrix::slopes). Only the eigenvalues that are 0 are not among them.
    pub fn slopes(&self) -> Result<Answer<NewtonPolygon>> {
        if self.source.is_vague() {
            return self
                .source
                .until_unchanged(NewtonPolygon::is_certain, |rung| {
                    self.source.at(rung)?.slopes()
                });
        }
        self.polynomial()?.newton_polygon()
    }

    /// The [roots](ExactPoly::roots) of the characteristic polynomial.
    pub fn eigenvalues(&self) -> Result<Answer<Roots<AnyRing>>> {
        if self.source.is_vague() {
            let is_done = |found: &Roots<AnyRing>| found.clusters().is_empty();
            return self.source.until_unchanged(is_done, |rung| {
                self.source
                    .at(rung)?
                    .eigenvalues()?
                    .try_map(|x| x.transfer(self.ring()))
            });
        }
        self.polynomial()?.roots()
    }

    /// See [`Matrix::eigen`](crate::Matrix::eigen). The values and clusters are those of
    /// [`eigenvalues`](Self::eigenvalues).
    pub fn eigen(&self) -> Result<Answer<Eigen<AnyRing>>> {
        let source = &self.source;
        if source.is_vague() {
            let is_done = |found: &Eigen<AnyRing>| found.clusters().is_empty();
            return source.until_unchanged(is_done, |rung| {
                source
                    .at(rung)?
                    .eigen()?
                    .try_map(self.ring(), |x| x.transfer(self.ring()))
            });
        }
        let values = self.eigenvalues()?;
        let home = values.balls().next().map_or(self.ring(), Ball::ring);
        // An entry of a vector is a quotient of two cofactors of M − λ, whose norms are resultants.
        let d = self.nrows();
        let bound = Bound {
            size: 4.0 * d as f64 * source.minors(),
            degree: d,
        };
        let pairs = source.search(|rung| {
            // With fewer digits than the values have, two of them may look alike.
            if rung.ring.precision() < home.precision() {
                return Err(NO_VECTOR);
            }
            let matrix = (source.entries)(rung.ring)?;
            let is_first = rung.is_first && d <= SMALL;
            let found = simple_pairs(&source.at(Rung { is_first, ..rung })?)?;
            let pair_of = |value: &Ball<AnyRing>| {
                let wide = value.transfer(rung.ring)?;
                // Each ball holds one eigenvalue, so one that meets just this value holds it.
                let mut near = found.iter().filter(|pair| pair.value.overlaps(&wide));
                let (Some(pair), None) = (near.next(), near.next()) else {
                    return Err(NO_VECTOR);
                };
                Ok(Eigenpair {
                    value: value.clone(),
                    right: with_forced_zeros(
                        bound.narrow_all(&pair.right, home)?,
                        &pair.left,
                        |i, j| &matrix[(i, j)],
                    ),
                    left: with_forced_zeros(
                        bound.narrow_all(&pair.left, home)?,
                        &pair.right,
                        |i, j| &matrix[(j, i)],
                    ),
                })
            };
            let value = values
                .simple()
                .iter()
                .map(pair_of)
                .collect::<Result<Vec<_>>>()?;
            let entries = value
                .iter()
                .flat_map(|pair| pair.right.iter().chain(&pair.left));
            Ok(Try {
                is_complete: source.digits.suffice(entries),
                value,
            })
        })?;
        Ok(Answer {
            value: Eigen {
                others: d - pairs.len(),
                pairs: pairs.value,
                clusters: values.value.clusters,
            },
            shortfall: values.shortfall.or(pairs.shortfall),
        })
    }
}
