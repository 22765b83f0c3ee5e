//! The basis of a sheaf whose stalks are texts.

use std::format;
use std::string::String;
use std::vec::Vec;

use rand_core::Rng;

use super::choice::{Choice, Options};
use super::failure::{Failure, Outcome, usage};
use super::results::{Results, Value};
use super::source::check_room;
use crate::sheaf::{Basis, Point, Sheaf, Stalk, Verdict};
use crate::text::{Document, ParseError};
use crate::{AnyRing, Ball, DMatrix, Poly};

/// A stalk before the ring is known.
#[derive(Debug)]
pub struct StalkText {
    point: String,
    matrix: Document,
    exponents: Option<Vec<u32>>,
}

/// The texts are made from something else, so a place in them would mean nothing to the user.
fn cause(key: &str) -> impl Fn(ParseError) -> Failure {
    move |error| Failure::Usage(format!("`{key}`: {}", error.cause()))
}

impl StalkText {
    /// The polynomials are in X. It has no exponents if its matrix is one of generators.
    pub fn new(point: String, matrix: &str, exponents: Option<Vec<u32>>) -> Outcome<Self> {
        let matrix = Document::new(matrix.as_bytes()).map_err(cause("matrix"))?;
        Ok(Self {
            point,
            matrix,
            exponents,
        })
    }

    /// Reads each point, and names the one that fails.
    pub fn each<T, O>(points: &[T], read: impl Fn(&T) -> Outcome<O>) -> Outcome<Vec<O>> {
        let numbered = |(number, point)| {
            read(point).map_err(|failure| failure.within(format_args!("point {number}")))
        };
        (1..).zip(points).map(numbered).collect()
    }

    /// The ring of these stalks, with notes on how they are read. `default` is as for [`Choice::new`].
    pub fn choose(
        stalks: &[Self],
        options: &Options,
        default: Option<&dyn Fn(u64) -> u64>,
    ) -> Outcome<Choice> {
        if stalks.is_empty() {
            return usage("there are no points, so the rank of the sheaf is unknown");
        }
        let matrices: Vec<_> = stalks.iter().map(|stalk| &stalk.matrix).collect();
        let choice = Choice::new(options, &matrices, default)?;
        let ring = choice.sample_ring()?;
        for (number, stalk) in (1..).zip(stalks) {
            let point = Document::polynomial(stalk.point.as_bytes()).ok();
            let documents = point.iter().chain([&stalk.matrix]);
            let mut guesses: Vec<_> = documents
                .flat_map(|document| document.guesses(ring))
                .collect();
            // These are the variable of a stalk.
            guesses.retain(|guess| !["X", "x"].contains(&guess.name()));
            choice.notes.guesses(&format!("point {number}"), &guesses);
        }
        Ok(choice)
    }

    pub fn load_all(stalks: &[Self], choice: &Choice) -> Outcome<Vec<Stalk<AnyRing>>> {
        choice.load(|ring| Self::each(stalks, |stalk| stalk.load(ring, choice)))
    }

    fn load(&self, ring: AnyRing, choice: &Choice) -> Outcome<Stalk<AnyRing>> {
        let point = Point::parse(ring, &self.point).map_err(cause("poly"))?;
        let matrix: DMatrix<Poly<AnyRing>> =
            self.matrix.to_matrix(ring).map_err(cause("matrix"))?;
        let mut len = matrix
            .iter()
            .map(|f| f.coefficients().len())
            .max()
            .unwrap_or(0)
            .max(1);
        if let Some(exponents) = &self.exponents {
            // This checks the exponents against the limits.
            Stalk::new(point.clone(), matrix.clone(), exponents.clone())?;
            len = len.max(point.degree() * exponents.last().map_or(0, |&largest| largest as usize));
        }
        // A coefficient that matters is known modulo π^N only, even if it is not written.
        let cut = |c: Ball<AnyRing>| match c.precision() {
            None if choice.exact => c,
            _ => c.with_precision(choice.precision),
        };
        let padded =
            |f: &Poly<AnyRing>| Poly::new(ring, (0..len).map(|i| cut(f.coefficient(i))).collect());
        let matrix = matrix.try_map(ring, padded)?;
        check_room(
            ring,
            choice.precision,
            matrix.iter().flat_map(Poly::coefficients),
        )?;
        Ok(match &self.exponents {
            Some(exponents) => Stalk::new(point, matrix, exponents.clone())?,
            None => Stalk::from_generators(point, &matrix)?,
        })
    }
}

#[derive(Debug)]
pub struct SheafBasis {
    sheaf: Sheaf<AnyRing>,
    basis: Basis<AnyRing>,
}

impl SheafBasis {
    /// There is at least one stalk.
    pub fn new(stalks: Vec<Stalk<AnyRing>>, rng: &mut impl Rng) -> Outcome<Self> {
        let sheaf = Sheaf::new(
            stalks[0].matrix().ring(),
            stalks[0].exponents().len(),
            stalks,
        )?;
        Ok(Self {
            basis: sheaf.basis(rng)?,
            sheaf,
        })
    }

    /// The digits of the input, unless the basis is exact.
    pub fn digits_given(&self) -> Option<i64> {
        let loss = self.sheaf.loss(&self.basis);
        self.basis.precision().map(|kept| kept + loss)
    }

    /// With `verify`, the basis is checked against the paper's four conditions.
    pub fn into_results(self, verify: bool) -> Outcome<Results> {
        let Self { sheaf, basis } = self;
        let verdict = verify.then(|| sheaf.verify(&basis)).transpose()?;
        if let Some(Verdict::Fails(condition)) = verdict {
            return Err(Failure::Undecided(format!(
                "the basis fails the condition {condition:?}"
            )));
        }
        Ok(Results::new(move |report| {
            report.put("M", Value::PolynomialMatrix(basis.m().clone()));
            report.put("D", Value::Polynomials(basis.d().to_vec()));
            report.put("loss", Value::Integer(Some(sheaf.loss(&basis))));
            let bound = sheaf.loss_bound().ok().flatten();
            report.put("bound", Value::Integer(bound.map(|bound| bound.total())));
            report.remark("`bound` is the paper's bound on the loss, or oo outside its setting");
            if let Some(Verdict::Holds { digits, .. }) = verdict {
                report.put("verified_digits", Value::Integer(digits));
            }
        }))
    }
}
