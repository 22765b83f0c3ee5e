//! L or U, as a matrix.

use core::fmt;
use core::ops::{Add, Deref, Div, Index, Mul, Neg, Sub};

use approx::AbsDiffEq;

use super::factors::Factors;
use crate::error::Result;
use crate::factor::flat::triangular::Triangle;
use crate::field::Ball;
use crate::matrix::scalar::Number;
use crate::matrix::{Dim, Matrix, Scalar, out_of_range, write_aligned};
use crate::ring::{Element, Ring};

/// L or U, borrowed from an [`Lu`](super::Lu).
///
/// It dereferences to a [`Matrix`], so it has a matrix's methods and operators, and `&lu.l()` goes
/// wherever a `&Matrix` does. A heap result holds its digits as bare words. It builds that
/// matrix on first use and keeps it; the methods listed here, indexing and printing do without it.
///
/// ```
/// # use dvr::{SMatrix, Zp};
/// let m = SMatrix::<Zp<5, 6>, 2, 2>::from([[5, 1], [1, 1]]);
/// let lu = m.lu()?;
/// assert!(m.solve(&lu.l())?.overlaps(&lu.u().inverse()?));
/// assert!((lu.l() * lu.u() - m.to_balls()).contains_zero());
/// # Ok::<(), dvr::Error>(())
/// ```
pub struct Factor<'a, R: Ring, D: Dim> {
    factors: &'a Factors<R, D>,
    triangle: Triangle,
}

impl<'a, R: Ring, D: Dim> Factor<'a, R, D> {
    #[inline]
    pub(super) fn new(factors: &'a Factors<R, D>, triangle: Triangle) -> Self {
        Self { factors, triangle }
    }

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
        self.factors.at(self.triangle, i, j)
    }

    /// The entries, row by row, exact ones and zeros included.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &'a Ball<R>> + use<'a, R, D> {
        let factor = *self;
        let d = self.nrows();
        (0..d * d).map(move |index| factor.at(index / d, index % d))
    }

    /// The least precision of an entry, or `None` if all are exact.
    pub fn precision(&self) -> Option<i64> {
        self.factors.precision(self.triangle)
    }

    /// A copy as a full matrix.
    pub fn to_matrix(&self) -> Matrix<Ball<R>, D, D> {
        self.factors.to_matrix(self.triangle)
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

impl<R: Ring, D: Dim> Deref for Factor<'_, R, D> {
    type Target = Matrix<Ball<R>, D, D>;

    #[inline]
    fn deref(&self) -> &Self::Target {
        self.factors.matrix(self.triangle)
    }
}

impl<R: Ring, D: Dim> From<Factor<'_, R, D>> for Matrix<Ball<R>, D, D> {
    fn from(factor: Factor<'_, R, D>) -> Self {
        factor.to_matrix()
    }
}

/// Entry by entry.
impl<R: Ring, D: Dim> AbsDiffEq for Factor<'_, R, D> {
    type Epsilon = f64;

    fn default_epsilon() -> f64 {
        0.0
    }

    fn abs_diff_eq(&self, other: &Self, epsilon: f64) -> bool {
        (**self).abs_diff_eq(other, epsilon)
    }
}

impl<R: Ring, D: Dim> Neg for Factor<'_, R, D> {
    type Output = Matrix<Ball<R>, D, D>;

    fn neg(self) -> Self::Output {
        -&*self
    }
}

/// An operator with a factor on one side, as with its matrix.
macro_rules! as_matrix {
    ($([$($generics:tt)*] $left:ty, $Op:ident $op:ident, $right:ty => $rows:ty, $cols:ty;)*) => {$(
        /// The operator of matrices. It panics where that does.
        impl<R: Ring, D: Dim, $($generics)*> $Op<$right> for $left {
            type Output = Matrix<Ball<R>, $rows, $cols>;

            #[track_caller]
            fn $op(self, other: $right) -> Self::Output {
                // Each side is a matrix, a reference to one, or a factor.
                let left: &Matrix<Ball<R>, _, _> = &self;
                let right: &Matrix<Ball<R>, _, _> = &other;
                left.$op(right)
            }
        }
    )*};
}

as_matrix! {
    [] Factor<'_, R, D>, Add add, Factor<'_, R, D> => D, D;
    [] Factor<'_, R, D>, Add add, Matrix<Ball<R>, D, D> => D, D;
    [] Factor<'_, R, D>, Add add, &Matrix<Ball<R>, D, D> => D, D;
    [] Matrix<Ball<R>, D, D>, Add add, Factor<'_, R, D> => D, D;
    [] &Matrix<Ball<R>, D, D>, Add add, Factor<'_, R, D> => D, D;
    [] Factor<'_, R, D>, Sub sub, Factor<'_, R, D> => D, D;
    [] Factor<'_, R, D>, Sub sub, Matrix<Ball<R>, D, D> => D, D;
    [] Factor<'_, R, D>, Sub sub, &Matrix<Ball<R>, D, D> => D, D;
    [] Matrix<Ball<R>, D, D>, Sub sub, Factor<'_, R, D> => D, D;
    [] &Matrix<Ball<R>, D, D>, Sub sub, Factor<'_, R, D> => D, D;
    [] &Factor<'_, R, D>, Mul mul, &Factor<'_, R, D> => D, D;
    [Cols: Dim] Factor<'_, R, D>, Mul mul, Matrix<Ball<R>, D, Cols> => D, Cols;
    [Cols: Dim] Factor<'_, R, D>, Mul mul, &Matrix<Ball<R>, D, Cols> => D, Cols;
    [Rows: Dim] Matrix<Ball<R>, Rows, D>, Mul mul, Factor<'_, R, D> => Rows, D;
    [Rows: Dim] &Matrix<Ball<R>, Rows, D>, Mul mul, Factor<'_, R, D> => Rows, D;
}

macro_rules! with_numbers {
    ($($Op:ident $op:ident),*) => {$(
        /// The operator of a matrix and a number.
        impl<R: Ring, D: Dim, S: Number> $Op<S> for Factor<'_, R, D>
        where
            Ball<R>: $Op<S, Output = Ball<R>>,
        {
            type Output = Matrix<Ball<R>, D, D>;

            fn $op(self, number: S) -> Self::Output {
                self.to_matrix().$op(number)
            }
        }
    )*};
    (left: $($number:ty),*) => {$(
        /// The product of a number and a matrix.
        impl<R: Ring, D: Dim> Mul<Factor<'_, R, D>> for $number {
            type Output = Matrix<Ball<R>, D, D>;

            fn mul(self, factor: Factor<'_, R, D>) -> Self::Output {
                factor * self
            }
        }
    )*};
}

with_numbers!(Mul mul, Div div);
with_numbers!(left: i64, Element<R>, Ball<R>);
