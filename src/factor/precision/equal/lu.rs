//! L and U as balls. The elimination itself finds their precisions.

#[cfg(feature = "std")]
use core::ops::Range;

use crate::error::Result;
use crate::factor::flat::Partition;
#[cfg(feature = "std")]
use crate::factor::flat::lu::Packed;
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
        for (index, place) in partition.packed_order().enumerate() {
            merged[place] = packed.ball(matrix.ring, index);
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
    pub fn ball<R: Ring>(&self, ring: R, index: usize) -> Ball<R> {
        Ball::from_frame(ring, self.values.raw(ring, index), self.frames[index])
    }
}

/// Where entry (i, j) comes in `Partition::packed_order`, for size d. `block` has the lesser index.
#[cfg(feature = "std")]
#[inline]
pub fn position(d: usize, Range { start, end }: Range<usize>, i: usize, j: usize) -> usize {
    let before = start * (2 * d - start);
    match i < end {
        true => before + (i - start) * (d - start) + j - start,
        false => before + (end - start) * (d - start) + (j - start) * (d - end) + i - end,
    }
}
