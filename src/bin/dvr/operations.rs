//! The operations on one matrix: what each computes, and what it prints.

use std::path::Path;

use dvr::exact::{Answer, ExactMatrix};
use dvr::factor::{Kernel, Lu, Rank, Smith};
use dvr::tracked::{Tracked, TrackedMatrix};
use dvr::{AnyRing, Ball, DMatrix, Dyn, Ring, Scalar};

use crate::args::{self, By, LuMethod, LvMethod, Operation, Options};
use crate::failure::{Outcome, note, sound, usage};
use crate::formula::{Chain, narrowed};
use crate::input::Source;
use crate::loss::digits_of;
use crate::output::{Report, timed};
use crate::parts::print_subspaces;
use crate::polygons::Picture;
use crate::polynomial::{Operand, PolynomialCall};
use crate::rings::Choice;
use crate::spectrum::{
    polynomial_of, print_charpoly, print_eigen, print_eigenvalues, print_slopes,
};

/// A right-hand side, and the same under `--exact`.
struct RightSide {
    balls: DMatrix<Ball<AnyRing>>,
    exact: Option<ExactMatrix>,
}

impl RightSide {
    fn transpose(&self) -> Self {
        Self {
            balls: self.balls.transpose(),
            exact: self.exact.as_ref().map(ExactMatrix::transpose),
        }
    }
}

/// A matrix that is ready for an operation.
pub struct Call<'a, T: Scalar> {
    pub options: &'a Options,
    pub choice: &'a Choice,
    pub matrix: &'a DMatrix<T>,
    /// The same matrix under `--exact`.
    pub exact: Option<&'a ExactMatrix>,
    /// The same matrix, if it is the value of a formula that is tracked.
    pub tracked: Option<&'a Chain>,
    /// Whether it is the value of any formula, so that its entries' errors may depend on one another.
    pub is_formula: bool,
}

