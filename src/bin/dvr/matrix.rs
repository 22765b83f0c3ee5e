//! From the arguments of an operation on one matrix to that matrix.

use dvr::exact::ExactMatrix;
use dvr::{AnyRing, Ball, DMatrix, Element, Ring, Scalar};

use crate::args::{self, Input, Operation, Options};
use crate::failure::{Failure, Outcome};
use crate::formula::{Chain, Formula};
use crate::input::Source;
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
    formula: Option<Formula<'a>>,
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
    let formula = Formula::open(input, options)?;
    let others = formula.iter().flat_map(Formula::sources);
    let sources: Vec<_> = source.iter().chain(&rhs).chain(others).collect();
    let documents: Vec<_> = sources.iter().map(|source| &source.document).collect();
    let choice = Choice::new(options, &documents, None)?;
    choice.note_bare_entries(&documents);
    let ring = choice.sample_ring()?;
    sources.iter().for_each(|source| source.note_guesses(ring));
    if let Some(formula) = &formula {
        formula.note_guesses(ring, &documents)?;
    }
    let context = Context {
        operation,
        options,
        choice,
        source,
        input,
        rhs,
        formula,
    };
    context.choice.run(&context)
}

impl Job for Context<'_> {
    fn run(&self, _: AnyRing, ring: AnyRing) -> Outcome {
        let precision = self.choice.precision;
        let Some(source) = &self.source else {
            let size = self.input.random.unwrap_or(0);
            dvr::limits::check_matrix(ring, size, size)?;
            let matrix = self.turned(DMatrix::random(ring, size, size, &mut self.options.rng()));
            return match &self.formula {
                Some(formula) => self.run_formula(formula, matrix.with_precision(precision), None),
                None if precision == i64::from(ring.precision()) => self.apply(&matrix, None, None),
                None => self.apply(&matrix.with_precision(precision), None, None),
            };
        };
        if self.is_polynomial(source, ring) {
            let call = PolynomialCall {
                options: self.options,
                choice: &self.choice,
            };
            return call.run(self.operation, source, ring);
        }
        let matrix = self.turned(source.load(ring, &self.choice)?);
        // A right-hand side with poles starts everything again, so find that out before any note.
        self.rhs
            .as_ref()
            .map(|rhs| rhs.load(ring, &self.choice))
            .transpose()?;
        if let Some(formula) = &self.formula {
            return self.run_formula(formula, matrix, Some(source));
        }
        if source.document.has_residues() {
            note_if_flag_matters(self.operation, &matrix)?;
        }
        if self.options.exact {
            return self.apply(&matrix, Some(&self.exact(source, ring)?), None);
        }
        match matrix.try_map(ring, Ball::to_element) {
            Ok(elements) => self.apply::<Element<_>>(&elements, None, None),
            _ => self.apply(&matrix, None, None),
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
        let digits = self.choice.exact_digits(ring);
        let mut matrix = source.load_exact(digits)?;
        if self.input.transpose {
            matrix = matrix.transpose();
        }
        match &self.formula {
            Some(formula) => formula.exact(matrix, digits),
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

    /// Runs on the value of a formula. `source` is that of M, unless it is random.
    fn run_formula(
        &self,
        formula: &Formula<'_>,
        matrix: DMatrix<Ball<AnyRing>>,
        source: Option<&Source>,
    ) -> Outcome {
        let ring = matrix.ring();
        let given: Vec<_> = source.into_iter().chain(&self.rhs).collect();
        let exact =
            source.filter(|_| self.options.exact && formula.needs_more_digits(&given, ring));
        if let Some(source) = exact {
            let value = formula.on_balls(matrix, &self.choice);
            if let Err(failure @ (Failure::Usage(_) | Failure::Widen(_))) = value {
                return Err(failure);
            }
            let exact = self.exact(source, ring)?;
            let value = value.or_else(|_| {
                exact
                    .to_balls()
                    .map_err(|error| Failure::from(error).within("--apply"))
            })?;
            return self.apply(&value, Some(&exact), None);
        }
        let (value, tracked) = formula.tracked(matrix, &self.choice)?;
        self.apply(&value, None, tracked.as_ref())
    }

    fn apply<T: Scalar<Ring = AnyRing>>(
        &self,
        matrix: &DMatrix<T>,
        exact: Option<&ExactMatrix>,
        tracked: Option<&Chain>,
    ) -> Outcome {
        let call = Call {
            options: self.options,
            choice: &self.choice,
            matrix,
            exact,
            tracked,
            is_formula: self.formula.is_some(),
        };
        call.run(self.operation, self.rhs.as_ref())
    }
}
