//! Results, as text that PARI/GP reads or as JSON.

use std::fmt::Display;
use std::io::{self, BufWriter, StdoutLock, Write};
use std::time::{Duration, Instant};

use dvr::__private::front::{Balls, Choice, Field, Item, Outcome, Report, Results, Value};
use dvr::spectrum::Segment;
use dvr::{AnyRing, Ball, Poly, Ring};
use indicatif::{ProgressBar, ProgressStyle};
use num_bigint::BigUint;
use serde_json::json;

use crate::args::{Options, extension_flags, without_blanks};
use crate::failure::{printed, say};
use crate::loss::Known;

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
        say(format_args!("seconds: {:.9}", elapsed.as_secs_f64()));
    }
}

/// `given` counts the digits of the input, unless it is exact.
pub fn print(results: Results, options: &Options, choice: &Choice, given: Option<i64>) -> Outcome {
    if options.quiet {
        return Ok(());
    }
    let mut printer = Printer {
        out: BufWriter::new(io::stdout().lock()),
        json: options.json,
        field: &choice.field,
        given: given.unwrap_or(choice.precision),
        remarks: Vec::new(),
        separator: ",\n",
        status: Ok(()),
    };
    printer.status = printer.begin(choice);
    results.write(&mut printer);
    printed(printer.finish())
}

/// Writes named results, one after another.
struct Printer<'a> {
    out: BufWriter<StdoutLock<'static>>,
    json: bool,
    field: &'a Field,
    /// The digits of the input, or N for an exact one.
    given: i64,
    remarks: Vec<String>,
    /// What comes before the next key of JSON.
    separator: &'static str,
    /// After an error, nothing more is written.
    status: io::Result<()>,
}

impl Report for Printer<'_> {
    fn put(&mut self, name: &str, value: Value) {
        if self.status.is_ok() {
            self.status = self.value(name, &value);
        }
    }

    fn remark(&mut self, remark: &str) {
        self.remarks.push(remark.into());
    }
}

/// A flag, an integer or a list of them.
fn plain(value: &Value) -> serde_json::Value {
    match value {
        Value::Flag(flag) => json!(flag),
        Value::Integer(integer) => json!(integer),
        Value::List(items) => items.iter().map(plain).collect(),
        _ => unreachable!("a list holds flags or integers"),
    }
}

