//! The Hermite form, whose entries are exact.

use crate::dim::stack::{apart, borrowed};
use crate::error::Result;
use crate::factor::flat::hermite::HermiteForm;
use crate::factor::precision::Hermite;
use crate::field::Ball;
use crate::matrix::{Dim, Entries, Frame, Matrix, Scalar};
use crate::ring::Ring;
use crate::ring::methods::*;

pub fn hermite<T: Scalar, Rows: Dim, Cols: Dim>(
    matrix: &Matrix<T, Rows, Cols>,
    frame: Frame,
) -> Result<Hermite<T::Ring, Rows, Cols>> {
    let Matrix {
        ring, rows, cols, ..
    } = *matrix;
    #[cfg(feature = "std")]
    if const { !crate::matrix::is_static::<Rows, Cols>() } {
        return from_form(ring, rows, cols, frame, &matrix.heap_flat(frame).hermite()?);
    }
    apart(|| {
        let form = apart(|| HermiteForm::of(&matrix.flat(frame)));
        from_form(ring, rows, cols, frame, borrowed(&form)?)
    })
}

fn from_form<R: Ring, Rows: Dim, Cols: Dim>(
    ring: R,
    rows: Rows,
    cols: Cols,
    frame: Frame,
    form: &HermiteForm<impl Entries<R>, impl Entries<R>>,
) -> Result<Hermite<R, Rows, Cols>> {
    let entry = |i, j| match form.h.raw(ring, j * rows.size() + i) {
        raw if ring.ops().is_zero(&raw) => Ok(Ball::exact_zero(ring)),
        raw => Ball::exact(ring, raw, frame.shift.into()),
    };
    Ok(Hermite {
        h: Matrix::try_build(ring, rows, cols, entry)?,
        w: Matrix::from_columns(ring, cols, cols, frame, &form.w),
    })
}
