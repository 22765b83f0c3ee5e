//! The reduced Hermite form.

use super::debug_by;
use super::lv::Forms;
use super::smith::Diagonalized;
use crate::error::{Error, Result};
use crate::field::Ball;
use crate::kernel::BlockMut;
use crate::matrix::{Buffer, Convert, Dim, Flat, Frame, Matrix, Scalar, converted};
use crate::ring::methods::*;
use crate::ring::twin::Twin;
use crate::ring::{Element, Ring};

/// The result of [`Matrix::hermite`].
#[derive(Clone, PartialEq, Eq)]
pub struct Hermite<R: Ring, Rows: Dim, Cols: Dim> {
    h: Matrix<Ball<R>, Rows, Cols>,
    w: Matrix<Element<R>, Cols, Cols>,
}

impl<R: Ring, Rows: Dim, Cols: Dim> Hermite<R, Rows, Cols> {
    pub(super) fn new(h: Matrix<Ball<R>, Rows, Cols>, w: Matrix<Element<R>, Cols, Cols>) -> Self {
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
    /// zero columns on the right.
    ///
    /// ```
    /// # use dvr::{Qp, SMatrix, Zp};
    /// let m = SMatrix::<Zp<5, 3>, 2, 2>::from([[10, 0], [14, 15]]);
    /// assert_eq!(*m.hermite()?.h(), SMatrix::<Qp<5, 3>, 2, 2>::from([[5, 0], [2, 5]]));
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Singular`] if the rows cannot be shown independent: with equal precisions, exactly
    /// when those of some lift are not. With unequal ones, lifts may also span different lattices,
    /// which is [`Error::Lattice`].
    pub fn hermite(&self) -> Result<Hermite<T::Ring, Rows, Cols>> {
        let frame = self.frame()?;
        if const { T::HAS_PRECISION }
            && let Some(balls) = self.unequal()
        {
            return super::unequal::hermite(balls);
        }
        self.hermite_in(frame)
    }

    /// With all entries taken to have the precision of `frame`.
    pub(super) fn hermite_in(&self, frame: Frame) -> Result<Hermite<T::Ring, Rows, Cols>> {
        converted!(self.flats_in(frame), |twin, flat| Hermite::of(&flat))
    }
}

impl<R: Ring, Rows: Dim, Cols: Dim> Hermite<R, Rows, Cols> {
    fn of(flat: &Flat<R, Rows, Cols>) -> Result<Self> {
        let &Flat {
            ring,
            rows,
            cols,
            frame,
            ..
        } = flat;
        let ops = ring.ops();
        let height = rows.size();
        let width = cols.size();
        let rank = Diagonalized::new(flat).rank();
        if rank < height {
            return Err(Error::Singular { rank, size: height });
        }
        let forms = Forms::fastest(flat);
        // Each line is a column of H', or the same column of W'.
        let mut h = cols.grid(rows, |j, i| {
            ops.truncate(&forms.h[(i, j)].raw, frame.digits)
        });
        let mut h = BlockMut::new(h.items_mut(), width, height, height);
        let mut w = cols.grid(cols, |j, i| forms.w[(i, j)].raw.clone());
        let mut w = BlockMut::new(w.items_mut(), width, width, width);
        for i in 0..height {
            let valuation = ops.valuation(&h.row(i)[i]);
            let inverse = ops.invert(&ops.quotient(&h.row(i)[i], valuation));
            ops.scale(h.row(i), &inverse);
            ops.scale(w.row(i), &inverse);
            for j in 0..i {
                let mut excess = h.row(j)[i].clone();
                ops.sub_assign(&mut excess, &ops.truncate(&h.row(j)[i], valuation));
                let quotient = ops.quotient(&excess, valuation);
                let (target, source) = h.two_rows(j, i);
                ops.sub_scaled(&mut target[i..], &quotient, &source[i..]);
                let (target, source) = w.two_rows(j, i);
                ops.sub_scaled(target, &quotient, source);
            }
        }
        let entry = |i, j| Ball::exact(ring, h.as_block().at(j, i).clone(), frame.shift.into());
        Ok(Self {
            h: Matrix::try_build(ring, rows, cols, entry)?,
            w: Matrix::from_block(ring, cols, cols, w.as_block().transposed()),
        })
    }
}

impl<B: Ring, Rows: Dim, Cols: Dim> Convert<B> for Hermite<B, Rows, Cols> {
    type In<R: Ring> = Hermite<R, Rows, Cols>;

    fn leave<R: Ring, W: Twin<R, Ring = B>>(self, twin: W) -> Self::In<R> {
        Hermite {
            h: self.h.leave(twin),
            w: self.w.leave(twin),
        }
    }
}
