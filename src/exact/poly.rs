//! Exact polynomials: the ways to make one, and its Newton polygon.

use core::fmt;
use std::vec::Vec;

use num_rational::Ratio;

use super::matrix::unreadable;
use super::source::{Digits, Knowledge, Rung, Source, Try};
use super::squarefree::{Part, squarefree_parts};
use super::zeros::Bound;
use super::{Answer, ExactMatrix};
use crate::error::Result;
use crate::field::Ball;
use crate::matrix::{AnyBalls, DMatrix, Matrix};
use crate::poly::Poly;
use crate::ring::methods::*;
use crate::ring::{AnyRing, Context, DynZpRing, Integer, Ring};
use crate::spectrum::NewtonPolygon;
use crate::text::{Document, ParseError};

/// The products for each pair of coefficients that a search for roots is taken to cost.
const PRODUCTS_PER_PAIR: u64 = 64;

/// A polynomial of exact numbers, with the ring that its results are over. See [the module](crate::exact).
#[derive(Clone)]
pub struct ExactPoly {
    /// One row, constant term first.
    pub(super) source: Source,
}

pub(super) fn row_of(poly: &Poly<AnyRing>, len: usize) -> AnyBalls {
    Matrix::build(poly.ring(), 1, len, |_, power| poly.coefficient(power))
}

impl ExactPoly {
    pub(super) fn new(source: Source) -> Self {
        let products = PRODUCTS_PER_PAIR * (source.cols as u64).pow(2);
        Self {
            source: Source {
                products: source.products.max(products),
                ..source
            },
        }
    }

    /// From integers of any type, constant term first.
    ///
    /// # Errors
    /// If they are past the [limits](crate::limits).
    pub fn from_integers(ring: impl Ring, coefficients: &[impl Integer]) -> Result<Self> {
        Ok(Self::new(
            ExactMatrix::from_integers(ring, 1, coefficients.len(), coefficients)?.source,
        ))
    }

    /// From fractions, constant term first.
    ///
    /// # Errors
    /// As for [`ExactMatrix::from_ratios`].
    pub fn from_ratios(ring: impl Ring, coefficients: &[Ratio<impl Integer>]) -> Result<Self> {
        Ok(Self::new(
            ExactMatrix::from_ratios(ring, 1, coefficients.len(), coefficients)?.source,
        ))
    }

    /// From balls; see [`ExactMatrix::from_balls`].
    ///
    /// # Errors
    /// As there.
    pub fn from_poly<R: Ring>(poly: &Poly<R>) -> Result<Self> {
        let row = DMatrix::from_rows(poly.ring(), &[poly.coefficients()])?;
        Ok(Self::new(ExactMatrix::from_balls(&row)?.source))
    }

    /// Reads a polynomial in any one variable, or a row of coefficients.
    ///
    /// # Errors
    /// As for [`Document::polynomial`] and [`Document::to_poly`].
    pub fn parse(ring: impl Ring, text: &str) -> Result<Self, ParseError> {
        Self::with_digits(Digits::of(ring), Document::polynomial(text.as_bytes())?)
    }

    /// From one row or one column of coefficients, constant term first.
    pub(crate) fn of_line(line: ExactMatrix) -> Self {
        let row = if line.nrows() == 1 {
            line
        } else {
            line.transpose()
        };
        Self::new(row.source)
    }

    pub(crate) fn with_digits(digits: Digits, document: Document) -> Result<Self, ParseError> {
        let ring = digits.ring;
        let len = document.to_poly(ring)?.coefficients().len();
        if !document.is_polynomial() {
            return ExactMatrix::with_digits(digits, document).map(Self::of_line);
        }
        let knowledge = match document.heights(ring)? {
            Some(heights) => Knowledge::of_rows(ring, &heights, 1),
            None if document.is_vague(ring, 0, 0) => Knowledge::Vague,
            None => Knowledge::Unbounded,
        };
        let entries = move |ring| Ok(row_of(&document.to_poly(ring).map_err(unreadable)?, len));
        let shape = entries(ring).map_err(ParseError::at_start)?;
        Ok(Self::new(Source::new(digits, &shape, knowledge, entries)))
    }

    /// The ring of its results.
    pub fn ring(&self) -> AnyRing {
        self.source.digits.ring
    }

    /// The coefficients for a try, with those that are shown to be zero as exact zeros.
    pub(super) fn at(&self, Rung { ring, .. }: Rung) -> Result<Poly<AnyRing>> {
        let bound = Bound::of_fraction(self.source.minors());
        let zero_or = |c: &Ball<AnyRing>| match c.contains_zero() {
            true => bound.narrow(c, ring),
            false => Ok(c.clone()),
        };
        let row = (self.source.entries)(ring)?.try_map(ring, zero_or)?;
        Ok(Poly::collect(ring, row.iter().cloned()))
    }

    /// The polynomial, with N significant digits in each coefficient.
    ///
    /// # Errors
    /// If an exponent passes its limit.
    pub fn to_poly(&self) -> Result<Answer<Poly<AnyRing>>> {
        let source = &self.source;
        let row = source.search_entries(Bound::of_fraction(source.minors()), |rung| {
            (source.entries)(rung.ring)
        });
        row?.try_map(|row| Ok(Poly::collect(row.ring, row.iter().cloned())))
    }

    /// See [`Poly::newton_polygon`]. Only the roots that are 0 are not among its slopes.
    ///
    /// # Errors
    /// As there.
    pub fn newton_polygon(&self) -> Result<Answer<NewtonPolygon>> {
        self.source.search(|rung| {
            let value = self.at(rung)?.newton_polygon()?;
            let is_complete = value.is_certain();
            Ok(Try { value, is_complete })
        })
    }

    /// The squarefree parts, if the coefficients are fractions of integers and the limits allow.
    pub(super) fn squarefree_parts(&self) -> Option<Vec<Part<Self>>> {
        let Digits { ring, .. } = self.source.digits;
        let size = self.source.minors();
        if ring.ops().is_series() || size.is_infinite() {
            return None;
        }
        // With so many digits, only one fraction of that size fits each coefficient.
        let base = DynZpRing::new(ring.prime(), (2.0 * size + 4.0) as u32).ok()?;
        let source = Source {
            digits: Digits::of(base),
            ..self.source.clone()
        };
        let wide = Self { source }.to_poly().and_then(Answer::complete).ok()?;
        let fractions = wide
            .coefficients()
            .iter()
            .map(Ball::rational_reconstruction);
        let parts = squarefree_parts(&fractions.collect::<Result<Vec<_>>>().ok()?)?;
        let exact = |Part { poly, multiplicity }: Part<Vec<_>>| {
            let mut poly = Self::from_integers(ring, &poly).ok()?;
            poly.source.digits = self.source.digits;
            Some(Part { poly, multiplicity })
        };
        parts.into_iter().map(exact).collect()
    }
}

/// As its coefficients' balls.
impl fmt::Debug for ExactPoly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ExactPoly")
            .field(&(self.source.entries)(self.ring()))
            .finish()
    }
}
