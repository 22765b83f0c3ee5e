//! Inverses and linear systems.
//!
//! A column x of the solution moves by G·E·(1 + G·E)⁻¹·(x, −1), with the right-hand side as a last
//! column of E. One search from x, backwards, gives the precision of all its entries.

use super::digits::{Extent, Outcome, Problem, Workspace, with_enough_digits};
use super::lift::{Precision, Results, Scaled};
use super::paths::{Cycles, Edges, Graph, Links, NEVER, Weight};
use super::pattern::Pattern;
use super::scaling::Scaling;
use super::weights::{Valuations, Weights};
use crate::dim::stack::{apart, borrowed};
use crate::error::{Error, ErrorKind, Result};
use crate::factor::precision::intervals::Intervals;
use crate::field::Ball;
use crate::kernel::Block;
use crate::matrix::Balls;
use crate::matrix::{Buffer, Dim, Matrix};
use crate::ring::Ring;

/// Whether the matrix is shown invertible, and so `inverse` written.
#[inline(never)]
pub fn try_inverse<R: Ring, D: Dim>(
    matrix: &Balls<R, D, D>,
    inverse: &mut Balls<R, D, D>,
) -> Result<bool> {
    run(
        matrix,
        &Matrix::identity(matrix.ring, matrix.rows),
        true,
        inverse,
    )
}

/// Whether the matrix is shown invertible, and so `solution` written.
pub fn try_solve<R: Ring, D: Dim, Cols: Dim>(
    matrix: &Balls<R, D, D>,
    rhs: &Balls<R, D, Cols>,
    solution: &mut Balls<R, D, Cols>,
) -> Result<bool> {
    run(matrix, rhs, false, solution)
}

/// Stands for any refusal here: the rank is found only if someone asks.
pub const SINGULAR: Error = Error::Singular { rank: 0, size: 0 };

fn run<R: Ring, D: Dim, Cols: Dim>(
    matrix: &Balls<R, D, D>,
    rhs: &Balls<R, D, Cols>,
    is_identity: bool,
    solution: &mut Balls<R, D, Cols>,
) -> Result<bool> {
    let mut outcome = match by_walks(matrix, rhs, is_identity, solution) {
        Err(error) if error.kind() == ErrorKind::Undecided => return Ok(false),
        outcome => outcome?,
    };
    if !outcome.is_tight() {
        offer_lowered(matrix, rhs, &mut outcome, solution);
        offer_intervals(matrix, rhs, &mut outcome, solution);
    }
    Ok(outcome.into_result().is_ok())
}

#[inline(never)]
fn by_walks<R: Ring, D: Dim, Cols: Dim>(
    matrix: &Balls<R, D, D>,
    rhs: &Balls<R, D, Cols>,
    is_identity: bool,
    solution: &mut Balls<R, D, Cols>,
) -> Result<Outcome> {
    let d = matrix.nrows();
    let mut pattern = Pattern::new(matrix);
    if pattern.match_corner(d, d) < d {
        return Err(SINGULAR);
    }
    let scaled = Scaled::balanced(matrix);
    let rhs = scaled_rhs(&scaled.scaling, rhs);
    let system = System {
        scaled: &scaled,
        rhs: &rhs,
        pattern: &pattern,
        is_identity,
    };
    with_enough_digits(matrix.ring, &system, solution)
}

/// The right-hand side for a matrix that has this scaling.
pub fn scaled_rhs<'a, R: Ring, D: Dim, Cols: Dim>(
    of_matrix: &Scaling<D, D>,
    rhs: &'a Balls<R, D, Cols>,
) -> Scaled<'a, R, D, Cols> {
    apart(|| {
        let valuations = Weights::least_valuations(rhs);
        let rows = of_matrix.rows.clone();
        Scaled::new(rhs, Scaling::of_columns(rows, rhs.cols, valuations.block()))
    })
}

/// Lowering all entries to one precision needs no working digits.
#[inline(never)]
fn offer_lowered<R: Ring, D: Dim, Cols: Dim>(
    matrix: &Balls<R, D, D>,
    rhs: &Balls<R, D, Cols>,
    outcome: &mut Outcome,
    solution: &mut Balls<R, D, Cols>,
) {
    if let Ok(flat) = &matrix.eliminated()
        && let Ok(lowered) = &flat.solve(rhs)
    {
        outcome.offer(solution.as_mut_slice(), lowered.as_slice());
    }
}

/// Interval arithmetic needs no working digits either.
#[inline(never)]
fn offer_intervals<R: Ring, D: Dim, Cols: Dim>(
    matrix: &Balls<R, D, D>,
    rhs: &Balls<R, D, Cols>,
    outcome: &mut Outcome,
    solution: &mut Balls<R, D, Cols>,
) {
    if let Ok(intervals) = &Intervals::completed(matrix)
        && let Ok(Some(other)) = &intervals.solve(rhs)
    {
        outcome.offer(solution.as_mut_slice(), other.as_slice());
    }
}

struct System<'a, R: Ring, D: Dim, Cols: Dim> {
    scaled: &'a Scaled<'a, R, D, D>,
    rhs: &'a Scaled<'a, R, D, Cols>,
    pattern: &'a Pattern<D, D>,
    /// The solution is then the inverse, which is at hand.
    is_identity: bool,
}

