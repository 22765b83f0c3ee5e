//! LU and block LU.
//!
//! The values are those of the flat LU of one lift. A row of U takes one search forwards through
//! the corner above it, and a column of L one search backwards through the corner that it ends.

use core::ops::Range;

use super::digits::{Extent, Outcome, Problem, Workspace, with_enough_digits};
use super::lift::{Precision, Results, Scaled};
use super::paths::{Cycles, Edges, Graph, Links, NEVER, Weight, relax};
use super::pattern::Pattern;
use super::tableau::Bounds;
use crate::dim::stack::apart;
use crate::error::{Error, Result};
use crate::factor::flat::tableau::{Tableau, Valued};
use crate::factor::flat::{Partition, Permutation};
use crate::factor::precision::equal::merge_factors;
use crate::field::Ball;
use crate::matrix::Balls;
use crate::matrix::{Buffer, Dim, Frame, Matrix};
use crate::ring::Ring;

/// Both factors in one matrix: L below the diagonal blocks, and U elsewhere. Without `wants_upper`,
/// the place of U holds nothing of use.
#[inline(never)]
pub fn lu<R: Ring, D: Dim>(
    matrix: &Balls<R, D, D>,
    partition: Partition<'_>,
    wants_upper: bool,
) -> Result<Balls<R, D, D>> {
    let problem = Factoring {
        scaled: Scaled::balanced(matrix),
        partition,
        wants_upper,
    };
    let mut merged = Matrix::zeros(matrix.ring, matrix.rows, matrix.rows);
    let mut outcome = with_enough_digits(matrix.ring, &problem, &mut merged)?;
    if !outcome.is_tight() {
        offer_lowered(matrix, partition, &mut outcome, &mut merged);
    }
    outcome.into_result()?;
    Ok(merged)
}

/// Lowering all entries to one precision needs no working digits.
#[inline(never)]
fn offer_lowered<R: Ring, D: Dim>(
    matrix: &Balls<R, D, D>,
    partition: Partition<'_>,
    outcome: &mut Outcome,
    merged: &mut Balls<R, D, D>,
) {
    let mut lowered = Matrix::zeros(matrix.ring, matrix.rows, matrix.rows);
    if matrix
        .frame()
        .and_then(|frame| merge_factors(matrix, frame, partition, &mut lowered))
        .is_ok()
    {
        outcome.offer(merged.as_mut_slice(), lowered.as_slice());
    }
}

struct Factoring<'a, R: Ring, D: Dim> {
    scaled: Scaled<'a, R, D, D>,
    partition: Partition<'a>,
    wants_upper: bool,
}

impl<R: Ring, D: Dim> Problem<R> for Factoring<'_, R, D> {
    type Answer = Balls<R, D, D>;
    const IS_STATIC: bool = D::FIXED;

    fn extent(&self) -> Extent {
        self.scaled.extent()
    }

    #[inline(never)]
    fn attempt<W: Ring>(
        &self,
        space: Workspace<R, W>,
        merged: &mut Self::Answer,
    ) -> Result<Outcome> {
        let size = self.scaled.matrix.rows;
        let frame = Frame::whole(space.ring);
        let lift = apart(|| self.scaled.lift(space, 0));
        let mut values = Matrix::zeros(space.ring, size, size);
        // If the lift has no factors, the corners before its failure may still show a refusal.
        let output = merge_factors(&lift, frame, self.partition, &mut values).map(|()| Output {
            scaled: &self.scaled,
            values: &values,
            results: Results::new(space),
            merged,
        });
        #[cfg(feature = "std")]
        if const { !D::FIXED } {
            let mut tableau = lift.heap_flat(frame).tableau();
            drop(lift);
            return self.certify(&mut *tableau, output);
        }
        self.certify(&mut apart(|| Tableau::new(&lift.flat(frame))), output)
    }
}

impl<R: Ring, D: Dim> Factoring<'_, R, D> {
    /// Takes the blocks into the tableau one by one, and gives the lines of each their precisions.
    fn certify<W: Ring>(
        &self,
        tableau: &mut dyn Valued,
        mut output: Result<Output<'_, R, W, D>>,
    ) -> Result<Outcome> {
        let matrix = self.scaled.matrix;
        let size = matrix.rows;
        let mut bounds = Bounds::new(size);
        let mut errors = self.scaled.errors.clone();
        let least_error = Links::new(errors.block()).floor;
        let mut order = Permutation::identity(size);
        let mut pattern = Pattern::new(matrix);

        let mut blocks = self.partition.blocks();
        let mut done = 0..0;
        loop {
            let links = Links {
                weights: errors.block(),
                floor: least_error,
            };
            let Some(corner) = Corner::new(size, done.end, links, &bounds)? else {
                return Ok(Outcome::Undecided(Error::Minor { size: done.end }));
            };
            let next = blocks.next().unwrap_or_default();
            if let Ok(output) = &mut output {
                output.lower(&corner, &pattern, done, &order)?;
                if self.wants_upper {
                    output.upper(&corner, &pattern, next.clone())?;
                }
            }
            if next.end == size.size() {
                break;
            }
            let refusal = Error::Minor { size: next.end };
            if pattern.match_corner(next.end, next.end) < next.end {
                return Err(refusal);
            }
            let swap = &mut |a, b| {
                errors.block_mut().swap_rows(a, b);
                order.swap(a, b);
            };
            if tableau.take_in(next.clone(), swap).is_none() {
                return Ok(Outcome::Undecided(refusal));
            }
            bounds.measure(tableau, next.end);
            done = next;
        }
        Ok(output.map_or_else(Outcome::Undecided, |output| {
            Outcome::new(output.results.are_tight)
        }))
    }
}

