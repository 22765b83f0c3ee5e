//! `--apply` and `--with`: the value of a formula, with its dependence on the errors of its matrices.

use dvr::__private::front::{Balls, Choice, Failure, Outcome, Source, check_room, usage};
use dvr::__private::{Digits, Variable, evaluate_formula, guesses_in_formula};
use dvr::exact::ExactMatrix;
use dvr::text::{Document, ParseError};
use dvr::tracked::{Sources, Tracked};
use dvr::{AnyRing, DMatrix, Dyn, Ring};

use crate::args::{Input, Options};
use crate::failure::NOTES;
use crate::input::open;

/// The largest size that is tracked. A product then costs d^5 for each matrix.
const MOST_TRACKED: usize = 16;

/// It is over a ring with more digits than the results have.
pub type Chain = DMatrix<Tracked<AnyRing, Dyn>>;

pub struct Formula<'a> {
    text: &'a str,
    /// All its matrices but M.
    others: Vec<Variable<Source>>,
}

/// Over the ring of the results.
pub fn narrowed(matrix: &Chain, ring: AnyRing) -> dvr::Result<Balls> {
    matrix.map(Tracked::to_ball).to_ring(ring)
}

fn within_flag<T>(value: Result<dvr::Result<T>, ParseError>) -> Outcome<T> {
    let value = value.map_err(Failure::from).and_then(|value| Ok(value?));
    value.map_err(|failure| failure.within("--apply"))
}

/// An entry that fills the ring's digits may have been cut short by them, as M - 1/5 would.
fn with_room(value: Balls, choice: &Choice) -> Outcome<Balls> {
    let digits = value.ring().precision().into();
    let full = value
        .iter()
        .filter(|entry| entry.relative_precision() == Some(digits));
    check_room(value.ring(), choice.precision, full)?;
    Ok(value)
}

impl<'a> Formula<'a> {
    pub fn open(input: &'a Input, options: &Options) -> Outcome<Option<Self>> {
        let mut others: Vec<Variable<Source>> = Vec::new();
        for with in &input.with {
            if others.iter().any(|other| other.name == with.name) {
                return usage(format_args!("--with names `{}` twice", with.name));
            }
            others.push(Variable {
                name: with.name.clone(),
                value: open(&with.file, None, false, options)?,
            });
        }
        Ok(input.apply.as_deref().map(|text| Self { text, others }))
    }

    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        self.others.iter().map(|other| &other.value)
    }

    fn variables<T>(
        &self,
        first: T,
        load: impl Fn(&Source) -> Outcome<T>,
    ) -> Outcome<Vec<Variable<T>>> {
        let first = Variable {
            name: "M".into(),
            value: first,
        };
        [Ok(first)]
            .into_iter()
            .chain(self.others.iter().map(|other| other.try_map(&load)))
            .collect()
    }

    /// A formula may use the names that its matrix does. Other programs' name for the identity is refused.
    pub fn note_guesses(&self, ring: AnyRing, sources: &[&Source]) -> Outcome {
        let mut guesses = guesses_in_formula(self.text, ring, &self.variables((), |_| Ok(()))?)
            .unwrap_or_default();
        let is_used = |name: &str| {
            sources
                .iter()
                .any(|source| source.document.variables().any(|used| used == name))
        };
        guesses.retain(|guess| !is_used(guess.name()));
        if let Some(guess) = guesses
            .iter()
            .find(|guess| ["I", "Id"].contains(&guess.name()))
        {
            return usage(format_args!(
                "--apply: write 1 for the identity, and not `{}`",
                guess.name()
            ));
        }
        NOTES.guesses("--apply", &guesses);
        Ok(())
    }

    /// Whether, under `--exact`, the balls of its matrices and of the others given may not be all that is known of them. They are if
    /// there are O-terms, and every entry without one is a finite expansion.
    pub fn needs_more_digits(&self, given: &[&Source], ring: AnyRing) -> bool {
        let documents = || {
            self.sources()
                .chain(given.iter().copied())
                .map(|source| &source.document)
        };
        let is_whole = |document: &Document| {
            document.to_matrix(ring).is_ok_and(|balls: Balls| {
                let mut places =
                    (0..balls.nrows()).flat_map(|i| (0..balls.ncols()).map(move |j| (i, j)));
                places.all(|(i, j)| balls[(i, j)].is_exact() || !document.is_bare(i, j))
            })
        };
        documents().all(|document| document.precision().is_none()) || !documents().all(is_whole)
    }

    pub fn exact(&self, first: ExactMatrix, digits: Digits) -> Outcome<ExactMatrix> {
        let matrices = self.variables(first, |source| source.load_exact(digits))?;
        within_flag(ExactMatrix::of_formula(self.text, matrices).map(Ok))
    }

    /// By intervals.
    pub fn on_balls(&self, first: Balls, choice: &Choice) -> Outcome<Balls> {
        let ring = first.ring();
        let matrices = self.variables(first, |source| source.load(ring, choice))?;
        self.by_intervals(&matrices, choice)
    }

    fn by_intervals(&self, matrices: &[Variable<Balls>], choice: &Choice) -> Outcome<Balls> {
        with_room(within_flag(evaluate_formula(self.text, matrices))?, choice)
    }

    /// Its balls, and unless the matrices are too large, the numbers that they are from.
    pub fn tracked(&self, first: Balls, choice: &Choice) -> Outcome<(Balls, Option<Chain>)> {
        let (ring, d) = (first.ring(), first.nrows());
        let wide = choice.wider(ring, 3, 32);
        let matrices = self.variables(first, |source| source.load(ring, choice))?;
        let count = matrices
            .iter()
            .map(|matrix| matrix.value.as_slice().len())
            .sum();
        let fits = dvr::limits::check_matrix(wide, 4 * count, count).is_ok();
        if !fits || d > MOST_TRACKED {
            let value = self.by_intervals(&matrices, choice)?;
            NOTES.add(format_args!(
                "the formula is worked out by intervals, and may lack digits: errors are tracked up to size {MOST_TRACKED}, within the limit on memory"
            ));
            return Ok((value, None));
        }
        let mut sources = Sources::new(wide, count);
        let tracked = matrices
            .iter()
            .map(|matrix| matrix.try_map(|balls| sources.matrix(&balls.to_ring(wide)?)));
        let value = within_flag(evaluate_formula(
            self.text,
            &tracked.collect::<dvr::Result<Vec<_>>>()?,
        ))?;
        Ok((with_room(narrowed(&value, ring)?, choice)?, Some(value)))
    }
}
