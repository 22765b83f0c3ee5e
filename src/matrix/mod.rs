//! Matrices on the stack and on the heap, as one type.

pub(crate) mod construct;
mod display;
pub(crate) mod entry;
pub(crate) mod flat;
#[cfg(feature = "std")]
pub(crate) mod heap_flat;
mod in_place;
mod join;
mod lines;
mod ops;
mod precision;
pub(crate) mod product;
pub(crate) mod scalar;
mod scalar_ops;
#[cfg(feature = "std")]
pub(crate) mod shared;
pub(crate) mod size;
#[cfg(feature = "std")]
pub(crate) mod strassen;
mod vector;
mod view;

use core::hash::{Hash, Hasher};
use core::ops::{Index, IndexMut};

#[cfg(feature = "std")]
pub use crate::dim::Dyn;
pub(crate) use crate::dim::{Buffer, Buffers, Grid, Item, is_static};
pub use crate::dim::{Const, Dim};
pub(crate) use construct::square_side;
pub(crate) use display::write_aligned;
pub use entry::Entry;
pub(crate) use entry::Frame;
pub(crate) use flat::{Entries, Flat};
#[cfg(feature = "std")]
pub(crate) use heap_flat::{AnyBalls, HeapFlat, HeapRing, in_storage};
pub use scalar::Scalar;
#[cfg(feature = "std")]
pub use vector::DVector;
pub use vector::SVector;
pub use view::{View, ViewMut};

use crate::dim::frames::is_large;
use crate::error::Result;
use crate::field::Ball;
use crate::kernel::{Block, BlockMut};

/// A matrix on the stack. Over a ring whose elements are `Copy`, its arithmetic, factorizations and
/// solves never allocate. Those that do are `lv_recursive`, `lu_lifted`, `variables`, `to_dynamic`,
/// parsing and serde.
pub type SMatrix<T, const ROWS: usize, const COLS: usize> = Matrix<T, Const<ROWS>, Const<COLS>>;

/// A matrix on the heap, with sizes chosen at run time.
#[cfg(feature = "std")]
pub type DMatrix<T> = Matrix<T, Dyn, Dyn>;

pub(crate) type Balls<R, Rows, Cols> = Matrix<Ball<R>, Rows, Cols>;

/// A matrix of [`Entry`]s with `Rows` rows and `Cols` columns: an [`SMatrix`] or a [`DMatrix`].
///
/// | to | use |
/// |---|---|
/// | make one | [`from_rows`](Self::from_rows), [`from_row_slice`](Self::from_row_slice), [`from_diagonal`](Self::from_diagonal), [`from_fn`](Self::from_fn), [`zeros`](Self::zeros), [`identity`](Self::identity), [`random`](Self::random), `parse`, `From` an array |
/// | read it | `m[(i, j)]`, [`get`](Self::get), [`iter`](Self::iter), [`rows`](Self::rows), [`row`](Self::row), [`column`](Self::column), [`diagonal`](Self::diagonal), [`view`](Self::view) |
/// | compute with it | `+`, `-`, `*`; `*` and `/` by a number; [`mul_to`](Self::mul_to), [`gemm`](Self::gemm), [`pow`](Self::pow), [`trace`](Self::trace), [`dot`](Self::dot), [`hstack`](Self::hstack), [`vstack`](Self::vstack), [`kronecker`](Self::kronecker) |
/// | eliminate by hand | [`swap_rows`](Self::swap_rows), [`scale_row`](Self::scale_row), [`add_multiple_of_row`](Self::add_multiple_of_row), and the same for columns |
/// | check it | [`overlaps`](Self::overlaps), [`contains_identity`](Self::contains_identity), [`has_precision_at_least`](Self::has_precision_at_least) |
/// | convert it | [`map`](Self::map), [`to_balls`](Self::to_balls), [`to_dynamic`](Self::to_dynamic), [`to_static`](Self::to_static) |
/// | factor it | [`lu`](Self::lu), [`block_lu`](Self::block_lu), [`plu`](Self::plu), [`lv`](Self::lv), [`hermite`](Self::hermite), [`smith`](Self::smith) |
/// | solve with it | [`det`](Self::det), [`inverse`](Self::inverse), [`solve`](Self::solve), [`solve_left`](Self::solve_left), [`solutions`](Self::solutions), [`rank`](Self::rank), [`kernel`](Self::kernel), [`left_kernel`](Self::left_kernel) |
///
/// Constructors take sizes as `Const` for a static dimension and as a number for a dynamic one.
/// Indexing panics out of range, and operators panic where their `checked_` twins fail.
///
/// ```
/// use dvr::{Const, DMatrix, SMatrix, Zp, ZpRing};
///
/// let a = SMatrix::<Zp<5, 3>, 2, 2>::from([[1, 2], [3, 4]]);
/// assert_eq!(a * SMatrix::identity(ZpRing::new(), Const), a);
/// let b: DMatrix<Zp<5, 3>> = a.transpose().to_dynamic();
/// assert_eq!(b[(0, 1)], Zp::from(3));
/// ```
pub struct Matrix<T: Entry, Rows: Dim, Cols: Dim> {
    pub(crate) ring: T::Ring,
    pub(crate) rows: Rows,
    pub(crate) cols: Cols,
    data: Grid<T, Rows, Cols>,
}

