//! The L'V' decomposition modulo π^N.

#[cfg(feature = "std")]
mod recursive;
mod sweep;
#[cfg(test)]
mod tests;

pub(crate) use sweep::Sweep;

use super::debug_by;
use crate::error::{Error, Result};
use crate::field::Ball;
use crate::kernel::{Block, BlockMut};
use crate::matrix::{Buffer, Dim, Frame, Grid, Matrix, Scalar};
use crate::ring::{Arithmetic, Context, Element, Raw, Ring};

/// The result of [`Matrix::lv`]: L' = M·V' and H' = M·W', to the precision of M.
#[derive(Clone, PartialEq, Eq)]
pub struct Lv<T: Scalar, R: Dim, C: Dim> {
    frame: Frame,
    l: Matrix<T, R, C>,
    v: Matrix<Element<T::Ring>, C, C>,
    h: Matrix<T, R, C>,
    w: Matrix<Element<T::Ring>, C, C>,
}

/// The final ω and W' of a sweep, transposed.
pub(crate) struct Swept<A: Ring, R: Dim, C: Dim> {
    pub columns: Grid<Raw<A>, C, R>,
    pub transform: Grid<Raw<A>, C, C>,
}

impl<T: Scalar, R: Dim, C: Dim> Matrix<T, R, C> {
    /// The L'V' decomposition: L' is lower triangular, V' is upper triangular, and L' = M·V'.
    ///
    /// It loses no digit, and every matrix has one, of any shape. Rows below a square top are carried
    /// along; in a wide matrix, the columns of V' past the number of rows map to zero. This runs
    /// whichever of [`lv_plain`](Self::lv_plain) and [`lv_recursive`](Self::lv_recursive) is faster.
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
    pub fn lv(&self) -> Result<Lv<T, R, C>> {
        #[cfg(feature = "std")]
        if !(R::FIXED && C::FIXED) && self.nrows().min(self.ncols()) >= self.ring.core().recursive_size() {
            return self.lv_recursive();
        }
        self.lv_plain()
    }

    /// [`lv`](Self::lv) by the sweep itself, column after column.
    ///
    /// # Errors
    /// As for `lv`.
    pub fn lv_plain(&self) -> Result<Lv<T, R, C>> {
        self.lv_by(|sweep, finish| {
            for j in 0..self.ncols() {
                sweep.round(j);
                finish(sweep, j);
            }
        })
    }

