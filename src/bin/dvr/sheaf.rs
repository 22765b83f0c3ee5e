//! `dvr sheaf`.

use dvr::sheaf::{Point, Sheaf, Stalk, Verdict};
use dvr::text::{Document, ParseError};
use dvr::{AnyRing, Ball, DMatrix, Poly, Ring};
use serde::Deserialize;
use serde_json::Value;

use crate::args::{self, Options};
use crate::failure::{Failure, Outcome, usage};
use crate::input::{check_room, label, note_guesses, read_text};
use crate::json_input::{entry_text, rows_text};
use crate::loss::Known;
use crate::output::{Report, timed};
use crate::rings::{Choice, Job};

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

/// A stalk before the ring is known. It has no exponents if its matrix is one of generators.
struct Pending {
    poly: String,
    matrix: Document,
    exponents: Option<Vec<u32>>,
}

struct Context<'a> {
    verify: bool,
    options: &'a Options,
    choice: Choice,
    stalks: Vec<Pending>,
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

/// The place in the text that was made from the JSON would mean nothing to the user.
fn cause(key: &str) -> impl Fn(ParseError) -> Failure {
    move |error| Failure::Usage(format!("`{key}`: {}", error.cause()))
}

fn each_point<T, O>(points: &[T], read: impl Fn(&T) -> Outcome<O>) -> Outcome<Vec<O>> {
    (1..)
        .zip(points)
        .map(|(number, point)| {
            read(point).map_err(|failure| failure.within(format_args!("point {number}")))
        })
        .collect()
}

pub fn run(arguments: &args::Sheaf, options: &Options) -> Outcome {
    let file: File = serde_json::from_str(&read_text(&arguments.file)?)
        .map_err(|error| Failure::from(error).within(label(&arguments.file)))?;
    let stalks = each_point(&file.points, |point| {
        let rows = match (&point.matrix, &point.exponents, &point.generators) {
            (Some(rows), Some(_), None) | (None, None, Some(rows)) => rows,
            _ => return usage("give either `matrix` and `exponents`, or `generators`"),
        };
        let matrix =
            Document::new(rows_text(rows, poly_text)?.as_bytes()).map_err(cause("matrix"))?;
        Ok(Pending {
            poly: poly_text(&point.poly)?,
            matrix,
            exponents: point.exponents.clone(),
        })
    })?;
    if stalks.is_empty() {
        return usage("there are no points, so the rank of the sheaf is unknown");
    }
    let choice = Choice::new(
        options,
        &stalks.iter().map(|stalk| &stalk.matrix).collect::<Vec<_>>(),
        None,
    )?;
    let ring = choice.sample_ring()?;
    for (number, stalk) in (1..).zip(&stalks) {
        let point = Document::polynomial(stalk.poly.as_bytes()).ok();
        let documents = point.iter().chain([&stalk.matrix]);
        let mut guesses: Vec<_> = documents
            .flat_map(|document| document.guesses(ring))
            .collect();
        // These are the variable of a stalk.
        guesses.retain(|guess| !["X", "x"].contains(&guess.name()));
        note_guesses(&format!("point {number}"), &guesses);
    }
    let context = Context {
        verify: arguments.verify,
        options,
        choice,
        stalks,
    };
    context.choice.run(&context)
}

impl Context<'_> {
    fn stalk<R: Ring>(&self, ring: R, pending: &Pending) -> Outcome<Stalk<R>> {
        let point = Point::parse(ring, &pending.poly).map_err(cause("poly"))?;
        let matrix: DMatrix<Poly<R>> = pending.matrix.to_matrix(ring).map_err(cause("matrix"))?;
        let mut len = matrix
            .iter()
            .map(|f| f.coefficients().len())
            .max()
            .unwrap_or(0)
            .max(1);
        if let Some(exponents) = &pending.exponents {
            // This checks the exponents against the limits.
            Stalk::new(point.clone(), matrix.clone(), exponents.clone())?;
            len = len.max(point.degree() * exponents.last().map_or(0, |&largest| largest as usize));
        }
        // A coefficient that matters is known modulo π^N only, even if it is not written.
        let cut = |c: Ball<R>| match c.precision() {
            None if self.options.exact => c,
            _ => c.with_precision(self.choice.precision),
        };
        let padded =
            |f: &Poly<R>| Poly::new(ring, (0..len).map(|i| cut(f.coefficient(i))).collect());
        let matrix = matrix.try_map(ring, padded)?;
        check_room(
            ring,
            self.choice.precision,
            matrix.iter().flat_map(Poly::coefficients),
        )?;
        Ok(match &pending.exponents {
            Some(exponents) => Stalk::new(point, matrix, exponents.clone())?,
            None => Stalk::from_generators(point, &matrix)?,
        })
    }
}

impl Job for Context<'_> {
    fn run(&self, _: AnyRing, ring: AnyRing) -> Outcome {
        let stalks = each_point(&self.stalks, |pending| self.stalk(ring, pending))?;
        let mut rng = self.options.rng();
        let (basis, sheaf) = timed(self.options, || {
            let sheaf = Sheaf::new(ring, stalks[0].exponents().len(), stalks)?;
            sheaf.basis(&mut rng).map(|basis| (basis, sheaf))
        })?;
        let verdict = self.verify.then(|| sheaf.verify(&basis)).transpose()?;
        if let Some(Verdict::Fails(condition)) = verdict {
            return Err(Failure::Refused(format!(
                "the basis fails the condition {condition:?}"
            )));
        }

        let given = basis.precision().map(|kept| kept + sheaf.loss(&basis));
        let mut report = Report::new(&self.choice, given)?;
        report.polynomial_matrix("M", basis.m())?;
        report.polynomials("D", basis.d())?;
        report.remark_loss(
            "M",
            Known::of(basis.m().iter().flat_map(Poly::coefficients).cloned()),
        );
        if !self.options.quiet {
            report.plain("loss", sheaf.loss(&basis))?;
            report.plain(
                "bound",
                sheaf.loss_bound().ok().flatten().map(|bound| bound.total()),
            )?;
            report.remark("`bound` is the paper's bound on the loss, or oo outside its setting");
        }
        if let Some(Verdict::Holds { digits, .. }) = verdict {
            report.plain("verified_digits", digits)?;
        }
        report.finish()
    }
}
