//! The methods of elements that go through balls.

use approx::{AbsDiffEq, RelativeEq};

use super::Ball;
use crate::error::{Error, Result};
use crate::ring::{Element, Ring};

impl<R: Ring> Element<R> {
    /// The unit x/π^v, to the N − v digits that x determines, or `None` for zero.
    pub fn unit_part(&self) -> Option<Ball<R>> {
        self.ball().unit_part()
    }

    /// The quotient by any divisor of it, with the digits that the operands determine.
    ///
    /// # Errors
    /// If the divisor is zero modulo π^N, or has the larger valuation.
    pub fn exact_div(&self, divisor: &Self) -> Result<Ball<R>> {
        let quotient = self.ball().checked_div(&divisor.ball())?;
        if quotient.valuation().is_some_and(|valuation| valuation < 0) {
            Err(Error::NotIntegral)
        } else {
            Ok(quotient)
        }
    }
}

/// Compares elements as the [`Ball`]s that they are.
impl<R: Ring> AbsDiffEq for Element<R> {
    type Epsilon = f64;

    fn default_epsilon() -> f64 {
        0.0
    }

    fn abs_diff_eq(&self, other: &Self, epsilon: f64) -> bool {
        self.ball().abs_diff_eq(&other.ball(), epsilon)
    }
}

/// Compares elements as the [`Ball`]s that they are.
impl<R: Ring> RelativeEq for Element<R> {
    fn default_relative_epsilon() -> f64 {
        0.0
    }

    fn default_max_relative() -> f64 {
        0.0
    }

    fn relative_eq(&self, other: &Self, epsilon: f64, max_relative: f64) -> bool {
        self.ball()
            .relative_eq(&other.ball(), epsilon, max_relative)
    }
}
