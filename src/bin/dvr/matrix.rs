//! The operations on one matrix.

use std::path::Path;

use dvr::__private::evaluate_formula;
use dvr::factor::{Kernel, Lu};
use dvr::{AnyRing, Ball, DMatrix, Dyn, Element, Ring, Scalar};

use crate::args::{self, Input, LuMethod, LvMethod, Operation, Options};
use crate::failure::{Failure, Outcome, note, usage, write_file};
use crate::input::{Source, check_room};
use crate::loss::digits_of;
use crate::output::{Report, timed};
use crate::polygons::Picture;
use crate::rings::{Choice, Job};
use crate::spectrum::{polynomial_of, print_charpoly, print_eigen, print_roots, print_slopes};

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
                true => self.operation.apply(self, &matrix),
                false => self
                    .operation
                    .apply(self, &self.formed(matrix.with_precision(precision))?),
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
            Ok(elements) if is_flat => self.operation.apply::<Element<_>>(self, &elements),
            _ => self.operation.apply(self, &matrix),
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

    /// Computes, then prints.
    fn report<T: Scalar, O>(
        &self,
        matrix: &DMatrix<T>,
        compute: impl FnOnce() -> dvr::Result<O>,
        print: impl FnOnce(&mut Report, O) -> Outcome,
    ) -> Outcome {
        let result = timed(self.options, compute)?;
        let mut report = Report::new(&self.choice, digits_of(matrix))?;
        print(&mut report, result)?;
        report.finish()
    }
}

pub fn print_lu<R: Ring>(report: &mut Report, suffix: &str, lu: &Lu<R, Dyn>) -> Outcome {
    report.factor(&format!("L{suffix}"), lu.l())?;
    report.factor(&format!("U{suffix}"), lu.u())
}

fn lu<T: Scalar>(context: &Context<'_>, m: &DMatrix<T>, lu: &args::Lu) -> Outcome {
    match (lu.method, &lu.blocks) {
        (LuMethod::Stable, _) if lu.l_only => {
            context.report(m, || m.l_factor(), |report, l| report.matrix("L", &l))
        }
        (LuMethod::Stable, blocks) => {
            let compute = || {
                blocks
                    .as_ref()
                    .map_or_else(|| m.lu(), |blocks| m.block_lu(blocks))
            };
            context.report(m, compute, |report, lu| print_lu(report, "", &lu))
        }
        (LuMethod::UnitLower, None) => usage("--method unit-lower needs --blocks"),
        (LuMethod::UnitLower, Some(blocks)) => context.report(
            m,
            || m.unit_lower_lu(blocks),
            |report, lu| {
                report
                    .matrix("L", lu.l())
                    .and_then(|()| report.matrix("U", lu.u()))
            },
        ),
        (_, Some(_)) => usage("the baselines take no --blocks"),
        (LuMethod::Gauss, None) => {
            context.report(m, || m.lu_gauss(), |report, lu| print_lu(report, "", &lu))
        }
        (LuMethod::Lifted, None) => context.report(
            m,
            || m.lu_lifted(),
            |report, lifted| {
                print_lu(report, "", lifted.lu())?;
                report.remark(format_args!(
                    "attempts: {}; the last had {} digits",
                    lifted.attempts(),
                    lifted.working_precision()
                ));
                Ok(())
            },
        ),
    }
}

fn solve<T: Scalar>(
    context: &Context<'_>,
    m: &DMatrix<T>,
    solve: &args::Solve,
    source: &Source,
) -> Outcome {
    let mut rhs = source.load(m.ring(), &context.choice)?;
    // X·M = B is the transpose of a system on the right.
    let transposed = solve.left.then(|| m.transpose());
    let m = transposed.as_ref().unwrap_or(m);
    if solve.left {
        rhs = rhs.transpose();
    }
    if rhs.nrows() == 1 && m.nrows() > 1 && rhs.ncols() == m.nrows() {
        let turn = if solve.left {
            "column is taken as a row"
        } else {
            "row is taken as a column"
        };
        note(format_args!("note: {}: the one {turn}", source.label));
        rhs = rhs.transpose();
    }
    let print = |report: &mut Report, x: &DMatrix<Ball<T::Ring>>| {
        report.also_given(digits_of(&rhs));
        report.matrix("X", solve.left.then(|| x.transpose()).as_ref().unwrap_or(x))
    };
    if solve.general {
        return context.report(m, || m.solutions(&rhs), |report, solutions| {
            print(report, solutions.particular())?;
            print_kernel(report, solutions.kernel(), solve.left)?;
            if !solutions.is_certain() {
                report.remark("X solves the lifts of the least rank that have a solution; the digits do not show that all are such");
            }
            report.plain("certain", solutions.is_certain())
        });
    }
    if !m.is_square() {
        return usage("mismatched sizes: the matrix is not square; --general takes any shape");
    }
    context.report(m, || m.solve(&rhs), |report, x| print(report, &x))
}

fn print_kernel<R: Ring>(report: &mut Report, kernel: &Kernel<R, Dyn>, is_turned: bool) -> Outcome {
    let basis = if is_turned {
        kernel.basis().transpose()
    } else {
        kernel.basis()
    };
    report.matrix("kernel", &basis.to_dynamic())?;
    print_rank(report, kernel.rank())
}

