//! The value of an entry in a ring.

use std::format;
use std::vec::Vec;

use super::clues::{big, prime_power};
use super::expression::{Expr, Node, Operand};
use super::reader::{Meaning, Reader};
use super::{Parsed, excerpt, fault};
use crate::error::Result;
use crate::field::Ball;
use crate::matrix::entry::Operations;
use crate::matrix::size::check_bytes;
use crate::poly::{Poly, check_degree};
use crate::ring::methods::*;
use crate::ring::{Ring, Size};

impl<R: Ring> Reader<R> {
    pub fn ball(&self, expr: &Expr<'_>) -> Parsed<Ball<R>> {
        let ring = self.ring;
        let here = |result: Result<Ball<R>>| result.map_err(|error| fault(expr.at, error));
        let mut terms = Vec::new();
        if !matches!(expr.node, Node::Integer(_)) && self.digit_terms(expr, &mut terms) {
            return here(self.assemble(terms));
        }
        match &expr.node {
            Node::Integer(digits) => here(self.integer(digits)),
            Node::Name(name) => match self.meaning(name) {
                Some(Meaning::Generator { value, .. } | Meaning::Value(value)) => Ok(value.clone()),
                _ => Err(fault(
                    expr.at,
                    format!("the variable `{}` is not allowed here", excerpt(name)),
                )),
            },
            Node::Sum(operands) => {
                // Subtracting last keeps a difference exact, unless it is negative.
                let mut added = Ball::exact_zero(ring);
                let mut subtracted = Ball::exact_zero(ring);
                for Operand { inverted, expr } in operands {
                    if *inverted || !self.digit_terms(expr, &mut terms) {
                        let sum = if *inverted {
                            &mut subtracted
                        } else {
                            &mut added
                        };
                        *sum = here(sum.checked_add(&self.ball(expr)?))?;
                    }
                }
                here(
                    self.assemble(terms)
                        .and_then(|digits| digits.checked_add(&added)?.checked_sub(&subtracted)),
                )
            }
            Node::Product(operands) => operands.iter().try_fold(
                Ball::exact_one(ring),
                |product, Operand { inverted, expr }| {
                    let factor = self.ball(expr)?;
                    let result = if *inverted {
                        product.checked_div(&factor)
                    } else {
                        product.checked_mul(&factor)
                    };
                    result.map_err(|error| fault(expr.at, error))
                },
            ),
            Node::Power(base, exponent) => here(self.ball(base)?.pow(*exponent)),
            Node::BigO(base, exponent) => here(Ball::big_o(
                ring,
                self.valuation(base)?.saturating_mul(*exponent),
            )),
            Node::Digits(digits) if self.prime_is_uniformizer => digits.to_ball(ring, expr.at),
            Node::Digits(_) => Err(fault(
                expr.at,
                "digits after `...` are read only where the uniformiser is the prime",
            )),
            Node::Polmod(pair, _) => self.ball(&pair[0]),
            Node::Mod(pair) if ring.ops().is_series() => {
                match prime_power(&pair[1], Some(ring.prime()))? {
                    (_, 1) => self.ball(&pair[0]),
                    _ => Err(fault(
                        pair[1].at,
                        "the modulus of a series' coefficients must be the prime",
                    )),
                }
            }
            Node::Mod(pair) => {
                let value = self.ball(&pair[0])?;
                let precision = self.valuation(&pair[1])?;
                here(Ball::big_o(ring, precision).and_then(|error| value.checked_add(&error)))
            }
        }
    }

    /// The valuation of the base of an O-term, or of a modulus.
    fn valuation(&self, base: &Expr<'_>) -> Parsed<i64> {
        match &base.node {
            Node::Name(_) => {
                let valuation = self
                    .ball(base)?
                    .valuation()
                    .filter(|&valuation| valuation > 0);
                valuation.ok_or_else(|| fault(base.at, "an O-term needs a uniformiser"))
            }
            _ => Ok(prime_power(base, Some(self.ring.prime()))?
                .1
                .saturating_mul(self.ring.ramification_index().into())),
        }
    }

    fn integer(&self, digits: &str) -> Result<Ball<R>> {
        match digits.parse::<u128>() {
            Ok(short) => Ball::from_integer(self.ring, short),
            Err(_) => Ball::from_integer(self.ring, big(digits)),
        }
    }

    pub fn poly(&self, expr: &Expr<'_>) -> Parsed<Poly<R>> {
        let Raised { factor, places } = self.raised(expr)?;
        let poly = factor.raised(places);
        // A few characters can stand for a long polynomial, so all those of one text share a limit.
        self.coefficients
            .set(self.coefficients.get() + poly.coefficients().len());
        check_bytes::<R>(Size::of(self.ring), 1, self.coefficients.get())
            .map_err(|error| fault(expr.at, error))?;
        Ok(poly)
    }

    fn raised(&self, expr: &Expr<'_>) -> Parsed<Raised<R>> {
        let ring = self.ring;
        let at_zero = |factor| Raised { factor, places: 0 };
        if !expr.any(|node| matches!(node, Node::Name(name) if matches!(self.meaning(name), Some(Meaning::Variable)))) {
            return self.ball(expr).map(Poly::from).map(at_zero);
        }
        let here = |error| fault(expr.at, error);
        match &expr.node {
            Node::Sum(operands) => {
                let mut sum = Vec::new();
                for Operand { inverted, expr } in operands {
                    let Raised { factor, places } = self.raised(expr)?;
                    let end = places + factor.coefficients().len();
                    sum.resize(end.max(sum.len()), Ball::exact_zero(ring));
                    for (total, c) in sum[places..].iter_mut().zip(factor.coefficients()) {
                        *total = if *inverted {
                            total.checked_sub(c)
                        } else {
                            total.checked_add(c)
                        }
                        .map_err(here)?;
                    }
                }
                Ok(at_zero(Poly::collect(ring, sum)))
            }
            Node::Product(operands) => operands.iter().try_fold(
                at_zero(Poly::one_in(ring)),
                |product, Operand { inverted, expr }| {
                    let next = match inverted {
                        true => at_zero(self.ball(expr)?.inverse().map_err(here)?.into()),
                        false => self.raised(expr)?,
                    };
                    check_degree(ring, product.degree() + next.degree()).map_err(here)?;
                    Ok(Raised {
                        factor: product.factor.checked_mul(&next.factor).map_err(here)?,
                        places: product.places + next.places,
                    })
                },
            ),
            Node::Power(base, exponent @ 0..) => {
                let base = self.raised(base)?;
                let exponent = *exponent as u32;
                check_degree(ring, base.degree() * u64::from(exponent)).map_err(here)?;
                let is_monomial = base.factor == Poly::one_in(ring);
                Ok(Raised {
                    factor: if is_monomial {
                        base.factor
                    } else {
                        base.factor.pow(exponent).map_err(here)?
                    },
                    places: base.places * exponent as usize,
                })
            }
            Node::Name(_) => Ok(Raised {
                factor: Poly::one_in(ring),
                places: 1,
            }),
            _ => Err(fault(expr.at, "this is not a polynomial")),
        }
    }
}

/// factor·X^places. A term of a sum then costs no more than its text.
struct Raised<R: Ring> {
    factor: Poly<R>,
    places: usize,
}

impl<R: Ring> Raised<R> {
    fn degree(&self) -> u64 {
        (self.factor.degree().unwrap_or(0) + self.places) as u64
    }
}
