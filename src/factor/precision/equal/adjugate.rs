//! The adjugate at one precision, with each entry as tight as its own determinant.
//!
//! Let left·M·right = diag(π^e) and G = M⁻¹, for the lift whose missing pivots are at the precision. Then
//! G_ji = Σ x_a·y_a/π^e_a, for row j of `right` and column i of `left`. A cofactor moves by errors times
//! the minors of size d − 2 inside it, which are det M times the 2×2 minors of G through G_ji. In the
//! Smith form's bases those are x_a·y_b/π^(e_a + e_b) for a ≠ b, and G_ji less its term a, over π^e_a.

use super::Eliminated;
use crate::dim::stack::apart;
use crate::error::Result;
use crate::field::{Ball, INFINITY};
use crate::matrix::{Balls, Buffer, Dim};
use crate::ring::methods::*;
use crate::ring::{Element, Ring};

/// The two least of some numbers.
#[derive(Clone, Copy)]
struct Least {
    first: i64,
    place: usize,
    second: i64,
}

impl Least {
    fn of(numbers: impl Iterator<Item = i64>) -> Self {
        let none = Self {
            first: INFINITY,
            place: 0,
            second: INFINITY,
        };
        numbers
            .enumerate()
            .fold(none, |least, (place, number)| match number < least.first {
                true => Self {
                    first: number,
                    place,
                    second: least.first,
                },
                false => Self {
                    second: least.second.min(number),
                    ..least
                },
            })
    }

    /// The least sum of two numbers in different places.
    fn sum_apart(self, other: Self) -> i64 {
        match self.place == other.place {
            true => (self.first + other.second).min(self.second + other.first),
            false => self.first + other.first,
        }
    }
}

/// The transforms are a choice, so an entry with no digit is taken as zero.
fn valuation<R: Ring>(element: &Element<R>) -> i64 {
    element.valuation().map_or(INFINITY, i64::from)
}

impl<R: Ring, D: Dim> Eliminated<R, D, D> {
    /// The size is at least 2.
    pub fn adjugate(&self, size: D) -> Result<Balls<R, D, D>> {
        let mut adjugate = apart(|| self.adjugate_columns(size, |column| column));
        if let Ok(adjugate) = &mut adjugate
            && self.least_valuation(0) < self.least_valuation(size.size() - 1)
        {
            self.tighten(adjugate)?;
        }
        adjugate
    }

    /// Each entry has the least precision that any can have. Those that have more are computed again.
    #[inline(never)]
    fn tighten(&self, adjugate: &mut Balls<R, D, D>) -> Result<()> {
        let ring = adjugate.ring;
        let ops = ring.ops();
        let size = adjugate.rows;
        let d = size.size();
        let pivots = size.array(|a| self.least_valuation(a));
        let pivots = pivots.items();
        let total: i64 = pivots.iter().sum();
        let unit = self.unit();
        let left = apart(|| self.left());
        let right = apart(|| self.right());
        let columns =
            size.array(|i| Least::of((0..d).map(|a| valuation(&left[(a, i)]) - pivots[a])));
        for j in 0..d {
            let row = Least::of((0..d).map(|a| valuation(&right[(j, a)]) - pivots[a]));
            for i in 0..d {
                let crossed = row.sum_apart(columns.items()[i]);
                if crossed == -pivots[d - 1] - pivots[d - 2] {
                    continue;
                }
                let order =
                    |a: usize| valuation(&right[(j, a)]) + valuation(&left[(a, i)]) - pivots[a];
                // The precision is at most N past the largest term, so the ring's digits from there do.
                let frame = (0..d).map(order).fold(crossed + self.precision(), i64::min);
                let terms = size.array(|a| {
                    let [x, y] =
                        [&right[(j, a)], &left[(a, i)]].map(|x| ops.shift(&x.raw, -valuation(x)));
                    ops.shift(&ops.mul(&x, &y), order(a) - frame)
                });
                let mut sum = ops.zero();
                terms
                    .items()
                    .iter()
                    .for_each(|term| ops.add_assign(&mut sum, term));
                let without = |(term, pivot): (&_, &i64)| {
                    let mut rest = sum.clone();
                    ops.sub_assign(&mut rest, term);
                    frame + i64::from(ops.valuation(&rest)) - pivot
                };
                let least = terms
                    .items()
                    .iter()
                    .zip(pivots)
                    .map(without)
                    .fold(crossed, i64::min);
                let precision = total + least + self.precision();
                adjugate[(j, i)] =
                    Ball::inexact(ring, ops.mul(&sum, &unit), total + frame, precision)?;
            }
        }
        Ok(())
    }
}
