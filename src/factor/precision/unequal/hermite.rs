//! The Hermite form.
//!
//! All lifts span the lattice of one of them if every error lies in that lattice, and some largest
//! minor has the lattice's index for its valuation in every lift.

use super::digits::{Extent, Outcome, Problem, Workspace, with_enough_digits};
use super::lift::Scaled;
use super::paths::{NEVER, exponent, lesser, weight};
use super::rank::{Decided, lowered_rank};
use super::scaling::Scaling;
use super::weights::Weights;
use crate::dim::stack::{apart, borrowed};
use crate::error::{Error, Result};
use crate::factor::precision::{Hermite, equal};
use crate::field::Ball;
use crate::matrix::Balls;
use crate::matrix::{Dim, Frame, Matrix};
use crate::ring::Ring;

#[inline(never)]
pub fn hermite<R: Ring, Rows: Dim, Cols: Dim>(
    matrix: &Balls<R, Rows, Cols>,
) -> Result<Hermite<R, Rows, Cols>> {
    if lowered_rank(matrix)? == matrix.nrows() {
        return equal::hermite(
            matrix,
            Frame {
                digits: matrix.ring.precision(),
                ..matrix.frame()?
            },
        );
    }
    let decided = Decided::new(matrix)?;
    let rank = decided.rank().at_least();
    if rank < matrix.nrows() {
        return Err(Error::Singular {
            rank,
            size: matrix.nrows(),
        });
    }
    let minor = match matrix.nrows() == matrix.ncols() {
        true => None,
        false => Some(minor(matrix, decided.pivots().cols.as_slice())?),
    };
    of_lattice(matrix, minor)
}

/// The determinant of the first of these columns.
#[inline(never)]
fn minor<R: Ring, Rows: Dim, Cols: Dim>(
    matrix: &Balls<R, Rows, Cols>,
    cols: &[usize],
) -> Result<Ball<R>> {
    let entry = |i, j: usize| matrix[(i, cols[j])].clone();
    super::det::det(&Matrix::build(matrix.ring, matrix.rows, matrix.rows, entry))
}

#[inline(never)]
fn of_lattice<R: Ring, Rows: Dim, Cols: Dim>(
    matrix: &Balls<R, Rows, Cols>,
    minor: Option<Ball<R>>,
) -> Result<Hermite<R, Rows, Cols>> {
    let Matrix {
        ring, rows, cols, ..
    } = *matrix;
    // Columns may not be scaled, as that changes the lattice.
    let scaling = Scaling::of_rows(rows, cols, Weights::least_valuations(matrix).block());
    let lattice = Lattice {
        scaled: Scaled::new(matrix, scaling),
        minor,
    };
    let mut form = Hermite {
        h: Matrix::zeros(ring, rows, cols),
        w: Matrix::zeros(ring, cols, cols),
    };
    with_enough_digits(ring, &lattice, &mut form)?.into_result()?;
    Ok(form)
}

struct Lattice<'a, R: Ring, Rows: Dim, Cols: Dim> {
    scaled: Scaled<'a, R, Rows, Cols>,
    /// The determinant of the pivots' columns. A square matrix that is always invertible needs none.
    minor: Option<Ball<R>>,
}

impl<R: Ring, Rows: Dim, Cols: Dim> Problem<R> for Lattice<'_, R, Rows, Cols> {
    type Answer = Hermite<R, Rows, Cols>;
    const IS_STATIC: bool = Rows::FIXED && Cols::FIXED;

    fn extent(&self) -> Extent {
        self.scaled.extent()
    }

    #[inline(never)]
    fn attempt<W: Ring>(
        &self,
        space: Workspace<R, W>,
        answer: &mut Self::Answer,
    ) -> Result<Outcome> {
        let scaled = &self.scaled;
        let rows = scaled.matrix.rows;
        let form = apart(|| equal::hermite(&scaled.lift(space, 0), Frame::whole(space.ring)));
        let Ok(form) = &form else {
            return Ok(Outcome::Undecided(Error::Lattice));
        };
        let h = &form.h;
        let inverse = apart(|| {
            let entry = |i, j| crate::Element::new(space.ring, h[(i, j)].scaled(0));
            let basis = Matrix::build(space.ring, rows, rows, entry);
            basis.eliminated_in(Frame::whole(space.ring)).inverse()
        });
        let inverse = borrowed(&inverse)?;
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

        let cols = h.ncols();
        for (index, (place, entry)) in answer.h.iter_mut().zip(h).enumerate() {
            *place = space
                .narrow(entry)?
                .shifted(exponent(scaled.row_shift(index / cols)))?;
        }
        for (place, entry) in answer.w.iter_mut().zip(&form.w) {
            *place = space.narrow(&entry.ball())?.to_element()?;
        }
        Ok(Outcome::Tight)
    }
}
