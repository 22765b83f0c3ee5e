//! The characteristic polynomial of a matrix that is generic enough to keep all its digits.

use crate::error::Result;
use crate::field::Ball;
use crate::matrix::{Balls, Const, Dim, Entries, Frame, Matrix, Scalar};
use crate::ring::Ring;

type Column<R, D> = Balls<R, D, Const<1>>;

/// c_1, …, c_d, if each is known to have exactly the digits of the frame.
#[inline(never)]
pub fn generic_charpoly<T: Scalar, D: Dim>(
    matrix: &Matrix<T, D, D>,
    frame: Frame,
) -> Option<Result<Column<T::Ring, D>>> {
    #[cfg(feature = "std")]
    if const { !D::FIXED } {
        let values = matrix.heap_flat(frame).generic_charpoly()?;
        return Some(balls(matrix.ring, matrix.rows, frame, &values));
    }
    let values = matrix.flat(frame).generic_charpoly()?;
    Some(balls(matrix.ring, matrix.rows, frame, &values))
}

fn balls<R: Ring, D: Dim>(
    ring: R,
    size: D,
    frame: Frame,
    values: &impl Entries<R>,
) -> Result<Column<R, D>> {
    Matrix::try_build(ring, size, Const, |index, _| {
        let shift = i64::from(frame.shift) * (index as i64 + 1);
        let precision = shift + i64::from(frame.digits);
        Ball::inexact(ring, values.raw(ring, index), shift, precision)
    })
}
