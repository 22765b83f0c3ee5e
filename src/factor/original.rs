//! The matrix that a factorization came from. Solving through the balls of its factors would lose
//! digits, as they do not record how their errors depend on one another.

use super::smith::Diagonalized;
use super::unequal;
use crate::error::Result;
use crate::field::Ball;
use crate::matrix::{Buffer, Dim, Frame, Grid, Matrix, Scalar};
use crate::ring::{Raw, Ring};

#[derive(Clone)]
pub struct Original<A: Ring, R: Dim, C: Dim> {
    ring: A,
    rows: R,
    cols: C,
    entries: Entries<A, R, C>,
    /// A heap matrix is eliminated for its first solve only.
    #[cfg(feature = "std")]
    eliminated: std::sync::OnceLock<std::boxed::Box<Diagonalized<A, R, C>>>,
}

#[derive(Clone)]
enum Entries<A: Ring, R: Dim, C: Dim> {
    Flat(Frame, Grid<Raw<A>, R, C>),
    Unequal(Matrix<Ball<A>, R, C>),
}

impl<A: Ring, R: Dim, C: Dim> Original<A, R, C> {
    #[inline]
    pub fn new<T: Scalar<Ring = A>>(matrix: &Matrix<T, R, C>, frame: Frame) -> Self {
        let entries = match matrix.unequal() {
            Some(balls) => Entries::Unequal(balls.clone()),
            None => {
                let mut raws = matrix.rows.spare(matrix.cols, matrix.as_slice().len(), || matrix.ring.zero().raw);
                raws.append(0, matrix.iter().map(|entry| entry.to_flat(frame)));
                Entries::Flat(frame, raws)
            }
        };
        Self {
            ring: matrix.ring,
            rows: matrix.rows,
            cols: matrix.cols,
            entries,
            #[cfg(feature = "std")]
            eliminated: std::sync::OnceLock::new(),
        }
    }

    /// The matrix, if its precisions are unequal.
    pub fn unequal(&self) -> Option<&Matrix<Ball<A>, R, C>> {
        match &self.entries {
            Entries::Flat(..) => None,
            Entries::Unequal(balls) => Some(balls),
        }
    }

    pub fn to_balls(&self) -> Matrix<Ball<A>, R, C> {
        match &self.entries {
            Entries::Flat(frame, raws) => Matrix::build(self.ring, self.rows, self.cols, |i, j| {
                Ball::from_frame(self.ring, raws.items()[i * self.cols.size() + j].clone(), *frame)
            }),
            Entries::Unequal(balls) => balls.clone(),
        }
    }
}

impl<A: Ring, D: Dim> Original<A, D, D> {
    /// As [`Matrix::solve`]. `eliminated` is the matrix's flat elimination, if the caller has it.
    pub fn solve<T: Scalar<Ring = A>, C: Dim>(
        &self,
        eliminated: Option<&Diagonalized<A, D, D>>,
        rhs: &Matrix<T, D, C>,
    ) -> Result<Matrix<Ball<A>, D, C>> {
        super::solve::check_system(self.ring, self.rows, self.cols, rhs)?;
        if self.unequal().is_some() || rhs.unequal().is_some() {
            return unequal::solve(&self.to_balls(), &rhs.to_balls());
        }
        if let Some(eliminated) = eliminated {
            return eliminated.solve(rhs);
        }
        #[cfg(feature = "std")]
        if const { !D::FIXED } {
            if let Some(eliminated) = self.eliminated.get() {
                return eliminated.solve(rhs);
            }
            let eliminated = self.to_balls().diagonalized()?.into();
            return self.eliminated.get_or_init(|| eliminated).solve(rhs);
        }
        self.to_balls().diagonalized()?.solve(rhs)
    }
}
