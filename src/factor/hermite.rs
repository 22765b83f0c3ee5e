//! The reduced Hermite form.

use super::debug_by;
use crate::error::{Error, Result};
use crate::field::Ball;
use crate::kernel::BlockMut;
use crate::matrix::{Buffer, Dim, Frame, Matrix, Scalar};
use crate::ring::{Arithmetic, Context, Element, Ring};

/// The result of [`Matrix::hermite`].
#[derive(Clone, PartialEq, Eq)]
pub struct Hermite<A: Ring, R: Dim, C: Dim> {
    h: Matrix<Ball<A>, R, C>,
    w: Matrix<Element<A>, C, C>,
}

impl<A: Ring, R: Dim, C: Dim> Hermite<A, R, C> {
    pub(super) fn new(h: Matrix<Ball<A>, R, C>, w: Matrix<Element<A>, C, C>) -> Self {
        Self { h, w }
    }

    /// The Hermite form of every lift. Its entries are exact, unless they have more than N digits,
    /// which takes unequal precisions.
    pub fn h(&self) -> &Matrix<Ball<A>, R, C> {
        &self.h
    }

    /// A unimodular W with M·W = H, to the least precision of M.
    pub fn w(&self) -> &Matrix<Element<A>, C, C> {
        &self.w
    }
}

debug_by!([A: Ring, R: Dim, C: Dim] Hermite A R C: h, w);

impl<T: Scalar, R: Dim, C: Dim> Matrix<T, R, C> {
    /// The reduced Hermite form H: the one lower triangular basis of the lattice of M's columns with
    /// π^v_i on its diagonal and the rest of row i reduced modulo π^v_i. A wide matrix gets zero
    /// columns on the right.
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
    pub fn hermite(&self) -> Result<Hermite<T::Ring, R, C>> {
        let frame = self.frame()?;
        if const { T::HAS_PRECISION }
            && let Some(balls) = self.unequal()
        {
            return super::unequal::hermite(balls);
        }
        self.hermite_in(frame)
    }

    /// With all entries taken to have the precision of `frame`.
    pub(super) fn hermite_in(&self, frame: Frame) -> Result<Hermite<T::Ring, R, C>> {
        let ring = self.ring;
        let core = ring.core();
        let rows = self.nrows();
        let cols = self.ncols();
        let rank = self.diagonalized_in(frame).rank();
        if rank < rows {
            return Err(Error::Singular { rank, size: rows });
        }
        let flat = Matrix::build(ring, self.rows, self.cols, |i, j| Element::new(ring, self[(i, j)].to_flat(frame)));
        let lv = flat.lv()?;
        // Each line is a column of H', and the same column of W'.
        let mut h = self.cols.grid(self.rows, |j, i| core.truncate(&lv.h()[(i, j)].raw, frame.digits));
        let mut w = self.cols.grid(self.cols, |j, i| lv.w()[(i, j)].raw.clone());
        let mut both = [BlockMut::new(h.items_mut(), cols, rows, rows), BlockMut::new(w.items_mut(), cols, cols, cols)];
        for i in 0..rows {
            let valuation = core.valuation(&both[0].row(i)[i]);
            let inverse = core.invert(&core.shift_down(&both[0].row(i)[i], valuation));
            both.iter_mut().for_each(|lines| core.scale(lines.row(i), &inverse));
            for j in 0..i {
                let mut excess = both[0].row(j)[i].clone();
                core.sub_assign(&mut excess, &core.truncate(&both[0].row(j)[i], valuation));
                let quotient = core.shift_down(&excess, valuation);
                for (lines, from) in both.iter_mut().zip([i, 0]) {
                    let (target, source) = lines.two_rows(j, i);
                    core.sub_scaled(&mut target[from..], &quotient, &source[from..]);
                }
            }
        }
        let [h, w] = both.each_ref().map(BlockMut::as_block);
        let h = Matrix::try_build(ring, self.rows, self.cols, |i, j| {
            Ball::exact(ring, h.at(j, i).clone(), frame.shift.into())
        })?;
        Ok(Hermite { h, w: Matrix::build(ring, self.cols, self.cols, |i, j| Element::new(ring, w.at(j, i).clone())) })
    }
}
