//! `--modular`: kernels, solutions and spans in R/π^N.

use dvr::factor::{ModularKernel, ModularSolution};
use dvr::{AnyRing, Ball, DMatrix, Dyn, Element, Ring, Scalar};

use crate::args::Operation;
use crate::failure::{Failure, Outcome, note, usage};
use crate::operations::Call;
use crate::output::Report;

type Elements = DMatrix<Element<AnyRing>>;

impl<T: Scalar<Ring = AnyRing>> Call<'_, T> {
    fn elements(&self, balls: &DMatrix<Ball<AnyRing>>) -> Outcome<Elements> {
        let ring = balls.ring();
        if self.options.exact {
            return usage("--modular and --exact exclude each other");
        }
        if self.choice.precision % i64::from(ring.ramification_index()) != 0 {
            return usage(
                "--modular: N must be a multiple of the degree of the Eisenstein polynomial",
            );
        }
        match balls.try_map(ring, Ball::to_element) {
            Ok(elements) if self.choice.precision == i64::from(ring.precision()) => Ok(elements),
            _ => usage("--modular: every entry must be integral, and known to the precision N"),
        }
    }

    pub fn modular_kernel(&self, is_left: bool) -> Outcome {
        let matrix = turned(self.elements(&self.matrix.to_balls())?, is_left);
        self.report(
            |_| matrix.modular_kernel(),
            |report, kernel| print_kernel(report, &kernel, is_left),
        )
    }

    /// What it prints is transposed if `is_left`.
    pub fn modular_solve(&self, rhs: &DMatrix<Ball<AnyRing>>, is_left: bool) -> Outcome {
        let [matrix, rhs] = [self.elements(&self.matrix.to_balls())?, self.elements(rhs)?];
        let solved = crate::output::timed(self.options, || {
            Ok::<_, dvr::Error>((matrix.modular_solve(&rhs)?, matrix.modular_kernel()?))
        });
        let (x, kernel) = match solved? {
            (ModularSolution::Found(x), kernel) => (x, kernel),
            (ModularSolution::Impossible(proof), _) => {
                let entries: Vec<_> = proof.iter().map(|entry| entry.to_string()).collect();
                let products = if is_left {
                    "M*y = 0, but B*y"
                } else {
                    "y*M = 0, but y*B"
                };
                return Err(Failure::Refused(format!(
                    "there is no solution: {products} is not 0, for y = [{}]",
                    entries.join(", ")
                )));
            }
        };
        let mut report = Report::new(self.choice, None)?;
        report.choice("X", &turned(x, is_left))?;
        print_kernel(&mut report, &kernel, is_left)?;
        report.finish()
    }

    pub fn modular_span(&self) -> Outcome {
        let matrix = self.elements(&self.matrix.to_balls())?;
        self.report(
            |_| matrix.modular_span(),
            |report, span| {
                report.remark("a zero on the diagonal stands for the modulus");
                report.choice("H", span.h())
            },
        )
    }
}

fn turned(matrix: Elements, is_left: bool) -> Elements {
    if is_left { matrix.transpose() } else { matrix }
}

fn print_kernel(
    report: &mut Report,
    kernel: &ModularKernel<AnyRing, Dyn>,
    is_left: bool,
) -> Outcome {
    report.choice("kernel", &turned(kernel.generators().to_dynamic(), is_left))?;
    report.remark(
        "order_exponents: the least power of the uniformiser that makes each generator zero",
    );
    report.plain("order_exponents", kernel.order_exponents())
}

/// For a matrix that was written with residues.
pub fn note_if_flag_matters(operation: &Operation, matrix: &DMatrix<Ball<AnyRing>>) -> Outcome {
    let valuations =
        || Ok::<_, Failure>(matrix.smith()?.valuations().flatten().collect::<Vec<_>>());
    let has_torsion = |valuations: &[i64]| valuations.iter().any(|&valuation| valuation > 0);
    let matters = match operation {
        Operation::Kernel { modular: false, .. } => has_torsion(&valuations()?),
        Operation::Hermite { modular: false, .. } => valuations()?.len() < matrix.nrows(),
        Operation::Solve(solve) if !solve.modular => {
            let valuations = valuations()?;
            let is_regular = valuations.len() == matrix.nrows().max(matrix.ncols());
            has_torsion(&valuations) || !is_regular && !solve.general
        }
        _ => false,
    };
    if matters {
        note(
            "note: the residues are taken as the first digits of p-adic numbers; --modular works modulo p^N, and gives another answer",
        );
    }
    Ok(())
}
