//! The result of an LU factorization.

use super::factor::Factor;
use super::factors::Factors;
use crate::error::Result;
use crate::factor::debug_by;
use crate::factor::flat::triangular::Triangle;
use crate::factor::original::Original;
use crate::factor::precision::equal::write_triangles;
use crate::field::Ball;
use crate::matrix::{Dim, Matrix, Scalar};
use crate::ring::{Element, Ring};

/// The factors of [`Matrix::lu`] or [`Matrix::block_lu`], with a copy of the matrix to
/// [solve](Self::solve) with.
#[derive(Clone)]
pub struct Lu<R: Ring, D: Dim> {
    factors: Factors<R, D>,
    original: Original<R, D, D>,
}

impl<R: Ring, D: Dim> Lu<R, D> {
    #[inline]
    pub(super) fn new(factors: Factors<R, D>, original: Original<R, D, D>) -> Self {
        Self { factors, original }
    }

    /// Becomes the result for another matrix of the same ring and size. `entry` gives L below the
    /// diagonal, and U elsewhere.
    #[inline(always)]
    pub(super) fn rewrite(
        &mut self,
        matrix: &Matrix<Element<R>, D, D>,
        entry: impl Fn(usize, usize) -> Ball<R>,
    ) {
        self.original.refill(matrix);
        match &mut self.factors {
            Factors::Full { l, u } => write_triangles(l, u, &entry, &entry),
            #[cfg(feature = "std")]
            Factors::Packed(_) => unreachable!("only full factors are written over"),
        }
    }

    /// As [`Matrix::solve`] on the matrix that was factored. Solving through the balls of L and U
    /// would keep fewer digits.
    ///
    /// A heap matrix is eliminated once more for the first call, and then has the costs of a
    /// [`Solver`](crate::factor::Solver). A static `Lu` has no room for that, so each call costs d³:
    /// use [`Matrix::solver`].
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// let lu = SMatrix::<Zp<5, 6>, 2, 2>::from([[25, 1], [1, 1]]).lu()?;
    /// let b = SMatrix::<Zp<5, 6>, 2, 1>::from([[1], [2]]);
    /// assert_eq!(lu.solve(&b)?.precision(), Some(6));
    /// assert_eq!(lu.u().solve(&lu.l().solve(&b)?)?.precision(), Some(2));
    /// # Ok::<(), dvr::Error>(())
    /// ```
    pub fn solve<T: Scalar<Ring = R>, Cols: Dim>(
        &self,
        rhs: &Matrix<T, D, Cols>,
    ) -> Result<Matrix<Ball<R>, D, Cols>> {
        self.original.solve(rhs)
    }

    /// The lower factor. The ones and zeros that shape it are exact.
    #[inline]
    pub fn l(&self) -> Factor<'_, R, D> {
        Factor::new(&self.factors, Triangle::Lower)
    }

    /// The upper factor. The zeros that shape it are exact.
    #[inline]
    pub fn u(&self) -> Factor<'_, R, D> {
        Factor::new(&self.factors, Triangle::Upper)
    }
}

impl<R: Ring, D: Dim> PartialEq for Lu<R, D> {
    fn eq(&self, other: &Self) -> bool {
        self.l() == other.l() && self.u() == other.u()
    }
}

impl<R: Ring, D: Dim> Eq for Lu<R, D> {}

debug_by!([R: Ring, D: Dim] Lu R D: l, u);
