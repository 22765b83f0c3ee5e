//! F_p\[t\]/t^N, with coefficient i in bits w·i to w·(i + 1) of an integer.
//!
//! For p = 2, w = 1 and products are carry-less. Otherwise the fields are wider than p needs, so
//! that the integer product of two elements is their Kronecker substitution, with no repacking.

use core::marker::PhantomData;

use rand_core::Rng;

use crate::kernel::carryless;
use crate::kernel::limbs;
#[cfg(feature = "std")]
use crate::kernel::{Block, BlockMut, wide};
#[cfg(feature = "std")]
use crate::ring::arithmetic::plain;
use crate::ring::arithmetic::{Algebra, Digits, Names, Parameters, RowOps, Words};
use crate::ring::prime::{inverse_mod, uniform};
use crate::ring::storage::LimbStorage;

/// The bits of a coefficient whose field cannot hold a sum: room for 256·N products below 2^128.
#[cfg(feature = "std")]
const SLOT: usize = 3 * wide::DIGIT_BITS;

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
    /// ⌊2^64/p⌋, for Barrett's reduction.
    reciprocal: u64,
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
            reciprocal: u64::MAX / prime,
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

    /// x − y in each field of a limb; y's fields may equal p.
    #[inline]
    fn sub_fields(&self, x: u64, y: u64) -> u64 {
        match self.width {
            1 => x ^ y,
            64 => x
                .wrapping_sub(y)
                .wrapping_add(if x < y { self.prime } else { 0 }),
            width => {
                // p < 2^(w−1), so a field's top bit can record whether it borrowed.
                let ones = self.field_ones();
                let guarded = (x | ones << (width - 1)) - y;
                let borrowed = !guarded >> (width - 1) & ones;
                guarded + borrowed * self.prime - (ones << (width - 1))
            }
        }
    }

    #[inline]
    fn field_ones(&self) -> u64 {
        match self.width {
            16 => 0x0001_0001_0001_0001,
            32 => 0x0000_0001_0000_0001,
            _ => 1,
        }
    }

    /// Each field of a limb modulo p.
    #[inline]
    fn reduce_fields(&self, limb: u64) -> u64 {
        (0..64).step_by(self.width).fold(0, |reduced, offset| {
            let field = limb >> offset & self.field_mask();
            // The estimated quotient is at most one too small.
            let rest = field - limbs::mul_add(field, self.reciprocal, 0, 0).1 * self.prime;
            reduced | rest.min(rest.wrapping_sub(self.prime)) << offset
        })
    }

    /// x −= a sum whose fields are not reduced.
    #[inline(always)]
    fn absorb<'a>(&self, x: &mut [u64], sum: impl IntoIterator<Item = &'a u64>) {
        x.iter_mut()
            .zip(sum)
            .for_each(|(x, &limb)| *x = self.sub_fields(*x, self.reduce_fields(limb)));
        limbs::keep_bits(x, self.bits());
    }

    /// x −= Σ a·b.
    #[inline]
    fn sub_products<'a>(&self, x: &mut S, pairs: impl Iterator<Item = (&'a S, &'a S)> + Clone) {
        if self.prime == 2 {
            return S::with_len(
                self.len,
                #[inline(always)]
                |n| {
                    match n {
                        1 => {
                            x.first_mut(1)[0] ^= carryless::low_dot(
                                pairs.map(|(a, b)| (a.first(1)[0], b.first(1)[0])),
                            )
                        }
                        _ => carryless::add_products(
                            x.limbs_mut(),
                            pairs.map(|(a, b)| (a.limbs(), b.limbs())),
                        ),
                    }
                    limbs::keep_bits(x.first_mut(n), self.bits());
                },
            );
        }
        if self.batch == 0 {
            let pairs = pairs.map(|(a, b)| (a.limbs(), b.limbs()));
            return self.sub_term_by_term(x.limbs_mut(), self.zero().limbs_mut(), pairs);
        }
        S::scratch(
            self.len,
            #[inline(always)]
            |sum, n| {
                let x = x.first_mut(n);
                let sum = &mut sum[..n];
                let mut room = self.batch;
                for (a, b) in pairs {
                    if room == 0 {
                        self.absorb(x, &*sum);
                        sum.fill(0);
                        room = self.batch;
                    }
                    limbs::product::add_low_product(sum, a.first(n), b.first(n));
                    room -= 1;
                }
                self.absorb(x, &*sum);
            },
        );
    }

    /// The same, for fields too narrow to hold a product. `sum` is zero, and as long as x.
    fn sub_term_by_term<'a>(
        &self,
        x: &mut [u64],
        sum: &mut [u64],
        pairs: impl Iterator<Item = (&'a [u64], &'a [u64])> + Clone,
    ) {
        let prime = u128::from(self.prime);
        for index in 0..self.precision as usize {
            let mut total = 0u128;
            for (a, b) in pairs.clone() {
                for i in 0..=index {
                    // A product is at most (2^64 − 1)², which leaves room for a residue.
                    let product = u128::from(self.coef(a, i)) * u128::from(self.coef(b, index - i));
                    total = total
                        .checked_add(product)
                        .unwrap_or_else(|| total % prime + product);
                }
            }
            self.put(sum, index, (total % prime) as u64);
        }
        self.absorb(x, &*sum);
    }

    fn shifted(&self, x: &S, places: i64) -> S {
        let mut shifted = self.zero();
        limbs::shift_bits(shifted.limbs_mut(), x.limbs(), places * self.width as i64);
        limbs::keep_bits(shifted.limbs_mut(), self.bits());
        shifted
    }

    /// The product for fields too narrow to hold a sum: each is spread over `SLOT` bits.
    #[cfg(feature = "std")]
    fn sub_spread_product(&self, c: BlockMut<'_, S>, a: Block<'_, S>, b: Block<'_, S>) {
        let n = self.precision as usize;
        let prime = u128::from(self.prime);
        let format = wide::Format {
            bits: SLOT * n,
            sum_bits: SLOT * n,
            depth: wide::Format::MAX_DEPTH,
            montgomery: None,
        };
        let digit = |x: &S, bit| wide::digit_of(&[self.coef(x.limbs(), bit / SLOT)], bit % SLOT);
        let mut words = std::vec::Vec::new();
        let mut reduced = self.zero();
        wide::product(format, c, a, b, digit, |entry, sum| {
            words.clear();
            words.extend(sum.iter());
            reduced.limbs_mut().fill(0);
            for index in 0..n {
                let digits = (0..3).rev().map(|place| {
                    u128::from(wide::digit_of(
                        &words,
                        index * SLOT + wide::DIGIT_BITS * place,
                    ))
                });
                self.put(
                    reduced.limbs_mut(),
                    index,
                    digits.fold(0, |rest, digit| (rest << wide::DIGIT_BITS | digit) % prime) as u64,
                );
            }
            self.sub_assign(entry, &reduced);
        });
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

impl<S: LimbStorage> Words for SeriesOps<S> {}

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
            .for_each(|(x, &y)| *x = self.sub_fields(*x, self.sub_fields(0, y)));
    }

    #[inline]
    fn sub_assign(&self, x: &mut S, y: &S) {
        x.limbs_mut()
            .iter_mut()
            .zip(y.limbs())
            .for_each(|(x, &y)| *x = self.sub_fields(*x, y));
    }

    #[inline]
    fn mul_assign(&self, x: &mut S, y: &S) {
        let mut negated = self.zero();
        self.sub_products(&mut negated, core::iter::once((&*x, y)));
        x.limbs_mut()
            .iter_mut()
            .zip(negated.limbs())
            .for_each(|(x, &limb)| *x = self.sub_fields(0, limb));
    }

    #[inline]
    fn sub_dot<'a>(&self, x: &mut S, pairs: impl Iterator<Item = (&'a S, &'a S)> + Clone) {
        self.sub_products(x, pairs);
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
            limbs::keep_bits(x.limbs_mut(), self.bits());
        } else {
            (0..self.precision as usize)
                .for_each(|index| self.put(x.limbs_mut(), index, uniform(rng, self.prime - 1)));
        }
        x
    }
}

impl<S: LimbStorage> RowOps for SeriesOps<S> {
    #[cfg(feature = "std")]
    fn sub_product(&self, c: BlockMut<'_, S>, a: Block<'_, S>, b: Block<'_, S>) {
        if self.prime != 2 && self.batch > 0 && self.bits() <= wide::Format::MAX_BITS {
            let format = wide::Format {
                bits: self.bits(),
                sum_bits: self.bits(),
                depth: self.batch,
                montgomery: None,
            };
            let digit = |x: &S, bit| wide::digit_of(x.limbs(), bit);
            wide::product(format, c, a, b, digit, |entry, sum| {
                S::scratch(
                    self.len,
                    #[inline(always)]
                    |_, n| self.absorb(entry.first_mut(n), sum.iter()),
                )
            });
        } else if self.prime != 2
            && self.batch == 0
            && SLOT * self.precision as usize <= wide::Format::MAX_BITS
        {
            self.sub_spread_product(c, a, b);
        } else {
            plain::sub_product(self, c, a, b);
        }
    }
}
