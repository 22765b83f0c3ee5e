//! L and U in one d×d array, in the order in which elimination finds them.

use core::ops::Range;

use crate::factor::Partition;
use crate::field::Ball;
use crate::matrix::{Buffer, Convert, Dim, Grid, Matrix};
use crate::ring::Ring;
use crate::ring::twin::Twin;

/// For each block come its rows of U, from the block's first column on, and then its columns of L,
/// below the block.
#[derive(Clone)]
pub struct Factors<R: Ring, D: Dim> {
    size: D,
    entries: Grid<Ball<R>, D, D>,
    written: usize,
    /// The block of each index.
    blocks: D::Array<Range<u32>>,
    zero: Ball<R>,
    one: Ball<R>,
}

impl<R: Ring, D: Dim> Factors<R, D> {
    #[inline]
    pub(super) fn empty(ring: R, size: D, partition: Partition<'_>) -> Self {
        let mut blocks = size.array(|_| 0..0);
        for block in partition.blocks() {
            blocks.items_mut()[block.clone()].fill(block.start as u32..block.end as u32);
        }
        Self::with_blocks(ring, size, blocks)
    }

    #[inline]
    fn with_blocks(ring: R, size: D, blocks: D::Array<Range<u32>>) -> Self {
        let entries = size.spare(size, size.size().pow(2), || {
            Ball::raw(ring, ring.zero().raw, 0, 0)
        });
        Self {
            size,
            entries,
            written: 0,
            blocks,
            zero: Ball::exact_zero(ring),
            one: Ball::exact_one(ring),
        }
    }

    /// Writes the next row of U, or column of L.
    #[inline]
    pub(super) fn push(&mut self, entries: impl ExactSizeIterator<Item = Ball<R>>) {
        let at = self.written;
        self.written += entries.len();
        self.entries.append(at, entries);
    }

    /// From one matrix that has L below the diagonal blocks, and U elsewhere.
    pub fn from_packed(packed: &Matrix<Ball<R>, D, D>, partition: Partition<'_>) -> Self {
        let d = packed.nrows();
        let mut factors = Self::empty(packed.ring, packed.rows, partition);
        for block in partition.blocks() {
            block
                .clone()
                .for_each(|i| factors.push((block.start..d).map(|k| packed[(i, k)].clone())));
            block
                .clone()
                .for_each(|j| factors.push((block.end..d).map(|i| packed[(i, j)].clone())));
        }
        factors
    }

    pub fn size(&self) -> D {
        self.size
    }

    #[inline]
    fn block(&self, index: usize) -> Range<usize> {
        let block = &self.blocks.items()[index];
        block.start as usize..block.end as usize
    }

    /// The entry of L if it is below the diagonal blocks, and else that of U.
    #[inline]
    pub fn packed(&self, i: usize, j: usize) -> &Ball<R> {
        let d = self.size.size();
        let Range { start, end } = self.block(i.min(j));
        let before = start * (2 * d - start);
        let inside = if i < end {
            (i - start) * (d - start) + j - start
        } else {
            (end - start) * (d - start) + (j - start) * (d - end) + i - end
        };
        &self.entries.items()[before + inside]
    }

    #[inline]
    pub fn lower(&self, i: usize, j: usize) -> &Ball<R> {
        match i >= self.block(j).end {
            true => self.packed(i, j),
            false if i == j => &self.one,
            false => &self.zero,
        }
    }

    #[inline]
    pub fn upper(&self, i: usize, j: usize) -> &Ball<R> {
        if i < self.block(j).end {
            self.packed(i, j)
        } else {
            &self.zero
        }
    }

    pub fn to_matrix(
        &self,
        entry: impl for<'a> Fn(&'a Self, usize, usize) -> &'a Ball<R>,
    ) -> Matrix<Ball<R>, D, D> {
        Matrix::build(self.zero.ring(), self.size, self.size, |i, j| {
            entry(self, i, j).clone()
        })
    }

    pub fn to_lower(&self) -> Matrix<Ball<R>, D, D> {
        self.to_matrix(Self::lower)
    }
}

impl<B: Ring, D: Dim> Convert<B> for Factors<B, D> {
    type In<R: Ring> = Factors<R, D>;

    fn leave<R: Ring, W: Twin<R, Ring = B>>(self, twin: W) -> Factors<R, D> {
        let mut factors = Factors::with_blocks(twin.home(), self.size, self.blocks);
        factors.push(
            self.entries
                .items()
                .iter()
                .map(|ball| ball.clone().leave(twin)),
        );
        factors
    }
}
