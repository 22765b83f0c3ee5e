//! Polynomials over R/π^N with no precisions, for work on one lift.

use core::ops::Range;
use std::vec::Vec;

use super::Poly;
use super::flat::divide_by_monic;
use crate::error::Result;
use crate::field::Ball;
use crate::matrix::{DMatrix, Entries, Flat, Frame, HeapFlat, HeapRing, in_storage};
use crate::ring::arithmetic::common_valuation;
use crate::ring::methods::*;
use crate::ring::{AnyRing, Context, Element, Ring, transfer};

/// It has at least one coefficient, and the last ones may be zeros.
#[derive(Clone)]
pub struct Integral {
    ring: AnyRing,
    flat: HeapFlat,
}

/// The polynomial over the same ring with the coefficients that an expression gives.
macro_rules! rebuilt {
    ($poly:expr, |$flat:ident| $coefficients:expr) => {
        Integral {
            ring: $poly.ring,
            flat: in_storage!(&$poly.flat, |$flat| {
                let mut grid: Vec<_> = $coefficients;
                grid.resize(grid.len().max(1), $flat.ring.ops().zero());
                Flat::whole($flat.ring, 1, grid.len(), grid).into()
            }),
        }
    };
}

impl Integral {
    /// Constant term first.
    pub fn new(ring: AnyRing, coefficients: impl IntoIterator<Item = Element<AnyRing>>) -> Self {
        let mut coefficients: Vec<_> = coefficients.into_iter().collect();
        coefficients.resize(coefficients.len().max(1), ring.zero());
        let row = DMatrix::collect(ring, 1, coefficients.len(), coefficients.into_iter());
        Self {
            ring,
            flat: row.heap_flat(Frame::whole(ring)),
        }
    }

    pub fn constant(value: Element<AnyRing>) -> Self {
        Self::new(value.ring, [value])
    }

    pub fn variable(ring: AnyRing) -> Self {
        Self::new(ring, [ring.zero(), ring.one()])
    }

    /// X^d + c_1·X^(d−1) + … + c_d.
    pub fn monic(ring: AnyRing, lower: Vec<Element<AnyRing>>) -> Self {
        Self::new(ring, lower.into_iter().rev().chain([ring.one()]))
    }

    pub fn ring(&self) -> AnyRing {
        self.ring
    }

    /// The place of its last coefficient.
    pub fn degree(&self) -> usize {
        in_storage!(&self.flat, |flat| flat.cols - 1)
    }

    pub fn coefficient(&self, power: usize) -> Element<AnyRing> {
        match power <= self.degree() {
            true => Element::new(self.ring, self.flat.raw(self.ring, power)),
            false => self.ring.zero(),
        }
    }

    /// Those of the coefficients, with N for a zero.
    pub fn valuations(&self) -> Vec<u32> {
        in_storage!(&self.flat, |flat| {
            flat.grid
                .iter()
                .map(|c| flat.ring.ops().valuation(c))
                .collect()
        })
    }

    /// The least of those.
    pub fn valuation(&self) -> u32 {
        in_storage!(&self.flat, |flat| common_valuation(
            flat.ring.ops(),
            &flat.grid
        ))
    }

    /// The first digits of the coefficients, as a polynomial over the residue field.
    pub fn residues(&self) -> Vec<u64> {
        let mut residues = Vec::new();
        in_storage!(&self.flat, |flat| for c in &flat.grid {
            flat.ring
                .ops()
                .digits(c, 1, &mut |coordinate| residues.push(coordinate));
        });
        residues
    }

    /// Whether this monic polynomial has no factor in common with another modulo π.
    pub fn is_coprime_to(&self, other: &Self) -> bool {
        let field = self.ring.ops().describe().residue_field();
        field.are_coprime(&self.residues(), &other.residues())
    }

    /// The same digits, cut or followed by zeros.
    pub fn in_ring(&self, ring: AnyRing) -> Self {
        let moved = |power| {
            Element::new(
                ring,
                transfer(self.ring, &self.coefficient(power).raw, ring),
            )
        };
        Self::new(ring, (0..=self.degree()).map(moved))
    }

    /// The coefficients in these places, moved down to the constant term.
    pub fn part(&self, places: Range<usize>) -> Self {
        rebuilt!(self, |flat| flat
            .grid
            .iter()
            .take(places.end)
            .skip(places.start)
            .cloned()
            .collect())
    }

