//! What the arguments ask of a matrix.

use std::path::Path;

use dvr::__private::front::{Operation, Sense};

use crate::args::{self, Input};

pub enum Task<'a> {
    Operation(Operation),
    /// `slopes`, with a picture.
    Polygons(&'a Path),
    Solve {
        rhs: &'a Path,
        is_left: bool,
        sense: Sense,
    },
}

impl<'a> Task<'a> {
    /// With the arguments that give the matrix.
    pub fn of(arguments: &'a args::Operation) -> (Self, &'a Input) {
        use args::Operation::*;
        let (operation, input) = match *arguments {
            Solve(ref solve) => {
                let sense = Sense::new(solve.general, solve.modular);
                return (
                    Self::Solve {
                        rhs: &solve.rhs,
                        is_left: solve.left,
                        sense,
                    },
                    &solve.input,
                );
            }
            Slopes {
                ref input,
                svg: Some(ref path),
            } => return (Self::Polygons(path), input),
            Slopes {
                ref input,
                svg: None,
            } => (Operation::Slopes, input),
            Lu(args::Lu {
                ref input,
                ref blocks,
                method,
                l_only,
            }) => {
                let blocks = blocks.clone();
                (
                    Operation::Lu {
                        blocks,
                        method,
                        l_only,
                    },
                    input,
                )
            }
            Plu {
                ref input,
                certified,
            } => (Operation::Plu { certified }, input),
            Lv { ref input, method } => (Operation::Lv { method }, input),
            Hermite { ref input, modular } => (Operation::Hermite { modular }, input),
            Smith {
                ref input,
                transforms,
            } => (Operation::Smith { transforms }, input),
            Det(ref input) => (Operation::Det, input),
            Inverse(ref input) => (Operation::Inverse, input),
            Rank(ref input) => (Operation::Rank, input),
            Kernel {
                ref input,
                left,
                modular,
            } => (Operation::Kernel { left, modular }, input),
            Hessenberg(ref input) => (Operation::Hessenberg, input),
            Charpoly {
                ref input,
                reversed,
            } => (Operation::Charpoly { reversed }, input),
            Adjugate(ref input) => (Operation::Adjugate, input),
            Eigen { ref input, values } => (
                Operation::Eigen {
                    values_only: values,
                },
                input,
            ),
            Roots(ref input) => (Operation::Roots, input),
            Factor { ref input, by } => (Operation::Factor { by }, input),
            Split { ref input, by } => (Operation::Split { by }, input),
            Show(ref input) => (Operation::Show, input),
        };
        (Self::Operation(operation), input)
    }

    /// What it asks of a polynomial, if it takes one.
    pub fn on_polynomial(&self) -> Option<&Operation> {
        match self {
            Self::Operation(operation) if operation.takes_polynomial() => Some(operation),
            Self::Polygons(_) => Some(&Operation::Slopes),
            _ => None,
        }
    }

    pub fn svg(&self) -> Option<&'a Path> {
        match self {
            Self::Polygons(path) => Some(path),
            _ => None,
        }
    }
}
