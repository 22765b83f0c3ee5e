//! Exact laws and proved bounds for Haar-random matrices.

use core::ops::RangeInclusive;

use libm::{exp, expm1, log, log1p, sqrt};

use crate::error::Result;
use crate::ring::Ring;

/// The laws over a ring with q residues, with the paper's misprints corrected.
///
/// ```
/// let laws = dvr::stats::Laws::new(5)?;
/// assert!((laws.expected_max(1) - 0.25).abs() < 1e-15);
/// assert!(laws.mean_vl(2).contains(&(5.0 / 24.0)));
/// # Ok::<(), dvr::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Laws {
    /// q itself may be too large for a float.
    ln_q: f64,
}

/// From this exponent on, q^−n times any `u64` is lost beside 1, even for q = 2.
const TERMS: u64 = 130;

impl Laws {
    /// The laws for q residues, or an error if q < 2.
    pub fn new(q: u64) -> Result<Self> {
        super::check_residues(q).map(|()| Self {
            ln_q: log(q as f64),
        })
    }

    /// The laws of a ring.
    pub fn of(ring: impl Ring) -> Self {
        Self::of_field(ring.prime(), ring.residue_degree())
    }

    pub(super) fn of_field(prime: u64, degree: usize) -> Self {
        Self {
            ln_q: log(prime as f64) * degree as f64,
        }
    }

    /// q^−n.
    fn power(self, n: f64) -> f64 {
        exp(-n * self.ln_q)
    }

    /// q/(q − 1).
    fn ratio(self) -> f64 {
        -1.0 / expm1(-self.ln_q)
    }

    /// The logarithm of Π_{i ≤ size} (1 − q^(−v−i)).
    fn ln_det_at_most(self, size: u64, v: u64) -> f64 {
        (1..=size.min(TERMS))
            .map(|i| log1p(-self.power(v as f64 + i as f64)))
            .sum()
    }

    /// log_q x.
    pub fn log(self, x: f64) -> f64 {
        log(x) / self.ln_q
    }

    /// P\[V_ij = v\] = (1 − 1/q)·q^−v. The V_ij are independent.
    pub fn geometric(self, v: u32) -> f64 {
        self.power(v.into()) / self.ratio()
    }

    /// E(q, d) = Σ_{v ≥ 1} (1 − (1 − q^−v)^d), the mean of the largest of V_1, …, V_d.
    pub fn expected_max(self, size: u64) -> f64 {
        (1..=TERMS)
            .rev()
            .map(|v| -expm1(size as f64 * log1p(-self.power(v as f64))))
            .sum()
    }

    /// The proved range of the mean of V_L: from E(q, d) minus the mean of v(det), to E(q, d).
    pub fn mean_vl(self, size: u64) -> RangeInclusive<f64> {
        self.below(self.expected_max(size), size)
    }

    fn below(self, upper: f64, size: u64) -> RangeInclusive<f64> {
        (upper - self.det_mean(size)).max(0.0)..=upper
    }

    /// log_q d − 1/2, the centre of the [tail bound](Self::tail_bound).
    pub fn centre(self, size: u64) -> f64 {
        self.log(size as f64) - 0.5
    }

    /// A bound on the probability that V_L is more than ℓ + 1/2 from the [centre](Self::centre):
    /// q/(q − 1)·q^−ℓ·(2 + ℓ·ln q), and at most 1.
    pub fn tail_bound(self, distance: f64) -> f64 {
        let distance = distance.clamp(0.0, 1e6);
        (self.ratio() * self.power(distance) * (2.0 + distance * self.ln_q)).min(1.0)
    }

    /// σ(q), a bound on the standard deviation of V_L for every size.
    pub fn sigma(self) -> f64 {
        sqrt(0.25 + self.ratio() * (3.0 / self.ln_q + 8.0 / (self.ln_q * self.ln_q)))
    }

    /// P\[v(det) ≤ v\] = Π_{i ≤ d} (1 − q^(−v−i)). It is also the law of W_d, and of the variable
    /// of a block of size d.
    pub fn det_at_most(self, size: u64, v: u32) -> f64 {
        exp(self.ln_det_at_most(size, v.into()))
    }

    /// The mean of v(det), Σ_{i ≤ d} 1/(q^i − 1).
    pub fn det_mean(self, size: u64) -> f64 {
        (1..=size.min(TERMS))
            .rev()
            .map(|i| 1.0 / expm1(i as f64 * self.ln_q))
            .sum()
    }

    /// The mean of the largest of the independent block variables, which is log_q r + O(1) for r
    /// blocks.
    pub fn expected_block_max(self, blocks: &[usize]) -> f64 {
        let ln_all_at_most = |v| {
            blocks
                .iter()
                .map(|&size| self.ln_det_at_most(size as u64, v))
                .sum::<f64>()
        };
        (0..TERMS).rev().map(|v| -expm1(ln_all_at_most(v))).sum()
    }

    /// The proved range of the mean of V_L for block LU.
    pub fn mean_block_vl(self, blocks: &[usize]) -> RangeInclusive<f64> {
        self.below(
            self.expected_block_max(blocks),
            blocks
                .iter()
                .fold(0, |sum, &size| sum.saturating_add(size as u64)),
        )
    }

    /// Π(q) = q·Π_{i ≥ 1} (1 − q^−i).
    pub fn pi(self) -> f64 {
        exp(self.ln_q + self.ln_det_at_most(TERMS, 0))
    }

    /// The v of simultaneous PLU, for so many blocks in all.
    #[cfg(feature = "std")]
    pub(crate) fn pole_bound(self, blocks: usize, has_extension: bool, risk: f64) -> u32 {
        let ln_constant = self.ln_q + self.ln_det_at_most(if has_extension { TERMS } else { 1 }, 0);
        // The slack keeps rounding from adding one where the logarithm is an integer.
        libm::ceil((log(blocks.max(1) as f64) - log(risk) - ln_constant) / self.ln_q - 1e-12)
            .max(0.0) as u32
    }
}
