//! Z/p^N in n limbs: Montgomery form x·2^(64n) for odd p, and plain for p = 2.

use rand::Rng;

use super::limb_math as math;
use super::limb_product as product;
use super::store::{Limbs, Store};
use super::word::WordCore;
#[cfg(feature = "std")]
use crate::kernel::{Block, BlockMut, Simd, wide};
use crate::ring::arithmetic::Arithmetic;
#[cfg(feature = "std")]
use crate::ring::arithmetic::plain;
use crate::ring::prime::wrapping_inverse;

#[derive(Debug)]
pub struct MultiCore<S> {
    prime: u64,
    precision: u32,
    /// Unused for p = 2.
    modulus: S,
    minus_inverse: u64,
    reciprocal: u64,
    /// The forms of 1 and of 2^(64n).
    one: S,
    radix: S,
    /// The ring modulo `chunk`, the largest power of p, up to p^N, that is below 2^64.
    low: WordCore<u64>,
    chunk: u64,
    chunk_inverse: u64,
}

const fn chunk_digits(prime: u64, precision: u32) -> u32 {
    let most = u64::MAX.ilog(prime);
    if most < precision { most } else { precision }
}

/// Fills the zeroed constants; `sum` is scratch of 2n + 1 limbs.
const fn fill(prime: u64, precision: u32, [modulus, one, radix]: [&mut [u64]; 3], sum: &mut [u64]) {
    if prime == 2 {
        (one[0], radix[0]) = (1, 1);
        return;
    }
    let (n, mut rest) = (modulus.len(), precision);
    modulus[0] = 1;
    while rest > 0 {
        let digits = chunk_digits(prime, rest);
        assert!(math::scale(modulus, prime.pow(digits), 0) == 0, "the storage is too small for P^N");
        rest -= digits;
    }
    let mut top = n - 1;
    while modulus[top] == 0 {
        top -= 1;
    }
    let mut bit = 64 * top + modulus[top].ilog2() as usize;
    one[top] = 1 << (bit % 64);
    while bit < 64 * n {
        math::double(one, modulus);
        bit += 1;
    }
    // The form of 2 to the power 64n, by squaring and doubling.
    radix.copy_from_slice(one);
    let mut bit = (64 * n).ilog2() + 1;
    while bit > 0 {
        bit -= 1;
        let mut i = 0;
        while i < sum.len() {
            sum[i] = 0;
            i += 1;
        }
        product::add_product(sum, radix, radix);
        product::montgomery(sum, modulus, wrapping_inverse(modulus[0]).wrapping_neg());
        radix.copy_from_slice(product::settle(sum.split_at_mut(n).1, modulus, None));
        if (64 * n) >> bit & 1 == 1 {
            math::double(radix, modulus);
        }
    }
}

impl<S> MultiCore<S> {
    const fn from_constants(
        prime: u64,
        precision: u32,
        [lowest_limb, highest_limb]: [u64; 2],
        modulus: S,
        one: S,
        radix: S,
    ) -> Self {
        let digits = chunk_digits(prime, precision);
        let (low, chunk) = (WordCore::new(prime, digits), prime.pow(digits));
        let minus_inverse = wrapping_inverse(lowest_limb).wrapping_neg();
        Self {
            prime,
            precision,
            modulus,
            minus_inverse,
            reciprocal: product::reciprocal(highest_limb),
            one,
            radix,
            low,
            chunk,
            chunk_inverse: wrapping_inverse(chunk),
        }
    }
}

impl<const L: usize> MultiCore<Limbs<L>> {
    pub const fn constant(prime: u64, precision: u32) -> Self {
        let [mut modulus, mut one, mut radix] = [Limbs::<L>::ZERO; 3];
        let mut sum = [[0; L]; 3];
        let sum = sum.as_flattened_mut().split_at_mut(2 * L + 1).0;
        fill(prime, precision, [modulus.words_mut(), one.words_mut(), radix.words_mut()], sum);
        Self::from_constants(prime, precision, [modulus.words()[0], modulus.words()[L - 1]], modulus, one, radix)
    }
}

