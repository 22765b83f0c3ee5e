//! Z/p^N in one word: Montgomery form x·2^64 for odd p, which keeps valuations, and plain for p =
//! 2.

use core::hint::select_unpredictable;
use core::marker::PhantomData;
use core::ops::RangeInclusive;

use rand_core::Rng;

use crate::kernel::limbs::columns::Total;
use crate::kernel::small::PrimePower;
use crate::kernel::word::{Divisor, Modulus, Word};
use crate::kernel::{Block, BlockMut, Strided, abilities};
#[cfg(feature = "std")]
use crate::kernel::{
    ByWidth,
    transform::{Factors, Transform},
    wide, word,
};
use crate::ring::arithmetic::{Algebra, Digits, Names, Parameters, RowOps, Tuning, Words, plain};
use crate::ring::prime::{divisor, inverse_mod, uniform, wrapping_inverse};

// What is always inlined here has loops whose bounds are constants in a small static matrix.

/// Shorter rows are done in line, without a call to a kernel.
const KERNEL_LEN: usize = 9;

/// LLVM writes out a sum of so many products, but may put all the additions last, and then spills the
/// products. That costs a quarter of the speed.
const SPILLED_TERMS: RangeInclusive<usize> = 7..=16;
const SEEDS: u64 = 1024;

/// 3^40 is the highest power of an odd prime in a word.
const LEVELS: usize = 41;

#[derive(Debug)]
pub struct WordOps<W> {
    prime: u64,
    precision: u32,
    modulus: Modulus,
    /// For each k, the test for p^k and the form of p^k. They are not used for p = 2.
    divisors: [Divisor; LEVELS],
    powers: [u64; LEVELS],
    /// The forms of 1 and of 2^64.
    one: u64,
    radix: u64,
    /// The forms of the inverses modulo `seed_modulus` = p^seed_digits, if that is at most `SEEDS`.
    seeds: [u16; SEEDS as usize],
    seed_modulus: u64,
    seed_digits: u32,
    word: PhantomData<W>,
}

impl<W> WordOps<W> {
    /// p^N must be at most 2^64, and its residues must fit `W`.
    pub const fn new(prime: u64, precision: u32) -> Self {
        let value = (prime as u128).pow(precision);
        let largest = (value - 1) as u64;
        let modulus = Modulus {
            largest,
            inverse: if prime == 2 {
                0
            } else {
                wrapping_inverse(value as u64)
            },
        };
        let one = if prime == 2 {
            1
        } else {
            ((1 << 64) % value) as u64
        };
        let radix = (one as u128 * one as u128 % value) as u64;
        let mut seed_digits = 1;
        while seed_digits < precision && prime <= SEEDS && prime.pow(seed_digits + 1) <= SEEDS {
            seed_digits += 1;
        }
        let seed_modulus = prime.pow(seed_digits);
        let mut seeds = [0; SEEDS as usize];
        let mut x = 1;
        while prime != 2 && seed_modulus <= SEEDS && x < seed_modulus {
            if x % prime != 0 {
                seeds[x as usize] =
                    (inverse_mod(x, seed_modulus) * (radix % seed_modulus) % seed_modulus) as u16;
            }
            x += 1;
        }
        // Only zero is a multiple of a power that does not fit.
        let mut divisors = [Divisor {
            inverse: 1,
            largest_quotient: 0,
        }; LEVELS];
        let mut powers = [0; LEVELS];
        let mut level = 0;
        while level < LEVELS
            && let Some(power) = prime.checked_pow(level as u32)
        {
            divisors[level] = divisor(power);
            powers[level] = (power as u128 * one as u128 % value) as u64;
            level += 1;
        }
        Self {
            prime,
            precision,
            modulus,
            divisors,
            powers,
            one,
            radix,
            seeds,
            seed_modulus,
            seed_digits,
            word: PhantomData,
        }
    }
}

impl<W: Word> WordOps<W> {
    /// The integer from 0 to p^N − 1 that x stands for.
    #[inline]
    pub fn value(&self, x: &W) -> u64 {
        self.modulus.reduce(x.widen().into())
    }

    #[cold]
    fn deep_valuation(&self, x: u64) -> u32 {
        let levels = self.divisors[1..]
            .iter()
            .take_while(|divisor| divisor.divides(x));
        (levels.count() as u32).min(self.precision)
    }

