//! The invariant subspaces that every lift of a matrix has. `docs/factors.md` has the proofs.
//!
//! The factors of one lift's polynomial give its subspaces, in `blocks`. The `certificate` for all lifts is
//! from `sylvester`, or from `contour` where the digits are too few for that.

mod blocks;
mod certificate;
mod contour;
mod input;
#[cfg(feature = "exact")]
mod kernels;
mod sylvester;

use std::vec::Vec;

use blocks::Found;
use certificate::LiftedMatrix;
use input::Input;
#[cfg(feature = "exact")]
pub(crate) use kernels::kernels_of;

use super::factors::parts::{Effort, Part, find};
use super::factors::{By, PolyFactor};
use crate::error::Result;
use crate::field::Ball;
use crate::matrix::{AnyBalls, DMatrix, Dim, Matrix, Scalar};
use crate::ring::{AnyRing, Context, Ring};

/// About how many products of matrices one try takes.
const PRODUCTS: u64 = 32;

/// An invariant subspace that every lift of a matrix M has. See [`Matrix::split`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Subspace<R: Ring> {
    pub(crate) factor: PolyFactor<R>,
    pub(crate) basis: DMatrix<Ball<R>>,
    pub(crate) pivots: Vec<usize>,
    pub(crate) matrix: DMatrix<Ball<R>>,
}

impl<R: Ring> Subspace<R> {
    /// The characteristic polynomial of M on it. It has no root in common with that of another part.
    pub fn factor(&self) -> &PolyFactor<R> {
        &self.factor
    }

    /// Integral columns that span it.
    pub fn basis(&self) -> &DMatrix<Ball<R>> {
        &self.basis
    }

    /// The rows on which the basis is an exact identity, in increasing order.
    pub fn pivots(&self) -> &[usize] {
        &self.pivots
    }

    /// The restriction A, with M·basis = basis·A.
    pub fn matrix(&self) -> &DMatrix<Ball<R>> {
        &self.matrix
    }

    /// The same subspace, with each ball replaced by one over `ring` that holds it.
    pub(crate) fn try_map<S: Ring>(
        &self,
        ring: S,
        map: impl Fn(&Ball<R>) -> Result<Ball<S>>,
    ) -> Result<Subspace<S>> {
        Ok(Subspace {
            factor: self.factor.try_map(ring, &map)?,
            basis: self.basis.try_map(ring, &map)?,
            pivots: self.pivots.clone(),
            matrix: self.matrix.try_map(ring, &map)?,
        })
    }
}

impl Subspace<AnyRing> {
    fn new(
        factor: PolyFactor<AnyRing>,
        Found {
            basis,
            pivots,
            matrix,
        }: Found,
    ) -> Self {
        Self {
            factor,
            basis,
            pivots,
            matrix,
        }
    }
}

/// # Invariant subspaces
impl<T: Scalar, D: Dim> Matrix<T, D, D> {
    /// One invariant subspace for each irreducible factor of the characteristic polynomial, as far as the
    /// digits separate those. They come by increasing slope, and their direct sum is the whole space.
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// let m = SMatrix::<Zp<5, 3>, 3, 3>::from([[0, 2, 1], [1, 0, 0], [0, 0, 5]]);
    /// let parts = m.split()?;
    /// assert!(parts[0].factor().is_irreducible() && parts[0].pivots() == [0, 1]);
    /// assert_eq!(parts[1].matrix()[(0, 0)].to_string(), "5 + O(5^3)");
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the matrix is not square, or an exponent passes its limit.
    #[doc(alias = "decomposition", alias = "eigenspaces")]
    pub fn split(&self) -> Result<Vec<Subspace<T::Ring>>> {
        self.split_by(By::Irreducible)
    }

    /// As [`split`](Self::split), with one subspace for each slope. That of slope 0 is the ordinary part, or
    /// the unit-root subspace.
    pub fn split_by_slope(&self) -> Result<Vec<Subspace<T::Ring>>> {
        self.split_by(By::Slope)
    }

    pub(crate) fn split_by(&self, by: By) -> Result<Vec<Subspace<T::Ring>>> {
        self.side()?;
        self.frame()?;
        let ring = self.ring;
        let found = self.with_balls(|balls| split(&balls.on_heap(ring.to_any()), by))?;
        found
            .iter()
            .map(|part| part.try_map(ring, |ball| Ok(ball.in_storage(ring))))
            .collect()
    }
}

fn split(matrix: &AnyBalls, by: By) -> Result<Vec<Subspace<AnyRing>>> {
    let d = matrix.nrows();
    if d == 0 {
        return Ok(Vec::new());
    }
    let input = Input::new(matrix)?;
    let parts = |is_shallow: bool| -> Result<Vec<_>> {
        let effort = Effort {
            home: matrix.ring,
            first: input.precisions.target as u64,
            degree: d,
            products: PRODUCTS * (d as u64).pow(3),
            is_shallow,
        };
        let parts = find(effort, by, |ring| {
            Ok(LiftedMatrix::new(&input, ring, is_shallow))
        })?;
        Ok(parts
            .into_iter()
            .map(|Part { factor, extra, .. }| Subspace::new(factor, extra))
            .collect())
    };
    if !input.is_uniform() {
        return parts(false);
    }
    // Factors that are coprime modulo π cost no digit, and leave smaller matrices whose errors are independent.
    let mut found = Vec::new();
    for part in parts(true)? {
        let is_unit = part.factor.slope == Some(input.shift.into());
        let is_final =
            part.pivots.len() == 1 || is_unit && (by == By::Slope || part.factor.is_irreducible);
        if is_final {
            found.push(part);
        } else if part.pivots.len() == d {
            return parts(false);
        } else {
            for inner in split(&part.matrix, by)? {
                found.push(Subspace {
                    basis: match inner.basis.is_square() {
                        true => part.basis.clone(),
                        false => part.basis.checked_mul(&inner.basis)?,
                    },
                    pivots: inner
                        .pivots
                        .iter()
                        .map(|&pivot| part.pivots[pivot])
                        .collect(),
                    ..inner
                });
            }
        }
    }
    found.sort_by_cached_key(|part| part.factor.sort_key());
    Ok(found)
}
