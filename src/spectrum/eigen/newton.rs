//! Newton's method for one eigenvalue and its right vector, on balls.

use std::vec::Vec;

use crate::error::Result;
use crate::field::{Ball, INFINITY};
use crate::matrix::{DMatrix, Matrix};
use crate::ring::Ring;

/// A start is right to many digits, and each step doubles them.
const STEPS: usize = 6;
/// The radii to try. Each is the one that the try before calls for.
const RADII: usize = 3;

/// An eigenvalue, and a right eigenvector whose entry `anchor` is 1.
pub(super) struct Solution<R: Ring> {
    pub value: Ball<R>,
    pub vector: DMatrix<Ball<R>>,
    anchor: usize,
}

/// M − λ.
pub(super) fn minus_scalar<R: Ring>(
    matrix: &DMatrix<Ball<R>>,
    value: &Ball<R>,
) -> Result<DMatrix<Ball<R>>> {
    let mut difference = matrix.clone();
    for i in 0..matrix.nrows() {
        difference[(i, i)] = difference[(i, i)].checked_sub(value)?;
    }
    Ok(difference)
}

/// The multiple of a vector whose entry `anchor` is an exact 1, as a column.
pub(super) fn anchored<R: Ring>(vector: &[Ball<R>], anchor: usize) -> Result<DMatrix<Ball<R>>> {
    let ring = vector[anchor].ring();
    Matrix::try_build(ring, vector.len(), 1, |i, _| match i == anchor {
        true => Ok(Ball::exact_one(ring)),
        false => vector[i].checked_div(&vector[anchor]),
    })
}

/// A column of the identity.
fn unit_column<R: Ring>(ring: R, len: usize, place: usize) -> DMatrix<Ball<R>> {
    Matrix::build(ring, len, 1, |i, _| {
        Ball::integer(ring, u8::from(i == place))
    })
}

/// Nearly an eigenvector of an exact lift, for a value close to a simple eigenvalue. A random
/// `border`, as a last row and column, makes M − λ invertible.
pub(super) fn rough_vector<R: Ring>(
    lift: &DMatrix<Ball<R>>,
    value: &Ball<R>,
    border: &[Ball<R>],
) -> Result<Vec<Ball<R>>> {
    let ring = lift.ring;
    let d = lift.nrows();
    let shifted = minus_scalar(lift, value)?;
    let bordered = Matrix::try_build(ring, d + 1, d + 1, |i, j| match (i < d, j < d) {
        (true, true) => shifted[(i, j)].centre(),
        (true, false) => Ok(border[i].clone()),
        (false, true) => Ok(border[d + j].clone()),
        (false, false) => Ok(Ball::exact_zero(ring)),
    })?;
    let solution = bordered.solve(&unit_column(ring, d + 1, d))?;
    Ok(solution.as_slice()[..d].to_vec())
}

impl<R: Ring> Solution<R> {
    /// An exact start.
    pub fn new(value: Ball<R>, vector: &[Ball<R>], anchor: usize) -> Result<Self> {
        let vector = anchored(vector, anchor)?.try_map(value.ring(), Ball::centre)?;
        Ok(Self {
            value,
            vector,
            anchor,
        })
    }

    /// Balls that hold a solution for every lift of the matrix, if Hensel's lemma shows one near
    /// this exact start. Its eigenvalue is simple, and the only one in its ball.
    pub fn certified(mut self, matrix: &DMatrix<Ball<R>>) -> Result<Option<Self>> {
        let mut step = self.step(matrix, &self.jacobian(matrix, INFINITY)?)?;
        for _ in 0..STEPS {
            if step.iter().all(Ball::contains_zero) {
                break;
            }
            self = self.moved(&step)?;
            self.value = self.value.centre()?;
            self.vector = self.vector.try_map(matrix.ring, Ball::centre)?;
            step = self.step(matrix, &self.jacobian(matrix, INFINITY)?)?;
        }
        for _ in 0..RADII {
            let radius = step[(self.anchor, 0)].least_valuation();
            let jacobian = self.jacobian(matrix, radius)?;
            step = self.step(matrix, &jacobian)?;
            if step[(self.anchor, 0)].least_valuation() >= radius {
                return self
                    .contracts(&jacobian, &step)?
                    .then(|| self.moved(&step))
                    .transpose();
            }
        }
        Ok(None)
    }

    /// M − λ − O(π^radius), with −w in the anchor's column: that unknown is the change of λ. With
    /// that change in place of the O-term, the step is exact.
    fn jacobian(&self, matrix: &DMatrix<Ball<R>>, radius: i64) -> Result<DMatrix<Ball<R>>> {
        let mut jacobian = match radius {
            INFINITY => minus_scalar(matrix, &self.value)?,
            _ => minus_scalar(matrix, &self.value.with_precision(radius))?,
        };
        for i in 0..matrix.nrows() {
            jacobian[(i, self.anchor)] = self.vector[(i, 0)].negated();
        }
        Ok(jacobian)
    }

    /// The change to subtract.
    fn step(
        &self,
        matrix: &DMatrix<Ball<R>>,
        jacobian: &DMatrix<Ball<R>>,
    ) -> Result<DMatrix<Ball<R>>> {
        jacobian.solve(&minus_scalar(matrix, &self.value)?.checked_mul(&self.vector)?)
    }

    /// Whether the change of λ that a step gives depends less than fully on the one it assumes.
    fn contracts(&self, jacobian: &DMatrix<Ball<R>>, step: &DMatrix<Ball<R>>) -> Result<bool> {
        let d = jacobian.nrows();
        let row = jacobian
            .transpose()
            .solve(&unit_column(jacobian.ring, d, self.anchor))?;
        Ok((0..d)
            .filter(|&j| j != self.anchor)
            .all(|j| row[(j, 0)].least_valuation() + step[(j, 0)].least_valuation() > 0))
    }

    fn moved(&self, step: &DMatrix<Ball<R>>) -> Result<Self> {
        let mut vector = self.vector.checked_sub(step)?;
        vector[(self.anchor, 0)] = Ball::exact_one(step.ring);
        Ok(Self {
            value: self.value.checked_sub(&step[(self.anchor, 0)])?,
            vector,
            anchor: self.anchor,
        })
    }
}
