//! Sums and products of matrices.

use core::iter::{Product, Sum};
use core::ops::{Mul, MulAssign};

use approx::{AbsDiffEq, RelativeEq};
use num_traits::{One, Zero};

use super::entry::check_rings;
use super::{Buffer, Const, Dim, Entry, Matrix, SMatrix};
use crate::dim::stack::apart;
use crate::error::{Result, or_panic, require, same_ring, same_size};
use crate::ring::integer::word;
use crate::ring::operators::additive_operators;
use crate::ring::{Integer, StaticRing};

/// # Arithmetic
impl<T: Entry, Rows: Dim, Cols: Dim> Matrix<T, Rows, Cols> {
    fn zip_with(&self, other: &Self, operation: impl Fn(&T, &T) -> Result<T>) -> Result<Self> {
        same_ring(self.ring, other.ring)?;
        same_size("the number of rows", self.nrows(), other.nrows())?;
        same_size("the number of columns", self.ncols(), other.ncols())?;
        Self::try_build(self.ring, self.rows, self.cols, |i, j| {
            operation(&self[(i, j)], &other[(i, j)])
        })
    }

    /// The sum, or an error if the sizes or rings differ.
    pub fn checked_add(&self, other: &Self) -> Result<Self> {
        self.zip_with(other, T::plus)
    }

    /// The difference, or an error if the sizes or rings differ.
    pub fn checked_sub(&self, other: &Self) -> Result<Self> {
        self.zip_with(other, T::minus)
    }

    /// The product, or an error if the sizes or rings do not fit. Over balls, each entry has the
    /// precision of its own sum of products.
    #[inline]
    pub fn checked_mul<Inner: Dim>(
        &self,
        other: &Matrix<T, Cols, Inner>,
    ) -> Result<Matrix<T, Rows, Inner>> {
        self.check_product(other)?;
        apart(
            #[inline(always)]
            || {
                let mut product = Matrix::unwritten(self.ring, self.rows, other.cols);
                T::visit_product(
                    self,
                    other,
                    #[inline(always)]
                    |index, entry| product.data.push(index, entry),
                )?;
                Ok(product)
            },
        )
    }

    #[inline]
    pub(super) fn check_product<Inner: Dim>(&self, other: &Matrix<T, Cols, Inner>) -> Result<()> {
        same_ring(self.ring, other.ring)?;
        same_size(
            "the number of rows of the right factor",
            self.ncols(),
            other.nrows(),
        )?;
        check_rings(self.ring, self.as_slice())?;
        check_rings(self.ring, other.as_slice())
    }

    fn negated(&self) -> Self {
        self.map(T::opposite)
    }

    fn all_pairs(&self, other: &Self, holds: impl Fn(&T, &T) -> bool) -> bool {
        (self.rows, self.cols) == (other.rows, other.cols)
            && self.iter().zip(other).all(|(a, b)| holds(a, b))
    }
}

impl<T: Entry, D: Dim> Matrix<T, D, D> {
    /// The power, by repeated products. For a negative one, take the [`inverse`](Self::inverse)
    /// first. Over balls, each product has the precision of its own sums.
    ///
    /// # Errors
    /// If the matrix is not square, the exponent is negative or has over 64 bits, or a product fails.
    pub fn pow(&self, exponent: impl Integer) -> Result<Self> {
        let side = self.side()?;
        require(
            !exponent.is_below_zero(),
            "the exponent is negative: take the inverse first",
        )?;
        let exponent = word(&exponent)?;
        let Some(top) = exponent.checked_ilog2() else {
            return Ok(Self::identity(self.ring, side));
        };
        // Square and multiply, with two matrices in all.
        let mut power = self.clone();
        let mut square = self.clone();
        for bit in (0..top).rev() {
            power.mul_to(&power, &mut square)?;
            if exponent >> bit & 1 == 1 {
                square.mul_to(self, &mut power)?;
            } else {
                core::mem::swap(&mut power, &mut square);
            }
        }
        Ok(power)
    }
}

