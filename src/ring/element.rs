//! An element of R/π^N.

use core::fmt;
use core::hash::{Hash, Hasher};

use super::arithmetic::{Algebra, methods::*};
use super::operators::{integer_operators, operator, ring_operators, static_scalar};
use super::{Integer, Over, Raw, Ring, StaticRing, expansion};
use crate::error::{Error, Result, same_ring};

/// An element of the ring `R`: an integer of a local field, known modulo π^N.
///
/// [`Zp`](crate::Zp) and [`Series`](crate::Series) are its names over the static rings. Over other
/// rings, the methods of [`Ring`] make one. Operators panic if their operands are of different
/// run-time rings, and `/` also if the divisor is not a unit; each has a `checked_` twin. The other
/// operand may be a [`Ball`](crate::Ball), any [`Integer`] on the right, or an `i64` on the left.
/// `x << k` is x·π^k, and `x >> k` the ball x/π^k.
///
/// ```
/// use dvr::Zp;
///
/// let (x, y) = (Zp::<5, 6>::from(50), Zp::<5, 6>::from(10));
/// assert_eq!(x * y, Zp::from(500));
/// // Dividing by 5 costs a digit, so the quotient says how many are left.
/// assert_eq!(x.exact_div(&y)?.to_string(), "5 + O(5^5)");
/// # Ok::<(), dvr::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Element<R: Ring> {
    pub(crate) ring: R,
    pub(crate) raw: Raw<R>,
}

impl<R: Ring> Copy for Element<R> where Raw<R>: Copy {}

impl<R: Ring> Element<R> {
    #[inline]
    pub(crate) fn new(ring: R, raw: Raw<R>) -> Self {
        Self { ring, raw }
    }

    /// The ring that it belongs to.
    #[inline]
    pub fn ring(&self) -> R {
        self.ring
    }

