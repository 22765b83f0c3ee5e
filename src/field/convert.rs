//! Balls from integers and ring elements, and back.

use num_rational::Ratio;

use super::{Ball, Laurent, Qp};
use crate::error::{Error, Result, or_panic, same_ring};
use crate::ring::integer::Magnitude;
use crate::ring::methods::*;
use crate::ring::{Element, Integer, Over, Raw, Ring, SeriesRing, StaticRing, ZpRing};

impl<R: Ring> Ball<R> {
    /// An integer: exact if its expansion is finite and fits, and else to N significant digits.
    /// In a ramified extension of Z_p, a multiple of p has one p-adic digit fewer.
    pub fn integer(ring: R, value: impl Into<i128>) -> Self {
        // The valuation is below 128, so no exponent is near its limit.
        or_panic(Self::from_integer(ring, value.into()))
    }

    /// As [`integer`](Self::integer), for an integer of any type. Over a static ring, `from` does
    /// the same.
    ///
    /// # Errors
    /// If the valuation passes its limit.
    pub fn from_integer(ring: R, value: impl Integer) -> Result<Self> {
        let magnitude = Self::natural(ring, value.unsigned())?;
        Ok(if value.is_below_zero() {
            magnitude.negated()
        } else {
            magnitude
        })
    }

    pub(super) fn natural(ring: R, magnitude: Magnitude<'_>) -> Result<Self> {
        if ring.ops().is_series() {
            return Self::exact(ring, magnitude.in_ring(ring), 0);
        }
        match magnitude {
            Magnitude::Short(value) => Self::short_natural(ring, value),
            #[cfg(feature = "std")]
            Magnitude::Long(value) => Self::long_natural(ring, value.clone()),
            #[cfg(not(feature = "std"))]
            Magnitude::Long(never) => match *never {},
        }
    }

    fn short_natural(ring: R, mut unit: u128) -> Result<Self> {
        let prime = u128::from(ring.prime());
        let mut valuation = 0;
        while unit != 0 && unit.is_multiple_of(prime) {
            unit /= prime;
            valuation += 1;
        }
        let fits = |digits| prime.checked_pow(digits).is_none_or(|power| unit < power);
        Self::scaled_natural(ring, ring.ops().natural_wide(unit), fits, valuation)
    }

    #[cfg(feature = "std")]
    fn long_natural(ring: R, mut unit: num_bigint::BigUint) -> Result<Self> {
        let prime = ring.prime();
        let valuation = crate::ring::integer::strip(&mut unit, prime);
        let fits = |digits: u32| {
            // The power is worked out only where the lengths do not decide.
            let room = crate::ring::prime::modulus_bits(prime, digits.into());
            unit.bits() + 2 < room
                || unit.bits() <= room && unit < num_bigint::BigUint::from(prime).pow(digits)
        };
        Self::scaled_natural(
            ring,
            ring.ops().natural_limbs(&unit.to_u64_digits()),
            fits,
            valuation,
        )
    }

