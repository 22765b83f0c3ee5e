//! Sums, products and inverses in B\[X\]/(f).

use super::coordinates::Coordinates;
use super::ops::ExtensionOps;
use crate::dim::Dim;
use crate::kernel::{Block, Strided};
use crate::ring::arithmetic::{Algebra, Digits, RowOps, Words};
use crate::ring::{Raw, Ring};

/// The coefficients past X^n that are reduced modulo f together.
const GROUP: usize = 8;

impl<B: Ring, D: Dim, C: Coordinates<B, D>> Algebra for ExtensionOps<B, D, C> {
    #[inline]
    fn zero(&self) -> C {
        self.build(|_| self.inner().zero())
    }

    fn one(&self) -> C {
        self.constant(self.inner().one())
    }

    fn natural(&self, value: u64) -> C {
        self.constant(self.inner().natural(value))
    }

    #[inline]
    fn is_zero(&self, x: &C) -> bool {
        x.coordinates().iter().all(|x| self.inner().is_zero(x))
    }

    #[inline]
    fn add_assign(&self, x: &mut C, y: &C) {
        in_pairs(x, y, |x, y| self.inner().add_assign(x, y));
    }

    #[inline]
    fn sub_assign(&self, x: &mut C, y: &C) {
        in_pairs(x, y, |x, y| self.inner().sub_assign(x, y));
    }

    fn scale_add(&self, x: &mut C, a: u64, y: &C, b: u64) {
        in_pairs(x, y, |x, y| self.inner().scale_add(x, a, y, b));
    }

    fn divide_by_natural(&self, x: &mut C, divisor: u64) {
        let ops = self.inner();
        if ops.word_count() > 2 {
            return (x.coordinates_mut().iter_mut())
                .for_each(|x| ops.divide_by_natural(x, divisor));
        }
        let mut inverse = ops.one();
        ops.divide_by_natural(&mut inverse, divisor);
        ops.scale(x.coordinates_mut(), &inverse);
    }

    fn mul_assign(&self, x: &mut C, y: &C) {
        let mut negated = self.zero();
        self.sub_dot(&mut negated, core::iter::once((&*x, y)));
        in_pairs(x, &negated, |x, y| *x = self.inner().neg(y));
    }

    fn sub_dot<'a>(&self, x: &mut C, pairs: impl Iterator<Item = (&'a C, &'a C)> + Clone) {
        let n = self.degree.size();
        let ops = self.inner();
        let x = x.coordinates_mut();
        for (power, sum) in x.iter_mut().enumerate() {
            self.sub_coefficient(sum, power, pairs.clone());
        }
        // A group does not repay a low degree, and one of long elements would be large or on the heap.
        if const { matches!(D::CONSTANT, Some(..=3)) || size_of::<Raw<B>>() > 64 }
            || n <= 3
            || ops.word_count() > 4
        {
            for (power, reduced) in (n..).zip(self.overflow.chunks_exact(n)) {
                let mut high = ops.zero();
                self.sub_coefficient(&mut high, power, pairs.clone());
                ops.sub_scaled(x, &high, reduced);
            }
        } else {
            self.sub_overflow(x, pairs);
        }
    }

    fn invert(&self, unit: &C) -> C {
        let guess = match self.is_unramified() {
            true => self.invert_residue(unit),
            false => self.constant(self.inner().invert(&unit.coordinates()[0])),
        };
        self.lift_inverse(unit, guess, 1)
    }
}

#[inline(always)]
fn in_pairs<B: Ring, D: Dim, C: Coordinates<B, D>>(
    x: &mut C,
    y: &C,
    work: impl Fn(&mut Raw<B>, &Raw<B>),
) {
    (x.coordinates_mut().iter_mut().zip(y.coordinates())).for_each(|(x, y)| work(x, y));
}

/// A remainder of Euclid's algorithm, which is congruent modulo π to `cofactor` times the unit.
struct Remainder<C> {
    coefficients: C,
    /// The coefficients from here on are multiples of π.
    len: usize,
    cofactor: C,
}

