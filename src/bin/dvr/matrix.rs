//! From the arguments of an operation on one matrix to that matrix.

use dvr::__private::{evaluate_formula, guesses_in_formula};
use dvr::exact::ExactMatrix;
use dvr::text::Document;
use dvr::{AnyRing, Ball, DMatrix, Element, Ring, Scalar};

use crate::args::{self, Input, Operation, Options};
use crate::failure::{Failure, Outcome, usage};
use crate::input::{Source, check_room, note_guesses};
use crate::modular::note_if_flag_matters;
use crate::operations::Call;
use crate::polynomial::PolynomialCall;
use crate::rings::{Choice, Job};

struct Context<'a> {
    operation: &'a Operation,
    options: &'a Options,
    choice: Choice,
    source: Option<Source>,
    input: &'a Input,
    rhs: Option<Source>,
}

pub fn run(operation: &Operation, options: &Options) -> Outcome {
    use Operation::*;
    let (Lu(args::Lu { input, .. })
    | Plu { input, .. }
    | Lv { input, .. }
    | Smith { input, .. }
    | Solve(args::Solve { input, .. })
    | Charpoly { input, .. }
    | Slopes { input, .. }
    | Hessenberg(input)
    | Adjugate(input)
    | Eigen { input, .. }
    | Roots(input)
    | Factor { input, .. }
    | Split { input, .. }
    | Hermite { input, .. }
    | Det(input)
    | Inverse(input)
    | Rank(input)
    | Kernel { input, .. }
    | Show(input)) = operation;
    // With a formula, the file is a matrix.
    let takes_polynomial =
        matches!(operation, Roots(_) | Slopes { .. } | Factor { .. }) && input.apply.is_none();
    let open = |file| match takes_polynomial {
        true => Source::open_polynomial(file, input.matrix.as_deref(), options),
        false => Source::open(file, input.matrix.as_deref(), options),
    };
    let source = input.file.as_deref().map(open).transpose()?;
    let rhs = if let Solve(args::Solve { rhs, .. }) = operation {
        Some(Source::open(rhs, None, options)?)
    } else {
        None
    };
    let documents: Vec<_> = source
        .iter()
        .chain(&rhs)
        .map(|source| &source.document)
        .collect();
    let choice = Choice::new(options, &documents, None)?;
    choice.note_bare_entries(&documents);
    let ring = choice.sample_ring()?;
    source
        .iter()
        .chain(&rhs)
        .for_each(|source| source.note_guesses(ring));
    if let Some(formula) = &input.apply {
        note_guesses_in_formula(formula, ring, &documents)?;
    }
    let context = Context {
        operation,
        options,
        choice,
        source,
        input,
        rhs,
    };
    context.choice.run(&context)
}

/// A formula may use the names that its matrix does. Other programs' name for the identity is refused.
fn note_guesses_in_formula(formula: &str, ring: AnyRing, documents: &[&Document]) -> Outcome {
    let mut guesses = guesses_in_formula(formula, ring).unwrap_or_default();
    let is_used = |name: &str| {
        documents
            .iter()
            .any(|document| document.variables().any(|used| used == name))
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
    note_guesses("--apply", &guesses);
    Ok(())
}

impl Job for Context<'_> {
    fn run(&self, _: AnyRing, ring: AnyRing) -> Outcome {
        let precision = self.choice.precision;
        let Some(source) = &self.source else {
            let size = self.input.random.unwrap_or(0);
            dvr::limits::check_matrix(ring, size, size)?;
            let matrix = self.turned(DMatrix::random(ring, size, size, &mut self.options.rng()));
            return match precision == i64::from(ring.precision()) && self.input.apply.is_none() {
                true => self.apply(&matrix, None),
                false => self.apply(&self.formed(matrix.with_precision(precision))?, None),
            };
        };
        if self.is_polynomial(source, ring) {
            let call = PolynomialCall {
                options: self.options,
                choice: &self.choice,
            };
            return call.run(self.operation, source, ring);
        }
        let matrix = self.formed(self.turned(source.load(ring, &self.choice)?))?;
        // A right-hand side with poles starts everything again, so find that out before any note.
        self.rhs
            .as_ref()
            .map(|rhs| rhs.load(ring, &self.choice))
            .transpose()?;
        if source.document.has_residues() {
            note_if_flag_matters(self.operation, &matrix)?;
        }
        if self.options.exact {
            return self.apply(&matrix, Some(&self.exact(source, ring)?));
        }
        // Elements would drop the digits that products have past N.
        match matrix.try_map(ring, Ball::to_element) {
            Ok(elements) if self.input.apply.is_none() => self.apply::<Element<_>>(&elements, None),
            _ => self.apply(&matrix, None),
        }
    }
}

impl Context<'_> {
    /// `slopes` takes a square matrix for a matrix, unless it is a polynomial written out.
    fn is_polynomial(&self, source: &Source, ring: AnyRing) -> bool {
        let document = &source.document;
        match self.operation {
            _ if self.input.apply.is_some() => false,
            Operation::Slopes { .. } => {
                let is_line = document.nrows().min(document.ncols()) == 1;
                let is_series =
                    || document.order_variable().is_some() && document.to_poly(ring).is_err();
                document.is_polynomial() && !is_series()
                    || is_line && document.nrows() != document.ncols()
            }
            operation => matches!(operation, Operation::Roots(_) | Operation::Factor { .. }),
        }
    }

    fn exact(&self, source: &Source, ring: AnyRing) -> Outcome<ExactMatrix> {
        let mut matrix = source.load_exact(self.choice.exact_digits(ring))?;
        if self.input.transpose {
            matrix = matrix.transpose();
        }
        match &self.input.apply {
            Some(formula) => matrix
                .apply(formula)
                .map_err(|error| Failure::from(error).within("--apply")),
            None => Ok(matrix),
        }
    }

    /// After `--transpose`.
    fn turned<T: Scalar>(&self, matrix: DMatrix<T>) -> DMatrix<T> {
        if self.input.transpose {
            matrix.transpose()
        } else {
            matrix
        }
    }

    /// After `--apply`.
    fn formed<R: Ring>(&self, matrix: DMatrix<Ball<R>>) -> Outcome<DMatrix<Ball<R>>> {
        let Some(formula) = &self.input.apply else {
            return Ok(matrix);
        };
        let value = evaluate_formula(formula, &matrix)
            .map_err(|error| Failure::from(error).within("--apply"))?;
        // An entry that fills the ring's digits may have been cut short by them, as M - 1/5 would.
        let digits = value.ring().precision().into();
        let full = value
            .iter()
            .filter(|entry| entry.relative_precision() == Some(digits));
        check_room(value.ring(), self.choice.precision, full)?;
        Ok(value)
    }

    fn apply<T: Scalar<Ring = AnyRing>>(
        &self,
        matrix: &DMatrix<T>,
        exact: Option<&ExactMatrix>,
    ) -> Outcome {
        let call = Call {
            options: self.options,
            choice: &self.choice,
            matrix,
            exact,
        };
        call.run(self.operation, self.rhs.as_ref())
    }
}
