//! The matrix of a text.

use std::string::String;

use super::Balls;
use super::choice::Choice;
use super::failure::{Failure, Notes, Outcome};
use super::system::Operand;
use crate::exact::source::Digits;
use crate::exact::{ExactMatrix, ExactPoly};
use crate::text::Document;
use crate::{AnyRing, Ball, DMatrix, Poly, Ring};

/// A matrix that has been read, before the ring is known.
#[derive(Debug)]
pub struct Source {
    /// What messages call it.
    pub label: String,
    pub document: Document,
}

impl Source {
    /// `name` picks one of several matrices. With `takes_polynomial`, the text may be a polynomial.
    pub fn read(
        label: String,
        bytes: &[u8],
        name: Option<&str>,
        takes_polynomial: bool,
        notes: Notes,
    ) -> Outcome<Self> {
        let document = match name {
            None | Some("charpoly") if takes_polynomial => Document::polynomial(bytes),
            None => Document::new(bytes),
            Some(name) => Document::named(bytes, name),
        };
        let document = document.map_err(|error| Failure::from(error).within(&label))?;
        for title in document.titles() {
            notes.add(format_args!(
                "{label}: skipped the title line `{title:.60}`"
            ));
        }
        if document.has_trailing_separators() {
            notes.add(format_args!(
                "{label}: every row ends with a separator, which is not read as a last column"
            ));
        }
        Ok(Self { label, document })
    }

    /// Whether `slopes` takes it for a polynomial: it is written out, or a line that is not square.
    pub fn looks_like_polynomial(&self, ring: AnyRing) -> bool {
        let document = &self.document;
        let is_line = document.nrows().min(document.ncols()) == 1;
        let is_series = || document.order_variable().is_some() && document.to_poly(ring).is_err();
        document.is_polynomial() && !is_series() || is_line && document.nrows() != document.ncols()
    }

    /// Its balls, and under `--exact` its numbers.
    pub fn operand(&self, ring: AnyRing, choice: &Choice) -> Outcome<Operand> {
        let balls = self.load(ring, choice)?;
        let exact = choice
            .exact
            .then(|| self.load_exact(choice.exact_digits(ring)));
        Ok(Operand {
            balls,
            exact: exact.transpose()?,
        })
    }

    /// The matrix, with no entry known past π^N but those that `--exact` makes exact.
    pub fn load(&self, ring: AnyRing, choice: &Choice) -> Outcome<Balls> {
        crate::limits::check_matrix(ring, self.document.nrows(), self.document.ncols())
            .map_err(|error| self.refusal(error))?;
        let written: Balls = self
            .document
            .to_matrix(ring)
            .map_err(|error| self.refusal(error))?;
        let precision = choice.precision;
        if choice.exact {
            let needed = self
                .document
                .precision_for_exact_entries(ring)
                .map_err(|error| self.refusal(error))?;
            if needed > ring.precision() {
                return Err(Failure::Widen(needed.into()));
            }
        }
        let matrix = DMatrix::from_fn(ring, written.nrows(), written.ncols(), |i, j| {
            let entry = &written[(i, j)];
            match entry.valuation() {
                _ if choice.exact && entry.precision().is_none() => entry.clone(),
                Some(valuation) if choice.exact && self.document.is_bare(i, j) => {
                    entry.with_precision(valuation + precision.max(1))
                }
                _ => entry.with_precision(precision),
            }
        });
        check_room(ring, precision, &matrix)?;
        Ok(matrix)
    }

    /// The polynomial that is written out, with no coefficient known past π^N but a leading 1.
    pub(super) fn load_polynomial(&self, ring: AnyRing, choice: &Choice) -> Outcome<Poly<AnyRing>> {
        let written = self
            .document
            .to_poly(ring)
            .map_err(|error| self.refusal(error))?;
        let mut coefficients = written
            .with_precision(choice.precision)
            .coefficients()
            .to_vec();
        let one = Ball::exact_one(ring);
        if let (Some(leading), true) = (
            coefficients.last_mut(),
            written.coefficients().last() == Some(&one),
        ) {
            *leading = one;
        }
        check_room(ring, choice.precision, &coefficients)?;
        Ok(Poly::new(ring, coefficients)?)
    }

    pub fn load_exact(&self, digits: Digits) -> Outcome<ExactMatrix> {
        ExactMatrix::with_digits(digits, self.document.clone()).map_err(|error| self.refusal(error))
    }

    pub(super) fn load_exact_polynomial(&self, digits: Digits) -> Outcome<ExactPoly> {
        ExactPoly::with_digits(digits, self.document.clone()).map_err(|error| self.refusal(error))
    }

    fn refusal(&self, error: impl Into<Failure>) -> Failure {
        error.into().within(&self.label)
    }
}

/// A ball keeps as many significant digits as its ring has, so a pole needs a larger ring.
pub fn check_room<'a>(
    ring: AnyRing,
    precision: i64,
    entries: impl IntoIterator<Item = &'a Ball<AnyRing>>,
) -> Outcome {
    let least = entries
        .into_iter()
        .filter(|entry| entry.precision().is_some())
        .filter_map(Ball::valuation)
        .fold(0, i64::min);
    // Dividing by p in a ramified extension costs one digit of the base.
    let guard = if least < 0 && ring.ramification_index() > 1 {
        ring.ramification_index().into()
    } else {
        0
    };
    let needed = precision - least + guard;
    if needed > ring.precision().into() {
        Err(Failure::Widen(needed as u64))
    } else {
        Ok(())
    }
}
