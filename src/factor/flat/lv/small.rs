//! The sweep of a small static square matrix, written out step by step as in Crout's method.
//!
//! It goes row by row, as `rows` does, and delays every update until its column is needed. Each entry
//! is then one dot product, with one reduction.

use core::ops::Range;

use super::sweep::Pivot;
use crate::matrix::{Buffer, Dim, Grid, Matrix};
use crate::ring::methods::*;
use crate::ring::{Element, Raw, Ring};

/// W' is nearly upper triangular, so its lower rows leave out the terms of so many columns.
const HALF: usize = 8;

/// L' = M·V' and H' = M·W' for a flat matrix, without its power of π.
pub struct Swept<R: Ring, Rows: Dim, Cols: Dim> {
    pub l: Matrix<Element<R>, Rows, Cols>,
    pub v: Matrix<Element<R>, Cols, Cols>,
    pub h: Matrix<Element<R>, Rows, Cols>,
    pub w: Matrix<Element<R>, Cols, Cols>,
}

/// Before step k, the first k columns are final. Each later one of H' and W' still lacks multiples of
/// those.
struct Crout<'a, R: Ring, Rows: Dim, Cols: Dim> {
    swept: &'a mut Swept<R, Rows, Cols>,
    /// Row j has the multiples that column j lacks.
    quotients: Grid<Raw<R>, Cols, Cols>,
    /// The final columns of W' are zero from this row on.
    reach: usize,
    /// The first `HALF` of them are zero from this row on.
    half_reach: usize,
}

impl<R: Ring, Rows: Dim, Cols: Dim> Swept<R, Rows, Cols> {
    /// For a matrix that would be a small flat.
    #[inline(always)]
    pub fn new(matrix: Matrix<Element<R>, Rows, Cols>) -> Self {
        let (ring, cols) = (matrix.ring, matrix.cols);
        let mut swept = Self {
            l: Matrix::zeros(ring, matrix.rows, cols),
            v: Matrix::zeros(ring, cols, cols),
            h: matrix,
            w: Matrix::zeros(ring, cols, cols),
        };
        swept.sweep();
        swept
    }

    #[inline(never)]
    fn sweep(&mut self) {
        let (ring, cols) = (self.w.ring, self.w.cols);
        (0..cols.size()).for_each(|i| self.w[(i, i)] = ring.one());
        let mut crout = Crout {
            swept: self,
            quotients: cols.spare(cols, 0, || ring.ops().zero()),
            reach: 0,
            half_reach: 0,
        };
        macro_rules! steps {
            ($($k:literal)*) => {$(
                if const { matches!(Cols::CONSTANT, Some(size) if size > $k) } {
                    crout.step::<$k>();
                }
            )*};
        }
        steps!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
    }
}