    /// Whether all N digits are zero.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.ring.ops().is_zero(&self.raw)
    }

    /// Whether it has an inverse in the ring.
    #[inline]
    pub fn is_unit(&self) -> bool {
        self.valuation() == Some(0)
    }

    /// The position of the first non-zero digit, or `None` if it is N or more.
    #[inline]
    pub fn valuation(&self) -> Option<u32> {
        Some(self.ring.ops().valuation(&self.raw))
            .filter(|&valuation| valuation < self.ring.precision())
    }

    /// Whether π^k is known to divide it, which it is not for k > N.
    #[inline]
    #[doc(alias = "is_divisible")]
    pub fn has_valuation_at_least(&self, k: i64) -> bool {
        i64::from(self.ring.ops().valuation(&self.raw)) >= k
    }

    /// A quotient by π^k inside the ring: the y with y·π^k = x whose top k digits are zero. Those
    /// digits are a choice, as the multipliers of an elimination may be. `x >> k` is the ball of
    /// all such y.
    ///
    /// ```
    /// # use dvr::Zp;
    /// assert_eq!(Zp::<5, 4>::from(-50).div_uniformizer(2)?, Zp::from(23));
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// If π^k is not known to divide it.
    #[doc(alias = "shift_down", alias = "divexact")]
    pub fn div_uniformizer(&self, k: u32) -> Result<Self> {
        let ops = self.ring.ops();
        match self.valuation() {
            Some(valuation) if valuation < k => Err(Error::NotIntegral),
            _ if k > ops.precision() => Err(Error::Precision {
                needed: k.into(),
                known: ops.precision().into(),
            }),
            _ => {
                let quotient = ops.shift_down(&self.raw, k);
                Ok(Self::new(
                    self.ring,
                    ops.truncate(&quotient, ops.precision() - k),
                ))
            }
        }
    }

    /// The N digits, lowest first. If the residue field has degree f > 1 over F_p, each digit is f
    /// numbers in a row: its coefficients on the powers of the generator.
    #[cfg(feature = "std")]
    pub fn digits(&self) -> std::vec::Vec<u64> {
        self.ring.ops().digit_list(&self.raw, self.ring.precision())
    }

    /// Writes as many of the [digits](Self::digits) as `digits` has room for, and returns them.
    pub fn write_digits<'d>(&self, digits: &'d mut [u64]) -> &'d [u64] {
        let ops = self.ring.ops();
        let mut len = 0;
        ops.digits(&self.raw, ops.precision(), &mut |digit| {
            if let Some(place) = digits.get_mut(len) {
                *place = digit;
                len += 1;
            }
        });
        &digits[..len]
    }

    /// The same element in an extension of its ring.
    ///
    /// # Errors
    /// If `ring` extends another ring than this element's.
    pub fn embed<E: Over<R>>(&self, ring: E) -> Result<Element<E>> {
        same_ring(ring.contains(self.ring), true)?;
        Ok(Element::new(ring, ring.embed_raw(self.ring, &self.raw)))
    }

    /// The element with the same digits, and then zeros, in another storage or precision of its ring.
    #[inline]
    pub(crate) fn in_storage<B: Ring>(&self, ring: B) -> Element<B> {
        Element::new(ring, super::transfer(self.ring, &self.raw, ring))
    }

    /// The power.
    pub fn pow(&self, exponent: u64) -> Self {
        Self::new(self.ring, self.ring.ops().pow(&self.raw, exponent))
    }

    /// The inverse of a unit.
    ///
    /// # Errors
    /// If it is not a unit.
    #[doc(alias = "inv", alias = "recip")]
    #[inline]
    pub fn inverse(&self) -> Result<Self> {
        match self.valuation() {
            Some(0) => Ok(Self::new(self.ring, self.ring.ops().invert(&self.raw))),
            _ => Err(Error::NotIntegral),
        }
    }

    #[inline]
    fn combine(
        &self,
        other: &Self,
        operation: impl FnOnce(&R::Ops, &mut Raw<R>, &Raw<R>),
    ) -> Result<Self> {
        same_ring(self.ring, other.ring)?;
        let mut result = self.clone();
        operation(self.ring.ops(), &mut result.raw, &other.raw);
        Ok(result)
    }

    /// The sum, or an error if the rings differ.
    #[inline]
    pub fn checked_add(&self, other: &Self) -> Result<Self> {
        self.combine(other, Algebra::add_assign)
    }

    /// The difference, or an error if the rings differ.
    #[inline]
    pub fn checked_sub(&self, other: &Self) -> Result<Self> {
        self.combine(other, Algebra::sub_assign)
    }

    /// The product, or an error if the rings differ.
    #[inline]
    pub fn checked_mul(&self, other: &Self) -> Result<Self> {
        self.combine(other, Algebra::mul_assign)
    }

    /// The quotient by a unit, or an error if the divisor is not one or the rings differ.
    /// [`exact_div`](Self::exact_div) takes other divisors.
    #[inline]
    pub fn checked_div(&self, unit: &Self) -> Result<Self> {
        crate::error::require(
            unit.is_unit(),
            "the divisor is not a unit: use `exact_div` or `Ball`",
        )?;
        self.checked_mul(&unit.inverse()?)
    }

    #[inline]
    fn negated(&self) -> Self {
        Self::new(self.ring, self.ring.ops().neg(&self.raw))
    }

    #[inline]
    fn integer_beside(&self, value: impl Integer) -> Result<Self> {
        Ok(Self::from_integer(self.ring, value))
    }

    #[inline]
    fn plus_integer(&self, value: impl Integer) -> Result<Self> {
        self.checked_add(&self.integer_beside(value)?)
    }

    #[inline]
    fn minus_integer(&self, value: impl Integer) -> Result<Self> {
        self.checked_sub(&self.integer_beside(value)?)
    }

    #[inline]
    fn subtracted_from(&self, value: impl Integer) -> Result<Self> {
        self.integer_beside(value)?.checked_sub(self)
    }

    #[inline]
    fn times_integer(&self, value: impl Integer) -> Result<Self> {
        self.checked_mul(&self.integer_beside(value)?)
    }

    #[inline]
    fn over_integer(&self, value: impl Integer) -> Result<Self> {
        self.checked_div(&self.integer_beside(value)?)
    }
}

impl<R: StaticRing> Element<R> {
    /// The uniformiser π.
    pub fn uniformizer() -> Self {
        R::default().uniformizer()
    }

    /// The image of a fraction; see [`Ring::rational`].
    pub fn from_rational(numerator: impl Into<i128>, denominator: impl Into<i128>) -> Result<Self> {
        R::default().rational(numerator, denominator)
    }
}

ring_operators!([R: Ring] Element<R>);
operator!([R: Ring] Element<R>, Div div, DivAssign div_assign, checked_div);
integer_operators!(Element);
static_scalar!(Element, Element::from_integer);

impl<R: Ring> Hash for Element<R> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.raw.hash(state);
    }
}

/// As Sage and PARI print: `3 + 2*5 + 5^3 + O(5^4)`.
impl<R: Ring> fmt::Display for Element<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let precision = Some(self.ring.precision().into());
        expansion::pad(
            f,
            expansion::Expansion {
                ops: self.ring.ops(),
                mantissa: &self.raw,
                shift: 0,
                precision,
            },
        )
    }
}

impl<R: Ring> fmt::Debug for Element<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
