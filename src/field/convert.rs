//! Balls from integers and ring elements, and back.

use super::Ball;
use crate::error::{Error, Result, or_panic, same_ring};
use crate::ring::methods::*;
use crate::ring::{Element, Over, Raw, Ring, StaticRing};

impl<R: Ring> Ball<R> {
    /// An integer: exact if its expansion is finite and fits, and else to N significant digits.
    /// In a ramified extension of Z_p, a multiple of p has one p-adic digit fewer.
    pub fn integer(ring: R, value: impl Into<i128>) -> Self {
        let value = value.into();
        let prime = u128::from(ring.prime());
        let mut unit = value.unsigned_abs();
        let mut valuation = 0;
        if ring.ops().is_series() {
            unit %= prime;
        }
        while unit != 0 && unit.is_multiple_of(prime) {
            unit /= prime;
            valuation += 1;
        }
        let digits = unit.checked_ilog(prime).map_or(0, |log| log + 1);
        // The valuation is below 128, so no exponent is near its limit.
        let magnitude = or_panic(Self::natural(
            ring,
            ring.ops().natural_wide(unit),
            digits.into(),
            valuation,
        ));
        if value < 0 {
            magnitude.negated()
        } else {
            magnitude
        }
    }

    /// p^valuation times a natural number that is zero or prime to p, and has so many digits in
    /// base p.
    pub(crate) fn natural(ring: R, unit: Raw<R>, digits: u64, valuation: i64) -> Result<Self> {
        let is_unramified =
            ring.ops().uniformizer_symbol() == crate::ring::Symbol::Prime(ring.prime());
        let room = if is_unramified { ring.precision() } else { 1 };
        let unit = if digits <= room.into() {
            Self::exact(ring, unit, 0)?
        } else {
            Element::new(ring, unit).into()
        };
        if is_unramified || valuation == 0 {
            unit.shifted(valuation)
        } else {
            unit.checked_mul(&Self::from(ring.integer(ring.prime())).pow(valuation)?)
        }
    }

    /// A fraction, to N significant digits.
    ///
    /// # Errors
    /// If the denominator is zero in the field.
    pub fn rational(
        ring: R,
        numerator: impl Into<i128>,
        denominator: impl Into<i128>,
    ) -> Result<Self> {
        Self::integer(ring, numerator).checked_div(&Self::integer(ring, denominator))
    }

    /// The element of the ring that it determines.
    ///
    /// # Errors
    /// If its valuation is negative, or it is not known modulo π^N.
    pub fn to_element(&self) -> Result<Element<R>> {
        let needed = self.ring.precision().into();
        if self.valuation().is_some_and(|valuation| valuation < 0) {
            Err(Error::NotIntegral)
        } else if self.bound() < needed {
            Err(Error::Precision {
                needed,
                known: self.bound(),
            })
        } else {
            Ok(Element::new(self.ring, self.scaled(0)))
        }
    }

    /// The same number in an extension, whose precision counts the extension's own digits.
    ///
    /// # Errors
    /// If `ring` extends another ring than this ball's, or an exponent passes its limit.
    pub fn embed<E: Over<R>>(&self, ring: E) -> Result<Ball<E>> {
        same_ring(ring.subring(), self.ring)?;
        if self.is_exact_zero() {
            return Ok(Ball::exact_zero(ring));
        }
        if ring.ops().uniformizer_symbol() == self.ring.ops().uniformizer_symbol() {
            let shift = self.shift;
            let precision = self.precision;
            return Ok(Ball {
                ring,
                mantissa: ring.embed_raw(&self.mantissa),
                shift,
                precision,
            });
        }
        let index = i64::from(ring.ramification_index() / self.ring.ramification_index());
        let parts = self.parts();
        let digits = i64::from(self.ring.precision());
        // The unit π_B/π^e is known to one base digit fewer, so scale by it only where that is
        // needed.
        let shift = if parts.valuation >= 0 && parts.precision <= digits {
            0
        } else {
            parts.valuation
        };
        let relative = (parts.precision - shift).min(digits);
        let scaled = Ball::inexact(
            ring,
            ring.embed_raw(&self.scaled(shift)),
            0,
            index * relative,
        )?;
        scaled.checked_mul(&Ball::from(self.ring.uniformizer().embed(ring)?).pow(shift)?)
    }

    /// Whether it is exact, or has this many significant digits.
    pub(crate) fn has_significant(&self, digits: u32) -> bool {
        self.relative_precision()
            .is_none_or(|known| known >= digits.into())
    }

    /// The exact number that has its known digits, and then zeros.
    #[cfg(feature = "std")]
    pub(crate) fn centre(&self) -> Result<Self> {
        if self.contains_zero() {
            return Ok(Self::exact_zero(self.ring));
        }
        let parts = self.known_parts();
        Self::exact(self.ring, parts.unit, parts.valuation)
    }

    /// The ball with the same digits over a ring that differs only in precision or storage.
    #[cfg(feature = "std")]
    pub(crate) fn transfer<S: Ring>(&self, ring: S) -> Result<Ball<S>> {
        if self.is_exact_zero() {
            return Ok(Ball::exact_zero(ring));
        }
        let parts = self.parts();
        let unit = crate::ring::transfer(self.ring, &parts.unit, ring);
        let fits = || {
            ring.precision() >= self.ring.precision()
                || crate::ring::transfer(ring, &unit, self.ring) == parts.unit
        };
        if self.precision().is_none() && fits() {
            Ball::exact(ring, unit, parts.valuation)
        } else {
            Ball::inexact(ring, unit, parts.valuation, parts.precision)
        }
    }
}

impl<R: StaticRing> Ball<R> {
    /// A fraction; see [`rational`](Self::rational).
    pub fn from_rational(numerator: impl Into<i128>, denominator: impl Into<i128>) -> Result<Self> {
        Self::rational(R::default(), numerator, denominator)
    }
}

/// x + O(π^N).
impl<R: Ring> From<Element<R>> for Ball<R> {
    #[inline]
    fn from(element: Element<R>) -> Self {
        Self::raw(
            element.ring,
            element.raw,
            0,
            element.ring.precision() as i32,
        )
    }
}

/// As [`Ball::to_element`].
impl<R: Ring> TryFrom<Ball<R>> for Element<R> {
    type Error = Error;

    fn try_from(ball: Ball<R>) -> Result<Self> {
        ball.to_element()
    }
}
