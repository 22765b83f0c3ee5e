//! A polynomial in a matrix, for the command.

use super::clues::Clues;
use super::decode::normalize;
use super::expression::{Expr, Node, Operand, whole};
use super::reader::Reader;
use super::{ParseError, Parsed, fault};
use crate::error::Result;
use crate::field::Ball;
use crate::matrix::DMatrix;
use crate::ring::Ring;

const VARIABLE: &str = "M";

/// The value of a formula such as `M^2 - 3*M + 1` at a square matrix. It is worked out as written,
/// so that a difference of exact entries can be exact.
pub fn evaluate_formula<R: Ring>(
    text: &str,
    matrix: &DMatrix<Ball<R>>,
) -> Result<DMatrix<Ball<R>>, ParseError> {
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
        let reader = Reader::new(matrix.ring(), &clues, false)?;
        matrix.side().map_err(|error| fault(0, error))?;
        Formula { reader, matrix }.value(&expr)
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
        let (matrices, numbers): (std::vec::Vec<_>, _) = factors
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
