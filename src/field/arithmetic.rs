//! Interval arithmetic on balls.

use super::{Ball, EXACT, INFINITY};
use crate::error::{Error, Result, same_ring};
use crate::power::power;
use crate::ring::methods::*;
use crate::ring::operators::{operator, ring_operators, static_scalar};
use crate::ring::{Ring, StaticRing};

#[derive(Clone, Copy)]
enum Sign {
    Plus,
    Minus,
}

impl<R: Ring> Ball<R> {
    fn combine(&self, other: &Self, sign: Sign) -> Result<Self> {
        same_ring(self.ring, other.ring)?;
        if other.is_exact_zero() {
            return Ok(self.clone());
        }
        let ops = self.ring.ops();
        let shift = self.shift.min(other.shift).into();
        let term = other.scaled(shift);
        let mut mantissa = self.scaled(shift);
        match sign {
            Sign::Plus => ops.add_assign(&mut mantissa, &term),
            Sign::Minus => ops.sub_assign(&mut mantissa, &term),
        }
        // A difference is a finite expansion if adding the term back to it does not overflow.
        let fits = || match sign {
            Sign::Plus => ops.sum_fits(&self.scaled(shift), &term),
            Sign::Minus => ops.sum_fits(&mantissa, &term),
        };
        if self.is_exact_from(shift) && other.is_exact_from(shift) && fits() {
            return Self::exact(self.ring, mantissa, shift);
        }
        Self::inexact(self.ring, mantissa, shift, self.bound().min(other.bound()))
    }

    /// Whether it is exact, with all its digits among the N from position `shift` on.
    #[inline]
    fn is_exact_from(&self, shift: i64) -> bool {
        let room = (i64::from(self.ring.precision()) + shift - i64::from(self.shift)).max(0);
        self.precision == EXACT
            && self.ring.ops().truncate(&self.mantissa, room as u32) == self.mantissa
    }

    /// The sum, or an error if the rings differ or an exponent passes its limit.
    #[inline]
    pub fn checked_add(&self, other: &Self) -> Result<Self> {
        if self.is_exact_zero() {
            return same_ring(self.ring, other.ring).map(|()| other.clone());
        }
        self.combine(other, Sign::Plus)
    }

    /// The difference, or an error if the rings differ or an exponent passes its limit.
    #[inline]
    pub fn checked_sub(&self, other: &Self) -> Result<Self> {
        if self.is_exact_zero() {
            return same_ring(self.ring, other.ring).map(|()| other.negated());
        }
        self.combine(other, Sign::Minus)
    }

    /// The product, or an error if the rings differ or an exponent passes its limit.
    pub fn checked_mul(&self, other: &Self) -> Result<Self> {
        same_ring(self.ring, other.ring)?;
        if self.is_exact_zero() || other.is_exact_zero() {
            return Ok(Self::exact_zero(self.ring));
        }
        if self.is_power_of_uniformizer() {
            return other.shifted(self.shift.into());
        }
        if other.is_power_of_uniformizer() {
            return self.shifted(other.shift.into());
        }
        let ops = self.ring.ops();
        let mut a = self.parts();
        let b = other.parts();
        let is_exact = self.precision == EXACT
            && other.precision == EXACT
            && ops.product_fits(&a.unit, &b.unit);
        ops.mul_assign(&mut a.unit, &b.unit);
        if is_exact {
            return Self::exact(self.ring, a.unit, a.valuation + b.valuation);
        }
        let precision = (a.precision + b.valuation).min(b.precision + a.valuation);
        Self::inexact(self.ring, a.unit, a.valuation + b.valuation, precision)
    }

    /// The quotient.
    ///
    /// # Errors
    /// As for [`inverse`](Self::inverse) and [`checked_mul`](Self::checked_mul).
    pub fn checked_div(&self, divisor: &Self) -> Result<Self> {
        self.checked_mul(&divisor.inverse()?)
    }

    /// The inverse, with as many significant digits.
    ///
    /// # Errors
    /// [`Error::DivisionByZero`] for the exact zero, and [`Error::UnknownDivisor`] for `O(π^n)`.
    pub fn inverse(&self) -> Result<Self> {
        if self.is_power_of_uniformizer() {
            return self.shifted(-2 * i64::from(self.shift));
        }
        let parts = self.parts();
        match parts.valuation {
            INFINITY => Err(Error::DivisionByZero),
            v if v == parts.precision => Err(Error::UnknownDivisor),
            v => Self::inexact(
                self.ring,
                self.ring.ops().invert(&parts.unit),
                -v,
                parts.precision - 2 * v,
            ),
        }
    }

    /// The power, by repeated multiplication.
    ///
    /// # Errors
    /// If the exponent is negative and there is no inverse, or an exponent passes its limit.
    pub fn pow(&self, exponent: i64) -> Result<Self> {
        let base = if exponent < 0 {
            self.inverse()?
        } else {
            self.clone()
        };
        power(
            Self::exact_one(self.ring),
            &base,
            exponent.unsigned_abs(),
            Self::checked_mul,
        )
    }

    #[inline]
    fn is_power_of_uniformizer(&self) -> bool {
        self.precision == EXACT && self.mantissa == self.ring.ops().one()
    }

    pub(crate) fn negated(&self) -> Self {
        let ops = self.ring.ops();
        let mut negated = self.clone();
        negated.mantissa = ops.neg(&self.mantissa);
        // In characteristic 0, minus a finite expansion is an infinite one.
        if self.precision == EXACT && !self.is_exact_zero() && !ops.is_series() {
            negated.precision = self.shift + ops.precision() as i32;
        }
        negated
    }
}

ring_operators!([R: Ring] Ball<R>);
operator!([R: Ring] Ball<R>, Div div, DivAssign div_assign, checked_div);
static_scalar!(Ball, Ball::integer);
