//! The ways to make an exact matrix.

use core::fmt;
use std::sync::Arc;
use std::vec::Vec;

use num_bigint::{BigInt, Sign};
use num_rational::Ratio;

use super::source::{Digits, Knowledge, Source};
use super::zeros::has_rational_digits;
use crate::error::{Error, Result, same_size};
use crate::field::Ball;
use crate::field::height::{Height, Scale};
use crate::matrix::size::check_matrix;
use crate::matrix::{AnyBalls, DMatrix, Dim, Matrix};
use crate::ring::integer::Magnitude;
use crate::ring::{AnyRing, Integer, Ring};
use crate::text::{Document, ParseError};

/// A matrix of exact numbers, with the ring that its results are over. See [the module](crate::exact).
///
/// Its methods are those of [`Matrix`], and have the same errors. A matrix that is shown to be singular
/// gives one of the kind [`NoAnswer`](crate::ErrorKind::NoAnswer).
#[derive(Clone)]
pub struct ExactMatrix {
    pub(super) source: Source,
}

/// A text that reads over one ring does so with more digits too, but for a limit.
pub(super) fn unreadable(_: ParseError) -> Error {
    Error::Undecided {
        reason: "the text cannot be read with more digits",
    }
}

fn to_big(value: &impl Integer) -> BigInt {
    let sign = if value.is_below_zero() {
        Sign::Minus
    } else {
        Sign::Plus
    };
    let magnitude = match value.unsigned() {
        Magnitude::Short(short) => short.into(),
        Magnitude::Long(long) => long.clone(),
    };
    BigInt::from_biguint(sign, magnitude)
}

/// An entry, as it was given.
pub(crate) enum Given {
    Fraction(Ratio<BigInt>),
    Ball(Ball<AnyRing>),
}

impl Given {
    fn in_ring(&self, ring: AnyRing) -> Result<Ball<AnyRing>> {
        match self {
            Self::Fraction(fraction) => Ball::from_ratio(ring, fraction),
            Self::Ball(ball) => ball.transfer(ring),
        }
    }

    /// A ball must be exact.
    fn height(&self, scale: &Scale) -> Height {
        match self {
            Self::Fraction(x) => {
                let top = scale.natural(x.numer().magnitude());
                scale.product(&top, &scale.reciprocal(x.denom().magnitude().clone()))
            }
            Self::Ball(ball) => {
                let len = ball.digits().len() / ball.ring().residue_degree();
                let [unit, power] =
                    [len as i64, ball.valuation().unwrap_or(0)].map(Height::of_degree);
                scale.product(&unit, &power)
            }
        }
    }
}

impl ExactMatrix {
    /// From integers of any type, row by row.
    ///
    /// # Errors
    /// If there are not rows·cols of them, or the matrix is past the [limits](crate::limits).
    pub fn from_integers(
        ring: impl Ring,
        rows: usize,
        cols: usize,
        entries: &[impl Integer],
    ) -> Result<Self> {
        let fractions = entries
            .iter()
            .map(|entry| Ratio::new_raw(to_big(entry), 1.into()));
        Self::of_fractions(ring.to_any(), rows, cols, fractions.collect())
    }

    /// From fractions, such as `BigRational`s, row by row.
    ///
    /// # Errors
    /// As for [`from_integers`](Self::from_integers), and if a denominator is zero in the field.
    pub fn from_ratios(
        ring: impl Ring,
        rows: usize,
        cols: usize,
        entries: &[Ratio<impl Integer>],
    ) -> Result<Self> {
        let fractions = entries
            .iter()
            .map(|x| Ratio::new_raw(to_big(x.numer()), to_big(x.denom())));
        Self::of_fractions(ring.to_any(), rows, cols, fractions.collect())
    }

    fn of_fractions(
        ring: AnyRing,
        rows: usize,
        cols: usize,
        fractions: Vec<Ratio<BigInt>>,
    ) -> Result<Self> {
        check_matrix(ring, rows, cols)?;
        same_size("the number of entries", rows * cols, fractions.len())?;
        let balls = Matrix::try_build(ring, rows, cols, |i, j| {
            Ball::from_ratio(ring, &fractions[i * cols + j])
        })?;
        let given = fractions.into_iter().map(Given::Fraction).collect();
        Ok(Self::of_given(Digits::of(ring), &balls, given))
    }

