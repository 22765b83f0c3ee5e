//! Triangular systems that lose no digit.

use crate::error::Result;
use crate::factor::flat::triangular::Triangle;
use crate::field::Ball;
use crate::matrix::{Balls, Dim, Entries, Frame, Matrix, Scalar};
use crate::ring::Ring;

/// The solution by plain substitution, or `None` if that may not be tight.
pub fn substitute<T: Scalar, D: Dim, Cols: Dim>(
    matrix: &Balls<T::Ring, D, D>,
    triangle: Triangle,
    rhs: &Matrix<T, D, Cols>,
) -> Result<Option<Balls<T::Ring, D, Cols>>> {
    let frame = matrix.frame()?;
    let rhs_frame = rhs.frame()?;
    let is_unit = |i: usize| matrix[(i, i)].valuation() == Some(frame.shift.into());
    // Otherwise no error of the matrix outweighs that of an unknown's own right-hand side.
    if rhs.unequal().is_some()
        || rhs_frame.digits > frame.digits
        || !(0..matrix.nrows()).all(is_unit)
    {
        return Ok(None);
    }
    let Matrix {
        ring, rows, cols, ..
    } = *rhs;
    #[cfg(feature = "std")]
    if const { !D::FIXED } {
        let x = matrix
            .heap_flat(frame)
            .substitute(triangle, &rhs.heap_flat(rhs_frame));
        return balls(ring, rows, cols, frame, rhs_frame, &x).map(Some);
    }
    let x = matrix
        .flat(frame)
        .substitute(triangle, &rhs.flat(rhs_frame));
    balls(ring, rows, cols, frame, rhs_frame, &x).map(Some)
}

fn balls<R: Ring, D: Dim, Cols: Dim>(
    ring: R,
    rows: D,
    cols: Cols,
    frame: Frame,
    rhs_frame: Frame,
    x: &impl Entries<R>,
) -> Result<Balls<R, D, Cols>> {
    let shift = i64::from(rhs_frame.shift) - i64::from(frame.shift);
    let precision = shift + i64::from(rhs_frame.digits);
    Matrix::try_build(ring, rows, cols, |i, k| {
        Ball::inexact(ring, x.raw(ring, i * cols.size() + k), shift, precision)
    })
}
