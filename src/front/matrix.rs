//! The operations on one matrix: what each computes, and the names of its results.

use std::format;

use super::Balls;
use super::choice::Choice;
use super::failure::{Outcome, usage};
use super::operation::{By, LuMethod, LvMethod, Operation};
use super::polynomial::Polynomial;
use super::results::{Report, Results, Value};
use super::spectrum::{put_eigen, put_eigenvalues, put_subspaces};
use crate::error::Result;
use crate::exact::{Answer, ExactMatrix};
use crate::factor::{Kernel, Lu, Rank, Smith};
use crate::spectrum::NewtonPolygon;
use crate::{AnyRing, Ball, DMatrix, Dyn, Scalar};

/// A matrix that is ready for an operation.
#[derive(Debug)]
pub struct Call<'a, T: Scalar> {
    pub choice: &'a Choice,
    pub matrix: &'a DMatrix<T>,
    /// The same matrix, if its numbers are kept exact.
    pub exact: Option<&'a ExactMatrix>,
}

impl<T: Scalar<Ring = AnyRing> + 'static> Call<'_, T> {
    pub fn run(&self, operation: &Operation) -> Outcome<Results> {
        Ok(match *operation {
            Operation::Lu {
                ref blocks,
                method,
                l_only,
            } => self.lu(blocks.as_deref(), method, l_only)?,
            Operation::Plu { certified } => self.plu(certified)?,
            Operation::Lv { method } => self.lv(method)?,
            Operation::Smith { transforms } => self.smith(transforms)?,
            Operation::Kernel {
                left,
                modular: true,
            } => self.modular_kernel(left)?,
            Operation::Kernel { left, .. } => {
                let kernel = match left {
                    true => self.either(DMatrix::left_kernel, ExactMatrix::left_kernel)?,
                    false => self.either(DMatrix::kernel, ExactMatrix::kernel)?,
                };
                Results::new(move |report| put_kernel(report, &kernel, false))
            }
            Operation::Rank => {
                let rank = self.either(DMatrix::rank, ExactMatrix::rank)?;
                Results::new(move |report| put_rank(report, rank))
            }
            Operation::Det => Results::one(
                "det",
                Value::Number(self.either(DMatrix::det, ExactMatrix::det)?),
            ),
            Operation::Inverse => {
                let inverse = self.either(DMatrix::inverse, ExactMatrix::inverse)?;
                Results::one("inverse", Value::Matrix(inverse))
            }
            Operation::Adjugate => {
                let adjugate = self.either(DMatrix::adjugate, ExactMatrix::adjugate)?;
                Results::one("adjugate", Value::Matrix(adjugate))
            }
            Operation::Hermite { modular: true } => self.modular_span()?,
            Operation::Hermite { .. } => {
                let form = self.either(DMatrix::hermite, ExactMatrix::hermite)?;
                Results::new(move |report| {
                    report.put("H", Value::Matrix(form.h().clone()));
                    report.put("W", Value::Choice(form.w().to_balls()));
                })
            }
            Operation::Hessenberg => {
                let form = self.matrix.hessenberg()?;
                Results::new(move |report| {
                    report.put("H", Value::Matrix(form.h().to_balls()));
                    report.put("T", Value::Choice(form.t().to_balls()));
                })
            }
            Operation::Charpoly { reversed } => {
                let charpoly = self.either(DMatrix::charpoly, ExactMatrix::charpoly)?;
                let tight = (0..=charpoly.degree()).map(|power| charpoly.is_tight(power));
                Results::of_charpoly(charpoly.coefficients().collect(), tight.collect(), reversed)
            }
            Operation::Slopes => Results::of_slopes(self.slopes()?),
            Operation::Eigen { values_only: true } => {
                let values = self.either(DMatrix::eigenvalues, ExactMatrix::eigenvalues)?;
                let size = self.matrix.nrows();
                Results::new(move |report| put_eigenvalues(report, size, &values))
            }
            Operation::Eigen { .. } => {
                let eigen = self.either(DMatrix::eigen, ExactMatrix::eigen)?;
                let ring = self.matrix.ring();
                Results::new(move |report| put_eigen(report, ring, &eigen))
            }
            Operation::Split { by } => {
                let parts = match by {
                    By::Irreducible => self.either(DMatrix::split, ExactMatrix::split)?,
                    By::Slope => {
                        self.either(DMatrix::split_by_slope, ExactMatrix::split_by_slope)?
                    }
                };
                Results::new(move |report| put_subspaces(report, &parts))
            }
            Operation::Roots | Operation::Factor { .. } => {
                Polynomial::of_line(&self.matrix.to_balls(), self.exact)?
                    .run(operation, self.choice.notes)?
            }
            Operation::Show => Results::one("M", Value::Choice(self.matrix.to_balls())),
        })
    }

    /// Computes on the exact numbers if there are any, and else on the matrix.
    pub fn either<O>(
        &self,
        on_balls: impl FnOnce(&DMatrix<T>) -> Result<O>,
        on_exact: impl FnOnce(&ExactMatrix) -> Result<Answer<O>>,
    ) -> Result<O> {
        match self.exact {
            Some(exact) => Ok(self.choice.notes.sound(on_exact(exact)?)),
            None => on_balls(self.matrix),
        }
    }

    pub fn slopes(&self) -> Result<NewtonPolygon> {
        self.either(DMatrix::slopes, ExactMatrix::slopes)
    }

