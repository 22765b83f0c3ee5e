//! One choice among the conjugates of a matrix by diagonal powers of π. All of them give the same.

use std::vec::Vec;

use super::super::cycle::least_cycle_mean;
use super::super::paths::{NEVER, Weight, exponent, relax};
use super::super::pattern::without_idle_entries;
use super::super::weights::Weights;
use crate::error::Result;
use crate::matrix::{AnyBalls, Matrix};

/// The conjugate with one precision, if there is one. Otherwise its least valuation is the greatest
/// that any conjugate has, and the entries that are on no cycle are exact zeros.
pub fn chosen_conjugate(matrix: &AnyBalls) -> Result<AnyBalls> {
    let matrix = without_idle_entries(matrix);
    let powers = equalizing(&matrix).unwrap_or_else(|| distances(&matrix));
    Matrix::try_build(matrix.ring, matrix.rows, matrix.cols, |i, j| {
        matrix[(i, j)].shifted(powers[i] - powers[j])
    })
}

fn equalizing(matrix: &AnyBalls) -> Option<Vec<i64>> {
    let d = matrix.nrows();
    let common = matrix[(0, 0)].precision()?;
    let power = |i| Some(common - matrix[(i, 0)].precision()?);
    let powers = (0..d).map(power).collect::<Option<Vec<_>>>()?;
    let fits =
        |i: usize, j: usize| matrix[(i, j)].precision() == Some(common - powers[i] + powers[j]);
    (0..d).all(|i| (0..d).all(|j| fits(i, j))).then_some(powers)
}

/// The shortest walks from the first index of each block. An entry weighs its valuation, less the mean
/// of the lightest cycle.
fn distances(matrix: &AnyBalls) -> Vec<i64> {
    let d = matrix.nrows();
    let valuations = Weights::least_valuations(matrix);
    let valuations = valuations.block();
    let level = least_cycle_mean(valuations).map_or(0, |mean| mean.floor().to_integer());
    let mut distances = std::vec![NEVER; d];
    while let Some(first) = distances.iter().position(|&distance| distance == NEVER) {
        distances[first] = 0.0;
        let mut before = Vec::new();
        while before != distances {
            before.clone_from(&distances);
            for i in 0..d {
                let offset = distances[i] - level as Weight;
                relax(&mut distances, offset, valuations.row(i));
            }
        }
    }
    distances.into_iter().map(exponent).collect()
}
