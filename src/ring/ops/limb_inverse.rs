//! Newton's inversion modulo an odd p^N, with each step at no more precision than it gains. It
//! costs about two and a half products at full size, whatever that is.

use super::word::WordOps;
use crate::kernel::limbs::montgomery::{self, Modulus};
use crate::kernel::limbs::product::{add_low_product, add_product, is_long};
use crate::kernel::limbs::{AnyLength, add_masked, hensel_step, scale, sub, trimmed};
use crate::ring::arithmetic::methods::*;
use crate::ring::prime::wrapping_inverse;
use crate::ring::storage::LimbStorage;

/// The y with x·y = 2^(128n) modulo m = p^digits, where x and m have n limbs: the inverse in
/// Montgomery form. `low` is the ring modulo the largest power of p that fits a word.
pub fn invert<S: LimbStorage>(
    low: &WordOps<u64>,
    x: &[u64],
    modulus: Modulus<'_>,
    digits: u32,
    len: usize,
) -> S {
    let n = modulus.limbs.len();
    let prime = low.prime();
    let half = digits.div_ceil(2);
    let mut y = S::zeroed(len);
    let mut right = half;
    let mut used;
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
        let mut minus_inverse = S::zeroed(len);
        let mut reduced = S::zeroed(len);
        let smaller = half_modulus::<S>(
            low,
            modulus,
            digits,
            smaller.limbs_mut(),
            minus_inverse.limbs_mut(),
        );
        // It is below the square root of m·p, so it has fewer limbs than m.
        used = smaller.limbs.len();
        let reduced = &mut reduced.limbs_mut()[..used];
        S::scratch(len, |sum, _| {
            divide_by_limbs(reduced, x, 2 * (n - used), smaller, sum)
        });
        y = invert(low, reduced, smaller, half, len);
    }
    while right < digits {
        // y ← 2y − x·y·y.
        let mut product = S::zeroed(len);
        let product = &mut product.limbs_mut()[..n];
        let y = &mut y.limbs_mut()[..n];
        product.copy_from_slice(x);
        for _ in 0..2 {
            S::scratch(len, |sum, _| {
                add_product::<AnyLength>(&mut sum[..used + n + 1], &y[..used], product);
                modulus.reduce::<AnyLength>(&mut sum[..2 * n + 1]);
                product.copy_from_slice(montgomery::finish(
                    &mut sum[n..=2 * n],
                    modulus.limbs,
                    None,
                ));
            });
        }
        let sub_mod = |a: &mut [u64], b: &[u64]| {
            let borrow = sub(a, b);
            add_masked(a, modulus.limbs, u64::from(borrow).wrapping_neg());
        };
        sub_mod(product, y);
        sub_mod(y, product);
        right *= 2;
        used = n;
    }
    y
}

/// The modulus p^⌈digits/2⌉, in two zeroed buffers.
fn half_modulus<'h, S: LimbStorage>(
    low: &WordOps<u64>,
    modulus: Modulus<'_>,
    digits: u32,
    limbs: &'h mut [u64],
    minus_inverse: &'h mut [u64],
) -> Modulus<'h> {
    // Times the cofactor p^⌊digits/2⌋, −1/m is minus the inverse of the half.
    power::<S>(low, digits / 2, limbs);
    let most = (trimmed(limbs).len() + 1).min(modulus.minus_inverse.len());
    let known = if is_long::<AnyLength>(most) { most } else { 1 };
    add_low_product::<AnyLength>(&mut minus_inverse[..known], limbs, modulus.minus_inverse);
    scale(limbs, low.prime().pow(digits % 2), 0);
    let limbs = trimmed(limbs);
    Modulus {
        limbs,
        minus_inverse: &minus_inverse[..known.min(limbs.len())],
    }
}

/// Writes p^exponent to zeroed limbs, as many as an element has.
fn power<S: LimbStorage>(low: &WordOps<u64>, exponent: u32, limbs: &mut [u64]) {
    if exponent <= low.precision() {
        limbs[0] = low.prime().pow(exponent);
        return;
    }
    power::<S>(low, exponent / 2, limbs);
    S::scratch(limbs.len(), |square, _| {
        let root = trimmed(limbs);
        let square = &mut square[..=2 * root.len()];
        add_product::<AnyLength>(square, root, root);
        scale(square, low.prime().pow(exponent % 2), 0);
        let square = trimmed(square);
        limbs[..square.len()].copy_from_slice(square);
    });
}

/// result = x/2^(64·count) modulo m, where that plain quotient is already below m. `sum` is zero,
/// with room for `count` more limbs than m has, and one.
fn divide_by_limbs(
    result: &mut [u64],
    x: &[u64],
    count: usize,
    modulus: Modulus<'_>,
    sum: &mut [u64],
) {
    let sum = &mut sum[..=count + modulus.limbs.len()];
    sum[..x.len()].copy_from_slice(x);
    modulus.clear(sum, count);
    result.copy_from_slice(montgomery::finish(&mut sum[count..], modulus.limbs, None));
}
