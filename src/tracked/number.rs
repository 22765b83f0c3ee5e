//! The number, and its arithmetic to first order.

use core::fmt;
use core::hash::{Hash, Hasher};

use crate::error::{Error, Result, at_most};
use crate::field::{Ball, INFINITY};
use crate::limits::constants::EXPONENT;
use crate::matrix::{Buffer, Const, Dim};
use crate::power::power;
use crate::ring::methods::*;
use crate::ring::{Element, Raw, Ring};

/// What the ε mean. Each [`Sources`](super::Sources) has its own, and a new one after each join.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Generation {
    pub owner: usize,
    pub joins: u64,
    /// So many of the last ε stand for rounding and for terms with two errors. The lifts need not reach their
    /// values. The others take every tuple of residues.
    pub bounding: usize,
}

/// π^shift·Σ mantissa_k·ε_k. The mantissas count as finite expansions, and between operations one is a unit.
#[derive(Clone)]
pub(super) struct Terms<R: Ring, K: Dim> {
    pub generation: Generation,
    pub shift: i64,
    pub mantissas: K::Array<Raw<R>>,
}

impl<R: Ring, const K: usize> Copy for Terms<R, Const<K>> where Raw<R>: Copy {}

/// A ball c, plus multiples of the errors of K [`Sources`](super::Sources).
///
/// It has the operators of a [`Ball`], which panic where their `checked_` twins fail. The other operand may be a
/// ball, an element or an integer. Of two numbers from different sources, or from before and after a join, the
/// older counts as its ball: that is sound, and no better than intervals.
///
/// With a constant K over a static ring it is `Copy`, and nothing allocates. `==` compares the representations.
#[derive(Clone)]
pub struct Tracked<R: Ring, K: Dim> {
    /// Its error holds all that the terms do not.
    pub(super) centre: Ball<R>,
    pub(super) terms: Option<Terms<R, K>>,
}

impl<R: Ring, const K: usize> Copy for Tracked<R, Const<K>> where Raw<R>: Copy {}

impl<R: Ring, K: Dim> Tracked<R, K> {
    /// The ring whose fraction field it is in. Its N digits are the working digits.
    pub fn ring(&self) -> R {
        self.centre.ring()
    }

    /// A ball that holds its value for every lift of the inputs.
    pub fn to_ball(&self) -> Ball<R> {
        blurred(&self.centre, self.radius())
    }

    /// Whether that ball is known to have every digit that the lifts share. If not, it may still have them.
    pub fn is_tight(&self) -> bool {
        let Some(Terms {
            generation,
            shift,
            mantissas,
        }) = &self.terms
        else {
            return self.centre.is_exact();
        };
        let mantissas = mantissas.items();
        let bounding = &mantissas[mantissas.len() - generation.bounding..];
        *shift < self.centre.bound() && bounding.iter().all(|x| self.ring().ops().divisible(x, 1))
    }

    /// The least valuation of the terms.
    #[inline]
    pub(super) fn radius(&self) -> i64 {
        self.terms.as_ref().map_or(INFINITY, |terms| terms.shift)
    }

    #[inline]
    pub(super) fn add_error(&mut self, precision: i64) {
        if precision < self.centre.bound().min(INFINITY / 2) {
            self.centre = self.centre.with_precision(precision);
        }
    }