impl<T: Entry<Ring: StaticRing>, const ROWS: usize, const COLS: usize> Zero
    for SMatrix<T, ROWS, COLS>
{
    fn zero() -> Self {
        Self::default()
    }

    /// Of balls, whether all are exact zeros; see [`contains_zero`](Matrix::contains_zero).
    fn is_zero(&self) -> bool {
        let zero = T::zero_in(self.ring);
        self.iter().all(|entry| *entry == zero)
    }
}

impl<T: Entry<Ring: StaticRing>, const SIZE: usize> One for SMatrix<T, SIZE, SIZE> {
    fn one() -> Self {
        Self::identity(Default::default(), Const)
    }
}

impl<T: Entry<Ring: StaticRing>, const ROWS: usize, const COLS: usize> Sum
    for SMatrix<T, ROWS, COLS>
{
    fn sum<I: Iterator<Item = Self>>(matrices: I) -> Self {
        matrices.fold(Self::zero(), |sum, matrix| sum + matrix)
    }
}

impl<T: Entry<Ring: StaticRing>, const SIZE: usize> Product for SMatrix<T, SIZE, SIZE> {
    fn product<I: Iterator<Item = Self>>(matrices: I) -> Self {
        matrices.fold(Self::one(), |product, matrix| product * matrix)
    }
}

additive_operators!([T: Entry, Rows: Dim, Cols: Dim] Matrix<T, Rows, Cols>);

macro_rules! products {
    ($($left:ty, $right:ty;)*) => {$(
        /// Panics where [`checked_mul`](Matrix::checked_mul) fails.
        impl<T: Entry, Rows: Dim, Inner: Dim, Cols: Dim> Mul<$right> for $left {
            type Output = Matrix<T, Rows, Cols>;

            #[inline]
            #[track_caller]
            fn mul(self, other: $right) -> Self::Output {
                or_panic(self.checked_mul(&other))
            }
        }
    )*};
}

products! {
    Matrix<T, Rows, Inner>, Matrix<T, Inner, Cols>;
    Matrix<T, Rows, Inner>, &Matrix<T, Inner, Cols>;
    &Matrix<T, Rows, Inner>, Matrix<T, Inner, Cols>;
    &Matrix<T, Rows, Inner>, &Matrix<T, Inner, Cols>;
}

/// Panics where [`checked_mul`](Matrix::checked_mul) fails.
impl<T: Entry, Rows: Dim, Cols: Dim> MulAssign<&Matrix<T, Cols, Cols>> for Matrix<T, Rows, Cols> {
    #[inline]
    #[track_caller]
    fn mul_assign(&mut self, other: &Matrix<T, Cols, Cols>) {
        *self = &*self * other;
    }
}

/// Panics where [`checked_mul`](Matrix::checked_mul) fails.
impl<T: Entry, Rows: Dim, Cols: Dim> MulAssign<Matrix<T, Cols, Cols>> for Matrix<T, Rows, Cols> {
    #[inline]
    #[track_caller]
    fn mul_assign(&mut self, other: Matrix<T, Cols, Cols>) {
        *self *= &other;
    }
}

/// Entry by entry.
impl<T: Entry + AbsDiffEq<Epsilon = f64>, Rows: Dim, Cols: Dim> AbsDiffEq
    for Matrix<T, Rows, Cols>
{
    type Epsilon = f64;

    fn default_epsilon() -> f64 {
        T::default_epsilon()
    }

    fn abs_diff_eq(&self, other: &Self, epsilon: f64) -> bool {
        self.all_pairs(other, |a, b| a.abs_diff_eq(b, epsilon))
    }
}

/// Entry by entry.
impl<T: Entry + RelativeEq<Epsilon = f64>, Rows: Dim, Cols: Dim> RelativeEq
    for Matrix<T, Rows, Cols>
{
    fn default_relative_epsilon() -> f64 {
        T::default_relative_epsilon()
    }

    fn default_max_relative() -> f64 {
        T::default_max_relative()
    }

    fn relative_eq(&self, other: &Self, epsilon: f64, max_relative: f64) -> bool {
        self.all_pairs(other, |a, b| a.relative_eq(b, epsilon, max_relative))
    }
}
