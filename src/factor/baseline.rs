//! The two methods that the paper improves on, for comparison.

use super::{Lu, Partition};
use crate::dim::frames::borrowed_mut;
use crate::error::{Error, Result};
use crate::field::Ball;
use crate::kernel::BlockMut;
use crate::matrix::{Dim, Matrix, Scalar, converted};
use crate::ring::{Context, Ring};

/// Eliminates with the diagonal entry j in interval arithmetic, and leaves the multipliers below
/// it.
pub(super) fn gauss_step<R: Ring>(mut work: BlockMut<'_, Ball<R>>, j: usize) -> Result<()> {
    work.row(j)[j..]
        .iter_mut()
        .for_each(|entry| *entry = entry.normalized());
    let inverse = work.row(j)[j].inverse()?;
    for i in j + 1..work.rows {
        let (row, pivot_row) = work.two_rows(i, j);
        row[j] = row[j].checked_mul(&inverse)?;
        for k in j + 1..row.len() {
            row[k] = row[k].checked_sub(&row[j].checked_mul(&pivot_row[k])?)?;
        }
    }
    Ok(())
}

/// Gauss's elimination in place, with L below the diagonal. It stops at the first pivot, other than
/// the last, with no known non-zero digit, and returns its position.
fn eliminate<R: Ring, D: Dim>(matrix: &mut Matrix<Ball<R>, D, D>) -> Result<Option<usize>> {
    for j in 0..matrix.nrows().saturating_sub(1) {
        if matrix[(j, j)].contains_zero() {
            return Ok(Some(j));
        }
        gauss_step(matrix.block_mut(), j)?;
    }
    Ok(None)
}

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
        let balls = self.to_balls();
        let mut packed = converted!(self.ring.fastest(), |twin, ()| {
            let mut work = balls.enter(twin);
            match eliminate(&mut work) {
                Ok(Some(j)) => Err(Error::Minor { size: j + 1 }),
                outcome => outcome.map(|_| work),
            }
        });
        Ok(self.lu_from_merged(
            frame,
            borrowed_mut(&mut packed)?,
            Partition::singletons(self.nrows()),
        ))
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
            let wide =
                crate::ring::widened(ring, u32::try_from(digits + extra).unwrap_or(u32::MAX))?;
            let lift = |i, j| {
                crate::Element::new(
                    wide,
                    crate::ring::transfer(
                        ring,
                        &self[(i, j)].to_flat(crate::ring::twin::Same(ring), frame),
                        wide,
                    ),
                )
            };
            let mut work = Matrix::build(wide, d, d, |i, j| Ball::from(lift(i, j)));
            let stuck = eliminate(&mut work)?;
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
