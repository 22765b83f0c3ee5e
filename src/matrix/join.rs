//! Larger matrices from two.

use super::construct::shape;
use super::{Dim, Entry, Matrix};
use crate::dim::{DimAdd, DimMul};
use crate::error::{Result, same_ring, same_size};

type Sum<A, B> = <A as DimAdd<B>>::Output;
type Product<A, B> = <A as DimMul<B>>::Output;

/// # Joining matrices
impl<T: Entry, Rows: Dim, Cols: Dim> Matrix<T, Rows, Cols> {
    /// The matrix with `right` beside it. Static sizes add up at compile time.
    ///
    /// ```
    /// # use dvr::{SMatrix, SVector, Zp};
    /// let m = SMatrix::<Zp<5, 4>, 2, 2>::from([[1, 2], [3, 4]]);
    /// assert_eq!(m.hstack(&SVector::from([5, 6]))?, SMatrix::from([[1, 2, 5], [3, 4, 6]]));
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the rings or the numbers of rows differ.
    #[doc(alias = "augment", alias = "concat")]
    pub fn hstack<More: Dim>(
        &self,
        right: &Matrix<T, Rows, More>,
    ) -> Result<Matrix<T, Rows, Sum<Cols, More>>>
    where
        Cols: DimAdd<More>,
    {
        same_ring(self.ring, right.ring)?;
        same_size("the number of rows", self.nrows(), right.nrows())?;
        let (rows, cols) = shape(self.nrows(), self.ncols().saturating_add(right.ncols()))?;
        Ok(Matrix::build(self.ring, rows, cols, |i, j| {
            self.get(i, j)
                .unwrap_or_else(|| &right[(i, j - self.ncols())])
                .clone()
        }))
    }

    /// The matrix with `below` under it.
    ///
    /// # Errors
    /// If the rings or the numbers of columns differ.
    #[doc(alias = "stack")]
    pub fn vstack<More: Dim>(
        &self,
        below: &Matrix<T, More, Cols>,
    ) -> Result<Matrix<T, Sum<Rows, More>, Cols>>
    where
        Rows: DimAdd<More>,
    {
        same_ring(self.ring, below.ring)?;
        same_size("the number of columns", self.ncols(), below.ncols())?;
        let (rows, cols) = shape(self.nrows().saturating_add(below.nrows()), self.ncols())?;
        Ok(Matrix::collect(
            self.ring,
            rows,
            cols,
            self.iter().chain(below).cloned(),
        ))
    }

    /// The matrix whose block (i, j) is its entry (i, j) times `other`.
    ///
    /// # Errors
    /// If the rings differ, a product fails, or the result is past the [limits](crate::limits).
    #[doc(alias = "tensor_product")]
    #[allow(clippy::type_complexity)]
    pub fn kronecker<Height: Dim, Width: Dim>(
        &self,
        other: &Matrix<T, Height, Width>,
    ) -> Result<Matrix<T, Product<Rows, Height>, Product<Cols, Width>>>
    where
        Rows: DimMul<Height>,
        Cols: DimMul<Width>,
    {
        same_ring(self.ring, other.ring)?;
        let (height, width) = other.shape();
        let rows = self.nrows().saturating_mul(height);
        let cols = self.ncols().saturating_mul(width);
        super::size::check_matrix(self.ring, rows, cols)?;
        let (rows, cols) = shape(rows, cols)?;
        Matrix::try_build(self.ring, rows, cols, |i, j| {
            self[(i / height, j / width)].times(&other[(i % height, j % width)])
        })
    }
}
