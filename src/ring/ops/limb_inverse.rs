//! Newton's inversion modulo an odd p^N, with each step at no more precision than it gains. It
//! costs about two and a half products at full size, whatever that is.

use super::word::WordOps;
use crate::kernel::limbs::{
    AnyLength, add_masked, hensel_step, montgomery, product::add_product, scale, sub,
};
use crate::ring::arithmetic::methods::*;
use crate::ring::prime::wrapping_inverse;
use crate::ring::storage::LimbStorage;

/// The y with x·y = 2^(128n) modulo m = p^digits, where x and m have n limbs: the inverse in
/// Montgomery form. `low` is the ring modulo the largest power of p that fits a word.
pub fn invert<S: LimbStorage>(
    low: &WordOps<u64>,
    x: &[u64],
    modulus: &[u64],
    digits: u32,
    len: usize,
) -> S {
    let n = modulus.len();
    let prime = low.prime();
    let half = digits.div_ceil(2);
    let mut y = S::zeroed(len);
    let mut right = half;
    let mut used = n;
    if n <= 2 || digits <= low.precision() {
        // Dividing x by 2^(128(n − 1)) makes the word's inverse the one wanted.
        let chunk = prime.pow(low.precision());
        let inverse = wrapping_inverse(chunk);
        let limbs = x.iter().copied().chain(core::iter::repeat(0));
        let negated = limbs.take((2 * n - 2).max(n)).fold(0, |borrow, limb| {
            hensel_step(limb, borrow, chunk, inverse).1
        });
        y.limbs_mut()[0] = low.invert(&if n == 1 {
            x[0] % chunk
        } else {
            chunk - negated
        });
        right = low.precision();
        used = 1;
    } else {
        let mut smaller = S::zeroed(len);
        let mut reduced = S::zeroed(len);
        smaller.limbs_mut()[0] = 1;
        for done in (0..half).step_by(low.precision() as usize) {
            scale(
                &mut smaller.limbs_mut()[..n],
                prime.pow(low.precision().min(half - done)),
                0,
            );
        }
        // It is below the square root of m·p, so it has fewer limbs than m.
        used = used.min(
            smaller
                .limbs()
                .iter()
                .rposition(|&limb| limb != 0)
                .map_or(1, |last| last + 1),
        );
        let smaller = &smaller.limbs()[..used];
        S::scratch(len, |sum, _| {
            divide_by_limbs(
                &mut reduced.limbs_mut()[..used],
                x,
                2 * (n - used),
                smaller,
                sum,
            )
        });
        y = invert(low, &reduced.limbs()[..used], smaller, half, len);
    }
    let minus_inverse = wrapping_inverse(modulus[0]).wrapping_neg();
    while right < digits {
        // y ← 2y − x·y·y.
        let mut product = S::zeroed(len);
        let product = &mut product.limbs_mut()[..n];
        let y = &mut y.limbs_mut()[..n];
        product.copy_from_slice(x);
        for _ in 0..2 {
            S::scratch(len, |sum, _| {
                add_product::<AnyLength>(&mut sum[..used + n + 1], &y[..used], product);
                montgomery::reduce::<AnyLength>(&mut sum[..2 * n + 1], modulus, minus_inverse);
                product.copy_from_slice(montgomery::finish(&mut sum[n..=2 * n], modulus, None));
            });
        }
        let sub_mod = |a: &mut [u64], b: &[u64]| {
            let borrow = sub(a, b);
            add_masked(a, modulus, u64::from(borrow).wrapping_neg());
        };
        sub_mod(product, y);
        sub_mod(y, product);
        right *= 2;
        used = n;
    }
    y
}

/// result = x/2^(64·count) modulo m, where that plain quotient is already below m. `sum` is zero,
/// with room for `count` more limbs than m has, and one.
fn divide_by_limbs(result: &mut [u64], x: &[u64], count: usize, modulus: &[u64], sum: &mut [u64]) {
    let sum = &mut sum[..=count + modulus.len()];
    sum[..x.len()].copy_from_slice(x);
    montgomery::clear_limbs(
        sum,
        count,
        modulus,
        wrapping_inverse(modulus[0]).wrapping_neg(),
    );
    result.copy_from_slice(montgomery::finish(&mut sum[count..], modulus, None));
}
