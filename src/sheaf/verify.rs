//! Checking a basis against the paper's four conditions.

use super::layers::Layers;
use super::unimodular::{bird, determinant_factors, determinant_varies};
use super::{Basis, Sheaf, Stalk};
use crate::error::{Error, Result, same_ring, same_size};
use crate::field::{Ball, INFINITY};
use crate::matrix::DMatrix;
use crate::poly::Poly;
use crate::ring::Ring;

/// One of the four conditions of the paper's problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Condition {
    /// i) M is invertible over K\[X\].
    Invertible,
    /// ii) Each entry of D divides the next.
    Divisibility,
    /// iii) M·D generates the stalk at this position in the list.
    Stalk(usize),
    /// iv) M·D generates everything at all other points.
    Elsewhere,
}

/// The outcome of a check. A failure is a proof; a success holds as far as the digits go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// Everything that should vanish does.
    #[non_exhaustive]
    Holds {
        /// To how many digits, counted from the size of what does not vanish; `None` if exactly.
        digits: Option<i64>,
    },
    /// A known digit breaks this condition.
    Fails(Condition),
}

impl Verdict {
    /// Whether no known digit breaks a condition.
    pub fn holds(self) -> bool {
        matches!(self, Self::Holds { .. })
    }
}

/// The least number of digits to which something has been seen to vanish.
struct Evidence(i64);

impl Evidence {
    /// Whether all of `zeros` may be zero, next to numbers of valuation `scale`.
    fn vanish<'a, R: Ring>(
        &mut self,
        zeros: impl IntoIterator<Item = &'a Ball<R>>,
        scale: i64,
    ) -> bool {
        zeros.into_iter().all(|ball| {
            self.0 = ball
                .precision()
                .map_or(self.0, |precision| self.0.min(precision - scale));
            ball.contains_zero()
        })
    }

    /// Whether f may be a constant other than zero.
    fn is_unit<R: Ring>(&mut self, f: &Poly<R>) -> bool {
        let constant = f.coefficient(0);
        if constant.contains_zero() {
            self.0 = self.0.min(0);
        }
        !constant.is_exact_zero()
            && self.vanish(f.coefficients().iter().skip(1), constant.least_valuation())
    }

    fn verdict(self, failure: Option<Condition>) -> Result<Verdict> {
        match failure {
            Some(condition) => Ok(Verdict::Fails(condition)),
            None if self.0 < 1 => Err(Error::Precision {
                needed: 1,
                known: self.0.max(0),
            }),
            None => Ok(Verdict::Holds {
                digits: (self.0 < INFINITY).then_some(self.0),
            }),
        }
    }
}

fn may_be_invertible<R: Ring>(matrix: &DMatrix<Poly<R>>, evidence: &mut Evidence) -> Result<bool> {
    // Past this size, expanding a whole determinant takes too long.
    const EXPANDED: usize = 8;
    let mut quick = Evidence(evidence.0);
    if determinant_factors(matrix)?
        .iter()
        .all(|factor| quick.is_unit(factor))
    {
        *evidence = quick;
        return Ok(true);
    }
    // A term taken for zero could cancel the digit that failed, so the failure needs its own proof.
    if determinant_varies(matrix)? {
        Ok(false)
    } else if matrix.nrows() <= EXPANDED {
        Ok(evidence.is_unit(&bird(matrix)?))
    } else {
        evidence.0 = evidence.0.min(0);
        Ok(true)
    }
}

fn scale<'a, R: Ring>(balls: impl IntoIterator<Item = &'a Ball<R>>) -> i64 {
    balls
        .into_iter()
        .filter_map(Ball::valuation)
        .min()
        .unwrap_or(INFINITY)
}

/// How many times P divides f, on the digits known, and what is left.
pub(super) fn strip<R: Ring>(f: &Poly<R>, point: &Poly<R>) -> Result<(u32, Poly<R>)> {
    let mut count = 0;
    let mut rest = f.clone();
    while rest.degree() >= point.degree() {
        let (quotient, remainder) = rest.div_rem(point)?;
        if !remainder.contains_zero() {
            break;
        }
        count += 1;
        rest = quotient;
    }
    Ok((count, rest))
}

