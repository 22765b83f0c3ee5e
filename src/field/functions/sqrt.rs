//! Square roots.

use rand::rngs::Xoshiro256PlusPlus;
use rand_core::SeedableRng;

use super::residue_root::inverse_residue_root;
use crate::error::{Error, Result};
use crate::field::Ball;
use crate::ring::methods::*;
use crate::ring::{Element, Ring};

const NOT_A_SQUARE: Error = Error::Domain {
    reason: "the number is not a square in the field",
};

const MAYBE_A_SQUARE: Error = Error::Undecided {
    reason: "too few digits are known to show that the number is a square",
};

impl<R: Ring> Ball<R> {
    /// The square root that has the lesser digit where the two first differ. It has as many
    /// significant digits as the ball, less the valuation of 2.
    ///
    /// ```
    /// # use dvr::Qp;
    /// assert_eq!(Qp::<5, 3>::from(-1).sqrt()?.to_string(), "2 + 5 + 2*5^2 + O(5^3)");
    /// let x = Qp::<2, 10>::from(17).with_precision(6);
    /// assert_eq!(x.sqrt()?.to_string(), "1 + 2^3 + O(2^5)");
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Domain`](Error::Domain) if none of its values is a square, and
    /// [`Undecided`](Error::Undecided) if only some are, as for `O(π^n)`. In characteristic 2 no
    /// number of digits shows a square, and all but exact powers of π are refused.
    #[doc(alias = "square_root")]
    pub fn sqrt(&self) -> Result<Self> {
        if self.is_exact_zero() {
            return Ok(self.clone());
        }
        let valuation = self.valuation().ok_or(MAYBE_A_SQUARE)?;
        if valuation % 2 != 0 {
            return Err(NOT_A_SQUARE);
        }
        let unit = self.normalized().shifted(-valuation)?;
        let root = if unit.is_exact() && unit == Self::exact_one(self.ring) {
            unit
        } else if self.ring.prime() == 2 {
            unit.dyadic_root()?.lesser_of_both_signs()
        } else {
            unit.odd_root()?
        };
        let root = root.shifted(valuation / 2)?;
        if !self.is_exact() {
            return Ok(root);
        }
        root.exact_if(|candidate| Ok(candidate.checked_mul(candidate)? == *self))
    }

    /// The square root of a unit, for an odd p. The two roots differ in their first digit.
    fn odd_root(&self) -> Result<Self> {
        let ops = self.ring.ops();
        let unit = &self.mantissa;
        let guess = inverse_residue_root(ops, unit).ok_or(NOT_A_SQUARE)?;
        let mut root = ops.inverse_root(Some(unit), 2, guess);
        ops.mul_assign(&mut root, unit);
        let mut first = 0;
        ops.digits(&root, 1, &mut |coordinate| {
            if first == 0 {
                first = coordinate;
            }
        });
        if first > ops.prime() / 2 {
            root = ops.neg(&root);
        }
        Self::inexact(self.ring, root, 0, self.bound())
    }

    /// The square root of a unit, for p = 2. With u = y²·(1 + 4c), it is y·(1 + 2z) for z² + z = c.
    fn dyadic_root(&self) -> Result<Self> {
        let ring = self.ring;
        if ring.ops().is_series() {
            return Err(Error::Undecided {
                reason: "in characteristic 2, no number of digits shows that a series is a square",
            });
        }
        let y = self.root_modulo_four()?;
        let square = y.checked_mul(&y)?;
        let c = self.checked_sub(&square)?.checked_div(&(square * 4))?;
        if c.bound() < 1 {
            return Err(MAYBE_A_SQUARE);
        }
        let z = Element::new(ring, c.scaled(0)).artin_schreier_root()?;
        let z = Self::inexact(ring, z.raw, 0, c.bound())?;
        y.checked_mul(&(z * 2 + 1))
    }

    /// An exact y whose square is this unit modulo 4. Below 4, squaring adds digits without carry.
    fn root_modulo_four(&self) -> Result<Self> {
        let ring = self.ring;
        let four = 2 * i64::from(ring.ramification_index());
        let mut y = Self::exact_zero(ring);
        loop {
            let rest = self.checked_sub(&y.checked_mul(&y)?)?;
            if rest.has_valuation_at_least(four) {
                return Ok(y);
            }
            let valuation = rest.valuation().ok_or(MAYBE_A_SQUARE)?;
            if valuation % 2 != 0 {
                return Err(NOT_A_SQUARE);
            }
            let digit = Element::new(ring, rest.scaled(valuation));
            let root = digit.power_of_power(2, ring.residue_degree() - 1);
            let term = Self::inexact(ring, root.raw, valuation / 2, valuation / 2 + 1)?;
            y = y.checked_add(&term)?.centre()?;
        }
    }

    /// Of a unit and its opposite, the one with the lesser digit where they first differ.
    fn lesser_of_both_signs(self) -> Self {
        let ops = self.ring.ops();
        let opposite = self.negated();
        let x = self.scaled(0);
        let y = opposite.scaled(0);
        let mut gap = x.clone();
        ops.sub_assign(&mut gap, &y);
        let position = ops.valuation(&gap);
        // Each number's digit there, on the first coordinate in which the two differ.
        let mut coordinate = 0;
        let mut is_found = false;
        ops.digits(&ops.shift_down(&gap, position), 1, &mut |digit| {
            is_found |= digit != 0;
            coordinate += usize::from(!is_found);
        });
        let [own, other] = [x, y].map(|mut number| {
            let lower = ops.truncate(&number, position);
            ops.sub_assign(&mut number, &lower);
            let mut index = 0;
            let mut found = 0;
            ops.digits(&ops.shift_down(&number, position), 1, &mut |digit| {
                if index == coordinate {
                    found = digit;
                }
                index += 1;
            });
            found
        });
        if own <= other { self } else { opposite }
    }
}

impl<R: Ring> Element<R> {
    /// As [`Ball::sqrt`]. It is a ball, as the root of a non-unit or for p = 2 has fewer digits.
    ///
    /// # Errors
    /// As there.
    #[doc(alias = "square_root")]
    pub fn sqrt(&self) -> Result<Ball<R>> {
        self.ball().sqrt()
    }

    /// Σ x^(2^i) over the degree of the residue field: 0 or 1 modulo π.
    fn residue_trace(&self) -> Self {
        (1..self.ring.residue_degree()).fold(self.clone(), |sum, _| sum.pow(2) + self)
    }

    /// A z with z² + z = c, for p = 2.
    fn artin_schreier_root(&self) -> Result<Self> {
        let ring = self.ring;
        if self.residue_trace().is_unit() {
            return Err(NOT_A_SQUARE);
        }
        // Half of all w have trace 1.
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
        let mut w = ring.random(&mut rng);
        while !w.residue_trace().is_unit() {
            w = ring.random(&mut rng);
        }
        // Hilbert's theorem 90: modulo π, z = Σ_j w^(2^j)·Σ_(i<j) c^(2^i).
        let mut z = ring.zero();
        let mut partial = ring.zero();
        for _ in 1..ring.residue_degree() {
            partial = partial.pow(2) + self;
            w = w.pow(2);
            z += &w * &partial;
        }
        // Newton's iteration, with one for the inverse of the derivative 2z + 1 beside it.
        let mut inverse = ring.one();
        loop {
            let error = &z * &z + &z - self;
            if error.is_zero() {
                return Ok(z);
            }
            z -= error * &inverse;
            inverse = &inverse + &inverse - &inverse * &inverse * (&z + &z + ring.one());
        }
    }
}
