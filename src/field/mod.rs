//! Elements of the fraction field K, each with its own precision.

mod arithmetic;
mod convert;
mod elements;
mod exactness;
mod functions;
#[cfg(feature = "exact")]
pub(crate) mod height;
mod integers;
mod operators;
mod traits;

use crate::error::{Result, at_most};
use crate::limits::constants::EXPONENT;
use crate::ring::methods::*;
use crate::ring::transfer::by_words;
use crate::ring::{Auto, Raw, Ring, SeriesRing, ZpRing};

/// A P-adic number with at most N significant digits.
pub type Qp<const P: u64, const N: usize, S = Auto> = Ball<ZpRing<P, N, S>>;

/// A Laurent series over F_P with at most N significant digits.
pub type Laurent<const P: u64, const N: usize, S = Auto> = Ball<SeriesRing<P, N, S>>;

/// An element π^v·u + O(π^n) of the fraction field of `R`: the set of all values with those digits.
///
/// The result of each operation contains its results on all members of the operands. At most N
/// digits of u are kept, N being the ring's precision. A ball may also be *exact*: a finite
/// expansion, such as the ones and zeros that shape a factor. Sums, products and quotients of exact
/// balls are exact where the result is such an expansion and fits. `O(π^n)` is never an exact zero.
///
/// `==` compares balls as sets; [`overlaps`](Self::overlaps) asks whether two could be the same
/// number. Operators panic where their `checked_` twins fail. The other operand may be an
/// [`Element`](crate::Element), any [`Integer`](crate::Integer) on the right, or an `i64` on the
/// left. `<<` and `>>` are [`shifted`](Self::shifted).
///
/// ```
/// use dvr::Qp;
///
/// let x = Qp::<5, 6>::from_rational(7, 25)?.with_precision(3);
/// assert_eq!(x.to_string(), "2*5^-2 + 5^-1 + O(5^3)");
/// assert_eq!((x.valuation(), x.precision()), (Some(-2), Some(3)));
/// assert_eq!((x - x).to_string(), "O(5^3)");
/// assert!((x - x).inverse().is_err());
/// # Ok::<(), dvr::Error>(())
/// ```
#[derive(Clone)]
pub struct Ball<R: Ring> {
    // The value is π^shift·mantissa. If it is inexact, shift ≤ precision ≤ shift + N, the mantissa
    // need not be a unit, and its digits past the precision mean nothing: factorizations attach
    // precision without looking at the digits. If it is exact, the mantissa is a unit, or zero
    // with shift 0.
    ring: R,
    mantissa: Raw<R>,
    shift: i32,
    precision: Precision,
}

impl<R: Ring> Copy for Ball<R> where Raw<R>: Copy {}

/// A precision with its top bit flipped. The exact zero is then all zero bits, so the matrices that a
/// static factorization starts from are cleared at once, and not filled entry by entry.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Precision(i32);

const EXACT: Precision = Precision(0);

impl Precision {
    #[inline(always)]
    fn finite(precision: i32) -> Self {
        Self(precision ^ i32::MIN)
    }

    #[inline(always)]
    fn get(self) -> Option<i32> {
        (self != EXACT).then_some(self.0 ^ i32::MIN)
    }
}
/// Stands for the valuation or precision ∞. Two of them add without overflow.
pub(crate) const INFINITY: i64 = 1 << 60;

/// A ball with its valuation drawn out.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Parts<T> {
    /// Zero if no non-zero digit is known. Digits past the precision mean nothing.
    pub unit: T,
    /// The precision, if no non-zero digit is known.
    pub valuation: i64,
    pub precision: i64,
}

fn exponent(value: i64) -> Result<i32> {
    at_most("the size of an exponent", EXPONENT, value.unsigned_abs()).map(|()| value as i32)
}

impl<R: Ring> Ball<R> {
    /// The caller guarantees shift ≤ precision ≤ shift + N.
    #[inline]
    pub(crate) fn raw(ring: R, mantissa: Raw<R>, shift: i32, precision: i32) -> Self {
        debug_assert!(shift <= precision && precision - shift <= ring.precision() as i32);
        Self {
            ring,
            mantissa,
            shift,
            precision: Precision::finite(precision),
        }
    }

    /// The same ball in another storage of its ring.
    #[inline]
    pub(crate) fn in_storage<B: Ring>(&self, ring: B) -> Ball<B> {
        Ball {
            ring,
            mantissa: by_words(self.ring.ops(), &self.mantissa, ring.ops()),
            shift: self.shift,
            precision: self.precision,
        }
    }

