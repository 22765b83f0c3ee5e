//! Linear systems of any shape and rank.

use core::ops::Range;

use super::unequal::{Decided, Pivots, lowered_rank};
use super::{Kernel, Rank, debug_by};
use crate::dim::frames::{apart, borrowed};
use crate::error::{Error, Result, same_ring, same_size};
use crate::field::Ball;
use crate::matrix::entry::check_rings;
use crate::matrix::{Dim, Matrix, Scalar};
use crate::ring::Ring;

/// The result of [`Matrix::solutions`]: one solution, to which any vector of the kernel may be
/// added.
#[derive(Clone)]
pub struct Solutions<R: Ring, Cols: Dim, Width: Dim> {
    particular: Matrix<Ball<R>, Cols, Width>,
    kernel: Kernel<R, Cols>,
    is_solvable: bool,
}

impl<R: Ring, Cols: Dim, Width: Dim> Solutions<R, Cols, Width> {
    /// It contains a solution of each lift that has the proved rank and can be solved. The unknowns
    /// where the kernel's basis is the identity are exact zeros.
    pub fn particular(&self) -> &Matrix<Ball<R>, Cols, Width> {
        &self.particular
    }

    /// The kernel of the matrix, with its rank.
    pub fn kernel(&self) -> &Kernel<R, Cols> {
        &self.kernel
    }

    /// Whether every lift has the proved rank and can be solved. If not, the equations past that
    /// rank hold to all their known digits, which is no proof that they hold.
    pub fn is_certain(&self) -> bool {
        self.is_solvable && self.kernel.is_certain()
    }
}

debug_by!([R: Ring, Cols: Dim, Width: Dim] Solutions R Cols Width: particular, kernel, is_certain);

impl<T: Scalar, Rows: Dim, Cols: Dim> Matrix<T, Rows, Cols> {
    /// All X with M·X = `rhs`, for a matrix of any shape and rank. The solution is that of a block
    /// of pivots, and tight for it. For X·M = `rhs`, transpose all three.
    ///
    /// ```
    /// # use dvr::{SMatrix, SVector, Zp};
    /// let m = SMatrix::<Zp<5, 4>, 2, 2>::from([[1, 2], [2, 4]]);
    /// let solutions = m.solutions(&SVector::<Zp<5, 4>, 2>::from([3, 6]))?;
    /// assert_eq!(solutions.particular()[0].to_string(), "3 + O(5^4)");
    /// assert_eq!(solutions.kernel().basis().ncols(), 1);
    /// // With more digits, the matrix may turn out to be invertible.
    /// assert!(!solutions.is_certain());
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// If no lift of the proved rank can be solved, the error is [`Domain`](Error::Domain) where the
    /// digits also rule out the lifts of larger rank, and else [`Undecided`](Error::Undecided). They
    /// do so if the rank is certain, and if that of some unsolvable equations is, such as a row of
    /// exact zeros. Also if `rhs` has another ring or number of rows.
    #[doc(alias = "solve_right", alias = "matinverseimage", alias = "lstsq")]
    pub fn solutions<U: Scalar<Ring = T::Ring>, Width: Dim>(
        &self,
        rhs: &Matrix<U, Rows, Width>,
    ) -> Result<Solutions<T::Ring, Cols, Width>> {
        same_ring(self.ring, rhs.ring)?;
        same_size(
            "the number of rows of the right-hand side",
            self.nrows(),
            rhs.nrows(),
        )?;
        check_rings(self.ring, rhs.as_slice())?;
        let found = self.pivots_and_kernel();
        let (pivots, kernel) = borrowed(&found)?;
        let mut particular = Matrix::zeros(self.ring, self.cols, rhs.cols);
        let is_solvable = self.solve_on_pivots(rhs, pivots, kernel.rank(), &mut particular)?;
        apart(|| {
            Ok(Solutions {
                particular,
                kernel: kernel.clone(),
                is_solvable,
            })
        })
    }

    #[allow(clippy::type_complexity)]
    #[inline(never)]
    fn pivots_and_kernel(&self) -> Result<(Pivots<Rows, Cols>, Kernel<T::Ring, Cols>)> {
        let frame = self.frame()?;
        let Some(balls) = self.unequal() else {
            return Ok(apart(|| {
                let eliminated = self.eliminated_in(frame);
                (Pivots::of(&eliminated), eliminated.kernel())
            }));
        };
        let decided = Decided::new(balls)?;
        let kernel = decided.kernel(balls);
        let pivots = Pivots {
            count: kernel.rank().at_least(),
            ..decided.pivots().clone()
        };
        Ok((pivots, kernel))
    }

    /// Writes the rows of the pivots in `particular`, and tells whether the other equations hold exactly.
    #[inline(never)]
    fn solve_on_pivots<U: Scalar<Ring = T::Ring>, Width: Dim>(
        &self,
        rhs: &Matrix<U, Rows, Width>,
        pivots: &Pivots<Rows, Cols>,
        rank: Rank,
        particular: &mut Matrix<Ball<T::Ring>, Cols, Width>,
    ) -> Result<bool> {
        let mut system = System {
            matrix: &mut self.to_balls(),
            rhs: &mut rhs.to_balls(),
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
    /// In every lift they have at least this rank, by which that of (M, rhs) exceeds the block's.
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
