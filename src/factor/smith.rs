//! The Smith form.

use super::debug_by;
use super::flat::Rank;
use super::original::Original;
use super::precision::Kernel;
use super::precision::equal::{Eliminated, FlatCopy};
use super::precision::unequal::{self, Decided};
use crate::dim::stack::apart;
use crate::error::Result;
use crate::field::Ball;
use crate::limits::constants::EXPONENT;
use crate::matrix::{Dim, Frame, Matrix, Scalar, square_side};
use crate::ring::{Element, Ring};

/// The result of [`Matrix::smith`]. It can also [solve](Self::solve) again and again.
#[derive(Clone)]
pub struct Smith<R: Ring, Rows: Dim, Cols: Dim> {
    ring: R,
    rows: Rows,
    cols: Cols,
    /// With unequal precisions, it eliminates the lift whose unknown digits are zero.
    flat: Eliminated<R, Rows, Cols>,
    original: Original<R, Rows, Cols>,
    /// What unequal precisions decide of the rank. `None` if they are equal.
    decided: Option<Decided<Rows, Cols>>,
}

impl<T: Scalar, Rows: Dim, Cols: Dim> Matrix<T, Rows, Cols> {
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
    /// Only if an entry is of another ring, or, with unequal precisions, an exponent passes its
    /// limit.
    pub fn smith(&self) -> Result<Smith<T::Ring, Rows, Cols>> {
        let frame = self.frame()?;
        let Self {
            ring, rows, cols, ..
        } = *self;
        if const { T::HAS_PRECISION }
            && let Some(balls) = self.unequal()
        {
            let decided = Some(unequal::decide(balls)?);
            let whole = Frame {
                digits: ring.precision(),
                ..frame
            };
            return apart(|| {
                Ok(Smith {
                    ring,
                    rows,
                    cols,
                    flat: self.eliminated_in(whole),
                    original: Original::of_unequal(balls),
                    decided,
                })
            });
        }
        apart(|| {
            let copy = FlatCopy::new(self, frame);
            Ok(Smith {
                ring,
                rows,
                cols,
                flat: copy.eliminated_to_solve(),
                original: Original::flat(copy),
                decided: None,
            })
        })
    }
}

impl<R: Ring, Rows: Dim, Cols: Dim> Smith<R, Rows, Cols> {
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
        (0..self.rows.size().min(self.cols.size())).map(|l| self.valuation(l))
    }

    /// The Smith form of every lift. Its entries are exact, but for those that
    /// [`valuations`](Self::valuations) does not know.
    pub fn diagonal(&self) -> Matrix<Ball<R>, Rows, Cols> {
        let ring = self.ring;
        let floor = self
            .decided
            .as_ref()
            .map_or(self.flat.precision(), Decided::floor);
        let floor = floor.min(EXPONENT as i64) as i32;
        Matrix::build(ring, self.rows, self.cols, |i, j| match self.valuation(i) {
            _ if i != j || i >= self.rank().at_most() => Ball::exact_zero(ring),
            Some(valuation) => Ball::power_of_uniformizer(ring, valuation as i32),
            None => Ball::raw(ring, ring.zero().raw, floor, floor),
        })
    }

    /// The row transformation. It is a choice, good for every lift to the least precision of M.
    pub fn left(&self) -> Matrix<Element<R>, Rows, Rows> {
        self.flat.left()
    }

    /// The column transformation. It is a choice, good for every lift to the least precision of M.
    pub fn right(&self) -> Matrix<Element<R>, Cols, Cols> {
        self.flat.right()
    }

    /// See [`Matrix::rank`].
    pub fn rank(&self) -> Rank {
        self.decided
            .as_ref()
            .map_or_else(|| self.flat.rank(), Decided::rank)
    }

    /// See [`Matrix::kernel`].
    pub fn kernel(&self) -> Kernel<R, Cols> {
        match self.decided.as_ref().zip(self.original.unequal()) {
            Some((decided, balls)) => unequal::kernel(balls, decided),
            None => self.flat.kernel(),
        }
    }
}

impl<R: Ring, D: Dim> Smith<R, D, D> {
    /// See [`Matrix::det`].
    pub fn det(&self) -> Result<Ball<R>> {
        square_side(self.rows, self.cols)?;
        self.original
            .unequal()
            .map_or_else(|| self.flat.det(), unequal::det)
    }

    /// See [`Matrix::inverse`].
    pub fn inverse(&self) -> Result<Matrix<Ball<R>, D, D>> {
        square_side(self.rows, self.cols)?;
        self.original
            .unequal()
            .map_or_else(|| self.flat.inverse(), unequal::inverse)
    }

    /// See [`Matrix::solve`]. A heap matrix has the costs of a [`Solver`](super::Solver). So has a static one if it
    /// has one precision, and `rhs` has one or is exact; otherwise each call costs d³.
    pub fn solve<T: Scalar<Ring = R>, Cols: Dim>(
        &self,
        rhs: &Matrix<T, D, Cols>,
    ) -> Result<Matrix<Ball<R>, D, Cols>> {
        self.original.solve_by(
            rhs,
            |_| self.flat.solve(rhs),
            |rhs| self.original.solve_by_memory(rhs),
        )
    }
}

debug_by!([R: Ring, Rows: Dim, Cols: Dim] Smith R Rows Cols: diagonal);
