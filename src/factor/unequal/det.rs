//! The determinant.
//!
//! It moves by det A·(det(1 + G·E) − 1), whose terms are products of cycles. If no cycle is
//! negative, the lightest gives the precision. If one is, moving the lift along it lowers the
//! valuation of the determinant, which cannot go on for ever.

use super::Balls;
use super::cycle::{self, Moves};
use super::digits::{Extent, Outcome, Problem, Workspace, with_enough_digits};
use super::intervals::Intervals;
use super::lift::{Precision, Results, Scaled, Valuations, Weights};
use super::paths::{Cycles, Edges, Graph, Links, NEVER, Weight, exponent, lesser, weight};
use super::pattern::Pattern;
use crate::error::{Error, Result};
use crate::factor::Permutation;
use crate::factor::smith::Eliminated;
use crate::field::Ball;
use crate::matrix::{Buffer, Dim, Matrix};
use crate::ring::methods::*;
use crate::ring::{Element, Ring};

/// The lifts to draw in each ring, in search of one that its digits show to be invertible.
const DRAWS: u64 = 4;

pub fn det<R: Ring, D: Dim>(matrix: &Balls<R, D, D>) -> Result<Ball<R>> {
    det_outcome(matrix)?.into_answer()
}

/// The determinant, and whether it is tight.
pub fn det_outcome<R: Ring, D: Dim>(matrix: &Balls<R, D, D>) -> Result<Outcome<Ball<R>>> {
    if matrix.unequal().is_none() {
        return matrix.eliminated()?.det().map(Outcome::Tight);
    }
    let d = matrix.nrows();
    let mut pattern = Pattern::new(matrix);
    if pattern.match_corner(d, d) < d {
        return Ok(Outcome::Tight(Ball::exact_zero(matrix.ring)));
    }
    if let Some(det) = only_term(matrix, &pattern) {
        return det.map(Outcome::Tight);
    }
    let outcome = with_enough_digits(matrix.ring, &Determinant(Scaled::balanced(matrix)))?;
    if let Outcome::Tight(_) = outcome {
        return Ok(outcome);
    }
    let mut det = matrix.eliminated()?.det()?;
    det.improve(Intervals::completed(matrix)?.det()?);
    outcome
        .or_with(|| Some(det), Ball::improve)
        .map(Outcome::Loose)
}

/// The determinant of a matrix that is triangular, up to the order of its rows and columns.
fn only_term<R: Ring, D: Dim>(
    matrix: &Balls<R, D, D>,
    pattern: &Pattern<D, D>,
) -> Option<Result<Ball<R>>> {
    let d = matrix.nrows();
    // Another term would close a cycle: a change in one equation would come back to it.
    if (0..d).any(|row| pattern.terms_in_rows(d, |seed| seed == row).items()[row] > 0) {
        return None;
    }
    let order = Permutation::from_fn(matrix.rows, |row| pattern.partner(row));
    let mut factors = (0..d).map(|row| &matrix[(row, pattern.partner(row))]);
    let product = factors.try_fold(Ball::exact_one(matrix.ring), |product, factor| {
        product.checked_mul(factor)
    });
    Some(product.map(|det| if order.is_odd() { det.negated() } else { det }))
}

struct Determinant<'a, R: Ring, D: Dim>(Scaled<'a, R, D, D>);

/// A lift that its digits show to be invertible.
struct Invertible<W: Ring, D: Dim> {
    matrix: Matrix<Element<W>, D, D>,
    flat: Eliminated<W, D, D>,
    det: Ball<W>,
    valuation: i64,
}

impl<W: Ring, D: Dim> Invertible<W, D> {
    fn new(matrix: Matrix<Element<W>, D, D>) -> Option<Self> {
        let flat = matrix.eliminated().ok()?;
        let det = flat.det().ok()?;
        Some(Self {
            valuation: det.valuation()?,
            matrix,
            flat,
            det,
        })
    }