impl<T: Entry, Rows: Dim, Cols: Dim> Clone for Matrix<T, Rows, Cols> {
    #[inline]
    fn clone(&self) -> Self {
        // The clone of an array of arrays takes several times its size of stack.
        if const { is_large::<Self>() } {
            return self.map(T::clone);
        }
        Self {
            data: self.data.clone(),
            ..*self
        }
    }

    /// It keeps the memory of a heap matrix.
    #[inline]
    fn clone_from(&mut self, source: &Self) {
        self.data.clone_from(&source.data);
        self.ring = source.ring;
        self.rows = source.rows;
        self.cols = source.cols;
    }
}

impl<T: Entry + Copy, const ROWS: usize, const COLS: usize> Copy for SMatrix<T, ROWS, COLS> {}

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

    /// The same as [`Dim`] values, which the constructors take in generic code.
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

impl<T: Scalar, Rows: Dim, Cols: Dim> Matrix<T, Rows, Cols> {
    /// The frame in which its entries are integral and share one precision.
    #[inline]
    pub(crate) fn frame(&self) -> Result<Frame> {
        entry::check_rings(self.ring, self.as_slice())?;
        T::frame(self.ring, self.as_slice())
    }

    /// Lends `work` the same matrix of balls, which is a copy only if this one has elements.
    #[inline]
    pub(crate) fn with_balls<O>(
        &self,
        work: impl FnOnce(&Matrix<Ball<T::Ring>, Rows, Cols>) -> O,
    ) -> O {
        T::with_balls(self, work)
    }

    /// The matrix, unless its entries all have one finite precision.
    #[inline]
    pub(crate) fn unequal(&self) -> Option<&Matrix<Ball<T::Ring>, Rows, Cols>> {
        T::unequal(self)
    }
}

impl<R: crate::Ring, Rows: Dim, Cols: Dim> Matrix<Ball<R>, Rows, Cols> {
    /// Takes each entry from whichever of two results for the same thing has more digits.
    pub(crate) fn improve(&mut self, other: &Self) {
        self.iter_mut()
            .zip(other)
            .for_each(|(entry, other)| entry.improve(other.clone()));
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

impl<T: Entry, Rows: Dim, Cols: Dim> PartialEq for Matrix<T, Rows, Cols> {
    fn eq(&self, other: &Self) -> bool {
        (self.ring, self.rows, self.cols) == (other.ring, other.rows, other.cols)
            && self.as_slice() == other.as_slice()
    }
}

impl<T: Entry, Rows: Dim, Cols: Dim> Eq for Matrix<T, Rows, Cols> {}

impl<T: Entry, Rows: Dim, Cols: Dim> Hash for Matrix<T, Rows, Cols> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.rows, self.cols, self.as_slice()).hash(state);
    }
}
