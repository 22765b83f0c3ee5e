//! Matrices on the stack and on the heap, as one type.

// The page of `Matrix` shows its methods in this order. Blank lines keep rustfmt from sorting.
pub(crate) mod construct;

mod access;
mod lines;
mod view;

mod join;
mod ops;
mod scalar_ops;
mod vector;

mod in_place;
mod precision;

mod ball_product;
mod display;
pub(crate) mod entry;
pub(crate) mod flat;
#[cfg(feature = "std")]
pub(crate) mod heap_flat;
pub(crate) mod product;
pub(crate) mod scalar;
#[cfg(feature = "std")]
pub(crate) mod shared;
pub(crate) mod size;
#[cfg(feature = "std")]
pub(crate) mod strassen;

use core::hash::{Hash, Hasher};

#[cfg(feature = "std")]
pub use crate::dim::Dyn;
pub(crate) use crate::dim::{Buffer, Buffers, Grid, Item, is_static};
pub use crate::dim::{Const, Dim};
pub(crate) use access::out_of_range;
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

use crate::dim::stack::is_large;
use crate::error::Result;
use crate::field::Ball;

/// A matrix on the stack. Over a ring whose elements are `Copy`, its arithmetic, factorizations and
/// solves never allocate. Those that do are `lv_recursive`, `lu_lifted`, `variables`, `to_dynamic`,
/// `slopes`, `eigen`, `split`, parsing and serde.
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

    /// `Some` if the precisions of the entries differ, or one is exact.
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
