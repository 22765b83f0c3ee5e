//! The variant of the paper's last remark: block LU without clearing inside the blocks.

use super::debug_by;
use super::flat::Partition;
use super::precision::equal;
use crate::dim::stack::{apart, borrowed};
use crate::error::{Error, Result};
use crate::field::Ball;
use crate::matrix::{Dim, Matrix, Scalar};
use crate::ring::Ring;

/// The result of [`Matrix::unit_lower_lu`].
#[derive(Clone, PartialEq, Eq)]
pub struct UnitLowerLu<R: Ring, D: Dim> {
    l: Matrix<Ball<R>, D, D>,
    u: Matrix<Ball<R>, D, D>,
}

impl<R: Ring, D: Dim> UnitLowerLu<R, D> {
    /// The unit lower triangular factor.
    pub fn l(&self) -> &Matrix<Ball<R>, D, D> {
        &self.l
    }

    /// The block upper triangular factor.
    pub fn u(&self) -> &Matrix<Ball<R>, D, D> {
        &self.u
    }
}

debug_by!([R: Ring, D: Dim] UnitLowerLu R D: l, u);

impl<T: Scalar, D: Dim> Matrix<T, D, D> {
    /// A unit lower triangular L for which L⁻¹·M is block upper triangular, read straight off the
    /// sweep.
    ///
    /// Such an L is not unique. Its diagonal blocks are an exact choice, and with them every lift
    /// has exactly one, which the other entries contain. Their precision is sound but not tight.
    ///
    /// # Errors
    /// As for [`block_lu`](Self::block_lu).
    pub fn unit_lower_l_factor(&self, blocks: &[usize]) -> Result<Matrix<Ball<T::Ring>, D, D>> {
        let partition = Partition::new(blocks, self.side()?.size())?;
        let frame = self.frame()?;
        match apart(|| equal::unit_lower(self, frame, partition)) {
            // The sweep bounds poles by the minors. Where that proves nothing, the block factor is
            // such an L too.
            Err(Error::Minor { .. }) => self.l_factor_of(partition),
            result => result,
        }
    }

    /// M = L·U with the L of [`unit_lower_l_factor`](Self::unit_lower_l_factor), and U block upper
    /// triangular. U costs a [`block_lu`](Self::block_lu).
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// let m = SMatrix::<Zp<5, 6>, 3, 3>::from([[1, 2, 0], [3, 1, 1], [4, 5, 6]]);
    /// let lu = m.unit_lower_lu(&[2, 1])?;
    /// assert_eq!(lu.l()[(1, 0)].to_string(), "3");
    /// approx::assert_abs_diff_eq!(lu.l() * lu.u(), m.to_balls());
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for `block_lu`.
    pub fn unit_lower_lu(&self, blocks: &[usize]) -> Result<UnitLowerLu<T::Ring, D>> {
        let l = apart(|| self.unit_lower_l_factor(blocks));
        let l = borrowed(&l)?;
        let lu = self.block_lu(blocks);
        let lu = borrowed(&lu)?;
        apart(|| {
            let mut u = lu.u().to_matrix();
            for block in Partition::new(blocks, self.nrows())?.blocks() {
                for i in block.clone() {
                    for t in block.start..i {
                        for k in block.start..self.ncols() {
                            u[(i, k)] =
                                u[(i, k)].checked_sub(&l[(i, t)].checked_mul(&u[(t, k)])?)?;
                        }
                    }
                }
            }
            Ok(UnitLowerLu { l: l.clone(), u })
        })
    }
}
