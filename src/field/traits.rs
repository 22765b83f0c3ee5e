//! Comparing, hashing and printing balls.

use core::fmt;
use core::hash::{Hash, Hasher};

use approx::{AbsDiffEq, RelativeEq};

use super::Ball;
use crate::ring::Ring;
use crate::ring::expansion::{Expansion, pad};
use crate::ring::methods::*;

impl<R: Ring> Ball<R> {
    /// The absolute value q^−v, which is 0 if no non-zero digit is known. It never underflows to 0.
    fn norm(&self) -> f64 {
        let degree = self.ring.residue_degree() as f64;
        let power = |valuation| libm::pow(self.ring.prime() as f64, -degree * valuation as f64);
        self.valuation()
            .map_or(0.0, |valuation| power(valuation).max(f64::MIN_POSITIVE))
    }
}

impl<R: Ring> PartialEq for Ball<R> {
    fn eq(&self, other: &Self) -> bool {
        if self.ring != other.ring || self.precision != other.precision {
            return false;
        }
        let is_same = self.shift == other.shift && self.mantissa == other.mantissa;
        if is_same || self.is_exact() {
            return is_same;
        }
        let ops = self.ring.ops();
        let shift = self.shift.min(other.shift).into();
        let mut gap = self.scaled(shift);
        ops.sub_assign(&mut gap, &other.scaled(shift));
        ops.divisible(&gap, (self.bound() - shift) as u32)
    }
}

impl<R: Ring> Eq for Ball<R> {}

impl<R: Ring> Hash for Ball<R> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.known_parts().hash(state);
    }
}

/// As Sage and PARI print: `2*5^-1 + 3 + O(5^18)`, with no `O(…)` if it is exact.
impl<R: Ring> fmt::Display for Ball<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ops = self.ring.ops();
        let shift = self.shift.into();
        let precision = self.precision();
        pad(
            f,
            Expansion {
                ops,
                mantissa: &self.mantissa,
                shift,
                precision,
            },
        )
    }
}

impl<R: Ring> fmt::Debug for Ball<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Absolute values are powers of q, so this slack only keeps the rounding of `5f64.powi(-3)` from
/// deciding a comparison with 5^−3.
const ROUNDING: f64 = 1.0 + 1e-12;

/// In the ultrametric |x| = q^−v(x), on the digits that both balls know. The default epsilon is 0.
///
/// A ball with no digit is near everything: O(π^−100) equals 1. A test should also check the
/// precision.
impl<R: Ring> AbsDiffEq for Ball<R> {
    type Epsilon = f64;

    fn default_epsilon() -> f64 {
        0.0
    }

    fn abs_diff_eq(&self, other: &Self, epsilon: f64) -> bool {
        self.checked_sub(other)
            .is_ok_and(|difference| difference.norm() <= epsilon * ROUNDING)
    }
}

/// |x − y| ≤ `max_relative`·max(|x|, |y|), or |x − y| ≤ `epsilon`. Both are 0 by default.
impl<R: Ring> RelativeEq for Ball<R> {
    fn default_relative_epsilon() -> f64 {
        0.0
    }

    fn default_max_relative() -> f64 {
        0.0
    }

    fn relative_eq(&self, other: &Self, epsilon: f64, max_relative: f64) -> bool {
        let scale = -self.least_valuation().min(other.least_valuation());
        let relative = self
            .checked_sub(other)
            .and_then(|difference| difference.shifted(scale));
        self.abs_diff_eq(other, epsilon)
            || relative.is_ok_and(|ratio| ratio.norm() <= max_relative * ROUNDING)
    }
}

/// An arbitrary element, scaled by up to N places either way and cut to a random precision; or,
/// one time in sixteen, a small exact integer. Shrinking goes towards the exact zero, no scaling
/// and fewer digits.
#[cfg(feature = "quickcheck")]
impl<R: crate::StaticRing> quickcheck::Arbitrary for Ball<R> {
    fn arbitrary(source: &mut quickcheck::Gen) -> Self {
        if u8::arbitrary(source) % 16 == 7 {
            return Self::from(u8::arbitrary(source) % 4);
        }
        let element = crate::Element::<R>::arbitrary(source);
        let digits = element.ring.precision();
        let mut up_to = |most: u32| (u32::arbitrary(source) % (most + 1)) as i32;
        let shift = up_to(2 * digits) - digits as i32;
        Self::raw(element.ring, element.raw, shift, shift + up_to(digits))
    }

    fn shrink(&self) -> std::boxed::Box<dyn Iterator<Item = Self>> {
        let ball = *self;
        let zero = Self::exact_zero(ball.ring);
        let unshifted = ball.shifted(-i64::from(ball.shift)).ok();
        let shorter = crate::Element::new(ball.ring, ball.mantissa)
            .shrink()
            .filter_map(move |short| match ball.precision() {
                Some(_) => Some(Self {
                    mantissa: short.raw,
                    ..ball
                }),
                None => Self::exact(ball.ring, short.raw, ball.shift.into()).ok(),
            });
        std::boxed::Box::new(
            [zero]
                .into_iter()
                .chain(unshifted)
                .chain(shorter)
                .filter(move |smaller| *smaller != ball),
        )
    }
}
