//! A ball as plain integers, which other programs can make a number of.

use std::vec;
use std::vec::Vec;

use num_bigint::BigUint;

use crate::error::{Result, require, same_size};
use crate::ring::integer::SignAndMagnitude;
use crate::ring::methods::*;
use crate::ring::transfer::from_words;
use crate::ring::{Context, Raw};
use crate::{AnyRing, Ball, Ring};

/// π^valuation·unit + O(π^precision).
#[derive(Debug)]
pub struct Written {
    /// Over Z_p, the coordinates on the a^i·π^j, with i running fastest, each below the modulus. Over series, the
    /// [digits](Ball::digits).
    pub unit: Vec<BigUint>,
    /// The precision if no digit is known, and 0 for the exact zero.
    pub valuation: i64,
    /// `None` if the unit is an exact, finite expansion.
    pub precision: Option<i64>,
}

impl Written {
    pub fn of(ball: &Ball<AnyRing>) -> Self {
        let ring = ball.ring();
        let unit = match ring.ops().is_series() {
            true => ball.digits().into_iter().map(BigUint::from).collect(),
            false => coordinates(ring, &ball.known_parts().unit),
        };
        Self {
            unit,
            valuation: ball.valuation().or(ball.precision()).unwrap_or(0),
            precision: ball.precision(),
        }
    }

    /// It keeps at most the ring's significant digits. An exact unit must fit them.
    pub fn to_ball(&self, ring: AnyRing) -> Result<Ball<AnyRing>> {
        let unit = if ring.ops().is_series() {
            let digits = self
                .unit
                .iter()
                .map(|digit| u64::try_from(digit).unwrap_or(u64::MAX));
            let room = ring.precision() as usize * ring.residue_degree();
            require(
                self.precision.is_some() || digits.len() <= room,
                "an exact series has more digits than its ring",
            )?;
            ring.with_digits(&digits.collect::<Vec<_>>())?.raw
        } else {
            of_coordinates(ring, &self.unit)?
        };
        // These are past every limit, but safe to add.
        let clamped = |exponent: i64| exponent.clamp(i32::MIN.into(), i32::MAX.into());
        match self.precision {
            Some(precision) => {
                Ball::inexact(ring, unit, clamped(self.valuation), clamped(precision))
            }
            None => Ball::exact(ring, unit, clamped(self.valuation)),
        }
    }
}

/// The words of an element of an extension are those of its coordinates, one after another.
fn coordinates(ring: AnyRing, raw: &Raw<AnyRing>) -> Vec<BigUint> {
    let base = ring.bottom().ops();
    let natural = |raw: &Raw<AnyRing>| {
        let read = |limbs: &[u64]| BigUint::from_magnitude(false, limbs);
        base.with_natural(raw, base.precision(), read)
            .flatten()
            .unwrap_or_default()
    };
    if ring == ring.bottom() {
        return vec![natural(raw)];
    }
    let mut words = vec![0; ring.ops().word_count()];
    ring.ops().write_words(raw, &mut words);
    let each = words.chunks(base.word_count());
    each.map(|words| natural(&base.read_words(words))).collect()
}

fn of_coordinates(ring: AnyRing, coordinates: &[BigUint]) -> Result<Raw<AnyRing>> {
    let base = ring.bottom();
    let len = base.ops().word_count();
    same_size(
        "the number of coordinates",
        ring.ops().word_count() / len,
        coordinates.len(),
    )?;
    Ok(from_words(ring.ops(), |words| {
        for (words, coordinate) in words.chunks_mut(len).zip(coordinates) {
            base.ops()
                .write_words(&coordinate.unsigned().in_ring(base), words);
        }
    }))
}