impl Printer<'_> {
    fn begin(&mut self, choice: &Choice) -> io::Result<()> {
        let Field {
            prime,
            series,
            unramified,
            eisenstein,
        } = &choice.field;
        if self.json {
            write!(
                self.out,
                "{{\"format\": 1, \"prime\": {prime}, \"series\": {series}"
            )?;
            let generator = choice.generator_polynomial.as_deref().map(without_blanks);
            let keys = extension_flags(unramified, eisenstein).into_iter();
            for (name, value) in keys.chain([("generator_polynomial", generator)]) {
                value.map_or(Ok(()), |value| self.either(name, "", json!(value)))?;
            }
        }
        if let Some(polynomial) = &choice.generator_polynomial {
            self.remark(&format!("a is a root of {polynomial}"));
        }
        if let Some(polynomial) = eisenstein {
            self.remark(&format!(
                "pi is a root of {}",
                polynomial.replace("pi", "X")
            ));
        }
        Ok(())
    }

    fn finish(mut self) -> io::Result<()> {
        self.status?;
        match self.json {
            true => writeln!(self.out, "}}")?,
            false => self
                .remarks
                .iter()
                .try_for_each(|remark| writeln!(self.out, "\\\\ {remark}"))?,
        }
        self.out.flush()
    }

    fn value(&mut self, name: &str, value: &Value) -> io::Result<()> {
        match value {
            Value::Number(ball) => {
                self.remark_loss(name, [ball]);
                self.item(name, ball, |printer| printer.json_ball(ball))
            }
            Value::Numbers(balls) => {
                if !balls.is_empty() {
                    self.remark_loss(name, balls);
                }
                let text: Vec<_> = balls.iter().map(Ball::to_string).collect();
                self.item(name, format_args!("[{}]", text.join(", ")), |printer| {
                    printer.list(balls, Self::json_ball)
                })
            }
            Value::Vectors(matrix) if matrix.as_slice().is_empty() => {
                self.matrix(name, "[;]", matrix)
            }
            Value::Matrix(matrix) | Value::Vectors(matrix) => {
                self.remark_loss(name, matrix);
                self.matrix(name, matrix, matrix)
            }
            Value::Choice(matrix) => self.matrix(name, matrix, matrix),
            Value::Coefficients(balls) => {
                self.remark_loss(name, balls);
                let poly = Poly::new(balls[0].ring(), balls.clone()).map_err(io::Error::other)?;
                self.item(name, poly, |printer| printer.list(balls, Self::json_ball))
            }
            Value::Polynomials(polys) => self.item(name, format_args!("{polys:?}"), |printer| {
                printer.list(polys, Self::json_poly)
            }),
            Value::PolynomialMatrix(matrix) => {
                self.remark_loss(name, matrix.iter().flat_map(Poly::coefficients));
                self.item(name, matrix, |printer| {
                    printer.list(matrix.rows(), |printer, row| {
                        printer.list(row, Self::json_poly)
                    })
                })
            }
            // These read the same in PARI and in JSON, but for three words.
            Value::Flag(_) | Value::Integer(_) | Value::List(_) => {
                let json = plain(value);
                let text = json
                    .to_string()
                    .replace("null", "oo")
                    .replace("true", "1")
                    .replace("false", "0");
                self.either(name, text.replace(',', ", "), json)
            }
            Value::Fraction(fraction) => {
                let text = fraction.map(|fraction| fraction.to_string());
                self.either(name, text.as_deref().unwrap_or("oo"), json!(text))
            }
            Value::Slopes(slopes) => self.slopes(name, slopes),
            Value::Records(records) => self.records(name, records),
        }
    }

    fn item(
        &mut self,
        name: &str,
        text: impl Display,
        json: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> io::Result<()> {
        if self.json {
            let separator = std::mem::replace(&mut self.separator, ",\n");
            write!(self.out, "{separator}\"{name}\": ")?;
            return json(self);
        }
        let text = text.to_string();
        let continuation = if text.contains('\n') { "\\\n" } else { "" };
        writeln!(self.out, "{name} = {continuation}{text};")
    }

    /// A value with one form for PARI and another for JSON.
    fn either(
        &mut self,
        name: &str,
        text: impl Display,
        json: serde_json::Value,
    ) -> io::Result<()> {
        self.item(name, text, |printer| write!(printer.out, "{json}"))
    }

    fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T) -> io::Result<()>,
    ) -> io::Result<()> {
        self.out.write_all(b"[")?;
        for (index, item) in items.into_iter().enumerate() {
            self.out.write_all(if index > 0 { b", " } else { b"" })?;
            write(self, item)?;
        }
        self.out.write_all(b"]")
    }

    fn matrix(&mut self, name: &str, text: impl Display, matrix: &Balls) -> io::Result<()> {
        self.item(name, text, |printer| {
            printer.list(matrix.rows(), |printer, row| {
                printer.list(row, Self::json_ball)
            })
        })
    }

    fn slopes(&mut self, name: &str, slopes: &[Segment]) -> io::Result<()> {
        let text: Vec<_> = slopes
            .iter()
            .map(|slope| format!("[{}, {}]", slope.valuation(), slope.multiplicity()))
            .collect();
        let json = slopes.iter().map(|slope| {
            json!({"valuation": slope.valuation().to_string(), "multiplicity": slope.multiplicity()})
        });
        self.either(name, format_args!("[{}]", text.join(", ")), json.collect())
    }

    /// A list of objects. A text has their number, and then their items, with numbered names.
    fn records(&mut self, name: &str, records: &[Vec<Item>]) -> io::Result<()> {
        self.item(name, records.len(), |printer| {
            printer.list(records, |printer, record| {
                printer.separator = "{";
                record
                    .iter()
                    .try_for_each(|item| printer.value(item.name, &item.value))?;
                printer.out.write_all(b"}")
            })
        })?;
        if !self.json {
            for (number, record) in (1..).zip(records) {
                for item in record {
                    self.value(&format!("{}{number}", item.name), &item.value)?;
                }
            }
        }
        Ok(())
    }

    fn remark_loss<'b>(&mut self, name: &str, balls: impl IntoIterator<Item = &'b Ball<AnyRing>>) {
        self.remarks
            .push(match Known::of(balls.into_iter().cloned()) {
                None => format!("{name} is exact"),
                Some(known) => format!("{name}: {}", known.compared_with(self.given)),
            });
    }

    fn json_ball(&mut self, ball: &Ball<AnyRing>) -> io::Result<()> {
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
        if self.field.is_extension() {
            let width = ball.ring().residue_degree();
            let digits: Vec<_> = digits[..len.next_multiple_of(width)]
                .chunks(width)
                .collect();
            write!(self.out, "{digits:?}, \"text\": \"{ball}\"")?;
        } else if self.field.series {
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
        write!(self.out, ", \"prec\": {}}}", or_null(ball.precision()))
    }

    fn json_poly(&mut self, poly: &Poly<AnyRing>) -> io::Result<()> {
        self.list(poly.coefficients(), Self::json_ball)
    }
}
