//! Matrices of one column.

use core::ops::{Index, IndexMut};
#[cfg(feature = "std")]
use std::vec::Vec;

use super::scalar::Number;
use super::{Const, Dim, Entry, Matrix};
#[cfg(feature = "std")]
use super::{DMatrix, Dyn};
use crate::error::{Result, or_panic, require, same_ring, same_size};
use crate::ring::StaticRing;

/// A column on the stack.
///
/// ```
/// use dvr::{SMatrix, SVector, Zp};
///
/// let m = SMatrix::<Zp<5, 4>, 2, 2>::from([[1, 2], [3, 4]]);
/// let v = SVector::from([1, -1]);
/// assert_eq!((m * v)[1], m.row(1).dot(&v)?);
/// # Ok::<(), dvr::Error>(())
/// ```
pub type SVector<T, const LEN: usize> = Matrix<T, Const<LEN>, Const<1>>;

/// A column on the heap.
#[cfg(feature = "std")]
pub type DVector<T> = Matrix<T, Dyn, Const<1>>;

/// # Vectors
impl<T: Entry, Rows: Dim, Cols: Dim> Matrix<T, Rows, Cols> {
    #[inline]
    fn check_vector(&self) -> Result<()> {
        const {
            let may_be_vector = matches!(Rows::CONSTANT, None | Some(1))
                || matches!(Cols::CONSTANT, None | Some(1));
            assert!(
                may_be_vector,
                "this matrix is not a vector: index it by (row, column)"
            );
        }
        require(
            self.nrows() == 1 || self.ncols() == 1,
            "the matrix is not a vector: it must have one row or one column",
        )
    }

    /// The sum of the products of the entries of two vectors. Each may be a row or a column.
    ///
    /// # Errors
    /// If one is not a vector, their lengths or rings differ, or a product fails.
    #[doc(alias = "dot_product", alias = "inner_product")]
    pub fn dot<Height: Dim, Width: Dim>(&self, other: &Matrix<T, Height, Width>) -> Result<T> {
        self.check_vector()?;
        other.check_vector()?;
        same_ring(self.ring, other.ring)?;
        same_size(
            "the length of the vector",
            self.iter().len(),
            other.iter().len(),
        )?;
        let mut pairs = self.iter().zip(other);
        pairs.try_fold(T::zero_in(self.ring), |sum, (a, b)| sum.plus(&a.times(b)?))
    }
}

/// The entry of a row or a column. Panics for another matrix, and where `as_slice().get(i)` returns
/// `None`.
impl<T: Entry, Rows: Dim, Cols: Dim> Index<usize> for Matrix<T, Rows, Cols> {
    type Output = T;

    #[inline]
    #[track_caller]
    fn index(&self, i: usize) -> &T {
        or_panic(self.check_vector());
        &self.as_slice()[i]
    }
}

impl<T: Entry, Rows: Dim, Cols: Dim> IndexMut<usize> for Matrix<T, Rows, Cols> {
    #[inline]
    #[track_caller]
    fn index_mut(&mut self, i: usize) -> &mut T {
        or_panic(self.check_vector());
        &mut self.as_mut_slice()[i]
    }
}

/// From entries, or integers.
impl<T: Entry<Ring: StaticRing>, U: Number + Into<T>, const LEN: usize> From<[U; LEN]>
    for SVector<T, LEN>
{
    fn from(entries: [U; LEN]) -> Self {
        Self::collect(
            Default::default(),
            Const,
            Const,
            entries.into_iter().map(U::into),
        )
    }
}

/// From entries, or integers.
#[cfg(feature = "std")]
impl<T: Entry<Ring: StaticRing>, U: Into<T>> From<Vec<U>> for DVector<T> {
    fn from(entries: Vec<U>) -> Self {
        Self::collect(
            Default::default(),
            entries.len(),
            Const,
            entries.into_iter().map(U::into),
        )
    }
}

/// From entries, or integers.
#[cfg(feature = "std")]
impl<T: Entry<Ring: StaticRing>, U: Into<T>, const LEN: usize> From<[U; LEN]> for DVector<T> {
    fn from(entries: [U; LEN]) -> Self {
        Vec::from(entries).into()
    }
}

#[cfg(feature = "std")]
impl<T: Entry, const LEN: usize> From<SVector<T, LEN>> for DVector<T> {
    fn from(vector: SVector<T, LEN>) -> Self {
        Self::collect(vector.ring, LEN, Const, vector.iter().cloned())
    }
}

#[cfg(feature = "std")]
impl<T: Entry, const LEN: usize> TryFrom<DVector<T>> for SVector<T, LEN> {
    type Error = crate::Error;

    fn try_from(vector: DVector<T>) -> Result<Self> {
        vector.to_static()
    }
}

#[cfg(feature = "std")]
impl<T: Entry> From<DVector<T>> for DMatrix<T> {
    fn from(vector: DVector<T>) -> Self {
        vector.to_dynamic()
    }
}
