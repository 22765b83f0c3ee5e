//! What full pivoting finds besides digits. Every precision is read off it.

use crate::factor::flat::{Permutation, Rank};
use crate::matrix::{Buffer, Dim, Frame};

/// The orders of the rows and columns, and the powers of π in the pivots.
#[derive(Clone)]
pub struct Pivoting<Rows: Dim, Cols: Dim> {
    pub frame: Frame,
    pub row_order: Permutation<Rows>,
    pub col_order: Permutation<Cols>,
    /// The number of pivots that the digits show.
    pub rank: usize,
    pub(super) exponents: Cols::Array<u32>,
}

impl<Rows: Dim, Cols: Dim> Pivoting<Rows, Cols> {
    /// The state before any pivot.
    #[inline(always)]
    pub(super) fn new(rows: Rows, cols: Cols, frame: Frame) -> Self {
        Self {
            frame,
            row_order: Permutation::identity(rows),
            col_order: Permutation::identity(cols),
            rank: 0,
            exponents: cols.array(|_| 0),
        }
    }

    /// The ranks of the lifts.
    pub fn ranks(&self) -> Rank {
        let sizes = [self.row_order.as_slice(), self.col_order.as_slice()].map(<[_]>::len);
        Rank::between(self.rank, sizes[0].min(sizes[1]))
    }

    /// The valuations of the pivots, without the frame's shift.
    pub fn exponents(&self) -> &[u32] {
        &self.exponents.items()[..self.rank]
    }

    /// That of pivot l, or the digits of the frame if it is past the rank.
    pub fn exponent(&self, l: usize) -> u32 {
        self.exponents()
            .get(l)
            .copied()
            .unwrap_or(self.frame.digits)
    }

    /// The valuation of pivot l, if the digits show it.
    pub fn valuation(&self, l: usize) -> Option<i64> {
        Some(i64::from(*self.exponents().get(l)?) + i64::from(self.frame.shift))
    }

    /// The least valuation that pivot l can have.
    pub fn least_valuation(&self, l: usize) -> i64 {
        self.valuation(l).unwrap_or(self.precision())
    }

    /// The precision of the matrix.
    pub fn precision(&self) -> i64 {
        self.frame.precision()
    }
}
