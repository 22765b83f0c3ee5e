//! MacLane's inductive valuations on polynomials. They know one lift, and nothing of errors.
//!
//! A *chain* gives values to monic *keys* φ_1, …, φ_k of growing degrees. Any polynomial is a sum of constants
//! times monomials in the keys, and its value is the least of theirs. Quotients of monomials that have the value
//! 0 have residues, in a tower of finite fields with one step for each key.

use std::rc::Rc;
use std::vec;
use std::vec::Vec;

use num_rational::Ratio;

use crate::poly::Integral;
use crate::ring::methods::*;
use crate::ring::{AnyRing, Context, Element, ResidueField, Ring};

pub type Value = Ratio<i64>;

/// The exponents of π, φ_1, …, φ_k. They may be negative.
#[derive(Clone)]
pub struct Monomial(Vec<i64>);

impl Monomial {
    pub fn power(&self, exponent: i64) -> Self {
        Self(self.0.iter().map(|own| own * exponent).collect())
    }

    /// Without its last key, and divided by a power of a monomial in the others.
    fn lower_over(&self, divisor: &Self, exponent: i64) -> Self {
        Self(
            self.0
                .iter()
                .zip(&divisor.0)
                .map(|(own, other)| own - exponent * other)
                .collect(),
        )
    }

    fn last(&self) -> i64 {
        self.0[self.0.len() - 1]
    }

    /// The product by π^places.
    pub fn shifted(mut self, places: i64) -> Self {
        self.0[0] += places;
        self
    }
}

/// It values the polynomials of a lower degree than the next key has.
#[derive(Clone)]
pub struct Chain(Rc<Link>);

struct Link {
    ring: AnyRing,
    /// That of the residues.
    field: ResidueField,
    /// The values are the multiples of 1 over this.
    denominator: i64,
    last: Option<Level>,
}

struct Level {
    earlier: Chain,
    key: Integral,
    value: Value,
    /// The least e for which key^e has the value of an earlier monomial, and that monomial.
    period: i64,
    monomial: Monomial,
    /// The residue of their quotient, and its inverse. It generates the field over the earlier one.
    generator: [Vec<u64>; 2],
    degree: usize,
}

impl Chain {
    pub fn empty(ring: AnyRing) -> Self {
        Self(Rc::new(Link {
            ring,
            field: ring.ops().describe().residue_field(),
            denominator: 1,
            last: None,
        }))
    }

    pub fn field(&self) -> &ResidueField {
        &self.0.field
    }

    /// The least e for which e times a value is one of its own.
    pub fn period_of(&self, value: Value) -> i64 {
        *(value * self.0.denominator).denom()
    }

    /// With one more key. `lower` is the irreducible polynomial of its residue, without the leading 1.
    pub fn extended(&self, key: Integral, value: Value, lower: &[u64]) -> Self {
        let period = self.period_of(value);
        let width = self.field().width();
        let field = self.field().clone().quotient(lower.to_vec());
        let mut generator = vec![0; lower.len()];
        match lower.len() == width {
            true => field.subtract(&mut generator, lower),
            false => generator[width] = 1,
        }
        let inverse = field.inverse(&generator);
        Self(Rc::new(Link {
            ring: self.0.ring,
            field,
            denominator: self.0.denominator * period,
            last: Some(Level {
                earlier: self.clone(),
                key,
                value,
                period,
                monomial: self.monomial_of(value * period),
                generator: [generator, inverse],
                degree: lower.len() / width,
            }),
        }))
    }

    /// One that reaches the ring's digits is only a lower bound.
    pub fn value(&self, poly: &Integral) -> Value {
        let Some(level) = &self.0.last else {
            return i64::from(poly.valuation()).into();
        };
        let terms = (0..).zip(level.digits_of(poly));
        let values = terms.map(|(power, digit)| level.earlier.value(&digit) + level.value * power);
        values.min().unwrap_or_default()
    }

    /// The value is one of the chain's.
    pub fn monomial_of(&self, value: Value) -> Monomial {
        let Some(level) = &self.0.last else {
            return Monomial(vec![value.to_integer()]);
        };
        let rest = |power: i64| value - level.value * power;
        let power = (0..level.period).find(|&power| level.earlier.period_of(rest(power)) == 1);
        let power = power.unwrap_or(0);
        let mut monomial = level.earlier.monomial_of(rest(power));
        monomial.0.push(power);
        monomial
    }

    /// The residue of poly/monomial, whose value is not negative.
    pub fn residue(&self, poly: &Integral, monomial: &Monomial) -> Vec<u64> {
        let Some(level) = &self.0.last else {
            return match i64::from(poly.valuation()) == monomial.last() {
                true => poly.shifted(-monomial.last()).residues(),
                false => vec![0; self.field().width()],
            };
        };
        // Only every e-th digit can have the monomial's value.
        let (first, turns) = level.first_digit(monomial);
        let digits = level.digits_of(poly).into_iter().skip(first);
        let mut sum = Vec::new();
        for (turn, digit) in (turns..).zip(digits.step_by(level.period as usize)) {
            sum.extend(
                level
                    .earlier
                    .residue(&digit, &monomial.lower_over(&level.monomial, turn)),
            );
        }
        sum.resize(self.field().width(), 0);
        self.turned(level, &sum, turns)
    }

    /// A polynomial whose quotient by the monomial has this residue, unless that would take a pole.
    pub fn lift(&self, residue: &[u64], monomial: &Monomial) -> Option<Integral> {
        let ring = self.0.ring;
        let zero = || Integral::constant(ring.zero());
        if residue.iter().all(|&coordinate| coordinate == 0) {
            return Some(zero());
        }
        let Some(level) = &self.0.last else {
            let digit = ring.ops().assemble_slice(residue);
            let term = ring
                .ops()
                .shift_up(&digit, u32::try_from(monomial.last()).ok()?);
            return Some(Integral::constant(Element::new(ring, term)));
        };
        let (first, turns) = level.first_digit(monomial);
        let residue = self.turned(level, residue, -turns);
        let mut digits = vec![zero(); first + 1 + (level.degree - 1) * level.period as usize];
        let places = digits[first..].iter_mut().step_by(level.period as usize);
        let coordinates = residue.chunks(level.earlier.field().width());
        for ((turn, digit), coordinates) in (turns..).zip(places).zip(coordinates) {
            *digit = level
                .earlier
                .lift(coordinates, &monomial.lower_over(&level.monomial, turn))?;
        }
        Some(Integral::from_digits(&digits, &level.key))
    }

    /// The product by a power of the generator.
    fn turned(&self, level: &Level, residue: &[u64], turns: i64) -> Vec<u64> {
        if turns == 0 {
            return residue.to_vec();
        }
        let base = &level.generator[usize::from(turns < 0)];
        self.field()
            .product(residue, &self.field().power(base, turns.unsigned_abs()))
    }
}

impl Level {
    fn digits_of(&self, poly: &Integral) -> Vec<Integral> {
        poly.digits_in(&self.key, poly.degree() / self.key.degree() + 1)
    }

    /// The least power of the key that differs from the monomial's by whole periods, and how many.
    fn first_digit(&self, monomial: &Monomial) -> (usize, i64) {
        let power = monomial.last();
        (
            power.rem_euclid(self.period) as usize,
            -power.div_euclid(self.period),
        )
    }
}
