//! The stalk of a sheaf at one point.

use std::vec::Vec;

use super::Point;
use super::layers::Layers;
use crate::error::{Result, at_most, require, same_ring, same_size};
use crate::limits::constants::MODULUS_DEGREE;
use crate::matrix::DMatrix;
use crate::matrix::entry::check_rings;
use crate::poly::Poly;
use crate::ring::Ring;

/// The module that the columns of M_m·diag(P^e_1, …, P^e_d) generate over the local ring at P.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stalk<R: Ring> {
    pub(super) point: Point<R>,
    pub(super) matrix: DMatrix<Poly<R>>,
    pub(super) exponents: Vec<u32>,
}

impl<R: Ring> Stalk<R> {
    /// The stalk with this matrix M_m, which must be invertible at the point, and these exponents.
    ///
    /// # Errors
    /// If the exponents decrease or are too large, the sizes do not match, or the rings differ.
    pub fn new(point: Point<R>, matrix: DMatrix<Poly<R>>, exponents: Vec<u32>) -> Result<Self> {
        same_ring(point.polynomial().ring(), matrix.ring)?;
        check_rings(matrix.ring, matrix.as_slice())?;
        same_size("the number of exponents", matrix.side()?, exponents.len())?;
        require(
            exponents.is_sorted(),
            "the exponents of a stalk must not decrease",
        )?;
        let stalk = Self {
            point,
            matrix,
            exponents,
        };
        let degree = stalk.point.degree() as u64 * (u64::from(stalk.largest_exponent()) + 1);
        at_most(
            "the degree of a point, times its largest exponent plus one,",
            MODULUS_DEGREE,
            degree,
        )
        .map(|()| stalk)
    }

    /// The point.
    pub fn point(&self) -> &Point<R> {
        &self.point
    }

    /// M_m.
    pub fn matrix(&self) -> &DMatrix<Poly<R>> {
        &self.matrix
    }

    /// The exponents, in increasing order.
    pub fn exponents(&self) -> &[u32] {
        &self.exponents
    }

    pub(super) fn largest_exponent(&self) -> u32 {
        self.exponents.last().copied().unwrap_or(0)
    }

    /// The number of P-adic digits of column j that matter, e_d − e_j.
    pub(super) fn depth(&self, j: usize) -> usize {
        self.exponents
            .get(j)
            .map_or(0, |exponent| (self.largest_exponent() - exponent) as usize)
    }

    /// The end of each run of equal exponents, but the last.
    pub(super) fn block_ends(&self) -> impl Iterator<Item = usize> {
        (1..self.exponents.len()).filter(|&end| self.exponents[end - 1] < self.exponents[end])
    }

    pub(super) fn layers(&self, count: usize) -> Result<Layers<R>> {
        Layers::new(&self.point, &self.matrix, count, self.point.degree())
    }
}