    /// π^shift·mantissa + O(π^precision), cut to the N digits that a mantissa has.
    #[inline]
    pub(crate) fn inexact(ring: R, mantissa: Raw<R>, shift: i64, precision: i64) -> Result<Self> {
        if precision <= shift {
            return exponent(precision)
                .map(|precision| Self::raw(ring, ring.ops().zero(), precision, precision));
        }
        let precision = precision.min(shift + i64::from(ring.precision()));
        Ok(Self::raw(
            ring,
            mantissa,
            exponent(shift)?,
            exponent(precision)?,
        ))
    }

    /// π^shift times the finite expansion that the mantissa's N digits make.
    pub(crate) fn exact(ring: R, mantissa: Raw<R>, shift: i64) -> Result<Self> {
        let ops = ring.ops();
        let (mantissa, shift) = match ops.valuation(&mantissa) {
            0 => (mantissa, shift),
            v if v == ops.precision() => (mantissa, 0),
            v => (
                ops.truncate(&ops.shift_down(&mantissa, v), ops.precision() - v),
                shift + i64::from(v),
            ),
        };
        Ok(Self {
            ring,
            mantissa,
            shift: exponent(shift)?,
            precision: EXACT,
        })
    }

    /// The exact zero.
    #[inline]
    pub fn exact_zero(ring: R) -> Self {
        Self {
            ring,
            mantissa: ring.ops().zero(),
            shift: 0,
            precision: EXACT,
        }
    }

    /// The exact one.
    #[inline]
    pub fn exact_one(ring: R) -> Self {
        Self::power_of_uniformizer(ring, 0)
    }

    #[inline]
    pub(crate) fn power_of_uniformizer(ring: R, shift: i32) -> Self {
        Self {
            ring,
            mantissa: ring.ops().one(),
            shift,
            precision: EXACT,
        }
    }

    /// O(π^precision).
    ///
    /// # Errors
    /// If the precision is past [`EXPONENT`].
    pub fn big_o(ring: R, precision: i64) -> Result<Self> {
        Self::inexact(ring, ring.ops().zero(), precision, precision)
    }

    /// The ring whose fraction field it is in.
    #[inline]
    pub fn ring(&self) -> R {
        self.ring
    }

    /// The n of O(π^n), or `None` if it is exact. As `None` is less than any `Some`, compare with
    /// [`has_precision_at_least`](Self::has_precision_at_least).
    #[inline]
    #[doc(alias = "precision_absolute", alias = "padicprec")]
    pub fn precision(&self) -> Option<i64> {
        self.precision.get().map(i64::from)
    }

    /// The valuation, or `None` if no non-zero digit is known.
    #[inline]
    pub fn valuation(&self) -> Option<i64> {
        Some(self.least_valuation()).filter(|&valuation| valuation < self.bound())
    }

    /// Whether it is known modulo π^k, as an exact ball always is.
    ///
    /// ```
    /// # use dvr::Qp;
    /// let one = Qp::<5, 4>::from(1);
    /// assert!(one.has_precision_at_least(100));
    /// assert!(!one.with_precision(3).has_precision_at_least(4));
    /// ```
    #[inline]
    pub fn has_precision_at_least(&self, k: i64) -> bool {
        self.precision().is_none_or(|precision| precision >= k)
    }

    /// Whether each of its values has valuation k or more, as those of O(π^k) do.
    #[inline]
    pub fn has_valuation_at_least(&self, k: i64) -> bool {
        self.is_exact_zero() || self.least_valuation() >= k
    }

    /// Whether it is one number, with no O-term.
    #[inline]
    pub fn is_exact(&self) -> bool {
        self.precision == EXACT
    }

    /// The number of known digits from the first non-zero one on, or `None` if it is exact.
    #[doc(alias = "precision_relative")]
    pub fn relative_precision(&self) -> Option<i64> {
        self.precision()
            .map(|precision| precision - self.least_valuation())
    }

    /// Whether it is known to be zero. `O(π^n)` is not.
    #[inline]
    pub fn is_exact_zero(&self) -> bool {
        self.precision == EXACT && self.ring.ops().is_zero(&self.mantissa)
    }

    /// Whether zero is one of its values: no non-zero digit is known.
    #[inline]
    pub fn contains_zero(&self) -> bool {
        self.valuation().is_none()
    }

    /// Whether it has a value in common with `other`: they agree on the digits that both know.
    pub fn overlaps(&self, other: &Self) -> bool {
        match (self.precision, other.precision) {
            (EXACT, EXACT) => self == other,
            _ => self
                .checked_sub(other)
                .is_ok_and(|difference| difference.contains_zero()),
        }
    }

