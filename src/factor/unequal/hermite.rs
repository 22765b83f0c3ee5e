//! The Hermite form.
//!
//! All lifts span the lattice of one of them if every error lies in that lattice, and some largest
//! minor has the lattice's index for its valuation in every lift.

use super::Balls;
use super::digits::{Extent, Outcome, Problem, Workspace, with_enough_digits};
use super::lift::{Scaled, Weights};
use super::paths::{NEVER, exponent, lesser, weight};
use super::rank::Decided;
use super::scaling::Scaling;
use crate::error::{Error, Result};
use crate::factor::Hermite;
use crate::field::Ball;
use crate::matrix::{Dim, Frame, Matrix};
use crate::ring::Ring;

pub fn hermite<R: Ring, Rows: Dim, Cols: Dim>(
    matrix: &Balls<R, Rows, Cols>,
) -> Result<Hermite<R, Rows, Cols>> {
    if matrix.eliminated()?.rank().at_least() == matrix.nrows() {
        return matrix.hermite_in(Frame {
            digits: matrix.ring.precision(),
            ..matrix.frame()?
        });
    }
    let decided = Decided::new(matrix)?;
    let rank = decided.rank().at_least();
    if rank < matrix.nrows() {
        return Err(Error::Singular {
            rank,
            size: matrix.nrows(),
        });
    }
    // Columns may not be scaled, as that changes the lattice.
    let scaling = Scaling::of_rows(
        matrix.rows,
        matrix.cols,
        Weights::least_valuations(matrix).block(),
    );
    let minor = match matrix.nrows() == matrix.ncols() {
        true => None,
        false => {
            let cols = decided.pivots().cols.as_slice();
            let block = Matrix::build(matrix.ring, matrix.rows, matrix.rows, |i, j| {
                matrix[(i, cols[j])].clone()
            });
            Some(super::det(&block)?)
        }
    };
    let lattice = Lattice {
        scaled: Scaled::new(matrix, scaling),
        minor,
    };
    with_enough_digits(matrix.ring, &lattice)?.or_with(|| None, |_, _| {})
}

struct Lattice<'a, R: Ring, Rows: Dim, Cols: Dim> {
    scaled: Scaled<'a, R, Rows, Cols>,
    /// That of the pivots' columns. A square matrix that is always invertible needs none.
    minor: Option<Ball<R>>,
}

impl<R: Ring, Rows: Dim, Cols: Dim> Problem<R> for Lattice<'_, R, Rows, Cols> {
    type Answer = Hermite<R, Rows, Cols>;
    const IS_STATIC: bool = Rows::FIXED && Cols::FIXED;

    fn extent(&self) -> Extent {
        self.scaled.extent()
    }

    fn attempt<W: Ring>(&self, space: Workspace<R, W>) -> Result<Outcome<Self::Answer>> {
        let scaled = &self.scaled;
        let rows = scaled.matrix.rows;
        let lift = scaled.lift(space, 0);
        let Ok(form) = lift.hermite_in(lift.frame()?) else {
            return Ok(Outcome::Undecided(Error::Lattice));
        };
        let h = form.h();
        let basis = Matrix::build(space.ring, rows, rows, |i, j| {
            crate::Element::new(space.ring, h[(i, j)].scaled(0))
        });
        let inverse = basis.eliminated()?.inverse()?;

        // The lattice holds π^n times basis vector i exactly when n covers the pole of column i of
        // H⁻¹.
        let holds_errors = (0..rows.size()).all(|i| {
            let least = inverse
                .block()
                .col(i)
                .iter()
                .map(|entry| weight(entry.least_valuation()))
                .fold(NEVER, lesser);
            scaled
                .errors
                .block()
                .row(i)
                .iter()
                .all(|error| error + least >= 0.0)
        });
        let index = (0..rows.size())
            .map(|i| h[(i, i)].least_valuation() + exponent(scaled.row_shift(i)))
            .sum();
        if !holds_errors
            || self
                .minor
                .as_ref()
                .is_some_and(|minor| minor.valuation() != Some(index))
        {
            return Err(Error::Lattice);
        }

        let cols = scaled.matrix.cols;
        let entry = |i, j| {
            space
                .narrow(&h[(i, j)])?
                .shifted(exponent(scaled.row_shift(i)))
        };
        let h = Matrix::try_build(space.home, rows, cols, entry)?;
        let w = form.w().try_map(space.home, |x| {
            space.narrow(&x.clone().into())?.to_element()
        })?;
        Ok(Outcome::Tight(Hermite::new(h, w)))
    }
}
