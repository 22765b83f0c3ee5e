//! Inverses and solutions of square systems, with the rank in the error for those that may be singular.

use super::first_order::{self, MOST_SIZE, may_have_size};
use super::rank::proved_rank;
use super::solve::{try_inverse, try_solve};
use crate::error::{Error, Result};
use crate::matrix::{Balls, Dim, Matrix};
use crate::ring::Ring;

#[inline(never)]
pub fn inverse<R: Ring, D: Dim>(matrix: &Balls<R, D, D>) -> Result<Balls<R, D, D>> {
    if const { may_have_size::<D>(MOST_SIZE) }
        && let Some(inverse) = first_order::inverse(matrix)
    {
        return Ok(inverse);
    }
    let mut inverse = Matrix::zeros(matrix.ring, matrix.rows, matrix.rows);
    match try_inverse(matrix, &mut inverse)? {
        true => Ok(inverse),
        false => Err(singular(matrix)),
    }
}

#[inline(never)]
pub fn solve<R: Ring, D: Dim, Cols: Dim>(
    matrix: &Balls<R, D, D>,
    rhs: &Balls<R, D, Cols>,
) -> Result<Balls<R, D, Cols>> {
    let mut solution = Matrix::zeros(rhs.ring, rhs.rows, rhs.cols);
    match try_solve(matrix, rhs, &mut solution)? {
        true => Ok(solution),
        false => Err(singular(matrix)),
    }
}

fn singular<R: Ring, D: Dim>(matrix: &Balls<R, D, D>) -> Error {
    let size = matrix.nrows();
    match proved_rank(matrix) {
        Ok(rank) => Error::Singular {
            rank: rank.min(size - 1),
            size,
        },
        Err(error) => error,
    }
}
