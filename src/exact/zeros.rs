//! When the digits of a number of bounded height show that it is zero, or another finite expansion.

use super::Answer;
use super::source::{Digits, Rung, Source, Try};
use crate::error::Result;
use crate::field::Ball;
use crate::matrix::AnyBalls;
use crate::ring::methods::*;
use crate::ring::{AnyRing, Context, Ring};

/// A bound on some results: each is a root of an integral polynomial of this degree, whose coefficients'
/// sizes add up to at most `size`. A fraction has degree 1.
#[derive(Clone, Copy)]
pub struct Bound {
    pub size: f64,
    pub degree: usize,
}

impl Bound {
    pub fn of_fraction(size: f64) -> Self {
        Self { size, degree: 1 }
    }

    /// Whether agreeing to this precision with a fraction of this size shows that a result is that
    /// fraction. This is Liouville's inequality, with a digit to spare for each factor and for rounding.
    pub fn is_passed(self, ring: AnyRing, precision: i64, fraction: i64) -> bool {
        let most = self.size + (self.degree as i64 * (fraction + 1)) as f64 + 2.0;
        precision as f64 > most * f64::from(ring.ramification_index())
    }

    /// The ball over the ring of the results. It is exact if it is shown to be its own first digits.
    pub fn narrow(self, ball: &Ball<AnyRing>, home: AnyRing) -> Result<Ball<AnyRing>> {
        let ring = ball.ring();
        let narrow = ball.transfer(home)?;
        if ball.is_exact() || !self.is_passed(ring, ball.bound(), 0) {
            return Ok(narrow);
        }
        let Some(valuation) = ball.valuation() else {
            return Ok(Ball::exact_zero(home));
        };
        // The digits of an extension of Q_p make no fraction.
        if ring.ramification_index() > 1 || ring.residue_degree() > 1 && !ring.ops().is_series() {
            return Ok(narrow);
        }
        let centre = narrow.centre()?;
        let len = (centre.digits().len() / ring.residue_degree()) as i64;
        let is_centre = self.is_passed(ring, ball.bound(), valuation.abs() + len)
            && ball.overlaps(&centre.transfer(ring)?);
        Ok(if is_centre { centre } else { narrow })
    }

    pub fn narrow_all(self, matrix: &AnyBalls, home: AnyRing) -> Result<AnyBalls> {
        matrix.try_map(home, |entry| self.narrow(entry, home))
    }
}

impl Digits {
    pub(super) fn suffice<'a>(self, balls: impl IntoIterator<Item = &'a Ball<AnyRing>>) -> bool {
        balls
            .into_iter()
            .all(|ball| ball.has_significant(self.significant))
    }
}

impl Source {
    /// Searches for a matrix of results, each of which is one number whatever the working digits are.
    pub fn search_entries(
        &self,
        bound: Bound,
        mut compute: impl FnMut(Rung) -> Result<AnyBalls>,
    ) -> Result<Answer<AnyBalls>> {
        let mut best: Option<AnyBalls> = None;
        self.search(|rung| {
            let mut value = bound.narrow_all(&compute(rung)?, self.digits.ring)?;
            if let Some(best) = &best {
                value.improve(best);
            }
            // A precision is a concave function of the working digits, so one that stops growing is final.
            let has_stopped = self.is_vague() && best.as_ref() == Some(&value);
            best = Some(value.clone());
            Ok(Try {
                is_complete: has_stopped || self.digits.suffice(&value),
                value,
            })
        })
    }
}
