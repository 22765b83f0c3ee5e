//! The matrix that a factorization came from. Solving through the balls of its factors would lose
//! digits, as they do not record how their errors depend on one another.

use super::smith::Eliminated;
use super::solve::check_system;
use super::unequal;
use crate::dim::frames::apart;
use crate::error::Result;
use crate::field::Ball;
use crate::matrix::{Dim, Flats, Frame, Matrix, Scalar, converted};
use crate::ring::twin::{Twin, in_fastest};
use crate::ring::{Element, Ring};

#[derive(Clone)]
pub enum Original<R: Ring, Rows: Dim, Cols: Dim> {
    Flat {
        flats: Flats<R, Rows, Cols>,
        /// A heap matrix is eliminated for its first solve only.
        #[cfg(feature = "std")]
        eliminated: once_cell::race::OnceBox<Eliminated<R, Rows, Cols>>,
    },
    Unequal(Matrix<Ball<R>, Rows, Cols>),
}

impl<R: Ring, Rows: Dim, Cols: Dim> Original<R, Rows, Cols> {
    pub fn new<T: Scalar<Ring = R>>(matrix: &Matrix<T, Rows, Cols>, frame: Frame) -> Self {
        matrix.unequal().map_or_else(
            || Self::flat(matrix.flats_in(frame)),
            |balls| Self::Unequal(balls.clone()),
        )
    }

    #[inline]
    pub fn flat(flats: Flats<R, Rows, Cols>) -> Self {
        Self::Flat {
            flats,
            #[cfg(feature = "std")]
            eliminated: Default::default(),
        }
    }

    /// Holds another matrix of elements of the same ring and size, in the same place.
    #[inline]
    pub fn refill(&mut self, matrix: &Matrix<Element<R>, Rows, Cols>) {
        let Self::Flat { flats, .. } = self else {
            unreachable!("elements have one precision")
        };
        in_fastest!(flats, |twin, flat| flat.refill(
            matrix
                .iter()
                .map(|entry| Twin::<R>::enter(*twin, &entry.raw))
        ));
        #[cfg(feature = "std")]
        if let Self::Flat { eliminated, .. } = self {
            *eliminated = Default::default();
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
            Self::Flat { flats, .. } => {
                apart(|| work(&converted!(flats, |twin, flat| flat.to_balls())))
            }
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
        self.solve_by(rhs, |flats| match self {
            #[cfg(feature = "std")]
            Self::Flat { eliminated, .. } if !D::FIXED => eliminated
                .get_or_init(|| Eliminated::new(flats).into())
                .solve(rhs),
            _ => Eliminated::new(flats).solve(rhs),
        })
    }

    /// The same, where `solve_flat` does the work if the matrix and `rhs` each have one precision.
    pub fn solve_by<T: Scalar<Ring = R>, Cols: Dim>(
        &self,
        rhs: &Matrix<T, D, Cols>,
        solve_flat: impl FnOnce(&Flats<R, D, D>) -> Result<Matrix<Ball<R>, D, Cols>>,
    ) -> Result<Matrix<Ball<R>, D, Cols>> {
        match self {
            Self::Flat { flats, .. } => {
                in_fastest!(flats, |twin, flat| check_system(
                    Twin::<R>::home(*twin),
                    flat.rows,
                    flat.cols,
                    rhs
                ))?;
                if rhs.unequal().is_none() {
                    return solve_flat(flats);
                }
            }
            Self::Unequal(balls) => check_system(balls.ring, balls.rows, balls.cols, rhs)?,
        }
        self.with_balls(|matrix| rhs.with_balls(|rhs| unequal::solve(matrix, rhs)))
    }
}
