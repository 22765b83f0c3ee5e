//! A matrix under full pivoting, in the fastest storage of its ring.

use super::Diagonalized;
use crate::dim::frames::apart;
use crate::error::Result;
use crate::factor::{Kernel, Permutation, Rank};
use crate::field::Ball;
use crate::matrix::{Dim, Flats, Frame, Matrix, Scalar, converted};
use crate::ring::twin::{Fastest, HalfOf, PairOf, WordOf, in_fastest};
use crate::ring::{Element, Ring};

/// Each method is that of [`Diagonalized`], with its result in the ring's own storage.
#[derive(Clone)]
pub struct Eliminated<R: Ring, Rows: Dim, Cols: Dim>(Forms<R, Rows, Cols>);

type Forms<R, Rows, Cols> = Fastest<
    R,
    Diagonalized<R, Rows, Cols>,
    Diagonalized<HalfOf<R>, Rows, Cols>,
    Diagonalized<WordOf<R>, Rows, Cols>,
    Diagonalized<PairOf<R>, Rows, Cols>,
>;

impl<T: Scalar, Rows: Dim, Cols: Dim> Matrix<T, Rows, Cols> {
    /// With all entries lowered to one precision.
    #[inline]
    pub(crate) fn eliminated(&self) -> Result<Eliminated<T::Ring, Rows, Cols>> {
        let frame = self.frame()?;
        Ok(self.eliminated_in(frame))
    }

    #[inline]
    pub(crate) fn eliminated_in(&self, frame: Frame) -> Eliminated<T::Ring, Rows, Cols> {
        apart(
            #[inline(always)]
            || Eliminated::new(&self.flats_in(frame)),
        )
    }
}

impl<R: Ring, Rows: Dim, Cols: Dim> Eliminated<R, Rows, Cols> {
    #[inline]
    pub fn new(flats: &Flats<R, Rows, Cols>) -> Self {
        Self(in_fastest!(map flats, |twin, flat| Diagonalized::new(flat)))
    }

    pub fn rank(&self) -> Rank {
        in_fastest!(&self.0, |_, form| form.ranks())
    }

    pub fn valuation(&self, l: usize) -> Option<i64> {
        in_fastest!(&self.0, |_, form| form.valuation(l))
    }

    pub fn precision(&self) -> i64 {
        in_fastest!(&self.0, |_, form| form.precision())
    }

    pub fn row_order(&self) -> &Permutation<Rows> {
        in_fastest!(&self.0, |_, form| form.row_order())
    }

    pub fn col_order(&self) -> &Permutation<Cols> {
        in_fastest!(&self.0, |_, form| form.col_order())
    }

    pub fn left(&self) -> Matrix<Element<R>, Rows, Rows> {
        apart(
            #[inline(always)]
            || converted!(&self.0, |twin, form| form.left()),
        )
    }

    pub fn right(&self) -> Matrix<Element<R>, Cols, Cols> {
        apart(
            #[inline(always)]
            || converted!(&self.0, |twin, form| form.right()),
        )
    }

    pub fn kernel(&self) -> Kernel<R, Cols> {
        apart(|| Kernel::new(self.rank(), converted!(&self.0, |twin, form| form.kernel())))
    }
}

impl<R: Ring, D: Dim> Eliminated<R, D, D> {
    pub fn det(&self) -> Result<Ball<R>> {
        converted!(&self.0, |twin, form| form.det())
    }

    pub fn inverse(&self) -> Result<Matrix<Ball<R>, D, D>> {
        apart(
            #[inline(always)]
            || converted!(&self.0, |twin, form| form.inverse()),
        )
    }

    pub fn adjugate_columns<Cols: Dim>(
        &self,
        cols: Cols,
        column: impl Fn(usize) -> usize,
    ) -> Result<Matrix<Ball<R>, D, Cols>> {
        converted!(&self.0, |twin, form| form.adjugate_columns(cols, &column))
    }

    /// The right-hand side is lowered to one precision of its own.
    pub fn solve<T: Scalar<Ring = R>, Cols: Dim>(
        &self,
        rhs: &Matrix<T, D, Cols>,
    ) -> Result<Matrix<Ball<R>, D, Cols>> {
        let frame = rhs.frame()?;
        apart(
            #[inline(always)]
            || converted!(&self.0, |twin, form| form.solve(&rhs.flat(*twin, frame))),
        )
    }
}
