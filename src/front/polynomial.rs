//! The operations on one polynomial.

use super::Balls;
use super::choice::Choice;
use super::failure::{Failure, Notes, Outcome, usage};
use super::operation::{By, Operation};
use super::results::Results;
use super::source::Source;
use super::spectrum::{put_factors, put_roots};
use crate::exact::{ExactMatrix, ExactPoly};
use crate::spectrum::NewtonPolygon;
use crate::{AnyRing, Ball, Poly};

/// A polynomial of balls, and the same with its numbers kept exact.
#[derive(Debug)]
pub struct Polynomial {
    pub balls: Poly<AnyRing>,
    pub exact: Option<ExactPoly>,
}

impl Polynomial {
    /// From coefficients in one row or one column, constant term first.
    pub fn of_line(line: &Balls, exact: Option<&ExactMatrix>) -> Outcome<Self> {
        if line.nrows().min(line.ncols()) != 1 {
            return usage(
                "expected a polynomial, or its coefficients as one row or one column, constant term first",
            );
        }
        Ok(Self {
            balls: Poly::new(line.ring(), line.as_slice().to_vec())?,
            exact: exact.cloned().map(ExactPoly::of_line),
        })
    }

    pub fn load(source: &Source, ring: AnyRing, choice: &Choice) -> Outcome<Self> {
        let balls = match source.document.is_polynomial() {
            true => source.load_polynomial(ring, choice)?,
            false => Self::of_line(&source.load(ring, choice)?, None)?.balls,
        };
        let exact = choice
            .exact
            .then(|| source.load_exact_polynomial(choice.exact_digits(ring)));
        Ok(Self {
            balls,
            exact: exact.transpose()?,
        })
    }

    /// The operation is one that [takes a polynomial](Operation::takes_polynomial).
    pub fn run(&self, operation: &Operation, notes: Notes) -> Outcome<Results> {
        match operation {
            Operation::Slopes => self.slopes(notes).map(Results::of_slopes),
            Operation::Factor { by } => self.factor(*by, notes),
            _ => {
                let roots = match &self.exact {
                    Some(exact) => notes.sound(exact.roots()?),
                    None => self.balls.roots()?,
                };
                Ok(Results::new(move |report| put_roots(report, &roots)))
            }
        }
    }

    pub fn slopes(&self, notes: Notes) -> Outcome<NewtonPolygon> {
        self.check_degree()?;
        Ok(match &self.exact {
            Some(exact) => notes.sound(exact.newton_polygon()?),
            None => self.balls.newton_polygon()?,
        })
    }

    fn factor(&self, by: By, notes: Notes) -> Outcome<Results> {
        self.check_degree()?;
        let factors = match (&self.exact, by) {
            (Some(exact), By::Irreducible) => notes.sound(exact.factor()?),
            (Some(exact), By::Slope) => notes.sound(exact.factor_by_slope()?),
            (None, By::Irreducible) => self.balls.factor()?,
            (None, By::Slope) => self.balls.factor_by_slope()?,
        };
        Ok(Results::new(move |report| put_factors(report, &factors)))
    }

    fn check_degree(&self) -> Outcome {
        let leading = self.balls.coefficients().last();
        if self.exact.is_none() && leading.is_some_and(Ball::contains_zero) {
            let cause =
                "the leading coefficient has no known non-zero digit, so the degree is not known";
            return Err(Failure::Undecided(cause.into()));
        }
        Ok(())
    }
}
