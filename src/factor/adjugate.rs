//! The adjugate.

use crate::dim::stack::apart;
use crate::error::Result;
use crate::field::Ball;
use crate::matrix::{Dim, Matrix, Scalar};

/// Up to this size, each of the d² minors is worth a determinant of its own.
const BY_MINORS: usize = 16;

/// # Adjugate and characteristic polynomial
impl<T: Scalar, D: Dim> Matrix<T, D, D> {
    /// The adjugate, which is det M·M⁻¹ if M is invertible. Every digit holds for every lift.
    ///
    /// Up to size 16, each entry is as tight as [`det`](Self::det). Beyond, it has at least the
    /// digits of that product, and the least precision of M plus its d − 2 least Smith valuations.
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
        if size.size() <= BY_MINORS {
            return Matrix::try_build(self.ring, size, size, |j, i| self.cofactor(i, j));
        }
        let inverse = self.inverse();
        let det = inverse.is_ok().then(|| self.det()).transpose()?;
        apart(|| {
            let mut adjugate = self
                .eliminated_in(frame)
                .adjugate_columns(size, |column| column)?;
            if let (Ok(inverse), Some(det)) = (&inverse, det) {
                for (entry, quotient) in adjugate.iter_mut().zip(inverse) {
                    entry.improve(quotient.checked_mul(&det)?);
                }
            }
            Ok(adjugate)
        })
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
