//! The two methods that the paper improves on, for comparison.

use super::flat::Partition;
use super::lu::Lu;
use super::precision::intervals::along_diagonal;
use crate::error::{Error, Result};
use crate::matrix::{Dim, Matrix, Scalar};
#[cfg(feature = "std")]
use crate::{
    field::Ball,
    ring::{Context, Element, Ring, transfer},
};

/// # Baselines, for comparison
impl<T: Scalar, D: Dim> Matrix<T, D, D> {
    /// LU by Gauss's elimination in interval arithmetic. It is sound, but on a random matrix its
    /// loss grows like d, where that of [`lu`](Self::lu) grows like log d.
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// let m = SMatrix::<Zp<5, 10>, 3, 3>::from([[5, 1, 1], [1, 1, 2], [1, 2, 1]]);
    /// assert_eq!(m.lu_gauss()?.u()[(2, 2)].precision(), Some(8));
    /// assert_eq!(m.lu()?.u()[(2, 2)].precision(), Some(10));
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Minor`] when a pivot has no digit left. Also if the matrix is not square.
    pub fn lu_gauss(&self) -> Result<Lu<T::Ring, D>> {
        self.side()?;
        let frame = self.frame()?;
        let mut merged = self.to_balls();
        if let Some(j) = along_diagonal(&mut merged)? {
            return Err(Error::Minor { size: j + 1 });
        }
        Ok(self.lu_from_merged(frame, &mut merged, Partition::singletons(self.nrows())))
    }
}

/// The result of [`Matrix::lu_lifted`].
#[cfg(feature = "std")]
#[derive(Clone, Debug)]
pub struct LiftedLu<R: Ring, D: Dim> {
    lu: Lu<R, D>,
    working_precision: u32,
    attempts: u32,
}

#[cfg(feature = "std")]
impl<R: Ring, D: Dim> LiftedLu<R, D> {
    /// The factors.
    pub fn lu(&self) -> &Lu<R, D> {
        &self.lu
    }

    /// The precision N' of the elimination that succeeded.
    pub fn working_precision(&self) -> u32 {
        self.working_precision
    }

    /// The number of eliminations.
    pub fn attempts(&self) -> u32 {
        self.attempts
    }
}

#[cfg(feature = "std")]
impl<T: Scalar, D: Dim> Matrix<T, D, D> {
    /// LU by the paper's first solution: lift M to N' = N + ⌈2d/q⌉ digits, run
    /// [Gauss](Self::lu_gauss), and raise N' until the result has N − 2W digits, W being the
    /// largest valuation of a leading minor. The lift lives in a run-time ring, so this allocates.
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// let lifted = SMatrix::<Zp<5, 10>, 2, 2>::from([[5, 1], [5, 2]]).lu_lifted()?;
    /// assert_eq!(lifted.lu().l()[(1, 0)].to_string(), "1 + O(5^8)");
    /// assert_eq!(lifted.working_precision(), 11);
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Minor`] if W ≥ N. Also if the matrix is not square, or N' passes the limit of a
    /// ring.
    pub fn lu_lifted(&self) -> Result<LiftedLu<T::Ring, D>> {
        let ring = self.ring;
        let frame = self.frame()?;
        let size = self.side()?;
        let d = size.size();
        let digits = i64::from(frame.digits);
        let residues = ring.prime().saturating_pow(ring.residue_degree() as u32);
        let mut extra = (2 * d as u64).div_ceil(residues).max(1) as i64;
        let mut attempts = 0;
        loop {
            attempts += 1;
            let wanted = u32::try_from(digits + extra).unwrap_or(u32::MAX);
            let wide = ring.to_any().with_precision(wanted)?;
            let lift =
                |i, j| Element::new(wide, transfer(ring, &self[(i, j)].to_flat(frame), wide));
            let mut work = Matrix::build(wide, d, d, |i, j| Ball::from(lift(i, j)));
            let stuck = along_diagonal(&mut work)?;
            let mut minor = 0;
            let mut largest = 0;
            for j in 0..stuck.map_or(d.saturating_sub(1), |j| j + 1) {
                minor += work[(j, j)].least_valuation();
                largest = largest.max(minor);
                if minor >= digits {
                    return Err(Error::Minor { size: j + 1 });
                }
            }
            let precision = digits - 2 * largest;
            match work.precision().map_or(0, |reached| precision - reached) {
                _ if stuck.is_some() => extra = 2 * extra + digits,
                missing @ 1.. => extra += missing,
                _ => {
                    let mut packed = Matrix::try_build(ring, size, size, |i, j| {
                        let shift = if i <= j { frame.shift.into() } else { 0 };
                        work[(i, j)]
                            .with_precision(precision)
                            .transfer(ring)?
                            .shifted(shift)
                    })?;
                    return Ok(LiftedLu {
                        lu: self.lu_from_merged(frame, &mut packed, Partition::singletons(d)),
                        working_precision: wide.precision(),
                        attempts,
                    });
                }
            }
        }
    }
}
