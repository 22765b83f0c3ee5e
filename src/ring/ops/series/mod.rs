//! F_p\[t\]/t^N, with coefficient i in bits w·i to w·(i + 1) of an integer.
//!
//! For p = 2, w = 1 and products are carry-less. Otherwise the fields are wider than p needs, so
//! that the integer product of two elements is their Kronecker substitution, with no repacking.

mod products;

use core::marker::PhantomData;

use rand_core::Rng;

use crate::kernel::{Fields, limbs};
use crate::ring::arithmetic::{Algebra, Digits, Names, Parameters, Words};
use crate::ring::prime::{inverse_mod, uniform};
use crate::ring::storage::LimbStorage;

/// The width w of a coefficient.
pub const fn field_bits(prime: u64) -> u64 {
    match prime {
        2 => 1,
        ..8 => 16,
        8..2048 => 32,
        _ => 64,
    }
}

#[derive(Debug)]
pub struct SeriesOps<S> {
    prime: u64,
    precision: u32,
    width: usize,
    len: usize,
    fields: Fields,
    /// How many products can be summed before a field overflows; 0 if even one may.
    batch: usize,
    store: PhantomData<S>,
}

impl<S> SeriesOps<S> {
    /// `len` limbs must hold the coefficients.
    pub const fn new(prime: u64, precision: u32, len: usize) -> Self {
        let width = field_bits(prime) as usize;
        let largest = (prime as u128 - 1).pow(2).saturating_mul(precision as u128);
        let batch = ((1 << width) - 1) / largest;
        let batch = if batch > 1 << 30 {
            1 << 30
        } else {
            batch as usize
        };
        Self {
            prime,
            precision,
            width,
            len,
            fields: Fields::new(prime, width as u32),
            batch,
            store: PhantomData,
        }
    }
}

impl<S: LimbStorage> SeriesOps<S> {
    #[inline]
    fn bits(&self) -> usize {
        self.width * self.precision as usize
    }

    #[inline]
    fn field_mask(&self) -> u64 {
        u64::MAX >> (64 - self.width)
    }

    #[inline]
    fn coef(&self, x: &[u64], index: usize) -> u64 {
        x[index * self.width / 64] >> (index * self.width % 64) & self.field_mask()
    }

    /// Sets a coefficient that is zero.
    #[inline]
    fn put(&self, x: &mut [u64], index: usize, coef: u64) {
        x[index * self.width / 64] |= coef << (index * self.width % 64);
    }

    /// Clears the coefficients from N on.
    #[inline(always)]
    fn cut(&self, x: &mut [u64]) {
        if self.bits() < 64 * x.len() {
            limbs::keep_bits(x, self.bits());
        }
    }

    fn shifted(&self, x: &S, places: i64) -> S {
        let mut shifted = self.zero();
        limbs::shift_bits(shifted.limbs_mut(), x.limbs(), places * self.width as i64);
        self.cut(shifted.limbs_mut());
        shifted
    }
}

impl<S: LimbStorage> Parameters for SeriesOps<S> {
    type Raw = S;

    #[inline]
    fn prime(&self) -> u64 {
        self.prime
    }

    #[inline]
    fn precision(&self) -> u32 {
        self.precision
    }

    fn is_series(&self) -> bool {
        true
    }
}

impl<S: LimbStorage> Names for SeriesOps<S> {}

impl<S: LimbStorage> Words for SeriesOps<S> {
    #[inline]
    fn word_count(&self) -> usize {
        self.bits().div_ceil(64)
    }

    #[inline]
    fn write_words(&self, x: &S, words: &mut [u64]) {
        words.copy_from_slice(x.first(words.len()));
    }

    #[inline]
    fn read_words(&self, words: &[u64]) -> S {
        S::from_limbs(words)
    }
}

impl<S: LimbStorage> Algebra for SeriesOps<S> {
    #[inline]
    fn zero(&self) -> S {
        S::zeroed(self.len)
    }

