//! `dvr sheaf`.

use dvr::__private::front::{Failure, Outcome, SheafBasis, StalkText, usage};
use serde::Deserialize;
use serde_json::Value;

use crate::args::{self, Options};
use crate::input::{label, read_text};
use crate::json_input::{entry_text, rows_text};
use crate::output::{print, timed};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    points: Vec<Written>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    poly: Value,
    exponents: Option<Vec<u32>>,
    matrix: Option<Value>,
    generators: Option<Value>,
}

/// A list of coefficients, or one expression in X.
fn poly_text(value: &Value) -> Outcome<String> {
    let Some(coefficients) = value.as_array() else {
        return entry_text(value);
    };
    let terms = coefficients
        .iter()
        .enumerate()
        .map(|(power, c)| Ok(format!(" + ({})*X^{power}", entry_text(c)?)));
    Ok(format!("0{}", terms.collect::<Outcome<String>>()?))
}

pub fn run(arguments: &args::Sheaf, options: &Options) -> Outcome {
    let file: File = serde_json::from_str(&read_text(&arguments.file)?)
        .map_err(|error| Failure::from(error).within(label(&arguments.file)))?;
    let stalks = StalkText::each(&file.points, |point| {
        let rows = match (&point.matrix, &point.exponents, &point.generators) {
            (Some(rows), Some(_), None) | (None, None, Some(rows)) => rows,
            _ => return usage("give either `matrix` and `exponents`, or `generators`"),
        };
        let matrix = rows_text(rows, poly_text)?;
        StalkText::new(poly_text(&point.poly)?, &matrix, point.exponents.clone())
    })?;
    let choice = StalkText::choose(&stalks, &options.of_ring(), None)?;
    let stalks = StalkText::load_all(&stalks, &choice)?;
    let basis = timed(options, || SheafBasis::new(stalks, &mut options.rng()))?;
    let given = basis.digits_given();
    print(
        basis.into_results(arguments.verify)?,
        options,
        &choice,
        given,
    )
}
