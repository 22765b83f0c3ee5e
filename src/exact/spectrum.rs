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

impl ExactMatrix {
    fn polynomial(&self) -> Result<ExactPoly> {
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
            return self.until_unchanged(|matrix| {
                let narrow = |c: &Coefficient<AnyRing>| {
                    let value = c.value.transfer(ring)?;
                    let is_tight = c.is_tight || digits.suffice([&value]);
                    Ok(Coefficient { value, is_tight })
                };
                let lower = matrix
                    .charpoly()?
                    .lower()
                    .iter()
                    .map(narrow)
                    .collect::<Result<_>>()?;
                Ok(Charpoly::new(ring, lower))
            });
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
            return self.source.search(|rung| {
                let value = self.source.at(rung)?.slopes()?;
                let is_complete = value.is_certain();
                Ok(Try { value, is_complete })
            });
        }
        self.polynomial()?.newton_polygon()
    }

    /// The [roots](ExactPoly::roots) of the characteristic polynomial.
    pub fn eigenvalues(&self) -> Result<Answer<Roots<AnyRing>>> {
        if self.source.is_vague() {
            return self.until_unchanged(|matrix| {
                matrix.eigenvalues()?.try_map(|x| x.transfer(self.ring()))
            });
        }
        self.polynomial()?.roots()
    }

    /// See [`Matrix::eigen`](crate::Matrix::eigen). The values and clusters are those of
    /// [`eigenvalues`](Self::eigenvalues).
    pub fn eigen(&self) -> Result<Answer<Eigen<AnyRing>>> {
        let source = &self.source;
        if source.is_vague() {
            return self.until_unchanged(|matrix| {
                matrix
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
                    right: bound.narrow_all(&pair.right, home)?,
                    left: bound.narrow_all(&pair.left, home)?,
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

    /// With O-terms among the entries, more digits of the others soon change nothing.
    fn until_unchanged<T: Clone + PartialEq>(
        &self,
        compute: impl Fn(&AnyBalls) -> Result<T>,
    ) -> Result<Answer<T>> {
        let mut last = None;
        self.source.search(|rung| {
            let value = compute(&self.source.at(rung)?)?;
            let is_complete = last.replace(value.clone()).as_ref() == Some(&value);
            Ok(Try { value, is_complete })
        })
    }
}