    #[inline]
    fn one(&self) -> S {
        self.natural(1)
    }

    #[inline]
    fn natural(&self, value: u64) -> S {
        let mut x = self.zero();
        x.limbs_mut()[0] = value % self.prime;
        x
    }

    #[inline]
    fn is_zero(&self, x: &S) -> bool {
        limbs::is_zero(x.limbs())
    }

    #[inline]
    fn add_assign(&self, x: &mut S, y: &S) {
        x.limbs_mut()
            .iter_mut()
            .zip(y.limbs())
            .for_each(|(x, &y)| *x = self.fields.sub(*x, self.fields.sub(0, y)));
    }

    #[inline]
    fn sub_assign(&self, x: &mut S, y: &S) {
        x.limbs_mut()
            .iter_mut()
            .zip(y.limbs())
            .for_each(|(x, &y)| *x = self.fields.sub(*x, y));
    }

    #[inline]
    fn mul_assign(&self, x: &mut S, y: &S) {
        let mut negated = self.zero();
        self.sub_products(&mut negated, core::iter::once((&*x, y)));
        x.limbs_mut()
            .iter_mut()
            .zip(negated.limbs())
            .for_each(|(x, &limb)| *x = self.fields.sub(0, limb));
    }

    #[inline]
    fn sub_dot<'a>(&self, x: &mut S, pairs: impl Iterator<Item = (&'a S, &'a S)> + Clone) {
        self.sub_products(x, pairs);
    }

    fn divide_by_natural(&self, x: &mut S, divisor: u64) {
        self.mul_assign(x, &self.natural(inverse_mod(divisor, self.prime)));
    }

    fn invert(&self, unit: &S) -> S {
        self.lift_inverse(
            unit,
            self.natural(inverse_mod(self.coef(unit.limbs(), 0), self.prime)),
            1,
        )
    }
}

impl<S: LimbStorage> Digits for SeriesOps<S> {
    #[inline]
    fn valuation(&self, x: &S) -> u32 {
        limbs::trailing_zeros(x.limbs()).map_or(self.precision, |zeros| zeros >> self.width.ilog2())
    }

    #[inline]
    fn shift_up(&self, x: &S, k: u32) -> S {
        self.shifted(x, k.into())
    }

    #[inline]
    fn shift_down(&self, x: &S, k: u32) -> S {
        self.shifted(x, -i64::from(k))
    }

    fn digits(&self, x: &S, count: u32, visit: &mut dyn FnMut(u64)) {
        (0..count as usize).for_each(|index| visit(self.coef(x.limbs(), index)));
    }

    fn assemble(&self, count: u32, digit: &dyn Fn(usize) -> u64) -> S {
        let mut x = self.zero();
        (0..count as usize).for_each(|index| self.put(x.limbs_mut(), index, digit(index)));
        x
    }

    fn truncate(&self, x: &S, k: u32) -> S {
        let mut low = x.clone();
        limbs::keep_bits(low.limbs_mut(), k.min(self.precision) as usize * self.width);
        low
    }

    fn sum_fits(&self, _: &S, _: &S) -> bool {
        true
    }

    fn product_fits(&self, x: &S, y: &S) -> bool {
        let degree = |x: &S| limbs::highest_bit(x.limbs()).map_or(0, |bit| bit / self.width);
        degree(x) + degree(y) < self.precision as usize
    }

    fn random<G: Rng + ?Sized>(&self, rng: &mut G) -> S {
        let mut x = self.zero();
        if self.prime == 2 {
            x.limbs_mut()[..self.bits().div_ceil(64)].fill_with(|| rng.next_u64());
            self.cut(x.limbs_mut());
        } else {
            (0..self.precision as usize)
                .for_each(|index| self.put(x.limbs_mut(), index, uniform(rng, self.prime - 1)));
        }
        x
    }
}
