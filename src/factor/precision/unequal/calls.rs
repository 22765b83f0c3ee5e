//! The ways into the problems of unequal precisions.
//!
//! A static matrix runs its problem in its own ring. Any other is copied to a ring that has
//! the problem `compiled`, and its result is copied back.

use super::rank::Decided;
use crate::error::Result;
use crate::factor::flat::{Partition, Rank};
use crate::factor::precision::{Coefficient, Hermite, Kernel, Pivots};
use crate::field::Ball;
use crate::matrix::{Balls, Dim};
use crate::ring::Ring;
#[cfg(feature = "std")]
use {
    super::compiled::Compiled,
    super::kept::Kept,
    crate::dim::place::{Either, Place},
    crate::matrix::{Dyn, Matrix, is_static},
    crate::ring::{AnyRing, WordRing, any::InStorage, arithmetic::Words},
};

/// Evaluates an expression on the same ring as a `Compiled` one.
#[cfg(feature = "std")]
macro_rules! in_compiled_ring {
    ($home:expr, |$ring:ident| $body:expr) => {{
        let $ring = $home.to_any();
        match $ring.storage() {
            InStorage::Word($ring) => $body,
            _ if const { R::Ops::IS_WORD } => unreachable!("the ring has one word"),
            _ => $body,
        }
    }};
}

pub fn det<R: Ring, D: Dim>(matrix: &Balls<R, D, D>) -> Result<Ball<R>> {
    if const { matches!(D::CONSTANT, None | Some(2..=3)) }
        && let Some(det) = super::first_order::det_by_cofactors(matrix)
    {
        return det;
    }
    #[cfg(feature = "std")]
    if const { !D::FIXED } {
        return in_compiled_ring!(matrix.ring, |ring| {
            Ok(Compiled::det(&matrix.on_heap(ring))?.in_storage(matrix.ring))
        });
    }
    super::det::det(matrix)
}

pub fn inverse<R: Ring, D: Dim>(matrix: &Balls<R, D, D>) -> Result<Balls<R, D, D>> {
    #[cfg(feature = "std")]
    if const { !D::FIXED } {
        return in_compiled_ring!(matrix.ring, |ring| {
            let inverse = Compiled::inverse(&matrix.on_heap(ring))?;
            Ok(inverse.in_storage(matrix.ring, matrix.rows, matrix.cols))
        });
    }
    super::regular::inverse(matrix)
}

pub fn solve<R: Ring, D: Dim, Cols: Dim>(
    matrix: &Balls<R, D, D>,
    rhs: &Balls<R, D, Cols>,
) -> Result<Balls<R, D, Cols>> {
    #[cfg(feature = "std")]
    if const { !is_static::<D, Cols>() } {
        return in_compiled_ring!(matrix.ring, |ring| {
            let solution = Compiled::solve(&matrix.on_heap(ring), &rhs.on_heap(ring))?;
            Ok(solution.in_storage(rhs.ring, rhs.rows, rhs.cols))
        });
    }
    super::regular::solve(matrix, rhs)
}

/// A square matrix, with all that `solve` finds from it alone.
#[cfg(feature = "std")]
#[derive(Clone)]
pub struct KeptSystem<R: Ring, D: Dim>(Either<D, D, Kept<R, D>, HeapKept>);

#[cfg(feature = "std")]
#[derive(Clone)]
pub enum HeapKept {
    Word(WordRing, Kept<WordRing, Dyn>),
    Any(AnyRing, Kept<AnyRing, Dyn>),
}

#[cfg(feature = "std")]
impl<R: Ring, D: Dim> KeptSystem<R, D> {
    /// `None` if its exact zeros make the matrix singular.
    pub fn new(matrix: &Balls<R, D, D>) -> Option<Self> {
        if const { D::FIXED } {
            return Kept::new(matrix).map(|kept| Self(Place::on_stack(kept)));
        }
        let any = matrix.ring.to_any();
        Some(Self(Place::on_heap(match any.storage() {
            InStorage::Word(ring) => HeapKept::Word(ring, Compiled::keep(&matrix.on_heap(ring))?),
            _ => HeapKept::Any(any, Compiled::keep(&matrix.on_heap(any))?),
        })))
    }

