//! The ways into the problems of unequal precisions.
//!
//! A static matrix runs its problem in its own ring. Any other is copied to an `AnyRing`, and goes to a
//! function `compiled`, which is not generic: so the library has the only copy for heap matrices.

use super::rank::Decided;
use crate::error::Result;
use crate::factor::flat::{Partition, Rank};
use crate::factor::precision::{Coefficient, Hermite, Kernel, Pivots};
use crate::field::Ball;
use crate::matrix::{Balls, Dim};
use crate::ring::Ring;
#[cfg(feature = "std")]
use crate::{
    matrix::{AnyBalls, Dyn, Matrix, is_static},
    ring::AnyRing,
};

pub fn det<R: Ring, D: Dim>(matrix: &Balls<R, D, D>) -> Result<Ball<R>> {
    #[cfg(feature = "std")]
    if const { !D::FIXED } {
        fn compiled(matrix: &AnyBalls) -> Result<Ball<AnyRing>> {
            super::det::det(matrix)
        }
        return Ok(compiled(&matrix.to_any())?.in_storage(matrix.ring));
    }
    super::det::det(matrix)
}

pub fn inverse<R: Ring, D: Dim>(matrix: &Balls<R, D, D>) -> Result<Balls<R, D, D>> {
    #[cfg(feature = "std")]
    if const { !D::FIXED } {
        fn compiled(matrix: &AnyBalls) -> Result<AnyBalls> {
            super::regular::inverse(matrix)
        }
        let inverse = compiled(&matrix.to_any())?;
        return Ok(inverse.in_storage(matrix.ring, matrix.rows, matrix.cols));
    }
    super::regular::inverse(matrix)
}

pub fn solve<R: Ring, D: Dim, Cols: Dim>(
    matrix: &Balls<R, D, D>,
    rhs: &Balls<R, D, Cols>,
) -> Result<Balls<R, D, Cols>> {
    #[cfg(feature = "std")]
    if const { !is_static::<D, Cols>() } {
        fn compiled(matrix: &AnyBalls, rhs: &AnyBalls) -> Result<AnyBalls> {
            super::regular::solve(matrix, rhs)
        }
        let solution = compiled(&matrix.to_any(), &rhs.to_any())?;
        return Ok(solution.in_storage(rhs.ring, rhs.rows, rhs.cols));
    }
    super::regular::solve(matrix, rhs)
}

/// Writes the rows of the pivots in `particular`, and tells whether the other equations hold exactly.
/// The matrix and `rhs` are left as scratch.
pub fn solve_on_pivots<R: Ring, Rows: Dim, Cols: Dim, Width: Dim>(
    matrix: &mut Balls<R, Rows, Cols>,
    rhs: &mut Balls<R, Rows, Width>,
    pivots: &Pivots<Rows, Cols>,
    rank: Rank,
    particular: &mut Balls<R, Cols, Width>,
) -> Result<bool> {
    #[cfg(feature = "std")]
    if const { !(is_static::<Rows, Cols>() && Width::FIXED) } {
        fn compiled(
            mut matrix: AnyBalls,
            mut rhs: AnyBalls,
            pivots: &Pivots<Dyn, Dyn>,
            rank: Rank,
            particular: &mut AnyBalls,
        ) -> Result<bool> {
            super::general::solve_on_pivots(&mut matrix, &mut rhs, pivots, rank, particular)
        }
        let pivots = pivots.shaped(matrix.nrows(), matrix.ncols());
        let mut found = particular.to_any().into_owned();
        let copy = matrix.to_any().into_owned();
        let is_solvable = compiled(copy, rhs.to_any().into_owned(), &pivots, rank, &mut found)?;
        *particular = found.in_storage(matrix.ring, matrix.cols, rhs.cols);
        return Ok(is_solvable);
    }
    super::general::solve_on_pivots(matrix, rhs, pivots, rank, particular)
}

