//! Solving with the block of the pivots, and what that leaves of the other rows.

use core::ops::Range;

use super::solve::try_solve;
use crate::error::Result;
use crate::factor::precision::Pivots;
use crate::field::Ball;
use crate::matrix::Balls;
use crate::matrix::{Dim, Matrix};
use crate::ring::Ring;

impl<Rows: Dim, Cols: Dim> Pivots<Rows, Cols> {
    /// The rows below the block. A tall matrix is taken in parts, so that no system is much larger
    /// than the block.
    pub fn parts_below(&self) -> impl Iterator<Item = Range<usize>> + use<Rows, Cols> {
        let rows = self.rows.as_slice().len();
        let len = if Rows::FIXED {
            rows.max(1)
        } else {
            self.count.max(16)
        };
        (self.count..rows)
            .step_by(len)
            .map(move |first| first..rows.min(first + len))
    }

    /// For P·M·Q = \[A B; C D\] with only some rows of C, the solution of \[A 0; C 1\]·X = \[Y;
    /// Z\]: A⁻¹·Y above Z − C·A⁻¹·Y. `rhs` gives Y and Z by the rows of M, and `None` for a zero.
    /// Static sizes are padded with an identity. It lends `read` the solution, if the digits give one.
    #[inline(never)]
    pub fn solve<'a, R: Ring, Width: Dim, T>(
        &self,
        matrix: &Balls<R, Rows, Cols>,
        below: Range<usize>,
        width: Width,
        rhs: impl Fn(usize, usize) -> Option<&'a Ball<R>>,
        read: impl FnOnce(&mut Balls<R, Rows, Width>) -> T,
    ) -> Result<Option<T>> {
        let ring = matrix.ring;
        let count = self.count;
        let height = Rows::from_size(count + below.len()).unwrap_or(matrix.rows);
        let row = |i: usize| {
            let position = (0..count).chain(below.clone()).nth(i)?;
            Some(self.rows.as_slice()[position])
        };
        let left = Matrix::build(ring, height, height, |i, j| match row(i) {
            Some(row) if j < count => matrix[(row, self.cols.as_slice()[j])].clone(),
            _ if i == j => Ball::exact_one(ring),
            _ => Ball::exact_zero(ring),
        });
        let right = Matrix::build(ring, height, width, |i, k| {
            let entry = row(i).and_then(|row| rhs(row, k));
            entry.map_or(Ball::exact_zero(ring), Ball::clone)
        });
        let mut solution = Matrix::zeros(ring, height, width);
        Ok(try_solve(&left, &right, &mut solution)?.then(|| read(&mut solution)))
    }

    /// Lends `read` −A⁻¹·B above the Schur complement D − C·A⁻¹·B, padded with columns of zeros if it
    /// is static. Returns whether the digits give them.
    pub fn reduce<R: Ring>(
        &self,
        matrix: &Balls<R, Rows, Cols>,
        below: Range<usize>,
        read: impl FnOnce(&Balls<R, Rows, Cols>),
    ) -> Result<bool> {
        let free = &self.cols.as_slice()[self.count..];
        let width = Cols::from_size(free.len()).unwrap_or(matrix.cols);
        let rhs = |i: usize, k: usize| Some(&matrix[(i, *free.get(k)?)]);
        let outcome = self.solve(matrix, below, width, rhs, |solution| {
            let top = &mut solution.as_mut_slice()[..self.count * width.size()];
            top.iter_mut().for_each(|entry| *entry = entry.negated());
            read(solution);
        });
        Ok(outcome?.is_some())
    }
}
