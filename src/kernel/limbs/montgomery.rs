//! Montgomery's reduction on n limbs, and the other reductions modulo an odd m.

use super::columns::{ROWS, add_rows};
use super::product::{COLUMN_LIMBS, add_low_product, add_product, reduces_by_products};
use super::{
    AnyLength, INLINE_LIMBS, Length, add_carry, add_masked, add_row, add_word, divide_exactly,
    hensel_borrow, less, mul_add, scale, sub, sub_multiple, trimmed, with_constant_length,
};
use crate::kernel::scratch::with_zeros;
use crate::power::{inverse_mod, mul_mod, wrapping_inverse};

/// Adds to `sum`, of `count` + n + 1 limbs, the multiple of m that clears its `count` low limbs.
/// `minus_inverse` is −1/m modulo 2^64.
#[inline(always)]
pub const fn clear_limbs(sum: &mut [u64], count: usize, modulus: &[u64], minus_inverse: u64) {
    let n = modulus.len();
    assert!(sum.len() == count + n + 1);
    let mut carry = false;
    let mut i = 0;
    while i < count {
        let high = add_row(sum, i, sum[i].wrapping_mul(minus_inverse), modulus);
        (sum[i + n], carry) = add_carry(sum[i + n], high, carry);
        i += 1;
    }
    sum[count + n] += carry as u64;
}

/// Writes the low limbs of −1/m, from the first. `sum` is scratch of as many.
pub const fn extend_minus_inverse(minus_inverse: &mut [u64], modulus: &[u64], sum: &mut [u64]) {
    // The limbs of −1/m are the multipliers that clear the number 1.
    let n = minus_inverse.len();
    let first = minus_inverse[0];
    let mut i = 0;
    while i < n {
        sum[i] = (i == 0) as u64;
        i += 1;
    }
    i = 0;
    while i < n {
        minus_inverse[i] = sum[i].wrapping_mul(first);
        add_row(sum, i, minus_inverse[i], modulus.split_at(n - i).0);
        i += 1;
    }
}

/// An odd modulus m.
#[derive(Clone, Copy, Debug)]
pub struct Modulus<'m> {
    pub limbs: &'m [u64],
    /// The low limbs of −1/m: one, or as many as m has, which makes long reductions fast.
    pub minus_inverse: &'m [u64],
}

impl Modulus<'_> {
    /// Clears the n low limbs of a sum of products.
    #[inline(always)]
    pub fn reduce<S: Length>(self, sum: &mut [u64]) {
        #[inline(never)]
        fn long<S: Length>(modulus: Modulus<'_>, sum: &mut [u64]) {
            let Modulus {
                limbs,
                minus_inverse,
            } = modulus;
            if modulus.clears_by_products::<S>() {
                return modulus.clear_by_products(sum, limbs.len());
            }
            if limbs.len().min(S::MOST) >= COLUMN_LIMBS {
                return modulus.clear_by_columns(sum);
            }
            with_constant_length::<S>(
                limbs.len(),
                #[inline(always)]
                |n| clear_limbs(sum, n, &limbs[..n], minus_inverse[0]),
            );
        }
        if self.limbs.len() <= INLINE_LIMBS {
            clear_limbs(sum, self.limbs.len(), self.limbs, self.minus_inverse[0])
        } else {
            long::<S>(self, sum)
        }
    }

    /// x = x·y/2^(64n), or x²/2^(64n) if there is no y.
    pub fn mul(self, x: &mut [u64], y: Option<&[u64]>) {
        let n = self.limbs.len();
        with_zeros(2 * n + 1, |sum| {
            add_product::<AnyLength>(sum, x, y.unwrap_or(x));
            self.reduce::<AnyLength>(sum);
            x.copy_from_slice(finish(&mut sum[n..], self.limbs, None));
        });
    }

    /// x −= y.
    pub fn sub(self, x: &mut [u64], y: &[u64]) {
        let borrow = sub(x, y);
        add_masked(x, self.limbs, u64::from(borrow).wrapping_neg());
    }

    /// x /= divisor, for a word that is prime to m, in linear time. For its odd part and then its power
    /// of two, x gains the multiple of m that makes the division exact. The quotient is below m.
    pub fn divide(self, x: &mut [u64], divisor: u64) {
        let twos = divisor.trailing_zeros();
        let odd = divisor >> twos;
        if odd > 1 {
            let [of_x, of_m] =
                [x, self.limbs].map(|limbs| hensel_borrow(limbs, odd, wrapping_inverse(odd)));
            add_row(
                x,
                0,
                mul_mod(odd - of_x, inverse_mod(of_m, odd), odd),
                self.limbs,
            );
            divide_exactly(x, odd);
        }
        if twos > 0 {
            let factor = x[0].wrapping_mul(self.minus_inverse[0]) & u64::MAX >> (64 - twos);
            let mut above = add_row(x, 0, factor, self.limbs);
            for limb in x.iter_mut().rev() {
                (*limb, above) = (*limb >> twos | above << (64 - twos), *limb);
            }
        }
    }

    /// `clear_limbs`, by the fastest method.
    pub fn clear(self, sum: &mut [u64], count: usize) {
        if self.clears_by_products::<AnyLength>() {
            self.clear_by_products(sum, count);
        } else {
            clear_limbs(sum, count, self.limbs, self.minus_inverse[0]);
        }
    }

    #[inline(always)]
    fn clears_by_products<S: Length>(self) -> bool {
        let n = self.limbs.len();
        reduces_by_products::<S>(n) && self.minus_inverse.len() == n
    }

    /// `reduce`, by a few limbs of the multiplier at a time.
    fn clear_by_columns(self, sum: &mut [u64]) {
        let n = self.limbs.len();
        let mut inverse = [self.minus_inverse[0]; ROWS];
        extend_minus_inverse(&mut inverse, self.limbs, &mut [0; ROWS]);
        // The first limbs leave their carry in the next, which is put aside meanwhile.
        let first = n % ROWS;
        let next = core::mem::take(&mut sum[first + n]);
        clear_limbs(&mut sum[..=first + n], first, self.limbs, inverse[0]);
        let mut carry = core::mem::replace(&mut sum[first + n], next);
        for start in (first..n).step_by(ROWS) {
            let mut multiplier = [0; ROWS];
            add_low_product::<AnyLength>(&mut multiplier, &sum[start..], &inverse);
            carry = add_rows(&mut sum[start..], multiplier, self.limbs, carry);
        }
        sum[2 * n] += carry;
    }

    fn clear_by_products(self, sum: &mut [u64], count: usize) {
        let n = self.limbs.len();
        with_zeros(n, |multiplier| {
            for start in (0..count).step_by(n) {
                let multiplier = &mut multiplier[..n.min(count - start)];
                multiplier.fill(0);
                add_low_product::<AnyLength>(multiplier, &sum[start..], self.minus_inverse);
                // The top limb that the product may reach must have room for its carry.
                let last = start + multiplier.len() + n;
                let top = core::mem::take(&mut sum[last]);
                add_product::<AnyLength>(&mut sum[start..=last], multiplier, self.limbs);
                add_word(&mut sum[last..], top);
            }
        });
    }
}