    /// Reduces a sum whose high limb is below 2^32.
    #[inline(always)]
    fn reduce_long(&self, Total([low, middle, high]): Total) -> u64 {
        // Fold the upper words by their residues. As one < 2^63, the sum is below 2^128, and its
        // high word is at most the modulus.
        let folded = u128::from(low)
            + u128::from(middle) * u128::from(self.one)
            + u128::from(high) * u128::from(self.radix);
        self.reduce_loose(folded)
    }

    /// Reduces a number whose high word is below twice the modulus.
    #[inline(always)]
    fn reduce_loose(&self, wide: u128) -> u64 {
        let is_large = (wide >> 64) as u64 > self.modulus.largest;
        let excess = select_unpredictable(is_large, self.modulus.value(), 0);
        self.modulus.reduce(wide - (u128::from(excess) << 64))
    }

    /// `sub_combination` for long rows, under a modulus that the kernels do not take.
    #[inline(never)]
    fn sub_long_combination(&self, y: &mut [W], coefs: Strided<'_, W>, vectors: Block<'_, W>) {
        const SPAN: usize = 32;
        for (first, y) in (0..).step_by(SPAN).zip(y.chunks_mut(SPAN)) {
            let mut totals = [Total::default(); SPAN];
            for t in (0..coefs.len).filter(|&t| !self.is_zero(coefs.at(t))) {
                let coef = coefs.at(t).widen();
                for (total, x) in totals.iter_mut().zip(&vectors.row_slice(t)[first..]) {
                    *total = total.plus_product(coef, x.widen());
                }
            }
            for (y, total) in y.iter_mut().zip(totals) {
                self.sub_assign(y, &W::narrow(self.reduce_long(total)));
            }
        }
    }

    /// Small matrices stay in the first cache, where masked vectors make each update cheap.
    #[inline]
    fn is_eager(&self, d: usize) -> bool {
        (8..=32).contains(&d) && self.modulus.is_narrow() && abilities().has_long_multiply
    }

    #[inline]
    fn uses_kernel(&self, len: usize) -> bool {
        len >= KERNEL_LEN && self.modulus.is_narrow()
    }
}

#[inline(always)]
fn wide_product<W: Word>(a: &W, b: &W) -> u128 {
    u128::from(a.widen()) * u128::from(b.widen())
}

#[inline(always)]
fn wrapping_dot<'a, W: Word>(pairs: impl Iterator<Item = (&'a W, &'a W)>) -> u128 {
    let mut sum = 0u128;
    for (a, b) in pairs {
        sum = sum.wrapping_add(wide_product(a, b));
    }
    sum
}

impl<W: Word> Parameters for WordOps<W> {
    type Raw = W;

    #[inline]
    fn prime(&self) -> u64 {
        self.prime
    }

    #[inline]
    fn precision(&self) -> u32 {
        self.precision
    }

    fn is_series(&self) -> bool {
        false
    }
}

impl<W: Word> Names for WordOps<W> {}

impl<W: Word> Algebra for WordOps<W> {
    #[inline]
    fn zero(&self) -> W {
        W::narrow(0)
    }

    #[inline]
    fn one(&self) -> W {
        W::narrow(self.one)
    }

    #[inline]
    fn natural(&self, value: u64) -> W {
        W::narrow(self.modulus.mul(value, self.radix))
    }

    #[inline]
    fn natural_limbs(&self, limbs: &[u64]) -> W {
        // For p = 2 the weight of the next limb is zero. Otherwise it is `radix`, in Montgomery's form.
        let count = if self.prime == 2 { 1 } else { limbs.len() };
        let terms = limbs
            .iter()
            .take(count)
            .rev()
            .map(|&limb| self.natural(limb));
        let sum = terms.reduce(|sum, mut term| {
            self.add_assign(&mut term, &self.natural(sum.widen()));
            term
        });
        sum.unwrap_or_else(|| self.zero())
    }

    #[inline]
    fn is_zero(&self, x: &W) -> bool {
        x.widen() == 0
    }

    #[inline]
    fn add_assign(&self, x: &mut W, y: &W) {
        *x = W::narrow(
            self.modulus
                .sub(x.widen(), self.modulus.value().wrapping_sub(y.widen())),
        );
    }

