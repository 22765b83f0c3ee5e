//! Linear systems of any shape and rank.

use super::debug_by;
use super::precision::{Kernel, Pivots, unequal};
use crate::dim::stack::{apart, borrowed};
use crate::error::{Result, same_ring, same_size};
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
    #[cfg(feature = "exact")]
    pub(crate) fn new(
        particular: Matrix<Ball<R>, Cols, Width>,
        kernel: Kernel<R, Cols>,
        is_solvable: bool,
    ) -> Self {
        Self {
            particular,
            kernel,
            is_solvable,
        }
    }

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
    /// If no lift of the proved rank can be solved, the error is [`Domain`](crate::Error::Domain) where the
    /// digits also rule out the lifts of larger rank, and else [`Undecided`](crate::Error::Undecided). They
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
        let is_solvable = unequal::solve_on_pivots(
            &mut self.to_balls(),
            &mut rhs.to_balls(),
            pivots,
            kernel.rank(),
            &mut particular,
        )?;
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
                (eliminated.pivots(), eliminated.kernel())
            }));
        };
        let decided = unequal::decide(balls)?;
        let kernel = unequal::kernel(balls, &decided);
        let pivots = Pivots {
            count: kernel.rank().at_least(),
            ..decided.pivots().clone()
        };
        Ok((pivots, kernel))
    }
}