/// A corner that is invertible in every lift, with the rest of the matrix around it.
struct Corner<'a, D: Dim> {
    capacity: D,
    size: usize,
    graph: Graph<'a, D>,
    errors: Links<'a>,
    low: Links<'a>,
    high: Option<Links<'a>>,
}

impl<'a, D: Dim> Corner<'a, D> {
    /// An error if some lift of the corner is singular, and `None` if the digits do not tell.
    fn new(
        capacity: D,
        size: usize,
        errors: Links<'a>,
        tableau: &'a Bounds<D>,
    ) -> Result<Option<Self>> {
        let graph_with = |tableau: Links<'a>| {
            let edges = Edges {
                errors: errors.corner(size),
                inverse: tableau.corner(size),
            };
            Graph::new(capacity, edges, Cycles::Positive)
        };
        match graph_with(tableau.low()) {
            Some(graph) => Ok(Some(Self {
                capacity,
                size,
                graph,
                errors,
                low: tableau.low(),
                high: tableau.high(),
            })),
            None if tableau.high().and_then(graph_with).is_some() => Ok(None),
            None => Err(Error::Minor { size }),
        }
    }

    fn transposed(&self) -> Self {
        Self {
            graph: self.graph.transposed(),
            errors: self.errors.transposed(),
            low: self.low.transposed(),
            high: self.high.map(Links::transposed),
            ..*self
        }
    }

    /// The precisions of a row of the tableau, to the right of the corner.
    fn precisions(&self, row: usize) -> impl Iterator<Item = Precision> + use<D> {
        let low = self.precisions_by(self.low, row);
        let high = self
            .high
            .map_or_else(|| low.clone(), |high| self.precisions_by(high, row));
        (0..self.capacity.size() - self.size).map(move |k| Precision {
            low: low.items()[k],
            high: high.items()[k],
        })
    }

    fn precisions_by(&self, tableau: Links<'a>, row: usize) -> D::Array<Weight> {
        let size = self.size;
        let outside = size..self.capacity.size();
        // A row below the corner brings errors of its own.
        let is_below = row >= size;
        let own_errors = is_below.then(|| self.errors.towards(0..size).weights.row(row));
        let graph = self.graph.with_inverse(tableau.corner(size));
        let walks = graph.walks(tableau.towards(0..size).weights.row(row), own_errors);
        let errors = self.errors.towards(outside.clone());
        let mut precisions = self.capacity.array(|_| NEVER);
        if is_below {
            relax(precisions.items_mut(), 0.0, errors.weights.row(row));
        }
        errors.relax_all(precisions.items_mut(), &walks.rows.items()[..size]);
        tableau
            .towards(outside)
            .relax_all(precisions.items_mut(), &walks.cols.items()[..size]);
        precisions
    }
}

/// The factors, as they are certified.
struct Output<'a, R: Ring, W: Ring, D: Dim> {
    scaled: &'a Scaled<'a, R, D, D>,
    values: &'a Balls<W, D, D>,
    results: Results<R, W>,
    merged: &'a mut Balls<R, D, D>,
}

impl<R: Ring, W: Ring, D: Dim> Output<'_, R, W, D> {
    /// The rows of U for the block after the corner.
    fn upper(
        &mut self,
        corner: &Corner<'_, D>,
        pattern: &Pattern<D, D>,
        block: Range<usize>,
    ) -> Result<()> {
        let matrix = self.scaled.matrix;
        for i in block {
            let terms = pattern.terms_in_cols(corner.size, |j| !matrix[(i, j)].is_exact_zero());
            for (k, precision) in (corner.size..).zip(corner.precisions(i)) {
                self.merged[(i, k)] = if terms.items()[k] == 0 {
                    matrix[(i, k)].clone()
                } else {
                    let shift = self.scaled.row_shift(i) + self.scaled.col_shift(k);
                    self.results
                        .certify(&self.values[(i, k)], precision, shift)?
                };
            }
        }
        Ok(())
    }

    /// The columns of L for the block that ends the corner, whose rows the tableau has in `order`.
    fn lower(
        &mut self,
        corner: &Corner<'_, D>,
        pattern: &Pattern<D, D>,
        block: Range<usize>,
        order: &Permutation<D>,
    ) -> Result<()> {
        let matrix = self.scaled.matrix;
        let backwards = corner.transposed();
        for position in block {
            let j = order.as_slice()[position];
            let terms = pattern.terms_in_rows(corner.size, |row| row == j);
            let terms = terms.items();
            let partner = pattern.partner(j);
            for (i, precision) in (corner.size..).zip(backwards.precisions(position)) {
                let is_quotient =
                    terms[i] == 1 && terms[j] == 0 && !matrix[(i, partner)].is_exact_zero();
                self.merged[(i, j)] = if terms[i] == 0 {
                    Ball::exact_zero(matrix.ring)
                } else if is_quotient {
                    matrix[(i, partner)].checked_div(&matrix[(j, partner)])?
                } else {
                    let shift = self.scaled.row_shift(i) - self.scaled.row_shift(j);
                    self.results
                        .certify(&self.values[(i, j)], precision, shift)?
                };
            }
        }
        Ok(())
    }
}
