//! Files, and the matrices in them.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use dvr::__private::Digits;
use dvr::exact::{ExactMatrix, ExactPoly};
use dvr::text::{Document, Guess};
use dvr::{AnyRing, Ball, DMatrix, Poly, Ring};

use crate::args::Options;
use crate::failure::{Failure, Outcome, note, usage};
use crate::rings::Choice;

const MOST_BYTES: u64 = 1 << 30;

pub fn label(path: &Path) -> String {
    if path == Path::new("-") {
        "standard input".into()
    } else {
        path.display().to_string()
    }
}

/// The text of a file, or of standard input for `-`.
pub fn read_text(path: &Path) -> Outcome<String> {
    let read = || -> Outcome<String> {
        let source: Box<dyn Read> = if path == Path::new("-") {
            Box::new(io::stdin())
        } else {
            Box::new(File::open(path)?)
        };
        let mut bytes = Vec::new();
        let stated = path.metadata().map_or(0, |metadata| metadata.len());
        if stated > MOST_BYTES
            || source.take(MOST_BYTES + 1).read_to_end(&mut bytes)? as u64 > MOST_BYTES
        {
            return usage(format_args!(
                "the file is above the limit of {MOST_BYTES} bytes"
            ));
        }
        Ok(dvr::text::decode(&bytes)?)
    };
    read().map_err(|failure| failure.within(label(path)))
}

/// A matrix that has been read, before the ring is known.
pub struct Source {
    pub label: String,
    pub document: Document,
}

impl Source {
    pub fn open(path: &Path, name: Option<&str>, options: &Options) -> Outcome<Self> {
        Self::read(path, name, false, options)
    }

    /// As `open`, for a file that may also be a polynomial.
    pub fn open_polynomial(path: &Path, name: Option<&str>, options: &Options) -> Outcome<Self> {
        Self::read(path, name, true, options)
    }

    fn read(
        path: &Path,
        mut name: Option<&str>,
        takes_polynomial: bool,
        options: &Options,
    ) -> Outcome<Self> {
        let label = label(path);
        let mut text = read_text(path)?;
        let mut read = || -> Outcome<Document> {
            let after_brace = text.trim_start().strip_prefix('{');
            if after_brace.is_some_and(|rest| rest.trim_start().starts_with('"')) {
                text =
                    crate::json_input::matrix_text(&text, name.take(), takes_polynomial, options)?;
            }
            let bytes = text.as_bytes();
            Ok(match name {
                None | Some("charpoly") if takes_polynomial => Document::polynomial(bytes)?,
                None => Document::new(bytes)?,
                Some(name) => Document::named(bytes, name)?,
            })
        };
        let document = read().map_err(|failure| match failure {
            Failure::Usage(message) if message.ends_with("name the one to read") => {
                Failure::Usage(message + ", with --matrix")
            }
            other => other,
        });
        let document = document.map_err(|failure| failure.within(&label))?;
        document.titles().for_each(|title| {
            note(format_args!(
                "note: {label}: skipped the title line `{title:.60}`"
            ))
        });
        if document.has_trailing_separators() {
            note(format_args!(
                "note: {label}: every row ends with a separator, which is not read as a last column"
            ));
        }
        Ok(Self { label, document })
    }

    /// The matrix, with no entry known past π^N but those that `--exact` makes exact.
    pub fn load<R: Ring>(&self, ring: R, choice: &Choice) -> Outcome<DMatrix<Ball<R>>> {
        dvr::limits::check_matrix(ring, self.document.nrows(), self.document.ncols())
            .map_err(|error| self.refusal(error))?;
        let written: DMatrix<Ball<R>> = self
            .document
            .to_matrix(ring)
            .map_err(|error| self.refusal(error))?;
        let precision = choice.precision;
        if choice.options.exact {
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
                _ if choice.options.exact && entry.precision().is_none() => entry.clone(),
                Some(valuation) if choice.options.exact && self.document.is_bare(i, j) => {
                    entry.with_precision(valuation + precision.max(1))
                }
                _ => entry.with_precision(precision),
            }
        });
        check_room(ring, precision, &matrix)?;
        Ok(matrix)
    }

    /// The polynomial that is written out, with no coefficient known past π^N but a leading 1.
    pub fn load_polynomial(&self, ring: AnyRing, choice: &Choice) -> Outcome<Poly<AnyRing>> {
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

    pub fn load_exact_polynomial(&self, digits: Digits) -> Outcome<ExactPoly> {
        ExactPoly::with_digits(digits, self.document.clone()).map_err(|error| self.refusal(error))
    }

    /// Says which names are only guessed to be the ring's.
    pub fn note_guesses(&self, ring: AnyRing) {
        note_guesses(&self.label, &self.document.guesses(ring));
    }

    fn refusal(&self, error: impl Into<Failure>) -> Failure {
        error.into().within(&self.label)
    }
}

pub fn note_guesses(place: &str, guesses: &[Guess]) {
    for guess in guesses {
        note(format_args!("note: {place}: {guess}"));
    }
}

/// A ball keeps as many significant digits as its ring has, so a pole needs a larger ring.
pub fn check_room<'a, R: Ring>(
    ring: R,
    precision: i64,
    entries: impl IntoIterator<Item = &'a Ball<R>>,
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