impl<S: Store> MultiCore<S> {
    /// `len` limbs must hold the residues.
    #[cfg(feature = "std")]
    pub fn new(prime: u64, precision: u32, len: usize) -> Self {
        let [mut modulus, mut one, mut radix] = [(); 3].map(|()| S::zeroed(len));
        S::scratch(len, |sum, _| {
            fill(prime, precision, [modulus.limbs_mut(), one.limbs_mut(), radix.limbs_mut()], sum)
        });
        Self::from_constants(prime, precision, [modulus.limbs()[0], modulus.limbs()[len - 1]], modulus, one, radix)
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.one.limbs().len()
    }

    #[inline(always)]
    fn is_binary(&self) -> bool {
        self.prime == 2
    }

    /// Reduces a sum of products, held in 2n + 1 limbs.
    #[inline(always)]
    fn reduce<'s>(&self, sum: &'s mut [u64], n: usize, is_long: bool) -> &'s [u64] {
        if self.is_binary() {
            math::keep_bits(&mut sum[..n], self.precision as usize);
            return &sum[..n];
        }
        S::montgomery(sum, self.modulus.limbs(), self.minus_inverse);
        product::settle(&mut sum[n..], self.modulus.limbs(), is_long.then_some(self.reciprocal))
    }

    #[inline(always)]
    fn add_product(&self, sum: &mut [u64], n: usize, x: &S, y: &S) {
        if self.is_binary() {
            math::add_low_product(&mut sum[..n], x.limbs(), y.limbs());
        } else {
            S::add_product(sum, x.limbs(), y.limbs());
        }
    }

    #[inline(always)]
    fn sub_limbs(&self, x: &mut [u64], y: &[u64]) {
        let borrow = math::sub(x, y);
        if self.is_binary() {
            math::keep_bits(x, self.precision as usize);
        } else {
            math::add_masked(x, self.modulus.limbs(), u64::from(borrow).wrapping_neg());
        }
    }

    /// The integer from 0 to p^N − 1 that x stands for.
    pub fn value(&self, x: &S) -> S {
        let mut value = self.zero();
        S::scratch(self.len(), |sum, n| {
            sum[..n].copy_from_slice(x.limbs());
            value.limbs_mut().copy_from_slice(self.reduce(sum, n, false));
        });
        value
    }

    /// Minus the value of x modulo `chunk`, for odd p.
    #[inline]
    fn minus_low_digits(&self, x: &S) -> u64 {
        x.limbs().iter().fold(0, |borrow, &limb| math::hensel_step(limb, borrow, self.chunk, self.chunk_inverse).1)
    }

    /// The sizes, in digits, of the chunks that make `count` digits, with p to each.
    fn chunks(&self, count: u32) -> impl DoubleEndedIterator<Item = (core::ops::Range<u32>, u64)> {
        let step = self.low.precision();
        (0..count.div_ceil(step)).map(move |index| {
            let digits = step.min(count - index * step);
            (index * step..index * step + digits, self.prime.pow(digits))
        })
    }
}

impl<S: Store> Arithmetic for MultiCore<S> {
    type Raw = S;

    #[inline(always)]
    fn prime(&self) -> u64 {
        self.prime
    }
    #[inline(always)]
    fn precision(&self) -> u32 {
        self.precision
    }
    fn is_series(&self) -> bool {
        false
    }
    fn sum_fits(&self, x: &S, y: &S) -> bool {
        let mut sum = x.clone();
        self.add_assign(&mut sum, y);
        !math::less(self.value(&sum).limbs(), self.value(x).limbs())
    }
    fn product_fits(&self, x: &S, y: &S) -> bool {
        let residue = self.value(&self.mul(x, y));
        S::scratch(self.len(), |product, n| {
            S::add_product(product, self.value(x).limbs(), self.value(y).limbs());
            product[..n] == *residue.limbs() && math::is_zero(&product[n..])
        })
    }
    #[inline(always)]
    fn zero(&self) -> S {
        S::zeroed(self.len())
    }
    #[inline(always)]
    fn one(&self) -> S {
        self.one.clone()
    }
    #[inline(always)]
    fn is_zero(&self, x: &S) -> bool {
        math::is_zero(x.limbs())
    }