    fn lu(&self, blocks: Option<&[usize]>, method: LuMethod, is_l_only: bool) -> Outcome<Results> {
        let factors = |lu| Results::new(move |report| put_lu(report, "", &lu));
        Ok(match (method, blocks) {
            (LuMethod::Stable, None) if is_l_only => Results::one(
                "L",
                Value::Matrix(self.either(DMatrix::l_factor, ExactMatrix::l_factor)?),
            ),
            _ if is_l_only => return usage("--l-only takes no --blocks and no --method"),
            (LuMethod::Stable, None) => factors(self.either(DMatrix::lu, ExactMatrix::lu)?),
            (LuMethod::Stable, Some(blocks)) => {
                factors(self.either(|m| m.block_lu(blocks), |m| m.block_lu(blocks))?)
            }
            (LuMethod::UnitLower, None) => return usage("--method unit-lower needs --blocks"),
            (LuMethod::UnitLower, Some(blocks)) => {
                let lu = self.matrix.unit_lower_lu(blocks)?;
                Results::new(move |report| {
                    report.put("L", Value::Matrix(lu.l().clone()));
                    report.put("U", Value::Matrix(lu.u().clone()));
                })
            }
            (_, Some(_)) => return usage("the baselines take no --blocks"),
            (LuMethod::Gauss, None) => factors(self.matrix.lu_gauss()?),
            (LuMethod::Lifted, None) => {
                let lifted = self.matrix.lu_lifted()?;
                Results::new(move |report| {
                    put_lu(report, "", lifted.lu());
                    report.remark(&format!(
                        "attempts: {}; the last had {} digits",
                        lifted.attempts(),
                        lifted.working_precision()
                    ));
                })
            }
        })
    }

    fn plu(&self, is_certified: bool) -> Result<Results> {
        let ring = self.matrix.ring();
        let plu = self.matrix.plu()?;
        let certified = is_certified.then(|| plu.certified()).transpose()?;
        Ok(Results::new(move |report| {
            report.put("P", Value::Choice(plu.p().to_matrix(ring)));
            if let Some(lu) = certified {
                return put_lu(report, "", &lu);
            }
            report.remark(
                "P*M = L*U to the least precision of M; these are the factors of one lift of M",
            );
            report.put("L", Value::Choice(plu.l().to_balls()));
            report.put("U", Value::Choice(plu.u().to_balls()));
        }))
    }

    fn lv(&self, method: Option<LvMethod>) -> Result<Results> {
        let lv = match method {
            None => self.matrix.lv()?,
            Some(LvMethod::Plain) => self.matrix.lv_plain()?,
            Some(LvMethod::Recursive) => self.matrix.lv_recursive()?,
        };
        Ok(Results::new(move |report| {
            report.remark("L = M*V and H = M*W to the least precision of M");
            report.put("L", Value::Choice(lv.l().to_balls()));
            report.put("V", Value::Choice(lv.v().to_balls()));
            report.put("H", Value::Choice(lv.h().to_balls()));
            report.put("W", Value::Choice(lv.w().to_balls()));
            report.put("degenerate", Value::Flag(lv.is_degenerate()));
        }))
    }

    fn smith(&self, has_transforms: bool) -> Result<Results> {
        let smith = self.matrix.smith()?;
        let diagonal = self.smith_diagonal(&smith)?;
        let transforms = has_transforms.then(|| [smith.left(), smith.right()]);
        Ok(Results::new(move |report| {
            report.remark(
                "the valuations are those of every lift; oo is a zero, or one that the digits do not decide",
            );
            let valuation = |l: usize| Value::Integer(diagonal[(l, l)].valuation());
            let len = diagonal.nrows().min(diagonal.ncols());
            report.put("valuations", Value::List((0..len).map(valuation).collect()));
            if let Some([left, right]) = transforms {
                report.put("S", Value::Choice(diagonal));
                report.put("left", Value::Choice(left.to_balls()));
                report.put("right", Value::Choice(right.to_balls()));
            }
        }))
    }

    /// The diagonal matrix of the Smith form, with all that exact input decides.
    pub fn smith_diagonal(&self, smith: &Smith<AnyRing, Dyn, Dyn>) -> Result<Balls> {
        let mut diagonal = smith.diagonal();
        let Some(exact) = self.exact else {
            return Ok(diagonal);
        };
        let ring = exact.ring();
        let answer = exact.smith_valuations()?;
        let is_complete =
            answer.shortfall().is_none() && exact.rank()?.exact() == Some(answer.len());
        let valuations = self.choice.notes.sound(answer);
        for l in 0..diagonal.nrows().min(diagonal.ncols()) {
            match valuations.get(l) {
                Some(&valuation) => diagonal[(l, l)] = Ball::exact_one(ring).shifted(valuation)?,
                None if is_complete => diagonal[(l, l)] = Ball::exact_zero(ring),
                None => {}
            }
        }
        Ok(diagonal)
    }
}

pub fn put_lu(report: &mut dyn Report, suffix: &str, lu: &Lu<AnyRing, Dyn>) {
    report.put(&format!("L{suffix}"), Value::Matrix(lu.l().to_matrix()));
    report.put(&format!("U{suffix}"), Value::Matrix(lu.u().to_matrix()));
}

pub fn put_kernel(report: &mut dyn Report, kernel: &Kernel<AnyRing, Dyn>, is_turned: bool) {
    let basis = if is_turned {
        kernel.basis().transpose()
    } else {
        kernel.basis()
    };
    report.put("kernel", Value::Matrix(basis.to_dynamic()));
    put_rank(report, kernel.rank());
}

fn put_rank(report: &mut dyn Report, rank: Rank) {
    report.remark(if rank.exact().is_some() {
        "every lift has this rank"
    } else {
        "the digits known do not decide the rank"
    });
    report.put("rank_at_least", Value::count(rank.at_least()));
    report.put("rank_at_most", Value::count(rank.at_most()));
}

pub fn turned<T: Scalar>(matrix: DMatrix<T>, is_turned: bool) -> DMatrix<T> {
    if is_turned {
        matrix.transpose()
    } else {
        matrix
    }
}
