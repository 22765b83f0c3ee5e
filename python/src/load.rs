//! From the inputs of a call to one ring, and their matrices over it.

use std::sync::Arc;

use dvr::__private::front::{
    Balls, Choice, Failure, Field, Operand, Options, Outcome, Polynomial, Source, check_room,
};
use dvr::exact::ExactMatrix;
use dvr::{AnyRing, Ring};

use crate::arguments::Reading;
use crate::errors::{Fallible, bad_value, check_memory};
use crate::given::{Form, Given, Home, Table};
use crate::length::element_bits;
use crate::scalar::{Number, Scalar, in_ring};

/// The matrices of balls that an operation may hold at once, with its input and its results.
const COPIES: usize = 8;

/// An error if work on a matrix of this shape is past the limits, or the system's memory.
pub fn check_room_for(ring: AnyRing, rows: usize, cols: usize) -> Fallible<()> {
    dvr::limits::check_matrix(ring, rows, cols)?;
    let entry = size_of::<Number>() + element_bits(ring) as usize / 8;
    check_memory((rows * cols).saturating_mul(entry * COPIES))
}

/// The ring that `choose` finds from the keywords, with what the balls among the inputs say of it. Its second argument
/// is the precision, if neither a keyword nor a text gives one.
pub fn choose_beside(
    homes: &[Home],
    mut options: Options,
    digits: Option<u64>,
    choose: impl FnOnce(&Options, Option<&dyn Fn(u64) -> u64>) -> Outcome<Choice>,
) -> Fallible<Choice> {
    if let Some(Home { field, .. }) = homes.first() {
        if let Some(prime) = options.prime.filter(|&prime| prime != field.prime) {
            return bad_value(format_args!(
                "prime={prime} conflicts with the input, whose prime is {}",
                field.prime
            ));
        }
        options.prime = Some(field.prime);
        options.series |= field.series;
        options.unramified = options.unramified.or(field.unramified.clone());
        options.eisenstein = options.eisenstein.or(field.eisenstein.clone());
    }
    let default = digits.map(|digits| move |_| digits);
    let mut choice = choose(&options, default.as_ref().map(|default| default as _))?;
    // Otherwise a result would have twice the ring of its input, at each step of a loop.
    choice.doubles_digits &= homes.is_empty() || options.prec.is_some();
    // Balls that have been written into a text no longer show their field.
    for home in homes {
        choice.field.check_same(&home.field)?;
    }
    Ok(choice)
}

pub fn most_digits(homes: &[Home]) -> Option<u64> {
    homes.iter().map(|home| home.digits.into()).max()
}

enum Input {
    Source(Box<Source>),
    Balls(Arc<Balls>),
    Table(Table),
}

impl Input {
    /// Whether it has any besides exact zeros.
    fn has_exact_numbers(&self) -> bool {
        let counts = |ball: &Number| ball.is_exact() && !ball.is_exact_zero();
        match self {
            Self::Source(source) => source.document.has_bare_entries(),
            Self::Balls(balls) => balls.iter().any(counts),
            Self::Table(table) => {
                table.has_fractions() || table.balls().any(|ball| counts(&ball.value))
            }
        }
    }

    /// That of any of its balls.
    fn greatest_precision(&self) -> Option<i64> {
        match self {
            Self::Source(_) => None,
            Self::Balls(balls) => balls.iter().filter_map(Number::precision).max(),
            Self::Table(table) => table
                .balls()
                .filter_map(|ball| ball.value.precision())
                .max(),
        }
    }

    fn shape(&self) -> (usize, usize) {
        match self {
            Self::Source(source) => (source.document.nrows(), source.document.ncols()),
            Self::Balls(balls) => balls.shape(),
            Self::Table(table) => (table.rows, table.cols),
        }
    }
}

pub struct Inputs {
    pub choice: Choice,
    inputs: Vec<Input>,
    keeps_exact: bool,
    /// `prec=`, which lowers a ball that has more digits.
    cut: Option<i64>,
}

impl Inputs {
    /// With `takes_polynomial`, a text may be a polynomial.
    pub fn new(given: Vec<Given>, reading: &Reading, takes_polynomial: bool) -> Fallible<Self> {
        let homes: Vec<_> = given.iter().flat_map(|given| given.homes.clone()).collect();
        let mut options = reading.options.clone();
        let mut inputs = Vec::new();
        for Given { label, form, .. } in given {
            let name = reading.name.as_deref().filter(|_| inputs.is_empty());
            inputs.push(match form {
                Form::Text(bytes) => Input::Source(Box::new(Source::read(
                    label,
                    &bytes,
                    name,
                    takes_polynomial,
                    options.notes,
                )?)),
                Form::Balls(balls) => Input::Balls(balls),
                Form::Table(table) => Input::Table(table),
            });
        }
        options.exact = reading.keeps_exact && inputs.iter().any(Input::has_exact_numbers);
        let sources = inputs.iter().filter_map(|input| match input {
            Input::Source(source) => Some(&**source),
            _ => None,
        });
        // The ring of series is only as long as its entries need, so it is no modulus: their O-terms are, as in a text.
        let digits = match homes.iter().any(|home| home.field.series) && !reading.keeps_exact {
            true => inputs
                .iter()
                .filter_map(Input::greatest_precision)
                .max()
                .map(|precision| precision.max(1) as u64),
            false => most_digits(&homes),
        };
        let choice = choose_beside(&homes, options, digits, |options, default| {
            Choice::for_sources(options, &sources.collect::<Vec<_>>(), default)
        })?;
        Ok(Self {
            cut: reading.options.prec.map(|_| choice.precision),
            choice,
            inputs,
            keeps_exact: reading.keeps_exact,
        })
    }

