//! Z/p^N in n limbs: Montgomery form x·2^(64n) for odd p, and plain for p = 2.

mod constants;
mod digits;
mod inverse;
mod matrices;

use super::word::WordOps;
use crate::kernel::limbs::{self, division::remainder, montgomery, product};
use crate::kernel::scratch::with_zeros;
use crate::kernel::small::PrimePower;
use crate::ring::arithmetic::{Algebra, Names, Parameters, Words, plain};
use crate::ring::prime::{modulus_bits, wrapping_inverse};
use crate::ring::storage::{LimbStorage, Limbs};
use constants::{chunk_digits, fill};

#[derive(Debug)]
pub struct LimbOps<S> {
    prime: u64,
    precision: u32,
    len: usize,
    fewest_limbs: usize,
    /// Unused for p = 2.
    modulus: S,
    /// −1/modulus modulo 2^(64n).
    minus_inverse: S,
    reciprocal: u64,
    /// The forms of 1 and of 2^(64n).
    one: S,
    radix: S,
    /// The ring modulo `chunk`, the largest power of p, up to p^N, that is below 2^64.
    low: WordOps<u64>,
    chunk: u64,
    chunk_inverse: u64,
}

impl<S> LimbOps<S> {
    /// `limbs` are those of the modulus.
    const fn from_constants(
        prime: u64,
        precision: u32,
        limbs: &[u64],
        modulus: S,
        minus_inverse: S,
        one: S,
        radix: S,
    ) -> Self {
        let digits = chunk_digits(prime, precision);
        let low = WordOps::new(prime, digits);
        let chunk = prime.pow(digits);
        Self {
            prime,
            precision,
            len: limbs.len(),
            fewest_limbs: modulus_bits(prime, precision as u64).div_ceil(64) as usize,
            modulus,
            minus_inverse,
            reciprocal: montgomery::reciprocal(limbs[limbs.len() - 1]),
            one,
            radix,
            low,
            chunk,
            chunk_inverse: wrapping_inverse(chunk),
        }
    }
}

impl<const L: usize> LimbOps<Limbs<L>> {
    pub const fn constant(prime: u64, precision: u32) -> Self {
        let [mut modulus, mut minus_inverse, mut one, mut radix] = [Limbs::<L>::ZERO; 4];
        let mut sum = [[0; L]; 3];
        let sum = sum.as_flattened_mut().split_at_mut(2 * L + 1).0;
        fill(
            prime,
            precision,
            [
                modulus.words_mut(),
                minus_inverse.words_mut(),
                one.words_mut(),
                radix.words_mut(),
            ],
            sum,
        );
        Self::from_constants(
            prime,
            precision,
            modulus.words(),
            modulus,
            minus_inverse,
            one,
            radix,
        )
    }
}

impl<S: LimbStorage> LimbOps<S> {
    /// `len` limbs must hold the residues.
    #[cfg(feature = "std")]
    pub fn new(prime: u64, precision: u32, len: usize) -> Self {
        let [mut modulus, mut minus_inverse, mut one, mut radix] = [(); 4].map(|()| S::zeroed(len));
        S::scratch(len, |sum, _| {
            fill(
                prime,
                precision,
                [
                    modulus.first_mut(len),
                    minus_inverse.first_mut(len),
                    one.first_mut(len),
                    radix.first_mut(len),
                ],
                sum,
            )
        });
        Self::from_constants(
            prime,
            precision,
            modulus.clone().first(len),
            modulus,
            minus_inverse,
            one,
            radix,
        )
    }

    #[inline]
    fn len(&self) -> usize {
        S::LEN.unwrap_or(self.len)
    }

    #[inline]
    fn is_binary(&self) -> bool {
        self.prime == 2
    }

