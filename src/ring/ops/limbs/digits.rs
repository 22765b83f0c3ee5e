//! The digits of an integer of several limbs, which are taken a word's worth at a time.

use rand_core::Rng;

use super::LimbOps;
use crate::kernel::limbs::{self, division::remainder, montgomery, product};
use crate::kernel::scratch::with_zeros;
use crate::ring::arithmetic::{Algebra, Digits, Parameters};
use crate::ring::storage::LimbStorage;

impl<S: LimbStorage> LimbOps<S> {
    /// The value of x modulo p^count, for count ≤ N.
    fn low_value(&self, x: &S, count: u32) -> S {
        let mut value = self.value(x);
        if self.is_binary() {
            limbs::keep_bits(value.limbs_mut(), count as usize);
            return value;
        }
        with_zeros(self.len(), |power| {
            product::write_power(power, self.prime, count);
            remainder(value.first_mut(self.len()), power);
        });
        value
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

impl<S: LimbStorage> Digits for LimbOps<S> {
    #[inline]
    fn valuation(&self, x: &S) -> u32 {
        if let Some(word) = self.one_limb() {
            return word.valuation(&x.first(1)[0]);
        }
        if self.is_binary() || self.is_zero(x) {
            return limbs::trailing_zeros(x.limbs()).unwrap_or(self.precision);
        }
        // Any word's valuation in `low` is that of the plain integer.
        let step = self.low.precision();
        let first = self.minus_low_digits(x);
        if first != 0 {
            return self.low.valuation(&first);
        }
        S::scratch(self.len(), |rest, n| {
            rest[..n].copy_from_slice(x.first(n));
            let mut valuation = 0;
            loop {
                match limbs::divide_exactly(&mut rest[..n], self.chunk) {
                    0 => valuation += step,
                    borrow => return valuation + self.low.valuation(&borrow),
                }
            }
        })
    }

    fn shift_up(&self, x: &S, k: u32) -> S {
        if let Some(word) = self.one_limb() {
            return S::from_limbs(&[word.shift_up(&x.first(1)[0], k)]);
        }
        let mut shifted = self.zero();
        if k == 0 {
            shifted.clone_from(x);
        } else if self.is_binary() {
            limbs::shift_bits(shifted.limbs_mut(), x.limbs(), k.into());
            limbs::keep_bits(shifted.limbs_mut(), self.precision as usize);
        } else if let Some(factor @ ..0x8000_0000) = self.prime.checked_pow(k) {
            shifted.clone_from(x);
            montgomery::scale_mod(shifted.limbs_mut(), factor, self.modulus.limbs());
        } else if k < self.precision {
            product::write_power(shifted.limbs_mut(), self.prime, k);
            self.mul_assign(&mut shifted, &self.radix);
            self.mul_assign(&mut shifted, x);
        }
        shifted
    }

    #[inline]
    fn shift_down(&self, x: &S, k: u32) -> S {
        if let Some(word) = self.one_limb() {
            return S::from_limbs(&[word.shift_down(&x.first(1)[0], k)]);
        }
        let mut shifted = x.clone();
        if self.is_binary() {
            limbs::shift_bits(shifted.limbs_mut(), x.limbs(), -i64::from(k));
        } else if k > 0 {
            self.chunks(k)
                .for_each(|(_, factor)| _ = limbs::divide_exactly(shifted.limbs_mut(), factor));
        }
        shifted
    }

    fn quotient(&self, x: &S, k: u32) -> S {
        if let Some(word) = self.one_limb() {
            return S::from_limbs(&[word.quotient(&x.first(1)[0], k)]);
        }
        if k == 0 || self.is_binary() {
            return self.shift_down(x, k);
        }
        self.mul(&self.shift_down(&self.value(x), k), &self.radix)
    }

    #[inline]
    fn with_natural<T>(&self, x: &S, count: u32, read: impl FnOnce(&[u64]) -> T) -> Option<T> {
        let value = match count < self.precision {
            true => self.low_value(x, count),
            false => self.value(x),
        };
        Some(read(value.limbs()))
    }

    #[inline]
    fn digits(&self, x: &S, count: u32, visit: &mut dyn FnMut(u64)) {
        if count == 1 {
            return visit(self.low_digits(x) % self.prime);
        }
        let mut rest = self.value(x);
        for (positions, factor) in self.chunks(count) {
            positions.fold(limbs::divide(rest.limbs_mut(), factor), |chunk, _| {
                visit(chunk % self.prime);
                chunk / self.prime
            });
        }
    }

    fn assemble(&self, count: u32, digit: &dyn Fn(usize) -> u64) -> S {
        let mut x = self.zero();
        for (positions, factor) in self.chunks(count).rev() {
            let chunk = positions
                .rev()
                .fold(0, |sum, index| sum * self.prime + digit(index as usize));
            limbs::scale(x.limbs_mut(), factor, chunk);
        }
        self.mul_assign(&mut x, &self.radix);
        x
    }

    fn truncate(&self, x: &S, k: u32) -> S {
        if let Some(word) = self.one_limb() {
            return S::from_limbs(&[word.truncate(&x.first(1)[0], k)]);
        }
        if k >= self.precision {
            return x.clone();
        }
        let mut value = self.low_value(x, k);
        self.mul_assign(&mut value, &self.radix);
        value
    }

    fn sum_fits(&self, x: &S, y: &S) -> bool {
        let mut sum = x.clone();
        self.add_assign(&mut sum, y);
        !limbs::less(self.value(&sum).limbs(), self.value(x).limbs())
    }

    fn product_fits(&self, x: &S, y: &S) -> bool {
        let residue = self.value(&self.mul(x, y));
        S::scratch(self.len(), |whole, n| {
            product::add_product::<S>(whole, self.value(x).first(n), self.value(y).first(n));
            whole[..n] == *residue.first(n) && limbs::is_zero(&whole[n..])
        })
    }

    fn random<G: Rng + ?Sized>(&self, rng: &mut G) -> S {
        let mut x = self.zero();
        let modulus = self.modulus.limbs();
        let bits = limbs::highest_bit(modulus).map_or(self.precision as usize, |top| top + 1);
        loop {
            x.limbs_mut()[..bits.div_ceil(64)].fill_with(|| rng.next_u64());
            limbs::keep_bits(x.limbs_mut(), bits);
            if self.is_binary() || limbs::less(x.limbs(), modulus) {
                self.mul_assign(&mut x, &self.radix);
                return x;
            }
        }
    }
}
