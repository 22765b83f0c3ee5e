//! `--modular`: kernels, solutions and spans in R/π^N.

use std::format;
use std::string::ToString;
use std::vec::Vec;

use super::Balls;
use super::failure::{Failure, Outcome, usage};
use super::matrix::{Call, turned};
use super::operation::Operation;
use super::results::{Report, Results, Value};
use super::system::Sense;
use crate::factor::{ModularKernel, ModularSolution};
use crate::{AnyRing, Ball, DMatrix, Dyn, Element, Ring, Scalar};

type Elements = DMatrix<Element<AnyRing>>;

impl<T: Scalar<Ring = AnyRing>> Call<'_, T> {
    fn elements(&self, balls: &Balls) -> Outcome<Elements> {
        let ring = balls.ring();
        if self.choice.exact {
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

    pub(super) fn modular_kernel(&self, is_left: bool) -> Outcome<Results> {
        let kernel = turned(self.elements(&self.matrix.to_balls())?, is_left).modular_kernel()?;
        Ok(Results::new(move |report| {
            put_kernel(report, &kernel, is_left)
        }))
    }

    /// If `is_turned`, the results are transposed.
    pub(super) fn modular_solve(&self, rhs: &Balls, is_turned: bool) -> Outcome<Results> {
        let [matrix, rhs] = [self.elements(&self.matrix.to_balls())?, self.elements(rhs)?];
        let x = match matrix.modular_solve(&rhs)? {
            ModularSolution::Found(x) => x,
            ModularSolution::Impossible(proof) => {
                let entries: Vec<_> = proof.iter().map(|entry| entry.to_string()).collect();
                let products = if is_turned {
                    "M*y = 0, but B*y"
                } else {
                    "y*M = 0, but y*B"
                };
                return Err(Failure::NoAnswer(format!(
                    "there is no solution: {products} is not 0, for y = [{}]",
                    entries.join(", ")
                )));
            }
        };
        let kernel = matrix.modular_kernel()?;
        Ok(Results::new(move |report| {
            report.put("X", Value::Choice(turned(x.to_balls(), is_turned)));
            put_kernel(report, &kernel, is_turned);
        }))
    }

    pub(super) fn modular_span(&self) -> Outcome<Results> {
        let span = self.elements(&self.matrix.to_balls())?.modular_span()?;
        Ok(Results::new(move |report| {
            report.remark("a zero on the diagonal stands for the modulus");
            report.put("H", Value::Choice(span.h().to_balls()));
        }))
    }

    /// For a matrix that was written with residues: says so if `--modular` would change the answer.
    pub fn note_if_modular_differs(&self, operation: &Operation) -> Outcome {
        let differs = match operation {
            Operation::Kernel { modular: false, .. } => has_torsion(&self.known_valuations()?),
            Operation::Hermite { modular: false } => {
                self.known_valuations()?.len() < self.matrix.nrows()
            }
            _ => false,
        };
        self.note_residues_if(differs);
        Ok(())
    }

    /// The same for a system.
    pub fn note_if_modular_solve_differs(&self, sense: Sense) -> Outcome {
        if sense != Sense::Modular {
            let valuations = self.known_valuations()?;
            let is_regular = valuations.len() == self.matrix.nrows().max(self.matrix.ncols());
            self.note_residues_if(
                has_torsion(&valuations) || !is_regular && sense == Sense::Unique,
            );
        }
        Ok(())
    }

    fn known_valuations(&self) -> Outcome<Vec<i64>> {
        Ok(self.matrix.smith()?.valuations().flatten().collect())
    }

    fn note_residues_if(&self, differs: bool) {
        if differs {
            self.choice.notes.add(
                "the residues are taken as the first digits of p-adic numbers; --modular works modulo p^N, and gives another answer",
            );
        }
    }
}

fn has_torsion(valuations: &[i64]) -> bool {
    valuations.iter().any(|&valuation| valuation > 0)
}

fn put_kernel(report: &mut dyn Report, kernel: &ModularKernel<AnyRing, Dyn>, is_turned: bool) {
    let generators = kernel.generators().to_dynamic().to_balls();
    report.put("kernel", Value::Choice(turned(generators, is_turned)));
    report.remark(
        "order_exponents: the least power of the uniformiser that makes each generator zero",
    );
    let exponents = kernel.order_exponents().iter();
    report.put(
        "order_exponents",
        Value::counts(exponents.map(|&exponent| exponent as usize)),
    );
}