    #[inline]
    fn sub_assign(&self, x: &mut W, y: &W) {
        *x = W::narrow(self.modulus.sub(x.widen(), y.widen()));
    }

    #[inline]
    fn mul_assign(&self, x: &mut W, y: &W) {
        *x = W::narrow(self.modulus.mul(x.widen(), y.widen()));
    }

    #[inline(always)]
    fn sub_dot<'a>(&self, x: &mut W, pairs: impl Iterator<Item = (&'a W, &'a W)> + Clone) {
        self.sub_assign(x, &self.dot(pairs));
    }

    #[inline(always)]
    fn dot<'a>(&self, pairs: impl Iterator<Item = (&'a W, &'a W)> + Clone) -> W {
        let most_terms = pairs.size_hint().1.unwrap_or(usize::MAX) as u128;
        // The sum's high word is below m times this over 2^64.
        let bound = most_terms * u128::from(self.modulus.value());
        let sum = if size_of::<W>() == 4 && (bound * u128::from(self.modulus.value())) >> 64 == 0 {
            // The sum fits one word, so its carries need not be followed.
            self.modulus.reduce((wrapping_dot(pairs) as u64).into())
        } else if self.modulus.is_binary() || bound >> 64 == 0 {
            self.modulus.reduce(wrapping_dot(pairs))
        } else if bound >> 65 == 0 && self.modulus.largest >> 63 == 0 {
            self.reduce_loose(wrapping_dot(pairs))
        } else {
            // An extension's pairs come from nested iterators, which only `fold` makes loops of.
            self.reduce_long(pairs.fold(
                Total::default(),
                #[inline(always)]
                |total, (a, b)| total.plus_product(a.widen(), b.widen()),
            ))
        };
        W::narrow(sum)
    }

    #[inline(always)]
    fn fixed_dot<'a>(&self, pairs: impl Iterator<Item = (&'a W, &'a W)> + Clone) -> W {
        let terms = pairs.size_hint().1.unwrap_or(usize::MAX);
        let fits = self.modulus.value().checked_mul(terms as u64).is_some();
        if size_of::<W>() == 4
            || self.modulus.is_binary()
            || !fits
            || !SPILLED_TERMS.contains(&terms)
        {
            return self.dot(pairs);
        }
        let mut sum = 0u128;
        for (a, b) in pairs {
            // No test fails. They tie each addition to its product.
            sum = sum
                .checked_add(wide_product(a, b))
                .expect("the sum is below 2^64·m");
        }
        W::narrow(self.modulus.reduce(sum))
    }

    #[inline(always)]
    fn invert(&self, unit: &W) -> W {
        if self.modulus.is_binary() {
            return W::narrow(wrapping_inverse(unit.widen()) & self.modulus.largest);
        }
        let guess = if self.seed_modulus <= SEEDS {
            W::narrow(self.seeds[(unit.widen() % self.seed_modulus) as usize].into())
        } else {
            self.natural(inverse_mod(self.value(unit), self.prime))
        };
        if self.modulus.largest >> 60 != 0 {
            return self.lift_inverse(unit, guess, self.seed_digits);
        }
        // Newton's iteration with no final subtractions: factors below 4m give products below 2m.
        let modulus = self.modulus;
        let mut inverse = guess.widen();
        let mut error = self.one + 2 * modulus.value() - modulus.loose_mul(unit.widen(), inverse);
        let mut right = 2 * self.seed_digits;
        while right < self.precision {
            inverse = modulus.loose_mul(inverse, self.one + error);
            error = modulus.loose_mul(error, error);
            right *= 2;
        }
        W::narrow(modulus.mul(inverse, self.one + error))
    }
}

impl<W: Word> Digits for WordOps<W> {
    #[inline(always)]
    fn valuation(&self, x: &W) -> u32 {
        let x = x.widen();
        if self.modulus.is_binary() {
            return x.trailing_zeros().min(self.precision);
        }
        // Three tests at once cost less than a branch, which could not be predicted.
        let [first, second, third] = [1, 2, 3].map(|level| self.divisors[level].divides(x));
        if third {
            return self.deep_valuation(x);
        }
        u32::from(first) + u32::from(second)
    }

