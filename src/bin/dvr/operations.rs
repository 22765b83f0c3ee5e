//! The operations on one matrix: what each computes, and what it prints.

use std::path::Path;

use dvr::factor::{Kernel, Lu, Rank};
use dvr::{Ball, DMatrix, Dyn, Ring, Scalar};

use crate::args::{self, LuMethod, LvMethod, Operation, Options};
use crate::failure::{Failure, Outcome, note, usage, write_file};
use crate::input::Source;
use crate::loss::digits_of;
use crate::output::{Report, timed};
use crate::polygons::Picture;
use crate::rings::Choice;
use crate::spectrum::{polynomial_of, print_charpoly, print_eigen, print_roots, print_slopes};

/// A matrix that is ready for an operation.
pub struct Call<'a, T: Scalar> {
    pub options: &'a Options,
    pub choice: &'a Choice,
    pub matrix: &'a DMatrix<T>,
}

impl<T: Scalar> Call<'_, T> {
    /// Only `solve` has a right-hand side.
    pub fn run(&self, operation: &Operation, rhs: Option<&Source>) -> Outcome {
        match operation {
            Operation::Lu(arguments) => self.lu(arguments),
            Operation::Plu { certified, .. } => self.plu(*certified),
            Operation::Lv { method, .. } => self.lv(*method),
            Operation::Smith { transforms, .. } => self.smith(*transforms),
            Operation::Solve(arguments) => {
                rhs.iter().try_for_each(|rhs| self.solve(arguments, rhs))
            }
            Operation::Kernel { left, .. } => self.kernel(*left),
            Operation::Slopes { svg, .. } => self.slopes(svg.as_deref()),
            Operation::Rank(_) => self.report(DMatrix::rank, print_rank),
            Operation::Det(_) => {
                self.report(DMatrix::det, |report, det| report.number("det", &det))
            }
            Operation::Inverse(_) => {
                self.report(DMatrix::inverse, |report, x| report.matrix("inverse", &x))
            }
            Operation::Adjugate(_) => {
                self.report(DMatrix::adjugate, |report, x| report.matrix("adjugate", &x))
            }
            Operation::Hermite(_) => self.report(DMatrix::hermite, |report, form| {
                report.matrix("H", form.h())?;
                report.choice("W", form.w())
            }),
            Operation::Hessenberg(_) => self.report(DMatrix::hessenberg, |report, form| {
                report.matrix("H", form.h())?;
                report.choice("T", form.t())
            }),
            Operation::Charpoly { reversed, .. } => self
                .report(DMatrix::charpoly, |report, charpoly| {
                    print_charpoly(report, &charpoly, *reversed)
                }),
            Operation::Eigen(_) => self.report(DMatrix::eigen, |report, eigen| {
                print_eigen(report, self.matrix.ring(), &eigen)
            }),
            Operation::Roots(_) => self.roots(),
            Operation::Show(_) => self.show(),
        }
    }

    /// Computes on the matrix, which `--time` measures, and then prints.
    fn report<O>(
        &self,
        compute: impl FnOnce(&DMatrix<T>) -> dvr::Result<O>,
        print: impl FnOnce(&mut Report, O) -> Outcome,
    ) -> Outcome {
        let result = timed(self.options, || compute(self.matrix))?;
        let mut report = Report::new(self.choice, digits_of(self.matrix))?;
        print(&mut report, result)?;
        report.finish()
    }

    fn lu(&self, arguments: &args::Lu) -> Outcome {
        let print = |report: &mut Report, lu| print_lu(report, "", &lu);
        match (arguments.method, &arguments.blocks) {
            (LuMethod::Stable, _) if arguments.l_only => {
                self.report(DMatrix::l_factor, |report, l| report.matrix("L", &l))
            }
            (LuMethod::Stable, None) => self.report(DMatrix::lu, print),
            (LuMethod::Stable, Some(blocks)) => self.report(|m| m.block_lu(blocks), print),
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
            Ok((has_transforms.then(|| [smith.left(), smith.right()]), smith))
        };
        self.report(compute, |report, (transforms, smith)| {
            report.remark(
                "the valuations are those of every lift; oo is one that the digits do not decide",
            );
            report.plain("valuations", smith.valuations().collect::<Vec<_>>())?;
            let Some([left, right]) = transforms else {
                return Ok(());
            };
            report.choice("S", &smith.diagonal())?;
            report.choice("left", &left)?;
            report.choice("right", &right)
        })
    }

    fn solve(&self, arguments: &args::Solve, source: &Source) -> Outcome {
        let rhs = source.load(self.matrix.ring(), self.choice)?;
        if !arguments.left {
            return self.solve_right(arguments, source, rhs);
        }
        // X·M = B is the transpose of a system on the right.
        let matrix = &self.matrix.transpose();
        Call { matrix, ..*self }.solve_right(arguments, source, rhs.transpose())
    }

    /// Solves M·X = `rhs`. Under `--left`, what it prints is transposed.
    fn solve_right(
        &self,
        arguments: &args::Solve,
        source: &Source,
        mut rhs: DMatrix<Ball<T::Ring>>,
    ) -> Outcome {
        let rows = self.matrix.nrows();
        if rhs.nrows() == 1 && rows > 1 && rhs.ncols() == rows {
            let turn = match arguments.left {
                true => "column is taken as a row",
                false => "row is taken as a column",
            };
            note(format_args!("note: {}: the one {turn}", source.label));
            rhs = rhs.transpose();
        }
        let print = |report: &mut Report, x: &DMatrix<Ball<T::Ring>>| {
            report.also_given(digits_of(&rhs));
            report.matrix(
                "X",
                arguments.left.then(|| x.transpose()).as_ref().unwrap_or(x),
            )
        };
        if arguments.general {
            let compute = |m: &DMatrix<T>| m.solutions(&rhs);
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
        self.report(|m| m.solve(&rhs), |report, x| print(report, &x))
    }

    fn kernel(&self, is_left: bool) -> Outcome {
        let compute = if is_left {
            DMatrix::left_kernel
        } else {
            DMatrix::kernel
        };
        self.report(compute, |report, kernel| {
            print_kernel(report, &kernel, false)
        })
    }

    fn slopes(&self, svg: Option<&Path>) -> Outcome {
        let compute = |m: &DMatrix<T>| {
            let charpoly = m.charpoly()?.to_poly();
            let polygon = charpoly.newton_polygon()?;
            let picture = svg.map(|_| Picture::new(m, charpoly.coefficients(), &polygon));
            Ok((picture.transpose()?, polygon))
        };
        self.report(compute, |report, (picture, polygon)| {
            if let Some((picture, path)) = picture.zip(svg) {
                let drawing = picture.to_svg().map_err(|error| {
                    Failure::Usage(format!("cannot draw the polygons: {error}"))
                })?;
                write_file(path, &drawing)?;
            }
            print_slopes(report, &polygon)
        })
    }

    fn roots(&self) -> Outcome {
        let polynomial = polynomial_of(self.matrix)?;
        self.report(
            |_| polynomial.roots(),
            |report, roots| print_roots(report, &roots),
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
