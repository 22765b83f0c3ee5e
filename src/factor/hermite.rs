//! The reduced Hermite form.

use super::debug_by;
use super::precision::{Hermite, equal, unequal};
use crate::error::Result;
use crate::field::Ball;
use crate::matrix::{Dim, Matrix, Scalar};
use crate::ring::{Element, Ring};

impl<R: Ring, Rows: Dim, Cols: Dim> Hermite<R, Rows, Cols> {
    #[cfg(feature = "exact")]
    pub(crate) fn new(h: Matrix<Ball<R>, Rows, Cols>, w: Matrix<Element<R>, Cols, Cols>) -> Self {
        Self { h, w }
    }

    /// The Hermite form of every lift. Its entries are exact, unless they have more than N digits,
    /// which takes unequal precisions.
    pub fn h(&self) -> &Matrix<Ball<R>, Rows, Cols> {
        &self.h
    }

    /// A unimodular W with M·W = H, to the least precision of M.
    pub fn w(&self) -> &Matrix<Element<R>, Cols, Cols> {
        &self.w
    }
}

debug_by!([R: Ring, Rows: Dim, Cols: Dim] Hermite R Rows Cols: h, w);

impl<T: Scalar, Rows: Dim, Cols: Dim> Matrix<T, Rows, Cols> {
    /// The reduced Hermite form H: the one lower triangular basis of the lattice of M's columns
    /// with π^v_i on its diagonal and the rest of row i reduced modulo π^v_i. A wide matrix gets
    /// zero columns on the right. For the span modulo π^N, see [`modular_span`](Self::modular_span).
    ///
    /// ```
    /// # use dvr::{Qp, SMatrix, Zp};
    /// let m = SMatrix::<Zp<5, 3>, 2, 2>::from([[10, 0], [14, 15]]);
    /// assert_eq!(*m.hermite()?.h(), SMatrix::<Qp<5, 3>, 2, 2>::from([[5, 0], [2, 5]]));
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Singular`](crate::Error::Singular) if the rows cannot be shown independent: with equal precisions, exactly
    /// when those of some lift are not. With unequal ones, lifts may also span different lattices,
    /// which is [`Lattice`](crate::Error::Lattice).
    pub fn hermite(&self) -> Result<Hermite<T::Ring, Rows, Cols>> {
        let frame = self.frame()?;
        if const { T::HAS_PRECISION }
            && let Some(balls) = self.unequal()
        {
            return unequal::hermite(balls);
        }
        equal::hermite(self, frame)
    }
}
