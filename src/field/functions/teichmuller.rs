//! Teichmüller representatives.

use crate::error::Result;
use crate::field::Ball;
use crate::ring::methods::*;
use crate::ring::{Element, Ring};

impl<R: Ring> Element<R> {
    /// The root of T^q = T that is congruent to it modulo π, q being the size of the residue field.
    ///
    /// ```
    /// # use dvr::Zp;
    /// assert_eq!(Zp::<5, 3>::from(2).teichmuller(), Zp::from(57));
    /// ```
    pub fn teichmuller(&self) -> Self {
        let ring = self.ring;
        if !self.is_unit() {
            return ring.zero();
        }
        let degree = ring.residue_degree();
        if degree == 1 {
            let ops = ring.ops();
            let root = match ring.prime() {
                2 => ops.one(),
                _ if ops.is_series() => ops.truncate(&self.raw, 1),
                prime => ops.inverse_root(None, prime - 1, self.raw.clone()),
            };
            return Self::new(ring, root);
        }
        let q = ring.integer(ring.prime()).pow(degree as u64);
        // Newton's iteration: the derivative of T^q − T at the root is q − 1.
        let slope = Self::new(ring, ring.ops().invert(&(q - 1).raw));
        let mut root = self.clone();
        loop {
            let error = root.power_of_power(ring.prime(), degree) - &root;
            if error.is_zero() {
                return root;
            }
            root -= error * &slope;
        }
    }

    /// x^(base^count).
    pub(super) fn power_of_power(&self, base: u64, count: usize) -> Self {
        (0..count).fold(self.clone(), |power, _| power.pow(base))
    }
}

impl<R: Ring> Ball<R> {
    /// As [`Element::teichmuller`]. One digit determines it, so it has N digits or is exact.
    ///
    /// # Errors
    /// If it is not integral, or not known modulo π.
    pub fn teichmuller(&self) -> Result<Self> {
        self.check_residue()?;
        let ring = self.ring;
        let ops = ring.ops();
        let root = Element::new(ring, self.scaled(0)).teichmuller();
        // In characteristic p, the digits are a field.
        let is_exact =
            root.is_zero() || root == ring.one() || ops.is_series() && ops.has_exact_polynomials();
        if is_exact {
            Self::exact(ring, root.raw, 0)
        } else {
            Ok(root.into())
        }
    }
}
