//! From flags and the input's clues to a ring.

use dvr::__private::Digits;
use dvr::text::Document;
use dvr::{AnyRing, Ball, DynSeriesRing, DynZpRing, Poly, Ring};

use crate::args::Options;
use crate::extensions::{self, eisenstein, polynomial, unramified};
use crate::failure::{Failure, Outcome, note, usage};

/// Enough to double one digit up to the limit of a ring.
const MOST_WIDENINGS: usize = 20;

/// Work over the ring that is chosen. `base` is its Z_p or F_p[[t]].
pub trait Job {
    fn run(&self, base: AnyRing, ring: AnyRing) -> Outcome;
}

fn base_ring(prime: u64, digits: u32, is_series: bool) -> dvr::Result<AnyRing> {
    match is_series {
        true => DynSeriesRing::new(prime, digits).map(AnyRing::new),
        false => DynZpRing::new(prime, digits).map(AnyRing::new),
    }
}

pub struct Choice {
    /// With the flag that the input's polmods stand for.
    pub options: Options,
    pub prime: u64,
    pub series: bool,
    /// N, in digits of the ring's own uniformiser. A text may make it zero or less.
    pub precision: i64,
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
        if series && !options.series {
            note(format_args!(
                "note: the input is read as series over F_{prime}"
            ));
        }
        let base = |digits| base_ring(prime, digits, series);
        let options = &match documents
            .iter()
            .find_map(|document| document.extension_polynomial())
        {
            Some(modulus) => extensions::with_polmod(options, base(1)?, modulus)?,
            None => options.clone(),
        };
        let generator_polynomial = match &options.unramified {
            Some(flag) => Some(extensions::name_generator(
                options,
                base(2)?,
                flag,
                documents,
            )?),
            None => None,
        };
        let mut choice = Self {
            options: options.clone(),
            generator_polynomial,
            prime,
            series,
            precision: 1,
            index: 1,
        };
        choice.index = choice.eisenstein_degree()?;
        extensions::note_guesses_in_flags(options, base(2)?)?;

        let stated = documents.iter().filter_map(|document| {
            // Where O-terms count in both ways, this errs on the side of keeping digits.
            let counts_base_digits = matches!(document.order_variable(), None | Some("t"))
                || !series && document.prime().is_some();
            Some(
                document
                    .precision()?
                    .end()
                    .saturating_mul(if counts_base_digits {
                        choice.index as i64
                    } else {
                        1
                    }),
            )
        });
        let flag = options
            .prec
            .map(|prec| i64::try_from(prec).unwrap_or(i64::MAX));
        choice.precision = match (flag, stated.max()) {
            (Some(0), _) => return usage("--prec must be at least 1"),
            (Some(flag), Some(text))
                if flag > text && !documents.iter().any(|document| document.has_bare_entries()) =>
            {
                return usage(format_args!(
                    "--prec {flag} conflicts with the input, whose O(...) terms give at most {text} digits"
                ));
            }
            (Some(flag), Some(text)) if flag < text => {
                note(format_args!(
                    "note: --prec {flag} is below the {text} digits of the input, which is lowered to it"
                ));
                flag
            }
            (Some(precision), _) | (None, Some(precision)) => precision,
            (None, None) => match default {
                Some(default) => default(prime.max(2)) as i64,
                None => return usage("no precision: give --prec, or write O(...) terms"),
            },
        };
        Ok(choice)
    }

    /// Sage and PARI print an exact entry bare, so a text that mixes both kinds probably means
    /// that.
    pub fn note_bare_entries(&self, documents: &[&Document]) {
        let is_mixed = documents.iter().any(|document| document.has_bare_entries())
            && documents
                .iter()
                .any(|document| document.precision().is_some());
        if is_mixed && !self.options.exact {
            let digits = self.precision;
            note(format_args!(
                "note: entries with no O(...) term are taken to precision {digits}; --exact takes them as exact"
            ));
        }
    }

    fn eisenstein_degree(&self) -> Outcome<u64> {
        let Some(text) = &self.options.eisenstein else {
            return Ok(1);
        };
        let mut ring = base_ring(self.prime, 2, self.series)?;
        if let Some(first) = &self.options.unramified {
            ring = AnyRing::new(unramified(ring, first)?);
        }
        let len = polynomial(ring, "--eisenstein", text, "pi")?.len();
        Ok(len.max(2) as u64 - 1)
    }

    /// The ring over a base.
    fn tower(&self, base: AnyRing) -> Outcome<AnyRing> {
        let mut ring = base;
        if let Some(text) = &self.options.unramified {
            ring = AnyRing::new(unramified(ring, text)?);
        }
        if let Some(text) = &self.options.eisenstein {
            ring = AnyRing::new(eisenstein(ring, text)?);
        }
        Ok(ring)
    }

    fn run_with(&self, digits: u32, job: &impl Job) -> Outcome {
        let base = base_ring(self.prime, digits, self.series)?;
        self.check_polynomial(base)?;
        job.run(base, self.tower(base)?)
    }

    /// The ring with the fewest digits, which has the same names as any.
    pub fn sample_ring(&self) -> Outcome<AnyRing> {
        self.tower(base_ring(self.prime, 2, self.series)?)
    }

    /// The ring with a multiple of the digits of its base and some more, or else the ring itself.
    pub fn wider(&self, ring: AnyRing, factor: u32, more: u32) -> AnyRing {
        let digits = factor * ring.precision().div_ceil(self.index as u32) + more;
        let base = base_ring(self.prime, digits, self.series).ok();
        base.and_then(|base| self.tower(base).ok()).unwrap_or(ring)
    }

    /// What exact input is asked for. An extension's polynomials are read with digits to spare.
    pub fn exact_digits(&self, ring: AnyRing) -> Digits {
        let is_extension = self.options.unramified.is_some() || self.options.eisenstein.is_some();
        Digits {
            ring,
            significant: self.precision.clamp(1, ring.precision().into()) as u32,
            widest: if is_extension {
                self.wider(ring, 8, 256)
            } else {
                ring
            },
            stated: self.precision,
        }
    }

    /// Runs the job, and again in a larger ring if the input needs more digits.
    pub fn run(&self, job: &impl Job) -> Outcome {
        let least = if self.options.eisenstein.is_some() {
            2
        } else {
            1
        };
        // The library knows an extension's polynomial to the ring's digits only, which bounds what
        // exact entries give.
        let is_extension = self.options.unramified.is_some() || self.options.eisenstein.is_some();
        let mut wanted = self.precision.max(0) as u64
            * if self.options.exact && is_extension {
                2
            } else {
                1
            };
        // More digits may uncover a pole that cancellation hid, but not for ever.
        for _ in 0..MOST_WIDENINGS {
            let digits = u32::try_from(wanted.div_ceil(self.index).max(least)).unwrap_or(u32::MAX);
            match self.run_with(digits, job) {
                Err(Failure::Widen(more)) => wanted = more,
                outcome => return outcome,
            }
        }
        Err(Failure::Widen(wanted))
    }

    /// The library takes an unramified polynomial of single digits to be exact, so the ring must
    /// have enough digits to show any others.
    fn check_polynomial(&self, base: AnyRing) -> Outcome {
        let Some(text) = self
            .options
            .unramified
            .as_ref()
            .filter(|_| self.options.exact)
        else {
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
