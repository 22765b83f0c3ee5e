//! A square matrix that is kept for solving many systems.

use super::original::Original;
use super::precision::equal::Eliminated;
use crate::dim::stack::apart;
use crate::error::Result;
use crate::field::Ball;
use crate::matrix::{Dim, Matrix, Scalar};
use crate::ring::Ring;
#[cfg(feature = "std")]
use {super::precision::unequal::KeptSystem, crate::threads::InlineCell};

/// The result of [`Matrix::solver`]. That of a static matrix never allocates.
///
/// | the matrix | a column | costs |
/// |---|---|---|
/// | one precision | one precision, or exact | d² multiplications |
/// | any | any | d³ for the first; then a few times d² |
///
/// The second row needs `std`. It costs d³ again for a column whose solution the working digits leave loose,
/// which for a static matrix are its own N.
#[derive(Clone)]
pub struct Solver<R: Ring, D: Dim> {
    original: Original<R, D, D>,
    /// `None` if the precisions of the matrix are unequal.
    eliminated: Option<Eliminated<R, D, D>>,
    #[cfg(feature = "std")]
    system: InlineCell<Option<KeptSystem<R, D>>>,
}

impl<T: Scalar, D: Dim> Matrix<T, D, D> {
    /// Keeps an elimination, to [`solve`](Self::solve) for one right-hand side after another.
    ///
    /// ```
    /// # use dvr::{SMatrix, SVector, Zp};
    /// let m = SMatrix::<Zp<5, 6>, 2, 2>::from([[25, 1], [1, 1]]);
    /// let solver = m.solver()?;
    /// for b in [[1, 2], [3, 4]].map(SVector::<Zp<5, 6>, 2>::from) {
    ///     assert_eq!(solver.solve(&b)?, m.solve(&b)?);
    /// }
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the matrix is not square. That it may be singular shows when a system is solved.
    pub fn solver(&self) -> Result<Solver<T::Ring, D>> {
        self.side()?;
        let frame = self.frame()?;
        let original = apart(|| Original::new(self, frame));
        Ok(Solver {
            eliminated: match &original {
                Original::Flat { copy, .. } => Some(apart(|| copy.eliminated_to_solve())),
                Original::Unequal { .. } => None,
            },
            original,
            #[cfg(feature = "std")]
            system: InlineCell::new(),
        })
    }
}

impl<R: Ring, D: Dim> Solver<R, D> {
    /// As [`Matrix::solve`] on the matrix, with the same digits and errors.
    #[inline]
    pub fn solve<T: Scalar<Ring = R>, Cols: Dim>(
        &self,
        rhs: &Matrix<T, D, Cols>,
    ) -> Result<Matrix<Ball<R>, D, Cols>> {
        let solve_flat = |_: &_| {
            self.eliminated
                .as_ref()
                .expect("a flat matrix is eliminated")
                .solve(rhs)
        };
        self.original.solve_by(rhs, solve_flat, |_rhs| {
            #[cfg(feature = "std")]
            return (self
                .system
                .get_or_claim(|| self.original.with_balls(KeptSystem::new))?)
            .as_ref()?
            .solve(_rhs);
            #[cfg(not(feature = "std"))]
            None
        })
    }
}

impl<R: Ring, D: Dim> core::fmt::Debug for Solver<R, D> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        (self.original)
            .with_balls(|matrix| f.debug_struct("Solver").field("matrix", matrix).finish())
    }
}
