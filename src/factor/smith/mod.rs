//! The Smith form, and the elimination with full pivoting that gives it.

mod diagonalized;
mod substitution;

pub(super) use diagonalized::Diagonalized;

use super::original::Original;
use super::unequal::{self, Decided};
use super::{Kernel, Rank, debug_by};
use crate::error::Result;
use crate::field::Ball;
use crate::limits::EXPONENT;
use crate::matrix::{Dim, Frame, Matrix, Scalar, square_side};
use crate::ring::{Element, Ring};

/// The result of [`Matrix::smith`]. It can also [solve](Self::solve) again and again.
#[derive(Clone)]
pub struct Smith<A: Ring, R: Dim, C: Dim> {
    /// With unequal precisions, that of the lift whose unknown digits are zero.
    flat: Diagonalized<A, R, C>,
    original: Original<A, R, C>,
    /// Only with unequal precisions.
    decided: Option<Decided<R, C>>,
}

impl<T: Scalar, R: Dim, C: Dim> Matrix<T, R, C> {
    /// The Smith form of a matrix of any shape: unimodular `left` and `right` for which
    /// left·M·right is diagonal, with powers of π that increase.
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// let m = SMatrix::<Zp<2, 3>, 3, 3>::from([[4, 2, 6], [4, 5, 6], [8, 8, 2]]);
    /// let smith = m.smith()?;
    /// assert!(smith.valuations().eq([Some(0), Some(1), Some(2)]));
    /// assert_eq!(smith.left() * m * smith.right(), SMatrix::from([[1, 0, 0], [0, 2, 0], [0, 0, 4]]));
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// Only if an entry is of another ring.
    pub fn smith(&self) -> Result<Smith<T::Ring, R, C>> {
        let frame = self.frame()?;
        let original = Original::new(self, frame);
        if const { T::HAS_PRECISION }
            && let Some(balls) = self.unequal()
        {
            let flat = self.diagonalized_in(Frame { digits: self.ring.precision(), ..frame });
            return Ok(Smith { flat, original, decided: Some(Decided::new(balls)?) });
        }
        Ok(Smith { flat: self.diagonalized_in(frame), original, decided: None })
    }
}

impl<A: Ring, R: Dim, C: Dim> Smith<A, R, C> {
    fn valuation(&self, l: usize) -> Option<i64> {
        match &self.decided {
            Some(decided) => decided.valuations().get(l).copied(),
            None => self.flat.valuation(l),
        }
    }

    /// The valuations on the diagonal, in increasing order, one for each of min(rows, columns).
    /// They are the same for every lift. `None` stands for one that the digits do not decide: with
    /// equal precisions, exactly when it reaches that precision.
    pub fn valuations(&self) -> impl ExactSizeIterator<Item = Option<i64>> {
        (0..self.flat.rows.size().min(self.flat.cols.size())).map(|l| self.valuation(l))
    }

    /// The Smith form of every lift. Its entries are exact, but for those that
    /// [`valuations`](Self::valuations) does not know.
    pub fn diagonal(&self) -> Matrix<Ball<A>, R, C> {
        let ring = self.flat.ring;
        let floor = self.decided.as_ref().map_or(self.flat.precision(), Decided::floor);
        let floor = floor.min(EXPONENT as i64) as i32;
        Matrix::build(ring, self.flat.rows, self.flat.cols, |i, j| match self.valuation(i) {
            _ if i != j || i >= self.rank().at_most() => Ball::exact_zero(ring),
            Some(valuation) => Ball::power_of_uniformizer(ring, valuation as i32),
            None => Ball::raw(ring, ring.zero().raw, floor, floor),
        })
    }

    /// The row transformation. It is a choice, good for every lift to the least precision of M.
    pub fn left(&self) -> Matrix<Element<A>, R, R> {
        self.flat.left()
    }

    /// The column transformation. It is a choice, good for every lift to the least precision of M.
    pub fn right(&self) -> Matrix<Element<A>, C, C> {
        self.flat.right()
    }

    /// See [`Matrix::rank`].
    pub fn rank(&self) -> Rank {
        self.decided.as_ref().map_or_else(|| self.flat.ranks(), Decided::rank)
    }

    /// See [`Matrix::kernel`].
    pub fn kernel(&self) -> Kernel<A, C> {
        match self.decided.as_ref().zip(self.original.unequal()) {
            Some((decided, balls)) => decided.kernel(balls),
            None => Kernel::new(self.flat.ranks(), self.flat.kernel()),
        }
    }
}

impl<A: Ring, D: Dim> Smith<A, D, D> {
    /// See [`Matrix::det`].
    pub fn det(&self) -> Result<Ball<A>> {
        square_side(self.flat.rows, self.flat.cols)?;
        self.original.unequal().map_or_else(|| self.flat.det(), unequal::det)
    }

    /// See [`Matrix::inverse`].
    pub fn inverse(&self) -> Result<Matrix<Ball<A>, D, D>> {
        square_side(self.flat.rows, self.flat.cols)?;
        self.original.unequal().map_or_else(|| self.flat.inverse(), unequal::inverse)
    }

    /// See [`Matrix::solve`]. If M and `rhs` each have one precision, a column costs d²
    /// multiplications. Otherwise a call costs d³, so pass all the columns at once.
    pub fn solve<T: Scalar<Ring = A>, C: Dim>(&self, rhs: &Matrix<T, D, C>) -> Result<Matrix<Ball<A>, D, C>> {
        self.original.solve(Some(&self.flat), rhs)
    }
}

debug_by!([A: Ring, R: Dim, C: Dim] Smith A R C: diagonal);
