//! The factors of an exact polynomial, and the invariant subspaces of an exact matrix.

use std::vec::Vec;

use super::roots::Separated;
use super::source::{Digits, Try};
use super::squarefree::Part;
use super::zeros::Bound;
use super::{Answer, ExactMatrix, ExactPoly};
use crate::error::{Error, Result};
use crate::field::Ball;
#[cfg(doc)]
use crate::poly::Poly;
use crate::ring::methods::*;
use crate::ring::{AnyRing, Context, Ring};
use crate::spectrum::{By, PolyFactor, Subspace, kernels_of};

const NO_SUBSPACE: Error = Error::Undecided {
    reason: "within the limits, the working digits do not give every subspace",
};

const REPEATED: Error = Error::Undecided {
    reason: "over series, a repeated factor is not taken apart",
};

impl Digits {
    /// Nothing shows that a number here is zero. So one with no digit counts once it is 2N digits below both 1
    /// and π^scale, the size of its neighbours.
    fn suffice_beside<'a>(
        self,
        scale: i64,
        balls: impl IntoIterator<Item = &'a Ball<AnyRing>>,
    ) -> bool {
        let depth = scale.max(0) + 2 * i64::from(self.significant);
        let is_negligible =
            |ball: &Ball<AnyRing>| ball.contains_zero() && ball.has_precision_at_least(depth);
        balls
            .into_iter()
            .all(|ball| ball.has_significant(self.significant) || is_negligible(ball))
    }
}

impl PolyFactor<AnyRing> {
    fn is_power_of_variable(&self) -> bool {
        self.poly.coefficients()[..self.degree()]
            .iter()
            .all(Ball::is_exact_zero)
    }

    fn is_final(&self, by: By) -> bool {
        match by {
            By::Irreducible => self.is_irreducible,
            By::Slope => self.slope.is_some() || self.is_power_of_variable(),
        }
    }
}

impl ExactPoly {
    /// See [`Poly::factor`]. Each is irreducible, and comes as often as it divides.
    ///
    /// # Errors
    /// As there.
    pub fn factor(&self) -> Result<Answer<Vec<PolyFactor<AnyRing>>>> {
        self.factor_by(By::Irreducible)
    }

    /// See [`Poly::factor_by_slope`].
    ///
    /// # Errors
    /// As there.
    pub fn factor_by_slope(&self) -> Result<Answer<Vec<PolyFactor<AnyRing>>>> {
        self.factor_by(By::Slope)
    }

    fn factor_by(&self, by: By) -> Result<Answer<Vec<PolyFactor<AnyRing>>>> {
        if self.source.is_vague() {
            let home = self.ring();
            let is_done =
                |found: &Vec<PolyFactor<AnyRing>>| found.iter().all(|factor| factor.is_final(by));
            return self.source.until_unchanged(is_done, |rung| {
                let found = self.at(rung)?.factor_by(by)?;
                found
                    .iter()
                    .map(|factor| factor.try_map(home, |c| c.transfer(home)))
                    .collect()
            });
        }
        self.distinct_factors(by)?.try_map(|parts| {
            let repeated = parts
                .into_iter()
                .flat_map(|part| core::iter::repeat_n(part.poly, part.multiplicity));
            Ok(repeated.collect())
        })
    }

