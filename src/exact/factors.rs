//! The factors of an exact polynomial, and the invariant subspaces of an exact matrix.

use std::vec::Vec;

use super::roots::Separated;
use super::source::{Digits, Rung, Try};
use super::squarefree::Part;
use super::zeros::Bound;
use super::{Answer, ExactMatrix, ExactPoly};
use crate::error::Result;
use crate::field::Ball;
use crate::poly::Poly;
use crate::ring::AnyRing;
use crate::spectrum::{By, PolyFactor, Subspace};

impl Digits {
    /// Nothing shows that a number here is zero. So one with no digit counts once it is twice N digits below
    /// the constant term of its factor, and below 1.
    fn suffice_beside<'a>(
        self,
        factor: &PolyFactor<AnyRing>,
        balls: impl IntoIterator<Item = &'a Ball<AnyRing>>,
    ) -> bool {
        let depth = factor.poly.coefficient(0).valuation().unwrap_or(0).max(0)
            + 2 * i64::from(self.significant);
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
        self.search_parts(|rung, parts| {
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
                digits.suffice_beside(factor, factor.poly.coefficients())
            };
            Ok(Separated {
                // Equal roots have one slope, so only irreducible factors need the squarefree parts.
                is_decided: is_final || by == By::Slope,
                attempt: Try {
                    is_complete: is_final && value.iter().all(is_full),
                    value,
                },
            })
        })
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
        let parts_at = |rung: Rung| -> Result<Vec<_>> {
            let found = source.at(rung)?.split_by(by)?;
            found
                .iter()
                .map(|part| part.try_map(home, |ball| ball.transfer(home)))
                .collect()
        };
        if source.is_vague() {
            let is_done =
                |found: &Vec<Subspace<AnyRing>>| found.iter().all(|part| part.factor.is_final(by));
            return source.until_unchanged(is_done, parts_at);
        }
        let factors = self.polynomial()?.distinct_factors(by)?;
        let is_simple =
            |part: &&Part<PolyFactor<AnyRing>>| part.multiplicity == 1 && part.poly.is_irreducible;
        let irreducible = factors.iter().filter(is_simple).count();
        let is_singular = factors.iter().any(|part| part.poly.is_power_of_variable());
        // The exact matrix is a lift, so no try has more parts than it has.
        let mut answer = source.search(|rung| {
            let mut value = parts_at(Rung {
                is_first: false,
                ..rung
            })?;
            let mut vague = value.iter_mut().filter(|part| part.factor.slope.is_none());
            let is_separated = vague.next().is_some() == is_singular && vague.next().is_none();
            let is_separated = is_separated && value.len() >= factors.len();
            if is_separated && factors.shortfall.is_none() {
                for part in value.iter_mut().filter(|part| part.factor.slope.is_none()) {
                    part.factor.poly = Poly::from(Ball::exact_one(home)).raised(part.pivots.len());
                }
            }
            let is_full = |part: &Subspace<AnyRing>| {
                let balls = part
                    .basis
                    .iter()
                    .chain(&part.matrix)
                    .chain(part.factor.poly.coefficients());
                source.digits.suffice_beside(&part.factor, balls)
            };
            let shown = value
                .iter()
                .filter(|part| part.factor.is_irreducible)
                .count();
            Ok(Try {
                is_complete: is_separated && shown >= irreducible && value.iter().all(is_full),
                value,
            })
        })?;
        answer.shortfall = answer.shortfall.or(factors.shortfall);
        Ok(answer)
    }
}