impl<B: Ring, D: Dim, C: Coordinates<B, D>> ExtensionOps<B, D, C> {
    /// sum −= the coefficient of X^power in Σ a·b, before any reduction modulo f.
    #[inline(always)]
    fn sub_coefficient<'a>(
        &self,
        sum: &mut Raw<B>,
        power: usize,
        pairs: impl Iterator<Item = (&'a C, &'a C)> + Clone,
    ) {
        let n = self.degree.size();
        let ops = self.inner();
        let indices = power.saturating_sub(n - 1)..n.min(power + 1);
        let terms = |(a, b): (&'a C, &'a C)| {
            let [a, b] = [a, b].map(|x| &x.coordinates()[indices.clone()]);
            a.iter().zip(b.iter().rev())
        };
        // A short reduction costs less than a sum of unknown length does.
        if const { B::Ops::IS_WORD && matches!(D::CONSTANT, Some(..=3)) } {
            for i in indices.clone() {
                let term = move |(a, b): (&'a C, &'a C)| {
                    (&a.coordinates()[i], &b.coordinates()[power - i])
                };
                ops.sub_dot(sum, pairs.clone().map(term));
            }
        } else if ops.word_count() == 1 {
            pairs.for_each(|pair| ops.sub_dot(sum, terms(pair)));
        } else {
            ops.sub_dot(sum, pairs.flat_map(terms));
        }
    }

    /// x −= the terms of Σ a·b from X^n on, modulo f.
    #[inline]
    fn sub_overflow<'a>(
        &self,
        x: &mut [Raw<B>],
        pairs: impl Iterator<Item = (&'a C, &'a C)> + Clone,
    ) {
        let n = self.degree.size();
        let ops = self.inner();
        for (first, reduced) in (n..).step_by(GROUP).zip(self.overflow.chunks(GROUP * n)) {
            let mut high: [_; GROUP] = core::array::from_fn(|_| ops.zero());
            let high = &mut high[..GROUP.min(2 * n - 1 - first)];
            for (power, sum) in (first..).zip(&mut *high) {
                self.sub_coefficient(sum, power, pairs.clone());
            }
            ops.sub_combination(x, Strided::of(high), Block::new(reduced, high.len(), n, n));
        }
    }

    /// The inverse modulo π in an unramified step, by Euclid's algorithm over the base's residue field.
    fn invert_residue(&self, unit: &C) -> C {
        let ops = self.inner();
        let n = self.degree.size();
        let len_below = |x: &C, end: usize| {
            let last = x.coordinates()[..end]
                .iter()
                .rposition(|c| !ops.divisible(c, 1));
            last.map_or(0, |last| last + 1)
        };
        let mut divisor = Remainder {
            coefficients: unit.clone(),
            len: len_below(unit, n),
            cofactor: self.one(),
        };
        // This is f, whose leading 1 has no coordinate.
        let mut dividend = Remainder {
            coefficients: self.build(|i| self.lower[i].clone()),
            len: n + 1,
            cofactor: self.zero(),
        };
        // As f is irreducible modulo π, the last remainder is a constant unit.
        loop {
            let (lower, leading) = divisor.coefficients.coordinates().split_at(divisor.len - 1);
            let inverse = ops.invert(&leading[0]);
            if lower.is_empty() {
                ops.scale(divisor.cofactor.coordinates_mut(), &inverse);
                return divisor.cofactor;
            }
            while let Some(places) = dividend.len.checked_sub(divisor.len) {
                let coefficients = dividend.coefficients.coordinates_mut();
                let top = coefficients.get(dividend.len - 1);
                let factor = top.map_or_else(|| inverse.clone(), |top| ops.mul(top, &inverse));
                ops.sub_scaled(&mut coefficients[places..][..lower.len()], &factor, lower);
                // The degrees of the divisor's cofactor and of the dividend add up to at most n.
                let cofactor = &divisor.cofactor.coordinates()[..n - places];
                ops.sub_scaled(
                    &mut dividend.cofactor.coordinates_mut()[places..],
                    &factor,
                    cofactor,
                );
                dividend.len = len_below(&dividend.coefficients, dividend.len - 1);
            }
            core::mem::swap(&mut dividend, &mut divisor);
        }
    }
}