/// What `finish` needs for a long sum, from the top limb of m.
pub const fn reciprocal(highest_limb: u64) -> u64 {
    u64::MAX / ((highest_limb >> 32) + 1)
}

/// Brings below m the high n + 1 limbs that `reduce` leaves, of a sum of fewer than 2^28 products
/// of residues, or of just one if there is no `reciprocal`.
#[inline(always)]
pub const fn finish<'h>(
    high: &'h mut [u64],
    modulus: &[u64],
    reciprocal: Option<u64>,
) -> &'h [u64] {
    let n = modulus.len();
    let mut top = high[n];
    let result = high.split_at_mut(n).0;
    // For k products the value is below (k·m/2^(64n) + 1)·m, so it reaches 2m only if the divisor
    // is above 16. The estimated quotient is then less than 2 too small. A large divisor takes it
    // always, as that branch could not be predicted.
    let leading = top << 32 | result[n - 1] >> 32;
    let divisor = (modulus[n - 1] >> 32) + 1;
    if let Some(reciprocal) = reciprocal
        && (divisor > 1 << 27 || leading > divisor + divisor / 2)
    {
        top -= sub_multiple(result, mul_add(leading, reciprocal, 0, 0).1, modulus);
    }
    let negative = top < sub(result, modulus) as u64;
    add_masked(result, modulus, (negative as u64).wrapping_neg());
    result
}

/// x = x·factor modulo m, for x < m and factor < 2^31, in linear time.
pub fn scale_mod(x: &mut [u64], factor: u64, modulus: &[u64]) {
    let mut top = scale(x, factor, 0);
    let last = trimmed(modulus).len() - 1;
    // Keep 32 bits of m, and so fewer than 64 of the product.
    let from = (64 * last + modulus[last].ilog2() as usize).saturating_sub(31);
    let leading = |limbs: &[u64], top: u64| {
        let limb = |index: usize| u128::from(limbs.get(index).copied().unwrap_or(top));
        ((limb(from / 64) | limb(from / 64 + 1) << 64) >> (from % 64)) as u64
    };
    top -= sub_multiple(
        x,
        leading(x, top) / (leading(modulus, 0) + u64::from(from > 0)),
        modulus,
    );
    while top != 0 || !less(x, modulus) {
        top -= u64::from(sub(x, modulus));
    }
}

#[cfg(all(test, feature = "std"))]
mod tests {
    use std::vec;
    use std::vec::Vec;

    use super::*;
    use crate::kernel::tests::on_each_instruction_set;

    #[test]
    fn long_reductions_agree_with_that_limb_by_limb() {
        let mixed = |index: usize| (index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        for n in [12, 13, 14, 15, 33, 57] {
            for limb in [&mixed as &dyn Fn(usize) -> u64, &|_| u64::MAX] {
                let limbs: Vec<_> = (0..n).map(limb).collect();
                let inverse = crate::ring::prime::wrapping_inverse(limbs[0]);
                let mut minus_inverse = vec![inverse.wrapping_neg(); n];
                extend_minus_inverse(&mut minus_inverse, &limbs, &mut vec![0; n]);
                let start: Vec<_> = (n..3 * n).map(limb).chain([0]).collect();
                let mut expected = start.clone();
                clear_limbs(&mut expected, n, &limbs, minus_inverse[0]);
                let modulus = Modulus {
                    limbs: &limbs,
                    minus_inverse: &minus_inverse,
                };
                on_each_instruction_set(|| {
                    let mut sum = start.clone();
                    modulus.reduce::<AnyLength>(&mut sum);
                    assert!(sum == expected, "{n} limbs");
                });
            }
        }
    }
}
