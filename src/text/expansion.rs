//! Sums that are digit expansions, as we and Sage print them. They are assembled in one pass, and
//! stay exact; other terms go through arithmetic.

use std::vec::Vec;

use super::expression::{Expr, Node, Operand};
use super::reader::{Meaning, Reader};
use crate::error::Result;
use crate::field::Ball;
use crate::ring::Ring;
use crate::ring::methods::*;

/// value·(a basis vector of the residue field)·π^position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Term {
    position: i64,
    coordinate: usize,
    value: u64,
}

const ONE: Term = Term {
    position: 0,
    coordinate: 0,
    value: 1,
};

impl<R: Ring> Reader<R> {
    /// Adds to `terms` what `expr` is made of, if it is a part of an expansion.
    pub fn digit_terms(&self, expr: &Expr<'_>, terms: &mut Vec<Term>) -> bool {
        let len = terms.len();
        let found = match &expr.node {
            // A digit with several coordinates: (a + 1)*5^2.
            Node::Product(factors) if matches!(factors[0].expr.node, Node::Sum(_)) => {
                self.bracketed_digit(factors, terms)
            }
            _ => self.monomial(expr).map(|term| terms.push(term)),
        };
        if found.is_none() {
            terms.truncate(len);
        }
        found.is_some()
    }

    fn bracketed_digit(&self, factors: &[Operand<'_>], terms: &mut Vec<Term>) -> Option<()> {
        let [
            Operand {
                expr:
                    Expr {
                        node: Node::Sum(parts),
                        ..
                    },
                ..
            },
            Operand {
                inverted: false,
                expr: power,
            },
        ] = factors
        else {
            return None;
        };
        let places = self
            .times(ONE, power)
            .filter(|term| {
                Term {
                    position: 0,
                    ..*term
                } == ONE
            })?
            .position;
        for part in parts {
            let term = self.monomial(&part.expr).filter(|_| !part.inverted)?;
            terms.push(Term {
                position: term.position + places,
                ..term
            });
        }
        Some(())
    }

    fn monomial(&self, expr: &Expr<'_>) -> Option<Term> {
        match &expr.node {
            Node::Product(factors) => factors.iter().try_fold(ONE, |term, factor| {
                self.times(term, &factor.expr).filter(|_| !factor.inverted)
            }),
            _ => self.times(ONE, expr),
        }
    }

    fn times(&self, term: Term, factor: &Expr<'_>) -> Option<Term> {
        let (base, exponent) = if let Node::Power(base, exponent) = &factor.node {
            (&**base, *exponent)
        } else {
            (factor, 1)
        };
        let shifted = || {
            Some(Term {
                position: term.position + exponent,
                ..term
            })
            .filter(|term| term.position.abs() < 1 << 31)
        };
        match &base.node {
            Node::Integer(digits) => match digits.parse::<u64>().ok()? {
                value if value == self.ring.prime() && self.prime_is_uniformizer => shifted(),
                value if value < self.ring.prime() && exponent == 1 && term.value == 1 => {
                    Some(Term { value, ..term })
                }
                _ => None,
            },
            Node::Name(name) => match *self.meaning(name)? {
                Meaning::Uniformizer => shifted(),
                // The coordinates count the powers of each generator in a mixed radix.
                Meaning::Generator { stride, degree, .. }
                    if (1..degree as i64).contains(&exponent)
                        && (term.coordinate / stride).is_multiple_of(degree) =>
                {
                    Some(Term {
                        coordinate: term.coordinate + exponent as usize * stride,
                        ..term
                    })
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// The sum of the terms: exact if no two meet, and they span at most N digits.
    pub fn assemble(&self, mut terms: Vec<Term>) -> Result<Ball<R>> {
        let ring = self.ring;
        let width = self.ring.residue_degree();
        terms.retain(|term| term.value != 0);
        terms.sort_unstable();
        let mut sum = Ball::exact_zero(ring);
        let mut rest = &terms[..];
        while let Some(first) = rest.first() {
            let place =
                |term: &Term| (term.position - first.position) as usize * width + term.coordinate;
            let fits = |pair: &[Term]| {
                place(&pair[0]) < place(&pair[1])
                    && pair[1].position - first.position < ring.precision().into()
            };
            let (run, later) =
                rest.split_at(1 + rest.windows(2).take_while(|pair| fits(pair)).count());
            let mut digits = std::vec![0; place(&run[run.len() - 1]) + 1];
            run.iter().for_each(|term| digits[place(term)] = term.value);
            sum = sum.checked_add(&Ball::exact(
                ring,
                ring.ops().assemble_slice(&digits),
                first.position,
            )?)?;
            rest = later;
        }
        Ok(sum)
    }
}
