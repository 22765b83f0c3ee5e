//! Chinese remainders.

use std::vec::Vec;

use super::{Poly, from_column};
use crate::error::{Result, at_most, same_size};
use crate::field::Ball;
use crate::limits::constants::MODULUS_DEGREE;
use crate::matrix::entry::Operations;
use crate::matrix::{DMatrix, Matrix};
use crate::ring::Ring;

/// Chinese remainders for monic polynomials that are pairwise coprime.
///
/// ```
/// use dvr::{Crt, Poly, ZpRing};
///
/// let poly = |coefficients: &[i64]| Poly::from_integers(ZpRing::<5, 10>::new(), coefficients);
/// // The line through (0, 1) and (5, 11).
/// let crt = Crt::new(ZpRing::new(), vec![poly(&[0, 1]), poly(&[-5, 1])])?;
/// assert!(crt.combine(&[poly(&[1]), poly(&[11])])?.overlaps(&poly(&[1, 2])));
/// # Ok::<(), dvr::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Crt<R: Ring> {
    ring: R,
    moduli: Vec<Poly<R>>,
    /// For each modulus, the map from a residue to the polynomial that is zero modulo the others.
    pub(crate) maps: Vec<DMatrix<Ball<R>>>,
}

impl<R: Ring> Crt<R> {
    /// Prepares for these moduli.
    ///
    /// # Errors
    /// [`Singular`](crate::Error::Singular) if they cannot be shown coprime. Also if one is
    /// constant or not monic, or their product's degree passes [`MODULUS_DEGREE`].
    pub fn new(ring: R, moduli: Vec<Poly<R>>) -> Result<Self> {
        let total = moduli
            .iter()
            .map(Poly::monic_degree)
            .sum::<Result<usize>>()?;
        at_most(
            "the total degree of the moduli",
            MODULUS_DEGREE,
            total as u64,
        )?;
        // Products of the later moduli, and a running one of the earlier: division would lose
        // digits.
        let mut later = std::vec![Poly::one_in(ring)];
        for (done, modulus) in moduli.iter().rev().enumerate() {
            later.push(later[done].checked_mul(modulus)?);
        }
        let mut earlier = Poly::one_in(ring);
        let mut maps = Vec::new();
        for (modulus, later) in moduli.iter().zip(later.iter().rev().skip(1)) {
            let others = earlier.checked_mul(later)?;
            let inverse = others.multiplication_matrix(modulus)?.inverse()?;
            let entry = |i: usize, j| {
                i.checked_sub(j)
                    .map_or(Ball::exact_zero(ring), |power| others.coefficient(power))
            };
            maps.push(Matrix::build(ring, total, inverse.nrows(), entry).checked_mul(&inverse)?);
            earlier = earlier.checked_mul(modulus)?;
        }
        Ok(Self { ring, moduli, maps })
    }

    /// The polynomial of least degree with these residues.
    ///
    /// # Errors
    /// If there is not one residue for each modulus, or the rings differ.
    pub fn combine(&self, residues: &[Poly<R>]) -> Result<Poly<R>> {
        same_size("the number of residues", self.moduli.len(), residues.len())?;
        let mut sum = Poly::zero_in(self.ring);
        for ((residue, modulus), map) in residues.iter().zip(&self.moduli).zip(&self.maps) {
            let column = super::columns_of(self.ring, map.ncols(), &[residue.rem(modulus)?]);
            sum = sum.checked_add(&from_column(&map.checked_mul(&column)?, 0))?;
        }
        Ok(sum)
    }
}