    /// The same ring on words, with the same Montgomery form, if one limb is all that it has.
    #[inline]
    fn one_limb(&self) -> Option<&WordOps<u64>> {
        // A ring of one word never has its heap matrices in a padded storage.
        let may_have_one = const { matches!(S::MOST, 1 | usize::MAX) };
        (may_have_one && self.len() == 1 && self.low.precision() == self.precision)
            .then_some(&self.low)
    }

    /// Whether a named storage has more limbs than p^N needs, and so another Montgomery form.
    #[inline]
    fn has_spare_limbs(&self) -> bool {
        S::LEN.is_some_and(|len| len > self.fewest_limbs) && !self.is_binary()
    }

    /// The plain integer 2^(64·count), for count < n. A product by it divides by 2^(64·(n − count)).
    fn limb_power(&self, count: usize) -> S {
        let mut power = self.zero();
        power.limbs_mut()[count] = 1;
        power
    }

    /// Reduces a sum of products, held in 2n + 1 limbs.
    #[inline(always)]
    fn reduce<'s>(&self, sum: &'s mut [u64], n: usize, has_many: bool) -> &'s [u64] {
        if self.is_binary() {
            limbs::keep_bits(&mut sum[..n], self.precision as usize);
            return &sum[..n];
        }
        self.odd_modulus(n).reduce::<S>(sum);
        montgomery::finish(
            &mut sum[n..],
            self.modulus.first(n),
            has_many.then_some(self.reciprocal),
        )
    }

    #[inline(always)]
    fn odd_modulus(&self, n: usize) -> montgomery::Modulus<'_> {
        montgomery::Modulus {
            limbs: self.modulus.first(n),
            minus_inverse: self.minus_inverse.first(n),
        }
    }

    #[inline(always)]
    fn add_products<'a>(
        &self,
        sum: &mut [u64],
        n: usize,
        pairs: impl Iterator<Item = (&'a S, &'a S)>,
    ) {
        let pairs = pairs.map(
            #[inline(always)]
            |(a, b)| (a.first(n), b.first(n)),
        );
        if self.is_binary() {
            product::add_products::<S>(&mut sum[..n], n, pairs);
        } else {
            product::add_products::<S>(sum, n, pairs);
        }
    }

    #[inline(always)]
    fn sub_limbs(&self, x: &mut [u64], y: &[u64]) {
        let borrow = limbs::sub(x, y);
        if self.is_binary() {
            limbs::keep_bits(x, self.precision as usize);
        } else {
            limbs::add_masked(
                x,
                self.modulus.first(x.len()),
                u64::from(borrow).wrapping_neg(),
            );
        }
    }

    /// The integer from 0 to p^N − 1 that x stands for.
    #[inline]
    pub fn value(&self, x: &S) -> S {
        let mut value = self.zero();
        S::scratch(self.len(), |sum, n| {
            sum[..n].copy_from_slice(x.first(n));
            value
                .first_mut(n)
                .copy_from_slice(self.reduce(sum, n, false));
        });
        value
    }

    /// A word that is congruent to the value of x modulo `chunk`.
    #[inline]
    fn low_digits(&self, x: &S) -> u64 {
        if self.is_binary() {
            x.limbs()[0]
        } else {
            self.chunk - self.minus_low_digits(x)
        }
    }

    /// Minus the value of x modulo `chunk`, for odd p.
    #[inline]
    fn minus_low_digits(&self, x: &S) -> u64 {
        limbs::hensel_borrow(x.first(self.len()), self.chunk, self.chunk_inverse)
    }
}

impl<S: LimbStorage> Parameters for LimbOps<S> {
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
        false
    }
}

impl<S: LimbStorage> Names for LimbOps<S> {}

impl<S: LimbStorage> Words for LimbOps<S> {
    const MAY_BE_WORD: bool = S::LEN.is_none();

    #[inline]
    fn word_count(&self) -> usize {
        self.fewest_limbs
    }