    #[inline(always)]
    fn divisible(&self, x: &W, k: u32) -> bool {
        if self.modulus.is_binary() {
            x.widen().trailing_zeros() >= k
        } else {
            self.divisors[(k as usize).min(LEVELS - 1)].divides(x.widen())
        }
    }

    #[inline(always)]
    fn shift_up(&self, x: &W, k: u32) -> W {
        W::narrow(if self.modulus.is_binary() {
            x.widen().unbounded_shl(k) & self.modulus.largest
        } else {
            self.modulus
                .mul(x.widen(), self.powers[(k as usize).min(LEVELS - 1)])
        })
    }

    #[inline(always)]
    fn shift_down(&self, x: &W, k: u32) -> W {
        W::narrow(if self.modulus.is_binary() {
            x.widen().unbounded_shr(k)
        } else {
            x.widen()
                .wrapping_mul(self.divisors[(k as usize).min(LEVELS - 1)].inverse)
        })
    }

    #[inline]
    fn quotient(&self, x: &W, k: u32) -> W {
        self.natural(self.shift_down(&W::narrow(self.value(x)), k).widen())
    }

    #[inline]
    fn with_natural<T>(&self, x: &W, count: u32, read: impl FnOnce(&[u64]) -> T) -> Option<T> {
        Some(read(&[match count < self.precision {
            true => self.value(x) % self.prime.pow(count),
            false => self.value(x),
        }]))
    }

    #[inline]
    fn digits(&self, x: &W, count: u32, visit: &mut dyn FnMut(u64)) {
        (0..count).fold(self.value(x), |rest, _| {
            visit(rest % self.prime);
            rest / self.prime
        });
    }

    fn assemble(&self, count: u32, digit: &dyn Fn(usize) -> u64) -> W {
        self.natural(
            (0..count as usize)
                .rev()
                .fold(0, |sum, index| sum * self.prime + digit(index)),
        )
    }

    #[inline]
    fn truncate(&self, x: &W, k: u32) -> W {
        if k >= self.precision {
            *x
        } else {
            self.natural(self.value(x) % self.prime.pow(k))
        }
    }

    fn sum_fits(&self, x: &W, y: &W) -> bool {
        self.value(x) <= self.modulus.largest - self.value(y)
    }

    fn product_fits(&self, x: &W, y: &W) -> bool {
        self.value(x)
            .checked_mul(self.value(y))
            .is_some_and(|product| product <= self.modulus.largest)
    }

    #[inline]
    fn random<G: Rng + ?Sized>(&self, rng: &mut G) -> W {
        self.natural(uniform(rng, self.modulus.largest))
    }
}

impl<W: Word> Words for WordOps<W> {
    const IS_WORD: bool = true;

    #[inline]
    fn prime_power(&self, shift: i32, digits: u32) -> Option<PrimePower> {
        (digits > 0 && PrimePower::suits(self.modulus)).then_some(PrimePower {
            prime: self.prime,
            modulus: self.modulus,
            radix: self.one,
            divisor: self.divisors[1],
            shift,
            digits,
        })
    }

    #[inline]
    fn modulus_for_lanes(&self) -> Option<Modulus> {
        (self.modulus.is_narrow() && abilities().has_vectors).then_some(self.modulus)
    }

    #[inline(always)]
    fn word_count(&self) -> usize {
        1
    }

    #[inline(always)]
    fn write_words(&self, x: &W, words: &mut [u64]) {
        words[0] = x.widen();
    }

    #[inline(always)]
    fn read_words(&self, words: &[u64]) -> W {
        W::narrow(words[0])
    }
}

impl<W: Word> RowOps for WordOps<W> {
    #[inline(always)]
    fn sub_scaled(&self, y: &mut [W], factor: &W, x: &[W]) {
        if self.uses_kernel(y.len()) {
            W::sub_scaled(self.modulus, y, *factor, x);
        } else {
            plain::sub_scaled(self, y, factor, x);
        }
    }

    #[inline(always)]
    fn scale(&self, y: &mut [W], factor: &W) {
        if self.uses_kernel(y.len()) {
            W::scale(self.modulus, y, *factor)
        } else {
            plain::scale(self, y, factor)
        }
    }

    #[inline(always)]
    fn shift_all_up(&self, y: &mut [W], k: u32) {
        self.scale(y, &self.shift_up(&self.one(), k));
    }

