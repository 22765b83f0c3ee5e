//! Gauss's elimination in interval arithmetic, with full pivoting or with none. It is not tight, but
//! each entry keeps its own significant digits, so it needs no working digits.

use super::Pivots;
use crate::error::Result;
use crate::factor::flat::Permutation;
use crate::field::{Ball, INFINITY};
use crate::kernel::BlockMut;
#[cfg(feature = "std")]
use crate::matrix::{AnyBalls, in_storage};
use crate::matrix::{Balls, Dim, Matrix};
use crate::ring::Ring;

/// Eliminates with the diagonal entry j in interval arithmetic, and leaves the multipliers below
/// it.
fn gauss_step<R: Ring>(mut work: BlockMut<'_, Ball<R>>, j: usize) -> Result<()> {
    work.row(j)[j..]
        .iter_mut()
        .for_each(|entry| *entry = entry.normalized());
    let inverse = work.row(j)[j].inverse()?;
    for i in j + 1..work.rows {
        let (row, pivot_row) = work.two_rows(i, j);
        row[j] = row[j].checked_mul(&inverse)?;
        for k in j + 1..row.len() {
            row[k] = row[k].checked_sub(&row[j].checked_mul(&pivot_row[k])?)?;
        }
    }
    Ok(())
}

/// Eliminates in place with no pivoting, and leaves L below the diagonal. It stops at the first pivot,
/// other than the last, with no known non-zero digit, and returns its position.
pub fn along_diagonal<R: Ring, D: Dim>(matrix: &mut Balls<R, D, D>) -> Result<Option<usize>> {
    fn eliminate<R: Ring, D: Dim>(matrix: &mut Balls<R, D, D>) -> Result<Option<usize>> {
        for j in 0..matrix.nrows().saturating_sub(1) {
            if matrix[(j, j)].contains_zero() {
                return Ok(Some(j));
            }
            gauss_step(matrix.block_mut(), j)?;
        }
        Ok(None)
    }
    #[cfg(feature = "std")]
    if const { !D::FIXED } {
        fn compiled(matrix: &mut AnyBalls) -> Result<Option<usize>> {
            in_storage!(matrix.ring.storage(), |ring| {
                let mut work = matrix.in_storage(ring, matrix.rows, matrix.cols);
                let stuck = eliminate(&mut work)?;
                *matrix = work.in_storage(matrix.ring, matrix.rows, matrix.cols);
                Ok(stuck)
            })
        }
        let mut work = matrix.on_heap(matrix.ring.to_any()).into_owned();
        let stuck = compiled(&mut work)?;
        *matrix = work.in_storage(matrix.ring, matrix.rows, matrix.cols);
        return Ok(stuck);
    }
    eliminate(matrix)
}

/// P·M·Q, with its first `count` pivots eliminated: L is below them, U on and above, and the Schur
/// complement is the rest.
pub struct Intervals<R: Ring, Rows: Dim, Cols: Dim> {
    pub work: Balls<R, Rows, Cols>,
    pub pivots: Pivots<Rows, Cols>,
}

/// The first entry of the Schur complement with the least known valuation.
pub struct Candidate {
    row: usize,
    col: usize,
    pub valuation: i64,
}

impl<R: Ring, Rows: Dim, Cols: Dim> Intervals<R, Rows, Cols> {
    pub fn new(matrix: &Balls<R, Rows, Cols>) -> Self {
        let pivots = Pivots {
            rows: Permutation::identity(matrix.rows),
            cols: Permutation::identity(matrix.cols),
            count: 0,
        };
        Self {
            work: matrix.clone(),
            pivots,
        }
    }

    /// Eliminates until no entry has a known non-zero digit.
    #[inline(never)]
    pub fn completed(matrix: &Balls<R, Rows, Cols>) -> Result<Self> {
        let mut intervals = Self::new(matrix);
        while let Some(candidate) = intervals.candidate() {
            intervals.eliminate(&candidate)?;
        }
        Ok(intervals)
    }

