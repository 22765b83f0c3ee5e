//! The value of an entry in a ring.

use std::format;
use std::vec::Vec;

use super::clues::{big, prime_power};
use super::expression::{Expr, Node, Operand};
use super::reader::{Meaning, Reader};
use super::{Parsed, excerpt, fault};
use crate::error::{Result, at_most};
use crate::field::Ball;
use crate::limits::constants::POLYNOMIAL_DEGREE;
use crate::matrix::entry::Operations;
use crate::poly::Poly;
use crate::ring::Ring;
use crate::ring::methods::*;

impl<R: Ring> Reader<R> {
    pub fn ball(&self, expr: &Expr<'_>) -> Parsed<Ball<R>> {
        let ring = self.ring;
        let here = |result: Result<Ball<R>>| result.map_err(|error| fault(expr.at, error));
        let mut terms = Vec::new();
        if self.digit_terms(expr, &mut terms) {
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
        if !expr.any(|node| matches!(node, Node::Name(name) if matches!(self.meaning(name), Some(Meaning::Variable)))) {
            return self.ball(expr).map(Poly::from);
        }
        let here = |result: Result<Poly<R>>| result.map_err(|error| fault(expr.at, error));
        match &expr.node {
            Node::Sum(operands) => operands.iter().try_fold(
                Poly::zero_in(self.ring),
                |sum, Operand { inverted, expr }| {
                    let term = self.poly(expr)?;
                    here(if *inverted {
                        sum.checked_sub(&term)
                    } else {
                        sum.checked_add(&term)
                    })
                },
            ),
            Node::Product(operands) => operands.iter().try_fold(
                Poly::one_in(self.ring),
                |product, Operand { inverted, expr }| {
                    let factor = if *inverted {
                        here(self.ball(expr)?.inverse().map(Poly::from))?
                    } else {
                        self.poly(expr)?
                    };
                    let degree =
                        (product.degree().unwrap_or(0) + factor.degree().unwrap_or(0)) as u64;
                    here(
                        at_most("the degree of a polynomial", POLYNOMIAL_DEGREE, degree)
                            .and_then(|()| product.checked_mul(&factor)),
                    )
                },
            ),
            Node::Power(base, exponent @ 0..) => here(self.poly(base)?.pow(*exponent as u32)),
            Node::Name(_) => Ok(Poly::one_in(self.ring).raised(1)),
            _ => Err(fault(expr.at, "this is not a polynomial in X")),
        }
    }
}
