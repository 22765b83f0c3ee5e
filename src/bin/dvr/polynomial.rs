//! The operations on one polynomial.

use std::path::Path;

use dvr::exact::ExactPoly;
use dvr::{AnyRing, Ball, DMatrix, Poly};

use crate::args::{By, Operation, Options};
use crate::failure::{Failure, Outcome, sound};
use crate::input::Source;
use crate::loss::digits_of;
use crate::output::{Report, timed};
use crate::parts::print_factors;
use crate::polygons::Picture;
use crate::rings::Choice;
use crate::spectrum::{polynomial_of, print_roots, print_slopes};

pub struct PolynomialCall<'a> {
    pub options: &'a Options,
    pub choice: &'a Choice,
}

/// A polynomial, and the same as it is written under `--exact`.
pub struct Operand {
    pub balls: Poly<AnyRing>,
    pub exact: Option<ExactPoly>,
}

impl PolynomialCall<'_> {
    pub fn run(&self, operation: &Operation, source: &Source, ring: AnyRing) -> Outcome {
        let balls = match source.document.is_polynomial() {
            true => source.load_polynomial(ring, self.choice)?,
            false => polynomial_of(&source.load(ring, self.choice)?)?,
        };
        let exact = self
            .options
            .exact
            .then(|| source.load_exact_polynomial(self.choice.exact_digits(ring)));
        let operand = Operand {
            balls,
            exact: exact.transpose()?,
        };
        self.run_on(operation, &operand)
    }

    pub fn run_on(&self, operation: &Operation, operand: &Operand) -> Outcome {
        let leading = operand.balls.coefficients().last();
        let is_vague = operand.exact.is_none() && leading.is_some_and(Ball::contains_zero);
        if is_vague && !matches!(operation, Operation::Roots(_)) {
            let cause =
                "the leading coefficient has no known non-zero digit, so the degree is not known";
            return Err(Failure::Refused(cause.into()));
        }
        match operation {
            Operation::Slopes { svg, .. } => self.slopes(operand, svg.as_deref()),
            Operation::Factor { by, .. } => self.factor(operand, *by),
            _ => self.roots(operand),
        }
    }

    fn factor(&self, operand: &Operand, by: By) -> Outcome {
        let factors = timed(self.options, || match (&operand.exact, by) {
            (Some(exact), By::Irreducible) => exact.factor().map(sound),
            (Some(exact), By::Slope) => exact.factor_by_slope().map(sound),
            (None, By::Irreducible) => operand.balls.factor(),
            (None, By::Slope) => operand.balls.factor_by_slope(),
        })?;
        let mut report = self.report(operand)?;
        print_factors(&mut report, &factors)?;
        report.finish()
    }

    fn report(&self, operand: &Operand) -> Outcome<Report> {
        let row = DMatrix::from_rows(operand.balls.ring(), &[operand.balls.coefficients()])?;
        Report::new(self.choice, digits_of(&row))
    }

    fn roots(&self, operand: &Operand) -> Outcome {
        let roots = timed(self.options, || match &operand.exact {
            Some(exact) => exact.roots().map(sound),
            None => operand.balls.roots(),
        })?;
        let mut report = self.report(operand)?;
        print_roots(&mut report, &roots)?;
        report.finish()
    }

    fn slopes(&self, operand: &Operand, svg: Option<&Path>) -> Outcome {
        let polygon = timed(self.options, || match &operand.exact {
            Some(exact) => exact.newton_polygon().map(sound),
            None => operand.balls.newton_polygon(),
        })?;
        if let Some(path) = svg {
            let poly = match &operand.exact {
                Some(exact) => &exact.to_poly()?.into_value(),
                None => &operand.balls,
            };
            Picture::new(poly.coefficients(), &polygon).write(path)?;
        }
        let mut report = self.report(operand)?;
        print_slopes(&mut report, &polygon)?;
        report.finish()
    }
}
