//! Division with remainder, to the digits of the schoolbook's on balls.

use std::vec::Vec;

use super::Poly;
use super::measures::Measures;
use crate::error::{Error, Result, same_ring};
use crate::field::Ball;
use crate::matrix::{Entries, HeapFlat};
use crate::ring::Ring;

/// A division with no more products than this for each coefficient is done on balls.
const FEW_TERMS: usize = 2;

impl<R: Ring> Poly<R> {
    /// The quotient and the remainder. The time is below quadratic if the dividend has one precision, and the
    /// divisor's leading coefficient has its least valuation.
    ///
    /// # Errors
    /// If the divisor's leading coefficient has no known non-zero digit, or the rings differ.
    pub fn div_rem(&self, divisor: &Self) -> Result<(Self, Self)> {
        let ring = self.ring;
        same_ring(ring, divisor.ring)?;
        let (leading, lower) = (divisor.coefficients.split_last()).ok_or(Error::DivisionByZero)?;
        let inverse = leading.inverse()?;
        let len = self.coefficients.len();
        let is_long = len.saturating_sub(lower.len()).min(lower.len()) > FEW_TERMS;
        let mut flat = is_long.then(|| FlatDivision::new(self, divisor)).flatten();
        // Place k has coefficient k of the remainder, or k − lower.len() of the quotient, once those above do.
        let mut work = self.coefficients.clone();
        for k in (0..len).rev() {
            let terms = (k + 1).max(lower.len())..len.min(k + 1 + lower.len());
            if let Some(ball) = flat
                .as_ref()
                .and_then(|flat| flat.ball(ring, k, terms.clone()))
            {
                work[k] = ball?;
            } else {
                for top in terms.rev() {
                    work[k] = work[k]
                        .checked_sub(&work[top].checked_mul(&lower[k + lower.len() - top])?)?;
                }
            }
            if k >= lower.len() {
                work[k] = work[k].checked_mul(&inverse)?;
                flat.iter_mut().for_each(|flat| flat.record(k, &work[k]));
            }
        }
        let quotient = work.split_off(lower.len().min(len));
        Ok((Self::collect(ring, quotient), Self::collect(ring, work)))
    }
}

/// The division of one pair of lifts, modulo π^N, and what gives its coefficients their precisions.
struct FlatDivision {
    digits: HeapFlat,
    shift: i64,
    /// Those of the dividend, with each replaced by that of the quotient as it is found.
    valuations: Vec<i64>,
    precisions: Vec<i64>,
    divisor: Measures,
    /// No coefficient has less precision before it is divided by the leading one.
    floor: i64,
}

impl FlatDivision {
    /// `None` if the quotient may have poles that grow.
    fn new<R: Ring>(dividend: &Poly<R>, divisor: &Poly<R>) -> Option<Self> {
        let ring = dividend.ring;
        let [of_dividend, of_divisor] =
            [dividend, divisor].map(|poly| Measures::of(&poly.coefficients));
        let shift = of_dividend.valuations.least;
        let divisor_shift = of_divisor.valuations.least;
        if of_divisor.valuations.items.last() != Some(&divisor_shift) {
            return None;
        }
        let flat =
            |poly: &Poly<R>, shift| HeapFlat::of_coefficients(ring, &poly.coefficients, shift);
        let relative = (of_divisor.precisions.least - divisor_shift).min(ring.precision().into());
        Some(Self {
            digits: flat(dividend, shift).polynomial_division(&flat(divisor, divisor_shift)),
            shift,
            floor: of_dividend.precisions.least.min(shift + relative),
            valuations: of_dividend.valuations.items,
            precisions: of_dividend.precisions.items,
            divisor: of_divisor,
        })
    }

    /// Coefficient k of the dividend, less the terms of the quotient at these places, if N digits hold it.
    #[inline]
    fn ball<R: Ring>(
        &self,
        ring: R,
        k: usize,
        terms: core::ops::Range<usize>,
    ) -> Option<Result<Ball<R>>> {
        let Measures {
            valuations,
            precisions,
        } = &self.divisor;
        let degree = valuations.items.len() - 1;
        let mut precision = self.precisions[k];
        for top in terms {
            if precision <= self.floor {
                break;
            }
            let j = k + degree - top;
            precision = (precision.min(self.precisions[top] + valuations.items[j]))
                .min(self.valuations[top] + precisions.items[j]);
        }
        let ball = || Ball::inexact(ring, self.digits.raw(ring, k), self.shift, precision);
        (precision <= self.shift + i64::from(ring.precision())).then(ball)
    }

    fn record<R: Ring>(&mut self, k: usize, of_quotient: &Ball<R>) {
        self.valuations[k] = of_quotient.least_valuation();
        self.precisions[k] = of_quotient.bound();
    }
}
