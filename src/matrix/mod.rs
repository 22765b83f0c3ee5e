//! Matrices on the stack and on the heap, as one type.

pub(crate) mod construct;
#[cfg(feature = "std")]
pub(crate) mod dense;
mod dim;
mod display;
pub(crate) mod entry;
mod ops;
pub(crate) mod product;
mod view;

use core::hash::{Hash, Hasher};
use core::ops::{Index, IndexMut};

pub(crate) use construct::square_side;
#[cfg(feature = "std")]
pub use dim::Dyn;
pub(crate) use dim::{Buffer, Grid, Item, Storage};
pub use dim::{Const, Dim};
pub(crate) use display::write_aligned;
pub(crate) use entry::Frame;
pub use entry::{Entry, Scalar};
pub use view::{View, ViewMut};

use crate::error::Result;
use crate::field::Ball;
use crate::kernel::{Block, BlockMut};

/// A matrix on the stack. Nothing that it does allocates, over a ring whose elements are `Copy`.
pub type SMatrix<T, const R: usize, const C: usize> = Matrix<T, Const<R>, Const<C>>;

/// A matrix on the heap, with sizes chosen at run time.
#[cfg(feature = "std")]
pub type DMatrix<T> = Matrix<T, Dyn, Dyn>;

/// A matrix of [`Entry`]s with `R` rows and `C` columns: an [`SMatrix`] or a [`DMatrix`].
///
/// | to | use |
/// |---|---|
/// | make one | [`from_rows`](Self::from_rows), [`from_fn`](Self::from_fn), [`zeros`](Self::zeros), [`identity`](Self::identity), [`random`](Self::random), `parse`, `From` an array |
/// | read it | `m[(i, j)]`, [`get`](Self::get), [`iter`](Self::iter), [`rows`](Self::rows), [`view`](Self::view) |
/// | convert it | [`map`](Self::map), [`to_balls`](Self::to_balls), [`to_dynamic`](Self::to_dynamic), [`to_static`](Self::to_static) |
/// | factor it | [`lu`](Self::lu), [`block_lu`](Self::block_lu), [`plu`](Self::plu), [`lv`](Self::lv), [`hermite`](Self::hermite), [`smith`](Self::smith) |
/// | solve with it | [`det`](Self::det), [`inverse`](Self::inverse), [`solve`](Self::solve), [`rank`](Self::rank), [`kernel`](Self::kernel) |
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
#[derive(Clone)]
pub struct Matrix<T: Entry, R: Dim, C: Dim> {
    pub(crate) ring: T::Ring,
    pub(crate) rows: R,
    pub(crate) cols: C,
    data: Grid<T, R, C>,
}

impl<T: Entry + Copy, const R: usize, const C: usize> Copy for SMatrix<T, R, C> {}

impl<T: Entry, R: Dim, C: Dim> Matrix<T, R, C> {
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
    pub fn transpose(&self) -> Matrix<T, C, R> {
        Matrix::build(self.ring, self.cols, self.rows, |i, j| self[(j, i)].clone())
    }

    /// The matrix of the images of its entries, over the same ring.
    pub fn map<U: Entry<Ring = T::Ring>>(&self, mut image: impl FnMut(&T) -> U) -> Matrix<U, R, C> {
        Matrix::build(self.ring, self.rows, self.cols, |i, j| image(&self[(i, j)]))
    }

    /// The matrix of the images of its entries, over any ring.
    ///
    /// # Errors
    /// The first that `image` returns.
    pub fn try_map<U: Entry>(&self, ring: U::Ring, mut image: impl FnMut(&T) -> Result<U>) -> Result<Matrix<U, R, C>> {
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
    pub fn to_static<const ROWS: usize, const COLS: usize>(&self) -> Result<SMatrix<T, ROWS, COLS>> {
        self.as_view().to_static()
    }

    #[inline]
    pub(crate) fn block(&self) -> Block<'_, T> {
        Block::new(self.as_slice(), self.nrows(), self.ncols(), self.ncols())
    }

    #[inline]
    pub(crate) fn block_mut(&mut self) -> BlockMut<'_, T> {
        let (rows, cols) = (self.nrows(), self.ncols());
        BlockMut::new(self.as_mut_slice(), rows, cols, cols)
    }
}

impl<T: Scalar, R: Dim, C: Dim> Matrix<T, R, C> {
    /// The same matrix over the fraction field.
    pub fn to_balls(&self) -> Matrix<Ball<T::Ring>, R, C> {
        self.map(|entry| entry.clone().into())
    }

    /// The least precision of an entry, or `None` if all are exact.
    pub fn precision(&self) -> Option<i64> {
        self.iter().filter_map(|entry| entry.clone().into().precision()).min()
    }

    /// The frame in which its entries are integral and share one precision.
    #[inline(always)]
    pub(crate) fn frame(&self) -> Result<Frame> {
        entry::check_rings(self.ring, self.as_slice())?;
        T::frame(self.ring, self.as_slice())
    }

    /// The matrix, unless its entries all have one finite precision.
    #[inline]
    pub(crate) fn unequal(&self) -> Option<&Matrix<Ball<T::Ring>, R, C>> {
        T::unequal(self)
    }
}

impl<A: crate::Ring, R: Dim, C: Dim> Matrix<Ball<A>, R, C> {
    /// Takes each entry from whichever of two results for the same thing has more digits.
    pub(crate) fn improve(&mut self, other: Self) {
        self.iter_mut().zip(&other).for_each(|(entry, other)| entry.improve(other.clone()));
    }
}

#[cold]
#[track_caller]
pub(crate) fn out_of_range(index: (usize, usize), rows: usize, cols: usize) -> ! {
    panic!("index {index:?} is outside a {rows}x{cols} matrix")
}

/// By row and column, counted from 0. Panics where [`get`](Matrix::get) returns `None`.
impl<T: Entry, R: Dim, C: Dim> Index<(usize, usize)> for Matrix<T, R, C> {
    type Output = T;

    #[inline]
    #[track_caller]
    fn index(&self, (i, j): (usize, usize)) -> &T {
        let Some(entry) = self.get(i, j) else { out_of_range((i, j), self.nrows(), self.ncols()) };
        entry
    }
}

impl<T: Entry, R: Dim, C: Dim> IndexMut<(usize, usize)> for Matrix<T, R, C> {
    #[inline]
    #[track_caller]
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut T {
        let (rows, cols) = (self.nrows(), self.ncols());
        let Some(entry) = self.get_mut(i, j) else { out_of_range((i, j), rows, cols) };
        entry
    }
}

impl<'a, T: Entry, R: Dim, C: Dim> IntoIterator for &'a Matrix<T, R, C> {
    type Item = &'a T;
    type IntoIter = core::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<'a, T: Entry, R: Dim, C: Dim> IntoIterator for &'a mut Matrix<T, R, C> {
    type Item = &'a mut T;
    type IntoIter = core::slice::IterMut<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter_mut()
    }
}

impl<T: Entry, R: Dim, C: Dim> PartialEq for Matrix<T, R, C> {
    fn eq(&self, other: &Self) -> bool {
        (self.ring, self.rows, self.cols) == (other.ring, other.rows, other.cols) && self.as_slice() == other.as_slice()
    }
}

impl<T: Entry, R: Dim, C: Dim> Eq for Matrix<T, R, C> {}

impl<T: Entry, R: Dim, C: Dim> Hash for Matrix<T, R, C> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.rows, self.cols, self.as_slice()).hash(state);
    }
}
