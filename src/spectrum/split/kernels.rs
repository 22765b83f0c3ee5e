//! The subspaces of an exact matrix, from the factors of its polynomial.

use std::vec::Vec;

use super::blocks::{Blocks, Powers};
use super::{Found, Subspace};
use crate::error::Result;
use crate::matrix::AnyBalls;
use crate::poly::Integral;
use crate::ring::{AnyRing, Element};
use crate::spectrum::PolyFactor;

/// The kernels of coprime factors of the polynomial of one lift, which is known to have them. It is `None` if
/// the digits do not show those kernels.
pub fn kernels_of(
    matrix: &AnyBalls,
    factors: Vec<PolyFactor<AnyRing>>,
) -> Result<Option<Vec<Subspace<AnyRing>>>> {
    let (ring, d) = (matrix.ring, matrix.nrows());
    let frame = matrix.frame()?;
    let shift = i64::from(frame.shift);
    let lift = matrix.map_into(ring, |entry| Element::new(ring, entry.scaled(shift)));
    let powers = Powers::new(lift, d);
    let mut parts = Vec::new();
    for factor in factors {
        let k = factor.degree();
        if k == d {
            parts.push(Subspace::new(factor, Found::whole(matrix)));
            continue;
        }
        let known = (1..)
            .zip(factor.poly.coefficients().iter().rev().skip(1))
            .map(|(place, c)| c.bound() - place * shift);
        let digits = known.fold(frame.digits.into(), i64::min);
        let blocks = Blocks::new(&powers, &Integral::of_balls(ring, &factor.poly, shift), k)?;
        if digits <= blocks.gap {
            return Ok(None);
        }
        parts.push(Subspace::new(
            factor,
            blocks.to_balls(ring, shift, |_| digits - blocks.gap)?,
        ));
    }
    Ok(Some(parts))
}
