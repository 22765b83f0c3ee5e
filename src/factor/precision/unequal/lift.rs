//! A matrix scaled to be integral, its lifts in a working ring, and the way back for results.

use rand::rngs::Xoshiro256PlusPlus;
use rand_core::SeedableRng;

use super::digits::{Extent, Workspace};
use super::paths::{NEVER, Weight, exponent, weight};
use super::scaling::Scaling;
use super::weights::Weights;
use crate::dim::stack::apart;
use crate::error::Result;
use crate::factor::precision::equal::Eliminated;
use crate::field::Ball;
use crate::matrix::Balls;
use crate::matrix::{Buffer, Dim, Frame, Matrix};
use crate::ring::methods::*;
use crate::ring::{Element, Ring};

/// The tight precision of a result is between these, in the scaled matrix.
#[derive(Clone, Copy)]
pub struct Precision {
    pub low: Weight,
    pub high: Weight,
}

/// Turns the values of one lift into results, and notes whether all of them are tight.
pub struct Results<R: Ring, W: Ring> {
    space: Workspace<R, W>,
    pub are_tight: bool,
}

impl<R: Ring, W: Ring> Results<R, W> {
    pub fn new(space: Workspace<R, W>) -> Self {
        Self {
            space,
            are_tight: true,
        }
    }

    /// π^shift times `value`, cut to the precision that holds for every lift.
    pub fn certify(
        &mut self,
        value: &Ball<W>,
        precision: Precision,
        shift: Weight,
    ) -> Result<Ball<R>> {
        let ball = value.with_precision(exponent(precision.low));
        let is_full = |digits| digits >= i64::from(self.space.home.precision());
        self.are_tight &= ball.bound() >= exponent(precision.high)
            || ball.relative_precision().is_some_and(is_full);
        self.space.narrow(&ball)?.shifted(exponent(shift))
    }
}

/// A matrix of balls, seen through a scaling that makes it integral.
pub struct Scaled<'a, R: Ring, Rows: Dim, Cols: Dim> {
    pub matrix: &'a Balls<R, Rows, Cols>,
    pub scaling: Scaling<Rows, Cols>,
    /// The precisions of the scaled entries.
    pub errors: Weights<Rows, Cols>,
    /// The position that the digits of the scaled entries reach.
    #[cfg_attr(not(feature = "std"), allow(dead_code))]
    pub depth: u64,
}

impl<'a, R: Ring, D: Dim> Scaled<'a, R, D, D> {
    #[inline(never)]
    pub fn balanced(matrix: &'a Balls<R, D, D>) -> Self {
        // A static matrix has no digits to add, so it is worth a search for the scaling that needs
        // fewest.
        let end =
            |entry: &Ball<R>| weight(entry.precision().unwrap_or_else(|| entry.least_valuation()));
        let ends =
            D::FIXED.then(|| Weights::build(matrix.rows, matrix.cols, |i, j| end(&matrix[(i, j)])));
        let valuations = Weights::least_valuations(matrix);
        Self::new(
            matrix,
            Scaling::balanced(
                matrix.rows,
                valuations.block(),
                ends.as_ref().map(Weights::block),
            ),
        )
    }
}

impl<'a, R: Ring, Rows: Dim, Cols: Dim> Scaled<'a, R, Rows, Cols> {
    pub fn new(matrix: &'a Balls<R, Rows, Cols>, scaling: Scaling<Rows, Cols>) -> Self {
        let digits = weight(matrix.ring.precision().into());
        let has_exact_sums = matrix.ring.ops().has_exact_polynomials();
        let mut depth = digits;
        let errors = Weights::build(matrix.rows, matrix.cols, |i, j| {
            let entry = &matrix[(i, j)];
            if entry.is_exact_zero() {
                return NEVER;
            }
            let end = entry
                .precision()
                .map_or_else(|| weight(entry.least_valuation()) + digits, weight);
            let end = end - scaling.rows.items()[i] - scaling.cols.items()[j];
            depth = depth.max(end);
            // Past N significant digits, sums would depend on digits that the ring's polynomial
            // does not have.
            if entry.precision().is_none() && has_exact_sums {
                NEVER
            } else {
                end
            }
        });
        Self {
            matrix,
            scaling,
            errors,
            depth: depth as u64,
        }
    }

    pub fn extent(&self) -> Extent {
        Extent {
            rows: self.matrix.nrows(),
            cols: self.matrix.ncols(),
            depth: self.depth,
        }
    }

    pub fn row_shift(&self, i: usize) -> Weight {
        self.scaling.rows.items()[i]
    }

    pub fn col_shift(&self, j: usize) -> Weight {
        self.scaling.cols.items()[j]
    }

    /// The elimination of a lift.
    pub fn eliminated<W: Ring>(
        &self,
        space: Workspace<R, W>,
        draw: u64,
    ) -> Eliminated<W, Rows, Cols> {
        apart(|| {
            self.lift(space, draw)
                .eliminated_in(Frame::whole(space.ring))
        })
    }

    /// A lift of the scaled matrix. Its unknown digits are random, so that only exact entries make
    /// it cancel. Each `draw` gives another, and always the same.
    pub fn lift<W: Ring>(
        &self,
        space: Workspace<R, W>,
        draw: u64,
    ) -> Matrix<Element<W>, Rows, Cols> {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(draw);
        Matrix::build(space.ring, self.matrix.rows, self.matrix.cols, |i, j| {
            let entry = &self.matrix[(i, j)];
            if entry.is_exact_zero() {
                return space.ring.zero();
            }
            let shift = exponent(self.row_shift(i) + self.col_shift(j));
            let known = exponent(*self.errors.block().at(i, j));
            Element::new(
                space.ring,
                entry.random_lift(space.ring, shift, known, &mut rng),
            )
        })
    }
}
