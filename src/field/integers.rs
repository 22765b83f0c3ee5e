//! From elements and balls back to integers and fractions.

use core::hint::select_unpredictable;

use num_rational::Ratio;
use num_traits::{CheckedAdd, CheckedMul, FromPrimitive, Signed, ToPrimitive};

use super::Ball;
use crate::error::{Error, Result, at_most, require};
use crate::kernel::limbs::fraction::{Fraction, small_fraction};
use crate::kernel::limbs::{self, product::write_power};
use crate::kernel::scratch::with_zeros;
use crate::limits::constants::ELEMENT_BITS;
use crate::ring::methods::*;
use crate::ring::prime::modulus_bits;
use crate::ring::{Element, Integer, Raw, Ring};

/// A type of integer that can be built from its limbs.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a machine integer, `BigInt` or `BigUint`"
)]
pub trait Buildable: Integer + FromPrimitive + CheckedAdd + CheckedMul {}

impl<I: Integer + FromPrimitive + CheckedAdd + CheckedMul> Buildable for I {}

const TOO_LARGE: Error = Error::Invalid {
    reason: "the integer does not fit the type asked for",
};

const NOT_IN_BASE: Error = Error::Domain {
    reason: "the number is in an extension, and not in Q_p",
};

/// p^zeros times the first `count` digits of a number, which should lie in Z_p.
struct Residue<R: Ring> {
    ring: R,
    raw: Raw<R>,
    count: u32,
    zeros: i64,
}

impl<R: Ring> Residue<R> {
    /// No value of the ball has a valuation below `zeros`, and no digit is more than N above it.
    #[inline(always)]
    fn of(ball: &Ball<R>, zeros: i64) -> Result<Self> {
        let ring = ball.ring;
        require(
            !ring.ops().is_series(),
            "a series is not an integer: use `residue` or `digits`",
        )?;
        let zeros = if ring.ops().prime_is_uniformizer() {
            zeros
        } else {
            // The ring knows p/π^e to fewer digits, so a power of p cannot be drawn out.
            let is_digit = ball.is_exact()
                && ball.shift == 0
                && ring.ops().truncate(&ball.mantissa, 1) == ball.mantissa;
            require(
                is_digit || ball.bound() <= ring.precision().into(),
                "over an Eisenstein extension, only a ball of precision at most N gives a number: use `with_precision`",
            )?;
            ball.check_residue()?;
            0
        };
        Ok(Self {
            ring,
            raw: ball.scaled(zeros),
            count: (ball.bound() - zeros).clamp(0, ring.precision().into()) as u32,
            zeros,
        })
    }

    #[inline(always)]
    fn of_integral(ball: &Ball<R>) -> Result<Self> {
        ball.check_residue()?;
        Self::of(ball, ball.shift.max(0).into())
    }

    /// The least natural number with its digits.
    #[inline(always)]
    fn least<I: Buildable>(&self) -> Result<Option<I>> {
        let read = |limbs: &[u64]| I::from_magnitude(false, limbs);
        let ops = self.ring.ops();
        ops.with_natural(&self.raw, self.count, read)
            .ok_or(NOT_IN_BASE)
    }

    /// The integer nearest to zero with its digits.
    #[inline(always)]
    fn balanced<I: Buildable>(&self) -> Result<Option<I>> {
        let ops = self.ring.ops();
        let nearest = ops.with_natural(&self.raw, self.count, |above| {
            ops.with_natural(&ops.neg(&self.raw), self.count, |below| {
                let is_negative = limbs::less(below, above);
                I::from_magnitude(is_negative, select_unpredictable(is_negative, below, above))
            })
        });
        nearest.flatten().ok_or(NOT_IN_BASE)
    }