impl<T: Scalar<Ring = AnyRing>> Call<'_, T> {
    /// Only `solve` has a right-hand side.
    pub fn run(&self, operation: &Operation, rhs: Option<&Source>) -> Outcome {
        if let Some(outcome) = self
            .tracked
            .and_then(|chain| self.on_chain(operation, chain))
        {
            return outcome;
        }
        match operation {
            Operation::Lu(arguments) => self.lu(arguments),
            Operation::Plu { certified, .. } => self.plu(*certified),
            Operation::Lv { method, .. } => self.lv(*method),
            Operation::Smith { transforms, .. } => self.smith(*transforms),
            Operation::Solve(arguments) => {
                rhs.iter().try_for_each(|rhs| self.solve(arguments, rhs))
            }
            Operation::Kernel {
                left,
                modular: true,
                ..
            } => self.modular_kernel(*left),
            Operation::Kernel { left, .. } => self.kernel(*left),
            Operation::Slopes { svg, .. } => self.slopes(svg.as_deref()),
            Operation::Rank(_) => self.either(DMatrix::rank, ExactMatrix::rank, print_rank),
            Operation::Det(_) => self.either(DMatrix::det, ExactMatrix::det, |report, det| {
                report.number("det", &det)
            }),
            Operation::Inverse(_) => {
                self.either(DMatrix::inverse, ExactMatrix::inverse, |report, x| {
                    report.matrix("inverse", &x)
                })
            }
            Operation::Adjugate(_) => {
                self.either(DMatrix::adjugate, ExactMatrix::adjugate, |report, x| {
                    report.matrix("adjugate", &x)
                })
            }
            Operation::Hermite { modular: true, .. } => self.modular_span(),
            Operation::Hermite { .. } => {
                self.either(DMatrix::hermite, ExactMatrix::hermite, |report, form| {
                    report.matrix("H", form.h())?;
                    report.choice("W", form.w())
                })
            }
            Operation::Hessenberg(_) => self.report(DMatrix::hessenberg, |report, form| {
                report.matrix("H", form.h())?;
                report.choice("T", form.t())
            }),
            Operation::Charpoly { reversed, .. } => self.either(
                DMatrix::charpoly,
                ExactMatrix::charpoly,
                |report, charpoly| {
                    let tight = (0..=charpoly.degree()).map(|power| match self.is_formula {
                        true => self.is_full(&charpoly.coefficient(power)),
                        false => charpoly.is_tight(power),
                    });
                    print_charpoly(
                        report,
                        charpoly.coefficients().collect(),
                        tight.collect(),
                        *reversed,
                    )
                },
            ),
            Operation::Eigen { values: true, .. } => self.either(
                DMatrix::eigenvalues,
                ExactMatrix::eigenvalues,
                |report, values| print_eigenvalues(report, self.matrix.nrows(), &values),
            ),
            Operation::Eigen { .. } => {
                self.either(DMatrix::eigen, ExactMatrix::eigen, |report, eigen| {
                    print_eigen(report, self.matrix.ring(), &eigen)
                })
            }
            Operation::Split { by, .. } => {
                let print = |report: &mut Report, parts: Vec<_>| print_subspaces(report, &parts);
                match by {
                    By::Irreducible => self.either(DMatrix::split, ExactMatrix::split, print),
                    By::Slope => {
                        self.either(DMatrix::split_by_slope, ExactMatrix::split_by_slope, print)
                    }
                }
            }
            // The row is from a formula, or from `--random`.
            Operation::Roots(_) | Operation::Factor { .. } => {
                let call = PolynomialCall {
                    options: self.options,
                    choice: self.choice,
                };
                call.run_on(
                    operation,
                    &Operand {
                        balls: polynomial_of(self.matrix)?,
                        exact: None,
                    },
                )
            }
            Operation::Show(_) => self.show(),
        }
    }

    /// Computes on the matrix, which `--time` measures, and then prints.
    pub fn report<O>(
        &self,
        compute: impl FnOnce(&DMatrix<T>) -> dvr::Result<O>,
        print: impl FnOnce(&mut Report, O) -> Outcome,
    ) -> Outcome {
        let result = timed(self.options, || compute(self.matrix))?;
        let mut report = Report::new(self.choice, digits_of(self.matrix))?;
        print(&mut report, result)?;
        report.finish()
    }

    /// `report`, for an operation that exact input has too.
    fn either<O>(
        &self,
        on_balls: impl FnOnce(&DMatrix<T>) -> dvr::Result<O>,
        on_exact: impl FnOnce(&ExactMatrix) -> dvr::Result<Answer<O>>,
        print: impl FnOnce(&mut Report, O) -> Outcome,
    ) -> Outcome {
        let compute = |matrix: &DMatrix<T>| match self.exact {
            Some(exact) => on_exact(exact).map(sound),
            None => on_balls(matrix),
        };
        self.report(compute, print)
    }

    fn lu(&self, arguments: &args::Lu) -> Outcome {
        let print = |report: &mut Report, lu| print_lu(report, "", &lu);
        match (arguments.method, &arguments.blocks) {
            (LuMethod::Stable, _) if arguments.l_only => {
                self.either(DMatrix::l_factor, ExactMatrix::l_factor, |report, l| {
                    report.matrix("L", &l)
                })
            }
            (LuMethod::Stable, None) => self.either(DMatrix::lu, ExactMatrix::lu, print),
            (LuMethod::Stable, Some(blocks)) => {
                self.either(|m| m.block_lu(blocks), |m| m.block_lu(blocks), print)
            }
            (LuMethod::UnitLower, None) => usage("--method unit-lower needs --blocks"),
            (LuMethod::UnitLower, Some(blocks)) => self.report(
                |m| m.unit_lower_lu(blocks),
                |report, lu| {
                    report.matrix("L", lu.l())?;
                    report.matrix("U", lu.u())
                },
            ),
            (_, Some(_)) => usage("the baselines take no --blocks"),
            (LuMethod::Gauss, None) => self.report(DMatrix::lu_gauss, print),
            (LuMethod::Lifted, None) => self.report(DMatrix::lu_lifted, |report, lifted| {
                print_lu(report, "", lifted.lu())?;
                report.remark(format_args!(
                    "attempts: {}; the last had {} digits",
                    lifted.attempts(),
                    lifted.working_precision()
                ));
                Ok(())
            }),
        }
    }

    fn plu(&self, is_certified: bool) -> Outcome {
        let compute = |m: &DMatrix<T>| {
            let plu = m.plu()?;
            Ok((is_certified.then(|| plu.certified()).transpose()?, plu))
        };
        self.report(compute, |report, (certified, plu)| {
            report.choice("P", &plu.p().to_matrix::<Ball<_>>(self.matrix.ring()))?;
            if let Some(lu) = certified {
                return print_lu(report, "", &lu);
            }
            report.remark(
                "P*M = L*U to the least precision of M; these are the factors of one lift of M",
            );
            report.choice("L", plu.l())?;
            report.choice("U", plu.u())
        })
    }

    fn lv(&self, method: Option<LvMethod>) -> Outcome {
        let compute = match method {
            None => DMatrix::lv,
            Some(LvMethod::Plain) => DMatrix::lv_plain,
            Some(LvMethod::Recursive) => DMatrix::lv_recursive,
        };
        self.report(compute, |report, lv| {
            report.remark("L = M*V and H = M*W to the least precision of M");
            report.choice("L", lv.l())?;
            report.choice("V", lv.v())?;
            report.choice("H", lv.h())?;
            report.choice("W", lv.w())?;
            report.plain("degenerate", lv.is_degenerate())
        })
    }

    fn smith(&self, has_transforms: bool) -> Outcome {
        let compute = |m: &DMatrix<T>| {
            let smith = m.smith()?;
            let diagonal = self.smith_diagonal(&smith)?;
            Ok((
                has_transforms.then(|| [smith.left(), smith.right()]),
                diagonal,
            ))
        };
        self.report(compute, |report, (transforms, diagonal)| {
            report.remark(
                "the valuations are those of every lift; oo is a zero, or one that the digits do not decide",
            );
            let valuation = |l: usize| diagonal[(l, l)].valuation();
            let len = diagonal.nrows().min(diagonal.ncols());
            report.plain("valuations", (0..len).map(valuation).collect::<Vec<_>>())?;
            let Some([left, right]) = transforms else {
                return Ok(());
            };
            report.choice("S", &diagonal)?;
            report.choice("left", &left)?;
            report.choice("right", &right)
        })
    }

    fn smith_diagonal(
        &self,
        smith: &Smith<AnyRing, Dyn, Dyn>,
    ) -> dvr::Result<DMatrix<Ball<AnyRing>>> {
        let mut diagonal = smith.diagonal();
        let Some(exact) = self.exact else {
            return Ok(diagonal);
        };
        let ring = exact.ring();
        let answer = exact.smith_valuations()?;
        let is_complete =
            answer.shortfall().is_none() && exact.rank()?.exact() == Some(answer.len());
        let valuations = sound(answer);
        for l in 0..diagonal.nrows().min(diagonal.ncols()) {
            match valuations.get(l) {
                Some(&valuation) => diagonal[(l, l)] = Ball::exact_one(ring).shifted(valuation)?,
                None if is_complete => diagonal[(l, l)] = Ball::exact_zero(ring),
                None => {}
            }
        }
        Ok(diagonal)
    }

    fn solve(&self, arguments: &args::Solve, source: &Source) -> Outcome {
        let ring = self.matrix.ring();
        let exact = self
            .exact
            .map(|_| source.load_exact(self.choice.exact_digits(ring)));
        let rhs = RightSide {
            balls: source.load(ring, self.choice)?,
            exact: exact.transpose()?,
        };
        if !arguments.left {
            return self.solve_right(arguments, source, rhs);
        }
        // X·M = B is the transpose of a system on the right.
        let exact = self.exact.map(ExactMatrix::transpose);
        let tracked = self.tracked.map(Chain::transpose);
        let call = Call {
            matrix: &self.matrix.transpose(),
            exact: exact.as_ref(),
            tracked: tracked.as_ref(),
            ..*self
        };
        call.solve_right(arguments, source, rhs.transpose())
    }

    /// Solves M·X = `rhs`. Under `--left`, what it prints is transposed.
    fn solve_right(&self, arguments: &args::Solve, source: &Source, mut rhs: RightSide) -> Outcome {
        let rows = self.matrix.nrows();
        if rhs.balls.shape() == (1, rows) && rows > 1 {
            let turn = match arguments.left {
                true => "column is taken as a row",
                false => "row is taken as a column",
            };
            note(format_args!("note: {}: the one {turn}", source.label));
            rhs = rhs.transpose();
        }
        if arguments.modular {
            return self.modular_solve(&rhs.balls, arguments.left);
        }
        let print = |report: &mut Report, x: &DMatrix<Ball<T::Ring>>| {
            report.also_given(digits_of(&rhs.balls));
            report.matrix(
                "X",
                arguments.left.then(|| x.transpose()).as_ref().unwrap_or(x),
            )
        };
        let exact = self.exact.zip(rhs.exact.as_ref());
        if arguments.general {
            let compute = |m: &DMatrix<T>| match exact {
                Some((matrix, rhs)) => matrix.solutions(rhs).map(sound),
                None => m.solutions(&rhs.balls),
            };
            return self.report(compute, |report, solutions| {
                print(report, solutions.particular())?;
                print_kernel(report, solutions.kernel(), arguments.left)?;
                if !solutions.is_certain() {
                    report.remark("X solves the lifts of the least rank that have a solution; the digits do not show that all are such");
                }
                report.plain("certain", solutions.is_certain())
            });
        }
        if !self.matrix.is_square() {
            return usage("mismatched sizes: the matrix is not square; --general takes any shape");
        }
        let compute = |m: &DMatrix<T>| match (exact, self.tracked) {
            (Some((matrix, rhs)), _) => matrix.solve(rhs).map(sound),
            (_, Some(chain)) => {
                let rhs = rhs
                    .balls
                    .to_ring(chain.ring())?
                    .map(|entry| Tracked::from(entry.clone()));
                narrowed(&chain.solve(&rhs)?, m.ring())
            }
            _ => m.solve(&rhs.balls),
        };
        self.report(compute, |report, x| print(report, &x))
    }

    fn kernel(&self, is_left: bool) -> Outcome {
        let print = |report: &mut Report, kernel| print_kernel(report, &kernel, false);
        match is_left {
            true => self.either(DMatrix::left_kernel, ExactMatrix::left_kernel, print),
            false => self.either(DMatrix::kernel, ExactMatrix::kernel, print),
        }
    }

    fn slopes(&self, svg: Option<&Path>) -> Outcome {
        self.either(
            |_| self.best_slopes(),
            ExactMatrix::slopes,
            |report, polygon| {
                if let Some(path) = svg {
                    let charpoly = match self.exact {
                        Some(exact) => exact.charpoly()?.into_value(),
                        None => self.matrix.charpoly()?,
                    };
                    let diagonal = self.smith_diagonal(&self.matrix.smith()?)?.diagonal();
                    let picture = Picture::new(charpoly.to_poly().coefficients(), &polygon);
                    picture.above_hodge(diagonal.as_slice()).write(path)?;
                }
                print_slopes(report, &polygon)
            },
        )
    }

    fn show(&self) -> Outcome {
        let mut report = Report::new(self.choice, None)?;
        report.choice("M", self.matrix)?;
        report.finish()
    }
}

pub fn print_lu<R: Ring>(report: &mut Report, suffix: &str, lu: &Lu<R, Dyn>) -> Outcome {
    report.factor(&format!("L{suffix}"), lu.l())?;
    report.factor(&format!("U{suffix}"), lu.u())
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

fn print_rank(report: &mut Report, rank: Rank) -> Outcome {
    report.remark(if rank.exact().is_some() {
        "every lift has this rank"
    } else {
        "the digits known do not decide the rank"
    });
    report.plain("rank_at_least", rank.at_least())?;
    report.plain("rank_at_most", rank.at_most())
}