    /// The lift with the first unknown digit of some entries changed, if its determinant has a
    /// smaller valuation. The moves and the errors are those of the transpose.
    fn moved(&self, moves: &Moves<D>, errors: &Weights<D, D>) -> Option<Self> {
        let ops = self.matrix.ring.ops();
        let mut matrix = self.matrix.clone();
        for (col, row) in moves.items().iter().enumerate() {
            if let Some(row) = *row {
                let step = ops.shift(&ops.one(), exponent(*errors.block().at(col, row)));
                ops.add_assign(&mut matrix[(row, col)].raw, &step);
            }
        }
        Self::new(matrix).filter(|moved| moved.valuation < self.valuation)
    }
}

impl<R: Ring, D: Dim> Problem<R> for Determinant<'_, R, D> {
    type Answer = Ball<R>;
    const IS_STATIC: bool = D::FIXED;

    fn extent(&self) -> Extent {
        self.0.extent()
    }

    fn attempt<W: Ring>(&self, space: Workspace<R, W>) -> Result<Outcome<Ball<R>>> {
        let Self(scaled) = self;
        let size = scaled.matrix.rows;
        let shift = (0..size.size())
            .map(|i| scaled.row_shift(i) + scaled.col_shift(i))
            .sum();
        let errors = scaled.errors.transposed();
        // Drawing again changes nothing if no error is within the working digits.
        let is_random = errors
            .block()
            .data
            .iter()
            .any(|&error| error < weight(space.ring.precision().into()));
        let draws = if is_random { DRAWS } else { 1 };
        let mut next = (0..draws).find_map(|draw| Invertible::new(scaled.lift(space, draw)));
        while let Some(lift) = next {
            let poles = Valuations::of_columns(&lift.flat.inverse()?);
            let edges = Edges {
                errors: Links::new(errors.block()),
                inverse: Links::new(poles.low.block()),
            };
            let known = Edges {
                inverse: Links {
                    weights: poles.highest().block(),
                    ..edges.inverse
                },
                ..edges
            };
            if let Some(graph) = Graph::new(size, edges, Cycles::NotNegative) {
                let low = lightest_cycle(&graph, edges.inverse);
                let high = if poles.high.is_some() {
                    lightest_cycle(&graph, known.inverse)
                } else {
                    low
                };
                let precision = Precision {
                    low: weight(lift.valuation) + low,
                    high: weight(lift.valuation) + high,
                };
                let mut results = Results::new(space);
                let det = results.certify(&lift.det, precision, shift)?;
                return Ok(Outcome::new(det, results.are_tight));
            }

            if Graph::new(size, known, Cycles::NotNegative).is_some() {
                break;
            }
            next = lift.moved(&cycle::loops(size, known), &errors);
            next = next.or_else(|| lift.moved(&cycle::fewest_errors(size, known)?, &errors));
        }
        if !scaled
            .matrix
            .iter()
            .any(|entry| entry.precision().is_none() && !entry.is_exact_zero())
        {
            return Ok(Outcome::Undecided(Error::UnknownDivisor));
        }
        // Exact entries may cancel for ever. Intervals then show as many zeros as there are digits.
        let lift = scaled.lift(space, 0);
        let entry = |i, j| {
            Ball::from(lift[(i, j)].clone()).with_precision(exponent(*errors.block().at(j, i)))
        };
        let det = Intervals::completed(&Matrix::build(space.ring, size, size, entry))?.det()?;
        Ok(Outcome::Loose(
            space.narrow(&det)?.shifted(exponent(shift))?,
        ))
    }
}

/// A cycle through a column is a walk that starts along its edges in G, and ends there.
fn lightest_cycle<D: Dim>(graph: &Graph<'_, D>, inverse: Links<'_>) -> Weight {
    let graph = graph.with_inverse(inverse);
    let inverse = inverse.weights;
    (0..inverse.rows)
        .map(|col| graph.walks(inverse.row(col), None).cols.items()[col])
        .fold(NEVER, lesser)
}
