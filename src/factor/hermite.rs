//! The reduced Hermite form.

use super::debug_by;
use crate::error::{Error, Result};
use crate::field::Ball;
use crate::kernel::BlockMut;
use crate::matrix::{Buffer, Dim, Matrix, Scalar};
use crate::ring::{Arithmetic, Context, Element, Ring};

/// The result of [`Matrix::hermite`].
#[derive(Clone, PartialEq, Eq)]
pub struct Hermite<A: Ring, R: Dim, C: Dim> {
    h: Matrix<Ball<A>, R, C>,
    w: Matrix<Element<A>, C, C>,
}

impl<A: Ring, R: Dim, C: Dim> Hermite<A, R, C> {
    /// The Hermite form of every lift. All its entries are exact.
    pub fn h(&self) -> &Matrix<Ball<A>, R, C> {
        &self.h
    }

    /// A unimodular W with M·W = H, to the precision of M.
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
    /// [`Error::Singular`] exactly when the rows of some lift are dependent. All lifts span the same
    /// lattice otherwise.
    pub fn hermite(&self) -> Result<Hermite<T::Ring, R, C>> {
        let (ring, frame, rows, cols) = (self.ring, self.frame()?, self.nrows(), self.ncols());
        let (core, rank) = (ring.core(), self.rank()?.at_least());
        if rank < rows {
            return Err(Error::Singular { rank, size: rows });
        }
        let lv = self.lv()?;
        // Each line is a column of H', and the same column of W'.
        let mut h = self.cols.grid(self.rows, |j, i| lv.h()[(i, j)].to_flat(frame));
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