impl<R: Ring, D: Dim, Cols: Dim> Problem<R> for System<'_, R, D, Cols> {
    type Answer = Balls<R, D, Cols>;
    const IS_STATIC: bool = D::FIXED && Cols::FIXED;

    fn extent(&self) -> Extent {
        extent(self.scaled.depth, self.rhs)
    }

    #[inline(never)]
    fn attempt<W: Ring>(
        &self,
        space: Workspace<R, W>,
        solution: &mut Self::Answer,
    ) -> Result<Outcome> {
        let flat = self.scaled.eliminated(space, 0);
        let inverse = flat.inverse();
        let Ok(inverse) = &inverse else {
            return Ok(Outcome::Undecided(SINGULAR));
        };
        if self.is_identity {
            return self.certify(space, inverse, inverse.block(), solution);
        }
        let x = apart(|| flat.solve(&self.rhs.lift(space, 1)));
        self.certify(space, inverse, borrowed(&x)?.block(), solution)
    }
}

impl<R: Ring, D: Dim, Cols: Dim> System<'_, R, D, Cols> {
    /// Gives the solution x of a lift its precisions, from the inverse of that lift.
    #[inline(never)]
    fn certify<W: Ring>(
        &self,
        space: Workspace<R, W>,
        inverse: &Balls<W, D, D>,
        x: Block<'_, Ball<W>>,
        solution: &mut Balls<R, D, Cols>,
    ) -> Result<Outcome> {
        let size = self.rhs.matrix.rows;
        let errors = self.scaled.errors.transposed();
        let poles = Valuations::of_columns(size, size, inverse.block());
        let Some(graph) = graph_of(size, Links::new(errors.block()), &poles)? else {
            return Ok(Outcome::Undecided(SINGULAR));
        };
        let walks = Walks {
            matrix: self.scaled.matrix,
            scaling: &self.scaled.scaling,
            pattern: self.pattern,
            poles: &poles,
            graph,
        };
        walks.certify(space, self.rhs, x, solution)
    }
}

/// The extent of a system whose scaled matrix has this depth.
pub fn extent<R: Ring, D: Dim, Cols: Dim>(depth: u64, rhs: &Scaled<'_, R, D, Cols>) -> Extent {
    Extent {
        rows: rhs.matrix.nrows(),
        cols: rhs.matrix.nrows().max(rhs.matrix.ncols()),
        depth: depth.max(rhs.depth),
    }
}

/// The graph if every lift is shown invertible, `None` if more digits may show it, and else an error. Both
/// arguments are transposed, so that walks run backwards along slices.
pub fn graph_of<'a, D: Dim>(
    size: D,
    errors: Links<'a>,
    poles: &'a Valuations<D, D>,
) -> Result<Option<Graph<'a, D>>> {
    let low = Links::new(poles.low.block());
    let graph_with = |inverse| Graph::new(size, Edges { errors, inverse }, Cycles::Positive);
    let may_exist = |high: &'a Weights<D, D>| {
        graph_with(Links {
            weights: high.block(),
            ..low
        })
        .is_some()
    };
    match graph_with(low) {
        None if !poles.high.as_ref().is_some_and(may_exist) => Err(SINGULAR),
        graph => Ok(graph),
    }
}

/// What the inverse of one lift tells of every right-hand side.
pub struct Walks<'a, R: Ring, D: Dim> {
    pub matrix: &'a Balls<R, D, D>,
    pub scaling: &'a Scaling<D, D>,
    pub pattern: &'a Pattern<D, D>,
    pub poles: &'a Valuations<D, D>,
    pub graph: Graph<'a, D>,
}

impl<R: Ring, D: Dim> Walks<'_, R, D> {
    /// Gives the solution x of that lift its precisions.
    #[inline]
    pub fn certify<W: Ring, Cols: Dim>(
        &self,
        space: Workspace<R, W>,
        scaled_rhs: &Scaled<'_, R, D, Cols>,
        x: Block<'_, Ball<W>>,
        solution: &mut Balls<R, D, Cols>,
    ) -> Result<Outcome> {
        let Self { poles, graph, .. } = self;
        let rhs = scaled_rhs.matrix;
        let size = rhs.rows;
        let low_poles = graph.edges().inverse;
        let high_poles = Links {
            weights: poles.highest().block(),
            ..low_poles
        };
        let sizes = Valuations::of_columns(size, rhs.cols, x);
        let precisions = |poles: Links<'_>, sizes: &Weights<Cols, D>, k: usize| {
            let walks = graph
                .with_inverse(poles)
                .walks(sizes.block().row(k), Some(scaled_rhs.errors.block().col(k)));
            let mut precisions = size.array(|_| NEVER);
            poles.relax_all(precisions.items_mut(), walks.cols.items());
            precisions
        };
        let is_vague = poles.high.is_some() || sizes.high.is_some();

        let mut results = Results::new(space);
        for k in 0..rhs.ncols() {
            let low = precisions(low_poles, &sizes.low, k);
            let high = is_vague.then(|| precisions(high_poles, sizes.highest(), k));
            let high: &[Weight] = high.as_ref().unwrap_or(&low).items();
            let terms = self
                .pattern
                .terms_in_rows(size.size(), |row| !rhs[(row, k)].is_exact_zero());
            for (row, &terms) in terms.items().iter().enumerate() {
                let i = self.pattern.partner(row);
                solution[(i, k)] = if terms == 0 && rhs[(row, k)].is_exact_zero() {
                    Ball::exact_zero(space.home)
                } else if terms == 0 {
                    rhs[(row, k)].checked_div(&self.matrix[(row, i)])?
                } else {
                    let precision = Precision {
                        low: low.items()[i],
                        high: high[i],
                    };
                    results.certify(
                        x.at(i, k),
                        precision,
                        scaled_rhs.col_shift(k) - self.scaling.cols.items()[i],
                    )?
                };
            }
        }
        Ok(Outcome::new(results.are_tight))
    }
}
