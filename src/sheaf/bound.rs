//! The paper's bound on the digits that a basis loses.

use std::vec::Vec;

use super::{Basis, Sheaf};
use crate::error::Result;
use crate::poly::{Crt, LocalRing, Poly, pole};
use crate::ring::Ring;
use crate::ring::roomy;
use crate::stats::Laws;

/// The terms of the bound 2v + e(v + w) + v₁ + v₂.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LossBound {
    /// The valuation that the minors of a random ω·M_m stay within, at least half the time.
    pub v: i64,
    /// The largest exponent.
    pub e: i64,
    /// The poles of the stalks' matrices, for each power of X − a.
    pub w: i64,
    /// The poles of the map from series in X − a to polynomials, on the powers of a: it measures
    /// ramification.
    pub v1: i64,
    /// The poles of the Chinese remainder idempotents: it measures how close the points are.
    pub v2: i64,
}

impl LossBound {
    /// 2v + e(v + w) + v₁ + v₂.
    pub fn total(&self) -> i64 {
        2 * self.v + self.e * (self.v + self.w) + self.v1 + self.v2
    }
}

impl<R: Ring> Sheaf<R> {
    /// The paper's v, for a risk of 1/2.
    pub(super) fn minor_bound(&self) -> u32 {
        let blocks = self
            .stalks
            .iter()
            .map(|stalk| stalk.block_ends().count() + 1)
            .sum();
        Laws::of(self.ring).pole_bound(blocks, true, 0.5)
    }

    /// The least precision of the stalks' matrices, and at most the ring's.
    pub(super) fn input_precision(&self) -> i64 {
        let precisions = self
            .stalks
            .iter()
            .flat_map(|stalk| &stalk.matrix)
            .filter_map(Poly::precision);
        precisions.fold(self.ring.precision().into(), i64::min)
    }

    /// The least precision of the stalks, minus that of the basis.
    pub fn loss(&self, basis: &Basis<R>) -> i64 {
        basis
            .precision()
            .map_or(0, |precision| self.input_precision() - precision)
    }

    /// The paper's bound on the [loss](Self::loss), or `None` outside its setting: integral
    /// separable points, each with a matrix that is unimodular there.
    ///
    /// # Errors
    /// If the points are too close, or too ramified, for the precision.
    pub fn loss_bound(&self) -> Result<Option<LossBound>> {
        let mut bound = LossBound {
            v: self.minor_bound().into(),
            e: 0,
            w: 0,
            v1: 0,
            v2: 0,
        };
        let mut moduli = Vec::new();
        for stalk in &self.stalks {
            let point = &stalk.point;
            let order = stalk.largest_exponent() + 1;
            let wide = LocalRing::new(point.wide.clone(), order)?;
            let is_unimodular = stalk
                .layers(1)?
                .residue()
                .smith()?
                .valuations()
                .all(|valuation| valuation == Some(0));
            let (Ok(expansion), true, 0) = (
                wide.expansion_matrix(),
                is_unimodular,
                pole(point.wide.coefficients()),
            ) else {
                return Ok(None);
            };
            bound.e = bound.e.max(stalk.largest_exponent().into());
            bound.v1 = bound.v1.max(pole(&expansion.inverse()?));
            let local = LocalRing::new(point.polynomial().clone(), order)?;
            for f in stalk.matrix.iter().filter(|f| pole(f.coefficients()) > 0) {
                for (i, c) in (1..).zip(&local.expand(f)?[1..]) {
                    bound.w = bound.w.max((pole(c.coefficients()) + i - 1) / i);
                }
            }
            moduli.push(wide.modulus().clone());
        }
        let crt = Crt::new(roomy(self.ring.to_any()), moduli)?;
        bound.v2 = pole(crt.maps.iter().flat_map(|map| map.block().col(0).iter()));
        Ok(Some(bound))
    }
}
