//! The value of an entry in a ring.

use std::format;
use std::string::{String, ToString};
use std::vec::Vec;

use super::clues::{Clues, big, prime_power, strip};
use super::expression::{Expr, Node, Operand};
use super::{Parsed, excerpt, fault};
use crate::error::{Result, at_most};
use crate::field::Ball;
use crate::limits::POLYNOMIAL_DEGREE;
use crate::matrix::entry::Operations;
use crate::poly::Poly;
use crate::ring::{Arithmetic, Element, Ring, Symbol};

pub enum Meaning<R: Ring> {
    Uniformizer,
    /// A generator of the residue field, whose power k is coordinate k·stride of a digit.
    Generator {
        stride: usize,
        degree: usize,
        value: Ball<R>,
    },
    /// The uniformiser of a ring further down the tower.
    Value(Ball<R>),
    /// The X of a polynomial.
    Variable,
}

pub struct Reader<R: Ring> {
    pub ring: R,
    pub prime_is_uniformizer: bool,
    meanings: Vec<(String, Meaning<R>)>,
}

/// What the ring itself calls `name`.
fn own_meaning<R: Ring>(ring: R, name: &str) -> Option<Meaning<R>> {
    let core = ring.core();
    let value = core.named(name)?;
    if core.uniformizer_symbol().to_string() == name {
        return Some(Meaning::Uniformizer);
    }
    let (mut stride, mut degree) = (0, 1);
    for coordinate in (0..core.residue_degree()).rev() {
        core.monomial(coordinate, &mut |symbol, power| {
            if symbol.to_string() == name {
                (stride, degree) = (coordinate, degree.max(power + 1));
            }
        });
    }
    Some(match degree {
        1 => Meaning::Value(Element::new(ring, value).into()),
        _ => Meaning::Generator { stride, degree, value: Ball::exact(ring, value, 0).ok()? },
    })
}

impl<R: Ring> Reader<R> {
    /// Checks the text's clues against the ring, and gives each name a meaning.
    pub fn new(ring: R, clues: &Clues, allows_variable: bool) -> Parsed<Self> {
        let (core, symbol) = (ring.core(), ring.core().uniformizer_symbol());
        if let Some((prime, at)) = clues.prime.filter(|&(prime, _)| prime != ring.prime()) {
            return Err(fault(at, format!("the text has the prime {prime}, but the prime given is {}", ring.prime())));
        }
        if let (Some(at), true) = (clues.adic, core.is_series()) {
            return Err(fault(at, "this O-term is p-adic, but the ring is one of series"));
        }
        let mut reader = Self { ring, prime_is_uniformizer: matches!(symbol, Symbol::Prime(_)), meanings: Vec::new() };
        let uses = |text: &str| clues.names.iter().any(|name| name.text == text);
        let variable = if uses("X") { "X" } else { "x" };
        let mut unknown = Vec::new();
        for name in &clues.names {
            if allows_variable && name.text == "X" && name.is_order {
                return Err(fault(name.at, "X is the variable of polynomials, so it cannot be in an O-term"));
            }
            let is_variable = allows_variable && name.text == variable && !name.is_order;
            let own = own_meaning(ring, &name.text)
                .filter(|meaning| !(name.is_order && matches!(meaning, Meaning::Generator { .. })));
            match if is_variable { Some(Meaning::Variable) } else { own } {
                Some(meaning) => reader.meanings.push((name.text.clone(), meaning)),
                None => unknown.push(name),
            }
        }
        // Another name stands for the uniformiser or the generator, if only one of them can be meant.
        let mut free = Vec::new();
        if !reader.prime_is_uniformizer && !uses(&symbol.to_string()) {
            free.push(Meaning::Uniformizer);
        }
        free.extend(own_meaning(ring, "a").filter(|_| !uses("a") && core.named("a2").is_none()));
        unknown.sort_by_key(|name| !name.is_order);
        for name in unknown {
            let is_clear =
                if name.is_order { matches!(free.first(), Some(Meaning::Uniformizer)) } else { free.len() == 1 };
            if !is_clear {
                let hint = match (free.len(), reader.prime_is_uniformizer && core.residue_degree() == 1) {
                    (_, true) => "the ring is p-adic and has no variable",
                    (2, _) => "it may be the uniformiser or the generator `a`",
                    _ => "the ring has no variable left for it",
                };
                return Err(fault(
                    name.at,
                    format!("the variable `{}` has no meaning here: {hint}", excerpt(&name.text)),
                ));
            }
            reader.meanings.push((name.text.clone(), free.remove(0)));
        }
        Ok(reader)
    }

    pub fn meaning(&self, name: &str) -> Option<&Meaning<R>> {
        self.meanings.iter().find(|(text, _)| text == name).map(|(_, meaning)| meaning)
    }

