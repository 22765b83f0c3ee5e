//! The result of an LU factorization.

use core::fmt;
use core::ops::{Index, Mul};

use super::Factors;
use crate::error::Result;
use crate::factor::original::Original;
use crate::factor::{Partition, debug_by};
use crate::field::Ball;
use crate::matrix::{Dim, Matrix, Scalar, converted, out_of_range, write_aligned};
use crate::ring::Ring;
use crate::ring::twin::Fastest;

/// The factors of [`Matrix::lu`] or [`Matrix::block_lu`], with a copy of the matrix to
/// [solve](Self::solve) with.
#[derive(Clone)]
pub struct Lu<R: Ring, D: Dim> {
    factors: Factors<R, D>,
    original: Original<R, D, D>,
}

/// L or U, borrowed from an [`Lu`]. It indexes, prints and multiplies as a matrix does.
pub struct Factor<'a, R: Ring, D: Dim> {
    factors: &'a Factors<R, D>,
    is_lower: bool,
}

impl<R: Ring, D: Dim> Lu<R, D> {
    #[inline]
    pub(in crate::factor) fn new(factors: Factors<R, D>, original: Original<R, D, D>) -> Self {
        Self { factors, original }
    }

    /// Fills empty factors from an original that has one precision.
    #[inline]
    pub(super) fn eliminate(&mut self, partition: Partition<'_>) -> Result<()> {
        match &self.original {
            Original::Flat {
                flats: Fastest::Own(_, flat),
                ..
            } => {
                flat.eliminate(partition, &mut self.factors)?;
            }
            Original::Flat { flats, .. } => {
                self.factors = converted!(flats, |twin, flat| flat.factors(partition))?;
            }
            Original::Unequal(_) => unreachable!("`unequal::lu` gives those factors"),
        }
        Ok(())
    }

    /// As [`Matrix::solve`] on the matrix that was factored. Solving through the balls of L and U
    /// would keep fewer digits.
    ///
    /// If M and `rhs` each have one precision, a heap matrix is eliminated once more for the first
    /// call, and then a column costs d² multiplications. Otherwise each call costs d³.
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
        Factor {
            factors: &self.factors,
            is_lower: true,
        }
    }

    /// The upper factor. The zeros that shape it are exact.
    #[inline]
    pub fn u(&self) -> Factor<'_, R, D> {
        Factor {
            factors: &self.factors,
            is_lower: false,
        }
    }
}

impl<'a, R: Ring, D: Dim> Factor<'a, R, D> {
    /// The number of rows.
    pub fn nrows(&self) -> usize {
        self.factors.size().size()
    }

    /// The number of columns, which is the same.
    pub fn ncols(&self) -> usize {
        self.nrows()
    }

    /// The entry (i, j), counted from 0, or `None` out of range.
    #[inline]
    pub fn get(&self, i: usize, j: usize) -> Option<&'a Ball<R>> {
        (i < self.nrows() && j < self.nrows()).then(|| self.at(i, j))
    }

    #[inline]
    fn at(&self, i: usize, j: usize) -> &'a Ball<R> {
        if self.is_lower {
            self.factors.lower(i, j)
        } else {
            self.factors.upper(i, j)
        }
    }

    /// The entries, row by row, exact ones and zeros included.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &'a Ball<R>> + use<'a, R, D> {
        let factor = *self;
        let d = self.nrows();
        (0..d * d).map(move |index| factor.at(index / d, index % d))
    }

    /// The least precision of an entry, or `None` if all are exact.
    pub fn precision(&self) -> Option<i64> {
        self.iter().filter_map(Ball::precision).min()
    }

    /// A copy as a full matrix.
    pub fn to_matrix(&self) -> Matrix<Ball<R>, D, D> {
        if self.is_lower {
            self.factors.to_lower()
        } else {
            self.factors.to_matrix(Factors::upper)
        }
    }

    /// As [`Matrix::solve`], for every matrix inside its balls.
    pub fn solve<T: Scalar<Ring = R>, Cols: Dim>(
        &self,
        rhs: &Matrix<T, D, Cols>,
    ) -> Result<Matrix<Ball<R>, D, Cols>> {
        self.to_matrix().solve(rhs)
    }
}

impl<R: Ring, D: Dim> Clone for Factor<'_, R, D> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R: Ring, D: Dim> Copy for Factor<'_, R, D> {}

/// Panics where [`get`](Factor::get) returns `None`.
impl<R: Ring, D: Dim> Index<(usize, usize)> for Factor<'_, R, D> {
    type Output = Ball<R>;

    #[inline]
    fn index(&self, (i, j): (usize, usize)) -> &Ball<R> {
        self.get(i, j)
            .unwrap_or_else(|| out_of_range((i, j), self.nrows(), self.nrows()))
    }
}

/// Panics where [`Matrix::checked_mul`] fails.
impl<R: Ring, D: Dim> Mul for Factor<'_, R, D> {
    type Output = Matrix<Ball<R>, D, D>;

    fn mul(self, other: Self) -> Self::Output {
        self.to_matrix() * other.to_matrix()
    }
}

impl<R: Ring, D: Dim> PartialEq for Factor<'_, R, D> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl<R: Ring, D: Dim> Eq for Factor<'_, R, D> {}

impl<R: Ring, D: Dim> PartialEq for Lu<R, D> {
    fn eq(&self, other: &Self) -> bool {
        self.l() == other.l() && self.u() == other.u()
    }
}

impl<R: Ring, D: Dim> Eq for Lu<R, D> {}

impl<R: Ring, D: Dim> fmt::Display for Factor<'_, R, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_aligned(f, self.nrows(), self.nrows(), |i, j| self.at(i, j))
    }
}

impl<R: Ring, D: Dim> fmt::Debug for Factor<'_, R, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

debug_by!([R: Ring, D: Dim] Lu R D: l, u);
