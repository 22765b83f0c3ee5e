//! The rings K\[X\]/P^k.

use std::vec::Vec;

use super::{Poly, columns_of, from_column};
use crate::error::{Result, at_most, require, same_size};
use crate::field::Ball;
use crate::limits::constants::MODULUS_DEGREE;
use crate::matrix::entry::Operations;
use crate::matrix::{DMatrix, Matrix};
use crate::ring::Ring;

/// The ring K\[X\]/P^k, for a monic P. Its elements are [`Poly`]s, which it keeps reduced.
///
/// If P is separable with root a, the ring is also K_P\[\[X − a\]\] modulo (X − a)^k, where
/// K_P = K\[X\]/P: [`expand`](Self::expand) and [`contract`](Self::contract) go each way.
///
/// ```
/// use dvr::{LocalRing, Poly, ZpRing};
///
/// let ring = ZpRing::<5, 10>::new();
/// let local = LocalRing::new(Poly::from_integers(ring, &[2, 0, 1]), 2)?;
/// // With a² = −2, X³ = −2a − 6·(X − a) + …
/// let cube = Poly::from_integers(ring, &[0, 0, 0, 1]);
/// let series = local.expand(&cube)?;
/// assert!(series[0].overlaps(&Poly::from_integers(ring, &[0, -2])));
/// assert!(series[1].overlaps(&Poly::from_integers(ring, &[-6])));
/// assert!(local.contract(&series)?.overlaps(&cube));
/// # Ok::<(), dvr::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LocalRing<R: Ring> {
    point: Poly<R>,
    modulus: Poly<R>,
    degree: usize,
    order: usize,
}

impl<R: Ring> LocalRing<R> {
    /// K\[X\] modulo `point` to the power `order`.
    ///
    /// # Errors
    /// If the polynomial is constant or not monic, the order is 0, or the degree passes [`MODULUS_DEGREE`].
    pub fn new(point: Poly<R>, order: u32) -> Result<Self> {
        require(order > 0, "the order of a local ring must be at least 1")?;
        let degree = point.monic_degree()?;
        at_most(
            "the degree of a local ring",
            MODULUS_DEGREE,
            degree as u64 * u64::from(order),
        )?;
        Ok(Self {
            degree,
            modulus: point.pow(order)?,
            point,
            order: order as usize,
        })
    }

    /// P^k.
    pub fn modulus(&self) -> &Poly<R> {
        &self.modulus
    }

    /// The remainder modulo P^k, or an error if the rings differ.
    pub fn reduce(&self, f: &Poly<R>) -> Result<Poly<R>> {
        f.rem(&self.modulus)
    }

    /// The reduced product, or an error if the rings differ.
    pub fn mul(&self, f: &Poly<R>, g: &Poly<R>) -> Result<Poly<R>> {
        self.reduce(&f.checked_mul(g)?)
    }

    /// The inverse.
    ///
    /// # Errors
    /// [`Singular`](crate::Error::Singular) if f cannot be shown coprime to P.
    pub fn inverse(&self, f: &Poly<R>) -> Result<Poly<R>> {
        let one = columns_of(f.ring, self.order * self.degree, &[Poly::one_in(f.ring)]);
        Ok(from_column(
            &f.multiplication_matrix(&self.modulus)?.solve(&one)?,
            0,
        ))
    }

    /// The k polynomials f_i of degree less than P's with f = Σ f_i·P^i. Every P has this
    /// expansion.
    ///
    /// # Errors
    /// If the rings differ.
    pub fn digits(&self, f: &Poly<R>) -> Result<Vec<Poly<R>>> {
        let mut rest = f.clone();
        let digit = |_| {
            let digit;
            (rest, digit) = rest.div_rem(&self.point)?;
            Ok(digit)
        };
        (0..self.order).map(digit).collect()
    }

    /// The k coefficients of f in powers of X − a, each a polynomial in a of degree less than P's.
    /// They are the Hasse derivatives, so any characteristic will do.
    ///
    /// # Errors
    /// If P is inseparable, or the rings differ.
    pub fn expand(&self, f: &Poly<R>) -> Result<Vec<Poly<R>>> {
        self.require_separable()?;
        let mut series = std::vec![Poly::zero_in(f.ring); self.order];
        for c in f.coefficients.iter().rev() {
            self.times_variable(&mut series)?;
            series[0] = series[0].checked_add(&c.clone().into())?;
        }
        Ok(series)
    }

    /// The inverse of [`expand`](Self::expand).
    ///
    /// # Errors
    /// If P is inseparable or too close to it for the precision, or there are not k coefficients.
    pub fn contract(&self, series: &[Poly<R>]) -> Result<Poly<R>> {
        same_size(
            "the number of coefficients of the series",
            self.order,
            series.len(),
        )?;
        let reduced = series
            .iter()
            .map(|c| c.rem(&self.point))
            .collect::<Result<Vec<_>>>()?;
        Ok(from_column(
            &self.expansion_matrix()?.solve(&self.stacked(&[reduced]))?,
            0,
        ))
    }

    /// The matrix of `expand`, from the basis X^m to the basis a^c·(X − a)^i.
    pub(crate) fn expansion_matrix(&self) -> Result<DMatrix<Ball<R>>> {
        let mut powers = std::vec![self.expand(&Poly::one_in(self.point.ring))?];
        for m in 1..self.order * self.degree {
            powers.push(powers[m - 1].clone());
            self.times_variable(&mut powers[m])?;
        }
        Ok(self.stacked(&powers))
    }

    /// One column for each list of k polynomials of degree less than P's.
    pub(crate) fn stacked(&self, lists: &[Vec<Poly<R>>]) -> DMatrix<Ball<R>> {
        let entry =
            |row: usize, j: usize| lists[j][row / self.degree].coefficient(row % self.degree);
        Matrix::build(
            self.point.ring,
            self.order * self.degree,
            lists.len(),
            entry,
        )
    }

    /// Multiplies a series by X = a + (X − a).
    fn times_variable(&self, series: &mut [Poly<R>]) -> Result<()> {
        for i in (0..series.len()).rev() {
            series[i] = series[i].raised(1).rem(&self.point)?;
            if i > 0 {
                series[i] = series[i].checked_add(&series[i - 1])?;
            }
        }
        Ok(())
    }

    fn require_separable(&self) -> Result<()> {
        let ring = self.point.ring;
        let mut terms = self.point.coefficients.iter().zip(0u64..);
        let has_derivative = terms
            .any(|(c, power)| !c.is_exact_zero() && !Ball::integer(ring, power).is_exact_zero());
        require(
            has_derivative || self.order == 1,
            "an inseparable polynomial has no expansion in powers of X - a",
        )
    }
}