    /// From balls, such as exact polynomials in t. One that is not exact keeps its precision, and the
    /// results then have the digits that it determines.
    ///
    /// # Errors
    /// If an entry is of another ring.
    pub fn from_balls<R: Ring, Rows: Dim, Cols: Dim>(
        matrix: &Matrix<Ball<R>, Rows, Cols>,
    ) -> Result<Self> {
        matrix.frame()?;
        let ring = matrix.ring.to_any();
        let balls = matrix.on_heap(ring);
        let given = balls.iter().cloned().map(Given::Ball).collect();
        Ok(Self::of_given(Digits::of(ring), &balls, given))
    }

    /// From its entries, row by row, and their balls in the ring of the results.
    pub(crate) fn of_given(digits: Digits, balls: &AnyBalls, given: Vec<Given>) -> Self {
        let (ring, (rows, cols)) = (balls.ring, balls.shape());
        let is_ball = |entry: &Given| matches!(entry, Given::Ball(_));
        let is_vague = given
            .iter()
            .any(|entry| matches!(entry, Given::Ball(ball) if !ball.is_exact()));
        let knowledge = if is_vague {
            Knowledge::Vague
        } else if given.iter().any(is_ball) && !has_rational_digits(ring) {
            Knowledge::Unbounded
        } else {
            let scale = Scale::of(ring);
            let heights: Vec<_> = given.iter().map(|entry| entry.height(&scale)).collect();
            Knowledge::of_rows(ring, &heights, cols)
        };
        let mut places = balls.iter().zip(&given);
        let is_final = is_vague && places.all(|(ball, entry)| ball.is_exact() || is_ball(entry));
        let entries = move |ring| {
            Matrix::try_build(ring, rows, cols, |i, j| given[i * cols + j].in_ring(ring))
        };
        let source = Source {
            is_final,
            ..Source::new(digits, balls, knowledge, entries)
        };
        Self { source }
    }

    /// Reads a matrix, in any form that a [`Document`] may take. An entry with an O-term keeps it.
    ///
    /// # Errors
    /// As for [`Matrix::parse`].
    pub fn parse(ring: impl Ring, text: &str) -> Result<Self, ParseError> {
        Self::from_document(ring, Document::new(text.as_bytes())?)
    }

    /// As [`parse`](Self::parse), for a text that has been read.
    ///
    /// # Errors
    /// As for [`Document::to_matrix`].
    pub fn from_document(ring: impl Ring, document: Document) -> Result<Self, ParseError> {
        Self::with_digits(Digits::of(ring), document)
    }

    pub(crate) fn with_digits(digits: Digits, document: Document) -> Result<Self, ParseError> {
        let ring = digits.ring;
        let shape: AnyBalls = document.to_matrix(ring)?;
        let (rows, cols) = shape.shape();
        let places = (0..rows).flat_map(|i| (0..cols).map(move |j| (i, j)));
        let heights = document.heights(ring)?;
        let vague: Vec<_> = places
            .filter(|&(i, j)| heights.is_none() && document.is_vague(ring, i, j))
            .collect();
        let knowledge = match heights {
            Some(heights) => Knowledge::of_rows(ring, &heights, cols),
            None if vague.is_empty() => Knowledge::Unbounded,
            None => Knowledge::Vague,
        };
        let inexact = shape.iter().filter(|entry| !entry.is_exact()).count();
        let is_final = inexact == vague.len() && inexact > 0;
        let entries = move |ring| {
            let mut entries: AnyBalls = document.to_matrix(ring).map_err(unreadable)?;
            for &place in &vague {
                entries[place] = entries[place].with_precision(digits.stated);
            }
            Ok(entries)
        };
        let source = Source {
            is_final,
            ..Source::new(digits, &shape, knowledge, entries)
        };
        Ok(Self { source })
    }

    /// The ring of its results.
    pub fn ring(&self) -> AnyRing {
        self.source.digits.ring
    }

    /// The number of rows.
    pub fn nrows(&self) -> usize {
        self.source.rows
    }

    /// The number of columns.
    pub fn ncols(&self) -> usize {
        self.source.cols
    }

    /// The transpose.
    pub fn transpose(&self) -> Self {
        let inner = self.source.entries.clone();
        let source = Source {
            rows: self.ncols(),
            cols: self.nrows(),
            entries: Arc::new(move |ring| Ok(inner(ring)?.transpose())),
            ..self.source.clone()
        };
        Self { source }
    }

    /// The entries as balls, for the operations that only [`Matrix`] has.
    ///
    /// # Errors
    /// If an exponent passes its limit.
    pub fn to_balls(&self) -> Result<DMatrix<Ball<AnyRing>>> {
        (self.source.entries)(self.ring())
    }
}

/// As its [`to_balls`](ExactMatrix::to_balls).
impl fmt::Debug for ExactMatrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ExactMatrix")
            .field(&self.to_balls())
            .finish()
    }
}
