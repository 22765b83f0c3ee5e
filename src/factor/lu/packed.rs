//! L and U of a heap matrix in one d×d array, in the order in which elimination finds them.

use core::ops::Range;
use std::vec::Vec;

use once_cell::race::OnceBox;

use super::output::Lines;
use crate::factor::Partition;
use crate::factor::triangular::Triangle;
use crate::field::Ball;
use crate::matrix::{Dim, Matrix};
use crate::ring::Ring;

type Full<R, D> = Matrix<Ball<R>, D, D>;

/// For each block come its rows of U, from the block's first column on, and then its columns of L,
/// below the block.
#[derive(Clone)]
pub struct Packed<R: Ring, D: Dim> {
    size: D,
    entries: Vec<Ball<R>>,
    /// The block of each index.
    blocks: Vec<Range<u32>>,
    zero: Ball<R>,
    one: Ball<R>,
    /// L and U as full matrices, once they are asked for.
    matrices: [OnceBox<Full<R, D>>; 2],
}

impl<R: Ring, D: Dim> Packed<R, D> {
    pub fn empty(ring: R, size: D, partition: Partition<'_>) -> Self {
        let mut blocks = Vec::with_capacity(size.size());
        for block in partition.blocks() {
            blocks.resize(block.end, block.start as u32..block.end as u32);
        }
        Self {
            size,
            entries: Vec::with_capacity(size.size().pow(2)),
            blocks,
            zero: Ball::exact_zero(ring),
            one: Ball::exact_one(ring),
            matrices: Default::default(),
        }
    }

    pub fn from_merged(merged: &Full<R, D>, partition: Partition<'_>) -> Self {
        let d = merged.nrows();
        let mut packed = Self::empty(merged.ring, merged.rows, partition);
        for block in partition.blocks() {
            for i in block.clone() {
                packed.write_row(i, (block.start..d).map(|k| merged[(i, k)].clone()));
            }
            for j in block.clone() {
                packed.write_column(j, (block.end..d).map(|i| merged[(i, j)].clone()));
            }
        }
        packed
    }

    pub fn size(&self) -> D {
        self.size
    }

    #[inline]
    fn block(&self, index: usize) -> Range<usize> {
        let block = &self.blocks[index];
        block.start as usize..block.end as usize
    }

    #[inline]
    pub fn at(&self, triangle: Triangle, i: usize, j: usize) -> &Ball<R> {
        let is_below = i >= self.block(j).end;
        match triangle {
            Triangle::Lower if i == j => &self.one,
            _ if is_below == (triangle == Triangle::Lower) => self.stored(i, j),
            _ => &self.zero,
        }
    }

    #[inline]
    fn stored(&self, i: usize, j: usize) -> &Ball<R> {
        let d = self.size.size();
        let Range { start, end } = self.block(i.min(j));
        let before = start * (2 * d - start);
        let inside = if i < end {
            (i - start) * (d - start) + j - start
        } else {
            (end - start) * (d - start) + (j - start) * (d - end) + i - end
        };
        &self.entries[before + inside]
    }

    pub fn to_matrix(&self, triangle: Triangle) -> Matrix<Ball<R>, D, D> {
        Matrix::build(self.zero.ring(), self.size, self.size, |i, j| {
            self.at(triangle, i, j).clone()
        })
    }

    pub fn matrix(&self, triangle: Triangle) -> &Matrix<Ball<R>, D, D> {
        self.matrices[triangle as usize].get_or_init(|| self.to_matrix(triangle).into())
    }
}

impl<R: Ring, D: Dim> Lines<R> for Packed<R, D> {
    #[inline]
    fn write_row(&mut self, _: usize, entries: impl ExactSizeIterator<Item = Ball<R>>) {
        self.entries.extend(entries);
    }

    #[inline]
    fn write_column(&mut self, _: usize, entries: impl ExactSizeIterator<Item = Ball<R>>) {
        self.entries.extend(entries);
    }
}
