//! Elimination with row exchanges.

use super::original::Original;
use super::panel::{Panel, Side};
use super::{Lu, Permutation, debug_by};
use crate::error::Result;
use crate::field::Ball;
use crate::matrix::{Buffer, Dim, Frame, Matrix, Scalar};
use crate::ring::{Arithmetic, Context, Element, Raw, Ring};

impl<A: Ring, R: Dim, C: Dim> Panel<A, R, C> {
    /// Eliminates column `step`, which is fetched, by its entry in `row`, whose valuation `exponent`
    /// is the least there. Leaves the multipliers below the diagonal of `work`, and the pivot's row
    /// on and above it. Returns the inverse of the pivot's unit part; with no exponent, the column is
    /// taken as zero and that is zero too.
    pub(super) fn pivot(&mut self, step: usize, row: usize, exponent: Option<u32>) -> Raw<A> {
        let (core, slot, stride) = (self.ring.core(), self.pending, self.cols.size());
        self.swap_rows(step, row, slot + 1);
        self.fetch(Side::Row, slot, step, step);
        let pivot = &self.vector(Side::Row, slot)[step];
        let inverse = exponent.map_or(core.zero(), |exponent| core.invert(&core.shift_down(pivot, exponent)));
        self.divide(Side::Column, slot, step + 1, exponent.unwrap_or(0));
        core.scale(&mut self.vector_mut(Side::Column, slot)[step + 1..], &inverse);
        for j in step..stride {
            self.work_mut().data[step * stride + j] = self.vector(Side::Row, slot)[j].clone();
        }
        for i in step + 1..self.rows.size() {
            self.work_mut().data[i * stride + step] = self.vector(Side::Column, slot)[i].clone();
        }
        self.pending += 1;
        if self.is_full(step + 1) {
            self.flush(step + 1, step + 1);
        }
        inverse
    }
}

/// The result of [`Matrix::plu`]: P·M = L·U, to the least precision of M.
#[derive(Clone)]
pub struct Plu<T: Scalar, R: Dim, C: Dim> {
    p: Permutation<R>,
    l: Matrix<Element<T::Ring>, R, R>,
    u: Matrix<T, R, C>,
    original: Original<T::Ring, R, C>,
}

impl<T: Scalar, R: Dim, C: Dim> Matrix<T, R, C> {
    /// The factorization P·M = L·U, which every matrix has, of any shape. Each pivot has the least
    /// valuation in its column, so L is integral and no digit of M is lost: L·U gives P·M back.
    ///
    /// These L and U are the factors of one lift of M. For the digits that all lifts share, see
    /// [`Plu::certified`].
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// let m = SMatrix::<Zp<5, 4>, 2, 2>::from([[0, 1], [5, 3]]);
    /// let plu = m.plu()?;
    /// assert_eq!(plu.p().as_slice(), [1, 0]);
    /// assert_eq!(plu.l() * plu.u(), plu.p().to_matrix(m.ring()) * m);
    /// assert_eq!(plu.certified()?.l()[(1, 0)].to_string(), "O(5^3)");
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// Only if an entry is of another ring.
    pub fn plu(&self) -> Result<Plu<T, R, C>> {
        let ring = self.ring;
        let core = ring.core();
        let cols = self.ncols();
        let frame = self.frame()?;
        // With unequal precisions, pivots are chosen on all the digits that each column has.
        let is_unequal = self.unequal().is_some();
        let digits = if is_unequal { ring.precision() } else { frame.digits };
        let frames = self.cols.array(|j| match self.unequal() {
            Some(balls) => Frame {
                shift: balls.block().col(j).iter().map(Ball::least_valuation).fold(i32::MAX.into(), i64::min) as i32,
                digits,
            },
            None => frame,
        });
        let frames = frames.items();
        let mut p = Permutation::identity(self.rows);
        let mut panel = Panel::new(ring, self.rows, self.cols);
        panel.load(self.iter().zip(frames.iter().cycle()).map(|(entry, &frame)| entry.to_flat(frame)));
        for step in 0..self.nrows().min(cols) {
            panel.fetch(Side::Column, panel.pending, step, step);
            let mut least = digits;
            let mut row = step;
            for (i, entry) in panel.vector(Side::Column, panel.pending).iter().enumerate().skip(step) {
                if least > 0 && !core.divisible(entry, least) {
                    (least, row) = (core.valuation(entry), i);
                }
            }
            p.swap(step, row);
            panel.pivot(step, row, (least < digits).then_some(least));
        }
        let work = |i: usize, j: usize| panel.work()[i * cols + j].clone();
        let l = Matrix::build(ring, self.rows, self.rows, |i, j| match i.cmp(&j) {
            core::cmp::Ordering::Greater if j < cols => Element::new(ring, work(i, j)),
            core::cmp::Ordering::Equal => ring.one(),
            _ => ring.zero(),
        });
        let u = Matrix::build(ring, self.rows, self.cols, |i, j| {
            let places = i64::from(frames[j].shift) - i64::from(frame.shift);
            T::from_flat(ring, if i <= j { core.shift(&work(i, j), places) } else { core.zero() }, frame)
        });
        Ok(Plu { p, l, u, original: Original::new(self, frame) })
    }
}

impl<T: Scalar, R: Dim, C: Dim> Plu<T, R, C> {
    /// The order of the rows.
    pub fn p(&self) -> &Permutation<R> {
        &self.p
    }

    /// The unit lower triangular factor.
    pub fn l(&self) -> &Matrix<Element<T::Ring>, R, R> {
        &self.l
    }

    /// The upper triangular factor.
    pub fn u(&self) -> &Matrix<T, R, C> {
        &self.u
    }
}

impl<T: Scalar, D: Dim> Plu<T, D, D> {
    /// The LU factorization of P·M, with exactly the digits that all lifts of M share.
    ///
    /// # Errors
    /// As for [`Matrix::lu`] of P·M. If the entries of M have one precision, it succeeds whenever
    /// every lift is invertible.
    pub fn certified(&self) -> Result<Lu<T::Ring, D>> {
        self.p.reorder_rows(&self.original.to_balls()).lu()
    }

    /// As [`Matrix::solve`] on M itself, at the cost given for [`Lu::solve`].
    pub fn solve<U: Scalar<Ring = T::Ring>, C: Dim>(
        &self,
        rhs: &Matrix<U, D, C>,
    ) -> Result<Matrix<Ball<T::Ring>, D, C>> {
        self.original.solve(None, rhs)
    }
}

debug_by!([T: Scalar, R: Dim, C: Dim] Plu T R C: p, l, u);