    #[inline]
    fn write_words(&self, x: &S, words: &mut [u64]) {
        let count = words.len();
        match self.has_spare_limbs() {
            true => words.copy_from_slice(self.mul(x, &self.limb_power(count)).first(count)),
            false => words.copy_from_slice(x.first(count)),
        }
    }

    #[inline(always)]
    fn read_words(&self, words: &[u64]) -> S {
        let mut x = S::from_limbs(words);
        if self.has_spare_limbs() {
            self.mul_assign(&mut x, &self.radix);
            self.mul_assign(&mut x, &self.limb_power(self.len() - words.len()));
        }
        x
    }

    #[inline]
    fn prime_power(&self, shift: i32, digits: u32) -> Option<PrimePower> {
        self.one_limb()?.prime_power(shift, digits)
    }
}

impl<S: LimbStorage> Algebra for LimbOps<S> {
    #[inline]
    fn zero(&self) -> S {
        S::zeroed(self.len())
    }

    #[inline]
    fn one(&self) -> S {
        self.one.clone()
    }

    #[inline]
    fn natural(&self, value: u64) -> S {
        let mut x = self.zero();
        x.limbs_mut()[0] = value;
        // The value may exceed a one-limb modulus; the product is still below 2^64·m.
        self.mul_assign(&mut x, &self.radix);
        x
    }

    /// Horner's rule on as many limbs at a time as an element has.
    #[inline]
    fn natural_limbs(&self, limbs: &[u64]) -> S {
        let term = |chunk: &[u64]| {
            let mut term = self.zero();
            term.limbs_mut()[..chunk.len()].copy_from_slice(chunk);
            self.mul_assign(&mut term, &self.radix);
            term
        };
        // For p = 2 the weight of the next chunk is zero.
        let count = if self.is_binary() { 1 } else { limbs.len() };
        let terms = limbs.chunks(self.len()).take(count).rev().map(term);
        let sum = terms.reduce(|mut sum, term| {
            self.mul_assign(&mut sum, &self.radix);
            self.add_assign(&mut sum, &term);
            sum
        });
        sum.unwrap_or_else(|| self.zero())
    }

    #[inline]
    fn is_zero(&self, x: &S) -> bool {
        limbs::is_zero(x.limbs())
    }

    #[inline]
    fn add_assign(&self, x: &mut S, y: &S) {
        S::with_len(
            self.len(),
            #[inline(always)]
            |n| {
                let x = x.first_mut(n);
                let modulus = self.modulus.first(n);
                let carry = limbs::add_masked(x, y.first(n), u64::MAX);
                if self.is_binary() {
                    limbs::keep_bits(x, self.precision as usize);
                } else {
                    let negative = limbs::sub(x, modulus) && !carry;
                    limbs::add_masked(x, modulus, u64::from(negative).wrapping_neg());
                }
            },
        );
    }

    #[inline]
    fn sub_assign(&self, x: &mut S, y: &S) {
        S::with_len(
            self.len(),
            #[inline(always)]
            |n| self.sub_limbs(x.first_mut(n), y.first(n)),
        );
    }

    #[inline]
    fn mul_assign(&self, x: &mut S, y: &S) {
        if let Some(word) = self.one_limb() {
            return word.mul_assign(&mut x.first_mut(1)[0], &y.first(1)[0]);
        }
        S::scratch(
            self.len(),
            #[inline(always)]
            |sum, n| {
                self.add_products(sum, n, core::iter::once((&*x, y)));
                x.first_mut(n).copy_from_slice(self.reduce(sum, n, false));
            },
        );
    }

