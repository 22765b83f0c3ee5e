//! From options and the input's clues to a ring.

use std::string::String;
use std::vec::Vec;

use num_bigint::BigInt;
use num_rational::Ratio;

use super::failure::{Failure, Notes, Outcome, usage};
use super::field::Field;
use super::source::Source;
use super::{Balls, extensions};
use crate::exact::source::Digits;
use crate::exact::{ExactMatrix, Given};
use crate::text::Document;
use crate::{AnyRing, Ball, Poly, Ring};

/// Enough to double one digit up to the limit of a ring.
const MOST_WIDENINGS: usize = 20;

/// What the user says of the ring.
#[derive(Clone, Debug)]
pub struct Options {
    pub prime: Option<u64>,
    pub prec: Option<u64>,
    /// Whether an entry with no O-term is exact.
    pub exact: bool,
    pub series: bool,
    pub unramified: Option<String>,
    pub eisenstein: Option<String>,
    pub notes: Notes,
}

#[derive(Clone, Debug)]
pub struct Choice {
    /// With the extension that the input's polmods stand for.
    pub field: Field,
    /// N, in digits of the ring's own uniformiser. A text may make it zero or less.
    pub precision: i64,
    pub exact: bool,
    /// Whether the ring has 2N digits. The library knows an extension's polynomial to the ring's digits only, which
    /// bounds what exact entries give.
    pub doubles_digits: bool,
    pub notes: Notes,
    /// The degree of the Eisenstein step.
    index: u64,
    /// The polynomial of the unramified step.
    pub generator_polynomial: Option<String>,
}

impl Choice {
    /// `default` gives the precision, from the prime, if neither a flag nor a text does.
    pub fn new(
        options: &Options,
        documents: &[&Document],
        default: Option<&dyn Fn(u64) -> u64>,
    ) -> Outcome<Self> {
        let Some(prime) = options
            .prime
            .or_else(|| documents.iter().find_map(|document| document.prime()))
        else {
            return usage("no prime: give --prime, or write O(p^N) terms");
        };
        let is_series = |document: &&Document| match document.order_variable() {
            Some(name) => name != "pi" && options.eisenstein.is_none(),
            // Coefficients `Mod(c, p)`, times a variable that is not the generator.
            None => {
                document.prime().is_some()
                    && document.precision().is_none()
                    && (options.unramified.is_none()
                        || document.variables().any(|name| name != "a"))
            }
        };
        let series = options.series || documents.iter().any(is_series);
        let notes = options.notes;
        if series && !options.series {
            notes.add(format_args!("the input is read as series over F_{prime}"));
        }
        let mut field = Field {
            prime,
            series,
            unramified: options.unramified.clone(),
            eisenstein: options.eisenstein.clone(),
        };
        if let Some(modulus) = documents
            .iter()
            .find_map(|document| document.extension_polynomial())
        {
            extensions::adopt_polmod(&mut field, modulus, notes)?;
        }
        let generator_polynomial = extensions::name_generator(&field, documents, notes)?;
        let index = field.index()?;
        extensions::note_guesses_in_flags(&field, notes)?;

        let stated = documents.iter().filter_map(|document| {
            // Where O-terms count in both ways, this errs on the side of keeping digits.
            let counts_base_digits = matches!(document.order_variable(), None | Some("t"))
                || !series && document.prime().is_some();
            Some(
                document
                    .precision()?
                    .end()
                    .saturating_mul(if counts_base_digits { index as i64 } else { 1 }),
            )
        });
        let flag = options
            .prec
            .map(|prec| i64::try_from(prec).unwrap_or(i64::MAX));
        let precision = match (flag, stated.max()) {
            (Some(0), _) => return usage("--prec must be at least 1"),
            (Some(flag), Some(text))
                if flag > text && !documents.iter().any(|document| document.has_bare_entries()) =>
            {
                return usage(format_args!(
                    "--prec {flag} conflicts with the input, whose O(...) terms give at most {text} digits"
                ));
            }
            (Some(flag), Some(text)) if flag < text => {
                notes.add(format_args!(
                    "--prec {flag} is below the {text} digits of the input, which is lowered to it"
                ));
                flag
            }
            (Some(precision), _) | (None, Some(precision)) => precision,
            (None, None) => match default {
                Some(default) => default(prime.max(2)) as i64,
                None => return usage("no precision: give --prec, or write O(...) terms"),
            },
        };
        Ok(Self {
            doubles_digits: options.exact && field.is_extension(),
            field,
            precision,
            exact: options.exact,
            notes,
            index,
            generator_polynomial,
        })
    }

