//! Sums of products of polynomials over F_2, packed 64 coefficients to a limb.

mod karatsuba;
#[cfg(feature = "std")]
mod matrices;

use super::lanes::{Lanes, Task};
use super::simd::dispatch;
#[cfg(feature = "std")]
pub use matrices::{MOST_LIMBS, add_matrix_product};

/// Adds the low `sum.len()` limbs of each product to `sum`. The factors have as many.
#[inline]
pub fn add_products<'a>(sum: &mut [u64], pairs: impl Iterator<Item = (&'a [u64], &'a [u64])>) {
    if karatsuba::LENGTHS.contains(&sum.len()) {
        pairs.for_each(|(a, b)| karatsuba::add_low_product(sum, a, b));
    } else {
        dispatch(Products { sum, pairs });
    }
}

/// The low limb of a sum of products of single limbs.
#[inline]
pub fn low_dot(pairs: impl Iterator<Item = (u64, u64)>) -> u64 {
    dispatch(Dot(pairs))
}

struct Dot<I>(I);

impl<I: Iterator<Item = (u64, u64)>> Task for Dot<I> {
    type Output = u64;

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> u64 {
        let mut sum = 0;
        for (a, b) in self.0 {
            sum ^= lanes.carryless_mul(a, b) as u64;
        }
        sum
    }
}

/// The schoolbook's products, as far as `sum` reaches.
struct Products<'s, I> {
    sum: &'s mut [u64],
    pairs: I,
}

impl<'a, I: Iterator<Item = (&'a [u64], &'a [u64])>> Task for Products<'_, I> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        for (a, b) in self.pairs {
            for (i, &factor) in a.iter().enumerate() {
                let mut carry = 0;
                for (limb, &other) in self.sum[i..].iter_mut().zip(b) {
                    let product = lanes.carryless_mul(factor, other);
                    *limb ^= product as u64 ^ carry;
                    carry = (product >> 64) as u64;
                }
                if let Some(limb) = self.sum.get_mut(i + b.len()) {
                    *limb ^= carry;
                }
            }
        }
    }
}
