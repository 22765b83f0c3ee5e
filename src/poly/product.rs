//! Products of polynomials. Each coefficient has at least the digits of the schoolbook's sum of balls, but
//! its value comes from one product modulo π^N, and its precision from the valuations alone.

use std::vec::Vec;

use super::Poly;
use super::measures::Measures;
use crate::error::{Result, at_most, same_ring};
use crate::field::{Ball, INFINITY};
use crate::limits::constants::POLYNOMIAL_DEGREE;
use crate::matrix::entry::Operations;
use crate::matrix::size::check_bytes;
use crate::matrix::{Entries, HeapFlat};
use crate::power::power;
use crate::ring::methods::*;
use crate::ring::{AnyRing, Ring, Size, roomy};

/// A factor with so few terms is applied term by term.
const FEW_TERMS: usize = 4;

/// Once the coefficients that N digits leave open have this many terms each, a wider ring is cheaper.
const TERMS_FOR_WIDENING: usize = 32;

pub fn check_degree<R: Ring>(ring: R, degree: u64) -> Result<()> {
    at_most("the degree of a polynomial", POLYNOMIAL_DEGREE, degree)?;
    check_bytes::<R>(Size::of(ring), 1, degree as usize)
}

impl<R: Ring> Poly<R> {
    /// The product. Each coefficient has at least the precision of the sum of its terms as balls. The time
    /// is below quadratic, unless valuations spread over more than N.
    ///
    /// # Errors
    /// If the rings differ, or the degree passes [`POLYNOMIAL_DEGREE`].
    pub fn checked_mul(&self, other: &Self) -> Result<Self> {
        same_ring(self.ring, other.ring)?;
        let (Some(left), Some(right)) = (self.degree(), other.degree()) else {
            return Ok(Self::zero_in(self.ring));
        };
        check_degree(self.ring, (left + right) as u64)?;
        self.product(other, true)
    }

    /// The power, or an error if its degree passes [`POLYNOMIAL_DEGREE`].
    pub fn pow(&self, exponent: u32) -> Result<Self> {
        check_degree(
            self.ring,
            self.degree().unwrap_or(0) as u64 * u64::from(exponent),
        )?;
        power(
            Self::one_in(self.ring),
            self,
            exponent.into(),
            Self::checked_mul,
        )
    }

    /// Neither factor is zero.
    fn product(&self, other: &Self, may_widen: bool) -> Result<Self> {
        let ring = self.ring;
        let len = self.coefficients.len() + other.coefficients.len() - 1;
        let terms = |poly: &Self| poly.terms().take(FEW_TERMS + 1).count();
        if terms(self).min(terms(other)) <= FEW_TERMS {
            return self.product_by_terms(other);
        }
        let [a, b] = [self, other].map(|poly| Measures::of(&poly.coefficients));
        let shift = a.valuations.least + b.valuations.least;
        let reach = shift + i64::from(ring.precision());
        let is_exact = self.is_short(&a, len) && other.is_short(&b, len);
        let precisions: Vec<_> = (0..len)
            .map(|power| a.precision_in_product(&b, power))
            .collect();
        let open = (0..len).filter(|&power| precisions[power] > reach);
        if may_widen
            && !is_exact
            && open
                .map(|power| self.places_in(other, power).len())
                .sum::<usize>()
                > TERMS_FOR_WIDENING * len
        {
            let wide = roomy(ring.to_any());
            if wide.precision() > ring.precision() {
                let [a, b] = [self, other].map(|poly| poly.try_map(wide, |c| c.transfer(wide)));
                return wide_product(&a?, &b?)?.try_map(ring, |c| c.transfer(ring));
            }
        }
        let flat = |poly: &Self, measures: &Measures| {
            HeapFlat::of_coefficients(ring, &poly.coefficients, measures.valuations.least)
        };
        let digits = flat(self, &a).polynomial_product(&flat(other, &b));
        let mut coefficients = Vec::with_capacity(len);
        for (power, precision) in precisions.into_iter().enumerate() {
            coefficients.push(if precision <= reach {
                Ball::inexact(ring, digits.raw(ring, power), shift, precision)?
            } else if is_exact {
                Ball::exact(ring, digits.raw(ring, power), shift)?
            } else {
                self.coefficient_by_terms(other, power)?
            });
        }
        Ok(Self::collect(ring, coefficients))
    }

    /// Whether its coefficients are exact, and so short that a sum of `terms` products of such numbers has at
    /// most N digits.
    fn is_short(&self, measures: &Measures, terms: usize) -> bool {
        let ops = self.ring.ops();
        if measures.precisions.least < INFINITY || !ops.has_plain_digits() {
            return false;
        }
        let carries = if ops.is_series() {
            0
        } else {
            (terms as u64).ilog(ops.prime()) + 1
        };
        let half = ops.precision().saturating_sub(carries) / 2;
        let shift = measures.valuations.least;
        (self.coefficients.iter())
            .all(|c| c.ends_within(shift + i64::from(half) - i64::from(ops.precision())))
    }

    /// The places of its coefficients that go into one of a product.
    fn places_in(&self, other: &Self, power: usize) -> core::ops::Range<usize> {
        (power + 1).saturating_sub(other.coefficients.len())..self.coefficients.len().min(power + 1)
    }

    fn coefficient_by_terms(&self, other: &Self, power: usize) -> Result<Ball<R>> {
        let terms = self
            .places_in(other, power)
            .map(|i| (&self.coefficients[i], &other.coefficients[power - i]));
        terms
            .filter(|(a, b)| !a.is_exact_zero() && !b.is_exact_zero())
            .try_fold(Ball::exact_zero(self.ring), |sum, (a, b)| {
                sum.checked_add(&a.checked_mul(b)?)
            })
    }

    fn product_by_terms(&self, other: &Self) -> Result<Self> {
        let mut product = std::vec![Ball::exact_zero(self.ring); self.coefficients.len() + other.coefficients.len()];
        let right: Vec<_> = other.terms().collect();
        for (i, a) in self.terms() {
            for &(j, b) in &right {
                product[i + j] = product[i + j].checked_add(&a.checked_mul(b)?)?;
            }
        }
        Ok(Self::collect(self.ring, product))
    }

    /// The coefficients that are not exact zeros, with their powers.
    pub(super) fn terms(&self) -> impl DoubleEndedIterator<Item = (usize, &Ball<R>)> {
        self.coefficients
            .iter()
            .enumerate()
            .filter(|(_, c)| !c.is_exact_zero())
    }
}

/// Not generic, so that it is compiled once.
fn wide_product(a: &Poly<AnyRing>, b: &Poly<AnyRing>) -> Result<Poly<AnyRing>> {
    a.product(b, false)
}
