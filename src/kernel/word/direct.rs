//! The product a·b with no packing and no scratch, for matrices that stay in the first cache.

use super::Modulus;
use super::reduction::{ReducedTask, Reduction, dispatch_reduced};
use crate::dim::Dim;
use crate::kernel::lanes::{Lanes, MAX_TERMS, MAX_WIDTH};

/// The entries of a and b, row by row, in any type that holds a word.
pub struct Direct<'a, T, Rows, Inner, Cols, Word, Visit> {
    pub rows: Rows,
    pub inner: Inner,
    pub cols: Cols,
    pub a: &'a [T],
    pub b: &'a [T],
    pub word: Word,
    /// Is called with each entry of the product and its position, row by row.
    pub visit: Visit,
}

/// Whether the kernel takes a product of this shape: a row must fill the widest vector.
pub const fn suits(inner: usize, cols: usize) -> bool {
    inner <= MAX_TERMS && cols >= MAX_WIDTH
}

impl<T, Rows: Dim, Inner: Dim, Cols: Dim, Word: Fn(&T) -> u64, Visit: FnMut(usize, u64)>
    Direct<'_, T, Rows, Inner, Cols, Word, Visit>
{
    /// The modulus must be narrow.
    #[inline(always)]
    pub fn multiply(self, modulus: Modulus) {
        debug_assert!(suits(self.inner.size(), self.cols.size()));
        dispatch_reduced(modulus, self);
    }

    /// COUNT vectors of row i, which end at column `end`. Those before `done` are visited already.
    #[inline(always)]
    fn strip<L: Lanes, R: Reduction<L>, const COUNT: usize>(
        &mut self,
        lanes: L,
        reduction: R,
        i: usize,
        done: usize,
        end: usize,
    ) {
        let inner = self.inner.size();
        let cols = self.cols.size();
        let len = COUNT * L::WIDTH;
        let start = end - len;
        let coefs = &self.a[i * inner..][..inner];
        let mut sums = [reduction.zero(); COUNT];
        for (coef, row) in coefs.iter().zip(self.b.chunks_exact(cols)) {
            let coef = reduction.operand(lanes.splat((self.word)(coef)));
            let row = &row[start..][..len];
            for v in 0..COUNT {
                let mut words = [0; MAX_WIDTH];
                for lane in 0..L::WIDTH {
                    words[lane] = (self.word)(&row[v * L::WIDTH + lane]);
                }
                sums[v] = reduction.mul_add(sums[v], coef, reduction.operand(lanes.load(&words)));
            }
        }
        for v in 0..COUNT {
            let mut words = [0u64; MAX_WIDTH];
            lanes.store(&mut words, reduction.reduce(sums[v]));
            for lane in 0..L::WIDTH {
                let j = start + v * L::WIDTH + lane;
                if j >= done {
                    (self.visit)(i * cols + j, words[lane]);
                }
            }
        }
    }
}

impl<T, Rows: Dim, Inner: Dim, Cols: Dim, Word: Fn(&T) -> u64, Visit: FnMut(usize, u64)> ReducedTask
    for Direct<'_, T, Rows, Inner, Cols, Word, Visit>
{
    #[inline(always)]
    fn run<L: Lanes, R: Reduction<L>>(mut self, lanes: L, reduction: R) {
        let cols = self.cols.size();
        let pair = 2 * L::WIDTH;
        let paired = cols / pair * pair;
        for i in 0..self.rows.size() {
            for done in (0..paired).step_by(pair) {
                self.strip::<L, R, 2>(lanes, reduction, i, done, done + pair);
            }
            // The last vector reaches back over the one before it, and so needs no mask.
            for done in (paired..cols).step_by(L::WIDTH) {
                self.strip::<L, R, 1>(lanes, reduction, i, done, cols.min(done + L::WIDTH));
            }
        }
    }
}
