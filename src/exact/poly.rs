//! Exact polynomials: their Newton polygons and roots.

use core::fmt;

use num_rational::Ratio;

use super::matrix::unreadable;
use super::source::{Digits, Knowledge, Rung, Source, Try};
use super::zeros::Bound;
use super::{Answer, ExactMatrix};
use crate::error::Result;
use crate::field::Ball;
use crate::field::height::Scale;
use crate::matrix::{AnyBalls, DMatrix, Matrix};
use crate::poly::Poly;
use crate::ring::{AnyRing, Integer, Ring};
use crate::spectrum::isolation::isolate;
use crate::spectrum::{NewtonPolygon, Roots};
use crate::text::{Document, ParseError};

/// The products for each pair of coefficients that a search for roots is taken to cost.
const PRODUCTS_PER_PAIR: u64 = 64;

/// A polynomial of exact numbers, with the ring that its results are over. See [the module](crate::exact).
#[derive(Clone)]
pub struct ExactPoly {
    /// One row, constant term first.
    source: Source,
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

    /// For the command, whose rings have more digits than it asks for.
    #[doc(hidden)]
    pub fn with_digits(digits: Digits, document: Document) -> Result<Self, ParseError> {
        let ring = digits.ring;
        let len = document.to_poly(ring)?.coefficients().len();
        if !document.is_polynomial() {
            let matrix = ExactMatrix::with_digits(digits, document)?;
            return Ok(Self::new(
                if matrix.nrows() == 1 {
                    matrix
                } else {
                    matrix.transpose()
                }
                .source,
            ));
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
    fn at(&self, Rung { ring, .. }: Rung) -> Result<Poly<AnyRing>> {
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

    /// See [`Poly::roots`]. Each cluster is [one multiple root](crate::spectrum::Cluster::is_multiple_root).
    /// If N digits would not tell the roots apart, they are over a ring with as many as do.
    ///
    /// ```
    /// # use dvr::{ZpRing, exact::ExactPoly};
    /// let roots = ExactPoly::parse(ZpRing::<5, 10>::new(), "x^2 - 6*x + 9")?.roots()?;
    /// let double = &roots.clusters()[0];
    /// assert_eq!((double.disc().to_string(), double.count()), ("3".into(), 2));
    /// assert!(double.is_multiple_root());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As there.
    pub fn roots(&self) -> Result<Answer<Roots<AnyRing>>> {
        let source = &self.source;
        let degree = source.cols.saturating_sub(1);
        let bound = Bound {
            size: source.minors(),
            degree,
        };
        // Mahler's bound: two different roots agree to fewer digits.
        let separation = degree as f64 * (bound.size + Scale::of(self.ring()).of_count(degree + 1));
        source.search(|rung| {
            let poly = self.at(rung)?;
            let mut roots = if source.is_vague() {
                poly.roots()?
            } else {
                isolate(&poly)?
            };
            for cluster in &mut roots.clusters {
                let is_narrow =
                    Bound::of_fraction(separation).is_passed(rung.ring, cluster.disc.bound(), 0);
                cluster.is_multiple_root |= is_narrow;
            }
            let is_decided = roots.distant() == 0
                && roots
                    .clusters
                    .iter()
                    .all(|cluster| cluster.is_multiple_root);
            // A cluster that is not one root may hold some that differ from its digits only later.
            let bound = if is_decided {
                bound
            } else {
                Bound::of_fraction(f64::INFINITY)
            };
            let home = self.ring_to_tell_apart(&roots, rung.ring)?;
            let value = roots.try_map(|ball| bound.narrow(ball, home))?;
            Ok(Try {
                is_complete: is_decided && source.digits.suffice(value.balls()),
                value,
            })
        })
    }

    fn ring_to_tell_apart(&self, roots: &Roots<AnyRing>, working: AnyRing) -> Result<AnyRing> {
        let home = self.ring();
        let balls: std::vec::Vec<_> = roots.balls().collect();
        let mut digits = i64::from(home.precision());
        for (index, a) in balls.iter().enumerate() {
            for b in balls[..index]
                .iter()
                .filter(|b| b.valuation() == a.valuation())
            {
                let gap = a.checked_sub(b)?.valuation().zip(a.valuation());
                digits = gap.map_or(digits, |(gap, valuation)| digits.max(gap - valuation + 1));
            }
        }
        match digits > home.precision().into() {
            true => working.with_precision(digits as u32),
            false => Ok(home),
        }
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
