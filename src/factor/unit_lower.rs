//! The variant of the paper's last remark: block LU without clearing inside the blocks.

use super::{Partition, debug_by};
use crate::error::Result;
use crate::field::Ball;
use crate::matrix::{Dim, Matrix, Scalar};
use crate::ring::{Arithmetic, Context, Ring};

/// The result of [`Matrix::unit_lower_lu`].
#[derive(Clone, PartialEq, Eq)]
pub struct UnitLowerLu<A: Ring, D: Dim> {
    l: Matrix<Ball<A>, D, D>,
    u: Matrix<Ball<A>, D, D>,
}

impl<A: Ring, D: Dim> UnitLowerLu<A, D> {
    /// The unit lower triangular factor.
    pub fn l(&self) -> &Matrix<Ball<A>, D, D> {
        &self.l
    }

    /// The block upper triangular factor.
    pub fn u(&self) -> &Matrix<Ball<A>, D, D> {
        &self.u
    }
}

debug_by!([A: Ring, D: Dim] UnitLowerLu A D: l, u);

impl<T: Scalar, D: Dim> Matrix<T, D, D> {
    /// A unit lower triangular L for which L⁻¹·M is block upper triangular, read straight off the sweep.
    ///
    /// Such an L is not unique. Its diagonal blocks are an exact choice, and with them every lift has
    /// exactly one, which the other entries contain. Their precision is sound but not tight.
    ///
    /// # Errors
    /// As for [`block_lu`](Self::block_lu).
    pub fn unit_lower_l_factor(&self, blocks: &[usize]) -> Result<Matrix<Ball<T::Ring>, D, D>> {
        let (ring, frame, size) = (self.ring, self.frame()?, self.side()?);
        let (core, d, partition) = (ring.core(), size.size(), Partition::new(blocks, size.size())?);
        let (digits, mut lower) = (i64::from(frame.digits), Matrix::identity(ring, size));
        let (_, is_certain) = self.sweep(frame, false, |sweep| {
            for block in partition.blocks().filter(|block| block.end < d) {
                block.clone().for_each(|j| sweep.round(j));
                let minor: i64 = (0..block.end).map(|j| i64::from(sweep.diagonal_valuation(j))).sum();
                if minor >= digits {
                    return Ok(false);
                }
                for j in block.clone() {
                    let valuation = sweep.diagonal_valuation(j);
                    let (column, shift) = (sweep.columns.row(j), -i64::from(valuation));
                    let inverse = core.invert(&core.shift_down(&column[j], valuation));
                    for i in j + 1..d {
                        let mantissa = core.mul(&column[i], &inverse);
                        lower[(i, j)] = match i < block.end {
                            true => Ball::exact(ring, core.truncate(&mantissa, frame.digits), shift)?,
                            false => Ball::inexact(ring, mantissa, shift, shift + digits - minor)?,
                        };
                    }
                }
            }
            Ok(true)
        });
        // The sweep bounds poles by the minors. Where that proves nothing, the block factor is such an L too.
        if is_certain? { Ok(lower) } else { self.l_factor_of(partition) }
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
        let (l, mut u) = (self.unit_lower_l_factor(blocks)?, self.block_lu(blocks)?.u().to_matrix());
        for block in Partition::new(blocks, self.nrows())?.blocks() {
            for i in block.clone() {
                for t in block.start..i {
                    for k in block.start..self.ncols() {
                        u[(i, k)] = u[(i, k)].checked_sub(&l[(i, t)].checked_mul(&u[(t, k)])?)?;
                    }
                }
            }
        }
        Ok(UnitLowerLu { l, u })
    }
}
