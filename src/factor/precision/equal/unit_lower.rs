//! The unit lower L of the paper's last remark, with the precision that the minors give.

use crate::error::Result;
use crate::factor::flat::Partition;
use crate::factor::flat::lv::UnitLower;
use crate::field::Ball;
use crate::matrix::{Balls, Buffer, Dim, Entries, Frame, Matrix, Scalar};
use crate::ring::Ring;
use crate::ring::methods::*;

pub fn unit_lower<T: Scalar, D: Dim>(
    matrix: &Matrix<T, D, D>,
    frame: Frame,
    partition: Partition<'_>,
) -> Result<Balls<T::Ring, D, D>> {
    #[cfg(feature = "std")]
    if const { !D::FIXED } {
        let found = matrix.heap_flat(frame).unit_lower(partition)?;
        return balls(matrix.ring, matrix.rows, frame, partition, &found);
    }
    let found = matrix.flat(frame).unit_lower(partition)?;
    balls(matrix.ring, matrix.rows, frame, partition, &found)
}

fn balls<R: Ring, D: Dim>(
    ring: R,
    size: D,
    frame: Frame,
    partition: Partition<'_>,
    found: &UnitLower<impl Entries<R>, impl Dim>,
) -> Result<Balls<R, D, D>> {
    let d = size.size();
    let mut lower = Matrix::identity(ring, size);
    for block in partition.blocks().filter(|block| block.end < d) {
        for j in block.clone() {
            let shift = -i64::from(found.poles.items()[j]);
            let precision = shift + i64::from(frame.digits - found.minors.items()[j]);
            for i in j + 1..d {
                let mantissa = found.columns.raw(ring, j * d + i);
                lower[(i, j)] = match i < block.end {
                    true => Ball::exact(ring, ring.ops().truncate(&mantissa, frame.digits), shift)?,
                    false => Ball::inexact(ring, mantissa, shift, precision)?,
                };
            }
        }
    }
    Ok(lower)
}
