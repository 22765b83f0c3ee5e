//! Results, as text that PARI/GP reads or as JSON.

use std::fmt::Display;
use std::io::{self, BufWriter, StdoutLock, Write};
use std::time::{Duration, Instant};

use dvr::factor::Factor;
use dvr::{Ball, DMatrix, Dyn, Poly, Ring, Scalar};
use indicatif::{ProgressBar, ProgressStyle};
use num_bigint::BigUint;

use crate::args::{Options, without_blanks};
use crate::failure::{Outcome, note};
use crate::loss::Known;
use crate::rings::Choice;

/// Runs a computation, with a spinner on a terminal, and reports its time if asked.
pub fn timed<T>(options: &Options, compute: impl FnOnce() -> T) -> T {
    let spinner = ProgressBar::new_spinner();
    if let Ok(style) = ProgressStyle::with_template("{spinner} computing, {elapsed}") {
        spinner.set_style(style);
    }
    if !spinner.is_hidden() {
        spinner.enable_steady_tick(Duration::from_millis(200));
    }
    let start = Instant::now();
    let result = compute();
    let elapsed = start.elapsed();
    spinner.finish_and_clear();
    report_time(options, elapsed);
    result
}

pub fn report_time(options: &Options, elapsed: Duration) {
    if options.time {
        note(format_args!("seconds: {:.9}", elapsed.as_secs_f64()));
    }
}

/// Named results, written one after another.
pub struct Report {
    out: BufWriter<StdoutLock<'static>>,
    json: bool,
    quiet: bool,
    series: bool,
    is_extension: bool,
    /// The digits of the input, unless it is exact.
    given: Option<i64>,
    /// N, which stands for those of an exact input.
    asked: i64,
    remarks: Vec<String>,
    /// What comes before the next key of JSON.
    separator: &'static str,
}

impl Report {
    pub fn new(choice: &Choice, given: Option<i64>) -> Outcome<Self> {
        let options = &choice.options;
        let mut report = Self {
            out: BufWriter::new(io::stdout().lock()),
            json: options.json,
            quiet: options.quiet,
            series: choice.series,
            is_extension: options.unramified.is_some() || options.eisenstein.is_some(),
            given,
            asked: choice.precision,
            remarks: Vec::new(),
            separator: ",\n",
        };
        if report.json && !report.quiet {
            write!(
                report.out,
                "{{\"format\": 1, \"prime\": {}, \"series\": {}",
                choice.prime, choice.series
            )?;
            for (name, value) in options.extension_flags() {
                value.map_or(Ok(()), |value| report.plain(name, value))?;
            }
            if let Some(polynomial) = &choice.generator_polynomial {
                report.plain("generator_polynomial", without_blanks(polynomial))?;
            }
        }
        if let Some(polynomial) = &choice.generator_polynomial {
            report.remark(format_args!("a is a root of {polynomial}"));
        }
        if let Some(polynomial) = &options.eisenstein {
            report.remark(format_args!(
                "pi is a root of {}",
                polynomial.replace("pi", "X")
            ));
        }
        Ok(report)
    }

    fn item(
        &mut self,
        name: &str,
        text: impl Display,
        json: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        match (self.quiet, self.json) {
            (true, _) => Ok(()),
            (false, true) => write!(
                self.out,
                "{}\"{name}\": ",
                std::mem::replace(&mut self.separator, ",\n")
            )
            .map_err(Into::into)
            .and_then(|()| json(self)),
            (false, false) => {
                let text = text.to_string();
                Ok(writeln!(
                    self.out,
                    "{name} = {}{text};",
                    if text.contains('\n') { "\\\n" } else { "" }
                )?)
            }
        }
    }

    fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T) -> Outcome,
    ) -> Outcome {
        self.out.write_all(b"[")?;
        for (index, item) in items.into_iter().enumerate() {
            self.out.write_all(if index > 0 { b", " } else { b"" })?;
            write(self, item)?;
        }
        Ok(self.out.write_all(b"]")?)
    }

    /// A list of objects. A text has their number, and then their items, whose names `write` gives its suffix.
    pub fn records<T>(
        &mut self,
        name: &str,
        records: &[T],
        write: impl Fn(&mut Self, &str, &T) -> Outcome,
    ) -> Outcome {
        self.item(name, records.len(), |report| {
            report.list(records, |report, record| {
                report.separator = "{";
                write(report, "", record)?;
                Ok(report.out.write_all(b"}")?)
            })
        })?;
        if self.json {
            return Ok(());
        }
        (1..)
            .zip(records)
            .try_for_each(|(number, record)| write(self, &number.to_string(), record))
    }

    fn json_ball<R: Ring>(&mut self, ball: &Ball<R>) -> Outcome {
        let digits = ball.digits();
        let or_null = |value: Option<i64>| serde_json::Value::from(value);
        write!(
            self.out,
            "{{\"val\": {}, \"unit\": ",
            or_null(ball.valuation().or(ball.precision()))
        )?;
        let len = digits
            .iter()
            .rposition(|&digit| digit != 0)
            .map_or(0, |last| last + 1);
        if self.is_extension {
            let width = ball.ring().residue_degree();
            let digits: Vec<_> = digits[..len.next_multiple_of(width)]
                .chunks(width)
                .collect();
            write!(self.out, "{digits:?}, \"text\": \"{ball}\"")?;
        } else if self.series {
            write!(self.out, "{:?}", &digits[..len])?;
        } else {
            let prime = ball.ring().prime();
            let chunks = digits.chunks(u64::MAX.ilog(prime) as usize).rev();
            let word = |chunk: &[u64]| {
                chunk
                    .iter()
                    .rev()
                    .fold(0, |word, digit| word * prime + digit)
            };
            write!(
                self.out,
                "\"{}\"",
                chunks.fold(BigUint::ZERO, |sum, chunk| sum
                    * prime.pow(chunk.len() as u32)
                    + word(chunk))
            )?;
        }
        Ok(write!(
            self.out,
            ", \"prec\": {}}}",
            or_null(ball.precision())
        )?)
    }

    fn json_poly<R: Ring>(&mut self, poly: &Poly<R>) -> Outcome {
        self.list(poly.coefficients(), Self::json_ball)
    }

    /// A line of commentary, for text only.
    pub fn remark(&mut self, remark: impl Display) {
        self.remarks.push(remark.to_string());
    }

    /// Counts the digits of another input.
    pub fn also_given(&mut self, digits: Option<i64>) {
        self.given = self.given.into_iter().chain(digits).min();
    }

    pub fn remark_loss(&mut self, name: &str, known: Option<Known>) {
        match known {
            None => self.remark(format_args!("{name} is exact")),
            Some(known) => self.remark(format_args!(
                "{name}: {}",
                known.compared_with(self.given.unwrap_or(self.asked))
            )),
        }
    }

    /// A value that reads the same in PARI and in JSON, but for `null`.
    pub fn plain(&mut self, name: &str, value: impl Into<serde_json::Value>) -> Outcome {
        let value = value.into();
        let text = value
            .to_string()
            .replace("null", "oo")
            .replace("true", "1")
            .replace("false", "0")
            .replace(',', ", ");
        self.either(name, text, value)
    }

    /// A value with one form for PARI and another for JSON.
    pub fn either(&mut self, name: &str, text: impl Display, json: serde_json::Value) -> Outcome {
        self.item(name, text, |report| Ok(write!(report.out, "{json}")?))
    }

    pub fn numbers<R: Ring>(&mut self, name: &str, balls: &[Ball<R>]) -> Outcome {
        if !balls.is_empty() {
            self.remark_loss(name, Known::of(balls.iter().cloned()));
        }
        let text: Vec<_> = balls.iter().map(Ball::to_string).collect();
        self.item(name, format_args!("[{}]", text.join(", ")), |report| {
            report.list(balls, Self::json_ball)
        })
    }

    /// JSON has all the coefficients, exact zeros at the end included.
    pub fn polynomial<R: Ring>(
        &mut self,
        name: &str,
        ring: R,
        coefficients: Vec<Ball<R>>,
    ) -> Outcome {
        self.remark_loss(name, Known::of(coefficients.iter().cloned()));
        let poly = Poly::new(ring, coefficients.clone())?;
        self.item(name, poly, |report| {
            report.list(&coefficients, Self::json_ball)
        })
    }

    pub fn number<R: Ring>(&mut self, name: &str, ball: &Ball<R>) -> Outcome {
        self.remark_loss(name, Known::of([ball.clone()]));
        self.item(name, ball, |report| report.json_ball(ball))
    }

    /// A matrix whose digits are a choice, so that it has no loss to speak of.
    pub fn choice<T: Scalar>(&mut self, name: &str, matrix: &DMatrix<T>) -> Outcome {
        self.item(name, matrix, |report| {
            report.list(matrix.rows(), |report, row| {
                report.list(row, |report, entry| report.json_ball(&entry.clone().into()))
            })
        })
    }

    pub fn matrix<T: Scalar>(&mut self, name: &str, matrix: &DMatrix<T>) -> Outcome {
        self.remark_loss(name, Known::of_matrix(matrix));
        self.choice(name, matrix)
    }

    pub fn factor<R: Ring>(&mut self, name: &str, factor: Factor<'_, R, Dyn>) -> Outcome {
        if self.quiet {
            Ok(())
        } else {
            self.matrix(name, &factor.to_matrix())
        }
    }

    pub fn polynomial_matrix<R: Ring>(&mut self, name: &str, matrix: &DMatrix<Poly<R>>) -> Outcome {
        self.item(name, matrix, |report| {
            report.list(matrix.rows(), |report, row| {
                report.list(row, Self::json_poly)
            })
        })
    }

    pub fn polynomials<R: Ring>(&mut self, name: &str, polys: &[Poly<R>]) -> Outcome {
        self.item(name, format_args!("{polys:?}"), |report| {
            report.list(polys, Self::json_poly)
        })
    }

    pub fn finish(mut self) -> Outcome {
        match (self.quiet, self.json) {
            (true, _) => {}
            (false, true) => writeln!(self.out, "}}")?,
            (false, false) => self
                .remarks
                .iter()
                .try_for_each(|remark| writeln!(self.out, "\\\\ {remark}"))?,
        }
        Ok(self.out.flush()?)
    }
}
