//! A formula in some matrices, for the command.

use core::cell::Cell;
use std::string::String;
use std::vec::Vec;

use super::clues::Clues;
use super::decode::normalize;
use super::expression::{Expr, Node, Operand, whole};
use super::reader::{Guess, Reader};
use super::{ParseError, Parsed, fault};
use crate::error::{Error, ErrorKind, Result, same_size};
use crate::field::Ball;
use crate::field::height::Height;
use crate::matrix::{DMatrix, Dyn, Entry};
use crate::ring::AnyRing;
use crate::tracked::{Tracked, TrackedMatrix};

/// What a name in a formula stands for. The first is M.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Variable<T> {
    pub name: String,
    pub value: T,
}

impl<T> Variable<T> {
    #[doc(hidden)]
    pub fn try_map<U, E>(&self, map: impl FnOnce(&T) -> Result<U, E>) -> Result<Variable<U>, E> {
        Ok(Variable {
            name: self.name.clone(),
            value: map(&self.value)?,
        })
    }
}

/// The entries of a formula's matrices.
pub trait Number: Entry<Ring = AnyRing> + From<Ball<AnyRing>> {
    fn inverse(matrix: &DMatrix<Self>) -> Result<DMatrix<Self>>;

    fn over(&self, divisor: &Ball<AnyRing>) -> Result<Self>;
}

impl Number for Ball<AnyRing> {
    fn inverse(matrix: &DMatrix<Self>) -> Result<DMatrix<Self>> {
        matrix.inverse()
    }

    fn over(&self, divisor: &Self) -> Result<Self> {
        self.checked_div(divisor)
    }
}

impl Number for Tracked<AnyRing, Dyn> {
    fn inverse(matrix: &DMatrix<Self>) -> Result<DMatrix<Self>> {
        matrix.inverse()
    }

    fn over(&self, divisor: &Ball<AnyRing>) -> Result<Self> {
        self.checked_div(&divisor.clone().into())
    }
}

/// The value of a formula such as `M^2 - 3*M + 1` or `A^-1*M*A`, at square matrices of one size. It is worked out
/// as written, so that a difference of exact entries can be exact. The inner error is the refusal of an inverse.
pub fn evaluate_formula<T: Number>(
    text: &str,
    matrices: &[Variable<DMatrix<T>>],
) -> Result<Result<DMatrix<T>>, ParseError> {
    let first = &matrices[0].value;
    let refusal = Cell::new(None);
    let value = with_formula(text, first.ring(), matrices, |reader, expr| {
        for Variable { name, value } in matrices {
            let size = value
                .side()
                .and_then(|size| same_size("the size of the matrix", first.nrows(), size));
            size.map_err(|error| fault(0, std::format!("{name}: {error}")))?;
        }
        Formula {
            reader,
            matrices,
            refusal: &refusal,
        }
        .value(expr)
    });
    refusal.take().map_or(value.map(Ok), |error| Ok(Err(error)))
}

/// The names in a formula whose meanings are guessed.
pub fn guesses_in_formula<T>(
    text: &str,
    ring: AnyRing,
    matrices: &[Variable<T>],
) -> Result<Vec<Guess>, ParseError> {
    with_formula(text, ring, matrices, |reader, _| Ok(reader.guesses))
}

/// The height of its value, from those of the matrices, and whether it has a constant with an O-term.
pub fn formula_height(
    text: &str,
    ring: AnyRing,
    matrices: &[Variable<Option<Height>>],
) -> Result<(Option<Height>, bool), ParseError> {
    let special = |name: &str| named(matrices, name)?.clone();
    let is_inverse = |node: &Node<'_>| match node {
        Node::Power(base, ..0) => has_matrix(base, matrices),
        Node::Product(factors) => factors
            .iter()
            .any(|factor| factor.inverted && has_matrix(&factor.expr, matrices)),
        _ => false,
    };
    with_formula(text, ring, matrices, |reader, expr| {
        let is_bounded =
            !expr.any(is_inverse) && matrices.iter().all(|matrix| matrix.value.is_some());
        Ok((
            reader.height(expr, &special).filter(|_| is_bounded),
            !expr.is_bare(),
        ))
    })
}