    /// The one small fraction with its digits.
    fn fraction<I: Buildable>(&self) -> Result<Ratio<I>> {
        let prime = self.ring.prime();
        let digits = self.count.div_ceil(self.ring.ramification_index());
        let mut found = Err(Error::Undecided {
            reason: "no fraction that is small enough for the digits has them",
        });
        let mut read = |fraction: Fraction<'_>| {
            let modulo_prime =
                |rest: u128, &limb: &u64| (rest << 64 | u128::from(limb)) % u128::from(prime);
            if fraction.denominator.iter().rev().fold(0, modulo_prime) != 0 {
                let numerator = I::from_magnitude(fraction.is_negative, fraction.numerator);
                let parts = numerator.zip(I::from_magnitude(false, fraction.denominator));
                found = parts.map(|(a, b)| Ratio::new_raw(a, b)).ok_or(TOO_LARGE);
            }
        };
        let search = |residue: &[u64]| {
            with_zeros(residue.len() + 1, |modulus| {
                write_power(modulus, prime, digits);
                small_fraction(residue, modulus, &mut read);
            })
        };
        let ops = self.ring.ops();
        ops.with_natural(&self.raw, self.count, search)
            .ok_or(NOT_IN_BASE)?;
        found
    }

    /// p^|zeros| times an integer, which is `None` if it did not fit.
    #[inline(always)]
    fn scale<I: Buildable>(&self, integer: Option<I>) -> Result<I> {
        let integer = integer.ok_or(TOO_LARGE)?;
        match self.zeros {
            0 => Ok(integer),
            zeros => times_power(integer, self.ring.prime(), zeros.unsigned_abs()),
        }
    }
}

fn times_power<I: Buildable>(integer: I, prime: u64, exponent: u64) -> Result<I> {
    if integer.unsigned().saturated() == 0 {
        return Ok(integer);
    }
    // No prime has over 64 bits, so a small exponent needs no logarithm.
    if exponent > ELEMENT_BITS / 64 {
        let bits = modulus_bits(prime, exponent);
        at_most("the size of the power of p in bits", ELEMENT_BITS, bits)?;
    }
    let prime = I::from_u64(prime).ok_or(TOO_LARGE)?;
    let product = (0..exponent).try_fold(integer, |product, _| product.checked_mul(&prime));
    product.ok_or(TOO_LARGE)
}

impl<R: Ring> Ball<R> {
    /// An error unless it is integral, and known modulo π.
    #[inline]
    pub(super) fn check_residue(&self) -> Result<()> {
        self.check_known_modulo(1)
    }

    /// The least natural number among its values: x + O(p^n) gives the one below p^n. `TryFrom` and
    /// `ToPrimitive` give the same.
    ///
    /// ```
    /// # use dvr::Qp;
    /// let x = Qp::<5, 10>::from(-7).with_precision(3);
    /// assert_eq!((x.to_integer::<u8>()?, x.to_balanced::<i64>()?), (118, -7));
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// If it is not in Z_p, has no digit from the units up, or does not fit the type. Over an
    /// Eisenstein extension, also if its precision is above N.
    #[doc(alias = "lift", alias = "to_bigint")]
    #[inline]
    pub fn to_integer<I: Buildable>(&self) -> Result<I> {
        let residue = Residue::of_integral(self)?;
        residue.scale(residue.least()?)
    }

    /// The integer nearest to zero among its values, and the positive one if there are two. It is
    /// the number itself if that is known to be an integer of size below p^n/2.
    ///
    /// # Errors
    /// As for [`to_integer`](Self::to_integer).
    #[doc(alias = "centerlift", alias = "lift_centered", alias = "symmetric")]
    #[inline]
    pub fn to_balanced<I: Buildable>(&self) -> Result<I> {
        let residue = Residue::of_integral(self)?;
        residue.scale(match self.is_exact() {
            true => residue.least()?,
            false => residue.balanced()?,
        })
    }

    /// Its class modulo π, as a number below p. In a residue field of degree f, it is the number
    /// below p^f whose digits in base p are the [coefficients](Element::digits).
    ///
    /// # Errors
    /// If it is not integral or not known modulo π, or the number does not fit.
    #[inline]
    pub fn residue(&self) -> Result<u64> {
        self.check_residue()?;
        let prime = self.ring.prime();
        // `None` is a number that does not fit.
        let mut weight = Some(1u64);
        let mut sum = Some(0u64);
        self.ring.ops().digits(&self.scaled(0), 1, &mut |digit| {
            if digit != 0 {
                let term = weight.and_then(|weight| weight.checked_mul(digit));
                sum = sum.zip(term).and_then(|(sum, term)| sum.checked_add(term));
            }
            weight = weight.and_then(|weight| weight.checked_mul(prime));
        });
        sum.ok_or(TOO_LARGE)
    }

