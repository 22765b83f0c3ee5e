//! Products that are written into a matrix that exists.

use super::entry::check_rings;
use super::{Dim, Entry, Matrix};
use crate::error::{Result, same_ring, same_size};

/// # Arithmetic in place
impl<T: Entry, Rows: Dim, Cols: Dim> Matrix<T, Rows, Cols> {
    /// Writes `self`·`other` over `product`, with the entries that `*` gives.
    ///
    /// No result is allocated. Small heap matrices of elements, and a matrix times a vector, need no
    /// scratch either; `docs/embedding.md` has the sizes.
    ///
    /// ```
    /// # use dvr::{DMatrix, Zp};
    /// let step = DMatrix::<Zp<5, 20>>::from([[1, 1], [1, 0]]);
    /// let (mut power, mut next) = (step.clone(), step.clone());
    /// for _ in 1..10 {
    ///     power.mul_to(&step, &mut next)?;
    ///     std::mem::swap(&mut power, &mut next);
    /// }
    /// assert_eq!(power[(0, 1)], Zp::from(55));
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the sizes or rings do not fit, and then nothing is written. If an exponent of a ball passes
    /// its limit, some entries may be.
    #[inline]
    pub fn mul_to<Width: Dim>(
        &self,
        other: &Matrix<T, Cols, Width>,
        product: &mut Matrix<T, Rows, Width>,
    ) -> Result<()> {
        product.check_holds_product(self, other)?;
        let entries = product.as_mut_slice();
        T::visit_product(
            self,
            other,
            #[inline(always)]
            |index, entry| entries[index] = entry,
        )
    }

    /// Becomes `alpha`·`a`·`b` + `beta`·`self`, in place as for [`mul_to`](Self::mul_to). A factor that
    /// is (exactly) 0 or 1 costs no multiplication. `b` and `self` may be vectors.
    ///
    /// ```
    /// # use dvr::{SMatrix, SVector, Zp};
    /// let m = SMatrix::<Zp<5, 20>, 2, 2>::from([[1, 2], [3, 4]]);
    /// let mut residual = SVector::from([10, 10]);
    /// residual.gemm(Zp::from(-1), &m, &SVector::from([1, 1]), Zp::from(1))?;
    /// assert_eq!(residual, SVector::from([7, 3]));
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for `mul_to`.
    #[inline]
    #[doc(alias = "gemv", alias = "mul_add", alias = "addmul")]
    pub fn gemm<Inner: Dim>(
        &mut self,
        alpha: T,
        a: &Matrix<T, Rows, Inner>,
        b: &Matrix<T, Inner, Cols>,
        beta: T,
    ) -> Result<()> {
        let ring = self.ring;
        self.check_holds_product(a, b)?;
        check_rings(ring, self.as_slice())?;
        same_ring(ring, alpha.home())?;
        same_ring(ring, beta.home())?;
        if beta == T::zero_in(ring) {
            self.as_mut_slice().fill(beta);
        } else if beta != T::one_in(ring) {
            for entry in self.iter_mut() {
                *entry = beta.times(entry)?;
            }
        }
        if alpha == T::zero_in(ring) {
            return Ok(());
        }
        let alpha = (alpha != T::one_in(ring)).then_some(alpha);
        let entries = self.as_mut_slice();
        let mut outcome = Ok(());
        T::visit_product(
            a,
            b,
            #[inline(always)]
            |index, term| {
                let term = match &alpha {
                    Some(alpha) => alpha.times(&term),
                    None => Ok(term),
                };
                match term.and_then(|term| entries[index].plus(&term)) {
                    Ok(sum) => entries[index] = sum,
                    Err(error) => outcome = Err(error),
                }
            },
        )?;
        outcome
    }

    #[inline]
    fn check_holds_product<Inner: Dim>(
        &self,
        a: &Matrix<T, Rows, Inner>,
        b: &Matrix<T, Inner, Cols>,
    ) -> Result<()> {
        a.check_product(b)?;
        same_ring(self.ring, a.ring)?;
        same_size("the number of rows of the product", a.nrows(), self.nrows())?;
        same_size(
            "the number of columns of the product",
            b.ncols(),
            self.ncols(),
        )
    }
}
