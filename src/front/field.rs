//! A field, which has a ring for each precision.

use std::string::String;

use super::extensions::{eisenstein, polynomial, unramified};
use super::failure::Outcome;
use crate::error::same_ring;
use crate::ring::{AnyRing, DynSeriesRing, DynZpRing};

/// The polynomials are texts, so that they can be read to any number of digits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    pub prime: u64,
    pub series: bool,
    /// A degree, or a polynomial.
    pub unramified: Option<String>,
    pub eisenstein: Option<String>,
}

impl Field {
    pub fn is_extension(&self) -> bool {
        self.unramified.is_some() || self.eisenstein.is_some()
    }

    /// Its Z_p or F_p\[\[t\]\].
    pub(super) fn base(&self, digits: u32) -> crate::Result<AnyRing> {
        match self.series {
            true => DynSeriesRing::new(self.prime, digits).map(AnyRing::new),
            false => DynZpRing::new(self.prime, digits).map(AnyRing::new),
        }
    }

    /// The ring below the Eisenstein step.
    fn unramified_ring(&self, base_digits: u32) -> Outcome<AnyRing> {
        let base = self.base(base_digits)?;
        match &self.unramified {
            Some(text) => Ok(AnyRing::new(unramified(base, text)?)),
            None => Ok(base),
        }
    }

    /// The ring over the base that has so many digits.
    pub(super) fn tower(&self, base_digits: u32) -> Outcome<AnyRing> {
        let ring = self.unramified_ring(base_digits)?;
        match &self.eisenstein {
            Some(text) => Ok(AnyRing::new(eisenstein(ring, text)?)),
            None => Ok(ring),
        }
    }

    /// The degree of the Eisenstein step.
    pub(super) fn index(&self) -> Outcome<u64> {
        let Some(text) = &self.eisenstein else {
            return Ok(1);
        };
        let len = polynomial(self.unramified_ring(2)?, "--eisenstein", text, "pi")?.len();
        Ok(len.max(2) as u64 - 1)
    }

    /// An error unless the two are one field, however their polynomials are written. Their rings are compared only as
    /// far as their digits reach, which would take X² − 5 for X² − 630.
    pub fn check_same(&self, other: &Self) -> Outcome {
        if self == other {
            return Ok(());
        }
        // Two fractions of so many characters differ within 7 bits for each.
        let texts = [self, other].map(|field| [&field.unramified, &field.eisenstein]);
        let len: usize = texts
            .iter()
            .flatten()
            .flat_map(|text| text.iter().map(String::len))
            .sum();
        let mut digits = (64 + 7 * len as u32) / self.prime.max(2).ilog2() + 2;
        loop {
            match (self.tower(digits), other.tower(digits)) {
                (Ok(a), Ok(b)) => return Ok(same_ring(a, b)?),
                (Err(failure), _) | (_, Err(failure)) if digits <= 2 => return Err(failure),
                // That is past the limit on an element.
                _ => digits = (digits / 2).max(2),
            }
        }
    }

    /// The least ring with so many digits of its own uniformiser.
    pub fn ring(&self, digits: u64) -> Outcome<AnyRing> {
        // An Eisenstein polynomial shows itself only from the second digit on.
        let least = if self.eisenstein.is_some() { 2 } else { 1 };
        let base_digits = digits.div_ceil(self.index()?).max(least);
        self.tower(u32::try_from(base_digits).unwrap_or(u32::MAX))
    }
}
