//! The first-order precisions, from as few columns of the B_k as decide them.
//!
//! Column i of B_(k−1) meets row i of the errors. Valuations give it a floor, and it need not be
//! computed once another column has reached that.

use core::ops::Range;

use super::super::lift::Precision;
use super::super::paths::{NEVER, Weight, lesser, weight};
use super::super::weights::Weights;
use super::bounds::{Grading, least_of_row};
use crate::field::Ball;
use crate::matrix::{Buffer, Dim};
use crate::ring::Ring;

pub struct Search<'a, D: Dim> {
    errors: &'a Weights<D, D>,
    grading: &'a Grading<D>,
    /// The least error of each row.
    row_errors: D::Array<Weight>,
    /// Whether the columns are those of K, whose rows have the grading.
    is_graded: bool,
    is_taken: D::Array<bool>,
    /// For each k, what the columns so far give.
    found: D::Array<Precision>,
    /// For each k, the precision past which nothing needs to be known.
    ceilings: D::Array<Weight>,
    /// The significant digits of a result.
    digits: Weight,
}

impl<'a, D: Dim> Search<'a, D> {
    pub fn new(
        errors: &'a Weights<D, D>,
        grading: &'a Grading<D>,
        ceilings: &D::Array<Weight>,
        digits: Weight,
    ) -> Self {
        let size = grading.size;
        Self {
            errors,
            grading,
            row_errors: size.array(|i| least_of_row(errors.block(), i)),
            is_graded: true,
            is_taken: size.array(|_| false),
            found: size.array(|_| Precision {
                low: NEVER,
                high: NEVER,
            }),
            ceilings: ceilings.clone(),
            digits,
        }
    }

    /// For equal precisions: turns to the columns of another basis, of which some add nothing.
    pub fn change_basis(&mut self, is_redundant: impl Fn(usize) -> bool) {
        self.is_graded = false;
        self.is_taken = self.grading.size.array(is_redundant);
    }

    /// Notes the value of c_k, which bounds the precision that is of use.
    pub fn limit<W: Ring>(&mut self, k: usize, value: &Ball<W>) {
        let useful = lesser(
            weight(value.bound()),
            weight(value.least_valuation()) + self.digits,
        );
        let ceiling = &mut self.ceilings.items_mut()[k - 1];
        *ceiling = lesser(*ceiling, useful);
    }

    /// A term has an error in row i, and entries in k − 1 other rows.
    fn floor(&self, i: usize, k: usize) -> Weight {
        let error = self.row_errors.items()[i];
        let mut others = self.grading.least_sum(k - 1);
        if self.is_graded && error < NEVER {
            others = others.max(self.grading.least_sum(k) - self.grading.of_row(i));
        }
        error + others
    }

    fn open_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.grading.size.size()).filter(|&i| !self.is_taken.items()[i])
    }

    /// The column that is most likely to lower the precision of c_k, if any can.
    fn most_wanted(&self, k: usize) -> Option<usize> {
        // The determinant has a method of its own.
        if k == self.grading.size.size() {
            return None;
        }
        let column = self
            .open_columns()
            .min_by(|&a, &b| self.floor(a, k).total_cmp(&self.floor(b, k)))?;
        let floor = self.floor(column, k);
        let is_wanted =
            floor < self.found.items()[k - 1].low && floor <= self.ceilings.items()[k - 1];
        is_wanted.then_some(column)
    }

    /// Fills the start of `batch` with the next columns to compute for these k, and returns it.
    pub fn next_batch<'b>(&mut self, degrees: Range<usize>, batch: &'b mut [usize]) -> &'b [usize] {
        let mut len = 0;
        loop {
            let before = len;
            for k in degrees.clone() {
                if len < batch.len()
                    && let Some(column) = self.most_wanted(k)
                {
                    self.is_taken.items_mut()[column] = true;
                    batch[len] = column;
                    len += 1;
                }
            }
            if len == before {
                return &batch[..len];
            }
        }
    }

    /// Takes in column i of B_(k−1). `valuation` bounds that of an entry, and is called only where
    /// it may matter.
    pub fn record(&mut self, k: usize, i: usize, valuation: impl Fn(usize) -> Precision) {
        let others = self.floor(i, k) - self.row_errors.items()[i];
        let found = &mut self.found.items_mut()[k - 1];
        for (j, &error) in self.errors.block().row_slice(i).iter().enumerate() {
            if error + others < found.high {
                let valuation = valuation(j);
                found.low = lesser(found.low, error + valuation.low.max(others));
                found.high = lesser(found.high, error + valuation.high);
            }
        }
    }

    /// Counts the floors of the columns that were not computed for these k. All are then open
    /// again, for other k.
    pub fn finish(&mut self, degrees: Range<usize>) {
        for k in degrees {
            let rest = self
                .open_columns()
                .map(|i| self.floor(i, k))
                .fold(NEVER, lesser);
            let found = &mut self.found.items_mut()[k - 1];
            found.low = lesser(found.low, rest);
        }
        self.is_taken.items_mut().fill(false);
    }

    /// The first-order precision of c_k, once it is finished.
    pub fn precision(&self, k: usize) -> Precision {
        self.found.items()[k - 1]
    }
}
