//! LU of matrices of at most [`MAX_SIZE`] rows in lanes, with no division and no branch on a pivot.
//!
//! One row R and one column C are always *pending*: at first, row and column 0. Step k sees them
//! beside row r and column q of index k, which meet in the corner \[a b; c d\].
//!
//! 1. The first unit t among a, b, c and d is the pivot. The rest T of the matrix becomes t·T minus
//!    the product of the pivot's column and row. The other row and column, updated likewise, are
//!    pending next. The *scale* s is the product of the pivots so far.
//! 2. With (a′, b′) the pair (a, b) over its common power of p, column k of L is (a′·q − b′·C)/δ, for
//!    δ = a′·d − b′·c. With (a″, c″) likewise, row k of U is (a″·r − c″·R)/(s·a″).
//! 3. The pole of row i is that of C_i/a, and of column j that of R_j/a, as in `docs/precision.md`.
//!
//! So this is the elimination of `factor/lu` with a window of one pivot. It gives up on a corner with
//! no unit, and on a pivot with no known digit.

mod batch;
mod residues;
mod single;
mod step;
#[cfg(test)]
mod tests;

use super::lanes::Lanes;
pub use super::modular::PrimePower;
pub use batch::{BATCH, Batch};
pub use single::{Single, factor};

pub const MAX_SIZE: usize = 16;

/// An entry of L or U: p^shift·value + O(p^precision).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    /// The mantissa, in Montgomery's form, as the entries of the matrix are.
    pub value: u64,
    /// The shift in the low half and the precision in the high one, so that one store writes both.
    exponents: u64,
}

impl Entry {
    #[inline(always)]
    pub fn shift(self) -> i32 {
        self.exponents as i32
    }

    #[inline(always)]
    pub fn precision(self) -> i32 {
        (self.exponents >> 32) as i32
    }
}

/// Words on a boundary of the cache's lines.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Aligned<const LEN: usize>([u64; LEN]);

impl<const LEN: usize> Aligned<LEN> {
    #[inline(always)]
    fn get<L: Lanes>(&self, lanes: L, vector: usize) -> L::Vector {
        lanes.load(&self.0[vector * L::WIDTH..][..L::WIDTH])
    }

    #[inline(always)]
    fn set<L: Lanes>(&mut self, lanes: L, vector: usize, value: L::Vector) {
        lanes.store(&mut self.0[vector * L::WIDTH..][..L::WIDTH], value);
    }
}
