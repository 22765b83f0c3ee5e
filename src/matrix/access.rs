//! The shape and the entries of a matrix, and copies that differ only entry by entry.

use core::ops::{Index, IndexMut};

#[cfg(feature = "std")]
use super::DMatrix;
use super::{Buffer, Dim, Entry, Matrix, SMatrix};
use crate::error::Result;
use crate::kernel::{Block, BlockMut};

/// # Shape and entries
impl<T: Entry, Rows: Dim, Cols: Dim> Matrix<T, Rows, Cols> {
    /// The ring of its entries.
    #[inline]
    pub fn ring(&self) -> T::Ring {
        self.ring
    }

    /// The number of rows.
    #[inline]
    pub fn nrows(&self) -> usize {
        self.rows.size()
    }

    /// The number of columns.
    #[inline]
    pub fn ncols(&self) -> usize {
        self.cols.size()
    }

    /// The numbers of rows and of columns.
    #[inline]
    #[doc(alias = "dimensions")]
    pub fn shape(&self) -> (usize, usize) {
        (self.nrows(), self.ncols())
    }

    /// The numbers of rows and columns as [`Dim`] values, which the constructors take in generic code.
    #[inline]
    pub fn shape_generic(&self) -> (Rows, Cols) {
        (self.rows, self.cols)
    }

    /// Whether it has as many rows as columns.
    #[inline]
    pub fn is_square(&self) -> bool {
        self.nrows() == self.ncols()
    }

    /// The entries, row by row.
    #[inline]
    pub fn as_slice(&self) -> &[T] {
        self.data.items()
    }

    /// The entries, row by row.
    #[inline]
    pub fn as_mut_slice(&mut self) -> &mut [T] {
        self.data.items_mut()
    }

    /// The entry in row i and column j, counted from 0, or `None` out of range.
    #[inline]
    pub fn get(&self, i: usize, j: usize) -> Option<&T> {
        (i < self.nrows() && j < self.ncols()).then(|| &self.as_slice()[i * self.ncols() + j])
    }

    /// As [`get`](Self::get), to write.
    #[inline]
    pub fn get_mut(&mut self, i: usize, j: usize) -> Option<&mut T> {
        let cols = self.ncols();
        (i < self.nrows() && j < cols).then(|| &mut self.as_mut_slice()[i * cols + j])
    }

    /// The entries, row by row.
    pub fn iter(&self) -> core::slice::Iter<'_, T> {
        self.as_slice().iter()
    }

    /// The entries, row by row, to write.
    pub fn iter_mut(&mut self) -> core::slice::IterMut<'_, T> {
        self.as_mut_slice().iter_mut()
    }

    /// The rows.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[T]> + DoubleEndedIterator {
        (0..self.nrows()).map(|i| self.block().row_slice(i))
    }

    /// The transpose.
    pub fn transpose(&self) -> Matrix<T, Cols, Rows> {
        Matrix::build(self.ring, self.cols, self.rows, |i, j| self[(j, i)].clone())
    }

    /// The matrix of the images of its entries, over the same ring.
    pub fn map<U: Entry<Ring = T::Ring>>(
        &self,
        image: impl FnMut(&T) -> U,
    ) -> Matrix<U, Rows, Cols> {
        self.map_into(self.ring, image)
    }

    pub(crate) fn map_into<U: Entry>(
        &self,
        ring: U::Ring,
        image: impl FnMut(&T) -> U,
    ) -> Matrix<U, Rows, Cols> {
        Matrix::collect(ring, self.rows, self.cols, self.iter().map(image))
    }

    /// The matrix of the images of its entries, over any ring.
    ///
    /// # Errors
    /// The first that `image` returns.
    pub fn try_map<U: Entry>(
        &self,
        ring: U::Ring,
        mut image: impl FnMut(&T) -> Result<U>,
    ) -> Result<Matrix<U, Rows, Cols>> {
        Matrix::try_build(ring, self.rows, self.cols, |i, j| image(&self[(i, j)]))
    }

    /// A copy on the heap.
    #[cfg(feature = "std")]
    pub fn to_dynamic(&self) -> DMatrix<T> {
        self.as_view().to_dynamic()
    }

    /// A copy on the stack.
    ///
    /// # Errors
    /// If the sizes differ.
    pub fn to_static<const ROWS: usize, const COLS: usize>(
        &self,
    ) -> Result<SMatrix<T, ROWS, COLS>> {
        self.as_view().to_static()
    }

    #[inline]
    pub(crate) fn block(&self) -> Block<'_, T> {
        Block::new(self.as_slice(), self.nrows(), self.ncols(), self.ncols())
    }

    #[inline]
    pub(crate) fn block_mut(&mut self) -> BlockMut<'_, T> {
        let rows = self.nrows();
        let cols = self.ncols();
        BlockMut::new(self.as_mut_slice(), rows, cols, cols)
    }
}

#[cold]
#[track_caller]
pub(crate) fn out_of_range(index: (usize, usize), rows: usize, cols: usize) -> ! {
    panic!("index {index:?} is outside a {rows}x{cols} matrix")
}

/// By row and column, counted from 0. Panics where [`get`](Matrix::get) returns `None`.
impl<T: Entry, Rows: Dim, Cols: Dim> Index<(usize, usize)> for Matrix<T, Rows, Cols> {
    type Output = T;

    #[inline]
    #[track_caller]
    fn index(&self, (i, j): (usize, usize)) -> &T {
        let Some(entry) = self.get(i, j) else {
            out_of_range((i, j), self.nrows(), self.ncols())
        };
        entry
    }
}

impl<T: Entry, Rows: Dim, Cols: Dim> IndexMut<(usize, usize)> for Matrix<T, Rows, Cols> {
    #[inline]
    #[track_caller]
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut T {
        let rows = self.nrows();
        let cols = self.ncols();
        let Some(entry) = self.get_mut(i, j) else {
            out_of_range((i, j), rows, cols)
        };
        entry
    }
}

impl<'a, T: Entry, Rows: Dim, Cols: Dim> IntoIterator for &'a Matrix<T, Rows, Cols> {
    type Item = &'a T;
    type IntoIter = core::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<'a, T: Entry, Rows: Dim, Cols: Dim> IntoIterator for &'a mut Matrix<T, Rows, Cols> {
    type Item = &'a mut T;
    type IntoIter = core::slice::IterMut<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter_mut()
    }
}
