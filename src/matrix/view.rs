//! Borrowed rectangles of a matrix.

use core::fmt;
use core::ops::{Bound, Index, IndexMut, Range, RangeBounds};

use super::{Dim, Entry, Matrix, SMatrix, construct, out_of_range, write_aligned};
use crate::error::{Result, require, same_size};
use crate::kernel::{Block, BlockMut};

/// A rectangle of a matrix, perhaps transposed, that copies nothing.
///
/// ```
/// use dvr::{SMatrix, Zp};
///
/// let m = SMatrix::<Zp<5, 3>, 2, 3>::from([[1, 2, 3], [4, 5, 6]]);
/// let corner = m.view(.., 1..)?.transpose();
/// assert_eq!(corner.to_static()?, SMatrix::from([[2, 5], [3, 6]]));
/// # Ok::<(), dvr::Error>(())
/// ```
pub struct View<'a, T: Entry> {
    ring: T::Ring,
    block: Block<'a, T>,
}

/// A rectangle of a matrix, to write to.
#[derive(Debug)]
pub struct ViewMut<'a, T: Entry> {
    ring: T::Ring,
    block: BlockMut<'a, T>,
}

fn within(range: impl RangeBounds<usize>, len: usize) -> Result<Range<usize>> {
    let start = match range.start_bound() {
        Bound::Included(&start) => start,
        Bound::Excluded(&before) => before.saturating_add(1),
        Bound::Unbounded => 0,
    };
    let end = match range.end_bound() {
        Bound::Included(&last) => last.saturating_add(1),
        Bound::Excluded(&end) => end,
        Bound::Unbounded => len,
    };
    require(
        start <= end && end <= len,
        "the range of a view is outside the matrix",
    )
    .map(|()| start..end)
}

/// # Views
impl<T: Entry, Rows: Dim, Cols: Dim> Matrix<T, Rows, Cols> {
    /// A view of all of it.
    pub fn as_view(&self) -> View<'_, T> {
        View {
            ring: self.ring,
            block: self.block(),
        }
    }

    /// A view of these rows and columns, or an error if they are not all there.
    pub fn view(
        &self,
        rows: impl RangeBounds<usize>,
        cols: impl RangeBounds<usize>,
    ) -> Result<View<'_, T>> {
        self.as_view().view(rows, cols)
    }

    /// As [`view`](Self::view), to write.
    pub fn view_mut(
        &mut self,
        rows: impl RangeBounds<usize>,
        cols: impl RangeBounds<usize>,
    ) -> Result<ViewMut<'_, T>> {
        let ring = self.ring;
        let stride = self.ncols();
        let rows = within(rows, self.nrows())?;
        let cols = within(cols, stride)?;
        let data = self
            .as_mut_slice()
            .get_mut(rows.start * stride + cols.start..)
            .unwrap_or_default();
        Ok(ViewMut {
            ring,
            block: BlockMut::new(data, rows.len(), cols.len(), stride),
        })
    }

    /// The columns.
    pub fn columns(&self) -> impl ExactSizeIterator<Item = View<'_, T>> + DoubleEndedIterator {
        (0..self.ncols()).map(|j| View {
            ring: self.ring,
            block: self.block().part(0, j, self.nrows(), 1),
        })
    }
}

impl<'a, T: Entry> View<'a, T> {
    /// The number of rows.
    pub fn nrows(&self) -> usize {
        self.block.rows
    }

    /// The number of columns.
    pub fn ncols(&self) -> usize {
        self.block.cols
    }

    /// The entry (i, j), or `None` out of range.
    pub fn get(&self, i: usize, j: usize) -> Option<&'a T> {
        (i < self.nrows() && j < self.ncols()).then(|| self.block.at(i, j))
    }

    /// The entries, row by row.
    pub fn iter(&self) -> impl Iterator<Item = &'a T> + use<'a, T> {
        let block = self.block;
        (0..block.rows).flat_map(move |i| block.row(i).iter())
    }

    /// A part of it, or an error if those rows and columns are not all there.
    pub fn view(
        &self,
        rows: impl RangeBounds<usize>,
        cols: impl RangeBounds<usize>,
    ) -> Result<Self> {
        let rows = within(rows, self.nrows())?;
        let cols = within(cols, self.ncols())?;
        Ok(Self {
            ring: self.ring,
            block: self
                .block
                .part(rows.start, cols.start, rows.len(), cols.len()),
        })
    }

    /// The transposed view.
    pub fn transpose(&self) -> Self {
        Self {
            ring: self.ring,
            block: self.block.transposed(),
        }
    }

    /// A copy on the heap.
    #[cfg(feature = "std")]
    pub fn to_dynamic(&self) -> super::DMatrix<T> {
        Matrix::build(self.ring, self.nrows(), self.ncols(), |i, j| {
            self.block.at(i, j).clone()
        })
    }

    /// A copy on the stack, or an error if the sizes differ.
    pub fn to_static<const ROWS: usize, const COLS: usize>(
        &self,
    ) -> Result<SMatrix<T, ROWS, COLS>> {
        let (rows, cols) = construct::shape(self.nrows(), self.ncols())?;
        Ok(Matrix::build(self.ring, rows, cols, |i, j| {
            self.block.at(i, j).clone()
        }))
    }
}

impl<T: Entry> ViewMut<'_, T> {
    /// The same rectangle, to read.
    pub fn as_view(&self) -> View<'_, T> {
        View {
            ring: self.ring,
            block: self.block.as_block(),
        }
    }

    /// The entry (i, j), or `None` out of range.
    pub fn get_mut(&mut self, i: usize, j: usize) -> Option<&mut T> {
        (i < self.block.rows && j < self.block.cols).then(|| &mut self.block.row(i)[j])
    }

    /// Overwrites it with `source`, or returns an error if the sizes differ.
    pub fn copy_from(&mut self, source: View<'_, T>) -> Result<()> {
        same_size("the number of rows", self.block.rows, source.nrows())?;
        same_size("the number of columns", self.block.cols, source.ncols())?;
        for i in 0..source.nrows() {
            (0..source.ncols())
                .for_each(|j| self.block.row(i)[j].clone_from(source.block.at(i, j)));
        }
        Ok(())
    }
}

impl<T: Entry> Clone for View<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: Entry> Copy for View<'_, T> {}

/// Panics where [`get`](View::get) returns `None`.
impl<T: Entry> Index<(usize, usize)> for View<'_, T> {
    type Output = T;

    fn index(&self, (i, j): (usize, usize)) -> &T {
        self.get(i, j)
            .unwrap_or_else(|| out_of_range((i, j), self.nrows(), self.ncols()))
    }
}

/// Panics where [`get_mut`](ViewMut::get_mut) returns `None`.
impl<T: Entry> Index<(usize, usize)> for ViewMut<'_, T> {
    type Output = T;

    fn index(&self, (i, j): (usize, usize)) -> &T {
        self.as_view()
            .get(i, j)
            .unwrap_or_else(|| out_of_range((i, j), self.block.rows, self.block.cols))
    }
}

impl<T: Entry> IndexMut<(usize, usize)> for ViewMut<'_, T> {
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut T {
        let rows = self.block.rows;
        let cols = self.block.cols;
        self.get_mut(i, j)
            .unwrap_or_else(|| out_of_range((i, j), rows, cols))
    }
}

impl<T: Entry> fmt::Display for View<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_aligned(f, self.nrows(), self.ncols(), |i, j| self.block.at(i, j))
    }
}

impl<T: Entry> fmt::Debug for View<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
