//! Polynomials over the fraction field, their local rings, and Chinese remainders.

mod crt;
mod division;
mod flat;
#[cfg(feature = "factors")]
mod integral;
mod interpolation;
mod local;
mod measures;
mod operators;
mod product;

use core::fmt;
use std::vec::Vec;

pub use crt::Crt;
#[cfg(feature = "factors")]
pub(crate) use integral::Integral;
pub use local::LocalRing;
pub(crate) use product::check_degree;

use crate::error::{Result, same_ring};
use crate::field::Ball;
use crate::matrix::entry::{Operations, check_rings, forward_operations};
use crate::matrix::{DMatrix, Entry, Matrix, Scalar};
use crate::ring::transfer::check_same_field;
use crate::ring::{Element, Ring};

/// A polynomial in X whose coefficients are [`Ball`]s, each with its own precision.
///
/// Operators panic where their `checked_` twins fail. The right operand may be a ball or an element.
///
/// ```
/// use dvr::{Poly, Qp, ZpRing};
///
/// let ring = ZpRing::<5, 4>::new();
/// let (quotient, remainder) = Poly::from_integers(ring, &[7, 0, 1]).div_rem(&Poly::from_integers(ring, &[1, 1]))?;
/// assert!(quotient.overlaps(&Poly::from_integers(ring, &[-1, 1])));
/// assert_eq!(remainder.to_string(), "(3 + 5 + O(5^4))");
/// # Ok::<(), dvr::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Poly<R: Ring> {
    ring: R,
    /// The last is not an exact zero.
    coefficients: Vec<Ball<R>>,
}

impl<R: Ring> Poly<R> {
    /// The polynomial with these coefficients, constant term first, or an error if one is of
    /// another ring.
    pub fn new(ring: R, coefficients: Vec<Ball<R>>) -> Result<Self> {
        check_rings(ring, &coefficients).map(|()| Self::collect(ring, coefficients))
    }

    pub(crate) fn collect(ring: R, coefficients: impl IntoIterator<Item = Ball<R>>) -> Self {
        let mut coefficients: Vec<_> = coefficients.into_iter().collect();
        coefficients.truncate(
            coefficients
                .iter()
                .rposition(|c| !c.is_exact_zero())
                .map_or(0, |last| last + 1),
        );
        Self { ring, coefficients }
    }

    /// The polynomial with these coefficients, constant term first; see [`Ball::integer`].
    pub fn from_integers(ring: R, coefficients: &[i64]) -> Self {
        Self::collect(ring, coefficients.iter().map(|&c| Ball::integer(ring, c)))
    }

    /// As [`new`](Self::new), from elements, each of which is known modulo π^N.
    pub fn from_elements(ring: R, coefficients: &[Element<R>]) -> Result<Self> {
        Self::new(ring, coefficients.iter().cloned().map(Ball::from).collect())
    }

    /// X.
    #[doc(alias = "gen")]
    pub fn variable(ring: R) -> Self {
        Self::one_in(ring).raised(1)
    }

    /// The same polynomial over a ring with another N, or another storage; see [`Ball::to_ring`].
    ///
    /// # Errors
    /// As there.
    pub fn to_ring<S: Ring>(&self, ring: S) -> Result<Poly<S>> {
        check_same_field(self.ring, ring)?;
        self.try_map(ring, |c| c.transfer(ring))
    }

    /// The ring of its coefficients.
    pub fn ring(&self) -> R {
        self.ring
    }

    /// The coefficients, constant term first, up to the last that is not an exact zero.
    pub fn coefficients(&self) -> &[Ball<R>] {
        &self.coefficients
    }

    /// The coefficient of X^power.
    pub fn coefficient(&self, power: usize) -> Ball<R> {
        self.coefficients
            .get(power)
            .cloned()
            .unwrap_or_else(|| Ball::exact_zero(self.ring))
    }

    /// The largest degree that it can have, or `None` for the exact zero.
    pub fn degree(&self) -> Option<usize> {
        self.coefficients.len().checked_sub(1)
    }

    /// The least precision of a coefficient, or `None` if all are exact.
    pub fn precision(&self) -> Option<i64> {
        self.coefficients.iter().filter_map(Ball::precision).min()
    }

    /// Whether no coefficient has a known non-zero digit.
    pub fn contains_zero(&self) -> bool {
        self.coefficients.iter().all(Ball::contains_zero)
    }

