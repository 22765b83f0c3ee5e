//! The Frobenius automorphism of an unramified extension.

use crate::dim::Dim;
use crate::error::{Result, require};
use crate::field::Ball;
use crate::ring::extension::coordinates::Coordinates as _;
use crate::ring::methods::*;
use crate::ring::{Context, Element, Extension, Ring};

impl<B: Ring, D: Dim> Extension<B, D> {
    /// The root of the defining polynomial that is congruent to the generator's q-th power.
    fn conjugate_of_generator(self) -> Element<Self> {
        let ops = self.ops();
        let degree = self.base().residue_degree();
        let mut root = self.generator().power_of_power(self.prime(), degree);
        // Newton's iteration. The roots differ modulo π, so the derivative is a unit.
        loop {
            let mut value = self.one();
            let mut derivative = self.zero();
            for coefficient in ops.lower.iter().rev() {
                derivative = derivative * &root + &value;
                value = value * &root + Element::new(self, ops.constant(coefficient.clone()));
            }
            if value.is_zero() {
                return root;
            }
            root -= value / derivative;
        }
    }
}

impl<B: Ring, D: Dim> Element<Extension<B, D>> {
    /// Its image under the automorphism that fixes the base and is x ↦ x^q modulo π, q being the
    /// size of the base's residue field. For a matrix, use [`try_map`](crate::Matrix::try_map).
    ///
    /// ```
    /// # use dvr::{Extension, Ring, ZpRing};
    /// let ring = Extension::unramified(ZpRing::<5, 10>::new(), 2)?;
    /// let root = (ring.generator() + 1).teichmuller();
    /// assert_eq!(root.frobenius()?, root.pow(5));
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the extension is ramified.
    pub fn frobenius(&self) -> Result<Self> {
        let ring = self.ring;
        let ops = ring.ops();
        require(
            ops.is_unramified(),
            "only an unramified extension has a Frobenius",
        )?;
        let coordinates = self.raw.coordinates();
        let mut negated = ops.zero();
        let mut previous = None;
        for (coordinate, cell) in coordinates[1..].iter().zip(&ops.conjugates) {
            let root = || ops.conjugates[0].get_or_init(|| ring.conjugate_of_generator().raw);
            let power = match previous.as_deref() {
                Some(previous) => cell.get_or_init(|| ops.mul(previous, &root())),
                None => root(),
            };
            (ring.base().ops()).sub_scaled(
                negated.coordinates_mut(),
                coordinate,
                power.coordinates(),
            );
            previous = Some(power);
        }
        let mut sum = ops.constant(coordinates[0].clone());
        ops.sub_assign(&mut sum, &negated);
        Ok(Self::new(ring, sum))
    }
}

impl<B: Ring, D: Dim> Ball<Extension<B, D>> {
    /// As [`Element::frobenius`], with the same precision. An exact ball outside the base gets N
    /// significant digits.
    ///
    /// # Errors
    /// If the extension is ramified.
    pub fn frobenius(&self) -> Result<Self> {
        let ring = self.ring;
        let image = Element::new(ring, self.mantissa.clone()).frobenius()?;
        let others = &self.mantissa.coordinates()[1..];
        if others.iter().all(|x| ring.base().ops().is_zero(x)) {
            return Ok(self.clone());
        }
        Self::inexact(ring, image.raw, self.shift.into(), self.bound())
    }
}