impl<R: Ring, Rows: Dim, Cols: Dim> Crout<'_, R, Rows, Cols> {
    #[inline(always)]
    fn size(&self) -> usize {
        self.swept.w.ncols()
    }

    #[inline]
    fn step<const K: usize>(&mut self) {
        let ring = self.swept.h.ring;
        let ops = ring.ops();
        let d = self.size();
        for i in K..d {
            self.update_h(K, i, K);
            self.swept.l[(i, K)] = self.swept.h[(i, K)].clone();
        }
        for j in K + 1..d {
            self.update_h(K, K, j);
        }
        self.update_w(K, K);
        for i in 0..=K {
            self.swept.v[(i, K)] = self.swept.w[(i, K)].clone();
        }
        if K + 1 == d {
            return;
        }
        let pivot = &self.swept.h[(K, K)].raw;
        if ops.divisible(pivot, 1) {
            return self.clear_row(K);
        }
        let inverse = ops.invert(pivot);
        for j in K + 1..d {
            let entry = core::mem::replace(&mut self.swept.h[(K, j)].raw, ops.zero());
            self.quotients.items_mut()[j * d + K] = ops.mul(&entry, &inverse);
        }
        self.reach_to(K, K + 1);
    }

    /// Gives entry (i, j) of H' the updates of k steps.
    #[inline(always)]
    fn update_h(&mut self, k: usize, i: usize, j: usize) {
        update(&mut self.swept.h, self.quotients.items(), 0..k, i, j);
    }

    /// Gives column j of W' the updates of k steps.
    #[inline(always)]
    fn update_w(&mut self, k: usize, j: usize) {
        let reach = self.reach.min(self.size());
        let upper = if k > HALF {
            self.half_reach.min(reach)
        } else {
            reach
        };
        for i in 0..upper {
            update(&mut self.swept.w, self.quotients.items(), 0..k, i, j);
        }
        for i in upper..reach {
            update(
                &mut self.swept.w,
                self.quotients.items(),
                HALF.min(k)..k,
                i,
                j,
            );
        }
    }

    /// Notes that column k of W' is final, and zero from row `end` on.
    #[inline(always)]
    fn reach_to(&mut self, k: usize, end: usize) {
        self.reach = self.reach.max(end);
        if k < HALF {
            self.half_reach = self.reach;
        }
    }

    /// The end of step k, for a pivot that is not a unit. It is exchanged for each entry of its row that
    /// has a smaller valuation.
    #[inline(never)]
    fn clear_row(&mut self, k: usize) {
        let ops = self.swept.h.ring.ops();
        let d = self.size();
        assert!(k < d);
        let mut least = ops.valuation(&self.swept.h[(k, k)].raw);
        let mut last = k;
        for j in k + 1..d {
            if least == 0 {
                break;
            }
            let valuation = ops.valuation(&self.swept.h[(k, j)].raw);
            if valuation < least {
                self.clear_at_once(k, last.max(k + 1)..j);
                self.exchange(k, j);
                least = valuation;
                last = j;
            }
        }
        self.divide_row(k, last.max(k + 1)..d);
        self.reach_to(k, last + 1);
    }

    /// Turns some entries of row k into their quotients by the pivot.
    #[inline(always)]
    fn divide_row(&mut self, k: usize, columns: Range<usize>) {
        let ops = self.swept.h.ring.ops();
        let d = self.size();
        let pivot = &self.swept.h[(k, k)].raw;
        // A pivot is zero only if those entries are.
        if ops.is_zero(pivot) {
            return;
        }
        let pivot = Pivot::new(ops, pivot);
        for j in columns {
            let entry = core::mem::replace(&mut self.swept.h[(k, j)].raw, ops.zero());
            self.quotients.items_mut()[j * d + k] =
                pivot.quotient(ops, ops.mul(&entry, &pivot.inverse));
        }
    }

    /// Clears some entries of row k with a pivot whose column will not stay.
    #[inline(always)]
    fn clear_at_once(&mut self, k: usize, columns: Range<usize>) {
        if columns.is_empty() {
            return;
        }
        let ops = self.swept.h.ring.ops();
        let d = self.size();
        self.divide_row(k, columns.clone());
        for j in columns {
            let quotient =
                core::mem::replace(&mut self.quotients.items_mut()[j * d + k], ops.zero());
            let below = &mut self.swept.h.as_mut_slice()[(k + 1) * d..];
            for row in below
                .chunks_exact_mut(d)
                .chain(self.swept.w.as_mut_slice().chunks_exact_mut(d))
            {
                let multiple = ops.mul(&quotient, &row[k].raw);
                ops.sub_assign(&mut row[j].raw, &multiple);
            }
        }
    }

    /// Brings column j up to date, and exchanges it with the pivot's.
    #[inline(always)]
    fn exchange(&mut self, k: usize, j: usize) {
        let ops = self.swept.h.ring.ops();
        let d = self.size();
        (k + 1..d).for_each(|i| self.update_h(k, i, j));
        self.update_w(k, j);
        self.quotients.items_mut()[j * d..][..d].fill(ops.zero());
        self.swept
            .h
            .block_mut()
            .part(k, 0, d - k, d)
            .swap_cols(k, j);
        self.swept
            .w
            .block_mut()
            .part(0, 0, self.reach.max(j + 1), d)
            .swap_cols(k, j);
    }
}

/// Gives entry (i, j) of H' or W' the updates of some steps.
#[inline(always)]
fn update<R: Ring, Rows: Dim, Cols: Dim>(
    matrix: &mut Matrix<Element<R>, Rows, Cols>,
    quotients: &[Raw<R>],
    steps: Range<usize>,
    i: usize,
    j: usize,
) {
    let ops = matrix.ring.ops();
    let d = matrix.ncols();
    if !steps.is_empty() {
        let row = &mut matrix.as_mut_slice()[i * d..][..d];
        let finals = row[steps.clone()].iter().map(|entry| &entry.raw);
        let sum = ops.fixed_dot(finals.zip(&quotients[j * d..][steps]));
        ops.sub_assign(&mut row[j].raw, &sum);
    }
}
