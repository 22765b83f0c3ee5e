//! Square roots, logarithms and exponentials. The ball's own function checks the domain.

use super::Tracked;
use crate::error::Result;
use crate::field::{Ball, INFINITY};
use crate::matrix::Dim;
use crate::ring::Ring;

impl<R: Ring, K: Dim> Tracked<R, K> {
    fn valuation_of(&self, integer: u64) -> i64 {
        Ball::integer(self.ring(), integer).least_valuation()
    }

    /// The least valuation of h^n/n, where h is the sum of the terms.
    fn power_over(&self, n: u64) -> i64 {
        self.radius().saturating_mul(n.min(INFINITY as u64) as i64) - self.valuation_of(n)
    }

    /// The root that [`Ball::sqrt`] gives for its ball.
    ///
    /// # Errors
    /// As there.
    pub fn sqrt(&self) -> Result<Self> {
        let whole = self.to_ball().sqrt()?;
        let two = self.valuation_of(2);
        // The binomial series in h/c converges if that is smaller than 4. Its square term is then the largest.
        let converges = self.radius() - self.centre.least_valuation() > 2 * two;
        if self.terms.is_none() || !converges {
            return Ok(whole.into());
        }
        let mut root = self.centre.sqrt()?;
        if !root.overlaps(&whole) {
            root = root.negated();
        }
        let derivative = root.checked_add(&root)?.inverse()?;
        let second_order = 2 * self.radius() - 3 * (root.least_valuation() + two);
        Ok(self
            .image(root, &derivative, second_order)?
            .or_better(&whole))
    }

    /// As [`Ball::log`].
    ///
    /// # Errors
    /// As there.
    pub fn log(&self) -> Result<Self> {
        let whole = self.to_ball().log()?;
        if self.terms.is_none() {
            return Ok(whole.into());
        }
        // Of the terms h^n/n, the largest has n = 2 or a power of p. Along those powers, the valuations fall
        // and then rise.
        let prime = self.ring().prime();
        let mut powers = core::iter::successors(Some(prime), |power| power.checked_mul(prime));
        let mut of_powers = INFINITY;
        while let Some(term) = powers
            .next()
            .map(|n| self.power_over(n))
            .filter(|&term| term < of_powers)
        {
            of_powers = term;
        }
        let second_order = of_powers.min(self.power_over(2));
        Ok(self
            .image(self.centre.log()?, &self.centre.inverse()?, second_order)?
            .or_better(&whole))
    }

    /// As [`Ball::exp`].
    ///
    /// # Errors
    /// As there.
    pub fn exp(&self) -> Result<Self> {
        let whole = self.to_ball().exp()?;
        if self.terms.is_none() {
            return Ok(whole.into());
        }
        // Of the terms h^n/n!, the largest has n = 2 or n = p.
        let second_order = self.power_over(2).min(self.power_over(self.ring().prime()));
        let value = self.centre.exp()?;
        Ok(self
            .image(value.clone(), &value, second_order)?
            .or_better(&whole))
    }
}