    /// The fraction p^v·a/b among its values for which 2a² and 2b² are below p^r, r being the
    /// number of its significant digits. There is at most one. That it is the number meant follows
    /// only from bounds that the caller knows. A ball with no non-zero digit gives 0, and an exact
    /// one its value.
    ///
    /// Over an Eisenstein extension it must be as for [`to_integer`](Self::to_integer), and v is taken as 0.
    ///
    /// ```
    /// # use dvr::Qp;
    /// let fraction = Qp::<5, 10>::from_rational(-22, 35)?.rational_reconstruction::<i64>()?;
    /// assert_eq!(fraction.into_raw(), (-22, 35));
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Undecided`](Error::Undecided) if there is no such fraction. Also if it is not in Q_p, or
    /// the fraction does not fit.
    #[doc(alias = "bestappr")]
    pub fn rational_reconstruction<I>(&self) -> Result<Ratio<I>>
    where
        I: Buildable + Signed + num_integer::Integer,
    {
        let residue = Residue::of(self, self.valuation().unwrap_or(0))?;
        if self.contains_zero() {
            return Ok(Ratio::from_integer(I::zero()));
        }
        let (mut numerator, mut denominator) = match self.is_exact() {
            true => (residue.least()?.ok_or(TOO_LARGE)?, I::one()),
            false => residue.fraction()?.into_raw(),
        };
        let side = if residue.zeros < 0 {
            &mut denominator
        } else {
            &mut numerator
        };
        *side = residue.scale(Some(side.clone()))?;
        Ok(Ratio::new_raw(numerator, denominator))
    }
}

impl<R: Ring> Element<R> {
    /// The integer from 0 to p^N − 1 that it is congruent to; see [`Ball::to_integer`].
    #[doc(alias = "to_bigint")]
    #[inline]
    pub fn to_integer<I: Buildable>(&self) -> Result<I> {
        self.ball().to_integer()
    }

    /// The integer nearest to zero that it is congruent to; see [`Ball::to_balanced`].
    #[doc(alias = "centerlift", alias = "lift_centered", alias = "symmetric")]
    #[inline]
    pub fn to_balanced<I: Buildable>(&self) -> Result<I> {
        self.ball().to_balanced()
    }

    /// Its class modulo π; see [`Ball::residue`].
    #[inline]
    pub fn residue(&self) -> Result<u64> {
        self.ball().residue()
    }

    /// The one small fraction that it is congruent to; see [`Ball::rational_reconstruction`].
    pub fn rational_reconstruction<I>(&self) -> Result<Ratio<I>>
    where
        I: Buildable + Signed + num_integer::Integer,
    {
        self.ball().rational_reconstruction()
    }
}

macro_rules! to_integers {
    ($type:ident) => {
        to_integers!(@try $type: i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
        #[cfg(feature = "std")]
        to_integers!(@try $type: num_bigint::BigInt, num_bigint::BigUint);

        /// Converts as `to_integer` does.
        impl<R: Ring> ToPrimitive for $type<R> {
            #[inline]
            fn to_i64(&self) -> Option<i64> {
                self.to_integer().ok()
            }

            #[inline]
            fn to_u64(&self) -> Option<u64> {
                self.to_integer().ok()
            }

            #[inline]
            fn to_i128(&self) -> Option<i128> {
                self.to_integer().ok()
            }

            #[inline]
            fn to_u128(&self) -> Option<u128> {
                self.to_integer().ok()
            }
        }
    };
    (@try $type:ident: $($int:ty),*) => {$(
        to_integers!(@one $type<R>, $int);
        to_integers!(@one &$type<R>, $int);
    )*};
    (@one $source:ty, $int:ty) => {
        /// Converts as `to_integer` does.
        impl<R: Ring> TryFrom<$source> for $int {
            type Error = Error;

            #[inline]
            fn try_from(number: $source) -> Result<Self> {
                number.to_integer()
            }
        }
    };
}

to_integers!(Element);
to_integers!(Ball);