    /// p^valuation times a natural number that is zero or prime to p. `fits` tells whether so many
    /// digits in base p hold that number.
    fn scaled_natural(
        ring: R,
        unit: Raw<R>,
        fits: impl FnOnce(u32) -> bool,
        valuation: i64,
    ) -> Result<Self> {
        let is_unramified = ring.ops().prime_is_uniformizer();
        let room = if is_unramified { ring.precision() } else { 1 };
        let unit = if fits(room) {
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

    /// A fraction: exact if its expansion is finite and fits, and else to N significant digits.
    ///
    /// # Errors
    /// If the denominator is zero in the field.
    pub fn rational(
        ring: R,
        numerator: impl Into<i128>,
        denominator: impl Into<i128>,
    ) -> Result<Self> {
        let numerator = numerator.into();
        let denominator = denominator.into();
        let sizes = [numerator, denominator].map(i128::unsigned_abs);
        // In characteristic p, p/p has no value.
        let common = if ring.ops().is_series() {
            1
        } else {
            num_integer::gcd(sizes[0], sizes[1]).max(1)
        };
        let size = Self::from_ratio(ring, &Ratio::new_raw(sizes[0] / common, sizes[1] / common))?;
        Ok(if (numerator < 0) == (denominator < 0) {
            size
        } else {
            size.negated()
        })
    }

    /// As [`rational`](Self::rational), for a fraction of any integers, such as a `BigRational`.
    ///
    /// # Errors
    /// If the denominator is zero in the field, or the valuation passes its limit.
    pub fn from_ratio(ring: R, value: &Ratio<impl Integer>) -> Result<Self> {
        let numerator = Self::from_integer(ring, value.numer())?;
        numerator.checked_div(&Self::from_integer(ring, value.denom())?)
    }

    /// The element of the ring that it determines.
    ///
    /// # Errors
    /// If its valuation is negative, or it is not known modulo π^N.
    #[inline]
    pub fn to_element(&self) -> Result<Element<R>> {
        self.check_known_modulo(self.ring.precision().into())?;
        Ok(Element::new(self.ring, self.scaled(0)))
    }

    /// An error unless it is integral, and known modulo π^needed.
    #[inline]
    pub(super) fn check_known_modulo(&self, needed: i64) -> Result<()> {
        let known = self.bound();
        if self.shift < 0 && self.valuation().is_some_and(|valuation| valuation < 0) {
            Err(Error::NotIntegral)
        } else if known < needed {
            Err(Error::Precision { needed, known })
        } else {
            Ok(())
        }
    }

    /// The same number in an extension, whose precision counts the extension's own digits.
    ///
    /// # Errors
    /// If `ring` extends another ring than this ball's, or an exponent passes its limit.
    pub fn embed<E: Over<R>>(&self, ring: E) -> Result<Ball<E>> {
        same_ring(ring.contains(self.ring), true)?;
        if self.is_exact_zero() {
            return Ok(Ball::exact_zero(ring));
        }
        if ring.ops().uniformizer_symbol() == self.ring.ops().uniformizer_symbol() {
            let shift = self.shift;
            let precision = self.precision;
            return Ok(Ball {
                ring,
                mantissa: ring.embed_raw(self.ring, &self.mantissa),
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
            ring.embed_raw(self.ring, &self.scaled(shift)),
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
    pub(crate) fn centre(&self) -> Result<Self> {
        if self.contains_zero() {
            return Ok(Self::exact_zero(self.ring));
        }
        let parts = self.known_parts();
        Self::exact(self.ring, parts.unit, parts.valuation)
    }

    /// One of its values, divided by π^shift, in a ring that may have more digits. The digits from
    /// position `known` of that quotient on are random, so that no two lifts cancel by accident. The
    /// shift is at most its least valuation.
    pub(crate) fn random_lift<W: Ring>(
        &self,
        ring: W,
        shift: i64,
        known: i64,
        rng: &mut impl rand_core::Rng,
    ) -> Raw<W> {
        let ops = ring.ops();
        let parts = self.known_parts();
        let unit = crate::ring::transfer(self.ring, &parts.unit, ring);
        let mut lift = ops.shift(&unit, parts.valuation - shift);
        if known < ops.precision().into() {
            ops.add_assign(&mut lift, &ops.shift(&ops.random(rng), known));
        }
        lift
    }

    /// The same number over a ring with another N, or another storage. It keeps its valuation, and as
    /// many of its digits as that ring holds. No digit is invented: more come only from an exact ball,
    /// which stays exact if it fits.
    ///
    /// ```
    /// # use dvr::{DynZpRing, Qp, ZpRing};
    /// let x = Qp::<5, 6>::from_rational(7, 75)?;
    /// assert_eq!(x.to_ring(ZpRing::<5, 2>::new())?.to_string(), "4*5^-2 + 3*5^-1 + O(5^0)");
    /// assert_eq!(x.to_ring(DynZpRing::new(5, 40)?)?.precision(), Some(4));
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`RingMismatch`](Error::RingMismatch) if the rings differ in more than that. The polynomials of
    /// extensions must agree on the digits that both rings have; comparing them allocates.
    #[doc(alias = "change_ring", alias = "change_precision", alias = "convert")]
    pub fn to_ring<S: Ring>(&self, ring: S) -> Result<Ball<S>> {
        crate::ring::transfer::check_same_field(self.ring, ring)?;
        self.transfer(ring)
    }

    /// `to_ring`, for rings that are known to differ only in precision or storage.
    pub(crate) fn transfer<S: Ring>(&self, ring: S) -> Result<Ball<S>> {
        if ring.precision() == self.ring.precision() {
            return Ok(self.in_storage(ring));
        }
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

/// As [`Ball::from_ratio`]. Panics if the denominator is zero, as only `Ratio::new_raw` allows.
impl<const P: u64, const N: usize, S, I: Integer> From<Ratio<I>> for Qp<P, N, S>
where
    ZpRing<P, N, S>: Ring,
{
    #[track_caller]
    fn from(value: Ratio<I>) -> Self {
        or_panic(Self::from_ratio(ZpRing::new(), &value))
    }
}

/// As [`Ball::from_ratio`].
impl<const P: u64, const N: usize, S, I: Integer> TryFrom<Ratio<I>> for Laurent<P, N, S>
where
    SeriesRing<P, N, S>: Ring,
{
    type Error = Error;

    fn try_from(value: Ratio<I>) -> Result<Self> {
        Self::from_ratio(SeriesRing::new(), &value)
    }
}

/// It fails if the fraction is not in the ring.
impl<R: StaticRing, I: Integer> TryFrom<Ratio<I>> for Element<R> {
    type Error = Error;

    fn try_from(value: Ratio<I>) -> Result<Self> {
        Ball::from_ratio(R::default(), &value)?.to_element()
    }
}
