//! The Hessenberg form.

use super::debug_by;
use super::flat::hessenberg::HessenbergForm;
use crate::dim::stack::{apart, borrowed, borrowed_mut};
use crate::error::Result;
use crate::field::Ball;
use crate::matrix::{Dim, Entries, Frame, Matrix, Scalar};
use crate::ring::{Element, Ring};

/// The result of [`Matrix::hessenberg`].
#[derive(Clone, PartialEq, Eq)]
pub struct Hessenberg<R: Ring, D: Dim> {
    h: Matrix<Ball<R>, D, D>,
    t: Matrix<Element<R>, D, D>,
}

impl<R: Ring, D: Dim> Hessenberg<R, D> {
    /// T⁻¹·M·T, for every lift of M. Below its subdiagonal it is zero to the least precision of M.
    pub fn h(&self) -> &Matrix<Ball<R>, D, D> {
        &self.h
    }

    /// The unimodular T. It is a choice, and its unknown digits are taken as zeros.
    pub fn t(&self) -> &Matrix<Element<R>, D, D> {
        &self.t
    }
}

debug_by!([R: Ring, D: Dim] Hessenberg R D: h, t);

impl<T: Scalar, D: Dim> Matrix<T, D, D> {
    /// An upper Hessenberg H and a unimodular T with M·T = T·H. No digit is lost.
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// let m = SMatrix::<Zp<5, 4>, 3, 3>::from([[1, 2, 3], [25, 5, 6], [10, 8, 9]]);
    /// let form = m.hessenberg()?;
    /// assert_eq!(form.h()[(2, 0)].to_string(), "O(5^4)");
    /// assert_eq!((m * form.t()).to_balls(), form.t().to_balls() * form.h());
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the matrix is not square.
    pub fn hessenberg(&self) -> Result<Hessenberg<T::Ring, D>> {
        self.side()?;
        let frame = self.frame()?;
        let mut form = apart(|| Hessenberg::of(&self.transpose(), frame));
        if const { T::HAS_PRECISION }
            && let Some(balls) = self.unequal()
        {
            form.sharpen(balls, frame)?;
        }
        Ok(form)
    }
}

impl<R: Ring, D: Dim> Hessenberg<R, D> {
    fn of<T: Scalar<Ring = R>>(transposed: &Matrix<T, D, D>, frame: Frame) -> Self {
        let Matrix { ring, rows, .. } = *transposed;
        #[cfg(feature = "std")]
        if const { !D::FIXED } {
            return Self::from_form(ring, rows, frame, &transposed.heap_flat(frame).hessenberg());
        }
        Self::from_form(ring, rows, frame, &transposed.flat(frame).hessenberg())
    }

    fn from_form(ring: R, size: D, frame: Frame, form: &HessenbergForm<impl Entries<R>>) -> Self {
        Self {
            h: Matrix::from_columns(ring, size, size, frame, &form.h),
            t: Matrix::from_columns(ring, size, size, frame, &form.t),
        }
    }

    /// Gives each entry on or above the subdiagonal the precision of those that it comes from.
    #[inline(never)]
    fn sharpen(&mut self, matrix: &Matrix<Ball<R>, D, D>, frame: Frame) -> Result<()> {
        let t = self.t.to_exact();
        let t = borrowed(&t)?;
        let mut inverse = t.inverse();
        let h = borrowed_mut(&mut inverse)?;
        conjugate_in_place(h, matrix, t)?;
        let least = frame.precision();
        for i in 2..h.nrows() {
            for j in 0..i - 1 {
                if !h[(i, j)].contains_zero() {
                    h[(i, j)] = h[(i, j)].with_precision(least);
                }
            }
        }
        self.h.improve(h);
        Ok(())
    }
}

/// Turns T⁻¹ into T⁻¹·M·T.
#[inline(never)]
fn conjugate_in_place<R: Ring, D: Dim>(
    inverse: &mut Matrix<Ball<R>, D, D>,
    matrix: &Matrix<Ball<R>, D, D>,
    t: &Matrix<Ball<R>, D, D>,
) -> Result<()> {
    borrowed(&inverse.checked_mul(matrix))?.mul_to(t, inverse)
}