    /// As `new`, for the matrices of an operation, with notes on how they are read.
    pub fn for_sources(
        options: &Options,
        sources: &[&Source],
        default: Option<&dyn Fn(u64) -> u64>,
    ) -> Outcome<Self> {
        let documents: Vec<_> = sources.iter().map(|source| &source.document).collect();
        let choice = Self::new(options, &documents, default)?;
        // Sage and PARI print an exact entry bare, so a text that mixes both kinds probably means that.
        let is_mixed = documents.iter().any(|document| document.has_bare_entries())
            && documents
                .iter()
                .any(|document| document.precision().is_some());
        if is_mixed && !choice.exact {
            choice.notes.add(format_args!(
                "entries with no O(...) term are taken to precision {}; --exact takes them as exact",
                choice.precision
            ));
        }
        for source in sources {
            let guesses = source.document.guesses(choice.sample_ring()?);
            choice.notes.guesses(&source.label, &guesses);
        }
        Ok(choice)
    }

    /// The ring with the fewest digits, which has the same names as any.
    pub fn sample_ring(&self) -> Outcome<AnyRing> {
        self.field.tower(2)
    }

    /// The ring with a multiple of the digits of its base and some more, or else the ring itself.
    pub fn wider(&self, ring: AnyRing, factor: u32, more: u32) -> AnyRing {
        let digits = factor * ring.precision().div_ceil(self.index as u32) + more;
        self.field.tower(digits).unwrap_or(ring)
    }

    /// What exact input is asked for. An extension's polynomials are read with digits to spare.
    pub fn exact_digits(&self, ring: AnyRing) -> Digits {
        Digits {
            ring,
            significant: self.precision.clamp(1, ring.precision().into()) as u32,
            widest: if self.field.is_extension() {
                self.wider(ring, 8, 256)
            } else {
                ring
            },
            stated: self.precision,
        }
    }

    /// The balls, but for the places that have a fraction, row by row, which is kept exact.
    pub fn exact_beside(
        &self,
        balls: &Balls,
        fractions: Vec<Option<Ratio<BigInt>>>,
    ) -> ExactMatrix {
        let given = fractions.into_iter().zip(balls).map(|(fraction, ball)| {
            fraction.map_or_else(|| Given::Ball(ball.clone()), Given::Fraction)
        });
        ExactMatrix::of_given(self.exact_digits(balls.ring()), balls, given.collect())
    }

    /// Loads the input over the ring, and again over a larger one if it needs more digits.
    pub fn load<T>(&self, load: impl Fn(AnyRing) -> Outcome<T>) -> Outcome<T> {
        let factor = if self.doubles_digits { 2 } else { 1 };
        let mut wanted = factor * self.precision.max(0) as u64;
        // More digits may uncover a pole that cancellation hid, but not for ever.
        for _ in 0..MOST_WIDENINGS {
            let ring = self.field.ring(wanted)?;
            match self
                .check_polynomial(ring.bottom())
                .and_then(|()| load(ring))
            {
                Err(Failure::Widen(more)) => wanted = more,
                outcome => return outcome,
            }
        }
        Err(Failure::Widen(wanted))
    }

    /// The library takes an unramified polynomial of single digits to be exact, so the ring must
    /// have enough digits to show any others.
    fn check_polynomial(&self, base: AnyRing) -> Outcome {
        let Some(text) = self.field.unramified.as_ref().filter(|_| self.exact) else {
            return Ok(());
        };
        let Ok(poly) = Poly::parse(base, &text.replace('a', "X")) else {
            return Ok(());
        };
        let is_digit = |c: &Ball<_>| {
            c.is_exact_zero()
                || c.precision().is_none() && c.valuation() == Some(0) && c.digits().len() == 1
        };
        let looks_like_digit = |c: &Ball<_>| {
            c.to_element()
                .is_ok_and(|c| c.digits()[1..].iter().all(|&digit| digit == 0))
        };
        let coefficients = poly.coefficients();
        if poly.degree() > Some(0)
            && coefficients.iter().all(looks_like_digit)
            && !coefficients.iter().all(is_digit)
        {
            return Err(Failure::Widen(2 * self.index * u64::from(base.precision())));
        }
        Ok(())
    }
}