    pub fn field(&self) -> Arc<Field> {
        Arc::new(self.choice.field.clone())
    }

    /// Whether the first is a text of residues.
    pub fn has_residues(&self) -> bool {
        matches!(&self.inputs[0], Input::Source(source) if source.document.has_residues())
    }

    /// Whether `slopes` takes the first for a polynomial.
    pub fn looks_like_polynomial(&self) -> Outcome<bool> {
        Ok(match &self.inputs[0] {
            Input::Source(source) => source.looks_like_polynomial(self.choice.sample_ring()?),
            input => matches!(input.shape(), (1, 2..) | (2.., 1)),
        })
    }

    pub fn matrices(&self) -> Fallible<Vec<Operand>> {
        let ring = self.choice.load(Ok)?;
        for (rows, cols) in self.inputs.iter().map(Input::shape) {
            check_room_for(ring, rows, cols)?;
        }
        Ok(self.choice.load(|ring| {
            self.inputs
                .iter()
                .map(|input| self.operand(input, ring))
                .collect()
        })?)
    }

    /// The first.
    pub fn polynomial(&self) -> Outcome<Polynomial> {
        self.choice.load(|ring| match &self.inputs[0] {
            Input::Source(source) => self.written_polynomial(source, ring),
            input => {
                let Operand { balls, exact } = self.operand(input, ring)?;
                Polynomial::of_line(&balls, exact.as_ref())
            }
        })
    }

    /// Where the command lowers every coefficient to N, this keeps those that are exact.
    fn written_polynomial(&self, source: &Source, ring: AnyRing) -> Outcome<Polynomial> {
        let mut polynomial = Polynomial::load(source, ring, &self.choice)?;
        if self.keeps_exact && source.document.is_polynomial() {
            let written = source.document.to_poly(ring)?;
            let has_o_terms = source.document.precision().is_some();
            let kept = written.coefficients().iter().map(|c| match self.cut {
                Some(cut) if has_o_terms && !c.is_exact() => c.with_precision(cut),
                _ => c.clone(),
            });
            polynomial.balls = dvr::Poly::new(ring, kept.collect())?;
        }
        Ok(polynomial)
    }

    fn operand(&self, input: &Input, ring: AnyRing) -> Outcome<Operand> {
        let (rows, cols) = input.shape();
        let balls = match input {
            Input::Source(source) => return source.operand(ring, &self.choice),
            Input::Balls(balls)
                if balls.ring() == ring && self.cut.is_none() && self.keeps_exact =>
            {
                Balls::clone(balls)
            }
            Input::Balls(balls) => {
                Balls::from_row_slice(ring, rows, cols, &self.moved(balls.iter(), ring)?)?
            }
            Input::Table(table) => {
                Balls::from_row_slice(ring, rows, cols, &self.entries(table, ring)?)?
            }
        };
        let exact = match input {
            _ if !self.keeps_exact => None,
            Input::Table(table) if table.has_fractions() => {
                let fractions = table.fractions().map(Option::<&_>::cloned);
                Some(self.choice.exact_beside(&balls, fractions.collect()))
            }
            _ if balls.precision().is_none() => Some(ExactMatrix::from_balls(&balls)?),
            _ => None,
        };
        Ok(Operand { balls, exact })
    }

    fn entries(&self, table: &Table, ring: AnyRing) -> Outcome<Vec<Number>> {
        let balls = table.balls().map(|ball| &ball.value);
        let mut balls = self.moved(balls, ring)?.into_iter();
        let precision = self.choice.precision;
        let number = |entry: &Scalar| match entry {
            Scalar::Ball(_) => Ok(balls.next().expect("each was moved")),
            fraction if self.keeps_exact => Ok(fraction.in_ring(ring)?),
            fraction => {
                let number = fraction.in_ring(ring)?.with_precision(precision);
                check_room(ring, precision, [&number]).map(|()| number)
            }
        };
        table.entries.iter().map(number).collect()
    }

    /// The balls over the ring, which must hold all the digits that the keywords leave them.
    fn moved<'a>(
        &self,
        balls: impl Iterator<Item = &'a Number>,
        ring: AnyRing,
    ) -> Outcome<Vec<Number>> {
        let mut needed = 0;
        let mut moved = Vec::new();
        for ball in balls {
            let ball = match (ball.is_exact(), self.cut) {
                (true, _) if !self.keeps_exact => ball.with_precision(self.choice.precision),
                (false, Some(cut)) => ball.with_precision(cut),
                _ => ball.clone(),
            };
            if ball.ring().precision() > ring.precision() {
                let of_exact = || (ball.digits().len() / ring.residue_degree()) as i64;
                needed = needed.max(ball.relative_precision().unwrap_or_else(of_exact));
            }
            moved.push(in_ring(&ball, ring)?);
        }
        match needed > ring.precision().into() {
            true => Err(Failure::Widen(needed as u64)),
            false => Ok(moved),
        }
    }
}
