//! Interval arithmetic on balls.

use super::exactness::Sign;
use super::{Ball, EXACT, INFINITY, Precision};
use crate::error::{Error, Result, or_panic, same_ring};
use crate::limits::constants::EXPONENT;
use crate::power::power;
use crate::ring::methods::*;
use crate::ring::operators::{integer_operators, operator, ring_operators, static_scalar};
use crate::ring::{Integer, Raw, Ring, StaticRing};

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
        if self.precision == EXACT
            && other.precision == EXACT
            && let Some(result) = self.exact_sum(other, sign, &mantissa)
        {
            return result;
        }
        Self::inexact(self.ring, mantissa, shift, self.bound().min(other.bound()))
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
        let quotient = self.checked_mul(&divisor.inverse()?)?;
        if self.precision == EXACT && divisor.precision == EXACT {
            return quotient.exact_if(|candidate| Ok(candidate.checked_mul(divisor)? == *self));
        }
        Ok(quotient)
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
        if let (Some(valuation), Some(precision), 1..) =
            (base.valuation(), base.precision(), exponent.unsigned_abs())
        {
            // Each product keeps the number of significant digits.
            let unit = self
                .ring
                .ops()
                .pow(&base.scaled(valuation), exponent.unsigned_abs());
            let shift = valuation
                .saturating_mul(exponent.saturating_abs())
                .clamp(-INFINITY, INFINITY);
            return Self::inexact(self.ring, unit, shift, shift + precision - valuation);
        }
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
            negated.precision =
                Precision::finite((self.shift + ops.precision() as i32).min(EXPONENT as i32));
        }
        negated
    }

    fn integer_beside(&self, value: impl Integer) -> Result<Self> {
        Self::from_integer(self.ring, value)
    }

    // A negative integer is not an exact ball, so sums take its sign apart.
    fn plus_integer(&self, value: impl Integer) -> Result<Self> {
        let magnitude = Self::natural(self.ring, value.unsigned())?;
        if value.is_below_zero() {
            self.checked_sub(&magnitude)
        } else {
            self.checked_add(&magnitude)
        }
    }

    fn minus_integer(&self, value: impl Integer) -> Result<Self> {
        let magnitude = Self::natural(self.ring, value.unsigned())?;
        if value.is_below_zero() {
            self.checked_add(&magnitude)
        } else {
            self.checked_sub(&magnitude)
        }
    }

    fn subtracted_from(&self, value: impl Integer) -> Result<Self> {
        let magnitude = Self::natural(self.ring, value.unsigned())?;
        if value.is_below_zero() {
            Ok(self.checked_add(&magnitude)?.negated())
        } else {
            magnitude.checked_sub(self)
        }
    }

    fn times_integer(&self, value: impl Integer) -> Result<Self> {
        let ops = self.ring.ops();
        let scale = |x: &mut Raw<R>, unit| ops.scale_add(x, unit, &self.mantissa, 0);
        (self.by_word(&value, 1, scale))
            .unwrap_or_else(|| self.checked_mul(&self.integer_beside(value)?))
    }

    fn over_integer(&self, value: impl Integer) -> Result<Self> {
        let divide = |x: &mut Raw<R>, unit| self.ring.ops().divide_by_natural(x, unit);
        (self.by_word(&value, -1, divide))
            .unwrap_or_else(|| self.checked_div(&self.integer_beside(value)?))
    }

    /// The product by an integer to the power ±1, in linear time, which `apply` gives for its unit part. It
    /// is `None` unless the ball is inexact and the integer is a word that is not zero in the field.
    #[inline]
    fn by_word(
        &self,
        value: &impl Integer,
        exponent: i64,
        apply: impl FnOnce(&mut Raw<R>, u64),
    ) -> Option<Result<Self>> {
        let ops = self.ring.ops();
        let mut unit = u64::try_from(value.unsigned().saturated())
            .ok()
            .filter(|&word| word > 0 && !self.is_exact())?;
        let mut valuation = 0;
        while unit.is_multiple_of(ops.prime()) {
            unit /= ops.prime();
            valuation += exponent;
        }
        if valuation != 0 && !ops.prime_is_uniformizer() {
            return None;
        }
        let mut mantissa = match value.is_below_zero() {
            true => ops.neg(&self.mantissa),
            false => self.mantissa.clone(),
        };
        apply(&mut mantissa, unit);
        Some(Self::inexact(
            self.ring,
            mantissa,
            i64::from(self.shift) + valuation,
            self.bound() + valuation,
        ))
    }
}

ring_operators!([R: Ring] Ball<R>);
operator!([R: Ring] Ball<R>, Div div, DivAssign div_assign, checked_div);
integer_operators!(Ball);
static_scalar!(Ball, |ring, value| or_panic(Ball::from_integer(
    ring, value
)));
