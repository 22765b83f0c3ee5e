//! The roots at which a key has a large value, and their factor.

use std::vec::Vec;

use super::lifting::{Lifting, Scaled};
use super::valuation::{Chain, Value};
use crate::poly::Integral;
use crate::ring::{AnyRing, Element, ResidueFactor, Ring};

/// A monic key over a chain. It is irreducible, and so is every monic polynomial of its degree that differs
/// from it by a value above `bound`, which is Okutsu's.
#[derive(Clone)]
pub struct Disc {
    pub chain: Chain,
    pub key: Integral,
    pub bound: Value,
    /// The root of the last key of degree 1.
    pub centre: Element<AnyRing>,
}

/// A factor of the lift, and about how many of its digits are right.
#[derive(Clone)]
pub struct Approximate {
    pub poly: Integral,
    pub digits: i64,
}

impl Disc {
    /// That of all integral roots, whose key is X.
    pub fn everything(ring: AnyRing) -> Self {
        Self {
            chain: Chain::empty(ring),
            key: Integral::variable(ring),
            bound: 0.into(),
            centre: ring.zero(),
        }
    }

    /// The digits of a polynomial in the key, up to this power.
    pub fn digits_of(&self, poly: &Integral, power: usize) -> Vec<Integral> {
        poly.digits_in(&self.key, power + 1)
    }

    /// The heights of the points of its Newton polygon.
    pub fn heights(&self, poly: &Integral) -> Vec<Value> {
        let digits = self.digits_of(poly, poly.degree() / self.key.degree());
        digits.iter().map(|digit| self.chain.value(digit)).collect()
    }

    /// The irreducible factors of the residues of a polynomial whose polygon is one side of this slope.
    pub fn residue_factors(&self, poly: &Integral, slope: Value) -> Vec<ResidueFactor> {
        let period = self.chain.period_of(slope);
        let monomial = self.chain.monomial_of(slope * period);
        let digits = self.digits_of(poly, poly.degree() / self.key.degree());
        let powers = (0..=(digits.len() as i64 - 1) / period).rev();
        let terms = digits.iter().step_by(period as usize).zip(powers);
        let residues =
            terms.flat_map(|(digit, power)| self.chain.residue(digit, &monomial.power(power)));
        self.chain.field().factors(&residues.collect::<Vec<_>>())
    }

    /// The disc of the roots on that side that belong to one such factor, and the value that its key
    /// passes at them.
    pub fn inner(&self, slope: Value, factor: &ResidueFactor) -> Option<(Self, Value)> {
        let ring = self.key.ring();
        let period = self.chain.period_of(slope);
        let monomial = self.chain.monomial_of(slope * period);
        let coefficients = factor.lower.chunks(self.chain.field().width());
        let degree = coefficients.len() as i64;
        let mut digits = Vec::new();
        for (coefficient, power) in coefficients.zip((1..=degree).rev()) {
            digits.push(self.chain.lift(coefficient, &monomial.power(power))?);
            digits.extend((1..period).map(|_| Integral::constant(ring.zero())));
        }
        digits.push(Integral::constant(ring.one()));
        let key = Integral::from_digits(&digits, &self.key);
        let passed = slope * period * degree;
        let disc = match period * degree {
            1 => self.with_key(key),
            _ => Self {
                chain: self.chain.extended(self.key.clone(), slope, &factor.lower),
                key,
                bound: passed,
                centre: self.centre.clone(),
            },
        };
        Some((disc, passed))
    }

    /// With another key of the same degree, which differs from this one by more than the bound.
    pub fn with_key(&self, key: Integral) -> Self {
        Self {
            centre: match key.degree() {
                1 => -key.coefficient(0),
                _ => self.centre.clone(),
            },
            key,
            ..self.clone()
        }
    }

    /// Takes out of `f` its factor near key^power, for a vertex of its polygon at that power. It is `None`,
    /// and `f` stays, if the digits run out.
    /// At the factor's roots, the cofactor is nearly that vertex's digit.
    pub fn extract(&self, f: &mut Approximate, power: usize) -> Option<Approximate> {
        let vertex = &self.digits_of(&f.poly, power)[power];
        let mut lifting = Lifting {
            factor: (1..power).fold(self.key.clone(), |product, _| product.times(&self.key)),
            inverse: self.rough_inverse(vertex)?,
        };
        if self.bound == 0.into() && vertex.valuation() == 0 {
            lifting = lifting.warmed(&f.poly)?;
        }
        let cofactor = lifting.finish(&f.poly)?;
        let pole = lifting.inverse.pole;
        let digits = f.digits.min(i64::from(f.poly.ring().precision()) - pole) - pole;
        (digits > 0).then(|| {
            *f = Approximate {
                poly: cofactor,
                digits,
            };
            Approximate {
                poly: lifting.factor,
                digits,
            }
        })
    }

    /// A polynomial whose product by this one has the residue 1.
    fn rough_inverse(&self, poly: &Integral) -> Option<Scaled> {
        let value = self.chain.value(poly);
        // No monomial of a lower degree than the key has a value above the bound.
        let pole = (value + self.bound).ceil().to_integer();
        if pole >= poly.ring().precision().into() {
            return None;
        }
        let monomial = self.chain.monomial_of(value);
        let residue = self
            .chain
            .field()
            .inverse(&self.chain.residue(poly, &monomial));
        Some(Scaled::new(
            self.chain
                .lift(&residue, &monomial.power(-1).shifted(pole))?,
            pole,
        ))
    }
}
