//! The adjugate.

use crate::dim::stack::apart;
use crate::error::Result;
use crate::field::Ball;
use crate::matrix::{Dim, Matrix, Scalar};

/// Up to this size, each of the d² minors of unequal precisions is worth a determinant of its own.
const BY_MINORS: usize = 16;
/// Up to this size, that is the faster way at one precision too.
const ALWAYS_BY_MINORS: usize = 4;

/// # Adjugate and characteristic polynomial
impl<T: Scalar, D: Dim> Matrix<T, D, D> {
    /// The adjugate, which is det M·M⁻¹ if M is invertible. Every digit holds for every lift.
    ///
    /// Each entry is as tight as [`det`](Self::det), unless the precisions are unequal and the size is
    /// above 16. It then has the digits of that product, and those of the matrix lowered to one precision.
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// let m = SMatrix::<Zp<5, 3>, 3, 3>::from([[5, 0, 0], [0, 10, 0], [0, 0, 0]]);
    /// assert_eq!(m.adjugate()?[(2, 2)].to_string(), "2*5^2 + O(5^4)");
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the matrix is not square, or an exponent passes its limit.
    pub fn adjugate(&self) -> Result<Matrix<Ball<T::Ring>, D, D>> {
        let size = self.side()?;
        let frame = self.frame()?;
        let is_unequal = self.unequal().is_some();
        if size.size()
            <= if is_unequal {
                BY_MINORS
            } else {
                ALWAYS_BY_MINORS
            }
        {
            return Matrix::try_build(self.ring, size, size, |j, i| self.cofactor(i, j));
        }
        let mut adjugate = apart(|| self.eliminated_in(frame).adjugate(size));
        if let (Ok(adjugate), true) = (&mut adjugate, is_unequal) {
            self.improve_by_inverse(adjugate)?;
        }
        adjugate
    }

    #[inline(never)]
    fn improve_by_inverse(&self, adjugate: &mut Matrix<Ball<T::Ring>, D, D>) -> Result<()> {
        if let Ok(inverse) = &self.inverse() {
            let det = self.det()?;
            for (entry, quotient) in adjugate.iter_mut().zip(inverse) {
                entry.improve(quotient.checked_mul(&det)?);
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn cofactor(&self, row: usize, col: usize) -> Result<Ball<T::Ring>> {
        if const { !D::FIXED }
            && let Some(size) = D::from_size(self.nrows() - 1).filter(|size| size.size() > 1)
        {
            // Two rows are exchanged for the sign, as minus an exact number is not exact.
            let swapped = |i: usize| if i < 2 { i ^ ((row + col) % 2) } else { i };
            let skipping = |index: usize, skipped: usize| index + usize::from(index >= skipped);
            let entry = |i, j| self[(skipping(swapped(i), row), skipping(j, col))].clone();
            return Matrix::build(self.ring, size, size, entry).det();
        }
        // A static size has no smaller one, so exact entries take the place of the row and the column.
        let entry = |i, j| match (i == row, j == col) {
            (true, true) => Ball::exact_one(self.ring),
            (false, false) => self[(i, j)].clone().into(),
            _ => Ball::exact_zero(self.ring),
        };
        Matrix::build(self.ring, self.rows, self.cols, entry).det()
    }
}