    /// Adds the terms of another number, times π^shift·unit. The sum is not normalized.
    #[inline]
    fn add_terms(&mut self, other: &Self, shift: i64, unit: &Raw<R>) {
        let Some(added) = &other.terms else {
            return;
        };
        let ops = self.ring().ops();
        let shift = shift + added.shift;
        // What a mantissa loses is past its N digits.
        self.add_error(shift + i64::from(ops.precision()));
        match self
            .terms
            .as_ref()
            .map(|own| own.generation.cmp(&added.generation))
        {
            Some(core::cmp::Ordering::Greater) => return self.add_error(shift),
            Some(core::cmp::Ordering::Less) => {
                self.add_error(self.radius());
                self.terms = None;
            }
            _ => {}
        }
        let Some(own) = &mut self.terms else {
            let own = self.terms.insert(Terms {
                shift,
                ..added.clone()
            });
            if *unit != ops.one() {
                own.mantissas
                    .items_mut()
                    .iter_mut()
                    .for_each(|x| ops.mul_assign(x, unit));
            }
            return;
        };
        if shift < own.shift {
            let gap = own.shift - shift;
            own.mantissas
                .items_mut()
                .iter_mut()
                .for_each(|x| *x = ops.shift(x, gap));
            own.shift = shift;
        }
        let factor = ops.shift(unit, shift - own.shift);
        let pairs = own
            .mantissas
            .items_mut()
            .iter_mut()
            .zip(added.mantissas.items());
        if factor == ops.one() {
            pairs.for_each(|(x, y)| ops.add_assign(x, y));
        } else if ops.neg(&factor) == ops.one() {
            pairs.for_each(|(x, y)| ops.sub_assign(x, y));
        } else {
            pairs.for_each(|(x, y)| ops.add_assign(x, &ops.mul(y, &factor)));
        }
    }

    /// Adds the terms of another number, times any value of a ball.
    #[inline]
    pub(super) fn add_multiple(&mut self, other: &Self, factor: &Ball<R>) {
        if other.terms.is_none() {
            return;
        }
        let parts = factor.parts();
        self.add_error(other.radius() + parts.precision);
        if parts.valuation < parts.precision {
            self.add_terms(other, parts.valuation, &parts.unit);
        }
    }

    /// Draws the mantissas' common power of π out. The centre's error covers the top digits that this frees.
    #[inline]
    pub(super) fn normalized(mut self) -> Result<Self> {
        let ops = self.ring().ops();
        // `add_error` stops at the limit, which is not the error's precision if that is below it.
        if self.centre.bound() <= -(EXPONENT as i64) {
            check_exponent(i64::MIN)?;
        }
        let Some(terms) = &mut self.terms else {
            return Ok(self);
        };
        let mantissas = terms.mantissas.items_mut();
        if mantissas.iter().all(|x| ops.divisible(x, 1)) {
            let common = mantissas
                .iter()
                .fold(ops.precision(), |least, x| least.min(ops.valuation(x)));
            if common == ops.precision() {
                return Ok(self.centre.into());
            }
            mantissas
                .iter_mut()
                .for_each(|x| *x = ops.shift_down(x, common));
            terms.shift += i64::from(common);
        }
        check_exponent(terms.shift)?;
        Ok(self)
    }

    /// The sum, or an error if the rings differ or an exponent passes its limit.
    #[inline]
    pub fn checked_add(&self, other: &Self) -> Result<Self> {
        self.combined(
            self.centre.checked_add(&other.centre)?,
            other,
            &self.ring().ops().one(),
        )
    }

    /// The difference, or an error if the rings differ or an exponent passes its limit.
    #[inline]
    pub fn checked_sub(&self, other: &Self) -> Result<Self> {
        let ops = self.ring().ops();
        self.combined(
            self.centre.checked_sub(&other.centre)?,
            other,
            &ops.neg(&ops.one()),
        )
    }

    #[inline]
    fn combined(&self, centre: Ball<R>, other: &Self, sign: &Raw<R>) -> Result<Self> {
        let mut sum = Self {
            centre,
            terms: self.terms.clone(),
        };
        sum.add_error(self.radius() + i64::from(self.ring().precision()));
        sum.add_terms(other, 0, sign);
        sum.normalized()
    }

    /// The product, or an error if the rings differ or an exponent passes its limit.
    pub fn checked_mul(&self, other: &Self) -> Result<Self> {
        let mut product = Self::from(self.centre.checked_mul(&other.centre)?);
        product.add_error(self.radius() + other.radius());
        product.add_multiple(self, &other.centre);
        product.add_multiple(other, &self.centre);
        product.normalized()
    }

