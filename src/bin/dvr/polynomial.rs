//! The operations on one polynomial.

use std::path::Path;

use dvr::__private::front::{Choice, Operation, Outcome, Polynomial, Results};
use dvr::DMatrix;

use crate::args::Options;
use crate::loss::digits_of;
use crate::output::{print, timed};
use crate::polygons::Picture;

/// `svg` is for `slopes`.
pub fn run(
    polynomial: &Polynomial,
    operation: &Operation,
    svg: Option<&Path>,
    options: &Options,
    choice: &Choice,
) -> Outcome {
    let balls = &polynomial.balls;
    let results = match svg {
        None => timed(options, || polynomial.run(operation, choice.notes))?,
        Some(path) => {
            let polygon = timed(options, || polynomial.slopes(choice.notes))?;
            let poly = match &polynomial.exact {
                Some(exact) => &exact.to_poly()?.into_value(),
                None => balls,
            };
            Picture::new(poly.coefficients(), &polygon).write(path)?;
            Results::of_slopes(polygon)
        }
    };
    let row = DMatrix::from_rows(balls.ring(), &[balls.coefficients()])?;
    print(results, options, choice, digits_of(&row))
}
