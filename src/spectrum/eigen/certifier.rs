//! One eigenpair at a time, by some ten linear systems. It serves any precisions.

use std::vec::Vec;

use rand::rngs::Xoshiro256PlusPlus;
use rand_core::SeedableRng;

use super::newton::{Solution, anchored, minus_scalar, rough_vector};
use super::{Found, anchors};
use crate::error::{Error, Result};
use crate::field::{Ball, INFINITY};
use crate::matrix::{AnyBalls, Matrix};
use crate::ring::{AnyRing, Ring};

/// Newton's method for the eigenpairs of one matrix.
pub struct Certifier {
    matrix: AnyBalls,
    lift: AnyBalls,
    border: Vec<Ball<AnyRing>>,
}

/// A refusal on the way means a singular system, and so digits that do not decide. A limit does not.
fn if_decided<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(limit @ Error::Limit { .. }) => Err(limit),
        other => Ok(other.ok()),
    }
}

impl Certifier {
    /// The matrix and its exact lift are over the ring that the results will have.
    pub fn new(matrix: AnyBalls, lift: AnyBalls) -> Result<Self> {
        let ring = lift.ring;
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let border = (0..2 * lift.nrows()).map(|_| Ball::exact(ring, ring.random(&mut rng).raw, 0));
        Ok(Self {
            border: border.collect::<Result<_>>()?,
            matrix,
            lift,
        })
    }

    /// The eigenvalue near an exact start that is close to one of the lift, if either side shows it.
    pub fn certified(&self, start: &Ball<AnyRing>) -> Result<Option<Found>> {
        let right = if_decided(rough_vector(&self.lift, start, &self.border))?;
        let left = if_decided(rough_vector(&self.lift.transpose(), start, &self.border))?;
        let (Some(right), Some(left)) = (right, left) else {
            return Ok(None);
        };
        let sides = [
            solution(&self.matrix, start, &right, &left)?,
            solution(&self.matrix.transpose(), start, &left, &right)?,
        ];
        let values = sides.iter().flatten().map(|solution| &solution.value);
        let Some(value) = values.max_by_key(|value| value.bound()).cloned() else {
            return Ok(None);
        };
        // Balls that overlap are nested, and each holds one eigenvalue.
        let vectors =
            sides.map(|side| Some(side.filter(|side| side.value.overlaps(&value))?.vector));
        Ok(Some(Found { value, vectors }))
    }
}

/// `dual` is the eigenvector on the other side.
fn solution(
    matrix: &AnyBalls,
    start: &Ball<AnyRing>,
    vector: &[Ball<AnyRing>],
    dual: &[Ball<AnyRing>],
) -> Result<Option<Solution<AnyRing>>> {
    let valuations = |line: &[Ball<AnyRing>]| -> Vec<i64> {
        line.iter()
            .map(|entry| entry.valuation().unwrap_or(INFINITY))
            .collect()
    };
    let anchors = anchors(&valuations(vector), &valuations(dual));
    let certified = |anchor| {
        let start = Solution::new(start.clone(), vector, anchor);
        if_decided(start.and_then(|start| start.certified(matrix))).map(Option::flatten)
    };
    let safe = certified(anchors.safest)?;
    if anchors.largest == anchors.safest {
        return Ok(safe);
    }
    Ok(match (safe, certified(anchors.largest)?) {
        (Some(safe), Some(mut expected)) if safe.value.overlaps(&expected.value) => {
            expected.value.improve(safe.value);
            Some(expected)
        }
        (safe, expected) => safe.or(expected),
    })
}

/// A column that holds an eigenvector of every lift, for a ball that holds an eigenvalue.
pub fn kernel_vector(matrix: &AnyBalls, value: &Ball<AnyRing>) -> Result<AnyBalls> {
    let ring = matrix.ring;
    let kernel = minus_scalar(matrix, value)?.kernel()?;
    let basis = kernel.basis().to_dynamic();
    let known = basis.iter().filter_map(Ball::valuation).min();
    let anchor = basis.iter().position(|entry| entry.valuation() == known);
    match anchor.filter(|_| basis.ncols() == 1) {
        Some(anchor) => anchored(basis.as_slice(), anchor),
        None => Matrix::try_build(ring, matrix.nrows(), 1, |_, _| Ball::big_o(ring, 0)),
    }
}
