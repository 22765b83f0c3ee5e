//! The constants and the digits of B\[X\]/(f), on the coefficients of 1, X, X², ….

use std::string::ToString;
use std::vec::Vec;

use rand_core::Rng;

use super::coordinates::{Coordinates, InArray};
use crate::dim::Dim;
use crate::error::Result;
use crate::ring::arithmetic::{Algebra, Digits, Names, Parameters, RowOps as _, Symbol, Words};
use crate::ring::{AnyRing, Description, Raw, Ring, Step, StepKind};
use crate::threads::InlineCell;

#[derive(Debug)]
pub struct ExtensionOps<B: Ring, D: Dim, C = InArray<B, D>> {
    pub base: B,
    /// f without its leading term.
    pub lower: Vec<Raw<B>>,
    pub(super) degree: D,
    /// The ramification over the base: the degree for an Eisenstein step, else 1.
    index: u32,
    pub(super) kind: StepKind,
    symbol: Symbol,
    /// Row k has the coordinates of −X^(n + k) modulo f, for k < n − 1.
    pub(super) overflow: Vec<Raw<B>>,
    /// For an Eisenstein step, an element whose product with X is the base's uniformiser.
    cofactor: Option<C>,
    /// The images of X, X², … under Frobenius, once they are asked for.
    pub conjugates: Vec<InlineCell<C>>,
    /// The same ring as an `AnyRing`, once it is asked for.
    pub any: InlineCell<AnyRing>,
}

/// The description of the extension by the monic polynomial with these lower coefficients.
pub fn extended<B: Ring>(base: B, kind: StepKind, lower: &[Raw<B>]) -> Description {
    let ops = base.ops();
    let trimmed = |coef| {
        let mut digits = ops.digit_list(coef, ops.precision());
        digits.truncate(
            digits
                .iter()
                .rposition(|&digit| digit != 0)
                .map_or(0, |last| last + 1),
        );
        digits.shrink_to_fit();
        digits
    };
    let mut description = ops.describe();
    description.extensions.push(Step {
        kind,
        polynomial: lower.iter().map(trimmed).collect(),
    });
    description
}

/// The lower coefficients of a step's polynomial, over the ring below it.
pub fn lower_of_step<B: Ring>(base: B, step: &Step) -> Result<Vec<Raw<B>>> {
    let coefficients = step.polynomial.iter();
    coefficients
        .map(|digits| Ok(base.with_digits(digits)?.raw))
        .collect()
}

impl<B: Ring, D: Dim, C: Coordinates<B, D>> ExtensionOps<B, D, C> {
    pub fn new(base: B, degree: D, kind: StepKind, lower: Vec<Raw<B>>) -> Self {
        let n = degree.size();
        let ops = base.ops();
        let index = if kind == StepKind::Eisenstein {
            n as u32
        } else {
            1
        };
        let symbol = Symbol::Name(kind.stem(), ops.describe().count(kind));
        let mut this = Self {
            base,
            lower,
            degree,
            index,
            kind,
            symbol,
            overflow: Vec::new(),
            cofactor: None,
            conjugates: (1..if kind == StepKind::Unramified { n } else { 1 })
                .map(|_| InlineCell::new())
                .collect(),
            any: InlineCell::new(),
        };
        let first = this.build(|i| this.lower[i].clone());
        this.overflow = core::iter::successors(Some(first), |x| Some(this.times_generator(x)))
            .take(n - 1)
            .flat_map(|x| x.coordinates().to_vec())
            .collect();
        this.overflow.shrink_to_fit();
        if kind == StepKind::Eisenstein {
            // With c_0 = u·π_B, f(X) = 0 gives π_B = −X·(c_1 + c_2·X + … + X^(n−1))/u.
            let factor = ops.neg(&ops.invert(&ops.quotient(&this.lower[0], 1)));
            this.cofactor = Some(this.build(|i| {
                this.lower
                    .get(i + 1)
                    .map_or(factor.clone(), |c| ops.mul(c, &factor))
            }));
        }
        this
    }