    /// The product by X.
    pub fn raised(&self) -> Self {
        rebuilt!(self, |flat| [&[flat.ring.ops().zero()][..], &flat.grid]
            .concat())
    }

    /// The product by π^places. For negative places, that power divides it, and the top digits are arbitrary.
    pub fn shifted(&self, places: i64) -> Self {
        rebuilt!(self, |flat| flat
            .grid
            .iter()
            .map(|c| flat.ring.ops().shift(c, places))
            .collect())
    }

    pub fn plus(&self, other: &Self) -> Self {
        self.combined(other, false)
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.combined(other, true)
    }

    fn combined(&self, other: &Self, subtracts: bool) -> Self {
        rebuilt!(self, |flat| {
            let ops = flat.ring.ops();
            let other = flat.ring.unwrap(&other.flat);
            let mut sum = flat.grid.clone();
            sum.resize(sum.len().max(other.cols), ops.zero());
            for (x, y) in sum.iter_mut().zip(&other.grid) {
                if subtracts {
                    ops.sub_assign(x, y)
                } else {
                    ops.add_assign(x, y)
                }
            }
            sum
        })
    }

    pub fn times(&self, other: &Self) -> Self {
        Self {
            ring: self.ring,
            flat: self.flat.polynomial_product(&other.flat),
        }
    }

    /// The quotient and the remainder, for a monic divisor that is not constant.
    pub fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        let degree = divisor.degree();
        let both = rebuilt!(self, |flat| {
            let mut work = flat.grid.clone();
            if work.len() > degree {
                divide_by_monic(
                    flat.ring.ops(),
                    &mut work,
                    &flat.ring.unwrap(&divisor.flat).grid[..degree],
                );
            }
            work
        });
        (both.part(degree..usize::MAX), both.part(0..degree))
    }

    pub fn rem(&self, divisor: &Self) -> Self {
        self.div_rem(divisor).1
    }

    /// Its first `len` digits in a monic base, each of a lower degree than that.
    pub fn digits_in(&self, base: &Self, len: usize) -> Vec<Self> {
        if base.is_variable() {
            return (0..len).map(|power| self.part(power..power + 1)).collect();
        }
        let mut rest = self.clone();
        let next = |_| {
            let digit;
            (rest, digit) = rest.div_rem(base);
            digit
        };
        (0..len).map(next).collect()
    }

    /// The inverse of `digits_in`. There is at least one digit.
    pub fn from_digits(digits: &[Self], base: &Self) -> Self {
        if base.is_variable() {
            return Self::new(base.ring, digits.iter().map(|digit| digit.coefficient(0)));
        }
        let horner = digits.iter().rev().cloned();
        horner
            .reduce(|sum, digit| sum.times(base).plus(&digit))
            .expect("there is a digit")
    }

    pub fn is_variable(&self) -> bool {
        self.degree() == 1 && self.coefficient(0).is_zero()
    }

    /// The monic polynomial whose roots are π^shift times these, with these precisions before that scaling.
    pub fn to_balls(
        &self,
        home: AnyRing,
        shift: i64,
        precision: impl Fn(usize) -> i64,
    ) -> Result<Poly<AnyRing>> {
        let degree = self.degree();
        let lower = (0..degree).map(|power| {
            let ball = Ball::from(self.coefficient(power)).with_precision(precision(power));
            ball.transfer(home)?
                .shifted(shift * (degree - power) as i64)
        });
        let coefficients = lower.chain([Ok(Ball::exact_one(home))]);
        Ok(Poly::collect(
            home,
            coefficients.collect::<Result<Vec<_>>>()?,
        ))
    }

    /// The centre of a monic polynomial whose roots are π^shift times integral ones, scaled to have those.
    pub fn of_balls(ring: AnyRing, poly: &Poly<AnyRing>, shift: i64) -> Self {
        let degree = poly.coefficients().len() as i64 - 1;
        let scaled = (0..).zip(poly.coefficients()).map(|(power, c)| {
            let parts = c.known_parts();
            let unit = transfer(poly.ring(), &parts.unit, ring);
            Element::new(
                ring,
                ring.ops()
                    .shift(&unit, parts.valuation - shift * (degree - power)),
            )
        });
        Self::new(ring, scaled)
    }
}