    /// The rows of the Schur complement.
    fn rest(&self) -> impl Iterator<Item = &[Ball<R>]> {
        self.work
            .rows()
            .skip(self.pivots.count)
            .map(|row| &row[self.pivots.count..])
    }

    /// No lift has a larger rank, as the other rows of the Schur complement are exact zeros.
    pub fn most_rank(&self) -> usize {
        self.pivots.count
            + self
                .rest()
                .filter(|row| !row.iter().all(Ball::is_exact_zero))
                .count()
    }

    /// The least valuation that an entry of the Schur complement can have.
    pub fn floor(&self) -> i64 {
        self.rest()
            .flatten()
            .map(Ball::least_valuation)
            .fold(INFINITY, i64::min)
    }

    pub fn candidate(&self) -> Option<Candidate> {
        let first = self.pivots.count;
        let known = (first..).zip(self.rest()).flat_map(|(row, entries)| {
            (first..).zip(entries).filter_map(move |(col, entry)| {
                Some(Candidate {
                    row,
                    col,
                    valuation: entry.valuation()?,
                })
            })
        });
        known.min_by_key(|candidate| candidate.valuation)
    }

    pub fn eliminate(&mut self, candidate: &Candidate) -> Result<()> {
        let step = self.pivots.count;
        self.pivots.rows.swap(step, candidate.row);
        self.pivots.cols.swap(step, candidate.col);
        self.pivots.count += 1;
        let mut work = self.work.block_mut();
        work.swap_rows(step, candidate.row);
        work.swap_cols(step, candidate.col);
        gauss_step(work, step)
    }
}

impl<R: Ring, D: Dim> Intervals<R, D, D> {
    /// The product of the pivots, and of a bound for each row that has none.
    pub fn det(&self) -> Result<Ball<R>> {
        let ring = self.work.ring;
        let mut det = Ball::exact_one(ring);
        for step in 0..self.pivots.count {
            det = det.checked_mul(&self.work[(step, step)])?;
        }
        for row in self.rest() {
            let size = match row.iter().filter_map(Ball::precision).min() {
                Some(precision) => Ball::big_o(ring, precision)?,
                None => Ball::exact_zero(ring),
            };
            det = det.checked_mul(&size)?;
        }
        Ok(if self.pivots.rows.is_odd() == self.pivots.cols.is_odd() {
            det
        } else {
            det.negated()
        })
    }

    /// M⁻¹·rhs, if every row has a pivot.
    #[inline(never)]
    pub fn solve<Cols: Dim>(&self, rhs: &Balls<R, D, Cols>) -> Result<Option<Balls<R, D, Cols>>> {
        let d = self.work.nrows();
        if self.pivots.count < d {
            return Ok(None);
        }
        let order = self.pivots.rows.as_slice();
        let mut x = Matrix::build(rhs.ring, rhs.rows, rhs.cols, |i, k| {
            rhs[(order[i], k)].clone()
        });
        let residual =
            |x: &Balls<R, D, Cols>, i: usize, k: usize, mut known: core::ops::Range<usize>| {
                known.try_fold(x[(i, k)].clone(), |rest, j| {
                    rest.checked_sub(&self.work[(i, j)].checked_mul(&x[(j, k)])?)
                })
            };
        for k in 0..rhs.ncols() {
            for i in 0..d {
                x[(i, k)] = residual(&x, i, k, 0..i)?;
            }
            for i in (0..d).rev() {
                x[(i, k)] = residual(&x, i, k, i + 1..d)?.checked_div(&self.work[(i, i)])?;
            }
        }
        let positions = self.pivots.cols.inverse();
        Ok(Some(Matrix::build(rhs.ring, rhs.rows, rhs.cols, |i, k| {
            x[(positions.as_slice()[i], k)].clone()
        })))
    }
}
