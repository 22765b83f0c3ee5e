//! Rows, columns and the diagonal, and the elementary operations.

use super::{Const, Dim, Entry, Matrix, out_of_range};
use crate::error::{Result, require};

/// A row or a column, as places among the entries.
#[derive(Clone, Copy)]
struct Line {
    start: usize,
    step: usize,
    len: usize,
}

impl Line {
    fn places(self) -> impl Iterator<Item = usize> + Clone {
        (0..self.len).map(move |index| self.start + index * self.step)
    }
}

/// # Rows and columns
impl<T: Entry, Rows: Dim, Cols: Dim> Matrix<T, Rows, Cols> {
    /// A copy of row i. Panics where [`get_row`](Self::get_row) returns `None`.
    #[track_caller]
    pub fn row(&self, i: usize) -> Matrix<T, Const<1>, Cols> {
        let Some(row) = self.get_row(i) else {
            out_of_range((i, 0), self.nrows(), self.ncols())
        };
        row
    }

    /// A copy of column j. Panics where [`get_column`](Self::get_column) returns `None`.
    #[track_caller]
    pub fn column(&self, j: usize) -> Matrix<T, Rows, Const<1>> {
        let Some(column) = self.get_column(j) else {
            out_of_range((0, j), self.nrows(), self.ncols())
        };
        column
    }

    /// A copy of row i, or `None` out of range.
    pub fn get_row(&self, i: usize) -> Option<Matrix<T, Const<1>, Cols>> {
        let entry = |_, j| self[(i, j)].clone();
        (i < self.nrows()).then(|| Matrix::build(self.ring, Const, self.cols, entry))
    }

    /// A copy of column j, or `None` out of range.
    pub fn get_column(&self, j: usize) -> Option<Matrix<T, Rows, Const<1>>> {
        let entry = |i, _| self[(i, j)].clone();
        (j < self.ncols()).then(|| Matrix::build(self.ring, self.rows, Const, entry))
    }

    /// Exchanges two rows.
    ///
    /// # Errors
    /// If one is not there.
    pub fn swap_rows(&mut self, a: usize, b: usize) -> Result<()> {
        self.swap_lines(self.row_line(a)?, self.row_line(b)?);
        Ok(())
    }

    /// Exchanges two columns.
    ///
    /// # Errors
    /// If one is not there.
    pub fn swap_columns(&mut self, a: usize, b: usize) -> Result<()> {
        self.swap_lines(self.column_line(a)?, self.column_line(b)?);
        Ok(())
    }

    /// Multiplies row i by `factor`.
    ///
    /// # Errors
    /// If the row is not there, or a product fails. The entries before that one are then changed.
    #[doc(alias = "rescale_row")]
    pub fn scale_row(&mut self, i: usize, factor: &T) -> Result<()> {
        let row = self.row_line(i)?;
        self.update(row, row, |entry, _| entry.times(factor))
    }

    /// Multiplies column j by `factor`.
    ///
    /// # Errors
    /// As for [`scale_row`](Self::scale_row).
    #[doc(alias = "rescale_col")]
    pub fn scale_column(&mut self, j: usize, factor: &T) -> Result<()> {
        let column = self.column_line(j)?;
        self.update(column, column, |entry, _| entry.times(factor))
    }

    /// Adds `factor` times row `source` to row `target`.
    ///
    /// # Errors
    /// As for [`scale_row`](Self::scale_row).
    #[doc(alias = "axpy")]
    pub fn add_multiple_of_row(&mut self, target: usize, source: usize, factor: &T) -> Result<()> {
        self.add_multiple(self.row_line(target)?, self.row_line(source)?, factor)
    }

    /// Adds `factor` times column `source` to column `target`.
    ///
    /// # Errors
    /// As for [`scale_row`](Self::scale_row).
    pub fn add_multiple_of_column(
        &mut self,
        target: usize,
        source: usize,
        factor: &T,
    ) -> Result<()> {
        self.add_multiple(self.column_line(target)?, self.column_line(source)?, factor)
    }

    fn row_line(&self, i: usize) -> Result<Line> {
        require(i < self.nrows(), "the row is outside the matrix")?;
        Ok(Line {
            start: i * self.ncols(),
            step: 1,
            len: self.ncols(),
        })
    }

    fn column_line(&self, j: usize) -> Result<Line> {
        require(j < self.ncols(), "the column is outside the matrix")?;
        Ok(Line {
            start: j,
            step: self.ncols(),
            len: self.nrows(),
        })
    }

    fn swap_lines(&mut self, a: Line, b: Line) {
        for (a, b) in a.places().zip(b.places()) {
            self.as_mut_slice().swap(a, b);
        }
    }

    fn add_multiple(&mut self, target: Line, source: Line, factor: &T) -> Result<()> {
        self.update(target, source, |entry, other| {
            entry.plus(&other.times(factor)?)
        })
    }

    fn update(
        &mut self,
        target: Line,
        source: Line,
        new: impl Fn(&T, &T) -> Result<T>,
    ) -> Result<()> {
        let entries = self.as_mut_slice();
        for (target, source) in target.places().zip(source.places()) {
            entries[target] = new(&entries[target], &entries[source])?;
        }
        Ok(())
    }
}

impl<T: Entry, D: Dim> Matrix<T, D, D> {
    /// The entries (i, i), as a column.
    pub fn diagonal(&self) -> Matrix<T, D, Const<1>> {
        let len = if self.nrows() <= self.ncols() {
            self.rows
        } else {
            self.cols
        };
        Matrix::build(self.ring, len, Const, |i, _| self[(i, i)].clone())
    }

    /// The matrix with this diagonal, and exact zeros elsewhere.
    #[doc(alias = "diagonal_matrix")]
    pub fn from_diagonal(diagonal: &Matrix<T, D, Const<1>>) -> Self {
        let ring = diagonal.ring;
        Self::build(ring, diagonal.rows, diagonal.rows, |i, j| {
            if i == j {
                diagonal[i].clone()
            } else {
                T::zero_in(ring)
            }
        })
    }

    /// The sum of the diagonal.
    ///
    /// # Errors
    /// If the matrix is not square, or a sum fails.
    pub fn trace(&self) -> Result<T> {
        (0..self.side()?.size()).try_fold(T::zero_in(self.ring), |sum, i| sum.plus(&self[(i, i)]))
    }
}
