//! Polynomials in a square matrix, by Paterson and Stockmeyer's method.

use std::vec::Vec;

use crate::matrix::{Dyn, Flat, HeapFlat, HeapRing, in_storage};
use crate::ring::Ring;
use crate::ring::methods::*;

/// 1, K, …, K^b. With them, a polynomial takes one product for each b coefficients.
pub struct PowerTable {
    /// The lower ones, one to a row.
    lower: HeapFlat,
    last: HeapFlat,
}

impl PowerTable {
    /// `count` is b, and at least 1.
    pub fn new(matrix: &HeapFlat, count: usize) -> Self {
        in_storage!(matrix, |matrix| {
            let len = matrix.grid.len();
            let mut lower = Vec::with_capacity(count * len);
            lower.extend(Flat::identity(matrix.ring, matrix.rows).grid);
            let mut last = matrix.clone();
            for _ in 1..count {
                lower.extend_from_slice(&last.grid);
                last = last.times(matrix);
            }
            Self {
                lower: Flat::whole(matrix.ring, count, len, lower).into(),
                last: last.into(),
            }
        })
    }

    /// The coefficients are in rows of b, constant term first.
    pub fn evaluate(&self, coefficients: &HeapFlat) -> HeapFlat {
        in_storage!(&self.last, |last| {
            let sums = last
                .ring
                .unwrap(coefficients)
                .times(last.ring.unwrap(&self.lower));
            horner(&sums, last).into()
        })
    }
}

/// Each row of `sums` is a matrix, and a coefficient of a polynomial in `last`.
fn horner<W: Ring>(sums: &Flat<W, Dyn, Dyn>, last: &Flat<W, Dyn, Dyn>) -> Flat<W, Dyn, Dyn> {
    let top = sums.block().row_slice(sums.rows - 1).to_vec();
    (0..sums.rows - 1).rev().fold(
        Flat::whole(last.ring, last.rows, last.cols, top),
        |value, row| {
            let mut value = value.times(last);
            let terms = value.grid.iter_mut().zip(sums.block().row_slice(row));
            terms.for_each(|(x, y)| last.ring.ops().add_assign(x, y));
            value
        },
    )
}