    /// Whether it agrees with `other` on the digits that both know.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.checked_sub(other)
            .is_ok_and(|difference| difference.contains_zero())
    }

    /// Each of its coefficients plus O(π^precision); see [`Ball::with_precision`].
    pub fn with_precision(&self, precision: i64) -> Self {
        Self::collect(
            self.ring,
            self.coefficients
                .iter()
                .map(|c| c.with_precision(precision)),
        )
    }

    /// The value at x, or an error if the rings differ.
    pub fn evaluate(&self, x: &Ball<R>) -> Result<Ball<R>> {
        self.coefficients
            .iter()
            .rev()
            .try_fold(Ball::exact_zero(self.ring), |sum, c| {
                sum.checked_mul(x)?.checked_add(c)
            })
    }

    /// As [`evaluate`](Self::evaluate), at an element or a ball.
    pub fn at(&self, x: &impl Scalar<Ring = R>) -> Result<Ball<R>> {
        self.evaluate(&x.to_ball())
    }

    /// The product by a constant, or an error if the rings differ.
    pub fn scaled(&self, factor: &Ball<R>) -> Result<Self> {
        self.try_map(self.ring, |c| c.checked_mul(factor))
    }

    pub(crate) fn try_map<S: Ring>(
        &self,
        ring: S,
        image: impl FnMut(&Ball<R>) -> Result<Ball<S>>,
    ) -> Result<Poly<S>> {
        Ok(Poly::collect(
            ring,
            self.coefficients
                .iter()
                .map(image)
                .collect::<Result<Vec<_>>>()?,
        ))
    }

    fn zip_with(
        &self,
        other: &Self,
        operation: fn(&Ball<R>, &Ball<R>) -> Result<Ball<R>>,
    ) -> Result<Self> {
        same_ring(self.ring, other.ring)?;
        let powers = 0..self.coefficients.len().max(other.coefficients.len());
        let terms = powers.map(|i| operation(&self.coefficient(i), &other.coefficient(i)));
        Ok(Self::collect(self.ring, terms.collect::<Result<Vec<_>>>()?))
    }

    /// The sum, or an error if the rings differ.
    pub fn checked_add(&self, other: &Self) -> Result<Self> {
        self.zip_with(other, Ball::checked_add)
    }

    /// The difference, or an error if the rings differ.
    pub fn checked_sub(&self, other: &Self) -> Result<Self> {
        self.zip_with(other, Ball::checked_sub)
    }

    pub(crate) fn rem(&self, divisor: &Self) -> Result<Self> {
        Ok(self.div_rem(divisor)?.1)
    }

    /// The product by X^places.
    pub(crate) fn raised(&self, places: usize) -> Self {
        Self::collect(
            self.ring,
            core::iter::repeat_n(Ball::exact_zero(self.ring), places)
                .chain(self.coefficients.clone()),
        )
    }

    /// Its degree, if it is at least 1 and its leading coefficient is an exact one.
    pub(crate) fn monic_degree(&self) -> Result<usize> {
        let is_monic = self.coefficients.len() > 1
            && self.coefficients.last() == Some(&Ball::exact_one(self.ring));
        crate::error::require(
            is_monic,
            "the polynomial must have degree at least 1, and an exact 1 for its leading coefficient",
        )?;
        Ok(self.coefficients.len() - 1)
    }

    /// The matrix of multiplication by it, on 1, X, X², … modulo a monic polynomial.
    pub(crate) fn multiplication_matrix(&self, modulus: &Self) -> Result<DMatrix<Ball<R>>> {
        let degree = modulus.monic_degree()?;
        let mut images = std::vec![self.rem(modulus)?];
        for i in 1..degree {
            images.push(images[i - 1].raised(1).rem(modulus)?);
        }
        Ok(columns_of(self.ring, degree, &images))
    }

    fn negated(&self) -> Self {
        Self::collect(self.ring, self.coefficients.iter().map(Ball::negated))
    }
}

/// The matrix with the first `len` coefficients of each polynomial in a column.
pub(crate) fn columns_of<R: Ring>(ring: R, len: usize, polys: &[Poly<R>]) -> DMatrix<Ball<R>> {
    Matrix::build(ring, len, polys.len(), |power, j| {
        polys[j].coefficient(power)
    })
}

/// The polynomial whose coefficients are a column.
pub(crate) fn from_column<R: Ring>(matrix: &DMatrix<Ball<R>>, j: usize) -> Poly<R> {
    Poly::collect(matrix.ring, matrix.block().col(j).iter().cloned())
}

/// The largest pole of some balls, at least 0.
pub(crate) fn pole<'a, R: Ring>(balls: impl IntoIterator<Item = &'a Ball<R>>) -> i64 {
    balls
        .into_iter()
        .fold(0, |pole, ball| pole.max(-ball.least_valuation()))
}

impl<R: Ring> From<Ball<R>> for Poly<R> {
    fn from(constant: Ball<R>) -> Self {
        Self::collect(constant.ring(), [constant])
    }
}

impl<R: Ring> From<Element<R>> for Poly<R> {
    fn from(constant: Element<R>) -> Self {
        Ball::from(constant).into()
    }
}

impl<R: Ring> crate::matrix::scalar::Number for Poly<R> {}

impl<R: Ring> Entry for Poly<R> {
    type Ring = R;
}

impl<R: Ring> Operations for Poly<R> {
    forward_operations!(|ring| Self::collect(ring, []), |ring| Self::from(
        Ball::exact_one(ring)
    ));

    const HAS_VARIABLE: bool = true;

    fn from_coefficients(ring: R, coefficients: &[Ball<R>]) -> Result<Self> {
        Ok(Self::collect(ring, coefficients.iter().cloned()))
    }
}

/// Highest power first, as PARI prints: `X^2 + (3 + O(5^4))*X + (1 + O(5^4))`.
impl<R: Ring> fmt::Display for Poly<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        crate::ring::expansion::pad(f, Terms(self))
    }
}

/// A polynomial, printed with no padding.
struct Terms<'a, R: Ring>(&'a Poly<R>);

impl<R: Ring> fmt::Display for Terms<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let one = Ball::exact_one(self.0.ring);
        let mut separator = "";
        for (power, c) in self.0.terms().rev() {
            f.write_str(core::mem::replace(&mut separator, " + "))?;
            match (power, *c == one) {
                (0, true) => f.write_str("1")?,
                (0, false) => write!(f, "({c})")?,
                (_, true) => f.write_str("X")?,
                (_, false) => write!(f, "({c})*X")?,
            }
            if power > 1 {
                write!(f, "^{power}")?;
            }
        }
        f.write_str(if separator.is_empty() { "0" } else { "" })
    }
}

impl<R: Ring> fmt::Debug for Poly<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