    pub fn ball(&self, expr: &Expr<'_>) -> Parsed<Ball<R>> {
        let (ring, here) = (self.ring, |result: Result<Ball<R>>| result.map_err(|error| fault(expr.at, error)));
        let mut terms = Vec::new();
        if self.digit_terms(expr, &mut terms) {
            return here(self.assemble(terms));
        }
        match &expr.node {
            Node::Integer(digits) => here(self.integer(digits)),
            Node::Name(name) => match self.meaning(name) {
                Some(Meaning::Generator { value, .. } | Meaning::Value(value)) => Ok(value.clone()),
                _ => Err(fault(expr.at, format!("the variable `{}` is not allowed here", excerpt(name)))),
            },
            Node::Sum(operands) => {
                let mut sum = Ball::exact_zero(ring);
                for Operand { inverted, expr } in operands {
                    if *inverted || !self.digit_terms(expr, &mut terms) {
                        let term = self.ball(expr)?;
                        sum = here(if *inverted { sum.checked_sub(&term) } else { sum.checked_add(&term) })?;
                    }
                }
                here(self.assemble(terms).and_then(|digits| digits.checked_add(&sum)))
            }
            Node::Product(operands) => {
                operands.iter().try_fold(Ball::exact_one(ring), |product, Operand { inverted, expr }| {
                    let factor = self.ball(expr)?;
                    let result = if *inverted { product.checked_div(&factor) } else { product.checked_mul(&factor) };
                    result.map_err(|error| fault(expr.at, error))
                })
            }
            Node::Power(base, exponent) => here(self.ball(base)?.pow(*exponent)),
            Node::BigO(base, exponent) => here(Ball::big_o(ring, self.valuation(base)?.saturating_mul(*exponent))),
            Node::Mod(pair) if ring.core().is_series() => match prime_power(&pair[1], Some(ring.prime()))? {
                (_, 1) => self.ball(&pair[0]),
                _ => Err(fault(pair[1].at, "the modulus of a series' coefficients must be the prime")),
            },
            Node::Mod(pair) => {
                let (value, precision) = (self.ball(&pair[0])?, self.valuation(&pair[1])?);
                here(Ball::big_o(ring, precision).and_then(|error| value.checked_add(&error)))
            }
        }
    }

    /// That of the base of an O-term, or of a modulus.
    fn valuation(&self, base: &Expr<'_>) -> Parsed<i64> {
        match &base.node {
            Node::Name(_) => {
                let valuation = self.ball(base)?.valuation().filter(|&valuation| valuation > 0);
                valuation.ok_or_else(|| fault(base.at, "an O-term needs a uniformiser"))
            }
            _ => {
                Ok(prime_power(base, Some(self.ring.prime()))?.1.saturating_mul(self.ring.ramification_index().into()))
            }
        }
    }

    fn integer(&self, digits: &str) -> Result<Ball<R>> {
        let (ring, prime) = (self.ring, self.ring.prime());
        if let Ok(small) = digits.parse::<i128>() {
            return Ok(Ball::integer(ring, small));
        }
        let mut number = big(digits);
        if ring.core().is_series() {
            return Ok(Ball::integer(ring, (number % prime).iter_u64_digits().next().unwrap_or(0)));
        }
        let valuation = strip(&mut number, prime);
        let room = crate::ring::prime::modulus_bits(prime, ring.precision().into());
        let fits = number.bits() + 2 < room
            || number.bits() <= room && number < num_bigint::BigUint::from(prime).pow(ring.precision());
        let digits = if number < prime.into() { 1 } else { u64::from(ring.precision().max(2)) + u64::from(!fits) };
        Ball::natural(ring, ring.core().natural_limbs(&number.to_u64_digits()), digits, valuation)
    }

    pub fn poly(&self, expr: &Expr<'_>) -> Parsed<Poly<R>> {
        if !expr.any(|node| matches!(node, Node::Name(name) if matches!(self.meaning(name), Some(Meaning::Variable)))) {
            return self.ball(expr).map(Poly::from);
        }
        let here = |result: Result<Poly<R>>| result.map_err(|error| fault(expr.at, error));
        match &expr.node {
            Node::Sum(operands) => {
                operands.iter().try_fold(Poly::zero_in(self.ring), |sum, Operand { inverted, expr }| {
                    let term = self.poly(expr)?;
                    here(if *inverted { sum.checked_sub(&term) } else { sum.checked_add(&term) })
                })
            }
            Node::Product(operands) => {
                operands.iter().try_fold(Poly::one_in(self.ring), |product, Operand { inverted, expr }| {
                    let factor =
                        if *inverted { here(self.ball(expr)?.inverse().map(Poly::from))? } else { self.poly(expr)? };
                    let degree = (product.degree().unwrap_or(0) + factor.degree().unwrap_or(0)) as u64;
                    here(
                        at_most("the degree of a polynomial", POLYNOMIAL_DEGREE, degree)
                            .and_then(|()| product.checked_mul(&factor)),
                    )
                })
            }
            Node::Power(base, exponent @ 0..) => here(self.poly(base)?.pow(*exponent as u32)),
            Node::Name(_) => Ok(Poly::one_in(self.ring).raised(1)),
            _ => Err(fault(expr.at, "this is not a polynomial in X")),
        }
    }
}
