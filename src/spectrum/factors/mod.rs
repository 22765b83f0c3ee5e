//! The factors that every lift of a polynomial has. `docs/factors.md` has the proofs.
//!
//! | file | job |
//! |---|---|
//! | `valuation`, `disc`, `lifting`, `tree` | factor one lift, with working digits |
//! | `precisions`, `certificate` | show that all lifts have one of those factors |
//! | `parts` | merges the others, and adds working digits. `split` shares it. |

pub(super) mod certificate;
pub(super) mod disc;
mod lifting;
pub(super) mod parts;
pub(super) mod precisions;
mod tree;
mod valuation;

use std::vec::Vec;

use certificate::{Errors, LiftedPoly};
use num_rational::Ratio;
use parts::{Effort, find};

use super::roots::sort_key;
use crate::error::{Result, at_most};
use crate::field::Ball;
use crate::limits::constants::MODULUS_DEGREE;
use crate::poly::Poly;
use crate::ring::{AnyRing, Ring};

/// The products of elements that factoring is taken to cost, for each pair of coefficients.
const PRODUCTS_PER_PAIR: u64 = 4096;

/// How far to factor.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum By {
    Slope,
    Irreducible,
}

/// A monic factor that every lift of a polynomial has. See [`Poly::factor`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PolyFactor<R: Ring> {
    pub(crate) poly: Poly<R>,
    pub(crate) slope: Option<Ratio<i64>>,
    pub(crate) is_irreducible: bool,
}

impl<R: Ring> PolyFactor<R> {
    /// Its leading coefficient is an exact 1.
    pub fn poly(&self) -> &Poly<R> {
        &self.poly
    }

    /// Its degree, which is at least 1.
    pub fn degree(&self) -> usize {
        self.poly.coefficients().len() - 1
    }

    /// The valuation of all its roots, or `None` if they may differ or be zero.
    pub fn slope(&self) -> Option<Ratio<i64>> {
        self.slope
    }

    /// Whether it is shown to be irreducible for every lift. If not, it may still be.
    pub fn is_irreducible(&self) -> bool {
        self.is_irreducible
    }

    /// With what its Newton polygon shows.
    pub(crate) fn new(poly: Poly<R>) -> Result<Self> {
        let degree = poly.coefficients().len() - 1;
        let whole = poly
            .newton_polygon()?
            .slopes()
            .find(|slope| slope.multiplicity() == degree);
        let slope = whole.map(|slope| slope.valuation());
        Ok(Self {
            is_irreducible: degree == slope.map_or(1, |slope| *slope.denom() as usize),
            poly,
            slope,
        })
    }

    /// The same factor, with each ball replaced by one over `ring` that holds it.
    pub(crate) fn try_map<S: Ring>(
        &self,
        ring: S,
        map: impl FnMut(&Ball<R>) -> Result<Ball<S>>,
    ) -> Result<PolyFactor<S>> {
        Ok(PolyFactor {
            poly: self.poly.try_map(ring, map)?,
            slope: self.slope,
            is_irreducible: self.is_irreducible,
        })
    }

    /// By the least valuation of a root, then by degree, and then by digits.
    pub(crate) fn sort_key(&self) -> impl Ord + use<R> {
        let lower = self.poly.coefficients().iter().rev().skip(1);
        let least = (1..)
            .zip(lower.clone())
            .map(|(k, c)| Ratio::new(c.least_valuation(), k))
            .min();
        (
            least,
            self.degree(),
            lower.map(sort_key).collect::<Vec<_>>(),
        )
    }
}

impl<R: Ring> Poly<R> {
    /// Monic factors over the fraction field, by increasing slope. Every lift is its leading coefficient
    /// times one polynomial from each. They are the irreducible factors, as far as the digits separate those.
    ///
    /// ```
    /// # use dvr::{Poly, ZpRing};
    /// let f = Poly::parse(ZpRing::<2, 12>::new(), "((X^2 + X + 1)^2 - 2) * (X + 6)")?.with_precision(5);
    /// let factors = f.factor()?;
    /// assert!(factors[0].degree() == 4 && factors[0].is_irreducible());
    /// assert_eq!(factors[1].poly().to_string(), "X + (2 + 2^2 + O(2^5))");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As for [`newton_polygon`](Self::newton_polygon), and if the degree is above
    /// [`MODULUS_DEGREE`](crate::limits::MODULUS_DEGREE) or an exponent passes its limit.
    #[doc(alias = "factorpadic")]
    pub fn factor(&self) -> Result<Vec<PolyFactor<R>>> {
        self.factor_by(By::Irreducible)
    }

    /// As [`factor`](Self::factor), with one factor for each slope.
    #[doc(alias = "slope_factorization")]
    pub fn factor_by_slope(&self) -> Result<Vec<PolyFactor<R>>> {
        self.factor_by(By::Slope)
    }

    pub(crate) fn factor_by(&self, by: By) -> Result<Vec<PolyFactor<R>>> {
        let ring = self.ring();
        let any = ring.to_any();
        let found = factor(&self.try_map(any, |c| Ok(c.in_storage(any)))?, by)?;
        found
            .iter()
            .map(|factor| factor.try_map(ring, |c| Ok(c.in_storage(ring))))
            .collect()
    }
}

fn factor(poly: &Poly<AnyRing>, by: By) -> Result<Vec<PolyFactor<AnyRing>>> {
    let home = poly.ring();
    let polygon = poly.newton_polygon()?;
    at_most(
        "the degree of a polynomial to factor",
        MODULUS_DEGREE,
        poly.nominal_degree()? as u64,
    )?;
    let zeros = polygon.zeros();
    let mut factors = Vec::new();
    if let Some(first) = polygon.segments().first() {
        let balls = &Poly::collect(home, poly.coefficients()[zeros..].iter().cloned());
        let errors = &Errors::of(balls, first.valuation().floor().to_integer());
        let degree = balls.nominal_degree()?;
        let effort = Effort {
            home,
            first: errors.precisions.target as u64,
            degree,
            is_shallow: false,
            products: PRODUCTS_PER_PAIR * (degree as u64).pow(2),
        };
        let lift = |ring| {
            Ok(LiftedPoly {
                balls,
                errors,
                lift: errors.lift(balls, ring)?,
            })
        };
        factors.extend(find(effort, by, lift)?.into_iter().map(|part| part.factor));
    }
    let (power, count) = match by {
        By::Slope => (zeros, zeros.min(1)),
        By::Irreducible => (1, zeros),
    };
    for _ in 0..count {
        factors.push(PolyFactor::new(
            Poly::from(Ball::exact_one(home)).raised(power),
        )?);
    }
    Ok(factors)
}
