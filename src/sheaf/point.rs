//! Closed points of the affine line.

use core::fmt;

use crate::error::Result;
use crate::poly::Poly;
use crate::ring::{AnyRing, Ring, roomy};
use crate::text::ParseError;

/// A closed point: a monic irreducible polynomial P, of any degree, separable or not.
///
/// Irreducibility is not checked, and no result depends on it: a reducible P stands for all its
/// factors at once, with the same exponents. What is checked is that P is monic, and, by
/// [`Sheaf::new`](super::Sheaf::new), that the points are pairwise coprime.
///
/// Close points cost digits twice over unless they are known exactly, so [`parse`](Self::parse) and
/// [`from_integers`](Self::from_integers) keep P to twice the ring's precision. They do so unless
/// the ring's own polynomial is known to N digits only, as that of a ramified extension of Z_p is.
#[derive(Clone, PartialEq, Eq)]
pub struct Point<R: Ring> {
    polynomial: Poly<R>,
    pub(super) wide: Poly<AnyRing>,
}

impl<R: Ring> Point<R> {
    /// The point with this polynomial, to the precision of its coefficients.
    ///
    /// # Errors
    /// If it is constant, or its leading coefficient is not an exact one.
    pub fn new(polynomial: &Poly<R>) -> Result<Self> {
        let wide = roomy(polynomial.ring().to_any());
        Self::from_wide(
            polynomial.ring(),
            polynomial.try_map(wide, |c| c.transfer(wide))?,
        )
    }

    /// The point with these exact coefficients, constant term first.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn from_integers(ring: R, coefficients: &[i64]) -> Result<Self> {
        Self::from_wide(
            ring,
            Poly::from_integers(roomy(ring.to_any()), coefficients),
        )
    }

    /// The point with an exact polynomial in X, such as `X^2 - 5` or `X^3 - t`.
    ///
    /// # Errors
    /// If the text is not a polynomial, or as for [`new`](Self::new).
    pub fn parse(ring: R, text: &str) -> Result<Self, ParseError> {
        let wide = Poly::parse(roomy(ring.to_any()), text)?;
        Self::from_wide(ring, wide).map_err(ParseError::at_start)
    }

    fn from_wide(ring: R, wide: Poly<AnyRing>) -> Result<Self> {
        wide.monic_degree()?;
        Ok(Self {
            polynomial: wide.try_map(ring, |c| c.transfer(ring))?,
            wide,
        })
    }

    /// P.
    pub fn polynomial(&self) -> &Poly<R> {
        &self.polynomial
    }

    /// The degree of P.
    pub fn degree(&self) -> usize {
        self.polynomial.coefficients().len() - 1
    }
}

impl<R: Ring> fmt::Debug for Point<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Point").field(&self.polynomial).finish()
    }
}