fn slopes<T: Scalar>(context: &Context<'_>, m: &DMatrix<T>, svg: Option<&Path>) -> Outcome {
    let compute = || {
        let charpoly = m.charpoly()?.to_poly();
        let polygon = charpoly.newton_polygon()?;
        let picture = svg.map(|_| Picture::new(m, charpoly.coefficients(), &polygon));
        Ok((picture.transpose()?, polygon))
    };
    context.report(m, compute, |report, (picture, polygon)| {
        if let Some((picture, path)) = picture.zip(svg) {
            let drawing = picture
                .to_svg()
                .map_err(|error| Failure::Usage(format!("cannot draw the polygons: {error}")))?;
            write_file(path, &drawing)?;
        }
        print_slopes(report, &polygon)
    })
}

impl Operation {
    fn apply<T: Scalar>(&self, context: &Context<'_>, m: &DMatrix<T>) -> Outcome {
        match self {
            Self::Lu(lu) => self::lu(context, m, lu),
            Self::Plu { certified, .. } => {
                let compute = || {
                    m.plu()
                        .and_then(|plu| Ok((certified.then(|| plu.certified()).transpose()?, plu)))
                };
                context.report(m, compute, |report, (certified, plu)| {
                    report.choice("P", &plu.p().to_matrix::<Ball<_>>(m.ring()))?;
                    let Some(lu) = certified else {
                        report.remark("P*M = L*U to the least precision of M; these are the factors of one lift of M");
                        return report.choice("L", plu.l()).and_then(|()| report.choice("U", plu.u()));
                    };
                    print_lu(report, "", &lu)
                })
            }
            Self::Lv { method, .. } => {
                let compute = || match method {
                    None => m.lv(),
                    Some(LvMethod::Plain) => m.lv_plain(),
                    Some(LvMethod::Recursive) => m.lv_recursive(),
                };
                context.report(m, compute, |report, lv| {
                    report.remark("L = M*V and H = M*W to the least precision of M");
                    report
                        .choice("L", lv.l())
                        .and_then(|()| report.choice("V", lv.v()))?;
                    report
                        .choice("H", lv.h())
                        .and_then(|()| report.choice("W", lv.w()))?;
                    report.plain("degenerate", lv.is_degenerate())
                })
            }
            Self::Hermite(_) => context.report(
                m,
                || m.hermite(),
                |report, form| {
                    report
                        .matrix("H", form.h())
                        .and_then(|()| report.choice("W", form.w()))
                },
            ),
            Self::Smith { transforms, .. } => {
                let compute = || {
                    m.smith()
                        .map(|smith| (transforms.then(|| [smith.left(), smith.right()]), smith))
                };
                context.report(m, compute, |report, (transforms, smith)| {
                    report.remark("the valuations are those of every lift; oo is one that the digits do not decide");
                    report.plain("valuations", smith.valuations().collect::<Vec<_>>())?;
                    let Some([left, right]) = transforms else { return Ok(()) };
                    report.choice("S", &smith.diagonal())?;
                    report.choice("left", &left).and_then(|()| report.choice("right", &right))
                })
            }
            Self::Det(_) => context.report(m, || m.det(), |report, det| report.number("det", &det)),
            Self::Inverse(_) => context.report(
                m,
                || m.inverse(),
                |report, inverse| report.matrix("inverse", &inverse),
            ),
            Self::Solve(arguments) => context
                .rhs
                .iter()
                .try_for_each(|rhs| solve(context, m, arguments, rhs)),
            Self::Rank(_) => context.report(m, || m.rank(), print_rank),
            Self::Kernel { left, .. } => context.report(
                m,
                || if *left { m.left_kernel() } else { m.kernel() },
                |report, kernel| print_kernel(report, &kernel, false),
            ),
            Self::Hessenberg(_) => context.report(
                m,
                || m.hessenberg(),
                |report, form| {
                    report.matrix("H", form.h())?;
                    report.choice("T", form.t())
                },
            ),
            Self::Charpoly { reversed, .. } => context.report(
                m,
                || m.charpoly(),
                |report, charpoly| print_charpoly(report, &charpoly, *reversed),
            ),
            Self::Adjugate(_) => context.report(
                m,
                || m.adjugate(),
                |report, adjugate| report.matrix("adjugate", &adjugate),
            ),
            Self::Slopes { svg, .. } => slopes(context, m, svg.as_deref()),
            Self::Eigen(_) => context.report(
                m,
                || m.eigen(),
                |report, eigen| print_eigen(report, m.ring(), &eigen),
            ),
            Self::Roots(_) => {
                let polynomial = polynomial_of(m)?;
                context.report(
                    m,
                    || polynomial.roots(),
                    |report, roots| print_roots(report, &roots),
                )
            }
            Self::Show(_) => {
                let mut report = Report::new(&context.choice, None)?;
                report.choice("M", m).and_then(|()| report.finish())
            }
        }
    }
}

fn print_rank(report: &mut Report, rank: dvr::factor::Rank) -> Outcome {
    report.remark(if rank.exact().is_some() {
        "every lift has this rank"
    } else {
        "the digits known do not decide the rank"
    });
    report.plain("rank_at_least", rank.at_least())?;
    report.plain("rank_at_most", rank.at_most())
}
