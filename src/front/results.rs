//! The named results of an operation.

use core::fmt;
use std::boxed::Box;
use std::vec::Vec;

use num_rational::Ratio;

use super::Balls;
use crate::spectrum::Segment;
use crate::{AnyRing, Ball, DMatrix, Poly};

#[derive(Debug)]
pub enum Value {
    Number(Ball<AnyRing>),
    Numbers(Vec<Ball<AnyRing>>),
    Matrix(Balls),
    /// A matrix whose digits are a choice, so that it has no loss to speak of.
    Choice(Balls),
    /// Eigenvectors, of which there may be none.
    Vectors(Balls),
    /// All the coefficients, constant term first, exact zeros at the end included. There is at least one.
    Coefficients(Vec<Ball<AnyRing>>),
    Polynomials(Vec<Poly<AnyRing>>),
    PolynomialMatrix(DMatrix<Poly<AnyRing>>),
    Flag(bool),
    /// `None` is infinite, or not known.
    Integer(Option<i64>),
    Fraction(Option<Ratio<i64>>),
    Slopes(Vec<Segment>),
    /// Of flags or integers.
    List(Vec<Value>),
    Records(Vec<Vec<Item>>),
}

impl Value {
    pub fn count(count: usize) -> Self {
        Self::Integer(Some(count as i64))
    }

    pub fn counts(counts: impl IntoIterator<Item = usize>) -> Self {
        Self::List(counts.into_iter().map(Self::count).collect())
    }

    pub fn flags(flags: impl IntoIterator<Item = bool>) -> Self {
        Self::List(flags.into_iter().map(Self::Flag).collect())
    }
}

/// One field of a record.
#[derive(Debug)]
pub struct Item {
    pub name: &'static str,
    pub value: Value,
}

/// Takes results, one after another.
pub trait Report {
    fn put(&mut self, name: &str, value: Value);

    /// A line of commentary, for a reader who has no manual at hand.
    fn remark(&mut self, remark: &str);
}

type Write = Box<dyn FnOnce(&mut dyn Report)>;

/// Results that are computed, but not yet copied into values: a timing leaves the copies out.
pub struct Results(Write);

impl Results {
    pub fn new(write: impl FnOnce(&mut dyn Report) + 'static) -> Self {
        Self(Box::new(write))
    }

    pub fn one(name: &'static str, value: Value) -> Self {
        Self::new(move |report| report.put(name, value))
    }

    pub fn write(self, report: &mut dyn Report) {
        self.0(report);
    }
}

impl fmt::Debug for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Results").finish_non_exhaustive()
    }
}