    /// The quotient.
    ///
    /// # Errors
    /// As for [`inverse`](Self::inverse) and [`checked_mul`](Self::checked_mul).
    pub fn checked_div(&self, divisor: &Self) -> Result<Self> {
        if self.terms.is_none() && divisor.terms.is_none() {
            return self.centre.checked_div(&divisor.centre).map(Self::from);
        }
        self.checked_mul(&divisor.inverse()?)
    }

    /// The inverse.
    ///
    /// # Errors
    /// Those of [`Ball::inverse`], on [its ball](Self::to_ball).
    pub fn inverse(&self) -> Result<Self> {
        if self.terms.is_some() && self.centre.least_valuation() >= self.radius() {
            return Err(Error::UnknownDivisor);
        }
        let value = self.centre.inverse()?;
        let derivative = value.checked_mul(&value)?.negated();
        let second_order = 2 * self.radius() + 3 * value.least_valuation();
        self.image(value, &derivative, second_order)
    }

    /// Under a function with this value and derivative on the centre, and this valuation in its other terms.
    pub(super) fn image(
        &self,
        value: Ball<R>,
        derivative: &Ball<R>,
        second_order: i64,
    ) -> Result<Self> {
        let mut image = Self::from(value);
        image.add_error(second_order);
        image.add_multiple(self, derivative);
        image.normalized()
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
            Ball::exact_one(self.ring()).into(),
            &base,
            exponent.unsigned_abs(),
            Self::checked_mul,
        )
    }

    /// x·π^places, which loses nothing.
    ///
    /// # Errors
    /// If an exponent passes its limit.
    pub fn shifted(&self, places: i64) -> Result<Self> {
        let mut shifted = Self {
            centre: self.centre.shifted(places)?,
            terms: self.terms.clone(),
        };
        shifted
            .terms
            .iter_mut()
            .for_each(|terms| terms.shift = terms.shift.saturating_add(places));
        shifted.normalized()
    }

    pub(super) fn negated(&self) -> Self {
        let ops = self.ring().ops();
        let mut negated = Self::from(self.centre.negated());
        negated.add_terms(self, 0, &ops.neg(&ops.one()));
        negated
    }

    /// Itself, unless another ball around the same number has more digits.
    pub(super) fn or_better(self, ball: &Ball<R>) -> Self {
        match ball.bound() > self.centre.bound().min(self.radius()) {
            true => ball.clone().into(),
            false => self,
        }
    }

    fn key(&self) -> impl Eq + Hash {
        let terms = self.terms.as_ref();
        (
            &self.centre,
            terms.map(|terms| (terms.generation, terms.shift, terms.mantissas.items())),
        )
    }
}

fn check_exponent(exponent: i64) -> Result<()> {
    at_most("the size of an exponent", EXPONENT, exponent.unsigned_abs())
}

fn blurred<R: Ring>(ball: &Ball<R>, precision: i64) -> Ball<R> {
    if precision < ball.bound() {
        ball.with_precision(precision)
    } else {
        ball.clone()
    }
}

/// A constant. Its error, if it has one, is not tracked: for that, make it an [input](super::Sources::input).
impl<R: Ring, K: Dim> From<Ball<R>> for Tracked<R, K> {
    #[inline]
    fn from(centre: Ball<R>) -> Self {
        Self {
            centre,
            terms: None,
        }
    }
}

/// As its ball.
impl<R: Ring, K: Dim> From<Element<R>> for Tracked<R, K> {
    fn from(element: Element<R>) -> Self {
        Ball::from(element).into()
    }
}

impl<R: Ring, K: Dim> PartialEq for Tracked<R, K> {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl<R: Ring, K: Dim> Eq for Tracked<R, K> {}

impl<R: Ring, K: Dim> Hash for Tracked<R, K> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

/// As its ball.
impl<R: Ring, K: Dim> fmt::Display for Tracked<R, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_ball().fmt(f)
    }
}

/// As its ball.
impl<R: Ring, K: Dim> fmt::Debug for Tracked<R, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
