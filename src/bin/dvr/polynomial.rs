//! The operations on one polynomial.

use std::path::Path;

use dvr::exact::ExactPoly;
use dvr::{AnyRing, DMatrix, Poly};

use crate::args::{Operation, Options};
use crate::failure::{Outcome, sound};
use crate::input::Source;
use crate::loss::digits_of;
use crate::output::{Report, timed};
use crate::polygons::Picture;
use crate::rings::Choice;
use crate::spectrum::{polynomial_of, print_roots, print_slopes};

pub struct PolynomialCall<'a> {
    pub options: &'a Options,
    pub choice: &'a Choice,
}

/// A polynomial, and the same as it is written under `--exact`.
struct Operand {
    balls: Poly<AnyRing>,
    exact: Option<ExactPoly>,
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
        match operation {
            Operation::Slopes { svg, .. } => self.slopes(&operand, svg.as_deref()),
            _ => self.roots(&operand),
        }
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