    #[inline(always)]
    fn sub_combination(&self, y: &mut [W], coefs: Strided<'_, W>, vectors: Block<'_, W>) {
        if coefs.len == 0 {
        } else if self.uses_kernel(y.len()) || self.uses_kernel(y.len() * coefs.len / 4) {
            W::sub_combination(self.modulus, y, coefs, vectors);
        } else if y.len() >= KERNEL_LEN {
            self.sub_long_combination(y, coefs, vectors);
        } else {
            for j in 0..y.len() {
                self.sub_dot(
                    &mut y[j],
                    (0..coefs.len).map(|t| (coefs.at(t), vectors.at(t, j))),
                );
            }
        }
    }

    #[inline(always)]
    fn raise_poles(&self, poles: &mut [u32], x: &[W], exponent: u32) -> bool {
        if x.len() >= KERNEL_LEN {
            W::raise_poles(self.divisors[1], poles, x, exponent)
        } else if exponent == 1 {
            // Without the branches, which could not be predicted.
            poles.iter_mut().zip(x).fold(true, |saturated, (pole, x)| {
                *pole = (*pole).max(u32::from(!self.divisible(x, 1)));
                saturated & (*pole > 0)
            })
        } else {
            plain::raise_poles(self, poles, x, exponent)
        }
    }

    #[inline(always)]
    fn sub_product_in_place(&self, mut c: BlockMut<'_, W>, a: Block<'_, W>, b: Block<'_, W>) {
        if a.cols == 1 && c.rows * c.cols <= 12 {
            for i in 0..c.rows {
                plain::sub_scaled(self, c.row(i), a.at(i, 0), b.row_slice(0));
            }
        } else if a.cols <= 3 && self.is_eager(c.cols.max(8))
            || a.cols == 1 && c.rows > 1 && self.modulus_for_lanes().is_some()
        {
            W::sub_thin_product(self.modulus, c, a, b);
        } else {
            plain::sub_product_by_rows(self, c, a, b);
        }
    }

    #[cfg(feature = "std")]
    fn sub_product(&self, c: BlockMut<'_, W>, a: Block<'_, W>, b: Block<'_, W>) {
        let absorb = |entry: &mut W, total| {
            self.sub_assign(entry, &W::narrow(self.reduce_long(total)));
        };
        if self.modulus.is_narrow() {
            word::sub_product(self.modulus, c, a, b);
        } else if abilities().has_long_multiply {
            let format = wide::Format::Integers {
                bits: 64,
                sum_bits: 2 * 64 + 8,
                montgomery: None,
            };
            wide::product(
                format,
                c,
                a,
                b,
                |x, _| x.widen(),
                |entry, sum| absorb(entry, Total([0, 1, 2].map(|limb| sum.limb(limb)))),
            );
        } else {
            word::scalar::product(self.modulus, c, a, b, absorb);
        }
    }

    #[cfg(feature = "std")]
    fn sub_polynomial_product(&self, c: &mut [W], a: &[W], b: &[W]) -> bool {
        let (ByWidth::Full(a), ByWidth::Full(b)) = (W::by_width(a), W::by_width(b)) else {
            return false;
        };
        let factors = Factors {
            len: a.len().max(b.len()),
            width: 64,
            largest: self.modulus.largest,
        };
        let len = a.len() + b.len() - 1;
        let Some(transform) = Transform::for_heap(factors, len) else {
            return false;
        };
        transform.single_product(a, b, &mut |coefficients| {
            for (index, entry) in c[..len].iter_mut().enumerate() {
                let total = coefficients.total(index);
                let reduced = match self.modulus.is_binary() {
                    true => total.0[0] & self.modulus.largest,
                    false => self.reduce_long(total),
                };
                self.sub_assign(entry, &W::narrow(reduced));
            }
        });
        true
    }

    #[inline]
    fn tuning(&self, d: usize) -> Tuning {
        Tuning {
            is_eager: self.is_eager(d),
            // Once the matrix is out of the caches, each pass over it costs more.
            panel_width: (2 * d.isqrt())
                .max(d / 20)
                .next_multiple_of(8)
                .clamp(8, 256),
            strip_depth: 64,
            strip_size: if self.modulus.is_narrow() { 256 } else { 129 },
            strassen_size: 1536,
        }
    }
}
