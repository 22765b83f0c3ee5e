//! How many digits to start with.

use crate::error::{Error, Result};

/// A wish: every entry of L is known modulo π^`digits`, for all but a share `risk` of the random
/// matrices of this size.
///
/// ```
/// use dvr::Zp;
/// use dvr::stats::Goal;
///
/// const GOAL: Goal = Goal::new(125, 10, 1e-3);
/// type Planned = Zp<5, { GOAL.precision(5) }>;
/// assert_eq!(Planned::from(0).to_string(), "O(5^24)");
///
/// // This would not compile with 23.
/// const _: () = GOAL.assert_met(5, 24);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Goal {
    size: u64,
    digits: usize,
    risk: f64,
}

impl Goal {
    /// The goal. Its numbers are checked when it is used.
    pub const fn new(size: u64, digits: usize, risk: f64) -> Self {
        Self { size, digits, risk }
    }

    /// The least N that is proved to meet the goal over a ring with q residues.
    ///
    /// L loses at most twice the largest valuation W of a leading minor, so N is `digits` + 2v for
    /// the least v with Σ_{j < d} P\[W_j > v\] ≤ `risk`, each term being exact.
    ///
    /// # Errors
    /// If q < 2, no digit is asked for, or the risk is not strictly between 0 and 1.
    pub const fn checked_precision(self, q: u64) -> Result<usize> {
        if let Err(error) = super::check_residues(q) {
            return Err(error);
        }
        if let Err(error) = super::check_risk(self.risk) {
            return Err(error);
        }
        if self.digits == 0 || self.digits > u32::MAX as usize / 2 {
            return Err(Error::Invalid {
                reason: "a goal must ask for at least 1 digit, and fewer than 2^31",
            });
        }
        let mut v = 0;
        let mut power = 1.0;
        while self.failure_bound(q as f64, power) > self.risk {
            v = v + 1;
            power = power / q as f64;
        }
        Ok(self.digits + 2 * v)
    }

    /// Σ_{j < d} P\[W_j > v\], given q^−v.
    const fn failure_bound(self, q: f64, mut power: f64) -> f64 {
        let mut sum = 0.0;
        let mut tail = 0.0;
        let mut j = 1;
        // The terms stop changing within 64 steps.
        while j < self.size && j <= 64 {
            power /= q;
            tail += (1.0 - tail) * power;
            sum = sum + tail;
            j = j + 1;
        }
        sum + tail * self.size.saturating_sub(j) as f64
    }

    /// [`checked_precision`](Self::checked_precision), for use as a const parameter.
    ///
    /// # Panics
    /// Where that fails, which in a constant is a compile error.
    pub const fn precision(self, q: u64) -> usize {
        match self.checked_precision(q) {
            Ok(precision) => precision,
            Err(Error::Invalid { reason }) => panic!("{}", reason),
            Err(_) => unreachable!(),
        }
    }

    /// Asserts that `precision` is at least the planned one.
    ///
    /// # Panics
    /// If it is not, which in a constant is a compile error.
    pub const fn assert_met(self, q: u64, precision: usize) {
        assert!(
            precision >= self.precision(q),
            "the precision N is too small for this goal"
        );
    }
}