    /// The solution, if it is tight.
    pub fn solve<Cols: Dim>(&self, rhs: &Balls<R, D, Cols>) -> Option<Balls<R, D, Cols>> {
        fn on_heap<W: Compiled, R: Ring, D: Dim, Cols: Dim>(
            ring: W,
            kept: &Kept<W, Dyn>,
            rhs: &Balls<R, D, Cols>,
        ) -> Option<Balls<R, D, Cols>> {
            Some(W::solve_kept(kept, &rhs.on_heap(ring))?.in_storage(rhs.ring, rhs.rows, rhs.cols))
        }
        if const { D::FIXED } {
            return self.0.stack().solve(rhs);
        }
        match self.0.heap() {
            HeapKept::Word(ring, kept) => on_heap(*ring, kept, rhs),
            HeapKept::Any(ring, kept) => on_heap(*ring, kept, rhs),
        }
    }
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
        return in_compiled_ring!(matrix.ring, |ring| {
            let pivots = pivots.shaped(matrix.nrows(), matrix.ncols());
            let mut found = particular.on_heap(ring).into_owned();
            let is_solvable = Compiled::solve_on_pivots(
                matrix.on_heap(ring).to_mut(),
                rhs.on_heap(ring).to_mut(),
                &pivots,
                rank,
                &mut found,
            )?;
            *particular = found.in_storage(matrix.ring, matrix.cols, rhs.cols);
            Ok(is_solvable)
        });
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
        return in_compiled_ring!(matrix.ring, |ring| {
            let merged = Compiled::lu(&matrix.on_heap(ring), partition, wants_upper)?;
            Ok(merged.in_storage(matrix.ring, matrix.rows, matrix.cols))
        });
    }
    super::lu::lu(matrix, partition, wants_upper)
}

pub fn hermite<R: Ring, Rows: Dim, Cols: Dim>(
    matrix: &Balls<R, Rows, Cols>,
) -> Result<Hermite<R, Rows, Cols>> {
    #[cfg(feature = "std")]
    if const { !is_static::<Rows, Cols>() } {
        return in_compiled_ring!(matrix.ring, |ring| {
            let Hermite { h, w } = Compiled::hermite(&matrix.on_heap(ring))?;
            let entries = w.iter().map(|entry| entry.in_storage(matrix.ring));
            Ok(Hermite {
                h: h.in_storage(matrix.ring, matrix.rows, matrix.cols),
                w: Matrix::collect(matrix.ring, matrix.cols, matrix.cols, entries),
            })
        });
    }
    super::hermite::hermite(matrix)
}

/// c_1, …, c_d of X^d + c_1·X^(d−1) + … + c_d.
pub fn charpoly<R: Ring, D: Dim>(matrix: &Balls<R, D, D>) -> Result<D::Array<Coefficient<R>>> {
    #[cfg(feature = "std")]
    if const { !D::FIXED } {
        return in_compiled_ring!(matrix.ring, |ring| {
            let found = Compiled::charpoly(&matrix.on_heap(ring))?;
            Ok(matrix.rows.array(|k| found[k].in_storage(matrix.ring)))
        });
    }
    super::charpoly::charpoly(matrix)
}

/// The rank and the Smith valuations.
pub fn decide<R: Ring, Rows: Dim, Cols: Dim>(
    matrix: &Balls<R, Rows, Cols>,
) -> Result<Decided<Rows, Cols>> {
    #[cfg(feature = "std")]
    if const { !is_static::<Rows, Cols>() } {
        return in_compiled_ring!(matrix.ring, |ring| {
            Ok(Compiled::decide(&matrix.on_heap(ring))?.shaped(matrix.rows, matrix.cols))
        });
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
        return in_compiled_ring!(matrix.ring, |ring| {
            let decided = decided.shaped(matrix.nrows(), matrix.ncols());
            let found = Compiled::kernel(&decided, &matrix.on_heap(ring));
            let vectors = found
                .vectors
                .in_storage(matrix.ring, matrix.cols, matrix.cols);
            Kernel::new(found.rank, vectors)
        });
    }
    decided.kernel(matrix)
}