    /// `drive` clears the entries in some order, and reports each column when it is cleared.
    fn lv_by(
        &self,
        drive: impl FnOnce(&mut Sweep<'_, Core<T>>, &mut dyn FnMut(&Sweep<'_, Core<T>>, usize)),
    ) -> Result<Lv<T, R, C>> {
        let (core, frame, rows, cols) = (self.ring.core(), self.frame()?, self.nrows(), self.ncols());
        let (mut l, mut v) =
            (self.cols.grid(self.rows, |_, _| core.zero()), self.cols.grid(self.cols, |_, _| core.zero()));
        let (swept, ()) = self.sweep(frame, true, |sweep| {
            drive(sweep, &mut |sweep, j| {
                l.items_mut()[j * rows..][..rows].clone_from_slice(sweep.columns.as_block().row_slice(j));
                if let Some(transform) = &sweep.transform {
                    v.items_mut()[j * cols..][..cols].clone_from_slice(transform.as_block().row_slice(j));
                }
            });
        });
        let [l, h] = [&l, &swept.columns].map(|grid| Block::new(grid.items(), cols, rows, rows).transposed());
        let [v, w] = [&v, &swept.transform].map(|grid| Block::new(grid.items(), cols, cols, cols).transposed());
        Ok(self.lv_from(frame, [l, v, h, w]))
    }

    fn lv_from(&self, frame: Frame, [l, v, h, w]: [Block<'_, Raw<T::Ring>>; 4]) -> Lv<T, R, C> {
        let (ring, rows, cols) = (self.ring, self.rows, self.cols);
        let [l, h] =
            [l, h].map(|x| Matrix::build(ring, rows, cols, |i, j| T::from_flat(ring, x.at(i, j).clone(), frame)));
        let [v, w] = [v, w].map(|x| Matrix::build(ring, cols, cols, |i, j| Element::new(ring, x.at(i, j).clone())));
        Lv { frame, l, v, h, w }
    }

    /// Lends `drive` a sweep of this matrix, which keeps W' if `with_transform`.
    pub(crate) fn sweep<O>(
        &self,
        frame: Frame,
        with_transform: bool,
        drive: impl FnOnce(&mut Sweep<'_, Core<T>>) -> O,
    ) -> (Swept<T::Ring, R, C>, O) {
        let (core, rows, cols) = (self.ring.core(), self.nrows(), self.ncols());
        let mut columns = self.cols.grid(self.rows, |j, i| self[(i, j)].to_flat(frame));
        let mut transform = match with_transform {
            true => self.cols.grid(self.cols, |i, j| if i == j { core.one() } else { core.zero() }),
            false => self.cols.spare(self.cols, 0, || core.zero()),
        };
        let output = drive(&mut Sweep {
            core,
            columns: BlockMut::new(columns.items_mut(), cols, rows, rows),
            transform: with_transform.then(|| BlockMut::new(transform.items_mut(), cols, cols, cols)),
            pivots: self.cols.array(|_| None).items_mut(),
        });
        (Swept { columns, transform }, output)
    }
}

type Core<T> = <<T as crate::Entry>::Ring as crate::ring::Context>::Core;

impl<T: Scalar, R: Dim, C: Dim> Lv<T, R, C> {
    /// L': each column of the sweep when it has just been cleared.
    pub fn l(&self) -> &Matrix<T, R, C> {
        &self.l
    }

    /// V', whose columns are primitive.
    pub fn v(&self) -> &Matrix<Element<T::Ring>, C, C> {
        &self.v
    }

    /// H': the lower triangular matrix at the end of the sweep.
    pub fn h(&self) -> &Matrix<T, R, C> {
        &self.h
    }

    /// W', which is unimodular.
    pub fn w(&self) -> &Matrix<Element<T::Ring>, C, C> {
        &self.w
    }

    /// Whether a diagonal entry of L' has no known non-zero digit.
    pub fn is_degenerate(&self) -> bool {
        (0..self.l.nrows().min(self.l.ncols())).any(|j| self.l[(j, j)].clone().into().contains_zero())
    }

    /// The L of M = L·U, from L' and V' alone. Its precision is the paper's, which is sound;
    /// [`Matrix::l_factor`] may keep more digits. It has the shape of M, with ones on its diagonal.
    ///
    /// # Errors
    /// [`Error::Minor`] if the valuation of a leading minor that L needs reaches the precision of M.
    pub fn l_factor(&self) -> Result<Matrix<Ball<T::Ring>, R, C>> {
        let (ring, rows, digits) = (self.l.ring, self.l.nrows(), i64::from(self.frame.digits));
        let core = ring.core();
        let shape = |i, j| if i == j { Ball::exact_one(ring) } else { Ball::exact_zero(ring) };
        let (mut lower, mut minor) = (Matrix::build(ring, self.l.rows, self.l.cols, shape), 0);
        for j in 0..self.l.ncols().min(rows.saturating_sub(1)) {
            let pivot = self.l[(j, j)].to_flat(self.frame);
            let valuation = i64::from(core.valuation(&pivot));
            minor += valuation - i64::from(core.valuation(&self.v[(j, j)].raw));
            if minor.max(valuation) >= digits {
                return Err(Error::Minor { size: j + 1 });
            }
            let inverse = core.invert(&core.shift(&pivot, -valuation));
            for i in j + 1..rows {
                let entry = self.l[(i, j)].to_flat(self.frame);
                let pole = (valuation - i64::from(core.valuation(&entry))).max(0);
                lower[(i, j)] = Ball::inexact(ring, core.mul(&entry, &inverse), -valuation, digits - minor - pole)?;
            }
        }
        Ok(lower)
    }
}

debug_by!([T: Scalar, R: Dim, C: Dim] Lv T R C: l, v, h, w);
