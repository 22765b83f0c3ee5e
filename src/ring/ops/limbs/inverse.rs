//! Newton's inversion modulo an odd p^N, with each step at no more precision than it gains. It
//! costs a few products at full size, whatever that is.

use crate::kernel::limbs::montgomery::{self, Modulus};
use crate::kernel::limbs::product::{add_low_product, add_product, reduces_by_products};
use crate::kernel::limbs::{AnyLength, add_masked, hensel_step, scale, sub, trimmed};
use crate::kernel::scratch::with_zeros;
use crate::ring::arithmetic::methods::*;
use crate::ring::ops::word::WordOps;
use crate::ring::prime::wrapping_inverse;

/// Writes to a zeroed y the number with x·y = 2^(128n) modulo m = p^digits, where all three have n limbs:
/// the inverse in Montgomery form. `low` is the ring modulo the largest power of p that fits a word.
pub fn invert(low: &WordOps<u64>, y: &mut [u64], x: &[u64], modulus: Modulus<'_>, digits: u32) {
    let n = modulus.limbs.len();
    with_zeros(3 * n + 1, |scratch| {
        let mut right;
        let mut used;
        if n <= 2 || digits <= low.precision() {
            y[0] = invert_low_digits(low, x);
            right = low.precision();
            used = 1;
        } else {
            let (limbs, rest) = scratch.split_at_mut(n);
            let (minus_inverse, reduced) = rest.split_at_mut(n);
            let half = half_modulus(low, modulus, digits, limbs, minus_inverse);
            // It is below the square root of m·p, so it has fewer limbs than m.
            used = half.limbs.len();
            right = digits.div_ceil(2);
            divide_by_limbs(&mut reduced[..used], x, 2 * (n - used), half);
            invert(low, &mut y[..used], &reduced[..used], half, right);
        }
        let (product, sum) = scratch.split_at_mut(n);
        while right < digits {
            // y ← 2y − x·y·y.
            product.copy_from_slice(x);
            for _ in 0..2 {
                sum.fill(0);
                add_product::<AnyLength>(&mut sum[..used + n + 1], &y[..used], product);
                modulus.reduce::<AnyLength>(sum);
                product.copy_from_slice(montgomery::finish(&mut sum[n..], modulus.limbs, None));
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
    });
}

/// The y of `invert`, modulo the modulus of `low` only.
fn invert_low_digits(low: &WordOps<u64>, x: &[u64]) -> u64 {
    let chunk = low.prime().pow(low.precision());
    if let [word] = x {
        return low.invert(&(word % chunk));
    }
    // Dividing x by 2^(128(n − 1)) makes the word's inverse the one wanted.
    let inverse = wrapping_inverse(chunk);
    let limbs = x.iter().copied().chain(core::iter::repeat(0));
    let negated = limbs.take(2 * x.len() - 2).fold(0, |borrow, limb| {
        hensel_step(limb, borrow, chunk, inverse).1
    });
    low.invert(&(chunk - negated))
}

/// The modulus p^⌈digits/2⌉, in two zeroed buffers.
fn half_modulus<'h>(
    low: &WordOps<u64>,
    modulus: Modulus<'_>,
    digits: u32,
    limbs: &'h mut [u64],
    minus_inverse: &'h mut [u64],
) -> Modulus<'h> {
    // Times the cofactor p^⌊digits/2⌋, −1/m is minus the inverse of the half.
    power(low, digits / 2, limbs);
    let most = (trimmed(limbs).len() + 1).min(modulus.minus_inverse.len());
    let known = if reduces_by_products::<AnyLength>(most) {
        most
    } else {
        1
    };
    add_low_product::<AnyLength>(&mut minus_inverse[..known], limbs, modulus.minus_inverse);
    scale(limbs, low.prime().pow(digits % 2), 0);
    let limbs = trimmed(limbs);
    Modulus {
        limbs,
        minus_inverse: &minus_inverse[..known.min(limbs.len())],
    }
}

/// Writes p^exponent to zeroed limbs.
fn power(low: &WordOps<u64>, exponent: u32, limbs: &mut [u64]) {
    if exponent <= low.precision() {
        limbs[0] = low.prime().pow(exponent);
        return;
    }
    power(low, exponent / 2, limbs);
    let len = trimmed(limbs).len();
    with_zeros(2 * len + 1, |square| {
        add_product::<AnyLength>(square, &limbs[..len], &limbs[..len]);
        scale(square, low.prime().pow(exponent % 2), 0);
        let square = trimmed(square);
        limbs[..square.len()].copy_from_slice(square);
    });
}

/// result = x/2^(64·count) modulo m, where that plain quotient is already below m.
fn divide_by_limbs(result: &mut [u64], x: &[u64], count: usize, modulus: Modulus<'_>) {
    with_zeros(count + modulus.limbs.len() + 1, |sum| {
        sum[..x.len()].copy_from_slice(x);
        modulus.clear(sum, count);
        result.copy_from_slice(montgomery::finish(&mut sum[count..], modulus.limbs, None));
    });
}
