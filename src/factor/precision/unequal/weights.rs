//! Matrices of valuations and precisions.

use super::paths::{NEVER, Weight, weight};
use crate::field::Ball;
use crate::kernel::{Block, BlockMut};
use crate::matrix::{Balls, Buffer, Dim, Grid};
use crate::ring::Ring;

/// A weight for each entry of a matrix.
#[derive(Clone)]
pub struct Weights<Rows: Dim, Cols: Dim> {
    rows: Rows,
    cols: Cols,
    items: Grid<Weight, Rows, Cols>,
}

impl<Rows: Dim, Cols: Dim> Weights<Rows, Cols> {
    pub fn build(rows: Rows, cols: Cols, weight: impl FnMut(usize, usize) -> Weight) -> Self {
        Self {
            rows,
            cols,
            items: rows.grid(cols, weight),
        }
    }

    /// The least valuation that each entry can have.
    pub fn least_valuations<R: Ring>(matrix: &Balls<R, Rows, Cols>) -> Self {
        Self::build(matrix.rows, matrix.cols, |i, j| {
            weight(matrix[(i, j)].least_valuation())
        })
    }

    pub fn block(&self) -> Block<'_, Weight> {
        Block::new(
            self.items.items(),
            self.rows.size(),
            self.cols.size(),
            self.cols.size(),
        )
    }

    pub fn block_mut(&mut self) -> BlockMut<'_, Weight> {
        BlockMut::new(
            self.items.items_mut(),
            self.rows.size(),
            self.cols.size(),
            self.cols.size(),
        )
    }

    pub fn transposed(&self) -> Weights<Cols, Rows> {
        Weights::build(self.cols, self.rows, |j, i| *self.block().at(i, j))
    }
}

/// Bounds on the valuations of a matrix that was computed from one lift. They differ only at
/// entries that show no non-zero digit.
#[derive(Clone)]
pub struct Valuations<Rows: Dim, Cols: Dim> {
    pub low: Weights<Rows, Cols>,
    /// `low`, with ∞ for the entries that show no non-zero digit, if there are any.
    pub high: Option<Weights<Rows, Cols>>,
}

impl<Rows: Dim, Cols: Dim> Valuations<Rows, Cols> {
    /// The valuations of the transpose, so that each column is a slice.
    #[inline(never)]
    pub fn of_columns<W: Ring>(height: Cols, width: Rows, matrix: Block<'_, Ball<W>>) -> Self {
        let mut is_vague = false;
        let low = Weights::build(width, height, |j, i| {
            let least = matrix.at(i, j).least_valuation();
            is_vague |= least == matrix.at(i, j).bound();
            weight(least)
        });
        let known = |j, i| matrix.at(i, j).valuation().map_or(NEVER, weight);
        Self {
            low,
            high: is_vague.then(|| Weights::build(width, height, known)),
        }
    }

    pub fn highest(&self) -> &Weights<Rows, Cols> {
        self.high.as_ref().unwrap_or(&self.low)
    }
}
