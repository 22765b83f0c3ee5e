//! The determinant.
//!
//! Let A be one lift, G its inverse, and E the change to another. The determinant moves by
//! det A·(det(1 + G·E) − 1), whose terms are products of cycles. If no cycle is
//! negative, the lightest gives the precision. If one is, moving the lift along it lowers the
//! valuation of the determinant, which cannot go on for ever.

use super::cycle::{self, Moves};
use super::digits::{Extent, Outcome, Problem, Workspace, with_enough_digits};
use super::lift::{Precision, Results, Scaled};
use super::paths::{Cycles, Edges, Graph, Links, NEVER, Weight, exponent, lesser, weight};
use super::pattern::Pattern;
use super::weights::{Valuations, Weights};
use crate::dim::stack::{apart, borrowed};
use crate::error::{Error, Result};
use crate::factor::flat::Permutation;
use crate::factor::precision::Coefficient;
use crate::factor::precision::equal::Eliminated;
use crate::factor::precision::intervals::Intervals;
use crate::field::Ball;
use crate::matrix::Balls;
use crate::matrix::{Buffer, Dim, Frame, Matrix};
use crate::ring::methods::*;
use crate::ring::{Element, Ring};

/// The lifts to draw in each ring, in search of one that its digits show to be invertible.
const DRAWS: u64 = 4;

pub fn det<R: Ring, D: Dim>(matrix: &Balls<R, D, D>) -> Result<Ball<R>> {
    super::first_order::det(matrix)
        .unwrap_or_else(|| det_and_tightness(matrix).map(|det| det.value))
}

/// The determinant, and whether it is tight.
#[inline(never)]
pub fn det_and_tightness<R: Ring, D: Dim>(matrix: &Balls<R, D, D>) -> Result<Coefficient<R>> {
    let tight = |value| Coefficient {
        value,
        is_tight: true,
    };
    if matrix.unequal().is_none() {
        return lowered(matrix).map(tight);
    }
    let d = matrix.nrows();
    let mut pattern = Pattern::new(matrix);
    if pattern.match_corner(d, d) < d {
        return Ok(tight(Ball::exact_zero(matrix.ring)));
    }
    if let Some(det) = only_term(matrix, &pattern) {
        return det.map(tight);
    }
    let mut value = [Ball::exact_zero(matrix.ring)];
    let problem = Determinant(Scaled::balanced(matrix));
    let mut outcome = with_enough_digits(matrix.ring, &problem, &mut value[0])?;
    if !outcome.is_tight() {
        outcome.offer(&mut value, &[lowered(matrix)?]);
        outcome.offer(&mut value, &[by_intervals(matrix)?]);
    }
    let [value] = value;
    Ok(Coefficient {
        value,
        is_tight: outcome.is_tight(),
    })
}

/// The determinant, after all entries are lowered to one precision.
#[inline(never)]
fn lowered<R: Ring, D: Dim>(matrix: &Balls<R, D, D>) -> Result<Ball<R>> {
    matrix.eliminated_in(matrix.frame()?).det()
}

#[inline(never)]
fn by_intervals<R: Ring, D: Dim>(matrix: &Balls<R, D, D>) -> Result<Ball<R>> {
    borrowed(&Intervals::completed(matrix))?.det()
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
    eliminated: Eliminated<W, D, D>,
    det: Ball<W>,
    valuation: i64,
}

impl<W: Ring, D: Dim> Invertible<W, D> {
    #[inline(never)]
    fn new(matrix: &Matrix<Element<W>, D, D>) -> Option<Self> {
        let eliminated = matrix.eliminated_in(Frame::whole(matrix.ring));
        let det = eliminated.det().ok()?;
        Some(Self {
            valuation: det.valuation()?,
            matrix: matrix.clone(),
            eliminated,
            det,
        })
    }

    /// Changes the first unknown digit of some entries, if that gives the determinant a smaller
    /// valuation. The moves and the errors are those of the transpose.
    #[inline(never)]
    fn try_moves(&mut self, moves: &Moves<D>, errors: &Weights<D, D>) -> bool {
        let ops = self.matrix.ring.ops();
        let mut matrix = self.matrix.clone();
        for (col, row) in moves.items().iter().enumerate() {
            if let Some(row) = *row {
                let step = ops.shift(&ops.one(), exponent(*errors.block().at(col, row)));
                ops.add_assign(&mut matrix[(row, col)].raw, &step);
            }
        }
        match &mut Self::new(&matrix) {
            Some(moved) if moved.valuation < self.valuation => {
                core::mem::swap(self, moved);
                true
            }
            _ => false,
        }
    }
}

impl<R: Ring, D: Dim> Problem<R> for Determinant<'_, R, D> {
    type Answer = Ball<R>;
    const IS_STATIC: bool = D::FIXED;

    fn extent(&self) -> Extent {
        self.0.extent()
    }

    #[inline(never)]
    fn attempt<W: Ring>(&self, space: Workspace<R, W>, det: &mut Ball<R>) -> Result<Outcome> {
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
        let mut lift =
            apart(|| (0..draws).find_map(|draw| Invertible::new(&scaled.lift(space, draw))));
        while let Some(lift) = &mut lift {
            let valuations = apart(|| {
                Ok(Valuations::of_columns(
                    size,
                    size,
                    borrowed(&lift.eliminated.inverse())?.block(),
                ))
            });
            let valuations = borrowed(&valuations)?;
            let edges = Edges {
                errors: Links::new(errors.block()),
                inverse: Links::new(valuations.low.block()),
            };
            // As if the entries of G that show no digit were zero.
            let optimistic = Edges {
                inverse: Links {
                    weights: valuations.highest().block(),
                    ..edges.inverse
                },
                ..edges
            };
            if let Some(graph) = Graph::new(size, edges, Cycles::NotNegative) {
                let low = lightest_cycle(&graph, edges.inverse);
                let high = if valuations.high.is_some() {
                    lightest_cycle(&graph, optimistic.inverse)
                } else {
                    low
                };
                let precision = Precision {
                    low: weight(lift.valuation) + low,
                    high: weight(lift.valuation) + high,
                };
                let mut results = Results::new(space);
                *det = results.certify(&lift.det, precision, shift)?;
                return Ok(Outcome::new(results.are_tight));
            }

            // A negative cycle that rests on such entries is settled only by more digits.
            if Graph::new(size, optimistic, Cycles::NotNegative).is_some() {
                break;
            }
            let has_moved = lift.try_moves(&cycle::loops(size, optimistic), &errors)
                || cycle::fewest_errors(size, optimistic)
                    .is_some_and(|moves| lift.try_moves(&moves, &errors));
            if !has_moved {
                break;
            }
        }
        if !scaled
            .matrix
            .iter()
            .any(|entry| entry.precision().is_none() && !entry.is_exact_zero())
        {
            return Ok(Outcome::Undecided(Error::UnknownDivisor));
        }
        // Exact entries may cancel for ever. Intervals then show as many zeros as there are digits.
        let balls = apart(|| {
            let lift = scaled.lift(space, 0);
            Matrix::build(space.ring, size, size, |i, j| {
                Ball::from(lift[(i, j)].clone()).with_precision(exponent(*errors.block().at(j, i)))
            })
        });
        *det = space
            .narrow(&by_intervals(&balls)?)?
            .shifted(exponent(shift))?;
        Ok(Outcome::Loose)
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
