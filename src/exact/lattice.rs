//! The Hermite form of an exact matrix of any rank.

use core::ops::Range;
use std::vec::Vec;

use super::source::{Source, Try};
use super::zeros::Bound;
use super::{Answer, ExactMatrix};
use crate::error::{Error, Result};
use crate::factor::Hermite;
use crate::factor::lifted::in_ring;
use crate::field::Ball;
use crate::matrix::{AnyBalls, Dyn, Matrix};
use crate::ring::{AnyRing, Ring};

fn rows_of(matrix: &AnyBalls, rows: &[usize]) -> AnyBalls {
    Matrix::build(matrix.ring, rows.len(), matrix.ncols(), |i, j| {
        matrix[(rows[i], j)].clone()
    })
}

impl Source {
    /// The rows that are independent of those before them.
    fn pivot_rows(&self, matrix: &AnyBalls) -> Result<Vec<usize>> {
        let rank_above = |end: usize| {
            let rank = self.rank_of(&rows_of(matrix, &(0..end).collect::<Vec<_>>()))?;
            rank.exact().ok_or(Error::Singular {
                rank: rank.at_least(),
                size: end,
            })
        };
        let mut pivots = Vec::new();
        // Ranges of rows, each with the rank of the matrix down to its end. The first is on top.
        let mut pending: Vec<(Range<usize>, usize)> =
            std::vec![(0..self.rows, rank_above(self.rows)?)];
        while let Some((rows, rank)) = pending.pop() {
            if rank - pivots.len() == rows.len() {
                pivots.extend(rows);
            } else if rank > pivots.len() {
                let middle = rows.start.midpoint(rows.end);
                pending.push((middle..rows.end, rank));
                pending.push((rows.start..middle, rank_above(middle)?));
            }
        }
        Ok(pivots)
    }
}

impl ExactMatrix {
    /// See [`Matrix::hermite`]. The rank may be any: column k then has its pivot in the k-th row that is
    /// independent of those above it, and the columns past the rank are zero.
    ///
    /// ```
    /// # use dvr::{ZpRing, exact::ExactMatrix};
    /// let m = ExactMatrix::from_integers(ZpRing::<5, 4>::new(), 3, 2, &[5, 10, 2, 4, 1, 2])?;
    /// let form = m.hermite()?;
    /// assert!(form.h().iter().map(|x| x.to_string()).eq(["5", "0", "2", "0", "1", "0"]));
    /// # Ok::<(), dvr::Error>(())
    /// ```
    pub fn hermite(&self) -> Result<Answer<Hermite<AnyRing, Dyn, Dyn>>> {
        let source = &self.source;
        let home = self.ring();
        source.search(|rung| {
            let matrix = source.at(rung)?;
            let pivots = source.pivot_rows(&matrix)?;
            let independent = rows_of(&matrix, &pivots);
            let form = independent.hermite()?;
            let h = match pivots.len() == source.rows {
                true => form.h().clone(),
                false => with_dependent_rows(&matrix, &pivots, form.h())?,
            };
            // A pivot row's entries have three times the size of a minor, and a combination adds two. Their
            // digits make no fractions in a ramified ring.
            let size = if home.ramification_index() == 1 {
                5.0 * source.minors()
            } else {
                f64::INFINITY
            };
            let h = Bound::of_fraction(size).narrow_all(&h, home)?;
            // The other rows may be combinations with poles, which cost W digits.
            let has_all_of_w = pivots.len() == source.rows || {
                let product = matrix.checked_mul(&form.w().to_exact()?)?;
                let precision = self.to_balls()?.frame()?.precision();
                product
                    .to_ring(home)?
                    .with_precision(precision)
                    .overlaps(&h)
            };
            Ok(Try {
                is_complete: source.digits.suffice(&h) && has_all_of_w,
                value: Hermite::new(h, in_ring(form.w(), home)),
            })
        })
    }
}

/// Each row of the matrix is a combination of the independent ones above it, and so is its row of the form.
fn with_dependent_rows(matrix: &AnyBalls, pivots: &[usize], form: &AnyBalls) -> Result<AnyBalls> {
    let ring = matrix.ring;
    let independent = rows_of(matrix, pivots).transpose();
    let combinations = independent.solutions(&matrix.transpose())?;
    let combinations = combinations.particular();
    let weights = Matrix::build(ring, matrix.nrows(), pivots.len(), |i, k| {
        match (pivots[k] < i, pivots.contains(&i)) {
            (true, false) => combinations[(k, i)].clone(),
            _ => Ball::integer(ring, u8::from(pivots[k] == i)),
        }
    });
    weights.checked_mul(form)
}
