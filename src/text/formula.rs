//! A polynomial in a matrix, for the command.

use std::vec::Vec;

use super::clues::Clues;
use super::decode::normalize;
use super::expression::{Expr, Node, Operand, whole};
use super::reader::{Guess, Reader};
use super::{ParseError, Parsed, fault};
use crate::error::Result;
use crate::field::Ball;
use crate::field::height::Height;
use crate::matrix::DMatrix;
use crate::ring::{AnyRing, Ring};

const VARIABLE: &str = "M";

/// The value of a formula such as `M^2 - 3*M + 1` at a square matrix. It is worked out as written,
/// so that a difference of exact entries can be exact.
pub fn evaluate_formula<R: Ring>(
    text: &str,
    matrix: &DMatrix<Ball<R>>,
) -> Result<DMatrix<Ball<R>>, ParseError> {
    with_formula(text, matrix.ring(), |reader, expr| {
        matrix.side().map_err(|error| fault(0, error))?;
        Formula { reader, matrix }.value(expr)
    })
}

/// The names in a formula whose meanings are guessed.
pub fn guesses_in_formula(text: &str, ring: AnyRing) -> Result<Vec<Guess>, ParseError> {
    with_formula(text, ring, |reader, _| Ok(reader.guesses))
}

/// The height of its value, from that of the matrix, and whether it has a constant with an O-term.
pub fn formula_height(
    text: &str,
    ring: AnyRing,
    matrix: Option<&Height>,
) -> Result<(Option<Height>, bool), ParseError> {
    let special = |name: &str| matrix.filter(|_| name == VARIABLE).cloned();
    with_formula(text, ring, |reader, expr| {
        Ok((reader.height(expr, &special), !expr.is_bare()))
    })
}

fn with_formula<R: Ring, T>(
    text: &str,
    ring: R,
    work: impl FnOnce(Reader<R>, &Expr<'_>) -> Parsed<T>,
) -> Result<T, ParseError> {
    let text = normalize(text);
    let read = || {
        let expr = whole(&text)?;
        let mut clues = Clues::default();
        clues.gather(&expr)?;
        clues.names.retain(|name| name.text != VARIABLE);
        if !has_variable(&expr) {
            return Err(fault(
                0,
                "the formula must use the matrix, which is called M",
            ));
        }
        work(Reader::new(ring, &clues, false)?, &expr)
    };
    read().map_err(|fault| fault.locate(&text))
}

fn has_variable(expr: &Expr<'_>) -> bool {
    expr.any(|node| matches!(node, Node::Name(name) if name == VARIABLE))
}

struct Formula<'m, R: Ring> {
    reader: Reader<R>,
    matrix: &'m DMatrix<Ball<R>>,
}

impl<R: Ring> Formula<'_, R> {
    fn value(&self, expr: &Expr<'_>) -> Parsed<DMatrix<Ball<R>>> {
        let here = |result: Result<DMatrix<Ball<R>>>| result.map_err(|error| fault(expr.at, error));
        let size = self.matrix.nrows();
        match &expr.node {
            _ if !has_variable(expr) => {
                here(DMatrix::identity(self.reader.ring, size).scaled(&self.reader.ball(expr)?))
            }
            Node::Name(_) => Ok(self.matrix.clone()),
            Node::Sum(terms) => {
                let mut added = DMatrix::zeros(self.reader.ring, size, size);
                let mut subtracted = added.clone();
                for Operand { inverted, expr } in terms {
                    let sum = if *inverted {
                        &mut subtracted
                    } else {
                        &mut added
                    };
                    *sum = here(sum.checked_add(&self.value(expr)?))?;
                }
                here(added.checked_sub(&subtracted))
            }
            Node::Product(factors) => self.product(expr.at, factors),
            Node::Power(base, exponent @ 0..) => here(self.value(base)?.pow(*exponent as u64)),
            _ => Err(not_a_polynomial(expr.at)),
        }
    }

    fn product(&self, at: usize, factors: &[Operand<'_>]) -> Parsed<DMatrix<Ball<R>>> {
        let (matrices, numbers): (Vec<_>, _) = factors
            .iter()
            .partition(|factor| has_variable(&factor.expr));
        if matrices.iter().any(|factor| factor.inverted) {
            return Err(not_a_polynomial(at));
        }
        let mut product = self.value(&matrices[0].expr)?;
        for factor in &matrices[1..] {
            product = product
                .checked_mul(&self.value(&factor.expr)?)
                .map_err(|error| fault(at, error))?;
        }
        for Operand { inverted, expr } in numbers {
            let number = self.reader.ball(expr)?;
            let scaled = if *inverted {
                product.unscaled(&number)
            } else {
                product.scaled(&number)
            };
            product = scaled.map_err(|error| fault(expr.at, error))?;
        }
        Ok(product)
    }
}

fn not_a_polynomial(at: usize) -> super::Fault {
    fault(at, "this is not a polynomial in M")
}
