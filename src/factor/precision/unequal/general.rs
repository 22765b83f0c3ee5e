//! Systems of any shape and rank, from a block of pivots.

use core::ops::Range;

use super::rank::{Decided, lowered_rank};
use crate::error::{Error, Result};
use crate::factor::flat::Rank;
use crate::factor::precision::Pivots;
use crate::field::Ball;
use crate::matrix::{Balls, Dim, Matrix};
use crate::ring::Ring;

/// Writes the rows of the pivots in `particular`, and tells whether the other equations hold exactly.
/// The matrix and `rhs` are left as scratch.
#[inline(never)]
pub fn solve_on_pivots<R: Ring, Rows: Dim, Cols: Dim, Width: Dim>(
    matrix: &mut Balls<R, Rows, Cols>,
    rhs: &mut Balls<R, Rows, Width>,
    pivots: &Pivots<Rows, Cols>,
    rank: Rank,
    particular: &mut Balls<R, Cols, Width>,
) -> Result<bool> {
    let mut system = System {
        matrix,
        rhs,
        pivots: pivots.clone(),
    };
    let residuals = system.residuals()?;
    if residuals.rank > 0 {
        return Err(system.refusal(residuals, rank));
    }
    system.solve(0..0, |solution| {
        for (row, &i) in solution.rows().zip(&pivots.cols.as_slice()[..pivots.count]) {
            particular.block_mut().row(i).clone_from_slice(row);
        }
    })?;
    Ok(residuals.are_exact_zeros)
}

/// How often equations are dropped in search of unsolvable ones of certain rank. Each time costs d³.
const MOST_DROPS: usize = 4;

/// M·X = `rhs`, with a block of M that is invertible in every lift.
struct System<'a, R: Ring, Rows: Dim, Cols: Dim, Width: Dim> {
    matrix: &'a mut Matrix<Ball<R>, Rows, Cols>,
    rhs: &'a mut Matrix<Ball<R>, Rows, Width>,
    pivots: Pivots<Rows, Cols>,
}

/// What the block's solution leaves of the other equations.
#[derive(Clone, Copy)]
struct Residuals {
    /// The least rank of the residuals in any lift. The rank of (M, rhs) exceeds the block's by theirs.
    rank: usize,
    are_exact_zeros: bool,
}

impl<R: Ring, Rows: Dim, Cols: Dim, Width: Dim> System<'_, R, Rows, Cols, Width> {
    /// Lends `read` the block's solution, above the residuals of some equations.
    fn solve<T>(
        &self,
        below: Range<usize>,
        read: impl FnOnce(&mut Matrix<Ball<R>, Rows, Width>) -> T,
    ) -> Result<T> {
        let rhs = |i, k| self.rhs.get(i, k);
        let solution = self
            .pivots
            .solve(self.matrix, below, self.rhs.cols, rhs, read)?;
        solution.ok_or(Error::Undecided {
            reason: "the ring has too few digits to solve with the pivots",
        })
    }

    #[inline(never)]
    fn residuals(&self) -> Result<Residuals> {
        let mut found = Residuals {
            rank: 0,
            are_exact_zeros: true,
        };
        for below in self.pivots.parts_below() {
            let outcome = self.solve(below, |part| {
                let solution = self.pivots.count * part.ncols();
                part.as_mut_slice()[..solution].fill(Ball::exact_zero(self.rhs.ring));
                found.are_exact_zeros &= part.iter().all(Ball::is_exact_zero);
                if !part.iter().all(Ball::contains_zero) {
                    found.rank = found.rank.max(lowered_rank(part).unwrap_or(0)).max(1);
                }
            });
            // Equations that are known to fail settle more than a part that cannot be solved.
            if found.rank == 0 {
                outcome?;
            }
        }
        Ok(found)
    }

    /// The error for residuals that are not zero.
    fn refusal(&mut self, residuals: Residuals, rank: Rank) -> Error {
        match self.is_unsolvable(residuals, rank) {
            Ok(true) => Error::Domain {
                reason: "the system has no solution",
            },
            _ => Error::Undecided {
                reason: "the system has no solution, unless the rank is larger than the known digits show",
            },
        }
    }

    /// Whether some of the equations have, in every lift, a larger rank with their right-hand sides
    /// than without. It drops the others.
    #[inline(never)]
    fn is_unsolvable(&mut self, mut residuals: Residuals, mut rank: Rank) -> Result<bool> {
        let mut drops = 0;
        while self.pivots.count + residuals.rank <= rank.at_most() {
            // An entry in a column with no pivot may raise the rank, above all if it is inexact.
            let has_dropped = residuals.rank > 0
                && drops < MOST_DROPS
                && (self.drop_equations(|entry| !entry.is_exact())
                    || self.drop_equations(|entry| !entry.is_exact_zero()));
            if !has_dropped {
                return Ok(false);
            }
            drops += 1;
            let decided = Decided::new(self.matrix)?;
            rank = decided.rank();
            self.pivots = decided.pivots().clone();
            residuals = self.residuals()?;
        }
        Ok(true)
    }

    /// Puts 0 = 0 for each equation that has such an entry in a column with no pivot, and tells
    /// whether there was one.
    fn drop_equations(&mut self, is_such: impl Fn(&Ball<R>) -> bool) -> bool {
        let zero = Ball::exact_zero(self.rhs.ring);
        let free = &self.pivots.cols.as_slice()[self.pivots.count..];
        let mut has_dropped = false;
        for i in 0..self.matrix.nrows() {
            if free.iter().any(|&j| is_such(&self.matrix[(i, j)])) {
                self.matrix.block_mut().row(i).fill(zero.clone());
                self.rhs.block_mut().row(i).fill(zero.clone());
                has_dropped = true;
            }
        }
        has_dropped
    }
}