impl<R: Ring> Stalk<R> {
    /// Whether entry (i, j) of M_m⁻¹·M is divisible by P^(e_i − e_j).
    fn admits(&self, matrix: &DMatrix<Poly<R>>, evidence: &mut Evidence) -> Result<bool> {
        let depth = self.depth(0);
        let degree = self.point.degree();
        if depth == 0 {
            return Ok(true);
        }
        let operator = self.layers(depth)?;
        let quotient = operator.solve(
            &operator.residue().smith()?,
            &Layers::new(&self.point, matrix, depth, 1)?,
        )?;
        Ok((0..matrix.ncols()).all(|j| {
            let size = scale(quotient.residue().block().col(j).iter());
            quotient.layers.iter().enumerate().all(|(t, layer)| {
                let first = self
                    .exponents
                    .partition_point(|&e| e <= self.exponents[j] + t as u32);
                evidence.vanish(layer.block().col(j).iter().skip(first * degree), size)
            })
        }))
    }

    /// Whether two stalks at one point are the same module. A difference is reported as
    /// [`Condition::Stalk`] 0.
    ///
    /// # Errors
    /// If the points differ, a matrix is singular there, or too few digits are known to check any.
    pub fn compare(&self, other: &Self) -> Result<Verdict> {
        crate::error::require(
            self.point.polynomial().overlaps(other.point.polynomial()),
            "the stalks are at different points",
        )?;
        let mut evidence = Evidence(INFINITY);
        // One inclusion is an equality if both matrices are invertible.
        for stalk in [self, other] {
            stalk.layers(1)?.residue().inverse()?;
        }
        let same =
            self.exponents == other.exponents && self.admits(&other.matrix, &mut evidence)?;
        evidence.verdict((!same).then_some(Condition::Stalk(0)))
    }
}

impl<R: Ring> Sheaf<R> {
    /// Checks a basis, from any source, against conditions i) to iv).
    ///
    /// Condition i) takes d³ operations on polynomials if M is a constant matrix times a triangular
    /// one, as those of [`basis`](Self::basis) are, and d⁴ otherwise.
    ///
    /// # Errors
    /// [`Error::Precision`] if no condition fails but too few digits are known to check one. Also
    /// if the size or the ring is not the sheaf's.
    pub fn verify(&self, basis: &Basis<R>) -> Result<Verdict> {
        same_ring(self.ring, basis.m.ring)?;
        same_size("the size of the basis", self.rank, basis.d.len())?;
        let mut evidence = Evidence(INFINITY);
        let failure = self.first_failure(basis, &mut evidence)?;
        evidence.verdict(failure)
    }

    fn first_failure(
        &self,
        basis: &Basis<R>,
        evidence: &mut Evidence,
    ) -> Result<Option<Condition>> {
        if !may_be_invertible(&basis.m, evidence)? {
            return Ok(Some(Condition::Invertible));
        }
        for pair in basis.d.windows(2) {
            // A divisor of unknown degree is left to the checks below, which imply this one.
            if let Ok(remainder) = pair[1].rem(&pair[0])
                && !remainder.contains_zero()
            {
                return Ok(Some(Condition::Divisibility));
            }
        }
        for (j, entry) in basis.d.iter().enumerate() {
            let mut rest = entry.clone();
            for (index, stalk) in self.stalks.iter().enumerate() {
                let remainder;
                (rest, remainder) =
                    rest.div_rem(&stalk.point.polynomial().pow(stalk.exponents[j])?)?;
                if !evidence.vanish(remainder.coefficients(), scale(entry.coefficients())) {
                    return Ok(Some(Condition::Stalk(index)));
                }
            }
            if !evidence.is_unit(&rest) {
                let divides = |stalk: &Stalk<R>| {
                    strip(&rest, stalk.point.polynomial()).is_ok_and(|(count, _)| count > 0)
                };
                return Ok(Some(
                    self.stalks
                        .iter()
                        .position(divides)
                        .map_or(Condition::Elsewhere, Condition::Stalk),
                ));
            }
        }
        for (index, stalk) in self.stalks.iter().enumerate() {
            if !stalk.admits(&basis.m, evidence)? {
                return Ok(Some(Condition::Stalk(index)));
            }
        }
        Ok(None)
    }
}