fn named<'a, T>(matrices: &'a [Variable<T>], name: &str) -> Option<&'a T> {
    matrices
        .iter()
        .find(|matrix| matrix.name == name)
        .map(|matrix| &matrix.value)
}

fn has_matrix<T>(expr: &Expr<'_>, matrices: &[Variable<T>]) -> bool {
    expr.any(|node| matches!(node, Node::Name(name) if named(matrices, name).is_some()))
}

fn with_formula<T, U>(
    text: &str,
    ring: AnyRing,
    matrices: &[Variable<T>],
    work: impl FnOnce(Reader<AnyRing>, &Expr<'_>) -> Parsed<U>,
) -> Result<U, ParseError> {
    let text = normalize(text);
    let read = || {
        let expr = whole(&text)?;
        let mut clues = Clues::default();
        clues.gather(&expr)?;
        clues
            .names
            .retain(|name| named(matrices, &name.text).is_none());
        if !has_matrix(&expr, &matrices[..1]) {
            return Err(fault(
                0,
                "the formula must use the matrix, which is called M",
            ));
        }
        work(Reader::new(ring, &clues, false)?, &expr)
    };
    read().map_err(|fault| fault.locate(&text))
}

struct Formula<'m, T: Number> {
    reader: Reader<AnyRing>,
    matrices: &'m [Variable<DMatrix<T>>],
    refusal: &'m Cell<Option<Error>>,
}

impl<T: Number> Formula<'_, T> {
    fn value(&self, expr: &Expr<'_>) -> Parsed<DMatrix<T>> {
        let here = |result: Result<DMatrix<T>>| result.map_err(|error| fault(expr.at, error));
        let size = self.matrices[0].value.nrows();
        let misplaced = || {
            fault(
                expr.at,
                "a matrix may only be added, multiplied or raised to a power",
            )
        };
        match &expr.node {
            _ if !has_matrix(expr, self.matrices) => here(
                DMatrix::identity(self.reader.ring, size).scaled(&self.reader.ball(expr)?.into()),
            ),
            Node::Name(name) => named(self.matrices, name).cloned().ok_or_else(misplaced),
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
            Node::Power(base, exponent) => here(
                self.factor(base, *exponent < 0)?
                    .pow(exponent.unsigned_abs()),
            ),
            _ => Err(misplaced()),
        }
    }

    fn factor(&self, expr: &Expr<'_>, is_inverted: bool) -> Parsed<DMatrix<T>> {
        let value = self.value(expr)?;
        if !is_inverted {
            return Ok(value);
        }
        T::inverse(&value).map_err(|error| {
            self.refusal
                .set((error.kind() != ErrorKind::Input).then(|| error.clone()));
            fault(expr.at, error)
        })
    }

    fn product(&self, at: usize, factors: &[Operand<'_>]) -> Parsed<DMatrix<T>> {
        let (matrices, numbers): (Vec<_>, _) = factors
            .iter()
            .partition(|factor| has_matrix(&factor.expr, self.matrices));
        let mut product = self.factor(&matrices[0].expr, matrices[0].inverted)?;
        for Operand { inverted, expr } in &matrices[1..] {
            product = product
                .checked_mul(&self.factor(expr, *inverted)?)
                .map_err(|error| fault(at, error))?;
        }
        for Operand { inverted, expr } in numbers {
            let number = self.reader.ball(expr)?;
            let scaled = match inverted {
                true => product.try_map(product.ring(), |entry| entry.over(&number)),
                false => product.scaled(&number.into()),
            };
            product = scaled.map_err(|error| fault(expr.at, error))?;
        }
        Ok(product)
    }
}
