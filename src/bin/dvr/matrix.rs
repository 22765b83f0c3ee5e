//! From the arguments of an operation on one matrix to that matrix.

use dvr::__private::evaluate_formula;
use dvr::{AnyRing, Ball, DMatrix, Element, Ring, Scalar};

use crate::args::{self, Input, Operation, Options};
use crate::failure::{Failure, Outcome};
use crate::input::{Source, check_room};
use crate::operations::Call;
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
    | Eigen(input)
    | Roots(input)
    | Hermite(input)
    | Det(input)
    | Inverse(input)
    | Rank(input)
    | Kernel { input, .. }
    | Show(input)) = operation;
    let open = |file| Source::open(file, input.matrix.as_deref(), options);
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

impl Job for Context<'_> {
    fn run(&self, _: AnyRing, ring: AnyRing) -> Outcome {
        let precision = self.choice.precision;
        let Some(source) = &self.source else {
            let size = self.input.random.unwrap_or(0);
            dvr::limits::check_matrix(ring, size, size)?;
            let matrix = self.turned(DMatrix::random(ring, size, size, &mut self.options.rng()));
            return match precision == i64::from(ring.precision()) && self.input.apply.is_none() {
                true => self.apply(&matrix),
                false => self.apply(&self.formed(matrix.with_precision(precision))?),
            };
        };
        let matrix = self.formed(self.turned(source.load(ring, &self.choice)?))?;
        // A right-hand side with poles starts everything again, so find that out before any note.
        self.rhs
            .as_ref()
            .map(|rhs| rhs.load(ring, &self.choice))
            .transpose()?;
        // Elements would drop the digits that exact entries and products have past N.
        let is_flat = !self.options.exact && self.input.apply.is_none();
        match matrix.try_map(ring, Ball::to_element) {
            Ok(elements) if is_flat => self.apply::<Element<_>>(&elements),
            _ => self.apply(&matrix),
        }
    }
}

impl Context<'_> {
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

    fn apply<T: Scalar>(&self, matrix: &DMatrix<T>) -> Outcome {
        let call = Call {
            options: self.options,
            choice: &self.choice,
            matrix,
        };
        call.run(self.operation, self.rhs.as_ref())
    }
}
