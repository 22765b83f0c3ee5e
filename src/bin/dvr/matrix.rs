//! From the arguments of an operation on one matrix to that matrix, and on to its results.

use dvr::__private::front::{
    Balls, Call, Choice, Failure, Operand, Operation, Outcome, Polynomial, Results, Source, System,
    turned,
};
use dvr::exact::ExactMatrix;
use dvr::{AnyRing, Ball, DMatrix, Element, Ring, Scalar};

use crate::args::{self, Input, Options};
use crate::chain::FormulaCall;
use crate::formula::{Chain, Formula};
use crate::input::open;
use crate::loss::digits_of;
use crate::output::{print, timed};
use crate::polygons::Picture;
use crate::task::Task;

struct Context<'a> {
    task: Task<'a>,
    options: &'a Options,
    choice: Choice,
    source: Option<Source>,
    input: &'a Input,
    rhs: Option<Source>,
    formula: Option<Formula<'a>>,
}

/// What a task works on.
enum Subject {
    Polynomial(Polynomial),
    Elements(DMatrix<Element<AnyRing>>),
    Balls(Operand),
    /// The value of a formula, with the numbers that it is from if it is tracked.
    Formula(Operand, Option<Chain>),
}

pub fn run(operation: &args::Operation, options: &Options) -> Outcome {
    let (task, input) = Task::of(operation);
    // With a formula, the file is a matrix.
    let takes_polynomial = task.on_polynomial().is_some() && input.apply.is_none();
    let source = input
        .file
        .as_deref()
        .map(|file| open(file, input.matrix.as_deref(), takes_polynomial, options));
    let source = source.transpose()?;
    let rhs = match task {
        Task::Solve { rhs, .. } => Some(open(rhs, None, false, options)?),
        _ => None,
    };
    let formula = Formula::open(input, options)?;
    let others = formula.iter().flat_map(Formula::sources);
    let sources: Vec<_> = source.iter().chain(&rhs).chain(others).collect();
    let choice = Choice::for_sources(&options.of_ring(), &sources, None)?;
    if let Some(formula) = &formula {
        formula.note_guesses(choice.sample_ring()?, &sources)?;
    }
    Context {
        task,
        options,
        choice,
        source,
        input,
        rhs,
        formula,
    }
    .run()
}

