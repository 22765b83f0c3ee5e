//! Linear systems of any shape and rank.

use super::smith::Eliminated;
use super::unequal::{Decided, Pivots};
use super::{Kernel, debug_by};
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
    /// [`Domain`](Error::Domain) if no lift can be solved, and [`Undecided`](Error::Undecided) if
    /// none of the proved rank can, but the rank may be larger. Also if `rhs` has another ring or
    /// number of rows.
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
        let (pivots, kernel) = self.pivots_and_kernel()?;
        let matrix = self.to_balls();
        let rhs = rhs.to_balls();
        let solve = |below| {
            let solution = pivots.solve(&matrix, below, rhs.cols, |i, k| rhs.get(i, k))?;
            solution.ok_or(Error::Undecided {
                reason: "the ring has too few digits to solve with the pivots",
            })
        };
        let mut is_solvable = true;
        for below in pivots.parts_below() {
            let solution = solve(below.clone())?;
            let residuals = solution.view(pivots.count..pivots.count + below.len(), ..)?;
            if !residuals.iter().all(Ball::contains_zero) {
                return Err(unsolvable(&kernel));
            }
            is_solvable &= residuals.iter().all(Ball::is_exact_zero);
        }
        let mut particular = Matrix::zeros(self.ring, self.cols, rhs.cols);
        let bound = &pivots.cols.as_slice()[..pivots.count];
        for (row, &i) in solve(0..0)?.rows().zip(bound) {
            particular.block_mut().row(i).clone_from_slice(row);
        }
        Ok(Solutions {
            particular,
            kernel,
            is_solvable,
        })
    }

    #[allow(clippy::type_complexity)]
    fn pivots_and_kernel(&self) -> Result<(Pivots<Rows, Cols>, Kernel<T::Ring, Cols>)> {
        let frame = self.frame()?;
        let Some(balls) = self.unequal() else {
            let eliminated = Eliminated::new(&self.flats_in(frame));
            return Ok((Pivots::of(&eliminated), eliminated.kernel()));
        };
        let decided = Decided::new(balls)?;
        let kernel = decided.kernel(balls);
        let pivots = Pivots {
            count: kernel.rank().at_least(),
            ..decided.pivots().clone()
        };
        Ok((pivots, kernel))
    }
}

fn unsolvable<R: Ring, Cols: Dim>(kernel: &Kernel<R, Cols>) -> Error {
    if kernel.is_certain() {
        Error::Domain {
            reason: "the system has no solution",
        }
    } else {
        Error::Undecided {
            reason: "the system has no solution, unless the rank is larger than the known digits show",
        }
    }
}
