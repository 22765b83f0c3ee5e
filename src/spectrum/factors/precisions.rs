//! The errors of an input, and the fixed points that they allow. This file knows valuations only.

use std::vec::Vec;

use crate::factor::paths::{NEVER, Weight, exponent, lesser, weight};
use crate::field::Ball;
use crate::ring::methods::*;
use crate::ring::{AnyRing, Context, Ring};

/// Those of some balls, after each is scaled to be integral.
#[derive(Clone)]
pub struct Precisions {
    pub weights: Vec<Weight>,
    /// The precision past which no error of a lift's own results shows.
    pub target: i64,
    /// Whether exact balls may let a result have more digits than any error has.
    pub has_exact: bool,
    /// If not, products past N digits depend on digits that the ring's polynomial does not have.
    has_exact_polynomials: bool,
}

impl Precisions {
    /// Each ball comes with the power of π that it is divided by.
    pub fn of<'a>(
        home: AnyRing,
        balls: impl Iterator<Item = (&'a Ball<AnyRing>, i64)> + Clone,
    ) -> Self {
        let digits = Weight::from(home.precision());
        let has_exact_polynomials = home.ops().has_exact_polynomials();
        let determined = if has_exact_polynomials { NEVER } else { digits };
        let weights = balls
            .clone()
            .map(|(ball, shift)| lesser(weight(ball.bound()) - shift as Weight, determined));
        let weights: Vec<_> = weights.collect();
        let has_exact = weights.contains(&NEVER);
        let full =
            balls.map(|(ball, shift)| weight(ball.least_valuation()) - shift as Weight + digits);
        let deepest = weights.iter().copied().chain(full.filter(|_| has_exact));
        Self {
            target: exponent(
                deepest
                    .filter(|&precision| precision < NEVER)
                    .fold(1.0, Weight::max),
            ),
            weights,
            has_exact,
            has_exact_polynomials,
        }
    }

    /// So many with no error, which ask for no digits.
    pub fn none(len: usize) -> Self {
        Self {
            weights: std::vec![NEVER; len],
            target: 0,
            has_exact: false,
            has_exact_polynomials: true,
        }
    }

    /// Whether the working digits limit no result. A lift's own has an error of valuation `digits`. The linear
    /// map that moves it has this pole, and its valuations are known below `shown`.
    pub fn is_reached(&self, digits: i64, pole: i64, shown: i64) -> bool {
        let least = exponent(self.weights.iter().copied().fold(digits as Weight, lesser));
        digits >= self.target + if self.has_exact { 2 * pole } else { 0 }
            && shown >= self.target - least
    }

    /// Whether a certificate holds whatever further digits the ring's polynomial has. It does if Hensel's lemma
    /// works modulo π^N.
    pub fn is_determined(&self, least: Weight, pole: i64) -> bool {
        self.has_exact_polynomials || exponent(least) > 2 * pole
    }
}

/// What a strict inequality is kept by. The weights are exact in 53 bits with it.
const MARGIN: Weight = 1.0 / (1 << 20) as Weight;
const ROUNDS: usize = 24;

/// Lower bounds on the valuations of the one small solution of x = b + q(x), for every b and q with these
/// valuations. No term of q is constant. It is `None` if no integral box is seen to contract.
pub fn enclose(
    first_order: &[Weight],
    higher_order: impl Fn(&[Weight]) -> Vec<Weight>,
) -> Option<Vec<Weight>> {
    let mut bounds = first_order.to_vec();
    for _ in 0..ROUNDS {
        if bounds.iter().any(|&bound| bound < -0.5) {
            return None;
        }
        let higher = higher_order(&bounds);
        if bounds
            .iter()
            .zip(&higher)
            .all(|(&bound, &q)| q > bound || q == NEVER)
        {
            return Some(
                first_order
                    .iter()
                    .zip(higher)
                    .map(|(&b, q)| lesser(b, q.ceil()))
                    .collect(),
            );
        }
        (bounds.iter_mut().zip(higher)).for_each(|(bound, q)| *bound = lesser(*bound, q - MARGIN));
    }
    None
}
