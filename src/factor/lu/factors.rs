//! Where elimination writes L and U.

#[cfg(feature = "std")]
use super::packed::Packed;
use crate::factor::Partition;
use crate::factor::triangular::Triangle;
use crate::field::Ball;
use crate::matrix::{Dim, Matrix};
use crate::ring::Ring;

#[derive(Clone)]
pub enum Factors<R: Ring, D: Dim> {
    /// A static result has nowhere to build matrices later, so it is written as two.
    Full {
        l: Matrix<Ball<R>, D, D>,
        u: Matrix<Ball<R>, D, D>,
    },
    /// A heap result saves the memory and the time of its zeros.
    #[cfg(feature = "std")]
    Packed(Packed<R, D>),
}

impl<R: Ring, D: Dim> Factors<R, D> {
    #[inline]
    pub(super) fn empty(ring: R, size: D, partition: Partition<'_>) -> Self {
        match (D::FIXED, partition) {
            #[cfg(feature = "std")]
            (false, partition) => Self::Packed(Packed::empty(ring, size, partition)),
            _ => Self::full(ring, size),
        }
    }

    #[inline]
    pub(super) fn full(ring: R, size: D) -> Self {
        Self::Full {
            l: Matrix::identity(ring, size),
            u: Matrix::zeros(ring, size, size),
        }
    }

    /// Writes the end of row i of U. For each block come its rows of U, and then its columns of L.
    #[inline]
    pub(super) fn write_row(&mut self, i: usize, entries: impl ExactSizeIterator<Item = Ball<R>>) {
        match self {
            Self::Full { u, .. } => {
                let end = (i + 1) * u.ncols();
                let places = &mut u.as_mut_slice()[end - entries.len()..end];
                places
                    .iter_mut()
                    .zip(entries)
                    .for_each(|(place, entry)| *place = entry);
            }
            #[cfg(feature = "std")]
            Self::Packed(packed) => packed.push(entries),
        }
    }

    /// Writes the end of column j of L.
    #[inline]
    pub(super) fn write_column(
        &mut self,
        j: usize,
        entries: impl ExactSizeIterator<Item = Ball<R>>,
    ) {
        match self {
            Self::Full { l, .. } => {
                let rows = l.nrows() - entries.len()..l.nrows();
                rows.zip(entries).for_each(|(i, entry)| l[(i, j)] = entry);
            }
            #[cfg(feature = "std")]
            Self::Packed(packed) => packed.push(entries),
        }
    }

    /// From one matrix that has L below the diagonal blocks, and U elsewhere.
    pub fn from_merged(merged: &Matrix<Ball<R>, D, D>, partition: Partition<'_>) -> Self {
        let d = merged.nrows();
        let mut factors = Self::empty(merged.ring, merged.rows, partition);
        for block in partition.blocks() {
            for i in block.clone() {
                factors.write_row(i, (block.start..d).map(|k| merged[(i, k)].clone()));
            }
            for j in block.clone() {
                factors.write_column(j, (block.end..d).map(|i| merged[(i, j)].clone()));
            }
        }
        factors
    }

    /// The inverse of `from_merged`.
    pub fn to_merged(&self) -> Matrix<Ball<R>, D, D> {
        let mut merged = self.to_matrix(Triangle::Upper);
        for i in 0..merged.nrows() {
            for j in 0..i {
                // A place that both factors could fill is an exact zero in one of them.
                if merged[(i, j)].is_exact_zero() {
                    merged[(i, j)] = self.at(Triangle::Lower, i, j).clone();
                }
            }
        }
        merged
    }

    #[inline]
    pub fn size(&self) -> D {
        match self {
            Self::Full { l, .. } => l.rows,
            #[cfg(feature = "std")]
            Self::Packed(packed) => packed.size(),
        }
    }

    #[inline]
    pub fn at(&self, triangle: Triangle, i: usize, j: usize) -> &Ball<R> {
        match self {
            #[cfg(feature = "std")]
            Self::Packed(packed) if !D::FIXED => packed.at(triangle, i, j),
            _ => &self.matrix(triangle)[(i, j)],
        }
    }

    #[inline]
    pub fn matrix(&self, triangle: Triangle) -> &Matrix<Ball<R>, D, D> {
        match (self, triangle) {
            (Self::Full { l, .. }, Triangle::Lower) => l,
            (Self::Full { u, .. }, Triangle::Upper) => u,
            #[cfg(feature = "std")]
            (Self::Packed(packed), _) => packed.matrix(triangle),
        }
    }

    pub fn to_matrix(&self, triangle: Triangle) -> Matrix<Ball<R>, D, D> {
        match self {
            Self::Full { .. } => self.matrix(triangle).clone(),
            #[cfg(feature = "std")]
            Self::Packed(packed) => packed.to_matrix(triangle),
        }
    }

    pub fn to_lower(&self) -> Matrix<Ball<R>, D, D> {
        self.to_matrix(Triangle::Lower)
    }
}
