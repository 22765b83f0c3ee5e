//! The L'V' decomposition modulo π^N.

use super::debug_by;
#[cfg(feature = "std")]
use super::flat::heap::SweepOrder;
use super::flat::lv::{Forms, Swept};
use crate::dim::stack::apart;
use crate::error::{Error, Result};
use crate::field::Ball;
use crate::matrix::{Dim, Entries, Flat, Frame, Matrix, Scalar};
use crate::ring::methods::*;
use crate::ring::{Context, Element};

/// The result of [`Matrix::lv`]: L' = M·V' and H' = M·W', to the precision of M.
#[derive(Clone, PartialEq, Eq)]
pub struct Lv<T: Scalar, Rows: Dim, Cols: Dim> {
    frame: Frame,
    l: Matrix<T, Rows, Cols>,
    v: Matrix<Element<T::Ring>, Cols, Cols>,
    h: Matrix<T, Rows, Cols>,
    w: Matrix<Element<T::Ring>, Cols, Cols>,
}

impl<T: Scalar, Rows: Dim, Cols: Dim> Matrix<T, Rows, Cols> {
    /// The L'V' decomposition: L' is lower triangular, V' is upper triangular, and L' = M·V'.
    ///
    /// It loses no digit, and every matrix has one, of any shape. Rows below a square top are
    /// carried along; in a wide matrix, the columns of V' past the number of rows map to zero. This
    /// sweeps row by row, with most of the work in matrix products. It gives the result of
    /// [`lv_plain`](Self::lv_plain) and [`lv_recursive`](Self::lv_recursive), and is faster.
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// let m = SMatrix::<Zp<5, 10>, 2, 2>::from([[5, 1], [1, 1]]);
    /// let lv = m.lv()?;
    /// assert_eq!(*lv.l(), m * lv.v());
    /// assert!(!lv.is_degenerate());
    /// assert_eq!(lv.l_factor()?[(1, 0)].to_string(), "5^-1 + O(5^8)");
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// Only if an entry is of another ring.
    pub fn lv(&self) -> Result<Lv<T, Rows, Cols>> {
        let frame = self.frame()?;
        if const { Flat::<T::Ring, Rows, Cols>::IS_SMALL } {
            let ring = self.ring;
            let flat = self.map(|entry| Element::new(ring, entry.to_flat(frame)));
            let Swept { l, v, h, w } = Swept::new(flat);
            let l = T::from_elements(l, frame);
            let h = T::from_elements(h, frame);
            return Ok(Lv { frame, l, v, h, w });
        }
        #[cfg(feature = "std")]
        if const { !crate::matrix::is_static::<Rows, Cols>() } {
            return Ok(self.lv_from(frame, &self.heap_flat(frame).lv(SweepOrder::ByRows)));
        }
        let forms = apart(|| Forms::by_rows(&self.flat(frame)));
        Ok(apart(|| self.lv_from(frame, &forms)))
    }

    /// [`lv`](Self::lv) by the sweep itself, column after column.
    ///
    /// # Errors
    /// As for `lv`.
    pub fn lv_plain(&self) -> Result<Lv<T, Rows, Cols>> {
        let frame = self.frame()?;
        #[cfg(feature = "std")]
        if const { !crate::matrix::is_static::<Rows, Cols>() } {
            return Ok(self.lv_from(frame, &self.heap_flat(frame).lv(SweepOrder::Plain)));
        }
        Ok(self.lv_from(frame, &Forms::plain(&self.flat(frame))))
    }

    /// [`lv`](Self::lv) by Hafner and McCauley's recursion on a Strassen–Winograd product, in
    /// O(d^2.81) operations. The result is the same. It allocates, whatever the matrix.
    ///
    /// # Errors
    /// As for `lv`.
    #[cfg(feature = "std")]
    pub fn lv_recursive(&self) -> Result<Lv<T, Rows, Cols>> {
        let frame = self.frame()?;
        Ok(self.lv_from(frame, &self.heap_flat(frame).lv(SweepOrder::Recursive)))
    }

    #[inline]
    fn lv_from(
        &self,
        frame: Frame,
        forms: &Forms<impl Entries<T::Ring>, impl Entries<T::Ring>>,
    ) -> Lv<T, Rows, Cols> {
        let Self {
            ring, rows, cols, ..
        } = *self;
        Lv {
            frame,
            l: Matrix::from_columns(ring, rows, cols, frame, &forms.l),
            v: Matrix::from_columns(ring, cols, cols, frame, &forms.v),
            h: Matrix::from_columns(ring, rows, cols, frame, &forms.h),
            w: Matrix::from_columns(ring, cols, cols, frame, &forms.w),
        }
    }
}

impl<T: Scalar, Rows: Dim, Cols: Dim> Lv<T, Rows, Cols> {
    /// L': each column of the sweep when it has just been cleared.
    pub fn l(&self) -> &Matrix<T, Rows, Cols> {
        &self.l
    }

    /// V', whose columns are primitive.
    pub fn v(&self) -> &Matrix<Element<T::Ring>, Cols, Cols> {
        &self.v
    }

    /// H': the lower triangular matrix at the end of the sweep.
    pub fn h(&self) -> &Matrix<T, Rows, Cols> {
        &self.h
    }

    /// W', which is unimodular.
    pub fn w(&self) -> &Matrix<Element<T::Ring>, Cols, Cols> {
        &self.w
    }

    /// Whether a diagonal entry of L' has no known non-zero digit.
    pub fn is_degenerate(&self) -> bool {
        (0..self.l.nrows().min(self.l.ncols()))
            .any(|j| self.l[(j, j)].clone().into().contains_zero())
    }

    /// The L of M = L·U, from L' and V' alone. Its precision is the paper's, which is sound;
    /// [`Matrix::l_factor`] may keep more digits. It has the shape of M, with ones on its diagonal.
    ///
    /// # Errors
    /// [`Error::Minor`] if the valuation of a leading minor that L needs reaches the precision of
    /// M.
    pub fn l_factor(&self) -> Result<Matrix<Ball<T::Ring>, Rows, Cols>> {
        let ring = self.l.ring;
        let rows = self.l.nrows();
        let digits = i64::from(self.frame.digits);
        let ops = ring.ops();
        let shape = |i, j| {
            if i == j {
                Ball::exact_one(ring)
            } else {
                Ball::exact_zero(ring)
            }
        };
        let mut lower = Matrix::build(ring, self.l.rows, self.l.cols, shape);
        let mut minor = 0;
        for j in 0..self.l.ncols().min(rows.saturating_sub(1)) {
            let pivot = self.l[(j, j)].to_flat(self.frame);
            let valuation = i64::from(ops.valuation(&pivot));
            minor += valuation - i64::from(ops.valuation(&self.v[(j, j)].raw));
            if minor.max(valuation) >= digits {
                return Err(Error::Minor { size: j + 1 });
            }
            let inverse = ops.invert(&ops.shift(&pivot, -valuation));
            for i in j + 1..rows {
                let entry = self.l[(i, j)].to_flat(self.frame);
                let pole = (valuation - i64::from(ops.valuation(&entry))).max(0);
                lower[(i, j)] = Ball::inexact(
                    ring,
                    ops.mul(&entry, &inverse),
                    -valuation,
                    digits - minor - pole,
                )?;
            }
        }
        Ok(lower)
    }
}

debug_by!([T: Scalar, Rows: Dim, Cols: Dim] Lv T Rows Cols: l, v, h, w);