    fn distinct_factors(&self, by: By) -> Result<Answer<Vec<Part<PolyFactor<AnyRing>>>>> {
        let digits = self.source.digits;
        // Different factors have parted by twice the discriminant's size. Over Q, the squarefree parts end it sooner.
        let Bound { size, degree } = self.bound_on_roots();
        let parted = Bound::of_fraction(8.0 * degree as f64 * (size + 1.0));
        let mut answer = self.search_parts(|rung, parts| {
            let is_parted = rung.ring.ops().is_series()
                && parted.is_passed(rung.ring, rung.ring.precision().into(), 0);
            let mut value: Vec<Part<PolyFactor<AnyRing>>> = Vec::new();
            for Part { poly, multiplicity } in parts {
                let found = poly.at(rung)?.factor_by(by)?;
                for run in
                    found.chunk_by(|a, b| a.is_power_of_variable() && b.is_power_of_variable())
                {
                    let bound = match (run[0].degree(), found.len()) {
                        (_, 1) => poly.source.quotients(),
                        (1, _) => poly.bound_on_roots(),
                        _ => Bound::of_fraction(f64::INFINITY),
                    };
                    value.push(Part {
                        poly: run[0].try_map(digits.ring, |c| bound.narrow(c, digits.ring))?,
                        multiplicity: multiplicity * run.len(),
                    });
                }
            }
            value.sort_by_cached_key(|part| part.poly.sort_key());
            let is_final = value.iter().all(|part| part.poly.is_final(by));
            let is_full = |Part { poly: factor, .. }: &Part<PolyFactor<AnyRing>>| {
                digits.suffice_beside(
                    factor.poly.coefficient(0).valuation().unwrap_or(0),
                    factor.poly.coefficients(),
                )
            };
            Ok(Separated {
                // Equal roots have one slope, so only irreducible factors need the squarefree parts.
                is_decided: is_final || by == By::Slope,
                attempt: Try {
                    is_complete: (is_final || is_parted) && value.iter().all(is_full),
                    value,
                },
            })
        })?;
        if answer.iter().any(|part| !part.poly.is_final(by)) {
            answer.shortfall.get_or_insert(REPEATED);
        }
        Ok(answer)
    }
}

impl ExactMatrix {
    /// See [`Matrix::split`](crate::Matrix::split). Each part's polynomial is a power of an irreducible one.
    pub fn split(&self) -> Result<Answer<Vec<Subspace<AnyRing>>>> {
        self.split_by(By::Irreducible)
    }

    /// See [`Matrix::split_by_slope`](crate::Matrix::split_by_slope).
    pub fn split_by_slope(&self) -> Result<Answer<Vec<Subspace<AnyRing>>>> {
        self.split_by(By::Slope)
    }

    fn split_by(&self, by: By) -> Result<Answer<Vec<Subspace<AnyRing>>>> {
        let source = &self.source;
        let home = self.ring();
        let narrow = |parts: &[Subspace<AnyRing>]| -> Result<Vec<_>> {
            parts
                .iter()
                .map(|part| part.try_map(home, |ball| ball.transfer(home)))
                .collect()
        };
        if source.is_vague() {
            let is_done =
                |found: &Vec<Subspace<AnyRing>>| found.iter().all(|part| part.factor.is_final(by));
            return source.until_unchanged(is_done, |rung| narrow(&source.at(rung)?.split_by(by)?));
        }
        let mut poly = self.polynomial()?;
        let mut shortfall = None;
        let mut answer = source.search(|rung| {
            // The factors are exact input to the kernels, so they take the digits of each try.
            poly.source.digits = Digits {
                ring: rung.ring,
                significant: rung.ring.precision(),
                ..source.digits
            };
            let factors = poly.distinct_factors(by)?;
            let may_be_singular =
                |part: &&Part<PolyFactor<AnyRing>>| part.poly.poly.coefficient(0).contains_zero();
            if factors.iter().filter(may_be_singular).count() > 1 {
                return Err(NO_SUBSPACE);
            }
            let power = |part: &Part<PolyFactor<AnyRing>>| {
                Ok(PolyFactor {
                    poly: part.poly.poly.pow(part.multiplicity as u32)?,
                    slope: part.poly.slope,
                    is_irreducible: part.poly.is_irreducible && part.multiplicity == 1,
                })
            };
            let powers = factors.iter().map(power).collect::<Result<_>>()?;
            let parts = kernels_of(&source.lowered(rung.ring)?, powers)?.ok_or(NO_SUBSPACE)?;
            let value = narrow(&parts)?;
            let is_full = |part: &Subspace<AnyRing>| {
                let depth = part
                    .factor
                    .slope
                    .map_or(0, |slope| slope.ceil().to_integer());
                source
                    .digits
                    .suffice_beside(depth, part.basis.iter().chain(&part.matrix))
            };
            shortfall = factors
                .shortfall
                .filter(|_| factors.value.iter().any(|part| !part.poly.is_final(by)));
            Ok(Try {
                is_complete: value.iter().all(is_full),
                value,
            })
        })?;
        answer.shortfall = answer.shortfall.or(shortfall);
        Ok(answer)
    }
}