    /// The unit x/π^v, or `None` if no non-zero digit is known.
    pub fn unit_part(&self) -> Option<Self> {
        self.valuation()
            .and_then(|valuation| self.normalized().shifted(-valuation).ok())
    }

    /// The known digits, as in [`Element::digits`](crate::Element::digits), from the valuation up.
    /// The digits of an exact ball stop at the last that is not zero.
    #[cfg(feature = "std")]
    pub fn digits(&self) -> std::vec::Vec<u64> {
        let ops = self.ring.ops();
        let parts = self.parts();
        let count = (parts.precision - parts.valuation).min(ops.precision().into());
        let mut digits = ops.digit_list(&parts.unit, count as u32);
        if self.precision == EXACT {
            let len = digits
                .iter()
                .rposition(|&digit| digit != 0)
                .map_or(0, |last| last + 1);
            digits.truncate(len.next_multiple_of(ops.residue_degree()));
        }
        digits
    }

    /// x + O(π^precision), which forgets digits and never invents them. An exact ball keeps at most
    /// N significant digits. A precision past [`EXPONENT`] is taken as that limit.
    #[doc(alias = "add_bigoh", alias = "truncate")]
    pub fn with_precision(&self, precision: i64) -> Self {
        let precision = precision
            .clamp(-(EXPONENT as i64), EXPONENT as i64)
            .min(self.bound());
        let shift = if self.is_exact_zero() {
            precision
        } else {
            precision.min(self.shift.into())
        };
        let mantissa = if shift < precision {
            self.mantissa.clone()
        } else {
            self.ring.ops().zero()
        };
        Self::raw(
            self.ring,
            mantissa,
            shift as i32,
            precision.min(shift + i64::from(self.ring.precision())) as i32,
        )
    }

    /// x·π^places, which loses nothing.
    ///
    /// # Errors
    /// If an exponent passes [`EXPONENT`].
    pub fn shifted(&self, places: i64) -> Result<Self> {
        if self.is_exact_zero() {
            return Ok(self.clone());
        }
        let moved = |value: i32| exponent(places.saturating_add(value.into()));
        let precision = match self.precision.get() {
            Some(precision) => Precision::finite(moved(precision)?),
            None => EXACT,
        };
        Ok(Self {
            shift: moved(self.shift)?,
            precision,
            ..self.clone()
        })
    }

    /// The precision, with [`INFINITY`] for an exact ball.
    #[inline]
    pub(crate) fn bound(&self) -> i64 {
        self.precision().unwrap_or(INFINITY)
    }

    /// The least valuation of its values, with [`INFINITY`] for the exact zero.
    #[inline]
    pub(crate) fn least_valuation(&self) -> i64 {
        if self.is_exact_zero() {
            return INFINITY;
        }
        (i64::from(self.shift) + i64::from(self.ring.ops().valuation(&self.mantissa)))
            .min(self.bound())
    }

    #[inline]
    pub(crate) fn parts(&self) -> Parts<Raw<R>> {
        let ops = self.ring.ops();
        let valuation = self.least_valuation();
        let precision = self.bound();
        let unit = if valuation < precision {
            ops.shift(&self.mantissa, i64::from(self.shift) - valuation)
        } else {
            ops.zero()
        };
        Parts {
            unit,
            valuation,
            precision,
        }
    }

    /// As `parts`, with zeros for the digits past the precision.
    pub(crate) fn known_parts(&self) -> Parts<Raw<R>> {
        let parts = self.parts();
        let known = (parts.precision - parts.valuation).min(self.ring.precision().into());
        Parts {
            unit: self.ring.ops().truncate(&parts.unit, known as u32),
            ..parts
        }
    }

    /// Becomes `other`, a ball around the same number, if that has more digits.
    pub(crate) fn improve(&mut self, other: Self) {
        if other.bound() > self.bound() {
            *self = other;
        }
    }

    /// The same ball, with a mantissa that is a unit or zero.
    pub(crate) fn normalized(&self) -> Self {
        if self.precision == EXACT {
            return self.clone();
        }
        let parts = self.parts();
        Self::raw(
            self.ring,
            parts.unit,
            parts.valuation as i32,
            parts.precision as i32,
        )
    }

    /// One of its values divided by π^shift, modulo π^N. The shift is at most its least valuation.
    #[inline]
    pub(crate) fn scaled(&self, shift: i64) -> Raw<R> {
        let ops = self.ring.ops();
        if shift >= self.bound() {
            ops.zero()
        } else {
            ops.shift(&self.mantissa, i64::from(self.shift) - shift)
        }
    }
}
