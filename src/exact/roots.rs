//! The roots of an exact polynomial, with their multiplicities.

use std::vec::Vec;

use super::source::{Rung, Try};
use super::squarefree::Part;
use super::zeros::Bound;
use super::{Answer, ExactPoly};
use crate::error::Result;
use crate::field::Ball;
use crate::field::height::Scale;
#[cfg(doc)]
use crate::poly::Poly;
use crate::ring::{AnyRing, Ring};
use crate::spectrum::Roots;
use crate::spectrum::isolation::isolate;

impl ExactPoly {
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
        self.search_parts(|rung, parts| self.roots_of_parts(rung, parts))
    }

    /// Searches on the polynomial as its one part, and on its squarefree parts once a try is not enough.
    pub(super) fn search_parts<T>(
        &self,
        mut attempt: impl FnMut(Rung, &[Part<Self>]) -> Result<Separated<T>>,
    ) -> Result<Answer<T>> {
        let mut parts = std::vec![Part {
            poly: self.clone(),
            multiplicity: 1,
        }];
        let mut is_whole = true;
        self.source.search(|rung| {
            let found = attempt(rung, &parts)?;
            if !found.is_decided
                && !rung.is_first
                && core::mem::take(&mut is_whole)
                && let Some(squarefree) = self.squarefree_parts()
            {
                parts = squarefree;
            }
            Ok(found.attempt)
        })
    }

    fn roots_of_parts(
        &self,
        rung: Rung,
        parts: &[Part<Self>],
    ) -> Result<Separated<Roots<AnyRing>>> {
        let found = parts.iter().map(|part| part.poly.wide_roots(rung));
        let found = found.collect::<Result<Vec<_>>>()?;
        let balls: Vec<_> = found.iter().flat_map(Roots::balls).collect();
        let is_apart = |(index, ball): (usize, &&Ball<AnyRing>)| {
            !balls[..index].iter().any(|other| other.overlaps(ball))
        };
        let is_decided = |roots: &Roots<AnyRing>| {
            roots.distant() == 0
                && roots
                    .clusters()
                    .iter()
                    .all(|cluster| cluster.is_multiple_root())
        };
        let is_decided = found.iter().all(is_decided) && balls.iter().enumerate().all(is_apart);
        let home = self.ring_to_tell_apart(&balls, rung.ring)?;
        let mut value = Roots::none();
        let mut is_complete = is_decided;
        for (Part { poly, multiplicity }, roots) in parts.iter().zip(&found) {
            // A cluster that is not one root may hold some that differ from its digits only later.
            let bound = match is_decided {
                true => poly.bound_on_roots(),
                false => Bound::of_fraction(f64::INFINITY),
            };
            is_complete &= !self.source.may_show_exact(bound, rung, roots.balls());
            value.join(
                roots.try_map(|ball| bound.narrow(ball, home))?,
                *multiplicity,
            );
        }
        is_complete &= self.source.digits.suffice(value.balls());
        let value = value.sorted();
        Ok(Separated {
            attempt: Try { value, is_complete },
            is_decided,
        })
    }

    pub(super) fn bound_on_roots(&self) -> Bound {
        Bound {
            size: self.source.minors(),
            degree: self.source.cols.saturating_sub(1),
        }
    }

    /// The roots with all the digits of a try.
    fn wide_roots(&self, rung: Rung) -> Result<Roots<AnyRing>> {
        let poly = self.at(rung)?;
        let mut roots = match self.source.is_vague() {
            true => poly.roots()?,
            false => isolate(&poly)?,
        };
        // Mahler's bound: two different roots agree to fewer digits.
        let Bound { size, degree } = self.bound_on_roots();
        let separation = degree as f64 * (size + Scale::of(self.ring()).of_count(degree + 1));
        for cluster in &mut roots.clusters {
            cluster.is_multiple_root |=
                Bound::of_fraction(separation).is_passed(rung.ring, cluster.disc.bound(), 0);
        }
        Ok(roots)
    }

    fn ring_to_tell_apart(&self, balls: &[&Ball<AnyRing>], working: AnyRing) -> Result<AnyRing> {
        let home = self.ring();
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

/// A try, and whether it told all the different roots apart.
pub(super) struct Separated<T> {
    pub attempt: Try<T>,
    pub is_decided: bool,
}