    pub fn of_step(base: B, degree: D, step: &Step) -> Result<Self> {
        Ok(Self::new(
            base,
            degree,
            step.kind,
            lower_of_step(base, step)?,
        ))
    }

    #[inline]
    pub(super) fn inner(&self) -> &'static B::Ops {
        self.base.ops()
    }

    #[inline]
    pub fn build(&self, coordinate: impl FnMut(usize) -> Raw<B>) -> C {
        C::build(self.degree, coordinate)
    }

    pub fn is_unramified(&self) -> bool {
        self.kind == StepKind::Unramified
    }

    pub fn constant(&self, value: Raw<B>) -> C {
        let mut x = self.zero();
        x.coordinates_mut()[0] = value;
        x
    }

    pub fn generator(&self) -> C {
        self.times_generator(&self.one())
    }

    fn times_generator(&self, x: &C) -> C {
        let mut product = x.clone();
        self.multiply_by_generator(product.coordinates_mut());
        product
    }

    #[inline]
    pub(super) fn multiply_by_generator(&self, x: &mut [Raw<B>]) {
        let mut top = self.inner().zero();
        for coordinate in &mut x[..self.degree.size()] {
            core::mem::swap(coordinate, &mut top);
        }
        self.inner().sub_scaled(x, &top, &self.lower);
    }

    /// Replaces x, a multiple of X, by a quotient.
    fn divide_by_generator(&self, x: &mut [Raw<B>], cofactor: &C) {
        let ops = self.inner();
        let constant = core::mem::replace(&mut x[0], ops.zero());
        x.rotate_left(1);
        ops.sub_scaled(
            x,
            &ops.neg(&ops.quotient(&constant, 1)),
            cofactor.coordinates(),
        );
    }

    /// The number of digits up to the last that is not zero.
    fn length(&self, x: &C) -> u32 {
        let places = (0..=self.precision().ilog2()).rev().map(|bit| 1 << bit);
        let last = places.fold(0, |last, place| {
            if self.truncate(x, last + place) == *x {
                last
            } else {
                last + place
            }
        });
        last + 1
    }

    /// Whether no digit of an Eisenstein step carries in the sum of two elements.
    fn add_without_carry(&self, x: &C, y: &C) -> bool {
        let ops = self.inner();
        let Some(cofactor) = &self.cofactor else {
            return false;
        };
        let mut x = x.clone();
        let mut y = y.clone();
        (0..self.precision()).all(|_| {
            let mut sum = self.take_digit(&mut x, cofactor);
            let other = self.take_digit(&mut y, cofactor);
            let fits = ops.sum_fits(&sum, &other);
            ops.add_assign(&mut sum, &other);
            fits && ops.truncate(&sum, 1) == sum
        })
    }

    /// Removes the lowest digit in the generator of an Eisenstein step, and moves the others down.
    fn take_digit(&self, x: &mut C, cofactor: &C) -> Raw<B> {
        let x = x.coordinates_mut();
        let digit = self.inner().truncate(&x[0], 1);
        self.inner().sub_assign(&mut x[0], &digit);
        self.divide_by_generator(x, cofactor);
        digit
    }

    /// Visits the first `count` digits in the generator of an Eisenstein step, each as a base
    /// element.
    fn peel(&self, x: &C, count: u32, cofactor: &C, mut visit: impl FnMut(&Raw<B>)) {
        let mut rest = x.clone();
        (0..count).for_each(|_| visit(&self.take_digit(&mut rest, cofactor)));
    }
}

impl<B: Ring, D: Dim, C: Coordinates<B, D>> Parameters for ExtensionOps<B, D, C> {
    type Raw = C;

    fn prime(&self) -> u64 {
        self.inner().prime()
    }

    #[inline]
    fn precision(&self) -> u32 {
        self.inner().precision() * self.index
    }

    fn is_series(&self) -> bool {
        self.inner().is_series()
    }

