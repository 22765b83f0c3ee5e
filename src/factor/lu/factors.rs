//! How a result holds L and U.

use crate::factor::Partition;
use crate::factor::flat::triangular::Triangle;
use crate::field::Ball;
use crate::matrix::{Dim, Matrix};
use crate::ring::Ring;
#[cfg(feature = "std")]
use {
    super::packed::Packed,
    crate::dim::place::{Either, Place},
};

#[derive(Clone)]
pub enum Factors<R: Ring, D: Dim> {
    /// A static result has nowhere to build matrices later, so it is written as two.
    Full {
        l: Matrix<Ball<R>, D, D>,
        u: Matrix<Ball<R>, D, D>,
    },
    /// A heap result saves the memory and the time of its zeros.
    #[cfg(feature = "std")]
    Packed(Either<D, D, (), Packed<R, D>>),
}

impl<R: Ring, D: Dim> Factors<R, D> {
    #[inline]
    pub(super) fn full(ring: R, size: D) -> Self {
        Self::Full {
            l: Matrix::identity(ring, size),
            u: Matrix::zeros(ring, size, size),
        }
    }

    #[inline]
    pub fn size(&self) -> D {
        match self {
            Self::Full { l, .. } => l.rows,
            #[cfg(feature = "std")]
            Self::Packed(packed) => packed.heap().size(),
        }
    }

    #[inline]
    pub fn at(&self, triangle: Triangle, i: usize, j: usize) -> &Ball<R> {
        match self {
            #[cfg(feature = "std")]
            Self::Packed(packed) if const { !D::FIXED } => packed.heap().at(triangle, i, j),
            _ => &self.matrix(triangle)[(i, j)],
        }
    }

    #[inline]
    pub fn matrix(&self, triangle: Triangle) -> &Matrix<Ball<R>, D, D> {
        match (self, triangle) {
            (Self::Full { l, .. }, Triangle::Lower) => l,
            (Self::Full { u, .. }, Triangle::Upper) => u,
            #[cfg(feature = "std")]
            (Self::Packed(_), _) if const { D::FIXED } => unreachable!("static factors are full"),
            #[cfg(feature = "std")]
            (Self::Packed(packed), _) => packed.heap().matrix(triangle),
        }
    }

    /// The least precision of an entry of one factor.
    pub fn precision(&self, triangle: Triangle) -> Option<i64> {
        match self {
            #[cfg(feature = "std")]
            Self::Packed(packed) if const { !D::FIXED } => packed.heap().precision(triangle),
            _ => self.matrix(triangle).precision(),
        }
    }

    pub fn to_matrix(&self, triangle: Triangle) -> Matrix<Ball<R>, D, D> {
        match self {
            #[cfg(feature = "std")]
            Self::Packed(packed) if const { !D::FIXED } => packed.heap().to_matrix(triangle),
            _ => self.matrix(triangle).clone(),
        }
    }
}

/// Turns a matrix that has L below the diagonal blocks, and U elsewhere, into one of the two.
#[inline(never)]
pub fn keep_only<R: Ring, D: Dim>(
    triangle: Triangle,
    merged: &mut Matrix<Ball<R>, D, D>,
    partition: Partition<'_>,
) {
    let ring = merged.ring;
    let mut rows = merged.block_mut();
    for block in partition.blocks() {
        for i in block.clone() {
            let (lower, upper) = rows.row(i).split_at_mut(block.start);
            match triangle {
                Triangle::Upper => lower.fill(Ball::exact_zero(ring)),
                Triangle::Lower => {
                    upper.fill(Ball::exact_zero(ring));
                    upper[i - block.start] = Ball::exact_one(ring);
                }
            }
        }
    }
}