impl Context<'_> {
    fn run(&self) -> Outcome {
        let (subject, rhs) = self.choice.load(|ring| {
            // A right-hand side with poles starts everything again, so find that out before any note.
            let rhs = self.rhs.as_ref().map(|rhs| rhs.operand(ring, &self.choice));
            let rhs = rhs.transpose()?;
            Ok((self.load(ring)?, rhs))
        })?;
        match subject {
            Subject::Polynomial(polynomial) => {
                let operation = self
                    .task
                    .on_polynomial()
                    .expect("only such a task reads one");
                crate::polynomial::run(
                    &polynomial,
                    operation,
                    self.task.svg(),
                    self.options,
                    &self.choice,
                )
            }
            Subject::Elements(matrix) => self.apply(&matrix, None, None, rhs),
            Subject::Balls(Operand { balls, exact }) => {
                self.apply(&balls, exact.as_ref(), None, rhs)
            }
            Subject::Formula(Operand { balls, exact }, chain) => {
                let formula = FormulaCall {
                    call: self.call(&balls, exact.as_ref()),
                    chain: chain.as_ref(),
                };
                self.apply(&balls, exact.as_ref(), Some(&formula), rhs)
            }
        }
    }

    fn load(&self, ring: AnyRing) -> Outcome<Subject> {
        let precision = self.choice.precision;
        let Some(source) = &self.source else {
            let size = self.input.random.unwrap_or(0);
            dvr::limits::check_matrix(ring, size, size)?;
            let matrix = turned(
                DMatrix::random(ring, size, size, &mut self.options.rng()),
                self.input.transpose,
            );
            return match &self.formula {
                Some(formula) => self.evaluate(formula, matrix.with_precision(precision)),
                None if precision == i64::from(ring.precision()) => Ok(Subject::Elements(matrix)),
                None => Ok(Subject::Balls(Operand {
                    balls: matrix.with_precision(precision),
                    exact: None,
                })),
            };
        };
        let is_polynomial = match self.task.on_polynomial().filter(|_| self.formula.is_none()) {
            Some(Operation::Slopes) => source.looks_like_polynomial(ring),
            operation => operation.is_some(),
        };
        if is_polynomial {
            return Polynomial::load(source, ring, &self.choice).map(Subject::Polynomial);
        }
        let balls = turned(source.load(ring, &self.choice)?, self.input.transpose);
        if let Some(formula) = &self.formula {
            return self.evaluate(formula, balls);
        }
        if self.options.exact {
            let exact = Some(self.exact(source, ring)?);
            return Ok(Subject::Balls(Operand { balls, exact }));
        }
        Ok(match balls.try_map(ring, Ball::to_element) {
            Ok(elements) => Subject::Elements(elements),
            Err(_) => Subject::Balls(Operand { balls, exact: None }),
        })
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

    /// The value of a formula at its matrix M.
    fn evaluate(&self, formula: &Formula<'_>, matrix: Balls) -> Outcome<Subject> {
        let ring = matrix.ring();
        let given: Vec<_> = self.source.iter().chain(&self.rhs).collect();
        let exact = self
            .source
            .as_ref()
            .filter(|_| self.options.exact && formula.needs_more_digits(&given, ring));
        let Some(source) = exact else {
            let (balls, chain) = formula.tracked(matrix, &self.choice)?;
            return Ok(Subject::Formula(Operand { balls, exact: None }, chain));
        };
        let value = formula.on_balls(matrix, &self.choice);
        if let Err(failure @ (Failure::Usage(_) | Failure::Widen(_))) = value {
            return Err(failure);
        }
        let exact = self.exact(source, ring)?;
        let balls = value.or_else(|_| {
            exact
                .to_balls()
                .map_err(|error| Failure::from(error).within("--apply"))
        })?;
        Ok(Subject::Formula(
            Operand {
                balls,
                exact: Some(exact),
            },
            None,
        ))
    }

    fn call<'a, T: Scalar>(
        &'a self,
        matrix: &'a DMatrix<T>,
        exact: Option<&'a ExactMatrix>,
    ) -> Call<'a, T> {
        Call {
            choice: &self.choice,
            matrix,
            exact,
        }
    }

    /// Does the task, and prints. If the matrix is the value of a formula, `formula` computes.
    fn apply<T: Scalar<Ring = AnyRing> + 'static>(
        &self,
        matrix: &DMatrix<T>,
        exact: Option<&ExactMatrix>,
        formula: Option<&FormulaCall<'_>>,
        rhs: Option<Operand>,
    ) -> Outcome {
        let call = self.call(matrix, exact);
        let has_residues = formula.is_none()
            && self
                .source
                .iter()
                .any(|source| source.document.has_residues());
        let given_in_rhs = rhs.as_ref().and_then(|rhs| digits_of(&rhs.balls));
        let results = match self.task {
            Task::Operation(ref operation) => {
                if has_residues {
                    call.note_if_modular_differs(operation)?;
                }
                timed(self.options, || match formula {
                    Some(formula) => formula.run(operation),
                    None => call.run(operation),
                })?
            }
            Task::Polygons(path) => {
                let polygon = timed(self.options, || {
                    formula.map_or_else(|| call.slopes(), FormulaCall::slopes)
                })?;
                let charpoly = match exact {
                    Some(exact) => exact.charpoly()?.into_value(),
                    None => matrix.charpoly()?,
                };
                let diagonal = call.smith_diagonal(&matrix.smith()?)?.diagonal();
                let picture = Picture::new(charpoly.to_poly().coefficients(), &polygon);
                picture.above_hodge(diagonal.as_slice()).write(path)?;
                Results::of_slopes(polygon)
            }
            Task::Solve { is_left, sense, .. } => {
                let (rhs, source) = rhs.zip(self.rhs.as_ref()).expect("a system's is read");
                if has_residues {
                    call.note_if_modular_solve_differs(sense)?;
                }
                let mut system = System {
                    rhs,
                    is_left,
                    sense,
                };
                system.orient(matrix.shape(), &source.label, self.choice.notes);
                timed(self.options, || match formula {
                    Some(formula) => formula.solve(&system),
                    None => call.solve(&system),
                })?
            }
        };
        let given = digits_of(matrix).into_iter().chain(given_in_rhs).min();
        print(results, self.options, &self.choice, given)
    }
}
