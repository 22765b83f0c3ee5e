//! Products of natural numbers. `add_product` and `add_low_product` choose the method by the
//! length.

use crypto_bigint::{Limb, UintRef, Word};

use super::{INLINE_LIMBS, Length, add_carry, add_row, with_constant_length};
use crate::limits::constants::ELEMENT_BITS;

/// From this many limbs, crypto-bigint's Karatsuba repays the copies into its own limbs.
const KARATSUBA_LIMBS: usize = 32;

/// sum += x·y, for a sum with one limb more than the factors together.
#[inline(always)]
pub fn add_product<S: Length>(sum: &mut [u64], x: &[u64], y: &[u64]) {
    #[inline(never)]
    fn long<S: Length>(sum: &mut [u64], x: &[u64], y: &[u64]) {
        if x.len() >= KARATSUBA_LIMBS {
            karatsuba(sum, x, y);
        } else if x.len() == y.len() && S::LEN.is_none_or(|len| len == x.len()) {
            with_constant_length::<S>(
                x.len(),
                #[inline(always)]
                |n| schoolbook(sum, &x[..n], &y[..n]),
            );
        } else {
            schoolbook(sum, x, y);
        }
    }
    if y.len() <= INLINE_LIMBS {
        schoolbook(sum, x, y)
    } else {
        long::<S>(sum, x, y)
    }
}

/// sum += x·y modulo 2^(64n), for a sum of n limbs and factors of at least as many.
#[inline(always)]
pub fn add_low_product(sum: &mut [u64], x: &[u64], y: &[u64]) {
    let n = sum.len();
    if n >= KARATSUBA_LIMBS {
        return karatsuba(sum, &x[..n], &y[..n]);
    }
    for i in 0..n {
        add_row(sum, i, x[i], &y[..n - i]);
    }
}

/// `add_product`, row by row. Constants are computed with it too.
#[inline(always)]
pub const fn schoolbook(sum: &mut [u64], x: &[u64], y: &[u64]) {
    let n = y.len();
    assert!(sum.len() == x.len() + n + 1);
    let mut carry = false;
    let mut i = 0;
    while i < x.len() {
        let high = add_row(sum, i, x[i], y);
        (sum[i + n], carry) = add_carry(sum[i + n], high, carry);
        i += 1;
    }
    sum[x.len() + n] += carry as u64;
}

/// crypto-bigint's limbs in one of ours: it has 32-bit words on some targets.
const PARTS: usize = 8 / Limb::BYTES;

/// sum += x·y, as far as `sum` reaches, for x no longer than y.
#[inline(never)]
fn karatsuba(sum: &mut [u64], x: &[u64], y: &[u64]) {
    const MOST: usize = ELEMENT_BITS as usize / 64;
    match y.len() {
        ..=128 => karatsuba_within::<128>(sum, x, y),
        129..=512 => karatsuba_within::<512>(sum, x, y),
        _ => karatsuba_within::<MOST>(sum, x, y),
    }
}

/// Not inlined, so that short factors do not pay for the stack frame of long ones.
#[inline(never)]
fn karatsuba_within<const MOST: usize>(sum: &mut [u64], x: &[u64], y: &[u64]) {
    let mut buffer = [[[Limb::ZERO; PARTS]; MOST]; 4];
    let (factors, product) = buffer.as_flattened_mut().split_at_mut(2 * MOST);
    for (parts, &limb) in factors.iter_mut().zip(x.iter().chain(y)) {
        *parts = core::array::from_fn(|part| Limb((limb >> (part * 64 / PARTS)) as Word));
    }
    let (left, right) = factors[..x.len() + y.len()].split_at_mut(x.len());
    let product = &mut product[..sum.len().min(x.len() + y.len())];
    let out = UintRef::new_flattened_mut(product);
    UintRef::new_flattened_mut(left).wrapping_mul(UintRef::new_flattened_mut(right), out);

    let join = |parts: &[Limb; PARTS]| {
        (0..PARTS)
            .map(|part| u64::from(parts[part]) << (part * 64 / PARTS))
            .sum()
    };
    let mut carry = false;
    for (index, limb) in sum.iter_mut().enumerate() {
        (*limb, carry) = add_carry(*limb, product.get(index).map_or(0, join), carry);
    }
}

#[cfg(all(test, feature = "std"))]
mod tests {
    use std::vec;

    use super::*;

    #[test]
    fn karatsuba_agrees_with_schoolbook() {
        let mixed = |index: usize| (index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        for (short, long) in [
            (32, 32),
            (33, 47),
            (128, 128),
            (129, 129),
            (100, 513),
            (600, 2048),
        ] {
            for limb in [&mixed as &dyn Fn(usize) -> u64, &|_| u64::MAX] {
                let x: vec::Vec<_> = (0..short).map(limb).collect();
                let y: vec::Vec<_> = (7..7 + long).map(limb).collect();
                let mut start = vec![u64::MAX; short + long + 1];
                start[short + long] = 0;
                let mut expected = start.clone();
                schoolbook(&mut expected, &x, &y);
                let mut whole = start.clone();
                karatsuba(&mut whole, &x, &y);
                add_low_product(&mut start[..short], &x, &y);
                assert_eq!(whole, expected);
                assert_eq!(start[..short], expected[..short]);
            }
        }
    }
}
