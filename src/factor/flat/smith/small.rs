//! The elimination of a small static square matrix, written out step by step as in Crout's method.
//!
//! It makes the choices of the general one, as long as every pivot but the last is a unit.

use core::ops::Range;

use super::{Diagonalized, Pivoting};
use crate::kernel::{Block, BlockMut};
use crate::matrix::{Buffer, Dim, Flat};
use crate::ring::methods::*;
use crate::ring::{Raw, Ring};

/// For the last steps, dot products beat a call to a vector kernel.
const LAZY_STEPS: usize = 7;

impl<R: Ring, Rows: Dim, Cols: Dim> Diagonalized<R, Rows, Cols> {
    /// The state before any step.
    #[inline(always)]
    pub(super) fn start(flat: &Flat<R, Rows, Cols>) -> Self {
        Self {
            ring: flat.ring,
            rows: flat.rows,
            cols: flat.cols,
            pivoting: Pivoting::new(flat.rows, flat.cols, flat.frame),
            triangles: flat.grid.clone(),
            inverses: flat.cols.array(|_| flat.ring.ops().one()),
        }
    }

    /// Whether it has got to the end.
    #[inline]
    pub(super) fn eliminate_small(&mut self) -> bool {
        if const { matches!(Rows::CONSTANT, Some(size) if size > 8) }
            && self.ring.ops().tuning(self.rows.size()).is_eager
        {
            self.steps::<true>()
        } else {
            self.steps::<false>()
        }
    }

    /// If `IS_EAGER`, all steps but the last few update the rest of the matrix at once.
    #[inline]
    fn steps<const IS_EAGER: bool>(&mut self) -> bool {
        macro_rules! steps {
            ($($k:literal)*) => {
                true $(&& (const { !matches!(Rows::CONSTANT, Some(size) if size > $k) } || self.step::<$k, IS_EAGER>()))*
            };
        }
        self.pivoting.frame.digits > 0 && steps!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    }

    /// Entry (i, j) after the updates of some steps that are not applied.
    #[inline(always)]
    fn current(&self, steps: Range<usize>, i: usize, j: usize) -> Raw<R> {
        let d = self.cols.size();
        let entries = self.triangles.items();
        let mut entry = entries[i * d + j].clone();
        if !steps.is_empty() {
            let terms = steps.map(|t| (&entries[i * d + t], &entries[t * d + j]));
            self.ring.ops().sub_dot(&mut entry, terms);
        }
        entry
    }

    #[inline]
    fn step<const K: usize, const IS_EAGER: bool>(&mut self) -> bool {
        let ops = self.ring.ops();
        let d = self.cols.size();
        let first = if IS_EAGER {
            d.saturating_sub(LAZY_STEPS)
        } else {
            0
        };
        if K + 1 == d {
            self.take_last(self.current(first..K, K, K));
            return true;
        }
        let mut column = self.rows.array(|_| ops.zero());
        let column = column.items_mut();
        let units = loop {
            let mut units = 0u32;
            for i in K..d {
                column[i] = self.current(first..K, i, K);
                units |= u32::from(!ops.divisible(&column[i], 1)) << i;
            }
            if units != 0 {
                break units;
            }
            if !self.put_last(K) {
                return false;
            }
        };
        let row = (units.trailing_zeros() as usize).min(d - 1);
        let inverse = ops.invert(&column[row]);
        // Always exchanged, as a branch could not be predicted.
        column.swap(K, row);
        self.pivoting.row_order.swap(K, row);
        for j in 0..d {
            self.triangles.items_mut().swap(K * d + j, row * d + j);
        }
        for index in K + 1..d {
            self.triangles.items_mut()[K * d + index] = self.current(first..K, K, index);
            ops.mul_assign(&mut column[index], &inverse);
        }
        if K < first {
            self.update_rest(K, column);
        }
        for i in K..d {
            self.triangles.items_mut()[i * d + K] = column[i].clone();
        }
        self.inverses.items_mut()[K] = inverse;
        true
    }

    #[inline(always)]
    fn update_rest(&mut self, k: usize, multipliers: &[Raw<R>]) {
        let ops = self.ring.ops();
        let d = self.cols.size();
        // Zeros to the left let whole vectors run over the multipliers there.
        let left = (k + 1) / 8 * 8;
        let mut row = self.cols.array(|_| ops.zero());
        row.items_mut()[k + 1..].clone_from_slice(&self.triangles.items()[k * d..][k + 1..d]);
        let mut whole = BlockMut::new(self.triangles.items_mut(), d, d, d);
        ops.sub_product_in_place(
            whole.part(k + 1, left, d - k - 1, d - left),
            Block::new(&multipliers[k + 1..], d - k - 1, 1, 1),
            Block::new(&row.items()[left..], 1, d - left, d),
        );
    }

    /// Exchanges a column that has no unit with the last, unless that is such a column too.
    #[inline(never)]
    fn put_last(&mut self, k: usize) -> bool {
        let d = self.cols.size();
        if self.pivoting.col_order.is_odd() {
            return false;
        }
        self.pivoting.col_order.swap(k, d - 1);
        for i in 0..d {
            self.triangles.items_mut().swap(i * d + k, i * d + d - 1);
        }
        true
    }

    #[inline(always)]
    fn take_last(&mut self, pivot: Raw<R>) {
        let ops = self.ring.ops();
        let d = self.cols.size();
        let exponent = ops.valuation(&pivot);
        let mut unit = ops.zero();
        self.pivoting.rank = d - 1;
        if exponent < self.pivoting.frame.digits {
            unit = ops.quotient(&pivot, exponent);
            self.inverses.items_mut()[d - 1] = ops.invert(&unit);
            self.pivoting.exponents.items_mut()[d - 1] = exponent;
            self.pivoting.rank = d;
        }
        self.triangles.items_mut()[d * d - 1] = unit;
    }
}
