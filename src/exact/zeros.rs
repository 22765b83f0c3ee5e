//! When the digits of a number of bounded height show that it is zero, or another finite expansion.

use super::Answer;
use super::source::{Digits, Rung, Source, Try};
use crate::error::Result;
use crate::field::Ball;
use crate::matrix::AnyBalls;
use crate::ring::methods::*;
use crate::ring::{AnyRing, Context, Ring, Size};

/// The products of words up to which a try is worth making just to show that a result is exact.
const CHEAP_PRODUCTS: u64 = 1 << 14;

/// Whether a finite expansion is a fraction, of integers or of polynomials in t.
pub fn has_rational_digits(ring: AnyRing) -> bool {
    ring.ramification_index() == 1 && (ring.residue_degree() == 1 || ring.ops().is_series())
}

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
        if !has_rational_digits(ring) {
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
    /// Whether some result looks like a finite expansion, and the digits that may show it are cheap.
    pub fn may_show_exact<'a>(
        &self,
        bound: Bound,
        rung: Rung,
        wide: impl IntoIterator<Item = &'a Ball<AnyRing>>,
    ) -> bool {
        let home = self.digits.ring;
        let words = Size::of(home).words_for(rung.ring.precision().into());
        let looks_exact = |ball: &Ball<AnyRing>| -> Result<bool> {
            let narrow = bound.narrow(ball, home)?;
            Ok(!narrow.is_exact() && ball.overlaps(&narrow.centre()?.transfer(rung.ring)?))
        };
        bound.size.is_finite()
            && has_rational_digits(home)
            && self.products * words * words <= CHEAP_PRODUCTS
            && wide.into_iter().any(|ball| looks_exact(ball) == Ok(true))
    }

    /// Searches for a matrix of results, each of which is one number whatever the working digits are.
    pub fn search_entries(
        &self,
        bound: Bound,
        mut compute: impl FnMut(Rung) -> Result<AnyBalls>,
    ) -> Result<Answer<AnyBalls>> {
        let mut best: Option<AnyBalls> = None;
        self.search(|rung| {
            let wide = compute(rung)?;
            let mut value = bound.narrow_all(&wide, self.digits.ring)?;
            if let Some(best) = &best {
                value.improve(best);
                // Such a try is only to show which results are exact.
                if self.digits.suffice(best) {
                    let pairs = value
                        .iter_mut()
                        .zip(best)
                        .filter(|(entry, _)| !entry.is_exact());
                    pairs.for_each(|(entry, old)| entry.clone_from(old));
                }
            }
            // A precision is a concave function of the working digits, so one that stops growing is final.
            let has_stopped = self.is_vague() && best.as_ref() == Some(&value);
            best = Some(value.clone());
            Ok(Try {
                is_complete: has_stopped
                    || self.digits.suffice(&value) && !self.may_show_exact(bound, rung, &wide),
                value,
            })
        })
    }
}