    fn describe(&self) -> Description {
        extended(self.base, self.kind, &self.lower)
    }

    fn residue_degree(&self) -> usize {
        self.inner().residue_degree() * self.degree.size() / self.index as usize
    }

    fn ramification(&self) -> u32 {
        self.inner().ramification() * self.index
    }

    fn has_exact_polynomials(&self) -> bool {
        let ops = self.inner();
        let is_exact = match self.kind {
            // Coefficients that are single digits are taken to mean just that.
            StepKind::Unramified => {
                ops.precision() > 1 && self.lower.iter().all(|c| ops.truncate(c, 1) == *c)
            }
            // In characteristic p, digits never carry.
            StepKind::Eisenstein => self.is_series(),
        };
        is_exact && ops.has_exact_polynomials()
    }
}

impl<B: Ring, D: Dim, C: Coordinates<B, D>> Names for ExtensionOps<B, D, C> {
    fn uniformizer_symbol(&self) -> Symbol {
        if self.kind == StepKind::Eisenstein {
            self.symbol
        } else {
            self.inner().uniformizer_symbol()
        }
    }

    fn monomial(&self, coordinate: usize, visit: &mut dyn FnMut(Symbol, usize)) {
        let below = self.inner().residue_degree();
        self.inner().monomial(coordinate % below, visit);
        if coordinate >= below {
            visit(self.symbol, coordinate / below);
        }
    }

    fn named(&self, name: &str) -> Option<Self::Raw> {
        if self.symbol.to_string() == name {
            Some(self.generator())
        } else {
            Some(self.constant(self.inner().named(name)?))
        }
    }
}

impl<B: Ring, D: Dim, C: Coordinates<B, D>> Digits for ExtensionOps<B, D, C> {
    #[inline]
    fn valuation(&self, x: &Self::Raw) -> u32 {
        let step = u32::from(self.kind == StepKind::Eisenstein);
        let terms = (0..)
            .zip(x.coordinates())
            .map(|(i, x)| self.inner().valuation(x) * self.index + i * step);
        terms.fold(self.precision(), u32::min)
    }

    fn shift_up(&self, x: &Self::Raw, k: u32) -> Self::Raw {
        match self.kind {
            StepKind::Unramified => self.build(|i| self.inner().shift_up(&x.coordinates()[i], k)),
            StepKind::Eisenstein if k > 4 * self.index => {
                self.mul(x, &self.pow(&self.generator(), k.into()))
            }
            StepKind::Eisenstein => (0..k).fold(x.clone(), |x, _| self.times_generator(&x)),
        }
    }

    fn shift_down(&self, x: &Self::Raw, k: u32) -> Self::Raw {
        let Some(cofactor) = &self.cofactor else {
            return self.build(|i| self.inner().shift_down(&x.coordinates()[i], k));
        };
        // Each quotient is right but for its top digit, so it is still a multiple of X as long as k
        // ≤ v(x).
        let mut quotient = x.clone();
        (0..k).for_each(|_| self.divide_by_generator(quotient.coordinates_mut(), cofactor));
        quotient
    }

    fn quotient(&self, x: &Self::Raw, k: u32) -> Self::Raw {
        match self.kind {
            StepKind::Unramified => self.build(|i| self.inner().quotient(&x.coordinates()[i], k)),
            StepKind::Eisenstein => self.shift_down(x, k),
        }
    }

    fn digits(&self, x: &Self::Raw, count: u32, visit: &mut dyn FnMut(u64)) {
        let ops = self.inner();
        if let Some(cofactor) = &self.cofactor {
            return self.peel(x, count, cofactor, |digit| ops.digits(digit, 1, visit));
        }
        if count == 1 {
            return x.coordinates().iter().for_each(|x| ops.digits(x, 1, visit));
        }
        let lists: Vec<_> = x
            .coordinates()
            .iter()
            .map(|x| ops.digit_list(x, count))
            .collect();
        let width = ops.residue_degree();
        for position in 0..count as usize {
            lists
                .iter()
                .flat_map(|list| &list[position * width..][..width])
                .for_each(|&digit| visit(digit));
        }
    }

