//! The matrix that a factorization came from. Solving through the balls of its factors would lose
//! digits, as they do not record how their errors depend on one another.

#[cfg(feature = "std")]
use super::precision::equal::Eliminated;
use super::precision::equal::FlatCopy;
use super::precision::unequal;
use crate::dim::place::Place;
use crate::dim::stack::apart;
use crate::error::{Result, same_ring, same_size};
use crate::field::Ball;
use crate::matrix::entry::check_rings;
use crate::matrix::{Buffer, Dim, Frame, Matrix, Scalar, is_static, square_side};
use crate::ring::{Element, Ring};

#[derive(Clone)]
pub enum Original<R: Ring, Rows: Dim, Cols: Dim> {
    Flat {
        copy: FlatCopy<R, Rows, Cols>,
        /// A heap matrix is eliminated for its first solve only.
        #[cfg(feature = "std")]
        eliminated: once_cell::race::OnceBox<Eliminated<R, Rows, Cols>>,
    },
    Unequal(Matrix<Ball<R>, Rows, Cols>),
}

impl<R: Ring, Rows: Dim, Cols: Dim> Original<R, Rows, Cols> {
    pub fn new<T: Scalar<Ring = R>>(matrix: &Matrix<T, Rows, Cols>, frame: Frame) -> Self {
        matrix.unequal().map_or_else(
            || Self::flat(FlatCopy::new(matrix, frame)),
            |balls| Self::Unequal(balls.clone()),
        )
    }

    #[inline]
    pub fn flat(copy: FlatCopy<R, Rows, Cols>) -> Self {
        Self::Flat {
            copy,
            #[cfg(feature = "std")]
            eliminated: Default::default(),
        }
    }

    /// Holds another matrix of elements of the same ring and size, in the same place.
    #[inline]
    pub fn refill(&mut self, matrix: &Matrix<Element<R>, Rows, Cols>) {
        match self {
            Self::Flat { copy, .. } if const { is_static::<Rows, Cols>() } => {
                let places = copy.flat.stack_mut().grid.items_mut();
                for (place, entry) in places.iter_mut().zip(matrix) {
                    *place = entry.raw.clone();
                }
            }
            _ => *self = Self::flat(FlatCopy::new(matrix, Frame::whole(matrix.ring))),
        }
    }

    /// The matrix, if its precisions are unequal.
    pub fn unequal(&self) -> Option<&Matrix<Ball<R>, Rows, Cols>> {
        match self {
            Self::Flat { .. } => None,
            Self::Unequal(balls) => Some(balls),
        }
    }

    /// Lends `work` the matrix.
    pub fn with_balls<O>(&self, work: impl FnOnce(&Matrix<Ball<R>, Rows, Cols>) -> O) -> O {
        match self {
            Self::Flat { copy, .. } => apart(|| work(&copy.to_balls())),
            Self::Unequal(balls) => work(balls),
        }
    }
}

impl<R: Ring, D: Dim> Original<R, D, D> {
    /// As [`Matrix::solve`].
    pub fn solve<T: Scalar<Ring = R>, Cols: Dim>(
        &self,
        rhs: &Matrix<T, D, Cols>,
    ) -> Result<Matrix<Ball<R>, D, Cols>> {
        self.solve_by(rhs, |copy| match self {
            #[cfg(feature = "std")]
            Self::Flat { eliminated, .. } if !D::FIXED => eliminated
                .get_or_init(|| copy.eliminated().into())
                .solve(rhs),
            _ => copy.eliminated().solve(rhs),
        })
    }

    /// Solves with `solve_flat` if the matrix and `rhs` each have one precision, and else as `solve`
    /// does.
    pub fn solve_by<T: Scalar<Ring = R>, Cols: Dim>(
        &self,
        rhs: &Matrix<T, D, Cols>,
        solve_flat: impl FnOnce(&FlatCopy<R, D, D>) -> Result<Matrix<Ball<R>, D, Cols>>,
    ) -> Result<Matrix<Ball<R>, D, Cols>> {
        match self {
            Self::Flat { copy, .. } => {
                check_system(copy.ring, copy.rows, copy.cols, rhs)?;
                if rhs.unequal().is_none() {
                    return solve_flat(copy);
                }
            }
            Self::Unequal(balls) => check_system(balls.ring, balls.rows, balls.cols, rhs)?,
        }
        self.with_balls(|matrix| rhs.with_balls(|rhs| unequal::solve(matrix, rhs)))
    }
}

/// Checks that a matrix of this ring and these sizes is square, and that `rhs` fits it.
pub(super) fn check_system<T: Scalar, D: Dim, Cols: Dim>(
    ring: T::Ring,
    rows: D,
    cols: D,
    rhs: &Matrix<T, D, Cols>,
) -> Result<()> {
    square_side(rows, cols)?;
    same_ring(ring, rhs.ring)?;
    same_size(
        "the number of rows of the right-hand side",
        rows.size(),
        rhs.nrows(),
    )?;
    check_rings(ring, rhs.as_slice())
}
