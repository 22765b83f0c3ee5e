//! A matrix of balls, scaled so that its lifts are integral.

use core::cell::OnceCell;

use super::super::factors::precisions::Precisions;
use super::super::slopes::sharp_charpoly;
use crate::error::Result;
use crate::matrix::AnyBalls;
use crate::poly::Poly;
use crate::ring::{AnyRing, Ring};

/// It is square, and not empty.
pub struct Input<'a> {
    pub matrix: &'a AnyBalls,
    /// The power of π that it is divided by.
    pub shift: i64,
    pub precisions: Precisions,
    sharp: OnceCell<Result<Poly<AnyRing>>>,
}

impl<'a> Input<'a> {
    pub fn new(matrix: &'a AnyBalls) -> Result<Self> {
        let shift = i64::from(matrix.frame()?.shift);
        Ok(Self {
            precisions: Precisions::of(matrix.ring, matrix.iter().map(|entry| (entry, shift))),
            sharp: OnceCell::new(),
            matrix,
            shift,
        })
    }

    /// Whether all entries have one precision.
    pub fn is_uniform(&self) -> bool {
        let weights = &self.precisions.weights;
        !self.precisions.has_exact && weights.iter().all(|&weight| weight == weights[0])
    }

    /// The characteristic polynomial, with Rouché's bound.
    pub fn charpoly(&self) -> Result<&Poly<AnyRing>> {
        let find =
            || Ok(sharp_charpoly(self.matrix, self.matrix.ring.precision(), |_| false)?.poly);
        self.sharp.get_or_init(find).as_ref().map_err(Clone::clone)
    }
}
