//! From elements and balls back to integers and fractions.

use num_rational::Ratio;
use num_traits::{CheckedAdd, CheckedMul, FromPrimitive, Signed, ToPrimitive};

use super::Ball;
use crate::error::{Error, Result, at_most, require};
use crate::limits::constants::ELEMENT_BITS;
use crate::ring::methods::*;
use crate::ring::prime::modulus_bits;
use crate::ring::{Element, Integer, Raw, Ring};

/// A type of integer that can be built from its digits.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a machine integer, `BigInt` or `BigUint`"
)]
pub trait Buildable: Integer + FromPrimitive + CheckedAdd + CheckedMul {}

impl<I: Integer + FromPrimitive + CheckedAdd + CheckedMul> Buildable for I {}

const TOO_LARGE: Error = Error::Invalid {
    reason: "the integer does not fit the type asked for",
};

/// A sum of digits times powers of p, lowest first. `None` is a value that does not fit.
struct Sum<I> {
    prime: Option<I>,
    power: Option<I>,
    total: Option<I>,
}

impl<I: Buildable> Sum<I> {
    /// `first` is the weight of the lowest digit.
    fn new(prime: u64, first: Option<I>) -> Self {
        Self {
            prime: I::from_u64(prime),
            power: first,
            total: I::from_u8(0),
        }
    }

    fn push(&mut self, digit: u64) {
        if digit != 0 {
            self.total = self.with(digit);
        }
        let factors = self.power.as_ref().zip(self.prime.as_ref());
        self.power = factors.and_then(|(power, prime)| power.checked_mul(prime));
    }

    fn with(&self, digit: u64) -> Option<I> {
        let term = self.power.as_ref()?.checked_mul(&I::from_u64(digit)?)?;
        self.total.as_ref()?.checked_add(&term)
    }
}

/// p^zeros times the first `count` digits of a number, which should lie in Z_p.
struct Residue<R: Ring> {
    ring: R,
    raw: Raw<R>,
    count: u32,
    zeros: i64,
}