    fn with_natural<T>(
        &self,
        x: &Self::Raw,
        count: u32,
        read: impl FnOnce(&[u64]) -> T,
    ) -> Option<T> {
        let mut others = x.clone();
        let constant = core::mem::replace(&mut others.coordinates_mut()[0], self.inner().zero());
        if !self.divisible(&others, count) {
            return None;
        }
        self.inner()
            .with_natural(&constant, count.div_ceil(self.index), read)
    }

    fn assemble(&self, count: u32, digit: &dyn Fn(usize) -> u64) -> Self::Raw {
        let n = self.degree.size();
        let ops = self.inner();
        let width = ops.residue_degree();
        if self.kind == StepKind::Unramified {
            return self.build(|i| {
                ops.assemble(count, &|k| digit((k / width * n + i) * width + k % width))
            });
        }
        let mut sum = self.zero();
        for position in (0..count as usize).rev() {
            self.multiply_by_generator(sum.coordinates_mut());
            ops.add_assign(
                &mut sum.coordinates_mut()[0],
                &ops.assemble(1, &|k| digit(position * width + k)),
            );
        }
        sum
    }

    fn truncate(&self, x: &Self::Raw, k: u32) -> Self::Raw {
        let ops = self.inner();
        match &self.cofactor {
            _ if k >= self.precision() => x.clone(),
            None => self.build(|i| ops.truncate(&x.coordinates()[i], k)),
            Some(cofactor) => {
                let mut sum = self.zero();
                let mut power = self.one();
                self.peel(x, k, cofactor, |digit| {
                    ops.sub_scaled(sum.coordinates_mut(), &ops.neg(digit), power.coordinates());
                    self.multiply_by_generator(power.coordinates_mut());
                });
                sum
            }
        }
    }

    fn sum_fits(&self, x: &Self::Raw, y: &Self::Raw) -> bool {
        let mut pairs = x.coordinates().iter().zip(y.coordinates());
        match self.kind {
            _ if self.is_series() => true,
            StepKind::Unramified => pairs.all(|(x, y)| self.inner().sum_fits(x, y)),
            // A digit that carries goes through the polynomial.
            StepKind::Eisenstein => {
                self.is_zero(x) || self.is_zero(y) || self.add_without_carry(x, y)
            }
        }
    }

    fn product_fits(&self, x: &Self::Raw, y: &Self::Raw) -> bool {
        if self.is_series() && self.has_exact_polynomials() {
            return self.length(x) + self.length(y) <= self.precision() + 1;
        }
        let scales = |x: &Self::Raw, y: &Self::Raw| {
            let (factor, others) = x.coordinates().split_at(1);
            others.iter().all(|x| self.inner().is_zero(x))
                && y.coordinates()
                    .iter()
                    .all(|y| self.inner().product_fits(&factor[0], y))
        };
        self.kind == StepKind::Unramified && (scales(x, y) || scales(y, x))
    }

    fn random<G: Rng + ?Sized>(&self, rng: &mut G) -> Self::Raw {
        self.build(|_| self.inner().random(rng))
    }
}

impl<B: Ring, D: Dim, C: Coordinates<B, D>> Words for ExtensionOps<B, D, C> {
    const MAY_BE_EXTENSION: bool = true;

    #[inline]
    fn word_count(&self) -> usize {
        self.degree.size() * self.inner().word_count()
    }

    #[inline]
    fn write_words(&self, x: &Self::Raw, words: &mut [u64]) {
        let parts = words.chunks_exact_mut(self.inner().word_count());
        for (coordinate, part) in x.coordinates().iter().zip(parts) {
            self.inner().write_words(coordinate, part);
        }
    }

    #[inline]
    fn read_words(&self, words: &[u64]) -> Self::Raw {
        let count = self.inner().word_count();
        self.build(|i| self.inner().read_words(&words[i * count..][..count]))
    }
}
