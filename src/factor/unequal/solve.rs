//! Inverses and linear systems.
//!
//! A column x of the solution moves by G·E·(1 + G·E)⁻¹·(x, −1), with the right-hand side as a last
//! column of E. One search from x, backwards, gives the precision of all its entries.

use super::Balls;
use super::digits::{Extent, Outcome, Problem, Workspace, with_enough_digits};
use super::intervals::Intervals;
use super::lift::{Precision, Results, Scaled, Valuations, Weights};
use super::paths::{Cycles, Edges, Graph, Links, NEVER, Weight};
use super::pattern::Pattern;
use super::rank::proved_rank;
use super::scaling::Scaling;
use crate::error::{Error, ErrorKind, Result};
use crate::field::Ball;
use crate::matrix::{Buffer, Dim, Matrix};
use crate::ring::Ring;

pub fn inverse<R: Ring, D: Dim>(matrix: &Balls<R, D, D>) -> Result<Balls<R, D, D>> {
    try_inverse(matrix)?.map_or_else(|| singular(matrix), Ok)
}

pub fn solve<R: Ring, D: Dim, Cols: Dim>(
    matrix: &Balls<R, D, D>,
    rhs: &Balls<R, D, Cols>,
) -> Result<Balls<R, D, Cols>> {
    try_solve(matrix, rhs)?.map_or_else(|| singular(matrix), Ok)
}

fn singular<R: Ring, D: Dim, T>(matrix: &Balls<R, D, D>) -> Result<T> {
    let size = matrix.nrows();
    Err(Error::Singular {
        rank: proved_rank(matrix)?.min(size - 1),
        size,
    })
}

/// `None` if the matrix cannot be shown invertible.
pub fn try_inverse<R: Ring, D: Dim>(matrix: &Balls<R, D, D>) -> Result<Option<Balls<R, D, D>>> {
    run(matrix, &Matrix::identity(matrix.ring, matrix.rows), true)
}

/// `None` if the matrix cannot be shown invertible.
pub fn try_solve<R: Ring, D: Dim, Cols: Dim>(
    matrix: &Balls<R, D, D>,
    rhs: &Balls<R, D, Cols>,
) -> Result<Option<Balls<R, D, Cols>>> {
    run(matrix, rhs, false)
}

/// Stands for any refusal here: the rank is found only if someone asks.
const SINGULAR: Error = Error::Singular { rank: 0, size: 0 };

fn run<R: Ring, D: Dim, Cols: Dim>(
    matrix: &Balls<R, D, D>,
    rhs: &Balls<R, D, Cols>,
    is_identity: bool,
) -> Result<Option<Balls<R, D, Cols>>> {
    let d = matrix.nrows();
    let mut pattern = Pattern::new(matrix);
    if pattern.match_corner(d, d) < d {
        return Ok(None);
    }
    let scaled = Scaled::balanced(matrix);
    let scaling = Scaling::of_columns(
        scaled.scaling.rows.clone(),
        rhs.cols,
        Weights::least_valuations(rhs).block(),
    );
    let system = System {
        scaled,
        rhs: Scaled::new(rhs, scaling),
        pattern,
        is_identity,
    };
    let outcome = with_enough_digits(matrix.ring, &system);
    match outcome.and_then(|outcome| {
        outcome.or_with(|| without_working_digits(matrix, rhs), Matrix::improve)
    }) {
        Err(error) if error.kind() == ErrorKind::Undecided => Ok(None),
        result => result.map(Some),
    }
}

/// The better of interval arithmetic and of lowering all entries to one precision.
fn without_working_digits<R: Ring, D: Dim, Cols: Dim>(
    matrix: &Balls<R, D, D>,
    rhs: &Balls<R, D, Cols>,
) -> Option<Balls<R, D, Cols>> {
    let lowered = matrix.eliminated().and_then(|flat| flat.solve(rhs)).ok();
    let intervals = Intervals::completed(matrix)
        .and_then(|intervals| intervals.solve(rhs))
        .ok()
        .flatten();
    lowered
        .into_iter()
        .chain(intervals)
        .reduce(|mut best, other| {
            best.improve(other);
            best
        })
}

struct System<'a, R: Ring, D: Dim, Cols: Dim> {
    scaled: Scaled<'a, R, D, D>,
    rhs: Scaled<'a, R, D, Cols>,
    pattern: Pattern<D, D>,
    /// The solution is then the inverse, which is at hand.
    is_identity: bool,
}

impl<R: Ring, D: Dim, Cols: Dim> Problem<R> for System<'_, R, D, Cols> {
    type Answer = Balls<R, D, Cols>;
    const IS_STATIC: bool = D::FIXED && Cols::FIXED;

    fn extent(&self) -> Extent {
        let rhs = self.rhs.matrix;
        Extent {
            rows: rhs.nrows(),
            cols: rhs.nrows().max(rhs.ncols()),
            depth: self.scaled.depth.max(self.rhs.depth),
        }
    }

    fn attempt<W: Ring>(&self, space: Workspace<R, W>) -> Result<Outcome<Self::Answer>> {
        let rhs = self.rhs.matrix;
        let size = rhs.rows;
        let flat = self.scaled.lift(space, 0).eliminated()?;
        let Ok(inverse) = flat.inverse() else {
            return Ok(Outcome::Undecided(SINGULAR));
        };

        // Everything is transposed, so that walks run backwards along slices.
        let errors = self.scaled.errors.transposed();
        let poles = Valuations::of_columns(&inverse);
        let low_poles = Links::new(poles.low.block());
        let high_poles = Links {
            weights: poles.highest().block(),
            ..low_poles
        };
        let errors = Links::new(errors.block());
        let graph_with = |inverse| Graph::new(size, Edges { errors, inverse }, Cycles::Positive);
        let Some(graph) = graph_with(low_poles) else {
            let may_exist = poles.high.is_some() && graph_with(high_poles).is_some();
            return if may_exist {
                Ok(Outcome::Undecided(SINGULAR))
            } else {
                Err(SINGULAR)
            };
        };

        let x = match self.is_identity {
            true => Matrix::build(space.ring, size, rhs.cols, |i, k| inverse[(i, k)].clone()),
            false => flat.solve(&self.rhs.lift(space, 1))?,
        };
        drop((flat, inverse));
        let sizes = Valuations::of_columns(&x);
        let precisions = |poles: Links<'_>, sizes: &Weights<Cols, D>, k: usize| {
            let walks = graph
                .with_inverse(poles)
                .walks(sizes.block().row(k), Some(self.rhs.errors.block().col(k)));
            let mut precisions = size.array(|_| NEVER);
            poles.relax_all(precisions.items_mut(), walks.cols.items());
            precisions
        };
        let is_vague = poles.high.is_some() || sizes.high.is_some();

        let mut results = Results::new(space);
        let mut solution = Matrix::zeros(space.home, size, rhs.cols);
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
                    rhs[(row, k)].checked_div(&self.scaled.matrix[(row, i)])?
                } else {
                    let precision = Precision {
                        low: low.items()[i],
                        high: high[i],
                    };
                    results.certify(
                        &x[(i, k)],
                        precision,
                        self.rhs.col_shift(k) - self.scaled.col_shift(i),
                    )?
                };
            }
        }
        Ok(Outcome::new(solution, results.are_tight))
    }
}