impl<R: Ring> Residue<R> {
    fn of(ball: &Ball<R>) -> Result<Self> {
        let ring = ball.ring;
        require(
            !ring.ops().is_series(),
            "a series is not an integer: use `residue` or `digits`",
        )?;
        let zeros = if ring.ops().prime_is_uniformizer() {
            ball.valuation().unwrap_or(0)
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
        let count = (ball.bound() - zeros).clamp(0, ring.precision().into());
        Ok(Self {
            ring,
            raw: ball.scaled(zeros.min(ball.least_valuation())),
            count: count as u32,
            zeros,
        })
    }

    fn negated(&self) -> Self {
        Self {
            raw: self.ring.ops().neg(&self.raw),
            ..*self
        }
    }

    fn digits(&self, visit: &mut dyn FnMut(u64)) -> Result<()> {
        match self.ring.ops().bottom_digits(&self.raw, self.count, visit) {
            true => Ok(()),
            false => Err(Error::Domain {
                reason: "the number is in an extension, and not in Q_p",
            }),
        }
    }

    /// Whether it is above zero and below half of its modulus.
    fn is_in_lower_half(&self) -> Result<bool> {
        let prime = u128::from(self.ring.prime());
        let mut is_zero = true;
        let mut double_carries = false;
        self.digits(&mut |digit| {
            is_zero &= digit == 0;
            double_carries = 2 * u128::from(digit) + u128::from(double_carries) >= prime;
        })?;
        Ok(!is_zero && !double_carries)
    }

    /// sign·p^|zeros|.
    fn scale<I: Buildable>(&self, sign: i8) -> Result<Option<I>> {
        let prime = self.ring.prime();
        let zeros = self.zeros.unsigned_abs();
        let bits = modulus_bits(prime, zeros);
        at_most("the size of the power of p in bits", ELEMENT_BITS, bits)?;
        let mut sum = Sum::new(prime, I::from_i8(sign));
        (0..zeros).for_each(|_| sum.push(0));
        Ok(sum.power)
    }

    fn value<I: Buildable>(&self, sign: i8) -> Result<I> {
        let mut sum = Sum::new(self.ring.prime(), self.scale(sign)?);
        self.digits(&mut |digit| sum.push(digit))?;
        sum.total.ok_or(TOO_LARGE)
    }
}

/// The a/b congruent to `residue` with 2a² and 2b² below the modulus, by Euclid's algorithm.
fn small_fraction<I>(residue: I, modulus: I) -> Option<Ratio<I>>
where
    I: Buildable + Signed + num_integer::Integer,
{
    let is_small = |x: &I| {
        let double = x
            .checked_mul(x)
            .and_then(|square| square.checked_add(&square));
        double.is_some_and(|double| double < modulus)
    };
    // Each pair (a, b) has a ≡ b·residue, and no b is larger than the modulus.
    let mut previous = (modulus.clone(), I::zero());
    let mut current = (residue, I::one());
    while !is_small(&current.0) {
        let (quotient, remainder) = previous.0.div_rem(&current.0);
        let next = (remainder, previous.1 - quotient * current.1.clone());
        previous = core::mem::replace(&mut current, next);
    }
    let (numerator, denominator) = current;
    let is_reduced = numerator.gcd(&denominator).is_one();
    (is_reduced && is_small(&denominator)).then(|| Ratio::new(numerator, denominator))
}

impl<R: Ring> Ball<R> {
    /// An error unless it is integral, and known modulo π.
    pub(super) fn check_residue(&self) -> Result<()> {
        match self.valuation() {
            Some(..0) => Err(Error::NotIntegral),
            _ if self.bound() < 1 => Err(Error::Precision {
                needed: 1,
                known: self.bound(),
            }),
            _ => Ok(()),
        }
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
    pub fn to_integer<I: Buildable>(&self) -> Result<I> {
        self.check_residue()?;
        Residue::of(self)?.value(1)
    }

    /// The integer nearest to zero among its values, and the positive one if there are two. It is
    /// the number itself if that is known to be an integer of size below p^n/2.
    ///
    /// # Errors
    /// As for [`to_integer`](Self::to_integer).
    #[doc(alias = "centerlift", alias = "lift_centered", alias = "symmetric")]
    pub fn to_balanced<I: Buildable>(&self) -> Result<I> {
        self.check_residue()?;
        let residue = Residue::of(self)?;
        let negated = residue.negated();
        if !self.is_exact() && negated.is_in_lower_half()? {
            negated.value(-1)
        } else {
            residue.value(1)
        }
    }

    /// Its class modulo π, as a number below p. In a residue field of degree f, it is the number
    /// below p^f whose digits in base p are the [coefficients](Element::digits).
    ///
    /// # Errors
    /// If it is not integral or not known modulo π, or the number does not fit.
    pub fn residue(&self) -> Result<u64> {
        self.check_residue()?;
        let mut sum = Sum::new(self.ring.prime(), Some(1));
        self.ring
            .ops()
            .digits(&self.scaled(0), 1, &mut |digit| sum.push(digit));
        sum.total.ok_or(TOO_LARGE)
    }

    /// The fraction p^v·a/b among its values for which 2a² and 2b² are below p^r, r being the
    /// number of its significant digits. There is at most one. That it is the number meant follows
    /// only from bounds that the caller knows. A ball with no non-zero digit gives 0, and an exact
    /// one its value.
    ///
    /// If p^r does not fit the type, a and b are sought below the largest power that does. Over an
    /// Eisenstein extension it must be as for [`to_integer`](Self::to_integer), and v is taken as 0.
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
        let residue = Residue::of(self)?;
        if self.contains_zero() {
            return Ok(Ratio::from_integer(I::zero()));
        }
        let mut sum = Sum::new(self.ring.prime(), Some(I::one()));
        // The most digits that fit, with their modulus.
        let mut longest = None;
        residue.digits(&mut |digit| {
            sum.push(digit);
            if let Some(modulus) = &sum.power {
                longest = sum.total.clone().zip(Some(modulus.clone()));
            }
        })?;
        let unit = if self.is_exact() {
            Some(Ratio::from_integer(sum.total.ok_or(TOO_LARGE)?))
        } else {
            let (value, modulus) = longest.ok_or(TOO_LARGE)?;
            small_fraction(value, modulus)
        };
        let missing = Error::Undecided {
            reason: "no fraction that is small enough for the digits and the type has these digits",
        };
        let (mut numerator, mut denominator) = unit.ok_or(missing.clone())?.into_raw();
        let side = if residue.zeros < 0 {
            &mut denominator
        } else {
            &mut numerator
        };
        let scaled = residue
            .scale::<I>(1)?
            .and_then(|scale| side.checked_mul(&scale));
        *side = scaled.ok_or(TOO_LARGE)?;
        let fraction = Ratio::new_raw(numerator, denominator);
        match Self::from_ratio(self.ring, &fraction)?.overlaps(self) {
            true => Ok(fraction),
            false => Err(missing),
        }
    }
}

impl<R: Ring> Element<R> {
    /// The integer from 0 to p^N − 1 that it is congruent to; see [`Ball::to_integer`].
    #[doc(alias = "to_bigint")]
    pub fn to_integer<I: Buildable>(&self) -> Result<I> {
        self.ball().to_integer()
    }

    /// The integer nearest to zero that it is congruent to; see [`Ball::to_balanced`].
    #[doc(alias = "centerlift", alias = "lift_centered", alias = "symmetric")]
    pub fn to_balanced<I: Buildable>(&self) -> Result<I> {
        self.ball().to_balanced()
    }

    /// Its class modulo π; see [`Ball::residue`].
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

        /// As `to_integer`.
        impl<R: Ring> ToPrimitive for $type<R> {
            fn to_i64(&self) -> Option<i64> {
                self.to_integer().ok()
            }

            fn to_u64(&self) -> Option<u64> {
                self.to_integer().ok()
            }

            fn to_i128(&self) -> Option<i128> {
                self.to_integer().ok()
            }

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
        /// As `to_integer`.
        impl<R: Ring> TryFrom<$source> for $int {
            type Error = Error;

            fn try_from(number: $source) -> Result<Self> {
                number.to_integer()
            }
        }
    };
}

to_integers!(Element);
to_integers!(Ball);