/// Both factors in one matrix: L below the diagonal blocks, and U elsewhere. Without `wants_upper`,
/// the place of U holds nothing of use.
pub fn lu<R: Ring, D: Dim>(
    matrix: &Balls<R, D, D>,
    partition: Partition<'_>,
    wants_upper: bool,
) -> Result<Balls<R, D, D>> {
    #[cfg(feature = "std")]
    if const { !D::FIXED } {
        fn compiled(
            matrix: &AnyBalls,
            partition: Partition<'_>,
            wants_upper: bool,
        ) -> Result<AnyBalls> {
            super::lu::lu(matrix, partition, wants_upper)
        }
        let merged = compiled(&matrix.to_any(), partition, wants_upper)?;
        return Ok(merged.in_storage(matrix.ring, matrix.rows, matrix.cols));
    }
    super::lu::lu(matrix, partition, wants_upper)
}

pub fn hermite<R: Ring, Rows: Dim, Cols: Dim>(
    matrix: &Balls<R, Rows, Cols>,
) -> Result<Hermite<R, Rows, Cols>> {
    #[cfg(feature = "std")]
    if const { !is_static::<Rows, Cols>() } {
        fn compiled(matrix: &AnyBalls) -> Result<Hermite<AnyRing, Dyn, Dyn>> {
            super::hermite::hermite(matrix)
        }
        let Matrix {
            ring, rows, cols, ..
        } = *matrix;
        let Hermite { h, w } = compiled(&matrix.to_any())?;
        return Ok(Hermite {
            h: h.in_storage(ring, rows, cols),
            w: Matrix::collect(
                ring,
                cols,
                cols,
                w.iter().map(|entry| entry.in_storage(ring)),
            ),
        });
    }
    super::hermite::hermite(matrix)
}

/// c_1, …, c_d of X^d + c_1·X^(d−1) + … + c_d.
pub fn charpoly<R: Ring, D: Dim>(matrix: &Balls<R, D, D>) -> Result<D::Array<Coefficient<R>>> {
    #[cfg(feature = "std")]
    if const { !D::FIXED } {
        fn compiled(matrix: &AnyBalls) -> Result<std::vec::Vec<Coefficient<AnyRing>>> {
            super::charpoly::charpoly(matrix)
        }
        let found = compiled(&matrix.to_any())?;
        return Ok(matrix.rows.array(|k| Coefficient {
            value: found[k].value.in_storage(matrix.ring),
            is_tight: found[k].is_tight,
        }));
    }
    super::charpoly::charpoly(matrix)
}

/// The rank and the Smith valuations.
pub fn decide<R: Ring, Rows: Dim, Cols: Dim>(
    matrix: &Balls<R, Rows, Cols>,
) -> Result<Decided<Rows, Cols>> {
    #[cfg(feature = "std")]
    if const { !is_static::<Rows, Cols>() } {
        fn compiled(matrix: &AnyBalls) -> Result<Decided<Dyn, Dyn>> {
            Decided::new(matrix)
        }
        return Ok(compiled(&matrix.to_any())?.shaped(matrix.rows, matrix.cols));
    }
    Decided::new(matrix)
}

/// The kernel of a matrix that is decided.
pub fn kernel<R: Ring, Rows: Dim, Cols: Dim>(
    matrix: &Balls<R, Rows, Cols>,
    decided: &Decided<Rows, Cols>,
) -> Kernel<R, Cols> {
    #[cfg(feature = "std")]
    if const { !is_static::<Rows, Cols>() } {
        fn compiled(matrix: &AnyBalls, decided: &Decided<Dyn, Dyn>) -> Kernel<AnyRing, Dyn> {
            decided.kernel(matrix)
        }
        let found = compiled(
            &matrix.to_any(),
            &decided.shaped(matrix.nrows(), matrix.ncols()),
        );
        let vectors = found
            .vectors
            .in_storage(matrix.ring, matrix.cols, matrix.cols);
        return Kernel::new(found.rank, vectors);
    }
    decided.kernel(matrix)
}