    #[inline]
    fn natural(&self, value: u64) -> S {
        let mut x = self.zero();
        x.limbs_mut()[0] = value;
        // The value may exceed a one-limb modulus; the product is still below 2^64·m.
        self.mul_assign(&mut x, &self.radix);
        x
    }

    #[inline]
    fn add_assign(&self, x: &mut S, y: &S) {
        let (x, modulus) = (x.limbs_mut(), self.modulus.limbs());
        let carry = math::add_masked(x, y.limbs(), u64::MAX);
        if self.is_binary() {
            math::keep_bits(x, self.precision as usize);
        } else {
            let negative = math::sub(x, modulus) && !carry;
            math::add_masked(x, modulus, u64::from(negative).wrapping_neg());
        }
    }

    #[inline]
    fn sub_assign(&self, x: &mut S, y: &S) {
        self.sub_limbs(x.limbs_mut(), y.limbs());
    }

    #[inline]
    fn mul_assign(&self, x: &mut S, y: &S) {
        S::scratch(
            self.len(),
            #[inline(always)]
            |sum, n| {
                self.add_product(sum, n, x, y);
                x.limbs_mut().copy_from_slice(self.reduce(sum, n, false));
            },
        );
    }

    #[inline(always)]
    fn sub_dot<'a>(&self, x: &mut S, pairs: impl Iterator<Item = (&'a S, &'a S)> + Clone) {
        let is_long = pairs.size_hint().1 != Some(1);
        S::scratch(
            self.len(),
            #[inline(always)]
            |sum, n| {
                for (a, b) in pairs {
                    self.add_product(sum, n, a, b);
                }
                self.sub_limbs(x.limbs_mut(), self.reduce(sum, n, is_long));
            },
        );
    }

    #[inline]
    fn valuation(&self, x: &S) -> u32 {
        if self.is_binary() || self.is_zero(x) {
            return math::trailing_zeros(x.limbs()).unwrap_or(self.precision);
        }
        // Any word's valuation in `low` is that of the plain integer.
        let (step, first) = (self.low.precision(), self.minus_low_digits(x));
        if first != 0 {
            return self.low.valuation(&first);
        }
        S::scratch(self.len(), |rest, n| {
            rest[..n].copy_from_slice(x.limbs());
            let mut valuation = 0;
            loop {
                match divide_exactly(&mut rest[..n], self.chunk) {
                    0 => valuation += step,
                    borrow => return valuation + self.low.valuation(&borrow),
                }
            }
        })
    }

    fn shift_up(&self, x: &S, k: u32) -> S {
        let mut shifted = self.zero();
        if k == 0 {
            shifted.clone_from(x);
        } else if self.is_binary() {
            math::shift_bits(shifted.limbs_mut(), x.limbs(), k.into());
            math::keep_bits(shifted.limbs_mut(), self.precision as usize);
        } else if let Some(factor @ ..0x8000_0000) = self.prime.checked_pow(k) {
            shifted.clone_from(x);
            product::scale_mod(shifted.limbs_mut(), factor, self.modulus.limbs());
        } else if k < self.precision {
            let power = shifted.limbs_mut();
            power[0] = 1;
            self.chunks(k).for_each(|(_, factor)| _ = math::scale(power, factor, 0));
            self.mul_assign(&mut shifted, &self.radix);
            self.mul_assign(&mut shifted, x);
        }
        shifted
    }

    #[inline]
    fn shift_down(&self, x: &S, k: u32) -> S {
        let mut shifted = x.clone();
        if self.is_binary() {
            math::shift_bits(shifted.limbs_mut(), x.limbs(), -i64::from(k));
        } else if k > 0 {
            self.chunks(k).for_each(|(_, factor)| _ = divide_exactly(shifted.limbs_mut(), factor));
        }
        shifted
    }

    fn invert(&self, unit: &S) -> S {
        // On so few limbs, products in line beat shorter ones in loops.
        if !self.is_binary() && S::LEN.is_none_or(|len| len > 4) {
            return super::limb_inverse::invert(
                &self.low,
                unit.limbs(),
                self.modulus.limbs(),
                self.precision,
                self.len(),
            );
        }
        let low = if self.is_binary() { unit.limbs()[0] } else { self.chunk - self.minus_low_digits(unit) };
        let guess = self.low.value(&self.low.invert(&self.low.natural(low)));
        self.lift_inverse(unit, self.natural(guess), self.low.precision())
    }

    fn digits(&self, x: &S, count: u32, visit: &mut dyn FnMut(u64)) {
        let mut rest = self.value(x);
        for (positions, factor) in self.chunks(count) {
            positions.fold(math::divide(rest.limbs_mut(), factor), |chunk, _| {
                visit(chunk % self.prime);
                chunk / self.prime
            });
        }
    }

    fn assemble(&self, count: u32, digit: &dyn Fn(usize) -> u64) -> S {
        let mut x = self.zero();
        for (positions, factor) in self.chunks(count).rev() {
            let chunk = positions.rev().fold(0, |sum, index| sum * self.prime + digit(index as usize));
            math::scale(x.limbs_mut(), factor, chunk);
        }
        self.mul_assign(&mut x, &self.radix);
        x
    }

    fn truncate(&self, x: &S, k: u32) -> S {
        if k >= self.precision {
            return x.clone();
        }
        let mut value = self.value(x);
        let mut high = value.clone();
        self.chunks(k).for_each(|(_, factor)| _ = math::divide(high.limbs_mut(), factor));
        self.chunks(k).for_each(|(_, factor)| _ = math::scale(high.limbs_mut(), factor, 0));
        math::sub(value.limbs_mut(), high.limbs());
        self.mul_assign(&mut value, &self.radix);
        value
    }

    fn random<G: Rng + ?Sized>(&self, rng: &mut G) -> S {
        let (mut x, modulus) = (self.zero(), self.modulus.limbs());
        let top = modulus.iter().rposition(|&limb| limb != 0);
        let bits = top.map_or(self.precision as usize, |top| 64 * top + modulus[top].ilog2() as usize + 1);
        loop {
            x.limbs_mut()[..bits.div_ceil(64)].fill_with(|| rng.next_u64());
            math::keep_bits(x.limbs_mut(), bits);
            if self.is_binary() || math::less(x.limbs(), modulus) {
                self.mul_assign(&mut x, &self.radix);
                return x;
            }
        }
    }

    #[cfg(feature = "std")]
    fn sub_product(&self, c: BlockMut<'_, S>, a: Block<'_, S>, b: Block<'_, S>) {
        let bits = crate::ring::prime::modulus_bits(self.prime, self.precision.into()) as usize;
        if Simd::current() == Simd::Portable || bits > wide::Format::MAX_BITS {
            return plain::sub_product(self, c, a, b);
        }
        let montgomery = (!self.is_binary())
            .then(|| wide::Montgomery { modulus: self.modulus.limbs(), minus_inverse: self.minus_inverse });
        // Nine more bits hold the 256 terms of a sum, and the multiple of the modulus.
        let sum_bits = if self.is_binary() { bits } else { 64 * self.len() + bits + 9 };
        let format = wide::Format { bits, sum_bits, depth: wide::Format::MAX_DEPTH, montgomery };
        let digit = |x: &S, bit| wide::digit_of(x.limbs(), bit);
        wide::product(format, c, a, b, digit, |entry, limbs| {
            S::scratch(
                self.len(),
                #[inline(always)]
                |sum, n| {
                    let (high, first) = (&mut sum[..=n], if self.is_binary() { 0 } else { n });
                    (0..=n).for_each(|i| high[i] = if first + i < limbs.len { *limbs.at(first + i) } else { 0 });
                    let reduced = if self.is_binary() {
                        &high[..n]
                    } else {
                        product::settle(high, self.modulus.limbs(), Some(self.reciprocal))
                    };
                    self.sub_limbs(entry.limbs_mut(), reduced);
                },
            );
        });
    }
}

/// x /= divisor if that odd word divides it. Returns 0 exactly then, and else a word below the
/// divisor that is x times a unit modulo it.
#[inline]
fn divide_exactly(x: &mut [u64], divisor: u64) -> u64 {
    let inverse = wrapping_inverse(divisor);
    x.iter_mut().fold(0, |borrow, limb| {
        let next;
        (*limb, next) = math::hensel_step(*limb, borrow, divisor, inverse);
        next
    })
}