    #[inline]
    fn sub_dot<'a>(&self, x: &mut S, pairs: impl Iterator<Item = (&'a S, &'a S)> + Clone) {
        if let Some(word) = self.one_limb() {
            return word.sub_dot(&mut x.first_mut(1)[0], pairs.map(first_limbs));
        }
        let has_many = pairs.size_hint().1 != Some(1);
        S::scratch(
            self.len(),
            #[inline(always)]
            |sum, n| {
                self.add_products(sum, n, pairs);
                self.sub_limbs(x.first_mut(n), self.reduce(sum, n, has_many));
            },
        );
    }

    #[inline]
    fn dot<'a>(&self, pairs: impl Iterator<Item = (&'a S, &'a S)> + Clone) -> S {
        if let Some(word) = self.one_limb() {
            return S::from_limbs(&[word.dot(pairs.map(first_limbs))]);
        }
        let has_many = pairs.size_hint().1 != Some(1);
        let mut x = self.zero();
        S::scratch(
            self.len(),
            #[inline(always)]
            |sum, n| {
                self.add_products(sum, n, pairs);
                x.first_mut(n)
                    .copy_from_slice(self.reduce(sum, n, has_many));
            },
        );
        x
    }

    fn scale_add(&self, x: &mut S, a: u64, y: &S, b: u64) {
        if let Some(word) = self.one_limb() {
            return word.scale_add(&mut x.first_mut(1)[0], a, &y.first(1)[0], b);
        }
        let n = self.len();
        if n <= 2 {
            return plain::scale_add(self, x, a, y, b);
        }
        with_zeros(n + 2, |sum| {
            sum[n] = limbs::add_row(sum, 0, a, x.first(n));
            let carry = limbs::add_row(sum, 0, b, y.first(n));
            limbs::add_word(&mut sum[n..], carry);
            match self.is_binary() {
                true => limbs::keep_bits(sum, self.precision as usize),
                false => remainder(sum, self.modulus.first(n)),
            }
            x.first_mut(n).copy_from_slice(&sum[..n]);
        });
    }

    fn divide_by_natural(&self, x: &mut S, divisor: u64) {
        if let Some(word) = self.one_limb() {
            return word.divide_by_natural(&mut x.first_mut(1)[0], divisor);
        }
        let x = x.first_mut(self.len());
        if self.is_binary() {
            limbs::divide_exactly(x, divisor);
            return limbs::keep_bits(x, self.precision as usize);
        }
        self.odd_modulus(x.len()).divide(x, divisor);
    }

    fn inverse_root(&self, x: Option<&S>, degree: u64, guess: S) -> S {
        // A modulus that is a little below a power of 2^64 may be given one limb too many.
        let modulus = self.odd_modulus(self.fewest_limbs);
        let n = modulus.limbs.len();
        if modulus.limbs[n - 1] == 0 {
            return plain::inverse_root(self, x, degree, guess);
        }
        with_zeros(2 * n, |words| {
            let (root, x_words) = words.split_at_mut(n);
            let problem = inverse::RootProblem {
                x: x.map(|x| {
                    self.write_words(x, x_words);
                    &*x_words
                }),
                degree,
                residue: self.low_digits(&guess) % self.prime,
            };
            inverse::inverse_root(&self.low, root, problem, modulus, self.precision);
            self.read_words(root)
        })
    }

    fn invert(&self, unit: &S) -> S {
        if let Some(word) = self.one_limb() {
            return S::from_limbs(&[word.invert(&unit.first(1)[0])]);
        }
        // Types of up to four limbs skip this: their products in line beat shorter ones in loops.
        if !self.is_binary() && S::MOST > 4 {
            let mut inverse = self.zero();
            let modulus = self.odd_modulus(self.len());
            inverse::invert(
                &self.low,
                inverse.first_mut(self.len()),
                unit.first(self.len()),
                modulus,
                self.precision,
            );
            return inverse;
        }
        let low = self.low_digits(unit);
        let guess = self.low.value(&self.low.invert(&self.low.natural(low)));
        self.lift_inverse(unit, self.natural(guess), self.low.precision())
    }
}

#[inline(always)]
fn first_limbs<'a, S: LimbStorage>((a, b): (&'a S, &'a S)) -> (&'a u64, &'a u64) {
    (&a.first(1)[0], &b.first(1)[0])
}
