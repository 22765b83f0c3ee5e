//! Linear systems.

use super::Balls;
use super::failure::{Notes, Outcome, usage};
use super::matrix::{Call, put_kernel, turned};
use super::results::{Results, Value};
use crate::exact::ExactMatrix;
use crate::{AnyRing, Scalar};

/// A matrix of balls, and the same with its numbers kept exact.
#[derive(Clone, Debug)]
pub struct Operand {
    pub balls: Balls,
    pub exact: Option<ExactMatrix>,
}

impl Operand {
    pub fn transpose(&self) -> Self {
        Self {
            balls: self.balls.transpose(),
            exact: self.exact.as_ref().map(ExactMatrix::transpose),
        }
    }
}

/// What counts as solving a system.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    /// The one solution, for a square matrix.
    Unique,
    /// One solution with the kernel, for any shape and rank.
    General,
    /// The same modulo π^N.
    Modular,
}

impl Sense {
    pub fn new(is_general: bool, is_modular: bool) -> Self {
        match (is_modular, is_general) {
            (true, _) => Self::Modular,
            (false, true) => Self::General,
            (false, false) => Self::Unique,
        }
    }
}

/// All of M·X = B, or of X·M = B, but M.
#[derive(Debug)]
pub struct System {
    pub rhs: Operand,
    pub is_left: bool,
    pub sense: Sense,
}

impl System {
    /// Turns a right-hand side that is one line, if only then does it fit a matrix of this shape.
    pub fn orient(&mut self, (rows, cols): (usize, usize), label: &str, notes: Notes) {
        let (shape, turn) = match self.is_left {
            true => ((cols, 1), "column is taken as a row"),
            false => ((1, rows), "row is taken as a column"),
        };
        if self.rhs.balls.shape() == shape && self.rhs.balls.as_slice().len() > 1 {
            notes.add(format_args!("{label}: the one {turn}"));
            self.rhs = self.rhs.transpose();
        }
    }
}

impl<T: Scalar<Ring = AnyRing> + 'static> Call<'_, T> {
    pub fn solve(&self, system: &System) -> Outcome<Results> {
        if !system.is_left {
            return self.solve_right(&system.rhs, system.sense, false);
        }
        // X·M = B is the transpose of a system on the right.
        let exact = self.exact.map(ExactMatrix::transpose);
        let call = Call {
            choice: self.choice,
            matrix: &self.matrix.transpose(),
            exact: exact.as_ref(),
        };
        call.solve_right(&system.rhs.transpose(), system.sense, true)
    }

    /// Solves M·X = `rhs`. If `is_turned`, the results are transposed.
    fn solve_right(&self, rhs: &Operand, sense: Sense, is_turned: bool) -> Outcome<Results> {
        let notes = self.choice.notes;
        let exact = self.exact.zip(rhs.exact.as_ref());
        match sense {
            Sense::Modular => self.modular_solve(&rhs.balls, is_turned),
            Sense::General => {
                let solutions = match exact {
                    Some((matrix, rhs)) => notes.sound(matrix.solutions(rhs)?),
                    None => self.matrix.solutions(&rhs.balls)?,
                };
                Ok(Results::new(move |report| {
                    report.put(
                        "X",
                        Value::Matrix(turned(solutions.particular().clone(), is_turned)),
                    );
                    put_kernel(report, solutions.kernel(), is_turned);
                    if !solutions.is_certain() {
                        report.remark("X solves the lifts of the least rank that have a solution; the digits do not show that all are such");
                    }
                    report.put("certain", Value::Flag(solutions.is_certain()));
                }))
            }
            Sense::Unique if !self.matrix.is_square() => {
                usage("mismatched sizes: the matrix is not square; --general takes any shape")
            }
            Sense::Unique => {
                let x = match exact {
                    Some((matrix, rhs)) => notes.sound(matrix.solve(rhs)?),
                    None => self.matrix.solve(&rhs.balls)?,
                };
                Ok(Results::one("X", Value::Matrix(turned(x, is_turned))))
            }
        }
    }
}
