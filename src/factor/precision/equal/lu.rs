//! L and U as balls. The elimination itself finds their precisions.

use crate::error::Result;
use crate::factor::flat::Partition;
#[cfg(feature = "std")]
use crate::factor::flat::lu::{Packed, Position};
use crate::matrix::{Balls, Dim, Frame, Matrix, Scalar};
#[cfg(feature = "std")]
use crate::{
    field::Ball,
    matrix::{Entries, HeapFlat},
    ring::Ring,
};

/// Writes L below the diagonal blocks of `merged`, and U elsewhere.
#[inline(never)]
pub fn merge_factors<T: Scalar, D: Dim>(
    matrix: &Matrix<T, D, D>,
    frame: Frame,
    partition: Partition<'_>,
    merged: &mut Balls<T::Ring, D, D>,
) -> Result<()> {
    #[cfg(feature = "std")]
    if const { !D::FIXED } {
        let packed = matrix.heap_flat(frame).lu(partition)?;
        for (place, position) in partition.packed_order() {
            merged[place] = packed.ball(matrix.ring, position);
        }
        return Ok(());
    }
    matrix.flat(frame).lu(partition, merged)
}

/// L and U of a heap matrix, as words.
#[cfg(feature = "std")]
pub type PackedLu = Packed<HeapFlat>;

#[cfg(feature = "std")]
impl PackedLu {
    #[inline]
    pub fn ball<R: Ring>(&self, ring: R, position: Position) -> Ball<R> {
        let value = self.values.raw(ring, position.index);
        Ball::from_frame(ring, value, self.frames.at(position))
    }
}
