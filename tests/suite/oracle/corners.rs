//! Matrices of balls as boxes of lifts, and what all the corners of a box share.
//!
//! The numerator of a result's change has degree 1 in each entry, so the corners reach its least
//! valuation. Nothing here uses a formula for a precision.

use dvr::{Ball, DMatrix, Dim, Matrix, Ring};
use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::{Best, Domain, INF, Model, Rows, linear};

impl<R: Ring, D: Domain> Model<R, D> {
    /// A finite expansion with few digits, which often cancels.
    pub fn short(&self, rng: &mut ChaCha8Rng) -> Ball<R> {
        let len = rng.random_range(1..=2.min(self.ring.precision() as usize)) * self.domain.width();
        let digits: Vec<u64> = (0..len)
            .map(|_| rng.random_range(0..self.ring.prime().min(4)))
            .collect();
        self.exact_ball(&digits)
            .shifted([0, 0, 0, 1, 2][rng.random_range(0..5)])
            .unwrap()
    }

    /// The finite expansion with these digits.
    pub fn exact_ball(&self, digits: &[u64]) -> Ball<R> {
        let text = self.ring.with_digits(digits).unwrap().to_string();
        Ball::parse(
            self.ring,
            text.rsplit_once(" + O(").map_or("0", |(digits, _)| digits),
        )
        .unwrap()
    }

    /// An integral matrix with at most `errors` inexact entries. Unless `keeps_exact`, the others
    /// are zeros.
    pub fn small_box(
        &self,
        rows: usize,
        cols: usize,
        errors: usize,
        keeps_exact: bool,
        rng: &mut ChaCha8Rng,
    ) -> DMatrix<Ball<R>> {
        let density = [0.5, 0.8, 1.0][rng.random_range(0..3)];
        let mut matrix = DMatrix::from_fn(self.ring, rows, cols, |i, j| {
            match rng.random_bool(density) {
                _ if !keeps_exact => Ball::exact_zero(self.ring),
                _ if i == j && rng.random() => Ball::exact_one(self.ring),
                true => self.short(rng),
                false => Ball::exact_zero(self.ring),
            }
        });
        for error in 0..errors {
            let place = match !keeps_exact && error < rows.min(cols) {
                true => (error, error),
                false => (rng.random_range(0..rows), rng.random_range(0..cols)),
            };
            let centre = match keeps_exact {
                true => matrix[place].clone(),
                false => self.ring.random(rng).into(),
            };
            matrix[place] = centre.with_precision([0, 1, 1, 2, 2, 3, 4, 6][rng.random_range(0..8)]);
        }
        matrix
    }

    /// The corners of an integral box, its centre first.
    pub fn corners<A: Dim, B: Dim>(&self, matrix: &Matrix<Ball<R>, A, B>) -> Vec<Rows<D::X>> {
        let centre = matrix
            .rows()
            .map(|row| row.iter().map(|ball| self.centre(ball).top).collect());
        let mut corners: Vec<Rows<D::X>> = vec![centre.collect()];
        for (index, ball) in matrix.iter().enumerate() {
            let Some(precision) = ball.precision() else {
                continue;
            };
            let step = self.domain.shift(&self.domain.int(1), precision);
            for mut corner in corners.clone() {
                let entry = &mut corner[index / matrix.ncols()][index % matrix.ncols()];
                *entry = self.domain.add(entry, &step);
                corners.push(corner);
            }
        }
        corners
    }

    /// A random lift of an integral box.
    pub fn lift_of_box<A: Dim, B: Dim>(
        &self,
        matrix: &Matrix<Ball<R>, A, B>,
        rng: &mut ChaCha8Rng,
    ) -> Rows<D::X> {
        let mut entry = |ball: &Ball<R>| {
            let noise = ball
                .precision()
                .map_or(self.domain.int(0), |precision| self.noise(precision, rng));
            self.domain.add(&self.centre(ball).top, &noise)
        };
        matrix
            .rows()
            .map(|row| row.iter().map(&mut entry).collect())
            .collect()
    }

    pub fn valuation_of(&self, value: &Best<D::X>) -> i64 {
        match value.top == self.domain.int(0) {
            true => INF,
            false => self.domain.val(&value.top) - self.domain.val(&value.bottom),
        }
    }

    /// The first of some results, with the precision to which all the others agree with it.
    pub fn shared(&self, mut results: impl Iterator<Item = Rows<Best<D::X>>>) -> Rows<Best<D::X>> {
        let domain = &self.domain;
        let mut first = results.next().unwrap();
        first
            .iter_mut()
            .flatten()
            .for_each(|value| value.precision = INF);
        for result in results {
            for (value, other) in first.iter_mut().flatten().zip(result.iter().flatten()) {
                let top = domain.sub(
                    &domain.mul(&value.top, &other.bottom),
                    &domain.mul(&other.top, &value.bottom),
                );
                let change = Best {
                    top,
                    bottom: domain.mul(&value.bottom, &other.bottom),
                    precision: INF,
                };
                value.precision = value.precision.min(self.valuation_of(&change));
            }
        }
        first
    }

    /// The leading minor of this size, as the corners share it.
    pub fn shared_minor(&self, corners: &[Rows<D::X>], size: usize) -> Best<D::X> {
        let minor = |corner: &Rows<D::X>| {
            let leading = corner[..size]
                .iter()
                .map(|row| row[..size].to_vec())
                .collect();
            vec![vec![linear::smith(&self.domain, &leading, INF).1]]
        };
        self.shared(corners.iter().map(minor)).remove(0).remove(0)
    }

    /// A minor vanishes for some lift exactly when it moves by as much as its size.
    pub fn is_never_singular(&self, corners: &[Rows<D::X>], size: usize) -> bool {
        let minor = self.shared_minor(corners, size);
        self.valuation_of(&minor) < minor.precision
    }
}
